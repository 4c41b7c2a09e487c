//! The model's statistics, and findings that lead to their row or column.

use std::sync::Arc;

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::browser::{self, Place};
use crate::model::{Diagnostic, Severity, Subject};
use crate::session::{Diagnosis, Inputs};
use crate::tui::app::{Outcome, Shell};
use crate::tui::canvas::{Canvas, cut_bottom, cut_top};
use crate::tui::desk::Desk;
use crate::tui::keymap::Action;
use crate::tui::theme;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::scroll::Scroll;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{count, width, wrap};

#[derive(Default)]
pub struct Diagnostics {
    /// The inputs that were last sent to be examined.
    examined: Option<Inputs>,
    /// `None` while that is under way.
    diagnosis: Option<Arc<Diagnosis>>,
    cursor: Cursor,
    scroll: Scroll,
}

impl Diagnostics {
    pub fn receive(&mut self, inputs: &Inputs, diagnosis: Arc<Diagnosis>) {
        if self.examined.as_ref().is_some_and(|examined| examined.same_criteria(inputs)) {
            self.diagnosis = Some(diagnosis);
        }
    }
}

/// A look at the findings has them worked out, once for each model.
pub fn settle(desk: &mut Desk, shell: &mut Shell) {
    let (pane, inputs) = (&mut desk.panes.diagnostics, desk.session.inputs());
    if pane.examined.as_ref().is_none_or(|examined| !examined.same_criteria(inputs)) {
        (pane.examined, pane.diagnosis) = (Some(inputs.clone()), None);
        shell.submit(desk.session.diagnose_job());
    }
}

fn findings(desk: &Desk) -> &[Diagnostic] {
    desk.panes.diagnostics.diagnosis.as_ref().map_or(&[], |diagnosis| &diagnosis.findings)
}

fn statistics(desk: &Desk, room: usize) -> Vec<Line<'static>> {
    let facts: Vec<_> =
        desk.panes.diagnostics.diagnosis.iter().flat_map(|diagnosis| diagnosis.statistics.lines()).collect();
    let indent = facts.iter().map(|(label, _)| width(label) + 2).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (label, text) in &facts {
        for (index, mut line) in wrap(text, theme::PLAIN, room.saturating_sub(indent).max(1)).into_iter().enumerate() {
            line.spans
                .insert(0, Span::styled(format!("{:indent$}", if index == 0 { label } else { "" }), theme::FAINT));
            lines.push(line);
        }
    }
    lines
}

pub fn act_in_findings(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let (len, selected) = (findings(desk).len(), desk.panes.diagnostics.cursor.pick(findings(desk)));
    match (action, selected.map(|finding| finding.subject)) {
        (Action::Move(motion), _) => desk.panes.diagnostics.cursor.step(motion, len, shell.page()),
        (Action::Enter, Some(Some(Subject::Row(row)))) => browser::show(desk, Place::Row(row)),
        (Action::Enter, Some(Some(Subject::Column(column)))) => browser::show(desk, Place::Column(column)),
        (Action::Enter, Some(None)) => return Err("this finding is about no single row or column".into()),
        _ => {}
    }
    Ok(())
}

pub fn act_in_statistics(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    if let Action::Move(motion) = action {
        let len = statistics(desk, shell.drawn.page.width.into()).len();
        desk.panes.diagnostics.scroll.step(motion, len, shell.page());
    }
    Ok(())
}

pub fn draw_findings(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let (pane, findings) = (&desk.panes.diagnostics, findings(desk));
    let mut inside = canvas.frame(area, "Findings");
    let Some(selected) = pane.cursor.pick(findings) else {
        let text = if pane.diagnosis.is_some() { "Nothing to remark on." } else { "Examining the model …" };
        return canvas.line(inside.inner(Margin::new(1, 0)), text);
    };
    let tally = [Severity::Error, Severity::Warning, Severity::Note]
        .map(|severity| count(findings.iter().filter(|finding| finding.severity == severity).count(), severity.word()));
    canvas.footer(inside, &tally.join(" · "));
    let rows = if inside.height > 12 { 6 } else { 3 };
    let mut foot = cut_bottom(&mut inside, rows).inner(Margin::new(1, 0));
    canvas.line(cut_top(&mut foot, 1), Span::styled("─".repeat(foot.width.into()), theme::FAINT));
    let suggestion = selected.suggestion.as_ref().map(|suggestion| format!("; {suggestion}")).unwrap_or_default();
    canvas.lines(foot, wrap(&(selected.headline() + &suggestion), theme::PLAIN, foot.width.into()));
    Table::new(&[("", Fit::Name(7)), ("", Fit::Rest(10))], findings.len(), pane.cursor).draw(canvas, inside, |index| {
        let Diagnostic { severity, cause, .. } = &findings[index];
        vec![Span::styled(severity.word(), theme::severity(*severity)), Span::raw(cause)]
    });
}

pub fn draw_statistics(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let inside = canvas.frame(area, "Statistics").inner(Margin::new(1, 0));
    desk.panes.diagnostics.scroll.draw(canvas, inside, statistics(desk, inside.width.into()));
}
