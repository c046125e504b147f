//! Results for a terminal.

mod certificate;
mod search;

pub use certificate::{certificate, headline, ratio_figure};
pub use search::{search, subject};
