//! Tests that drive the binary, one module a topic.

mod bad_input;
mod campaign;
mod eval;
mod helpers;
mod python;
mod reference;
mod rules;
mod search;
mod space;
mod verify;
