//! Sets of signs, which is what an atom says of its polynomial.

use std::ops::{Add, BitAnd, BitOr, Mul, Neg, Not};

use bombelli_engine::term::Relation;

/// A subset of {-1, 0, 1}. `!`, `&` and `|` work on the sets, and `-`, `+` and `*` on their members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signs(u8);

impl Signs {
    pub const NONE: Self = Self(0);
    pub const NEGATIVE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const NONPOSITIVE: Self = Self(3);
    pub const POSITIVE: Self = Self(4);
    pub const NONZERO: Self = Self(5);
    pub const NONNEGATIVE: Self = Self(6);
    pub const ALL: Self = Self(7);

    /// The six sets that an atom can have, each with its relation to 0.
    pub const RELATIONS: [(Self, Relation); 6] = [
        (Self::ZERO, Relation::Equal),
        (Self::POSITIVE, Relation::Greater),
        (Self::NEGATIVE, Relation::Less),
        (Self::NONNEGATIVE, Relation::GreaterEqual),
        (Self::NONPOSITIVE, Relation::LessEqual),
        (Self::NONZERO, Relation::NotEqual),
    ];

    pub fn only(sign: i8) -> Self {
        Self(1 << (sign + 1))
    }

    pub fn of(relation: Relation) -> Self {
        (-1..=1).filter(|&sign| relation.holds(sign)).fold(Self::NONE, |set, sign| set | Self::only(sign))
    }

    pub fn contains(self, sign: i8) -> bool {
        self.0 >> (sign + 1) & 1 == 1
    }

    pub fn is_within(self, other: Self) -> bool {
        self & other == self
    }

    /// The sign, if there is only one.
    pub fn single(self) -> Option<i8> {
        self.0.is_power_of_two().then(|| self.0.trailing_zeros() as i8 - 1)
    }

    pub fn members(self) -> impl Iterator<Item = i8> {
        (-1..=1).filter(move |&sign| self.contains(sign))
    }

    /// The products with one sign.
    pub fn times(self, sign: i8) -> Self {
        self.members().fold(Self::NONE, |set, member| set | Self::only(member * sign))
    }

    pub fn pow(self, exponent: u32) -> Self {
        if exponent % 2 == 1 { self } else { (self | -self) & Self::NONNEGATIVE }
    }
}

impl Not for Signs {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 7)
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

impl Neg for Signs {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0 >> 2 | self.0 & 2 | (self.0 & 1) << 2)
    }
}

impl Add for Signs {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let cancels = self & -other != Self::NONE;
        (self | other) & Self::NONZERO | if cancels { Self::ZERO } else { Self::NONE }
    }
}

impl Mul for Signs {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        other.members().fold(Self::NONE, |set, sign| set | self.times(sign))
    }
}
