//! The best drafts so far, for later restarts to go on from.

use crate::chance::Chance;
use crate::draft::Draft;
use ordered_float::OrderedFloat;
use serde::{Deserialize, Serialize};

const ELITES: usize = 12;

/// What the drafts of one shelf are good at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shelf {
    /// The latest counterexamples from random starts, which may lie in new basins.
    Fresh,
    /// The largest gain, or ratio.
    Strong,
    /// The fewest agents, where counts need not be whole.
    Light,
    /// The fewest agents, with whole counts.
    Small,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Elite {
    pub shelf: Shelf,
    pub merit: f64,
    pub draft: Draft,
}

impl Elite {
    /// Only the best draft of each shape is kept, so that one basin cannot fill a shelf.
    fn is_rival_of(&self, other: &Elite) -> bool {
        let shape = |draft: &Draft| (draft.sites(), draft.tied, draft.lies.len());
        self.shelf != Shelf::Fresh && shape(&self.draft) == shape(&other.draft)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Archive {
    /// The best first.
    shelves: [Vec<Elite>; 4],
}

impl Archive {
    pub fn offer(&mut self, elite: Elite) {
        let shelf = &mut self.shelves[elite.shelf as usize];
        match shelf.iter_mut().find(|other| other.is_rival_of(&elite)) {
            _ if !elite.merit.is_finite() => {}
            Some(rival) if rival.merit > elite.merit => {}
            Some(rival) => *rival = elite,
            None => shelf.push(elite),
        }
        shelf.sort_by_key(|elite| OrderedFloat(-elite.merit));
        shelf.truncate(ELITES);
    }

    pub fn has(&self, shelf: Shelf) -> bool {
        !self.shelves[shelf as usize].is_empty()
    }

    /// Mostly one of the best of this shelf, and sometimes a fresh draft.
    pub fn parent(&self, shelf: Shelf, chance: &mut Chance) -> Option<Draft> {
        let is_fresh = self.has(Shelf::Fresh) && (!self.has(shelf) || (shelf != Shelf::Small && chance.happens(0.25)));
        let elites = &self.shelves[if is_fresh { Shelf::Fresh } else { shelf } as usize];
        let rank = chance.few(if is_fresh { 4.0 } else { 1.5 }).checked_rem(elites.len())?;
        Some(elites[rank].draft.clone())
    }
}
