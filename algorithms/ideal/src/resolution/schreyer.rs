//! The minimal free resolution from a Schreyer frame, over a field, and over Q through primes.
//!
//! Each leading term of the frame is completed to a syzygy by dividing its image, which is known to leave no remainder.
//! So terms that no leading term divides are dropped at sight (Eröcal, Motsak, Schreyer and Steenpaß, "Refined
//! algorithms to compute syzygies", 2016), and one sparse triangular system gives all syzygies of a grade.

use bombelli_engine::{Budget, HashMap, Result, sort_by_key};
use bombelli_polynomial::{Builder, Coefficients, Fraction, Polynomial};

use super::frame::{Frame, sibling_key};
use super::vectors::{Reduction, Role, Rules, Vector, Vectors, parts, term};
use super::{Map, Resolution, prune};
use crate::f4::{Grading, RowField, Supports};
use crate::ground::{Found, Job, Scaled};
use crate::monomial::{Layout, Monomial, Ordered, Table};
use crate::{Basis, Ground, Order, parallel};

/// The resolution of the quotient by a homogeneous module that is not 0, and has no parameter and no constant member.
pub fn resolution<R: Ground>(basis: &Basis<R>, with_maps: bool, budget: &Budget) -> Result<Resolution<R>> {
    let (ring, variables, rank) = (basis.zero.ring(), basis.order.ring_variables(), basis.order.positions().len());
    Layout::widening(&basis.order, &basis.members, |on_vectors| {
        let members: Vec<_> =
            basis.members.iter().map(|f| Ordered::read(f, on_vectors, budget)).collect::<Result<_>>()?;
        let mut supports = Supports::new(on_vectors);
        members.iter().for_each(|f| supports.push(f.lead(), f.tail()));
        let grading = Grading::of(&supports, members.len(), on_vectors, budget)?;
        Layout::widening(&Order::grevlex(variables), &basis.members, |layout| {
            let (mut terms, mut sorted) = (Table::new(layout.words() + 1), Vec::new());
            for f in &members {
                budget.spend((f.coefficients.len() * (32 + 4 * basis.order.variables())) as u64)?;
                let number = |(monomial, _)| {
                    let exponents = on_vectors.unpack(monomial);
                    let component = exponents[variables..].iter().position(|&e| e > 0).expect("a term has a component");
                    Ok(terms.insert(&term(&layout.pack(&exponents)?, component)).0)
                };
                sorted.push((f.terms().map(number).collect::<Result<Vec<u32>>>()?, &f.coefficients[..]));
            }
            let lead = |numbers: &[u32]| parts(terms.get(numbers[0]));
            sort_by_key(&mut sorted, |(numbers, _)| (lead(numbers).1, sibling_key(lead(numbers).0, layout)));
            let mut leads = vec![Vec::new(); rank];
            sorted.iter().for_each(|(numbers, _)| leads[lead(numbers).1].push(lead(numbers).0.into()));
            let (supports, coefficients): (Vec<_>, Vec<_>) = sorted.into_iter().unzip();
            let job = Resolve { frame: Frame::new(leads, &grading, layout, budget)?, terms, supports, with_maps };
            let (Shape { degrees, columns }, values) = ring.run(&job, &coefficients, budget)?;
            let mut columns = columns.iter().zip(values);
            let maps = degrees[1..].iter().filter(|_| with_maps).map(|own| columns.by_ref().take(own.len()).collect());
            let maps =
                bombelli_engine::parallel::try_map(maps, true, |columns| written(ring, columns, layout, budget))?;
            Ok(Resolution { degrees, maps })
        })
    })
}

/// The matrix with these columns. Large ones repeat few entries.
fn written<R: Ground>(
    ring: &R,
    columns: Vec<(&Vec<Monomial>, Scaled<R::Element>)>,
    layout: &Layout,
    budget: &Budget,
) -> Result<Map<R>> {
    let (variables, mut map) = (layout.order().variables(), Map { entries: Vec::new(), columns: Vec::new() });
    let mut known = HashMap::<(Vec<(&[u64], R::Element)>, R::Element), usize>::default();
    for (terms, Scaled { numerators, denominator }) in columns {
        budget.spend((terms.len() * (64 + 4 * variables)) as u64)?;
        let (mut values, mut column, mut fresh) = (numerators.into_iter(), Vec::new(), Vec::new());
        for entry in terms.chunk_by(|a, b| parts(a).1 == parts(b).1) {
            let key: Vec<_> = entry.iter().map(|term| parts(term).0).zip(values.by_ref()).collect();
            let place = *known.entry((key, denominator.clone())).or_insert_with_key(|(key, _)| {
                let mut builder = Builder::new(ring, variables);
                key.iter().rev().for_each(|(monomial, c)| builder.push(&layout.unpack(monomial), c.clone()));
                fresh.push(builder.finish());
                map.entries.len() + fresh.len() - 1
            });
            column.push((parts(&entry[0]).1, place));
        }
        let denominator = Polynomial::constant(ring, variables, denominator);
        for f in fresh {
            map.entries.push(if denominator.is_one() { f.into() } else { Fraction::new(&f, &denominator, budget)? });
        }
        map.columns.push(column);
    }
    Ok(map)
}

/// Takes the members of the basis, in the order of the frame. Gives the coefficients of each column of each map.
struct Resolve<'a> {
    frame: Frame<'a>,
    terms: Table,
    /// The numbers of the terms of each member.
    supports: Vec<Vec<u32>>,
    with_maps: bool,
}

#[derive(PartialEq)]
struct Shape {
    degrees: Vec<Vec<u64>>,
    /// The terms of each column of each map, by rising row.
    columns: Vec<Vec<Monomial>>,
}

impl Job for Resolve<'_> {
    type Shape = Shape;

    fn run<F: RowField + Coefficients>(
        &self,
        field: &F,
        tails: Vec<Vec<F::Element>>,
        budget: &Budget,
    ) -> Result<Found<Shape, F::Element>> {
        let frame = &self.frame;
        let member = |(terms, tail): (&Vec<u32>, Vec<F::Element>)| Vector {
            terms: terms.clone(),
            coefficients: std::iter::once(field.one()).chain(tail).collect(),
        };
        let mut maps =
            vec![Vectors { terms: self.terms.clone(), list: self.supports.iter().zip(tails).map(member).collect() }];
        let mut bytes = 0;
        for level in 2..frame.levels.len() {
            budget.report("resolution", &[("module", level as u64), ("rank", frame.levels[level].len() as u64)]);
            maps.push(syzygies(field, frame, level, &maps[level - 2], budget)?);
            bytes += maps[level - 1].list.iter().map(|v| v.terms.len() * (4 + size_of::<F::Element>())).sum::<usize>();
            budget.reserve(bytes as f64, "a resolution")?;
        }
        let pairing = prune::Pairing::new(field, frame, &maps, budget)?;
        let degrees = pairing.survivors.iter().zip(&frame.levels);
        let degrees = degrees.map(|(kept, level)| kept.iter().map(|&k| level[k].degree).collect()).collect();
        let wanted = maps.into_iter().zip(1..pairing.survivors.len()).filter(|_| self.with_maps);
        let pruned =
            bombelli_engine::parallel::try_map(wanted, true, |(map, level)| pairing.prune(field, level, map, budget))?;
        let (columns, values) = pruned.into_iter().flatten().unzip();
        Ok((Shape { degrees, columns }, values))
    }
}

/// The images of the generators of module `level`, from those of the module before.
fn syzygies<F: RowField>(
    field: &F,
    frame: &Frame,
    level: usize,
    previous: &Vectors<F::Element>,
    budget: &Budget,
) -> Result<Vectors<F::Element>> {
    let (generators, groups) = (&frame.levels[level], frame.parts(level, &|_| true));
    let role = |term: &[u64]| {
        let (monomial, component) = parts(term);
        frame.divisor(level - 1, monomial, component).map_or(Role::Dropped, Role::CancelledBy)
    };
    budget.spend(64 * previous.terms.count() as u64)?;
    let lacking = |number| {
        let (monomial, component) = parts(previous.terms.get(number));
        frame.lacking(level - 1, monomial, component)
    };
    let (masks, one): (Vec<u64>, _) = ((0..previous.terms.count() as u32).map(lacking).collect(), frame.layout.one());
    let found = parallel::try_map(groups.len(), 1024 * generators.len() as u64, &|k| {
        let multiples = groups[k].iter().map(|&k| (Some(&generators[k].monomial[..]), generators[k].parent));
        let rules =
            Rules { role: &role, masks: &masks, multiplier_mask: &|monomial| frame.layout.excess(monomial, &one) };
        Reduction::new(field, previous, multiples, rules, budget)?.quotients()
    })?;
    let (mut terms, mut list) = (Table::new(frame.layout.words() + 1), Vec::new());
    for (group, rows) in groups.iter().zip(found) {
        budget.spend(rows.rows.iter().map(|row| 64 + 4 * row.columns.len() as u64).sum())?;
        let leads: Vec<Monomial> = group.iter().map(|&k| term(&generators[k].monomial, generators[k].parent)).collect();
        list.extend(group.iter().zip(rows.led_by(&leads, &field.one(), &mut terms)));
    }
    sort_by_key(&mut list, |(k, _)| **k);
    Ok(Vectors { terms, list: list.into_iter().map(|(_, vector)| vector).collect() })
}
