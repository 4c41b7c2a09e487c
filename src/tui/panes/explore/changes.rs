//! The changes beside the criteria: those for all scenarios, and then the own ones of the scenarios that are the problem.

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::model::{Change, ChangeId, Rule, Selections};
use crate::session::Session;
use crate::study::Edit;
use crate::tui::dialogs::change::ChangeEditor;
use crate::tui::dialogs::scenarios;
use crate::tui::keymap::Action;
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::shorten;

const CHANGES: Slot<Changes> = Slot::NEW;

/// A key moves a percentage by this much, and any other amount by about this share of its size.
const PERCENT_STEP: f64 = 5.0;
const STEP: f64 = 0.1;

#[derive(Default)]
struct Changes {
    cursor: Cursor,
    /// The step of the rule that was last moved. It stays while that moves on, so that an amount can reach zero.
    step: Option<(Rule, f64)>,
}

/// Each with what it is called here.
pub fn listed(workspace: &Workspace) -> Vec<(ChangeId, &str, &Change)> {
    let problem = &workspace.session.inputs().problem;
    let common =
        problem.changes_in_effect().map(|(position, own)| (ChangeId { scenario: None, position }, &*own.name, own));
    let mut listed: Vec<_> = common.collect();
    let members = problem.members();
    let mut members = members.iter().map(|member| member.0).peekable();
    for (scenario, own) in problem.scenarios_in_effect().list.iter().enumerate() {
        if members.next_if(|member| member.name == own.name).is_some() {
            let id = |position: usize| ChangeId { scenario: Some(scenario), position };
            listed.extend(own.changes.iter().enumerate().map(|(position, change)| (id(position), &*own.name, change)));
        }
    }
    listed
}

/// An amount of zero takes its size from the numbers that it changes.
fn step(workspace: &Workspace, rule: &Rule) -> f64 {
    let largest = || {
        let touched =
            rule.effect(workspace.session.instance().original(), &mut Selections::default()).unwrap_or_default();
        touched.iter().map(|own| own.before.abs()).filter(|size| size.is_normal()).reduce(f64::max)
    };
    match &workspace.panes[CHANGES].step {
        _ if rule.operator.is_percent() => PERCENT_STEP,
        Some((last, step)) if last == rule => *step,
        _ if rule.operator.multiplies() => STEP * rule.amount.abs().max(0.5),
        _ => Some(rule.amount.abs()).filter(|size| size.is_normal()).or_else(largest).map_or(1.0, |size| STEP * size),
    }
}

pub struct ChangesPane;

impl Pane for ChangesPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Changes::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        listed(workspace).iter().map(|(_, name, change)| format!("{name}: {}", change.rule)).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let listed = listed(workspace);
        let len = listed.len();
        let Some((id, change)) = workspace.panes[CHANGES].cursor.pick(&listed).map(|own| (own.0, own.2.clone())) else {
            return Ok(());
        };
        match action {
            Action::Move(motion) => workspace.panes[CHANGES].cursor.step(motion, len, shell.page()),
            Action::Toggle => workspace.steer(Edit::PutChange(id, Some(Change { is_on: !change.is_on, ..change })))?,
            Action::Nudge(steps) => {
                let step = step(workspace, &change.rule);
                workspace.steer(Edit::NudgeChange(id, steps, step))?;
                let moved = workspace.session.inputs().problem.change(id).map(|moved| (moved.rule.clone(), step));
                workspace.panes[CHANGES].step = moved;
            }
            Action::Enter => shell.ask(ChangeEditor::editing(workspace, id)?),
            Action::Insert => shell.ask(scenarios::making_form(workspace)?),
            Action::Remove => {
                workspace.steer(Edit::PutChange(id, None))?;
                shell.tell(format!("Removed {}; u brings it back.", change.rule));
            }
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let listed = listed(workspace);
        let inside = canvas.frame(area, "Changes");
        let has_own = listed.iter().any(|own| own.0.scenario.is_some());
        canvas.footer(inside, if has_own { "@ in that scenario only" } else { "" });
        let room = usize::from(inside.width).saturating_sub(32).max(8);
        let columns = [("", Fit::Name(3)), ("", Fit::Name(12)), ("", Fit::Name(12)), ("", Fit::Rest(8))];
        Table { quiet: true, ..Table::new(&columns, listed.len(), workspace.panes[CHANGES].cursor) }.draw(
            canvas,
            inside,
            |line| {
                let (id, name, Change { rule, is_on, .. }) = listed[line];
                let cells = [
                    (if *is_on { "on" } else { "off" }.into(), theme::GOOD),
                    (if id.scenario.is_some() { format!("@{name}") } else { name.into() }, theme::STRONG),
                    (rule.operation(), theme::REFERENCE.bold()),
                    (shorten(&rule.target.to_string(), room).into_owned(), theme::PLAIN),
                ];
                cells.map(|(text, style)| Span::styled(text, if *is_on { style } else { theme::FAINT })).into()
            },
        );
    }
}
