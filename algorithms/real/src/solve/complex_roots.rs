//! All complex roots of a square-free polynomial, certified (Bini and Robol, "Solving secular and polynomial equations:
//! a multiprecision algorithm", 2014).
//!
//! For nodes b and their Weierstrass corrections w, the roots are those of 1 + Σ w/(z - b). Aberth's iteration solves
//! that equation in floats, and its roots are the next nodes. So only the n values f(b) in each round need long
//! numbers. By Gershgorin's theorem, if the discs of radius n|w| around the nodes are disjoint, each holds one root.

use bombelli_arith::ball::{Ball, ComplexBall, Precision};
use bombelli_arith::{Dense, Integers};
use bombelli_engine::{Budget, Result, parallel};

use super::float::Float;

/// The bits to which a value of the polynomial is taken, and at which a step of Aberth's iteration counts as none.
const FLOAT_BITS: i64 = 44;
/// The most sweeps of Aberth's iteration between two evaluations.
const SWEEPS: usize = 40;
/// A disc counts as isolated once the other nodes are 2 to this power, times the degree, radii away. Newton's iteration
/// then converges quadratically from the start.
const ISOLATION_BITS: i64 = 6;

/// One root of a polynomial.
#[derive(Clone, Debug)]
pub struct ComplexRoot {
    node: ComplexBall,
    /// The root is within 2 to this power of the node.
    error: i64,
    /// No other root is within 2 to this power of this one.
    clearance: i64,
    /// The precision that the last evaluation needed.
    bits: u64,
}

/// The roots of a square-free polynomial of degree above 1 that is not 0 at 0.
pub fn complex_roots(f: &Dense<Integers>, budget: &Budget) -> Result<Vec<ComplexRoot>> {
    let degree = f.degree();
    budget.reserve((degree as f64).powi(2) * size_of::<Float>() as f64, "the search for complex roots")?;
    let start = |node| ComplexRoot { node, error: 0, clearance: 0, bits: 64 };
    let mut roots: Vec<ComplexRoot> = first_nodes(f).into_iter().map(start).collect();
    let (mut values, mut is_open) = (vec![Float::ZERO; degree], vec![true; degree]);
    let degree_bits = i64::from(degree.ilog2()) + 1;
    loop {
        let evaluate = |((root, value), _): ((&mut ComplexRoot, &mut Float), _)| {
            root.value(f, FLOAT_BITS, budget).map(|at| *value = Float::of(&at))
        };
        parallel::try_map(
            roots.iter_mut().zip(&mut values).zip(&is_open).filter(|(_, is_open)| **is_open),
            true,
            evaluate,
        )?;
        let gaps = differences(&roots, budget)?;
        let leading = Float::of(&Ball::integer(f.leading()).into());
        let others = |k: usize| gaps[k].iter().enumerate().filter(move |&(j, _)| j != k).map(|(_, &gap)| gap);
        let corrections: Vec<Float> =
            (0..degree).map(|k| values[k] / others(k).fold(leading, |product, gap| product * gap)).collect();
        for (k, root) in roots.iter_mut().enumerate() {
            // The magnitude leaves 1.5 bits out, and half a bit more covers all rounding.
            root.error = corrections[k].magnitude() + 2 + degree_bits;
            root.clearance = others(k).map(Float::magnitude).min().expect("there are two roots") - 1;
            is_open[k] = root.error + ISOLATION_BITS + degree_bits > root.clearance;
        }
        budget.report("complex roots", &[("open", is_open.iter().filter(|&&is_open| is_open).count() as u64)]);
        if !is_open.contains(&true) {
            return Ok(roots);
        }
        let steps = aberth(&gaps, &corrections, &is_open, budget)?;
        for (k, (root, mut step)) in roots.iter_mut().zip(steps).enumerate().filter(|(k, _)| is_open[*k]) {
            if others(k).any(Float::is_zero) {
                step = Float::polar(root.node.magnitude() - FLOAT_BITS, direction(k as f64 / degree as f64));
            }
            root.step(&step.to_ball(), step.magnitude() - 2 * FLOAT_BITS, budget)?;
        }
    }
}

/// Points on the circles that the Newton polygon predicts (Bini, "Numerical computation of polynomial zeros by means of
/// Aberth's method", 1996).
fn first_nodes(f: &Dense<Integers>) -> Vec<ComplexBall> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for (power, c) in (0..).zip(f.coefficients()).filter(|(_, c)| !c.is_zero()) {
        let bits = c.bits() as i64;
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (power - a.0) <= (bits - a.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push((power, bits));
    }
    let mut nodes = Vec::new();
    for (edge, ends) in hull.windows(2).enumerate() {
        let (count, fall) = (ends[1].0 - ends[0].0, ends[0].1 - ends[1].1);
        let scale = 1.0 + fall.rem_euclid(count) as f64 / count as f64;
        nodes.extend((0..count).map(|k| {
            // The offsets break every symmetry, which the iteration would keep.
            let (re, im) = direction((k as f64 + 0.37) / count as f64 + 0.113 * edge as f64);
            Float::polar(fall.div_euclid(count), (scale * re, scale * im)).to_ball()
        }));
    }
    nodes
}

/// A point of the unit circle at about this fraction of a turn, from arithmetic that is the same on every machine.
fn direction(turn: f64) -> (f64, f64) {
    let slope = (turn.fract() - 0.5) * std::f64::consts::PI / 32.0;
    let start = ((1.0 - slope * slope) / (1.0 + slope * slope), 2.0 * slope / (1.0 + slope * slope));
    (0..5).fold(start, |(re, im), _| (re * re - im * im, 2.0 * re * im))
}

/// Each node less each other one.
fn differences(roots: &[ComplexRoot], budget: &Budget) -> Result<Vec<Vec<Float>>> {
    let rough: Vec<Float> = roots.iter().map(|root| Float::of(&root.node)).collect();
    let gap = |k: usize, j: usize| {
        let (mut gap, mut bits) = (rough[k] - rough[j], 128);
        if k != j && gap.magnitude() + 16 < rough[k].magnitude() {
            gap = loop {
                let exact = Precision::new(bits, budget)?.complex_sub(&roots[k].node, &roots[j].node)?;
                if exact.accuracy() >= 53 {
                    break Float::of(&exact);
                }
                bits *= 2;
            };
        }
        Ok(gap)
    };
    let row = |k| budget.spend(32 * roots.len() as u64).and_then(|()| (0..roots.len()).map(|j| gap(k, j)).collect());
    parallel::try_map(0..roots.len(), true, row)
}

/// The step from each open node to a root of the secular equation.
fn aberth(gaps: &[Vec<Float>], corrections: &[Float], is_open: &[bool], budget: &Budget) -> Result<Vec<Float>> {
    let (mut steps, mut is_moving) = (vec![Float::ZERO; gaps.len()], is_open.to_vec());
    for _ in 0..SWEEPS {
        for k in 0..gaps.len() {
            if !is_moving[k] {
                continue;
            }
            budget.spend(48 * gaps.len() as u64)?;
            let (mut sum, mut slope, mut poles, mut largest) = (Float::ONE, Float::ZERO, Float::ZERO, 0);
            for j in (0..gaps.len()).filter(|&j| j != k) {
                let distance = gaps[k][j] + steps[k];
                let reciprocal = distance.reciprocal();
                let term = corrections[j] * reciprocal;
                (sum, slope, largest) = (sum + term, slope - term * reciprocal, largest.max(term.magnitude()));
                poles = poles + reciprocal - (distance - steps[j]).reciprocal();
            }
            // The equation times z - b[k], which has no pole at its own node.
            let value = steps[k] * sum + corrections[k];
            let noise = (steps[k].magnitude() + largest).max(corrections[k].magnitude()) - FLOAT_BITS;
            let change = value / (sum + steps[k] * slope + value * poles);
            is_moving[k] = value.magnitude() > noise && change.magnitude() > steps[k].magnitude() - FLOAT_BITS;
            if value.magnitude() > noise {
                steps[k] = steps[k] - change;
            }
        }
    }
    Ok(steps)
}

impl ComplexRoot {
    /// The value of `f` at the node, to so many bits.
    fn value(&mut self, f: &Dense<Integers>, accuracy: i64, budget: &Budget) -> Result<ComplexBall> {
        loop {
            let value = Precision::new(self.bits, budget)?.complex_polynomial(f.coefficients(), &self.node)?;
            match accuracy.saturating_sub(value.accuracy()) {
                ..=0 => return Ok(value),
                lacking if lacking < accuracy => self.bits += lacking as u64 + 32,
                _ => self.bits *= 2,
            }
        }
    }

    /// Moves the node, and keeps its bits down to about `2^unit`.
    fn step(&mut self, step: &ComplexBall, unit: i64, budget: &Budget) -> Result<()> {
        if !step.is_zero() {
            let bits = (self.node.magnitude().max(step.magnitude()) - unit).max(64);
            self.node = Precision::new(bits as u64, budget)?.complex_add(&self.node, step)?.middle();
        }
        Ok(())
    }

    /// A ball around this root of `f` with so many correct bits, by Newton's iteration.
    pub fn ball(&mut self, f: &Dense<Integers>, bits: u64, budget: &Budget) -> Result<ComplexBall> {
        let (derivative, degree_bits) = (f.derivative(), i64::from(f.degree().ilog2()) + 1);
        // Where the error should be, by the law of convergence. It only chooses the precision.
        let mut expected = self.error;
        loop {
            let (wanted, scale) = (self.node.magnitude() - bits as i64 - 4, self.node.magnitude().min(self.clearance));
            if self.error <= wanted {
                return Ok(self.node.around_middle(wanted));
            }
            let gain = (scale - expected).min(expected - wanted).max(0) + degree_bits + 32;
            let (value, slope) = (self.value(f, gain, budget)?, self.value(&derivative, gain, budget)?);
            let quotient = Precision::new(gain as u64 + 8, budget)?.complex_div(&value, &slope)?;
            let change = quotient.expect("the derivative has no root so near to an isolated one");
            // Some root is within n|f/f'| of any point, and the iterates stay far from all but this one.
            self.error = change.magnitude() + 1 + degree_bits;
            if self.error > wanted {
                let ComplexBall { re, im } = change.middle();
                self.step(&ComplexBall { re: re.negated(), im: im.negated() }, change.magnitude() - gain, budget)?;
                expected = (2 * self.error - scale).max(self.error - gain);
                self.error = i64::MAX;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Integer, Random};

    use super::*;

    /// The roots are certified to be distinct, so it is enough that they multiply out to the polynomial.
    fn check(f: &Dense<Integers>) {
        let (budget, bits) = (&Budget::default(), 2 * f.bits() + 4 * f.degree() as u64 + 64);
        let (at, zero) = (Precision::new(bits, budget).unwrap(), ComplexBall::from(Ball::integer(0)));
        let mut product = vec![ComplexBall::from(Ball::integer(f.leading()))];
        for mut root in complex_roots(f, budget).unwrap() {
            let root = root.ball(f, bits, budget).unwrap();
            assert!(root.accuracy() >= bits as i64);
            product.insert(0, zero.clone());
            for k in 1..product.len() {
                product[k - 1] = at.complex_sub(&product[k - 1], &at.complex_mul(&product[k], &root).unwrap()).unwrap();
            }
        }
        for (ball, c) in product.iter().zip(f.coefficients()) {
            let error = at.complex_sub(ball, &Ball::integer(c.clone()).into()).unwrap();
            assert!(error.magnitude() < 0 && [error.re, error.im].iter().all(|part| part.sign().unwrap_or(0) == 0));
        }
    }

    #[test]
    fn roots_multiply_out_to_their_polynomial() {
        let (mut random, budget) = (Random::seeded_by("complex roots"), &Budget::default());
        for degree in [2, 3, 5, 8, 30] {
            for bits in [4, 100] {
                let odd = |_| {
                    let bits = 1 + random.below(bits);
                    (random.integer(bits) << 1) + Integer::ONE
                };
                check(&Dense::new(&Integers, (0..=degree).map(odd).collect()).squarefree_part(budget).unwrap());
            }
        }
        let linear: Vec<_> = (1..=25).map(|k| Dense::from_integers(&Integers, &[-k, 1])).collect();
        check(&Dense::product(&Integers, &linear, budget).unwrap());
        check(&Dense::from_integers(&Integers, &[1, 0, 1]));
        check(&(&Dense::monomial(&Integers, 40) - &Dense::one(&Integers)));
        // Two of Mignotte's roots agree to 400 bits.
        let square = Dense::from_integers(&Integers, &[-1, 1 << 40]).pow(2, budget).unwrap();
        check(&(&Dense::monomial(&Integers, 20) - &square.scaled(&2.into())));
    }
}
