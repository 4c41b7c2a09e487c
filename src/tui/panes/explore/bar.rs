//! A criterion's bar, from nadir on the left to utopia on the right.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::study::CriterionRow;
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::plot::Extent;

/// From nadir to utopia. Where one is unbounded, the worst or best value seen stands in.
pub fn extent(row: &CriterionRow) -> Option<Extent> {
    let (low, high) = (row.nadir.or(row.worst)?, row.utopia.or(row.best)?);
    ((high - low).abs() > 1e-9 * low.abs().max(high.abs()).max(1e-3)).then_some(Extent { low, high })
}

/// The level at `share` of the bar, rounded to what a pointer can mean.
pub fn level(row: &CriterionRow, share: f64) -> Option<f64> {
    let extent = extent(row)?;
    let power = (extent.high - extent.low).abs().log10().floor() - 2.0;
    format!("{}e{power}", (extent.at(share) / 10f64.powf(power)).round()).parse().ok()
}

pub fn heading(canvas: &mut Canvas, area: Rect, selected: bool) {
    let style = if selected { theme::KEY } else { theme::FAINT };
    let (worse, better) = if area.width >= 13 { ("nadir", "utopia") } else { ("bad", "good") };
    canvas.line(area, Span::styled(worse, style));
    canvas.right(area, Span::styled(better, style));
}

pub fn draw(canvas: &mut Canvas, area: Rect, row: &CriterionRow, value: Option<f64>) {
    let Some(extent) = extent(row).filter(|_| !area.is_empty()) else {
        return canvas.line(area, Span::styled("┄".repeat(area.width.into()), theme::FAINT));
    };
    let place = |level: f64| area.x + (extent.share(level).clamp(0.0, 1.0) * f64::from(area.width - 1)).round() as u16;
    let tint = |style| if row.wish.active { style } else { theme::FAINT };
    let reached = value.map(place);
    for x in area.left()..area.right() {
        let (mark, style) = if Some(x) < reached { ('━', tint(theme::ACCENT)) } else { ('─', theme::FAINT) };
        canvas.mark(x, area.y, mark, style);
    }
    for (level, mark) in [(row.wish.reservation, '○'), (row.wish.limit, '┃')] {
        level.into_iter().for_each(|level| canvas.mark(place(level), area.y, mark, theme::WARNING));
    }
    reached.into_iter().for_each(|x| canvas.mark(x, area.y, '●', tint(theme::KEY)));
    if let Some(rfp) = row.rfp {
        let mark = match extent.share(rfp) {
            _ if reached == Some(place(rfp)) => '◉',
            ..-0.02 => '◀',
            1.02.. => '▶',
            _ => '◆',
        };
        canvas.mark(place(rfp), area.y, mark, tint(theme::REFERENCE));
    }
}
