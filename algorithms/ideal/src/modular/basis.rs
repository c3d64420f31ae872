//! The reduced Gröbner basis over Q, by F4 modulo many primes (Arnold, "Modular algorithms for computing Gröbner
//! bases", 2003).
//!
//! One prime records a trace and the others replay it. A second prime runs F4 on its own, and the result must agree
//! with it in every coefficient. So a wrong basis needs two random primes that are unlucky in the same way.

use bombelli_arith::prime::RandomPrimes;
use bombelli_arith::{Integers, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};
use bombelli_polynomial::Polynomial;

use super::{Image, monic_tails, reconstruct};
use crate::f4::{self, Task, Trace};
use crate::monomial::{Layout, Ordered};
use crate::parallel;

/// The reduced basis of nonzero `generators` by rising leading monomial, with primitive members.
pub fn basis(
    generators: &[Polynomial<Integers>],
    task: Task,
    primes: &mut RandomPrimes,
    budget: &Budget,
) -> Result<Vec<Polynomial<Integers>>> {
    Layout::widening(task.order, generators, |layout| {
        let generators: Vec<_> = generators.iter().map(|f| Ordered::read(f, layout, budget)).collect::<Result<_>>()?;
        loop {
            if let Some(members) = try_primes(&generators, layout, task, primes, budget)? {
                let steps = 128 * members.iter().map(|f| f.coefficients.len() as u64).sum::<u64>();
                budget.spend(steps)?;
                return Ok(parallel::map(members.len(), steps, &|k| members[k].write(&Integers, layout)));
            }
        }
    })
}

/// The basis, unless one of the first two primes turns out to be unlucky.
fn try_primes(
    generators: &[Ordered<Integer>],
    layout: &Layout,
    task: Task,
    primes: &mut RandomPrimes,
    budget: &Budget,
) -> Result<Option<Vec<Ordered<Integer>>>> {
    let keeps_leads = |field: &WordField| generators.iter().all(|f| field.integer(&f.coefficients[0]) != 0);
    let [first, second] = [(); 2].map(|()| primes.find(keeps_leads).expect("the primes do not run out"));
    let solve = |(field, trace): (WordField, Option<&mut Trace>)| {
        let image = |f: &Ordered<Integer>| Ordered {
            monomials: f.monomials.clone(),
            coefficients: f.coefficients.iter().map(|c| field.integer(c)).collect(),
        };
        f4::run(&field, layout, &generators.iter().map(image).collect::<Vec<_>>(), task, trace, budget)
    };
    let mut trace = Trace::default();
    let mut runs = bombelli_engine::parallel::try_map([(first, Some(&mut trace)), (second, None)], true, solve)?;
    let (witness, learned) = (runs.swap_remove(1), runs.swap_remove(0));
    if !learned.iter().map(|f| &f.monomials).eq(witness.iter().map(|f| &f.monomials)) {
        return Ok(None);
    }
    let tails = |members: &[Ordered<u64>]| -> Image { members.iter().map(|f| f.coefficients[1..].to_vec()).collect() };
    let coefficients: Vec<&[Integer]> = generators.iter().map(|f| &f.coefficients[..]).collect();
    let replay = |field: &WordField| match monic_tails(&coefficients, field, budget)? {
        Some(tails) => trace.replay(field, tails, budget),
        None => Ok(None),
    };
    let lifted = reconstruct((first, tails(&learned)), (second, tails(&witness)), primes, &replay, budget)?;
    Ok(lifted.map(|tails| {
        let members = learned.into_iter().zip(tails).map(|(f, tail)| Ordered {
            monomials: f.monomials,
            coefficients: std::iter::once(tail.denominator).chain(tail.numerators).collect(),
        });
        members.collect()
    }))
}
