//! The canonical modular polynomial `Φ(X, J)` of an odd prime level `l`, at one value `j` of `J`, over its field.
//!
//! With `s = 12/gcd(12, l - 1)` and `v = s(l - 1)/12`, let `u(q) = (η(q)/η(q^l))^(2s)`, which has a pole of order `v`.
//! The roots of `Φ` are `l^s/u(q)` and the `l` values `u(q^(1/l))` (Morain, "Calcul du nombre de points sur une courbe
//! elliptique dans un corps fini", 1995). A power sum of them is a polynomial in `J`, so its poles determine it: at `j`
//! it is `l` times the constant term of `u(t)^r G(t^l)`, where `G = E4² E6/(E4³ - jΔ)` generates the values of the Faber
//! polynomials. So `Φ` itself is never formed. Baby and giant steps over `r` take O(√l) products of length `l*v`.

use bombelli_arith::dense::Multiplier;
use bombelli_arith::{Dense, Field};
use bombelli_engine::number::gcd_word;
use bombelli_engine::{Budget, Result, parallel};

use super::{euler_power, modular_forms};

/// From this length of the series, the two derivatives are worth a thread each.
const PARALLEL_LENGTH: usize = 500;

/// `Φ(X, j)`, with what its derivatives need.
pub struct Canonical<F: Field> {
    /// `Φ(X, j)`.
    pub polynomial: Dense<F>,
    /// `G` and `Δ/(E4³ - jΔ)`, which is its logarithmic derivative by `j`.
    faber: [Dense<F>; 2],
    powers: Powers<F>,
}

/// The powers of `t^v u(t)`.
struct Powers<F: Field> {
    level: usize,
    pole: usize,
    /// The coefficients of the first powers, backwards.
    babies: Vec<Vec<F::Element>>,
    /// The last of those powers.
    giant: Multiplier<F>,
}

/// The exponent `s` of a level.
pub fn exponent(level: u64) -> u64 {
    12 / gcd_word(12, level - 1)
}

/// The length of the series of a level, and the number of baby steps. There are half as many giant steps, which half of
/// the levels take three times.
pub fn shape(level: u64) -> (usize, usize) {
    (((level + 1) * (exponent(level) * (level - 1) / 12) + 1) as usize, (2 * level).isqrt() as usize)
}

impl<F: Field> Canonical<F> {
    /// The characteristic must be above `level + 1`.
    pub fn new(field: &F, level: u64, j: &F::Element, budget: &Budget) -> Result<Self> {
        let powers = Powers::new(field, level, budget)?;
        let length = powers.pole + 2;
        let (mul, [e4, e6, delta]) =
            (|a: &Dense<F>, b: &Dense<F>| a.mul_truncated(b, length, budget), modular_forms(field, length, budget)?);
        let square = mul(&e4, &e4)?;
        let below = (&mul(&square, &e4)? - &delta.scaled(j)).reciprocal(length, budget)?;
        let faber = [mul(&mul(&square, &e6)?, &below)?, mul(&delta, &below)?];
        let (sums, inverses) = (powers.sums(&faber[0], budget)?, inverses(field, powers.level + 1));
        let reversed = Dense::from_power_sums(field, &sums, &|c, k| field.mul(c, &inverses[k - 1]), budget)?;
        Ok(Self { polynomial: reversed.reversed(powers.level + 2), faber, powers })
    }

    /// The first and the second derivative by `J`, at `j`.
    pub fn derivatives(&self, budget: &Budget) -> Result<[Dense<F>; 2]> {
        let (field, length) = (self.polynomial.ring(), self.powers.level + 2);
        let first = self.faber[0].mul_truncated(&self.faber[1], self.powers.pole + 2, budget)?;
        let second = (&first + &first).mul_truncated(&self.faber[1], self.powers.pole + 2, budget)?;
        // The logarithm of the reversed polynomial is the sum of -x^r/r times the power sums.
        let logarithm = |faber| {
            let terms = self.powers.sums(&faber, budget)?.into_iter().zip(inverses(field, length - 1));
            Ok(Dense::new(field, terms.map(|(sum, inverse)| field.neg(&field.mul(&sum, &inverse))).collect())
                .shifted_up(1))
        };
        let slopes = parallel::try_map([first, second], self.powers.babies[0].len() >= PARALLEL_LENGTH, logarithm)?;
        let (mul, reversed) = (|a: &Dense<F>, b| a.mul_truncated(b, length, budget), self.polynomial.reversed(length));
        let first = mul(&reversed, &slopes[0])?;
        let second = &mul(&first, &slopes[0])? + &mul(&reversed, &slopes[1])?;
        Ok([first.reversed(length), second.reversed(length)])
    }
}

impl<F: Field> Powers<F> {
    fn new(field: &F, level: u64, budget: &Budget) -> Result<Self> {
        let ((length, count), exponent, level) = (shape(level), exponent(level), level as usize);
        let (pole, bytes) = (length / (level + 1), 16 * field.weight(&field.one()) as usize + 64);
        budget.reserve((length * (count + 16) * bytes) as f64, "a modular polynomial")?;
        let below = euler_power(field, 2 * exponent, pole + 2, budget)?.reciprocal(pole + 2, budget)?.inflated(level);
        let mut power = Multiplier::new(&below, length, budget)?
            .times(&euler_power(field, 2 * exponent, length, budget)?, budget)?;
        let (step, mut babies) = (Multiplier::new(&power, length, budget)?, Vec::new());
        loop {
            babies.push((0..length).rev().map(|k| power.coefficient(k)).collect());
            if babies.len() == count {
                return Ok(Self { level, pole, babies, giant: Multiplier::new(&power, length, budget)? });
            }
            power = step.times(&power, budget)?;
        }
    }

    /// `l` times the constant term of `u(t)^r series(t^l)`, for `r` from 1 to `l + 1`.
    fn sums(&self, series: &Dense<F>, budget: &Budget) -> Result<Vec<F::Element>> {
        let field = series.ring();
        let mut giant = series.scaled(&field.integer(&self.level.into())).inflated(self.level);
        let mut sums = Vec::with_capacity(self.level + 1);
        for (r, baby) in (1..=self.level + 1).zip(self.babies.iter().cycle()) {
            if r > 1 && (r - 1) % self.babies.len() == 0 {
                giant = self.giant.times(&giant, budget)?;
            }
            budget.spend((r * self.pole) as u64 * field.weight(&baby[0]).pow(2) / 2)?;
            sums.push(field.dot(giant.coefficients(), &baby[baby.len() - 1 - r * self.pole..]));
        }
        Ok(sums)
    }
}

/// `1/1`, `1/2` and so on.
pub fn inverses<F: Field>(field: &F, count: usize) -> Vec<F::Element> {
    let mut inverses: Vec<F::Element> = (1..=count).map(|k| field.integer(&k.into())).collect();
    field.invert_all(&mut inverses);
    inverses
}

#[cfg(test)]
mod tests {
    use bombelli_arith::WordField;

    use super::*;

    #[test]
    fn level_five_is_kleins_icosahedral_equation() {
        let (field, budget) = (WordField::new(1_000_003), &Budget::default());
        let polynomial = |coefficients: &[i64]| Dense::from_integers(&field, coefficients);
        let found = Canonical::new(&field, 5, &777, budget).unwrap();
        assert_eq!(found.polynomial, &polynomial(&[5, 10, 1]).pow(3, budget).unwrap() - &polynomial(&[0, 777]));
        assert_eq!(found.derivatives(budget), Ok([polynomial(&[0, -1]), polynomial(&[])]));
    }
}
