//! Styles. The terminal's own foreground and background stay, and each colour is a mid-tone that reads on black and on
//! white. Colour only repeats what a word, a mark or an attribute already says.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Style};

use crate::model::Severity;
use crate::solver::Status;

const fn tone(index: u8) -> Style {
    Style::new().fg(Color::Indexed(index))
}

pub const PLAIN: Style = Style::new();
pub const STRONG: Style = PLAIN.fg(Color::Reset).bold();
pub const SELECTED: Style = PLAIN.reversed();
pub const FAINT: Style = tone(244);
pub const ACCENT: Style = tone(32);
pub const KEY: Style = ACCENT.bold();
pub const LINK: Style = ACCENT.underlined();
pub const GOOD: Style = tone(29);
pub const WARNING: Style = tone(166);
pub const ERROR: Style = tone(167).bold();
pub const REFERENCE: Style = tone(133);

/// The style of one among several compared solutions.
pub fn series(index: usize) -> Style {
    const TONES: [u8; 10] = [32, 166, 29, 133, 136, 30, 167, 99, 64, 244];
    tone(TONES[index % TONES.len()])
}

pub fn severity(severity: Severity) -> Style {
    match severity {
        Severity::Note => FAINT,
        Severity::Warning => WARNING,
        Severity::Error => ERROR,
    }
}

/// Honours `NO_COLOR`, and keeps the attributes.
pub fn remove_colour(buffer: &mut Buffer) {
    buffer.content.iter_mut().for_each(|cell| cell.fg = Color::Reset);
}

pub fn status(status: Status) -> Style {
    if status == Status::Optimal { GOOD } else { ERROR }
}
