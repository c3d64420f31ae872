use bombelli_arith::Integers;
use bombelli_engine::{ErrorKind, Limits, Random};

use super::*;
use crate::sweep::composed;
use crate::testing::{dense, sparse};

/// The same projective set after so many random shears.
fn transformed(f: &Sparse, shears: usize, random: &mut Random) -> Sparse {
    let (mut form, count) = (frame::homogenized(f), f.variables() + 1);
    for _ in 0..shears {
        let target = random.below(count as u64) as usize;
        let by = Sparse::variable(&Integers, count, (target + 1 + random.below(count as u64 - 1) as usize) % count);
        let image =
            &Sparse::variable(&Integers, count, target) + &by.scaled(&[-2, -1, 1, 3][random.below(4) as usize].into());
        form = composed(&form, target, &image, &Integer::ONE, &Budget::default()).unwrap();
    }
    frame::affine(&form)
}

/// The ovals as brackets, after a `J` for a pseudoline.
fn scheme(f: &Sparse) -> Result<String> {
    fn brackets(ovals: &[Oval]) -> String {
        ovals.iter().map(|oval| format!("({})", brackets(&oval.0))).collect()
    }
    let topology = curve_topology(f, &Budget::default())?;
    Ok(format!("{}{}", if topology.pseudoline { "J" } else { "" }, brackets(&topology.outer)))
}

fn genera(f: &Sparse) -> Result<Vec<usize>> {
    surface_genera(f, &Budget::default())
}

#[test]
fn known_curves_keep_their_schemes_in_any_coordinates() {
    let mut random = Random::seeded_by("curves");
    let curves = [
        ("3", ""),
        ("x - 1", "J"),
        ("x^2 + y^2 + 1", ""),
        ("x*y - 1", "()"),
        ("y - x^2", "()"),
        ("x^6 + y^6 - 1", "()"),
        ("10^40*y^2 - (x - 1)*(10^40*x^2 - 1)", "J()"),
        ("10^40*y^2 - (x - 1)*(10^40*x^2 + 1)", "J"),
        ("(x^2 + 2*y^2 - 3)*(2*x^2 + y^2 - 3)*10^20 + 1", "()()()()"),
        ("(x^2 + 2*y^2 - 3)*(2*x^2 + y^2 - 3)*10^20 - 1", "(())"),
        ("(x^2 + y^2 - 100)*((x - 2)^2 + y^2 - 1)*((x + 2)^2 + y^2 - 1)*((x - 20)^2 + y^2 - 1)", "()(()())"),
        ("(x^2 + y^2 - 1)*(x^2 + y^2 - 2)*(y - 5)*(x^2 + y^2 + 1)^2", "J(())"),
        ("(x^2 + y^2)^3 - 4*x^2*y^2 + 1", ""),
        ("2*((4*x^3 - 3*x)^2 + (4*y^3 - 3*y)^2) - 1", "()()()()()()()()()"),
    ];
    for (text, expected) in curves {
        for shears in [0, 1, 3, 8] {
            assert_eq!(scheme(&transformed(&sparse(text, 2), shears, &mut random)).as_deref(), Ok(expected), "{text}");
        }
    }
}

#[test]
fn known_surfaces_keep_their_genera_in_any_coordinates() {
    let mut random = Random::seeded_by("surfaces");
    let surfaces: [(&str, &[usize]); 11] = [
        ("1", &[]),
        ("x^2 + y^2 + z^2 - 1", &[0]),
        ("z^2 - x^2 - y^2 - 1", &[0]),
        ("z - x*y", &[1]),
        ("x^4 + y^4 + z^4 + 1", &[]),
        ("x^4 + y^4 - z^4 - 1", &[1]),
        ("(x^2 + y^2 + z^2 + 3)^2 - 16*(x^2 + y^2)", &[1]),
        ("(x^2 + y^2 + z^2 - 1)*(10^20*(x^2 + y^2 + z^2) - 1)", &[0, 0]),
        ("5*(x^4 - 5*x^2 + y^4 - 5*y^2 + z^4 - 5*z^2) + 59", &[5]),
        ("x^4 - 5*x^2 + y^4 - 5*y^2 + z^4 - 5*z^2 + 15", &[0; 8]),
        ("10^12*(x^2 + y^2 + z^2 - 4)*((x - 1)^2 + 2*y^2 + 3*z^2 - 4) + 1", &[0, 0]),
    ];
    for (text, expected) in surfaces {
        for shears in [0, 1, 2, 6] {
            assert_eq!(genera(&transformed(&sparse(text, 3), shears, &mut random)).as_deref(), Ok(expected), "{text}");
        }
    }
}

/// A product of random quadrics, slightly perturbed, has more topology than a random polynomial.
fn perturbed_product(random: &mut Random, variables: u32, degree: u64) -> Sparse {
    let degrees = (0..degree).step_by(2).map(|used| (degree - used).min(2));
    let factors: Vec<Sparse> = degrees.map(|degree| dense(random, variables, degree, 3)).collect();
    let product = Sparse::product(&Integers, variables as usize, &factors, &Budget::default()).unwrap();
    &product.scaled(&16.into()) + &dense(random, variables, degree, 2)
}

#[test]
fn random_curves_are_projective_invariants_within_harnacks_bound() {
    let mut random = Random::seeded_by("random curves");
    for degree in (3..8).cycle().take(20) {
        let f = perturbed_product(&mut random, 2, degree);
        let found = scheme(&f).unwrap();
        assert_eq!(scheme(&transformed(&f, 6, &mut random)).as_ref(), Ok(&found));
        assert_eq!(found.starts_with('J'), degree % 2 == 1);
        assert!(found.matches(['J', '(']).count() as u64 <= (degree - 1) * (degree - 2) / 2 + 1);
    }
}

#[test]
fn random_quartic_surfaces_are_projective_invariants() {
    let mut random = Random::seeded_by("random surfaces");
    for _ in 0..2 {
        let f = perturbed_product(&mut random, 3, 4);
        assert_eq!(genera(&transformed(&f, 6, &mut random)).unwrap(), genera(&f).unwrap());
    }
}

/// The nodes of a generic outline must be settled by balls, since the exact test costs far more.
#[test]
fn dense_quartics_take_few_steps() {
    let mut random = Random::seeded_by("s");
    for expected in [[1], [1], [0]] {
        let (f, budget) = (dense(&mut random, 3, 4, 5), Budget::new(Limits::new().steps(1 << 25)));
        assert_eq!(surface_genera(&f, &budget), Ok(expected.to_vec()));
    }
}

/// Four or more folds meet at a monkey saddle, which only the exact test of a slab settles.
#[test]
fn a_degenerate_critical_point_needs_no_other_coordinates() {
    let mut random = Random::seeded_by("saddles");
    for saddle in ["z^3 - 3*y^2*z", "y^3 - 3*y*z^2", "9*y*z*(y^2 - z^2)"] {
        let f = sparse(&format!("x^4 + y^4 + z^4 - x + {saddle}"), 3);
        let mut found = surface::sweep(&f, &Budget::default()).unwrap();
        found.sort_unstable();
        assert_eq!(genera(&transformed(&f, 6, &mut random)), Ok(found), "{saddle}");
    }
}

/// Each surface is a double cover of the part of the plane where a quartic is negative.
#[test]
fn double_planes_have_the_genera_that_their_branch_curves_give() {
    let curve = "(x^2 + 2*y^2 - 3)*(2*x^2 + y^2 - 3)*10";
    assert_eq!(genera(&sparse(&format!("z^4 + z^2 + {curve} + 1"), 3)), Ok(vec![0; 4]));
    assert_eq!(genera(&sparse(&format!("z^4 + z^2 + {curve} - 1"), 3)), Ok(vec![1]));
    assert_eq!(genera(&sparse(&format!("z^4 + z^2 - {curve} - 1"), 3)), Ok(vec![4]));
}

#[test]
fn real_singular_points_are_refused_in_any_coordinates() {
    let mut random = Random::seeded_by("singular");
    let curves = ["0", "y^2 - x^3", "y^2 - x^3 + x^2", "y - x^3", "(x^2 - 2)^2 + y^2", "(x^2 + y^2 - 1)^2", "x*y"];
    let surfaces = ["x^2 + y^2 - 1", "x^2 + y^2", "(x^2 + y^2 - 1)^2 + z^2", "x*y", "x^3 + y^3 + z^3 - 1"];
    for shears in [0, 5] {
        for text in curves {
            let error = scheme(&transformed(&sparse(text, 2), shears, &mut random)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Domain, "{text}");
        }
        for text in surfaces {
            let error = genera(&transformed(&sparse(text, 3), shears, &mut random)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Domain, "{text}");
        }
    }
}
