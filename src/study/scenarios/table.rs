//! How each plan fares in each scenario, as far as that is known.

use std::sync::Arc;

use crate::analysis::Answer;
use crate::analysis::comparison::Difference;
use crate::analysis::front::Front;
use crate::export::{csv_number, csv_table, csv_text};
use crate::model::scenarios::JOINT;
use crate::model::{Problem, Sense};
use crate::solver::Status;
use crate::study::{CriterionRow, Solution};

/// Values that differ by less than this share are equal as far as the solver can tell.
pub(super) const NOISE: f64 = 1e-7;

/// The work of trying each scenario's plan in each grows with their square.
const MOST_TRIED: usize = 12;

#[derive(Debug, Clone)]
pub struct ScenarioTable {
    pub scenarios: Vec<Scenario>,
    pub plans: Vec<Plan>,
    /// Whether columns are shared, so that a plan can be tried in another scenario than its own.
    pub is_crossed: bool,
    /// That of the single objective; `None` where there are criteria.
    pub sense: Option<Sense>,
}

/// A scenario solved alone.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub name: String,
    pub probability: f64,
    pub solution: Option<Arc<Solution>>,
    /// Its criteria table, whose utopias and scales hold for every plan that is tried in it.
    pub criteria: Arc<[CriterionRow]>,
    pub front: Option<Arc<Front>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PlanSource {
    Joint,
    /// Made for the scenario at this position.
    Scenario(usize),
    History,
}

#[derive(Debug, Clone)]
pub struct Plan {
    pub name: String,
    pub source: PlanSource,
    pub solution: Option<Arc<Solution>>,
    /// One for each scenario.
    pub cells: Vec<Option<Arc<Cell>>>,
}

/// A plan in a scenario.
#[derive(Debug, Clone)]
pub struct Cell {
    /// Without the plan's numbers.
    pub answer: Answer,
    /// What it does differently from the scenario's own plan.
    pub consequences: Vec<Difference>,
    /// Why it cannot be run there.
    pub explanation: Option<String>,
}

impl Cell {
    pub fn new(answer: &Answer, consequences: Vec<Difference>, explanation: Option<String>) -> Arc<Self> {
        let answer = Answer { plan: None, multipliers: Default::default(), ray: Vec::new(), ..answer.clone() };
        Arc::new(Self { answer, consequences, explanation })
    }
}

impl ScenarioTable {
    /// With nothing solved yet. Its plans are the joint one, one for each scenario, and these solutions.
    pub fn new(problem: &Problem, sense: Sense, solutions: &[Arc<Solution>]) -> Self {
        let stated = problem.scenarios_in_effect();
        let scenario = |(own, probability): (&crate::model::Scenario, f64)| Scenario {
            name: own.name.clone(),
            probability,
            solution: None,
            criteria: Arc::default(),
            front: None,
        };
        let scenarios: Vec<_> = stated.list.iter().zip(stated.probabilities()).map(scenario).collect();
        let is_crossed = stated.are_joined();
        let plan = |name: String, source, solution| Plan { name, source, solution, cells: Vec::new() };
        let joint = is_crossed.then(|| plan(JOINT.into(), PlanSource::Joint, None));
        let own = scenarios
            .iter()
            .enumerate()
            .map(|(position, own)| plan(own.name.clone(), PlanSource::Scenario(position), None));
        let past = solutions.iter().filter(|solution| is_crossed && solution.has_plan());
        let past = past.map(|solution| plan(format!("#{}", solution.id), PlanSource::History, Some(solution.clone())));
        let plans = joint.into_iter().chain(own).chain(past).collect();
        Self { scenarios, plans, is_crossed, sense: (!problem.is_multicriteria()).then_some(sense) }
    }

    /// The same for a screen or a page. Of very many scenarios, only the plan of `base` is tried in all.
    pub fn to_read(problem: &Problem, sense: Sense, solutions: &[Arc<Solution>]) -> Self {
        let mut table = Self::new(problem, sense, solutions);
        if table.is_crossed && table.scenarios.len() > MOST_TRIED {
            table.plans.retain(|plan| !matches!(plan.source, PlanSource::Scenario(1..)));
        }
        table
    }

    /// The scenarios that a plan is tried in.
    pub fn trials(&self, plan: &Plan) -> std::ops::Range<usize> {
        let has_plan = plan.solution.as_ref().is_none_or(|solution| solution.has_plan());
        match plan.source {
            _ if self.is_crossed && has_plan => 0..self.scenarios.len(),
            PlanSource::Scenario(own) => own..own + 1,
            PlanSource::Joint | PlanSource::History => 0..0,
        }
    }

    /// The mean over a plan's cells, by the scenarios' probabilities; `None` if one that counts has no value.
    pub fn mean(&self, plan: &Plan, value: impl Fn(&Cell) -> Option<f64>) -> Option<f64> {
        let trials = self.trials(plan);
        let weight = |scenario: usize| if trials.len() == 1 { 1.0 } else { self.scenarios[scenario].probability };
        let terms = trials.clone().filter(|&scenario| weight(scenario) > 0.0);
        let terms = terms.map(|scenario| Some(weight(scenario) * value(plan.cell(scenario)?)?));
        terms.sum::<Option<f64>>().filter(|_| !trials.is_empty())
    }

    /// For a single objective, the mean of the scenarios' own optima.
    pub fn foresight(&self) -> Option<f64> {
        let likely = self.scenarios.iter().filter(|own| own.probability > 0.0);
        self.sense.and(likely.map(|own| Some(own.probability * own.solution.as_ref()?.answer.objective?)).sum())
    }

    /// A line for each plan in each scenario. `names` are those of the criteria, or of the objective.
    pub fn csv(&self, names: &[String]) -> String {
        let headings =
            ["plan", "scenario", "probability", "status"].map(String::from).into_iter().chain(names.iter().cloned());
        let line = |plan: &Plan, scenario: usize| {
            let (own, cell) = (&self.scenarios[scenario], plan.cell(scenario)?);
            let texts = [csv_text(&plan.name).into(), csv_text(&own.name).into(), csv_number(Some(own.probability))];
            let values = (0..names.len()).map(|criterion| csv_number(cell.answer.value(criterion)));
            Some(texts.into_iter().chain([cell.answer.status.word().into()]).chain(values).collect())
        };
        csv_table(
            headings.collect(),
            self.plans.iter().flat_map(|plan| self.trials(plan).filter_map(|scenario| line(plan, scenario))),
        )
    }

    /// Optimal if every solve has a verdict and some plan exists: a plan that cannot be run somewhere is a result.
    pub fn status(&self) -> Status {
        let of_plan = |plan: &Plan| plan.solution.as_ref().map_or(Status::Limit, |solution| solution.answer.status);
        let of_cells = self.plans.iter().flat_map(|plan| {
            self.trials(plan).map(|scenario| plan.cell(scenario).map_or(Status::Limit, |cell| cell.answer.status))
        });
        let plans = || self.plans.iter().map(of_plan);
        let open = plans().chain(of_cells).find(|status| matches!(status, Status::Limit | Status::Failed));
        open.or(plans().find(|&status| status == Status::Optimal)).or(plans().next()).unwrap_or(Status::Optimal)
    }
}

impl Plan {
    pub fn cell(&self, scenario: usize) -> Option<&Cell> {
        self.cells.get(scenario)?.as_deref()
    }

    pub(super) fn set(&mut self, scenario: usize, cell: Arc<Cell>) {
        self.cells.resize(self.cells.len().max(scenario + 1), None);
        self.cells[scenario] = Some(cell);
    }

    /// The scenario in which it does worst by a criterion with this sign: one that it cannot be run in, or else the one
    /// with the worst value. `None` where they do not differ.
    pub fn worst(&self, criterion: usize, sign: f64) -> Option<usize> {
        let badness = |scenario: usize| {
            let cell = self.cell(scenario)?;
            let value = cell.answer.value(criterion).map(|value| sign * value);
            Some((scenario, value.or((cell.answer.status == Status::Infeasible).then_some(f64::INFINITY))?))
        };
        let known = || (0..self.cells.len()).rev().filter_map(badness);
        let (worst, most) = known().max_by(|a, b| a.1.total_cmp(&b.1))?;
        known().any(|(_, other)| most - other > NOISE * other.abs().max(1.0)).then_some(worst)
    }
}
