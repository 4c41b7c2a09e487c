//! What differs most between two compared plans: the variables, and under each its labels.

use std::sync::Arc;

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::history;
use super::model::listing::denoised;
use super::time::gallery;
use crate::analysis::Answer;
use crate::analysis::comparison::{Difference, VariableDifference};
use crate::model::Instance;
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
    instance: Option<Arc<Instance>>,
    /// Whether the plans are compared by the names of that instance's main model, and in which scenario.
    is_by_main: bool,
    scenario: Option<String>,
    movers: Vec<VariableDifference>,
    /// The one whose labels are all listed.
    opened: Option<usize>,
    /// (mover, label)
    lines: Vec<(usize, Option<usize>)>,
    cursor: Cursor,
}

impl Movers {
    fn list(&mut self) {
        let lines = |(index, mover): (usize, &VariableDifference)| {
            let most = if self.opened == Some(index) { usize::MAX } else { USUAL_LABELS };
            [None].into_iter().chain((0..mover.labels.len().min(most)).map(Some)).map(move |label| (index, label))
        };
        self.lines = self.movers.iter().enumerate().flat_map(lines).collect();
    }

    fn change(&self, (mover, label): (usize, Option<usize>)) -> &Difference {
        label.map_or(&self.movers[mover].total, |label| &self.movers[mover].labels[label])
    }
}

/// The plot of the selected line.
fn subject(workspace: &Workspace) -> Option<Subject> {
    let pane = &workspace.panes[MOVERS];
    let instance = pane.instance.as_ref().map(|own| if pane.is_by_main { own.original() } else { own })?;
    let line = *pane.cursor.pick(&pane.lines)?;
    Some(match pane.change(line).trajectory {
        Some(position) => Subject::Trajectory(instance.periods.trajectories.get(position)?.name.clone()),
        None => gallery::subject_of(instance, false, instance.variables.get(pane.movers[line.0].variable)?, &[]),
    })
}

pub struct MoversPane;

impl Pane for MoversPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Movers::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let pane = &workspace.panes[MOVERS];
        pane.lines.iter().map(|&line| workspace.session.labelled(&pane.change(line).name).into()).collect()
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
        let (instance, pane) = (workspace.session.instance(), &workspace.panes[MOVERS]);
        if addresses(&source) != addresses(&pane.source)
            || pane.instance.as_ref().is_none_or(|known| !Arc::ptr_eq(known, instance))
        {
            let found = history::pair(workspace).map(|[first, second]| second.comparison(first, instance));
            let is_by_main = found.as_ref().is_some_and(|found| !std::ptr::eq(found.instance, &**instance));
            let (scenario, movers) = found.map(|found| (found.scenario, found.variables)).unwrap_or_default();
            let instance = Some(instance.clone());
            workspace.panes[MOVERS] = Movers { source, instance, is_by_main, scenario, movers, ..Movers::default() };
            workspace.panes[MOVERS].list();
        }
        if let Some(subject) = (workspace.focus() == PaneId::Movers).then(|| subject(workspace)).flatten() {
            gallery::show(workspace, subject);
        }
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let pane = &workspace.panes[MOVERS];
        let scenario =
            pane.scenario.as_ref().map_or(String::new(), |name| format!(" · the joint plan as it runs in {name}"));
        let inside = canvas.frame(area, &format!("What changed{scenario}"));
        let pair = history::pair(workspace);
        let Some(ids) = pair.filter(|_| !pane.lines.is_empty()).map(|pair| pair.map(|one| format!("#{}", one.id)))
        else {
            let text = match pair {
                Some(pair) if pair.iter().all(|solution| solution.plan().is_some()) => "No total differs.",
                _ => "Two plans are needed.",
            };
            return canvas.line(inside.inner(Margin::new(1, 0)), Span::styled(text, theme::FAINT));
        };
        canvas.footer(inside, &format!("{}, decisions first", count(pane.movers.len(), "variable")));
        let room = usize::from(inside.width).saturating_sub(33).max(8);
        let columns = [
            ("TOTAL OF", Fit::Name(room)),
            (&ids[0], Fit::Number(9)),
            (&ids[1], Fit::Number(9)),
            ("CHANGE", Fit::Number(10)),
        ];
        Table { quiet: true, ..Table::new(&columns, pane.lines.len(), pane.cursor) }.draw(canvas, inside, |place| {
            let Difference { name, before, after, .. } = pane.change(pane.lines[place]);
            let name = &workspace.session.labelled(name);
            let name = match pane.lines[place] {
                (_, None) => Span::styled(shorten(name, room).into_owned(), theme::STRONG),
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
