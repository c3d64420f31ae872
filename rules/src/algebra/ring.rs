//! The generators of a form, the relations among them, and the way there and back.
//!
//! A sine comes with its cosine. Exponentials of multiples of one term are powers of one generator, and so are the
//! roots of one base. An absolute value is a square root of a square.

use bombelli_arith::Integers;
use bombelli_engine::egraph::{Form, Forms, Head, Signs};
use bombelli_engine::number::RationalExt;
use bombelli_engine::term::Function;
use bombelli_engine::{Budget, Error, HashMap, Integer, Limit, Op, Rational, Result};
use bombelli_polynomial::Builder;
use num_traits::Signed;
use smallvec::{SmallVec, smallvec};

use super::{Poly, Ratio};
use crate::context::Context;

/// A power whose exponent has more bits is a generator of its own.
const EXPONENT_BITS: u64 = 24;
/// Every monomial has an exponent for every generator, so a wider form is simplified in parts.
const MOST_GENERATORS: usize = 512;
/// Exponentials share a generator while none is a higher power of it than this.
const MOST_MULTIPLES: i64 = 64;

/// A power of a generator, and the polynomial of lower degree in it that equals it. Later generators do not occur.
pub(super) struct Relation {
    pub variable: usize,
    pub degree: u64,
    pub value: Poly,
}

/// The sine and the cosine of one argument, circular or hyperbolic.
#[derive(Clone, Copy)]
pub(crate) struct Wave {
    pub argument: Form,
    pub sine: usize,
    pub cosine: usize,
    pub hyperbolic: bool,
}

/// How a form that is no sum, product or whole power is written in the generators.
enum Atom {
    Monomial(SmallVec<[(usize, i64); 2]>),
    /// A power of the generator that stands for the `degree`-th root of the first argument, or of its square.
    Root {
        variable: usize,
        degree: u64,
        power: i64,
        of_square: bool,
    },
    /// A power of a generator times a power of the base.
    Shifted {
        variable: usize,
        power: i64,
        shift: i64,
    },
}

#[derive(Default)]
pub(crate) struct Ring {
    pub generators: Vec<Form>,
    pub waves: Vec<Wave>,
    /// The generators that are exponentials, each with its argument.
    pub exponentials: Vec<(usize, Form)>,
    pub(super) relations: Vec<Relation>,
}

fn small(number: &Rational) -> Option<(i64, i64)> {
    (number.bits() <= EXPONENT_BITS).then(|| number.numer().to_i64().zip(number.denom().to_i64())).flatten()
}

/// The greatest number of which both are whole multiples.
pub(super) fn common_measure(a: &Rational, b: &Rational) -> Rational {
    Rational::new_raw(a.numer().gcd(b.numer()), a.denom().lcm(b.denom()))
}

/// Units for the multiples of each of some terms, few and large.
#[derive(Default)]
pub(super) struct Units(HashMap<Form, SmallVec<[(Rational, Rational); 1]>>);

impl Units {
    /// Makes `multiple*core` a whole multiple of a unit, with no member of that unit more than `most` times it.
    pub fn insert(&mut self, core: Form, multiple: &Rational, most: i64) {
        let (units, multiple) = (self.0.entry(core).or_default(), multiple.abs());
        for (unit, largest) in units.iter_mut().take(8) {
            let finer = common_measure(unit, &multiple);
            let top = if multiple.compare(largest).is_gt() { &multiple } else { &*largest };
            if top.compare(&(&finer * Rational::whole(most))).is_le() {
                (*largest, *unit) = (top.clone(), finer);
                return;
            }
        }
        units.push((multiple.clone(), multiple));
    }

    /// The unit of an inserted multiple, and how many of it that is.
    pub fn measure(&self, core: Form, multiple: &Rational, most: i64) -> (Rational, i64) {
        let count = |(unit, _): &(Rational, Rational)| {
            let count = (multiple / unit).as_integer()?.to_i64().filter(|count| count.abs() <= most)?;
            Some((unit.clone(), count))
        };
        let mut units = self.0.get(&core).into_iter().flatten().take(8);
        units.find_map(count).unwrap_or_else(|| (multiple.abs(), multiple.sign().into()))
    }
}

/// Whether the arguments of the form are written in the generators too.
fn is_transparent(forms: &Forms, form: Form) -> bool {
    match forms.head(form) {
        Head::Sum | Head::Scale | Head::Product | Head::Function(Function::Abs | Function::Cbrt) => true,
        Head::Power => forms.as_number(forms.args(form)[1]).is_some_and(|exponent| small(exponent).is_some()),
        _ => false,
    }
}

/// The base of a root, whether it is a real cube root, and the exponent.
fn as_root(forms: &Forms, form: Form) -> Option<((Form, bool), (i64, i64))> {
    let (base, exponent) = forms.as_power(form);
    match forms.argument_of(Function::Cbrt, form) {
        Some(radicand) => Some(((radicand, true), (1, 3))),
        None => Some(((base, false), small(forms.as_number(exponent)?).filter(|exponent| exponent.1 > 1)?)),
    }
}

impl Ring {
    /// The ring of some forms, and their values in it.
    pub fn new(cx: &mut Context<'_>, roots: &[Form]) -> Result<(Self, Vec<Ratio>)> {
        let (mut ring, mut atoms) = (Self::default(), HashMap::with_capacity_and_hasher(14, Default::default()));
        let mut order = cx.forms.below(roots, |form| is_transparent(cx.forms, form));
        let bases = ring.share_symbolic_powers(cx.forms, &order, &mut atoms);
        if !bases.is_empty() {
            order = cx.forms.below(&[roots, &bases].concat(), |form| is_transparent(cx.forms, form));
        }
        ring.share_exponentials(cx.forms, &order, &mut atoms);
        ring.share_roots(cx.forms, &order, &mut atoms);
        for &form in &order {
            if !atoms.contains_key(&form) && cx.forms.as_number(form).is_none() && !is_transparent(cx.forms, form) {
                ring.adopt(cx.forms, form, &mut atoms);
            }
        }
        if ring.len() > MOST_GENERATORS {
            return Err(Error::limit(Limit::Size, "a normal form has too many generators"));
        }
        cx.budget.spend(order.len() as u64 * (192 + 4 * ring.len() as u64))?;
        ring.relate_plain_generators(cx.forms);
        let mut values: HashMap<Form, Ratio> = HashMap::with_capacity_and_hasher(order.len(), Default::default());
        let mut root_scales: HashMap<usize, Ratio> = HashMap::default();
        for form in order {
            let args = cx.forms.args(form);
            let value = match (atoms.get(&form), cx.forms.head(form)) {
                (Some(Atom::Monomial(powers)), _) => ring.monomial(powers),
                (Some(&Atom::Shifted { variable, power, shift }), _) => {
                    ring.monomial(&[(variable, power)]).times(&values[&args[0]].raised(shift, cx.budget)?)?
                }
                (Some(&Atom::Root { variable, degree, power, of_square }), _) => {
                    if !root_scales.contains_key(&variable) {
                        let radicand = values[&args[0]].raised(1 + i64::from(of_square), cx.budget)?;
                        root_scales.insert(variable, ring.relate_root(cx, variable, degree, &radicand)?);
                    }
                    ring.monomial(&[(variable, 1)]).times(&root_scales[&variable])?.raised(power, cx.budget)?
                }
                (_, Head::Sum) => ring.sum(&args.iter().map(|arg| &values[arg]).collect::<Vec<_>>(), cx.budget)?,
                (_, Head::Scale | Head::Product) => {
                    args[1..].iter().try_fold(values[&args[0]].clone(), |product, arg| product.times(&values[arg]))?
                }
                (_, Head::Power) => {
                    let exponent = cx.forms.as_number(args[1]).and_then(small).map_or(1, |exponent| exponent.0);
                    ring.power(&values[&args[0]], exponent, cx.budget)?
                }
                _ => ring.constant(cx.forms.split(form).0.clone()),
            };
            values.insert(form, value);
        }
        Ok((ring, roots.iter().map(|root| values[root].clone()).collect()))
    }

    /// The number of generators.
    pub fn len(&self) -> usize {
        self.generators.len()
    }

    fn generator(&mut self, form: Form) -> usize {
        self.generators.push(form);
        self.len() - 1
    }

    fn adopt(&mut self, forms: &mut Forms, form: Form, atoms: &mut HashMap<Form, Atom>) {
        let (sine, cosine, hyperbolic) = match forms.head(form) {
            Head::Function(Function::Sin | Function::Cos) => (Function::Sin, Function::Cos, false),
            Head::Function(Function::Sinh | Function::Cosh) => (Function::Sinh, Function::Cosh, true),
            _ => {
                atoms.insert(form, Atom::Monomial(smallvec![(self.generator(form), 1)]));
                return;
            }
        };
        let argument = forms.args(form)[0];
        let [sine, cosine] = [sine, cosine].map(|function| {
            let own = if forms.argument_of(function, form).is_some() { form } else { forms.call(function, argument) };
            let variable = self.generator(own);
            if forms.argument_of(function, own) == Some(argument) {
                atoms.insert(own, Atom::Monomial(smallvec![(variable, 1)]));
            }
            variable
        });
        self.waves.push(Wave { argument, sine, cosine, hyperbolic });
    }

    /// Writes b^(j*e + k) as (b^e)^j*b^k, where b^e occurs and so is defined. Returns the bases that this needs.
    fn share_symbolic_powers(
        &mut self,
        forms: &mut Forms,
        order: &[Form],
        atoms: &mut HashMap<Form, Atom>,
    ) -> Vec<Form> {
        let mut powers = Vec::new();
        for &form in order {
            let (base, exponent) = forms.as_power(form);
            if forms.as_number(exponent).is_none() {
                let first = forms.members(exponent)[0];
                let constant = if forms.as_number(first).is_some() { first } else { Form::ZERO };
                let varying = forms.subtract(exponent, constant);
                let (slope, direction) = forms.content(varying);
                powers.push(((base, direction), slope, forms.split(constant).0.clone(), form));
            }
        }
        powers.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.abs().compare(&b.1.abs())).then(a.2.compare(&b.2)));
        let mut bases = Vec::new();
        for like in powers.chunk_by(|a, b| a.0 == b.0).filter(|like| like.len() > 1) {
            let ((base, _), slope, constant, form) = &like[0];
            let variable = self.generator(*form);
            atoms.insert(*form, Atom::Monomial(smallvec![(variable, 1)]));
            for (_, own_slope, own_constant, form) in &like[1..] {
                let power = own_slope / slope;
                let whole = |number: &Rational| small(number).filter(|n| n.1 == 1 && n.0.abs() <= MOST_MULTIPLES);
                if let (Some((power, _)), Some((shift, _))) =
                    (whole(&power), whole(&(own_constant - &power * constant)))
                    && (power > 0 && shift >= 0 || forms.has(*base, Signs::NONZERO))
                {
                    atoms.insert(*form, Atom::Shifted { variable, power, shift });
                    bases.push(*base);
                }
            }
        }
        bases
    }

    fn share_exponentials(&mut self, forms: &mut Forms, order: &[Form], atoms: &mut HashMap<Form, Atom>) {
        let arguments: Vec<(Form, Form)> =
            order.iter().filter_map(|&form| Some((form, forms.argument_of(Function::Exp, form)?))).collect();
        let (mut units, mut variables) = (Units::default(), HashMap::default());
        for member in arguments.iter().flat_map(|&(_, argument)| forms.members(argument)) {
            let (multiple, core) = forms.split(member);
            units.insert(core, multiple, MOST_MULTIPLES);
        }
        for (form, argument) in arguments {
            let powers = forms.members(argument).into_iter().map(|member| {
                let (multiple, core) = forms.split(member);
                let (unit, count) = units.measure(core, multiple, MOST_MULTIPLES);
                let argument = forms.scale(&unit, core);
                (*variables.entry(argument).or_insert_with(|| self.exponential(forms, argument)), count)
            });
            atoms.insert(form, Atom::Monomial(powers.collect()));
        }
    }

    /// A generator for exp(argument), written as a power where the argument is a multiple of a logarithm.
    fn exponential(&mut self, forms: &mut Forms, argument: Form) -> usize {
        let mut factors = forms.factors(argument);
        let Some(place) = factors.iter().position(|&factor| forms.argument_of(Function::Log, factor).is_some()) else {
            self.exponentials.push((self.len(), argument));
            return self.generator(forms.call(Function::Exp, argument));
        };
        let base = forms.args(factors[place])[0];
        factors[place] = forms.number(forms.split(argument).0.clone());
        let exponent = forms.product(&factors);
        self.generator(forms.power(base, exponent))
    }

    fn share_roots(&mut self, forms: &mut Forms, order: &[Form], atoms: &mut HashMap<Form, Atom>) {
        let roots: Vec<_> = order.iter().filter_map(|&form| Some((form, as_root(forms, form)?))).collect();
        let mut degrees: HashMap<(Form, bool), i64> = HashMap::default();
        for (_, (key, (_, denominator))) in &roots {
            let degree = degrees.entry(*key).or_insert(1);
            let common = Integer::from(*degree).lcm(&Integer::from(*denominator));
            *degree = common.to_i64().filter(|_| common.bits() <= EXPONENT_BITS).unwrap_or(*degree);
        }
        // For each base, the generator, and whether the base is a power of it and no generator itself.
        let mut variables: HashMap<(Form, bool), (usize, bool)> = HashMap::default();
        for (form, (key @ (base, is_cube_root), (numerator, denominator))) in roots {
            let degree = degrees[&key];
            if degree % denominator != 0 {
                self.adopt(forms, form, atoms);
                continue;
            }
            let (variable, replaces_base) = *variables.entry(key).or_insert_with(|| {
                let variable =
                    self.generator(if is_cube_root { form } else { forms.raise(base, Rational::ratio(1, degree)) });
                let free = match forms.head(base) {
                    Head::Leaf(term) => matches!(term.op(), Op::Variable(_) | Op::Pi),
                    head => matches!(head, Head::Call(_) | Head::Function(Function::Log)),
                };
                (variable, free && atoms.try_insert(base, Atom::Monomial(smallvec![(variable, degree)])).is_ok())
            });
            let power = numerator * (degree / denominator);
            let root = Atom::Root { variable, degree: degree as u64, power, of_square: false };
            atoms.insert(form, if replaces_base { Atom::Monomial(smallvec![(variable, power)]) } else { root });
        }
        for &form in order.iter().filter(|&&form| forms.argument_of(Function::Abs, form).is_some()) {
            atoms.insert(form, Atom::Root { variable: self.generator(form), degree: 2, power: 1, of_square: true });
        }
    }

    fn relate_plain_generators(&mut self, forms: &Forms) {
        let polynomial = |variable: usize, coefficients: &[Integer]| {
            let (mut builder, mut exponents) =
                (Builder::new(&Integers, self.generators.len()), vec![0; self.generators.len()]);
            for (degree, coefficient) in coefficients.iter().enumerate().rev() {
                exponents[variable] = degree as u64;
                builder.push(&exponents, coefficient.clone());
            }
            builder.finish()
        };
        for wave in &self.waves {
            let side = if wave.hyperbolic { -1 } else { 1 };
            let value = polynomial(wave.cosine, &[side, 0, -side].map(Integer::from));
            self.relations.push(Relation { variable: wave.sine, degree: 2, value });
        }
        for (variable, &form) in self.generators.iter().enumerate() {
            let lower = match forms.head(form) {
                Head::Function(Function::Sign) if forms.has(form, Signs::NONZERO) => [1, 0].map(Integer::from).to_vec(),
                Head::Function(Function::Sign) => [0, 1, 0].map(Integer::from).to_vec(),
                Head::Leaf(term) => match term.op() {
                    Op::Root(root) if root.coefficients.last().is_some_and(Integer::is_one) => {
                        root.coefficients[..root.coefficients.len() - 1].iter().map(|c| -c).collect()
                    }
                    _ => continue,
                },
                _ => continue,
            };
            self.relations.push(Relation { variable, degree: lower.len() as u64, value: polynomial(variable, &lower) });
        }
    }

    /// Gives a root its relation. The generator becomes the root times the radicand's denominator, so that the
    /// relation is a polynomial one; the result is the reciprocal of that factor.
    fn relate_root(&mut self, cx: &mut Context<'_>, variable: usize, degree: u64, radicand: &Ratio) -> Result<Ratio> {
        let denominator = radicand.denominator();
        let whole = radicand.times(&denominator.raised(degree as i64, cx.budget)?)?;
        self.relations.push(Relation { variable, degree, value: self.numerator(&whole, cx.budget)? });
        let scale = self.form(cx.forms, &denominator);
        self.generators[variable] = cx.forms.multiply(self.generators[variable], scale);
        denominator.raised(-1, cx.budget)
    }

    /// The remainder by the relations.
    pub fn reduce(&self, mut f: Poly, budget: &Budget) -> Result<Poly> {
        if self.relations.is_empty() {
            return Ok(f);
        }
        let mut degrees = f.degrees();
        for Relation { variable, degree, value } in self.relations.iter().rev() {
            while degrees[*variable] >= *degree {
                budget.spend(256 + f.term_count() as u64 * (16 + self.len() as u64))?;
                let (mut builder, mut shift) = (Builder::new(&Integers, self.len()), vec![0; self.len()]);
                for (exponent, coefficient) in f.collected(*variable) {
                    shift[*variable] = exponent % degree;
                    let part = coefficient.shifted_up(&shift)?;
                    builder.extend(&match exponent / degree {
                        0 => part,
                        1 => part.mul(value, budget)?,
                        count => part.mul(&value.pow(count, budget)?, budget)?,
                    });
                }
                f = builder.finish();
                degrees = f.degrees();
            }
        }
        Ok(f)
    }

    /// Whether a generator with a relation occurs.
    pub fn is_constrained(&self, f: &Poly) -> bool {
        let degrees = f.degrees();
        self.relations.iter().any(|relation| degrees[relation.variable] > 0)
    }

    /// The form of `coefficient` times a product of powers of the generators.
    pub fn monomial_form(
        &self,
        forms: &mut Forms,
        coefficient: &Rational,
        exponents: impl Iterator<Item = i64>,
    ) -> Form {
        forms.charge(64 + 2 * self.len() as u64);
        let powers = self.generators.iter().zip(exponents).filter(|(_, exponent)| *exponent != 0);
        let factors: SmallVec<[Form; 8]> = powers
            .map(|(&generator, n)| if n == 1 { generator } else { forms.raise(generator, Rational::whole(n)) })
            .collect();
        let product = if let [only] = factors[..] { only } else { forms.product(&factors) };
        forms.scale(coefficient, product)
    }

    /// The form of a polynomial, as a sum of monomials.
    pub fn polynomial_form(&self, forms: &mut Forms, f: &Poly) -> Form {
        let members: Vec<Form> = f
            .terms()
            .map(|(exponents, c)| {
                self.monomial_form(forms, &Rational::whole(c.clone()), exponents.iter().map(|&e| e as i64))
            })
            .collect();
        forms.sum(&members)
    }

    /// The form of a ratio, with each of its factors as a sum of monomials.
    pub fn form(&self, forms: &mut Forms, ratio: &Ratio) -> Form {
        let mut factors = vec![self.monomial_form(forms, &ratio.unit, ratio.monomial.iter().copied())];
        for (f, exponent) in &ratio.factors {
            let base = self.polynomial_form(forms, f);
            factors.push(forms.raise(base, Rational::whole(*exponent)));
        }
        forms.product(&factors)
    }
}
