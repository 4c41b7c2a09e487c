//! What differs most between two compared plans: the variables, and under each its labels.

use std::sync::Arc;

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::history;
use super::model::listing::denoised;
use super::time::gallery;
use crate::analysis::Answer;
use crate::analysis::comparison::{Change, Mover, movers};
use crate::model::chart::Subject;
use crate::numbers::{count, difference, figure};
use crate::session::Session;
use crate::tui::keymap::{Action, PaneId};
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::shorten;

const MOVERS: Slot<Movers> = Slot::NEW;

/// The labels that are listed under a variable that is not opened.
const USUAL_LABELS: usize = 3;

#[derive(Default)]
struct Movers {
    source: Option<[Arc<Answer>; 2]>,
    movers: Vec<Mover>,
    /// The one whose labels are all listed.
    opened: Option<usize>,
    /// (mover, label)
    lines: Vec<(usize, Option<usize>)>,
    cursor: Cursor,
}

impl Movers {
    fn list(&mut self) {
        let lines = |(index, mover): (usize, &Mover)| {
            let most = if self.opened == Some(index) { usize::MAX } else { USUAL_LABELS };
            [None].into_iter().chain((0..mover.labels.len().min(most)).map(Some)).map(move |label| (index, label))
        };
        self.lines = self.movers.iter().enumerate().flat_map(lines).collect();
    }

    fn change(&self, (mover, label): (usize, Option<usize>)) -> &Change {
        label.map_or(&self.movers[mover].total, |label| &self.movers[mover].labels[label])
    }
}

/// The plot of the selected line.
fn subject(workspace: &Workspace) -> Option<Subject> {
    let (pane, instance) = (&workspace.panes[MOVERS], workspace.session.instance());
    let line = *pane.cursor.pick(&pane.lines)?;
    Some(match pane.change(line).trajectory {
        Some(position) => Subject::Trajectory(instance.periods.trajectories.get(position)?.name.clone()),
        None => gallery::subject_of(false, instance.variables.get(pane.movers[line.0].variable)?, &[]),
    })
}

pub struct MoversPane;

impl Pane for MoversPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Movers::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let pane = &workspace.panes[MOVERS];
        pane.lines.iter().map(|&line| pane.change(line).name.clone()).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let pane = &mut workspace.panes[MOVERS];
        match (action, pane.cursor.pick(&pane.lines).copied()) {
            (Action::Move(motion), _) => pane.cursor.step(motion, pane.lines.len(), shell.page()),
            (Action::Enter, Some((mover, _))) => {
                pane.opened = (pane.opened != Some(mover)).then_some(mover);
                pane.list();
                pane.cursor.select(pane.lines.partition_point(|line| line.0 < mover));
            }
            (Action::Tabulate, _) => history::export_comparison(workspace, shell)?,
            _ => {}
        }
        Ok(())
    }

    fn refresh(&self, workspace: &mut Workspace) {
        let source = history::pair(workspace).map(|pair| pair.map(|solution| solution.answer.clone()));
        let addresses =
            |source: &Option<[Arc<Answer>; 2]>| source.as_ref().map(|pair| pair.each_ref().map(Arc::as_ptr));
        if addresses(&source) != addresses(&workspace.panes[MOVERS].source) {
            let plans = source.as_ref().and_then(|[a, b]| a.plan.as_ref().zip(b.plan.as_ref()));
            let found = plans.map(|(a, b)| movers(workspace.session.instance(), &a.column_values, &b.column_values));
            workspace.panes[MOVERS] = Movers { source, movers: found.unwrap_or_default(), ..Movers::default() };
            workspace.panes[MOVERS].list();
        }
        if let Some(subject) = (workspace.focus() == PaneId::Movers).then(|| subject(workspace)).flatten() {
            gallery::show(workspace, subject);
        }
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[MOVERS];
        let inside = canvas.frame(area, "What changed");
        let pair = history::pair(workspace);
        let Some(ids) = pair.filter(|_| !pane.lines.is_empty()).map(|pair| pair.map(|one| format!("#{}", one.id)))
        else {
            let text = match pair {
                Some(pair) if pair.iter().all(|solution| solution.plan().is_some()) => "No total differs.",
                _ => "Two plans are needed.",
            };
            return canvas.line(inside.inner(Margin::new(1, 0)), Span::styled(text, theme::FAINT));
        };
        canvas.footer(inside, &format!("{}, most changed first", count(pane.movers.len(), "variable")));
        let room = usize::from(inside.width).saturating_sub(33).max(8);
        let columns = [
            ("TOTAL OF", Fit::Name(room)),
            (&ids[0], Fit::Number(9)),
            (&ids[1], Fit::Number(9)),
            ("CHANGE", Fit::Number(10)),
        ];
        Table { quiet: true, ..Table::new(&columns, pane.lines.len(), pane.cursor) }.draw(canvas, inside, |place| {
            let Change { name, before, after, .. } = pane.change(pane.lines[place]);
            let name = match pane.lines[place] {
                (_, None) => Span::styled(shorten(name, room), theme::STRONG),
                _ => Span::raw(format!("  {}", shorten(name, room - 2))),
            };
            let [before, after] = [*before, *after].map(denoised);
            vec![
                name,
                figure(before).into(),
                figure(after).into(),
                Span::styled(difference(after, before), theme::ACCENT),
            ]
        });
    }
}
