//! The rows of a sweep, as edits of the session.

use std::path::Path;

use crate::cli::Failure;
use crate::formats::table::read_table;
use crate::model::{Diagnostic, InputError, Wish, did_you_mean};
use crate::session::{Edit, Session};

/// What a column of the file sets. A number is a criterion's position.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Column {
    Rfp(usize),
    Weight(usize),
    Reservation(usize),
    Limit(usize),
    RhsSet,
    BoundSet,
    Label,
}

/// The RHS and bound sets that a row names. Rows that agree in these share a payoff table.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Scenario {
    pub rhs: Option<String>,
    pub bounds: Option<String>,
}

impl Scenario {
    pub fn edit(&self) -> Edit {
        let sets = self.rhs.clone().map(Edit::RhsSet).into_iter().chain(self.bounds.clone().map(Edit::BoundSet));
        Edit::Several(sets.collect())
    }
}

#[derive(Debug)]
pub struct Row {
    pub line: usize,
    pub label: Option<String>,
    pub scenario: Scenario,
    /// One for each column that sets a wish, so that nothing is left over from another row; or why there are none.
    pub edits: Result<Vec<Edit>, String>,
}

#[derive(Debug)]
pub struct Points {
    pub file: String,
    pub rows: Vec<Row>,
}

impl Points {
    /// A fault in the header fails the file; one in a row fails only that row.
    pub fn read(path: &Path, session: &Session) -> Result<Self, Failure> {
        let (file, table) = (path.display().to_string(), read_table(path)?);
        let columns = columns(&table.header, session)
            .map_err(|fault| InputError::from(fault.in_file(&file).on_line(table.header_line)))?;
        let wishes = &session.inputs().preferences.wishes;
        let row = |(line, cells): &(usize, Vec<String>)| {
            let text = |wanted: Column| {
                let cell = cells.get(columns.iter().position(|&column| column == wanted)?)?;
                (!cell.is_empty()).then(|| cell.clone())
            };
            let edit = |((&column, title), cell): ((&Column, &String), &String)| {
                let number = || match cell.as_str() {
                    "" => Ok(None),
                    cell => {
                        table.number(cell).map(Some).ok_or_else(|| format!("`{cell}` under {title} is not a number"))
                    }
                };
                wish_edit(column, wishes, number).transpose()
            };
            let fits = cells.len() >= columns.len() && cells[columns.len()..].iter().all(String::is_empty);
            let edits = match fits {
                true => columns.iter().zip(&table.header).zip(cells).filter_map(edit).collect(),
                false => Err(format!("the header has {} cells, and this row has {}", columns.len(), cells.len())),
            };
            let scenario = Scenario { rhs: text(Column::RhsSet), bounds: text(Column::BoundSet) };
            Row { line: *line, label: text(Column::Label), scenario, edits }
        };
        Ok(Self { rows: table.rows.iter().map(row).collect(), file })
    }
}

/// An empty cell stands for the wish that the problem came with.
fn wish_edit(
    column: Column,
    wishes: &[Wish],
    number: impl Fn() -> Result<Option<f64>, String>,
) -> Result<Option<Edit>, String> {
    Ok(match column {
        Column::Rfp(i) => Some(Edit::Rfp(i, number()?.or(wishes[i].rfp))),
        Column::Weight(i) => Some(Edit::Weight(i, number()?.unwrap_or(wishes[i].weight))),
        Column::Reservation(i) => Some(Edit::Reservation(i, number()?.or(wishes[i].reservation))),
        Column::Limit(i) => Some(Edit::Limit(i, number()?.or(wishes[i].limit))),
        Column::RhsSet | Column::BoundSet | Column::Label => None,
    })
}

fn columns(header: &[String], session: &Session) -> Result<Vec<Column>, Diagnostic> {
    let mut columns = Vec::new();
    for title in header {
        let column = column(title, session).ok_or_else(|| unknown(title, session))?;
        if columns.contains(&column) {
            return Err(Diagnostic::error(format!("the column `{title}` repeats an earlier one")));
        }
        columns.push(column);
    }
    Ok(columns)
}

/// A criterion's name wins over a keyword.
fn column(title: &str, session: &Session) -> Option<Column> {
    if let Ok(criterion) = session.criterion_named(title) {
        return Some(Column::Rfp(criterion));
    }
    let (keyword, name) = title.split_once(':').map_or((title, None), |(keyword, name)| (keyword, Some(name)));
    let criterion = name.map(|name| session.criterion_named(name.trim()).ok());
    Some(match (keyword.trim().to_ascii_lowercase().as_str(), criterion) {
        ("rfp", Some(criterion)) => Column::Rfp(criterion?),
        ("weight", Some(criterion)) => Column::Weight(criterion?),
        ("reserve", Some(criterion)) => Column::Reservation(criterion?),
        ("limit", Some(criterion)) => Column::Limit(criterion?),
        ("rhs", None) => Column::RhsSet,
        ("bounds", None) => Column::BoundSet,
        ("label", None) => Column::Label,
        _ => return None,
    })
}

fn unknown(title: &str, session: &Session) -> Diagnostic {
    let names: Vec<_> = session.criteria().iter().map(|criterion| criterion.name.as_str()).collect();
    let prefixed = |name| ["", "weight:", "reserve:", "limit:"].map(|prefix| format!("{prefix}{name}"));
    let titles: Vec<_> = names.iter().flat_map(prefixed).chain(["rhs", "bounds", "label"].map(String::from)).collect();
    let choice = match names.is_empty() {
        true => "the problem has no criteria, so the columns can be rhs, bounds and label".into(),
        false => format!("use {}, or weight:NAME, reserve:NAME, limit:NAME, rhs, bounds, label", names.join(", ")),
    };
    Diagnostic::error(format!("the header's `{title}` names no criterion and no setting"))
        .suggest(did_you_mean(title, titles.iter().map(String::as_str)).unwrap_or(choice))
}
