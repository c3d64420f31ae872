//! Values in floating point at a few points of D. They suggest what to prove and what not to try, and prove nothing.

use std::array::from_fn;

use bombelli_engine::egraph::{Form, Forms, Head, Range, Signs};
use bombelli_engine::interrupt::pace;
use bombelli_engine::term::Function::{self, *};
use bombelli_engine::{Budget, HashMap, Name, Op, Random};

use super::hypothesis::Hypothesis;
use crate::calculus::{Enclosure, enclose};
use crate::context::Context;

const POINTS: usize = 16;
/// A point outside D is drawn again this many times.
const REDRAWS: u64 = 24;
/// A value nearer to 0 than this may be rounding noise.
const NOISE: f64 = 1e-7;

type Values = [f64; POINTS];

pub(super) struct Samples {
    seeds: [u64; POINTS],
    /// The points that lie in D, as bits.
    inside: u32,
    values: HashMap<Form, Values>,
}

/// A value in the range. The points differ in kind: small whole numbers, small and large fractions, of either sign.
fn draw(random: &mut Random, point: usize, range: Range) -> f64 {
    let ((low, _), (high, _)) = (range.low(), range.high());
    let unit = random.between(1, (1 << 16) - 1) as f64 / f64::from(1 << 16);
    let free = match point % 8 {
        0 => random.between(-2, 2) as f64,
        1 => 24.0 * unit - 12.0,
        2 | 3 => 2.0 * unit - 1.0,
        _ => 8.0 * unit - 4.0,
    };
    match (low.is_finite(), high.is_finite()) {
        _ if (low..=high).contains(&free) => free,
        (true, true) => low + (high - low) * unit,
        (true, false) => low + free.abs(),
        _ => high - free.abs(),
    }
}

fn function(function: Function) -> fn(f64) -> f64 {
    match function {
        Sqrt => f64::sqrt,
        Cbrt => f64::cbrt,
        Exp => f64::exp,
        Log => f64::ln,
        Sin => f64::sin,
        Cos => f64::cos,
        Tan => f64::tan,
        Asin => f64::asin,
        Acos => f64::acos,
        Atan => f64::atan,
        Sinh => f64::sinh,
        Cosh => f64::cosh,
        Tanh => f64::tanh,
        Asinh => f64::asinh,
        Acosh => f64::acosh,
        Atanh => f64::atanh,
        Abs => f64::abs,
        Sign => |x| if x == 0.0 { 0.0 } else { x.signum() },
        Floor => f64::floor,
        Ceil => f64::ceil,
        Atan2 | Min | Max => |x| x,
    }
}

/// The sign of a value, or none if it is noise or no number.
fn sign(value: f64) -> Signs {
    match value {
        0.0 => Signs::ZERO,
        _ if value.abs() > NOISE && value.is_finite() => Signs::of(value.signum() as i8),
        _ => Signs::NONE,
    }
}

impl Samples {
    fn new(forms: &Forms, hypotheses: &[Hypothesis], budget: &Budget) -> Self {
        let mut samples = Self { seeds: from_fn(|point| point as u64), inside: 0, values: HashMap::default() };
        let facts = forms.facts().iter().filter(|(form, _)| !forms.is_constant(*form));
        let all = Hypothesis::All(
            facts.map(|&(form, signs)| Hypothesis::Atom(form, signs)).chain(hypotheses.to_vec()).collect(),
        );
        for round in 1..=REDRAWS {
            samples.inside = samples.holding(forms, &all, budget);
            // Half of the points are enough, and a long input gets fewer rounds.
            if 2 * samples.inside.count_ones() as usize >= POINTS
                || round == REDRAWS
                || samples.values.len() as u64 * round > 4096
            {
                break;
            }
            (0..POINTS)
                .filter(|point| samples.inside >> point & 1 == 0)
                .for_each(|point| samples.seeds[point] += round << 8);
            samples.values.clear();
        }
        samples
    }

    fn holding(&mut self, forms: &Forms, hypothesis: &Hypothesis, budget: &Budget) -> u32 {
        match hypothesis {
            Hypothesis::Atom(form, signs) => {
                let values = self.of(forms, *form, budget);
                let holds = |point: &usize| sign(values[*point]) != Signs::NONE && sign(values[*point]).within(*signs);
                (0..POINTS).filter(holds).map(|point| 1 << point).sum()
            }
            Hypothesis::All(parts) => {
                parts.iter().fold((1 << POINTS) - 1, |all, part| all & self.holding(forms, part, budget))
            }
            Hypothesis::Any(parts) => parts.iter().fold(0, |any, part| any | self.holding(forms, part, budget)),
        }
    }

    fn of(&mut self, forms: &Forms, root: Form, budget: &Budget) -> Values {
        if !self.values.contains_key(&root) {
            let order = forms.below(&[root], |form| !self.values.contains_key(&form));
            self.values.reserve(order.len());
            forms.charge(128 * order.len() as u64);
            for form in order {
                if !self.values.contains_key(&form) {
                    pace(self.values.len());
                    let values = self.evaluate(forms, form, budget);
                    self.values.insert(form, values);
                }
            }
        }
        self.values[&root]
    }

    fn evaluate(&self, forms: &Forms, form: Form, budget: &Budget) -> Values {
        let mut args = forms.args(form).iter().map(|arg| self.values[arg]);
        let mut reduce =
            |f: fn(f64, f64) -> f64| args.by_ref().reduce(|a, b| from_fn(|k| f(a[k], b[k]))).unwrap_or([0.0; POINTS]);
        match forms.head(form) {
            Head::Leaf(term) => match term.op() {
                Op::Number(value) => [value.numer().to_f64() / value.denom().to_f64(); POINTS],
                Op::Pi => [std::f64::consts::PI; POINTS],
                Op::Root(_) => match enclose(term, &HashMap::default(), 64, budget) {
                    Ok(Enclosure::Within(ball)) => [ball.to_f64(); POINTS],
                    _ => [f64::NAN; POINTS],
                },
                _ => from_fn(|k| draw(&mut Random::seeded_by(&(term, self.seeds[k])), k, forms.range(form))),
            },
            Head::Sum => reduce(|a, b| a + b),
            Head::Scale | Head::Product => reduce(|a, b| a * b),
            Head::Power => reduce(|a, b| match b {
                2.0 => a * a,
                -1.0 => 1.0 / a,
                _ => a.powf(b),
            }),
            Head::Function(Min) => reduce(f64::min),
            Head::Function(Max) => reduce(f64::max),
            Head::Function(Atan2) => reduce(f64::atan2),
            Head::Function(own) => reduce(f64::max).map(function(*own)),
            Head::Call(name) => {
                let phase = Random::seeded_by(name).below(1000) as f64;
                reduce(|a, b| 1.7 * a + b).map(|x| 3.0 * (x + phase).sin())
            }
        }
    }
}

impl Context<'_> {
    fn samples(&mut self) -> (&mut Samples, &Forms) {
        let (forms, knowledge) = (&*self.forms, &mut *self.knowledge);
        (knowledge.samples.get_or_insert_with(|| Samples::new(forms, &knowledge.hypotheses, self.budget)), forms)
    }

    pub(super) fn has_samples(&mut self) -> bool {
        self.samples().0.inside != 0
    }

    /// The values at the sample points of D. A constant has a value even if there are none.
    fn sampled(&mut self, form: Form) -> impl Iterator<Item = f64> + Clone + use<> {
        let budget = self.budget;
        let (samples, forms) = self.samples();
        let (values, inside) =
            (samples.of(forms, form, budget), if forms.is_constant(form) { 1 } else { samples.inside });
        (0..POINTS).filter(move |point| inside >> point & 1 == 1).map(move |point| values[point])
    }

    /// The signs that the form seems to take.
    pub(super) fn witnessed_signs(&mut self, form: Form) -> Signs {
        self.sampled(form).fold(Signs::NONE, |seen, value| seen | sign(value))
    }

    /// The median of the values, or without samples the middle of the range.
    pub fn typical_value(&mut self, form: Form) -> Option<f64> {
        let mut values: Vec<f64> = self.sampled(form).filter(|value| value.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        let range = self.forms.range(form);
        values
            .get(values.len() / 2)
            .copied()
            .or(Some((range.low().0 + range.high().0) / 2.0))
            .filter(|value| value.is_finite())
    }

    /// The value that the form has at all but `outliers` of the sample points, if there is one.
    pub fn constant_value(&mut self, form: Form, outliers: usize) -> Option<f64> {
        let (typical, values) = (self.typical_value(form)?, self.sampled(form).filter(|value| value.is_finite()));
        let others = values.clone().filter(|&value| !are_close(value, typical)).count();
        (others <= outliers && 2 * others < values.count()).then_some(typical)
    }

    /// The shortest part of the form that seems to equal it, up to sign.
    pub fn lookalike(&mut self, form: Form) -> Option<Form> {
        let (own, mut found) = (self.sampled(form), Vec::new());
        if own.clone().count() < POINTS / 4 {
            return None;
        }
        for part in self.forms.below(&[form], |_| true).into_iter().filter(|&part| part != form).take(64) {
            let pairs = self.sampled(part).zip(own.clone());
            if pairs.clone().all(|(a, b)| are_close(a, b)) {
                found.push(part);
            } else if pairs.clone().all(|(a, b)| are_close(-a, b)) {
                found.push(self.forms.negate(part));
            } else if pairs.clone().all(|(a, b)| are_close(a.abs(), b)) {
                found.push(self.forms.call(Abs, part));
            }
        }
        found.into_iter().min_by_key(|&part| self.forms.size(part))
    }

    /// The sample points of D, as values of these variables.
    pub fn sample_points(&mut self, variables: &[Name]) -> Vec<Vec<f64>> {
        let column = |name: &Name| {
            let variable = self.forms.leaf(&bombelli_engine::Term::variable(name.clone()));
            self.sampled(variable).collect()
        };
        let columns: Vec<Vec<f64>> = variables.iter().map(column).collect();
        (0..columns.first().map_or(1, Vec::len))
            .map(|point| columns.iter().map(|column| column[point]).collect())
            .collect()
    }
}

fn are_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= NOISE * b.abs().max(1.0)
}
