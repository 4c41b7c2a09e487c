//! CPLEX's LP format, as solvers and modelling tools write it and as people type it.

mod builder;
mod hyphens;
mod parser;
mod scanner;
mod spacing;

use hyphens::Hyphens;
use parser::Parser;
use scanner::{Scanner, Section, Spacing};
use spacing::Verdict;

use super::model_file::ModelFile;
use super::report::{Reading, Report};
use super::text::Text;
use crate::model::{Diagnostic, Settings};

pub fn read(text: &Text, settings: &Settings) -> Reading<ModelFile> {
    let spacing = spacing::presumed(&text.body);
    let (spaced, verdict) = Parser::new(text, settings, spacing, Hyphens::default()).run_spaced();
    let at = |word: &str, message: Diagnostic| Report::new(text, settings).place(word, message);
    let warned = |reading: Reading<ModelFile>, word: &str, cause: &str, hint: &str| {
        let warning = at(word, Diagnostic::warning(format!("`{word}` is read as {cause}")).suggest(hint));
        reading.map(|(file, messages)| (file, [vec![warning], messages].concat()))
    };
    match verdict {
        Verdict::Names if spaced.is_ok() => spaced,
        Verdict::LikelyNames(word) if spaced.is_ok() => {
            warned(spaced, word, "one name, as are other words like it", "for terms, put blanks between them")
        }
        Verdict::Terms(None) => read_typed(text, settings),
        Verdict::Terms(Some(word)) => warned(
            read_typed(text, settings),
            word,
            "terms, and not as one name",
            "a name that Bounds lists is kept whole",
        ),
        Verdict::Unclear(word) if spaced.is_ok() && read_typed(text, settings).is_ok() => {
            let error = Diagnostic::error(format!("`{word}` could be one name, or terms without blanks between them"));
            Err(at(word, error.suggest(format!("put blanks between the terms, or add `{word} >= 0` under Bounds")))
                .into())
        }
        _ => spaced.or_else(|error| {
            let is_spaced = spacing != Spacing::Spaced || verdict != Verdict::Names;
            read_typed(text, settings).map_err(|typed| if is_spaced { error } else { typed })
        }),
    }
}

/// Reads a file in which terms need no blanks.
fn read_typed(text: &Text, settings: &Settings) -> Reading<ModelFile> {
    let run = |hyphens| Parser::new(text, settings, Spacing::Typed, hyphens).run_typed();
    let (first, revised) = run(Hyphens::default());
    let Some(hyphens) = revised else { return first };
    match (first, run(hyphens).0) {
        (Err(first), Err(second)) if first.diagnostics.len() < second.diagnostics.len() => Err(first),
        (_, second) => second,
    }
}

/// Whether a text starts as an LP file does, in this dialect or in lp_solve's.
pub fn recognises(text: &Text) -> bool {
    let start = text.body.trim_ascii_start();
    let opening = Scanner::typed(start).keyword();
    ["\\", "/*", "//"].iter().any(|comment| start.starts_with(comment))
        || matches!(opening, Some(Section::Objective(_) | Section::Constraints))
}
