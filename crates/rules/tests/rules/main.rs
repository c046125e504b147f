//! Rule files, Python files and bounds, through the crate's public interface.

mod support;
mod twins;
