//! The laws of `diff`, `subs`, `cse` and `domain`, on random terms.

mod common;

use bombelli::calculus::{cse, diff, domain, numeric, subs};
use bombelli::{ErrorKind, Expr, Limits, Result, Session};
use common::{FUNCTIONS, terms};

fn parse(text: &str) -> Expr {
    text.parse().unwrap()
}

/// The expression at a point that is on no edge of a domain, with `x` moved by `step`.
fn at_point(expr: &Expr, step: &str) -> Result<Expr> {
    subs(expr, &[(parse("x"), parse("37/101") + parse(step)), (parse("y"), parse("-59/83"))]).run()
}

fn digits(constant: &Expr) -> Result<f64> {
    Ok(numeric(constant).limits(&Limits::new().steps(1 << 20)).run()?.to_f64())
}

#[test]
fn a_derivative_is_the_limit_of_difference_quotients() {
    let mut compared = 0;
    // The deep terms and the second derivatives have too many products for their factors to merge.
    let smooth = &["sin", "atan", "tanh"];
    for term in [terms("diff", 300, 3, FUNCTIONS), terms("deep", 60, 7, smooth)].concat() {
        let first = diff(&term, &parse("x")).run().unwrap();
        for (f, slope) in [(&term, &first), (&first, &diff(&first, &parse("x")).run().unwrap())] {
            let quotient = || digits(&((at_point(f, "1e-40")? - at_point(f, "0")?) * parse("1e40") + 1));
            let Ok(expected) = quotient() else { break };
            let computed = digits(&(at_point(slope, "0").unwrap() + 1));
            if computed.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
                break;
            }
            assert!(computed.is_ok_and(|value| (value - expected).abs() <= 1e-9 * expected.abs().max(1.0)), "{f}");
            compared += 1;
        }
    }
    assert!(compared > 250, "{compared}");
}

#[test]
fn high_derivatives_stay_small() {
    let x = parse("x");
    let limits = Limits::new().steps(1 << 27);
    let derivative = (0..30).fold(parse("exp(x^2)*cos(x)/(1 - x)"), |f, _| diff(&f, &x).limits(&limits).run().unwrap());
    let at_zero = subs(&derivative, &[(x, 0.into())]).run().unwrap();
    // The Taylor coefficients tend to the residue at 1, which is e*cos(1).
    let factorial: f64 = (1..=30).map(f64::from).product();
    assert!((numeric(&at_zero).run().unwrap().to_f64() / factorial - 1f64.exp() * 1f64.cos()).abs() < 1e-9);
}

#[test]
fn common_subterms_substitute_back() {
    let outputs = terms("cse", 200, 4, &["f", "sin"]);
    let shared = cse(&outputs).run().unwrap();
    assert!(shared.bindings.len() > 50);
    let mut values: Vec<(Expr, Expr)> = Vec::new();
    for (name, term) in &shared.bindings {
        values.push((name.clone(), subs(term, &values).run().unwrap()));
    }
    for (result, output) in shared.results.iter().zip(&outputs) {
        // Equal up to the order of sums and products, so the pair is one subterm to share, or a leaf.
        let pair = cse(&[subs(result, &values).run().unwrap(), output.clone()]).run().unwrap().results;
        assert_eq!(pair[0], pair[1]);
    }
}

#[test]
fn a_domain_holds_where_the_term_has_a_value() {
    let mut outcomes = [0, 0];
    for term in terms("domain", 300, 3, &["sqrt", "log", "asin", "acosh", "atanh", "tan"]) {
        let is_defined = match at_point(&term, "0").and_then(|constant| digits(&(constant + 1))) {
            Err(error) if error.kind() == ErrorKind::Limit => continue,
            value => value.is_ok(),
        };
        let Ok(constant) = at_point(&term, "0") else { continue };
        if let Some(holds) = domain(&constant).run().unwrap().to_bool() {
            assert_eq!(holds, is_defined, "{term}");
            outcomes[usize::from(holds)] += 1;
        }
    }
    assert!(outcomes[0] > 30 && outcomes[1] > 30, "{outcomes:?}");
}

#[test]
fn shared_terms_cost_their_graph() {
    let tower: String = (0..2000).map(|_| "a := sin(a)*cos(a) + a\n").collect();
    let script = format!("a := x\n{tower}length(cse([subs(diff(a, x), x = y)]).results)");
    assert_eq!(Session::new().evaluate(&script).unwrap().unwrap().to_string(), "1");
}
