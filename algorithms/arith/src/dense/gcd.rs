//! Gcds, cofactors and resultants of dense polynomials over a field.
//!
//! Short polynomials take Euclid's algorithm, O(n²). Long ones take the half-gcd, O(M(n) log n) (Thull and Yap, "A
//! unified approach to HGCD algorithms for polynomials and integers", 1990).

use bombelli_engine::number::ntt::{Convolution, Product, Spectrum};
use bombelli_engine::{Budget, Result};

use super::Dense;
use crate::{Field, Ring};

/// The half-gcd pays from this multiple of the degree at which its recursion ends.
const HALF_GCD_FACTOR: usize = 4;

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

/// Is told of each division in turn: by how much the degrees differ, and the leading coefficient of the divisor.
type Observer<'a, F> = &'a mut dyn FnMut(usize, &<F as Ring>::Element);

impl<F: Field> Dense<F> {
    /// The monic greatest common divisor, or 0.
    pub fn gcd(&self, other: &Self, budget: &Budget) -> Result<Self> {
        last_remainder([self.clone(), other.clone()], &mut [], &mut |_, _| {}, budget)?.checked_monic(budget)
    }

    /// The greatest common divisor with its cofactors.
    pub fn xgcd(&self, other: &Self, budget: &Budget) -> Result<Bezout<F>> {
        let mut columns = identity(&self.ring);
        let gcd = last_remainder([self.clone(), other.clone()], &mut columns, &mut |_, _| {}, budget)?;
        let scale = if gcd.is_zero() { self.ring.zero() } else { self.ring.checked_inverse(&gcd.leading(), budget)? };
        Ok(Bezout { gcd: gcd.scaled(&scale), s: columns[0][0].scaled(&scale), t: columns[1][0].scaled(&scale) })
    }

    /// The inverse modulo `modulus`, if there is one.
    pub fn inverse_mod(&self, modulus: &Self, budget: &Budget) -> Result<Option<Self>> {
        let mut column = [[Self::one(&self.ring), Self::zero(&self.ring)]];
        let gcd = last_remainder([self.clone(), modulus.clone()], &mut column, &mut |_, _| {}, budget)?;
        (gcd.length() == 1)
            .then(|| Ok(column[0][0].scaled(&self.ring.checked_inverse(&gcd.leading(), budget)?)))
            .transpose()
    }

    /// The resultant, with Sylvester's sign. It is 0 if either polynomial is.
    pub fn resultant(&self, other: &Self, budget: &Budget) -> Result<F::Element> {
        let field = &self.ring;
        if self.is_zero() || other.is_zero() {
            return Ok(field.zero());
        }
        let (long, short) = if self.length() < other.length() { (other, self) } else { (self, other) };
        let mut negated = self.length() < other.length() && self.degree() & other.degree() & 1 == 1;
        let (mut resultant, mut degree, mut previous) = (field.one(), long.degree(), field.one());
        // Each divisor's leading coefficient is raised to the fall in degree before it plus the one after it.
        let mut observer = |fall: usize, leading: &F::Element| {
            let both = field.mul(&previous, leading);
            resultant = field.mul(&resultant, &if fall == 1 { both } else { field.pow(&both, &fall.into()) });
            negated ^= degree & (degree - fall) & 1 == 1;
            (degree, previous) = (degree - fall, leading.clone());
        };
        Ok(match last_remainder([long.clone(), short.clone()], &mut [], &mut observer, budget)?.degree() {
            0 if negated => field.neg(&resultant),
            0 => resultant,
            _ => field.zero(),
        })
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

fn euclid_degree<F: Field>(field: &F) -> usize {
    field.spectral().map_or(usize::MAX, |spectral| spectral.euclid_degree())
}

fn identity<F: Field>(field: &F) -> [Pair<F>; 2] {
    [[Dense::one(field), Dense::zero(field)], [Dense::zero(field), Dense::one(field)]]
}

/// The last remainder that is not 0. Each of `followers` undergoes the same steps as the pair.
fn last_remainder<F: Field>(
    mut pair: Pair<F>,
    followers: &mut [Pair<F>],
    observer: Observer<'_, F>,
    budget: &Budget,
) -> Result<Dense<F>> {
    while !pair[1].is_zero() {
        euclid_step(&mut pair, followers, observer, budget)?;
        if pair[1].degree() / HALF_GCD_FACTOR >= euclid_degree(&pair[0].ring) {
            let matrix = half_gcd(pair.clone(), observer, budget)?;
            advance(&matrix, &mut pair, budget)?;
            let longest = followers.iter().flatten().map(Dense::length).max().unwrap_or(0);
            apply(&matrix, followers, longest + matrix[1][1].degree(), budget)?;
        }
    }
    let [gcd, _] = pair;
    Ok(gcd)
}

/// Replaces `(a, b)` by `(b, a mod b)`.
fn euclid_step<F: Field>(
    pair: &mut Pair<F>,
    followers: &mut [Pair<F>],
    observer: Observer<'_, F>,
    budget: &Budget,
) -> Result<()> {
    let [a, b] = pair;
    if let Some(fall) = a.length().checked_sub(b.length()) {
        observer(fall, &b.coefficients[b.degree()]);
    }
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

/// Multiplies each of `pairs` by the matrix with these columns. No result is longer than `length`, so products may wrap
/// around, and each polynomial is transformed only once.
fn apply<F: Field>(matrix: &[Pair<F>; 2], pairs: &mut [Pair<F>], length: usize, budget: &Budget) -> Result<()> {
    let field = &matrix[1][1].ring;
    let Some(spectral) = field.spectral().filter(|_| !pairs.is_empty()) else { return Ok(()) };
    let plan = spectral.plan(length, 2 * matrix[1][1].length(), budget)?;
    let transform = |f: &Dense<F>| plan.forward(&spectral.digits(&f.wrapped(plan.length())));
    let [left, right]: [[Spectrum; 2]; 2] = matrix.each_ref().map(|column| column.each_ref().map(transform));
    for pair in pairs {
        budget.spend(2 * Convolution::cost(length, 2 * spectral.element_bits()).0)?;
        let [a, b] = pair.each_ref().map(transform);
        let row = |k: usize| spectral.recover(&plan, Product::Sum(&[[&left[k], &a], [&right[k], &b]]), 0..length);
        *pair = [0, 1].map(|k| Dense::new(field, row(k)));
    }
    Ok(())
}

/// Takes a pair to its later remainders, by the matrix of the steps between.
fn advance<F: Field>(matrix: &[Pair<F>; 2], pair: &mut Pair<F>, budget: &Budget) -> Result<()> {
    let length = pair[0].length() - matrix[1][1].degree();
    apply(matrix, std::slice::from_mut(pair), length, budget)
}

/// The matrix that takes a pair of falling degrees `n > m` to the two remainders on both sides of `n/2`. The field
/// has a transform.
fn half_gcd<F: Field>(mut pair: Pair<F>, observer: Observer<'_, F>, budget: &Budget) -> Result<[Pair<F>; 2]> {
    let (half, mut matrix) = (pair[0].degree().div_ceil(2), identity(&pair[0].ring));
    if pair[0].degree() < euclid_degree(&pair[0].ring) || pair[1].length() <= half {
        while pair[1].length() > half {
            euclid_step(&mut pair, &mut matrix, observer, budget)?;
        }
        return Ok(matrix);
    }
    matrix = half_gcd(pair.each_ref().map(|f| f.shifted_down(half)), observer, budget)?;
    advance(&matrix, &mut pair, budget)?;
    if pair[1].length() > half {
        euclid_step(&mut pair, &mut matrix, observer, budget)?;
        let shift = 2 * half - pair[0].degree();
        let second = half_gcd(pair.each_ref().map(|f| f.shifted_down(shift)), observer, budget)?;
        let length = matrix[1][1].length() + second[1][1].degree();
        apply(&second, &mut matrix, length, budget)?;
    }
    Ok(matrix)
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::WordField;

    /// Where the half-gcd starts for small primes.
    const HALF_GCD_DEGREE: usize = 1400;

    #[test]
    fn gcds_divide_and_are_combinations() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("gcd"));
        for field in [2, 1_000_003, (1 << 61) - 1].map(WordField::new) {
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
        for (m, n) in [(0, 3), (3, 1), (3, 4), (5, 20), (21, 4), (HALF_GCD_DEGREE + 99, HALF_GCD_DEGREE + 50)] {
            let roots = Dense::random(&field, m, &mut random).into_coefficients();
            let factors: Vec<_> = roots.iter().map(|root| Dense::new(&field, vec![field.neg(root), 1])).collect();
            let (f, g) = (Dense::product(&field, &factors, &budget).unwrap(), Dense::random(&field, n, &mut random));
            let expected = roots.iter().fold(1, |product, root| field.mul(&product, &g.evaluate(root)));
            assert_eq!(f.resultant(&g, &budget), Ok(expected));
        }
    }

    /// Over a tiny field the degrees fall by irregular amounts.
    #[test]
    fn the_resultant_is_multiplicative() {
        let (field, budget, mut random) = (WordField::new(5), Budget::default(), Random::seeded_by("falls"));
        let mut units = 0;
        for length in [3, 8, 30, HALF_GCD_DEGREE - 200].repeat(5) {
            let [f, g, h] = [length, length + 1, 2 * length].map(|length| Dense::random(&field, length, &mut random));
            let [a, b, whole] = [&f, &g, &f.mul(&g, &budget).unwrap()].map(|f| f.resultant(&h, &budget).unwrap());
            assert_eq!(whole, field.mul(&a, &b));
            units += usize::from(whole != 0);
        }
        assert!(units > 5);
    }
}
