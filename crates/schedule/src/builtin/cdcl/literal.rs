//! Variables and literals. Every variable is a whole number, and every literal is a bound on one.

use std::ops::{Neg, Not};

/// No variable leaves `-WIDEST..=WIDEST`, and no weight does, so a sum of four of them fits in 64 bits.
pub const WIDEST: i64 = 1 << 60;

/// A variable or its negative. An upper bound on one side is a lower bound on the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Side(u32);

impl Side {
    /// The variable that is fixed at 0.
    pub const ZERO: Self = Self(0);

    pub fn from_index(index: usize) -> Self {
        Self(u32::try_from(index).expect("memory runs out before the variables do"))
    }

    pub fn of_variable(variable: usize) -> Self {
        Self::from_index(2 * variable)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn variable(self) -> usize {
        self.index() / 2
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn at_least(self, bound: i64) -> Lit {
        Lit { side: self, bound }
    }

    pub fn at_most(self, bound: i64) -> Lit {
        (-self).at_least(-bound)
    }
}

impl Neg for Side {
    type Output = Self;
    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The statement `side >= bound`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(C, packed(4))]
pub struct Lit {
    pub side: Side,
    pub bound: i64,
}

impl Not for Lit {
    type Output = Self;
    fn not(self) -> Self {
        (-self.side).at_least(1 - self.bound)
    }
}

/// A literal on a variable that is 0 or 1, in a third of the room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Flag(Side);

impl Flag {
    pub const FALSE: Self = Self(Side(0));
    pub const TRUE: Self = Self(Side(1));

    /// The flag that holds once the lower bound of `side`, a side of a Boolean, has risen.
    pub fn raising(side: Side) -> Self {
        Self(side)
    }

    pub fn side(self) -> Side {
        self.0
    }

    pub fn lit(self) -> Lit {
        self.0.at_least(i64::from(!self.0.is_negative()))
    }

    pub fn negated_if(self, negate: bool) -> Self {
        if negate { !self } else { self }
    }
}

impl Not for Flag {
    type Output = Self;
    fn not(self) -> Self {
        Self(-self.0)
    }
}
