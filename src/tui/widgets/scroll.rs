//! Text that is longer than its pane.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::canvas::Canvas;
use super::table::scrollbar;
use crate::tui::keymap::Motion;

/// The first line in sight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Scroll(pub usize);

impl Scroll {
    pub fn step(&mut self, motion: Motion, len: usize, page: usize) {
        self.0 = motion.apply(self.0, len.saturating_sub(page) + 1, page);
    }

    /// Returns the first line drawn.
    pub fn draw(self, canvas: &mut Canvas, area: Rect, lines: Vec<Line>) -> usize {
        let top = self.0.min(lines.len().saturating_sub(area.height.into()));
        canvas.scrolling(area);
        scrollbar(canvas, Rect { width: area.width + 1, ..area }, top, lines.len());
        canvas.lines(area, lines.into_iter().skip(top));
        top
    }
}
