//! Cylindrical algebraic decomposition: in full, and in the partial form that eliminates quantifiers.

mod basis;
mod partial;
mod separate;
mod solution;

use bombelli_arith::Rationals;
use bombelli_engine::{Budget, Error, Name, Result, Term};
use bombelli_polynomial::Generators;

pub(crate) use basis::{Basis, Slice};
pub(crate) use partial::{Prenex, eliminate};

use crate::Algebraic;
use crate::covering::{Circuit, Order};
use crate::formula::{Formula, Poly, Table};
use crate::point::{Point, Value};

/// A cell of a cylindrical algebraic decomposition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cell {
    /// The position in its stack on each level, from 1: odd for a sector and even for a section.
    pub index: Vec<usize>,
    /// A point of the cell.
    pub sample: Vec<Algebraic>,
    /// The sign of each polynomial on the cell.
    pub signs: Vec<i8>,
}

/// The cells, by rising index, of a decomposition on which each of the `polynomials` has a constant sign. The last of
/// the `variables` is projected first. A term that is no polynomial over Q in them is a `domain` error.
pub fn decompose(polynomials: &[Term], variables: &[Name], budget: &Budget) -> Result<Vec<Cell>> {
    crate::formula::check_variables(variables)?;
    let generators = Generators::new(variables.iter().cloned().map(Term::variable).collect());
    if let Some(other) = Generators::of(polynomials).terms().iter().find(|term| generators.position(term).is_none()) {
        return Err(Error::domain(format!(
            "`cad` takes polynomials in the listed variables, and `{}` is none",
            other.op()
        )));
    }
    let table = Table::new(variables.len());
    let mut basis = Basis::new(&table, Order::new((0..variables.len()).collect(), variables.len()));
    let mut products = Vec::new();
    for term in polynomials {
        let (f, _) = generators.polynomial(&Rationals, term, budget)?.clear_denominators();
        let factors = table.polys.factor(&f, budget)?;
        basis.extend(factors.iter().map(|(factor, _)| factor.clone()).collect(), budget)?;
        products.push((f.leading_coefficient().sign(), factors));
    }
    let (point, cell) =
        (Point::new(variables.len()), Cell { index: Vec::new(), sample: Vec::new(), signs: Vec::new() });
    let mut lifting = Lifting { basis: &basis, products, point, cell, signs: Vec::new(), cells: Vec::new() };
    lifting.lift(budget)?;
    Ok(lifting.cells)
}

/// The cells of the line, rising, each with a sample and the truth there of `formula`, whose only variable is `variable`.
pub(crate) fn line(table: &Table, formula: &Formula, variable: usize, budget: &Budget) -> Result<Vec<(Value, bool)>> {
    let (order, mut point) = (Order::new(vec![variable], table.variables), Point::new(table.variables));
    let mut basis = Basis::new(table, order.clone());
    basis.extend(formula.polys(), budget)?;
    let fibres = basis.fibres(&point, 0, budget)?;
    let mut circuit = Circuit::new(&order);
    let gate = circuit.add(formula, &order, budget)?;
    let judge = |Slice { sample, signs, .. }| {
        Ok((sample, circuit.holds_with(gate, basis.levels[0].iter().zip(signs), budget)?))
    };
    basis.stack(&mut point, &fibres, budget)?.into_iter().map(judge).collect()
}

struct Lifting<'a> {
    basis: &'a Basis<'a>,
    /// Each polynomial as a sign and powers of members of the basis.
    products: Vec<(i8, Vec<(Poly, u64)>)>,
    point: Point,
    /// The cell below the present stack, and the signs of the basis on it.
    cell: Cell,
    signs: Vec<(&'a Poly, i8)>,
    cells: Vec<Cell>,
}

impl Lifting<'_> {
    fn lift(&mut self, budget: &Budget) -> Result<()> {
        let depth = self.cell.index.len();
        let Some(polys) = self.basis.levels.get(depth) else {
            budget.spend(200 + (self.signs.len() * self.products.len()) as u64)?;
            let power = |(factor, multiplicity): &(Poly, u64)| {
                let sign = self.signs.iter().find(|(poly, _)| *poly == factor).map_or(1, |&(_, sign)| sign);
                if multiplicity % 2 == 0 { sign * sign } else { sign }
            };
            let signs = self.products.iter().map(|(unit, factors)| unit * factors.iter().map(power).product::<i8>());
            self.cells.push(Cell { signs: signs.collect(), ..self.cell.clone() });
            return Ok(());
        };
        let fibres = self.basis.fibres(&self.point, 0, budget)?;
        for (slice, index) in self.basis.stack(&mut self.point, &fibres, budget)?.into_iter().zip(1..) {
            self.cell.index.push(index);
            self.cell.sample.push(self.point.to_algebraic(&slice.sample, budget)?);
            self.signs.extend(polys.iter().zip(slice.signs));
            self.point.push(depth, slice.sample, budget)?;
            self.lift(budget)?;
            self.point.pop();
            self.signs.truncate(self.signs.len() - polys.len());
            self.cell.sample.pop();
            self.cell.index.pop();
        }
        Ok(())
    }
}
