//! Schreyer's resolution against the textbook one, against the Hilbert series, and against the law of a complex.

use bombelli_arith::{Integers, WordField};
use bombelli_engine::{Budget, Integer, Random};
use bombelli_polynomial::{Builder, Fraction, Polynomial};

use super::{Resolution, presentation, textbook};
use crate::operations::narrowed;
use crate::strategy::Context;
use crate::tests::{random_form, vector};
use crate::{Ground, Ideal, ModuleOrder, Options, Order, cleared};

const VARIABLES: usize = 4;

/// Each column with a zero in each empty place.
fn columns<R: Ground>(ring: &R, resolution: &Resolution<R>, level: usize) -> Vec<Vec<Fraction<R>>> {
    let dense = |entries: &Vec<(usize, usize)>| {
        let mut column = vec![Fraction::from(Polynomial::zero(ring, VARIABLES)); resolution.degrees[level].len()];
        entries.iter().for_each(|&(row, entry)| column[row] = resolution.maps[level].entries[entry].clone());
        column
    };
    resolution.maps[level].columns.iter().map(dense).collect()
}

fn check<R: Ground>(ring: &R, rank: usize, cases: usize) {
    let cx @ Context { options, budget } = Context { options: Options::default(), budget: &Budget::default() };
    let (mut random, mut longest) = (Random::seeded_by(&(ring.characteristic(), rank)), 0);
    let on_vectors = |rank| Order::grevlex(VARIABLES).on_vectors(rank, ModuleOrder::TermFirst);
    for case in 0..cases {
        let generator = |k: usize| {
            let degree = 3 - rank as u64 + u64::from(k % 3 == 2);
            vector(
                &(0..rank).map(|_| random_form(ring, VARIABLES, degree, 1 + case % 3, &mut random)).collect::<Vec<_>>(),
            )
        };
        let (ideal, order) =
            (Ideal::new(ring, VARIABLES + rank, (0..4 + case % 2).map(generator).collect()), on_vectors(rank));
        let (mut found, basis) =
            (ideal.resolution(&order, options, budget).unwrap(), ideal.standard(&order, cx).unwrap());
        assert_eq!(found.degrees, textbook::resolution(&presentation(basis.clone()).unwrap(), cx).unwrap().degrees);
        assert_eq!(ideal.betti_degrees(&order, options, budget).as_ref(), Ok(&found.degrees));

        if rank == 1 {
            // As an ideal, it may be seen to be a complete intersection.
            let forms = ideal.generators().iter().map(|f| narrowed(&f.derivative(VARIABLES), VARIABLES, 1));
            let plain =
                Ideal::new(ring, VARIABLES, forms.collect()).resolution(&Order::grevlex(VARIABLES), options, budget);
            assert_eq!(std::mem::replace(&mut found, plain.unwrap()).degrees, found.degrees);
        }

        // The columns of each map generate the kernel of the one before.
        let mut kernel = basis;
        for level in 0..found.maps.len() {
            let (height, columns) = (found.degrees[level].len(), columns(ring, &found, level).concat());
            let columns = cleared(&columns, budget).unwrap().chunks(height).map(vector).collect();
            let (image, order) = (Ideal::new(ring, VARIABLES + height, columns), on_vectors(height));
            assert_eq!(image.standard(&order, cx), Ok(kernel));
            kernel = image.syzygies(&order, &on_vectors(image.generators().len()), options, budget).unwrap();
        }
        assert!(kernel.members.is_empty());

        let (series, mut alternating) =
            (ideal.hilbert_series(&order, options, budget).unwrap(), Builder::new(&Integers, 1));
        for (level, degrees) in found.degrees.iter().enumerate() {
            degrees.iter().for_each(|&degree| alternating.push(&[degree], Integer::from([1, -1][level % 2])));
        }
        let factor = &Polynomial::one(&Integers, 1) - &Polynomial::variable(&Integers, 1, 0);
        let factor = factor.pow((VARIABLES - series.dimension) as u64, budget).unwrap();
        assert_eq!(series.numerator.mul(&factor, budget), Ok(alternating.finish()));
        longest = longest.max(found.maps.len());
    }
    assert_eq!(longest, VARIABLES);
}

#[test]
fn resolutions_are_exact_and_minimal() {
    check(&WordField::new(2), 1, 20);
    check(&WordField::new(32003), 1, 15);
    check(&WordField::new(101), 2, 8);
    check(&Integers, 1, 9);
}
