//! The trace in small characteristic `p`, from the canonical lift (Satoh, "The canonical lift of an ordinary elliptic
//! curve over a finite field and its point counting", 2000).
//!
//! The lift `J` of the j-invariant to the unramified ring of degree `n` solves `Φ(J, σJ) = 0`, for the classical modular
//! polynomial of level `p`. The slope of `Φ` there is how Frobenius scales a form of weight 2, so the norm of
//! `-p Φ_Y/Φ_X` is the square of its unit eigenvalue. Digits of `J` are found a word at a time, as by Satoh, Skjernaa and
//! Taguchi, and each application of `σ` is a modular composition. That takes O(n^1.5) products in the ring.

use bombelli_arith::dense::Modulus;
use bombelli_arith::{Dense, Flat, Integers, Ring, WideField, WordField, roots_modulo_factored};
use bombelli_engine::{Budget, Error, HashMap, Integer, Result, parallel};

use crate::modular::classical;

/// An element of the unramified ring, modulo the power of `p` that its coefficients are.
type Element = Dense<WideField>;

/// Whether the lift applies to a field of `p^degree` elements and beats the primes that Elkies's formulas allow there.
pub fn is_faster(p: &Integer, degree: usize) -> bool {
    degree >= 8 && p.to_f64() < 0.6 * degree as f64 * p.log2()
}

/// Traces among which the true one is, for a j-invariant that generates the field and has this minimal polynomial.
pub fn traces(p: &Integer, minimal: &Dense<Integers>, budget: &Budget) -> Result<Vec<Integer>> {
    // p^digits is above 4√q, with a digit to spare for the square root. One more is lost in a division by p.
    let digits = minimal.degree() as u64 / 2 + if p.is_even() { 4 } else { 2 };
    let ring = Unramified::new(p, minimal, digits + 1, budget)?;
    let level = &ring.levels[&(digits + 1)];
    let modular = classical(level.ring(), p.to_f64() as usize, budget)?;
    let derive = |(i, row): (usize, &Element)| row.scaled(&level.ring().integer(&i.into()));
    let slope: Vec<Element> = modular.iter().enumerate().skip(1).map(derive).collect();

    let [j, conjugate] = ring.canonical_lift(&modular, &slope)?;
    let by_x =
        integers(&level.evaluate(&slope, &j, &conjugate)?).map(level.ring(), |c| level.ring().integer(&-(c / p)));
    let ratio = level.mul(&level.evaluate(&slope, &conjugate, &j)?, &ring.inverse(&by_x, digits + 1)?)?;
    let equation = Dense::new(&Integers, vec![-ring.norm(&ratio)?, Integer::ZERO, Integer::ONE]);
    let (roots, modulus) = (roots_modulo_factored(&equation, &[(p.clone(), digits)], budget)?, p.pow(digits));
    Ok(roots.iter().map(|root| root.mod_symmetric(&modulus)).collect())
}

fn integers<F: Flat>(f: &Dense<F>) -> Dense<Integers> {
    f.map(&Integers, |c| f.ring().coordinates(c).swap_remove(0))
}

/// The p-adic integers with a root `x` of the minimal polynomial adjoined.
struct Unramified<'a> {
    p: &'a Integer,
    minimal: &'a Dense<Integers>,
    /// The digits that are wanted, and those that fit half a word.
    digits: u64,
    width: u64,
    /// The precisions that Newton's iteration passes on its way to either.
    levels: HashMap<u64, Level<'a>>,
    budget: &'a Budget,
}

/// That ring modulo a power of `p`.
struct Level<'a> {
    modulus: Modulus<WideField>,
    budget: &'a Budget,
}

impl<'a> Unramified<'a> {
    fn new(p: &'a Integer, minimal: &'a Dense<Integers>, digits: u64, budget: &'a Budget) -> Result<Self> {
        let width = ((32.0 / p.log2()) as u64).min(digits);
        let mut ring = Self { p, minimal, digits, width, levels: HashMap::default(), budget };
        for mut digits in [digits, width] {
            while !ring.levels.contains_key(&digits) {
                let level = ring.level(digits)?;
                ring.levels.insert(digits, level);
                digits = digits.div_ceil(2);
            }
        }
        Ok(ring)
    }

    fn level(&self, digits: u64) -> Result<Level<'a>> {
        let modulus = Modulus::new(&self.minimal.reduce(&WideField::prime_power(self.p, digits)), self.budget)?;
        Ok(Level { modulus, budget: self.budget })
    }

    /// The ring modulo a power of `p` that fits a word.
    fn words(&self, digits: u64) -> Result<(WordField, Modulus<WordField>)> {
        let ring = WordField::new(self.p.pow(digits).to_f64() as u64);
        Ok((ring, Modulus::new(&self.minimal.reduce(&ring), self.budget)?))
    }

    /// `[J, σJ]`. `slope` is the derivative of `modular` by its first variable, which `p` divides at the lift.
    fn canonical_lift(&self, modular: &[Element], slope: &[Element]) -> Result<[Element; 2]> {
        let (budget, digits, width) = (self.budget, self.digits, self.width);
        let (whole, low, (ring, words)) = (&self.levels[&digits], &self.levels[&width], self.words(width)?);
        let images = [(1, digits), (self.minimal.degree() as u64 - 1, width)];
        let images = parallel::try_map(images, true, |(count, digits)| self.conjugate(count, digits))?;
        let forward = whole.modulus.composer(&images[0], (digits / width + 4) as usize, budget)?;
        let backward = words.composer(&integers(&images[1]).reduce(&ring), digits as usize, budget)?;

        let (mut j, mut conjugate, mut known) = (Dense::monomial(whole.ring(), 1), images[0].clone(), 1);
        let (mut inverse, mut linear) = (Dense::zero(&ring), Dense::zero(&ring));
        while known < digits {
            // A step p^known*d adds Φ_X d + Φ_Y σd to the error, and each round of solving for d gains a digit.
            if known < 2 * width {
                inverse = -&integers(&self.inverse(&low.evaluate(slope, &conjugate, &j)?, width)?).reduce(&ring);
                linear = words.mul(&integers(&low.evaluate(slope, &j, &conjugate)?).reduce(&ring), &inverse, budget)?;
            }
            let (gain, unit) = (known.min(width), self.p.pow(known));
            let error = integers(&whole.evaluate(modular, &j, &conjugate)?).map(&ring, |c| ring.integer(&(c / &unit)));
            let constant = words.mul(&error, &inverse, budget)?;
            let round = |step, _| backward.compose(&(&words.mul(&linear, &step, budget)? + &constant), budget);
            let step = integers(&(0..gain).try_fold(Dense::zero(&ring), round)?).scaled(&unit).reduce(whole.ring());
            conjugate = &conjugate + &forward.compose(&step, budget)?;
            (j, known) = (&j + &step, known + gain);
        }
        Ok([j, conjugate])
    }

    /// The image of `x` under a power of `σ`, by Newton's iteration.
    fn conjugate(&self, count: u64, digits: u64) -> Result<Element> {
        let (level, half) = (&self.levels[&digits], digits.div_ceil(2));
        if digits == 1 {
            let (field, modulus) = self.words(1)?;
            let power = modulus.pow(&Dense::monomial(&field, 1), &self.p.pow(count), self.budget)?;
            return Ok(integers(&power).reduce(level.ring()));
        }
        let (root, minimal) = (level.image(&self.conjugate(count, half)?), level.modulus.polynomial());
        let composer = level.modulus.composer(&root, 2, self.budget)?;
        let inverse = self.inverse(&composer.compose(&minimal.derivative(), self.budget)?, half)?;
        Ok(&root - &level.mul(&composer.compose(minimal, self.budget)?, &inverse)?)
    }

    /// The inverse of a unit, by Newton's iteration.
    fn inverse(&self, a: &Element, digits: u64) -> Result<Element> {
        let level = &self.levels[&digits];
        if digits == 1 {
            let field = WordField::new(self.p.to_f64() as u64);
            let inverse = integers(a).reduce(&field).inverse_mod(&self.minimal.reduce(&field), self.budget)?;
            let inverse = inverse.ok_or_else(|| Error::domain("the curve has no canonical lift"))?;
            return Ok(integers(&inverse).reduce(level.ring()));
        }
        let a = level.image(a);
        let half = level.image(&self.inverse(&a, digits.div_ceil(2))?);
        level.mul(&half, &(&Dense::from_integers(level.ring(), &[2]) - &level.mul(&a, &half)?))
    }

    /// The norm, from the traces of the powers by baby and giant steps. Newton's identities then lose only the digits of
    /// `n`, because their roundings amount to a change of the traces in the last digit.
    fn norm(&self, a: &Element) -> Result<Integer> {
        let (n, budget) = (self.minimal.degree(), self.budget);
        let level = self.level(self.digits + ((n as f64).log2() / self.p.log2()) as u64)?;
        let (ring, minimal) = (level.ring(), level.modulus.polynomial());
        let below = minimal.reversed(n + 1).reciprocal(2 * n - 1, budget)?;
        let traces_of_x = minimal.derivative().reversed(n).mul_truncated(&below, 2 * n - 1, budget)?;
        let mut babies = vec![level.image(a)];
        while babies.len().pow(2) < 2 * n {
            babies.push(level.mul(&babies[babies.len() - 1], &babies[0])?);
        }
        let (mut giant, mut traces) = (Dense::one(ring), Vec::new());
        while traces.len() < n {
            let form = giant.reversed(n).mul(&traces_of_x, budget)?.shifted_down(n - 1);
            traces.extend(babies.iter().map(|baby| ring.dot(baby.coefficients(), form.coefficients())));
            giant = level.mul(&giant, &babies[babies.len() - 1])?;
        }
        let (modulus, residue) =
            (ring.characteristic(), |c: &<WideField as Ring>::Element| ring.coordinates(c).swap_remove(0));
        let divide = |c: &<WideField as Ring>::Element, k: usize| {
            let common = modulus.gcd(&k.into());
            let inverse = (Integer::from(k) / &common).inverse_mod(&modulus).expect("what is left of k is a unit");
            ring.integer(&(residue(c) / common * inverse))
        };
        let last = residue(&Dense::from_power_sums(ring, &traces[..n], &divide, budget)?.coefficient(n));
        Ok(if n % 2 == 0 { last } else { -last })
    }
}

impl Level<'_> {
    fn ring(&self) -> &WideField {
        self.modulus.polynomial().ring()
    }

    /// An element of any level, at this one.
    fn image(&self, a: &Element) -> Element {
        if a.ring() == self.ring() { a.clone() } else { integers(a).reduce(self.ring()) }
    }

    fn mul(&self, a: &Element, b: &Element) -> Result<Element> {
        self.modulus.mul(&self.image(a), &self.image(b), self.budget)
    }

    /// The sum of `x^i` times `rows[i]` at `y`.
    fn evaluate(&self, rows: &[Element], x: &Element, y: &Element) -> Result<Element> {
        let (ring, n, x, y) = (self.ring(), self.modulus.polynomial().degree(), self.image(x), self.image(y));
        let mut powers = vec![Dense::one(ring)];
        while rows.iter().any(|row| row.length() > powers.len()) {
            powers.push(self.mul(&powers[powers.len() - 1], &y)?);
        }
        let columns: Vec<Vec<_>> = (0..n).map(|k| powers.iter().map(|power| power.coefficient(k)).collect()).collect();
        rows.iter().try_rfold(Dense::zero(ring), |value, row| {
            self.budget.spend((n * row.length()) as u64 * ring.weight(&ring.zero()).pow(2))?;
            let row = self.image(row);
            let part = Dense::new(ring, columns.iter().map(|column| ring.dot(column, row.coefficients())).collect());
            Ok(&self.mul(&value, &x)? + &part)
        })
    }
}
