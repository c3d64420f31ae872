//! The reduced primitive forms of a negative discriminant `D`, in about O(√|D|) steps.
//!
//! The forms with first coefficient `a` are the square roots of `D` modulo `4a`. They are built up from those for a
//! divisor of `a`, one prime at a time.

use bombelli_arith::prime::primes_below;
use bombelli_arith::{FiniteField, Ring, WordField};
use bombelli_engine::number::gcd_word;
use bombelli_engine::{Budget, Error, Integer, Limit, Result};

use super::check_discriminant;

/// The forms with so many first coefficients are sorted at a time.
const BUCKET: i64 = 1 << 12;

/// `[a, b, c]`, for `a*x² + b*x*y + c*y²`.
pub type Form = [i64; 3];

/// The forms with `|b| <= a <= c`, and `b >= 0` if either is an equality, in lexicographic order.
pub fn reduced_forms(discriminant: &Integer, budget: &Budget) -> Result<Vec<Form>> {
    check_discriminant(discriminant)?;
    let too_large = || Error::limit(Limit::Size, "a discriminant must be above -2^60");
    let d = discriminant.to_i64().filter(|&d| d > -(1 << 60)).ok_or_else(too_large)?;
    let bound = (-d / 3).isqrt();
    budget.reserve(100.0 * bound as f64, "the list of forms")?;
    let mut primes = Vec::new();
    for field in primes_below(bound as u64 + 1, budget)?.into_iter().map(WordField::new) {
        primes.extend(field.square_root(&field.integer(discriminant), budget)?.map(|root| (field, root)));
    }

    // Each pending form has -a < b <= a, and comes with the place of the largest prime in a.
    let (mut buckets, mut pending) =
        (vec![Vec::new(); (bound / BUCKET) as usize + 1], vec![([1, d & 1, ((d & 1) - d) / 4], 0)]);
    while let Some(([a, b, c], first)) = pending.pop() {
        if (a < c || a == c && b >= 0) && gcd_word(gcd_word(a as u64, b.unsigned_abs()), c as u64) == 1 {
            buckets[(a / BUCKET) as usize].push([a, b, c]);
        }
        for (place, (field, root)) in primes.iter().enumerate().skip(first) {
            let wider = a * field.modulus() as i64;
            if wider > bound {
                break;
            }
            for k in zeros([a, b, c], field, *root) {
                budget.spend(100)?;
                let b = wider - (wider - b - 2 * a * k as i64).rem_euclid(2 * wider);
                pending.push(([wider, b, (b * b - d) / (4 * wider)], place));
            }
        }
    }
    let mut forms = Vec::new();
    for mut bucket in buckets {
        budget.spend(30 * bucket.len() as u64)?;
        bucket.sort_unstable();
        forms.append(&mut bucket);
    }
    Ok(forms)
}

/// The residues `k` with `a*k² + b*k + c = 0`, given a square root of the discriminant.
fn zeros(form: Form, field: &WordField, root: u64) -> Vec<u64> {
    let [a, b, c] = form.map(|n| field.integer(&n.into()));
    let mut zeros: Vec<u64> = match (field.modulus(), a, b) {
        (2, ..) => (0..2).filter(|k| ((a + b) * k + c).is_multiple_of(2)).collect(),
        (p, 0, 0) => (0..if c == 0 { p } else { 0 }).collect(),
        (_, 0, _) => field.divide(&field.neg(&c), &b).into_iter().collect(),
        _ => [root, field.neg(&root)]
            .iter()
            .flat_map(|root| field.divide(&field.sub(root, &b), &field.add(&a, &a)))
            .collect(),
    };
    zeros.dedup();
    zeros
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_agree_with_trying_all_coefficients() {
        for d in (-1500i64..0).chain([-3 * 5i64.pow(6), -(1 << 16), -4 * 3i64.pow(9)]).filter(|d| d.rem_euclid(4) < 2) {
            let all = (1..=(-d).isqrt()).flat_map(|a| (1 - a..=a).map(move |b| [a, b, (b * b - d) / (4 * a)]));
            let is_reduced = |&[a, b, c]: &Form| b * b - 4 * a * c == d && (a < c || a == c && b >= 0);
            let is_primitive = |form: &Form| form.iter().fold(0, |gcd, n| gcd_word(gcd, n.unsigned_abs())) == 1;
            assert_eq!(
                reduced_forms(&d.into(), &Budget::default()),
                Ok(all.filter(is_reduced).filter(is_primitive).collect())
            );
        }
    }
}
