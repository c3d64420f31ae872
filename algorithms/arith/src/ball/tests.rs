use bombelli_engine::Random;

use super::*;

type Unary = fn(Precision<'_>, &Ball) -> Result<Option<Ball>>;
type Float = fn(f64) -> f64;

const FUNCTIONS: &[(Unary, Float)] = &[
    (|at, x| at.sqrt(x), f64::sqrt),
    (|at, x| at.cbrt(x).map(Some), f64::cbrt),
    (|at, x| at.pow(x, &Integer::from(-5)), |x| x.powi(-5)),
    (|at, x| at.exp(x), f64::exp),
    (|at, x| at.log(x), f64::ln),
    (|at, x| Ok(Some(at.sin_cos(x)?.0)), f64::sin),
    (|at, x| Ok(Some(at.sin_cos(x)?.1)), f64::cos),
    (|at, x| at.tan(x), f64::tan),
    (|at, x| at.asin(x), f64::asin),
    (|at, x| at.acos(x), f64::acos),
    (|at, x| at.atan(x).map(Some), f64::atan),
    (|at, x| at.atan2(x, &Ball::integer(-3)), |y| y.atan2(-3.0)),
    (|at, x| Ok(at.sinh_cosh(x)?.map(|pair| pair.0)), f64::sinh),
    (|at, x| Ok(at.sinh_cosh(x)?.map(|pair| pair.1)), f64::cosh),
    (|at, x| at.tanh(x), f64::tanh),
    (|at, x| at.asinh(x), f64::asinh),
    (|at, x| at.acosh(x), f64::acosh),
    (|at, x| at.atanh(x), f64::atanh),
];

fn meets(a: &Ball, b: &Ball) -> bool {
    let exponent = a.exponent.min(b.exponent);
    let (a, b) = (a.in_units(exponent), b.in_units(exponent));
    (a.middle - b.middle).abs() <= a.radius + b.radius
}

#[test]
fn functions_agree_with_floats_and_reach_their_precision() {
    let (budget, mut random) = (Budget::default(), Random::seeded_by("floats"));
    for _ in 0..60 {
        let x = Ball::dyadic(random.between(-999, 999) | 1, -random.between(1, 80) / random.between(1, 8) - 1);
        let bits = [53, 100, 400][random.below(3) as usize];
        for (k, (function, float)) in FUNCTIONS.iter().enumerate() {
            let (ball, expected) = (function(Precision::new(bits, &budget).unwrap(), &x).unwrap(), float(x.to_f64()));
            assert_eq!(ball.is_some(), expected.is_finite(), "function {k} at {x:?}");
            let Some(ball) = ball else { continue };
            assert!((ball.to_f64() - expected).abs() <= 1e-12 * expected.abs(), "function {k} at {x:?}");
            assert!(ball.accuracy() > bits as i64 - 20, "function {k} at {x:?}");
        }
    }
}

#[test]
fn a_coarse_ball_holds_the_value_at_each_of_its_points() {
    let (budget, mut random) = (Budget::default(), Random::seeded_by("enclosure"));
    let fine = Precision::new(300, &budget).unwrap();
    for _ in 0..150 {
        let (bits, spread) = (random.below(40), random.below(24));
        let radius = random.natural(spread);
        let x =
            Ball { middle: random.integer(bits), radius, exponent: random.between(-12, 4) - bits.max(spread) as i64 };
        let coarse = Precision::new(8 + random.below(60), &budget).unwrap();
        for (k, (function, _)) in FUNCTIONS.iter().enumerate() {
            let Some(ball) = function(coarse, &x).unwrap() else { continue };
            for point in [x.lower(), x.middle(), x.upper()] {
                assert!(meets(&ball, &function(fine, &point).unwrap().unwrap()), "function {k} on {x:?}");
            }
        }
    }
}

#[test]
fn identities_hold_to_thousands_of_bits() {
    let budget = Budget::default();
    let at = Precision::new(5000, &budget).unwrap();
    let x = at.rational(&Rational::ratio(-22, 21)).unwrap();
    let pairs = [
        (at.atan(&Ball::integer(1)).unwrap().scaled(2), at.pi().unwrap()),
        (at.log(&at.exp(&x).unwrap().unwrap()).unwrap().unwrap(), x.clone()),
        (at.asin(&at.sin_cos(&x).unwrap().0).unwrap().unwrap(), x.clone()),
    ];
    for (computed, expected) in pairs {
        assert!(meets(&computed, &expected) && computed.accuracy() > 4980);
    }
}
