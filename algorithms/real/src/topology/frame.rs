//! Projective coordinates in which the centres of projection miss what they project.
//!
//! A coordinate point is taken where one will do, since that keeps a form sparse.

use bombelli_arith::Integers;
use bombelli_engine::{Budget, Integer, Random, Result};

use crate::formula::Sparse;
use crate::sweep::composed;

/// The form of `f`, whose last variable is new.
pub(super) fn homogenized(f: &Sparse) -> Sparse {
    let (count, degree) = (f.variables(), f.total_degree());
    f.map_exponents(count + 1, |old, new| {
        new[..count].copy_from_slice(old);
        new[count] = degree - old.iter().sum::<u64>();
    })
}

/// The polynomial in the affine chart of the last variable, which is dropped.
pub(super) fn affine(form: &Sparse) -> Sparse {
    let count = form.variables() - 1;
    form.map_exponents(count, |old, new| new.copy_from_slice(&old[..count]))
}

/// A square-free `form` in coordinates where it is not 0 at the point of `variable`.
pub(super) fn centred(form: &Sparse, variable: usize, budget: &Budget) -> Result<Sparse> {
    let free: Vec<usize> = (0..form.variables()).collect();
    search(form, variable, &free, |form| Ok(form.degree(variable) == form.total_degree()), budget)
}

/// A square-free `form` that is [`centred`] on `fibre`, in coordinates where it still is, and where the line from that
/// point to the point of `variable` is not tangent to it.
pub(super) fn transversal(form: &Sparse, variable: usize, fibre: usize, budget: &Budget) -> Result<Sparse> {
    let free: Vec<usize> = (0..form.variables()).filter(|&other| other != fibre).collect();
    let point: Vec<_> = free.iter().map(|&other| (other, Integer::from(u8::from(other == variable)))).collect();
    let is_transversal = |form: &Sparse| {
        let line = form.evaluate(&point, budget)?.to_dense(fibre, budget)?;
        Ok(line.squarefree_part(budget)?.degree() == line.degree())
    };
    search(form, variable, &free, is_transversal, budget)
}

/// Moves the point of `variable` within the span of the `free` variables until the form is `good`.
fn search(
    form: &Sparse,
    variable: usize,
    free: &[usize],
    good: impl Fn(&Sparse) -> Result<bool>,
    budget: &Budget,
) -> Result<Sparse> {
    let (count, mut others) = (form.variables(), free.to_vec());
    // The fewer powers of a variable occur, the more its discriminant factors.
    bombelli_engine::sort_by_key(&mut others, |&other| (form.collected(other).len(), other != variable));
    for other in others {
        let mut positions: Vec<usize> = (0..count).collect();
        positions.swap(variable, other);
        let swapped = form.renamed(count, &positions);
        if good(&swapped)? {
            return Ok(swapped);
        }
    }
    let (mut random, mut bound) = (Random::seeded_by(form), 1);
    loop {
        let mut sheared = form.clone();
        for &other in free.iter().filter(|&&other| other != variable) {
            let shift = Sparse::variable(&Integers, count, variable).scaled(&random.between(-bound, bound).into());
            let image = &Sparse::variable(&Integers, count, other) + &shift;
            sheared = composed(&sheared, other, &image, &Integer::ONE, budget)?;
        }
        if good(&sheared)? {
            return Ok(sheared);
        }
        bound += 1;
    }
}
