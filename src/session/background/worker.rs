//! Puts a request's question to a study that keeps the solver warm, and reports each result as soon as it is known.

use crate::study::scenarios::ScenarioTable;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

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
        if let Task::Scenarios(table, fronts) = &request.task {
            return fill_scenarios(request, table, *fronts, monitor, publish);
        }
        let mut study = Study::clone(&request.study);
        study.has_idle_time = request.task.is_solve();
        study.is_watched = true;
        self.0.take().into_iter().for_each(|earlier| study.take_over(earlier));
        let study = self.0.insert(study);
        let error = ask(study, request, monitor, publish).err().map(Error::status);
        // It is the answer that was asked for, or the one that stood in the way.
        if let Some(solution) = study.current() {
            request.steering.learn(&solution.answer);
            publish(Response::Solution(Box::new(solution.clone())));
        }
        if let Some(explanation) = request.task.is_solve().then(|| study.explain(monitor)).flatten() {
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
        let payoff = study.payoff()?.clone();
        let analyst = study.find_analyst(monitor).ok()?;
        if analyst.has_integers() {
            analyst.improve_utopias(&payoff, &Utopias(monitor));
            return Some(());
        }
        analyst.prepare_moves(monitor);
        // The basis stays where the user is, so that the next move is near it.
        let mut spare = analyst.has_vertex().then(|| analyst.clone());
        steering.refine(spare.as_mut().unwrap_or(analyst), &achievement, monitor);
        Some(())
    }
}

/// Passes on the utopias, and nothing else of a search's progress.
struct Utopias<'a>(&'a dyn Monitor);

impl Monitor for Utopias<'_> {
    fn utopia(&self, criterion: usize, value: f64, is_proved: bool) {
        self.0.utopia(criterion, value, is_proved);
    }

    fn cancelled(&self) -> bool {
        self.0.cancelled()
    }
}

/// The table is passed on a few times a second, since each time it is copied.
fn fill_scenarios(
    request: &Request,
    table: &ScenarioTable,
    fronts: bool,
    monitor: &dyn Monitor,
    publish: Publish,
) -> Ending {
    const INTERVAL: Duration = Duration::from_millis(100);
    const FEW_SCENARIOS: usize = 16;
    let send = |table: &ScenarioTable| publish(Response::Scenarios(request.ticket, Arc::new(table.clone())));
    let last = Mutex::new(Instant::now());
    let progress = |table: &ScenarioTable| {
        if let Some(mut last) =
            last.lock().ok().filter(|last| table.scenarios.len() <= FEW_SCENARIOS || last.elapsed() >= INTERVAL)
        {
            *last = Instant::now();
            send(table);
        }
    };
    let mut table = table.clone();
    let mut study = Study::clone(&request.study);
    study.is_watched = true;
    let filled = study.fill_scenarios(&mut table, fronts, monitor, &progress);
    send(&table);
    match filled {
        Ok(()) => Ending::Done,
        Err(Error::Cancelled) => Ending::Cancelled,
        Err(error) => Ending::Failed(error),
    }
}

fn ask(study: &mut Study, request: &Request, monitor: &dyn Monitor, publish: Publish) -> Result<(), Error> {
    let Request { task, study: asker, steering, .. } = request;
    let instance = study.find_instance(monitor)?.clone();
    if !(asker.instance_is_current() && Arc::ptr_eq(asker.instance(), &instance)) {
        instance.group_constraints();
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
        Task::Payoff | Task::Ranges(_) | Task::Scenarios(..) => {}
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
