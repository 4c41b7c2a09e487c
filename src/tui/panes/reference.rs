//! Editing a criterion's reference trajectory.

use std::collections::BTreeMap;

use crate::model::number::show_exact;
use crate::model::{Definition, Kind};
use crate::session::{Chore, Edit, Job};
use crate::tui::app::{App, Outcome, Refusal, Shell};
use crate::tui::desk::Desk;
use crate::tui::dialogs::files::path_of;
use crate::tui::dialogs::form::{Form, number};

pub type Reference = BTreeMap<u32, f64>;

/// The criterion that measures a trajectory against a reference, with that reference: the selected one if it does.
pub fn of<'a>(desk: &'a Desk, trajectory: &str) -> Option<(usize, &'a Reference)> {
    let criteria = desk.session.criteria();
    let selected = desk.panes.criteria.cursor.index(criteria.len());
    selected.into_iter().chain(0..criteria.len()).find_map(|position| match &criteria[position].definition {
        Definition::Trajectory { name, reference } if name == trajectory && criteria[position].kind != Kind::Der => {
            Some((position, &**reference))
        }
        _ => None,
    })
}

/// Opens `form` for the criterion that follows the trajectory.
pub fn ask(desk: &Desk, shell: &mut Shell, trajectory: &str, form: fn(&Desk, usize) -> Form) -> Outcome {
    let missing =
        || format!("no criterion compares {trajectory} with a reference; a adds one, of type sup, inf or fol");
    shell.ask(form(desk, of(desk, trajectory).ok_or_else(missing)?.0));
    Ok(())
}

/// Proposes the period under the plot's cursor, or else all.
pub fn span_form(desk: &Desk, criterion: usize) -> Form {
    let (periods, cursor) = (&desk.session.instance().periods, desk.panes.trajectories.cursor);
    let own = &desk.session.criteria()[criterion];
    let (mut first, last, mut value) = (1, periods.count, 0.0);
    if let Definition::Trajectory { name, reference } = &own.definition {
        let points = periods.trajectory(name).into_iter().flat_map(|trajectory| &trajectory.points);
        first = points.map(|point| point.0).find(|&period| period > 0).unwrap_or(first);
        value = reference.get(&cursor.unwrap_or(first)).copied().unwrap_or(value);
    }
    let accept = move |app: &mut App, texts: &[&str]| {
        let value = number(texts[0])?;
        let span =
            |text| span(text, (first, last)).map(|(first, last)| Edit::ReferenceSpan { criterion, first, last, value });
        let (desk, shell) = app.parts()?;
        desk.edit(Edit::Several(texts[1].split(',').map(span).collect::<Result<_, _>>()?))?;
        shell.tell("The reference trajectory has changed. F5 solves.");
        Ok(())
    };
    Form::new(format!("Reference trajectory of {}", own.name), "reference-trajectory", accept)
        .field("Value", show_exact(value))
        .field("Periods", cursor.filter(|&period| period > 0).map_or("all".into(), |period| period.to_string()))
        .hint(format!("Periods: all, one such as {last}, a range such as {first}-{last}, or several with commas."))
}

fn span(text: &str, all: (u32, u32)) -> Result<(u32, u32), Refusal> {
    let period = |text: &str| text.trim().parse().map_err(|_| Refusal(format!("`{}` is not a period", text.trim())));
    match text.split_once('-').or(text.split_once("..")) {
        _ if text.trim().eq_ignore_ascii_case("all") => Ok(all),
        Some((first, last)) => Ok((period(first)?, period(last)?)),
        None => period(text).map(|period| (period, period)),
    }
}

pub fn file_form(desk: &Desk, criterion: usize) -> Form {
    let accept = move |app: &mut App, texts: &[&str]| {
        let path = Some(texts[0]).filter(|text| !text.is_empty()).map(path_of).ok_or("a file is needed")?;
        app.shell.submit(Job::Chore(Chore::ReadReference { criterion, path }));
        Ok(())
    };
    let title = format!("Load the reference trajectory of {}", desk.session.criteria()[criterion].name);
    Form::new(title, "reference-trajectory", accept).field("CSV file", "").hint("Two columns: period and value.")
}
