//! A fixed mixture of mechanisms.

use crate::lottery::Urn;
use crate::{AgentCost, AnyMechanism, Draws, Fault, Lottery, Mechanism, Properties, Query, Task};
use gainsay_numbers::{Constant, Exact, Scalar};
use gainsay_spaces::{Objective, Profile};
use rand::RngCore;

/// Runs one of several mechanisms, each with a probability that does not depend on the reports.
pub struct Mixture {
    parts: Vec<(Constant, AnyMechanism)>,
    properties: Properties,
}

impl Mixture {
    /// The probabilities must be nonnegative and sum to 1, and `properties` must hold for every part.
    pub fn new(mut parts: Vec<(Constant, AnyMechanism)>, properties: Properties) -> Self {
        parts.retain(|(share, _)| share.exact().sign().is_ok_and(|sign| sign.is_gt()));
        Mixture { parts, properties }
    }

    #[inline(always)]
    fn cost<S: Scalar>(&self, profile: &Profile<S>, k: usize, objective: Objective) -> Result<S, Fault> {
        let mut cost = S::zero();
        for (share, part) in &self.parts {
            cost += part.cost(profile, k, objective)? * S::constant(share);
        }
        Ok(cost)
    }
}

impl Mechanism for Mixture {
    fn properties(&self) -> Properties {
        self.properties.clone()
    }

    fn lottery<S: Scalar>(&self, profile: &Profile<S>, k: usize) -> Result<Lottery<S>, Fault> {
        let mut lottery = Lottery::new(profile);
        for (share, part) in &self.parts {
            lottery.mix_in(&S::constant(share), &part.lottery(profile, k)?)?;
        }
        Ok(lottery)
    }

    #[inline(always)]
    fn agent_cost<S: Scalar>(&self, profile: &Profile<S>, k: usize, query: Query) -> Result<AgentCost<S>, Fault> {
        let mut mixed = AgentCost { cost: S::zero(), harm: S::zero() };
        for (share, part) in &self.parts {
            let AgentCost { cost, harm } = part.agent_cost(profile, k, query)?;
            mixed.cost += cost * S::constant(share);
            mixed.harm += harm * S::constant(share);
        }
        Ok(mixed)
    }

    #[inline(always)]
    fn social_cost<S: Scalar>(&self, profile: &Profile<S>, k: usize) -> Result<S, Fault> {
        self.cost(profile, k, Objective::Social)
    }

    #[inline(always)]
    fn max_cost<S: Scalar>(&self, profile: &Profile<S>, k: usize) -> Result<S, Fault> {
        self.cost(profile, k, Objective::Max)
    }

    fn draw(&self, profile: &Profile<Exact>, k: usize, draws: usize, rng: &mut dyn RngCore) -> Result<Draws, Fault> {
        let urn = Urn::new(self.parts.iter().map(|(share, _)| share.exact().clone()));
        let chosen = (0..draws).map(|_| urn.draw(self.parts.len(), rng)).collect::<Result<Vec<_>, _>>()?;
        let mut by_part = vec![];
        for (index, (_, part)) in self.parts.iter().enumerate() {
            by_part.push(part.draw(profile, k, chosen.iter().filter(|&&choice| choice == index).count(), rng)?);
        }
        Ok(chosen.into_iter().filter_map(|choice| by_part[choice].pop()).collect())
    }

    fn work(&self, task: Task, sites: usize, k: usize) -> f64 {
        self.parts.iter().map(|(_, part)| part.work(task, sites, k)).sum()
    }

    fn redraw_work(&self, sites: usize, k: usize) -> f64 {
        self.parts.iter().map(|(_, part)| part.redraw_work(sites, k)).fold(0.0, f64::max)
    }
}
