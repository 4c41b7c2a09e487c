//! What the user sees of the worker's events.

use super::dialogs::errors::Errors;
use super::dialogs::output;
use super::dialogs::question::Question;
use super::panes::PANES;
use super::state::{ActionResult, App, Listed, Message, Workspace};
use super::tutorial;
use crate::model::{Instance, Names};
use crate::session::{Ending, Event, IoKind, IoTask, Job, Session};
use crate::study::{Edit, Error};

pub fn notify(app: &mut App, event: Event) -> ActionResult {
    let mut ends_task = false;
    if let Some(workspace) = &mut app.workspace {
        ends_task = workspace.session.absorb(&event);
        PANES.iter().for_each(|Listed(_, pane, _)| pane.notify(workspace, &event));
    }
    app.shell.dialogs.iter_mut().for_each(|dialog| dialog.notify(&event));
    match event {
        Event::Opened(session) => opened(app, *session),
        Event::Finished { ending: Ending::Cancelled, .. } if ends_task => app.shell.tell("Cancelled. F5 solves again."),
        // A wish that is at fault gets a line under the criteria.
        Event::Finished { ending: Ending::Failed(error), .. } if ends_task && !matches!(error, Error::Wish(_)) => {
            app.shell.ask(Errors::new(&error));
        }
        Event::Saved { path, .. } => output::written(&mut app.shell, &path, &[]),
        Event::Written { path, notes } => output::written(&mut app.shell, &path, &notes),
        Event::Recent { files, recoveries } => (app.shell.recent, app.shell.recoveries) = (files, recoveries),
        Event::Reference { criterion, values, .. } => {
            let (workspace, shell) = app.parts()?;
            let count = values.len();
            workspace.edit(Edit::Reference(criterion, values))?;
            shell.tell(format!("Loaded the reference of {count} periods. F5 solves."));
        }
        Event::ScenarioFile(file, warnings) => super::dialogs::scenarios::add_file(app, file, &warnings)?,
        Event::Note(note) if note.starts_with("warning: ") => app.shell.message = Some(Message::Noted(note)),
        Event::Moved(_, Err(error)) => app.shell.ask(Errors::new(&error)),
        Event::ModelChanged(file) => offer_reload(app, &file.display().to_string()),
        Event::Autosaved => app.shell.autosave_failure = None,
        Event::Failed(io_kind, error) => failed(app, io_kind, &error),
        _ => {}
    }
    Ok(())
}

/// A question would catch keys that are meant for a text, so while one is typed the offer is a message.
fn offer_reload(app: &mut App, file: &str) {
    if app.workspace_in_sight().is_none_or(|workspace| workspace.session.source.is_none()) {
        return;
    }
    if !app.shell.dialogs.is_empty() || app.context().takes_text() {
        return app.shell.tell(format!("{file} has changed. Ctrl-L reloads it."));
    }
    let text =
        format!("{file} has been written again. A reload keeps your criteria, requirements, wishes and history.");
    let question = Question::new("Reload the model?", text, "reload").or("Reload it", App::reload);
    app.shell.ask(question.or("Not now; Ctrl-L reloads later", |_| Ok(())));
}

/// What is taken for time in the largest variable of the main axis; or that nothing is, where labels have numbers.
fn time_guess(instance: &Instance) -> Option<String> {
    let axes = &instance.periods.axes;
    let on_main_axis = instance.variables.iter().filter(|own| own.time.as_ref().is_some_and(|time| time.axis == 0));
    let Some(largest) = on_main_axis.max_by_key(|own| own.columns.len()) else {
        let guessed = instance.variables.iter().filter(|own| !own.is_stated && own.is_bracketed());
        let has_numbers = |labels: &Names| labels.len() > 1 && labels[0].contains(|c: char| c.is_ascii_digit());
        let could_be = guessed.flat_map(|own| &own.indices).any(has_numbers);
        return could_be.then(|| "No index is taken for time. @ chooses one.".into());
    };
    let others = if axes.len() > 1 { format!(" The model has {} axes of time.", axes.len()) } else { String::new() };
    Some(format!("Time is taken to be {}.{others} @ chooses another index.", largest.guess(&instance.periods)?))
}

fn opened(app: &mut App, session: Session) {
    let Some(pending) = app.opening.take() else { return };
    if app.workspace.as_ref().is_some_and(|old| old.session.is_busy()) {
        app.shell.submit(Job::Cancel);
    }
    app.shell.submit(session.watch_job());
    let mut workspace = Workspace::new(session, PANES);
    if pending.for_tutorial {
        tutorial::begin_chapter(&mut workspace);
    }
    if pending.is_reload {
        workspace.session.request_solve();
        app.shell.tell(format!("Reloaded {}.", pending.name));
        let losses: Vec<_> = workspace.session.losses().collect();
        if !losses.is_empty() {
            let text = format!("The reload left these out:\n{}", losses.join("\n"));
            app.shell.ask(Question::new("What no longer matches", text, "reload").or("Go on", |_| Ok(())));
        }
    } else if !workspace.session.work().note.is_empty() {
        app.shell.tell(format!("Opened {}: {}", pending.name, workspace.session.work().note));
    } else if let Some(guess) = time_guess(workspace.session.instance().original()).filter(|_| !pending.for_tutorial) {
        app.shell.message = Some(Message::Noted(guess));
    }
    app.workspace = Some(workspace);
    app.start = None;
    // Unsaved work on the problem that was open is offered back from now on.
    app.shell.submit(Job::Io(IoTask::Release));
    app.shell.submit(Job::Io(IoTask::Recent));
}

fn failed(app: &mut App, io_kind: IoKind, error: &Error) {
    match io_kind {
        IoKind::Autosave => return app.shell.autosave_failure = Some(error.to_string()),
        IoKind::Write(path) => {
            if let (Some(output), Error::Exists(_)) = (output::ended(&mut app.shell, &path), error) {
                return app.shell.ask(output::overwrite_question(output));
            }
        }
        IoKind::Open => app.abandon_opening(),
        IoKind::Other => {}
    }
    app.shell.ask(Errors::new(error));
}
