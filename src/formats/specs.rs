//! The specs file: one statement a line.

use super::report::{Report, is_comment, lines_before_star, split_card, without_comment};
use super::text::Text;
use crate::model::{Diagnostic, Key, Settings};

/// The settings of the lines that are right, and a message for each that is not.
pub fn parse(file: &str, text: &str) -> (Settings, Vec<Diagnostic>) {
    let (settings, _, outcome) = read(&Text::new(file, text));
    (settings, outcome)
}

/// Like [`parse`], and also the part of the text that precedes the closing star.
pub(super) fn read(text: &Text) -> (Settings, &str, Vec<Diagnostic>) {
    let mut settings = Settings::default();
    let mut report = Report::new(text, &settings);
    let lines = lines_before_star(&mut report);
    for line in lines.iter().filter(|line| !is_comment(line)).map(|line| without_comment(line)) {
        if settings.flag(Key::Print) {
            report.echo(line);
        }
        if !line.is_empty() && !report.is_full() {
            statement(&mut report, &mut settings, line);
        }
    }
    let end = lines.last().map_or(0, |line| text.offset(line) + line.len());
    (settings, &text.body[..end], report.finish().unwrap_or_else(|error| error.diagnostics))
}

/// In 1988 a statement ended before this column, and some files keep remarks behind it.
const CARD_WIDTH: usize = 30;

fn statement(report: &mut Report, settings: &mut Settings, line: &str) {
    // A set's name may hold blanks, and would take the remark in.
    let is_whole = |card: &str| card.split_ascii_whitespace().count() > 1 || settings.clone().apply(line).is_err();
    match split_card(line, CARD_WIDTH).filter(|(card, _)| is_whole(card)) {
        Some((card, rest)) if settings.apply(card).is_ok() => {
            let remark =
                |_: &Report| Diagnostic::note(format!("the text after column {CARD_WIDTH} is taken as a comment"));
            report.remark("comments after statements", rest, remark);
        }
        _ => settings.apply(line).map(drop).unwrap_or_else(|error| report.error(line, error)),
    }
}
