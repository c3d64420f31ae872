//! Integers and congruences.

use crate::integer::{count_irreducible, crt, hensel_lift, is_prime, modulo, moebius, rational_reconstruct, roots_mod};
use crate::language::{Argument, Function, Value};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "mod(a, n)",
        help: "The remainder of a in [0, n).",
        example: "mod(-7, 5)",
        run: |call| call.answer(modulo(&call.arg(0).term()?, &call.arg(1).integer()?)),
    },
    Function {
        signature: "is_prime(n)",
        help: "Whether an integer is prime.",
        example: "is_prime(2^127 - 1)",
        run: |call| call.answer(is_prime(&call.arg(0).integer()?)),
    },
    Function {
        signature: "moebius(n)",
        help: "The Möbius function.",
        example: "moebius(30)",
        run: |call| call.answer(moebius(&call.arg(0).integer()?)),
    },
    Function {
        signature: "crt(residues, moduli)",
        help: "The least solution from 0 up of the congruences, or `false`.",
        example: "crt([2, 3, 2], [3, 5, 7])",
        run: |call| {
            let (residues, moduli) = (call.arg(0).list(Argument::integer)?, call.arg(1).list(Argument::integer)?);
            call.run(crt(&residues, &moduli)).map(Value::or_false)
        },
    },
    Function {
        signature: "rational_reconstruct(a, m)",
        help: "The small fraction that is congruent to a modulo m, or `false`.",
        example: "rational_reconstruct(2856, 10007)",
        run: |call| {
            call.run(rational_reconstruct(&call.arg(0).integer()?, &call.arg(1).integer()?)).map(Value::or_false)
        },
    },
    Function {
        signature: "count_irreducible(n, q)",
        help: "The number of monic irreducible polynomials of degree n over the field with q elements.",
        example: "count_irreducible(4, 7)",
        run: |call| call.answer(count_irreducible(&call.arg(0).integer()?, &call.arg(1).integer()?)),
    },
    Function {
        signature: "roots_mod(f, x, n)",
        help: "All roots of a polynomial modulo n, rising.",
        example: "roots_mod(x^2 - 1, x, 24)",
        run: |call| call.answer(roots_mod(&call.arg(0).term()?, &call.arg(1).variable()?, &call.arg(2).integer()?)),
    },
    Function {
        signature: "hensel_lift(f, factors, x, p, k)",
        help: "Coprime factors of f modulo p, lifted to monic ones modulo p^k.",
        example: "hensel_lift(x^2 + 1, [x + 2, x + 3], x, 5, 3)",
        run: |call| {
            let (f, factors, x) = (call.arg(0).term()?, call.arg(1).list(Argument::term)?, call.arg(2).variable()?);
            call.answer(hensel_lift(&f, &factors, &x, &call.arg(3).integer()?, &call.arg(4).integer()?))
        },
    },
];
