//! Criteria files, in the form of 1988 ([`cards`]) or as expressions ([`lines`]).

mod cards;
mod lines;

pub use lines::{Line, parse_line, parse_unnamed, with_require};

use super::report::Reading;
use super::text::Text;
use crate::model::{Criterion, Instance, Requirement, Settings};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct CriteriaFile {
    pub criteria: Vec<Criterion>,
    pub requirements: Vec<Requirement>,
}

pub fn read(text: &Text, instance: &Instance, settings: &Settings) -> Reading<CriteriaFile> {
    if lines::recognises(text) {
        return lines::read(text, instance, settings);
    }
    let (criteria, messages) = cards::read(text, instance, settings)?;
    Ok((CriteriaFile { criteria, requirements: Vec::new() }, messages))
}
