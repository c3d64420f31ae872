//! The clue of a prime `l` for which Frobenius fixes no subgroup. The order of its action on the subgroups, `r`, is that
//! of the quotient of its eigenvalues, which leaves `φ(r)` traces. Each power of Frobenius takes one composition.

use bombelli_arith::dense::Modulus;
use bombelli_arith::prime::jacobi;
use bombelli_arith::{Dense, FiniteField, Ring, WordField};
use bombelli_engine::{Budget, Result};

use super::clues::Clue;

/// Higher orders leave too many traces to repay the compositions that would find them.
const MAX_ORDER: u64 = 20;

/// `frobenius` is `x^q` modulo the modular polynomial, which is square-free and has no root.
pub fn clue<F: FiniteField>(modulus: &Modulus<F>, frobenius: &Dense<F>, prime: u64, budget: &Budget) -> Result<Clue> {
    let field = WordField::new(prime);
    let q = field.integer(&frobenius.ring().order());
    let is_inert = |t: &u64| jacobi(&(t * t + 4 * (prime - q)).into(), &prime.into()) < 0;
    let mut candidates: Vec<(u64, u64)> = (0..=prime / 2).filter(is_inert).map(|t| (order(&field, t, q), t)).collect();
    candidates.sort_unstable();
    // Once all lower orders are ruled out, the highest needs no test.
    let highest = candidates.last().map_or(0, |&(order, _)| order);
    let tested = candidates.iter().map(|&(order, _)| order).rfind(|&order| order < highest && order <= MAX_ORDER);
    if let Some(tested) = tested {
        let (x, composer) =
            (Dense::monomial(frobenius.ring(), 1), modulus.composer(frobenius, tested as usize - 1, budget)?);
        let mut power = frobenius.clone();
        for exponent in 2..=tested {
            power = composer.compose(&power, budget)?;
            let is_order = power == x;
            candidates.retain(|&(order, _)| (order == exponent) == is_order);
            if is_order {
                break;
            }
        }
    }
    Ok(Clue::up_to_sign(prime, candidates.into_iter().map(|(_, t)| t)))
}

/// The least power of a matrix with this trace and determinant that is scalar: the first zero of their Lucas sequence.
fn order(field: &WordField, trace: u64, determinant: u64) -> u64 {
    let next = |&[a, b]: &[u64; 2]| Some([b, field.sub(&field.mul(&trace, &b), &field.mul(&determinant, &a))]);
    1 + std::iter::successors(Some([0, 1]), next).take_while(|[_, b]| *b != 0).count() as u64
}
