//! Which trajectories are shown, and where the cursor is. [`timeline`](super::timeline) draws them.

use std::ops::RangeInclusive;

use super::reference;
use crate::model::{Axis, Trajectory};
use crate::numbers::{count, figure};
use crate::session::Session;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::keymap::{Action, Motion, PaneId};
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::{ActionResult, Refusal, Shell, Slot, Workspace};
use crate::tui::widgets::cursor::Cursor;

/// The narrowest zoom, in periods.
const LEAST_SPAN: u32 = 4;

pub const TRAJECTORIES: Slot<Trajectories> = Slot::NEW;

#[derive(Default)]
pub struct Trajectories {
    current: usize,
    pub pinned: Vec<usize>,
    /// The first period in sight and how many follow it; `None` shows all.
    zoom: Option<(u32, u32)>,
    /// The table's place.
    pub rows: Cursor,
    pub tabulated: bool,
    pub without_bounds: bool,
    pub with_earlier: bool,
}

impl Trajectories {
    /// Starts with the trajectory of the first criterion that has one.
    pub fn new(session: &Session) -> Self {
        let instance = session.instance();
        let holder = |column: usize| {
            instance.periods.trajectories.iter().position(|known| known.points.iter().any(|point| point.1 == column))
        };
        let followed = session.criteria().iter().find_map(|criterion| {
            holder(
                criterion
                    .series(instance)
                    .ok()
                    .filter(|_| criterion.kind.follows_trajectory())?
                    .sums
                    .last()?
                    .1
                    .terms
                    .first()?
                    .0,
            )
        });
        Self { current: followed.unwrap_or(0), ..Self::default() }
    }
}

pub fn all(workspace: &Workspace) -> &[Trajectory] {
    &workspace.session.instance().periods.trajectories
}

/// The current trajectory and the pinned ones; then, up to `wanted`, those that follow the current one.
pub fn shown(workspace: &Workspace, wanted: usize) -> Vec<usize> {
    let pane = &workspace.panes[TRAJECTORIES];
    let count = all(workspace).len();
    let mut shown: Vec<_> = (pane.current < count).then_some(pane.current).into_iter().collect();
    let is_beside = |index: usize| {
        all(workspace).get(index).map(|other| other.axis) == all(workspace).get(pane.current).map(|own| own.axis)
    };
    shown.extend(pane.pinned.iter().filter(|&&index| index < count && index != pane.current && is_beside(index)));
    let following = (1..count).map(|step| (pane.current + step) % count);
    let following = following.filter(|&index| !pane.pinned.contains(&index) && is_beside(index));
    shown.extend(following.take(wanted.saturating_sub(shown.len())));
    shown
}

/// The points of the longest trajectory shown. Its periods, which may be years with gaps, are the cursor's stops.
pub fn clock(workspace: &Workspace) -> &[(u32, usize)] {
    let points = shown(workspace, 0).into_iter().rev().map(|index| &all(workspace)[index].points[..]);
    points.max_by_key(|points| points.len()).unwrap_or_default()
}

/// The axis of the current trajectory. The model must have one.
pub fn axis(workspace: &Workspace) -> &Axis {
    &workspace.session.instance().periods.axes
        [all(workspace).get(workspace.panes[TRAJECTORIES].current).map_or(0, |own| own.axis)]
}

fn periods(workspace: &Workspace) -> RangeInclusive<u32> {
    let period = |point: Option<&(u32, usize)>| point.map_or(0, |point| point.0);
    period(clock(workspace).first())..=period(clock(workspace).last())
}

/// The periods in sight.
pub fn window(workspace: &Workspace) -> RangeInclusive<u32> {
    let zoom = workspace.panes[TRAJECTORIES].zoom.filter(|(first, _)| periods(workspace).contains(first));
    zoom.map_or_else(|| periods(workspace), |(first, span)| first..=first + span)
}

pub fn show(workspace: &mut Workspace, index: usize) {
    workspace.panes[TRAJECTORIES].current = index;
}

pub fn picker(workspace: &Workspace) -> Result<Picker, Refusal> {
    if all(workspace).is_empty() {
        return Err("this model is static: its names show no periods".into());
    }
    let item = |trajectory: &Trajectory| {
        let periods = count(trajectory.points.len(), "period");
        let follower = reference::of(workspace, &trajectory.name)
            .map(|(position, _)| &workspace.session.criteria()[position].name);
        Item::new(&trajectory.name, follower.map_or(periods.clone(), |name| format!("{periods}, criterion {name}")))
    };
    Ok(Picker::new(
        "Plot which trajectory?",
        "trajectories",
        all(workspace).iter().map(item).collect(),
        |app, index| app.parts().map(|(workspace, _)| show(workspace, index)),
    ))
}

pub fn act(workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
    let Some(&current) = shown(workspace, 0).first() else { return Ok(()) };
    let name = all(workspace)[current].name.clone();
    let count = all(workspace).len();
    let listing = workspace.focus() == PaneId::Values;
    let pane = &mut workspace.panes[TRAJECTORIES];
    match (action, listing) {
        (Action::Move(Motion::Up), false) | (Action::Left, true) => pane.current = (current + count - 1) % count,
        (Action::Move(Motion::Down), false) | (Action::Right, true) => pane.current = (current + 1) % count,
        (Action::Toggle, _) if pane.pinned.contains(&current) => pane.pinned.retain(|&index| index != current),
        (Action::Toggle, _) => pane.pinned.push(current),
        (Action::Tabulate, _) => pane.tabulated ^= true,
        (Action::Bounds, _) => pane.without_bounds ^= true,
        (Action::Earlier, _) => pane.with_earlier ^= true,
        (Action::Find, _) => shell.ask(picker(workspace)?),
        (Action::Change | Action::Enter, _) => reference::ask(workspace, shell, &name, reference::span_form)?,
        (Action::LoadReference, _) => reference::ask(workspace, shell, &name, reference::file_form)?,
        (Action::ZoomIn | Action::ZoomOut, _) => zoom(workspace, action == Action::ZoomIn),
        (Action::Peak, _) => {
            let points = all(workspace)[current].points.iter().rev();
            let values = points.filter_map(|&(period, column)| Some((period, workspace.column_value(column)?)));
            let (period, value) = values.max_by(|a, b| a.1.total_cmp(&b.1)).ok_or("there is no solution yet")?;
            shell.tell(format!("{name} peaks at {} in period {}.", figure(value), axis(workspace).show(period)));
            place_cursor(workspace, period);
        }
        (Action::Move(motion), true) => {
            let len = clock(workspace).len();
            workspace.panes[TRAJECTORIES].rows.step(motion, len, shell.page());
            workspace.panes[SELECTION].period =
                workspace.panes[TRAJECTORIES].rows.pick(clock(workspace)).map(|point| point.0);
        }
        _ => destination(workspace, action).into_iter().for_each(|period| place_cursor(workspace, period)),
    }
    Ok(())
}

/// The period to which an action takes the plot's cursor.
fn destination(workspace: &Workspace, action: Action) -> Option<u32> {
    let (first, last) = window(workspace).into_inner();
    let cursor = workspace.panes[SELECTION].period;
    let clock = clock(workspace);
    let place = |period: u32| clock.partition_point(|point| point.0 < period);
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
        _ => clock.get(motion.apply(place(cursor.unwrap_or(first)), clock.len(), leap)).map(|point| point.0),
    }
}

/// Goes to the nearest period. The zoomed window and the table follow.
fn place_cursor(workspace: &mut Workspace, wanted: u32) {
    let nearest = clock(workspace).iter().enumerate().min_by_key(|(_, point)| point.0.abs_diff(wanted));
    let Some((row, &(period, _))) = nearest else { return };
    workspace.panes[SELECTION].period = Some(period);
    let pane = &mut workspace.panes[TRAJECTORIES];
    pane.rows.select(row);
    if let Some((start, span)) = &mut pane.zoom {
        *start = (*start).min(period).max(period.saturating_sub(*span));
    }
}

fn zoom(workspace: &mut Workspace, inward: bool) {
    let (first, last) = periods(workspace).into_inner();
    let (start, end) = window(workspace).into_inner();
    let span =
        if inward { ((end - start) / 2).max(LEAST_SPAN) } else { (end - start).saturating_mul(2).saturating_add(1) };
    let centre = workspace.panes[SELECTION].period.unwrap_or(start.midpoint(end));
    workspace.panes[TRAJECTORIES].zoom =
        (span < last - first).then(|| (centre.saturating_sub(span / 2).clamp(first, last - span), span));
}
