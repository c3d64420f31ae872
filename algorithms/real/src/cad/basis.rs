//! Sets of polynomials that are closed under Lazard's projection, and the stacks of cells that they cut out.
//!
//! The projection has the leading coefficients, discriminants and resultants, and the trailing coefficient of each
//! polynomial that could vanish on a whole line (Lazard, 1994; Brown and McCallum, 2020). Unlike McCallum's, it is valid
//! for every input.

use bombelli_engine::{Budget, HashSet, Result};

use crate::covering::Order;
use crate::formula::{Poly, Sparse, Table};
use crate::point::{Fibre, Point, Value};

/// Irreducible polynomials, by the position of their last variable. Those that come later are added at the end.
pub(crate) struct Basis<'a> {
    table: &'a Table,
    order: Order,
    pub levels: Vec<Vec<Poly>>,
    members: HashSet<Poly>,
}

/// One cell of a stack.
pub(crate) struct Slice {
    pub sample: Value,
    /// The sign of each polynomial of this level.
    pub signs: Vec<i8>,
    /// The positions of those that have a root here, rising. A sector has none.
    pub roots_of: Vec<usize>,
}

impl<'a> Basis<'a> {
    pub fn new(table: &'a Table, order: Order) -> Self {
        Self { table, levels: vec![Vec::new(); order.len()], order, members: HashSet::default() }
    }

    pub fn contains(&self, poly: &Poly) -> bool {
        self.members.contains(poly)
    }

    /// Adds irreducible polynomials with their projections.
    pub fn extend(&mut self, mut pending: Vec<Poly>, budget: &Budget) -> Result<()> {
        let polys = &self.table.polys;
        pending.reverse();
        while let Some(poly) = pending.pop() {
            if !self.members.insert(poly.clone()) {
                continue;
            }
            let depth = self.order.level(&poly) - 1;
            let variable = self.order.variables[depth];
            self.levels[depth].push(poly.clone());
            if depth == 0 {
                continue;
            }
            budget.spend(40 * self.levels[depth].len() as u64)?;
            for other in &self.levels[depth] {
                pending.extend(polys.resultant(&poly, other, variable, budget)?);
            }
            let coefficients = polys.coefficients(&poly, variable, budget)?;
            let mut present = coefficients.iter().filter(|c| !c.is_zero());
            // Coprime coefficients in one variable have no common zero.
            let may_vanish = poly.degrees.len() > 2 && !present.clone().any(Sparse::is_constant);
            for coefficient in coefficients.last().into_iter().chain(present.next().filter(|_| may_vanish)) {
                pending.extend(polys.distinct_factors(coefficient, budget)?);
            }
        }
        Ok(())
    }

    /// The fibres above a point of the polynomials of the next level, from position `first` on.
    pub fn fibres(&self, point: &Point, first: usize, budget: &Budget) -> Result<Vec<Fibre>> {
        let depth = point.variables().len();
        self.levels[depth][first..].iter().map(|poly| point.fibre(poly, self.order.variables[depth], budget)).collect()
    }

    /// The cells above a point, rising, given all its `fibres`.
    pub fn stack(&self, point: &mut Point, fibres: &[Fibre], budget: &Budget) -> Result<Vec<Slice>> {
        let depth = point.variables().len();
        let (polys, variable) = (&self.levels[depth], self.order.variables[depth]);
        let mut sections: Vec<(Value, Vec<usize>)> = Vec::new();
        for (k, fibre) in fibres.iter().enumerate() {
            let mut low = 0;
            'roots: for root in &fibre.roots {
                let mut high = sections.len();
                while low < high {
                    let middle = low.midpoint(high);
                    match point.compare(root, &sections[middle].0, variable, budget)? {
                        std::cmp::Ordering::Less => high = middle,
                        std::cmp::Ordering::Greater => low = middle + 1,
                        std::cmp::Ordering::Equal => {
                            sections[middle].1.push(k);
                            if root.is_simpler_than(&sections[middle].0) {
                                sections[middle].0 = root.clone();
                            }
                            low = middle + 1;
                            continue 'roots;
                        }
                    }
                }
                sections.insert(low, (root.clone(), vec![k]));
                low += 1;
            }
        }
        let (mut slices, mut signs) = (Vec::<Slice>::new(), vec![0; polys.len()]);
        let mut changing: Vec<usize> = (0..polys.len()).collect();
        for section in sections.into_iter().map(Some).chain([None]) {
            budget.spend(200 + polys.len() as u64)?;
            let (low, high) = (slices.last().map(|slice| &slice.sample), section.as_ref().map(|(value, _)| value));
            let sample = Value::from(point.between(low, high, budget)?);
            point.push(variable, sample.clone(), budget)?;
            for &k in changing.iter().filter(|&&k| fibres[k].residue.is_none()) {
                signs[k] = point.sign(&polys[k], budget)?;
            }
            point.pop();
            slices.push(Slice { sample, signs: signs.clone(), roots_of: Vec::new() });
            if let Some((sample, roots_of)) = section {
                roots_of.iter().for_each(|&k| signs[k] = 0);
                changing.clone_from(&roots_of);
                slices.push(Slice { sample, signs: signs.clone(), roots_of });
            }
        }
        Ok(slices)
    }
}
