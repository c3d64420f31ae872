//! Complex multiplication: quadratic forms, class polynomials, and curves with a given number of points.

mod class_polynomial;
mod construction;
mod forms;
mod norm_equation;
mod singular_moduli;

use bombelli_engine::{Error, Integer, Result};

pub use class_polynomial::{Invariant, class_polynomial};
pub use construction::{Construction, curve_with_order};
pub use forms::{Form, reduced_forms};
pub use norm_equation::cornacchia;

fn check_discriminant(d: &Integer) -> Result<()> {
    if d.is_negative() && d.mod_floor(&4.into()) < 2.into() {
        return Ok(());
    }
    Err(Error::domain("a discriminant must be negative, and 0 or 1 modulo 4"))
}
