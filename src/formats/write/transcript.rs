//! The solver's log as text, under the headings of the 1988 guide.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::rounded;
use crate::model::settings::STATEMENTS;
use crate::model::{Names, Settings};
use crate::solver::{Iteration, Monitor};

const ITERATION_HEADING: &str = "  ITER      RINF         C            GOAL   NINF      SINF    MAXINF ROW          \
     SITC        RO     EPSRO  COM.TIME     GDUAL MULT.NORM           FDUAL ACT.ROWS BASIC COLUMNS       ALF";

/// A long log keeps this many lines from its start, and as many from its end.
const KEPT: usize = 10_000;

/// A log file: the statements in effect, then `text`.
pub(super) fn write(settings: &Settings, text: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "statements in effect (* marks those that were stated)")?;
    for line in STATEMENTS.chunks(3) {
        let cell = |key| format!("{} {:36}", if settings.is_given(key) { '*' } else { ' ' }, settings.line(key));
        writeln!(out, " {}", line.iter().map(|statement| cell(statement.key)).collect::<String>().trim_end())?;
    }
    write!(out, "\n{text}")
}

/// One line under [`ITERATION_HEADING`]. A dash stands for a column that the engine lacks.
fn iteration_line(line: &Iteration, rows: &Names) -> String {
    let real = |value: f64| format!("{:>9}", rounded(value, 3));
    let maybe = |value: Option<f64>| value.map_or_else(|| format!("{:>9}", "-"), real);
    let count = |value: Option<usize>| value.map_or("-".into(), |value| value.to_string());
    let row = line.worst_row.map_or("-", |row| rows.get_index(row).map_or("(criteria)", AsRef::as_ref));
    [
        format!("{:6} {} {}", line.number, real(line.gradient_max), real(line.gradient_norm)),
        format!("{:>15} {:6} {}", rounded(line.goal, 9), line.violated, real(line.violation_sum)),
        format!("{} {row:10} {:6} {}", real(line.violation_max), line.inner_steps, real(line.penalty)),
        format!("{} {:9.3} {}", maybe(line.inner_tolerance), line.seconds, maybe(line.dual_gradient)),
        format!("{} {:>15}", real(line.multiplier_norm), rounded(line.dual_goal, 9)),
        format!("{:>8} {:>13} {}", count(line.active_rows), count(line.basic_columns), real(line.step)),
    ]
    .join(" ")
}

/// A monitor that collects the text of `_log` in bounded memory.
#[derive(Default)]
pub struct Transcript {
    rows: Arc<Names>,
    lines: Mutex<Lines>,
}

#[derive(Default)]
struct Lines {
    kept: VecDeque<String>,
    dropped: usize,
    under_heading: bool,
}

impl Lines {
    fn push(&mut self, line: String) {
        if self.kept.len() == 2 * KEPT {
            self.kept.remove(KEPT);
            self.dropped += 1;
        }
        self.kept.push_back(line);
    }
}

impl Transcript {
    /// `rows` names the worst row of each line.
    pub fn new(rows: Arc<Names>) -> Self {
        Self { rows, lines: Mutex::default() }
    }

    pub fn text(&self) -> String {
        let lines = self.lines();
        let mut text = String::new();
        for (index, line) in lines.kept.iter().enumerate() {
            if index == KEPT && lines.dropped > 0 {
                text += &format!("... {} lines left out ...\n", lines.dropped);
            }
            text += line;
            text.push('\n');
        }
        text
    }

    fn lines(&self) -> std::sync::MutexGuard<'_, Lines> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for Transcript {
    fn stage(&self, name: &str) {
        let mut lines = self.lines();
        lines.push(format!("\n{name}"));
        lines.under_heading = false;
    }

    fn iteration(&self, line: &Iteration) {
        let mut lines = self.lines();
        if !std::mem::replace(&mut lines.under_heading, true) {
            lines.push(ITERATION_HEADING.into());
        }
        lines.push(iteration_line(line, &self.rows));
    }

    fn note(&self, text: &str) {
        self.lines().push(text.into());
    }
}
