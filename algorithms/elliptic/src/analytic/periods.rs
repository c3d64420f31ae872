//! The periods of a real curve, from the roots of its cubic and Gauss's arithmetic-geometric mean (Cohen, "A Course in
//! Computational Algebraic Number Theory", 7.4.7). At `n` bits that takes O(log n) square roots.

use bombelli_arith::ball::{Ball, ComplexBall, Precision};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Rational, Result};

/// A lattice that is its own mirror image.
#[derive(Clone, Debug)]
pub struct Shape {
    /// The least positive real period.
    pub width: Ball,
    /// The least positive imaginary part of a period.
    pub height: Ball,
    /// Whether the periods of that height are shifted by half the width.
    pub is_rhombic: bool,
}

impl Shape {
    pub fn second_period(&self) -> ComplexBall {
        ComplexBall {
            re: if self.is_rhombic { self.width.scaled(-1) } else { Ball::integer(0) },
            im: self.height.clone(),
        }
    }

    /// The lattice times `i`.
    pub fn turned(&self) -> Self {
        let shift = i64::from(self.is_rhombic);
        Self { width: self.height.scaled(shift), height: self.width.scaled(-shift), is_rhombic: self.is_rhombic }
    }
}

/// The lattice of `y² = x³ + a*x + b`, unless the precision is too low to go on.
pub fn shape(a: &Rational, b: &Rational, at: Precision<'_>) -> Result<Option<Shape>> {
    // Changing the sign of b turns the lattice. With b <= 0 the largest root is far from the others.
    if b.sign() > 0 {
        return Ok(shape(a, &-b, at)?.map(|shape| shape.turned()));
    }
    let half = -b / Rational::whole(2);
    let gap = &half * &half + a * a * a / Rational::whole(27);
    let (is_rhombic, a, half) = (gap.sign() > 0, at.rational(a)?, at.rational(&half)?);
    let Some(root) = at.sqrt(&at.rational(&gap)?.abs())? else { return Ok(None) };
    let squares =
        if is_rhombic { one_real_root(&a, &half, &root, at)? } else { three_real_roots(&a, &half, &root, at)? };
    let Some([common, real, imaginary]) = squares else { return Ok(None) };
    let pi = at.pi()?;
    let period = |other: &Ball| mean_of_roots(&common, other, at)?.map_or(Ok(None), |mean| at.div(&pi, &mean));
    let periods = period(&real)?.zip(period(&imaginary)?);
    Ok(periods.map(|(width, height)| Shape { width: width.scaled(is_rhombic.into()), height, is_rhombic }))
}

/// `[e1 - e3, e1 - e2, e2 - e3]` for the roots in falling order, by Viète's formula.
fn three_real_roots(a: &Ball, half: &Ball, root: &Ball, at: Precision<'_>) -> Result<Option<[Ball; 3]>> {
    let (Some(angle), Some(scale)) = (at.atan2(root, half)?, at.sqrt(&a.negated().scaled(2))?) else { return Ok(None) };
    let (third, pi) = (at.rational(&Rational::ratio(1, 3))?, at.pi()?);
    let gap = |angle: &Ball| at.mul(&scale, &at.sin_cos(&at.mul(angle, &third)?)?.0);
    let (upper, lower) = (gap(&at.sub(&pi, &angle)?)?, gap(&angle)?);
    Ok(Some([at.add(&upper, &lower)?, upper, lower]))
}

/// `[4d, 2d + 3e, 2d - 3e]` for the real root `e`, by Cardano's formula, and its distance `d` from the others.
fn one_real_root(a: &Ball, half: &Ball, root: &Ball, at: Precision<'_>) -> Result<Option<[Ball; 3]>> {
    let (three, u) = (Ball::integer(3), at.cbrt(&at.add(half, root)?)?);
    let Some(v) = at.div(a, &at.mul(&three, &u)?)? else { return Ok(None) };
    let e = at.sub(&u, &v)?;
    let triple = at.mul(&three, &e)?;
    let Some(distance) = at.sqrt(&at.add(&at.mul(&triple, &e)?, a)?)? else { return Ok(None) };
    Ok(Some([distance.scaled(2), at.add(&distance.scaled(1), &triple)?, at.sub(&distance.scaled(1), &triple)?]))
}

/// The arithmetic-geometric mean of the square roots, which lies between the two means at every step.
fn mean_of_roots(a: &Ball, b: &Ball, at: Precision<'_>) -> Result<Option<Ball>> {
    let Some((mut a, mut b)) = at.sqrt(a)?.zip(at.sqrt(b)?) else { return Ok(None) };
    while at.sub(&a, &b)?.sign().is_some_and(|sign| sign != 0) {
        let Some(geometric) = at.sqrt(&at.mul(&a, &b)?)? else { return Ok(None) };
        (a, b) = (at.add(&a, &b)?.scaled(-1), geometric);
    }
    at.hull(&a, &b).map(Some)
}
