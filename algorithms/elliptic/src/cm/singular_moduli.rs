//! Values of Weber's `γ2`, the cube root of `j`, at the roots of reduced forms, with proved error bounds.
//!
//! With `E` for Euler's product, `γ2 = f² + 16/f` for `f = 16 q^(1/3) (E(q²)/E(q))^8`. Each term of the two series is one
//! product of earlier ones (Enge, Hart and Johansson, "Short addition sequences for theta functions", 2018), at the
//! precision that its size leaves. So `n` bits take O(√n) products.

use bombelli_arith::ball::{Ball, ComplexBall, Precision};
use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, HashMap, Integer, Rational, Result};

use super::Form;
use crate::modular::pentagonal_numbers;

/// The precision up to which `q^(1/3)` comes from the exponential, and not from Newton's iteration.
const SEED_BITS: u64 = 400;

/// What the values for one discriminant `D` share.
pub struct Moduli<'a> {
    /// `π√|D|`, to a little more than the precision of a seed.
    exponent: Ball,
    /// `exp(π√|D|)`.
    exponential: Ball,
    bits: u64,
    budget: &'a Budget,
}

impl<'a> Moduli<'a> {
    pub fn new(discriminant: &Integer, bits: u64, budget: &'a Budget) -> Result<Option<Self>> {
        let at = Precision::new(bits.max(SEED_BITS) + 128, budget)?;
        let Some(root) = at.sqrt(&Ball::integer(-discriminant))? else { return Ok(None) };
        let exponent = at.mul(&at.pi()?, &root)?;
        let Some(exponential) = at.exp(&exponent)? else { return Ok(None) };
        Ok(Some(Self {
            exponent: Precision::new(SEED_BITS + 128, budget)?.rounded(exponent)?,
            exponential,
            bits,
            budget,
        }))
    }

    /// The value for a form, which for `D` prime to 3 is the one that is a root of the class polynomial of `γ2`.
    pub fn gamma2(&self, [a, b, c]: Form) -> Result<Option<ComplexBall>> {
        // That one is at an equivalent form with 3 dividing b and not a. Only the translations on the way change γ2.
        let shift = if a % 3 != 0 { -(a % 3) * (b % 3) } else { (c % 3) * (b % 3) };
        let Some(root) = self.cube_root_of_nome(3 * a, 2 * a * shift - b, self.bits)? else { return Ok(None) };
        let at = Precision::new(self.bits, self.budget)?;
        let [plain, doubled] = self.euler_products(at.complex_mul_three(&at.complex_square(&root)?, &root)?)?;
        let Some(ratio) = at.complex_div(&doubled, &plain)? else { return Ok(None) };
        let f = at.complex_mul_three(&(0..3).try_fold(ratio, |power, _| at.complex_square(&power))?, &root)?;
        let Some(inverse) = at.complex_div(&Ball::integer(1).into(), &f)? else { return Ok(None) };
        let low = Precision::new(self.bits.saturating_add_signed(3 * f.magnitude() + 16), self.budget)?;
        at.complex_add(&low.complex_square(&low.complex_rounded(&f)?)?.scaled(8), &inverse).map(Some)
    }

    /// `exp((πi*turn - π√|D|)/n)`, whose power `n` is known.
    fn cube_root_of_nome(&self, n: i64, turn: i64, bits: u64) -> Result<Option<ComplexBall>> {
        let at = Precision::new(bits + 32, self.budget)?;
        if bits <= SEED_BITS {
            let exponent = ComplexBall { re: self.exponent.negated(), im: at.mul(&at.pi()?, &Ball::integer(turn))? };
            return at.complex_exp(&at.complex_scale(&exponent, &at.rational(&Rational::ratio(1, n))?)?);
        }
        let Some(near) = self.cube_root_of_nome(n, turn, bits / 4 + 48)?.filter(|near| near.accuracy() > 64) else {
            return Ok(None);
        };
        let near = near.middle();
        let power = (0..n.ilog2()).rev().try_fold(near.clone(), |power, bit| {
            let square = at.complex_square(&power)?;
            if n >> bit & 1 == 1 { at.complex_mul(&square, &near) } else { Ok(square) }
        })?;
        let scale = at.rounded(if turn % 2 == 0 { self.exponential.clone() } else { self.exponential.negated() })?;
        let w = at.complex_sub(&at.complex_scale(&power, &scale)?, &Ball::integer(1).into())?;

        // The root is near*(1 + w)^(-1/n), and |w| is far below 1/2, so the binomial series ends within 2|w|⁴.
        let (mut term, mut sum) = (ComplexBall::from(Ball::integer(1)), ComplexBall::error(4 * w.magnitude() + 3));
        for k in 1..4 {
            let low = Precision::new(at.bits().saturating_add_signed(k * w.magnitude()), self.budget)?;
            let product = low.complex_mul_three(&low.complex_rounded(&term)?, &low.complex_rounded(&w)?)?;
            let (top, bottom) = (Ball::integer(-1 - (k - 1) * n), Ball::integer(k * n).into());
            let Some(next) = low.complex_div(&low.complex_scale(&product, &top)?, &bottom)? else { return Ok(None) };
            (sum, term) = (at.complex_add(&sum, &next)?, next);
        }
        at.complex_add(&near, &at.complex_mul(&near, &sum)?).map(Some)
    }

    /// `[E(q), E(q²)]`, for `|q| < 1/100`.
    fn euler_products(&self, q: ComplexBall) -> Result<[ComplexBall; 2]> {
        let at = Precision::new(self.bits, self.budget)?;
        let scaled = q.scaled(-q.magnitude());
        let decay = -(q.magnitude() as f64) - scaled.re.to_f64().hypot(scaled.im.to_f64()).log2() - 0.001;
        let length = (self.bits as f64 / decay) as usize + 1;
        let terms = pentagonal_numbers().skip(1).take_while(|&(degree, _)| degree < length);
        let mut terms: Vec<_> = terms.flat_map(|(degree, sign)| [(degree, 0, sign), (2 * degree, 1, sign)]).collect();
        terms.retain(|&(degree, ..)| degree < length);
        terms.sort_unstable();

        // What is left out of either series is below 2|q|^length.
        let one = at.complex_add(&Ball::integer(1).into(), &ComplexBall::error(1 - self.bits as i64))?;
        let (mut sums, mut powers) = ([one.clone(), one], HashMap::from_iter([(1, q)]));
        for (place, &(degree, series, is_negative)) in terms.iter().enumerate() {
            let low = Precision::new(self.bits + 8 - (degree as f64 * decay) as u64, self.budget)?;
            let known = |degree: usize| low.complex_rounded(&powers[&degree]);
            let power = if powers.contains_key(&degree) {
                known(degree)?
            } else if degree % 2 == 0 && powers.contains_key(&(degree / 2)) {
                low.complex_square(&known(degree / 2)?)?
            } else {
                let part = terms[..place].iter().map(|term| term.0).find(|part| powers.contains_key(&(degree - part)));
                let part = part.expect("each pentagonal number from 5 on is 2a + b for smaller ones");
                low.complex_mul_three(&known(part)?, &known(degree - part)?)?
            };
            sums[series] = if is_negative {
                at.complex_sub(&sums[series], &power)?
            } else {
                at.complex_add(&sums[series], &power)?
            };
            powers.insert(degree, power);
        }
        Ok(sums)
    }
}
