//! The guided tutorial: a strip of text under the panes that moves on when the user has tried what it asks.

use ratatui::layout::{Margin, Rect};

use super::canvas::{Canvas, cut_bottom};
use super::desk::Desk;
use super::help;
use super::keymap::{Pane, View};
use super::widgets::markdown::Document;
use crate::model::Definition;
use crate::session::{Inputs, SAMPLES};

/// Whether the user has done a step, given the inputs at its start.
type Check = fn(&Desk, &Inputs) -> bool;

/// Each step's help page, and its check.
pub const STEPS: [(&str, Check); 9] = [
    ("tutorial-criteria", |desk, _| desk.panes.criteria.cursor.index(3) == Some(1)),
    ("tutorial-utopia", |desk, _| active(desk) == 1 && desk.session.current().is_some()),
    ("tutorial-nadir", |desk, _| active(desk) == 3 && desk.session.current().is_some()),
    ("tutorial-reference", moved),
    ("tutorial-steering", moved),
    ("tutorial-trajectories", |desk, _| desk.panes.trajectories.cursor.is_some()),
    ("tutorial-reference-trajectory", |desk, _| has_reference(desk) && desk.session.current().is_some()),
    ("tutorial-history", |desk, _| desk.view == View::History),
    ("tutorial-end", |_, _| false),
];

fn active(desk: &Desk) -> usize {
    desk.session.standings().iter().filter(|standing| standing.wish.active).count()
}

fn moved(desk: &Desk, before: &Inputs) -> bool {
    let rfps = |inputs: &Inputs| inputs.preferences.wishes.iter().map(|wish| wish.rfp).collect::<Vec<_>>();
    desk.session.current().is_some() && rfps(desk.session.inputs()) != rfps(before)
}

fn has_reference(desk: &Desk) -> bool {
    let given = |definition: &Definition| definition.reference().is_some_and(|reference| !reference.is_empty());
    desk.session.criteria().iter().any(|criterion| given(&criterion.definition))
}

pub struct Tutorial {
    step: usize,
    before: Inputs,
}

impl Tutorial {
    pub fn new(desk: &Desk) -> Self {
        Self { step: 0, before: desk.session.inputs().clone() }
    }

    /// Goes to the next step, or ends after the last.
    pub fn advance(desk: &mut Desk) {
        let step = desk.tutorial.as_ref().map(|tutorial| tutorial.step + 1).filter(|&step| step < STEPS.len());
        desk.tutorial = step.map(|step| Self { step, ..Self::new(desk) });
        if step.is_none() {
            desk.view = View::Explore;
            desk.go_to(Pane::Criteria);
        }
    }

    pub fn watch(desk: &mut Desk) {
        if desk.tutorial.as_ref().is_some_and(|tutorial| STEPS[tutorial.step].1(desk, &tutorial.before)) {
            Self::advance(desk);
        }
    }
}

/// Whether the desk holds the tutorial's model, from wherever it came.
pub fn suits(desk: &Desk) -> bool {
    desk.is_multi() && desk.session.work().name() == SAMPLES[0].name
}

/// Takes its room from the foot of `body`.
pub fn draw(tutorial: &Tutorial, canvas: &mut Canvas, body: &mut Rect) {
    let Some(page) = help::page(STEPS[tutorial.step].0) else { return };
    let lines = Document::new(&page.body, usize::from(body.width) - 4).styled(None);
    let area = cut_bottom(body, lines.len().min(4) + 2);
    let inside = canvas.frame(area, &format!("Tutorial {} of {}: {}", tutorial.step + 1, STEPS.len(), page.title));
    canvas.footer(inside, "t skips a step · T ends the tutorial");
    canvas.lines(inside.inner(Margin::new(1, 0)), lines);
}
