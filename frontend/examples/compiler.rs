//! A small compiler's tree, simplified and read back without going through text.

use std::io::{Write, stdout};

use bombelli::simplify::{Cost, Simplifier};
use bombelli::{Error, Expr, Function, Relation, Result, View};

/// The compiler's own expressions.
#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Constant(i64),
    Load(String),
    Binary(char, Box<Tree>, Box<Tree>),
    Abs(Box<Tree>),
}

fn binary(operator: char, left: Tree, right: Tree) -> Tree {
    Tree::Binary(operator, Box::new(left), Box::new(right))
}

fn to_expr(tree: &Tree) -> Expr {
    match tree {
        Tree::Constant(value) => Expr::from(*value),
        Tree::Load(name) => Expr::variable(name),
        Tree::Binary('+', left, right) => to_expr(left) + to_expr(right),
        Tree::Binary('-', left, right) => to_expr(left) - to_expr(right),
        Tree::Binary('*', left, right) => to_expr(left) * to_expr(right),
        Tree::Binary(_, left, right) => to_expr(left) / to_expr(right),
        Tree::Abs(inner) => to_expr(inner).abs(),
    }
}

/// The tree for an expression. Where there is none, the compiler keeps the one that it had.
fn to_tree(expr: &Expr) -> Result<Tree> {
    let chain = |operator, members: Vec<Tree>| members.into_iter().reduce(|left, right| binary(operator, left, right));
    expr.fold(|view| {
        let tree = match view {
            View::Number(value) if value.is_integer() => value.to_integer().try_into().ok().map(Tree::Constant),
            View::Variable(name) => Some(Tree::Load(name.to_owned())),
            View::Sum(members) => chain('+', members),
            View::Product(factors) => chain('*', factors),
            View::Negation(inner) => Some(binary('-', Tree::Constant(0), inner)),
            View::Quotient(top, bottom) => Some(binary('/', top, bottom)),
            View::Function(Function::Abs, mut arguments) => arguments.pop().map(Box::new).map(Tree::Abs),
            _ => None,
        };
        tree.ok_or_else(|| Error::domain("the compiler has no such operation"))
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let load = |name: &str| Tree::Load(name.to_owned());

    // (n*stride + n)/abs(n), where the compiler's range analysis has shown that n >= 1.
    let offset = binary('+', binary('*', load("n"), load("stride")), load("n"));
    let before = binary('/', offset, Tree::Abs(Box::new(load("n"))));
    let simplifier = Simplifier::new().cost(Cost::Ops).assume(Expr::variable("n").compare(Relation::GreaterEqual, 1));

    let after = to_tree(&simplifier.simplify(&to_expr(&before)).run()?.value)?;
    assert_eq!(after, binary('+', load("stride"), Tree::Constant(1)));
    Ok(writeln!(stdout(), "{before:?}\nbecomes\n{after:?}")?)
}
