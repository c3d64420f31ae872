//! Inseparable ideals in characteristic p (Matsumoto, "Computing the radical of an ideal in positive characteristic",
//! 2001).
//!
//! The polynomials whose p-th powers lie in an ideal come from one elimination, and repeating that ends in the radical.
//! The elimination has degree p, but nothing is inseparable unless the input has that degree too.

use bombelli_engine::Result;
use bombelli_engine::number::gcd_word;
use bombelli_polynomial::Polynomial;

use crate::operations::widened;
use crate::strategy::Context;
use crate::{Basis, Ground, Ideal, Order};

/// The largest power of the characteristic that divides every exponent of the first variable, which occurs in `f`.
pub fn inseparable_degree<R: Ground>(f: &Polynomial<R>) -> u64 {
    let Some(p) = f.ring().characteristic().to_u64().filter(|&p| p > 0) else { return 1 };
    let (common, mut power) = ((0..f.term_count()).fold(0, |gcd, term| gcd_word(gcd, f.exponent(term, 0))), 1);
    while (common / power).is_multiple_of(p) {
        power *= p;
    }
    power
}

/// The members, with each variable raised to its power.
pub fn image<R: Ground>(basis: &Basis<R>, powers: &[u64]) -> Vec<Polynomial<R>> {
    let raise = |old: &[u64], new: &mut [u64]| {
        new.copy_from_slice(old);
        new.iter_mut().zip(powers).for_each(|(exponent, power)| *exponent *= power);
    };
    basis.members.iter().map(|f| f.map_exponents(f.variables(), raise)).collect()
}

/// The polynomials whose [images](image) lie in the ideal.
pub fn preimage<R: Ground>(basis: &Basis<R>, powers: &[u64], cx: Context) -> Result<Basis<R>> {
    let (ring, count, all) = (basis.zero.ring(), powers.len(), basis.zero.variables() + powers.len());
    let mut generators: Vec<_> = basis.members.iter().map(|f| widened(f, count, count)).collect();
    for (k, &power) in powers.iter().enumerate() {
        let [old, new] = [k, count + k].map(|variable| Polynomial::variable(ring, all, variable));
        generators.push(&old.pow(power, cx.budget)? - &new);
    }
    Ideal::new(ring, all, generators).eliminate(count, &basis.order, cx.options, cx.budget)
}

/// The radical, for a characteristic that fits a word. The parameters count as variables, to make the field perfect.
pub fn radical<R: Ground>(basis: &Basis<R>, cx: Context) -> Result<Basis<R>> {
    let (ring, all) = (basis.zero.ring(), basis.zero.variables());
    let powers = vec![ring.characteristic().to_u64().expect("it divides an exponent"); all];
    let mut flat = Ideal::from(basis).basis(&Order::grevlex(all), cx.options, cx.budget)?;
    let mut result = basis.clone();
    loop {
        let root = |f: &Polynomial<R>| f.map(ring, |c| ring.characteristic_root(c));
        flat.members = preimage(&flat, &powers, cx)?.members.iter().map(root).collect();
        if result.contains_all(&flat.members, cx.budget)? {
            return Ok(result);
        }
        result = result.generated(&flat.members, cx)?;
    }
}
