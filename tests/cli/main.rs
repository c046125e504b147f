//! Tests that drive the binary, one module a topic.

mod bad_input;
mod eval;
mod helpers;
mod python;
mod reference;
mod search;
mod rules;
mod space;
mod verify;
