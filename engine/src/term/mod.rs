//! Terms and formulas as an immutable shared graph.
//!
//! A term keeps the shape it was given: `x/x` is a quotient and `a - b` a sum with a negated member, so a term prints
//! as it stands and has the domain that it shows. Every traversal here, drop and equality included, costs the size of
//! the graph and runs without recursion.

mod build;
mod compare;
mod evaluate;
mod name;
mod op;
mod signs;
mod size;
mod traverse;

use std::any::Any;
use std::fmt;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

pub use name::Name;
pub use op::{Function, Isolation, Op, Quantifier, Relation, Root};
pub use signs::Signs;
pub use traverse::{Graph, Identity};

use crate::number::RationalExt;
use crate::{Integer, Rational};

/// A real-valued term or a formula. Clones share the graph.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    op: Op,
    args: Args,
    /// The structural hash, or 0 until it is first asked for: hashing early would unfold packed sums.
    hash: AtomicU64,
}

enum Args {
    Plain(SmallVec<[Term; 2]>),
    Packed(Box<Packed>),
}

struct Packed {
    sum: Box<dyn PackedSum>,
    unfolded: OnceLock<Vec<Term>>,
}

/// A sum of two or more members, kept in the compact form of the algorithm that made it.
///
/// It behaves as any other [`Op::Add`], and is unfolded into nodes only when [`Term::args`] is called.
pub trait PackedSum: Any + Send + Sync {
    /// The number of members.
    fn member_count(&self) -> usize;

    /// The members, in the order in which they print.
    fn members(&self) -> Box<dyn Iterator<Item = Term> + '_>;

    /// The terms that the members are monomials in. Each of them occurs.
    fn generators(&self) -> &[Term];
}

impl Term {
    /// A node exactly as given. The caller vouches for the number and the sorts of the arguments; see
    /// [`apply`](Self::apply) for input that comes from a user.
    pub fn node(op: Op, args: impl IntoIterator<Item = Term>) -> Self {
        Self(Arc::new(Node { op, args: Args::Plain(args.into_iter().collect()), hash: AtomicU64::new(0) }))
    }

    /// A sum that stays packed.
    pub fn packed(sum: impl PackedSum) -> Self {
        let packed = Packed { sum: Box::new(sum), unfolded: OnceLock::new() };
        Self(Arc::new(Node { op: Op::Add, args: Args::Packed(Box::new(packed)), hash: AtomicU64::new(0) }))
    }

    /// The operator at the top.
    #[inline]
    pub fn op(&self) -> &Op {
        &self.0.op
    }

    /// The arguments. This unfolds a packed sum.
    #[inline]
    pub fn args(&self) -> &[Term] {
        match &self.0.args {
            Args::Plain(args) => args,
            Args::Packed(packed) => packed.unfolded.get_or_init(|| packed.sum.members().collect()),
        }
    }

    /// The compact form of a packed sum.
    #[inline]
    pub fn as_packed(&self) -> Option<&dyn PackedSum> {
        match &self.0.args {
            Args::Plain(_) => None,
            Args::Packed(packed) => Some(&*packed.sum),
        }
    }

    /// The value of a plain number.
    #[inline]
    pub fn as_number(&self) -> Option<&Rational> {
        match self.op() {
            Op::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The value of a plain integer.
    pub fn as_integer(&self) -> Option<&Integer> {
        self.as_number()?.as_integer()
    }

    /// The name of a variable.
    pub fn as_variable(&self) -> Option<&Name> {
        match self.op() {
            Op::Variable(name) => Some(name),
            _ => None,
        }
    }

    /// The value of `true` or `false`.
    pub fn as_truth(&self) -> Option<bool> {
        match self.op() {
            Op::Truth(value) => Some(*value),
            _ => None,
        }
    }

    /// Whether this is the plain number 0.
    pub fn is_zero(&self) -> bool {
        self.as_integer().is_some_and(Integer::is_zero)
    }

    /// Whether this is the plain number 1.
    pub fn is_one(&self) -> bool {
        self.as_integer().is_some_and(Integer::is_one)
    }

    /// Whether this has a truth value and not a real one.
    pub fn is_formula(&self) -> bool {
        self.op().is_formula()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = SmallVec::<[Term; 8]>::new();
        self.release(&mut orphans);
        while let Some(Term(node)) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                node.release(&mut orphans);
            }
        }
    }
}

impl Node {
    /// Hands over the subterms, so that dropping this node does not recurse into them.
    fn release(&mut self, orphans: &mut SmallVec<[Term; 8]>) {
        match std::mem::replace(&mut self.args, Args::Plain(SmallVec::new())) {
            Args::Plain(args) => orphans.extend(args),
            Args::Packed(mut packed) => {
                orphans.extend(packed.sum.generators().iter().cloned());
                orphans.extend(packed.unfolded.take().into_iter().flatten());
            }
        }
    }
}

impl fmt::Debug for Term {
    /// An S-expression, cut off below a fixed depth.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn write(term: &Term, depth: u32, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            match term.args() {
                [] => write!(f, "{}", term.op()),
                _ if depth == 0 => f.write_str("…"),
                args => {
                    write!(f, "({}", term.op())?;
                    for arg in args {
                        f.write_str(" ")?;
                        write(arg, depth - 1, f)?;
                    }
                    f.write_str(")")
                }
            }
        }
        write(self, 10, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Budget;

    /// A graph of `2*depth` nodes whose tree has `2^depth`.
    fn tower(leaf: &str, depth: usize) -> Term {
        (0..depth).fold(Term::variable(leaf), |t, _| Term::sum([Term::call(Function::Sin, t.clone()), t]))
    }

    #[test]
    fn deep_shared_terms_cost_their_graph() {
        let (a, b, c) = (tower("x", 100_000), tower("x", 100_000), tower("y", 100_000));
        assert!(a == b && a != c && a < c);
        assert_eq!(Graph::new(&[a.clone(), b]).len(), 200_001);
        assert_eq!(a.free_variables(), [Name::new("x")]);
        assert_eq!(a.size(), u64::MAX);
        let rename = |t: &Term, args: Vec<Term>| Ok(t.as_variable().map_or(t.with_args(args), |_| Term::variable("y")));
        assert!(a.fold(&Budget::default(), rename).unwrap() == c);
    }
}
