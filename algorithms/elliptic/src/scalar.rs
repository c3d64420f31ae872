//! Elements that carry their field, so that formulas outside inner loops read as they do on paper.

use std::ops::{Add, Div, Mul, Neg, Sub};

use bombelli_arith::{Field, Ring};

/// An element of a field. Dividing by 0 panics.
#[derive(Clone, Debug, PartialEq)]
pub struct Scalar<'a, F: Field> {
    field: &'a F,
    pub value: F::Element,
}

impl<'a, F: Field> Scalar<'a, F> {
    pub fn new(field: &'a F, value: F::Element) -> Self {
        Self { field, value }
    }

    pub fn integer(field: &'a F, n: i64) -> Self {
        Self::new(field, field.integer(&n.into()))
    }

    pub fn is_zero(&self) -> bool {
        self.field.is_zero(&self.value)
    }

    #[inline(never)]
    pub fn pow(&self, exponent: u64) -> Self {
        Self::new(self.field, self.field.pow(&self.value, &exponent.into()))
    }
}

fn quotient<F: Field>(field: &F, a: &F::Element, b: &F::Element) -> F::Element {
    field.divide(a, b).expect("the divisor is not 0")
}

/// An operator for each mix of values and references, and with an integer on the right.
macro_rules! operator {
    ($Operator:ident, $method:ident, $operation:path) => {
        impl<'a, F: Field> $Operator for &Scalar<'a, F> {
            type Output = Scalar<'a, F>;
            #[inline(never)]
            fn $method(self, other: Self) -> Scalar<'a, F> {
                Scalar::new(self.field, $operation(self.field, &self.value, &other.value))
            }
        }
        operator!($Operator, $method, Scalar<'a, F>, Scalar<'a, F>, |a, b| (&a, &b));
        operator!($Operator, $method, Scalar<'a, F>, &Scalar<'a, F>, |a, b| (&a, b));
        operator!($Operator, $method, &Scalar<'a, F>, Scalar<'a, F>, |a, b| (a, &b));
        operator!($Operator, $method, Scalar<'a, F>, i64, |a, b| (&a, &Scalar::integer(a.field, b)));
        operator!($Operator, $method, &Scalar<'a, F>, i64, |a, b| (a, &Scalar::integer(a.field, b)));
    };
    ($Operator:ident, $method:ident, $Left:ty, $Right:ty, |$a:ident, $b:ident| ($left:expr, $right:expr)) => {
        impl<'a, F: Field> $Operator<$Right> for $Left {
            type Output = Scalar<'a, F>;
            #[inline(never)]
            fn $method(self, $b: $Right) -> Scalar<'a, F> {
                let $a = self;
                $Operator::$method($left, $right)
            }
        }
    };
}

operator!(Add, add, Ring::add);
operator!(Sub, sub, Ring::sub);
operator!(Mul, mul, Ring::mul);
operator!(Div, div, quotient);

impl<F: Field> Neg for Scalar<'_, F> {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1
    }
}
