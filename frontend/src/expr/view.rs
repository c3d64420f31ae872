//! Taking expressions apart, so that a host can turn one into its own tree without going through text.

use bombelli_engine::number::RationalExt;
use bombelli_engine::term::{self, Identity, Quantifier};
use bombelli_engine::{Error, HashMap, Name, Op, Rational, Result, Term};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::Expr;

/// The top of an [`Expr`], with a `T` for each operand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View<'a, T = Expr> {
    /// An exact number.
    Number(BigRational),
    /// A real variable.
    Variable(&'a str),
    /// The constant π.
    Pi,
    /// A real root of a polynomial.
    Root {
        /// The coefficients, from the constant one upward.
        coefficients: Vec<BigInt>,
        /// The rank among the distinct real roots, from 1 upward.
        index: usize,
    },
    /// A sum of two or more members. A difference is a sum with a [`Negation`](Self::Negation) in it.
    Sum(Vec<T>),
    /// A product of two or more factors.
    Product(Vec<T>),
    /// The negative of a term.
    Negation(T),
    /// A numerator over a denominator.
    Quotient(T, T),
    /// A base to the power of an exponent.
    Power(T, T),
    /// A call of a built-in function.
    Function(Function, Vec<T>),
    /// A call of an uninterpreted function.
    Call(&'a str, Vec<T>),
    /// The derivative of an uninterpreted call, or of such a derivative, by a variable.
    Derivative(T, T),
    /// `true` or `false`.
    Truth(bool),
    /// An atom, which is false where either side is undefined.
    Comparison(T, Relation, T),
    /// The negation of a formula.
    Not(T),
    /// A conjunction of two or more formulas.
    And(Vec<T>),
    /// A disjunction of two or more formulas.
    Or(Vec<T>),
    /// The first formula implies the second.
    Implies(T, T),
    /// The two formulas are equivalent.
    Iff(T, T),
    /// The formula holds for some values of these variables.
    Exists(Vec<&'a str>, T),
    /// The formula holds for all values of these variables.
    Forall(Vec<&'a str>, T),
}

impl Expr {
    /// The top of the expression, or the error that it holds.
    pub fn view(&self) -> Result<View<'_>> {
        let node = self.node()?;
        Ok(View::new(node.op(), Self::wrap_all(node.args().iter().cloned())))
    }

    /// Computes a value for each subexpression from those of its operands, and gives the one for the whole.
    ///
    /// A shared subexpression is visited once, and no depth overflows the stack.
    ///
    /// ```
    /// use bombelli::{Error, Expr, View};
    ///
    /// let expr: Expr = "-(x + 2*y)".parse()?;
    /// let postfix = expr.fold(|view: View<'_, String>| match view {
    ///     View::Number(value) => Ok(value.to_string()),
    ///     View::Variable(name) => Ok(name.to_owned()),
    ///     View::Sum(members) => Ok(members.join(" ") + " add"),
    ///     View::Product(factors) => Ok(factors.join(" ") + " mul"),
    ///     View::Negation(term) => Ok(term + " neg"),
    ///     _ => Err(Error::domain("the machine has no such instruction")),
    /// })?;
    /// assert_eq!(postfix, "x 2 y mul add neg");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn fold<T: Clone, E: From<Error>>(&self, mut visit: impl FnMut(View<'_, T>) -> Result<T, E>) -> Result<T, E> {
        let top = self.node()?;
        let order = Term::post_order([top], Term::args);
        let mut uses: HashMap<Identity, usize> = HashMap::default();
        order.iter().flat_map(|node| node.args()).for_each(|arg| *uses.entry(arg.identity()).or_default() += 1);
        // The last use takes a value, so a tree that the host builds is not copied at each level.
        let mut values: HashMap<Identity, T> = HashMap::default();
        for node in order {
            let operands = node.args().iter().map(Term::identity).filter_map(|arg| {
                let left = uses.get_mut(&arg)?;
                *left -= 1;
                if *left == 0 { values.remove(&arg) } else { values.get(&arg).cloned() }
            });
            let value = visit(View::new(node.op(), operands.collect()))?;
            values.insert(node.identity(), value);
        }
        Ok(values.remove(&top.identity()).expect("the top is visited last"))
    }

    /// The variables outside the quantifiers that bind them, in natural order: `x2` before `x10`.
    pub fn free_variables(&self) -> Vec<Self> {
        Self::wrap_all(self.node().map(Term::free_variables).unwrap_or_default().into_iter().map(Term::variable))
    }

    /// The leaves and operators in the printed text, where a signed fraction is one leaf. It saturates.
    pub fn size(&self) -> u64 {
        self.node().map_or(0, Term::size)
    }
}

impl<'a, T> View<'a, T> {
    pub(crate) fn new(op: &'a Op, operands: Vec<T>) -> Self {
        let mut rest = operands.into_iter();
        let mut next = || rest.next().expect("a node has the operands that its operator takes");
        let names = |names: &'a [Name]| names.iter().map(Name::as_str).collect();
        match op {
            Op::Number(value) => Self::Number(Rational::to_big(value)),
            Op::Variable(name) => Self::Variable(name.as_str()),
            Op::Pi => Self::Pi,
            Op::Root(root) => {
                Self::Root { coefficients: root.coefficients.iter().map(BigInt::from).collect(), index: root.index }
            }
            Op::Add => Self::Sum(rest.collect()),
            Op::Mul => Self::Product(rest.collect()),
            Op::Neg => Self::Negation(next()),
            Op::Div => Self::Quotient(next(), next()),
            Op::Pow => Self::Power(next(), next()),
            Op::Function(function) => Self::Function(Function::from_engine(*function), rest.collect()),
            Op::Call(name) => Self::Call(name.as_str(), rest.collect()),
            Op::Derivative => Self::Derivative(next(), next()),
            Op::Truth(value) => Self::Truth(*value),
            Op::Relation(relation) => Self::Comparison(next(), Relation::from_engine(*relation), next()),
            Op::Not => Self::Not(next()),
            Op::And => Self::And(rest.collect()),
            Op::Or => Self::Or(rest.collect()),
            Op::Implies => Self::Implies(next(), next()),
            Op::Iff => Self::Iff(next(), next()),
            Op::Quantified(Quantifier::Exists, bound) => Self::Exists(names(bound), next()),
            Op::Quantified(Quantifier::Forall, bound) => Self::Forall(names(bound), next()),
        }
    }
}

/// A public copy of one of the engine's enumerations, which is thereby free to change.
macro_rules! mirror {
    ($(#[$attribute:meta])* $name:ident { $(#[doc = $doc:literal] $variant:ident,)* }) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name {
            $(#[doc = $doc] $variant,)*
        }

        impl $name {
            /// Every member.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// What it means, in a few words.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Self::$variant => $doc.trim_start(),)*
                }
            }

            pub(crate) fn from_engine(value: term::$name) -> Self {
                match value {
                    $(term::$name::$variant => Self::$variant,)*
                }
            }

            pub(crate) fn into_engine(self) -> term::$name {
                match self {
                    $(Self::$variant => term::$name::$variant,)*
                }
            }
        }
    };
}

mirror! {
    /// How an atom compares its left side with its right.
    Relation {
        /// `=`
        Equal,
        /// `!=`
        NotEqual,
        /// `<`
        Less,
        /// `<=`
        LessEqual,
        /// `>`
        Greater,
        /// `>=`
        GreaterEqual,
    }
}

mirror! {
    /// The built-in real functions.
    #[non_exhaustive]
    Function {
        /// The square root of x >= 0.
        Sqrt,
        /// The real cube root.
        Cbrt,
        /// The exponential.
        Exp,
        /// The natural logarithm of x > 0.
        Log,
        /// The sine.
        Sin,
        /// The cosine.
        Cos,
        /// The tangent, where the cosine is not 0.
        Tan,
        /// The inverse sine of -1 <= x <= 1.
        Asin,
        /// The inverse cosine of -1 <= x <= 1.
        Acos,
        /// The inverse tangent.
        Atan,
        /// `atan2(y, x)` is the angle in (-π, π] of a point (x, y) other than the origin.
        Atan2,
        /// The hyperbolic sine.
        Sinh,
        /// The hyperbolic cosine.
        Cosh,
        /// The hyperbolic tangent.
        Tanh,
        /// The inverse hyperbolic sine.
        Asinh,
        /// The inverse hyperbolic cosine of x >= 1.
        Acosh,
        /// The inverse hyperbolic tangent of -1 < x < 1.
        Atanh,
        /// The absolute value.
        Abs,
        /// -1, 0 or 1.
        Sign,
        /// The least of one or more arguments.
        Min,
        /// The greatest of one or more arguments.
        Max,
        /// The greatest integer that is not above x.
        Floor,
        /// The least integer that is not below x.
        Ceil,
    }
}

impl Function {
    /// The name that the function prints with.
    pub fn name(self) -> &'static str {
        self.into_engine().name()
    }
}
