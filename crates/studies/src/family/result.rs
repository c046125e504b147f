//! What is known and what is conjectured of a family.

use gainsay_certificates::Certificate;
use gainsay_search::SearchResult;
use serde::{Deserialize, Serialize, de, ser};
use serde_json::Value;

/// How the ratio behaves along a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FamilyKind {
    /// One instance has the worst ratio that was found.
    Attained,
    /// The ratio rises to a limit.
    Limit,
    /// The ratio rises past every bound.
    Unbounded,
    /// No family fits what the search found.
    Unknown,
}

/// An unbounded ratio is about `coefficient * variable**exponent`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Growth {
    /// `n` for the number of agents, or `m` where that does not grow.
    pub variable: String,
    /// The power, or 0 where the growth is slower than any.
    pub exponent: f64,
    /// The factor.
    pub coefficient: f64,
    /// For a reader: `n/2`.
    pub text: String,
}

/// Profiles in one parameter m. The members are certain; all else is conjecture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Family {
    /// How its ratio behaves.
    pub kind: FamilyKind,
    /// Such as `0^m, m**-2, 1`. Off the line the space follows a semicolon.
    pub text: String,
    /// By rising ratio.
    pub members: Vec<Certificate>,
    /// The m of each member. Empty where the text has no m.
    pub m: Vec<u64>,
    /// The limit of the ratio, or the ratio that is attained.
    pub limit: Option<f64>,
    /// Such as `(74+4*sqrt(3))/23`.
    pub closed_form: Option<String>,
    /// For an unbounded ratio.
    pub growth: Option<Growth>,
}

/// The result of `ratio --family`. In JSON, `families` stands beside the fields of the search.
#[derive(Clone, Debug, PartialEq)]
pub struct FamilyResult {
    /// What the search found.
    pub result: SearchResult,
    /// The distinct families that reach the worst ratio.
    pub families: Vec<Family>,
}

// Both go through a `Value`, since `flatten` cannot read numbers of arbitrary precision.
impl Serialize for FamilyResult {
    fn serialize<W: serde::Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let mut value = serde_json::to_value(&self.result).map_err(ser::Error::custom)?;
        value["families"] = serde_json::to_value(&self.families).map_err(ser::Error::custom)?;
        value.serialize(writer)
    }
}

impl<'de> Deserialize<'de> for FamilyResult {
    fn deserialize<R: serde::Deserializer<'de>>(reader: R) -> Result<Self, R::Error> {
        let value = Value::deserialize(reader)?;
        let families = value.get("families").ok_or_else(|| de::Error::missing_field("families"))?;
        Ok(FamilyResult {
            result: SearchResult::deserialize(&value).map_err(de::Error::custom)?,
            families: Vec::deserialize(families).map_err(de::Error::custom)?,
        })
    }
}
