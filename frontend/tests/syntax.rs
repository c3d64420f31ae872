//! Reading and printing: round trips, and input that is very deep or very long.

mod common;

use bombelli::calculus::{numeric, subs};
use bombelli::{ErrorKind, Expr, Format, Limit, Limits, Script, Session};
use bombelli_engine::Random;
use common::{FUNCTIONS, pick, terms};

fn run(script: &str) -> bombelli::Result<String> {
    Session::new().evaluate(script)?.unwrap().format(Format::Text).run()
}

#[test]
fn printed_terms_read_back_as_the_same_value() {
    let point = [(Expr::variable("x"), "5/7".parse().unwrap()), (Expr::variable("y"), "2/9".parse().unwrap())];
    let limits = Limits::new().steps(1 << 18);
    let value = |expr: &Expr| numeric(&subs(expr, &point).run().ok()?).limits(&limits).run().ok();
    let mut compared = 0;
    for term in terms("print", 1500, 4, FUNCTIONS) {
        if let Some(expected) = value(&term) {
            assert_eq!(value(&term.to_string().parse().unwrap()), Some(expected), "{term}");
            compared += 1;
        }
    }
    assert!(compared > 400);
}

#[test]
fn any_run_of_tokens_gives_a_value_or_a_placed_error() {
    let tokens: Vec<&str> =
        "x f 2 . .5 e ( ) [ ] { } , : := ; \n + - * / ^ ² √ π = < not and \" # ? diff subs exists é"
            .split(' ')
            .collect();
    let mut random = Random::seeded_by("tokens");
    for _ in 0..20_000 {
        let text: String = (0..random.below(9)).map(|_| pick(&mut random, &tokens)).collect();
        let (mut script, mut session) = (Script::new(), Session::new());
        let statements: Vec<_> = text.split_inclusive('\n').flat_map(|line| script.push_line(line)).collect();
        for statement in statements.into_iter().chain(script.finish()) {
            if let Err(error) = session.run(&statement).result {
                let place = statement.locate(&error);
                assert!(error.span().is_some() && place.column <= place.text.chars().count() + 1, "{text:?}");
            }
        }
    }
}

#[test]
fn deep_input_needs_no_stack() {
    let nested = |open: &str, close: &str, depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
    let work = move || {
        for text in [
            nested("sin(", ")", 10_000),
            nested("[", "]", 10_000),
            nested("{a: ", "}", 10_000),
            nested("x^", "", 50_000),
        ] {
            assert!(run(&text).unwrap() == text);
        }
        assert_eq!(run(&nested("(", ")", 10_001)).unwrap_err().limit_reached(), Some(Limit::Size));
        assert!(run(&format!("subs({}, x = y)", nested("[", "]", 9000))).unwrap().contains('y'));
        assert!(run(&format!("length([diff({}, x)])", nested("sin(", ")", 9000))).is_ok());
        assert_eq!(run(&format!("a := 1\n{}a", "a := [a]\n".repeat(50_000))).unwrap().len(), 100_001);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_long_sum_is_one_node() {
    let text = vec!["x"; 300_000].join(" - ");
    assert!(run(&text).unwrap() == text);
}

#[test]
fn a_text_too_long_for_memory_is_refused() {
    for step in ["a := a + a\n", "a := [a, a]\n"] {
        assert_eq!(run(&format!("a := x\n{}a", step.repeat(100))).unwrap_err().limit_reached(), Some(Limit::Memory));
    }
    let tower = (0..100).fold(Expr::variable("x"), |a, _| &a * &a);
    assert!(tower.to_string().starts_with("<the text"));
}

#[test]
fn an_expression_is_read_without_running_commands() {
    assert_eq!("diff(f(x), x)\n".parse::<Expr>().unwrap().to_string(), "diff(f(x), x)");
    for text in ["", "a := 1", "1; 2", "domain(x)"] {
        assert_eq!(text.parse::<Expr>().unwrap_err().kind(), ErrorKind::Syntax, "{text}");
    }
    assert_eq!("[1]".parse::<Expr>().unwrap_err().kind(), ErrorKind::Domain);
    assert!(["", "x y", "2x", "pi", "and", "x#"].iter().all(|name| Expr::variable(name).check().is_err()));
}
