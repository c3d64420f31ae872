//! Maps from Z or a number field to the integers modulo a prime power, and back for small elements.
//!
//! In a number field the prime has degree 1, so the integral generator θ goes to a root of its polynomial `m`. An
//! algebraic integer times `m'(θ)` has integer coordinates, which are recovered as the closest vector in the lattice of
//! those that go to 0 (Belabas, "A relative van Hoeij algorithm over number fields", 2004).

use bombelli_arith::ring::FieldElement;
use bombelli_arith::{Dense, Field, Integers, Matrix, NumberField, Residues, Ring, WordField};
use bombelli_engine::{Budget, Integer, Result};
use bombelli_lattice::shorten;

/// A preimage is trusted when it is this many bits smaller than a random one would be.
pub const SPARE_BITS: u64 = 12;

type Element<E> = <<E as Embedding>::Ring as Ring>::Element;

pub trait Embedding: Sized {
    type Ring: Ring;

    /// An embedding modulo a prime, if there is one.
    fn at(ring: &Self::Ring, prime: &WordField, budget: &Budget) -> Result<Option<Self>>;
    /// The degree over Q. An element of `b` bits takes about `b*degree` bits of the modulus.
    fn degree(&self) -> usize;
    /// Moves on to a power of the prime.
    fn raise(&mut self, modulus: &Residues, budget: &Budget) -> Result<()>;
    /// The image of an integral element, not necessarily reduced.
    fn image(&self, a: &Element<Self>) -> Integer;
    /// The small integral element with this image, if there seems to be one.
    fn preimage(&self, residue: &Integer) -> Option<Element<Self>>;
    /// A bound in bits on all conjugates of an integral element.
    fn size_bits(&self, a: &Element<Self>) -> f64;
    /// Multipliers that make the image of a small element small, each with the bits that it may add to the size.
    fn probes(&self) -> Vec<(Integer, f64)>;
    /// The multiple of a polynomial by which to divide.
    fn normalized(f: &Dense<Self::Ring>) -> Dense<Self::Ring>;
}

/// The integers modulo a power of a prime.
pub struct AtPrime(Integer);

impl Embedding for AtPrime {
    type Ring = Integers;

    fn at(_: &Integers, prime: &WordField, _: &Budget) -> Result<Option<Self>> {
        Ok(Some(Self(prime.characteristic())))
    }
    fn degree(&self) -> usize {
        1
    }
    fn raise(&mut self, modulus: &Residues, _: &Budget) -> Result<()> {
        self.0 = modulus.characteristic();
        Ok(())
    }
    fn image(&self, a: &Integer) -> Integer {
        a.clone()
    }
    fn preimage(&self, residue: &Integer) -> Option<Integer> {
        Some(residue.mod_symmetric(&self.0)).filter(|a| a.bits() + SPARE_BITS < self.0.bits())
    }
    fn size_bits(&self, a: &Integer) -> f64 {
        a.log2()
    }
    fn probes(&self) -> Vec<(Integer, f64)> {
        vec![(Integer::ONE, 0.0)]
    }
    fn normalized(f: &Dense<Integers>) -> Dense<Integers> {
        f.primitive()
    }
}

/// A number field modulo a power of a prime ideal of degree 1.
pub struct AtDegreeOnePrime {
    field: NumberField,
    modulus: Residues,
    /// The images of the powers of θ below the degree, and of θ itself.
    powers: Vec<Integer>,
    root: Integer,
    /// A bound in bits on the conjugates of θ.
    root_bits: f64,
    /// `1/m'(θ)`, and the image of `m'(θ)`.
    different: (FieldElement, Integer),
    /// The columns of a short basis of the lattice, and the coordinates in it of `(modulus, 0, ..., 0)`.
    columns: Vec<Vec<Integer>>,
    coordinates: Vec<Integer>,
}

impl Embedding for AtDegreeOnePrime {
    type Ring = NumberField;

    fn at(field: &NumberField, prime: &WordField, budget: &Budget) -> Result<Option<Self>> {
        let (m, d) = (field.integral_polynomial(), field.degree());
        let is_simple = |root: &u64| m.derivative().reduce(prime).evaluate(root) != 0;
        let Some(root) = m.reduce(prime).roots(budget)?.into_iter().filter(is_simple).min() else { return Ok(None) };
        // Fujiwara's bound.
        let root_bits = (1..=d).map(|k| m.coefficient(d - k).log2() / k as f64).fold(0.0, f64::max) + 1.0;
        Ok(Some(Self {
            field: field.clone(),
            modulus: Residues::new(prime.characteristic()),
            powers: prime.powers(&root, d).into_iter().map(Integer::from).collect(),
            root: root.into(),
            root_bits,
            different: (field.zero(), Integer::ZERO),
            columns: Vec::new(),
            coordinates: Vec::new(),
        }))
    }

    fn degree(&self) -> usize {
        self.field.degree()
    }

    fn raise(&mut self, modulus: &Residues, budget: &Budget) -> Result<()> {
        let (field, d) = (&self.field, self.degree());
        let (m, derivative) = (field.integral_polynomial().reduce(modulus), field.integral_polynomial().derivative());
        self.root = m.lift_root(self.root.clone(), budget)?;
        (self.modulus, self.powers) = (modulus.clone(), modulus.powers(&self.root, d));
        self.different = (
            field.inverse(&field.element(derivative.into_coefficients(), Integer::ONE)),
            m.derivative().evaluate(&self.root),
        );

        let first = |k: usize| if k == 0 { modulus.characteristic() } else { -&self.powers[k] };
        let rows =
            (0..d).map(|k| (0..d).map(|j| if j == 0 { first(k) } else { u8::from(j == k).into() }).collect()).collect();
        self.columns = Matrix::new(&Integers, d, shorten(rows, budget)?).transposed().into_rows();
        let equations = self
            .columns
            .iter()
            .enumerate()
            .map(|(j, column)| [&column[..], &[u8::from(j == 0).into()]].concat())
            .collect();
        let (determinant, solution) =
            Matrix::new(&Integers, d + 1, equations).solve_fraction_free(budget)?.expect("a basis is regular");
        self.coordinates = solution.into_iter().map(|x| x * Integer::from(determinant.sign())).collect();
        Ok(())
    }

    fn image(&self, a: &FieldElement) -> Integer {
        Integers.dot(a.numerator().coefficients(), &self.powers)
    }

    fn preimage(&self, residue: &Integer) -> Option<FieldElement> {
        let (modulus, target) =
            (self.modulus.modulus(), self.modulus.mul(&self.modulus.integer(residue), &self.different.1));
        let round = |coordinate: &Integer| {
            let scaled = coordinate * &target;
            let error = scaled.mod_symmetric(modulus);
            (error.bits() + SPARE_BITS < modulus.bits()).then(|| (error - scaled) / modulus)
        };
        let negated: Vec<Integer> = self.coordinates.iter().map(round).collect::<Option<_>>()?;
        let mut vector: Vec<Integer> = self.columns.iter().map(|column| Integers.dot(column, &negated)).collect();
        vector[0] += target;
        Some(self.field.mul(&self.field.element(vector, Integer::ONE), &self.different.0))
    }

    fn size_bits(&self, a: &FieldElement) -> f64 {
        let terms = a.numerator().coefficients().iter().enumerate().map(|(k, c)| c.log2() + k as f64 * self.root_bits);
        terms.fold(f64::NEG_INFINITY, f64::max) + (a.numerator().length().max(1) as f64).log2()
    }

    fn probes(&self) -> Vec<(Integer, f64)> {
        // By Lagrange's formula, each coordinate of m'(θ)*a is at most d*|a| times the 1-norm of m.
        let norm =
            |entries: &mut dyn Iterator<Item = Integer>| entries.map(|entry| entry.abs()).sum::<Integer>().log2();
        let spread =
            (self.degree() as f64).log2() + norm(&mut self.field.integral_polynomial().coefficients().iter().cloned());
        let probe = |coordinate: &Integer| {
            let mut dual = self.powers.iter().map(|power| (power * coordinate).mod_symmetric(self.modulus.modulus()));
            (self.modulus.integer(&(coordinate * &self.different.1)), spread + norm(&mut dual))
        };
        self.coordinates.iter().map(probe).collect()
    }

    fn normalized(f: &Dense<NumberField>) -> Dense<NumberField> {
        f.monic()
    }
}
