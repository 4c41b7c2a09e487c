//! The lines of a criteria file, added one by one to an open study.

use std::sync::Arc;

use super::error::require;
use super::{Edit, Error, Study};
use crate::formats::criteria::{
    Assumptions, Line, Vocabulary, caption, keyword, label, parse_change, parse_line, statements,
};
use crate::formats::{self, text::Text};
use crate::model::expression::{Expression, INFINITE, Source};
use crate::model::scenarios::Origin;
use crate::model::{Change, ChangeId, Criterion, Definition, Diagnostic, Kind, Labels, Linear, Pattern, Sense};

impl Study {
    /// All or none. Gives the warnings and notes about them.
    pub fn add_lines(&mut self, lines: &str) -> Result<Vec<Diagnostic>, Error> {
        let guesses = |study: &Self| formats::time_guesses(&study.inputs().problem, study.instance());
        let (before, known) = (self.inputs().clone(), guesses(self));
        let mut notes = Vec::new();
        let added = statements(&Text::new("", lines)).into_iter().try_for_each(|line| self.add_line(line, &mut notes));
        added.inspect_err(|_| self.amend(|work| work.inputs = before))?;
        notes.extend(guesses(self).into_iter().filter(|guess| !known.contains(guess)));
        Ok(notes)
    }

    /// A criterion over (column, coefficient).
    pub fn add_sum(&mut self, name: &str, maximise: bool, terms: &[(usize, f64)], constant: f64) -> Result<(), Error> {
        let columns = &self.inputs().problem.model.columns;
        require(terms.iter().all(|term| term.0 < columns.len()), || {
            format!("{name} has a column that the model lacks")
        })?;
        let is_finite = terms.iter().map(|term| term.1).chain([constant]).all(|number| number.abs() < INFINITE);
        require(is_finite, || format!("{name} has a number that is not finite"))?;
        let Linear { terms, .. } = Linear::new(terms.into(), 0.0);
        require(!terms.is_empty(), || format!("{name} depends on no column"))?;
        let named = |&(column, factor): &(usize, f64)| (factor, Source::Columns(Pattern::new(&columns[column])));
        let definition = match constant {
            0.0 => Definition::Terms(Arc::new(terms)),
            _ => Definition::of(Expression { terms: terms.iter().map(named).collect(), constant }),
        };
        self.put_criterion(Criterion::new(
            name,
            Kind::of(if maximise { Sense::Maximise } else { Sense::Minimise }),
            definition,
        ))
    }

    /// The edit that adds a change, or replaces its namesake.
    pub fn putting_change(&self, change: Change) -> Edit {
        let changes = &self.inputs().problem.changes;
        let position = changes.iter().position(|known| known.name == change.name).unwrap_or(changes.len());
        Edit::PutChange(ChangeId { scenario: None, position }, Some(change))
    }

    fn put_criterion(&mut self, criterion: Criterion) -> Result<(), Error> {
        let known = &self.inputs().problem.criteria;
        let is_first = known.is_empty();
        self.edit(match known.iter().position(|own| own.name == criterion.name) {
            Some(position) => Edit::Redefine(position, criterion),
            None => Edit::AddCriterion(criterion),
        })?;
        // The model's objective has joined the first criterion, which it does not in a file.
        if is_first && self.criteria().len() == 2 {
            self.edit(Edit::RemoveCriterion(0))?;
        }
        Ok(())
    }

    fn add_line(&mut self, line: &str, notes: &mut Vec<Diagnostic>) -> Result<(), Error> {
        if let Some((text, shown)) = label(line) {
            notes.extend(Labels::objection(text, self.instance()).map(Diagnostic::warning));
            return self.edit(Edit::Label(text.into(), shown.into())).map(drop);
        }
        let problem = &self.inputs().problem;
        let edit = match (caption(line), keyword(line)) {
            (Some((name, caption)), _) => {
                let position = self.criterion_named(name)?;
                Edit::Redefine(position, Criterion { caption, ..self.criteria()[position].clone() })
            }
            (_, Some(("change", ..))) => self.putting_change(parse_change(line)?),
            (_, Some(_)) => {
                let mut assumptions = Assumptions::after(problem.scenarios_in_effect());
                assumptions.add(line, Origin::default())?;
                let files = assumptions.files.clone();
                let (_, mut scenarios) = assumptions.finish()?;
                scenarios.is_from_file = problem.scenarios_in_effect().is_from_file;
                for (position, (path, _)) in files {
                    let (file, remarks) = formats::read_scenario(path.as_ref(), problem)?;
                    scenarios.list[position].file = Some(file);
                    notes.extend(remarks);
                }
                Edit::Scenarios(scenarios)
            }
            _ => match parse_line(line, Vocabulary { model: &problem.model, criteria: &problem.criteria })? {
                Line::Criterion(criterion) => return self.put_criterion(criterion),
                Line::Requirement(requirement) => Edit::Require(requirement),
            },
        };
        self.edit(edit).map(drop)
    }
}
