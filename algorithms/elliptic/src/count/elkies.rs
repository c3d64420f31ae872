//! The clue of a prime `l` for which Frobenius fixes a subgroup (Elkies, "Elliptic and modular curves over finite fields
//! and related computational issues", 1998).
//!
//! The derivatives of the modular polynomial give the quotient by the subgroup, and that gives the polynomial of its
//! abscissas in O(l²). The eigenvalue of Frobenius on it takes O(log q + l) products of degree `l/2`.

use bombelli_arith::dense::Modulus;
use bombelli_arith::prime::jacobi;
use bombelli_arith::{Dense, Field, FiniteField, Ring, WordField};
use bombelli_engine::{Budget, Result};

use super::clues::Clue;
use crate::curve::Curve;
use crate::division::Division;
use crate::modular::canonical::{Canonical, exponent, inverses};
use crate::scalar::Scalar;

/// `root` is a simple root of the modular polynomial of a short curve.
pub fn clue<F: FiniteField>(
    curve: &Curve<F>,
    modular: &Canonical<F>,
    root: &F::Element,
    prime: u64,
    budget: &Budget,
) -> Result<Option<Clue>> {
    let (field, q, x) = (&curve.field, curve.field.order(), Dense::monomial(&curve.field, 1));
    let Some(kernel) = kernel(curve, modular, root, prime, budget)? else { return Ok(None) };
    let modulus = Modulus::new(&kernel, budget)?;
    let gap = modulus.reduce(&(&x - &modulus.pow(&x, &q, budget)?), budget)?;
    let (mut division, residues) = (Division::new(curve, &x, Some(&modulus), budget)?, WordField::new(prime));
    for eigenvalue in 1..=prime / 2 {
        let [top, bottom] = division.gap(eigenvalue)?;
        if modulus.mul(&gap, &bottom, budget)? != top {
            continue;
        }
        let trace = residues.add(&eigenvalue, &residues.mul(&residues.integer(&q), &residues.inverse(&eigenvalue)));
        if prime % 4 == 1 {
            return Ok(Some(Clue::up_to_sign(prime, [trace])));
        }
        // By Gauss's lemma, Frobenius multiplies the product of half of the ordinates by the eigenvalue's symbol.
        let is_square = field.is_square(&kernel.resultant(&curve.sides()[1], budget)?, budget)?;
        let agrees = is_square == (jacobi(&eigenvalue.into(), &prime.into()) > 0);
        return Ok(Some(Clue { prime, residues: vec![if agrees { trace } else { residues.neg(&trace) }] }));
    }
    Ok(None)
}

/// The polynomial of the abscissas of the subgroup.
///
/// The curve is `y² = x³ - E4/48 x + E6/864` at some `q`, and a slope is a derivative by `log q`. The terms in `E2`
/// cancel, so it is taken as 0.
fn kernel<F: FiniteField>(
    curve: &Curve<F>,
    modular: &Canonical<F>,
    root: &F::Element,
    prime: u64,
    budget: &Budget,
) -> Result<Option<Dense<F>>> {
    let ([.., a, b], g, l, weight) = (curve.coefficients(), &curve.scalar(root), prime as i64, 12 / exponent(prime));
    let (e4, e6, delta) = (&(a * -48), &(b * 864), curve.discriminant());
    let ([by_j, by_jj], by_x) = (modular.derivatives(budget)?, modular.polynomial.derivative());
    let [by_xx, by_xj, by_x, by_j, by_jj] =
        &[by_x.derivative(), by_j.derivative(), by_x, by_j, by_jj].map(|f| curve.scalar(&f.evaluate(root)));

    let j_slope = &(-(e4 * e4 * e6) / &delta);
    let j_bend = e4 * (e6 * e6 * 4 + e4.pow(3) * 3) / (&delta * 6);
    let g_slope = &(-(by_j * j_slope) / by_x);
    let g_bend =
        -((by_xx * g_slope + by_xj * j_slope * 2) * g_slope + by_jj * j_slope * j_slope + by_j * j_bend) / by_x;
    // z = l*E2(q^l) - E2(q) is the logarithmic slope of g, up to a constant.
    let z = &(g_slope / g * weight as i64);
    let z_slope = (g_bend / g - (g_slope / g).pow(2)) * weight as i64;
    let quotient_e4 = &((z * z + e4 - z_slope * 12) * (l * l));
    let square = quotient_e4.pow(3) - delta * g.pow(weight) * 1728;
    let Some(quotient_e6) = curve.field.square_root(&square.value, budget)? else { return Ok(None) };

    // The true sign of that root gives power sums of only (l - 1)/2 numbers, and the other all but never does.
    let mut kernels = Vec::new();
    for sign in [1, -1] {
        let quotient = [quotient_e4 / -48, curve.scalar(&quotient_e6) / (864 * sign)];
        let reversed = reversed_kernel(curve, quotient, z * -l / 24, prime as usize / 2, budget)?;
        kernels.extend((reversed.degree() <= prime as usize / 2).then(|| reversed.reversed(prime as usize / 2 + 1)));
    }
    kernels.dedup();
    Ok(kernels.pop().filter(|_| kernels.is_empty()))
}

/// The product of `1 - x(P)*x` over half of the kernel, to two terms beyond its `degree`, from the sum of the `x(P)`.
///
/// By Vélu, the Weierstrass function of the quotient is the sum of the translates of the curve's own. So the difference
/// of their coefficients of `z^(2k)` sums a polynomial of degree `k + 1` over the kernel, and gives one more power sum.
fn reversed_kernel<F: Field>(
    curve: &Curve<F>,
    quotient: [Scalar<'_, F>; 2],
    sum: Scalar<'_, F>,
    degree: usize,
    budget: &Budget,
) -> Result<Dense<F>> {
    let (field, [.., a, b]) = (&curve.field, curve.coefficients());
    let inverses = inverses(field, 2 * degree + 5);
    let over = |c: &F::Element, k: usize| field.mul(c, &inverses[k - 1]);
    let [own, other] = [[a.clone(), b], quotient].map(|[a, b]| {
        let mut c = vec![(a / -5).value, (b / -7).value];
        for k in 3..=degree + 1 {
            let convolution = field.dot(&c[..k - 2], &c[..k - 2].iter().rev().cloned().collect::<Vec<_>>());
            c.push(over(&over(&(curve.scalar(&convolution) * 3).value, k - 2), 2 * k + 3));
        }
        c
    });
    let cubic = curve.two_torsion_polynomial();
    let (mut sums, mut derivative) = (vec![field.integer(&degree.into()), sum.value], Dense::monomial(field, 1));
    let half_slope = curve.polynomial([a * 2, Scalar::integer(field, 0), Scalar::integer(field, 6)]);
    for k in 1..=degree + 1 {
        // The derivative of order 2k over (2k)!, whose leading coefficient is 2k + 1.
        let slope = derivative.derivative();
        derivative = &slope.derivative().mul(&cubic, budget)? + &slope.mul(&half_slope, budget)?;
        derivative = derivative.scaled(&over(&inverses[2 * k - 2], 2 * k));
        let total = over(&field.sub(&other[k - 1], &own[k - 1]), 2);
        sums.push(over(&field.sub(&total, &field.dot(derivative.coefficients(), &sums)), 2 * k + 1));
    }
    Dense::from_power_sums(field, &sums[1..], &over, budget)
}
