//! The Jacobian of a planar robot arm with three joints, turned into C.

use std::error::Error;
use std::io::{Write, stdout};

use bombelli::calculus::{diff, evaluate_f64};
use bombelli::simplify::{Cost, Simplifier};
use bombelli::{Expr, Format, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let angles = ["q1", "q2", "q3"].map(Expr::variable);
    let lengths = ["l1", "l2", "l3"].map(Expr::variable);

    // The tip in each joint's frame, from the last joint down to the base.
    let (mut x, mut y) = (Expr::from(0), Expr::from(0));
    for (angle, length) in angles.iter().zip(&lengths).rev() {
        let along = length + x;
        (x, y) = (angle.cos() * &along - angle.sin() * &y, angle.sin() * along + angle.cos() * y);
    }

    let mut entries = Vec::new();
    for coordinate in [&x, &y] {
        for angle in &angles {
            entries.push(diff(coordinate, angle).run()?);
        }
    }
    let entries = Simplifier::new().cost(Cost::Ops).simplify_all(&entries).run()?.value;

    // Stretched along the x axis, the arm's tip rises with each joint as fast as it is far from it.
    let stretched: Vec<(Expr, f64)> = angles.into_iter().chain(lengths).zip([0.0, 0.0, 0.0, 4.0, 2.0, 1.0]).collect();
    let values: Vec<f64> =
        entries.iter().map(|entry| evaluate_f64(entry, &stretched).run()).collect::<Result<_, _>>()?;
    assert_eq!(values, [0.0, 0.0, 0.0, 7.0, 3.0, 1.0]);

    let matrix = Value::from(entries.chunks(3).map(<[Expr]>::to_vec).collect::<Vec<_>>());
    let body = matrix.format(Format::C).run()?.replace("; ", ";\n    ");
    let parameters = "double q1, double q2, double q3, double l1, double l2, double l3, double out[2][3]";
    let copy = "memcpy(out, result, sizeof result);";
    Ok(writeln!(
        stdout(),
        "#include <math.h>\n#include <string.h>\n\nvoid jacobian({parameters}) {{\n    {body}\n    {copy}\n}}"
    )?)
}
