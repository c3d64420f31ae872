//! The choice among the ways to a reduced basis. They all end in the same basis.

use bombelli_engine::{Budget, Result};
use bombelli_polynomial::Polynomial;

use crate::basis::leading_monomials;
use crate::exact::{Constants, Parameters, buchberger, with_domain};
use crate::f4::Task;
use crate::modular::homogenized;
use crate::quotient::fglm;
use crate::{Ground, Order, hilbert};

/// Buchberger's algorithm gets this many steps first, since it starts faster and its result is proved.
const QUICK_STEPS: u64 = 1 << 17;
/// Up to this many standard monomials, FGLM is trusted to beat a direct computation.
const FGLM_DIMENSION: usize = 1 << 13;

/// An algorithm for Gröbner bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// F4, with a change of order where that pays.
    F4,
    /// Buchberger's algorithm, in the order asked for.
    Buchberger,
}

/// How a basis is computed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The algorithm, or `None` for the fastest.
    pub method: Option<Method>,
    /// Whether nothing may rest on chance: neither on random primes over Q, nor on random combinations of rows.
    pub certify: bool,
}

impl Options {
    /// The fastest way to a result that is proved.
    pub const PROVED: Self = Self { method: None, certify: true };
}

/// What each step of a longer computation is given.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: Options,
    pub budget: &'a Budget,
}

type Members<R> = Result<Vec<Polynomial<R>>>;

/// The members of the reduced basis in which none of the first `eliminated` variables occurs.
pub fn reduced_basis<R: Ground>(
    generators: &[Polynomial<R>],
    order: &Order,
    eliminated: usize,
    options: Options,
    budget: &Budget,
) -> Members<R> {
    basis_for(generators, Task { eliminated, ..Task::new(order) }, options, budget)
}

/// The members of the reduced basis that `task` asks for.
pub fn basis_for<R: Ground>(generators: &[Polynomial<R>], task: Task, options: Options, budget: &Budget) -> Members<R> {
    let generators: Vec<Polynomial<R>> = generators.iter().filter(|f| !f.is_zero()).cloned().collect();
    let Some(first) = generators.first() else { return Ok(Vec::new()) };
    let task @ Task { order, eliminated, .. } = Task { certify: options.certify, ..task };
    let mut by_buchberger = |budget: &Budget| {
        with_domain!(first, order, domain => buchberger::basis(domain, &generators, order, budget))
            .map(|members| without_first(eliminated, members))
    };
    let has_parameters = first.variables() > order.variables();
    match options.method {
        Some(Method::Buchberger) => by_buchberger(budget),
        Some(Method::F4) if has_parameters => with_parameters(&generators, task, budget),
        Some(Method::F4) => by_f4(&generators, task, budget),
        None if generators.iter().all(|f| f.term_count() == 1) => {
            Ok(without_first(eliminated, interreduced(&generators, order, budget)?))
        }
        None if has_parameters => {
            Race::EVEN.run(&mut by_buchberger, &mut |budget| with_parameters(&generators, task, budget), budget)
        }
        None => budget.attempt(QUICK_STEPS, by_buchberger)?.map_or_else(|| by_f4(&generators, task, budget), Ok),
    }
}

/// The reduced basis, from any Gröbner basis.
pub fn interreduced<R: Ground>(basis: &[Polynomial<R>], order: &Order, budget: &Budget) -> Members<R> {
    let Some(first) = basis.first() else { return Ok(Vec::new()) };
    with_domain!(first, order, domain => buchberger::interreduce(domain, basis, order, budget))
}

fn without_first<R: Ground>(variables: usize, mut members: Vec<Polynomial<R>>) -> Vec<Polynomial<R>> {
    members.retain(|f| (0..variables).all(|variable| f.degree(variable) == 0));
    members
}

/// A basis in which the parameters are lesser variables is one over their field of fractions too.
fn with_parameters<R: Ground>(generators: &[Polynomial<R>], task: Task, budget: &Budget) -> Members<R> {
    let parameters = task.order.variables()..generators[0].variables();
    let blocks = task.order.then(&Order::grevlex(parameters.len()));
    let members = by_f4(generators, Task { order: &blocks, direct: false, highest: u64::MAX, ..task }, budget)?;
    buchberger::interreduce(
        &Parameters { ring: generators[0].ring().clone(), parameters },
        &members,
        task.order,
        budget,
    )
}

/// Most bases in other orders are found soonest from the one for grevlex, but some input is all but a basis already.
pub fn by_f4<R: Ground>(generators: &[Polynomial<R>], task: Task, budget: &Budget) -> Members<R> {
    let mut directly = |budget: &Budget| R::f4(generators, task, budget);
    if task.direct
        || task.order.is_by_total_degree()
        || !task.order.positions().is_empty()
        || is_number_field(generators[0].ring())
    {
        return directly(budget);
    }
    let grevlex = Order::grevlex(task.order.variables());
    let grevlex_task = Task { certify: task.certify, ..Task::new(&grevlex) };
    let (found, is_final) = Race::UNEVEN.run(
        &mut |budget| Ok((directly(budget)?, true)),
        &mut |budget| Ok((R::f4(generators, grevlex_task, budget)?, false)),
        budget,
    )?;
    if is_final { Ok(found) } else { change_order(&found, task, &mut directly, budget) }
}

/// A number field passes to Q first, and changes the order there, where primes keep its numbers from swelling.
pub fn is_number_field<R: Ground>(ring: &R) -> bool {
    ring.adjoined().is_some() && ring.characteristic().is_zero()
}

/// The reduced basis for `order`, from the one for grevlex, which has no parameters.
pub fn from_grevlex<R: Ground>(basis: &[Polynomial<R>], order: &Order, certify: bool, budget: &Budget) -> Members<R> {
    let task = Task { certify, ..Task::new(order) };
    if basis.is_empty() {
        Ok(Vec::new())
    } else if is_number_field(basis[0].ring()) {
        R::f4(basis, task, budget)
    } else {
        change_order(basis, task, &mut |budget| R::f4(basis, task, budget), budget)
    }
}

/// By FGLM for finitely many solutions, and else by F4 on the homogeneous ideal, whose Hilbert series is known.
fn change_order<R: Ground>(
    basis: &[Polynomial<R>],
    task: Task,
    directly: &mut dyn FnMut(&Budget) -> Members<R>,
    budget: &Budget,
) -> Members<R> {
    let grevlex = Order::grevlex(task.order.variables());
    let leads = leading_monomials(basis, &grevlex, budget)?;
    if leads == leading_monomials(basis, task.order, budget)? {
        let members = buchberger::interreduce(&Constants(basis[0].ring().clone()), basis, task.order, budget)?;
        return Ok(without_first(task.eliminated, members));
    }
    let series = hilbert::numerator(leads, budget)?;
    let length = hilbert::length(&series, grevlex.variables(), budget)?;
    let mut converted = |budget: &Budget| match length {
        Some(_) => by_fglm(basis, &grevlex, task, budget),
        None => {
            let homogeneous: Vec<_> = basis.iter().map(|f| homogenized(f, &grevlex)).collect::<Result<_>>()?;
            let order = task.order.homogenized();
            let members =
                R::f4(&homogeneous, Task { order: &order, series: Some(&series), dehomogenize: true, ..task }, budget)?;
            Ok(members.iter().map(|f| f.restricted(&(0..grevlex.variables()).collect::<Vec<_>>())).collect())
        }
    };
    match &length {
        Some(length) if *length <= FGLM_DIMENSION.into() => converted(budget),
        _ => Race::UNEVEN.run(directly, &mut converted, budget),
    }
}

fn by_fglm<R: Ground>(basis: &[Polynomial<R>], order: &Order, task: Task, budget: &Budget) -> Members<R> {
    if !task.certify || !basis[0].ring().characteristic().is_zero() {
        return fglm::convert(basis, order, task.order, task.eliminated, budget);
    }
    // An ideal above the given one, with as many standard monomials, is the same ideal.
    let members = fglm::convert(basis, order, task.order, 0, budget)?;
    if buchberger::is_basis_above(&Constants(basis[0].ring().clone()), &members, basis, task.order, budget)? {
        return Ok(without_first(task.eliminated, members));
    }
    R::f4(basis, task, budget)
}

/// Two ways to one result, tried in turn with growing allowances. The winner depends on steps alone.
pub struct Race {
    /// The first allowance of each way, as a power of 2.
    start: [u32; 2],
    /// The growth of the allowances in each turn, as a power of 2.
    growth: u32,
}

impl Race {
    /// For ways with equal prospects.
    pub const EVEN: Self = Self { start: [22, 24], growth: 2 };
    /// For a first way that mostly ends at once or never.
    const UNEVEN: Self = Self { start: [22, 31], growth: 5 };
    /// Past this allowance, which takes hours, the second way runs to its end.
    const LAST: u32 = 44;

    pub fn run<T>(
        &self,
        first: &mut dyn FnMut(&Budget) -> Result<T>,
        second: &mut dyn FnMut(&Budget) -> Result<T>,
        budget: &Budget,
    ) -> Result<T> {
        for grown in (0..Self::LAST - self.start[1]).step_by(self.growth as usize) {
            if let Some(result) = budget.attempt(1 << (self.start[0] + grown), &mut *first)? {
                return Ok(result);
            }
            if let Some(result) = budget.attempt(1 << (self.start[1] + grown), &mut *second)? {
                return Ok(result);
            }
        }
        second(budget)
    }
}
