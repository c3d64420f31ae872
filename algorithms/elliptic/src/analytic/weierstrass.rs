//! The Weierstrass function, as the second logarithmic derivative of Jacobi's odd theta function. At `n` bits its series
//! takes O(√n) products.
//!
//! For the periods `w` and `wτ`, let `q = exp(2πiτ)` and `u = exp(2πiz/w)`. With `S(k)` the sum over all integers `n` of
//! `(-1)^n (2n + 1)^k q^(n(n + 1)/2) u^n`, and `T(k)` the same at `u = 1`, the value is
//! `(π/w)² (S(2)/S(0) - (S(1)/S(0))² - T(3)/3T(1))`.

use bombelli_arith::ball::{Ball, ComplexBall, Precision};
use bombelli_engine::{Budget, Result};

use super::periods::Shape;

/// Once a term is at most `2^FAST_DECAY` of the one before, all later ones with their weights add up to less than it.
const FAST_DECAY: i64 = -7;

/// The value at `z`, unless the precision is too low to go on.
pub fn value(shape: &Shape, z: &ComplexBall, at: Precision<'_>, budget: &Budget) -> Result<Option<ComplexBall>> {
    let Some(ratio) = at.div(&shape.height, &shape.width)?.filter(|ratio| ratio.accuracy() > 16) else {
        return Ok(None);
    };
    // Turning a flat lattice makes |q| at most about exp(-π).
    if ratio.to_f64() < if shape.is_rhombic { 0.49 } else { 0.99 } {
        let turned = value(&shape.turned(), &ComplexBall { re: z.im.negated(), im: z.re.clone() }, at, budget)?;
        return Ok(turned.map(|value| ComplexBall { re: value.re.negated(), im: value.im.negated() }));
    }
    let Some(rows) = at.div(&z.im, &shape.height)? else { return Ok(None) };
    let z = at.complex_sub(z, &at.complex_scale(&shape.second_period(), &Ball::integer(rows.round(budget)?))?)?;
    let pi = at.pi()?;
    let Some(frequency) = at.div(&pi, &shape.width)? else { return Ok(None) };
    let exponent = at.complex_scale(&ComplexBall { re: z.im.negated(), im: z.re }, &frequency.scaled(1))?;
    let (Some(u), Some(size)) = (at.complex_exp(&exponent)?, at.exp(&at.mul(&pi, &ratio)?.scaled(1).negated())?) else {
        return Ok(None);
    };
    let (one, q) = (ComplexBall::from(Ball::integer(1)), if shape.is_rhombic { size.negated() } else { size });
    let Some(inverse) = at.complex_div(&one, &u)?.filter(|_| u.accuracy() > 16) else { return Ok(None) };

    // The terms for n and for -n - 1 have one power of q, and opposite signs and weights.
    let (rising, falling, plain) = (half_sums(&q, &u, at)?, half_sums(&q, &inverse, at)?, half_sums(&q, &one, at)?);
    let sum = |k: usize| {
        let other = at.complex_mul(&falling[k], &inverse)?;
        if k % 2 == 1 { at.complex_add(&rising[k], &other) } else { at.complex_sub(&rising[k], &other) }
    };
    let (below, constant) = (sum(0)?, at.div(&plain[3].re, &at.mul(&plain[1].re, &Ball::integer(3))?)?);
    let (Some(first), Some(second), Some(constant)) =
        (at.complex_div(&sum(1)?, &below)?, at.complex_div(&sum(2)?, &below)?, constant)
    else {
        return Ok(None);
    };
    let total = at.complex_sub(&at.complex_sub(&second, &at.complex_square(&first)?)?, &constant.into())?;
    at.complex_scale(&total, &at.mul(&frequency, &frequency)?).map(Some)
}

/// The part of `S(0)` to `S(3)` with `n >= 0`.
fn half_sums(q: &Ball, u: &ComplexBall, at: Precision<'_>) -> Result<[ComplexBall; 4]> {
    let (mut term, mut ratio) = (ComplexBall::from(Ball::integer(1)), at.complex_scale(u, &q.negated())?);
    let (mut sums, mut weight) = (std::array::from_fn(|_| term.clone()), 1i64);
    loop {
        (term, weight) = (at.complex_mul(&term, &ratio)?, weight + 2);
        ratio = at.complex_scale(&ratio, q)?;
        let is_last = ratio.magnitude() <= FAST_DECAY && term.magnitude() < -(at.bits() as i64);
        let mut weighted = term.clone();
        for sum in &mut sums {
            *sum = at.complex_add(sum, &weighted)?;
            if is_last {
                *sum = at.complex_add(sum, &ComplexBall::error(weighted.magnitude() + 1))?;
            }
            weighted = at.complex_scale(&weighted, &Ball::integer(weight))?;
        }
        if is_last {
            return Ok(sums);
        }
    }
}
