//! Where the panes of each view go. On a small screen the pane with the focus takes room from its neighbours.

use ratatui::layout::Rect;

use super::keymap::{PaneId, View};
use super::panes::explore::changes;
use super::panes::explore::criteria;
use super::panes::history;
use super::panes::scenarios::list;
use super::state::Workspace;
use super::widgets::canvas::{cut_bottom, cut_left, cut_top};

/// From this size on, every pane has all the room that it needs.
const WIDE: u16 = 120;
const TALL: u16 = 34;

/// The width of the log's first three columns.
const LOG: usize = 28;

/// Panes without an area are out of sight.
type Areas = Vec<(PaneId, Rect)>;

pub fn arrange(workspace: &Workspace, body: Rect) -> Areas {
    let panes = workspace.shown_panes();
    if workspace.maximised {
        return vec![(workspace.focus(), body)];
    }
    let areas = match workspace.view {
        View::Explore => explore_with_changes(workspace, &panes, body),
        View::Scenarios => scenarios(workspace, &panes, body),
        View::Model => model(workspace, body),
        View::History => history(workspace, &panes, body),
        View::Front => panes.iter().copied().zip(front(workspace, body)).collect(),
        View::Diagnostics => panes.iter().copied().zip(diagnostics(body)).collect(),
    };
    let fits =
        |&(id, area): &(PaneId, Rect)| area.width > 2 && (area.height > 2 || (area.height == 1 && id == PaneId::Specs));
    panes.iter().filter_map(|&id| areas.iter().copied().find(|area| area.0 == id)).filter(fits).collect()
}

/// Whether the criteria table is on the screen.
pub fn shows_criteria(workspace: &Workspace) -> bool {
    let has_table = workspace.shown_panes().contains(&PaneId::Criteria);
    has_table && (!workspace.maximised || workspace.focus() == PaneId::Criteria)
}

fn part(length: u16, percent: usize) -> usize {
    usize::from(length) * percent / 100
}

/// The changes stand beside the first pane where there is room, and otherwise under it.
fn explore_with_changes(workspace: &Workspace, panes: &[PaneId], body: Rect) -> Areas {
    let others: Vec<_> = panes.iter().copied().filter(|&id| id != PaneId::Changes).collect();
    let lines = changes::listed(workspace).len();
    let most = part(body.height, if workspace.focus() == PaneId::Changes { 25 } else { 12 });
    let rows = if lines == 0 { 0 } else { lines.min(most.max(1)) + 2 };
    let is_beside = body.width >= WIDE + 20;
    let mut areas = explore(workspace, others[1], body, if is_beside { [0, rows] } else { [rows, 0] });
    let head = &mut areas[0];
    let changes = match is_beside && lines > 0 {
        true => {
            let mut right = *head;
            *head = cut_left(&mut right, part(body.width, 62));
            right
        }
        false => cut_bottom(head, rows),
    };
    others.into_iter().zip(areas).chain([(PaneId::Changes, changes)]).collect()
}

/// The areas of the criteria or the model, the result, the specs and the log. The first is `more` rows higher than it
/// would be, and has at `least` so many.
fn explore(workspace: &Workspace, result: PaneId, body: Rect, [more, least]: [usize; 2]) -> Vec<Rect> {
    let focus = workspace.focus();
    let is_ample = body.height >= TALL && body.width >= WIDE;
    let mut rest = body;
    let head = match workspace.is_multi() {
        true => criteria::height(workspace, body),
        false => part(body.height, if result == PaneId::Verdict { 25 } else { 46 }),
    };
    let head = cut_top(&mut rest, (head + more).max(least).min(part(body.height, 60)).max(more + 4));
    let is_folded = focus != PaneId::Specs && workspace.session.inputs().specs.trim().is_empty();
    let line = cut_bottom(
        &mut rest,
        usize::from(is_folded && (is_ample || (result != PaneId::Verdict && workspace.tutorial.is_none()))),
    );
    if focus == PaneId::Log {
        let log = cut_bottom(&mut rest, part(body.height, if is_ample { 40 } else { 100 }));
        let result = cut_left(&mut rest, usize::from(body.width) - if is_folded { 0 } else { 44 });
        return vec![head, result, if is_folded { line } else { rest }, log];
    }
    let side = match focus {
        _ if is_ample && !is_folded => 44,
        PaneId::Specs => part(body.width, 60),
        _ if !is_ample && (result == PaneId::Verdict || rest.height < 9) => 0,
        _ if !is_ample && focus == result && workspace.is_large() => 0,
        _ => LOG,
    };
    let result = cut_left(&mut rest, usize::from(body.width) - side);
    let specs = match focus {
        _ if is_folded => return vec![head, result, line, rest],
        PaneId::Specs => usize::from(rest.height) - if rest.height >= 12 { 3 } else { 0 },
        _ => part(rest.height, 45),
    };
    vec![head, result, cut_top(&mut rest, specs), rest]
}

fn model(workspace: &Workspace, body: Rect) -> Areas {
    let mut rest = body;
    let (browser, entries) = match workspace.focus() {
        PaneId::Variables => return vec![(PaneId::Variables, body)],
        PaneId::Ranges => {
            let bars = workspace.session.work().ranges.as_ref().map_or(0, |ranges| ranges.bars.len());
            let ranges = cut_top(&mut rest, if body.height >= TALL { bars + 6 } else { body.height.into() });
            return vec![(PaneId::Ranges, ranges), (PaneId::Variables, rest)];
        }
        _ if body.width >= WIDE => {
            (cut_left(&mut rest, part(body.width, 60)), cut_top(&mut rest, part(body.height, 65)))
        }
        focus => {
            let browser = cut_top(&mut rest, part(body.height, 60));
            (browser, cut_left(&mut rest, part(body.width, if focus == PaneId::Requirements { 35 } else { 58 })))
        }
    };
    vec![(PaneId::Browser, browser), (PaneId::Entries, entries), (PaneId::Requirements, rest)]
}

fn history(workspace: &Workspace, panes: &[PaneId], body: Rect) -> Areas {
    let mut rest = body;
    let focus = workspace.focus();
    let list = (workspace.session.history().len() + 3).clamp(5, part(body.height, 40).max(5));
    let table = history::comparison_height(workspace).min(part(body.height, 35));
    let charts = &panes[3..];
    if body.height >= TALL && body.width >= WIDE {
        let mut areas = vec![(PaneId::Solutions, cut_top(&mut rest, list))];
        let mut left = cut_left(&mut rest, part(body.width, if charts.is_empty() { 100 } else { 50 }));
        areas.extend([(PaneId::Comparison, cut_top(&mut left, table)), (PaneId::Movers, left)]);
        let first = part(rest.height, if charts.len() == 2 { 65 } else { 100 });
        areas.extend(charts.iter().copied().zip([cut_top(&mut rest, first), rest]));
        return areas;
    }
    // There is room for the list and one chart, or for the list and both tables.
    let (upper, lower) = match focus {
        PaneId::Movers if charts.contains(&PaneId::Overlay) => (PaneId::Movers, PaneId::Overlay),
        chart if charts.contains(&chart) => (PaneId::Solutions, chart),
        _ => {
            let (list, table) = (cut_top(&mut rest, list), cut_top(&mut rest, table));
            return vec![(PaneId::Solutions, list), (PaneId::Comparison, table), (PaneId::Movers, rest)];
        }
    };
    vec![(upper, cut_top(&mut rest, if upper == PaneId::Movers { part(body.height, 50) } else { list })), (lower, rest)]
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

/// A small screen has room for the list and one other pane.
fn scenarios(workspace: &Workspace, panes: &[PaneId], body: Rect) -> Areas {
    let mut rest = body;
    let rows = list::height(workspace, body.width)
        .min(part(body.height, if panes.contains(&PaneId::Plans) { 40 } else { 55 }));
    let list = cut_top(&mut rest, if panes.len() > 1 { rows } else { body.height.into() });
    let others = match panes[1..] {
        [plans, fronts] if body.width >= WIDE => {
            vec![(plans, cut_left(&mut rest, part(body.width, 52))), (fronts, rest)]
        }
        [_, fronts] if workspace.focus() == fronts => vec![(fronts, rest)],
        [first, ..] => vec![(first, rest)],
        [] => Vec::new(),
    };
    [vec![(PaneId::Scenarios, list)], others].concat()
}

fn diagnostics(body: Rect) -> Vec<Rect> {
    let mut rest = body;
    let findings = match body.width >= WIDE {
        true => cut_left(&mut rest, part(body.width, 52)),
        false => cut_top(&mut rest, part(body.height, 50)),
    };
    vec![findings, rest]
}
