//! The minimal primes of an ideal.
//!
//! A member that factors splits the search, and each branch knows that the earlier factors do not vanish (Gräbe, "On
//! factorized Gröbner bases", 1995). Where nothing factors, a largest independent set of variables becomes parameters.
//! That gives the primes on which the set stays independent, and the others are sought away from those (Gianni, Trager
//! and Zacharias, 1988; Laplagne, "Computation of the minimal associated primes", 2006).

use bombelli_engine::{HashMap, Result, sort_by_key};
use bombelli_polynomial::Polynomial;

use super::localization::Localization;
use super::{Variety, canonical_key, maximal, monomial};
use crate::operations::{Effort, distinct_factors};
use crate::strategy::Context;
use crate::{Basis, Ground};

/// Generators that factor are split before their basis is found, unless that takes fewer steps than this.
const QUICK_BASIS: u64 = 1 << 22;
/// So many first members are factored whatever their length.
const FIRST_MEMBERS: usize = 3;
/// Later members are factored if they have at most so many terms.
const SHORT_MEMBER: usize = 48;

/// How far the member at this position is factored.
pub fn effort<R: Ground>(position: usize, f: &Polynomial<R>) -> Effort {
    if position < FIRST_MEMBERS || f.term_count() <= SHORT_MEMBER { Effort::Quick } else { Effort::Variables }
}

/// The minimal primes in the ring of `shell`, in their canonical order.
pub fn minimal<R: Ground>(shell: &Basis<R>, generators: &[Polynomial<R>], cx: Context) -> Result<Vec<Variety<R>>> {
    minimal_above(generators, generators.len(), shell, cx)
}

/// Like [`minimal`], where no minimal prime has a codimension above `height`. By Krull's theorem, the number of
/// generators of any ideal with the same radical is such a bound.
pub fn minimal_above<R: Ground>(
    generators: &[Polynomial<R>],
    height: usize,
    shell: &Basis<R>,
    cx: Context,
) -> Result<Vec<Variety<R>>> {
    let generators: Vec<_> = generators.iter().filter(|f| !f.is_zero()).cloned().collect();
    let mut primes = if generators.iter().all(|f| f.term_count() == 1) {
        let basis = shell.generated(&generators, cx)?;
        if basis.is_unit() { Vec::new() } else { monomial::primes(&basis, cx.budget)? }
    } else {
        let open = vec![Branch { generators, units: Vec::new() }];
        let mut search = Search { shell, height, cx, open, found: Vec::new(), factors: HashMap::default() };
        while let Some(branch) = search.open.pop() {
            cx.budget.report("primes", &[("found", search.found.len() as u64), ("open", search.open.len() as u64)]);
            search.visit(branch)?;
        }
        largest(search.found, cx)?
    };
    sort_by_key(&mut primes, canonical_key);
    Ok(primes)
}

/// The varieties that lie in no earlier one, once they are sorted by falling dimension.
pub fn largest<R: Ground>(mut varieties: Vec<Variety<R>>, cx: Context) -> Result<Vec<Variety<R>>> {
    sort_by_key(&mut varieties, Variety::codimension);
    let mut kept = Vec::new();
    for variety in varieties {
        if !lies_in_any(&variety, &kept, cx)? {
            kept.push(variety);
        }
    }
    Ok(kept)
}

pub fn lies_in_any<R: Ground>(variety: &Variety<R>, others: &[Variety<R>], cx: Context) -> Result<bool> {
    others.iter().try_fold(false, |found, other| Ok(found || variety.lies_in(other, cx.budget)?))
}

/// Stands for the minimal primes that hold all of `generators` and none of `units`.
struct Branch<R: Ground> {
    generators: Vec<Polynomial<R>>,
    units: Vec<Polynomial<R>>,
}

struct Search<'a, R: Ground> {
    shell: &'a Basis<R>,
    height: usize,
    cx: Context<'a>,
    open: Vec<Branch<R>>,
    /// Primes above the ideal, not all of them minimal.
    found: Vec<Variety<R>>,
    /// Branches share most of their members.
    factors: HashMap<Polynomial<R>, Vec<Polynomial<R>>>,
}

impl<R: Ground> Search<'_, R> {
    fn visit(&mut self, Branch { generators, units }: Branch<R>) -> Result<()> {
        let (shell, cx) = (self.shell, self.cx);
        let basis = match self.split(&generators, &units)? {
            None => shell.generated(&generators, cx)?,
            Some(branches) if branches.len() < 2 => return self.push(branches),
            Some(branches) => {
                match cx.budget.attempt(QUICK_BASIS, |budget| shell.generated(&generators, Context { budget, ..cx }))? {
                    Some(basis) => basis,
                    None => return self.push(branches),
                }
            }
        };
        let Some(variety) = Variety::new(basis, cx.budget)? else { return Ok(()) };
        if variety.codimension() > self.height || lies_in_any(&variety, &self.found, cx)? {
            return Ok(());
        }
        let reduced = variety.basis.remainders(&units, cx.budget)?;
        if reduced.len() < units.len() {
            return Ok(());
        }
        let mut units = Vec::new();
        for f in &reduced {
            let factors = self.factors_of(f, effort(FIRST_MEMBERS, f))?;
            units.extend(factors.into_iter().filter(|factor| !units.contains(factor)).collect::<Vec<_>>());
        }
        match self.split(&variety.basis.members, &units)? {
            Some(branches) => self.push(branches),
            None => self.localize(variety, units),
        }
    }

    fn push(&mut self, branches: Vec<Branch<R>>) -> Result<()> {
        self.open.extend(branches);
        let members: usize = self.open.iter().map(|branch| branch.generators.len()).sum();
        self.cx.budget.reserve(256.0 * (members + self.factors.len()) as f64, "a search for primes")
    }

    fn factors_of(&mut self, f: &Polynomial<R>, effort: Effort) -> Result<Vec<Polynomial<R>>> {
        self.cx.budget.spend(64 + 16 * (f.term_count() + f.variables()) as u64)?;
        if let Some(known) = self.factors.get(f) {
            return Ok(known.clone());
        }
        let factors = distinct_factors(f, self.shell.order.variables(), effort, self.cx.budget)?;
        self.factors.insert(f.clone(), factors.clone());
        Ok(factors)
    }

    /// The branches that the factors of `generators` give, if they have any. The most generic one is last.
    fn split(&mut self, generators: &[Polynomial<R>], units: &[Polynomial<R>]) -> Result<Option<Vec<Branch<R>>>> {
        let (order, mut factored) = (&self.shell.order, Vec::new());
        for (position, f) in generators.iter().enumerate() {
            let mut factors = self.factors_of(f, effort(position, f))?;
            factors.retain(|factor| !units.contains(factor));
            if factors.is_empty() {
                return Ok(Some(Vec::new()));
            }
            factored.push(factors);
        }
        let shrinks = |k: usize| matches!(&factored[k][..], [f] if order.degree(f) < order.degree(&generators[k]));
        if (0..generators.len()).any(shrinks) {
            let simple = |k: usize| if shrinks(k) { factored[k][0].clone() } else { generators[k].clone() };
            return Ok(Some(vec![Branch {
                generators: (0..generators.len()).map(simple).collect(),
                units: units.into(),
            }]));
        }
        let size = |factors: &&Vec<Polynomial<R>>| (factors.len(), factors.iter().map(|f| order.degree(f)).max());
        let Some(chosen) = factored.iter().filter(|factors| factors.len() > 1).min_by_key(size) else {
            return Ok(None);
        };
        let branch = |(k, factor): (usize, &Polynomial<R>)| {
            let others = generators.iter().zip(&factored).filter(|(_, factors)| !factors.contains(factor));
            let generators = std::iter::once(factor).chain(others.map(|(f, _)| f)).cloned().collect();
            Branch { generators, units: [units, &chosen[..k]].concat() }
        };
        Ok(Some(chosen.iter().enumerate().map(branch).collect()))
    }

    /// Finds the primes of the top dimension on which one set of variables is independent.
    fn localize(&mut self, variety: Variety<R>, mut units: Vec<Polynomial<R>>) -> Result<()> {
        let (cx, basis) = (self.cx, &variety.basis);
        let primes = if basis.members.iter().all(|f| basis.order.degree(f) == 1) {
            self.found.push(variety);
            return Ok(());
        } else if let [f] = &basis.members[..] {
            let factors = distinct_factors(f, basis.order.variables(), Effort::Complete, cx.budget)?;
            factors.into_iter().map(|factor| basis.generated(&[factor], cx)).collect::<Result<_>>()?
        } else if variety.dimension == 0 {
            maximal::ideals(basis, cx)?
        } else {
            let local = Localization::new(basis, &variety.dependent_variables(cx.budget)?, cx)?;
            let mut contraction = basis.clone();
            for denominator in local.denominators(cx.budget)? {
                let saturated = contraction.saturated_at_once(&denominator, cx)?;
                if saturated != contraction && !units.contains(&denominator) {
                    self.look_beside(contraction.plus(std::slice::from_ref(&denominator), cx)?, &saturated, &units)?;
                    units.push(denominator);
                }
                contraction = saturated;
            }
            local.primes(&contraction, cx)?
        };
        for prime in primes {
            self.found.extend(Variety::new(prime, cx.budget)?);
        }
        Ok(())
    }

    /// Opens branches for the primes above `rest` that are not above `done`: one for each first member that they lack.
    fn look_beside(&mut self, mut rest: Basis<R>, done: &Basis<R>, units: &[Polynomial<R>]) -> Result<()> {
        while let Some(member) = rest.first_outside(&done.members, self.cx.budget)? {
            let (generators, member) = (rest.saturated(member, self.cx)?.members, std::slice::from_ref(member));
            self.push(vec![Branch { generators, units: [units, member].concat() }])?;
            rest = rest.plus(member, self.cx)?;
        }
        Ok(())
    }
}
