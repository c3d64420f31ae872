//! Lenstra's way to factor an integer with elliptic curves.
//!
//! A point is multiplied by one small number after another. Once that kills it modulo one prime factor of `n` and not
//! modulo the other, its denominator shares just that factor with `n`. `polynomial::factor` has the tuned version.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::elliptic::{Point, curve};
use bombelli::integer::{modulo, xgcd};
use bombelli::polynomial::{denominator, numerator};

/// The factors of lcm(1, 2, ..., 16).
const MULTIPLIERS: [u32; 10] = [2, 2, 2, 2, 3, 3, 5, 7, 11, 13];

/// A proper factor of `n`, if the curve through (1, 1) with the linear coefficient `a` gives one.
fn try_curve(n: &Expr, a: &Expr) -> bombelli::Result<Option<Expr>> {
    let mut point = [Expr::from(1), Expr::from(1)];
    for multiplier in MULTIPLIERS.map(Expr::from) {
        // This curve over Q goes through the reduced point, and is the same in each round modulo n.
        let [x, y] = &point;
        let lifted = curve(&[a.clone(), y.pow(2) - x.pow(3) - a * x]).run()?;
        let Point::Affine(x, y) = lifted.multiply(&multiplier, &Point::new(x, y)).run()? else { return Ok(None) };
        for (reduced, fraction) in point.iter_mut().zip([x, y]) {
            let bezout = xgcd(&denominator(&fraction).run()?, n).run()?;
            if bezout.gcd != 1.into() {
                return Ok(Some(bezout.gcd).filter(|factor| factor != n));
            }
            *reduced = modulo(&(numerator(&fraction).run()? * bezout.s), n).run()?;
        }
    }
    Ok(None)
}

fn main() -> Result<(), Box<dyn Error>> {
    let primes = [10_007, 1_000_003].map(Expr::from);
    let n = &primes[0] * &primes[1];
    for a in (1..1000).map(Expr::from) {
        if let Some(factor) = try_curve(&n, &a)? {
            assert!(primes.contains(&factor));
            return Ok(writeln!(stdout(), "The curve with a = {a} shows that {factor} divides {n}")?);
        }
    }
    Err("no curve gave a factor".into())
}
