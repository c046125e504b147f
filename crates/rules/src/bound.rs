//! A claimed bound on a ratio.

use gainsay_numbers::{Constant, Exact, parse_number};
use gainsay_spaces::InputError;

/// The value of `--claim`: a number, or an expression in `n` and `k`.
#[derive(Clone, Debug)]
pub struct Bound {
    text: String,
    value: Constant,
}

impl Bound {
    /// Reads a bound.
    pub fn parse(text: &str) -> Result<Self, InputError> {
        Ok(Bound { text: text.trim().into(), value: parse_number(text)?.into() })
    }

    /// As it was given.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether it names `n`.
    pub fn depends_on_agents(&self) -> bool {
        false
    }

    /// Its value in floats, without allocating. NaN where it is undefined.
    pub fn approx(&self, _agents: f64, _k: usize) -> f64 {
        self.value.approx()
    }

    /// Its value, at the working precision.
    pub fn exact(&self, _agents: u64, _k: usize) -> Exact {
        self.value.exact().clone()
    }
}
