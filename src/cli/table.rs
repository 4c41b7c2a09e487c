//! A solution for people to read.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::analysis::decisions;
use crate::model::Names;
use crate::numbers::{count, harmless, optional, significant};
use crate::study::{CriterionRow, Solution, Study};

const DIGITS: usize = 7;

/// More rows or columns than this would push the result off the screen, and are listed only on request.
const SHORT_LIST: usize = 40;

/// Writes aligned columns: the first `texts` to the left, the others to the right. Rows are visited twice.
pub fn aligned(out: &mut dyn Write, texts: usize, rows: impl Iterator<Item = Vec<String>> + Clone) -> io::Result<()> {
    let mut widths = Vec::new();
    for row in rows.clone() {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(&row).for_each(|(width, cell)| *width = harmless(cell).width().max(*width));
    }
    for row in rows {
        let cells = row.iter().zip(&widths).enumerate().map(|(position, (cell, width))| {
            let cell = harmless(cell);
            let padding = " ".repeat(width - cell.width());
            if position < texts { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

/// Writes the study's current solution; with `all`, its rows and columns however many they are.
pub fn write(out: &mut dyn Write, study: &Study, solution: &Solution, all: bool) -> io::Result<()> {
    heading(out, study, solution)?;
    if !study.criteria_table().is_empty() {
        writeln!(out)?;
        criteria(out, study)?;
    }
    by_scenario(out, study, solution)?;
    writeln!(out)?;
    for sentence in solution.in_words(study.instance().sense) {
        writeln!(out, "{}", harmless(&sentence))?;
    }
    let (instance, Some(plan)) = (study.instance(), solution.plan()) else { return Ok(()) };
    let decisions =
        decisions::of_integers(instance, &study.inputs().problem.labels, &|column| plan.column_values[column]);
    if !decisions.is_empty() {
        let lines = decisions.iter().take(SHORT_LIST).map(|(name, phrase)| vec![name.to_string(), phrase.clone()]);
        writeln!(out)?;
        aligned(out, 2, std::iter::once(["INTEGERS", "DECISION"].map(String::from).into()).chain(lines))?;
    }
    let short = study.criteria_table().is_empty() && instance.columns.len() + instance.rows.len() <= SHORT_LIST;
    if all || short {
        levels(out, "COLUMN", &instance.columns, &plan.column_values, &plan.column_duals)?;
        levels(out, "ROW", &instance.rows, &plan.row_values, &plan.row_duals)
    } else {
        writeln!(out, "\nFor the plan itself, add --all, --json or --out FOLDER.")
    }
}

fn heading(out: &mut dyn Write, study: &Study, solution: &Solution) -> io::Result<()> {
    let instance = study.instance();
    let answer = &solution.answer;
    let aim = match (study.criteria().len(), instance.objective_row) {
        (0, None) => "no objective".into(),
        (0, Some(row)) if instance.sense.sign() < 0.0 => format!("maximise {}", instance.rows[row]),
        (0, Some(row)) => format!("minimise {}", instance.rows[row]),
        (1, _) => "1 criterion".into(),
        (many, _) => format!("{many} criteria"),
    };
    let mut size = vec![count(instance.rows.len(), "row"), count(instance.columns.len(), "column")];
    size.extend((instance.periods.count() > 0).then(|| count(instance.periods.count(), "period")));
    let seconds = answer.seconds + solution.payoff.as_ref().map_or(0.0, |payoff| payoff.seconds);
    let status = answer.status.word();
    let method = if answer.is_searched() { String::new() } else { format!("{} method, ", answer.method_word()) };
    let effort = answer.effort();
    let mut lines = vec![
        ("Problem", format!("{}: {}; {aim}", study.work().name(), size.join(", "))),
        ("Status", format!("{status} ({method}{effort}, {} s)", significant(seconds, 2))),
    ];
    if let Some(achievement) = answer.objective.filter(|_| !study.criteria().is_empty()) {
        lines.push(("Achievement", significant(achievement, DIGITS)));
    }
    if super::Exit::of(answer.status) == super::Exit::NoVerdict && !answer.is_searched() {
        let [primal, dual, gap] = [answer.residuals.primal, answer.residuals.dual, answer.residuals.gap];
        lines.push(("Residuals", format!("primal {primal:.1e}, dual {dual:.1e}, gap {gap:.1e}")));
    }
    if study.files.snapshot.is_some() {
        let time = solution.time.to_zoned_datetime(jiff::tz::TimeZone::system());
        let stored = count(study.history().len(), "solution");
        lines.push(("History", format!("{stored}; this is number {}, of {}", solution.id, time.strftime("%F %R"))));
    }
    lines.extend(study.work().note.lines().map(|line| ("Note", line.into())));
    aligned(out, 2, lines.iter().map(|(label, text)| vec![label.to_string(), text.clone()]))
}

fn criteria(out: &mut dyn Write, study: &Study) -> io::Result<()> {
    type Column = (&'static str, fn(&CriterionRow) -> Option<f64>);
    let criteria_table = study.criteria_table();
    let exact = criteria_table.iter().all(|row| row.nadir_exact);
    let columns: [Column; 7] = [
        ("WEIGHT", |row| Some(row.wish.weight)),
        ("RFP", |row| row.rfp),
        ("RESERVE", |row| row.wish.reservation),
        ("LIMIT", |row| row.wish.limit),
        ("VALUE", |row| row.value),
        (if criteria_table.iter().all(|row| row.utopia_exact) { "UTOPIA" } else { "UTOPIA (est.)" }, |row| row.utopia),
        (if exact { "NADIR" } else { "NADIR (est.)" }, |row| row.nadir),
    ];
    let used = || columns.iter().filter(|(_, number)| criteria_table.iter().any(|row| number(row).is_some()));
    let titles = ["CRITERION", "TYPE", "ACTIVE"].into_iter().chain(used().map(|column| column.0)).map(String::from);
    let rows = criteria_table.iter().map(|row| {
        let texts = [row.name.as_str(), row.kind.word(), if row.wish.active { "yes" } else { "no" }].map(String::from);
        texts.into_iter().chain(used().map(|(_, number)| optional(number(row), DIGITS))).collect()
    });
    aligned(out, 3, std::iter::once(titles.collect()).chain(rows))
}

/// For a plan of a joint model, what each criterion's expression or else the objective comes to in each scenario.
fn by_scenario(out: &mut dyn Write, study: &Study, solution: &Solution) -> io::Result<()> {
    let instance = study.instance();
    let Some(plan) = solution.plan().filter(|_| instance.is_joint() && instance.parts.len() <= SHORT_LIST) else {
        return Ok(());
    };
    let line = |block: usize| {
        let values = match study.criteria() {
            [] => vec![instance.objective_of(block, &plan.column_values)],
            _ => solution.answer.by_scenario.iter().map(|values| values[block]).collect(),
        };
        let first =
            [instance.scenarios[block].to_string(), significant(100.0 * instance.parts[block].probability, 4) + "%"];
        first.into_iter().chain(values.into_iter().map(|value| significant(value, DIGITS))).collect()
    };
    let titles = ["SCENARIO", "PROBABILITY"].map(String::from).into_iter().chain(study.measure_names()).collect();
    writeln!(out)?;
    aligned(out, 1, std::iter::once(titles).chain((0..instance.parts.len()).map(line)))
}

fn levels(out: &mut dyn Write, title: &str, names: &Names, values: &[f64], duals: &[f64]) -> io::Result<()> {
    let row = |i: usize| vec![names[i].to_string(), significant(values[i], DIGITS), significant(duals[i], DIGITS)];
    writeln!(out)?;
    aligned(out, 1, std::iter::once([title, "VALUE", "DUAL"].map(String::from).into()).chain((0..names.len()).map(row)))
}
