//! All traces that fit some clues and one random point, by baby and giant steps (Shanks; Atkin's "match and sort").
//!
//! With `M` the product of the primes, a candidate is a fixed base plus one member of each of four lists. A member is
//! a sum of multiples of `M/l`, one for each of some vague clues, and of a multiple of `M`. Two lists make the baby steps
//! and two the giant steps. Every list is symmetric, so abscissas suffice, and `n` candidates take `√(2n)` steps.

use bombelli_arith::{Field, FiniteField, Ring, WordField, solve_congruences};
use bombelli_engine::{Budget, Error, Integer, Limit, Random, Result, parallel, sort_by_key};

use super::clues::{self, Clue};
use crate::curve::{Curve, Point};
use crate::group::{BATCH, Group};

/// The most candidates, which take 2^31 giant steps.
pub const MAX_CANDIDATES: f64 = (1u64 << 56) as f64;
/// The most baby steps, whose table takes 256 MB.
const MAX_BABIES: f64 = (1 << 24) as f64;
/// From this many steps times the weight of an element, they are shared among threads.
const PARALLEL_STEPS: usize = 1 << 13;
/// The steps whose fingerprints are held at a time.
const ROUND: usize = 1 << 18;

/// Integers, each with its multiple of the point.
struct List<F: Field> {
    values: Vec<Integer>,
    points: Vec<Point<F>>,
}

/// The numbers `step*c` for some small `c`.
struct Digit {
    step: Integer,
    multipliers: Vec<i64>,
}

/// Traces among which the true one is, for `q > 49`.
pub fn traces<F: FiniteField>(curve: &Curve<F>, clues: &[Clue], budget: &Budget) -> Result<Vec<Integer>> {
    let (q, mut random) = (curve.field.order(), Random::seeded_by(&(&curve.a, clues.len())));
    let (clues, size) = clues::best(clues, &q);
    let plan = Plan::new(&clues, size, &q, curve.field.max_weight(&curve.a), budget)?;
    // A point of small order fills the table with repeats, and another is tried.
    let mut repeats = 16;
    loop {
        let point = Some(curve.random_point(&mut random, budget)?);
        if let Some(traces) = (Search { curve, point, budget }).run(&plan, repeats)? {
            return Ok(traces);
        }
        repeats *= 2;
    }
}

/// The lists are the inner and the outer one of the baby steps, and then those of the giant steps.
struct Plan {
    base: Integer,
    period: Integer,
    /// For each list its vague clues, and then its multiples of the period.
    lists: [(Vec<Digit>, Digit); 4],
}

impl Plan {
    fn new(clues: &[&Clue], size: f64, q: &Integer, weight: u64, budget: &Budget) -> Result<Self> {
        if size > MAX_CANDIDATES {
            let message = "more than 2^56 candidates for the number of points are too many to search";
            return Err(Error::limit(Limit::Size, message));
        }
        let babies = (2.0 * size).sqrt().min(2.0 * MAX_BABIES);
        let split = |side: f64| (4.0 * side.sqrt()).min(side).min(2.0 * BATCH as f64);
        let mut room =
            [split(babies), babies / split(babies), split(size / babies), size / babies / split(size / babies)];
        budget
            .reserve(16.0 * babies + room[3] * (400.0 + 48.0 * weight as f64), "the search for the number of points")?;

        let period: Integer = clues.iter().map(|clue| Integer::from(clue.prime)).product();
        let known = |clue: &&Clue| (if let [t] = clue.residues[..] { t } else { 0 }.into(), clue.prime.into());
        let base = solve_congruences(&clues.iter().map(known).collect::<Vec<_>>(), budget)?;
        let base = base.expect("the primes are distinct").mod_symmetric(&period);
        let mut vague: Vec<&Clue> = clues.iter().copied().filter(|clue| clue.residues.len() > 1).collect();
        sort_by_key(&mut vague, |clue| std::cmp::Reverse(clue.residues.len()));

        // The last list takes multiples of the period first, because it can take any number of them.
        let last_share = (size / vague.iter().map(|clue| clue.residues.len() as f64).product::<f64>()).min(room[3]);
        room[3] /= last_share;
        let mut digits: [Vec<Digit>; 4] = Default::default();
        for clue in vague {
            let list = (1..4).fold(0, |best, k| if room[k] > room[best] { k } else { best });
            room[list] /= clue.residues.len() as f64;
            digits[list].push(Digit::of_clue(clue, &period));
        }
        let slack = (&period * Integer::from(digits.iter().filter(|digits| !digits.is_empty()).count())) >> 1;
        let reach = (((q << 2).root_floor(2) + base.abs() + slack) / &period).to_i64().expect("it is below the size");
        let (mut stride, mut rooms) = (1, room.into_iter().take(3));
        let lists = digits.map(|digits| {
            let radius = match rooms.next() {
                Some(room) => (room.min(2.0 * reach as f64 / stride as f64 / last_share) / 2.0) as i64,
                None => (reach + stride / 2) / stride,
            };
            let periods = Digit { step: &period * Integer::from(stride), multipliers: (-radius..=radius).collect() };
            stride *= 2 * radius + 1;
            (digits, periods)
        });
        Ok(Self { base, period, lists })
    }
}

impl Digit {
    fn of_clue(clue: &Clue, period: &Integer) -> Self {
        let (field, step) = (WordField::new(clue.prime), period / Integer::from(clue.prime));
        let inverse = field.inverse(&field.integer(&step));
        let multipliers = clue.residues.iter().flat_map(|t| field.symmetric(field.mul(t, &inverse)).to_i64());
        Self { multipliers: multipliers.collect(), step }
    }
}

struct Search<'a, F: FiniteField> {
    curve: &'a Curve<F>,
    point: Point<F>,
    budget: &'a Budget,
}

impl<F: FiniteField> Search<'_, F> {
    /// The candidates, unless more than `repeats` baby steps have one abscissa.
    fn run(&self, plan: &Plan, repeats: usize) -> Result<Option<Vec<Integer>>> {
        let (curve, budget) = (self.curve, self.budget);
        let list = |(k, (digits, periods)): (usize, &(Vec<Digit>, _))| self.list(digits, periods, &plan.period, k < 3);
        let lists = parallel::try_map(plan.lists.iter().enumerate(), curve.field.max_weight(&curve.a) > 1, list)?;
        let [inner_babies, outer_babies, inner_giants, outer_giants] = &lists[..] else {
            unreachable!("there are four")
        };

        let mut table = Table::new(2 * inner_babies.points.len() * outer_babies.points.len());
        for centers in outer_babies.points.chunks(ROUND.div_ceil(inner_babies.points.len())) {
            for fingerprints in self.around(centers, inner_babies, |_, fingerprints| fingerprints)? {
                budget.spend(20 * fingerprints.len() as u64)?;
                if !fingerprints.as_flattened().iter().all(|&fingerprint| table.push(fingerprint) <= repeats) {
                    return Ok(None);
                }
            }
        }

        let target = curve.multiple(&(&plan.base - curve.field.order() - Integer::ONE), &self.point, budget)?;
        let centers: Vec<Vec<Point<F>>> = outer_giants
            .points
            .chunks(BATCH)
            .map(|points| curve.translates(points, &target, budget))
            .collect::<Result<_>>()?;
        let matches = |outer: usize, fingerprints: Vec<[u64; 2]>| {
            let mut traces = Vec::new();
            for (inner, &fingerprint) in fingerprints.as_flattened().iter().enumerate() {
                for baby in table.find(fingerprint) {
                    let width = 2 * inner_babies.values.len();
                    let baby = &outer_babies.values[baby / width] + inner_babies.signed(baby % width);
                    let giant = &plan.base + &outer_giants.values[outer] + inner_giants.signed(inner);
                    traces.extend([&giant + &baby, giant - baby]);
                }
            }
            traces
        };
        Ok(Some(self.around(&centers.concat(), inner_giants, matches)?.concat()))
    }

    /// `finish` of the place of each center, and of the fingerprints of its sums and differences with `inner`.
    fn around<T: Send>(
        &self,
        centers: &[Point<F>],
        inner: &List<F>,
        finish: impl Fn(usize, Vec<[u64; 2]>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let steps = 2 * centers.len() * inner.points.len() * self.curve.field.max_weight(&self.curve.a) as usize;
        let task = |(k, center)| Ok(finish(k, self.curve.fingerprints_around(center, &inner.points, self.budget)?));
        parallel::try_map(centers.iter().enumerate(), steps >= PARALLEL_STEPS, task)
    }

    /// The sums of the digits, reduced modulo the period, plus the periods. If `is_half`, the negative ones are left out.
    fn list(&self, digits: &[Digit], periods: &Digit, period: &Integer, is_half: bool) -> Result<List<F>> {
        let mut list = List { values: vec![Integer::ZERO], points: vec![None] };
        for digit in digits {
            list = self.sums(&list, &self.multiples(digit)?)?;
        }
        if digits.len() > 1 {
            let wraps = list.values.iter().flat_map(|value| ((value.mod_symmetric(period) - value) / period).to_i64());
            let wraps = self.multiples(&Digit { step: period.clone(), multipliers: wraps.collect() })?;
            self.curve.add_each(&mut list.points, &wraps.points.iter().collect::<Vec<_>>(), self.budget)?;
            list.values.iter_mut().zip(wraps.values).for_each(|(value, wrap)| *value += wrap);
        }
        let List { values, points } = self.sums(&list, &self.multiples(periods)?)?;
        let (values, points) =
            values.into_iter().zip(points).filter(|(value, _)| !(is_half && value.is_negative())).unzip();
        Ok(List { values, points })
    }

    fn multiples(&self, Digit { step, multipliers }: &Digit) -> Result<List<F>> {
        let largest = multipliers.iter().map(|c| c.unsigned_abs() as usize).max().unwrap_or(0);
        let unit = if largest == 0 { None } else { self.curve.multiple(step, &self.point, self.budget)? };
        let known = self.curve.progression(&unit, largest + 1, self.budget)?;
        let point = |&c: &i64| if c < 0 { self.curve.negate(&known[-c as usize]) } else { known[c as usize].clone() };
        let values = multipliers.iter().map(|&c| step * Integer::from(c)).collect();
        Ok(List { values, points: multipliers.iter().map(point).collect() })
    }

    fn sums(&self, a: &List<F>, b: &List<F>) -> Result<List<F>> {
        let (short, long) = if a.values.len() <= b.values.len() { (a, b) } else { (b, a) };
        let mut sums = List { values: Vec::new(), points: Vec::new() };
        for (value, point) in short.values.iter().zip(&short.points) {
            for (values, points) in long.values.chunks(BATCH).zip(long.points.chunks(BATCH)) {
                sums.values.extend(values.iter().map(|other| other + value));
                sums.points.extend(match point {
                    None => points.to_vec(),
                    Some(_) => self.curve.translates(points, point, self.budget)?,
                });
            }
        }
        Ok(sums)
    }
}

impl<F: Field> List<F> {
    /// The value at a place in the list that has each member followed by its negative.
    fn signed(&self, place: usize) -> Integer {
        if place.is_multiple_of(2) { self.values[place / 2].clone() } else { -&self.values[place / 2] }
    }
}

/// A list of fingerprints that finds the places of one. It keeps half of their bits, so a few places are false.
struct Table {
    /// The high half of a fingerprint, above one more than its place. Probing is linear.
    slots: Vec<u64>,
    length: u64,
}

impl Table {
    fn new(capacity: usize) -> Self {
        Self { slots: vec![0; 2 * capacity + 1], length: 0 }
    }

    /// The slots from the one for a fingerprint on.
    #[inline]
    fn probes(&self, fingerprint: u64) -> impl Iterator<Item = usize> + use<> {
        let size = self.slots.len();
        let first = ((u64::from(fingerprint as u32) * size as u64) >> 32) as usize;
        std::iter::successors(Some(first), move |slot| Some(if slot + 1 == size { 0 } else { slot + 1 }))
    }

    /// Appends a fingerprint, and says how often it was there.
    #[inline]
    fn push(&mut self, fingerprint: u64) -> usize {
        let mut repeats = 0;
        self.length += 1;
        for slot in self.probes(fingerprint) {
            if self.slots[slot] == 0 {
                self.slots[slot] = fingerprint >> 32 << 32 | self.length;
                break;
            }
            repeats += usize::from((self.slots[slot] ^ fingerprint) >> 32 == 0);
        }
        repeats
    }

    #[inline]
    fn find(&self, fingerprint: u64) -> impl Iterator<Item = usize> {
        let filled = self.probes(fingerprint).map(|slot| self.slots[slot]).take_while(|&entry| entry != 0);
        filled.filter(move |entry| (entry ^ fingerprint) >> 32 == 0).map(|entry| entry as u32 as usize - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_curve;

    #[test]
    fn the_trace_is_found_whatever_the_clues() {
        let (field, budget, random) =
            (WordField::new(1_000_000_007), &Budget::default(), &mut Random::seeded_by("clues"));
        for round in 0..200 {
            let curve = random_curve(&field, random);
            let trace = Integer::from(1_000_000_008) - curve.count(None, budget).unwrap();
            let clue = |&prime: &u64| {
                let t = WordField::new(prime).integer(&trace);
                match random.below(4) {
                    0 => Clue { prime, residues: vec![t] },
                    count => Clue::up_to_sign(prime, (1..count).map(|_| random.below(prime)).chain([t])),
                }
            };
            let clues: Vec<Clue> = [31, 3, 7, 23, 5, 19, 11, 13][..round % 9].iter().map(clue).collect();
            assert!(traces(&curve, &clues, budget).unwrap().contains(&trace), "{clues:?}");
        }
    }
}
