//! Randomized facility-location mechanisms, their lotteries and their costs.
//!
//! A mechanism implements [`Mechanism`] once, over any [`Scalar`](gainsay_numbers::Scalar). [`AnyMechanism`] hides
//! its type, and is what the search and the verifier take. [`CATALOGUE`] lists the built-in ones.

mod any;
mod catalogue;
mod coordinate_median;
mod equal_cost;
mod facing_arc;
mod fault;
mod gap_product;
mod inverse_power;
mod left_right_middle;
mod lottery;
mod mechanism;
mod median;
mod mixture;
mod pairwise_distance;
mod pick_the_loser;
mod properties;
mod proportional;
mod random_anchor_volume;
mod random_dictator;
mod ranks;
mod two_extremes;

pub use any::AnyMechanism;
pub use catalogue::{CATALOGUE, Entry, Parameters, built_in};
pub use fault::Fault;
pub use inverse_power::omission_cost;
pub use lottery::{Draws, Facility, Location, Lottery, MAX_LOTTERY, Urn};
pub use mechanism::{AgentCost, Mechanism, Query, Task};
pub use mixture::{Mixture, Share};
pub use properties::{Domain, Facilities, MAX_K, Properties};
