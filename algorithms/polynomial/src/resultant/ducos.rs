//! The whole subresultant chain (Ducos, "Optimizations of the subresultant algorithm", 2000).
//!
//! It takes O(n²) products and exact quotients of coefficients, none much larger than the results.

use bombelli_engine::{Budget, Result};

use crate::{Coefficients, Polynomial};

/// The coefficients of the powers of the main variable, up to a leading one that is not 0.
type Row<R> = Vec<Polynomial<R>>;

/// `S_0`, `S_1`, ... below the smaller degree in `variable`.
#[inline(never)]
pub fn subresultants<R: Coefficients>(
    f: &Polynomial<R>,
    g: &Polynomial<R>,
    variable: usize,
    budget: &Budget,
) -> Result<Vec<Polynomial<R>>> {
    let (mut p, mut q) = (f.coefficients_in(variable, budget)?, g.coefficients_in(variable, budget)?);
    let swapped = p.len() < q.len();
    if swapped {
        std::mem::swap(&mut p, &mut q);
    }
    let (m, n) = (p.len().saturating_sub(1), q.len().saturating_sub(1));
    let mut chain = vec![Polynomial::zero(f.ring(), f.variables()); n];
    if n == 0 {
        return Ok(chain);
    }
    let mut record = |j: usize, row: &Row<R>| {
        let s = Polynomial::from_coefficients_in(f.ring(), f.variables(), variable, row);
        chain[j] = if swapped && (m - j) * (n - j) % 2 == 1 { -&s } else { s };
    };
    // `a` is similar to a regular subresultant with leading coefficient `s`, and `b` is the next one below it.
    let mut s = q[n].pow((m - n) as u64, budget)?;
    let mut b = pseudo_remainder(p, &q.iter().map(|c| -c).collect(), budget)?;
    let mut a = q;
    while !b.is_empty() {
        let (d, e) = (a.len() - 1, b.len() - 1);
        record(d - 1, &b);
        let mut c = b.clone();
        if d - e > 1 {
            let factor = (2..d - e).try_fold(b[e].clone(), |x, _| x.mul(&b[e], budget)?.div_known(&s, budget))?;
            c = combine(&b, &factor, &[], &factor, Some(&s), budget)?;
            record(e, &c);
        }
        if e == 0 {
            break;
        }
        b = next_subresultant(&a, &b, &c, &s, budget)?;
        s = c[e].clone();
        a = c;
    }
    Ok(chain)
}

/// `(x*a - y*b)/divisor`.
fn combine<R: Coefficients>(
    a: &[Polynomial<R>],
    x: &Polynomial<R>,
    b: &[Polynomial<R>],
    y: &Polynomial<R>,
    divisor: Option<&Polynomial<R>>,
    budget: &Budget,
) -> Result<Row<R>> {
    let zero = Polynomial::zero(x.ring(), x.variables());
    let entry = |k: usize| {
        let difference = &a.get(k).unwrap_or(&zero).mul(x, budget)? - &b.get(k).unwrap_or(&zero).mul(y, budget)?;
        divisor.map_or_else(|| Ok(difference.clone()), |divisor| difference.div_known(divisor, budget))
    };
    let mut row = (0..a.len().max(b.len())).map(entry).collect::<Result<Row<R>>>()?;
    while row.pop_if(|c| c.is_zero()).is_some() {}
    Ok(row)
}

/// The remainder of `lc(q)^(deg p - deg q + 1)*p`, by Horner's rule so that only `deg q` coefficients are live.
fn pseudo_remainder<R: Coefficients>(mut p: Row<R>, q: &Row<R>, budget: &Budget) -> Result<Row<R>> {
    let (n, leading) = (q.len() - 1, &q[q.len() - 1]);
    let zero = Polynomial::zero(leading.ring(), leading.variables());
    let (mut window, mut scale) = (p.split_off(p.len() - n), Polynomial::one(leading.ring(), leading.variables()));
    while let Some(next) = p.pop() {
        window.insert(0, next.mul(&scale, budget)?);
        window.resize(n + 1, zero.clone());
        window = combine(&window[..n], leading, &q[..n], &window[n], None, budget)?;
        scale = scale.mul(leading, budget)?;
    }
    Ok(window)
}

/// `S_(e-1)` from `a ~ S_d`, `b = S_(d-1)` of degree `e`, `c = S_e`, and the leading coefficient `s` of `S_d`.
fn next_subresultant<R: Coefficients>(
    a: &Row<R>,
    b: &Row<R>,
    c: &Row<R>,
    s: &Polynomial<R>,
    budget: &Budget,
) -> Result<Row<R>> {
    let (d, e) = (a.len() - 1, b.len() - 1);
    let (zero, one) = (Polynomial::zero(s.ring(), s.variables()), Polynomial::one(s.ring(), s.variables()));
    // `h` is lc(c)*x^j reduced modulo b, for j from e on, and `sum` is the same for a without its leading term.
    let mut h: Row<R> = c[..e].iter().map(|c| -c).collect();
    let mut sum = combine(&a[..e], &c[e], &c[..e], &a[e], None, budget)?;
    let raised = |h: &Row<R>| {
        let mut row: Row<R> = std::iter::once(&zero).chain(h).cloned().collect();
        row.resize(e + 1, zero.clone());
        row
    };
    for coefficient in &a[e + 1..d] {
        let row = raised(&h);
        h = combine(&row[..e], &b[e], &b[..e], &row[e], Some(&b[e]), budget)?;
        sum = combine(&sum, &one, &h, &-coefficient, None, budget)?;
    }
    let sum = combine(&sum, &one, &[], &one, Some(&a[d]), budget)?;
    let row = raised(&h);
    let inner = combine(&row[..e], &one, &sum, &-&one, None, budget)?;
    let divisor = if (d - e) % 2 == 0 { -s } else { s.clone() };
    combine(&inner, &b[e], &b[..e], &row[e], Some(&divisor), budget)
}
