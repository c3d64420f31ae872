//! Brown's dense gcd ("On Euclid's algorithm and the computation of polynomial greatest common divisors", 1971).
//!
//! It evaluates one variable after another and interpolates by Newton's formula until a point changes nothing. It
//! takes one univariate gcd for each monomial within the degrees of the result.

use bombelli_arith::{Dense, FiniteField};
use bombelli_engine::{Budget, Random, Result, parallel};

use super::modular::{Image, Target};
use crate::{Builder, Polynomial};

/// From this many coefficients, threads share the points.
const PARALLEL_VALUES: usize = 1 << 14;
/// They take so many at a time.
const BATCH: usize = 4;

/// All coefficients within some lengths, with the exponent of variable 0 running fastest.
struct Tensor<'a, E> {
    lengths: &'a [usize],
    values: Vec<E>,
}

/// The gcd times the leading coefficient of the first input over its own.
pub fn image<F: FiniteField>(
    inputs: [&Polynomial<F>; 2],
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<Image<F>>> {
    let field = inputs[0].ring();
    let lengths = inputs.map(|f| f.degrees().iter().map(|&degree| degree as usize + 1).collect::<Vec<_>>());
    let spread = |k: usize| {
        let size: f64 = lengths[k].iter().map(|&length| length as f64).product();
        budget.reserve(8.0 * size * size_of::<F::Element>() as f64, "a dense polynomial of this degree")?;
        let mut values = vec![field.zero(); size as usize];
        for (exponents, c) in inputs[k].terms() {
            values[exponents.iter().zip(&lengths[k]).rfold(0, |slot, (&e, length)| slot * length + e as usize)] =
                c.clone();
        }
        Ok(Tensor { lengths: &lengths[k], values })
    };
    let Some((degree, values)) = interpolate(field, [spread(0)?, spread(1)?], random, budget)? else { return Ok(None) };
    let (mut builder, mut exponents) = (Builder::new(field, lengths[0].len()), vec![0; lengths[0].len()]);
    for (mut slot, c) in values.into_iter().enumerate().rev().filter(|(_, c)| !field.is_zero(c)) {
        for (exponent, length) in exponents.iter_mut().zip([degree + 1].iter().chain(&lengths[0][1..])) {
            (*exponent, slot) = ((slot % length) as u64, slot / length);
        }
        builder.push(&exponents, c);
    }
    Ok(Some(Image { target: Target::Gcd, degree, polynomial: builder.finish() }))
}

/// The degree in variable 0, and the coefficients: within that degree, and in the others within the first input's.
fn interpolate<F: FiniteField>(
    field: &F,
    inputs: [Tensor<'_, F::Element>; 2],
    random: &mut Random,
    budget: &Budget,
) -> Result<Option<(usize, Vec<F::Element>)>> {
    let last = inputs[0].lengths.len() - 1;
    if last == 0 {
        let [a, b] = inputs.map(|input| Dense::new(field, input.values));
        let gcd = a.gcd(&b, budget)?.scaled(&a.leading());
        return Ok(Some((gcd.degree(), gcd.into_coefficients())));
    }
    let bound = inputs[0].lengths[last];
    let (mut degree, mut result, mut vanishing) = (usize::MAX, Vec::new(), Dense::one(field));
    let size = inputs[0].values.len() + inputs[1].values.len();
    let (batch, mut solved) = (if size >= PARALLEL_VALUES { BATCH } else { 1 }, Vec::new());
    let solve = |(x, mut random): (F::Element, Random)| {
        budget.spend(2 * size as u64 * field.weight(&x).pow(2))?;
        let at_point = inputs.each_ref().map(|Tensor { lengths, values }| Tensor {
            lengths: &lengths[..last],
            values: evaluate(field, values, values.len() / lengths[last], &x),
        });
        Ok((x, interpolate(field, at_point, &mut random, budget)?))
    };
    for _ in 0..2 * bound + 16 {
        if solved.is_empty() {
            let points = (0..batch).map(|_| (field.random_unit(random), Random::seeded_by(&random.word())));
            solved = parallel::try_map(points, true, solve)?;
        }
        let Some((x, Some((found, mut error)))) = solved.pop() else { return Ok(None) };
        let Some(mut weight) = field.divide(&field.one(), &vanishing.evaluate(&x)) else { continue };
        if found == 0 {
            return Ok(Some((0, vec![field.one()])));
        } else if found > degree {
            continue;
        } else if found < degree {
            (degree, result, vanishing, weight) = (found, Vec::new(), Dense::one(field), field.one());
        }
        let width = error.len();
        field.add_scaled(&mut error, &evaluate(field, &result, width, &x), &field.neg(&field.one()));
        let settled = error.iter().all(|c| field.is_zero(c));
        result.resize(width * vanishing.length(), field.zero());
        for (slice, c) in result.chunks_mut(width).zip(vanishing.coefficients()) {
            field.add_scaled(slice, &error, &field.mul(c, &weight));
        }
        if settled || vanishing.length() == bound {
            result.resize(width * bound, field.zero());
            return Ok(Some((degree, result)));
        }
        vanishing = &vanishing.shifted_up(1) - &vanishing.scaled(&x);
    }
    Ok(None)
}

/// The sum of the slices of this width, weighted by the powers of `x`.
fn evaluate<F: FiniteField>(field: &F, values: &[F::Element], width: usize, x: &F::Element) -> Vec<F::Element> {
    let mut sum = vec![field.zero(); width];
    values
        .chunks(width)
        .zip(field.powers(x, values.len() / width))
        .for_each(|(slice, power)| field.add_scaled(&mut sum, slice, &power));
    sum
}
