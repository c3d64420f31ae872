//! The trace in small characteristic `p`, from the canonical lift (Satoh, "The canonical lift of an ordinary elliptic
//! curve over a finite field and its point counting", 2000).
//!
//! The lift `J` of the j-invariant to the unramified ring of degree `n` solves `Φ(J, σJ) = 0`, for the classical modular
//! polynomial of level `p`. The slope of `Φ` there is how Frobenius scales a form of weight 2, so the norm of
//! `-p Φ_Y/Φ_X` is the square of its unit eigenvalue. Digits of `J` are found a word at a time, as by Satoh, Skjernaa and
//! Taguchi, and each application of `σ` is a modular composition. That takes O(n^1.5) products in the ring.

use bombelli_arith::dense::Modulus;
use bombelli_arith::{Dense, Integers, Residues, Ring, WordField, roots_modulo_factored};
use bombelli_engine::{Budget, Error, Integer, Result, parallel};

use crate::modular::classical;

/// An element of the unramified ring, to some precision.
type Element = Dense<Integers>;

/// Whether the lift applies to a field of `p^degree` elements and beats the primes that Elkies's formulas allow there.
pub fn is_faster(p: &Integer, degree: usize) -> bool {
    degree >= 8 && p.to_f64() < 0.6 * degree as f64 * p.log2()
}

/// Traces among which the true one is, for a j-invariant that generates the field and has this minimal polynomial.
pub fn traces(p: &Integer, minimal: &Dense<Integers>, budget: &Budget) -> Result<Vec<Integer>> {
    let (n, ring) = (minimal.degree(), Unramified { p, minimal, budget });
    // p^digits is above 4√q, with a digit to spare for the square root.
    let digits = n as u64 / 2 + if p.is_even() { 4 } else { 2 };
    let modular = classical(&Residues::new(p.pow(digits + 1)), p.to_f64() as usize, budget)?;
    let derive = |(i, row): (usize, &Vec<Integer>)| row.iter().map(|c| c * Integer::from(i)).collect();
    let slope: Vec<Vec<Integer>> = modular.iter().enumerate().skip(1).map(derive).collect();

    let [j, conjugate] = ring.canonical_lift(&modular, &slope, digits + 1)?;
    let level = ring.level(digits + 1)?;
    let by_x = level.evaluate(&slope, &j, &conjugate)?.map(&Integers, |c| -(c / p));
    let ratio = level.mul(&level.evaluate(&slope, &conjugate, &j)?, &ring.inverse(&by_x, digits)?)?;
    let equation = Dense::new(&Integers, vec![-ring.norm(&ratio, digits)?, Integer::ZERO, Integer::ONE]);
    let (roots, modulus) = (roots_modulo_factored(&equation, &[(p.clone(), digits)], budget)?, p.pow(digits));
    Ok(roots.iter().map(|root| root.mod_symmetric(&modulus)).collect())
}

/// The p-adic integers with a root `x` of the minimal polynomial adjoined.
struct Unramified<'a> {
    p: &'a Integer,
    minimal: &'a Dense<Integers>,
    budget: &'a Budget,
}

/// That ring modulo a power of `p`.
struct Level<'a> {
    ring: Residues,
    modulus: Modulus<Residues>,
    budget: &'a Budget,
}

impl Unramified<'_> {
    fn level(&self, digits: u64) -> Result<Level<'_>> {
        let ring = Residues::new(self.p.pow(digits));
        Ok(Level { modulus: Modulus::new(&self.minimal.reduce(&ring), self.budget)?, ring, budget: self.budget })
    }

    /// That ring modulo a power of `p` that fits a word.
    fn words(&self, digits: u64) -> Result<(WordField, Modulus<WordField>)> {
        let ring = WordField::new(self.p.pow(digits).to_f64() as u64);
        Ok((ring, Modulus::new(&self.minimal.reduce(&ring), self.budget)?))
    }

    /// `[J, σJ]`. `slope` is the derivative of `modular` by its first variable, which `p` divides at the lift.
    fn canonical_lift(&self, modular: &[Vec<Integer>], slope: &[Vec<Integer>], digits: u64) -> Result<[Element; 2]> {
        let (budget, width) = (self.budget, ((32.0 / self.p.log2()) as u64).min(digits));
        let (whole, low, (ring, words)) = (self.level(digits)?, self.level(width)?, self.words(width)?);
        let images = [(1, digits), (self.minimal.degree() as u64 - 1, width)];
        let images = parallel::try_map(images, true, |(count, digits)| self.conjugate(count, digits))?;
        let forward = whole.modulus.composer(&images[0].reduce(&whole.ring), (digits / width + 4) as usize, budget)?;
        let backward = words.composer(&images[1].reduce(&ring), digits as usize, budget)?;

        let (mut j, mut conjugate, mut known) = (Dense::monomial(&Integers, 1), images[0].clone(), 1);
        while known < digits {
            // A step p^known*d adds Φ_X d + Φ_Y σd to the error, and each round of solving for d gains a digit.
            let (gain, unit) = (known.min(width), self.p.pow(known));
            let error = whole.evaluate(modular, &j, &conjugate)?.map(&ring, |c| ring.integer(&(c / &unit)));
            let inverse = -&self.inverse(&low.evaluate(slope, &conjugate, &j)?, width)?.reduce(&ring);
            let by_x = low.evaluate(slope, &j, &conjugate)?.reduce(&ring);
            let (constant, linear) = (words.mul(&error, &inverse, budget)?, words.mul(&by_x, &inverse, budget)?);
            let round = |step, _| backward.compose(&(&words.mul(&linear, &step, budget)? + &constant), budget);
            let step = (0..gain).try_fold(Dense::zero(&ring), round)?.map(&Integers, |&c| &unit * Integer::from(c));
            conjugate = &conjugate + &forward.compose(&step.reduce(&whole.ring), budget)?.reduce(&Integers);
            (j, known) = (&j + &step, known + gain);
        }
        Ok([j, conjugate])
    }

    /// The image of `x` under a power of `σ`, by Newton's iteration.
    fn conjugate(&self, count: u64, digits: u64) -> Result<Element> {
        if digits == 1 {
            let (field, modulus) = self.words(1)?;
            let power = modulus.pow(&Dense::monomial(&field, 1), &self.p.pow(count), self.budget)?;
            return Ok(power.map(&Integers, |&c| c.into()));
        }
        let (root, level) = (self.conjugate(count, digits.div_ceil(2))?, self.level(digits)?);
        let composer = level.modulus.composer(&root.reduce(&level.ring), 2, self.budget)?;
        let at_root = |f: &Element| Ok(composer.compose(&f.reduce(&level.ring), self.budget)?.reduce(&Integers));
        let inverse = self.inverse(&at_root(&self.minimal.derivative())?, digits.div_ceil(2))?;
        Ok(&root - &level.mul(&at_root(self.minimal)?, &inverse)?)
    }

    /// The inverse of a unit, by Newton's iteration.
    fn inverse(&self, a: &Element, digits: u64) -> Result<Element> {
        if digits == 1 {
            let field = WordField::new(self.p.to_f64() as u64);
            let inverse = a.reduce(&field).inverse_mod(&self.minimal.reduce(&field), self.budget)?;
            return Ok(inverse
                .ok_or_else(|| Error::domain("the curve has no canonical lift"))?
                .map(&Integers, |&c| c.into()));
        }
        let (half, level) = (self.inverse(a, digits.div_ceil(2))?, self.level(digits)?);
        level.mul(&half, &(&Dense::from_integers(&Integers, &[2]) - &level.mul(a, &half)?))
    }

    /// The norm, from the traces of the powers by baby and giant steps. Newton's identities then lose only the digits of
    /// `n`, because their roundings amount to a change of the traces in the last digit.
    fn norm(&self, a: &Element, digits: u64) -> Result<Integer> {
        let (n, budget) = (self.minimal.degree(), self.budget);
        let Level { ring, modulus, .. } = &self.level(digits + ((n as f64).log2() / self.p.log2()) as u64 + 1)?;
        let minimal = modulus.polynomial();
        let below = minimal.reversed(n + 1).reciprocal(2 * n - 1, budget)?;
        let traces_of_x = minimal.derivative().reversed(n).mul_truncated(&below, 2 * n - 1, budget)?;
        let mut babies = vec![a.reduce(ring)];
        while babies.len().pow(2) < 2 * n {
            babies.push(modulus.mul(&babies[babies.len() - 1], &babies[0], budget)?);
        }
        let (mut giant, mut traces) = (Dense::one(ring), Vec::new());
        while traces.len() < n {
            let form = giant.reversed(n).mul(&traces_of_x, budget)?.shifted_down(n - 1);
            traces.extend(babies.iter().map(|baby| ring.dot(baby.coefficients(), form.coefficients())));
            giant = modulus.mul(&giant, &babies[babies.len() - 1], budget)?;
        }
        let divide = |c: &Integer, k: usize| {
            let common = ring.modulus().gcd(&k.into());
            ring.divide(&(c / &common), &(Integer::from(k) / common)).expect("what is left of k is a unit")
        };
        let last = Dense::from_power_sums(ring, &traces[..n], &divide, budget)?.coefficient(n);
        Ok(if n % 2 == 0 { last } else { -last })
    }
}

impl Level<'_> {
    fn mul(&self, a: &Element, b: &Element) -> Result<Element> {
        Ok(self.modulus.mul(&a.reduce(&self.ring), &b.reduce(&self.ring), self.budget)?.reduce(&Integers))
    }

    /// The sum of `table[i][k] x^i y^k`.
    fn evaluate(&self, table: &[Vec<Integer>], x: &Element, y: &Element) -> Result<Element> {
        let (ring, n) = (&self.ring, self.modulus.polynomial().degree());
        let mut powers = vec![Dense::one(&Integers)];
        while powers.len() < table[0].len() {
            powers.push(self.mul(&powers[powers.len() - 1], y)?);
        }
        let columns: Vec<Vec<Integer>> =
            (0..n).map(|k| powers.iter().map(|power| power.coefficient(k)).collect()).collect();
        let value = table.iter().try_rfold(Dense::zero(&Integers), |value, row| {
            self.budget.spend((n * row.len()) as u64 * Integers.weight(ring.modulus()).pow(2))?;
            let row: Vec<Integer> = row.iter().map(|c| ring.integer(c)).collect();
            Ok(&self.mul(&value, x)?
                + &Dense::new(&Integers, columns.iter().map(|column| ring.dot(column, &row)).collect()))
        })?;
        Ok(value.reduce(ring).reduce(&Integers))
    }
}
