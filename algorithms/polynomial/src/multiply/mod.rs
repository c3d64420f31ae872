//! Products, powers and exact quotients of sparse polynomials.
//!
//! A product takes the cheapest method by estimated cost: a heap where one factor is short, a hash table where terms are
//! scattered, arrays where the last variables are dense, Kronecker substitution where all are, and values on a simplex
//! where the terms fill a total degree. A quotient takes a table, arrays or Kronecker substitution.

mod accumulate;
mod array;
mod array_quotient;
mod grid;
mod heap;
mod kronecker;
mod power;
mod ranges;
mod simplex;
mod table;

use bombelli_arith::{FiniteField, Integers, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result, sort_by_key};

use crate::sparse::layout::{Layout, checked_exponent, with_key};
use crate::{Coefficients, Exponents, Polynomial};
use accumulate::{Accumulate, InRing, InWords};
use grid::Grid;
use ranges::Output;

/// With fewer products of terms than this, choosing a method costs more than the heap.
const FEW_PRODUCTS: u64 = 200;
/// Below this cost, no method of the ring's own is asked.
const RIVAL_STEPS: f64 = 1e5;
/// Products whose first factors have at most this many terms are summed by one heap, and never formed one by one.
const MERGED_TERMS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Heap,
    Table,
    Array,
    Kronecker,
}

impl<R: Coefficients> Polynomial<R> {
    /// The product.
    #[inline(never)]
    pub fn mul(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let (a, b) = if self.term_count() <= other.term_count() { (self, other) } else { (other, self) };
        match a.term_count() {
            0 => Ok(a.clone()),
            1 => {
                let (ring, factor) = (a.ring(), &a.coefficients()[0]);
                budget
                    .spend(8 + b.term_count() as u64 * (4 + ring.weight(factor) * ring.max_weight(b.coefficients())))?;
                b.scaled(factor).shifted_up(&a.exponents(0))
            }
            _ => R::multiply(a, b, budget),
        }
    }

    /// The product of any number of polynomials.
    #[inline(never)]
    pub fn product<'a>(
        ring: &R,
        variables: usize,
        factors: impl IntoIterator<Item = &'a Self>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut factors: Vec<&Self> = factors.into_iter().collect();
        sort_by_key(&mut factors, |factor| factor.term_count());
        // In one variable sizes add, so a balanced tree is best. In more they multiply, and it is worst.
        if variables == 1 && factors.len() > 3 {
            let (left, right) = factors.split_at(factors.len() / 2);
            let [left, right] = [left, right].map(|half| Self::product(ring, 1, half.to_vec(), budget));
            return left?.mul(&right?, budget);
        }
        let Some((&first, rest)) = factors.split_first() else { return Ok(Self::one(ring, variables)) };
        rest.iter().try_fold(first.clone(), |product, factor| product.mul(factor, budget))
    }

    /// The sum of the products of one or more pairs.
    #[inline(never)]
    pub fn sum_of_products(pairs: &[[&Self; 2]], budget: &Budget) -> Result<Self> {
        let (ring, variables) = (pairs[0][0].ring(), pairs[0][0].variables());
        if pairs.iter().any(|[a, _]| a.term_count() > MERGED_TERMS) {
            let products = pairs.iter().map(|[a, b]| a.mul(b, budget)).collect::<Result<Vec<_>>>()?;
            return Ok(Self::sum(ring, variables, &products));
        }
        let highest = |[a, b]: &[&Self; 2]| a.degrees().iter().zip(b.degrees()).map(|(a, b)| a + b).max().unwrap_or(0);
        let layout = Layout::new(variables, checked_exponent(pairs.iter().map(highest).max())?);
        let weight =
            pairs.iter().map(|[a, b]| ring.max_weight(a.coefficients()) * ring.weight(&b.leading_coefficient())).max();
        let accumulator = InRing { ring, steps: 2 * weight.unwrap_or(1) };
        let output = Output::new((8 * layout.words + size_of::<R::Element>()) as f64, budget);
        let terms = with_key!(layout, K => {
            let keys: Vec<[Vec<K>; 2]> = pairs.iter().map(|pair| pair.map(|f| f.repacked(layout).keys())).collect();
            let operands = keys.iter().zip(pairs).map(|(keys, pair)| [0, 1].map(|k| (&keys[k][..], pair[k].coefficients())));
            heap::sum_of_products(&accumulator, &operands.collect::<Vec<_>>(), [None, None], layout, &output)
        })?;
        Ok(Self::from_sorted(ring, layout, terms))
    }

    /// The quotient, if `divisor` is not 0 and divides this.
    #[inline(never)]
    pub fn div_exact(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>> {
        if divisor.is_zero() || self.is_zero() {
            return Ok((!divisor.is_zero()).then(|| self.clone()));
        }
        budget.spend(8 * (self.term_count() + divisor.term_count()) as u64)?;
        let difference = |a: Exponents, b: Exponents| a.iter().zip(b).map(|(a, b)| a.checked_sub(b)).collect();
        let degrees: Option<Exponents> = difference(self.degrees(), divisor.degrees());
        let (Some(degrees), Some(_)) = (degrees, difference(self.low_degrees(), divisor.low_degrees())) else {
            return Ok(None);
        };
        if divisor.term_count() == 1 {
            return Ok(self.shifted_down(&divisor.exponents(0)).divided(&divisor.coefficients()[0]));
        }
        R::quotient(self, divisor, &degrees, budget)
    }

    /// The quotient by a polynomial that is known to divide this.
    pub fn div_known(&self, divisor: &Self, budget: &Budget) -> Result<Self> {
        Ok(self.div_exact(divisor, budget)?.expect("the divisor is known to divide"))
    }
}

/// A method that only some rings have. It gives the product if it can in fewer than so many steps.
type Rival<'a, R> = &'a dyn Fn(f64) -> Result<Option<Polynomial<R>>>;

/// The product in any ring, for `a` no longer than `b`. Its coefficients take `bits` bits in a transform.
fn in_ring<R: Ring>(
    [a, b]: [&Polynomial<R>; 2],
    bits: u64,
    rival: Rival<'_, R>,
    budget: &Budget,
) -> Result<Polynomial<R>> {
    let ring = a.ring();
    let weight = ring.max_weight(a.coefficients()) * ring.max_weight(b.coefficients());
    let accumulator = InRing { ring, steps: if weight == 1 { 2 } else { 12 + weight } };
    product(&accumulator, [(a, a.coefficients()), (b, b.coefficients())], bits, rival, None, budget)
}

/// The bits of a sum of products in a finite field, one for each term of `f`.
pub(crate) fn sum_bits<F: FiniteField>(f: &Polynomial<F>) -> u64 {
    2 * f.ring().order().bits() + u64::from(f.term_count().ilog2())
}

/// The product over a finite field, of polynomials that are not 0.
pub(crate) fn in_finite_field<F: FiniteField>(
    a: &Polynomial<F>,
    b: &Polynomial<F>,
    budget: &Budget,
) -> Result<Polynomial<F>> {
    in_ring([a, b], sum_bits(a), &|_| Ok(None), budget)
}

/// The same modulo a word.
pub(crate) fn in_word_field(
    a: &Polynomial<WordField>,
    b: &Polynomial<WordField>,
    budget: &Budget,
) -> Result<Polynomial<WordField>> {
    let rival = |steps| match simplex::in_field([a, b], steps, budget)? {
        None if a.ring().modulus() <= a.total_degree().saturating_add(b.total_degree()) => {
            let lifted = [a, b].map(|f| f.map(&Integers, |&c| c.into()));
            Ok(simplex::in_integers(lifted.each_ref(), sum_bits(a) + 1, steps, budget)?.map(|f| f.reduce(a.ring())))
        }
        found => Ok(found),
    };
    in_ring([a, b], sum_bits(a), &rival, budget)
}

/// The product over the integers, on machine words where the coefficients allow it.
pub(crate) fn in_integers(
    a: &Polynomial<Integers>,
    b: &Polynomial<Integers>,
    budget: &Budget,
) -> Result<Polynomial<Integers>> {
    let bits = a.bits() + b.bits() + u64::from(a.term_count().ilog2()) + 1;
    let rival = |steps| simplex::in_integers([a, b], bits, steps, budget);
    let words = |f: &Polynomial<Integers>| f.coefficients().iter().map(Integer::to_i64).collect::<Option<Vec<i64>>>();
    match (bits < 128).then(|| words(a).zip(words(b))).flatten() {
        Some((x, y)) => product(&InWords, [(a, &x), (b, &y)], bits, &rival, None, budget),
        None => in_ring([a, b], bits, &rival, budget),
    }
}

/// A factor, with its coefficients in the form that the accumulator takes.
type Operand<'a, R, I> = (&'a Polynomial<R>, &'a [I]);

fn product<R: Ring, A: Accumulate<Output = R::Element>>(
    accumulator: &A,
    [(a, x), (b, y)]: [Operand<'_, R, A::Input>; 2],
    bits: u64,
    rival: Rival<'_, R>,
    method: Option<Method>,
    budget: &Budget,
) -> Result<Polynomial<R>> {
    let degrees = a
        .degrees()
        .iter()
        .zip(b.degrees())
        .map(|(a, b)| checked_exponent(a.checked_add(b)))
        .collect::<Result<Exponents>>()?;
    let layout = Layout::new(a.variables(), degrees.iter().copied().max().unwrap_or(0));
    let products = a.term_count() as u64 * b.term_count() as u64;
    let (a, b) = (&a.repacked(layout), &b.repacked(layout));
    let grid = (products > FEW_PRODUCTS).then(|| Grid::new(&degrees, layout, products)).flatten();
    let groups = grid.as_ref().map(|grid| [a, b].map(|f| grid.groups(f)));

    let arithmetic = products as f64 * accumulator.steps() as f64;
    let mut best = (arithmetic + products as f64 * heap::steps(a.term_count(), layout) as f64, Method::Heap);
    if products > FEW_PRODUCTS {
        let costs = [
            Some((arithmetic + products as f64 * table::steps(layout) as f64, Method::Table)),
            groups.as_ref().map(|[left, right]| (arithmetic + array::overhead(left, right), Method::Array)),
            Some((kronecker::cost(&degrees, bits), Method::Kronecker)),
        ];
        best = costs.into_iter().flatten().fold(best, |best, other| if other.0 < best.0 { other } else { best });
    }

    if best.0 > RIVAL_STEPS
        && let Some(product) = rival(best.0)?
    {
        return Ok(product);
    }

    let term_bytes = (8 * layout.words + size_of::<R::Element>()) as f64 + bits.saturating_sub(64) as f64 / 8.0;
    let output = Output::new(term_bytes, budget);
    let terms = match (method.unwrap_or(best.1), grid.zip(groups)) {
        (Method::Kronecker, _) => return kronecker::multiply(a, b, &degrees, budget),
        (Method::Array, Some((grid, [left, right]))) => {
            array::multiply(accumulator, &grid, [(&left, x), (&right, y)], &output)?
        }
        (Method::Table, _) => {
            with_key!(layout, K => table::multiply::<A, K>(accumulator, [(&a.keys(), x), (&b.keys(), y)], layout, &output))?
        }
        _ => {
            with_key!(layout, K => heap::multiply::<A, K>(accumulator, [(&a.keys(), x), (&b.keys(), y)], layout, &output))?
        }
    };
    Ok(Polynomial::from_sorted(a.ring(), layout, terms))
}

/// The exact quotient in any ring. `degrees` are those that it must have. If the ring divides dense polynomials fast,
/// their coefficients take `bits` bits in a transform.
pub(crate) fn quotient<R: Ring>(
    a: &Polynomial<R>,
    b: &Polynomial<R>,
    degrees: &[u64],
    bits: Option<u64>,
    budget: &Budget,
) -> Result<Option<Polynomial<R>>> {
    let (ring, layout) = (a.ring(), a.layout());
    let b = &b.repacked(layout);
    let (first, last) =
        (|f: &Polynomial<R>| f.leading_coefficient(), |f: &Polynomial<R>| f.coefficients()[f.term_count() - 1].clone());
    let Some(_) = ring.divide(&last(a), &last(b)) else { return Ok(None) };
    if let Some(bits) = bits.filter(|_| a.term_count() as u64 > FEW_PRODUCTS) {
        // The quotient is taken to fill the monomials within its degrees as well as the dividend does.
        let bounds = a.degrees();
        let share: f64 = degrees.iter().zip(&bounds).map(|(&m, &n)| (m as f64 + 1.0) / (n as f64 + 1.0)).product();
        let products = share * a.term_count() as f64 * b.term_count() as f64;
        let steps = 2 * ring.max_weight(a.coefficients()).div_ceil(2) * ring.max_weight(b.coefficients());
        if kronecker::QUOTIENT_PRODUCTS * kronecker::cost(&bounds, bits) < products * steps as f64 {
            return kronecker::divide(a, b, degrees, budget);
        }
    }
    let (leading, inverse) = (first(b), ring.divide(&ring.one(), &first(b)));
    let over_leading = |c: &R::Element| {
        inverse.as_ref().map_or_else(|| ring.divide(c, &leading), |inverse| Some(ring.mul(c, inverse)))
    };
    let grid = Grid::new(&a.degrees(), layout, a.term_count() as u64).filter(|_| a.term_count() as u64 > FEW_PRODUCTS);
    let terms = match grid.map(|grid| (grid.groups(b), grid)).filter(|(groups, _)| array_quotient::pays(groups)) {
        Some((groups, grid)) => array_quotient::divide(a, (b, &groups), &grid, degrees, &over_leading, budget)?,
        None => with_key!(layout, K => table::divide::<R, K>(a, b, degrees, &over_leading, budget))?,
    };
    Ok(terms.map(|terms| Polynomial::from_sorted(ring, layout, terms)))
}

#[cfg(test)]
mod tests {
    use bombelli_engine::Random;

    use super::*;
    use crate::Builder;
    use crate::testing::random_polynomial;

    fn term_by_term(a: &Polynomial<Integers>, b: &Polynomial<Integers>) -> Polynomial<Integers> {
        let mut builder = Builder::new(&Integers, a.variables());
        for ((e, c), (f, d)) in a.terms().flat_map(|s| b.terms().map(move |t| (s.clone(), t))) {
            builder.push(&e.iter().zip(f).map(|(e, f)| e + f).collect::<Vec<_>>(), c * d);
        }
        builder.finish()
    }

    #[test]
    fn every_method_multiplies_and_division_undoes_it() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("multiply"));
        let shapes =
            [(1, 300, 200, 9), (2, 9, 70, 62), (3, 12, 900, 20), (5, 3, 150, 90), (30, 3, 40, 9), (4, 1 << 40, 30, 9)];
        for (variables, degree, terms, bits) in shapes {
            let [a, b] = [terms, 2 * terms].map(|terms| random_polynomial(variables, degree, terms, bits, &mut random));
            let expected = term_by_term(&a, &b);
            assert_eq!(a.mul(&b, &budget).unwrap(), expected);
            for method in [Method::Heap, Method::Table, Method::Array, Method::Kronecker] {
                if method != Method::Kronecker || variables < 6 && degree < 1000 {
                    let operands = [(&a, a.coefficients()), (&b, b.coefficients())];
                    let found = product(
                        &InRing { ring: &Integers, steps: 1 },
                        operands,
                        0,
                        &|_| Ok(None),
                        Some(method),
                        &budget,
                    );
                    assert_eq!(found.unwrap(), expected, "{method:?}");
                }
            }
            assert_eq!(expected.div_exact(&b, &budget).unwrap(), Some(a.clone()));
            let middle = Polynomial::monomial(&Integers, &expected.exponents(expected.term_count() / 2), Integer::ONE);
            assert_eq!((&expected + &middle).div_exact(&a, &budget).unwrap(), None);
            if variables < 4 {
                let dense = |f: &Polynomial<Integers>| kronecker::divide(f, &b, &a.degrees(), &budget).unwrap();
                assert_eq!([dense(&expected), dense(&(&expected + &middle))], [Some(a.clone()), None]);
            }
        }
    }

    #[test]
    fn a_quotient_may_have_far_more_terms_than_the_dividend() {
        let budget = Budget::default();
        let term = |x: u64, y: u64| Polynomial::monomial(&Integers, &[x, y], Integer::ONE);
        let (dividend, divisor) = (&term(5000, 0) - &term(0, 5000), &term(1, 0) - &term(0, 1));
        let quotient = dividend.div_exact(&divisor, &budget).unwrap().unwrap();
        assert_eq!((quotient.term_count(), quotient.mul(&divisor, &budget)), (5000, Ok(dividend)));
    }

    /// With `x = y^3`, the image of `x*y^2 - 1` is a multiple of that of `y - 1`.
    #[test]
    fn substitution_makes_no_false_divisor() {
        let term = |x: u64, y: u64| Polynomial::monomial(&Integers, &[x, y], Integer::ONE);
        let (dividend, divisor) = (&term(1, 2) - &term(0, 0), &term(0, 1) - &term(0, 0));
        assert_eq!(kronecker::divide(&dividend, &divisor, &[1, 1], &Budget::default()), Ok(None));
    }
}
