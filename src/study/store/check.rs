//! The checks that let the rest of the program index stored data without fear.

use crate::analysis::front::Front;
use crate::analysis::{Payoff, WishError};
use crate::model::{Layout, Model, Modification, Place, Problem};
use crate::solver::Status;
use crate::study::error::require;
use crate::study::state::validate::{check_column, check_definition, check_modification};
use crate::study::{Error, Explanation, Inputs, Solution, SolutionId, Work};

fn sized(what: &str, found: usize, wanted: usize) -> Result<(), Error> {
    require(found == wanted, || format!("{what} has {found} entries in place of {wanted}"))
}

fn finite<'a>(what: &str, numbers: impl IntoIterator<Item = &'a f64>) -> Result<(), Error> {
    require(numbers.into_iter().all(|number| number.is_finite()), || {
        format!("{what} holds a number that is not finite")
    })
}

pub fn model(model: &Model) -> Result<(), Error> {
    sized("the list of row types", model.row_kinds.len(), model.rows.len())?;
    model.integers.iter().try_for_each(|&column| check_column(model, column))?;
    finite("the matrix", model.matrix.values())?;
    let sides = model.rhs_sets.iter().chain(&model.range_sets).flat_map(|set| &set.entries);
    let sides = sides.map(|&(row, value)| Modification::Rhs { row, value });
    let bounds = model.bound_sets.iter().flat_map(|set| &set.entries).map(|&entry| Modification::Bound(entry));
    sides.chain(bounds).try_for_each(|entry| check_modification(model, &entry))
}

pub fn problem(Problem { model, modifications, centre, criteria, .. }: &Problem) -> Result<(), Error> {
    modifications.iter().try_for_each(|change| check_modification(model, change))?;
    centre.iter().try_for_each(|(column, value)| check_column(model, *column).and(finite("the centre", [value])))?;
    criteria.iter().try_for_each(|criterion| check_definition(model, criterion))
}

pub fn work(work: &Work) -> Result<(), Error> {
    let ids = work.history.iter().map(|solution| solution.id).chain([work.next_id, SolutionId::MAX / 2]);
    require(ids.is_sorted_by(|a, b| a < b), || "the solutions' numbers are out of order".into())?;
    inputs(&work.inputs)?;
    let count = work.inputs.criteria().len();
    if let Some(derived) = work.derived.get(&work.inputs) {
        derived.payoff.iter().try_for_each(|table| payoff(table, count))?;
        derived.front.iter().try_for_each(|known| front(known, count))?;
    }
    work.history.iter().try_for_each(|entry| solution(entry))
}

fn inputs(Inputs { problem, preferences, .. }: &Inputs) -> Result<(), Error> {
    sized("a list of wishes", preferences.wishes.len(), problem.criteria.len())?;
    require(preferences.meps >= 0.0 && preferences.meps.is_finite(), || "MEPS is out of range".into())?;
    let mut wishes = problem.criteria.iter().zip(&preferences.wishes);
    Ok(wishes.try_for_each(|(criterion, wish)| WishError::check(&criterion.name, wish))?)
}

fn payoff(Payoff { rows, utopia, nadir, estimates, .. }: &Payoff, count: usize) -> Result<(), Error> {
    require(estimates.iter().all(|own| own.criterion < count), || {
        "an estimate names a criterion that is missing".into()
    })?;
    let mut lengths = [rows.len(), utopia.len(), nadir.len()].into_iter().chain(rows.iter().flatten().map(Vec::len));
    lengths.try_for_each(|length| sized("a payoff table", length, count))?;
    finite("a payoff table", rows.iter().flatten().flatten().chain(utopia.iter().chain(nadir).flatten()))
}

fn front(Front { points, directions, utopia, nadir, .. }: &Front, count: usize) -> Result<(), Error> {
    let mut lengths = points.iter().chain(directions).map(Vec::len).chain([utopia.len(), nadir.len()]);
    lengths.try_for_each(|length| sized("a point of the front", length, count))?;
    finite("the front", points.iter().chain(directions).flatten().chain(utopia.iter().chain(nadir).flatten()))
}

fn solution(solution: &Solution) -> Result<(), Error> {
    inputs(&solution.inputs)?;
    let answer = &solution.answer;
    let layout = &solution.layout;
    let count = solution.inputs.criteria().len();
    solution.payoff.iter().try_for_each(|table| payoff(table, count))?;
    let has_plan = answer.status == Status::Optimal || solution.has_plan();
    let complete = answer.plan.is_some() && answer.objective.is_some() && (count == 0 || solution.payoff.is_some());
    require(complete || !has_plan, || format!("solution {} is {} but incomplete", solution.id, answer.status.word()))?;
    if has_plan || !answer.criteria.is_empty() {
        sized("an answer's list of criteria", answer.criteria.len(), count)?;
    }
    finite("an answer", answer.criteria.iter().flat_map(|attained| &attained.value))?;
    finite("a list of levels", solution.levels.iter().flatten())?;
    // The rows of requirements follow the model's, and only an instance knows how many they are.
    let has_requirements = !solution.inputs.problem.requirements.is_empty();
    if let Some(plan) = &answer.plan {
        let columns = [&plan.column_values, &plan.column_duals].map(|numbers| (numbers, layout.column_count()));
        let row_count = if has_requirements { plan.row_values.len().max(layout.model_rows) } else { layout.model_rows };
        let rows = [&plan.row_values, &plan.row_duals].map(|numbers| (numbers, row_count));
        for (numbers, wanted) in columns.into_iter().chain(rows) {
            sized("a plan", numbers.len(), wanted)?;
            // Packed numbers were checked as they were read.
            if numbers.is_unpacked() {
                finite("a plan", numbers.iter())?;
            }
        }
    }
    answer
        .by_scenario
        .iter()
        .try_for_each(|values| sized("a list of values by scenario", values.len(), layout.blocks.len()))?;
    answer.ray.iter().try_for_each(|&(column, _)| place(layout, Place::Column(column)))?;
    let mut rows = solution.explanation.iter().flat_map(|stored| &stored.rows).filter(|_| !has_requirements);
    rows.try_for_each(|&row| place(layout, Place::Row(row)))?;
    solution.explanation.iter().try_for_each(|stored| explanation(stored, layout, count))
}

fn place(layout: &Layout, place: Place) -> Result<(), Error> {
    match place {
        Place::Row(row) => require(row < layout.model_rows, || format!("the model has no row with index {row}")),
        Place::Column(j) => require(j < layout.column_count(), || format!("the model has no column with index {j}")),
    }
}

fn explanation(explanation: &Explanation, layout: &Layout, count: usize) -> Result<(), Error> {
    explanation.bounds.iter().try_for_each(|&column| place(layout, Place::Column(column)))?;
    explanation.relaxed_bounds.iter().try_for_each(|own| place(layout, own.0).and(finite("a relaxation", [&own.2])))?;
    let check = |change: &Modification| change.check_within(layout.model_rows, layout.column_count());
    explanation.relaxation.iter().try_for_each(check).map_err(|cause| Error::Refused(cause.into()))?;
    let mut limits = explanation.limits.iter().chain(explanation.relaxed_limits.iter().map(|(criterion, _)| criterion));
    require(limits.all(|&criterion| criterion < count), || "a conflict names a criterion that is missing".into())
}
