//! Which trajectories are shown, and where the cursor is. [`timeline`](super::timeline) draws them.

use std::ops::RangeInclusive;

use super::reference;
use crate::model::{Axis, Trajectory};
use crate::session::Session;
use crate::tui::app::{Outcome, Refusal, Shell};
use crate::tui::desk::Desk;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::keymap::{Action, Pane};
use crate::tui::widgets::cursor::{Cursor, Motion};
use crate::tui::widgets::text::{count, figure};

/// The narrowest zoom, in periods.
const LEAST_SPAN: u32 = 4;

#[derive(Default)]
pub struct Trajectories {
    current: usize,
    pub pinned: Vec<usize>,
    /// The period whose values are read off.
    pub cursor: Option<u32>,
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

pub fn all(desk: &Desk) -> &[Trajectory] {
    &desk.session.instance().periods.trajectories
}

/// The current trajectory and the pinned ones; then, up to `wanted`, those that follow the current one.
pub fn shown(desk: &Desk, wanted: usize) -> Vec<usize> {
    let (pane, count) = (&desk.panes.trajectories, all(desk).len());
    let mut shown: Vec<_> = (pane.current < count).then_some(pane.current).into_iter().collect();
    let is_beside =
        |index: usize| all(desk).get(index).map(|other| other.axis) == all(desk).get(pane.current).map(|own| own.axis);
    shown.extend(pane.pinned.iter().filter(|&&index| index < count && index != pane.current && is_beside(index)));
    let following = (1..count).map(|step| (pane.current + step) % count);
    let following = following.filter(|&index| !pane.pinned.contains(&index) && is_beside(index));
    shown.extend(following.take(wanted.saturating_sub(shown.len())));
    shown
}

/// The points of the longest trajectory shown. Its periods, which may be years with gaps, are the cursor's stops.
pub fn clock(desk: &Desk) -> &[(u32, usize)] {
    let points = shown(desk, 0).into_iter().rev().map(|index| &all(desk)[index].points[..]);
    points.max_by_key(|points| points.len()).unwrap_or_default()
}

/// The axis of the current trajectory. The model must have one.
pub fn axis(desk: &Desk) -> &Axis {
    &desk.session.instance().periods.axes[all(desk).get(desk.panes.trajectories.current).map_or(0, |own| own.axis)]
}

fn periods(desk: &Desk) -> RangeInclusive<u32> {
    let period = |point: Option<&(u32, usize)>| point.map_or(0, |point| point.0);
    period(clock(desk).first())..=period(clock(desk).last())
}

/// The periods in sight.
pub fn window(desk: &Desk) -> RangeInclusive<u32> {
    let zoom = desk.panes.trajectories.zoom.filter(|(first, _)| periods(desk).contains(first));
    zoom.map_or_else(|| periods(desk), |(first, span)| first..=first + span)
}

pub fn show(desk: &mut Desk, index: usize) {
    desk.panes.trajectories.current = index;
}

pub fn picker(desk: &Desk) -> Result<Picker, Refusal> {
    if all(desk).is_empty() {
        return Err("this model is static: its names show no periods".into());
    }
    let item = |trajectory: &Trajectory| {
        let periods = count(trajectory.points.len(), "period");
        let follower =
            reference::of(desk, &trajectory.name).map(|(position, _)| &desk.session.criteria()[position].name);
        Item::new(&trajectory.name, follower.map_or(periods.clone(), |name| format!("{periods}, criterion {name}")))
    };
    Ok(Picker::new("Plot which trajectory?", "trajectories", all(desk).iter().map(item).collect(), |app, index| {
        app.parts().map(|(desk, _)| show(desk, index))
    }))
}

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let Some(&current) = shown(desk, 0).first() else { return Ok(()) };
    let (name, count, listing) = (all(desk)[current].name.clone(), all(desk).len(), desk.focus() == Pane::Values);
    let pane = &mut desk.panes.trajectories;
    match (action, listing) {
        (Action::Move(Motion::Up), false) | (Action::Left, true) => pane.current = (current + count - 1) % count,
        (Action::Move(Motion::Down), false) | (Action::Right, true) => pane.current = (current + 1) % count,
        (Action::Toggle, _) if pane.pinned.contains(&current) => pane.pinned.retain(|&index| index != current),
        (Action::Toggle, _) => pane.pinned.push(current),
        (Action::Tabulate, _) => pane.tabulated ^= true,
        (Action::Bounds, _) => pane.without_bounds ^= true,
        (Action::Earlier, _) => pane.with_earlier ^= true,
        (Action::Find, _) => shell.ask(picker(desk)?),
        (Action::Change | Action::Enter, _) => reference::ask(desk, shell, &name, reference::span_form)?,
        (Action::LoadReference, _) => reference::ask(desk, shell, &name, reference::file_form)?,
        (Action::ZoomIn | Action::ZoomOut, _) => zoom(desk, action == Action::ZoomIn),
        (Action::Peak, _) => {
            let points = all(desk)[current].points.iter().rev();
            let values = points.filter_map(|&(period, column)| Some((period, desk.column_value(column)?)));
            let (period, value) = values.max_by(|a, b| a.1.total_cmp(&b.1)).ok_or("there is no solution yet")?;
            shell.tell(format!("{name} peaks at {} in period {}.", figure(value), axis(desk).show(period)));
            place_cursor(desk, period);
        }
        (Action::Move(motion), true) => {
            let len = clock(desk).len();
            desk.panes.trajectories.rows.step(motion, len, shell.page());
            desk.panes.trajectories.cursor = desk.panes.trajectories.rows.pick(clock(desk)).map(|point| point.0);
        }
        _ => destination(desk, action).into_iter().for_each(|period| place_cursor(desk, period)),
    }
    Ok(())
}

/// The period to which an action takes the plot's cursor.
fn destination(desk: &Desk, action: Action) -> Option<u32> {
    let ((first, last), cursor, clock) = (window(desk).into_inner(), desk.panes.trajectories.cursor, clock(desk));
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
fn place_cursor(desk: &mut Desk, wanted: u32) {
    let nearest = clock(desk).iter().enumerate().min_by_key(|(_, point)| point.0.abs_diff(wanted));
    let Some((row, &(period, _))) = nearest else { return };
    let pane = &mut desk.panes.trajectories;
    pane.cursor = Some(period);
    pane.rows.select(row);
    if let Some((start, span)) = &mut pane.zoom {
        *start = (*start).min(period).max(period.saturating_sub(*span));
    }
}

fn zoom(desk: &mut Desk, inward: bool) {
    let ((first, last), (start, end)) = (periods(desk).into_inner(), window(desk).into_inner());
    let span =
        if inward { ((end - start) / 2).max(LEAST_SPAN) } else { (end - start).saturating_mul(2).saturating_add(1) };
    let centre = desk.panes.trajectories.cursor.unwrap_or(start.midpoint(end));
    desk.panes.trajectories.zoom =
        (span < last - first).then(|| (centre.saturating_sub(span / 2).clamp(first, last - span), span));
}
