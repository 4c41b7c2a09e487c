//! Building a criterion in three questions: what it measures, its type, and its name.

use std::sync::Arc;

use super::browser::{self, Place};
use super::reference;
use crate::model::{Criterion, Definition, Instance, Kind, RowKind};
use crate::session::Edit;
use crate::tui::app::{App, Outcome, Shell};
use crate::tui::desk::Desk;
use crate::tui::dialogs::form::Form;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::dialogs::terms::Terms;
use crate::tui::keymap::Pane;
use crate::tui::widgets::text::count;

#[derive(Clone, Copy)]
enum Source {
    Row(usize),
    Trajectory(usize),
    Column(usize),
}

impl Source {
    fn name(self, instance: &Instance) -> &str {
        match self {
            Self::Row(row) => &instance.rows[row],
            Self::Trajectory(index) => &instance.periods.trajectories[index].name,
            Self::Column(column) => &instance.columns[column],
        }
    }

    /// MIN and MAX of a trajectory take its sum, without the initial condition.
    fn definition(self, kind: Kind, instance: &Instance) -> Definition {
        match self {
            Self::Row(row) => Definition::Row(row),
            Self::Column(column) => Definition::Terms(Arc::new(vec![(column, 1.0)])),
            Self::Trajectory(_) if kind.follows_trajectory() => {
                Definition::Trajectory { name: self.name(instance).into(), reference: Arc::default() }
            }
            Self::Trajectory(index) => {
                let points = instance.periods.trajectories[index].points.iter().filter(|point| point.0 > 0);
                Definition::Terms(Arc::new(points.map(|&(_, column)| (column, 1.0)).collect()))
            }
        }
    }
}

/// Starts a new criterion, or one in the place of `replacing`.
pub fn source_picker(desk: &Desk, replacing: Option<usize>) -> Picker {
    let instance = desk.session.instance().clone();
    let free_rows = (0..instance.rows.len()).filter(|&row| instance.row_kinds[row] == RowKind::Free).map(Source::Row);
    let sources: Vec<_> = free_rows.chain((0..instance.periods.trajectories.len()).map(Source::Trajectory)).collect();
    let item = |&source: &Source| match source {
        Source::Trajectory(index) => {
            let periods = count(instance.periods.trajectories[index].points.len(), "period");
            Item::new(source.name(&instance), format!("trajectory, {periods}"))
        }
        _ => Item::new(source.name(&instance), "N row"),
    };
    let (items, columns) = (sources.iter().map(item).collect(), instance.columns.clone());
    let choose = move |app: &mut App, index: usize| {
        let source = sources.get(index).copied().unwrap_or_else(|| Source::Column(index - sources.len()));
        app.shell.ask(kind_picker(instance.clone(), source, replacing));
        Ok(())
    };
    Picker::new("What should the criterion measure?", "define", items, choose).and_names(&columns, "column")
}

fn kind_picker(instance: Arc<Instance>, source: Source, replacing: Option<usize>) -> Picker {
    let meanings: &[&str] = match source {
        Source::Trajectory(_) => &[
            "make its sum over all periods small",
            "make its sum over all periods large",
            "keep its peak low: the largest excess over a reference",
            "keep its trough high: the smallest excess over a reference",
            "follow a reference closely: the largest distance from it",
            "keep it smooth: the largest change between periods",
        ],
        _ => &["the smaller the better", "the larger the better"],
    };
    let items = Kind::ALL.iter().zip(meanings).map(|(kind, &meaning)| Item::new(kind.word(), meaning)).collect();
    let title = format!("What is wanted of {}?", source.name(&instance));
    Picker::new(title, "types", items, move |app, index| {
        let ((desk, shell), kind) = (app.parts()?, Kind::ALL[index]);
        let mut definition = source.definition(kind, &instance);
        let old = replacing.and_then(|position| desk.session.criteria().get(position));
        // Another type for the same trajectory keeps its reference.
        if let (Some(Definition::Trajectory { name, reference }), Definition::Trajectory { name: new, reference: kept }) =
            (old.map(|old| &old.definition), &mut definition)
            && name == new
            && kind != Kind::Der
        {
            *kept = reference.clone();
        }
        let name = old.map_or_else(|| unused_name(desk, source.name(&instance), kind), |old| old.name.clone());
        shell.ask(name_form(Criterion { name, kind, definition }, replacing));
        Ok(())
    })
}

fn unused_name(desk: &Desk, source: &str, kind: Kind) -> String {
    let name = source.trim_end_matches('.');
    let taken = desk.session.criteria().iter().any(|criterion| criterion.name == name);
    if taken { format!("{name}_{}", kind.word()) } else { name.into() }
}

fn name_form(criterion: Criterion, replacing: Option<usize>) -> Form {
    let proposal = criterion.name.clone();
    let accept = move |app: &mut App, texts: &[&str]| {
        let (desk, shell) = app.parts()?;
        let criterion = Criterion { name: texts[0].into(), ..criterion.clone() };
        match replacing {
            Some(position) => desk.edit(Edit::Redefine(position, criterion))?,
            None => {
                desk.edit(Edit::AddCriterion(criterion))?;
                desk.panes.criteria.cursor.select(desk.session.criteria().len().saturating_sub(1));
                shell.tell(format!("Added {}. a adds another, c changes its details, F5 solves.", texts[0]));
            }
        }
        desk.go_to(Pane::Criteria);
        Ok(())
    };
    Form::new("Name the criterion", "define", accept).field("Name", proposal)
}

pub fn rename_form(desk: &Desk, position: usize) -> Form {
    name_form(desk.session.criteria()[position].clone(), Some(position))
}

/// Opens whatever holds the criterion's numbers.
pub fn change(desk: &mut Desk, shell: &mut Shell, position: usize) -> Outcome {
    match desk.session.criteria()[position].definition {
        Definition::Terms(_) => shell.ask(Terms::new(position)),
        Definition::Trajectory { .. } if desk.session.criteria()[position].kind == Kind::Der => {
            return Err("a der criterion has no coefficients and no reference; C redefines it".into());
        }
        Definition::Trajectory { .. } => shell.ask(reference::span_form(desk, position)),
        Definition::Row(row) => {
            browser::show(desk, Place::Row(row));
            desk.go_to(Pane::Entries);
            shell.tell("This criterion is an N row of the model. c changes a coefficient, n adds one, e returns.");
        }
    }
    Ok(())
}
