//! One line of a sweep's output.
//!
//! A line starts with its row's number and status, and ends with a key: a checksum of the problem and the row. By these
//! a later run knows its own lines, and how they ended, without trusting anything beside the file.

use serde::Serialize;

use super::key;
use super::points::{Points, Row};
use crate::cli::json::Head;
use crate::numbers::{exact, significant};
use crate::solver::Status;
use crate::study::{Error, Solution, Study};

/// A little more than the solver's accuracy.
const DIGITS: usize = 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Csv,
    Json,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowStatus {
    Solved(Status),
    /// The row asks no question that could be solved.
    Invalid,
}

impl RowStatus {
    pub fn all() -> impl Iterator<Item = Self> {
        use Status::{Failed, Infeasible, Limit, Optimal, Unbounded};
        [Optimal, Infeasible, Unbounded, Limit, Failed].into_iter().map(Self::Solved).chain([Self::Invalid])
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Solved(status) => status.word(),
            Self::Invalid => "invalid",
        }
    }
}

#[derive(Debug)]
pub struct Record {
    pub outcome: RowStatus,
    /// With its line end.
    pub line: String,
    /// For standard error.
    pub complaint: Option<String>,
}

#[derive(Serialize)]
struct JsonLine<'a> {
    row: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    status: Option<&'static str>,
    #[serde(flatten)]
    head: Option<Head<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rhs: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bounds: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<&'a str>,
    key: String,
}

/// A row is given by its position among the points, and shown counted from 1.
pub struct Writer<'a> {
    format: Format,
    points: &'a Points,
    names: Vec<String>,
    /// The headings of the [texts](Self::texts_of), where some row has that text.
    headings: Vec<Option<String>>,
    /// The number of changes.
    changes: usize,
    problem_key: u32,
}

impl<'a> Writer<'a> {
    pub fn new(format: Format, study: &Study, points: &'a Points) -> Self {
        let problem_key = key::of_problem(study.inputs(), study.instance());
        let names = study.criteria().iter().map(|criterion| criterion.name.clone()).collect();
        let changes = &study.inputs().problem.changes;
        let mut writer = Self { format, points, names, headings: Vec::new(), changes: changes.len(), problem_key };
        let mut is_used = vec![false; 4 + changes.len()];
        for row in 0..points.rows.len() {
            is_used.iter_mut().zip(writer.texts_of(row)).for_each(|(is_used, text)| *is_used |= text.is_some());
        }
        let headings = ["label", "rhs", "bounds", "scenario"].map(String::from).into_iter();
        let headings = headings.chain(changes.iter().map(|change| format!("change:{}", change.name)));
        writer.headings = headings.zip(is_used).map(|(heading, is_used)| is_used.then_some(heading)).collect();
        writer
    }

    /// With its line end; empty for JSON.
    pub fn header(&self) -> String {
        if self.format == Format::Json {
            return String::new();
        }
        let rfps = self.names.iter().map(|name| format!("rfp:{name}"));
        let numbers = std::iter::once("objective".into()).chain(self.names.iter().cloned()).chain(rfps);
        self.csv_line(["row", "status"], self.headings.clone(), numbers, ["message", "key"])
    }

    pub fn record(&self, row: usize, solved: Result<&Study, Error>) -> Record {
        match solved.and_then(|study| Ok((study, study.current().ok_or(Error::Cancelled)?))) {
            Ok((study, solution)) => {
                let outcome = RowStatus::Solved(solution.answer.status);
                Record { outcome, line: self.line(row, outcome, Some((study, solution)), None), complaint: None }
            }
            Err(Error::Internal(_)) => self.unsolved(row, RowStatus::Solved(Status::Failed), "internal error"),
            Err(error) => self.unsolved(row, RowStatus::Invalid, &error.to_string()),
        }
    }

    fn unsolved(&self, row: usize, outcome: RowStatus, message: &str) -> Record {
        let message = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
        let complaint = format!("error: {}:{}: {message}", self.points.file, self.points.rows[row].line);
        Record { outcome, line: self.line(row, outcome, None, Some(message)), complaint: Some(complaint) }
    }

    /// How the row ended, if `line` is the whole record of this row of this sweep.
    pub fn recognise(&self, row: usize, line: &[u8]) -> Option<RowStatus> {
        let end = match self.format {
            Format::Csv => format!(",{}\n", self.key(row)),
            Format::Json => format!(",\"key\":\"{}\"}}\n", self.key(row)),
        };
        let starts =
            |&outcome: &RowStatus| line.starts_with(format!("{}{}", self.start(row), outcome.word()).as_bytes());
        RowStatus::all().find(starts).filter(|_| line.ends_with(end.as_bytes()))
    }

    /// How a row's line begins, up to its status.
    pub fn start(&self, row: usize) -> String {
        match self.format {
            Format::Csv => format!("{},", row + 1),
            Format::Json => format!("{{\"row\":{},\"status\":\"", row + 1),
        }
    }

    fn line(
        &self,
        row: usize,
        outcome: RowStatus,
        solved: Option<(&Study, &Solution)>,
        message: Option<&str>,
    ) -> String {
        let Row { label, variant, .. } = &self.points.rows[row];
        let [label, rhs, bounds] = [label, &variant.rhs, &variant.bounds].map(Option::as_deref);
        let key = self.key(row);
        if self.format == Format::Json {
            let head = solved.map(|(study, solution)| Head::new(study, solution));
            let status = head.is_none().then_some(outcome.word());
            let line = JsonLine { row: row + 1, status, head, label, rhs, bounds, message, key };
            return serde_json::to_string(&line).expect("all keys are text") + "\n";
        }
        let criteria_table = || (0..self.names.len()).map(|i| solved.map(|(study, _)| &study.criteria_table()[i]));
        let objective = solved.and_then(|(_, solution)| solution.answer.objective);
        let levels = criteria_table().map(|row| row?.value).chain(criteria_table().map(|row| row?.rfp));
        let numbers =
            [objective].into_iter().chain(levels).map(|x| x.map_or(String::new(), |x| significant(x, DIGITS)));
        let texts = self.texts_of(row);
        self.csv_line([&(row + 1).to_string(), outcome.word()], texts, numbers, [message.unwrap_or_default(), &key])
    }

    fn csv_line(
        &self,
        first: [&str; 2],
        texts: Vec<Option<String>>,
        numbers: impl Iterator<Item = String>,
        last: [&str; 2],
    ) -> String {
        let texts =
            texts.into_iter().zip(&self.headings).filter(|own| own.1.is_some()).map(|own| own.0.unwrap_or_default());
        let cells = first.map(String::from).into_iter().chain(texts).chain(numbers).chain(last.map(String::from));
        crate::cli::front::csv_line(cells)
    }

    /// A row's label, its sets, its scenario, and its number for each change.
    fn texts_of(&self, row: usize) -> Vec<Option<String>> {
        let Row { label, variant, .. } = &self.points.rows[row];
        let amount = |position: usize| {
            variant.amounts.iter().find(|own| own.0 == position).map(|own| exact(f64::from_bits(own.1)))
        };
        [label, &variant.rhs, &variant.bounds, &variant.scenario]
            .into_iter()
            .cloned()
            .chain((0..self.changes).map(amount))
            .collect()
    }

    fn key(&self, row: usize) -> String {
        key::of_row(self.problem_key, row, &self.points.rows[row])
    }
}
