//! The gcd as the primitive part of the last subresultant that is not 0, times the gcd of the contents (Collins,
//! "Subresultants and reduced polynomial remainder sequences", 1967).
//!
//! It needs no evaluation point and no luck, so it is the oracle of the other methods. Its intermediate results grow
//! exponentially with the number of variables.

use bombelli_engine::{Budget, Result};

use super::Gcd;
use crate::resultant::ducos;
use crate::{Coefficients, Polynomial};

pub fn gcd<R: Coefficients>(a: &Polynomial<R>, b: &Polynomial<R>, budget: &Budget) -> Result<Gcd<R>> {
    let (m, n) = (a.degrees(), b.degrees());
    let variable = (0..a.variables()).min_by_key(|&k| m[k].min(n[k])).expect("some variable occurs");
    let content = |f: &Polynomial<R>| {
        let mut coefficients = f.collected(variable).into_iter().map(|(_, c)| c);
        coefficients
            .try_fold(Polynomial::zero(f.ring(), f.variables()), |content, c| Ok(content.gcd_by(&c, &gcd, budget)?.gcd))
    };
    let contents = [content(a)?, content(b)?];
    let mut common = contents[0].gcd_by(&contents[1], &gcd, budget)?.gcd;
    if m[variable].min(n[variable]) > 0 {
        let (f, g) = (a.div_known(&contents[0], budget)?, b.div_known(&contents[1], budget)?);
        let chain = ducos::subresultants(&f, &g, variable, budget)?;
        let last = chain.into_iter().find(|s| !s.is_zero()).unwrap_or(if m[variable] < n[variable] { f } else { g });
        common = common.mul(&last.div_known(&content(&last)?, budget)?, budget)?;
    }
    Ok(Gcd::confirm(common.normalized(), a, b, budget)?.expect("the last subresultant is a multiple of the gcd"))
}
