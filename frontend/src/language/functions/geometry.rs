//! Real algebraic sets.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bombelli_engine::{Error, Result};

use super::ideal::basis_options;
use crate::Expr;
use crate::geometry::{self, CurveTopology, Oval, SurfaceTopology};
use crate::language::{Argument, Function, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "is_nonnegative(f)",
        help: "Whether a polynomial is at least 0 at every real point.",
        example: "is_nonnegative(x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1)",
        run: |call| call.answer(geometry::is_nonnegative(&call.arg(0).term()?)),
    },
    Function {
        signature: "real_part(f)",
        help: "The product of the distinct irreducible factors of a polynomial that take both signs.",
        example: "real_part((x^2 + y^2)*(x^2 - y)^2)",
        run: |call| call.answer(geometry::real_part(&call.arg(0).term()?)),
    },
    Function {
        signature: "real_radical(F, X, order=, certify=, ext=)",
        help: "The ideal of the polynomials that vanish at every real zero of an ideal.",
        example: "real_radical([(x^2 - y)^2 + z^2], [x, y, z])",
        run: |call| {
            let (ideal, variables) = (call.arg(0).list(Argument::expr)?, call.arg(1).variables()?);
            call.answer(geometry::real_radical(&ideal, &variables).with(basis_options(call)?))
        },
    },
    Function {
        signature: "curve_topology(f, X)",
        help: "The ovals of a smooth curve in the real projective plane, how they nest, and whether it has a pseudoline.",
        example: "curve_topology(y^2 - x^3 + x, [x, y])",
        run: |call| {
            let CurveTopology { ovals, pseudoline, nesting } =
                call.run(geometry::curve_topology(&call.arg(0).expr()?, &coordinates(call.arg(1))?))?;
            Ok(Value::record([
                ("ovals", ovals.into()),
                ("pseudoline", pseudoline.into()),
                ("nesting", lists(&nesting)),
            ]))
        },
    },
    Function {
        signature: "surface_topology(f, X)",
        help: "The components of a smooth surface of even degree in real projective space, and their genera.",
        example: "surface_topology(x^2 + y^2 - z^2 - 1, [x, y, z])",
        run: |call| {
            let SurfaceTopology { components, genera } =
                call.run(geometry::surface_topology(&call.arg(0).expr()?, &coordinates(call.arg(1))?))?;
            Ok(Value::record([("components", components.into()), ("genera", genera.into())]))
        },
    },
    Function {
        signature: "plot(F, X, file)",
        help: "Writes an SVG picture of a set in the plane, or of the zeros of a term, and gives the file's name.",
        example: r#"plot(x^2 + y^2 < 1, [x, y], "disc.svg")"#,
        run: |call| {
            let (set, variables, file) = (call.arg(0).expr()?, coordinates(call.arg(1))?, call.arg(2));
            let name = file.value().as_str().filter(|name| !name.is_empty());
            let name = name.ok_or_else(|| file.mismatch("a file's name in double quotes"))?;
            let picture = call.run(geometry::plot(&set, &variables))?;
            call.check_may_write_files()?;
            save(Path::new(name), &picture).map_err(|error| Error::io(format!("cannot write {name:?}: {error}")))?;
            Ok(file.value().clone())
        },
    },
];

fn coordinates<const N: usize>(argument: Argument) -> Result<[Expr; N]> {
    argument.variables()?.try_into().map_err(|_| argument.mismatch(&format!("a list of {N} variables")))
}

fn lists(ovals: &[Oval]) -> Value {
    Value::list(ovals.iter().map(|oval| lists(&oval.inside)))
}

/// Writes beside the file and renames, so that a failure leaves an existing file whole.
fn save(path: &Path, picture: &str) -> io::Result<()> {
    /// Tells apart the drafts of one process.
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    let existing = fs::metadata(path).ok();
    let path = if let Some(existing) = &existing {
        // Opening checks the permission, which renaming would not.
        let mut file = File::options().write(true).open(path)?;
        if !existing.is_file() {
            return file.write_all(picture.as_bytes());
        }
        let target = fs::canonicalize(path)?;
        if existing.len() > 0 && !target.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(io::Error::other("it exists, and only a file whose name ends in `.svg` is replaced"));
        }
        target
    } else {
        path.to_owned()
    };
    let draft = path.with_file_name(format!(".plot-{}-{}.tmp", std::process::id(), DRAFTS.fetch_add(1, Relaxed)));
    let mut file = File::create_new(&draft)?;
    let outcome = file.write_all(picture.as_bytes()).and_then(|()| {
        existing.map_or(Ok(()), |existing| file.set_permissions(existing.permissions()))?;
        drop(file);
        fs::rename(&draft, &path)
    });
    outcome.inspect_err(|_| _ = fs::remove_file(&draft))
}
