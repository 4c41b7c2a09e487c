//! The solver's log: the columns of 1988, in bounded memory.

use std::borrow::Cow;
use std::collections::VecDeque;

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

use crate::export::Transcript;
use crate::model::Names;
use crate::numbers::{count, fitted, scientific};
use crate::session::{Ending, Event, Response, Session};
use crate::solver::{Iteration, Monitor};
use crate::tui::keymap::{Action, Motion};
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::{shorten, wrap};

/// Older lines are dropped.
const KEPT: usize = 2000;

/// The other columns show while the log has the focus.
const ALWAYS_SHOWN: usize = 3;

/// `None` where the engine has no such figure.
type Cell = fn(&Iteration, &Names) -> Option<String>;

pub const LOG: Slot<Log> = Slot::NEW;

fn size(value: f64) -> Option<String> {
    Some(if value == 0.0 { "0".into() } else { scientific(value, 2) })
}

fn worst_row(line: &Iteration, rows: &Names) -> Option<String> {
    Some(
        line.worst_row
            .map_or("".into(), |row| shorten(rows.get_index(row).map_or("(criteria)", |name| name), 10).into()),
    )
}

/// Heading, width, help page and content, the most telling first.
pub const COLUMNS: [(&str, usize, &str, Cell); 18] = [
    ("ITER", 4, "log", |line, _| Some(line.number.to_string())),
    ("RINF", 7, "log-rinf", |line, _| size(line.gradient_max)),
    ("GOAL", 10, "log-goal", |line, _| Some(fitted(line.goal, 7, 10))),
    ("MAXINF", 7, "log-maxinf", |line, _| size(line.violation_max)),
    ("NINF", 5, "log-ninf", |line, _| Some(line.violated.to_string())),
    ("SINF", 7, "log-sinf", |line, _| size(line.violation_sum)),
    ("ROW", 10, "log-maxinf", worst_row),
    ("FDUAL", 10, "log-fdual", |line, _| Some(fitted(line.dual_goal, 7, 10))),
    ("ALF", 6, "log-alf", |line, _| Some(fitted(line.step, 3, 6))),
    ("COM.TIME", 8, "log-time", |line, _| Some(format!("{:.3}", line.seconds))),
    ("C", 7, "log-c", |line, _| size(line.gradient_norm)),
    ("SITC", 4, "log-sitc", |line, _| Some(line.inner_steps.to_string())),
    ("RO", 7, "log-ro", |line, _| size(line.penalty)),
    ("MULT.NORM", 9, "log-multipliers", |line, _| size(line.multiplier_norm)),
    ("EPSRO", 7, "log-epsro", |line, _| line.inner_tolerance.and_then(size)),
    ("GDUAL", 7, "log-gdual", |line, _| line.dual_gradient.and_then(size)),
    ("ACT.ROWS", 8, "log-active-rows", |line, _| line.active_rows.map(|rows| rows.to_string())),
    ("BASIC", 5, "log-basic", |line, _| line.basic_columns.map(|columns| columns.to_string())),
];

enum Entry {
    Text(String, Style),
    Iteration(Iteration),
}

#[derive(Default)]
pub struct Log {
    entries: VecDeque<Entry>,
    /// `None` follows the end.
    cursor: Option<Cursor>,
    column: usize,
    /// The same for the exported `_log`.
    pub transcript: Transcript,
}

impl Log {
    pub fn new(session: &Session) -> Self {
        let instance = session.instance();
        let mut log = Self { transcript: Transcript::new(instance.rows.clone()), ..Self::default() };
        let (rows, columns) = (count(instance.rows.len(), "row"), count(instance.columns.len(), "column"));
        log.write(format!("read {rows}, {columns}"), theme::FAINT);
        for remark in session.remarks.iter() {
            log.write(format!("{}: {}", remark.severity.word(), remark.headline()), theme::severity(remark.severity));
        }
        log
    }

    fn write(&mut self, text: String, style: Style) {
        self.transcript.note(&text);
        self.push(Entry::Text(text, style));
    }

    fn push(&mut self, entry: Entry) {
        if self.entries.len() == KEPT {
            self.entries.pop_front();
        }
        self.entries.push_back(entry);
    }

    fn cursor(&self) -> Cursor {
        self.cursor.unwrap_or(Cursor::at(self.entries.len()))
    }
}

pub struct LogPane;

impl Pane for LogPane {
    fn open(&self, session: &Session, slots: &mut Slots) {
        slots.insert(Log::new(session));
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let text = |entry: &Entry| match entry {
            Entry::Text(text, _) => text.clone(),
            Entry::Iteration(line) => line.number.to_string(),
        };
        workspace.panes[LOG].entries.iter().map(text).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let log = &mut workspace.panes[LOG];
        let mut cursor = log.cursor();
        let len = log.entries.len();
        if let Action::Move(motion) = action {
            cursor.step(motion, len, shell.page());
            log.cursor =
                Some(cursor).filter(|cursor| motion != Motion::Last && cursor.index(len) != len.checked_sub(1));
        }
        select_column(&mut log.column, action, COLUMNS.len());
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let log = &workspace.panes[LOG];
        let rows = &workspace.session.instance().rows;
        let stage =
            workspace.session.activity().map(|activity| activity.stage.as_str()).filter(|stage| !stage.is_empty());
        let mut inside = canvas.frame(area, &stage.map_or("Log".into(), |stage| format!("Log · {stage}")));
        let hint = log.cursor.map(|_| "End follows the log").or(workspace.session.activity().map(|_| "Esc cancels"));
        canvas.footer(inside, hint.unwrap_or_default());
        let len = log.entries.len();
        // A sentence that the table would cut is shown whole while it is selected.
        if let Some(Entry::Text(text, style)) = log.cursor.and_then(|cursor| log.entries.get(cursor.index(len)?)) {
            let lines = wrap(text, *style, usize::from(inside.width) - 1);
            if canvas.focused && lines.len() > 1 {
                let rows = lines.len().min(usize::from(inside.height) / 2);
                canvas.lines(cut_bottom(&mut inside, rows), lines);
            }
        }
        let columns = COLUMNS.map(|(title, width, ..)| (title, Fit::Number(width)));
        let columns = &columns[..if canvas.focused { COLUMNS.len() } else { ALWAYS_SHOWN }];
        let table = Table {
            column: canvas.focused.then_some(log.column),
            quiet: true,
            ..Table::new(columns, len, log.cursor())
        };
        table.draw(canvas, inside, |index| match &log.entries[index] {
            Entry::Text(text, style) => vec![Span::styled(text, *style)],
            Entry::Iteration(line) => {
                COLUMNS.iter().map(|column| column.3(line, rows).unwrap_or("–".into()).into()).collect()
            }
        });
    }

    fn notify(&self, workspace: &mut Workspace, event: &Event) {
        let log = &mut workspace.panes[LOG];
        match event {
            // A held key starts many solves that end before their first iteration.
            Event::Stage(stage) if matches!(log.entries.back(), Some(Entry::Text(last, _)) if last == stage) => {}
            Event::Stage(stage) => {
                log.transcript.stage(stage);
                log.push(Entry::Text(stage.clone(), theme::ACCENT));
            }
            Event::Iteration(line) => {
                log.transcript.iteration(line);
                log.push(Entry::Iteration(*line));
            }
            Event::Search(line) => log.write(format!("{:.0} s: {line}", line.seconds), theme::PLAIN),
            Event::Note(note) => log.write(note.clone(), theme::FAINT),
            Event::Response(_, Response::Solution(solution)) => {
                let answer = &solution.answer;
                let text = format!("{}, {}", answer.status.word(), answer.effort());
                let method = if answer.is_searched() { String::new() } else { format!(", {}", answer.method_word()) };
                log.write(format!("{text}, {:.3} s{method}", answer.seconds), theme::status(answer.status));
            }
            Event::Finished { ending: Ending::Cancelled, .. } if workspace.session.activity().is_none() => {
                log.write("cancelled".into(), theme::WARNING);
            }
            Event::Finished { ending: Ending::Failed(error), .. } => {
                error.to_string().lines().take(1).for_each(|line| log.write(line.into(), theme::ERROR));
            }
            _ => {}
        }
    }

    fn page(&self, workspace: &Workspace) -> Option<Cow<'static, str>> {
        Some(COLUMNS[workspace.panes[LOG].column].2.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_solve_leaves_a_bounded_log() {
        let mut log = Log::default();
        (0..5 * KEPT).for_each(|number| log.push(Entry::Iteration(Iteration { number, ..Iteration::default() })));
        assert_eq!(log.entries.len(), KEPT);
        assert!(matches!(log.entries.back(), Some(Entry::Iteration(line)) if line.number == 5 * KEPT - 1));
    }
}
