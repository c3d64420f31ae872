//! Rust's operators on expressions: `+ - * /` and `-` on terms, `& | !` on formulas.

use std::iter::{Product, Sum};
use std::ops;

use bombelli_engine::Op;

use super::Expr;

macro_rules! binary {
    ($trait:ident $method:ident, $($integer:ty)*, |$a:ident, $b:ident| $body:expr) => {
        impl<T: Into<Expr>> ops::$trait<T> for Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                let ($a, $b): (Expr, Expr) = (self, other.into());
                $body
            }
        }

        impl<T: Into<Expr>> ops::$trait<T> for &Expr {
            type Output = Expr;

            fn $method(self, other: T) -> Expr {
                self.clone().$method(other)
            }
        }

        $(impl ops::$trait<Expr> for $integer {
            type Output = Expr;

            fn $method(self, other: Expr) -> Expr {
                Expr::from(self).$method(other)
            }
        }

        impl ops::$trait<&Expr> for $integer {
            type Output = Expr;

            fn $method(self, other: &Expr) -> Expr {
                Expr::from(self).$method(other)
            }
        })*
    };
}

// One integer type on the left lets the compiler infer the type of a literal.
binary!(Add add, i64, |a, b| Expr::apply(Op::Add, [a, b]));
binary!(Sub sub, i64, |a, b| Expr::apply(Op::Add, [a, -b]));
binary!(Mul mul, i64, |a, b| Expr::apply(Op::Mul, [a, b]));
binary!(Div div, i64, |a, b| Expr::apply(Op::Div, [a, b]));
binary!(BitAnd bitand, , |a, b| Expr::apply(Op::And, [a, b]));
binary!(BitOr bitor, , |a, b| Expr::apply(Op::Or, [a, b]));

macro_rules! unary {
    ($trait:ident $method:ident, $($operand:ty),*) => {$(
        impl ops::$trait for $operand {
            type Output = Expr;

            fn $method(self) -> Expr {
                Expr::apply(Op::$trait, [self.into()])
            }
        }
    )*};
}

unary!(Neg neg, Expr, &Expr);
unary!(Not not, Expr, &Expr);

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(members: I) -> Self {
        Self::variadic(Op::Add, members, 0.into())
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        Self::variadic(Op::Mul, factors, 1.into())
    }
}

impl Expr {
    pub(super) fn variadic(op: Op, members: impl IntoIterator<Item = impl Into<Self>>, empty: Self) -> Self {
        let members: Vec<Self> = members.into_iter().map(Into::into).collect();
        match members.as_slice() {
            [] => empty,
            [only] if op.takes_formulas() => Self(only.formula().cloned()),
            [only] => Self(only.term().cloned()),
            _ => Self::apply(op, members),
        }
    }
}
