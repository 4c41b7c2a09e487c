//! Brings the work of formats 1 and 2 up to date. Both knew a period by its number, and guessed time more narrowly.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::analysis::Integers;
use crate::model::scenarios::Target;
use crate::model::{Axis, Condition, Criterion, Definition, Diagnostic, Instance, Key, Measure, Problem};
use crate::study::state::specs;
use crate::study::{Inputs, Solution, Work};

/// Values that differ by more than this share were measured over other periods.
const AGREEMENT: f64 = 1e-6;

/// Each round settles one doubt about time.
const MOST_DOUBTS: usize = 20;

/// What `TIME` must add for the first sum over time that is now refused.
fn settlement(problem: &Problem) -> Option<String> {
    let of_criteria = problem.criteria.iter().filter_map(|criterion| match &criterion.definition {
        Definition::Expression { expression, .. } => criterion.kind.follows_trajectory().then_some(expression),
        _ => None,
    });
    let of_requirements = problem.requirements.iter().filter_map(|requirement| match &requirement.condition {
        Condition::Level { kind, expression, .. } => kind.follows_trajectory().then_some(expression),
        Condition::Within { .. } => None,
    });
    let mut expressions = of_criteria.chain(of_requirements).peekable();
    let instance = expressions.peek().and_then(|_| Instance::without_requirements(problem))?;
    expressions.find_map(|expression| expression.series(&instance).err()?.settlement)
}

/// States the guesses about time that the inputs rest on and that are now in doubt, so that they can still be solved
/// and reported. Gives the patterns.
fn settle(inputs: &mut Inputs) -> Vec<String> {
    let mut added = Vec::new();
    while let Some(patterns) =
        settlement(&inputs.problem).filter(|new| added.len() < MOST_DOUBTS && !added.contains(new))
    {
        let stated = inputs.problem.settings.name(Key::Time).unwrap_or_default();
        let Ok(text) = specs::with_statement(&inputs.specs, &format!("TIME {stated} {patterns}")) else { break };
        let Ok(settings) = specs::parse(&text) else { break };
        Arc::make_mut(&mut inputs.problem).settings = settings;
        inputs.specs = text.into();
        added.push(patterns);
    }
    added
}

/// The number that each period had: its label if that was a whole number, and otherwise its place from 1, with
/// timestamps in the order of the clock and words in the order of the columns.
fn old_numbers(criterion: &Criterion, axis: &Axis, instance: &Instance) -> Vec<(u32, i64)> {
    let labels = || axis.periods.iter().map(|&period| (period, axis.finest_label(period)));
    if labels().any(|(_, label)| label.parse::<i64>().is_ok()) {
        return labels().filter_map(|(period, label)| Some((period, label.parse().ok()?))).collect();
    }
    let sums = criterion.series(instance).map(|series| series.sums).unwrap_or_default();
    let first_columns: BTreeMap<_, _> =
        sums.iter().map(|(period, sum)| (*period, sum.terms.first().map(|term| term.0))).collect();
    let rank = |period: u32| match axis.clock(period) {
        Some(fields) => (fields, None),
        None => ([0; 6], Some((first_columns.get(&period).copied().flatten(), period))),
    };
    let mut ranks: Vec<_> = axis.periods.iter().map(|&period| rank(period)).collect();
    ranks.sort_unstable();
    ranks.dedup();
    axis.periods
        .iter()
        .map(|&period| (period, 1 + ranks.partition_point(|other| *other < rank(period)) as i64))
        .collect()
}

/// The problem with its reference trajectories keyed by label.
fn relabelled(problem: &Arc<Problem>) -> Arc<Problem> {
    let has_reference = |criterion: &Criterion| criterion.definition.reference().is_some_and(|own| !own.is_empty());
    let Some(instance) =
        problem.criteria.iter().any(has_reference).then(|| Instance::without_requirements(problem)).flatten()
    else {
        return problem.clone();
    };
    let mut new = (**problem).clone();
    for (criterion, old) in new.criteria.iter_mut().zip(&problem.criteria).filter(|(_, old)| has_reference(old)) {
        let axis = old.axis(&instance).or(instance.periods.axes.first()).filter(|axis| !axis.is_numbered());
        let Some((axis, reference)) = axis.zip(criterion.definition.reference_mut()) else { continue };
        let values: HashMap<i64, f64> =
            reference.iter().filter_map(|(number, value)| Some((number.parse().ok()?, value))).collect();
        let numbers = old_numbers(old, axis, &instance).into_iter();
        *reference =
            Arc::new(axis.reference(numbers.filter_map(|(period, number)| Some((period, *values.get(&number)?)))));
    }
    Arc::new(new)
}

/// Whether the criteria have the stored values at the stored plan, and its requirements the stored rows.
fn still_holds(solution: &Solution, instance: &Instance) -> bool {
    let Some(plan) = solution.plan() else { return true };
    let is_near = |a: f64, b: f64| (a - b).abs() <= AGREEMENT * a.abs().max(1.0);
    let rows = || instance.lp.activities(&plan.column_values).into_iter().zip(plan.row_values.iter());
    let mut criteria = solution.inputs.criteria().iter().zip(&solution.answer.criteria);
    plan.row_values.len() == instance.rows.len()
        && rows().skip(instance.model_rows).all(|(now, &stored)| is_near(now, stored))
        && criteria.all(|(criterion, attained)| {
            let value = Measure::new(instance, criterion).map(|measure| measure.value(&plan.column_values));
            attained.value.is_none_or(|stored| value.is_ok_and(|value| is_near(value, stored)))
        })
}

/// A solution that rests on another reading of time stays in the history, but no longer answers the present inputs.
pub fn from_format_2(work: &mut Work) {
    // The old problem is kept beside its successor, so that no other can take its address.
    let mut problems = HashMap::new();
    let mut renew = |inputs: &mut Inputs| {
        let (_, new, added) = problems.entry(Arc::as_ptr(&inputs.problem)).or_insert_with(|| {
            let mut new = inputs.clone();
            let added = settle(&mut new);
            new.problem = relabelled(&new.problem);
            (inputs.problem.clone(), new, added)
        });
        inputs.problem = new.problem.clone();
        if !added.is_empty() {
            inputs.specs = new.specs.clone();
        }
        added.join(" ")
    };
    let stored = work.derived.get(&work.inputs).map(|derived| (derived.payoff.clone(), derived.front.clone()));
    let added = renew(&mut work.inputs);
    work.history.iter_mut().for_each(|solution| drop(renew(&mut Arc::make_mut(solution).inputs)));
    if !added.is_empty() {
        let cause = format!("this work rests on a doubtful guess about time, which the specs now state: TIME {added}");
        work.remarks
            .push(Diagnostic::warning(cause).suggest("`hybrid check` lists the indices; change it if it is wrong"));
    }
    let is_over_time = |criterion: &Criterion| {
        criterion.kind.follows_trajectory() && matches!(criterion.definition, Definition::Expression { .. })
    };
    let edition = work.inputs.problem.edition;
    let mut last: Option<(Arc<Problem>, Option<Instance>)> = None;
    let mut is_outdated = false;
    for solution in &mut work.history {
        let problem = solution.inputs.problem.clone();
        if !problem.criteria.iter().any(is_over_time) && !problem.has_rows_over_time() {
            continue;
        }
        last.take_if(|(known, _)| !Arc::ptr_eq(known, &problem));
        let (_, instance) =
            last.get_or_insert_with(|| (problem.clone(), Instance::new(&problem).ok().map(|built| built.0)));
        if !instance.as_ref().is_some_and(|instance| still_holds(solution, instance)) {
            is_outdated |= problem.edition == edition;
            instance.iter().for_each(|instance| Arc::make_mut(solution).fit_required_rows(None, instance));
        }
    }
    work.derived = Default::default();
    if is_outdated {
        Arc::make_mut(&mut work.inputs.problem).edition += 1;
    } else {
        let derived = work.derived.entry(&work.inputs);
        (derived.payoff, derived.front) = stored.unwrap_or_default();
    }
}

/// An answer that says nothing of its model's integer columns is from before they were solved, and so is a relaxation.
pub fn mark_relaxations(work: &mut Work) {
    for solution in work.history.iter_mut().filter(|solution| solution.answer.integers.is_none()) {
        let Solution { layout, inputs, .. } = &**solution;
        let problem = &inputs.problem;
        let changes = || problem.members().into_iter().flat_map(|(scenario, _)| problem.changes_of(scenario));
        let stated = layout.places(layout.blocks.iter().map(|block| &block.model.integers[..]));
        if solution.has_plan() && !changes().any(|change| matches!(change.rule.target, Target::Integrality(..))) {
            let Some(integers) = Integers::new(&stated, true, solution.plan()) else { continue };
            Arc::make_mut(&mut Arc::make_mut(solution).answer).integers = Some(integers);
        }
    }
}
