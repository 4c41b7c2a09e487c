//! The model's statistics, and findings that lead to their row or column.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::model::listing;
use crate::model::{Diagnostic, Severity};
use crate::numbers::count;
use crate::session::Session;
use crate::tui::keymap::Action;
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::scroll::Scroll;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{width, wrap};

pub const DIAGNOSTICS: Slot<Diagnostics> = Slot::NEW;

#[derive(Default)]
pub struct Diagnostics {
    cursor: Cursor,
    scroll: Scroll,
}

fn findings(workspace: &Workspace) -> &[Diagnostic] {
    workspace.session.diagnosis().map_or(&[], |diagnosis| &diagnosis.findings)
}

fn statistics(workspace: &Workspace, room: usize) -> Vec<Line<'static>> {
    let facts: Vec<_> =
        workspace.session.diagnosis().iter().flat_map(|diagnosis| diagnosis.statistics.lines()).collect();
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

pub struct FindingsPane;

impl Pane for FindingsPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Diagnostics::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        findings(workspace).iter().map(|finding| finding.cause.clone()).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let len = findings(workspace).len();
        let selected = workspace.panes[DIAGNOSTICS].cursor.pick(findings(workspace));
        match (action, selected.map(|finding| finding.subject)) {
            (Action::Move(motion), _) => workspace.panes[DIAGNOSTICS].cursor.step(motion, len, shell.page()),
            (Action::Enter, Some(Some(place))) => listing::show(workspace, place),
            (Action::Enter, Some(None)) => return Err("this finding is about no single row or column".into()),
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[DIAGNOSTICS];
        let findings = findings(workspace);
        let mut inside = canvas.frame(area, "Findings");
        let Some(selected) = pane.cursor.pick(findings) else {
            let text = if workspace.session.diagnosis().is_some() {
                "Nothing to remark on."
            } else {
                "Examining the model …"
            };
            return canvas.line(inside.inner(Margin::new(1, 0)), text);
        };
        let tally = [Severity::Error, Severity::Warning, Severity::Note].map(|severity| {
            count(findings.iter().filter(|finding| finding.severity == severity).count(), severity.word())
        });
        canvas.footer(inside, &tally.join(" · "));
        let rows = if inside.height > 12 { 6 } else { 3 };
        let mut foot = cut_bottom(&mut inside, rows).inner(Margin::new(1, 0));
        canvas.line(cut_top(&mut foot, 1), Span::styled("─".repeat(foot.width.into()), theme::FAINT));
        let suggestion = selected.suggestion.as_ref().map(|suggestion| format!("; {suggestion}")).unwrap_or_default();
        canvas.lines(foot, wrap(&(selected.headline() + &suggestion), theme::PLAIN, foot.width.into()));
        Table::new(&[("", Fit::Name(7)), ("", Fit::Rest(10))], findings.len(), pane.cursor).draw(
            canvas,
            inside,
            |index| {
                let Diagnostic { severity, cause, .. } = &findings[index];
                vec![Span::styled(severity.word(), theme::severity(*severity)), Span::raw(cause)]
            },
        );
    }

    fn refresh(&self, workspace: &mut Workspace) {
        workspace.session.look_at_diagnosis();
    }
}

pub struct StatisticsPane;

impl Pane for StatisticsPane {
    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        if let Action::Move(motion) = action {
            let len = statistics(workspace, shell.drawn.page.width.into()).len();
            workspace.panes[DIAGNOSTICS].scroll.step(motion, len, shell.page());
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(area, "Statistics").inner(Margin::new(1, 0));
        workspace.panes[DIAGNOSTICS].scroll.draw(canvas, inside, statistics(workspace, inside.width.into()));
    }
}
