//! What a sweep found.

use crate::ResultKind;
use gainsay_certificates::Certificate;
use gainsay_numbers::{parse_figure, to_f64};
use gainsay_search::{Effort, GoalName, Verdict};
use gainsay_spaces::{Instance, Objective, Setting};
use serde::{Deserialize, Serialize};

/// The search at one value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// The value, exactly.
    pub value: String,
    /// The strongest lie, or the highest ratio. None where none was found, which proves nothing.
    pub certificate: Option<Certificate>,
    /// None for a ratio without a claim.
    pub verdict: Option<Verdict>,
    /// An instance that could not be confirmed.
    pub candidate: Option<Instance>,
    /// The restarts that were run at this value.
    pub restarts: u64,
}

impl Point {
    /// The value, for a plot.
    pub fn position(&self) -> f64 {
        parse_figure(&self.value).map_or(f64::NAN, |value| to_f64(&value))
    }
}

/// One side of a threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The smaller value.
    Below,
    /// The larger value.
    Above,
}

/// Two neighbouring values, of which only one has a counterexample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Threshold {
    /// The smaller value, exactly.
    pub below: String,
    /// The larger value, exactly.
    pub above: String,
    /// The side on which nothing was found.
    pub unproven: Side,
}

/// The result of `sweep`, as `--json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepResult {
    /// The version of this format.
    pub format: u32,
    /// Always [`ResultKind::Sweep`].
    pub kind: ResultKind,
    /// What was looked for at each value.
    pub goal: GoalName,
    /// The mechanism, as the user typed it.
    pub mechanism: String,
    /// What varied: a parameter, `k` or `agents`.
    pub vary: String,
    /// The start of the range, exactly.
    pub from: String,
    /// The end of the range, exactly.
    pub to: String,
    /// The number of facilities, unless it varied.
    pub k: Option<usize>,
    /// Where it looked.
    pub space: Setting,
    /// The cost that a ratio is taken of.
    pub objective: Objective,
    /// The claimed bound on the ratio.
    pub claim: Option<String>,
    /// The number of agents, where that was fixed.
    pub agents: Option<u64>,
    /// The most agents.
    pub max_agents: u64,
    /// The most agents who lie together.
    pub coalition: u64,
    /// By rising value.
    pub points: Vec<Point>,
    /// Where counterexamples begin or end: for `check`, or for a claimed bound.
    pub thresholds: Vec<Threshold>,
    /// For `ratio`, the point whose ratio is least.
    pub minimum: Option<Point>,
    /// Whether every threshold and the minimum lie within a thousandth of the range, or between whole neighbours.
    pub narrowed: bool,
    /// The totals of all its searches.
    pub search: Effort,
}
