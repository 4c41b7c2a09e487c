//! CPLEX's LP format, as solvers and modelling tools write it and as people type it.

mod builder;
mod hyphens;
mod parser;
mod scanner;

use hyphens::Hyphens;
use parser::Parser;
use scanner::{Scanner, Section};

use super::model_file::ModelFile;
use super::report::Reading;
use super::text::Text;
use crate::model::Settings;

pub fn read(text: &Text, settings: &Settings) -> Reading<ModelFile> {
    let (first, revised) = Parser::new(text, settings, Hyphens::default()).run();
    let Some(hyphens) = revised else { return first };
    match (first, Parser::new(text, settings, hyphens).run().0) {
        (Err(first), Err(second)) if first.diagnostics.len() < second.diagnostics.len() => Err(first),
        (_, second) => second,
    }
}

/// Whether a text starts as an LP file does, in this dialect or in lp_solve's.
pub fn recognises(text: &Text) -> bool {
    let start = text.body.trim_ascii_start();
    let opening = Scanner::new(start).keyword();
    ["\\", "/*", "//"].iter().any(|comment| start.starts_with(comment))
        || matches!(opening, Some(Section::Objective(_) | Section::Constraints))
}
