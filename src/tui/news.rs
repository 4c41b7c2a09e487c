//! What the user sees of the worker's events.

use super::app::{App, Outcome};
use super::desk::Desk;
use super::dialogs::errors::Errors;
use super::dialogs::output;
use super::dialogs::question::Question;
use super::panes::log;
use super::tutorial::Tutorial;
use crate::session::{Chore, Edit, Errand, Error, Event, Job, Session};

pub fn hear(app: &mut App, event: Event) -> Outcome {
    let running = app.desk.as_ref().and_then(|desk| desk.session.activity()).map(|activity| activity.task);
    if let Some(desk) = &mut app.desk {
        desk.session.absorb(&event);
        log::record(desk, &event);
    }
    app.shell.dialogs.iter_mut().for_each(|dialog| dialog.hear(&event));
    match event {
        Event::Opened(session) => opened(app, *session),
        Event::Finished { ending, .. } => {
            let Ok((desk, shell)) = app.parts() else { return Ok(()) };
            // The end of a task that a newer one has replaced is no news.
            let Some(task) = running.filter(|_| desk.session.activity().is_none()) else { return Ok(()) };
            desk.finished(task, ending, shell).into_iter().for_each(|error| shell.ask(Errors::new(&error)));
        }
        Event::Saved { path, .. } => output::written(&mut app.shell, &path, &[]),
        Event::Written { path, notes } => output::written(&mut app.shell, &path, &notes),
        Event::Recent { files, recoveries } => (app.shell.recent, app.shell.recoveries) = (files, recoveries),
        Event::Reference { criterion, values } => {
            let (desk, shell) = app.parts()?;
            let count = values.len();
            desk.edit(Edit::Reference(criterion, values))?;
            shell.tell(format!("Loaded the reference of {count} periods. F5 solves."));
        }
        Event::Diagnosed(inputs, diagnosis) => app.parts()?.0.panes.diagnostics.receive(&inputs, diagnosis),
        Event::ModelChanged => offer_reload(app),
        Event::Autosaved => app.shell.autosave_failure = None,
        Event::Failed(errand, error) => failed(app, errand, &error),
        _ => {}
    }
    Ok(())
}

/// A question would catch keys that are meant for a text, so while one is typed the offer is a message.
fn offer_reload(app: &mut App) {
    let Some(source) = app.desk_in_sight().and_then(|desk| desk.session.source()) else { return };
    let file = source.file.display().to_string();
    if !app.shell.dialogs.is_empty() || app.context().takes_text() {
        return app.shell.tell(format!("{file} has changed. Ctrl-L reloads it."));
    }
    let text =
        format!("{file} has been written again. A reload keeps your criteria, requirements, wishes and history.");
    let question = Question::new("Reload the model?", text, "reload").or("Reload it", App::reload);
    app.shell.ask(question.or("Not now; Ctrl-L reloads later", |_| Ok(())));
}

fn opened(app: &mut App, session: Session) {
    let Some(pending) = app.opening.take() else { return };
    if let Some(old) = app.desk.as_mut().filter(|old| old.is_busy()) {
        old.cancel(&mut app.shell);
    }
    app.shell.submit(Job::Watch(session.source().cloned()));
    let mut desk = Desk::new(session, &mut app.shell);
    desk.tutorial = pending.for_tutorial.then(|| Tutorial::new(&desk));
    if pending.is_reload {
        desk.solve(&mut app.shell);
        app.shell.tell(format!("Reloaded {}.", pending.name));
        let losses: Vec<_> = desk.session.losses().collect();
        if !losses.is_empty() {
            let text = format!("The reload left these out:\n{}", losses.join("\n"));
            app.shell.ask(Question::new("What no longer matches", text, "reload").or("Go on", |_| Ok(())));
        }
    } else if !desk.session.work().note.is_empty() {
        app.shell.tell(format!("Opened {}: {}", pending.name, desk.session.work().note));
    }
    (app.desk, app.start) = (Some(desk), None);
    // Unsaved work on the problem that was open is offered back from now on.
    app.shell.submit(Job::Chore(Chore::Release));
    app.shell.submit(Job::Chore(Chore::Recent));
}

fn failed(app: &mut App, errand: Errand, error: &Error) {
    match errand {
        Errand::Autosave => return app.shell.autosave_failure = Some(error.to_string()),
        Errand::Write => {
            if let (Some(output), Error::Exists(_)) = (app.shell.writing.pop_front(), error) {
                return app.shell.ask(output::overwrite_question(output));
            }
        }
        Errand::Open => app.abandon_opening(),
        Errand::Other => {}
    }
    app.shell.ask(Errors::new(error));
}
