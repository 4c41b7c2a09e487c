//! The report's content, from the work of a study.

use std::sync::Arc;
use std::time::Duration;

use crate::analysis::decisions::main_decisions;
use crate::analysis::front::{self, Front, Representation};
use crate::analysis::{Achievement, Analyst};
pub use crate::export::report::Section;
use crate::export::report::{self, Alternative, Content, Course, Measure, Steering};
use crate::model::chart::{Chart, Subject};
use crate::model::{self, Criterion, Definition, Instance, Role, Trajectory, did_you_mean};
use crate::solver::{Monitor, Options, Quiet, Status};
use crate::study::error::require;
use crate::study::{Error, Solution, SolutionId, Study};

/// More lines than this in one chart cannot be told apart.
const MOST_ALTERNATIVES: usize = 9;
const USUAL_CHARTS: usize = 8;

/// What a report is to show. Whatever is left empty is chosen by the rules of `hybrid report`.
#[derive(Debug, Clone, PartialEq)]
pub struct ReportRequest {
    pub chosen: Option<SolutionId>,
    pub compared: Vec<SolutionId>,
    pub charted: Vec<String>,
    pub title: String,
    pub sections: Vec<Section>,
    /// The most plans among which the sliders pick.
    pub plans: usize,
    pub front_time: Duration,
    pub scenario_time: Duration,
    /// The arguments of `hybrid solve` that open the chosen plan's problem. Without any, a snapshot is meant.
    pub arguments: Vec<String>,
}

impl Default for ReportRequest {
    fn default() -> Self {
        Self {
            chosen: None,
            compared: Vec::new(),
            charted: Vec::new(),
            title: String::new(),
            sections: Section::all(),
            plans: 500,
            front_time: Duration::from_secs(30),
            scenario_time: Duration::from_secs(120),
            arguments: Vec::new(),
        }
    }
}

impl Study {
    /// The HTML page, and notes on what it lacks. A cancellation ends the searches, and the page has what they found.
    pub fn report(&self, request: &ReportRequest, monitor: &dyn Monitor) -> Result<(String, Vec<String>), Error> {
        let id = request.chosen.or(self.work.shown);
        let id = id.ok_or_else(|| Error::Refused("there is no solution to report".into()))?;
        let chosen = &self.with_plan(id)?;
        let instance = chosen.instance(self.instance())?;
        let solutions: Vec<_> = [chosen.clone()].into_iter().chain(self.alternatives(id, &request.compared)?).collect();
        let criteria = chosen.inputs.criteria();
        let sums = criteria
            .iter()
            .map(|criterion| model::Measure::new(&instance, criterion))
            .collect::<Result<Vec<_>, _>>()?;
        let plans: Vec<_> = solutions.iter().map(|solution| alternative(solution, chosen, &instance, &sums)).collect();
        let labels = &self.inputs().problem.labels;
        let present = self.inputs().criteria();
        let course = |Chart { subject, form }: Chart| {
            let mut curves = subject.curves(&instance, criteria, &sums)?.labelled(&subject, labels, &instance);
            let captioned = present.iter().chain(criteria).find(|own| subject == Subject::Criterion(own.name.clone()));
            curves.title = captioned.map_or(curves.title, Criterion::name_with_unit);
            let trajectory =
                if let Subject::Trajectory(name) = &subject { instance.periods.trajectory(name) } else { None };
            let reference = trajectory.and_then(|own| references(own, chosen).find(|reference| !reference.is_empty()));
            let reference =
                reference.zip(trajectory).map(|(values, own)| instance.periods.axes[own.axis].values_of(values));
            Some(Course {
                curves,
                form,
                reference,
                has_coefficients: matches!(subject, Subject::Criterion(_) | Subject::Objective),
            })
        };
        let courses = self.charts(chosen, &instance, &request.charted)?.into_iter().filter_map(course);
        let is_asked_for = !(request.charted.is_empty() && self.work.dashboard.is_empty());
        // A lone total, or one for each scenario, stands on the page already.
        let tells = |Course { curves, reference, .. }: &Course| {
            let is_new = curves.axis.is_some() || (curves.has_parts() && !instance.is_joint());
            is_asked_for || reference.is_some() || (is_new && !curves.is_blank(&plans[0].quantities))
        };
        let courses = courses.filter(tells).take(if is_asked_for { usize::MAX } else { USUAL_CHARTS }).collect();

        let mut notes = Vec::new();
        let wants = |section: Section| request.sections.contains(&section);
        let stored = self.work.derived.get(&chosen.inputs).and_then(|derived| derived.front.clone());
        let stored = stored.filter(|front| !front.points.is_empty());
        let is_steered = wants(Section::Steering) && request.plans > 0 && criteria.len() > 1;
        let is_sought = (is_steered || (wants(Section::Front) && stored.is_none() && criteria.len() > 1))
            && !request.front_time.is_zero();
        let representation = is_sought.then(|| self.represent(chosen, &instance, request, monitor)).transpose();
        let representation = representation.unwrap_or_else(|cause| {
            notes.push(format!("The page has no {}, since {cause}.", if is_steered { "sliders" } else { "front" }));
            None
        });
        if representation.as_ref().is_some_and(|own| own.front.status == Status::Limit) {
            notes.push("The search for the front was ended early; the page says how near it came.".into());
        }
        let known = self.work.derived.get(&chosen.inputs).map_or(&[][..], |derived| &derived.traps);
        let traps = representation.as_ref().map_or(known, |own| &own.traps);
        let error = |front: &&Front| front.error.unwrap_or(f64::INFINITY);
        let fronts = stored.as_deref().into_iter().chain(representation.as_ref().map(|own| &own.front));
        let front = fronts.min_by(|a, b| error(a).total_cmp(&error(b)));
        let command = self.command(id, request);
        let steering =
            representation.as_ref().filter(|_| is_steered).and_then(|plans| steering(chosen, plans, &command));

        let solved =
            steering.iter().flat_map(|own| &own.plans.solved).map(|columns| move |column: usize| columns[column]);
        let solved: Vec<_> = solved.collect();
        let quantities =
            [&*plans[0].quantities].into_iter().chain(solved.iter().map(|own| own as &dyn Fn(usize) -> f64));
        let decisions = main_decisions(&instance, &quantities.collect::<Vec<_>>());
        let is_tried = wants(Section::Scenarios) && !request.scenario_time.is_zero();
        let trials = is_tried.then(|| self.trials(&solutions, request.scenario_time, monitor, &mut notes)).flatten();
        let nadir = |criterion| self.work.nadir(&chosen.inputs, chosen.payoff.as_deref(), front, criterion);
        let page = report::page(&Content {
            title: Some(request.title.clone()).filter(|title| !title.is_empty()).unwrap_or_else(|| self.work.name()),
            sections: &request.sections,
            // A snapshot's comment may be that of the last plan that was saved in it.
            note: if self.history().iter().any(|past| past.note == self.work.note) { "" } else { &self.work.note },
            caveats: chosen.caveats().into_iter().chain(traps.iter().map(|trap| trap.caveat(criteria))).collect(),
            sentences: chosen.in_plain_words(instance.sense, present),
            proof: chosen.proof(),
            measures: measures(chosen, present, &instance, nadir),
            is_utopia_exact: chosen.payoff.iter().all(|payoff| payoff.estimates.is_empty()),
            is_nadir_exact: front.is_some_and(|front| front.exact_nadir),
            ranges: self.work.ranges.as_deref(),
            plans,
            decisions,
            front,
            steering,
            trials,
            courses,
            instance: &instance,
            labels,
        });
        Ok((page, notes))
    }

    /// The name of the snapshot that a page's command opens, unless it is given other arguments.
    pub fn snapshot_name(&self) -> String {
        let known = self.files.snapshot.as_deref().and_then(std::path::Path::file_name);
        known.map_or_else(|| self.work.file_stem() + ".ron", |name| name.to_string_lossy().into())
    }

    fn command(&self, chosen: SolutionId, request: &ReportRequest) -> Vec<String> {
        let stored = [self.snapshot_name(), "--from".into(), chosen.to_string()];
        let arguments = if request.arguments.is_empty() { &stored[..] } else { &request.arguments };
        [&["hybrid".into(), "solve".into()], arguments].concat()
    }

    /// The error says why there is none.
    fn represent(
        &self,
        chosen: &Solution,
        instance: &Arc<Instance>,
        request: &ReportRequest,
        monitor: &dyn Monitor,
    ) -> Result<Representation, String> {
        let criteria = chosen.inputs.criteria();
        front::check_count(criteria.len()).map_err(|error| error.to_string())?;
        if chosen.inputs.problem.edition != self.inputs().problem.edition {
            return Err("the plan is of an earlier version of the model".into());
        }
        let warm = self.warm.as_ref().filter(|warm| warm.holds_for(&chosen.inputs));
        let fresh = || Analyst::new(instance.clone(), criteria, chosen.inputs.options());
        let mut analyst =
            warm.map_or_else(fresh, |warm| Ok(warm.value.analyst.clone())).map_err(|error| error.to_string())?;
        // A utopia that had no proof then would take all the time now.
        let is_watched = chosen.payoff.iter().any(|payoff| !payoff.estimates.is_empty());
        analyst.set_options(Options { is_watched, ..chosen.inputs.options() });
        monitor.stage("the front");
        let timed = &Quiet::within(request.front_time, monitor);
        front::represent(&mut analyst, criteria, request.plans.max(criteria.len()), timed).ok_or_else(|| {
            match timed.cancelled() {
                true => "the time for the front ended before the best value of each criterion was known".into(),
                false => "no front was found".into(),
            }
        })
    }

    /// The trajectories that are named; or else the dashboard; or else what lies behind the criteria, the paths that
    /// are wished for, and the operation of each variable.
    fn charts(&self, chosen: &Solution, instance: &Instance, names: &[String]) -> Result<Vec<Chart>, Error> {
        if !names.is_empty() {
            return names.iter().map(|name| named_chart(instance, name)).collect();
        } else if !self.work.dashboard.is_empty() {
            return Ok(self.work.dashboard.clone());
        }
        let criteria = chosen.inputs.criteria().iter();
        let behind = criteria.filter(|criterion| matches!(criterion.definition, Definition::Expression { .. }));
        let behind = behind.map(|criterion| Subject::Criterion(criterion.name.clone()));
        let followed = instance.periods.trajectories.iter().filter(|own| references(own, chosen).next().is_some());
        let followed: Vec<_> = followed.map(|own| Subject::Trajectory(own.name.clone())).collect();
        let mut variables: Vec<_> = instance.variables.iter().filter(|own| own.time.is_some()).collect();
        variables.sort_by_key(|own| instance.role(own) == Role::Operation);
        let operation = variables.into_iter().filter_map(|variable| {
            let open = variable.open_indices::<usize>(&[]).into_iter().filter(|&at| !variable.is_time(at));
            let alone = || {
                let mut trajectories = instance.periods.trajectories.iter();
                let own = trajectories.find(|own| own.points.iter().any(|point| point.1 == variable.columns[0]))?;
                Some(Subject::Trajectory(own.name.clone())).filter(|own| !followed.contains(own))
            };
            instance
                .telling_index(variable, open)
                .map(|by| Subject::of_slice(false, variable, &[], Some(by)))
                .or_else(alone)
        });
        Ok(behind.chain(followed.iter().cloned()).chain(operation.take(4 * USUAL_CHARTS)).map(Chart::of).collect())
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
}

fn steering<'a>(chosen: &Solution, plans: &'a Representation, command: &'a [String]) -> Option<Steering<'a>> {
    let (payoff, preferences) = (chosen.payoff.as_deref()?, &chosen.inputs.preferences);
    Some(Steering {
        plans,
        achievement: Achievement::new(chosen.inputs.criteria(), preferences, payoff).ok()?,
        scales_by_rfp: payoff.utopia.iter().map(|utopia| utopia.is_none() && preferences.relative).collect(),
        command,
    })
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
        across: instance.is_joint().then(|| criteria[i].across.clone()),
        is_wished: chosen.inputs.preferences.wishes[i].rfp.is_some(),
        rfp: chosen.answer.criteria[i].rfp,
        reservation: chosen.inputs.preferences.wishes[i].reservation,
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
        problem: &solution.inputs.problem,
        caveats: solution.caveats(),
        same_model: solution.inputs.same_criteria(&chosen.inputs),
        values,
        differences: chosen.comparison(solution, instance).variables,
        quantities: Box::new(solution.quantities(instance)),
    }
}

fn named_chart(instance: &Instance, name: &str) -> Result<Chart, Error> {
    let unknown = || {
        let hint = did_you_mean(name, instance.periods.trajectories.iter().map(|trajectory| trajectory.name.as_str()));
        Error::Refused(format!(
            "there is no trajectory {name}{}",
            hint.map_or(String::new(), |hint| format!("; {hint}"))
        ))
    };
    Ok(Chart::of(Subject::Trajectory(instance.periods.trajectory(name).ok_or_else(unknown)?.name.clone())))
}

/// The reference trajectory of each criterion that follows this trajectory.
fn references<'a>(trajectory: &'a Trajectory, chosen: &'a Solution) -> impl Iterator<Item = &'a model::Reference> {
    chosen.inputs.criteria().iter().filter_map(|criterion| match &criterion.definition {
        Definition::Trajectory { name, reference } if *name == trajectory.name => Some(&**reference),
        _ => None,
    })
}
