//! The levels that solves must find first: those of `within` requirements, each from its criterion's best value under the
//! numeric requirements, and the utopias from which regrets are measured.

use std::sync::Arc;

use super::auxiliary::only;
use super::{Analyst, Support};
use crate::model::{Across, Criterion, CriterionError, Instance, Measure, Problem};
use crate::numbers::significant;
use crate::solver::{Finish, Monitor, Options, Pool, Status, solve_bytes};

/// A best value that is not that of a vertex is known only to about this share, and then needs as much room.
const LEAST_SHARE: f64 = 1e-8;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum LevelError {
    #[error(transparent)]
    Criterion(#[from] CriterionError),
    #[error("requirement {requirement}: {criterion} has no best value, since it improves without end")]
    Unbounded { requirement: String, criterion: String },
    #[error("criterion {criterion} has no utopia in scenario {scenario} to measure its regret from: {cause}")]
    NoUtopia { criterion: String, scenario: String, cause: String },
    /// The solve that looked for a best value ended so.
    #[error("no best value was found: {}", .0.word())]
    Unsolved(Status),
}

pub struct Levels {
    pub values: Vec<Option<f64>>,
    /// Whether one rests on a search for integers that was stopped.
    pub has_estimate: bool,
}

impl Levels {
    pub fn give_to(&self, instance: &mut Instance) {
        instance.set_levels(&self.values);
        instance.has_estimated_level = self.has_estimate;
    }
}

/// The plan with a criterion's best value.
fn best(
    instance: &Arc<Instance>,
    criterion: &Criterion,
    options: Options,
    monitor: &dyn Monitor,
) -> Result<Support, LevelError> {
    let mut analyst = Analyst::new(instance.clone(), std::slice::from_ref(criterion), options)?;
    let weights = only(&analyst.measures, 0);
    let best = analyst.weighted_sum(&weights, monitor).map_err(LevelError::Unsolved)?;
    if best.is_estimate {
        let (name, value) = (&criterion.name, significant(best.values[0], 7));
        monitor.note(&format!("warning: {value} is taken for the best value of {name}, though it is not proved"));
    }
    Ok(best)
}

/// The utopia of each regret in one scenario alone, under the requirements that do not rest on a regret.
fn own_utopias(
    problem: &Problem,
    instance: &Instance,
    scenario: &str,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Levels, LevelError> {
    let mut alone = Problem { chosen: Some(scenario.into()), ..problem.clone() };
    alone.requirements.retain(|own| problem.regrets().all(|regret| own.criterion() != Some(&regret.name)));
    alone.criteria.iter_mut().for_each(|criterion| criterion.across = Across::Mean);
    let fault = |criterion: &Criterion, cause: String| LevelError::NoUtopia {
        criterion: criterion.name.clone(),
        scenario: scenario.into(),
        cause,
    };
    let built =
        Instance::after(&alone, Some(instance)).map_err(|error| fault(&instance.regrets[0].0, error.to_string()))?;
    let mut own = Arc::new(built.0);
    let has_levels = own.lacks_levels();
    let levels = find_levels(&alone, &own, options, monitor)?;
    levels.give_to(Arc::make_mut(&mut own));
    let utopia = |criterion: &Criterion| match best(&own, criterion, options.clone(), monitor) {
        Err(LevelError::Unsolved(Status::Unbounded)) => Err(fault(criterion, "it improves without end".into())),
        // Without such levels the joint model is infeasible too, and will say why.
        Err(LevelError::Unsolved(Status::Infeasible)) if has_levels => {
            Err(fault(criterion, "its requirements conflict".into()))
        }
        found => found.map(|best| (Some(best.values[0]), best.is_estimate)),
    };
    let (values, estimates): (Vec<_>, Vec<_>) = problem.regrets().map(utopia).collect::<Result<_, _>>()?;
    Ok(Levels { values, has_estimate: levels.has_estimate || estimates.contains(&true) })
}

/// The instance with the utopias of its regrets.
fn with_utopias(
    problem: &Problem,
    instance: &Instance,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Instance, LevelError> {
    monitor.stage("utopias for regret");
    let blocks = &instance.layout.blocks;
    let pool = Pool::new(options, blocks.len(), solve_bytes(&instance.lp, 0) / blocks.len() as u64);
    let options = &Options { threads: Some(options.thread_count() / pool.workers), ..options.clone() };
    let work = |(): &mut (), block: usize| own_utopias(problem, instance, &blocks[block].scenario, options, monitor);
    let found = pool.map(std::iter::repeat(()), blocks.len(), work, Result::is_ok);
    let found = found.into_iter().collect::<Result<Vec<_>, _>>()?;
    let utopias = (0..instance.regrets.len()).flat_map(|regret| found.iter().map(move |own| own.values[regret]));
    let mut instance = instance.clone();
    instance.set_levels(&instance.required.iter().map(|required| required.level).chain(utopias).collect::<Vec<_>>());
    instance.has_estimated_level = found.iter().any(|own| own.has_estimate);
    Ok(instance)
}

/// The [levels](Instance::levels) of the problem's instance.
pub fn find_levels(
    problem: &Problem,
    instance: &Arc<Instance>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Levels, LevelError> {
    match instance.regrets.is_empty() {
        true => within_levels(instance, options, monitor),
        false => within_levels(&Arc::new(with_utopias(problem, instance, options, monitor)?), options, monitor),
    }
}

/// The same for an instance whose regrets have their utopias.
pub(super) fn within_levels(
    instance: &Arc<Instance>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Levels, LevelError> {
    let mut levels = instance.levels();
    let mut has_estimate = instance.has_estimated_level;
    for (required, level) in instance.required.iter().zip(&mut levels).filter(|(_, level)| level.is_none()) {
        let Some((criterion, share)) = &required.tolerance else { continue };
        monitor.stage(&format!("best {} for {}", criterion.name, required.name));
        let weight = Measure::new(instance, criterion)?.unit().min(1.0).recip();
        let needs_vertex = *share < LEAST_SHARE && options.finish != Finish::Never;
        let options = Options { finish: if needs_vertex { Finish::Always } else { options.finish }, ..options.clone() };
        let best = best(instance, criterion, options, monitor).map_err(|error| match error {
            LevelError::Unsolved(Status::Unbounded) => {
                LevelError::Unbounded { requirement: required.name.clone(), criterion: criterion.name.clone() }
            }
            error => error,
        })?;
        let value = best.values[0];
        has_estimate |= best.is_estimate;
        let asked = share * value.abs();
        let room = if best.is_vertex { asked } else { asked.max(LEAST_SHARE * value.abs().max(weight.recip())) };
        if room > asked {
            let (name, room) = (&required.name, significant(room, 2));
            monitor.note(&format!(
                "note: no vertex gives the exact best value, so requirement {name} leaves {room} of room"
            ));
        }
        *level = Some(value + criterion.kind.sign() * room);
    }
    Ok(Levels { values: levels, has_estimate })
}
