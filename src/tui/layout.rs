//! Where the panes of each view go. On a small screen the pane with the focus takes room from its neighbours.

use ratatui::layout::Rect;

use super::canvas::{cut_bottom, cut_left, cut_top};
use super::desk::Desk;
use super::keymap::{Pane, View};
use super::panes::{criteria, history};

/// From this size on, every pane has all the room that it needs.
const WIDE: u16 = 120;
const TALL: u16 = 34;

pub fn arrange(desk: &Desk, body: Rect) -> Vec<(Pane, Rect)> {
    let panes = desk.shown_panes();
    if desk.maximised {
        return vec![(desk.focus(), body)];
    }
    let areas = match desk.view {
        View::Explore => explore(desk, panes[1], body),
        View::Model => model(desk, body),
        View::History => history(desk, &panes, body),
        View::Front => front(desk, body),
        View::Diagnostics => diagnostics(body),
    };
    panes.into_iter().zip(areas).filter(|(_, area)| area.width > 2 && area.height > 2).collect()
}

fn part(length: u16, percent: usize) -> usize {
    usize::from(length) * percent / 100
}

fn explore(desk: &Desk, result: Pane, body: Rect) -> Vec<Rect> {
    let (focus, mut rest) = (desk.focus(), body);
    let head = if desk.is_multi() { criteria::height(desk, body) } else { part(body.height, 46) };
    let head = cut_top(&mut rest, head.min(part(body.height, 60)));
    if body.height >= TALL && body.width >= WIDE {
        let log = cut_bottom(&mut rest, part(body.height, if focus == Pane::Log { 40 } else { 22 }));
        return vec![head, cut_left(&mut rest, usize::from(body.width) - 44), rest, log];
    }
    let side = match focus {
        Pane::Specs | Pane::Log => 60,
        _ if result == Pane::Verdict || rest.height < 9 => 0,
        _ => 36,
    };
    let result = cut_left(&mut rest, part(body.width, 100 - side));
    let specs = match focus {
        Pane::Specs => usize::from(rest.height) - if rest.height >= 12 { 3 } else { 0 },
        Pane::Log => 3,
        _ => part(rest.height, 45),
    };
    vec![head, result, cut_top(&mut rest, specs), rest]
}

fn model(desk: &Desk, body: Rect) -> Vec<Rect> {
    let mut rest = body;
    if body.width >= WIDE {
        let browser = cut_left(&mut rest, part(body.width, 60));
        return vec![browser, cut_top(&mut rest, part(body.height, 65)), rest];
    }
    let browser = cut_top(&mut rest, part(body.height, 60));
    let entries = part(body.width, if desk.focus() == Pane::Changes { 35 } else { 58 });
    vec![browser, cut_left(&mut rest, entries), rest]
}

fn history(desk: &Desk, panes: &[Pane], body: Rect) -> Vec<Rect> {
    let mut rest = body;
    let list = (desk.session.history().len() + 3).clamp(5, part(body.height, 40).max(5));
    let mut areas = vec![cut_top(&mut rest, list)];
    let charts = &panes[2..];
    if body.height >= TALL && !charts.is_empty() {
        areas.push(cut_top(&mut rest, history::comparison_height(desk).min(part(body.height, 35))));
        let paths = if charts.len() == 2 { part(body.width, 45) } else { body.width.into() };
        areas.extend([cut_left(&mut rest, paths), rest]);
        return areas;
    }
    // There is room for one chart, and for none beside a wide table.
    let chart = charts.iter().find(|&&chart| chart == desk.focus());
    let crowded = history::compared(desk).len() > 3 && chart.is_none();
    let table = if crowded || charts.is_empty() { 100 } else { 45 };
    areas.push(cut_left(&mut rest, part(body.width, table)));
    areas.extend(charts.iter().map(|pane| if Some(pane) == chart.or(charts.first()) { rest } else { Rect::ZERO }));
    areas
}

fn front(desk: &Desk, body: Rect) -> Vec<Rect> {
    let mut rest = body;
    let rows = match desk.is_multi() {
        true if body.height >= TALL => criteria::height(desk, body),
        true => desk.session.criteria().len() + 3,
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
