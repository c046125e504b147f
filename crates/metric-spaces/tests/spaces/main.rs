//! Optima, Ptolemy checks and readers, against brute force and clean files.

mod optima;
mod ptolemy;
mod readers;
