//! The report's content, from the work of a study.

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::Analyst;
use crate::analysis::front::{self, Front, Request};
use crate::export::report::{self, Alternative, Content, Course, Measure};
use crate::model::chart::{Chart, Subject};
use crate::model::{self, Criterion, Definition, Instance, Trajectory, did_you_mean};
use crate::solver::{Quiet, Silent};
use crate::study::error::require;
use crate::study::{Error, Solution, SolutionId, Study};

/// More lines than this in one chart cannot be told apart.
const MOST_ALTERNATIVES: usize = 9;
const USUAL_CHARTS: usize = 12;
/// About the size of a dot on a chart.
const FRONT_TOLERANCE: f64 = 0.01;

impl Study {
    /// The HTML page on a solution, beside the `compared` ones. Whatever is left empty is chosen by the rules of
    /// `hybrid report`. A front that is not known gets `front_time`.
    pub fn report(
        &self,
        chosen: Option<SolutionId>,
        compared: &[SolutionId],
        charted: &[String],
        front_time: Duration,
    ) -> Result<String, Error> {
        let id = chosen.or(self.work.shown).ok_or_else(|| Error::Refused("there is no solution to report".into()))?;
        let chosen = &self.with_plan(id)?;
        let instance = chosen.instance(self.instance())?;
        let solutions: Vec<_> = [chosen.clone()].into_iter().chain(self.alternatives(id, compared)?).collect();
        let criteria = chosen.inputs.criteria();
        let sums = criteria
            .iter()
            .map(|criterion| model::Measure::new(&instance, criterion))
            .collect::<Result<Vec<_>, _>>()?;
        let plans: Vec<_> = solutions.iter().map(|solution| alternative(solution, chosen, &instance, &sums)).collect();
        let course = |Chart { subject, form }: Chart| {
            let curves = subject.curves(&instance, criteria, &sums)?;
            let trajectory =
                if let Subject::Trajectory(name) = &subject { instance.periods.trajectory(name) } else { None };
            let reference = trajectory.and_then(|own| references(own, chosen).find(|reference| !reference.is_empty()));
            let reference =
                reference.zip(trajectory).map(|(values, own)| instance.periods.axes[own.axis].values_of(values));
            Some(Course { curves, form, reference })
        };
        let courses = self.charts(chosen, &instance, charted)?.into_iter().filter_map(course).collect();
        let front = self.front_for(chosen, &instance, front_time);
        let nadir = |criterion| self.work.nadir(&chosen.inputs, chosen.payoff.as_deref(), front.as_deref(), criterion);
        Ok(report::page(&Content {
            name: self.work.name(),
            note: &self.work.note,
            sentences: chosen.in_words(instance.sense),
            measures: measures(chosen, self.work.inputs.criteria(), &instance, nadir),
            is_utopia_exact: chosen.payoff.iter().all(|payoff| payoff.estimates.is_empty()),
            is_nadir_exact: front.as_ref().is_some_and(|front| front.exact_nadir),
            ranges: self.work.ranges.as_deref(),
            plans,
            front: front.as_deref(),
            courses,
            instance: &instance,
        }))
    }

    /// The trajectories that are named; or else the dashboard; or else what lies behind the criteria, and the first
    /// trajectories that vary.
    fn charts(&self, chosen: &Solution, instance: &Instance, names: &[String]) -> Result<Vec<Chart>, Error> {
        if names.is_empty() && !self.work.dashboard.is_empty() {
            return Ok(self.work.dashboard.clone());
        }
        let criteria = chosen.inputs.criteria().iter().filter(|_| names.is_empty());
        let behind = criteria.filter(|criterion| matches!(criterion.definition, Definition::Expression { .. }));
        let behind = behind.map(|criterion| Subject::Criterion(criterion.name.clone()));
        let trajectories =
            trajectories(chosen, instance, names)?.into_iter().map(|own| Subject::Trajectory(own.name.clone()));
        let most = if names.is_empty() { USUAL_CHARTS } else { names.len() };
        Ok(behind.chain(trajectories).take(most).map(Chart::of).collect())
    }

    fn with_plan(&self, id: SolutionId) -> Result<Solution, Error> {
        let solution = &self.work.history[self.work.position(id)?];
        let status = solution.answer.status.word();
        require(solution.has_plan(), || format!("solution {id} has no plan to report: its status is {status}"))?;
        solution.whole()
    }

    fn alternatives(&self, chosen: SolutionId, compared: &[SolutionId]) -> Result<Vec<Solution>, Error> {
        let mut ids = compared.to_vec();
        if ids.is_empty() {
            let mut others: Vec<_> =
                self.work.history.iter().filter(|past| past.id != chosen && past.has_plan()).collect();
            others.sort_by_key(|past| (past.note.is_empty(), std::cmp::Reverse(past.id)));
            ids = others.iter().take(MOST_ALTERNATIVES).map(|past| past.id).collect();
        }
        ids.sort_unstable();
        ids.dedup();
        ids.retain(|&id| id != chosen);
        require(ids.len() <= MOST_ALTERNATIVES, || {
            format!("a report compares up to {MOST_ALTERNATIVES} alternatives")
        })?;
        ids.into_iter().map(|id| self.with_plan(id)).collect()
    }

    fn front_for(&self, chosen: &Solution, instance: &Arc<Instance>, time: Duration) -> Option<Arc<Front>> {
        let stored = self.work.derived.get(&chosen.inputs).and_then(|derived| derived.front.clone());
        let computed = || {
            let criteria = chosen.inputs.criteria();
            let payoff = chosen.payoff.as_deref().filter(|_| !time.is_zero())?;
            let analyst = &mut Analyst::new(instance.clone(), criteria, chosen.inputs.options()).ok()?;
            let request = Request { criteria, payoff, tolerance: FRONT_TOLERANCE, exact_nadir: false };
            front::approximate(analyst, &request, &Quiet::within(time, &Silent), &mut drop).ok().map(Arc::new)
        };
        stored.or_else(computed).filter(|front| !front.points.is_empty())
    }
}

/// The criteria, or else the single objective. A caption may have been written since the solution, among the `present`.
fn measures(
    chosen: &Solution,
    present: &[Criterion],
    instance: &Instance,
    nadir: impl Fn(usize) -> Option<f64>,
) -> Vec<Measure> {
    let criteria = chosen.inputs.criteria();
    let payoff = chosen.payoff.as_deref();
    if criteria.is_empty() {
        let name = instance.objective_row.map_or("objective", |row| &instance.rows[row]).into();
        return vec![Measure { name, sign: instance.sense.sign(), active: true, ..Measure::default() }];
    }
    let measure = |i: usize| Measure {
        name: criteria[i].name.clone(),
        caption: present.iter().find(|now| now.name == criteria[i].name).unwrap_or(&criteria[i]).caption.clone(),
        noise: chosen.payoff.as_ref().map_or(0.0, |payoff| payoff.noise(i)),
        sign: criteria[i].kind.sign(),
        active: chosen.answer.criteria[i].active,
        rfp: chosen.answer.criteria[i].rfp,
        limit: chosen.inputs.preferences.wishes[i].limit,
        utopia: payoff.and_then(|payoff| payoff.utopia[i]),
        nadir: nadir(i),
    };
    (0..criteria.len()).map(measure).collect()
}

fn alternative<'a>(
    solution: &'a Solution,
    chosen: &Solution,
    instance: &'a Instance,
    sums: &[model::Measure],
) -> Alternative<'a> {
    let values = match chosen.inputs.criteria() {
        [] => vec![solution.own_objective(instance)],
        criteria => criteria
            .iter()
            .zip(sums)
            .map(|(criterion, sum)| solution.value_of(criterion, Some(sum).filter(|_| solution.fits(instance))))
            .collect(),
    };
    Alternative {
        number: solution.id,
        note: &solution.note,
        date: solution.time.to_zoned_datetime(jiff::tz::TimeZone::system()).strftime("%Y-%m-%d %H:%M").to_string(),
        same_model: solution.inputs.same_criteria(&chosen.inputs),
        values,
        differences: chosen.comparison(solution, instance).variables,
        quantities: Box::new(solution.quantities(instance)),
    }
}

fn trajectories<'a>(chosen: &Solution, instance: &'a Instance, names: &[String]) -> Result<Vec<&'a Trajectory>, Error> {
    let periods = &instance.periods;
    if !names.is_empty() {
        let unknown = |name: &String| {
            let hint = did_you_mean(name, periods.trajectories.iter().map(|trajectory| trajectory.name.as_str()));
            Error::Refused(format!(
                "there is no trajectory {name}{}",
                hint.map_or(String::new(), |hint| format!("; {hint}"))
            ))
        };
        return names.iter().map(|name| periods.trajectory(name).ok_or_else(|| unknown(name))).collect();
    }
    let states: foldhash::HashSet<_> = periods.state_equations.iter().map(|equation| equation.column).collect();
    let is_state =
        |trajectory: &Trajectory| trajectory.points.last().is_some_and(|(_, column)| states.contains(column));
    let mut all: Vec<_> = periods.trajectories.iter().collect();
    let values = chosen.plan().map_or(&[][..], |plan| &plan.column_values);
    let varies =
        |own: &Trajectory| own.points.iter().any(|point| (values[point.1] - values[own.points[0].1]).abs() > 1e-9);
    all.retain(|own| varies(own) || references(own, chosen).next().is_some());
    all.sort_by_key(|trajectory| (references(trajectory, chosen).next().is_none(), !is_state(trajectory)));
    Ok(all)
}

/// The reference trajectory of each criterion that follows this trajectory.
fn references<'a>(trajectory: &'a Trajectory, chosen: &'a Solution) -> impl Iterator<Item = &'a model::Reference> {
    chosen.inputs.criteria().iter().filter_map(|criterion| match &criterion.definition {
        Definition::Trajectory { name, reference } if *name == trajectory.name => Some(&**reference),
        _ => None,
    })
}
