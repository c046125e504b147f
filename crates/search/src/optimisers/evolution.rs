//! A (1 + 8) evolution strategy. It needs no slope, and takes whole counts and jumps in its stride.
//!
//! Each offspring changes a few variables by a step whose size is log-uniform, so there is no step size to adapt.

use super::{Until, Watch};
use crate::chance::Chance;
use crate::evaluator::{Halting, Landscape, REACH, value_at};
use gainsay_numbers::{Lanes, Scalar};

pub fn climb(landscape: &mut Landscape, at: &mut [f64], until: Until, chance: &mut Chance) -> Halting<f64> {
    let (size, lengths) = (at.len(), landscape.lengths());
    let (least, most) = (value_at(-REACH), value_at(REACH));
    let mut parent: Vec<f64> = at.iter().copied().map(value_at).collect();
    let mut score = landscape.score_of(&parent)?;
    let mut offspring = vec![Lanes::zero(); size];
    // The product of all the changes that helped in the last generation, to try together in the next.
    let (mut together, mut helped) = (vec![1.0; size], false);
    let mut watch = Watch::new(until, 4 + size);
    while !watch.is_over(score) {
        offspring.iter_mut().zip(&parent).for_each(|(lanes, &value)| *lanes = Lanes::from_f64(value));
        for lane in 0..Lanes::LANES {
            let mut scale = |variable: usize, factor: f64| {
                let value = &mut offspring[variable].0[lane];
                *value = (*value * factor).clamp(least, most);
            };
            if lane == 0 && helped {
                together.iter().enumerate().for_each(|(variable, &factor)| scale(variable, factor));
                continue;
            }
            let step = 4.0 / f64::from(1 << chance.below(7));
            if chance.happens(0.1) {
                // A run of neighbouring lengths, or of counts, as one.
                let (start, factor) = (chance.below(size), chance.factor(step));
                let end = if start < lengths { lengths } else { size };
                (start..=start + chance.below(end - start)).for_each(|variable| scale(variable, factor));
            } else {
                (0..=chance.below(3)).for_each(|_| scale(chance.below(size), chance.factor(step)));
            }
        }
        let scores = landscape.score_batch(&offspring)?.0;
        let best = (1..Lanes::LANES).fold(0, |best, lane| if scores[lane] > scores[best] { lane } else { best });
        helped = scores[best] > score;
        if helped {
            for ((factor, lanes), value) in together.iter_mut().zip(&offspring).zip(&parent) {
                *factor =
                    (0..Lanes::LANES).filter(|&lane| scores[lane] > score).map(|lane| lanes.0[lane] / value).product();
            }
        }
        if scores[best] >= score {
            parent.iter_mut().zip(&offspring).for_each(|(value, lanes)| *value = lanes.0[best]);
            score = scores[best];
        }
    }
    at.iter_mut().zip(parent).for_each(|(at, value)| *at = Scalar::ln(value));
    Ok(score)
}
