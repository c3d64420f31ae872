//! Linear algebra in the quotient by an ideal with finitely many solutions.

pub mod echelon;
pub mod fglm;
pub mod krylov;
pub mod operator;
pub mod radical;
pub mod staircase;

use bombelli_arith::{Dense, Field};
use bombelli_engine::{Budget, HashMap, Random, Result};
use bombelli_polynomial::{Coefficients, Exponents, Fraction, Polynomial};

use crate::monomial::{Layout, Leads};
use crate::{Basis, Ground};

/// Multiplication by one polynomial in the quotient ring.
#[derive(Clone, Debug, PartialEq)]
pub struct Multiplication<R: Ground> {
    /// The standard monomials, rising.
    pub monomials: Vec<Polynomial<R>>,
    /// The rows of the matrix whose column `j` holds the product with monomial `j`.
    pub rows: Vec<Vec<Fraction<R>>>,
}

impl<R: Ground> Basis<R> {
    /// The matrix of multiplication by `f`. Infinitely many standard monomials are a `domain` error.
    pub fn multiplication(&self, f: &Fraction<R>, budget: &Budget) -> Result<Multiplication<R>> {
        let (ring, variables, leads) = (self.zero.ring(), self.order.variables(), self.leading_monomials(budget)?);
        let monomials: Vec<Polynomial<R>> = Layout::widening(&self.order, &self.members, |layout| {
            let packed: Vec<_> = leads.iter().map(|lead| layout.pack(lead)).collect::<Result<_>>()?;
            let standard =
                staircase::standard_monomials(&Leads::new(layout, packed.iter().map(|m| &m[..])), layout, budget)?;
            let monomial = |number| {
                let mut exponents = layout.unpack(standard.get(number));
                exponents.resize(self.zero.variables(), 0);
                Polynomial::monomial(ring, &exponents, ring.one())
            };
            Ok((0..standard.count() as u32).map(monomial).collect())
        })?;
        budget.reserve((monomials.len() as f64).powi(2) * 256.0, "a multiplication matrix")?;
        let reduced = self.remainder(f, budget)?;
        let products: Vec<_> = monomials.iter().map(|m| reduced.numerator().mul(m, budget)).collect::<Result<_>>()?;
        let numbers: HashMap<Exponents, usize> = monomials.iter().map(|m| m.exponents(0)).zip(0..).collect();
        let mut rows = vec![vec![Fraction::from(self.zero.clone()); monomials.len()]; monomials.len()];
        for (column, product) in self.normal_forms(&products, budget)?.iter().enumerate() {
            let denominator = product.denominator().mul(reduced.denominator(), budget)?;
            for (monomial, coefficient) in crate::collected(product.numerator(), variables) {
                rows[numbers[&monomial]][column] = Fraction::new(&coefficient, &denominator, budget)?;
            }
        }
        Ok(Multiplication { monomials, rows })
    }
}

/// The monic product of the distinct irreducible factors of a polynomial that is not 0.
pub fn squarefree_part<F: Field + Coefficients>(f: &Dense<F>, budget: &Budget) -> Result<Dense<F>> {
    if f.gcd(&f.derivative(), budget)?.is_one() {
        return Ok(f.monic());
    }
    Ok(without_repeats(&Polynomial::from_dense(f, 1, 0), budget)?.to_dense(0, budget)?.monic())
}

/// The product of the distinct irreducible factors of a polynomial that is not 0.
pub fn without_repeats<R: Coefficients>(f: &Polynomial<R>, budget: &Budget) -> Result<Polynomial<R>> {
    Polynomial::product(f.ring(), f.variables(), f.squarefree(budget)?.factors.iter().map(|(part, _)| part), budget)
}

/// An integer up to `bound` in absolute value, or in a finite extension, a polynomial in its root with such coefficients.
pub fn random_element<R: Coefficients>(ring: &R, bound: i64, random: &mut Random) -> R::Element {
    /// So many powers of the root give enough elements for any quotient that fits in memory.
    const POWERS: usize = 40;
    let mut integer = || ring.integer(&random.between(-bound, bound).into());
    match ring.adjoined().filter(|_| !ring.characteristic().is_zero()) {
        Some(root) => (0..POWERS).fold(ring.zero(), |sum, _| ring.add(&ring.mul(&sum, &root), &integer())),
        None => integer(),
    }
}
