use bombelli_engine::Random;

use super::*;
use crate::testing::{dense, sparse};

/// Whether the real radical of one list is the ideal of another. There are so many variables, and the rest parameters.
fn check(generators: &[Sparse], expected: &[Sparse], variables: usize) {
    let (budget, order) = (Budget::default(), Order::grevlex(variables));
    let [ideal, expected] =
        [generators, expected].map(|list| Ideal::new(&Integers, list[0].variables(), list.to_vec()));
    let found = real_radical(&ideal, &order, Options::default(), &budget);
    assert_eq!(found, expected.basis(&order, Options::default(), &budget), "{generators:?}");
}

#[test]
fn known_real_radicals() {
    let cases = [
        ("x^2 + y^2 + 1", "1", 4),
        ("x^2 - y^2*z", "x^2 - y^2*z", 4),
        ("x^2 - y^2*z, z + w^2 + 1", "x, y, z + w^2 + 1", 4),
        ("x^2 - w, y^2 + w", "x, y, w", 4),
        ("x^3 - 2, (y^2 + x)*(y - 1)^2", "x^3 - 2, y - 1", 4),
        ("x^2 + y^2 + z^2 - 3, x^2 + y^2 + (z - 4)^2 - 3", "1", 4),
        ("x^2 + y^2 + z^2 - 1, (x - 3)^2 + y^2 + 2*z^2 - 4", "x - 1, y, z", 4),
        // A curve too small for a random fibre to meet.
        ("10^20*((x - 9)^2 + y^2 + z^2) - 1, y^2 - z", "10^20*((x - 9)^2 + y^2 + z^2) - 1, y^2 - z", 4),
        // Each coordinate alone takes real values on this surface, and all together only on three lines.
        ("x^2 - z^3 + z, y^2 + z^3 - z", "x, y, z^3 - z", 4),
        // These have parameters.
        ("x^2 - w, y^2 + w", "1", 2),
        ("x^2 - w*z^2, y^2 + w*z^2 + x^2", "x, y, z", 3),
        ("x^2 + w*y^2", "x^2 + w*y^2", 2),
        ("x^2 + (w^2 + z^2)*y^2", "x, y", 2),
    ];
    for (generators, expected, variables) in cases {
        let list = |text: &str| text.split(',').map(|member| sparse(member, 4)).collect::<Vec<_>>();
        check(&list(generators), &list(expected), variables);
    }
}

#[test]
fn a_sum_of_squares_has_the_real_radical_of_its_roots() {
    let (budget, mut random) = (Budget::default(), Random::seeded_by("real radical"));
    for (variables, degrees) in [(2, [2, 2]), (2, [1, 3]), (3, [1, 2]), (3, [2, 2])].into_iter().cycle().take(12) {
        let roots = degrees.map(|degree| dense(&mut random, variables, degree, 3));
        let sum = &roots[0].pow(2, &budget).unwrap() + &roots[1].pow(2, &budget).unwrap();
        let (count, options) = (variables as usize, Options::default());
        let ideal = Ideal::new(&Integers, count, roots.to_vec());
        check(&[sum], real_radical(&ideal, &Order::grevlex(count), options, &budget).unwrap().members(), count);
    }
}
