//! Criteria, requirements, changes and scenarios as a criteria file of expressions.

use std::path::Path;

use crate::model::expression::{Expression, Source, quoted};
use crate::model::scenarios::BASE;
use crate::model::{Caption, Criterion, Definition, Instance, Linear, Pattern, Problem, heading};
use crate::model::{Change, Scenario};
use crate::numbers::show_exact;

/// What follows the colon in a criterion's line.
pub fn criterion_body(criterion: &Criterion, instance: &Instance) -> String {
    let direction = if criterion.kind.sign() > 0.0 { "min" } else { "max" };
    let shape = criterion.kind.shape().map_or(String::new(), |shape| format!("{shape} "));
    let instance = instance.original();
    let across = criterion.across.words();
    let sum = expression(criterion, instance).to_string();
    // Before a sign, a word such as `worst` would be read as the column of that name.
    let zero = if shape.is_empty() && sum.starts_with('-') && instance.columns.contains(across.trim_end()) {
        "0 "
    } else {
        ""
    };
    format!("{direction} {across}{shape}{zero}{sum}")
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

/// The lines of the changes and scenarios, for a file in `folder`; without one, files have only their names. A change that is off becomes a comment.
pub fn scenario_lines(problem: &Problem, folder: Option<&Path>) -> String {
    let line = |keyword: &str, name: &str, change: &Change| {
        format!("{}{keyword} {} {}\n", if change.is_on { "" } else { "# " }, heading(name), change.rule)
    };
    let mut text: String = problem.changes.iter().map(|change| line("change", &change.name, change)).collect();
    for Scenario { name, file, changes, percent } in &problem.scenarios.list {
        let path = file.as_ref().map(|file| match folder {
            Some(folder) => file.path.strip_prefix(folder).unwrap_or(&file.path).to_string_lossy().into_owned(),
            None => file.name(),
        });
        if path.is_some() || (name != BASE && changes.iter().all(|change| !change.is_on)) {
            let model = path.map_or(String::new(), |path| format!(" model {}", quoted(&path)));
            text += &format!("scenario {}{model}\n", heading(name));
        }
        text.extend(changes.iter().map(|change| line("scenario", name, change)));
        text.extend(percent.as_ref().map(|own| format!("probability {} {}%\n", heading(name), show_exact(own.0))));
    }
    text.extend(problem.scenarios.shared.iter().map(|(pattern, _)| format!("shared {}\n", quoted(&pattern.text))));
    text
}

/// The text of a file at `path`, and what it cannot hold.
pub fn criteria_file(problem: &Problem, instance: &Instance, path: &Path) -> (String, Vec<String>) {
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
    let path = std::path::absolute(path).unwrap_or_default();
    let scenarios = scenario_lines(problem, path.parent());
    let captions = problem.criteria.iter().filter_map(caption);
    let labels = problem.labels.iter().map(|(text, shown)| format!("label {} {shown}\n", heading(text)));
    let lines = problem.criteria.iter().map(line).chain(requirements).chain([scenarios]);
    (lines.chain(captions).chain(labels).collect(), notes)
}
