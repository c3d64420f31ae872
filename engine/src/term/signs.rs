//! Sets of signs.

use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

use super::Relation;

/// The signs that a value may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

    /// The six sets that an atom can have, each with its relation to 0.
    pub const RELATIONS: [(Self, Relation); 6] = [
        (Self::ZERO, Relation::Equal),
        (Self::POSITIVE, Relation::Greater),
        (Self::NEGATIVE, Relation::Less),
        (Self::NONNEGATIVE, Relation::GreaterEqual),
        (Self::NONPOSITIVE, Relation::LessEqual),
        (Self::NONZERO, Relation::NotEqual),
    ];

    /// The one sign -1, 0 or 1.
    #[inline]
    pub fn of(sign: i8) -> Self {
        Self(1 << (sign + 1))
    }

    /// The signs of left minus right for which the relation holds.
    #[inline]
    pub fn satisfying(relation: Relation) -> Self {
        Self::ANY.members().filter(|&sign| relation.holds(sign)).fold(Self::NONE, |all, sign| all | Self::of(sign))
    }

    /// The relation to 0 that says the same. There is none for [`NONE`](Self::NONE) and [`ANY`](Self::ANY).
    #[inline]
    pub fn relation(self) -> Option<Relation> {
        Self::RELATIONS.iter().find(|(signs, _)| *signs == self).map(|&(_, relation)| relation)
    }

    /// Whether each of these signs is among `others`.
    #[inline]
    pub fn within(self, others: Self) -> bool {
        self & others == self
    }

    /// Whether the sign -1, 0 or 1 is among these.
    #[inline]
    pub fn contains(self, sign: i8) -> bool {
        Self::of(sign).within(self)
    }

    /// The sign, if there is only one.
    #[inline]
    pub fn single(self) -> Option<i8> {
        self.0.is_power_of_two().then(|| self.0.trailing_zeros() as i8 - 1)
    }

    /// The products with one sign.
    #[must_use]
    #[inline]
    pub fn times(self, sign: i8) -> Self {
        self * Self::of(sign)
    }

    /// The signs of a power with a positive exponent.
    #[must_use]
    #[inline]
    pub fn pow(self, exponent: u32) -> Self {
        if exponent % 2 == 1 { self } else { self.squared() }
    }

    /// The signs, as -1, 0 and 1.
    #[inline]
    pub fn members(self) -> impl Iterator<Item = i8> {
        (-1..=1).filter(move |&sign| self.contains(sign))
    }

    /// The signs of the square.
    #[must_use]
    #[inline]
    pub fn squared(self) -> Self {
        (self | -self) & Self::NONNEGATIVE
    }
}

impl BitAnd for Signs {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Signs {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The other signs.
impl Not for Signs {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ Self::ANY.0)
    }
}

/// The signs of the negated value.
impl Neg for Signs {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.reverse_bits() >> 5)
    }
}

/// The signs of a sum.
impl Add for Signs {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let cancels = self & -other != Self::NONE;
        (self | other) & Self::NONZERO | if cancels { Self::ZERO } else { Self::NONE }
    }
}

/// The signs of a product.
impl Mul for Signs {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let when = |own: Self, signs: Self| if own.within(self) { signs } else { Self::NONE };
        let zero = if other == Self::NONE { other } else { Self::ZERO };
        when(Self::POSITIVE, other) | when(Self::NEGATIVE, -other) | when(Self::ZERO, zero)
    }
}
