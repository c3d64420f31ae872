//! Certified enclosures and signs of terms, by ball arithmetic over the graph.

use bombelli_arith::ball::{Ball, Precision};
use bombelli_engine::term::{Function, Graph};
use bombelli_engine::{Budget, HashMap, Integer, Limit, Name, Op, Rational, Result, Term};
use bombelli_real::Algebraic;
use hashbrown::hash_map::Entry;

/// [`sign`] tries these precisions, in bits.
const SIGN_PRECISIONS: [u64; 4] = [64, 256, 1024, 4096];

/// What ball arithmetic proves about a term at a point.
#[derive(Clone, Debug)]
pub enum Enclosure {
    /// The term is defined, and its value lies in the ball.
    Within(Ball),
    /// The term is not defined.
    Undefined,
    /// Nothing: the precision is too low, the point is on the edge of a domain or at a jump, a number is out of range,
    /// or the term has a variable or function without a value.
    Unknown,
}

/// Encloses `term` at `point`, with midpoints of so many bits.
pub fn enclose(term: &Term, point: &HashMap<Name, Rational>, bits: u64, budget: &Budget) -> Result<Enclosure> {
    Evaluator::new(term, point).enclose(bits, budget)
}

/// The sign of a constant term, if a few thousand bits prove that it is defined and has that sign.
///
/// A zero shows only where the arithmetic is exact, as in `sqrt(4) - 2`.
pub fn sign(term: &Term, budget: &Budget) -> Result<Option<i8>> {
    let point = HashMap::default();
    let mut evaluator = Evaluator::new(term, &point);
    budget.spend(64 * evaluator.graph.len() as u64)?;
    if evaluator.unvalued().is_some() {
        return Ok(None);
    }
    for bits in SIGN_PRECISIONS {
        match evaluator.enclose(bits, budget)? {
            Enclosure::Within(ball) if ball.sign().is_some() => return Ok(ball.sign()),
            Enclosure::Undefined => break,
            _ => {}
        }
    }
    Ok(None)
}

/// Why a term has no ball at this precision.
pub(super) enum Obstacle {
    /// It is undefined, for this reason.
    Undefined(&'static str),
    /// The subterm with this number cannot be told from an integer at which the operation above it changes.
    Edge(usize, Integer),
    /// The cosine of the subterm with this number cannot be told from 0.
    Pole(usize),
    /// A ball is too wide to go on with, or a leaf has no value.
    Vague,
}

type Outcome = std::result::Result<Ball, Obstacle>;

pub(super) struct Evaluator<'a> {
    pub graph: Graph,
    point: &'a HashMap<Name, Rational>,
    /// Subterms that are proved to be integers.
    pub exact: HashMap<usize, Integer>,
    /// The balls of the last evaluation, as far as it came.
    pub balls: Vec<Ball>,
    /// The values of `root` terms, which keep their refinement from one precision to the next.
    roots: HashMap<usize, Algebraic>,
}

impl<'a> Evaluator<'a> {
    pub fn new(term: &Term, point: &'a HashMap<Name, Rational>) -> Self {
        Self {
            graph: Graph::new(std::slice::from_ref(term)),
            point,
            exact: HashMap::default(),
            balls: Vec::new(),
            roots: HashMap::default(),
        }
    }

    /// A variable or an uninterpreted function that has no value.
    pub fn unvalued(&self) -> Option<&Name> {
        (0..self.graph.len()).find_map(|id| match self.graph.term(id).op() {
            Op::Variable(name) if !self.point.contains_key(name) => Some(name),
            Op::Call(name) => Some(name),
            _ => None,
        })
    }

    fn enclose(&mut self, bits: u64, budget: &Budget) -> Result<Enclosure> {
        match self.evaluate(bits, budget) {
            Ok(Ok(ball)) => Ok(Enclosure::Within(ball)),
            Ok(Err(Obstacle::Undefined(_))) => Ok(Enclosure::Undefined),
            Ok(Err(_)) => Ok(Enclosure::Unknown),
            Err(error) if error.limit_reached() == Some(Limit::Size) => Ok(Enclosure::Unknown),
            Err(error) => Err(error),
        }
    }

    pub fn evaluate(&mut self, bits: u64, budget: &Budget) -> Result<Outcome> {
        let at = Precision::new(bits, budget)?;
        self.balls.clear();
        for id in 0..self.graph.len() {
            let outcome = match (self.exact.get(&id), self.graph.term(id).op()) {
                (Some(value), _) => Ok(Ball::integer(value.clone())),
                (None, Op::Root(root)) => {
                    let number = match self.roots.entry(id) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(place) => place.insert(Algebraic::from_root(root, budget)?),
                    };
                    let (low, high) = number.bounds(bits, budget)?;
                    Ok(at.hull(&at.rational(&low)?, &at.rational(&high)?)?)
                }
                _ => Node { balls: &self.balls, args: self.graph.args(id), at, bits, budget }.value(self, id)?,
            };
            match outcome {
                Ok(ball) => self.balls.push(ball),
                Err(obstacle) => return Ok(Err(obstacle)),
            }
        }
        Ok(Ok(self.balls[self.graph.roots()[0]].clone()))
    }
}

/// One operation, whose arguments have balls.
struct Node<'a> {
    balls: &'a [Ball],
    args: &'a [usize],
    at: Precision<'a>,
    bits: u64,
    budget: &'a Budget,
}

/// Leaves the function with the obstacle, if there is one.
macro_rules! clear {
    ($outcome:expr) => {
        match $outcome {
            Ok(value) => value,
            Err(obstacle) => return Ok(Err(obstacle)),
        }
    };
}

impl Node<'_> {
    fn value(&self, evaluator: &Evaluator<'_>, id: usize) -> Result<Outcome> {
        let (at, term) = (self.at, evaluator.graph.term(id));
        let rest = || self.args[1..].iter().map(|&arg| &self.balls[arg]);
        let ball = match term.op() {
            Op::Number(value) => Some(at.rational(value)?),
            Op::Variable(name) => evaluator.point.get(name).map(|value| at.rational(value)).transpose()?,
            Op::Pi => Some(at.pi()?),
            Op::Add => Some(rest().try_fold(self.arg(0).clone(), |sum, member| at.add(&sum, member))?),
            Op::Mul => Some(rest().try_fold(self.arg(0).clone(), |product, factor| at.mul(&product, factor))?),
            Op::Neg => Some(self.arg(0).negated()),
            Op::Div if clear!(self.side(1, 0)?) == 0 => return undefined("it divides by 0"),
            Op::Div => at.div(self.arg(0), self.arg(1))?,
            Op::Pow => return self.power(term.args()[1].as_number()),
            Op::Function(function) => return self.function(*function),
            _ => None,
        };
        Ok(ball.ok_or(Obstacle::Vague))
    }

    fn power(&self, literal: Option<&Rational>) -> Result<Outcome> {
        let (at, base, exponent) = (self.at, self.arg(0), self.arg(1));
        let whole = match literal {
            Some(value) => value.is_integer().then(|| value.numer().clone()),
            None => exponent.is_integer().then(|| exponent.floor(self.budget)).transpose()?,
        };
        let ball = match whole {
            Some(n) if n.is_negative() && clear!(self.side(0, 0)?) == 0 => return undefined("it divides by 0"),
            Some(n) => at.pow(base, &n)?,
            None => match clear!(self.side(0, 0)?) {
                0 if clear!(self.side(1, 0)?) < 0 => return undefined("it divides by 0"),
                0 => Some(Ball::integer(0)),
                1 => at.log(base)?.map_or(Ok(None), |log| at.exp(&at.mul(&log, exponent)?))?,
                _ => {
                    if literal.is_none() {
                        clear!(self.floor(1)?);
                    }
                    return undefined("it takes a fractional power of a negative number");
                }
            },
        };
        Ok(ball.ok_or(Obstacle::Vague))
    }

    fn function(&self, function: Function) -> Result<Outcome> {
        use Function::*;
        let (at, x) = (self.at, self.arg(0));
        let outside = match function {
            Sqrt if clear!(self.side(0, 0)?) < 0 => "it takes the square root of a negative number",
            Log if clear!(self.side(0, 0)?) <= 0 => "it takes the logarithm of a number that is not positive",
            Asin | Acos if clear!(self.side(0, 1)?) > 0 || clear!(self.side(0, -1)?) < 0 => {
                "it takes `asin` or `acos` of a number outside [-1, 1]"
            }
            Atanh if clear!(self.side(0, 1)?) >= 0 || clear!(self.side(0, -1)?) <= 0 => {
                "it takes `atanh` of a number outside (-1, 1)"
            }
            Acosh if clear!(self.side(0, 1)?) < 0 => "it takes `acosh` of a number below 1",
            Atan2
                if self.arg(1).sign() != Some(1) && clear!(self.side(0, 0)?) == 0 && clear!(self.side(1, 0)?) == 0 =>
            {
                "it takes the angle of the origin"
            }
            _ => "",
        };
        if !outside.is_empty() {
            return undefined(outside);
        }
        let ball = match function {
            Sqrt => at.sqrt(x)?,
            Cbrt => Some(at.cbrt(x)?),
            Exp => at.exp(x)?,
            Log => at.log(x)?,
            Sin => Some(at.sin_cos(x)?.0),
            Cos => Some(at.sin_cos(x)?.1),
            Tan => return Ok(at.tan(x)?.ok_or(Obstacle::Pole(self.args[0]))),
            Asin => at.asin(x)?,
            Acos => at.acos(x)?,
            Atan => Some(at.atan(x)?),
            Atan2 => at.atan2(x, self.arg(1))?,
            Sinh => at.sinh_cosh(x)?.map(|(sinh, _)| sinh),
            Cosh => at.sinh_cosh(x)?.map(|(_, cosh)| cosh),
            Tanh => at.tanh(x)?,
            Asinh => at.asinh(x)?,
            Acosh => at.acosh(x)?,
            Atanh => at.atanh(x)?,
            Abs => Some(x.abs()),
            Sign => Some(Ball::integer(clear!(self.side(0, 0)?))),
            Floor | Ceil if x.is_integer() => Some(x.clone()),
            Floor => Some(Ball::integer(clear!(self.floor(0)?))),
            Ceil => Some(Ball::integer(clear!(self.floor(0)?) + Integer::ONE)),
            Min | Max => Some(self.extremum(if function == Max { 1 } else { -1 })?),
        };
        Ok(ball.ok_or(Obstacle::Vague))
    }

    fn extremum(&self, direction: i8) -> Result<Ball> {
        self.args[1..].iter().map(|&arg| &self.balls[arg]).try_fold(self.arg(0).clone(), |best, other| {
            match self.at.sub(other, &best)?.sign() {
                Some(sign) => Ok(if sign == direction { other.clone() } else { best }),
                None => self.at.hull(other, &best),
            }
        })
    }

    /// The sign of an argument minus an integer.
    fn side(&self, position: usize, edge: i64) -> Result<std::result::Result<i8, Obstacle>> {
        let gap = self.at.sub(self.arg(position), &Ball::integer(edge))?;
        Ok(gap.sign().ok_or_else(|| Obstacle::Edge(self.args[position], edge.into())))
    }

    /// The floor of an argument that is proved to be no integer.
    fn floor(&self, position: usize) -> Result<std::result::Result<Integer, Obstacle>> {
        let x = self.arg(position);
        if x.magnitude() > self.bits as i64 {
            return Ok(Err(Obstacle::Vague));
        }
        let (low, high) = (x.lower().floor(self.budget)?, x.upper().floor(self.budget)?);
        let is_clear = low == high && !x.lower().is_integer();
        Ok(if is_clear { Ok(low) } else { Err(Obstacle::Edge(self.args[position], x.round(self.budget)?)) })
    }

    fn arg(&self, position: usize) -> &Ball {
        &self.balls[self.args[position]]
    }
}

fn undefined(reason: &'static str) -> Result<Outcome> {
    Ok(Err(Obstacle::Undefined(reason)))
}
