//! A Diffie–Hellman key exchange on an elliptic curve, and its break where the curve is as small as this one.
//!
//! Nothing in Bombelli runs in constant time, so it must not guard secrets.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::elliptic::{Point, curve};
use bombelli::integer::is_prime;

fn main() -> Result<(), Box<dyn Error>> {
    // All of this is public. A prime number of points leaves no small subgroup to work in.
    let curve = curve(&[1.into(), 107.into()]).modulus(1_000_000_007).run()?;
    let base = Point::new(1, 590_377_306);
    assert!(is_prime(&curve.order().run()?).run()?);

    let (alice_secret, bob_secret) = (Expr::from(271_828_182), Expr::from(314_159_265));
    let (alice_public, bob_public) =
        (curve.multiply(&alice_secret, &base).run()?, curve.multiply(&bob_secret, &base).run()?);
    let shared = curve.multiply(&alice_secret, &bob_public).run()?;
    assert_eq!(shared, curve.multiply(&bob_secret, &alice_public).run()?);

    // A logarithm in a group of 2^30 points takes about 2^15 sums.
    let stolen = curve.log(&base, &alice_public).run()?.ok_or("the public key is no multiple of the base")?;
    assert_eq!(curve.multiply(&stolen, &bob_public).run()?, shared);
    Ok(writeln!(stdout(), "On {curve} both agree on {shared:?}, and an eavesdropper finds the secret {stolen}")?)
}
