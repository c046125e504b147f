//! Results as text, HTML and LaTeX.

pub mod text;
