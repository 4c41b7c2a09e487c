//! The guided tutorial: a strip of text under the panes that moves on when the user has tried what it asks.

use std::ops::Range;

use ratatui::layout::{Margin, Rect};

use super::help;
use super::keymap::{PaneId, View};
use super::panes::selection::SELECTION;
use super::state::{Tutorial, Workspace};
use super::widgets::canvas::{Canvas, cut_bottom};
use super::widgets::markdown::Document;
use crate::model::Definition;
use crate::model::chart::Form;
use crate::study::{Inputs, SAMPLES, Sample};

/// Whether the user has done a step, given the inputs at its start.
type Check = fn(&Workspace, &Inputs) -> bool;

/// Each step's help page, and its check.
pub const STEPS: [(&str, Check); 30] = [
    ("decision-criteria", |workspace, _| workspace.panes[SELECTION].criterion.index(2) == Some(1)),
    ("decision-steering", moved),
    ("decision-variables", |workspace, _| workspace.focus() == PaneId::Variables),
    ("decision-plot", |workspace, _| !workspace.session.work().dashboard.is_empty()),
    ("decision-form", |workspace, _| {
        workspace.session.work().dashboard.iter().any(|chart| chart.form == Form::Duration)
    }),
    ("decision-criterion", |workspace, before| workspace.session.criteria().len() > before.criteria().len()),
    ("decision-wish", moved),
    ("decision-ranges", |workspace, _| workspace.focus() == PaneId::Ranges),
    ("decision-take", |workspace, _| workspace.view == View::History),
    ("decision-compare", |workspace, _| workspace.focus() == PaneId::Movers),
    ("decision-end", |_, _| false),
    ("futures-change", |workspace, before| problem(workspace).changes.len() > before.problem.changes.len()),
    ("futures-amount", |workspace, before| {
        is_solved(workspace) && problem(workspace).changes != before.problem.changes
    }),
    ("futures-scenario", |workspace, _| problem(workspace).scenarios.are_several()),
    ("futures-second", |workspace, before| problem(workspace).changes.len() > before.problem.changes.len()),
    ("futures-third", |workspace, _| problem(workspace).scenarios.list.len() > 2),
    ("futures-view", |workspace, _| workspace.view == View::Scenarios),
    ("futures-share", |workspace, _| problem(workspace).scenarios.are_joined()),
    ("futures-plans", |workspace, _| workspace.focus() == PaneId::Plans),
    ("futures-risk", |workspace, _| workspace.is_multi() && is_solved(workspace)),
    ("futures-end", |_, _| false),
    ("tutorial-criteria", |workspace, _| workspace.panes[SELECTION].criterion.index(3) == Some(1)),
    ("tutorial-utopia", |workspace, _| active(workspace) == 1 && is_solved(workspace)),
    ("tutorial-nadir", |workspace, _| active(workspace) == 3 && is_solved(workspace)),
    ("tutorial-reference", moved),
    ("tutorial-steering", moved),
    ("tutorial-trajectories", |workspace, _| workspace.panes[SELECTION].period.is_some()),
    ("tutorial-reference-trajectory", |workspace, _| has_reference(workspace) && is_solved(workspace)),
    ("tutorial-history", |workspace, _| workspace.view == View::History),
    ("tutorial-end", |_, _| false),
];

/// The steps of each chapter.
const CHAPTERS: [Range<usize>; 3] = [0..11, 11..21, 21..STEPS.len()];

fn chapter_of(step: usize) -> usize {
    CHAPTERS.partition_point(|steps| steps.end <= step)
}

/// The chapter that follows, at the last step of one.
pub fn next_chapter(workspace: &Workspace) -> Option<usize> {
    CHAPTERS
        .iter()
        .position(|steps| workspace.tutorial.as_ref().is_some_and(|tutorial| tutorial.step + 1 == steps.start))
}

fn problem(workspace: &Workspace) -> &crate::model::Problem {
    &workspace.session.inputs().problem
}

fn is_solved(workspace: &Workspace) -> bool {
    workspace.session.current().is_some()
}

pub fn begin_chapter(workspace: &mut Workspace) {
    begin(workspace, CHAPTERS[chapter_for(workspace).unwrap_or(0)].start);
}

fn active(workspace: &Workspace) -> usize {
    workspace.session.criteria_table().iter().filter(|row| row.wish.active).count()
}

fn moved(workspace: &Workspace, before: &Inputs) -> bool {
    let rfps = |inputs: &Inputs| inputs.preferences.wishes.iter().map(|wish| wish.rfp).collect::<Vec<_>>();
    is_solved(workspace) && rfps(workspace.session.inputs()) != rfps(before)
}

fn has_reference(workspace: &Workspace) -> bool {
    let given = |definition: &Definition| definition.reference().is_some_and(|reference| !reference.is_empty());
    workspace.session.criteria().iter().any(|criterion| given(&criterion.definition))
}

fn begin(workspace: &mut Workspace, step: usize) {
    workspace.tutorial = Some(Tutorial { step, before: workspace.session.inputs().clone() });
}

/// Goes to the next step, or ends after the last.
pub fn advance(workspace: &mut Workspace) {
    match workspace.tutorial.take().map(|tutorial| tutorial.step + 1).filter(|&step| step < STEPS.len()) {
        Some(step) => begin(workspace, step),
        None => {
            workspace.view = View::Explore;
            workspace.go_to(PaneId::Criteria);
        }
    }
}

pub fn watch(workspace: &mut Workspace) {
    if workspace.tutorial.as_ref().is_some_and(|tutorial| STEPS[tutorial.step].1(workspace, &tutorial.before)) {
        advance(workspace);
    }
}

/// The chapter whose model the workspace holds, from wherever it came.
pub fn chapter_for(workspace: &Workspace) -> Option<usize> {
    let is_own = |sample: &Sample| {
        workspace.session.work().name() == sample.name && workspace.is_multi() != sample.crit.is_empty()
    };
    SAMPLES[..CHAPTERS.len()].iter().position(is_own)
}

/// Takes its room from the foot of `body`.
pub fn draw(tutorial: &Tutorial, canvas: &mut Canvas, body: &mut Rect) {
    let Some(page) = help::page(STEPS[tutorial.step].0) else { return };
    let lines = Document::new(&page.body, usize::from(body.width) - 4).styled(None);
    let area = cut_bottom(body, lines.len().min(4) + 2);
    let chapter = chapter_of(tutorial.step);
    let (name, steps) = (["Tutorial", "Chapter 2, step", "Chapter 3, step"][chapter], &CHAPTERS[chapter]);
    let inside =
        canvas.frame(area, &format!("{name} {} of {}: {}", tutorial.step + 1 - steps.start, steps.len(), page.title));
    canvas.footer(inside, "t skips a step · T ends the tutorial");
    canvas.lines(inside.inner(Margin::new(1, 0)), lines);
}
