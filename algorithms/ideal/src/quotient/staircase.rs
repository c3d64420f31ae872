//! The standard monomials of a basis, and normal forms in terms of them, whatever the field.

use bombelli_arith::Ring;
use bombelli_engine::{Budget, Error, Result};
use bombelli_polynomial::{Exponents, Polynomial};

use crate::f4::{Goal, Matrix, MatrixBuilder, Reduced, Reducers, RowField, Supports};
use crate::monomial::{Layout, Leads, Monomial, Ordered, Table};
use crate::{Order, hilbert};

pub fn infinite() -> Error {
    Error::domain("the system has infinitely many complex solutions; `dimension` and `groebner` describe them")
}

/// The monomials that none of `leads` divides, rising. It is a `domain` error if there are infinitely many.
pub fn standard_monomials(leads: &Leads, layout: &Layout, budget: &Budget) -> Result<Table> {
    let variables = layout.order().variables();
    let series = hilbert::numerator(leads.active().map(|k| layout.unpack(leads.get(k))).collect(), budget)?;
    let length = hilbert::length(&series, variables, budget)?.ok_or_else(infinite)?;
    budget.reserve(length.to_f64() * (48 + 16 * layout.words()) as f64, "a basis of the quotient ring")?;
    let mut monomials: Vec<Monomial> = if length.is_zero() { Vec::new() } else { vec![layout.one()] };
    for variable in 0..variables {
        let (step, mut next) = (layout.variable(variable)?, 0);
        while let Some(monomial) = monomials.get(next) {
            budget.spend(leads.search_cost() + 64)?;
            let multiple = layout.product(monomial, &step)?;
            if leads.divisor(&multiple).is_none() {
                monomials.push(multiple);
            }
            next += 1;
        }
    }
    monomials.sort_by(|a, b| layout.compare(a, b));
    let mut table = Table::new(layout.words());
    monomials.iter().for_each(|monomial| _ = table.insert(monomial));
    Ok(table)
}

/// The monomials of a reduced basis with finitely many standard monomials.
pub struct Staircase<'a> {
    pub layout: &'a Layout,
    supports: Supports<'a>,

    standard: Table,
}

impl Staircase<'_> {
    /// Runs `work` on the staircase of a basis without parameters, and on the coefficients of its members.
    pub fn of<R: Ring, T>(
        basis: &[Polynomial<R>],
        order: &Order,
        budget: &Budget,
        mut work: impl FnMut(&Staircase, &[&[R::Element]]) -> Result<T>,
    ) -> Result<T> {
        Layout::widening(order, basis, |layout| {
            let members: Vec<_> = basis.iter().map(|f| Ordered::read(f, layout, budget)).collect::<Result<_>>()?;
            let (leads, mut supports) = (Leads::new(layout, members.iter().map(Ordered::lead)), Supports::new(layout));
            members.iter().for_each(|f| supports.push(f.lead(), f.tail()));
            let standard = standard_monomials(&leads, layout, budget)?;
            let coefficients: Vec<&[R::Element]> = members.iter().map(|f| &f.coefficients[..]).collect();
            work(&Staircase { layout, supports, standard }, &coefficients)
        })
    }

    /// The dimension of the quotient. The standard monomial 1 has the number 0.
    pub fn dimension(&self) -> usize {
        self.standard.count()
    }

    /// Plans the normal forms of a linear form in these variables times each standard monomial.
    pub fn multiplication(&self, variables: &[usize], budget: &Budget) -> Result<Plan> {
        let form: Vec<Monomial> = variables.iter().map(|&k| self.layout.variable(k)).collect::<Result<_>>()?;
        let multipliers = (0..self.dimension() as u32).map(|k| self.standard.get(k).into());
        self.plan(&form.concat(), multipliers.collect(), budget)
    }

    /// Plans the normal form of each variable.
    pub fn variables(&self, budget: &Budget) -> Result<Plan> {
        let variables = (0..self.layout.order().variables()).map(|k| self.layout.variable(k));
        self.plan(&self.layout.one(), variables.collect::<Result<_>>()?, budget)
    }

    fn plan(&self, factor: &[u64], multipliers: Vec<Monomial>, budget: &Budget) -> Result<Plan> {
        let (mut supports, members) = (self.supports.clone(), self.supports.count());
        supports.push(&self.layout.one(), factor);
        let mut builder = MatrixBuilder::new(&supports, budget);
        multipliers.iter().try_for_each(|multiplier| builder.add_tail(members, multiplier))?;
        let (matrix, free) = builder.finish(&Reducers::new(&supports, 0..members, budget)?)?;
        let number = |monomial| self.standard.find(monomial).expect("what has no reducer is standard");
        Ok(Plan { matrix, numbers: free.chunks_exact(self.layout.words()).map(number).collect() })
    }
}

/// The matrix that gives the normal forms of one factor times several monomials.
pub struct Plan {
    matrix: Matrix,
    /// The number of the standard monomial in each free column.
    numbers: Vec<u32>,
}

impl Plan {
    /// The normal forms, with the numbers of standard monomials as columns. `tails` holds those of the monic basis,
    /// and then the coefficients of the factor.
    pub fn evaluate<F: RowField>(
        &self,
        field: &F,
        tails: &[Vec<F::Element>],
        budget: &Budget,
    ) -> Result<Vec<Reduced<F::Element>>> {
        let mut rows = field.reduce_rows(&self.matrix, tails, Goal::Remainders, budget)?;
        rows.iter_mut().flat_map(|row| &mut row.columns).for_each(|column| *column = self.numbers[*column as usize]);
        Ok(rows)
    }
}

/// The exponents of a power of one variable.
pub fn power(variables: usize, variable: usize, exponent: usize) -> Exponents {
    (0..variables).map(|k| if k == variable { exponent as u64 } else { 0 }).collect()
}
