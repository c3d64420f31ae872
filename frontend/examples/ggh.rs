//! GGH encryption (Goldreich, Goldwasser and Halevi, 1997) with toy parameters, and its break by LLL.
//!
//! A ciphertext is a lattice vector with a little noise. Babai's method removes the noise with a nearly orthogonal
//! basis, which is the private key, and fails with the Hermite form of the same lattice, which is the public key.
//!
//! Nothing in Bombelli runs in constant time, so it must not guard real secrets.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::lattice::{ClosestMethod, closest_vector, hnf, lll};

fn main() -> Result<(), Box<dyn Error>> {
    let private = [[97, 4, -3, 2, 0], [-2, 101, 4, -1, 3], [3, -4, 95, 2, -2], [1, 3, -2, 99, 4], [-4, 0, 1, -3, 103]]
        .map(|row| row.map(Expr::from).to_vec());
    let public = hnf(&private).run()?;

    let (message, noise) = ([8, 5, 12, 12, 15], [3, -3, -3, 3, 3]);
    let encode = |j: usize| public.iter().zip(message).fold(Expr::from(0), |sum, (row, letter)| sum + &row[j] * letter);
    let point: Vec<Expr> = (0..5).map(encode).collect();
    let ciphertext: Vec<Expr> = point.iter().zip(noise).map(|(entry, error)| entry + error).collect();

    let decrypt = |basis: &[Vec<Expr>]| closest_vector(basis, &ciphertext).method(ClosestMethod::Babai).run();
    assert_eq!(decrypt(&private)?, point);
    assert_ne!(decrypt(&public)?, point);

    // In so few dimensions, LLL makes the public basis as good as the private one.
    let reduced = lll(&public).run()?;
    assert_eq!(decrypt(&reduced)?, point);
    Ok(writeln!(stdout(), "LLL turns the public key into {reduced:?}, which decrypts {ciphertext:?} to {point:?}")?)
}
