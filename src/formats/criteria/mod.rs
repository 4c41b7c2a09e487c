//! Criteria files, in the form of 1988 ([`cards`]) or as expressions ([`lines`]).

mod cards;
mod lines;
mod scenarios;
mod statement;

pub use lines::{caption, label, statements};
pub use scenarios::{Assumptions, keyword, parse_change};
pub use statement::{Line, Vocabulary, parse_line, parse_unnamed, with_require};

use super::report::Reading;
use super::text::Text;
use crate::model::{Criterion, Instance, Labels, Requirement, Settings};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct CriteriaFile {
    pub criteria: Vec<Criterion>,
    pub requirements: Vec<Requirement>,
    pub assumptions: Assumptions,
    pub labels: Labels,
}

pub fn read(text: &Text, instance: &Instance, settings: &Settings) -> Reading<CriteriaFile> {
    if lines::recognises(text, instance.model()) {
        return lines::read(text, instance, settings);
    }
    let (criteria, messages) = cards::read(text, instance, settings)?;
    Ok((CriteriaFile { criteria, ..CriteriaFile::default() }, messages))
}
