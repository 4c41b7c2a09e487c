//! The one owner of what is computed from a model and its criteria, whatever the wishes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::inputs::{Inputs, Keyed};
use crate::analysis::Payoff;
use crate::analysis::explain::{Diagnosis, Trap};
use crate::analysis::front::Front;
use crate::model::Measure;

/// The results of a few earlier problems are kept, so that an undo need not compute them again.
const KEPT: usize = 4;

#[derive(Debug, Clone, Default)]
pub struct Derived {
    pub payoff: Option<Arc<Payoff>>,
    pub front: Option<Arc<Front>>,
    pub diagnosis: Option<Arc<Diagnosis>>,
    /// The criteria in terms of the columns; empty until a question has needed them.
    pub measures: Arc<[Measure]>,
    pub traps: Arc<[Trap]>,
    /// By criterion, the best value so far and whether it is proved: while the payoff table is being made, and where that
    /// has only an estimate. They are shown, and change no scale.
    pub found_utopias: BTreeMap<usize, (f64, bool)>,
    /// The criteria's values, or the objective's, in the solutions whose plans are not in memory.
    pub shelved_values: BTreeMap<u32, Vec<Option<f64>>>,
    /// Whether the search for the levels of requirements has found no feasible plan.
    pub has_no_levels: bool,
}

/// The last used comes last.
#[derive(Debug, Clone, Default)]
pub struct Cache(Vec<Keyed<Derived>>);

impl Cache {
    pub fn get(&self, inputs: &Inputs) -> Option<&Derived> {
        self.0.iter().rfind(|derived| derived.holds_for(inputs)).map(|derived| &derived.value)
    }

    pub fn entry(&mut self, inputs: &Inputs) -> &mut Derived {
        let known = self.0.iter().rposition(|derived| derived.holds_for(inputs));
        let derived = known.map(|position| self.0.remove(position).value).unwrap_or_default();
        self.0.drain(..self.0.len().saturating_sub(KEPT - 1));
        let position = self.0.len();
        self.0.push(Keyed::by_criteria(inputs, derived));
        &mut self.0[position].value
    }
}

impl Derived {
    /// Adds what a study on another thread has found for the same inputs.
    pub fn merge(&mut self, other: &Self) {
        if self.payoff.is_none() {
            (self.payoff, self.traps) = (other.payoff.clone(), other.traps.clone());
        }
        if self.measures.is_empty() {
            self.measures = other.measures.clone();
        }
        self.has_no_levels |= other.has_no_levels;
    }

    /// What has been found of the utopias that the payoff table only estimates.
    pub fn improved_utopias(&self) -> Vec<(usize, (f64, bool))> {
        let estimates = self.payoff.iter().flat_map(|payoff| &payoff.estimates);
        estimates.filter_map(|own| Some((own.criterion, *self.found_utopias.get(&own.criterion)?))).collect()
    }

    /// A new run starts coarse, and must not replace a finer front.
    pub fn offer_front(&mut self, front: &Arc<Front>) {
        let coarseness = |front: &Front| (front.error.unwrap_or(f64::INFINITY), !front.exact_nadir);
        if self.front.as_ref().is_none_or(|kept| coarseness(front) <= coarseness(kept)) {
            self.front = Some(front.clone());
        }
    }
}
