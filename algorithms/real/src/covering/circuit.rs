//! The truth of formulas at a point that is known only up to some level, and the polynomials that decide it.

use bombelli_engine::{Budget, HashMap, Result};

use super::Reason;
use super::order::Order;
use crate::formula::{Connective, Formula, Kind, Poly, Signs};
use crate::point::Point;

/// Formulas without quantifiers, with the signs and truth values found at the present point.
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    slots: Vec<Slot>,
    gate_of: HashMap<Formula, usize>,
    slot_of: HashMap<Poly, usize>,
    /// For each number of coordinates, when the last of them was set. What was found at another time is stale.
    times: Vec<u64>,
    clock: u64,
}

struct Slot {
    poly: Poly,
    level: usize,
    sign: i8,
    time: u64,
}

struct Gate {
    test: Test,
    /// Slots for an atom and gates for a junction, in the order in which they are preferred as reasons.
    inputs: Vec<usize>,
    /// With fewer coordinates than this, nothing below the gate has a sign.
    first_level: usize,
    /// The highest level, whether it is no equation, and the weight: gates with a lower rank make better reasons.
    rank: (usize, bool, (u32, usize, u64)),
    finding: Finding,
    visited: u64,
}

#[derive(Clone, Copy)]
enum Test {
    Atom(Signs),
    Junction(Connective),
}

#[derive(Clone, Copy, Default)]
struct Finding {
    truth: Option<bool>,
    /// The one input that decides the gate, if it does not take all.
    cause: Option<usize>,
    depth: usize,
    time: u64,
}

impl Circuit {
    pub fn new(order: &Order) -> Self {
        let (gate_of, slot_of) = Default::default();
        Self { gates: Vec::new(), slots: Vec::new(), gate_of, slot_of, times: vec![1; order.len() + 1], clock: 1 }
    }

    /// The gate for `formula`.
    pub fn add(&mut self, formula: &Formula, order: &Order, budget: &Budget) -> Result<usize> {
        if let Some(&gate) = self.gate_of.get(formula) {
            return Ok(gate);
        }
        budget.spend(150)?;
        let (test, inputs, first_level, rank) = match &formula.kind {
            Kind::Atom(poly, signs) => {
                let mut inputs: Vec<usize> = poly.factors().iter().map(|factor| self.slot(factor, order)).collect();
                inputs.sort_by_key(|&slot| (self.slots[slot].level, self.slots[slot].poly.weight()));
                let first_level = self.slots[inputs[0]].level;
                (Test::Atom(*signs), inputs, first_level, (order.level(poly), *signs != -*signs, poly.weight()))
            }
            kind => {
                let connective = if let Kind::Junction(connective, _) = kind { *connective } else { Connective::And };
                let connective = if formula.as_truth() == Some(false) { Connective::Or } else { connective };
                debug_assert!(!formula.has_quantifier);
                let members = formula.members(connective).iter().map(|member| self.add(member, order, budget));
                let mut inputs = members.collect::<Result<Vec<_>>>()?;
                inputs.sort_by_key(|&gate| self.gates[gate].rank);
                let first_level = inputs.iter().map(|&gate| self.gates[gate].first_level).min().unwrap_or(0);
                let rank = inputs.last().map(|&gate| self.gates[gate].rank).unwrap_or_default();
                (Test::Junction(connective), inputs, first_level, rank)
            }
        };
        self.gates.push(Gate { test, inputs, first_level, rank, finding: Finding::default(), visited: 0 });
        self.gate_of.insert(formula.clone(), self.gates.len() - 1);
        Ok(self.gates.len() - 1)
    }

    fn slot(&mut self, poly: &Poly, order: &Order) -> usize {
        *self.slot_of.entry(poly.clone()).or_insert_with(|| {
            self.slots.push(Slot { poly: poly.clone(), level: order.level(poly), sign: 0, time: 0 });
            self.slots.len() - 1
        })
    }

    /// Forgets what depended on coordinate number `depth`, which has changed.
    pub fn touch(&mut self, depth: usize) {
        self.clock += 1;
        self.times[depth] = self.clock;
    }

    /// Records a sign that is known already.
    pub fn learn(&mut self, poly: &Poly, sign: i8) {
        if let Some(&slot) = self.slot_of.get(poly) {
            let slot = &mut self.slots[slot];
            (slot.sign, slot.time) = (sign, self.times[slot.level]);
        }
    }

    /// The truth of a gate in one variable, where its polynomials have these signs.
    pub fn holds_with<'a>(
        &mut self,
        gate: usize,
        signs: impl Iterator<Item = (&'a Poly, i8)>,
        budget: &Budget,
    ) -> Result<bool> {
        self.touch(1);
        signs.for_each(|(poly, sign)| self.learn(poly, sign));
        Ok(self.evaluate(gate, 1, None, budget)? == Some(true))
    }

    /// The truth of `gate` if `depth` coordinates decide it. Without a `point`, only the signs found so far count.
    pub fn evaluate(
        &mut self,
        gate: usize,
        depth: usize,
        point: Option<&Point>,
        budget: &Budget,
    ) -> Result<Option<bool>> {
        let Gate { test, finding, first_level, .. } = self.gates[gate];
        let is_current = finding.depth <= depth && finding.time == self.times[finding.depth];
        if is_current && (finding.truth.is_some() || finding.depth == depth) {
            return Ok(finding.truth);
        }
        if first_level > depth {
            return Ok(None);
        }
        budget.spend(8 + 2 * self.gates[gate].inputs.len() as u64)?;
        let (mut cause, mut is_complete, mut product) = (None, true, 1);
        for k in 0..self.gates[gate].inputs.len() {
            let input = self.gates[gate].inputs[k];
            let decides = match test {
                Test::Atom(_) => self.sign(input, depth, point, budget)?.map(|sign| {
                    product *= sign;
                    sign == 0
                }),
                Test::Junction(connective) => {
                    self.evaluate(input, depth, point, budget)?.map(|t| t == connective.decisive())
                }
            };
            is_complete &= decides.is_some();
            if decides == Some(true) {
                cause = Some(input);
                break;
            }
        }
        let truth = (cause.is_some() || is_complete).then(|| match test {
            Test::Atom(signs) => signs.contains(product),
            Test::Junction(connective) => cause.is_some() == connective.decisive(),
        });
        self.gates[gate].finding = Finding { truth, cause, depth, time: self.times[depth] };
        Ok(truth)
    }

    fn sign(&mut self, slot: usize, depth: usize, point: Option<&Point>, budget: &Budget) -> Result<Option<i8>> {
        let slot = &mut self.slots[slot];
        if slot.level > depth {
            return Ok(None);
        }
        if slot.time != self.times[slot.level] {
            let Some(point) = point else { return Ok(None) };
            (slot.sign, slot.time) = (point.sign(&slot.poly, budget)?, self.times[slot.level]);
        }
        Ok(Some(slot.sign))
    }

    /// Whether `formula` has a gate that no explanation has needed.
    pub fn is_unused(&self, formula: &Formula) -> bool {
        self.gate_of.get(formula).is_some_and(|&gate| self.gates[gate].visited == 0)
    }

    /// Adds to `reason` polynomials whose signs give `gate` the truth value that was just found.
    pub fn explain(&mut self, gate: usize, reason: &mut Reason) {
        self.clock += 1;
        let mut pending = vec![gate];
        while let Some(gate) = pending.pop() {
            let gate = &mut self.gates[gate];
            if std::mem::replace(&mut gate.visited, self.clock) == self.clock {
                continue;
            }
            let causes = if gate.finding.cause.is_some() { gate.finding.cause.as_slice() } else { &gate.inputs };
            match gate.test {
                Test::Atom(_) => causes.iter().for_each(|&slot| reason.keep_sign(&self.slots[slot].poly)),
                Test::Junction(_) => pending.extend(causes),
            }
        }
    }
}
