//! Results for a terminal.

mod certificate;
mod family;
mod search;

pub use certificate::{certificate, headline, ratio_figure};
pub use family::families;
pub use search::{search, subject};
