//! The group law without inversions, on `(X : Y : Z)` for the point `(X/Z², Y/Z³)`. On a short curve a sum takes
//! 11 products.

use bombelli_arith::Field;
use bombelli_engine::Integer;

use super::{Affine, Curve, Point};

/// A point, which is at infinity if `z` is 0.
#[derive(Clone, Debug)]
pub struct Jacobian<F: Field> {
    pub x: F::Element,
    y: F::Element,
    pub z: F::Element,
    /// `z²`.
    pub square: F::Element,
}

/// The line through two points that were added.
pub enum Line<F: Field> {
    /// One of them was at infinity.
    None,
    /// They were opposite, and this is the first.
    Vertical(Jacobian<F>),
    /// With `(X : Y : Z)` for the sum, the slope is `rise/Z` and the third point is `(X : -depth : Z)`.
    Slanted { rise: F::Element, depth: F::Element },
}

impl<F: Field> Jacobian<F> {
    pub fn infinity(f: &F) -> Self {
        Self { x: f.one(), y: f.one(), z: f.zero(), square: f.zero() }
    }

    pub fn to_affine(&self, f: &F) -> Point<F> {
        let inverse = f.divide(&f.one(), &self.z)?;
        let square = f.mul(&inverse, &inverse);
        Some([f.mul(&self.x, &square), f.mul(&self.y, &f.mul(&square, &inverse))])
    }
}

impl<F: Field> Curve<F> {
    pub fn double_in_place(&self, t: &mut Jacobian<F>) -> Line<F> {
        let (f, [a1, a2, a3, a4, _]) = (&self.field, &self.a);
        if f.is_zero(&t.z) {
            return Line::None;
        }
        let (square, mut run) = (f.mul(&t.x, &t.x), f.add(&t.y, &t.y));
        let mut rise = f.add(&f.add(&square, &square), &square);
        if !f.is_zero(a4) {
            f.add_assign(&mut rise, &f.mul(a4, &f.mul(&t.square, &t.square)));
        }
        if !self.is_short {
            let mixed = f.sub(&f.mul(&f.mul(&f.add(a2, a2), &t.x), &t.z), &f.mul(a1, &t.y));
            f.add_assign(&mut rise, &f.mul(&mixed, &t.z));
            f.add_assign(&mut run, &f.mul(&f.add(&f.mul(a1, &t.x), &f.mul(a3, &t.square)), &t.z));
        }
        self.advance(t, rise, &run, false)
    }

    pub fn add_in_place(&self, t: &mut Jacobian<F>, [x, y]: &Affine<F>) -> Line<F> {
        let f = &self.field;
        if f.is_zero(&t.z) {
            *t = Jacobian { x: x.clone(), y: y.clone(), z: f.one(), square: f.one() };
            return Line::None;
        }
        let (rise, run) = (f.sub(&f.mul(y, &f.mul(&t.square, &t.z)), &t.y), f.sub(&f.mul(x, &t.square), &t.x));
        if f.is_zero(&rise) && f.is_zero(&run) { self.double_in_place(t) } else { self.advance(t, rise, &run, true) }
    }

    /// Moves `t` to the sum along the slope `rise/(run*Z)`. On a chord the other point has `X + run` for `X`.
    fn advance(&self, t: &mut Jacobian<F>, rise: F::Element, run: &F::Element, is_chord: bool) -> Line<F> {
        let (f, [a1, a2, a3, ..]) = (&self.field, &self.a);
        if f.is_zero(run) {
            return Line::Vertical(std::mem::replace(t, Jacobian::infinity(f)));
        }
        let (z, run_squared) = (f.mul(&t.z, run), f.mul(run, run));
        let (square, run_cubed, start) = (f.mul(&z, &z), f.mul(&run_squared, run), f.mul(&t.x, &run_squared));
        let mut x = f.sub(&f.mul(&rise, &rise), &f.add(&start, &start));
        if is_chord {
            x = f.sub(&x, &run_cubed);
        }
        if !self.is_short {
            f.add_assign(&mut x, &f.sub(&f.mul(&f.mul(a1, &rise), &z), &f.mul(a2, &square)));
        }
        let depth = f.sub(&f.mul(&rise, &f.sub(&start, &x)), &f.mul(&t.y, &run_cubed));
        let y = match self.is_short {
            true => depth.clone(),
            false => f.sub(&depth, &f.mul(&f.add(&f.mul(a1, &x), &f.mul(a3, &square)), &z)),
        };
        *t = Jacobian { x, y, z, square };
        Line::Slanted { rise, depth }
    }
}

/// The digits -1, 0 and 1 of `n` in base 2 of which no two neighbours are other than 0, the most significant first.
pub fn signed_digits(n: &Integer) -> impl Iterator<Item = i8> {
    let triple = n * Integer::from(3);
    (1..triple.bits()).rev().map(move |bit| (i8::from(triple.bit(bit)) - i8::from(n.bit(bit))) * n.sign())
}
