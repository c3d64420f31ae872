//! Primality, and supplies of primes.
//!
//! The test is Baillie–PSW (Baillie and Wagstaff, "Lucas pseudoprimes", 1980): no composite is known to pass it, and
//! none below 2^64 does. It costs about four modular powers.

use bombelli_engine::number::ntt::FloatModulus;
use bombelli_engine::{Budget, HashSet, Integer, Random, Result};

use crate::{BigField, Ring, WordField};

const SMALL_PRIMES: [u64; 15] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47];
/// The numbers that are sieved at a time, which stay in the second cache.
const SEGMENT: u64 = 1 << 17;

/// Whether `n` is prime.
pub fn is_prime(n: &Integer, budget: &Budget) -> Result<bool> {
    if let Some(word) = n.to_u64() {
        return Ok(is_word_prime(word));
    }
    if n.is_negative() || SMALL_PRIMES.iter().any(|&p| WordField::new(p).integer(n) == 0) {
        return Ok(false);
    }
    let ring = BigField::new(n);
    let pay = || budget.spend((n.bits() / 32).pow(2));
    Ok(is_strong_probable_prime(&ring, n, pay)? && is_lucas_probable_prime(&ring, n, pay)?)
}

/// Whether the word `n` is prime.
pub fn is_word_prime(n: u64) -> bool {
    if let Some(&divisor) = SMALL_PRIMES.iter().find(|&&p| n.is_multiple_of(p)) {
        return n == divisor;
    }
    if n < 53 * 53 {
        return n > 1;
    }
    let (ring, n) = (WordField::new(n), Integer::from(n));
    is_strong_probable_prime(&ring, &n, || Ok(())) == Ok(true)
        && is_lucas_probable_prime(&ring, &n, || Ok(())) == Ok(true)
}

/// Miller's test to base 2. `pay` is called once for each product.
fn is_strong_probable_prime<R: Ring>(ring: &R, n: &Integer, pay: impl Fn() -> Result<()>) -> Result<bool> {
    let even = n - Integer::ONE;
    let (twos, minus_one) = (even.trailing_zeros().unwrap_or(0), ring.neg(&ring.one()));
    let mut power = ring.one();
    for bit in (1..even.bits()).rev() {
        pay()?;
        power = ring.mul(&power, &power);
        if even.bit(bit) {
            power = ring.add(&power, &power);
        }
        if bit <= twos && power == minus_one || bit == twos && ring.is_one(&power) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The strong Lucas test, with Selfridge's parameters P = 1 and Q = (1 - D)/4.
fn is_lucas_probable_prime<R: Ring>(ring: &R, n: &Integer, pay: impl Fn() -> Result<()>) -> Result<bool> {
    if n.root_exact(2).is_some() {
        return Ok(false);
    }
    let candidates = (5i64..).step_by(2).map(|d| if d % 4 == 1 { d } else { -d });
    let found = candidates.map(|d| (d, jacobi(&d.into(), n))).find(|&(_, symbol)| symbol != 1);
    let Some((d, -1)) = found else { return Ok(false) };
    let (q, even) = (ring.integer(&((1 - d) / 4).into()), n + Integer::ONE);
    let twos = even.trailing_zeros().unwrap_or(0);
    let double = |v: &R::Element, power: &R::Element| ring.sub(&ring.mul(v, v), &ring.add(power, power));
    // V(k), V(k + 1) and Q^k, for ever longer prefixes k of n + 1.
    let (mut v, mut next, mut power) = (ring.integer(&2.into()), ring.one(), ring.one());
    for bit in (1..even.bits()).rev() {
        pay()?;
        let between = ring.sub(&ring.mul(&v, &next), &power);
        if even.bit(bit) {
            let higher = ring.mul(&power, &q);
            (v, next, power) = (between, double(&next, &higher), ring.mul(&power, &higher));
        } else {
            (v, next, power) = (double(&v, &power), between, ring.mul(&power, &power));
        }
        // D*U(k) = 2*V(k + 1) - V(k).
        if bit <= twos && ring.is_zero(&v) || bit == twos && ring.add(&next, &next) == v {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The Jacobi symbol of `a` over an odd positive `n`.
pub fn jacobi(a: &Integer, n: &Integer) -> i8 {
    let (mut a, mut n, mut symbol) = (a.mod_floor(n), n.clone(), 1);
    while let Some(twos) = a.trailing_zeros() {
        a = a >> twos;
        if (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (a.bit(1) && n.bit(1)) {
            symbol = -symbol;
        }
        (a, n) = (n % &a, a);
    }
    if n.is_one() { symbol } else { 0 }
}

/// The primes below `bound`, by the sieve of Eratosthenes, one segment at a time.
pub fn primes_below(bound: u64, budget: &Budget) -> Result<Vec<u64>> {
    if bound <= 3 {
        return Ok((2..bound).collect());
    }
    budget.reserve(20.0 * bound as f64 / (bound as f64).ln(), "a list of primes")?;
    let first = bound.isqrt() + 1;
    let mut primes = primes_below(first, budget)?;
    let sieving = primes.len();
    for start in (first..bound).step_by(SEGMENT as usize) {
        let mut composite = vec![false; SEGMENT.min(bound - start) as usize];
        budget.spend(2 * composite.len() as u64 + 8 * sieving as u64)?;
        for &p in &primes[..sieving] {
            let offset = (start.next_multiple_of(p) - start) as usize;
            composite.iter_mut().skip(offset).step_by(p as usize).for_each(|multiple| *multiple = true);
        }
        primes.extend((start..).zip(composite).filter(|(_, composite)| !composite).map(|(p, _)| p));
    }
    Ok(primes)
}

/// The primes from `start` upward.
pub fn primes_from(start: u64) -> impl Iterator<Item = u64> {
    (start..=u64::MAX).filter(|&n| is_word_prime(n))
}

/// An endless supply of distinct random primes of one size, for modular algorithms.
#[derive(Clone, Debug)]
pub struct RandomPrimes {
    random: Random,
    bits: u32,
    used: HashSet<u64>,
}

impl RandomPrimes {
    /// The largest primes for which [`WordField`] works on vectors.
    pub const VECTOR_BITS: u32 = FloatModulus::BOUND.ilog2();

    /// Primes of exactly `bits` bits, from 28 to 64.
    pub fn new(bits: u32, random: Random) -> Self {
        Self { random, bits, used: HashSet::default() }
    }

    /// The field of the next prime.
    pub fn draw(&mut self) -> WordField {
        loop {
            let candidate = (self.random.word() | 1 << 63) >> (64 - self.bits) | 1;
            if is_word_prime(candidate) && self.used.insert(candidate) {
                return WordField::new(candidate);
            }
        }
    }
}

impl Iterator for RandomPrimes {
    type Item = WordField;

    fn next(&mut self) -> Option<WordField> {
        Some(self.draw())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_agrees_with_trial_division() {
        for bound in (0..50).chain([2 * SEGMENT + 999]) {
            assert!(primes_from(0).take_while(|&p| p < bound).eq(primes_below(bound, &Budget::default()).unwrap()));
        }
        assert!(primes_below(1 << 32, &Budget::new(bombelli_engine::Limits::new().steps(1 << 20))).is_err());
        for n in 0..30_000u64 {
            assert_eq!(is_word_prime(n), n > 1 && (2..=n.isqrt()).all(|d| n % d != 0), "{n}");
        }
    }

    #[test]
    fn strong_pseudoprimes_are_refused() {
        let is = |text: &str| is_prime(&text.parse().unwrap(), &Budget::default()).unwrap();
        assert!(!is("1194649") && !is("3825123056546413051") && !is("3317044064679887385961981"));
        assert!(is("18446744073709551557") && is("618970019642690137449562111") && !is("-7"));
    }
}
