//! How each plan fares in each scenario, and what the selected one does there.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use super::{list, outcome};
use crate::numbers::maybe_figure;
use crate::session::Session;
use crate::solver::Status;
use crate::study::scenarios::{Plan, PlanSource, ScenarioTable};
use crate::tui::dialogs::reading::Reading;
use crate::tui::keymap::Action;
use crate::tui::state::{ActionResult, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::{shorten, wrap};

const PLANS: Slot<Plans> = Slot::NEW;

/// The columns before those of the scenarios.
const LEADING: usize = 2;

#[derive(Default)]
struct Plans {
    cursor: Cursor,
    column: usize,
    criterion: usize,
    /// Until the user moves, the selection is the base plan where it does worst.
    has_moved: bool,
}

fn criterion(workspace: &Workspace) -> usize {
    workspace.panes[PLANS].criterion % workspace.session.measure_names().len()
}

/// The selected plan, and the position of the selected scenario.
fn selected<'t>(workspace: &Workspace, table: &'t ScenarioTable) -> Option<(&'t Plan, usize)> {
    let pane = &workspace.panes[PLANS];
    Some((pane.cursor.pick(&table.plans)?, pane.column.saturating_sub(LEADING).min(table.scenarios.len() - 1)))
}

/// The criterion that a plan loses most of against the scenario's own plan, as a share of its scale, and that scenario.
fn weakest(workspace: &Workspace, table: &ScenarioTable, plan: &Plan) -> Option<(usize, usize)> {
    let cells = (0..workspace.session.measure_names().len())
        .flat_map(|k| (0..table.scenarios.len()).map(move |scenario| (k, scenario)));
    let loss = |(k, scenario): (usize, usize)| {
        let (tried, own) = (&plan.cell(scenario)?.answer, &table.scenarios[scenario].solution.as_ref()?.answer);
        let scale = own.criteria.get(k).map_or(1.0, |attained| attained.scale);
        let loss = tried.value(k).map_or(Some(f64::INFINITY), |value| {
            Some(workspace.session.measure_sign(k) * (value - own.value(k)?) / scale)
        });
        Some(((k, scenario), loss?))
    };
    cells.filter_map(loss).reduce(|worst, other| if other.1 > worst.1 { other } else { worst }).map(|own| own.0)
}

/// Why the selected plan has no values in the selected scenario, if that is known.
fn explanation(plan: &Plan, scenario: usize) -> Option<&str> {
    let own = || Some(&*plan.solution.as_ref()?.explanation.as_ref()?.text);
    plan.cell(scenario).map_or_else(own, |cell| cell.explanation.as_deref())
}

/// The selected cell in words.
fn detail(workspace: &Workspace, table: &ScenarioTable) -> Option<String> {
    let (plan, scenario) = selected(workspace, table)?;
    let (name, place) = (&plan.name, &table.scenarios[scenario].name);
    if let Some(text) = explanation(plan, scenario) {
        let head: Vec<_> = text.lines().take_while(|line| !line.ends_with(':')).collect();
        return Some(format!("Plan {name} in {place}: {} i tells all.", head.join(" ")));
    }
    let cell = plan.cell(scenario)?;
    let names = workspace.session.measure_names();
    let values = names
        .iter()
        .enumerate()
        .map(|(k, name)| format!("{name} {}", outcome(workspace, Some(&cell.answer), k).content));
    let values = values.collect::<Vec<_>>().join(", ");
    Some(match (cell.answer.status, cell.consequences_in_words(&workspace.session)) {
        (Status::Optimal, _) if plan.source == PlanSource::Scenario(scenario) => {
            format!("Plan {name} was made for {place}: {values}.")
        }
        (Status::Optimal, words) if words.is_empty() => format!("Plan {name} in {place}: {values}."),
        (Status::Optimal, words) => {
            format!("Plan {name} in {place}: {values}. Against the plan made for {place}, it has {words}.")
        }
        (status, _) => format!("Plan {name} in {place}: {}.", status.word()),
    })
}

pub struct PlansPane;

impl Pane for PlansPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Plans::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        workspace.session.scenario_table().iter().flat_map(|table| &table.plans).map(|plan| plan.name.clone()).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let Some(table) = workspace.session.scenario_table() else { return Ok(()) };
        let Some((plan, scenario)) = selected(workspace, table) else { return Ok(()) };
        let (plans, columns) = (table.plans.len(), LEADING + table.scenarios.len());
        match action {
            Action::Enter => return list::enter(workspace, shell, Some(scenario)),
            Action::Tabulate => return list::export(workspace, shell),
            Action::Explain => {
                let told = || [table.in_words(), Vec::from_iter(detail(workspace, table))].concat().join("\n");
                let text = &explanation(plan, scenario).map_or_else(told, String::from);
                shell.ask(Reading::new(
                    format!("Plan {} in {}", plan.name, table.scenarios[scenario].name),
                    text,
                    "plans",
                ));
            }
            Action::NextX if workspace.session.measure_names().len() == 1 => {
                return Err("there is no other criterion".into());
            }
            Action::NextX => workspace.panes[PLANS].criterion = criterion(workspace) + 1,
            Action::Move(motion) => workspace.panes[PLANS].cursor.step(motion, plans, shell.page()),
            _ => select_column(&mut workspace.panes[PLANS].column, action, columns),
        }
        let pane = &mut workspace.panes[PLANS];
        pane.column = pane.column.max(LEADING);
        pane.has_moved = true;
        Ok(())
    }

    fn refresh(&self, workspace: &mut Workspace) {
        let Some(table) = workspace.session.scenario_table().filter(|_| !workspace.panes[PLANS].has_moved) else {
            return;
        };
        let Some(base) = table.plans.iter().position(|plan| plan.source == PlanSource::Scenario(0)) else { return };
        let (criterion, scenario) = weakest(workspace, table, &table.plans[base]).unwrap_or_default();
        workspace.panes[PLANS] =
            Plans { cursor: Cursor::at(base), column: LEADING + scenario, criterion, has_moved: false };
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let (session, pane) = (&workspace.session, &workspace.panes[PLANS]);
        let (names, criterion) = (session.measure_names(), criterion(workspace));
        let mut inside = canvas.frame(area, &format!("Each plan in each scenario: {}", names[criterion]));
        canvas.footer(inside, &format!("! its worst{}", if names.len() > 1 { " · X next criterion" } else { "" }));
        let Some(table) = session.scenario_table() else { return };
        let room = usize::from(inside.width).saturating_sub(2);
        let summary = wrap(&table.in_words().join(" "), theme::GOOD, room);
        let mut words: Vec<Line> = summary
            .into_iter()
            .chain(wrap(&detail(workspace, table).unwrap_or_default(), theme::PLAIN, room))
            .collect();
        let height = usize::from(inside.height);
        let rows = (table.plans.len() + 1).min(height.saturating_sub(words.len()).max(height / 2));
        let headings: Vec<_> = table.scenarios.iter().map(|own| format!("in {} ", shorten(&own.name, 12))).collect();
        let leading = [("PLAN", Fit::Name(12)), ("MEAN", Fit::Number(8))];
        let columns: Vec<_> =
            leading.into_iter().chain(headings.iter().map(|heading| (&**heading, Fit::Number(9)))).collect();
        let column = Some(pane.column.clamp(LEADING, columns.len() - 1));
        Table { column, ..Table::new(&columns, table.plans.len(), pane.cursor) }.draw(
            canvas,
            cut_top(&mut inside, rows),
            |line| {
                let plan = &table.plans[line];
                let worst = plan.worst(criterion, session.measure_sign(criterion));
                let cell = |scenario: usize| {
                    let verdict = plan.solution.as_ref().filter(|own| !own.has_plan()).map(|own| &*own.answer);
                    let Span { content, style } =
                        outcome(workspace, plan.cell(scenario).map(|cell| &cell.answer).or(verdict), criterion);
                    match worst == Some(scenario) {
                        true => Span::styled(format!("{content}!"), theme::WARNING.bold().patch(style)),
                        false => Span::styled(format!("{content} "), style),
                    }
                };
                let mean = maybe_figure(table.mean(plan, |cell| cell.answer.value(criterion)));
                [Span::styled(&plan.name, theme::STRONG), Span::raw(mean)]
                    .into_iter()
                    .chain((0..table.scenarios.len()).map(cell))
                    .collect()
            },
        );
        let gap = usize::from(usize::from(inside.height) > words.len());
        cut_top(&mut inside, gap);
        if let Some(last) = usize::from(inside.height).checked_sub(1).filter(|last| last + 1 < words.len()) {
            words[last] = Line::styled("… i tells all.", theme::FAINT);
        }
        canvas.lines(inside.inner(Margin::new(1, 0)), words);
    }
}
