//! Linear inequalities by the simplex method with bounds (Dutertre and de Moura, "A fast linear-arithmetic solver for
//! DPLL(T)", 2006). Rows are primitive over the integers, and a strict bound is a weak one moved by an infinitesimal.

use std::cmp::Ordering;

use bombelli_engine::number::RationalExt;
use bombelli_engine::{Budget, Integer, Rational, Result};

use super::clauses::{Literal, Theory};

/// After this many pivots in one check, Bland's rule takes over, which cannot cycle.
const FREE_PIVOTS: usize = 50;

/// A sum of multiples of distinct columns, which rise.
pub(super) type Form = Vec<(usize, Integer)>;

/// A fraction plus a multiple of a positive infinitesimal.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Level(pub Rational, pub Rational);

impl Ord for Level {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&other.0).then_with(|| self.1.compare(&other.1))
    }
}

impl PartialOrd for Level {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Level {
    fn zero() -> Self {
        Self(Rational::whole(0), Rational::whole(0))
    }

    /// Adds `other*numerator/denominator`.
    fn add_scaled(&mut self, other: &Self, numerator: &Integer, denominator: &Integer) {
        for (sum, x) in [(&mut self.0, &other.0), (&mut self.1, &other.1)].into_iter().filter(|(_, x)| x.sign() != 0) {
            let below = x.denom() * denominator;
            *sum = Rational::new(sum.numer() * &below + x.numer() * numerator * sum.denom(), below * sum.denom());
        }
    }
}

type Bound = Option<(Level, Literal)>;

struct Column {
    value: Level,
    /// The lower and the upper one.
    bounds: [Bound; 2],
    /// The row in which the column is basic.
    row: Option<usize>,
    /// The rows in which it may occur otherwise.
    users: Vec<usize>,
}

/// `scale * basic = form`, with a positive scale.
struct Row {
    basic: usize,
    scale: Integer,
    form: Form,
}

impl Row {
    fn coefficient(&self, column: usize) -> Option<&Integer> {
        self.form.binary_search_by_key(&column, |entry| entry.0).ok().map(|k| &self.form[k].1)
    }

    /// Puts the form of `other` in the place of its basic column.
    fn substitute(&mut self, other: &Self) {
        let Some(factor) = self.coefficient(other.basic) else { return };
        let common = factor.gcd(&other.scale);
        let (own, added) = (&other.scale / &common, factor / &common);
        let kept = self.form.iter().filter(|entry| entry.0 != other.basic).map(|(column, c)| (*column, c * &own));
        let mut form: Form = kept.chain(other.form.iter().map(|(column, c)| (*column, c * &added))).collect();
        form.sort_by_key(|entry| entry.0);
        form.dedup_by(|next, kept| next.0 == kept.0 && (kept.1 += &next.1, true).1);
        form.retain(|entry| !entry.1.is_zero());
        let scale = &self.scale * own;
        let content = form.iter().fold(scale.clone(), |gcd, entry| if gcd.is_one() { gcd } else { gcd.gcd(&entry.1) });
        if !content.is_one() {
            form.iter_mut().for_each(|entry| entry.1 /= &content);
        }
        (self.scale, self.form) = (scale / content, form);
    }
}

#[derive(Default)]
pub(super) struct Simplex {
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// For each Boolean variable that says `column <= level`, those two.
    atoms: Vec<Option<(usize, Level)>>,
    /// The basic columns that may be out of their bounds.
    suspects: std::collections::BTreeSet<usize>,
    /// Each replaced bound, with its column, its side, and the position in the trail of the literal that replaced it.
    history: Vec<(usize, usize, usize, Bound)>,
    seen: usize,
}

impl Simplex {
    /// A new column without bounds.
    pub fn column(&mut self) -> usize {
        self.columns.push(Column { value: Level::zero(), bounds: [None, None], row: None, users: Vec::new() });
        self.columns.len() - 1
    }

    /// A new column that equals `form`. All are made before the first check.
    pub fn slack(&mut self, form: Form) -> usize {
        let basic = self.column();
        self.columns[basic].row = Some(self.rows.len());
        form.iter().for_each(|entry| self.columns[entry.0].users.push(self.rows.len()));
        self.rows.push(Row { basic, scale: Integer::ONE, form });
        basic
    }

    /// Lets the variable of `literal` say `column <= level`.
    pub fn define(&mut self, literal: Literal, column: usize, level: Level) {
        self.atoms.resize(self.atoms.len().max(literal.variable() + 1), None);
        self.atoms[literal.variable()] = Some((column, level));
    }

    /// The value of each column after a check without conflict, with a small fraction for the infinitesimal.
    pub fn model(&self) -> Vec<Rational> {
        let mut small = Rational::whole(1);
        for Column { value, bounds: [lower, upper], .. } in &self.columns {
            for (low, high) in
                lower.iter().map(|(low, _)| (low, value)).chain(upper.iter().map(|(high, _)| (value, high)))
            {
                if low.1.compare(&high.1).is_gt() {
                    let room = (&low.1 - &high.1) / (&high.0 - &low.0);
                    small = Rational::ratio(1, small.denom().clone().max(room.ceil().to_integer()));
                }
            }
        }
        self.columns.iter().map(|column| &column.value.0 + &column.value.1 * &small).collect()
    }

    /// The side on which the value of `column` is beyond its bound, or at it if `is_touching` counts.
    fn violation(&self, column: usize, side: usize, is_touching: bool) -> Option<&(Level, Literal)> {
        let Column { value, bounds, .. } = &self.columns[column];
        bounds[side].as_ref().filter(|(level, _)| match value.cmp(level) {
            Ordering::Equal => is_touching,
            order => order.is_gt() == (side == 1),
        })
    }

    /// Moves a column that is not basic by `change`, and the basic ones with it.
    fn shift(&mut self, column: usize, change: &Level, budget: &Budget) -> Result<()> {
        let mut users = std::mem::take(&mut self.columns[column].users);
        users.sort_unstable();
        users.dedup();
        users.retain(|&row| self.rows[row].coefficient(column).is_some());
        budget.spend(50 + users.len() as u64 * (80 + 4 * change.0.bits().saturating_sub(40)))?;
        for row in users.iter().map(|&row| &self.rows[row]) {
            let coefficient = row.coefficient(column).expect("the row is a user");
            self.columns[row.basic].value.add_scaled(change, coefficient, &row.scale);
            self.suspects.insert(row.basic);
        }
        self.columns[column].value.add_scaled(change, &Integer::ONE, &Integer::ONE);
        self.columns[column].users = users;
        Ok(())
    }

    /// How far `column` is below `target`, times `numerator/denominator`.
    fn gap(&self, column: usize, target: &Level, numerator: &Integer, denominator: &Integer) -> Level {
        let mut gap = Level::zero();
        gap.add_scaled(target, numerator, denominator);
        gap.add_scaled(&self.columns[column].value, &-numerator, denominator);
        gap
    }

    fn assert(&mut self, literal: Literal, budget: &Budget) -> Result<Option<Vec<Literal>>> {
        let Some(Some((column, mut level))) = self.atoms.get(literal.variable()).cloned() else { return Ok(None) };
        let side = usize::from(literal.is_positive());
        level.1 += Rational::whole(1 - side);
        let is_tighter = |(known, _): &(Level, Literal)| if side == 1 { level < *known } else { level > *known };
        let bounds = &mut self.columns[column].bounds;
        if let Some((_, other)) = bounds[1 - side].as_ref().filter(|bound| is_tighter(bound)) {
            return Ok(Some(vec![literal, *other]));
        }
        if bounds[side].as_ref().is_none_or(is_tighter) {
            self.history.push((self.seen, column, side, bounds[side].replace((level.clone(), literal))));
            if self.columns[column].row.is_some() {
                self.suspects.insert(column);
            } else if self.violation(column, side, false).is_some() {
                self.shift(column, &self.gap(column, &level, &Integer::ONE, &Integer::ONE), budget)?;
            }
        }
        Ok(None)
    }

    /// Makes `entering` the basic column of row `index`.
    fn pivot(&mut self, index: usize, entering: usize, budget: &Budget) -> Result<()> {
        let row = &self.rows[index];
        let (leaving, factor) = (row.basic, row.coefficient(entering).expect("the column is in the row"));
        let sign = Integer::from(-factor.sign());
        let others = row.form.iter().filter(|entry| entry.0 != entering).map(|(column, c)| (*column, c * &sign));
        let mut form: Form = others.chain([(leaving, -(&row.scale * &sign))]).collect();
        form.sort_by_key(|entry| entry.0);
        let solved = Row { basic: entering, scale: factor.abs(), form };
        let users = std::mem::take(&mut self.columns[entering].users);
        for &user in users.iter().filter(|&&user| user != index) {
            let row = &mut self.rows[user];
            budget.spend((row.form.len() + solved.form.len()) as u64 * (15 + row.scale.bits().saturating_sub(30)))?;
            let added = solved.form.iter().filter(|entry| row.coefficient(entry.0).is_none());
            added.for_each(|entry| self.columns[entry.0].users.push(user));
            row.substitute(&solved);
        }
        self.columns[leaving].users.push(index);
        (self.columns[leaving].row, self.columns[entering].row, self.rows[index]) = (None, Some(index), solved);
        Ok(())
    }
}

impl Theory for Simplex {
    fn check(&mut self, trail: &[Literal], budget: &Budget) -> Result<Option<Vec<Literal>>> {
        while let Some(&literal) = trail.get(self.seen) {
            budget.spend(30)?;
            if let Some(conflict) = self.assert(literal, budget)? {
                return Ok(Some(conflict));
            }
            self.seen += 1;
        }
        let mut pivots = 0;
        while let Some(basic) = self.suspects.pop_first() {
            budget.spend(30)?;
            let violated = (0..2).find_map(|side| Some((side, self.violation(basic, side, false)?.clone())));
            let Some((index, (side, (target, literal)))) = self.columns[basic].row.zip(violated) else { continue };
            // A column helps unless it stands at the bound toward which it would have to move.
            let row = &self.rows[index];
            let blocker =
                |(column, c): &(usize, Integer)| self.violation(*column, usize::from(c.is_positive()) ^ side, true);
            let spread = |(column, _): &&(usize, Integer)| {
                if pivots < FREE_PIVOTS { self.columns[*column].users.len() } else { 0 }
            };
            budget.spend(20 * row.form.len() as u64)?;
            let Some((entering, factor)) = row.form.iter().filter(|entry| blocker(entry).is_none()).min_by_key(spread)
            else {
                let conflict = row.form.iter().filter_map(blocker).map(|bound| bound.1).chain([literal]).collect();
                self.suspects.insert(basic);
                return Ok(Some(conflict));
            };
            let (entering, change) = (*entering, self.gap(basic, &target, &row.scale, factor));
            self.shift(entering, &change, budget)?;
            self.pivot(index, entering, budget)?;
            self.suspects.insert(entering);
            pivots += 1;
        }
        Ok(None)
    }

    fn backtrack(&mut self, length: usize) {
        while let Some((_, column, side, bound)) = self.history.pop_if(|entry| entry.0 >= length) {
            self.columns[column].bounds[side] = bound;
        }
        self.seen = self.seen.min(length);
    }

    fn phase(&self, variable: usize) -> Option<bool> {
        self.atoms.get(variable)?.as_ref().map(|(column, level)| self.columns[*column].value <= *level)
    }
}
