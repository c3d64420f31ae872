//! The size of a term as it prints.

use super::{Identity, Op, Term};
use crate::HashMap;
use crate::number::RationalExt;

/// What the text of a term starts with, as far as that changes a size.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Start {
    /// A minus that is an operator. After another member of a sum it also serves as the operator between them.
    Minus,
    /// A number without a sign. A minus before it becomes a part of that leaf.
    Digit,
    Other,
}

impl Term {
    /// The leaves and operators in the printed text, where a signed fraction is one leaf. It saturates.
    pub fn size(&self) -> u64 {
        let mut known: HashMap<Identity, (u64, Start)> = HashMap::default();
        for term in Self::post_order([self], Self::args) {
            let args = term.args();
            let start_of = |arg: &Term| known[&arg.identity()].1;
            // A sum inside a product or under a sign starts with its bracket.
            let first_factor = || if *args[0].op() == Op::Add { Start::Other } else { start_of(&args[0]) };
            let (own, start) = match term.op() {
                Op::Number(value) if value.sign() >= 0 => (1, Start::Digit),
                Op::Root(root) => (root.polynomial().size() as usize + 3, Start::Other),
                Op::Add => (args[1..].iter().filter(|arg| start_of(arg) != Start::Minus).count(), start_of(&args[0])),
                Op::Mul | Op::Div => (args.len() - 1, first_factor()),
                Op::Neg if first_factor() == Start::Digit => (0, Start::Other),
                Op::Neg => (1, Start::Minus),
                Op::And | Op::Or => (args.len() - 1, Start::Other),
                Op::Quantified(_, names) => (names.len() + 1, Start::Other),
                _ => (1, Start::Other),
            };
            let size = args.iter().fold(own as u64, |sum, arg| sum.saturating_add(known[&arg.identity()].0));
            known.insert(term.identity(), (size, start));
        }
        known[&self.identity()].0
    }
}
