//! Editing a criterion's reference trajectory.

use crate::model::{Axis, Definition, Kind, Reference};
use crate::numbers::show_exact;
use crate::session::{IoTask, Job};
use crate::study::Edit;
use crate::tui::dialogs::files::path_of;
use crate::tui::dialogs::form::{Form, number};
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::{ActionResult, App, Refusal, Shell, Workspace};

/// The criterion that measures a trajectory against a reference, with that reference: the selected one if it does.
pub fn of<'a>(workspace: &'a Workspace, trajectory: &str) -> Option<(usize, &'a Reference)> {
    let criteria = workspace.session.criteria();
    let selected = workspace.panes[SELECTION].criterion.index(criteria.len());
    selected.into_iter().chain(0..criteria.len()).find_map(|position| match &criteria[position].definition {
        Definition::Trajectory { name, reference } if name == trajectory && criteria[position].kind != Kind::Der => {
            Some((position, &**reference))
        }
        _ => None,
    })
}

/// Opens `form` for the criterion that follows the trajectory.
pub fn ask(
    workspace: &Workspace,
    shell: &mut Shell,
    trajectory: &str,
    form: fn(&Workspace, usize) -> Form,
) -> ActionResult {
    let missing =
        || format!("no criterion compares {trajectory} with a reference; c on a `min deviation` criterion sets one");
    shell.ask(form(workspace, of(workspace, trajectory).ok_or_else(missing)?.0));
    Ok(())
}

/// Proposes the period under the plot's cursor, or else all.
pub fn span_form(workspace: &Workspace, criterion: usize) -> Form {
    let own = &workspace.session.criteria()[criterion];
    let axis = own.axis(workspace.session.instance()).cloned();
    let periods = || axis.iter().flat_map(|axis| &axis.periods).copied();
    let has_start = own.definition.generic_name().is_none();
    let first =
        periods().find(|&period| has_start || axis.as_ref().is_some_and(|axis| !axis.is_initial(period))).unwrap_or(1);
    let last = periods().next_back().unwrap_or(first);
    let cursor = workspace.panes[SELECTION].period.filter(|period| (first..=last).contains(period));
    let value = own.reference(workspace.session.instance()).get(&cursor.unwrap_or(first)).copied().unwrap_or(0.0);
    let shown = |period: u32| axis.as_ref().map_or(period.to_string(), |axis| axis.show(period));
    let proposal = cursor.map_or("all".into(), shown);
    let hint = format!(
        "Periods: all, one such as {1}, a range such as {0}..{1}, or several with commas.",
        shown(first),
        shown(last)
    );
    let accept = move |app: &mut App, texts: &[&str]| {
        let value = number(texts[0])?;
        let span = |text| {
            span(text, (first, last), axis.as_ref()).map(|(first, last)| Edit::ReferenceSpan {
                criterion,
                first,
                last,
                value,
            })
        };
        let (workspace, shell) = app.parts()?;
        workspace.edit(Edit::Several(texts[1].split(',').map(span).collect::<Result<_, _>>()?))?;
        shell.tell("The reference trajectory has changed. F5 solves.");
        Ok(())
    };
    Form::new(format!("Reference trajectory of {}", own.name), "reference-trajectory", accept)
        .field("Value", show_exact(value))
        .field("Periods", proposal)
        .hint(hint)
}

fn span(text: &str, all: (u32, u32), axis: Option<&Axis>) -> Result<(u32, u32), Refusal> {
    let period = |text: &str| {
        let found = axis.and_then(|axis| axis.period(text.trim()).or_else(|| axis.numbered(text.trim().parse().ok()?)));
        found.ok_or_else(|| Refusal(format!("`{}` is not a period", text.trim())))
    };
    match text.split_once("..").or(text.split_once('-').filter(|_| period(text).is_err())) {
        _ if text.trim().eq_ignore_ascii_case("all") => Ok(all),
        Some((first, last)) => Ok((period(first)?, period(last)?)),
        None => period(text).map(|period| (period, period)),
    }
}

pub fn file_form(workspace: &Workspace, criterion: usize) -> Form {
    let axis = workspace.session.criteria()[criterion].axis(workspace.session.instance()).cloned();
    let accept = move |app: &mut App, texts: &[&str]| {
        let path = Some(texts[0]).filter(|text| !text.is_empty()).map(path_of).ok_or("a file is needed")?;
        app.shell.submit(Job::Io(IoTask::ReadReference { criterion, path, axis: axis.clone() }));
        Ok(())
    };
    let title = format!("Load the reference trajectory of {}", workspace.session.criteria()[criterion].name);
    Form::new(title, "reference-trajectory", accept).field("CSV file", "").hint("Two columns: period and value.")
}
