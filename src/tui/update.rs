//! Events change the state, and leave effects for the runtime to carry out. Nothing here does I/O.

use crossterm::event::{Event as TerminalEvent, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind};

use super::app::{App, Effect, Outcome, Shell};
use super::desk::Desk;
use super::dialogs::expression::{ExpressionEditor, Replaced};
use super::dialogs::{self, Flow, files::Files, help::Help, output, palette};
use super::help::Topic;
use super::keymap::{Action, Context, Mode, Pane, View};
use super::panes::{self, changes, criteria, verdict};
use super::tutorial::Tutorial;
use super::widgets::input::Typed;
use super::{mouse, news, start};
use crate::session::{self, Edit};

#[derive(Debug)]
pub enum Event {
    Terminal(TerminalEvent),
    News(session::Event),
    /// A signal asks the program to end, or the terminal is gone.
    HangUp,
}

impl Event {
    /// Whether it could change nothing, and so needs no frame.
    pub fn is_idle(&self) -> bool {
        matches!(self, Self::Terminal(TerminalEvent::Mouse(mouse)) if mouse.kind == MouseEventKind::Moved)
    }
}

pub fn update(app: &mut App, event: Event) {
    // These come in floods, and only the log cares.
    let minor = matches!(event, Event::News(session::Event::Iteration(_) | session::Event::Note(_)));
    let outcome = match event {
        Event::Terminal(TerminalEvent::Key(key)) if key.kind != KeyEventKind::Release => press(app, key),
        Event::Terminal(TerminalEvent::Paste(text)) => type_in(app, Typed::Paste(&text)),
        Event::Terminal(TerminalEvent::Mouse(event)) => mouse::handle(app, event),
        Event::Terminal(_) => Ok(()),
        Event::News(event) => news::hear(app, event),
        Event::HangUp => {
            quit(app);
            Ok(())
        }
    };
    app.shell.report(outcome);
    if let Some(desk) = app.desk.as_mut().filter(|_| !minor) {
        desk.settle(&mut app.shell);
    }
}

fn press(app: &mut App, key: KeyEvent) -> Outcome {
    let key = match (key.code, key.modifiers) {
        // Some terminals and scripts send these for Enter and Backspace.
        (KeyCode::Char('j'), KeyModifiers::CONTROL) => KeyCode::Enter.into(),
        (KeyCode::Char('h'), KeyModifiers::CONTROL) => KeyCode::Backspace.into(),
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

fn type_in(app: &mut App, typed: Typed) -> Outcome {
    app.shell.message = None;
    if let Some(dialog) = app.shell.dialogs.last_mut() {
        dialog.take(typed);
    } else if app.desk_in_sight().is_some() {
        panes::take(app.parts()?.0, typed);
    }
    Ok(())
}

/// Carries out an action on whatever has the focus.
pub fn act(app: &mut App, action: Action) -> Outcome {
    let (context, topic) = (app.context(), (action == Action::Help).then(|| app.topic()));
    app.shell.message = None;
    match (action, topic) {
        (Action::Quit, _) if context == Context::Mode(Mode::Question) => quit(app),
        (Action::Quit, _) => app.leave_desk(quit),
        (_, Some(topic)) if context != Context::Mode(Mode::Help) => app.shell.ask(Help::new(topic)),
        _ if !app.shell.dialogs.is_empty() => return in_dialog(app, action),
        (Action::HelpIndex, _) => app.shell.ask(Help::new(Topic::of("index"))),
        (Action::Palette, _) => app.shell.ask(palette::open(app)),
        (Action::Open, _) => Files::open(app.folder(), &mut app.shell),
        (Action::StartScreen, _) => app.show_start(),
        (Action::Recover, _) => return start::offer_recoveries(&mut app.shell),
        (Action::Tutorial, _) => match app.desk.as_mut().filter(|desk| desk.tutorial.is_some()) {
            Some(desk) => Tutorial::advance(desk),
            None => app.open_tutorial(),
        },
        (Action::Cancel, _) if app.opening.is_some() => stop_opening(app),
        _ if app.opening.is_some() => {}
        (Action::Reload, _) => return app.reload(),
        _ if app.start.is_some() => return start::act(app, action),
        _ => return app.parts().and_then(|(desk, shell)| on_desk(desk, shell, action)),
    }
    Ok(())
}

/// What was being typed is applied if it can be, so that the autosave has it.
fn quit(app: &mut App) {
    if let Some(desk) = &mut app.desk {
        drop(panes::finish_typing(desk));
    }
    app.shell.leaving = true;
}

fn stop_opening(app: &mut App) {
    app.shell.effects.push(Effect::Cancel);
    app.abandon_opening();
}

/// The dialog leaves the stack while it acts, so that it can change the application and open others.
fn in_dialog(app: &mut App, action: Action) -> Outcome {
    let Some(mut dialog) = app.shell.dialogs.pop() else { return Ok(()) };
    let depth = app.shell.dialogs.len();
    let flow = if action == Action::Cancel { Ok(Flow::Close) } else { dialog.act(app, action) };
    if flow != Ok(Flow::Close) {
        app.shell.dialogs.insert(depth.min(app.shell.dialogs.len()), dialog);
    }
    flow.map(drop)
}

fn on_desk(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let typing = desk.context().takes_text();
    let leaves = matches!(
        action,
        Action::Solve | Action::Save | Action::NextPane | Action::PreviousPane | Action::Show(_) | Action::Nudge(_)
    );
    if typing && leaves {
        panes::finish_typing(desk)?;
    }
    let count = desk.shown_panes().len();
    match action {
        Action::Solve => desk.solve(shell),
        Action::Cancel if !typing => go_back(desk, shell),
        Action::Show(view) => (desk.view, desk.slot, desk.maximised) = (view, 0, false),
        Action::NextPane => desk.slot = (desk.slot + 1) % count,
        Action::PreviousPane => desk.slot = (desk.slot + count - 1) % count,
        Action::Maximise => desk.maximised ^= true,
        Action::Undo => shell.tell(format!("Undid {}.", desk.session.undo().ok_or("there is nothing to undo")?)),
        Action::Redo => shell.tell(format!("Redid {}.", desk.session.redo().ok_or("there is nothing to redo")?)),
        Action::Nudge(steps) => desk.steer(Edit::Nudge(criteria::selected(desk)?, steps), shell)?,
        Action::Save => shell.ask(output::save_form(desk)),
        Action::Export => shell.ask(output::export_form(desk)?),
        Action::Report => shell.ask(output::report_form(desk)?),
        Action::AddCriterion => shell.ask(ExpressionEditor::new(desk, Replaced::Nothing)),
        Action::Requirements => _ = desk.go_to(Pane::Changes),
        Action::WriteCriteria => shell.ask(output::criteria_form(desk)?),
        Action::Payoff => shell.ask(dialogs::payoff::PayoffTable::new(desk)?),
        Action::Meps => shell.ask(criteria::meps_form(desk)?),
        Action::Sets => shell.ask(changes::set_picker(desk)?),
        Action::Relax => verdict::relax(desk, shell)?,
        Action::EndTutorial => desk.tutorial = None,
        _ => panes::act(desk, shell, action)?,
    }
    Ok(())
}

/// Esc undoes one thing at a time: running work, then a zoom, then a view.
fn go_back(desk: &mut Desk, shell: &mut Shell) {
    if desk.is_busy() {
        desk.cancel(shell);
    } else if desk.maximised {
        desk.maximised = false;
    } else {
        (desk.view, desk.slot) = (View::Explore, 0);
    }
}
