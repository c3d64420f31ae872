//! The minimal primes of an ideal.
//!
//! A member that factors splits the search, and each branch knows that the earlier factors do not vanish (Gräbe, "On
//! factorized Gröbner bases", 1995). Where nothing factors, a largest independent set of variables becomes parameters.
//! That gives the primes on which the set stays independent, and the others are sought away from those (Gianni, Trager
//! and Zacharias, 1988; Laplagne, "Computation of the minimal associated primes", 2006).

use bombelli_engine::{Budget, HashMap, HashSet, Result, sort_by_key};
use bombelli_polynomial::Polynomial;

use super::localization::Localization;
use super::{Variety, canonical_key, monomial, section, unmixed};
use crate::operations::{Effort, distinct_factors};
use crate::strategy::Context;
use crate::{Basis, Ground};

/// Generators that factor are split before their basis is found, unless that takes fewer steps than this.
const QUICK_BASIS: u64 = 1 << 22;
/// A localization gets this many steps before linear sections are tried.
const QUICK_LOCALIZATION: u64 = 1 << 21;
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
        largest(search.found, true, cx)?
    };
    sort_by_key(&mut primes, canonical_key);
    Ok(primes)
}

/// The distinct varieties that lie in no other one. If they `are_prime`, those of one dimension need no test.
pub fn largest<R: Ground>(mut varieties: Vec<Variety<R>>, are_prime: bool, cx: Context) -> Result<Vec<Variety<R>>> {
    sort_by_key(&mut varieties, Variety::codimension);
    let (mut kept, mut seen): (Vec<Variety<R>>, _) = (Vec::new(), HashSet::default());
    for variety in varieties {
        let rivals = kept.partition_point(|other| !are_prime || other.dimension > variety.dimension);
        if seen.insert(variety.basis.members.clone()) && !lies_in_any(&variety, &kept[..rivals], cx)? {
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
            None => self.finish(variety, &units),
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
        let (order, mut factored, mut shrinking) = (&self.shell.order, Vec::new(), Vec::new());
        let degree =
            |factors: &[Polynomial<R>]| factors.iter().fold(0, |sum: u64, f| sum.saturating_add(order.degree(f)));
        for (position, f) in generators.iter().enumerate() {
            let mut factors = self.factors_of(f, effort(position, f))?;
            let has_repeats = degree(&factors) < order.degree(f);
            let has_units = factors.extract_if(.., |factor| units.contains(factor)).count() > 0;
            if factors.is_empty() {
                return Ok(Some(Vec::new()));
            } else if has_repeats || has_units && factors.len() == 1 {
                shrinking.push(position);
            }
            factored.push(factors);
        }
        // What needs no choice comes first.
        if !shrinking.is_empty() {
            let (zero, mut generators) = (&self.shell.zero, generators.to_vec());
            for k in shrinking {
                generators[k] = Polynomial::product(zero.ring(), zero.variables(), &factored[k], self.cx.budget)?;
            }
            return Ok(Some(vec![Branch { generators, units: units.into() }]));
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

    /// Finds primes of the top dimension where no member factors, and opens branches for the others.
    fn finish(&mut self, variety: Variety<R>, units: &[Polynomial<R>]) -> Result<()> {
        let (cx, basis) = (self.cx, &variety.basis);
        let by_localization = |budget: &Budget| localize(&variety, units, Context { budget, ..cx });
        let (primes, branches) = if basis.members.iter().all(|f| basis.order.degree(f) == 1) {
            self.found.push(variety);
            return Ok(());
        } else if let [f] = &basis.members[..] {
            let factors = distinct_factors(f, basis.order.variables(), Effort::Complete, cx.budget)?;
            (factors.chunks(1).map(|factor| basis.generated(factor, cx)).collect::<Result<_>>()?, Vec::new())
        } else if variety.dimension == 0 || basis.members.iter().all(|f| f.term_count() <= 2) {
            by_localization(cx.budget)?
        } else if let Some(found) = cx.budget.attempt(QUICK_LOCALIZATION, by_localization)? {
            found
        } else if section::shows_prime(&variety, false, cx)? {
            (vec![basis.clone()], Vec::new())
        } else {
            by_localization(cx.budget)?
        };
        for prime in primes {
            self.found.extend(Variety::new(prime, cx.budget)?);
        }
        self.push(branches)
    }
}

/// Some primes, and the branches for the others.
type Progress<R> = (Vec<Basis<R>>, Vec<Branch<R>>);

/// Finds the primes on which one largest set of variables is independent.
fn localize<R: Ground>(variety: &Variety<R>, units: &[Polynomial<R>], cx: Context) -> Result<Progress<R>> {
    let dependent = variety.dependent_variables(cx.budget)?;
    let local = Localization::new(&variety.basis, &dependent, cx)?;
    let (mut contraction, mut units, mut branches) = (variety.basis.clone(), units.to_vec(), Vec::new());
    for denominator in &local.denominators {
        let saturated = contraction.saturated_at_once(denominator, cx)?;
        if saturated != contraction && !units.contains(denominator) {
            // Each prime that is lost holds the denominator, and lacks some first member of the saturation.
            let mut rest = contraction.plus(std::slice::from_ref(denominator), cx)?;
            while let Some(member) = rest.first_outside(&saturated.members, cx.budget)? {
                let (generators, member) = (rest.saturated(member, cx)?.members, std::slice::from_ref(member));
                branches.push(Branch { generators, units: [&units, member].concat() });
                rest = rest.plus(member, cx)?;
            }
            units.push(denominator.clone());
        }
        contraction = saturated;
    }
    Ok((unmixed::primes(&contraction, &dependent, Some(local.length(cx.budget)?), cx)?, branches))
}
