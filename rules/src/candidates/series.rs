//! Trigonometric polynomials as Fourier series, and as products of sines and cosines.
//!
//! With z = exp(i*x), a product of sines and cosines of any angles is a product of binomials in z. So trial division by
//! the binomials that the exponents suggest undoes every product-to-sum formula at once.

use bombelli_arith::Integers;
use bombelli_engine::egraph::{Form, Forms};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function::{Cos, Cosh, Sin, Sinh};
use bombelli_engine::{Budget, Integer, Rational, Result};
use bombelli_polynomial::{Builder, Exponents};

use crate::algebra::{Poly, Ring, Wave};

/// A series is worked out only from this many products or fewer, and up to this degree.
const MOST_PRODUCTS: u64 = 1 << 13;
const MOST_DEGREE: u64 = 64;
/// Factors are sought in a series with at most this many terms.
const MOST_FACTORED: usize = 64;

/// `scale*(even + odd/i)/z^(centre/2)`, where each wave has its z in the place of its cosine.
///
/// The waves are all circular or all hyperbolic. For hyperbolic ones z = exp(x), and there is no i.
#[derive(Clone)]
pub(super) struct Series<'a> {
    waves: &'a [Wave],
    parts: [Poly; 2],
    centre: Vec<i64>,
    scale: Rational,
}

/// The coefficients of (z^2 - 1)^sines*(z^2 + 1)^cosines, from the highest power down in steps of 2.
fn spectrum(sines: u64, cosines: u64) -> Vec<Integer> {
    let mut coefficients = vec![Integer::ONE];
    for step in 0..sines + cosines {
        coefficients.push(Integer::ZERO);
        for k in (1..coefficients.len()).rev() {
            let (own, before) = (&coefficients[k], &coefficients[k - 1]);
            coefficients[k] = if step < sines { own - before } else { own + before };
        }
    }
    coefficients
}

impl<'a> Series<'a> {
    /// The series of a polynomial of degree 2 or more in the waves, unless it is too large.
    pub fn new(f: &Poly, waves: &'a [Wave], budget: &Budget) -> Result<Option<Self>> {
        let degrees =
            |exponents: Exponents| waves.iter().map(move |wave| exponents[wave.sine] + exponents[wave.cosine]);
        let length = |exponents| degrees(exponents).fold(1u64, |count, degree| count.saturating_mul(degree + 1));
        let products = f.terms().fold(0u64, |count, (exponents, _)| count.saturating_add(length(exponents)));
        let top = f.terms().map(|(exponents, _)| degrees(exponents).sum::<u64>()).max().unwrap_or(0);
        if products > MOST_PRODUCTS || !(2..=MOST_DEGREE).contains(&top) {
            return Ok(None);
        }
        budget.spend(512 + products * (48 + f.variables() as u64))?;
        let mut builders = [(); 2].map(|()| Builder::new(&Integers, f.variables()));
        for (exponents, coefficient) in f.terms() {
            let sines: u64 = waves.iter().map(|wave| exponents[wave.sine]).sum();
            // Each two sines bring a factor i^2.
            let signed = if !waves[0].hyperbolic && sines % 4 >= 2 { -coefficient } else { coefficient.clone() };
            let mut terms = vec![(exponents.clone(), signed << (top - degrees(exponents.clone()).sum::<u64>()))];
            for wave in waves {
                let (s, c) = (exponents[wave.sine], exponents[wave.cosine]);
                let (own, before) = (spectrum(s, c), std::mem::take(&mut terms));
                for (k, factor) in own.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
                    terms.extend(before.iter().cloned().map(|(mut exponents, coefficient)| {
                        (exponents[wave.sine], exponents[wave.cosine]) = (0, top + s + c - 2 * k as u64);
                        (exponents, coefficient * factor)
                    }));
                }
            }
            terms.into_iter().for_each(|(exponents, c)| builders[(sines % 2) as usize].push(&exponents, c));
        }
        let (centre, scale) = (vec![2 * top as i64; waves.len()], Rational::new(Integer::ONE, Integer::ONE << top));
        Ok(Some(Self { waves, parts: builders.map(Builder::finish), centre, scale }))
    }

    /// About the number of members of the sum.
    pub fn length(&self) -> usize {
        self.parts.iter().map(Poly::term_count).sum::<usize>().div_ceil(2)
    }

    /// The sine or the cosine of the angle with half these frequencies.
    fn wave(&self, forms: &mut Forms, is_sine: bool, doubled: &[i64]) -> Form {
        let multiples =
            self.waves.iter().zip(doubled).map(|(wave, &n)| forms.scale(&Rational::ratio(n, 2), wave.argument));
        let multiples: Vec<Form> = multiples.collect();
        let angle = forms.sum(&multiples);
        forms.call([[Cos, Sin], [Cosh, Sinh]][usize::from(self.waves[0].hyperbolic)][usize::from(is_sine)], angle)
    }

    /// The sum, in which each member has at most one sine or cosine.
    pub fn sum(&self, forms: &mut Forms, ring: &Ring) -> Form {
        let mut members = Vec::new();
        for (part, is_sine) in self.parts.iter().zip([false, true]) {
            for (mut exponents, coefficient) in part.terms() {
                let frequency =
                    |(wave, centre): (&Wave, &i64)| 2 * std::mem::take(&mut exponents[wave.cosine]) as i64 - centre;
                let doubled: Vec<i64> = self.waves.iter().zip(&self.centre).map(frequency).collect();
                // Opposite frequencies pair up into one real wave.
                let leading = doubled.iter().copied().find(|&n| n != 0).unwrap_or(0);
                if leading >= 0 {
                    let coefficient = &self.scale * Rational::whole(coefficient << u64::from(leading > 0));
                    let monomial = ring.monomial_form(forms, &coefficient, exponents.iter().map(|&n| n as i64));
                    let wave = self.wave(forms, is_sine, &doubled);
                    members.push(forms.multiply(monomial, wave));
                }
            }
        }
        forms.sum(&members)
    }

    /// Divides out sines and cosines, the fastest first, and returns them.
    pub fn take_factors(&mut self, forms: &mut Forms, budget: &Budget) -> Result<Vec<Form>> {
        let mut factors = Vec::new();
        'divide: while 2 * self.length() <= MOST_FACTORED {
            for step in self.steps() {
                for is_sine in [true, false] {
                    if self.divide(&step, is_sine, budget)? {
                        factors.push(self.wave(forms, is_sine, &step));
                        continue 'divide;
                    }
                }
            }
            break;
        }
        Ok(factors)
    }

    /// The differences between the frequencies of the first term and of those like it.
    fn steps(&self) -> Vec<Vec<i64>> {
        let part = &self.parts[usize::from(self.parts[0].is_zero())];
        let split = |mut exponents: Exponents| {
            let frequencies: Vec<i64> =
                self.waves.iter().map(|wave| std::mem::take(&mut exponents[wave.cosine]) as i64).collect();
            (frequencies, exponents)
        };
        let mut terms = part.terms().map(|(exponents, _)| split(exponents));
        let Some((first, rest)) = terms.next() else { return Vec::new() };
        let difference = |(own, _): (Vec<i64>, _)| first.iter().zip(own).map(|(a, b)| a - b).collect();
        let mut steps: Vec<Vec<i64>> = terms.filter(|(_, own)| *own == rest).map(difference).collect();
        steps.sort_by_key(|step| (step.iter().any(|n| n % 2 != 0), -step.iter().map(|n| n.abs()).sum::<i64>()));
        steps
    }

    /// Divides by the sine or the cosine with half the frequencies of `step`, if that goes.
    fn divide(&mut self, step: &[i64], is_sine: bool, budget: &Budget) -> Result<bool> {
        let monomial = |side: i64| {
            let mut exponents = vec![0; self.parts[0].variables()];
            self.waves.iter().zip(step).for_each(|(wave, n)| exponents[wave.cosine] = (side * n).max(0) as u64);
            Poly::monomial(&Integers, &exponents, Integer::ONE)
        };
        budget.spend(256)?;
        let binomial = if is_sine { &monomial(1) - &monomial(-1) } else { &monomial(1) + &monomial(-1) };
        let Some(even) = self.parts[0].div_exact(&binomial, budget)? else { return Ok(false) };
        let Some(odd) = self.parts[1].div_exact(&binomial, budget)? else { return Ok(false) };
        self.parts = match (is_sine, self.waves[0].hyperbolic) {
            (false, _) => [even, odd],
            (true, false) => [odd, -&even],
            (true, true) => [odd, even],
        };
        self.centre.iter_mut().zip(step).for_each(|(centre, n)| *centre -= n.abs());
        self.scale *= Rational::whole(2);
        Ok(true)
    }
}
