//! The Pareto front and the preview, as the session holds them.

use std::sync::Arc;

use super::steering::Preview;
use super::{Activity, Error, Finding, Inputs, Known, Session, Task};
use crate::analysis::front::Front;
use crate::solver::{Monitor, Status};

impl Session {
    /// The closest approximation so far of the present model's front. It is shown, and changes no scale.
    pub fn front(&self) -> Option<&Arc<Front>> {
        self.work.holding(&self.work.front)
    }

    /// The [`Task::Front`] that the worker has not yet finished. It runs beside the other tasks.
    pub fn front_activity(&self) -> Option<&Activity> {
        self.front_activity.as_ref()
    }

    /// Computes the front on this thread. After a cancellation it gives what has been found.
    pub fn run_front(
        &mut self,
        tolerance: f64,
        exact_nadir: bool,
        monitor: &dyn Monitor,
        progress: &mut dyn FnMut(&Front),
    ) -> Result<Arc<Front>, Error> {
        let mut last = None;
        self.run_watched(Task::Front { tolerance, exact_nadir }, monitor, &mut |finding| {
            if let Finding::Front(front) = finding {
                progress(last.insert(front.clone()));
            }
        })?;
        Ok(last.unwrap_or_else(|| Arc::new(Front::missing(Status::Limit, vec![None; self.criteria().len()]))))
    }

    /// A feasible plan near the answer to the present inputs, while no solution answers them.
    pub fn preview(&self) -> Option<&Preview> {
        self.preview.as_ref()
    }

    pub(super) fn update_preview(&mut self) {
        let helm = self.helm.as_ref().filter(|_| !self.current);
        self.preview = helm.and_then(|helm| helm.value.steering.preview(&self.achievement()?));
    }

    /// A new run starts coarse, and must not replace a finer front.
    pub(super) fn keep_front(&mut self, inputs: Inputs, front: &Arc<Front>) {
        let doubt = |front: &Front| (front.error.unwrap_or(f64::INFINITY), !front.exact_nadir);
        let wanted = inputs.same_criteria(self.inputs());
        if self.front().is_none_or(|kept| wanted && doubt(front) <= doubt(kept)) {
            self.work.front = Some(Known { inputs, value: front.clone() });
        }
    }
}
