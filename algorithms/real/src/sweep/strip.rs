//! A narrow strip around a wall, cut into bands that no branch of the curves leaves.

use bombelli_engine::{Budget, Random, Rational, Result};

use crate::dyadic::{Ball, Dyadic};
use crate::formula::{Sparse, steps};
use crate::point::{ball_steps, substitute};
use crate::roots::{self, Isolated};

/// How many branches cross the left and the right face of a strip between two cuts.
pub(crate) type Band = [usize; 2];

/// A strip in the plane of `variable` and the next variable. It has one wall inside, and none on its faces.
pub(crate) struct Strip {
    pub variable: usize,
    pub faces: [Rational; 2],
    /// It holds both faces.
    pub span: Ball,
    /// The accuracy of the faces.
    pub bits: u64,
}

/// Bounds on a root, with a label of the caller's choice.
#[derive(Clone)]
pub(crate) struct End {
    pub low: Dyadic,
    pub high: Dyadic,
    pub label: usize,
}

impl Strip {
    /// Where the `curves` cross the faces. The label is 0 for the left face and 1 for the right.
    pub fn ends(&self, curves: &[Sparse], budget: &Budget) -> Result<Vec<End>> {
        // Branches that cross on the wall are about as near on a face as the strip is wide, and must show a gap.
        let (mut ends, bits) = (Vec::new(), self.bits + self.bits / 2);
        for (label, face) in self.faces.iter().enumerate() {
            for curve in curves {
                let roots = roots_at(curve, &[(self.variable, face.clone())], self.variable + 1, bits, budget)?;
                ends.extend(roots.into_iter().map(|(low, high)| End { low, high, label }));
            }
        }
        Ok(ends)
    }

    pub fn barrier(&self, curves: &[Sparse], budget: &Budget) -> Result<Barrier> {
        Barrier::new(curves, self.variable + 1, &[(self.variable, self.span.clone())], self.bits, budget)
    }

    /// The bands of smooth, disjoint `curves` without a vertical asymptote here, once each holds a single arc.
    pub fn arcs(&self, curves: &[Sparse], budget: &Budget) -> Result<Option<Vec<Band>>> {
        let (groups, _) = self.barrier(curves, budget)?.split(self.ends(curves, budget)?, budget)?;
        Ok(groups.iter().all(|group| group.len() == 2).then(|| groups.iter().map(|group| End::count(group)).collect()))
    }

    /// The bands below, between and above rising `cuts`, once no branch of the `curves` crosses a cut.
    pub fn bands(&self, curves: &[Sparse], cuts: &[Rational], budget: &Budget) -> Result<Option<Vec<Band>>> {
        let barrier = self.barrier(curves, budget)?;
        for cut in cuts {
            if !barrier.is_clear(&Ball::rational(cut, barrier.bits), budget)? {
                return Ok(None);
            }
        }
        let mut bands = vec![[0; 2]; cuts.len() + 1];
        for end in self.ends(curves, budget)? {
            let band = cuts.partition_point(|cut| end.low.compare_rational(cut).is_gt());
            if cuts.get(band).is_some_and(|cut| end.high.compare_rational(cut).is_ge()) {
                return Ok(None);
            }
            bands[band][end.label] += 1;
        }
        Ok(Some(bands))
    }
}

impl End {
    /// The band that holds these ends of a [`Strip`].
    pub fn count(ends: &[Self]) -> Band {
        [0, 1].map(|side| ends.iter().filter(|end| end.label == side).count())
    }
}

/// Bounds, rising, on the real roots in `variable` of a polynomial that is square-free at `values` of the others.
pub(crate) fn roots_at(
    f: &Sparse,
    values: &[(usize, Rational)],
    variable: usize,
    bits: u64,
    budget: &Budget,
) -> Result<Vec<(Dyadic, Dyadic)>> {
    let f = substitute(f, values, budget)?.to_dense(variable, budget)?;
    let zeros = usize::from(f.coefficient(0).is_zero());
    let (f, mut bounds) = (f.shifted_down(zeros), Vec::new());
    for root in if f.degree() == 0 { Vec::new() } else { roots::isolate(&f, budget)? } {
        bounds.push(match root {
            Isolated::Exact(value) => {
                let ball = Ball::rational(&value, bits);
                (ball.low(), ball.high())
            }
            Isolated::Between(mut bracket) => {
                bracket.refine(f.coefficients(), bits as i64, budget)?;
                (bracket.low, bracket.high)
            }
        });
    }
    if zeros > 0 {
        bounds.insert(bounds.partition_point(|(low, _)| low.sign() < 0), Default::default());
    }
    Ok(bounds)
}

/// Polynomials in one variable whose other variables range over a box.
pub(crate) struct Barrier {
    polynomials: Vec<Vec<Ball>>,
    bits: u64,
}

impl Barrier {
    /// For a box whose `sides` have an accuracy of about `bits`.
    pub fn new(
        polynomials: &[Sparse],
        variable: usize,
        sides: &[(usize, Ball)],
        bits: u64,
        budget: &Budget,
    ) -> Result<Self> {
        let bits = bits + 32;
        let polynomials = polynomials.iter().map(|f| enclose_coefficients(f, variable, sides, bits, budget));
        Ok(Self { polynomials: polynomials.collect::<Result<_>>()?, bits })
    }

    /// Whether it is proved that no polynomial has a zero in the box at this `level` of the variable.
    pub fn is_clear(&self, level: &Ball, budget: &Budget) -> Result<bool> {
        budget.spend(self.polynomials.iter().map(|f| f.len() as u64 * ball_steps(self.bits)).sum())?;
        Ok(self.polynomials.iter().all(|f| level.evaluate(f, self.bits).sign().is_some_and(|sign| sign != 0)))
    }

    /// Rising groups of `ends`, and a clear level between each two.
    pub fn split(&self, mut ends: Vec<End>, budget: &Budget) -> Result<(Vec<Vec<End>>, Vec<Dyadic>)> {
        ends.sort_by(|a, b| a.low.compare(&b.low));
        // A fixed share of each gap could aim at an isolated point of a curve for ever.
        let mut random = Random::seeded_by(&self.bits);
        let (mut groups, mut cuts, mut top) = (Vec::<Vec<End>>::new(), Vec::new(), None::<Dyadic>);
        for end in ends {
            if let Some(top) = &top
                && top.compare(&end.low).is_lt()
            {
                let cut = top + &(&(&end.low - top) * &Dyadic::new(random.between(96, 160), -8));
                if self.is_clear(&Ball::exact(cut.clone()), budget)? {
                    cuts.push(cut);
                }
            }
            top = top.into_iter().chain([end.high.clone()]).max_by(Dyadic::compare);
            groups.resize_with(cuts.len() + 1, Vec::new);
            groups[cuts.len()].push(end);
        }
        Ok((groups, cuts))
    }
}

/// Balls around the coefficients of the powers of `variable` on a box, by Horner's rule in each of its `sides`.
fn enclose_coefficients(
    f: &Sparse,
    variable: usize,
    sides: &[(usize, Ball)],
    bits: u64,
    budget: &Budget,
) -> Result<Vec<Ball>> {
    budget.spend(steps(f) + f.degree(variable) * ball_steps(bits))?;
    let Some(((next, side), rest)) = sides.split_first() else {
        let coefficients = f.to_dense(variable, budget)?.into_coefficients();
        return Ok(coefficients.into_iter().map(|c| Ball::exact(Dyadic::new(c, 0))).collect());
    };
    let enclose = |c: &Sparse| Ok(side.evaluate(&enclose_coefficients(c, *next, rest, bits, budget)?, bits));
    f.coefficients_in(variable, budget)?.iter().map(enclose).collect()
}
