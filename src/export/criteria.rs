//! Criteria and requirements as a criteria file of expressions.

use crate::model::expression::{Expression, Source};
use crate::model::{Caption, Criterion, Definition, Instance, Linear, Pattern, Problem, heading};

/// What follows the colon in a criterion's line.
pub fn criterion_body(criterion: &Criterion, instance: &Instance) -> String {
    let direction = if criterion.kind.sign() > 0.0 { "min" } else { "max" };
    let shape = criterion.kind.shape().map_or(String::new(), |shape| format!("{shape} "));
    format!("{direction} {shape}{}", expression(criterion, instance))
}

fn expression(criterion: &Criterion, instance: &Instance) -> Expression {
    match &criterion.definition {
        Definition::Expression { expression, .. } => expression.clone(),
        &Definition::Row(row) if instance.objective_row == Some(row) => Expression::of(Source::Objective),
        &Definition::Row(row) => Expression {
            constant: -instance.rhs[row],
            ..Expression::of(Source::Rows(Pattern::new(&instance.rows[row])))
        },
        Definition::Terms(terms) => of_terms(terms, instance),
        Definition::Trajectory { .. } => {
            let sums = criterion.series(instance).map(|series| series.sums).unwrap_or_default();
            of_terms(&sums.into_iter().flat_map(|(_, sum)| sum.terms).collect::<Vec<_>>(), instance)
        }
    }
}

/// One pattern where the columns' common start and end select just them, and otherwise each by its name.
fn of_terms(terms: &[(usize, f64)], instance: &Instance) -> Expression {
    let name = |column: usize| &*instance.columns[column];
    if let [(first, factor), _, ..] = *terms {
        let is_shared = |is_in: &dyn Fn(&str) -> bool| terms.iter().all(|&(column, _)| is_in(name(column)));
        let cuts = || name(first).char_indices().map(|(place, _)| name(first).split_at(place));
        let start = cuts().rev().map(|cut| cut.0).find(|start| is_shared(&|other| other.starts_with(start)));
        let end = cuts().map(|cut| cut.1).find(|end| is_shared(&|other| other.ends_with(end)));
        let pattern = Pattern::new(&[start.unwrap_or_default(), "*", end.unwrap_or_default()].concat());
        let short = Expression { terms: vec![(factor, Source::Columns(pattern))], constant: 0.0 };
        if short.sum(instance).is_ok_and(|sum| sum == Linear::new(terms.to_vec(), 0.0)) {
            return short;
        }
    }
    let terms = terms.iter().map(|&(column, factor)| (factor, Source::Columns(Pattern::new(name(column)))));
    Expression { terms: terms.collect(), constant: 0.0 }
}

/// The file's text, and what it cannot hold.
pub fn criteria_file(problem: &Problem, instance: &Instance) -> (String, Vec<String>) {
    let line =
        |criterion: &Criterion| format!("{} {}\n", heading(&criterion.name), criterion_body(criterion, instance));
    let requirements = problem.requirements.iter().map(|requirement| format!("{requirement}\n"));
    let has_reference = |criterion: &&Criterion| criterion.definition.reference().is_some_and(|path| !path.is_empty());
    let note = |criterion: &Criterion| format!("The reference trajectory of {} is not in it.", criterion.name);
    let notes = problem.criteria.iter().filter(has_reference).map(note).collect();
    let caption = |Criterion { name, caption, .. }: &Criterion| {
        let Caption { unit, description } = caption;
        (*caption != Caption::default()).then(|| format!("describe {} [{unit}] {description}\n", heading(name)))
    };
    let captions = problem.criteria.iter().filter_map(caption);
    (problem.criteria.iter().map(line).chain(requirements).chain(captions).collect(), notes)
}
