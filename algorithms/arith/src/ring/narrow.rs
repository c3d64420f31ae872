//! Products in extensions of small primes, where all sums fit 32 bits: 2d² operations for degree `d`, sixteen at a time.

use bombelli_engine::simd::{Isa, update};

use super::wide_field::Limbs;

/// The coefficients that are summed at a time.
const LANES: usize = 16;
/// Below this degree the vectors would be mostly empty.
const MIN_DEGREE: usize = 7;

type Scratch = smallvec::SmallVec<[u32; 128]>;

/// The multiplication of one extension.
#[derive(Clone, Debug, PartialEq)]
pub struct Narrow {
    p: u32,
    degree: usize,
    overflow: Overflow,
    isa: Isa,
}

/// The coefficient of `a^j` in `a^(d + k)`, for each `j` and `k`.
#[derive(Clone, Debug, PartialEq)]
enum Overflow {
    /// `[j, k, coefficient]` for those that are not 0.
    Sparse(Vec<[u32; 3]>),
    /// For each block of `j`, a vector for each `k`.
    Blocks(Vec<[u32; LANES]>),
}

impl Narrow {
    /// The multiplication with `overflow[j][k]` as above, if it suits this method.
    pub fn new(p: u64, overflow: &[Vec<u64>], isa: Isa) -> Option<Self> {
        let d = overflow.len();
        if d < MIN_DEGREE || u128::from(p).pow(2) >= (1 << 32) / d as u128 {
            return None;
        }
        let entry = |j: usize, k: usize| overflow.get(j).map_or(0, |row| row[k] as u32);
        let entries = (0..d).flat_map(|j| (0..d - 1).map(move |k| [j as u32, k as u32, entry(j, k)]));
        let sparse: Vec<[u32; 3]> = entries.filter(|entry| entry[2] != 0).collect();
        let block = |first: usize| (0..d - 1).map(move |k| std::array::from_fn(|lane| entry(first + lane, k)));
        let overflow = if 2 * LANES * sparse.len() < d * d {
            Overflow::Sparse(sparse)
        } else {
            Overflow::Blocks((0..d).step_by(LANES).flat_map(block).collect())
        };
        Some(Self { p: p as u32, degree: d, overflow, isa })
    }

    /// The sum of `a[k]*b[k]` over the shorter length.
    pub fn dot(&self, a: &[Limbs], b: &[Limbs]) -> Limbs {
        let d = self.degree;
        let mut scratch = Scratch::from_elem(0, 4 * d + 3 * LANES);
        let (left, rest) = scratch.split_at_mut(d);
        let (right, long) = rest.split_at_mut(d + 2 * LANES);
        self.isa.run(
            #[inline(always)]
            || {
                for (a, b) in a.iter().zip(b) {
                    update(left, a, |_, c| c as u32);
                    update(&mut right[LANES..], b, |_, c| c as u32);
                    convolve(left, right, long);
                    self.reduce(long);
                }
                self.finish(long, left)
            },
        )
    }

    /// The element for `2d - 1` residues.
    pub fn remainder(&self, coefficients: &[u64]) -> Limbs {
        let mut scratch = Scratch::from_elem(0, 3 * self.degree + LANES);
        let (spare, long) = scratch.split_at_mut(self.degree);
        self.isa.run(
            #[inline(always)]
            || {
                update(long, coefficients, |_, c| c as u32);
                self.finish(long, spare)
            },
        )
    }

    /// The element for `2d - 1` residues that are followed by a vector of zeros. `spare` has room for `d`.
    #[inline(always)]
    fn finish(&self, long: &mut [u32], spare: &mut [u32]) -> Limbs {
        let (d, mut element) = (self.degree, Limbs::from_elem(0, self.degree));
        spare.copy_from_slice(&long[d..2 * d]);
        self.fold(&spare[..d - 1], long);
        self.reduce(&mut long[..d.next_multiple_of(LANES)]);
        update(&mut element, long, |_, c| c.into());
        element
    }

    /// Adds to `low` what the powers from `a^d` on stand for.
    #[inline(always)]
    fn fold(&self, high: &[u32], low: &mut [u32]) {
        match &self.overflow {
            Overflow::Sparse(entries) => {
                for &[j, k, c] in entries {
                    low[j as usize] += c * high[k as usize];
                }
            }
            Overflow::Blocks(blocks) => {
                for (target, vectors) in low.as_chunks_mut().0.iter_mut().zip(blocks.chunks_exact(high.len())) {
                    let mut sum = *target;
                    for (vector, &c) in vectors.iter().zip(high) {
                        add_scaled(&mut sum, vector, c);
                    }
                    *target = sum;
                }
            }
        }
    }

    /// Barrett's reduction, whose quotient is short by at most 1.
    #[inline(always)]
    fn reduce(&self, sums: &mut [u32]) {
        let reciprocal = u64::from(u32::MAX / self.p);
        for sum in sums {
            let rest = sum.wrapping_sub(((u64::from(*sum).wrapping_mul(reciprocal) >> 32) as u32).wrapping_mul(self.p));
            *sum = rest.min(rest.wrapping_sub(self.p));
        }
    }
}

/// Adds the product of `a` and of a sequence as long that has a vector of zeros on each side.
#[inline(always)]
fn convolve(a: &[u32], padded: &[u32], product: &mut [u32]) {
    for (block, target) in product.as_chunks_mut().0.iter_mut().enumerate() {
        let (first, mut sum) = (block * LANES, *target);
        for k in (first + 1).saturating_sub(a.len())..a.len().min(first + LANES) {
            add_scaled(&mut sum, padded[first + LANES - k..].first_chunk().expect("it is padded"), a[k]);
        }
        *target = sum;
    }
}

#[inline(always)]
fn add_scaled(sum: &mut [u32; LANES], vector: &[u32; LANES], factor: u32) {
    // Without this barrier the compiler vectorizes the loop around this one instead, with gathers, and is far slower.
    std::hint::black_box(());
    for lane in 0..LANES {
        sum[lane] = sum[lane].wrapping_add(vector[lane].wrapping_mul(factor));
    }
}

#[cfg(test)]
mod tests {
    use bombelli_engine::{Budget, Random};

    use super::*;
    use crate::{Dense, Flat, Ring, WordField};

    #[test]
    fn products_are_remainders_with_every_instruction_set() {
        let (budget, mut random) = (Budget::default(), Random::seeded_by("narrow"));
        for (p, d, tail) in [(3, 163, 8), (3, 47, 47), (7, 16, 2), (24_767, 7, 7), (24_781, 7, 7), (5, 97, 2)] {
            for isa in Isa::available() {
                let base = WordField::new(p).with_isa(isa);
                let modulus = &Dense::monomial(&base, d) + &Dense::random(&base, tail, &mut random);
                let (ring, a) = (WordField::extended(&modulus), Dense::random(&base, d, &mut random));
                for b in [Dense::random(&base, d, &mut random), Dense::new(&base, vec![p - 1; d])] {
                    let expected = a.mul(&b, &budget).unwrap().rem(&modulus, &budget).unwrap();
                    let [a, b, expected] = [&a, &b, &expected].map(|f| ring.padded(f.coefficients()));
                    assert_eq!(ring.mul(&a, &b), expected);
                }
            }
        }
    }
}
