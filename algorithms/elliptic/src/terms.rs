//! Curves over any field behind one interface of terms, so that each algorithm is compiled here and nowhere else.

use std::any::Any;
use std::sync::Arc;

use bombelli_arith::{Dense, NumberField, Rationals, WideField, WordField};
use bombelli_engine::{Budget, Error, Integer, Result, Term};
use bombelli_polynomial::{Generators, Polynomial};

use crate::analytic::Lattice;
use crate::curve::{Curve, Point};
use crate::divisor::Function;
use crate::ground::Ground;
use crate::{CountMethod, LogMethod};

/// The coordinates of a point, or `None` at infinity.
pub type TermPoint = Option<[Term; 2]>;

/// An elliptic curve with its field. A point that is not on it is a `domain` error.
pub trait AnyCurve: Any + Send + Sync {
    /// `[a1, a2, a3, a4, a6]` in normal form.
    fn coefficients(&self) -> [Term; 5];
    /// Whether these coordinates satisfy the equation.
    fn contains(&self, p: &[Term; 2], budget: &Budget) -> Result<bool>;
    /// `p + q`.
    fn add(&self, p: &TermPoint, q: &TermPoint, budget: &Budget) -> Result<TermPoint>;
    /// `n*p`.
    fn multiple(&self, n: &Integer, p: &TermPoint, budget: &Budget) -> Result<TermPoint>;
    /// The number of points over a finite field.
    fn count(&self, method: Option<CountMethod>, budget: &Budget) -> Result<Integer>;
    /// The order of a point, if it is finite.
    fn order_of(&self, p: &TermPoint, budget: &Budget) -> Result<Option<Integer>>;
    /// The j-invariant.
    fn j_invariant(&self, budget: &Budget) -> Result<Term>;
    /// Whether the curves are isomorphic over their field, which must be the same.
    fn is_isomorphic(&self, other: &dyn AnyCurve, budget: &Budget) -> Result<bool>;
    /// Whether a curve over a finite field is supersingular.
    fn is_supersingular(&self, budget: &Budget) -> Result<bool>;
    /// The quadratic twist over a finite field.
    fn twist(&self, budget: &Budget) -> Result<Arc<dyn AnyCurve>>;
    /// `ψn` for odd `n`, and `ψn/ψ2` for even `n`.
    fn division_polynomial(&self, n: &Integer, x: &Term, budget: &Budget) -> Result<Term>;
    /// The Weil pairing, for a positive `n`.
    fn weil_pairing(&self, p: &TermPoint, q: &TermPoint, n: &Integer, budget: &Budget) -> Result<Term>;
    /// The least `k >= 0` with `q = k*p` over a finite field.
    fn log(&self, p: &TermPoint, q: &TermPoint, method: Option<LogMethod>, budget: &Budget) -> Result<Option<Integer>>;
    /// A function of two variables with this divisor.
    fn function_of(&self, divisor: &[(TermPoint, Integer)], xy: [Term; 2], budget: &Budget) -> Result<Option<Term>>;
    /// The period lattice of a curve over Q.
    fn lattice(&self) -> Result<Lattice>;
}

/// A field that curves can be over.
pub trait CurveField {
    /// The curve with these coefficients, unless it is singular. `constants` has no generators but the adjoined root.
    fn curve(&self, constants: Generators, coefficients: &[Term; 5], budget: &Budget) -> Result<Arc<dyn AnyCurve>>;
}

macro_rules! curve_field {
    ($($Field:ty)*) => {$(
        impl CurveField for $Field {
            fn curve(&self, constants: Generators, a: &[Term; 5], budget: &Budget) -> Result<Arc<dyn AnyCurve>> {
                let curve = Curve::checked(self, elements(self, &constants, a, budget)?, budget)?;
                Ok(Arc::new(Named { curve, constants }))
            }
        }
    )*};
}

curve_field!(Rationals NumberField WordField WideField);

fn elements<F: Ground, const N: usize>(
    field: &F,
    constants: &Generators,
    terms: &[Term; N],
    budget: &Budget,
) -> Result<[F::Element; N]> {
    let read = |term| Ok(constants.polynomial(field, term, budget)?.leading_coefficient());
    Ok(terms.iter().map(read).collect::<Result<Vec<_>>>()?.try_into().expect("there is one for each term"))
}

/// A curve, and the name of the root that its field adjoins.
struct Named<F: Ground> {
    curve: Curve<F>,
    constants: Generators,
}

impl<F: Ground> Named<F> {
    fn term(&self, element: F::Element) -> Term {
        self.constants.term(&Polynomial::constant(&self.curve.field, 0, element))
    }

    fn written(&self, p: Point<F>) -> TermPoint {
        p.map(|coordinates| coordinates.map(|c| self.term(c)))
    }

    /// `role` is such as "the first point".
    fn point(&self, p: &TermPoint, role: &str, budget: &Budget) -> Result<Point<F>> {
        let Some(p) = p else { return Ok(None) };
        let coordinates = elements(&self.curve.field, &self.constants, p, budget)?;
        self.curve.pay(8, &coordinates, budget)?;
        match self.curve.contains(&coordinates) {
            true => Ok(Some(coordinates)),
            false => Err(Error::domain(format!("{role} is not on the curve"))),
        }
    }

    fn pair(&self, p: &TermPoint, q: &TermPoint, budget: &Budget) -> Result<[Point<F>; 2]> {
        Ok([self.point(p, "the first point", budget)?, self.point(q, "the second point", budget)?])
    }
}

impl<F: Ground> AnyCurve for Named<F> {
    fn coefficients(&self) -> [Term; 5] {
        self.curve.a.clone().map(|c| self.term(c))
    }

    fn contains(&self, p: &[Term; 2], budget: &Budget) -> Result<bool> {
        Ok(self.curve.contains(&elements(&self.curve.field, &self.constants, p, budget)?))
    }

    fn add(&self, p: &TermPoint, q: &TermPoint, budget: &Budget) -> Result<TermPoint> {
        let [p, q] = self.pair(p, q, budget)?;
        Ok(self.written(self.curve.add(&p, &q, budget)?))
    }

    fn multiple(&self, n: &Integer, p: &TermPoint, budget: &Budget) -> Result<TermPoint> {
        Ok(self.written(F::multiple(&self.curve, n, &self.point(p, "the point", budget)?, budget)?))
    }

    fn count(&self, method: Option<CountMethod>, budget: &Budget) -> Result<Integer> {
        F::count(&self.curve, method, budget)
    }

    fn order_of(&self, p: &TermPoint, budget: &Budget) -> Result<Option<Integer>> {
        F::order_of(&self.curve, &self.point(p, "the point", budget)?, budget)
    }

    fn j_invariant(&self, budget: &Budget) -> Result<Term> {
        Ok(self.term(self.curve.j_invariant(budget)?))
    }

    fn is_isomorphic(&self, other: &dyn AnyCurve, budget: &Budget) -> Result<bool> {
        match (other as &dyn Any).downcast_ref::<Self>() {
            Some(other) if other.curve.field == self.curve.field => self.curve.is_isomorphic(&other.curve, budget),
            _ => Err(Error::domain("the curves are over different fields")),
        }
    }

    fn is_supersingular(&self, budget: &Budget) -> Result<bool> {
        F::is_supersingular(&self.curve, budget)
    }

    fn twist(&self, budget: &Budget) -> Result<Arc<dyn AnyCurve>> {
        Ok(Arc::new(Self { curve: F::twist(&self.curve, budget)?, constants: self.constants.clone() }))
    }

    fn division_polynomial(&self, n: &Integer, x: &Term, budget: &Budget) -> Result<Term> {
        let f = self.curve.division_polynomial(n, budget)?;
        Ok(self.constants.with_terms(vec![x.clone()]).term(&Polynomial::from_dense(&f, 1, 0)))
    }

    fn weil_pairing(&self, p: &TermPoint, q: &TermPoint, n: &Integer, budget: &Budget) -> Result<Term> {
        Ok(self.term(F::pairing(&self.curve, &self.pair(p, q, budget)?, n, budget)?))
    }

    fn log(&self, p: &TermPoint, q: &TermPoint, method: Option<LogMethod>, budget: &Budget) -> Result<Option<Integer>> {
        F::log(&self.curve, &self.pair(p, q, budget)?, method, budget)
    }

    fn function_of(&self, divisor: &[(TermPoint, Integer)], xy: [Term; 2], budget: &Budget) -> Result<Option<Term>> {
        let read = |(k, (p, n)): (usize, &(_, Integer))| {
            Ok((self.point(p, &format!("the point at index {k} of the divisor"), budget)?, n.clone()))
        };
        let divisor = divisor.iter().enumerate().map(read).collect::<Result<Vec<_>>>()?;
        let Some(Function { numerator: [u, v], denominator }) = self.curve.function_of(&divisor, budget)? else {
            return Ok(None);
        };
        let (variables, in_x) = (self.constants.with_terms(xy.into()), |f: &Dense<F>| Polynomial::from_dense(f, 2, 0));
        let numerator = &in_x(&u) + &in_x(&v).shifted_up(&[0, 1])?;
        Ok(Some(variables.term(&numerator).over(variables.term(&in_x(&denominator)))))
    }

    fn lattice(&self) -> Result<Lattice> {
        let curve = (&self.curve as &dyn Any).downcast_ref::<Curve<Rationals>>();
        let curve = curve.ok_or_else(|| Error::domain("periods need a curve over Q: no modulus and no extension"))?;
        let [.., a4, a6] = curve.shortened().a;
        Ok(Lattice::new(a4, a6))
    }
}
