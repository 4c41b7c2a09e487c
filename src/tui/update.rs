//! Events change the state, and leave effects for the runtime to carry out. Nothing here does I/O.

use crossterm::event::{Event as TerminalEvent, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind};

use super::dialogs::change::ChangeEditor;
use super::dialogs::expression::{ExpressionEditor, Replaced};
use super::dialogs::files::Files;
use super::dialogs::help::Help;
use super::dialogs::picker::Picker;
use super::dialogs::scenarios;
use super::dialogs::{output, palette, time};
use super::help::Topic;
use super::keymap::{Action, Context, Mode, PaneId, View};
use super::panes::explore::log::LOG;
use super::panes::explore::payoff::PayoffTable;
use super::panes::explore::{criteria, verdict};
use super::panes::history;
use super::panes::model::{modifications, variables};
use super::state::{ActionResult, App, Flow, Message, Shell, Workspace};
use super::widgets::input::Typed;
use super::{layout, mouse, notifications, start, tutorial};
use crate::session::{self, Job};
use crate::study::Edit;

#[derive(Debug)]
pub enum Event {
    Terminal(TerminalEvent),
    Notification(session::Event),
    /// A signal asks the program to end, or the terminal is gone.
    HangUp,
    /// A signal asks it to stop for a while.
    Suspend,
}

impl Event {
    /// Whether it could change nothing, and so needs no frame.
    pub fn is_idle(&self) -> bool {
        matches!(self, Self::Terminal(TerminalEvent::Mouse(mouse)) if mouse.kind == MouseEventKind::Moved)
    }
}

pub fn update(app: &mut App, event: Event) {
    // These come in floods, and only the log cares.
    let minor = matches!(
        event,
        Event::Notification(session::Event::Iteration(_) | session::Event::Search(_) | session::Event::Note(_))
    );
    let outcome = match event {
        Event::Terminal(TerminalEvent::Key(key)) if key.kind != KeyEventKind::Release => press(app, key),
        Event::Terminal(TerminalEvent::Paste(text)) => type_in(app, Typed::Paste(&text)),
        Event::Terminal(TerminalEvent::Mouse(event)) => mouse::handle(app, event, act),
        Event::Terminal(_) => Ok(()),
        Event::Notification(event) => notifications::notify(app, event),
        Event::Suspend => {
            app.shell.suspending = true;
            Ok(())
        }
        Event::HangUp => {
            quit(app);
            Ok(())
        }
    };
    app.shell.report(outcome);
    if let Some(workspace) = app.workspace.as_mut().filter(|_| !minor) {
        workspace.refresh();
        tutorial::watch(workspace);
        workspace.session.keep_in_memory(history::in_sight(workspace));
        app.shell.jobs.extend(workspace.session.due_jobs());
    }
}

fn press(app: &mut App, key: KeyEvent) -> ActionResult {
    let key = match (key.code, key.modifiers) {
        // Some terminals and scripts send these for Enter and Backspace.
        (KeyCode::Char('j'), KeyModifiers::CONTROL) => KeyCode::Enter.into(),
        (KeyCode::Char('h'), KeyModifiers::CONTROL) => KeyCode::Backspace.into(),
        // Windows reports AltGr, which many keyboards need for `[` or `@`, as Ctrl with Alt.
        (KeyCode::Char(_), held) if held.contains(KeyModifiers::CONTROL | KeyModifiers::ALT) => key.code.into(),
        // On a slow line, Esc and the key after it arrive together and read as Alt.
        (code, KeyModifiers::ALT) if !app.context().takes_text() && !app.shell.dialogs.is_empty() => {
            act(app, Action::Cancel)?;
            code.into()
        }
        _ => key,
    };
    match app.context().action(key) {
        Some(action) => act(app, action),
        None => type_in(app, Typed::Key(key)),
    }
}

fn type_in(app: &mut App, typed: Typed) -> ActionResult {
    app.shell.message = None;
    if let Some(dialog) = app.shell.dialogs.last_mut() {
        dialog.take(typed);
    } else if app.workspace_in_sight().is_some() {
        let workspace = app.parts()?.0;
        workspace.focused().take(workspace, typed);
    }
    Ok(())
}

/// Carries out an action on whatever has the focus.
pub fn act(app: &mut App, action: Action) -> ActionResult {
    let context = app.context();
    let topic = (action == Action::Help).then(|| topic(app));
    app.shell.message = None;
    match (action, topic) {
        (Action::Quit, _) if context == Context::Mode(Mode::Question) => quit(app),
        (Action::Quit, _) => app.leave_workspace(quit),
        (_, Some(topic)) if context != Context::Mode(Mode::Help) => app.shell.ask(Help::new(topic)),
        _ if !app.shell.dialogs.is_empty() => return in_dialog(app, action),
        (Action::HelpIndex, _) => app.shell.ask(Help::new(Topic::of("index"))),
        (Action::Palette, _) => app.shell.ask(palette::open(app)),
        (Action::Open, _) => Files::open(app.folder(), &mut app.shell),
        (Action::StartScreen, _) => app.show_start(),
        (Action::Recover, _) => return start::offer_recoveries(&mut app.shell),
        (Action::Tutorial, _) => match app.workspace.as_mut().filter(|workspace| workspace.tutorial.is_some()) {
            Some(workspace) => match tutorial::next_chapter(workspace) {
                Some(chapter) => app.open_tutorial(chapter),
                None => tutorial::advance(workspace),
            },
            None => app.open_tutorial(app.workspace_in_sight().and_then(tutorial::chapter_for).unwrap_or(0)),
        },
        (Action::Cancel, _) if app.opening.is_some() => stop_opening(app),
        _ if app.opening.is_some() => {}
        (Action::Reload, _) => return app.reload(),
        _ if app.start.is_some() => return start::act(app, action),
        _ => return app.parts().and_then(|(workspace, shell)| in_workspace(workspace, shell, action)),
    }
    Ok(())
}

/// What was being typed is applied if it can be, so that the autosave has it.
fn quit(app: &mut App) {
    if let Some(workspace) = &mut app.workspace {
        drop(workspace.finish_typing());
    }
    app.shell.leaving = true;
}

fn stop_opening(app: &mut App) {
    app.shell.submit(Job::Cancel);
    app.abandon_opening();
}

/// The dialog leaves the stack while it acts, so that it can change the application and open others.
fn in_dialog(app: &mut App, action: Action) -> ActionResult {
    let Some(mut dialog) = app.shell.dialogs.pop() else { return Ok(()) };
    let depth = app.shell.dialogs.len();
    let flow = if action == Action::Cancel { Ok(Flow::Close) } else { dialog.act(app, action) };
    if flow != Ok(Flow::Close) {
        app.shell.dialogs.insert(depth.min(app.shell.dialogs.len()), dialog);
    }
    flow?;
    let Some(chosen) = app.shell.chosen.take() else { return Ok(()) };
    let message = app.shell.message.take();
    let result = act(app, chosen);
    app.shell.message = app.shell.message.take().or(message);
    result
}

fn in_workspace(workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
    let typing = workspace.context().takes_text();
    let leaves = matches!(
        action,
        Action::Solve | Action::Save | Action::NextPane | Action::PreviousPane | Action::Show(_) | Action::Nudge(_)
    );
    if typing && leaves {
        workspace.finish_typing()?;
    }
    let count = workspace.shown_panes().len();
    match action {
        Action::Solve => {
            workspace.session.request_solve();
            workspace.session.resume_scenarios();
        }
        Action::Cancel if !typing => go_back(workspace),
        Action::Show(view) => {
            (workspace.view, workspace.slot, workspace.maximised) = (view, 0, false);
            if view == View::Model && !workspace.is_large() {
                workspace.go_to(PaneId::Browser);
            }
        }
        Action::NextPane => workspace.slot = (workspace.slot + 1) % count,
        Action::PreviousPane => workspace.slot = (workspace.slot + count - 1) % count,
        Action::Maximise => workspace.maximised ^= true,
        Action::Undo => shell.tell(format!("Undid {}.", workspace.session.undo().ok_or("there is nothing to undo")?)),
        Action::Redo => shell.tell(format!("Redid {}.", workspace.session.redo().ok_or("there is nothing to redo")?)),
        Action::Nudge(_) if workspace.focus() == PaneId::Changes => {
            workspace.focused().act(workspace, shell, action)?
        }
        Action::Nudge(_) if workspace.is_multi() && !layout::shows_criteria(workspace) => {
            return Err("no RFP has moved, since the criteria are out of sight; e shows them".into());
        }
        Action::Search => shell.ask(Picker::search_of(workspace.focused().lines(workspace))?),
        Action::Time => shell.ask(time::picker(workspace, variables::selected(workspace))?),
        Action::Nudge(steps) => workspace.steer(Edit::Nudge(criteria::selected(workspace)?, steps))?,
        Action::Save => shell.ask(output::save_form(workspace)),
        Action::Export => shell.ask(output::export_form(workspace, workspace.panes[LOG].transcript.text())?),
        Action::Report => shell.ask(output::report_form(
            workspace,
            history::compared(workspace).iter().map(|solution| solution.id).collect(),
        )?),
        Action::AddCriterion => shell.ask(ExpressionEditor::new(workspace, Replaced::Nothing)),
        Action::AddChange => shell.ask(ChangeEditor::adding(workspace, workspace.focused().selected(workspace), "")?),
        Action::Share => match workspace.focused().selected(workspace).filter(|selected| !selected.of_rows) {
            Some(selected) => scenarios::share(workspace, shell, &[selected.pattern])?,
            None => shell.ask(scenarios::sharing_picker(workspace)),
        },
        Action::Variables => _ = workspace.go_to(PaneId::Variables),
        Action::Ranges if workspace.go_to(PaneId::Ranges) => {}
        Action::Ranges => {
            workspace.go_to(PaneId::Variables);
            shell.tell("Select a variable and press w, to see how far it can move in plans that are nearly as good.");
        }
        Action::Requirements => _ = workspace.go_to(PaneId::Requirements),
        Action::WriteCriteria => shell.ask(output::criteria_form(workspace)?),
        Action::Payoff => shell.ask(PayoffTable::new(workspace)?),
        Action::Meps => shell.ask(criteria::meps_form(workspace)?),
        Action::Sets => shell.ask(modifications::set_picker(workspace)?),
        Action::Relax => verdict::relax(workspace, shell)?,
        Action::Accept => workspace.session.accept_incumbent()?,
        Action::Rescale => {
            workspace.steer(Edit::Rescale)?;
            workspace.session.request_solve();
        }
        Action::EndTutorial => workspace.tutorial = None,
        _ => workspace.focused().act(workspace, shell, action)?,
    }
    Ok(())
}

/// Esc undoes one thing at a time: running work, then a zoom, then a view.
fn go_back(workspace: &mut Workspace) {
    if workspace.session.is_busy() {
        workspace.session.cancel();
    } else if workspace.maximised {
        workspace.maximised = false;
    } else {
        workspace.view = View::Explore;
        workspace.slot = 0;
    }
}

/// What F1 explains: a refusal on the screen, or else exactly what has the focus.
pub fn topic(app: &App) -> Topic {
    let context = app.context();
    let page = match (app.shell.dialogs.last(), app.workspace_in_sight(), &app.start) {
        (Some(dialog), ..) => dialog.page(),
        (None, Some(workspace), _) => workspace.page(),
        (None, None, Some(start)) if app.opening.is_none() => start::page(start, &app.shell).into(),
        _ => context.page().into(),
    };
    let refusal = match &app.shell.message {
        Some(Message::Refused(text)) => Some(text.clone()),
        _ => None,
    };
    Topic { page, context: Some(context), refusal }
}
