//! Lattices.

use bombelli_engine::Result;

use super::ideal::ring_options;
use crate::Expr;
use crate::language::{Argument, Call, Function, Value};
use crate::lattice::{self, ClosestMethod, ClosestOptions, LatticeIdealOptions, LllOptions, Reduction};

const METHODS: &[(&str, ClosestMethod)] = &[("exact", ClosestMethod::Exact), ("babai", ClosestMethod::Babai)];

fn basis(call: &Call) -> Result<Vec<Vec<Expr>>> {
    call.arg(0).list(|row| row.list(Argument::integer))
}

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "lll(B, delta=, transform=)",
        help: "An LLL-reduced basis of the lattice of the rows, for `delta=99/100` by default.",
        example: "lll([[1, 1, 1], [-1, 0, 2], [3, 5, 6]])",
        run: |call| {
            let (rows, options) = (basis(call)?, LllOptions { delta: call.option("delta", Argument::term)? });
            if call.option("transform", Argument::truth)? != Some(true) {
                return call.answer(lattice::lll(&rows).with(options));
            }
            let Reduction { basis, transform } = call.run(lattice::lll_with_transform(&rows).with(options))?;
            Ok(Value::record([("basis", basis.into()), ("transform", transform.into())]))
        },
    },
    Function {
        signature: "gram_schmidt(B)",
        help: "The orthogonal rows, not normalized.",
        example: "gram_schmidt([[3, 1], [2, 2]])",
        run: |call| call.answer(lattice::gram_schmidt(&basis(call)?)),
    },
    Function {
        signature: "hnf(B)",
        help: "The Hermite normal form of the rows.",
        example: "hnf([[2, 3, 6], [5, 6, 1], [8, 3, 1]])",
        run: |call| call.answer(lattice::hnf(&basis(call)?)),
    },
    Function {
        signature: "snf(B)",
        help: "The nonzero invariant factors, rising.",
        example: "snf([[2, 4, 4], [-6, 6, 12], [10, -4, -16]])",
        run: |call| call.answer(lattice::snf(&basis(call)?)),
    },
    Function {
        signature: "shortest_vector(B)",
        help: "A shortest nonzero vector of the lattice.",
        example: "shortest_vector([[201, 37], [1648, 297]])",
        run: |call| call.answer(lattice::shortest_vector(&basis(call)?)),
    },
    Function {
        signature: "closest_vector(B, v, method=exact|babai)",
        help: "A lattice vector that is closest to v.",
        example: "closest_vector([[7, 3], [2, 9]], [-17, 33])",
        run: |call| {
            let (rows, target) = (basis(call)?, call.arg(1).list(Argument::term)?);
            let options = ClosestOptions { method: call.choice("method", METHODS)?.unwrap_or_default() };
            call.answer(lattice::closest_vector(&rows, &target).with(options))
        },
    },
    Function {
        signature: "successive_minima(B)",
        help: "The squared successive minima of the lattice.",
        example: "successive_minima([[201, 37], [1648, 297]])",
        run: |call| call.answer(lattice::successive_minima(&basis(call)?)),
    },
    Function {
        signature: "lattice_ideal(B, X, order=)",
        help: "The reduced Gröbner basis of the binomials whose exponents differ by a lattice vector.",
        example: "lattice_ideal([[1, -2, 1, 0], [0, 1, -2, 1]], [x, y, z, w])",
        run: |call| {
            let options = LatticeIdealOptions { order: ring_options(call)?.order };
            call.answer(lattice::lattice_ideal(&basis(call)?, &call.arg(1).variables()?).with(options))
        },
    },
];
