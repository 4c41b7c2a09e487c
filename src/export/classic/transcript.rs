//! The solver's log as text, under the headings of the 1988 guide.

use std::collections::{HashMap, VecDeque};
use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use crate::model::settings::STATEMENTS;
use crate::model::{Names, Settings};
use crate::numbers::rounded;
use crate::solver::{Iteration, Monitor, SearchLine};

const ITERATION_HEADING: &str = "  ITER      RINF         C            GOAL   NINF      SINF    MAXINF ROW          \
     SITC        RO     EPSRO  COM.TIME     GDUAL MULT.NORM           FDUAL ACT.ROWS BASIC COLUMNS       ALF";

/// A long log keeps this many lines from its start, and as many from its end.
const KEPT: usize = 10_000;

/// A log file: the statements in effect, then `text`.
pub fn write(settings: &Settings, text: &str, out: &mut dyn Write) -> io::Result<()> {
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
    /// Each with the number of its stage. Stages that run side by side are sorted apart at the end.
    kept: VecDeque<(usize, String)>,
    dropped: usize,
    stages: usize,
    threads: HashMap<ThreadId, Place>,
}

/// Where a thread is in the log.
#[derive(Default, Clone, Copy)]
struct Place {
    stage: usize,
    /// ITER of its last line in this stage.
    iteration: Option<usize>,
}

impl Lines {
    fn place(&mut self) -> &mut Place {
        self.threads.entry(thread::current().id()).or_insert(Place { stage: self.stages, iteration: None })
    }

    fn open_stage(&mut self) {
        self.stages += 1;
        *self.place() = Place { stage: self.stages, iteration: None };
    }

    fn push(&mut self, line: String) {
        if self.kept.len() == 2 * KEPT {
            self.kept.remove(KEPT);
            self.dropped += 1;
        }
        let stage = self.place().stage;
        self.kept.push_back((stage, line));
    }
}

impl Transcript {
    /// `rows` names the worst row of each line.
    pub fn new(rows: Arc<Names>) -> Self {
        Self { rows, lines: Mutex::default() }
    }

    pub fn text(&self) -> String {
        let lines = self.lines();
        let mut kept: Vec<_> = lines.kept.iter().map(|(stage, line)| (*stage, line.as_str())).collect();
        let gap = format!("... {} lines left out ...", lines.dropped);
        if lines.dropped > 0 {
            kept.insert(KEPT, (kept[KEPT - 1].0, &gap));
        }
        kept.sort_by_key(|&(stage, _)| stage);
        kept.into_iter().flat_map(|(_, line)| [line, "\n"]).collect()
    }

    fn lines(&self) -> std::sync::MutexGuard<'_, Lines> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Monitor for Transcript {
    fn stage(&self, name: &str) {
        let mut lines = self.lines();
        lines.open_stage();
        lines.push(format!("\n{name}"));
    }

    fn iteration(&self, line: &Iteration) {
        let mut lines = self.lines();
        if lines.place().iteration.replace(line.number).is_none_or(|last| last > line.number) {
            lines.push(ITERATION_HEADING.into());
        }
        lines.push(iteration_line(line, &self.rows));
    }

    fn search(&self, line: &SearchLine) {
        self.lines().push(line.to_string());
    }

    fn note(&self, text: &str) {
        self.lines().push(text.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stages_on_two_threads_are_kept_apart() {
        let transcript = Transcript::default();
        transcript.stage("first");
        thread::scope(|scope| drop(scope.spawn(|| [transcript.stage("second"), transcript.note("b")])));
        transcript.note("a");
        assert_eq!(transcript.text(), "\nfirst\na\n\nsecond\nb\n");
    }

    #[test]
    fn a_long_log_keeps_its_start_and_its_end() {
        let transcript = Transcript::default();
        (0..2 * KEPT + 5).for_each(|number| transcript.note(&number.to_string()));
        let text = transcript.text();
        assert!(text.contains("\n9999\n... 5 lines left out ...\n10005\n") && text.ends_with("\n20004\n"));
    }
}
