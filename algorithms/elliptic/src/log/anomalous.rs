//! Logarithms in the subgroup whose order is the characteristic `p`, in O(log p) sums (Rück, "On the discrete logarithm
//! in the divisor class group of curves", 1999).
//!
//! The function with the divisor `p(P) - p(O)` has a logarithmic derivative without poles, whose value at infinity is
//! additive in `P`. That value is the sum of the slopes that are met on the way to `p*P`.

use bombelli_arith::Flat;
use bombelli_engine::{Budget, Result};

use super::Solver;
use crate::curve::{Curve, Point};

pub fn solver<'a, F: Flat>(curve: &'a Curve<F>, base: Point<F>, budget: &'a Budget) -> Result<Solver<'a, F>> {
    let (f, unit) = (&curve.field, slope_sum(curve, &base, budget)?);
    Ok(Box::new(move |target| {
        Ok(f.coordinates(&f.mul(&slope_sum(curve, target, budget)?, &f.inverse(&unit))).swap_remove(0))
    }))
}

fn slope_sum<F: Flat>(curve: &Curve<F>, p: &Point<F>, budget: &Budget) -> Result<F::Element> {
    let (f, n) = (&curve.field, curve.field.characteristic());
    let add = |(sum, total): (Point<F>, F::Element), other: &Point<F>| {
        let (Some(p), Some(q)) = (&sum, other) else { return Ok((sum.or_else(|| other.clone()), total)) };
        Ok(match curve.slope(p, q, budget)? {
            Some(slope) => (Some(curve.sum_along(p, &q[0], &slope)), f.add(&total, &slope)),
            None => (None, f.sub(&total, &curve.a[0])),
        })
    };
    let (_, total) = (0..n.bits()).rev().try_fold((None, f.zero()), |(sum, total), bit| {
        let double = add((sum.clone(), f.add(&total, &total)), &sum)?;
        if n.bit(bit) { add(double, p) } else { Ok(double) }
    })?;
    Ok(total)
}
