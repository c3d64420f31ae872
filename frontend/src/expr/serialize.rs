//! `serde` for expressions: a flat list of distinct nodes, so that sharing is kept and no depth recurses.
//!
//! ```json
//! {"version": 1, "nodes": [[{"variable": "x"}, []], [{"function": "sin"}, [0]], ["product", [1, 1]]]}
//! ```

use bombelli_engine::term::{Function, Graph, Isolation, Quantifier, Relation, Root};
use bombelli_engine::{Budget, Error, Integer, Name, Op, Rational, Result, Term};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::Expr;
use crate::syntax::{check_function_name, check_name};

const VERSION: u32 = 1;
const RELATIONS: [Relation; 6] = [
    Relation::Equal,
    Relation::NotEqual,
    Relation::Less,
    Relation::LessEqual,
    Relation::Greater,
    Relation::GreaterEqual,
];

/// Each node has the positions of its operands, which come before it. The last is the whole.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Expr")]
struct Stored {
    version: u32,
    nodes: Vec<(Head, Vec<usize>)>,
}

/// Some formats store the position of a variant, so new ones go at the end.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Head {
    Number(String),
    Variable(String),
    Pi,
    Root { coefficients: Vec<String>, variable: String, index: usize },
    Sum,
    Product,
    Negation,
    Quotient,
    Power,
    Function(String),
    Call(String),
    Derivative,
    Truth(bool),
    Comparison(String),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Exists(Vec<String>),
    Forall(Vec<String>),
}

impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let graph = Graph::new(std::slice::from_ref(self.node().map_err(ser::Error::custom)?));
        let nodes = (0..graph.len()).map(|k| (Head::of(graph.term(k).op()), graph.args(k).to_vec())).collect();
        Stored { version: VERSION, nodes }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.restore().map(Self::wrap).map_err(de::Error::custom)
    }
}

impl Stored {
    fn restore(self) -> Result<Term> {
        if self.version != VERSION {
            return Err(Error::domain(format!(
                "the expression has version {}, and only {VERSION} is known",
                self.version
            )));
        }
        let mut terms: Vec<Term> = Vec::with_capacity(self.nodes.len());
        for (head, positions) in self.nodes {
            let args = positions.iter().map(|&position| terms.get(position).cloned()).collect::<Option<Vec<_>>>();
            let (op, args) = (head.into_op()?, args.ok_or_else(|| Error::domain("an operand comes after its use"))?);
            let is_derivative =
                |f: &Term, x: &Term| matches!(f.op(), Op::Call(_) | Op::Derivative) && x.as_variable().is_some();
            let fits = op.arity().contains(&args.len())
                && args.iter().all(|arg| arg.is_formula() == op.takes_formulas())
                && (op != Op::Derivative || is_derivative(&args[0], &args[1]));
            if !fits {
                return Err(Error::domain(format!("`{op}` has the wrong number or sort of operands")));
            }
            terms.push(Term::node(op, args));
        }
        terms.pop().ok_or_else(|| Error::domain("an expression has at least one node"))
    }
}

impl Head {
    fn of(op: &Op) -> Self {
        let texts = |names: &[Name]| names.iter().map(Name::to_string).collect();
        match op {
            Op::Number(value) => Self::Number(value.to_string()),
            Op::Variable(name) => Self::Variable(name.to_string()),
            Op::Pi => Self::Pi,
            Op::Root(root) => Self::Root {
                coefficients: root.coefficients.iter().map(Integer::to_string).collect(),
                variable: root.variable.to_string(),
                index: root.index,
            },
            Op::Add => Self::Sum,
            Op::Mul => Self::Product,
            Op::Neg => Self::Negation,
            Op::Div => Self::Quotient,
            Op::Pow => Self::Power,
            Op::Function(function) => Self::Function(function.name().into()),
            Op::Call(name) => Self::Call(name.to_string()),
            Op::Derivative => Self::Derivative,
            Op::Truth(value) => Self::Truth(*value),
            Op::Relation(relation) => Self::Comparison(relation.symbol().into()),
            Op::Not => Self::Not,
            Op::And => Self::And,
            Op::Or => Self::Or,
            Op::Implies => Self::Implies,
            Op::Iff => Self::Iff,
            Op::Quantified(Quantifier::Exists, names) => Self::Exists(texts(names)),
            Op::Quantified(Quantifier::Forall, names) => Self::Forall(texts(names)),
        }
    }

    fn into_op(self) -> Result<Op> {
        let unknown = |text: &str| Error::domain(format!("{text:?} is no function or comparison"));
        let names = |texts: Vec<String>| texts.iter().map(|text| check_name(text)).collect::<Result<_>>();
        Ok(match self {
            Self::Number(text) => Op::Number(fraction(&text)?),
            Self::Variable(name) => Op::Variable(check_name(&name)?),
            Self::Pi => Op::Pi,
            Self::Root { coefficients, variable, index } => {
                let coefficients = coefficients.iter().map(|text| text.parse()).collect::<Result<_>>()?;
                let root = Root { coefficients, index, variable: check_name(&variable)?, isolation: Isolation(None) };
                if root.coefficients.last().is_some_and(Integer::is_zero) {
                    return Err(Error::domain("the leading coefficient of a root's polynomial is 0"));
                }
                bombelli_real::Algebraic::from_root(&root, &Budget::default())?;
                Op::Root(root.into())
            }
            Self::Sum => Op::Add,
            Self::Product => Op::Mul,
            Self::Negation => Op::Neg,
            Self::Quotient => Op::Div,
            Self::Power => Op::Pow,
            Self::Function(name) => {
                Op::Function(*Function::ALL.iter().find(|f| f.name() == name).ok_or_else(|| unknown(&name))?)
            }
            Self::Call(name) => Op::Call(check_function_name(&name)?),
            Self::Derivative => Op::Derivative,
            Self::Truth(value) => Op::Truth(value),
            Self::Comparison(symbol) => {
                Op::Relation(*RELATIONS.iter().find(|r| r.symbol() == symbol).ok_or_else(|| unknown(&symbol))?)
            }
            Self::Not => Op::Not,
            Self::And => Op::And,
            Self::Or => Op::Or,
            Self::Implies => Op::Implies,
            Self::Iff => Op::Iff,
            Self::Exists(bound) => Op::Quantified(Quantifier::Exists, names(bound)?),
            Self::Forall(bound) => Op::Quantified(Quantifier::Forall, names(bound)?),
        })
    }
}

fn fraction(text: &str) -> Result<Rational> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    match denominator.parse::<Integer>()? {
        denominator if denominator.is_zero() => Err(Error::domain("division by zero")),
        denominator => Ok(Rational::new(numerator.parse()?, denominator)),
    }
}
