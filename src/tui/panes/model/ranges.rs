//! What is settled and what is free: a bar for each chosen sum, over the plans that are nearly as good as one.

use std::collections::BTreeSet;

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::breakdown::{Slice, VARIABLES};
use super::listing::{Side, denoised};
use crate::analysis::ranges::{Bar, End};
use crate::model::Variable;
use crate::numbers::{count, figure, show_exact};
use crate::session::Session;
use crate::study::Solution;
use crate::tui::dialogs::form::{Form, number};
use crate::tui::keymap::{Action, PaneId, View};
use crate::tui::state::{ActionResult, App, Pane, Refusal, Shell, Slot, Slots, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;

const RANGES: Slot<Selection> = Slot::NEW;

/// Unless they are marked, more labels than this get one bar, for their total. Each bar takes two solves.
const MOST_LABELS: usize = 50;

const USUAL_PERCENT: f64 = 5.0;

#[derive(Default)]
struct Selection {
    bar: Cursor,
    /// 0 for the least value, 1 for the greatest.
    end: usize,
}

/// A slice for each of its labels, or itself if it has none but time. The error is their number, if that is too large.
fn by_label(variable: &Variable, slice: &Slice) -> Result<Vec<Slice>, usize> {
    let Some(by) = slice.by.filter(|&by| !variable.is_time(by)) else { return Ok(vec![slice.clone()]) };
    let labels: BTreeSet<_> = variable.members_with(&slice.chosen).map(|member| variable.cell(member, by)).collect();
    let narrowed = |&label: &usize| Slice { chosen: [&slice.chosen[..], &[(by, label)]].concat(), ..slice.clone() };
    if labels.len() <= MOST_LABELS { Ok(labels.iter().map(narrowed).collect()) } else { Err(labels.len()) }
}

/// Asks for the share. There is a bar for each mark, or without any for each label of the slice. They join those that
/// are there for the same plan and share.
pub fn form(workspace: &Workspace, side: Side, slice: &Slice, marks: &[Slice]) -> Result<Form, Refusal> {
    let instance = workspace.session.instance();
    let plan = workspace.session.current().and_then(Solution::plan).ok_or("ranges need a current plan; F5 solves")?;
    let families = instance.families(side == Side::Rows);
    let wanted = if marks.is_empty() { by_label(&families[slice.variable], slice) } else { Ok(marks.into()) };
    let advice = wanted.as_ref().err().map_or(String::new(), |labels| {
        format!(" It is the total of {labels} labels. For some of them, open the line with Enter and mark them with *.")
    });
    let bar = |slice: Slice| {
        let label = families[slice.variable].pattern_with(&slice.chosen);
        let expression = side.sum(&label);
        Ok(Bar { value: expression.sum(instance)?.value(&plan.column_values), label, expression, ends: [None; 2] })
    };
    let slices = wanted.unwrap_or_else(|_| vec![slice.clone()]);
    let bars = slices.into_iter().map(bar).collect::<Result<Vec<_>, Refusal>>()?;
    let subject = if workspace.is_multi() { "each active criterion" } else { "the objective" };
    let hint = format!(
        "Finds the least and greatest value of {} while {subject} stays within this share of its value now.{advice}",
        count(bars.len(), if marks.is_empty() { "sum" } else { "marked line" })
    );
    let accept = move |app: &mut App, texts: &[&str]| {
        let percent = number(texts[0].trim_end_matches('%'))?;
        let workspace = app.parts()?.0;
        let base = workspace.session.current().map(|solution| solution.id);
        let known = workspace
            .session
            .work()
            .ranges
            .as_ref()
            .filter(|known| (Some(known.base), known.percent) == (base, percent));
        let mut all = known.map_or(Vec::new(), |known| known.bars.clone());
        all.retain(|known| bars.iter().all(|bar| bar.label != known.label));
        let first = all.len();
        all.extend(bars.clone());
        workspace.session.request_ranges(percent, all)?;
        workspace.panes[RANGES].bar = Cursor::at(first);
        workspace.panes[VARIABLES].marks.clear();
        workspace.go_to(PaneId::Ranges);
        Ok(())
    };
    let percent = workspace.session.work().ranges.as_ref().map_or(USUAL_PERCENT, |known| known.percent);
    Ok(Form::new("Nearly as good", "ranges", accept).field("Worse by, %", show_exact(percent)).hint(hint))
}

fn end_text(end: Option<End>, is_busy: bool) -> String {
    match end {
        None => if is_busy { "…" } else { "?" }.into(),
        Some(Ok(Some(value))) => figure(denoised(value)),
        Some(Ok(None)) => "no end".into(),
        Some(Err(status)) => status.word().into(),
    }
}

fn draw_bar(canvas: &mut Canvas, area: Rect, bar: &Bar) {
    let [low, own, high] = bar.shares().map(|share| area.x + (share * f64::from(area.width.max(1) - 1)).round() as u16);
    for x in area.left()..area.right() {
        let (mark, style) = if (low..=high).contains(&x) { ('━', theme::ACCENT) } else { ('·', theme::FAINT) };
        canvas.mark(x, area.y, if x == own { '●' } else { mark }, if x == own { theme::STRONG } else { style });
    }
}

pub struct RangesPane;

impl Pane for RangesPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Selection::default());
    }

    fn lines(&self, workspace: &Workspace) -> Vec<String> {
        let bars = workspace.session.work().ranges.iter().flat_map(|ranges| &ranges.bars);
        bars.map(|bar| workspace.session.labelled(&bar.label).into()).collect()
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let Some(ranges) = workspace.session.work().ranges.clone() else { return Ok(()) };
        let pane = &mut workspace.panes[RANGES];
        match (action, pane.bar.index(ranges.bars.len())) {
            (Action::Move(motion), _) => pane.bar.step(motion, ranges.bars.len(), shell.page()),
            (Action::Left | Action::Column(..=1), _) => pane.end = 0,
            (Action::Right | Action::Column(_), _) => pane.end = 1,
            (Action::Enter, Some(bar)) => {
                let end = pane.end;
                workspace.session.request_end(bar, end)?;
                (workspace.view, workspace.slot) = (View::History, 0);
                let (word, label) = (["least", "most"][end], workspace.session.labelled(&ranges.bars[bar].label));
                // The tutorial says as much, and a small screen has no room for both.
                if workspace.tutorial.is_none() {
                    shell.tell(format!(
                        "The plan with the {word} {label} joins the history; your wishes stay. N returns."
                    ));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        let Some(ranges) = &workspace.session.work().ranges else { return };
        let pane = &workspace.panes[RANGES];
        let title = format!("Ranges · at most {}% worse than #{}", show_exact(ranges.percent), ranges.base);
        let mut inside = canvas.frame(area, &title);
        let found = ranges.bars.iter().flat_map(|bar| bar.ends.iter().flatten()).count();
        canvas.footer(inside, &format!("{found} of {} ends · ● #{}", 2 * ranges.bars.len(), ranges.base));
        let advice =
            "A short bar is settled, a long one free. Each end is a plan of its own; Enter adds it to the history.";
        let advice = wrap(advice, theme::FAINT, usize::from(inside.width).saturating_sub(2));
        canvas.lines(cut_bottom(&mut inside, advice.len()).inner(Margin::new(1, 0)), advice);
        let columns = [
            ("SUM", Fit::Name(usize::from(inside.width) * 2 / 5)),
            ("LEAST", Fit::Number(8)),
            ("THIS PLAN", Fit::Number(9)),
            ("GREATEST", Fit::Number(8)),
            ("", Fit::Rest(8)),
        ];
        let table = Table { column: Some(1 + 2 * pane.end), ..Table::new(&columns, ranges.bars.len(), pane.bar) };
        let grid = table.draw(canvas, inside, |index| {
            let bar = &ranges.bars[index];
            let [least, greatest] = bar.ends.map(|end| Span::raw(end_text(end, workspace.session.is_busy())));
            vec![
                Span::raw(workspace.session.labelled(&bar.label)),
                least,
                Span::styled(figure(denoised(bar.value)), theme::ACCENT),
                greatest,
            ]
        });
        for &(index, _) in &grid.rows {
            grid.cell(index, 4).into_iter().for_each(|area| draw_bar(canvas, area, &ranges.bars[index]));
        }
    }
}
