//! Text and numbers fitted to cells.

use std::borrow::Cow;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::numbers::{harmless, scientific};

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
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in words(paragraph, room) {
            if !line.is_empty() && width(&line) + width(word.trim_end()) > room {
                lines.push(std::mem::take(&mut line));
            }
            line += word;
        }
        lines.push(line);
    }
    lines.into_iter().map(|line| Span::styled(line.trim_end().to_owned(), style).into()).collect()
}

/// A number in about nine cells, with four or five significant digits.
pub fn figure(number: f64) -> String {
    let size = number.abs();
    if number.is_infinite() {
        return if number > 0.0 { "∞" } else { "-∞" }.into();
    }
    let decimals = match size {
        0.0 => 0,
        0.001..0.1 => 6,
        0.1..10.0 => 4,
        10.0..100.0 => 3,
        100.0..1e3 => 2,
        1e3..1e4 => 1,
        1e4..1e7 => 0,
        _ => return scientific(number, 4),
    };
    let text = format!("{:.decimals$}", number + 0.0);
    if size < 0.1 && size > 0.0 { text.trim_end_matches('0').into() } else { text }
}

/// A dash stands for a number that is not known or not set.
pub fn maybe_figure(number: Option<f64>) -> String {
    number.map_or_else(|| "–".into(), figure)
}

/// A difference, with its sign; `=` where it is lost in the solver's tolerance.
pub fn difference(value: f64, base: f64) -> String {
    match value - base {
        change if change.abs() <= 1e-8 * base.abs().max(value.abs()) + 1e-12 => "=".into(),
        change if change > 0.0 => format!("+{}", figure(change)),
        change => figure(change),
    }
}

/// Such as `1 row` or `13 rows`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_keep_their_digits_at_every_size() {
        let shown = [2.62371, 0.77757, -0.0, 1e-7, 1e12, -1.23456e-12, 1234567.8, 0.01, f64::NEG_INFINITY].map(figure);
        assert_eq!(shown, ["2.6237", "0.7776", "0", "1e-7", "1e12", "-1.235e-12", "1234568", "0.01", "-∞"]);
    }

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
