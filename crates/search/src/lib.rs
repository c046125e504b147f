//! The search for profitable lies and bad ratios.
