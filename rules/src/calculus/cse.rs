//! Common subexpressions, by value numbering (Cocke and Schwartz, 1970), at the cost of the graph.

use bombelli_engine::{Budget, HashSet, Name, Op, Result, Term};

use super::table::{Id, Table};

/// Terms in which whatever is used twice has a name.
#[derive(Clone, Debug)]
pub struct Shared {
    /// Fresh names, each with a term that uses only those before it.
    pub bindings: Vec<(Name, Term)>,
    /// The given terms, written with those names.
    pub results: Vec<Term>,
}

/// Names each operation that `terms` use more than once, up to the order of sums and products.
///
/// A derivative and a quantified formula stay whole, since their variables mean something else outside them.
pub fn cse(terms: &[Term], budget: &Budget) -> Result<Shared> {
    let mut table = Table::default();
    let top = table.import(&Term::node(Op::Call("".into()), terms.iter().cloned()), Term::args, budget)?;
    let uses = count_uses(&table, top);
    let named = |id| if let Op::Variable(name) | Op::Call(name) = table.op(id) { Some(name) } else { None };
    let taken: HashSet<&Name> = (0..top).filter_map(named).filter(|name| name.as_str().starts_with('t')).collect();
    let mut fresh = (0u64..).map(|k| Name::new(&format!("t{k}"))).filter(|name| !taken.contains(name));

    let (mut bindings, mut written) = (Vec::new(), Vec::<Term>::with_capacity(top));
    let operand = |written: &[Term], parent: Id, position: usize| match subtracted(&table, parent, position) {
        Some(member) => Term::node(Op::Neg, [written[member].clone()]),
        None => written[table.args(parent)[position]].clone(),
    };
    for (id, &uses) in uses[..top].iter().enumerate() {
        budget.spend(64)?;
        let (term, count) = (table.term(id), table.args(id).len());
        let args = (0..count).map(|position| operand(&written, id, position));
        let is_unchanged = |&arg: &Id| written[arg].identity() == table.term(arg).identity();
        let is_kept = stays_whole(term.op()) || table.args(id).iter().all(is_unchanged);
        let mut term = if is_kept { term.clone() } else { Term::node(term.op().clone(), args) };
        if uses > 1 && (count > 0 || matches!(term.op(), Op::Root(_) | Op::Call(_))) {
            let name = fresh.next().expect("the names never end");
            bindings.push((name.clone(), std::mem::replace(&mut term, Term::variable(name))));
        }
        written.push(term);
    }
    Ok(Shared { bindings, results: table.args(top).iter().map(|&id| written[id].clone()).collect() })
}

fn count_uses(table: &Table, top: Id) -> Vec<usize> {
    let mut uses = vec![0; top + 1];
    uses[top] = 1;
    for id in (0..=top).rev() {
        if uses[id] > 0 && !stays_whole(table.op(id)) {
            for (position, &arg) in table.args(id).iter().enumerate() {
                uses[subtracted(table, id, position).unwrap_or(arg)] += 1;
            }
        }
    }
    uses
}

/// What a sum subtracts at this position. The sign is the sum's own operator, and no operation that could be shared.
fn subtracted(table: &Table, parent: Id, position: usize) -> Option<Id> {
    let member = table.args(parent)[position];
    (position > 0 && matches!((table.op(parent), table.op(member)), (Op::Add, Op::Neg))).then(|| table.args(member)[0])
}

fn stays_whole(op: &Op) -> bool {
    matches!(op, Op::Derivative | Op::Quantified(..))
}
