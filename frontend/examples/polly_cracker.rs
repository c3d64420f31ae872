//! Lattice Polly Cracker (Caboara, Caruso and Traverso, 2011) with toy parameters, and its break by a closest vector.
//!
//! A message is a small monomial, and its ciphertext is a large one in the same class modulo a lattice ideal. The
//! private key is a Gröbner basis, by which the normal form of the ciphertext is the message.
//!
//! Nothing in Bombelli runs in constant time, so it must not guard real secrets.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::Expr;
use bombelli::ideal::normal_form;
use bombelli::lattice::{closest_vector, hnf, lattice_ideal};
use bombelli::polynomial::expand;

fn main() -> Result<(), Box<dyn Error>> {
    let variables = ["x", "y", "z"].map(Expr::variable);
    let monomial = |exponents: &[Expr]| variables.iter().zip(exponents).map(|(x, e)| x.pow(e)).product::<Expr>();

    let lattice = [[11, -2, 1], [-1, 12, -3], [2, 1, -13]].map(|row| row.map(Expr::from).to_vec());
    let (private, public) = (lattice_ideal(&lattice, &variables).run()?, hnf(&lattice).run()?);

    let (message, blinding) = ([3, 1, 2].map(Expr::from), [5, 2, 1]);
    let blind = |j: usize| public.iter().zip(blinding).fold(message[j].clone(), |sum, (row, k)| sum + &row[j] * k);
    let exponents: Vec<Expr> = (0..3).map(blind).collect();
    let ciphertext = monomial(&exponents);

    let read = normal_form(&ciphertext, &private, &variables).run()?;
    assert_eq!(read, expand(&monomial(&message)).run()?);

    // The exponents of the ciphertext are a lattice vector plus the short message, and the lattice is public.
    let near = closest_vector(&public, &exponents).run()?;
    assert_eq!(exponents.iter().zip(near).map(|(exponent, entry)| exponent - entry).collect::<Vec<_>>(), message);
    Ok(writeln!(stdout(), "{ciphertext} decrypts to {read}, and a closest vector tells that without the key")?)
}
