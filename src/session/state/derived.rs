//! The one owner of what is computed from a model and its criteria, whatever the wishes.

use std::sync::Arc;

use super::inputs::Inputs;
use crate::analysis::Payoff;
use crate::analysis::explain::{Diagnosis, Trap};
use crate::analysis::front::Front;
use crate::model::Measure;
use crate::session::steering::Steering;

/// The results of a few earlier problems are kept, so that an undo need not compute them again.
const KEPT: usize = 4;

/// These hold for all inputs that have the [same criteria](Inputs::same_criteria) as the key.
#[derive(Debug, Clone)]
pub struct Derived {
    key: Inputs,
    pub payoff: Option<Arc<Payoff>>,
    pub front: Option<Arc<Front>>,
    pub diagnosis: Option<Arc<Diagnosis>>,
    /// The criteria in terms of the columns; empty until the worker has made them.
    pub measures: Arc<[Measure]>,
    pub traps: Arc<[Trap]>,
    /// By criterion, while the payoff table is being made.
    pub early_utopias: std::collections::BTreeMap<usize, f64>,
    /// The plans from which previews are mixed.
    pub steering: Option<Steering>,
    /// Each is computed once unasked, when it is first looked at.
    pub is_front_requested: bool,
    pub is_diagnosis_requested: bool,
}

/// The last used comes last.
#[derive(Debug, Clone, Default)]
pub struct Cache(Vec<Derived>);

impl Cache {
    pub fn get(&self, inputs: &Inputs) -> Option<&Derived> {
        self.0.iter().rfind(|derived| derived.key.same_criteria(inputs))
    }

    pub fn entry(&mut self, inputs: &Inputs) -> &mut Derived {
        let key = inputs.clone();
        let derived = match self.0.iter().rposition(|derived| derived.key.same_criteria(inputs)) {
            Some(position) => Derived { key, ..self.0.remove(position) },
            None => {
                let (payoff, front, diagnosis, steering) = Default::default();
                Derived {
                    measures: Arc::default(),
                    traps: Arc::default(),
                    early_utopias: Default::default(),
                    key,
                    payoff,
                    front,
                    diagnosis,
                    steering,
                    is_front_requested: false,
                    is_diagnosis_requested: false,
                }
            }
        };
        self.0.drain(..self.0.len().saturating_sub(KEPT - 1));
        let position = self.0.len();
        self.0.push(derived);
        &mut self.0[position]
    }

    /// Like [`Self::entry`], for the inputs now in force. The others let go of their plans and of unfinished requests.
    pub fn activate(&mut self, inputs: &Inputs) -> &mut Derived {
        for other in self.0.iter_mut().filter(|derived| !derived.key.same_criteria(inputs)) {
            other.steering = None;
            other.is_front_requested = false;
        }
        self.entry(inputs)
    }
}

impl Derived {
    /// A new run starts coarse, and must not replace a finer front.
    pub fn offer_front(&mut self, front: &Arc<Front>) {
        let coarseness = |front: &Front| (front.error.unwrap_or(f64::INFINITY), !front.exact_nadir);
        if self.front.as_ref().is_none_or(|kept| coarseness(front) <= coarseness(kept)) {
            self.front = Some(front.clone());
        }
    }
}
