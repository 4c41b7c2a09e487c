//! The panes that show plots: those of the plan, their table of values, and compared solutions overlaid.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::figure::{self, DIGITS};
use super::gallery::{self, GALLERY, Gallery, shown};
use super::layers::{Source, compared_sources, layers, own_sources};
use super::reference;
use super::window::{axis, clock, destination, is_on_clock, place_cursor, window, zoom};
use crate::model::chart::Subject;
use crate::numbers::{figure, significant};
use crate::session::Session;
use crate::tui::keymap::{Action, Motion, PaneId};
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::{ActionResult, Pane, Shell, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_left, cut_top};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::shorten;

/// The rows that a plot needs at least, and the rows from which another is added unasked.
const LEAST_ROWS: usize = 5;
const AMPLE_ROWS: usize = 12;

/// The columns that a plot needs beside another.
const AMPLE_COLUMNS: usize = 38;

/// The plots stand above each other, and in two columns where they would be cramped.
fn wall(workspace: &Workspace, canvas: &mut Canvas, mut area: Rect, sources: &[Source]) {
    let height = usize::from(area.height);
    let wanted = shown(workspace, height / AMPLE_ROWS);
    let is_cramped = wanted.len() > (height / AMPLE_ROWS).max(2) || wanted.len() > (height / LEAST_ROWS).max(1);
    let across = if is_cramped && usize::from(area.width) >= 2 * AMPLE_COLUMNS { 2 } else { 1 };
    let (fitting, hidden) = wanted.split_at(wanted.len().min(across * (height / LEAST_ROWS).max(1)));
    let (first, last) = window(workspace).into_inner();
    let span = match axis(workspace) {
        Some(axis) if !axis.is_numbered() => format!("{} to {} · ", axis.show(first), axis.show(last)),
        Some(_) => format!("periods {first}-{last} · "),
        None => String::new(),
    };
    let pane = &workspace.panes[GALLERY];
    let more = if hidden.is_empty() { String::new() } else { format!(" · z shows {} more", hidden.len()) };
    let place = format!("{} of {}{more}", pane.current + 1, pane.charts.len());
    let fits = span.chars().count() + place.chars().count() + 2 <= area.width.into();
    canvas.footer(area, &if fits { span + &place } else { place });
    let rows = fitting.chunks(across);
    for (left, row) in (1..=rows.len()).rev().zip(rows) {
        let share = usize::from(area.height) / left;
        let mut strip = cut_top(&mut area, share);
        let columns = usize::from(strip.width) / row.len();
        row.iter().for_each(|exhibit| figure::draw(workspace, canvas, cut_left(&mut strip, columns), exhibit, sources));
    }
}

fn act(workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
    gallery::refresh(workspace);
    let listing = workspace.focus() == PaneId::Values;
    let pane = &mut workspace.panes[GALLERY];
    let (current, count) = (pane.current, pane.charts.len().max(1));
    let exhibit = pane.shown.first().cloned().ok_or("there is nothing to plot yet");
    let trajectory = || match exhibit.as_ref().map(|exhibit| &exhibit.chart.subject) {
        Ok(Subject::Trajectory(name)) => Ok(name),
        _ => Err("only the plot of a single trajectory has a reference; c on a criterion edits that one's"),
    };
    match (action, listing) {
        (Action::Move(Motion::Up), false) | (Action::Left, true) => {
            gallery::select(workspace, (current + count - 1) % count)
        }
        (Action::Move(Motion::Down), false) | (Action::Right, true) => {
            gallery::select(workspace, (current + 1) % count)
        }
        (Action::Toggle, _) => gallery::set_pinned(workspace, !exhibit?.is_pinned),
        (Action::Restyle, _) => gallery::next_form(workspace, &exhibit?)?,
        (Action::NextX, _) => gallery::next_parting(workspace, &exhibit?.chart)?,
        (Action::Tabulate, _) => pane.tabulated ^= true,
        (Action::Bounds, _) => pane.without_bounds ^= true,
        (Action::Earlier, _) => pane.with_earlier ^= true,
        (Action::Find, _) => shell.ask(gallery::picker(workspace)?),
        (Action::Change | Action::Enter, _) => reference::ask(workspace, shell, trajectory()?, reference::span_form)?,
        (Action::LoadFile, _) => reference::ask(workspace, shell, trajectory()?, reference::file_form)?,
        (Action::ZoomIn | Action::ZoomOut, _) => zoom(workspace, action == Action::ZoomIn),
        (Action::Peak, _) => {
            let curves = exhibit?.curves;
            let axis = curves.axis.and(axis(workspace)).ok_or("this plot has no periods")?;
            let totals = curves.total(&own_sources(workspace)[0].value);
            let points = totals.into_iter().zip(&curves.periods).rev().filter(|point| point.0.is_finite());
            let (value, &period) = points.max_by(|a, b| a.0.total_cmp(&b.0)).ok_or("there is no solution yet")?;
            shell.tell(format!(
                "{}{} peaks at {} in period {}.",
                curves.title,
                curves.caveat(true),
                figure(value),
                axis.show(period)
            ));
            place_cursor(workspace, period);
        }
        (Action::Move(motion), true) => {
            let len = clock(workspace).len();
            workspace.panes[GALLERY].rows.step(motion, len, shell.page());
            workspace.panes[SELECTION].period = workspace.panes[GALLERY].rows.pick(clock(workspace)).copied();
        }
        _ => destination(workspace, action).into_iter().for_each(|period| place_cursor(workspace, period)),
    }
    Ok(())
}

pub struct TrajectoriesPane;

impl Pane for TrajectoriesPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Gallery::default());
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        act(workspace, shell, action)
    }

    fn refresh(&self, workspace: &mut Workspace) {
        gallery::refresh(workspace);
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let title = if workspace.session.work().dashboard.len() > 1 { "Dashboard" } else { "Plots" };
        let inside = canvas.frame(area, &format!("{title}{}", workspace.provenance()));
        wall(workspace, canvas, inside, &own_sources(workspace));
    }
}

pub struct ValuesPane;

impl Pane for ValuesPane {
    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        act(workspace, shell, action)
    }

    fn refresh(&self, workspace: &mut Workspace) {
        gallery::refresh(workspace);
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, &format!("Values{}", workspace.provenance()));
        let Some(axis) = axis(workspace) else {
            return canvas.line(inside, Span::styled(" This plot has no periods. ←→ go to others.", theme::FAINT));
        };
        let (shown, sources) = (shown(workspace, 0), own_sources(workspace));
        let mut columns = Vec::new();
        for exhibit in shown.iter().filter(|exhibit| is_on_clock(workspace, &exhibit.curves)) {
            let mut layers = layers(workspace, exhibit, &sources);
            if sources.len() > 1 || !exhibit.curves.has_parts() {
                layers[0].label.clone_from(&exhibit.curves.title);
            }
            layers.retain(|layer| !layer.is_bound || shown.len() == 1);
            columns.extend(
                layers.into_iter().map(|layer| (shorten(&layer.label, 20).into_owned(), &exhibit.curves, layer)),
            );
        }
        let headings = columns.iter().map(|(heading, ..)| (heading.as_str(), Fit::Number(9)));
        let headings: Vec<_> = [("PERIOD", Fit::Number(6))].into_iter().chain(headings).collect();
        let clock = clock(workspace);
        Table::new(&headings, clock.len(), workspace.panes[GALLERY].rows).draw(canvas, inside, |row| {
            let cells = columns.iter().map(|(_, curves, layer)| {
                let value = curves.periods.binary_search(&clock[row]).ok().map(|place| layer.values[place]);
                let text =
                    value.filter(|value| value.is_finite()).map_or("–".into(), |value| significant(value, DIGITS));
                Span::styled(text, layer.style)
            });
            [Span::raw(axis.show(clock[row]))].into_iter().chain(cells).collect()
        });
    }
}

pub struct OverlayPane;

impl Pane for OverlayPane {
    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        act(workspace, shell, action)
    }

    fn refresh(&self, workspace: &mut Workspace) {
        gallery::refresh(workspace);
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, "Plots compared");
        wall(workspace, canvas, inside, &compared_sources(workspace));
    }
}
