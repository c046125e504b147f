//! The optimum on the line: a dynamic programme over blocks of consecutive sites.

use crate::Objective;
use gainsay_numbers::Rational;
use std::ops::Range;

struct Blocks<'a> {
    sites: &'a [(Rational, u64)],
    objective: Objective,
    /// The agents, and the sum of their positions, before each site.
    agents: Vec<u64>,
    moments: Vec<Rational>,
}

impl Blocks<'_> {
    fn median(&self, block: &Range<usize>) -> usize {
        let half = (self.agents[block.start] + self.agents[block.end]).div_ceil(2);
        self.agents.partition_point(|&before| before < half) - 1
    }

    fn facility(&self, block: &Range<usize>) -> Rational {
        match self.objective {
            Objective::Social => self.sites[self.median(block)].0.clone(),
            Objective::Max => (&self.sites[block.start].0 + &self.sites[block.end - 1].0) / Rational::from(2),
        }
    }

    /// The cost of one more block, together with the cost `before` of all sites on its left.
    fn extend(&self, before: &Rational, block: Range<usize>) -> Rational {
        if self.objective == Objective::Max {
            return (self.facility(&block) - &self.sites[block.start].0).max(before.clone());
        }
        let median = self.median(&block);
        let [first, middle, last] = [block.start, median, block.end];
        let lean = 2 * i128::from(self.agents[middle]) - i128::from(self.agents[first] + self.agents[last]);
        let moments = &self.moments[last] - &self.moments[middle] - &self.moments[middle] + &self.moments[first];
        before + moments + &self.sites[median].0 * Rational::from(lean)
    }

    /// Fills in the best last block for each of `ends`. Its start never moves left as its end moves right.
    fn solve(&self, before: &[Rational], ends: Range<usize>, starts: Range<usize>, best: &mut [(Rational, usize)]) {
        if ends.is_empty() {
            return;
        }
        let end = (ends.start + ends.end) / 2;
        let choices =
            (starts.start..starts.end.min(end)).rev().map(|start| (self.extend(&before[start], start..end), start));
        best[end] = choices.min_by(|a, b| a.0.cmp(&b.0)).expect("a block can start before its end");
        let start = best[end].1;
        self.solve(before, ends.start..end, starts.start..start + 1, best);
        self.solve(before, end + 1..ends.end, start..starts.end, best);
    }
}

/// The cost and the positions of the best k facilities for more than k sorted sites, in O(km log m) steps.
pub fn best_blocks(sites: &[(Rational, u64)], k: usize, objective: Objective) -> (Rational, Vec<Rational>) {
    let mut blocks = Blocks { sites, objective, agents: vec![0], moments: vec![Rational::ZERO] };
    for (site, (position, agents)) in sites.iter().enumerate() {
        blocks.agents.push(blocks.agents[site] + agents);
        blocks.moments.push(&blocks.moments[site] + position * Rational::from(*agents));
    }
    let spare = sites.len() - k;
    let mut best = vec![(Rational::ZERO, 0); sites.len() + 1];
    let mut starts: Vec<Vec<usize>> = vec![];
    for used in 1..=k {
        let before: Vec<_> = best.iter().map(|(cost, _)| cost.clone()).collect();
        let ends = used..used + spare + 1;
        blocks.solve(&before, ends.clone(), used - 1..if used == 1 { 1 } else { used + spare }, &mut best);
        starts.push(best[ends].iter().map(|&(_, start)| start).collect());
    }
    let (mut end, mut facilities) = (sites.len(), vec![]);
    for used in (1..=k).rev() {
        let start = starts[used - 1][end - used];
        facilities.push(blocks.facility(&(start..end)));
        end = start;
    }
    facilities.reverse();
    (best[sites.len()].0.clone(), facilities)
}
