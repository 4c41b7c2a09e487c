//! The scenarios, each with the criteria of its own plan.

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::outcome;
use crate::model::scenarios::JOINT;
use crate::model::{Across, Scenario, ScenarioFile};
use crate::numbers::significant;
use crate::session::Session;
use crate::study::Edit;
use crate::study::scenarios::PlanSource;
use crate::tui::dialogs::{output, scenarios};
use crate::tui::keymap::{Action, PaneId, View};
use crate::tui::panes::history;
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{shorten, wrap};

const LIST: Slot<List> = Slot::NEW;

#[derive(Default)]
struct List(Cursor);

/// The position of each line's scenario. The joint model has none, and comes first.
fn listed(workspace: &Workspace) -> Vec<Option<usize>> {
    let scenarios = workspace.scenarios();
    scenarios.are_joined().then_some(None).into_iter().chain((0..scenarios.list.len()).map(Some)).collect()
}

/// What to do next, or why the table is not complete.
fn advice(workspace: &Workspace) -> Option<Span<'static>> {
    let scenarios = workspace.scenarios();
    let text = match workspace.session.scenario_obstacle() {
        Some(obstacle) => return Some(Span::styled(obstacle.to_owned(), theme::ERROR)),
        None if !scenarios.are_several() => {
            "A scenario is a future to compare. ! makes a change, and n turns the changes that are on into a scenario. L adds a model file as one."
        }
        None if scenarios.shared.is_empty() => {
            "Each has a plan of its own. For one plan for all, J marks what must be decided now."
        }
        None => return None,
    };
    Some(Span::styled(text, theme::GOOD))
}

/// Each amount comes first, since the line may be cut.
fn differences(scenario: &Scenario) -> String {
    let rules = scenario.changes.iter().filter(|change| change.is_on).map(|change| &change.rule);
    let rules = rules.map(|rule| format!("{} {}", rule.operation(), rule.target).trim_start().to_string());
    scenario.file.iter().map(ScenarioFile::name).chain(rules).collect::<Vec<_>>().join("; ")
}

/// The rows that the pane would like, at this width.
pub fn height(workspace: &Workspace, width: u16) -> usize {
    let advice = advice(workspace)
        .map_or(0, |advice| wrap(&advice.content, advice.style, usize::from(width).saturating_sub(4)).len());
    listed(workspace).len() + 3 + advice
}

/// Makes a scenario the problem, or else the joint model, and shows it.
pub fn enter(workspace: &mut Workspace, shell: &mut Shell, scenario: Option<usize>) -> ActionResult {
    workspace.session.enter(scenario)?;
    (workspace.view, workspace.slot, workspace.maximised) = (View::Explore, 0, false);
    let name = workspace.session.inputs().problem.scenario_name();
    name.into_iter().for_each(|name| {
        shell.tell(match name {
            JOINT => "This is the joint model: one plan for all scenarios. S returns.".into(),
            name => format!("This is the scenario {name} alone. S returns."),
        })
    });
    Ok(())
}

pub fn export(workspace: &Workspace, shell: &mut Shell) -> ActionResult {
    let table = workspace.session.scenario_table().ok_or("there are no scenarios yet")?;
    shell.ask(output::table_form(workspace, "scenarios", table.csv(&workspace.session.measure_names())));
    Ok(())
}

/// A criterion that names the scenario.
fn user<'w>(workspace: &'w Workspace, scenario: &str) -> Option<&'w str> {
    let named = Across::In(scenario.into());
    workspace.session.inputs().problem.criteria.iter().find(|own| own.across == named).map(|own| &*own.name)
}

fn remove(workspace: &mut Workspace, shell: &mut Shell, scenario: Option<usize>) -> ActionResult {
    let mut new = workspace.scenarios().clone();
    let text = match scenario {
        Some(0) => return Err("base is the model itself; c can give it a probability of 0%".into()),
        Some(position) if let Some(user) = user(workspace, &new.list[position].name) => {
            return Err(
                format!("the criterion {user} is measured in this scenario; remove or redefine it first").into()
            );
        }
        Some(position) => format!("Removed {}", new.list.remove(position).name),
        None => {
            new.shared.clear();
            "No column is shared now".into()
        }
    };
    workspace.steer(Edit::Scenarios(new))?;
    shell.tell(format!("{text}; u undoes this."));
    Ok(())
}

pub struct ScenariosPane;

impl Pane for ScenariosPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(List::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let list = &workspace.scenarios().list;
        listed(workspace).iter().map(|line| line.map_or(JOINT, |own| &list[own].name).into()).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let listed = listed(workspace);
        let selected = workspace.panes[LIST].0.pick(&listed).copied().flatten();
        match action {
            Action::Move(motion) => workspace.panes[LIST].0.step(motion, listed.len(), shell.page()),
            Action::Enter => enter(workspace, shell, selected)?,
            Action::Insert => shell.ask(scenarios::making_form(workspace)?),
            Action::LoadFile => scenarios::choose_file(workspace, shell),
            Action::Change => shell.ask(scenarios::naming_form(workspace, selected.ok_or("select a scenario first")?)),
            Action::Remove => remove(workspace, shell, selected)?,
            Action::Tabulate => export(workspace, shell)?,
            _ => {}
        }
        Ok(())
    }

    /// The fronts of a large model take long, and wait until their pane has had the focus.
    fn refresh(&self, workspace: &mut Workspace) {
        if workspace.scenarios().are_several() {
            let marked = history::marked(workspace).iter().map(|solution| solution.id).collect();
            let fronts = !workspace.is_large() || workspace.focus() == PaneId::Fronts;
            workspace.session.look_at_scenarios(marked, fronts);
        }
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let (problem, table) = (&workspace.session.inputs().problem, workspace.session.scenario_table());
        let scenarios = problem.scenarios_in_effect();
        let mut inside = canvas.frame(area, "Scenarios, each with its own plan");
        let common: Vec<_> = problem.changes_in_force().map(|change| &*change.name).collect();
        let common =
            if common.is_empty() { String::new() } else { format!("all are changed by {} · ", common.join(", ")) };
        canvas.footer(inside, &format!("{}● the problem now", shorten(&common, usize::from(inside.width) / 2)));
        if let Some(advice) = advice(workspace) {
            let lines = wrap(&advice.content, advice.style, usize::from(inside.width).saturating_sub(2));
            canvas.lines(cut_bottom(&mut inside, lines.len()).inner(Margin::new(1, 0)), lines);
        }
        let mut measures = workspace.session.measure_names();
        measures.truncate((usize::from(inside.width).saturating_sub(34) / 11).max(1));
        let names: Vec<_> = measures.iter().map(|name| shorten(name, 10)).collect();
        let mut columns = vec![("  NAME", Fit::Name(14)), ("CHANCE", Fit::Number(6))];
        columns.extend(names.iter().map(|name| (&**name, Fit::Number(9))));
        columns.push(("DIFFERS BY", Fit::Rest(8)));
        let (listed, probabilities) = (listed(workspace), scenarios.probabilities());
        let present = problem.scenario_name();
        Table::new(&columns, listed.len(), workspace.panes[LIST].0).draw(canvas, inside, |line| {
            let (name, chance, solution, summary) = match listed[line] {
                Some(own) => (
                    &*scenarios.list[own].name,
                    format!("{}%", significant(100.0 * probabilities[own], 3)),
                    table.map_or(workspace.session.current().filter(|_| present.is_none()), |table| {
                        table.scenarios[own].solution.as_deref()
                    }),
                    differences(&scenarios.list[own]),
                ),
                None => (
                    JOINT,
                    String::new(),
                    table.and_then(|table| table.plan(PlanSource::Joint)?.solution.as_deref()),
                    format!(
                        "shares {}",
                        scenarios.shared.iter().map(|own| &*own.0.text).collect::<Vec<_>>().join(", ")
                    ),
                ),
            };
            let mark = if present.is_none_or(|present| present == name) { '●' } else { ' ' };
            let values =
                (0..names.len()).map(|criterion| outcome(workspace, solution.map(|own| &*own.answer), criterion));
            let first = [Span::styled(format!("{mark} {}", shorten(name, 12)), theme::STRONG), Span::raw(chance)];
            first.into_iter().chain(values).chain([Span::styled(summary, theme::FAINT)]).collect()
        });
    }
}
