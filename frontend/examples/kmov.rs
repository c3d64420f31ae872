//! The cryptosystem of Koyama, Maurer, Okamoto and Vanstone, with toy primes.
//!
//! Modulo a prime `p = 2 mod 3`, every curve `y^2 = x^3 + b` has `p + 1` points. So modulo `n = p*q`, multiplying a point
//! by `e` can be undone by whoever knows `p` and `q`, as a power can in RSA.
//!
//! Nothing in Bombelli runs in constant time, so it must not guard secrets.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::elliptic::{Point, curve};
use bombelli::integer::{crt, modulo, xgcd};
use bombelli::polynomial::{denominator, numerator};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The coefficients of the curve through a point.
fn through([x, y]: &[Expr; 2]) -> [Expr; 2] {
    [0.into(), y.pow(2) - x.pow(3)]
}

fn coordinates(point: Point) -> Outcome<[Expr; 2]> {
    match point {
        Point::Affine(x, y) => Ok([x, y]),
        Point::Infinity => Err("the message has too small an order".into()),
    }
}

/// The sender has no field to work in, so the multiple is taken over Q and then reduced.
fn encrypt(message: &[Expr; 2], e: &Expr, n: &Expr) -> Outcome<[Expr; 2]> {
    let [x, y] =
        coordinates(curve(&through(message)).run()?.multiply(e, &Point::new(&message[0], &message[1])).run()?)?;
    let reduced = |c: Expr| modulo(&(numerator(&c).run()? * xgcd(&denominator(&c).run()?, n).run()?.s), n).run();
    Ok([reduced(x)?, reduced(y)?])
}

fn decrypt(cipher: &[Expr; 2], e: &Expr, primes: &[Expr; 2]) -> Outcome<[Expr; 2]> {
    let modulo_prime = |p: &Expr| {
        let curve = curve(&through(cipher)).modulus(p).run()?;
        assert_eq!(curve.order().run()?, p + 1);
        coordinates(curve.multiply(&xgcd(e, &(p + 1)).run()?.s, &Point::new(&cipher[0], &cipher[1])).run()?)
    };
    let ([x1, y1], [x2, y2]) = (modulo_prime(&primes[0])?, modulo_prime(&primes[1])?);
    let joined =
        |residues: [Expr; 2]| -> Outcome<Expr> { Ok(crt(&residues, primes).run()?.ok_or("the primes are equal")?) };
    Ok([joined([x1, x2])?, joined([y1, y2])?])
}

fn main() -> Outcome<()> {
    let (primes, e) = ([1_000_000_007, 998_244_353].map(Expr::from), Expr::from(17));
    let message = [123_456_789_012_345i64, 987_654_321_098_765].map(Expr::from);
    let cipher = encrypt(&message, &e, &(&primes[0] * &primes[1]))?;
    assert_ne!(cipher, message);
    assert_eq!(decrypt(&cipher, &e, &primes)?, message);
    Ok(writeln!(stdout(), "{message:?} is sent as {cipher:?}")?)
}
