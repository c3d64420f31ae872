use bombelli_engine::term::Relation;
use bombelli_engine::{Random, Term};
use bombelli_polynomial::Generators;

use super::*;
use crate::is_satisfiable;
use crate::testing::{dense, sparse};

#[test]
fn classical_forms_are_nonnegative_and_only_just() {
    let budget = Budget::default();
    let forms = [
        ("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1", "1"),
        ("x^4*y^2 + y^4*z^2 + z^4*x^2 - 3*x^2*y^2*z^2", "x^2*y^2*z^2"),
        ("w^4 + x^2*y^2 + y^2*z^2 + z^2*x^2 - 4*w*x*y*z", "w*x*y*z"),
        ("(x*y - 1)^2 + x^2", "1"),
        ("(x^2 + y^2 + z^2 + w^2)^2 - 4*(x^2 + z^2)*(y^2 + w^2) + x^2*z^2", "y^4"),
        ("(x^3 - 2)^2*(x^4 + 1)", "1"),
    ];
    for (form, loss) in forms {
        assert_eq!(is_nonnegative(&sparse(form, 4), &budget), Ok(true), "{form}");
        assert_eq!(is_nonnegative(&sparse(&format!("10^30*({form}) - {loss}"), 4), &budget), Ok(false), "{form}");
    }
}

#[test]
fn open_cells_agree_with_the_general_solver() {
    let (budget, mut random) = (Budget::default(), Random::seeded_by("semidefinite"));
    let mut answers = [0; 2];
    for round in 0..120 {
        let (variables, degree) = [(2, 2), (3, 1), (2, 1)][round % 3];
        let square = |_| dense(&mut random, variables, degree, 2).pow(2, &budget).unwrap();
        let squares: Vec<Sparse> = (0..2 + round % 2).map(square).collect();
        let sum = Sparse::sum(&Integers, variables as usize, &squares).scaled(&64.into());
        // Squaring the variables confines the old ones to the positive numbers.
        let stride = 1 + u64::from(round % 4 == 0);
        let f = (&sum + &dense(&mut random, variables, round as u64 % 5 / 2, 1))
            .map_exponents(variables as usize, |old, new| {
                new.iter_mut().zip(old).for_each(|(new, old)| *new = stride * old)
            });
        let term = Generators::new(["x", "y", "z"][..f.variables()].iter().map(|&name| Term::variable(name)).collect())
            .term(&f);
        let expected = !is_satisfiable(&Term::atom(term, Relation::Less, Term::integer(0)), &budget).unwrap();
        assert_eq!(is_nonnegative(&f, &budget), Ok(expected), "{f:?}");
        answers[usize::from(expected)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 20), "{answers:?}");
}

#[test]
fn the_real_part_keeps_each_factor_that_changes_sign_once() {
    let f = sparse("-6*(x^2 + y^2)*(x - y)^2*(10^40*(x^2 + y^2) - 1)^3*(y^2 + 1)", 2);
    assert_eq!(real_part(&f, &Budget::default()), Ok(sparse("(x - y)*(10^40*(x^2 + y^2) - 1)", 2)));
}
