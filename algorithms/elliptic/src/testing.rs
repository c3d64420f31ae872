//! Fields and curves for tests.

use bombelli_arith::{FiniteField, Flat, WideField, WordField};
use bombelli_engine::{Budget, Random};

use crate::curve::Curve;

/// The field of `p^degree` elements.
pub fn extension(p: u64, degree: usize) -> WideField {
    WordField::new(p).random_extension(degree, &mut Random::seeded_by(&degree), &Budget::default()).unwrap()
}

pub fn random_curve<F: FiniteField>(field: &F, random: &mut Random) -> Curve<F> {
    loop {
        if let Ok(curve) = Curve::checked(field, std::array::from_fn(|_| field.random(random)), &Budget::default()) {
            return curve;
        }
    }
}

/// Calls `$check(&field, &mut random)` several times for each of some small fields of every kind.
macro_rules! for_each_field {
    ($check:ident) => {
        let random = &mut bombelli_engine::Random::seeded_by(stringify!($check));
        for _ in 0..5 {
            for p in [5, 13, 53, 1009] {
                $check(&bombelli_arith::WordField::new(p), random);
            }
            for (p, degree) in [(2, 3), (2, 8), (3, 2), (3, 5), (11, 2)] {
                $check(&crate::testing::extension(p, degree), random);
            }
        }
    };
}
pub(crate) use for_each_field;
