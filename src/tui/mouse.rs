//! The mouse acts on what the last frame drew under it.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::keymap::{Action, Motion};
use super::panes::explore::criteria;
use super::state::{ActionResult, App};
use super::widgets::canvas::Target;

/// Carries out an action on whatever has the focus.
type Act = fn(&mut App, Action) -> ActionResult;

pub fn handle(app: &mut App, event: MouseEvent, act: Act) -> ActionResult {
    let at = Position::new(event.column, event.row);
    let under: Vec<_> = app.shell.drawn.targets.iter().filter(|(area, _)| area.contains(at)).copied().collect();
    match event.kind {
        MouseEventKind::Down(MouseButton::Left) => click(app, &under, at, act),
        MouseEventKind::Drag(MouseButton::Left) => drag(app, at),
        MouseEventKind::ScrollUp => enter(app, &under).and_then(|()| act(app, Action::Move(Motion::Up))),
        MouseEventKind::ScrollDown => enter(app, &under).and_then(|()| act(app, Action::Move(Motion::Down))),
        MouseEventKind::Up(_) => {
            app.shell.dragging = None;
            Ok(())
        }
        _ => Ok(()),
    }
}

/// Gives the focus to the pane under the pointer.
fn enter(app: &mut App, under: &[(Rect, Target)]) -> ActionResult {
    for &(area, target) in under {
        match target {
            Target::Pane(pane) => {
                let workspace = app.parts()?.0;
                if workspace.focus() != pane {
                    workspace.finish_typing()?;
                    workspace.go_to(pane);
                }
            }
            Target::List => app.shell.drawn.page = area,
            _ => {}
        }
    }
    Ok(())
}

fn click(app: &mut App, under: &[(Rect, Target)], at: Position, act: Act) -> ActionResult {
    app.shell.dragging = None;
    enter(app, under)?;
    let on_bar = under.iter().any(|(_, target)| matches!(target, Target::Bar(_)));
    for &(area, target) in under {
        match target {
            Target::Act(Action::Enter | Action::Column(_)) if on_bar => {}
            Target::Act(action) => act(app, action)?,
            Target::Field => {
                let (x, y) = (share(at.x, area.x, area.width), share(at.y, area.y, area.height));
                act(app, Action::Point(x, 1.0 - y))?;
            }
            Target::Bar(criterion) => app.shell.dragging = Some(criterion),
            Target::Pane(_) | Target::List => {}
        }
    }
    drag(app, at)
}

fn drag(app: &mut App, at: Position) -> ActionResult {
    let Some(criterion) = app.shell.dragging else { return Ok(()) };
    let bar = app.shell.drawn.targets.iter().find(|(_, target)| *target == Target::Bar(criterion));
    let Some(&(area, _)) = bar else { return Ok(()) };
    criteria::drag(app.parts()?.0, criterion, share(at.x, area.x, area.width))
}

/// From 0 at the first of `cells` to 1 at the last.
fn share(at: u16, first: u16, cells: u16) -> f64 {
    (f64::from(at.saturating_sub(first)) / f64::from(cells.saturating_sub(1).max(1))).min(1.0)
}
