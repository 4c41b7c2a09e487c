//! What `solve --ranging` asks for and prints.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{Failure, table};
use crate::analysis::ranging::{Interval, Ranging, Subject};
use crate::model::Pattern;
use crate::numbers::significant;
use crate::study::Study;

/// Every criterion, and the rows and columns that the patterns match.
pub fn subjects(study: &Study, patterns: &[String]) -> Result<Vec<Subject>, Failure> {
    let instance = study.instance();
    let mut subjects: Vec<_> = (0..study.criteria().len()).map(Subject::Criterion).collect();
    for text in patterns {
        let pattern = Pattern::new(text);
        let rows = instance.select(&pattern, true, instance.rows.len()).0;
        let columns = instance.select(&pattern, false, instance.columns.len()).0;
        if rows.is_empty() && columns.is_empty() && study.criterion_named(text).is_err() {
            return Err(format!("--ranging: no row, column or criterion matches `{text}`").into());
        }
        subjects.extend(rows.into_iter().map(Subject::Row).chain(columns.into_iter().map(Subject::Column)));
    }
    Ok(subjects)
}

fn kind_and_name(study: &Study, subject: Subject) -> (&'static str, &str) {
    match subject {
        Subject::Row(row) => ("row", &study.instance().rows[row]),
        Subject::Column(column) => ("column", &study.instance().columns[column]),
        Subject::Criterion(criterion) => ("rfp", &study.criteria()[criterion].name),
    }
}

/// An end that is infinite is null.
pub fn json(study: &Study, ranging: &[Ranging]) -> Vec<Value> {
    let entries = ranging.iter().map(|ranging| {
        let (kind, name) = kind_and_name(study, ranging.subject);
        json!({"kind": kind, "name": name, "bound": ranging.bound, "cost": ranging.cost})
    });
    entries.collect()
}

pub fn write(out: &mut dyn Write, study: &Study, ranging: &[Ranging]) -> io::Result<()> {
    if ranging.is_empty() {
        return Ok(());
    }
    let text = |interval: Option<Interval>| {
        interval.map_or("-".into(), |(low, high)| format!("{} to {}", significant(low, 7), significant(high, 7)))
    };
    let rows = ranging.iter().map(|ranging| {
        let (kind, name) = kind_and_name(study, ranging.subject);
        vec![kind.into(), name.into(), text(ranging.bound), text(ranging.cost)]
    });
    let titles = ["RANGING", "NAME", "DUALS HOLD FOR A BOUND OF", "PLAN HOLDS FOR A COST OF"].map(String::from);
    writeln!(out)?;
    table::aligned(out, 2, std::iter::once(titles.into()).chain(rows))
}
