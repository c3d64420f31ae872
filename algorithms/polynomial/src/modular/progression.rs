//! Evaluation along a geometric progression of points, and interpolation back onto known monomials.
//!
//! At the points `start*ratio^k` each term runs through a geometric sequence, so one more image costs one product for
//! each term, and `t` images determine the coefficients of `t` known monomials through a transposed Vandermonde system
//! (Zippel, "Interpolating polynomials from their values", 1990).

use bombelli_arith::dense::Points;
use bombelli_arith::{Field, Ring};
use bombelli_engine::{Budget, Result, parallel};

use crate::{Exponents, Polynomial};

/// The most terms that advance together, so that they stay in the first cache over a batch of images.
const PIECE_TERMS: usize = 1024;
/// With fewer products than this in a batch, threads cost more than they save.
const PARALLEL_PRODUCTS: usize = 1 << 17;

/// The value of each monomial of `f` at `point`.
pub fn monomial_values<R: Ring, S: Ring>(
    f: &Polynomial<S>,
    ring: &R,
    point: &[R::Element],
    budget: &Budget,
) -> Result<Vec<R::Element>> {
    let mut values = vec![ring.one(); f.term_count()];
    for ((variable, x), degree) in
        point.iter().enumerate().zip(f.degrees()).filter(|((_, x), degree)| *degree > 0 && !ring.is_one(x))
    {
        budget.spend(4 * f.term_count() as u64 * ring.weight(x).pow(2))?;
        let table = ring.powers(x, degree.min(4 * f.term_count() as u64 + 64) as usize + 1);
        let power =
            |exponent: u64| table.get(exponent as usize).cloned().unwrap_or_else(|| ring.pow(x, &exponent.into()));
        let (powers, mut products): (Vec<_>, _) =
            (f.exponents_of(variable).map(power).collect(), vec![ring.zero(); f.term_count()]);
        ring.add_products(&mut products, &values, &powers);
        values = products;
    }
    Ok(values)
}

/// The images of a polynomial at `start*ratio^k`, for k = 0, 1, ...
pub struct Progression<R: Ring> {
    ring: R,
    slots: usize,
    pieces: Vec<Piece<R::Element>>,
}

/// Terms that add up in one slot of the image.
struct Piece<E> {
    slot: usize,
    values: Vec<E>,
    ratios: Vec<E>,
}

impl<R: Ring> Progression<R> {
    /// The variables `kept` stay, so their coordinates in both points are 1. An image lists its coefficients with the
    /// exponent of the first kept variable running fastest.
    pub fn new(f: &Polynomial<R>, kept: &[usize], [start, ratio]: [&[R::Element]; 2], budget: &Budget) -> Result<Self> {
        let (ring, degrees) = (f.ring(), f.degrees());
        let slots: f64 = kept.iter().map(|&k| degrees[k] as f64 + 1.0).product();
        budget
            .reserve(16.0 * slots * size_of::<R::Element>() as f64, "a dense image of a polynomial of this degree")?;
        let mut values = vec![ring.zero(); f.term_count()];
        ring.add_products(&mut values, f.coefficients(), &monomial_values(f, ring, start, budget)?);
        let mut pieces: Vec<Piece<R::Element>> = Vec::new();
        for (term, (value, ratio)) in values.into_iter().zip(monomial_values(f, ring, ratio, budget)?).enumerate() {
            let slot = kept.iter().rfold(0, |slot, &k| slot * (degrees[k] + 1) + f.exponent(term, k)) as usize;
            match pieces.last_mut().filter(|piece| piece.slot == slot && piece.values.len() < PIECE_TERMS) {
                Some(piece) => {
                    piece.values.push(value);
                    piece.ratios.push(ratio);
                }
                None => pieces.push(Piece { slot, values: vec![value], ratios: vec![ratio] }),
            }
        }
        Ok(Self { ring: ring.clone(), slots: slots as usize, pieces })
    }

    /// The next `count` images.
    pub fn take(&mut self, count: usize, budget: &Budget) -> Result<Vec<Vec<R::Element>>> {
        let (ring, terms) = (&self.ring, self.pieces.iter().map(|piece| piece.values.len()).sum::<usize>());
        budget.reserve(4.0 * (count * self.slots * size_of::<R::Element>()) as f64, "the images of a polynomial")?;
        let advance = |piece: &mut Piece<R::Element>| {
            budget.spend((count * (8 + piece.values.len() / 2)) as u64 * ring.weight(&piece.values[0]).pow(2))?;
            Ok((0..count).map(|_| ring.sum_and_advance(&mut piece.values, &piece.ratios)).collect())
        };
        let sums: Vec<Vec<R::Element>> =
            parallel::try_map(&mut self.pieces, count * terms >= PARALLEL_PRODUCTS, advance)?;
        let mut images = vec![vec![ring.zero(); self.slots]; count];
        for (piece, sums) in self.pieces.iter().zip(sums) {
            images.iter_mut().zip(sums).for_each(|(image, sum)| ring.add_assign(&mut image[piece.slot], &sum));
        }
        Ok(images)
    }
}

/// The monomials that multiply one power of the main variable, ready to get coefficients from values.
pub struct Support<F: Field> {
    /// The exponents of each monomial, those of the main variable included.
    pub monomials: Vec<Exponents>,
    points: Points<F>,
    weights: Vec<F::Element>,
}

impl<F: Field> Support<F> {
    /// One support for each power of variable 0 in `shape`, unless two monomials of one have the same value at `ratio`.
    pub fn all<S: Ring>(
        shape: &Polynomial<S>,
        field: &F,
        [start, ratio]: [&[F::Element]; 2],
        budget: &Budget,
    ) -> Result<Option<Vec<Self>>> {
        let (nodes, mut scales) =
            (monomial_values(shape, field, ratio, budget)?, monomial_values(shape, field, start, budget)?);
        field.invert_all(&mut scales);
        let (terms, mut supports): (Vec<usize>, _) = ((0..shape.term_count()).collect(), Vec::new());
        for run in terms.chunk_by(|&a, &b| shape.exponent(a, 0) == shape.exponent(b, 0)) {
            let points = Points::new(field, &nodes[run[0]..][..run.len()], budget)?;
            let Some(weights) = points.weights(budget)? else { return Ok(None) };
            let weights =
                weights.iter().zip(&scales[run[0]..]).map(|(weight, scale)| field.mul(weight, scale)).collect();
            supports.push(Self { monomials: run.iter().map(|&term| shape.exponents(term)).collect(), points, weights });
        }
        Ok(Some(supports))
    }

    /// The power of the main variable.
    pub fn degree(&self) -> usize {
        self.monomials[0][0] as usize
    }

    /// The coefficient of each monomial, from the values of their sum at the first points, at least one for each.
    pub fn solve(&self, values: &[F::Element], budget: &Budget) -> Result<Vec<F::Element>> {
        self.points.solve_power_sums(values, &self.weights, budget)
    }
}
