//! Hensel lifting in a second variable, and which of the lifted factors belong together.
//!
//! The factors of `f(z, x)` at `x = center` are lifted as series in `t = x - center`, one power at a time, in O(r d²)
//! products of polynomials in `z` for degree `d` in `x`. The logarithmic derivatives of those that make up a true
//! factor add up to a polynomial, which is a linear condition (Lecerf, "Sharp precision in Hensel lifting for bivariate
//! polynomial factorization", 2006).

use bombelli_arith::{Dense, Field, Matrix};
use bombelli_engine::number::ntt::FloatModulus;
use bombelli_engine::{Budget, Result};

/// The conditions on traces beyond one for each factor, against chance in a small field.
const SPARE_TRACES: usize = 8;

/// The coefficients of the powers of `t` or of `x`, which are polynomials in `z`.
type Series<F> = Vec<Dense<F>>;

pub struct Bivariate<F: Field> {
    field: F,
    center: F::Element,
    /// `f` in `t`, scaled so that its leading coefficient in `z` is `leading`.
    whole: Series<F>,
    /// `x^leading_power` in `t`.
    leading: Dense<F>,
    /// `whole/leading`, so far.
    target: Series<F>,
    /// The monic factors, so far.
    factors: Vec<Series<F>>,
    /// The products of the first 2, 3, ... factors.
    products: Vec<Series<F>>,
    /// For each factor at `t = 0`, the inverse of the others modulo it.
    inverses: Vec<Dense<F>>,
    /// The leading coefficient that each factor came with.
    scales: Vec<F::Element>,
}

impl<F: Field> Bivariate<F> {
    /// `rows` holds the coefficients in `z` of each power of `x`. The leading coefficient in `z` is a constant times
    /// `x^leading_power`. `None` if the two or more `starts` are not coprime.
    pub fn new(
        mut rows: Vec<Vec<F::Element>>,
        leading_power: usize,
        center: &F::Element,
        starts: &[Dense<F>],
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let field = starts[0].ring();
        let scale = field.inverse(&rows[leading_power][rows[0].len() - 1]);
        translate(field, &mut rows, center, budget)?;
        let whole = rows.into_iter().map(|row| Dense::new(field, row).scaled(&scale)).collect();
        let factors: Vec<Series<F>> = starts.iter().map(|start| vec![start.monic()]).collect();
        let mut products: Vec<Series<F>> = Vec::new();
        for factor in &factors[1..] {
            products.push(vec![products.last().unwrap_or(&factors[0])[0].mul(&factor[0], budget)?]);
        }
        let all = products[products.len() - 1][0].clone();
        let invert = |factor: &Series<F>| all.div(&factor[0], budget)?.inverse_mod(&factor[0], budget);
        let Some(inverses) = factors.iter().map(invert).collect::<Result<_>>()? else { return Ok(None) };
        let leading = Dense::monomial(field, leading_power).translated(center, budget)?;
        let scales = starts.iter().map(Dense::leading).collect();
        Ok(Some(Self {
            field: field.clone(),
            center: center.clone(),
            whole,
            leading,
            target: vec![all],
            factors,
            products,
            inverses,
            scales,
        }))
    }

    /// Lifts the factors modulo `t^precision`.
    fn lift(&mut self, precision: usize, budget: &Budget) -> Result<()> {
        let (field, zero) = (&self.field, Dense::zero(&self.field));
        let over_constant = field.inverse(&self.leading.coefficient(0));
        for k in self.target.len()..precision {
            let known = weighted_sum(field, self.leading.coefficients()[1..].iter().zip(self.target.iter().rev()));
            self.target.push((self.whole.get(k).unwrap_or(&zero) - &known).scaled(&over_constant));

            // The part of coefficient k of each product that involves no new coefficient.
            let partial = |j: usize| if j == 0 { &self.factors[0] } else { &self.products[j - 1] };
            let middle = |j: usize| {
                sum_of_products(field, partial(j)[1..].iter().zip(self.factors[j + 1][1..].iter().rev()), budget)
            };
            let middles = (0..self.products.len()).map(middle).collect::<Result<Vec<_>>>()?;
            let carry =
                |sum: Dense<F>, (middle, factor): (&Dense<F>, &Series<F>)| Ok(&sum.mul(&factor[0], budget)? + middle);
            let error = &self.target[k] - &middles.iter().zip(&self.factors[1..]).try_fold(zero.clone(), carry)?;

            for (factor, inverse) in self.factors.iter_mut().zip(&self.inverses) {
                factor.push(error.rem(&factor[0], budget)?.mul(inverse, budget)?.rem(&factor[0], budget)?);
            }
            for (j, middle) in middles.iter().enumerate() {
                let (left, right) =
                    (if j == 0 { &self.factors[0] } else { &self.products[j - 1] }, &self.factors[j + 1]);
                let ends = sum_of_products(field, [(&left[k], &right[0]), (&left[0], &right[k])].into_iter(), budget)?;
                self.products[j].push(&ends + middle);
            }
        }
        Ok(())
    }

    /// Each factor as a polynomial in `x`, with the leading coefficient in `z` that it came with times that of `f`.
    pub fn factors(&mut self, budget: &Budget) -> Result<Vec<Series<F>>> {
        self.lift(self.whole.len(), budget)?;
        self.factors.iter().zip(&self.scales).map(|(factor, scale)| self.in_x(factor, scale, budget)).collect()
    }

    /// `scale*leading*series`, cut at the degree of `f`, as a polynomial in `x`.
    fn in_x(&self, series: &[Dense<F>], scale: &F::Element, budget: &Budget) -> Result<Series<F>> {
        let (field, leading, length) = (&self.field, self.leading.scaled(scale), series[0].length());
        let row = |k: usize| {
            let row = weighted_sum(field, leading.coefficients().iter().zip(series[..=k].iter().rev()));
            (0..length).map(|j| row.coefficient(j)).collect()
        };
        let mut rows: Vec<Vec<F::Element>> = (0..self.whole.len()).map(row).collect();
        translate(field, &mut rows, &field.neg(&self.center), budget)?;
        Ok(rows.into_iter().map(|row| Dense::new(field, row)).collect())
    }

    /// Sets of factors that no true factor separates. Where each factor is a set by itself, they are the irreducible
    /// factors of `f`. `None` is bad luck.
    pub fn partition(&mut self, budget: &Budget) -> Result<Option<Vec<Vec<usize>>>> {
        let (field, length, count) = (self.field.clone(), self.whole.len(), self.factors.len());
        if let Some(classes) = merged(self.traces(budget)?, &field, count, budget)? {
            return Ok(Some(classes));
        }
        self.lift(length, budget)?;
        if self.are_polynomials(budget)? {
            return Ok(Some((0..count).map(|k| vec![k]).collect()));
        }
        let mut precision = length;
        // Past this precision the linear conditions are exact in any characteristic.
        while precision <= 2 * length * self.target[0].length() {
            precision += 2 * (precision - length) + 2;
            self.lift(precision, budget)?;
            if let Some(classes) = merged(self.conditions(precision, budget)?, &field, count, budget)? {
                return Ok(Some(classes));
            }
        }
        Ok(None)
    }

    /// The conditions that cost least, and often suffice. One column for each factor: the coefficients of `leading`
    /// times the sum of its roots, beyond the degree that Newton's polygon allows for a true factor.
    fn traces(&mut self, budget: &Budget) -> Result<Matrix<F>> {
        let (n, power) = (self.target[0].degree(), self.leading.degree());
        let degree =
            |j: usize| self.whole.iter().rposition(|row| !self.field.is_zero(&row.coefficient(j))).unwrap_or(0);
        let first = power + (0..n).map(|j| degree(j).saturating_sub(power) / (n - j)).max().unwrap_or(0) + 1;
        let precision = self.whole.len().min(first + self.factors.len() + SPARE_TRACES);
        self.lift(precision, budget)?;
        let column = |factor: &Series<F>| {
            let trace = factor.iter().map(|row| row.coefficient(factor[0].degree() - 1)).collect();
            let product = Dense::new(&self.field, trace).mul(&self.leading, budget)?;
            Ok((first..precision).map(|k| product.coefficient(k)).collect())
        };
        let columns = self.factors.iter().map(column).collect::<Result<_>>()?;
        Ok(Matrix::new(&self.field, precision.saturating_sub(first), columns).transposed())
    }

    /// Whether the factors are polynomials, which they are when their degrees add up to that of `f`.
    fn are_polynomials(&self, budget: &Budget) -> Result<bool> {
        let (mut degree, mut leading_power) = (0, 0);
        for factor in &self.factors {
            let rows = self.in_x(factor, &self.field.one(), budget)?;
            let low = rows.iter().position(|row| !row.is_zero()).unwrap_or(0);
            degree += rows.iter().rposition(|row| !row.is_zero()).unwrap_or(0) - low;
            leading_power += self.leading.degree() - low;
        }
        Ok(degree + 1 == self.whole.len() && leading_power == self.leading.degree())
    }

    /// One column for each factor `g`: the coefficients of `f*(dg/dz)/g` beyond the degree of `f` in `t`.
    fn conditions(&self, precision: usize, budget: &Budget) -> Result<Matrix<F>> {
        let (field, n) = (&self.field, self.target[0].degree());
        let column = |factor: &Series<F>| {
            let mut quotient: Series<F> = Vec::new();
            for k in 0..precision {
                let known = sum_of_products(field, factor[1..].iter().zip(quotient.iter().rev()), budget)?;
                quotient.push((self.whole.get(k).unwrap_or(&Dense::zero(field)) - &known).div(&factor[0], budget)?);
            }
            let derivative: Series<F> = factor.iter().map(Dense::derivative).collect();
            let high = |k: usize| sum_of_products(field, derivative.iter().zip(quotient[..=k].iter().rev()), budget);
            let rows = (self.whole.len()..precision).map(high).collect::<Result<Vec<_>>>()?;
            Ok(rows.iter().flat_map(|row| (0..n).map(|j| row.coefficient(j))).collect())
        };
        let columns = self.factors.iter().map(column).collect::<Result<_>>()?;
        Ok(Matrix::new(field, (precision - self.whole.len()) * n, columns).transposed())
    }
}

/// The supports of a basis of the kernel, if they divide the `count` columns into fewer classes. Each true factor
/// is in the kernel, so it is a union of them.
fn merged<F: Field>(
    conditions: Matrix<F>,
    field: &F,
    count: usize,
    budget: &Budget,
) -> Result<Option<Vec<Vec<usize>>>> {
    let kernel = conditions.kernel(budget)?;
    let support = |vector: &Vec<F::Element>| (0..vector.len()).filter(|&k| !field.is_zero(&vector[k])).collect();
    let supports: Vec<Vec<usize>> = kernel.iter().map(support).collect();
    let mut members = supports.concat();
    members.sort_unstable();
    Ok((supports.len() < count && members.into_iter().eq(0..count)).then_some(supports))
}

/// Replaces the polynomial with these vectors as coefficients by its value at `x + shift`.
fn translate<F: Field>(field: &F, rows: &mut [Vec<F::Element>], shift: &F::Element, budget: &Budget) -> Result<()> {
    let length = rows.iter().rposition(|row| row.iter().any(|c| !field.is_zero(c))).map_or(0, |top| top + 1);
    for done in 0..length {
        budget.spend(((length - done) * rows[0].len()) as u64 * field.weight(shift).pow(2))?;
        for k in (done + 1..length).rev() {
            let (low, high) = rows.split_at_mut(k);
            field.add_scaled(&mut low[k - 1], &high[0], shift);
        }
    }
    Ok(())
}

fn weighted_sum<'a, F: Field>(field: &F, terms: impl Iterator<Item = (&'a F::Element, &'a Dense<F>)>) -> Dense<F> {
    let mut sum = Vec::new();
    for (weight, f) in terms {
        sum.resize(sum.len().max(f.length()), field.zero());
        field.add_scaled(&mut sum, f.coefficients(), weight);
    }
    Dense::new(field, sum)
}

fn sum_of_products<'a, F: Field>(
    field: &F,
    pairs: impl Iterator<Item = (&'a Dense<F>, &'a Dense<F>)>,
    budget: &Budget,
) -> Result<Dense<F>> {
    // Without a vector kernel, it pays to reduce each coefficient only once.
    let delays = field.weight(&field.one()) > 1 || field.characteristic() >= FloatModulus::BOUND.into();
    let (mut sum, mut delayed) = (Vec::new(), Vec::<F::Sum>::new());
    for (a, b) in pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero()) {
        let (short, long, mut steps) = if a.length() <= b.length() { (a, b, 0) } else { (b, a, 0) };
        let length = sum.len().max(delayed.len()).max(a.length() + b.degree());
        if delays {
            delayed.resize(length, F::Sum::default())
        } else {
            sum.resize(length, field.zero())
        }
        for (k, c) in short.coefficients().iter().enumerate().filter(|(_, c)| !field.is_zero(c)) {
            if delays {
                delayed[k..].iter_mut().zip(long.coefficients()).for_each(|(sum, d)| field.accumulate(sum, c, d));
            } else {
                field.add_scaled(&mut sum[k..], long.coefficients(), c);
            }
            steps += (8 + long.length() as u64 / 2) * field.weight(c).pow(2);
        }
        budget.spend(steps)?;
    }
    sum.extend(delayed.iter_mut().map(|sum| field.settle(sum)));
    Ok(Dense::new(field, sum))
}
