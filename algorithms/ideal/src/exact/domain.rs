//! Rings with gcds, which stand in for their fields of fractions.

use std::ops::Range;

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::{Builder, Coefficients, Exponents, Polynomial};

use crate::monomial::{Layout, Ordered};

/// The coefficients of the variables that an order knows.
pub trait Domain: Sync {
    /// The ring of the constants.
    type Ring: Coefficients;
    type Element: Clone + PartialEq + Send + Sync;

    fn zero(&self) -> Self::Element;
    fn one(&self) -> Self::Element;
    fn is_zero(&self, a: &Self::Element) -> bool;
    fn neg(&self, a: &Self::Element) -> Self::Element;
    /// About how many words `a` takes.
    fn weight(&self, a: &Self::Element) -> u64;
    fn mul(&self, a: &Self::Element, b: &Self::Element, budget: &Budget) -> Result<Self::Element>;
    fn add_assign(&self, a: &mut Self::Element, b: &Self::Element);
    /// Coprime elements with the ratio of `a` to `b`. The second is 1 if `b` is a unit.
    fn cofactors(&self, a: &Self::Element, b: &Self::Element, budget: &Budget) -> Result<[Self::Element; 2]>;
    /// Divides by the content, and by the unit that makes the first coefficient canonical.
    fn normalize(&self, coefficients: &mut [Self::Element], budget: &Budget) -> Result<()>;
    fn read(&self, f: &Polynomial<Self::Ring>, layout: &Layout, budget: &Budget) -> Result<Ordered<Self::Element>>;
    fn write(&self, f: &Ordered<Self::Element>, layout: &Layout) -> Polynomial<Self::Ring>;

    fn read_all(
        &self,
        polynomials: &[Polynomial<Self::Ring>],
        layout: &Layout,
        budget: &Budget,
    ) -> Result<Vec<Ordered<Self::Element>>> {
        polynomials.iter().map(|f| self.read(f, layout, budget)).collect()
    }

    /// A coefficient as a polynomial.
    fn embed(&self, a: &Self::Element, layout: &Layout) -> Polynomial<Self::Ring> {
        self.write(&Ordered { monomials: layout.one().to_vec(), coefficients: vec![a.clone()] }, layout)
    }
}

/// Evaluates `$body` with `$domain` bound to the domain of the coefficients that `$order` leaves in `$polynomial`.
macro_rules! with_domain {
    ($polynomial:expr, $order:expr, $domain:ident => $body:expr) => {{
        let (ring, parameters) = ($polynomial.ring().clone(), $order.variables()..$polynomial.variables());
        if parameters.is_empty() {
            let $domain = &$crate::exact::Constants(ring);
            $body
        } else {
            let $domain = &$crate::exact::Parameters { ring, parameters };
            $body
        }
    }};
}

pub(crate) use with_domain;

/// The integers, or a field.
pub struct Constants<R>(pub R);

impl<R: Coefficients> Domain for Constants<R> {
    type Ring = R;
    type Element = R::Element;

    fn zero(&self) -> R::Element {
        self.0.zero()
    }
    fn one(&self) -> R::Element {
        self.0.one()
    }
    fn is_zero(&self, a: &R::Element) -> bool {
        self.0.is_zero(a)
    }
    fn neg(&self, a: &R::Element) -> R::Element {
        self.0.neg(a)
    }
    fn weight(&self, a: &R::Element) -> u64 {
        self.0.weight(a)
    }
    #[inline]
    fn mul(&self, a: &R::Element, b: &R::Element, _: &Budget) -> Result<R::Element> {
        Ok(self.0.mul(a, b))
    }
    #[inline]
    fn add_assign(&self, a: &mut R::Element, b: &R::Element) {
        self.0.add_assign(a, b);
    }

    fn cofactors(&self, a: &R::Element, b: &R::Element, budget: &Budget) -> Result<[R::Element; 2]> {
        let ring = &self.0;
        if ring.is_one(b) {
            return Ok([a.clone(), ring.one()]);
        }
        budget.spend(64 + 8 * ring.weight(a) * ring.weight(b))?;
        let both = [a.clone(), b.clone()];
        let common = ring.unit(&both, b.clone());
        Ok(both.map(|c| ring.divide(&c, &common).expect("the content divides both")))
    }

    fn normalize(&self, coefficients: &mut [R::Element], budget: &Budget) -> Result<()> {
        let ring = &self.0;
        budget.spend((8 + coefficients.len() as u64) * (16 + ring.max_weight(coefficients).pow(2)))?;
        let unit = ring.unit(coefficients, coefficients[0].clone());
        match ring.divide(&ring.one(), &unit) {
            Some(inverse) => coefficients.iter_mut().for_each(|c| *c = ring.mul(c, &inverse)),
            None => coefficients.iter_mut().for_each(|c| *c = ring.divide(c, &unit).expect("the content divides all")),
        }
        Ok(())
    }

    fn read(&self, f: &Polynomial<R>, layout: &Layout, budget: &Budget) -> Result<Ordered<R::Element>> {
        Ordered::read(f, layout, budget)
    }

    fn write(&self, f: &Ordered<R::Element>, layout: &Layout) -> Polynomial<R> {
        f.write(&self.0, layout)
    }
}

/// Polynomials in which only the last variables occur.
pub struct Parameters<R> {
    pub ring: R,
    pub parameters: Range<usize>,
}

impl<R: Coefficients> Domain for Parameters<R> {
    type Ring = R;
    type Element = Polynomial<R>;

    fn zero(&self) -> Polynomial<R> {
        Polynomial::zero(&self.ring, self.parameters.end)
    }
    fn one(&self) -> Polynomial<R> {
        Polynomial::one(&self.ring, self.parameters.end)
    }
    fn is_zero(&self, a: &Polynomial<R>) -> bool {
        a.is_zero()
    }
    fn neg(&self, a: &Polynomial<R>) -> Polynomial<R> {
        -a
    }
    /// Products pay for themselves.
    fn weight(&self, _: &Polynomial<R>) -> u64 {
        16
    }
    fn mul(&self, a: &Polynomial<R>, b: &Polynomial<R>, budget: &Budget) -> Result<Polynomial<R>> {
        a.mul(b, budget)
    }
    fn add_assign(&self, a: &mut Polynomial<R>, b: &Polynomial<R>) {
        *a = &*a + b;
    }

    fn cofactors(&self, a: &Polynomial<R>, b: &Polynomial<R>, budget: &Budget) -> Result<[Polynomial<R>; 2]> {
        let [a, b] = a.gcd_with_cofactors(b, budget)?.cofactors;
        Ok(a.divided(&b.leading_coefficient()).filter(|_| b.is_constant()).map_or([a, b], |a| [a, self.one()]))
    }

    fn normalize(&self, coefficients: &mut [Polynomial<R>], budget: &Budget) -> Result<()> {
        let mut content = coefficients.iter().min_by_key(|c| c.term_count()).expect("there is a term").clone();
        for c in &*coefficients {
            if !content.is_one() {
                content = content.gcd(c, budget)?;
            }
        }
        let leading = coefficients[0].printed_leading_coefficient();
        content = content.scaled(&self.ring.unit(&[self.ring.one()], leading));
        for c in coefficients {
            *c = c.div_known(&content, budget)?;
        }
        Ok(())
    }

    fn read(&self, f: &Polynomial<R>, layout: &Layout, budget: &Budget) -> Result<Ordered<Polynomial<R>>> {
        Ordered::sorted(collected(f, self.parameters.start).into_iter(), layout, budget)
    }

    fn write(&self, f: &Ordered<Polynomial<R>>, layout: &Layout) -> Polynomial<R> {
        let mut builder = Builder::new(&self.ring, self.parameters.end);
        for (monomial, coefficient) in f.terms() {
            for (exponents, c) in coefficient.terms() {
                let of_parameters = exponents[self.parameters.clone()].iter().copied();
                builder.push(&layout.exponents(monomial).chain(of_parameters).collect::<Exponents>(), c.clone());
            }
        }
        builder.finish()
    }
}

/// Each monomial in so many first variables that occurs in `f`, with its coefficient, a polynomial in the others.
pub fn collected<R: Coefficients>(f: &Polynomial<R>, variables: usize) -> Vec<(Exponents, Polynomial<R>)> {
    let terms: Vec<_> = f.terms().collect();
    // The terms fall lexicographically, so those with the same monomial are neighbours.
    let groups = terms.chunk_by(|a, b| a.0[..variables] == b.0[..variables]).map(|like| {
        let (mut monomial, mut multiple) = (like[0].0.clone(), Builder::new(f.ring(), f.variables()));
        monomial[variables..].fill(0);
        like.iter().for_each(|(exponents, c)| multiple.push(exponents, (*c).clone()));
        let coefficient = multiple.finish().shifted_down(&monomial);
        (monomial, coefficient)
    });
    groups.collect()
}
