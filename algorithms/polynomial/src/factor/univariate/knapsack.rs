//! Finds which local factors make up the true ones by lattice reduction (van Hoeij, "Factoring polynomials and the
//! knapsack problem", 2002), in polynomial time.
//!
//! Over the local factors `g` of a true factor, the coefficients of `f*g'/g` add up to something small. Each such
//! coefficient becomes a column of a lattice, a few bits at a time so that its entries stay small (Hart, van Hoeij and
//! Novocin, "Practical polynomial factoring in polynomial time", 2011). The lattice always contains the 0-1 vectors of
//! the true factors, so local factors that it cannot tell apart belong together.

use bombelli_arith::{Dense, Integers, Ring};
use bombelli_engine::{Budget, HashMap, Integer, Result};
use bombelli_lattice::SmallBasis;

use super::embedding::Embedding;
use super::local::LocalFactors;

/// The bits of a column that are fed between two reductions.
const FEED_BITS: u64 = 22;
/// A column with fewer bits of information than this is not worth a dimension.
const MIN_BITS: f64 = 16.0;
/// The precision doubles after so many coefficients in a row have told nothing. This doubles along with it.
const PATIENCE: usize = 5;

pub fn recombine<E: Embedding>(local: &mut LocalFactors<E>, budget: &Budget) -> Result<Vec<Dense<E::Ring>>> {
    let (n, count, degree) = (local.f.degree(), local.count(), local.embedding.degree() as f64);
    let sizes: Vec<f64> = local.f.coefficients().iter().map(|c| local.embedding.size_bits(c)).collect();
    let mut bits = degree * (coefficient_bound(&sizes, n.saturating_sub(4)).max(sizes[n]) + 50.0) + 2.0 * count as f64;
    let (mut lattice, mut patience) = (Lattice::new(count), PATIENCE);
    loop {
        local.lift(bits, budget)?;
        let (ring, probes) = (local.ring(), local.embedding.probes());
        let image = local.f.map(ring, |c| ring.integer(&local.embedding.image(c)));
        let mut tried = usize::MAX;
        let mut attempt = |lattice: &Lattice| match lattice.classes() {
            classes if classes.len() > lattice.basis.rows.len() || classes.len() == tried => Ok(None),
            classes => {
                tried = classes.len();
                local.try_partition(classes, budget)
            }
        };
        if let Some(factors) = attempt(&lattice)? {
            return Ok(factors);
        }
        let mut power_sums: Vec<Vec<Integer>> =
            local.factors.iter().map(|g| vec![ring.integer(&g.degree().into())]).collect();
        let mut idle = 0;
        for power in (0..n - 1).rev() {
            budget.spend((2 * count * (n - power)) as u64 * ring.weight(&Integer::ONE).pow(2))?;
            power_sums.iter_mut().zip(&local.factors).for_each(|(sums, g)| push_power_sum(sums, g));
            let coefficients: Vec<Integer> =
                power_sums.iter().map(|sums| ring.dot(&image.coefficients()[power + 1..], sums)).collect();
            idle += 1;
            for (multiplier, added_bits) in &probes {
                let residues: Vec<Integer> = coefficients.iter().map(|c| ring.mul(c, multiplier)).collect();
                let Some(mut column) =
                    lattice.open(&residues, ring.modulus(), coefficient_bound(&sizes, power) + added_bits)
                else {
                    continue;
                };
                idle = 0;
                while lattice.feed(&mut column, budget)? {
                    if let Some(factors) = attempt(&lattice)? {
                        return Ok(factors);
                    }
                }
            }
            if idle >= patience {
                break;
            }
        }
        (bits, patience) = (2.0 * bits, patience.saturating_mul(2));
    }
}

/// Appends the next sum of powers of the roots of a monic polynomial, by Newton's identities.
fn push_power_sum<R: Ring>(sums: &mut Vec<R::Element>, g: &Dense<R>) {
    let (ring, k, d) = (g.ring(), sums.len(), g.degree());
    let known = d.min(k - 1);
    let own = if k <= d { ring.mul(&g.coefficient(d - k), &ring.integer(&k.into())) } else { ring.zero() };
    sums.push(ring.neg(&ring.add(&own, &ring.dot(&g.coefficients()[d - known..d], &sums[k - known..]))));
}

/// A bound in bits on the coefficient of `x^power` in `f*g'/g` for any factor `g`, from the sizes of those of `f`.
///
/// For a root of modulus `r`, that coefficient of `f/(x - root)` is bounded by the upper terms of `f` over
/// `r^(power + 1)`, which grow with `r`, and by the lower ones, which fall. So the larger of the two at any `r` will do.
fn coefficient_bound(sizes: &[f64], power: usize) -> f64 {
    let side = |range: std::ops::Range<usize>, log_r: f64| {
        let largest =
            range.clone().map(|k| sizes[k] + (k as f64 - power as f64 - 1.0) * log_r).fold(f64::NEG_INFINITY, f64::max);
        largest + (range.len() as f64).log2()
    };
    let sides = |log_r: f64| (side(0..power + 1, log_r), side(power + 1..sizes.len(), log_r));
    let reach = sizes.iter().fold(0.0, |reach, &size| size.max(reach)) + 64.0;
    let (mut low, mut high) = (-reach, reach);
    while high - low > 1.0 / sizes.len() as f64 {
        let (middle, (lower, upper)) = ((low + high) / 2.0, sides((low + high) / 2.0));
        (low, high) = if lower > upper { (middle, high) } else { (low, middle) };
    }
    let (lower, upper) = sides(high);
    (lower.max(upper) + (sizes.len() as f64).log2() + 0.01).max(0.0)
}

/// Each row starts with a vector of multipliers of the local factors, times `scale`, and goes on with the columns.
struct Lattice {
    basis: SmallBasis,
    count: usize,
    /// A bound on the entries of a true factor's vector. In a column they are rounding errors, one for each factor.
    scale: f64,
}

/// Fractions, one for each local factor, whose sum over a true factor is within `2^-bits` of an integer.
struct Column {
    /// The fractions times `2^bits`.
    numerators: Vec<Integer>,
    bits: u64,
    fed: u64,
}

impl Column {
    /// The fractions times `2^fed`, rounded.
    fn rounded(&self, fed: u64) -> impl Iterator<Item = Integer> {
        self.numerators.iter().map(move |numerator| ((numerator >> (self.bits - fed)) + Integer::ONE) >> 1)
    }
}

impl Lattice {
    fn new(count: usize) -> Self {
        let scale = (count / 2 + 2) as f64;
        let rows = (0..count).map(|k| (0..count).map(|j| scale * f64::from(j == k)).collect()).collect();
        Self { basis: SmallBasis { rows }, count, scale }
    }

    fn multipliers(&self, row: &[f64]) -> Vec<Integer> {
        row[..self.count].iter().map(|x| ((x / self.scale) as i64).into()).collect()
    }

    /// A column for residues whose true sums are below `2^bound`, if it has enough bits and some row fails it.
    fn open(&self, residues: &[Integer], modulus: &Integer, bound: f64) -> Option<Column> {
        let bits = Some((modulus.log2() - bound).floor()).filter(|&bits| bits >= MIN_BITS)? as u64;
        let fails = |row: &Vec<f64>| {
            Integers.dot(&self.multipliers(row), residues).mod_symmetric(modulus).log2() > bound + MIN_BITS / 2.0
        };
        let numerators = || residues.iter().map(|residue| (residue << (bits + 1)) / modulus).collect();
        self.basis.rows.iter().any(fails).then(|| Column { numerators: numerators(), bits, fed: 0 })
    }

    /// Takes in more bits of a column and reduces, or says that there is nothing more to learn from it.
    fn feed(&mut self, column: &mut Column, budget: &Budget) -> Result<bool> {
        let (fed, gain) = (column.fed, FEED_BITS.min(column.bits - column.fed));
        if gain == 0 {
            return Ok(false);
        }
        let digits: Vec<Integer> =
            column.rounded(fed + gain).zip(column.rounded(fed)).map(|(new, old)| new - (old << gain)).collect();
        let entry = |row: &Vec<f64>| match Integers.dot(&self.multipliers(row), &digits) {
            sum if fed == 0 => sum.mod_symmetric(&(Integer::ONE << gain)).to_f64(),
            sum => (sum + (Integer::from(row[row.len() - 1] as i64) << gain)).to_f64(),
        };
        let entries: Vec<f64> = self.basis.rows.iter().map(entry).collect();
        if entries.iter().any(|entry| entry.abs() >= SmallBasis::BOUND / 16.0) {
            return Ok(false);
        }
        for (row, entry) in self.basis.rows.iter_mut().zip(entries) {
            row.truncate(row.len() - usize::from(fed > 0));
            row.push(entry);
        }
        let width = self.basis.rows[0].len();
        if fed == 0 {
            self.basis
                .rows
                .insert(0, (1..=width).map(|j| if j == width { (1u64 << gain) as f64 } else { 0.0 }).collect());
        }
        column.fed += gain;
        self.basis.reduce_within(self.scale * (width as f64).sqrt(), budget)?;
        Ok(true)
    }

    /// The local factors, grouped where all rows give them the same multiplier.
    fn classes(&self) -> Vec<Vec<usize>> {
        let (mut classes, mut positions) = (Vec::<Vec<usize>>::new(), HashMap::default());
        for k in 0..self.count {
            let multipliers: Vec<i64> = self.basis.rows.iter().map(|row| row[k] as i64).collect();
            let position = *positions.entry(multipliers).or_insert(classes.len());
            classes.resize(classes.len().max(position + 1), Vec::new());
            classes[position].push(k);
        }
        classes
    }
}
