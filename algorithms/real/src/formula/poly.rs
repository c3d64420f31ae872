//! The polynomials of one problem. Each is stored once, and so is each factorization, resultant and discriminant.

use std::cell::{OnceCell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

use bombelli_arith::Integers;
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Error, HashMap, Integer, Limit, Rational, Result};
use bombelli_polynomial::Polynomial;

use crate::interval::Interval;

/// A polynomial over the integers, in all the variables of a problem.
pub(crate) type Sparse = Polynomial<Integers>;

/// Roots are isolated on dense polynomials, which rules out higher degrees than this.
const MAX_DEGREE: u64 = 1 << 24;

/// A stored polynomial: primitive, square-free, not constant, and with a positive leading coefficient.
///
/// Handles compare and sort by the order in which their polynomials were stored.
#[derive(Clone)]
pub(crate) struct Poly(Rc<Entry>);

pub(crate) struct Entry {
    id: usize,
    pub sparse: Sparse,
    /// The variables that occur, rising, each with its degree.
    pub degrees: Vec<(usize, u32)>,
    pub total_degree: u32,
    /// The terms, in the order of the coefficients of `sparse`.
    pub terms: Vec<Monomial>,
    /// The irreducible factors, or nothing if this is irreducible.
    factors: Vec<Poly>,
    core: OnceCell<Core>,
}

/// A term in the form that is quickest to evaluate.
pub(crate) struct Monomial {
    pub coefficient: Interval,
    pub powers: Vec<(usize, u32)>,
}

impl Monomial {
    /// Encloses the values on a box, with the power of one variable left out if it is `omitted`.
    pub fn enclose(&self, ranges: &[Interval], omitted: Option<usize>) -> Interval {
        let powers = self.powers.iter().filter(|power| Some(power.0) != omitted);
        powers.fold(self.coefficient, |product, &(k, exponent)| product * ranges[k].pow(exponent))
    }
}

/// A polynomial as a positive multiple of `q - level`, where `q` has no constant term and is known by its number.
pub(crate) struct Core {
    pub id: usize,
    pub level: Rational,
}

impl Poly {
    pub(super) fn id(&self) -> usize {
        self.id
    }

    pub fn factors(&self) -> &[Self] {
        if self.0.factors.is_empty() { std::slice::from_ref(self) } else { &self.0.factors }
    }

    pub fn degree(&self, variable: usize) -> u32 {
        self.degrees.iter().find(|&&(other, _)| other == variable).map_or(0, |&(_, degree)| degree)
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> + '_ {
        self.degrees.iter().map(|&(variable, _)| variable)
    }

    /// Encloses the values on a box.
    pub fn enclose(&self, ranges: &[Interval]) -> Interval {
        self.terms.iter().fold(Interval::ZERO, |sum, term| sum + term.enclose(ranges, None))
    }

    /// What one pass over the terms costs in steps.
    pub fn steps(&self) -> u64 {
        self.terms.len() as u64 * (4 + 4 * u64::from(self.total_degree).min(2 * self.degrees.len() as u64))
    }

    /// A key by which simpler polynomials come first.
    pub fn weight(&self) -> (u32, usize, u64) {
        (self.total_degree, self.terms.len(), self.sparse.bits())
    }
}

impl Deref for Poly {
    type Target = Entry;
    fn deref(&self) -> &Entry {
        &self.0
    }
}

super::identified_by_id!(Poly);

type Memo<K, V> = RefCell<HashMap<K, V>>;

/// The store of [`Poly`]s.
#[derive(Default)]
pub(crate) struct Polys {
    stored: Memo<Sparse, Poly>,
    factorizations: Memo<Sparse, Vec<(Poly, u64)>>,
    products: Memo<Vec<Poly>, Poly>,
    cores: Memo<Sparse, usize>,
    coefficients: Memo<(Poly, usize), Rc<[Sparse]>>,
    /// A polynomial paired with itself stands for its discriminant.
    resultants: Memo<(Poly, Poly, usize), Vec<Poly>>,
}

/// The quotient by the gcd of the coefficients, which keeps the sign.
pub(crate) fn primitive(f: &Sparse) -> Sparse {
    let content = Integers::content(f.coefficients());
    if content.is_one() || f.is_zero() { f.clone() } else { f.map(&Integers, |c| c / &content) }
}

/// The primitive remainder of `lc(divisor)^k * f` by `divisor` in `variable`, for some `k`.
pub(crate) fn pseudo_remainder(f: &Sparse, divisor: &Sparse, variable: usize, budget: &Budget) -> Result<Sparse> {
    let (degree, leading) = (divisor.degree(variable), divisor.leading_in(variable));
    let mut remainder = f.clone();
    let mut shift = vec![0; f.variables()];
    while !remainder.is_zero() && remainder.degree(variable) >= degree {
        budget.spend(3 * steps(&remainder))?;
        shift[variable] = remainder.degree(variable) - degree;
        let term = remainder.leading_in(variable).shifted_up(&shift)?;
        remainder = &remainder.mul(&leading, budget)? - &term.mul(divisor, budget)?;
    }
    Ok(primitive(&remainder))
}

fn normalized(f: &Sparse) -> Sparse {
    if f.leading_coefficient().is_negative() { primitive(&-f) } else { primitive(f) }
}

/// What handling each term of `f` a few times costs in steps.
pub(crate) fn steps(f: &Sparse) -> u64 {
    100 + f.term_count() as u64 * (30 + 3 * f.variables() as u64 + f.bits() / 16)
}

impl Polys {
    /// The irreducible factors with their multiplicities. The rest of `f` has the sign of its leading coefficient.
    pub fn factor(&self, f: &Sparse, budget: &Budget) -> Result<Vec<(Poly, u64)>> {
        if f.is_constant() {
            return Ok(Vec::new());
        }
        budget.spend(steps(f))?;
        let f = normalized(f);
        if let Some(known) = self.factorizations.borrow().get(&f) {
            return Ok(known.clone());
        }
        if f.total_degree() > MAX_DEGREE {
            return Err(Error::limit(Limit::Size, "real geometry takes polynomials of degree up to 2^24"));
        }
        budget.spend(4 * steps(&f))?;
        let low = f.low_degrees();
        let variable = |k| self.store(Sparse::variable(&Integers, f.variables(), k), Vec::new());
        let mut factors: Vec<_> = (0..low.len()).filter(|&k| low[k] > 0).map(|k| (variable(k), low[k])).collect();
        match f.shifted_down(&low) {
            rest if rest.is_constant() => {}
            rest if is_plainly_irreducible(&rest) => factors.push((self.store(rest, Vec::new()), 1)),
            rest => {
                let found = rest.factor(budget)?.factors.into_iter();
                factors.extend(found.map(|(g, multiplicity)| (self.store(normalized(&g), Vec::new()), multiplicity)));
            }
        }
        self.factorizations.borrow_mut().insert(f, factors.clone());
        Ok(factors)
    }

    /// The distinct irreducible factors.
    pub fn distinct_factors(&self, f: &Sparse, budget: &Budget) -> Result<Vec<Poly>> {
        Ok(self.factor(f, budget)?.into_iter().map(|(factor, _)| factor).collect())
    }

    /// The product of one or more distinct irreducible polynomials.
    pub fn product(&self, mut factors: Vec<Poly>, budget: &Budget) -> Result<Poly> {
        if factors.len() == 1 {
            return Ok(factors.swap_remove(0));
        }
        factors.sort();
        if let Some(known) = self.products.borrow().get(&factors) {
            return Ok(known.clone());
        }
        let sparse = factors[1..].iter().try_fold(factors[0].sparse.clone(), |f, g| f.mul(&g.sparse, budget))?;
        budget.spend(4 * steps(&sparse))?;
        let product = self.store(sparse, factors.clone());
        self.products.borrow_mut().insert(factors, product.clone());
        Ok(product)
    }

    /// The coefficients of the powers of `variable`, from the 0th upward.
    pub fn coefficients(&self, f: &Poly, variable: usize, budget: &Budget) -> Result<Rc<[Sparse]>> {
        if let Some(known) = self.coefficients.borrow().get(&(f.clone(), variable)) {
            return Ok(known.clone());
        }
        budget.spend(steps(&f.sparse))?;
        let list: Rc<[Sparse]> = f.sparse.coefficients_in(variable, budget)?.into();
        self.coefficients.borrow_mut().insert((f.clone(), variable), list.clone());
        Ok(list)
    }

    /// The factors of the resultant of two irreducible polynomials, or of the discriminant if they are the same.
    pub fn resultant(&self, f: &Poly, g: &Poly, variable: usize, budget: &Budget) -> Result<Vec<Poly>> {
        if f == g && f.degree(variable) == 1 || f.degrees.len() == 1 && g.degrees.len() == 1 {
            return Ok(Vec::new());
        }
        let key = (f.min(g).clone(), f.max(g).clone(), variable);
        if let Some(known) = self.resultants.borrow().get(&key) {
            return Ok(known.clone());
        }
        budget.spend(2 * (steps(&f.sparse) + steps(&g.sparse)))?;
        let (a, b) = (&f.sparse, &g.sparse);
        let resultant = if f == g { a.discriminant(variable, budget)? } else { a.resultant(b, variable, budget)? };
        let factors = self.distinct_factors(&resultant, budget)?;
        self.resultants.borrow_mut().insert(key, factors.clone());
        Ok(factors)
    }

    pub fn core<'a>(&self, f: &'a Poly) -> &'a Core {
        f.core.get_or_init(|| {
            let constant = constant_term(&f.sparse);
            let rest = &f.sparse - &Sparse::constant(&Integers, f.sparse.variables(), constant.clone());
            let mut cores = self.cores.borrow_mut();
            let next = cores.len();
            let id = *cores.entry(primitive(&rest)).or_insert(next);
            Core { id, level: Rational::ratio(-constant, Integers::content(rest.coefficients())) }
        })
    }

    fn store(&self, sparse: Sparse, factors: Vec<Poly>) -> Poly {
        let mut stored = self.stored.borrow_mut();
        let id = stored.len();
        let entry = |sparse: &Sparse| {
            let powers = |list: &[u64]| (0..list.len()).filter(|&k| list[k] > 0).map(|k| (k, list[k] as u32)).collect();
            let terms = sparse.terms().map(|(e, c)| Monomial { coefficient: Interval::integer(c), powers: powers(&e) });
            Poly(Rc::new(Entry {
                id,
                sparse: sparse.clone(),
                degrees: powers(&sparse.degrees()),
                total_degree: sparse.total_degree() as u32,
                terms: terms.collect(),
                factors,
                core: OnceCell::new(),
            }))
        };
        stored.entry(sparse).or_insert_with_key(entry).clone()
    }
}

pub(crate) fn constant_term(f: &Sparse) -> Integer {
    f.terms().next_back().filter(|(e, _)| e.iter().all(|&e| e == 0)).map_or(Integer::ZERO, |(_, c)| c.clone())
}

/// Whether `f`, which no variable divides, is `a*x + b` where `a` or `b` is a single term.
fn is_plainly_irreducible(f: &Sparse) -> bool {
    let degrees = f.degrees();
    (0..degrees.len()).filter(|&k| degrees[k] == 1).any(|k| {
        let with = (0..f.term_count()).filter(|&term| f.exponent(term, k) == 1).count();
        with == 1 || with + 1 == f.term_count()
    })
}
