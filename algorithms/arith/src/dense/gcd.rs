//! Gcds, cofactors and resultants of dense polynomials over a field.
//!
//! Short polynomials take Euclid's algorithm, O(n²). Long ones take the half-gcd, O(M(n) log n) (Thull and Yap, "A
//! unified approach to HGCD algorithms for polynomials and integers", 1990).

use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::Field;

/// From this degree the half-gcd is faster than Euclid's algorithm with its vectorized steps.
const HALF_GCD_DEGREE: usize = 3000;
/// Within the half-gcd, recursion ends below this degree.
const RECURSION_DEGREE: usize = 400;

/// `gcd = s*a + t*b`, with the cofactors of least degree.
#[derive(Clone, Debug, PartialEq)]
pub struct Bezout<F: Field> {
    /// The monic greatest common divisor, or 0.
    pub gcd: Dense<F>,
    /// The cofactor of the first polynomial.
    pub s: Dense<F>,
    /// The cofactor of the second polynomial.
    pub t: Dense<F>,
}

/// Two consecutive remainders, or two consecutive cofactors.
type Pair<F> = [Dense<F>; 2];

impl<F: Field> Dense<F> {
    /// The monic greatest common divisor, or 0.
    pub fn gcd(&self, other: &Self, budget: &Budget) -> Result<Self> {
        last_remainder([self.clone(), other.clone()], &mut [], budget)?.checked_monic(budget)
    }

    /// The greatest common divisor with its cofactors.
    pub fn xgcd(&self, other: &Self, budget: &Budget) -> Result<Bezout<F>> {
        let mut columns = identity(&self.ring);
        let gcd = last_remainder([self.clone(), other.clone()], &mut columns, budget)?;
        let scale = if gcd.is_zero() { self.ring.zero() } else { self.ring.checked_inverse(&gcd.leading(), budget)? };
        Ok(Bezout { gcd: gcd.scaled(&scale), s: columns[0][0].scaled(&scale), t: columns[1][0].scaled(&scale) })
    }

    /// The inverse modulo `modulus`, if there is one.
    pub fn inverse_mod(&self, modulus: &Self, budget: &Budget) -> Result<Option<Self>> {
        let mut column = [[Self::one(&self.ring), Self::zero(&self.ring)]];
        let gcd = last_remainder([self.clone(), modulus.clone()], &mut column, budget)?;
        (gcd.length() == 1)
            .then(|| Ok(column[0][0].scaled(&self.ring.checked_inverse(&gcd.leading(), budget)?)))
            .transpose()
    }

    /// The resultant, with Sylvester's sign. It is 0 if either polynomial is.
    pub fn resultant(&self, other: &Self, budget: &Budget) -> Result<F::Element> {
        let (field, mut pair) = (&self.ring, [self.clone(), other.clone()]);
        let mut resultant = field.one();
        while !pair[0].is_zero() && !pair[1].is_zero() {
            let (m, n) = (pair[0].degree(), pair[1].degree());
            if n == 0 {
                return Ok(field.mul(&resultant, &field.pow(&pair[1].leading(), &m.into())));
            }
            euclid_step(&mut pair, &mut [], budget)?;
            let scale = field.pow(&pair[0].leading(), &(m - pair[1].degree()).into());
            resultant = field.mul(&resultant, &if m & n & 1 == 1 { field.neg(&scale) } else { scale });
        }
        Ok(field.zero())
    }

    /// Subtracts `factor*x^shift*other`, in place.
    fn subtract_multiple(&mut self, other: &Self, factor: &F::Element, shift: usize) {
        if self.length() < other.length() + shift {
            self.coefficients.resize(other.length() + shift, self.ring.zero());
        }
        self.ring.add_scaled(&mut self.coefficients[shift..], &other.coefficients, &self.ring.neg(factor));
        while self.coefficients.pop_if(|c| self.ring.is_zero(c)).is_some() {}
    }
}

fn identity<F: Field>(field: &F) -> [Pair<F>; 2] {
    [[Dense::one(field), Dense::zero(field)], [Dense::zero(field), Dense::one(field)]]
}

/// The last remainder that is not 0. Each of `followers` undergoes the same steps as the pair.
fn last_remainder<F: Field>(mut pair: Pair<F>, followers: &mut [Pair<F>], budget: &Budget) -> Result<Dense<F>> {
    while !pair[1].is_zero() {
        euclid_step(&mut pair, followers, budget)?;
        if pair[1].degree() >= HALF_GCD_DEGREE && pair[0].ring.spectral().is_some() {
            let matrix = half_gcd(pair.clone(), budget)?;
            for pair in followers.iter_mut().chain([&mut pair]) {
                apply(&matrix, pair, budget)?;
            }
        }
    }
    let [gcd, _] = pair;
    Ok(gcd)
}

/// Replaces `(a, b)` by `(b, a mod b)`.
fn euclid_step<F: Field>(pair: &mut Pair<F>, followers: &mut [Pair<F>], budget: &Budget) -> Result<()> {
    let [a, b] = pair;
    if a.length() > b.length() + 8 {
        let (quotient, remainder) = a.div_rem(b, budget)?;
        *a = remainder;
        for [u, v] in followers.iter_mut() {
            *u = &*u - &quotient.mul(v, budget)?;
        }
    } else if a.length() >= b.length() {
        let inverse = b.ring.checked_inverse(&b.leading(), budget)?;
        budget.spend((a.length() as u64 + 32) * b.ring.weight(&inverse).pow(2))?;
        while let Some(shift) = a.length().checked_sub(b.length()) {
            let factor = b.ring.mul(&a.leading(), &inverse);
            a.subtract_multiple(b, &factor, shift);
            followers.iter_mut().for_each(|[u, v]| u.subtract_multiple(v, &factor, shift));
        }
    }
    followers.iter_mut().chain([pair]).for_each(|pair| pair.swap(0, 1));
    Ok(())
}

/// Multiplies `pair` by the matrix with these columns.
fn apply<F: Field>([left, right]: &[Pair<F>; 2], pair: &mut Pair<F>, budget: &Budget) -> Result<()> {
    let row = |k: usize| Ok(&left[k].mul(&pair[0], budget)? + &right[k].mul(&pair[1], budget)?);
    *pair = [row(0)?, row(1)?];
    Ok(())
}

/// The matrix that takes a pair of falling degrees `n > m` to the two remainders on both sides of `n/2`.
fn half_gcd<F: Field>(mut pair: Pair<F>, budget: &Budget) -> Result<[Pair<F>; 2]> {
    let (half, mut matrix) = (pair[0].degree().div_ceil(2), identity(&pair[0].ring));
    if pair[0].degree() < RECURSION_DEGREE || pair[1].length() <= half {
        while pair[1].length() > half {
            euclid_step(&mut pair, &mut matrix, budget)?;
        }
        return Ok(matrix);
    }
    matrix = half_gcd(pair.each_ref().map(|f| f.shifted_down(half)), budget)?;
    apply(&matrix, &mut pair, budget)?;
    if pair[1].length() > half {
        euclid_step(&mut pair, &mut matrix, budget)?;
        let shift = 2 * half - pair[0].degree();
        let second = half_gcd(pair.each_ref().map(|f| f.shifted_down(shift)), budget)?;
        matrix.iter_mut().try_for_each(|column| apply(&second, column, budget))?;
    }
    Ok(matrix)
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::{Ring, WordField};

    #[test]
    fn gcds_divide_and_are_combinations() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("gcd"));
        for field in [2, 1_000_003].map(WordField::new) {
            for (m, n, k) in
                [(0, 0, 1), (0, 4, 3), (30, 5, 4), (40, 41, 9), (HALF_GCD_DEGREE + 50, HALF_GCD_DEGREE, 300)]
            {
                let [a, b, common] = [m, n, k].map(|length| Dense::random(&field, length, &mut random));
                let [a, b] = [a, b].map(|f| f.mul(&common, &budget).unwrap());
                let Bezout { gcd, s, t } = a.xgcd(&b, &budget).unwrap();
                assert_eq!(&s.mul(&a, &budget).unwrap() + &t.mul(&b, &budget).unwrap(), gcd);
                assert!(gcd.is_zero() || [&a, &b].iter().all(|f| f.rem(&gcd, &budget).unwrap().is_zero()));
                assert_eq!(a.gcd(&b, &budget).unwrap(), gcd);
            }
        }
    }

    #[test]
    fn the_resultant_is_a_product_over_roots() {
        let (field, budget, mut random) = (WordField::new(10_007), Budget::default(), Random::seeded_by("resultant"));
        for (m, n) in [(0, 3), (3, 1), (3, 4), (5, 20), (21, 4)] {
            let roots = Dense::random(&field, m, &mut random).into_coefficients();
            let factors: Vec<_> = roots.iter().map(|root| Dense::new(&field, vec![field.neg(root), 1])).collect();
            let (f, g) = (Dense::product(&field, &factors, &budget).unwrap(), Dense::random(&field, n, &mut random));
            let expected = roots.iter().fold(1, |product, root| field.mul(&product, &g.evaluate(root)));
            assert_eq!(f.resultant(&g, &budget), Ok(expected));
        }
    }
}
