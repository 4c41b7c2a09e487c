//! Draws decisions that are either off or on: a strip over time for each label.
//!
//! ```text
//!  on(*,*)  █ on  ▒ partly  · off
//!  coal  ████████████████████████
//!  gas   ······████████······████
//!        1                     24
//! ```

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::layers::Source;
use super::window::{is_on_clock, span, window};
use crate::model::Axis;
use crate::model::chart::Curves;
use crate::tui::panes::selection::SELECTION;
use crate::tui::state::Workspace;
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, Target, cut_left, cut_top};
use crate::tui::widgets::text::{shorten, width};

/// For the shares that are on in the periods of one cell.
fn mark(shares: &[f64]) -> char {
    match shares.iter().sum::<f64>() / shares.len() as f64 {
        0.0 => '·',
        1.0 => '█',
        mean if mean.is_nan() => ' ',
        _ => '▒',
    }
}

pub fn draw(
    workspace: &Workspace,
    canvas: &mut Canvas,
    area: Rect,
    (name, axis): (String, &Axis),
    curves: &Curves,
    source: &Source,
) {
    let mut area = area.inner(Margin::new(1, 0));
    let is_on_clock = is_on_clock(workspace, curves);
    let window = if is_on_clock { window(workspace) } else { span(&curves.periods) };
    let from = curves.periods.partition_point(|period| period < window.start());
    let periods = &curves.periods[from..curves.periods.partition_point(|period| period <= window.end())];
    let mut strips = curves.shares_on(&source.value);
    let cursor = workspace.panes[SELECTION].period.filter(|_| is_on_clock);
    let cursor = cursor.and_then(|period| periods.binary_search(&period).ok());
    let key = match cursor {
        Some(place) => {
            let on = strips.iter().filter(|strip| strip.1[from + place] > 0.0).count();
            format!(" in {}: {on} of {} on", axis.show(periods[place]), strips.len())
        }
        None => "  █ on  ▒ partly  · off".into(),
    };
    canvas.line(cut_top(&mut area, 1), Line::from(vec![Span::styled(name, theme::STRONG), Span::raw(key)]));
    let rows = usize::from(area.height).saturating_sub(1);
    let mut remark = None;
    if strips.len() > rows {
        // Those that switch tell most, and those that are never on tell least.
        let rank = |shares: &[f64]| "▒█· ".chars().position(|own| own == mark(&shares[from..][..periods.len()]));
        strips.sort_by_key(|strip| rank(&strip.1));
        let rest = strips.split_off(rows.saturating_sub(1));
        let counts = ["switching", "on", "off"].into_iter().enumerate().filter_map(|(own, word)| {
            let count = rest.iter().filter(|strip| rank(&strip.1) == Some(own)).count();
            (count > 0).then(|| format!("{count} {word}"))
        });
        remark = Some(format!("not shown: {}", counts.collect::<Vec<_>>().join(", ")));
    }
    let names = strips.iter().map(|strip| width(strip.0)).max().unwrap_or(0).min(usize::from(area.width) / 3);
    let mut field = area;
    let mut labels = cut_left(&mut field, if strips.len() > 1 || remark.is_some() { names + 1 } else { 0 });
    let cells = usize::from(field.width);
    if periods.is_empty() {
        return;
    } else if is_on_clock {
        canvas.target(field, Target::Field);
    }
    let places = |cell: usize| {
        let first = cell * periods.len() / cells;
        first..((cell + 1) * periods.len() / cells).max(first + 1)
    };
    for (label, shares) in &strips {
        canvas.line(cut_top(&mut labels, 1), shorten(label, names).as_ref());
        let cell = |cell: usize| {
            let is_read = cursor.is_some_and(|place| places(cell).contains(&place));
            Span::styled(
                mark(&shares[from..][places(cell)]).to_string(),
                if is_read { theme::KEY } else { source.style },
            )
        };
        canvas.line(cut_top(&mut field, 1), Line::from_iter((0..cells).map(cell)));
    }
    let foot = cut_top(&mut field, 1);
    let ends = canvas.right(foot, Span::styled(axis.show(periods[periods.len() - 1]), theme::FAINT));
    canvas.line(ends, Span::styled(axis.show(periods[0]), theme::FAINT));
    if let Some(cell) = cursor.and_then(|place| (0..foot.width).find(|&cell| places(cell.into()).contains(&place))) {
        canvas.line(Rect { x: foot.x + cell, width: 1, ..foot }, Span::styled("▲", theme::KEY));
    }
    cut_top(&mut area, strips.len() + 1);
    canvas.line(area, Span::styled(remark.unwrap_or_default(), theme::FAINT));
}
