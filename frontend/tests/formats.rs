//! Compiles or runs the code that the formats write, and compares its values. It needs `cc`, `rustc` and `python3`.
#![cfg(unix)]

mod common;

use std::path::Path;
use std::process::Command;

use bombelli::calculus::evaluate_f64;
use bombelli::{Expr, Format, Value};
use common::{FUNCTIONS, terms};

const X: f64 = 0.625;
const Y: f64 = -1.75;

/// Code in `x` and `y`, and the number that it must give.
fn cases(format: Format) -> Vec<(String, f64)> {
    let point = [(Expr::variable("x"), X), (Expr::variable("y"), Y)];
    let functions = [FUNCTIONS, &["sign", "floor", "ceil"]].concat();
    let mut exprs = terms("code", 400, 4, &functions);
    exprs.extend(
        ["1/2 + 10^30/7^30*x", "min(x) + max(x, y, 1)", "sign(x + y)*sin(x + y)^-2"].map(|text| text.parse().unwrap()),
    );
    let mut cases: Vec<(Expr, f64)> =
        exprs.into_iter().filter_map(|expr| Some((expr.clone(), evaluate_f64(&expr, &point).run().ok()?))).collect();
    assert!(cases.len() > 100);
    let formulas = [
        ("log(y) != 0 or log(y) = 0", false),
        ("not 1/(x - 5/8) > 0", true),
        ("sqrt(y)^2 < 1 implies y > 0", true),
        ("(x*y < 0 iff x*y > -2) and (true or x = y)", true),
    ];
    cases.extend(formulas.map(|(text, holds)| (text.parse().unwrap(), f64::from(holds))));
    cases.into_iter().map(|(expr, value)| (expr.format(format).run().unwrap(), value)).collect()
}

/// Writes `source` to `file`, runs `command` beside it, and compares the numbers that it prints.
fn check(file: &str, source: &str, command: &str, cases: &[(String, f64)]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(folder.join(file), source).unwrap();
    let output = Command::new("sh").args(["-c", command]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed: Vec<f64> =
        String::from_utf8(output.stdout).unwrap().lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(printed.len(), cases.len());
    for (value, (code, expected)) in printed.into_iter().zip(cases) {
        assert!((value - expected).abs() <= 1e-7 * expected.abs().max(1.0), "{code} gives {value}, not {expected}");
    }
}

/// A matrix whose variables are reserved somewhere, or would clash once renamed. Its last entry is 2*(1 + ... + 9).
fn awkward_matrix(format: Format) -> String {
    let sum: Expr =
        ["lambda", "λ", "double", "fn", "_", "t0", "pow", "math", "result"].map(Expr::variable).iter().sum();
    Value::from(vec![vec![sum.pow(3), sum.sin()], vec![1.into(), 2 * sum]]).format(format).run().unwrap()
}

#[test]
fn c_computes_the_same() {
    let mut cases = cases(Format::C);
    let names = "lambda = 1, lambda_ = 2, double_ = 3, fn = 4, v_ = 5, t0 = 6, pow_ = 7, math = 8, result_ = 9";
    let matrix = awkward_matrix(Format::C);
    cases.push((
        format!("double last; {{ double {names}; {matrix} last = result[1][1]; }} double result = last;"),
        90.0,
    ));
    let body: String =
        cases.iter().map(|(code, _)| format!("{{ {code} printf(\"%.17g\\n\", (double)result); }}\n")).collect();
    let source =
        format!("#include <math.h>\n#include <stdio.h>\nint main(void) {{ double x = {X}, y = {Y};\n{body}}}\n");
    check("formats.c", &source, "cc -std=c99 -pedantic-errors formats.c -lm -o formats_c && ./formats_c", &cases);
}

#[test]
fn rust_computes_the_same() {
    let mut cases = cases(Format::Rust);
    let names = "[lambda, lambda_, double, fn_, v_, t0, pow, math, result] = [1., 2., 3., 4., 5., 6., 7., 8., 9.]";
    cases.push((format!("{{ let {names}; let matrix = {}; matrix[1][1] }}", awkward_matrix(Format::Rust)), 90.0));
    let body: String = cases.iter().map(|(code, _)| format!("show({code});\n")).collect();
    let show = "fn show(value: impl Into<f64>) { println!(\"{}\", value.into()) }";
    let source = format!("{show}\nfn main() {{ let (x, y) = ({X}f64, {Y}f64);\n{body}}}\n");
    check("formats.rs", &source, "rustc formats.rs -o formats_rs && ./formats_rs", &cases);
}

#[test]
fn python_computes_the_same() {
    let mut cases = cases(Format::Python);
    let names = "lambda_, lambda__, double, fn, v_, t0, pow, math_, result";
    cases.push((format!("(lambda {names}: {})(*range(1, 10))[1][1]", awkward_matrix(Format::Python)), 90.0));
    let body: String = cases.iter().map(|(code, _)| format!("print(float({code}))\n")).collect();
    check("formats.py", &format!("import math\nx, y = {X}, {Y}\n{body}"), "python3 formats.py", &cases);
}
