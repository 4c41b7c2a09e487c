//! Puts a request's question to a study that keeps the solver warm, and reports each result as soon as it is known.

use std::sync::Arc;

use super::job::{Ending, Request, Response, Task};
use crate::analysis::front::Front;
use crate::session::steering::Steering;
use crate::solver::Monitor;
use crate::study::{Error, Study};

pub type Publish<'a> = &'a (dyn Fn(Response) + Sync);

/// Holds the study of the last request.
#[derive(Default)]
pub struct Worker(Option<Study>);

impl Worker {
    pub fn answer(&mut self, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Ending {
        let mut study = Study::clone(&request.study);
        self.0.take().into_iter().for_each(|earlier| study.take_over(earlier));
        let study = self.0.insert(study);
        let error = ask(study, request, monitor, publish).err().map(Error::status);
        // It is the answer that was asked for, or the one that stood in the way.
        if let Some(solution) = study.current() {
            request.steering.learn(&solution.answer);
            publish(Response::Solution(Box::new(solution.clone())));
        }
        if let Some(explanation) = (request.task == Task::Solve).then(|| study.explain(monitor)).flatten() {
            publish(Response::Explanation(explanation));
        }
        match (error, &request.task) {
            (Some(Err(error)), _) => return Ending::Failed(error),
            (Some(Ok(status)), Task::Front { .. }) if !monitor.cancelled() => {
                publish(Response::Front(Arc::new(Front::missing(status, vec![None; study.criteria().len()]))));
            }
            _ => {}
        }
        if monitor.cancelled() { Ending::Cancelled } else { Ending::Done }
    }

    /// Uses the idle time after a request, until its budget is spent or the monitor cancels.
    pub fn refine(&mut self, steering: &Steering, monitor: &dyn Monitor) -> Option<()> {
        let study = self.0.as_mut()?;
        let achievement = study.achievement()?;
        let analyst = study.find_analyst(monitor).ok().filter(|analyst| analyst.optimiser.guarantees().convex)?;
        // The basis stays where the user is, so that the next move is near it.
        let mut spare = analyst.has_vertex().then(|| analyst.clone());
        steering.refine(spare.as_mut().unwrap_or(analyst), &achievement, monitor);
        Some(())
    }
}

fn ask(study: &mut Study, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Result<(), Error> {
    let Request { task, study: asker, steering, .. } = request;
    let instance = study.find_instance(monitor)?.clone();
    if !(asker.instance_is_current() && Arc::ptr_eq(asker.instance(), &instance)) {
        // The screen should not have to wait for these.
        instance.constraints();
        publish(Response::Instance(instance.clone()));
    }
    if instance.lacks_levels() {
        publish(Response::Instance(study.find_levels(monitor)?));
    }
    if let Task::Ranges(ranges) = task {
        return study.fill_ranges((**ranges).clone(), monitor, |so_far| publish(Response::Ranges(so_far)));
    }
    let publish_derived =
        |study: &Study| publish(Response::Derived(Box::new(study.derived().cloned().unwrap_or_default())));
    study.find_analyst(monitor)?;
    publish_derived(study);
    if let Some(payoff) = study.find_payoff(monitor)? {
        if asker.payoff().is_none() {
            publish_derived(study);
        }
        steering.anchor(asker.criteria(), &payoff, study.find_analyst(monitor)?);
    }
    match task {
        Task::Payoff | Task::Ranges(_) => {}
        Task::Answer | Task::Solve => _ = study.find_answer(monitor)?,
        &Task::Front { tolerance, exact_nadir } => {
            let progress = &mut |so_far| publish(Response::Front(Arc::new(so_far)));
            publish(Response::Front(study.find_front(tolerance, exact_nadir, monitor, progress)?));
        }
        Task::Ranging(answer, subjects) => {
            publish(Response::Ranging(study.find_ranging(answer, subjects, monitor)?.into()))
        }
    }
    Ok(())
}
