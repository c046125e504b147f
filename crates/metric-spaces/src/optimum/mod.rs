//! The best that k facilities can do.

mod line;

use crate::error::refuse;
use crate::{InputError, Instance, Objective, Point, Space};
use gainsay_numbers::{Exact, Scalar};

/// The optimum of an instance, between two bounds that agree unless it is costly to pin down.
#[derive(Clone, Debug)]
pub struct Optimum {
    /// No k facilities cost less.
    pub lower: Exact,
    /// What `facilities` cost.
    pub upper: Exact,
    /// The best facilities that were found.
    pub facilities: Vec<Point>,
}

/// The least cost at which k facilities serve the true positions.
pub fn optimum(instance: &Instance, k: usize, objective: Objective) -> Result<Optimum, InputError> {
    let sites = instance.profile();
    if sites.len() <= k {
        let facilities = sites.iter().map(|site| site.at.clone()).collect();
        return Ok(Optimum { lower: Exact::zero(), upper: Exact::zero(), facilities });
    }
    match instance.space() {
        Space::Line => {
            let sites: Vec<_> = sites.iter().map(|site| (site.at.coordinates()[0].clone(), site.agents)).collect();
            let (cost, positions) = line::best_blocks(&sites, k, objective);
            let cost = Exact::from_rational(&cost);
            Ok(Optimum {
                lower: cost.clone(),
                upper: cost,
                facilities: positions.into_iter().map(Point::Number).collect(),
            })
        }
        space => refuse!("the optimum in {space} is not available: use the line"),
    }
}
