//! The reduction of Menezes, Okamoto and Vanstone: on a supersingular curve, the Weil pairing turns a logarithm of points
//! into one of numbers.
//!
//! Nothing in Bombelli runs in constant time, so it must not guard secrets.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::elliptic::{LogMethod, Point, curve};
use bombelli::polynomial::expand;

fn main() -> Result<(), Box<dyn Error>> {
    let (p, i, coefficients) = (Expr::from(67_109_323), Expr::variable("i"), [1, 0].map(Expr::from));
    let (x, y) = (Expr::from(59_264_481), Expr::from(38_344_196));
    let (small, base) = (curve(&coefficients).modulus(&p).run()?, Point::new(&x, &y));
    assert!(small.is_supersingular().run()?);
    let (secret, order) = (Expr::from(12_345_678), small.order_of(&base).run()?.ok_or("the order is infinite")?);
    let public = small.multiply(&secret, &base).run()?;

    // With i adjoined, (-x, i*y) is a point of the same order that is no multiple of the base.
    let (minimal, other) = (i.pow(2) + 1, Point::new(-x, &i * y));
    let large = curve(&coefficients).modulus(&p).extension(&minimal).run()?;
    let (g, h) = (large.weil_pairing(&base, &other, &order).run()?, large.weil_pairing(&public, &other, &order).run()?);
    assert_ne!(g, 1.into());
    assert_eq!(expand(&g.pow(&secret)).modulus(&p).extension(&minimal).run()?, h);

    let found = small.log(&base, &public).method(LogMethod::Mov).run()?;
    assert_eq!(found.as_ref(), Some(&secret));
    Ok(writeln!(stdout(), "The secret {secret} is the logarithm of {h} to the base {g}, modulo {p}")?)
}
