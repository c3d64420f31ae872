//! Sets of signs.

use std::ops::{BitAnd, BitOr, Mul, Neg, Not};

use crate::term::Relation;

/// The signs that a value may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signs(u8);

impl Signs {
    /// No sign: there is no such value.
    pub const NONE: Self = Self(0);
    /// Below 0.
    pub const NEGATIVE: Self = Self(1);
    /// 0.
    pub const ZERO: Self = Self(2);
    /// At most 0.
    pub const NONPOSITIVE: Self = Self(3);
    /// Above 0.
    pub const POSITIVE: Self = Self(4);
    /// Not 0.
    pub const NONZERO: Self = Self(5);
    /// At least 0.
    pub const NONNEGATIVE: Self = Self(6);
    /// Any sign.
    pub const ANY: Self = Self(7);

    /// The one sign -1, 0 or 1.
    pub fn of(sign: i8) -> Self {
        Self(1 << (sign + 1))
    }

    /// The signs of left minus right for which the relation holds.
    pub fn satisfying(relation: Relation) -> Self {
        Self::ANY.members().filter(|&sign| relation.holds(sign)).fold(Self::NONE, |all, sign| all | Self::of(sign))
    }

    /// The relation to 0 that says the same. There is none for [`NONE`](Self::NONE) and [`ANY`](Self::ANY).
    pub fn relation(self) -> Option<Relation> {
        use Relation::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        [Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual].get(usize::from(self.0).checked_sub(1)?).copied()
    }

    /// Whether each of these signs is among `others`.
    pub fn within(self, others: Self) -> bool {
        self & others == self
    }

    /// The signs, as -1, 0 and 1.
    pub fn members(self) -> impl Iterator<Item = i8> {
        (-1..=1).filter(move |&sign| Self::of(sign).within(self))
    }

    /// The signs of the square.
    #[must_use]
    pub fn squared(self) -> Self {
        (self | -self) & Self::NONNEGATIVE
    }
}

impl BitAnd for Signs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The other signs.
impl Not for Signs {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ Self::ANY.0)
    }
}

/// The signs of the negated value.
impl Neg for Signs {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.reverse_bits() >> 5)
    }
}

/// The signs of a product.
impl Mul for Signs {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let when = |own: Self, signs: Self| if own.within(self) { signs } else { Self::NONE };
        let zero = if other == Self::NONE { other } else { Self::ZERO };
        when(Self::POSITIVE, other) | when(Self::NEGATIVE, -other) | when(Self::ZERO, zero)
    }
}
