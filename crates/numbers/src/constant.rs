//! A number that is converted once and read often.

use crate::{Exact, Rational, Scalar};

/// A parameter or literal of a mechanism, held both exactly and as a float.
#[derive(Clone, Debug)]
pub struct Constant {
    exact: Exact,
    approx: f64,
}

impl Constant {
    /// None for an enclosure, which would not tighten as the precision rises.
    pub fn new(exact: Exact) -> Option<Self> {
        (exact.as_rational().is_some() || exact.as_surd().is_some()).then(|| Constant { approx: exact.approx(), exact })
    }

    /// The exact value.
    pub fn exact(&self) -> &Exact {
        &self.exact
    }

    /// The nearest float.
    #[inline(always)]
    pub fn approx(&self) -> f64 {
        self.approx
    }
}

impl From<Rational> for Constant {
    fn from(value: Rational) -> Self {
        Constant { approx: f64::from_rational(&value), exact: Exact::from_rational(&value) }
    }
}
