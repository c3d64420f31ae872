//! The gains that keep a control loop stable, by quantifier elimination.
//!
//! A PI controller `p + k/s` around the plant `1/(s^2 + 2*s - 1)` has the characteristic polynomial
//! `s^3 + 2*s^2 + (p - 1)*s + k`. The loop is stable when no root `s = a + b*i` has `a >= 0`.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::calculus::subs;
use bombelli::real::qe;
use bombelli::{Expr, Relation};

fn main() -> Result<(), Box<dyn Error>> {
    let [a, b, p, k] = ["a", "b", "p", "k"].map(Expr::variable);

    // Horner's rule, on the real and the imaginary part.
    let (mut re, mut im) = (Expr::from(1), Expr::from(0));
    for coefficient in [2.into(), &p - 1, k.clone()] {
        (re, im) = (&re * &a - &im * &b + coefficient, re * &b + im * &a);
    }
    let is_root = re.compare(Relation::Equal, 0) & im.compare(Relation::Equal, 0);
    let is_left = a.compare(Relation::Less, 0);
    let region = qe(&Expr::forall(&[a, b], is_root.implies(is_left))).run()?;

    // Routh and Hurwitz give 0 < k < 2*(p - 1).
    for (proportional, integral, is_stable) in [(3, 1, true), (3, 4, false), (3, 0, false), (1, 1, false)] {
        let gains = [(p.clone(), proportional.into()), (k.clone(), integral.into())];
        assert_eq!(subs(&region, &gains).run()?.to_bool(), Some(is_stable));
    }
    Ok(writeln!(stdout(), "The loop is stable if and only if {region}")?)
}
