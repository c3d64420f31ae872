//! The SMT-LIB solver, through its API.

use bombelli::smtlib::Solver;
use bombelli::{Limit, Limits};

fn replies(script: &str) -> Vec<String> {
    let mut solver = Solver::new();
    solver.push(script);
    solver.finish();
    solver.replies().map(|reply| reply.text).collect()
}

#[test]
fn a_command_is_answered_when_its_last_bracket_comes() {
    let mut solver = Solver::new();
    let script =
        "(declare-const |é ;)| Real) ; (check-sat)\n(echo \"a \"\")\")(assert (< (* |é ;)| |é ;)|) 0))(check-sat";
    let mut early = Vec::new();
    for character in script.chars() {
        solver.push(&character.to_string());
        early.extend(solver.replies().map(|reply| reply.text));
    }
    assert_eq!(early, ["\"a \"\")\""]);
    solver.push(")");
    assert_eq!(solver.replies().next().unwrap().text, "unsat");
}

#[test]
fn any_line_end_closes_a_comment_and_counts_once() {
    for end in ["\n", "\r\n", "\r"] {
        let answers = replies(&["; a comment", "(check-sat)", "(nonsense)"].join(end));
        assert!(answers[0] == "sat" && answers[1].starts_with("(error \"line 3: "), "{answers:?}");
    }
}

#[test]
fn models_are_exact() {
    let script = "(declare-const x Real) (declare-const p Bool) (declare-const |u v| Real)
        (assert (and (= (* x x) 2) (= p (< x 0)) (not p)))
        (check-sat) (get-model) (get-value ((* x x x x) (ite p 1 (- 0.5)) (/ x 0) (forall ((y Real)) (> x y))))";
    let model = "(\n  (define-fun x () Real (root-obj (+ (^ x 2) (- 2)) 2))\n  (define-fun p () Bool false)\n  \
                 (define-fun |u v| () Real 0.0)\n)";
    let values =
        "(((* x x x x) 4.0) ((ite p 1 (- 0.5)) (- (/ 1.0 2.0))) ((/ x 0) 0.0) ((forall ((y Real)) (> x y)) false))";
    assert_eq!(replies(script), ["sat", model, values]);
}

#[test]
fn division_by_zero_is_a_function_of_the_numerator() {
    let script = "(declare-const x Real) (assert (= (/ x 0) 3)) (assert (= (/ 1 0) 4)) (check-sat)
        (get-value ((/ (+ 0 x) 0))) (assert (= x 1)) (check-sat)";
    assert_eq!(replies(script), ["sat", "(((/ (+ 0 x) 0) 3.0))", "unsat"]);
    assert_eq!(replies("(assert (forall ((y Real)) (= (/ y 0) y))) (check-sat)"), ["unknown"]);
}

#[test]
fn cores_hold_only_what_is_needed() {
    let script = "(declare-const x Real) (declare-const p Bool) (declare-const q Bool)
        (assert (! (> x 1) :named big)) (assert (! (< x 9) :named idle)) (assert (! (=> p (< (* x x) 1)) :named small))
        (check-sat-assuming ((not q) p)) (get-unsat-core) (get-unsat-assumptions)";
    assert_eq!(replies(script), ["unsat", "(big small)", "(p)"]);
}

#[test]
fn quantifiers_are_eliminated() {
    let script = "(declare-const b Real) (declare-const p Bool) (get-qe (exists ((x Real)) (and (not p) (= (* x x) (- (* b b b) 2)))))";
    assert_eq!(replies(script), ["(and (not p) (>= (* b b b) 2.0))"]);
}

#[test]
fn an_error_names_its_line_and_changes_nothing() {
    let script = "(declare-const x Real)\n(declare-const n Int)\n(assert (and false\n y))\n(pop 1) (get-model) (check-sat) (assert";
    let expected = [
        "(error \"line 2: the sort Int is not supported: only Real and Bool are\")",
        "(error \"line 4: `y` is neither declared nor a supported function\")",
        "(error \"line 5: cannot pop 1 of 0 levels\")",
        "(error \"line 5: there is no model: the last answer was not `sat`, or the assertions have changed\")",
        "sat",
        "(error \"line 5: the input ends inside this command\")",
    ];
    assert_eq!(replies(script), expected);
}

#[test]
fn a_limit_gives_unknown() {
    let mut solver = Solver::new().limits(&Limits::new().steps(3000));
    solver.push(
        "(declare-const x Real) (declare-const y Real) (assert (= (+ (* x x x) (* y y y) (* x y)) 5)) (check-sat)",
    );
    let reply = solver.replies().next().unwrap();
    assert_eq!((reply.text.as_str(), reply.error.unwrap().limit_reached()), ("unknown", Some(Limit::Steps)));
}

#[test]
fn deep_terms_are_read_without_recursion() {
    let depth = 50_000;
    let term = format!("{}x{}", "(let ((x (+ x 1))) ".repeat(depth), ")".repeat(depth));
    let script = format!("(declare-const x Real) (assert (= {term} 0)) (check-sat) (get-value (x))");
    assert_eq!(replies(&script), ["sat", "((x (- 50000.0)))"]);
}

/// What pySMT 0.9.6 sends through its generic solver. It waits for each response before it goes on.
#[cfg(feature = "cli")]
#[test]
fn a_client_drives_the_command_over_a_pipe() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    let assertion = "(assert (let ((.def_0 (* x x))) (let ((.def_1 (* y y))) (let ((.def_2 (+ .def_1 .def_0))) \
        (let ((.def_3 (= .def_2 25.0))) (let ((.def_4 (* y (- 4.0)))) (let ((.def_5 (* x 3.0))) \
        (let ((.def_6 (= .def_5 .def_4))) (let ((.def_7 (< 0.0 x))) (let ((.def_8 (and .def_7 .def_6 .def_3))) \
        .def_8))))))))))";
    let conversation = [
        ("(set-option :print-success true)", "success"),
        ("(set-option :diagnostic-output-channel \"stdout\")", "success"),
        ("(set-option :produce-models true)", "success"),
        ("(set-logic QF_NRA)", "success"),
        ("(declare-fun x () Real)", "success"),
        ("(declare-fun y () Real)", "success"),
        (assertion, "success"),
        ("(push 1)", "success"),
        ("(assert (let ((.def_0 (< 0.0 y))) .def_0))", "success"),
        ("(check-sat)", "unsat"),
        ("(pop 1)", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (x ))", "((x 4.0))"),
        ("(get-value (y ))", "((y (- 3.0)))"),
        ("(exit)", "success"),
    ];
    let mut command = Command::new(env!("CARGO_BIN_EXE_bombelli"));
    let mut child = command.args(["--smt2", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (question, answer) in conversation {
        writeln!(input, "{question}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}
