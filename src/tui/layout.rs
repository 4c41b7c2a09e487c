//! Where the panes of each view go. On a small screen the pane with the focus takes room from its neighbours.

use ratatui::layout::Rect;

use super::keymap::{PaneId, View};
use super::panes::explore::criteria;
use super::panes::history;
use super::state::{Pane, Workspace};
use super::widgets::canvas::{cut_bottom, cut_left, cut_top};

/// From this size on, every pane has all the room that it needs.
const WIDE: u16 = 120;
const TALL: u16 = 34;

pub fn arrange(workspace: &Workspace, body: Rect) -> Vec<(&'static dyn Pane, Rect)> {
    let shown = workspace.shown_panes();
    let panes: Vec<_> = shown.iter().map(|pane| pane.id()).collect();
    if workspace.maximised {
        return vec![(workspace.focused(), body)];
    }
    let areas = match workspace.view {
        View::Explore => explore(workspace, panes[1], body),
        View::Model => model(workspace, body),
        View::History => history(workspace, &panes, body),
        View::Front => front(workspace, body),
        View::Diagnostics => diagnostics(body),
    };
    shown.into_iter().zip(areas).filter(|(_, area)| area.width > 2 && area.height > 2).collect()
}

fn part(length: u16, percent: usize) -> usize {
    usize::from(length) * percent / 100
}

fn explore(workspace: &Workspace, result: PaneId, body: Rect) -> Vec<Rect> {
    let focus = workspace.focus();
    let mut rest = body;
    let head = if workspace.is_multi() { criteria::height(workspace, body) } else { part(body.height, 46) };
    let head = cut_top(&mut rest, head.min(part(body.height, 60)));
    if body.height >= TALL && body.width >= WIDE {
        let log = cut_bottom(&mut rest, part(body.height, if focus == PaneId::Log { 40 } else { 22 }));
        return vec![head, cut_left(&mut rest, usize::from(body.width) - 44), rest, log];
    }
    let side = match focus {
        PaneId::Specs | PaneId::Log => 60,
        _ if result == PaneId::Verdict || rest.height < 9 => 0,
        _ => 36,
    };
    let result = cut_left(&mut rest, part(body.width, 100 - side));
    let specs = match focus {
        PaneId::Specs => usize::from(rest.height) - if rest.height >= 12 { 3 } else { 0 },
        PaneId::Log => 3,
        _ => part(rest.height, 45),
    };
    vec![head, result, cut_top(&mut rest, specs), rest]
}

fn model(workspace: &Workspace, body: Rect) -> Vec<Rect> {
    let mut rest = body;
    if workspace.focus() == PaneId::Variables {
        return vec![Rect::ZERO, Rect::ZERO, Rect::ZERO, body];
    } else if body.width >= WIDE {
        let browser = cut_left(&mut rest, part(body.width, 60));
        return vec![browser, cut_top(&mut rest, part(body.height, 65)), rest];
    }
    let browser = cut_top(&mut rest, part(body.height, 60));
    let entries = part(body.width, if workspace.focus() == PaneId::Changes { 35 } else { 58 });
    vec![browser, cut_left(&mut rest, entries), rest]
}

fn history(workspace: &Workspace, panes: &[PaneId], body: Rect) -> Vec<Rect> {
    let mut rest = body;
    let list = (workspace.session.history().len() + 3).clamp(5, part(body.height, 40).max(5));
    let mut areas = vec![cut_top(&mut rest, list)];
    let charts = &panes[2..];
    if body.height >= TALL && !charts.is_empty() {
        areas.push(cut_top(&mut rest, history::comparison_height(workspace).min(part(body.height, 35))));
        let paths = if charts.len() == 2 { part(body.width, 45) } else { body.width.into() };
        areas.extend([cut_left(&mut rest, paths), rest]);
        return areas;
    }
    // There is room for one chart, and for none beside a wide table.
    let chart = charts.iter().find(|&&chart| chart == workspace.focus());
    let crowded = history::compared(workspace).len() > 3 && chart.is_none();
    let table = if crowded || charts.is_empty() { 100 } else { 45 };
    areas.push(cut_left(&mut rest, part(body.width, table)));
    areas.extend(charts.iter().map(|pane| if Some(pane) == chart.or(charts.first()) { rest } else { Rect::ZERO }));
    areas
}

fn front(workspace: &Workspace, body: Rect) -> Vec<Rect> {
    let mut rest = body;
    let rows = match workspace.is_multi() {
        true if body.height >= TALL => criteria::height(workspace, body),
        true => workspace.session.criteria().len() + 3,
        false => 0,
    };
    let table = cut_top(&mut rest, rows.min(part(body.height, 45)));
    vec![rest, table]
}

fn diagnostics(body: Rect) -> Vec<Rect> {
    let mut rest = body;
    let findings = match body.width >= WIDE {
        true => cut_left(&mut rest, part(body.width, 52)),
        false => cut_top(&mut rest, part(body.height, 50)),
    };
    vec![findings, rest]
}
