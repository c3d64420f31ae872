//! NTRU encryption (Hoffstein, Pipher and Silverman, 1998) with toy parameters, and its break by LLL.
//!
//! Nothing in Bombelli runs in constant time, so it must not guard real secrets.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::ideal::{lift, normal_form};
use bombelli::lattice::lll;
use bombelli::polynomial::coefficients;

/// Polynomials are taken modulo `x^N - 1`, messages modulo `P`, and ciphertexts modulo `Q`.
const N: usize = 11;
const P: i64 = 3;
const Q: i64 = 127;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn x() -> Expr {
    Expr::variable("x")
}

fn polynomial(coefficients: &[i64]) -> Expr {
    coefficients.iter().rev().fold(Expr::from(0), |sum, &coefficient| sum * x() + coefficient)
}

fn word(n: &Expr) -> Outcome<i64> {
    Ok(n.to_integer().ok_or("no integer")?.try_into()?)
}

/// The coefficients of least absolute value of `f` modulo `x^N - 1` and a prime.
fn centered(f: Expr, prime: i64) -> Outcome<Vec<i64>> {
    let remainder = normal_form(&f, &[x().pow(N) - 1], &[x()]).modulus(prime).run()?;
    let mut residues: Vec<i64> = coefficients(&remainder, &x()).run()?.iter().map(word).collect::<Outcome<_>>()?;
    residues.resize(N, 0);
    Ok(residues.into_iter().map(|residue| (residue + prime / 2) % prime - prime / 2).collect())
}

/// The inverse modulo `x^N - 1` and a prime, if there is one.
fn inverse(f: &Expr, prime: i64) -> Outcome<Option<Expr>> {
    let cofactors = lift(&Expr::from(1), &[f.clone(), x().pow(N) - 1], &[x()]).modulus(prime).run()?;
    Ok(cofactors.map(|cofactors| cofactors[0].clone()))
}

/// The message, if `key` can serve as a key. The product with a short key is short, so nothing is lost modulo `Q`.
fn decrypt(key: &Expr, ciphertext: &[i64]) -> Outcome<Option<Vec<i64>>> {
    let product = polynomial(&centered(key * polynomial(ciphertext), Q)?);
    inverse(key, P)?.map(|inverse| centered(inverse * product, P)).transpose()
}

fn main() -> Outcome<()> {
    let f = polynomial(&[-1, 1, 1, 0, -1, 0, 1, 0, 0, 1, -1]);
    let g = polynomial(&[-1, 0, 1, 1, 0, 1, 0, 0, -1, 0, -1]);
    let public = centered(inverse(&f, Q)?.ok_or("the key has no inverse")? * g, Q)?;

    let message = vec![-1, 0, 0, 1, -1, 0, 0, 0, -1, 1, 1];
    let blinding = polynomial(&[-1, 0, 1, 1, 1, -1, 0, -1, 0, 0, 0]);
    let ciphertext = centered(blinding * polynomial(&public) * P + polynomial(&message), Q)?;
    assert_eq!(decrypt(&f, &ciphertext)?.as_ref(), Some(&message));

    // The pairs (a, b) with a*public = b modulo Q form a lattice, in which (f, g) is unusually short.
    let entry = |row: usize, column: usize| match (row < N, column < N) {
        (true, false) => public[(column - row) % N],
        (is_upper, _) => i64::from(row == column) * if is_upper { 1 } else { Q },
    };
    let basis: Vec<Vec<Expr>> = (0..2 * N).map(|row| (0..2 * N).map(|j| entry(row, j).into()).collect()).collect();
    for row in lll(&basis).run()? {
        let key: Vec<i64> = row[..N].iter().map(word).collect::<Outcome<_>>()?;
        if let Some(read) = decrypt(&polynomial(&key), &ciphertext)? {
            assert_eq!(read, message);
            return Ok(writeln!(stdout(), "LLL finds the key {key:?}, which reads the message {read:?}")?);
        }
    }
    Err("no row of the reduced basis is a key".into())
}
