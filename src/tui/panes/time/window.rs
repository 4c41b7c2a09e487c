//! The periods in sight, and the cursor among them.

use std::ops::RangeInclusive;

use super::gallery::{GALLERY, shown};
use crate::model::Axis;
use crate::model::chart::Curves;
use crate::tui::keymap::{Action, Motion};
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::Workspace;

/// The narrowest zoom, in periods.
const LEAST_SPAN: u32 = 4;

/// That of the first plot in sight that has one.
fn leading_axis(workspace: &Workspace) -> Option<usize> {
    shown(workspace, 0).iter().find_map(|exhibit| exhibit.curves.axis)
}

/// Whether the cursor and the zoom hold for a plot.
pub fn is_on_clock(workspace: &Workspace, curves: &Curves) -> bool {
    curves.axis.is_some() && curves.axis == leading_axis(workspace)
}

pub fn axis(workspace: &Workspace) -> Option<&Axis> {
    workspace.session.instance().periods.axes.get(leading_axis(workspace)?)
}

/// The periods of the longest plot shown. They may be years with gaps, and are the cursor's stops.
pub fn clock(workspace: &Workspace) -> &[u32] {
    let curves = shown(workspace, 0).iter().rev().map(|exhibit| &*exhibit.curves);
    let periods = curves.filter(|curves| is_on_clock(workspace, curves)).map(|curves| &curves.periods[..]);
    periods.max_by_key(|periods| periods.len()).unwrap_or_default()
}

pub fn span(periods: &[u32]) -> RangeInclusive<u32> {
    periods.first().copied().unwrap_or(0)..=periods.last().copied().unwrap_or(0)
}

/// The periods in sight.
pub fn window(workspace: &Workspace) -> RangeInclusive<u32> {
    let all = span(clock(workspace));
    let zoom = workspace.panes[GALLERY].zoom.filter(|(first, _)| all.contains(first));
    zoom.map_or(all, |(first, span)| first..=first + span)
}

/// The period to which an action takes the plot's cursor.
pub fn destination(workspace: &Workspace, action: Action) -> Option<u32> {
    let (first, last) = window(workspace).into_inner();
    let cursor = workspace.panes[SELECTION].period;
    let clock = clock(workspace);
    let place = |period: u32| clock.partition_point(|&other| other < period);
    let leap = (place(last) - place(first)) / 10 + 1;
    let motion = match action {
        Action::Left => Motion::Up,
        Action::Right => Motion::Down,
        Action::Move(motion) => motion,
        Action::Point(share, _) => return Some(first + (share * f64::from(last - first)).round() as u32),
        _ => return None,
    };
    match (cursor, motion) {
        (None, Motion::Down | Motion::PageDown) => Some(first),
        (None, Motion::Up | Motion::PageUp) => Some(last),
        _ => clock.get(motion.apply(place(cursor.unwrap_or(first)), clock.len(), leap)).copied(),
    }
}

/// Goes to the nearest period. The zoomed window and the table follow.
pub fn place_cursor(workspace: &mut Workspace, wanted: u32) {
    let nearest = clock(workspace).iter().enumerate().min_by_key(|(_, period)| period.abs_diff(wanted));
    let Some((row, &period)) = nearest else { return };
    workspace.panes[SELECTION].period = Some(period);
    let pane = &mut workspace.panes[GALLERY];
    pane.rows.select(row);
    if let Some((start, span)) = &mut pane.zoom {
        *start = (*start).min(period).max(period.saturating_sub(*span));
    }
}

pub fn zoom(workspace: &mut Workspace, inward: bool) {
    let (first, last) = span(clock(workspace)).into_inner();
    let (start, end) = window(workspace).into_inner();
    let span =
        if inward { ((end - start) / 2).max(LEAST_SPAN) } else { (end - start).saturating_mul(2).saturating_add(1) };
    let centre = workspace.panes[SELECTION].period.unwrap_or(start.midpoint(end));
    workspace.panes[GALLERY].zoom =
        (span < last - first).then(|| (centre.saturating_sub(span / 2).clamp(first, last - span), span));
}
