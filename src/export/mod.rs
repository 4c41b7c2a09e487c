//! All that is written: result files, CSV tables, criteria files and the HTML report.

mod classic;
mod criteria;
mod disk;
mod folder;
mod lock;
mod plan;
mod records;
pub mod report;
mod tables;

#[cfg(test)]
pub use classic::mps::mps;
pub use classic::transcript::Transcript;
pub use criteria::{criteria_file, criterion_body, scenario_lines};
pub use disk::{is_one_of, is_stream, open_stream, remove_leftovers, write_whole};
pub use folder::{Selection, results};
pub use lock::{Lock, open_for_locking};
pub use plan::solution_file;
pub use tables::{csv_number, csv_table, csv_text};

use crate::analysis::{Answer, Payoff};
use crate::model::scenarios::SHARED;
use crate::model::{Criterion, Instance, Lp, Place, Settings};

/// An answer, with the question that it answers.
pub struct Results<'a> {
    pub instance: &'a Instance,
    pub settings: &'a Settings,
    /// Empty for a single-criterion problem.
    pub criteria: &'a [Criterion],
    pub payoff: Option<&'a Payoff>,
    pub answer: &'a Answer,
    /// The LP that stands for a multicriteria problem, and the names of its added rows and columns.
    pub auxiliary: Option<(Lp, Vec<String>, Vec<String>)>,
    /// The text of `_log.ini`.
    pub diagnostics: &'a str,
    /// The text of `_log`.
    pub log: &'a str,
    /// The scenario that was solved, or `joint`; `None` for a problem without scenarios, whose tables have no such column.
    pub scenario: Option<&'a str>,
    /// The files that must not be replaced.
    pub kept: &'a [std::path::PathBuf],
}

impl<'a> Results<'a> {
    /// What the column `scenario` says of a row or a column, if there is such a column.
    fn scenario_of(&self, place: Place) -> Option<String> {
        let instance = self.instance;
        let block = match place {
            _ if !instance.is_joint() => return self.scenario.map(|name| csv_text(name).into()),
            Place::Row(row) => instance.block_of_row(row),
            Place::Column(column) => instance.layout.block_of_column(column),
        };
        Some(csv_text(block.map_or(SHARED, |block| &instance.scenarios[block])).into())
    }

    fn scenario_heading(&self) -> Option<&'a str> {
        self.scenario.map(|_| "scenario")
    }
}
