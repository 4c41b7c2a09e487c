//! Text fitted to cells.

use std::borrow::Cow;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use textwrap::{Options, WordSplitter};
use unicode_width::UnicodeWidthStr;

use crate::numbers::harmless;

pub fn width(text: &str) -> usize {
    harmless(text).width()
}

/// The longest run of `characters` that fits `room`.
fn take_cells(characters: impl Iterator<Item = char>, room: usize) -> Vec<char> {
    let mut used = 0;
    let fits = |character: &char| {
        used += width(character.encode_utf8(&mut [0; 4]));
        used <= room
    };
    characters.take_while(fits).collect()
}

/// Shortens in the middle, since long names differ at their ends: `stor…th,12]`.
pub fn shorten(text: &str, room: usize) -> Cow<'_, str> {
    if width(text) <= room {
        return text.into();
    }
    let kept = room.saturating_sub(1);
    let (head, tail) = (take_cells(text.chars(), kept - kept / 2), take_cells(text.chars().rev(), kept / 2));
    head.into_iter().chain(['…']).chain(tail.into_iter().rev()).collect::<String>().into()
}

/// A bar that takes a share of so many cells.
pub fn bar(share: f64, cells: u16) -> String {
    const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = (share.clamp(0.0, 1.0) * 8.0 * f64::from(cells)) as usize;
    "█".repeat(eighths / 8) + EIGHTHS[eighths % 8]
}

/// The words of `text`, each with the space that follows it; one wider than `room` comes in pieces.
pub fn words(text: &str, room: usize) -> impl Iterator<Item = &str> {
    text.split_inclusive(' ').flat_map(move |mut rest| {
        std::iter::from_fn(move || {
            let first = rest.chars().next()?.len_utf8();
            let fitting: usize = take_cells(rest.chars(), room).into_iter().map(char::len_utf8).sum();
            let piece;
            (piece, rest) = rest.split_at(fitting.max(first));
            Some(piece)
        })
    })
}

/// Breaks a sentence into lines of at most `room` cells.
pub fn wrap(text: &str, style: Style, room: usize) -> Vec<Line<'static>> {
    let options = Options::new(room.max(1)).word_splitter(WordSplitter::NoHyphenation);
    let line = |text: Cow<str>| Line::from(Span::styled(text.into_owned(), style));
    text.lines()
        .flat_map(|paragraph| textwrap::wrap(&harmless(paragraph), &options).into_iter().map(line).collect::<Vec<_>>())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_shortened_by_cells() {
        assert_eq!(shorten("storage[north,12]", 11), "stora…h,12]");
        assert_eq!(shorten("貯水池の水位", 9), "貯水…水位");
    }

    #[test]
    fn a_word_wider_than_the_line_is_broken() {
        let lines: Vec<_> = wrap("see /a/long/path now", Style::new(), 8).iter().map(Line::to_string).collect();
        assert_eq!(lines, ["see", "/a/long/", "path now"]);
    }
}
