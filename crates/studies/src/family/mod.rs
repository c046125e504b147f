//! Infers the families of profiles along which a ratio approaches its worst case.

mod result;

pub use result::{Family, FamilyKind, FamilyResult, Growth};
