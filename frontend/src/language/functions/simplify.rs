//! The simplifier, and proofs of equality.

use bombelli_engine::Result;

use crate::language::{Argument, Call, Function, Value};
use crate::simplify::{Cost, Rule, Simplifier, Step};

pub(super) const FUNCTIONS: &[Function] = &[
    Function {
        signature: "simplify(e, assume=, cost=size|ops, rules=)",
        help: "The cheapest term, formula or list found that is equal wherever `e` is defined and the assumption holds.",
        example: "simplify((x^2 - 1)/(x - 1) + sqrt(y^2), assume=y < 0)",
        run: |call| {
            let cost = call.choice("cost", &[("size", Cost::Size), ("ops", Cost::Ops)])?.unwrap_or_default();
            let rules =
                call.option("rules", |rules| rules.one_or_list(|rule| rule.object::<Rule>("a rule").cloned()))?;
            let simplifier = rules.into_iter().flatten().fold(assuming(call)?.cost(cost), Simplifier::rule);
            call.arg(0).map_all(Argument::expr, |exprs| call.run(simplifier.simplify_all(&exprs))?.finished())
        },
    },
    Function {
        signature: "rule(lhs, rhs, when=)",
        help: "A rewrite rule for `rules=`, in which `?a` is a pattern variable. It fires only where `when` is proved.",
        example: "simplify(f(x^2) + f(y), rules=[rule(f(?a), ?a, when=?a >= 0)])",
        run: |call| {
            let (left, right) = (call.arg(0).term()?, call.arg(1).term()?);
            Ok(call.object(match call.option("when", Argument::formula)? {
                Some(when) => Rule::guarded(&left, &right, &when)?,
                None => Rule::new(&left, &right)?,
            }))
        },
    },
    Function {
        signature: "equal(a, b, assume=)",
        help: "`true` or `false` where that is proved on the points where both are defined, and otherwise `unknown`.",
        example: "equal(sqrt(x^2), x)",
        run: |call| {
            let verdict = call.run(assuming(call)?.equal(&call.arg(0).expr()?, &call.arg(1).expr()?))?;
            Ok(verdict.map_or_else(Value::unknown, Value::from))
        },
    },
    Function {
        signature: "explain(a, b, assume=)",
        help: "The steps that lead from `a` to `b`, each with the name of its rule.",
        example: "explain(sqrt(x^2) + exp(log(x)), 2*x)",
        run: |call| {
            let steps = call.run(assuming(call)?.explain(&call.arg(0).term()?, &call.arg(1).term()?))?;
            let record = |step: Step| Value::record([("rule", Value::text(&step.rule)), ("term", step.term.into())]);
            Ok(Value::list(steps.into_iter().map(record)))
        },
    },
];

fn assuming(call: &Call<'_>) -> Result<Simplifier> {
    let formulas = call.option("assume", |assume| assume.one_or_list(Argument::formula))?;
    Ok(formulas.iter().flatten().fold(Simplifier::new(), Simplifier::assume))
}
