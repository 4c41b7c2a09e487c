//! One file for each pane, with its state, `act` and `draw`. This file only routes to them.

mod bar;
pub mod browser;
pub mod changes;
pub mod criteria;
pub mod definition;
mod diagnostics;
mod entries;
mod front;
pub mod history;
pub mod log;
mod paths;
mod plan;
mod reference;
mod specs;
mod timeline;
mod trajectories;
pub mod verdict;

use std::borrow::Cow;

use ratatui::layout::Rect;

use super::app::{Outcome, Shell};
use super::canvas::Canvas;
use super::desk::Desk;
use super::keymap::{Action, Pane};
use super::widgets::cursor::Cursor;
use super::widgets::input::Typed;
use super::widgets::scroll::Scroll;
use crate::session::{Session, Shown};

#[derive(Default)]
pub struct Panes {
    pub criteria: criteria::Criteria,
    pub trajectories: trajectories::Trajectories,
    pub plan: Cursor,
    pub verdict: Scroll,
    pub specs: specs::Specs,
    pub log: log::Log,
    pub browser: browser::Browser,
    pub entries: entries::Entries,
    pub changes: Cursor,
    pub history: history::History,
    pub front: front::FrontView,
    pub diagnostics: diagnostics::Diagnostics,
}

impl Panes {
    pub fn new(session: &Session) -> Self {
        Self { trajectories: trajectories::Trajectories::new(session), log: log::Log::new(session), ..Self::default() }
    }
}

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let act = match desk.focus() {
        Pane::Criteria => criteria::act,
        Pane::Trajectories | Pane::Values | Pane::Overlay => trajectories::act,
        Pane::Plan => plan::act,
        Pane::Verdict => verdict::act,
        Pane::Specs => specs::act,
        Pane::Log => log::act,
        Pane::Browser => browser::act,
        Pane::Entries => entries::act,
        Pane::Changes => changes::act,
        Pane::Solutions | Pane::Paths => history::act,
        Pane::Comparison => history::act_in_comparison,
        Pane::Front => front::act,
        Pane::Findings => diagnostics::act_in_findings,
        Pane::Statistics => diagnostics::act_in_statistics,
    };
    act(desk, shell, action)
}

pub fn draw(pane: Pane, desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let draw = match pane {
        Pane::Criteria => criteria::draw,
        Pane::Trajectories => timeline::draw_plots,
        Pane::Values => timeline::draw_values,
        Pane::Overlay => timeline::draw_overlay,
        Pane::Plan => plan::draw,
        Pane::Verdict => verdict::draw,
        Pane::Specs => specs::draw,
        Pane::Log => log::draw,
        Pane::Browser => browser::draw,
        Pane::Entries => entries::draw,
        Pane::Changes => changes::draw,
        Pane::Solutions => history::draw,
        Pane::Comparison => history::draw_comparison,
        Pane::Paths => paths::draw,
        Pane::Front => front::draw,
        Pane::Findings => diagnostics::draw_findings,
        Pane::Statistics => diagnostics::draw_statistics,
    };
    draw(desk, canvas, area);
}

pub fn take(desk: &mut Desk, typed: Typed) {
    match desk.focus() {
        Pane::Criteria => criteria::take(desk, typed),
        Pane::Specs => specs::take(desk, typed),
        Pane::Browser => browser::take(desk, typed),
        _ => {}
    }
}

/// Accepts whatever is being typed in a pane. After a refusal the typing goes on.
pub fn finish_typing(desk: &mut Desk) -> Outcome {
    desk.panes.browser.searching = false;
    criteria::accept(desk).and_then(|()| specs::accept(desk))
}

/// The help page of the column or keyword in focus, in a pane that has such.
pub fn page(desk: &Desk) -> Option<Cow<'static, str>> {
    match desk.focus() {
        Pane::Criteria => Some(criteria::page(desk).into()),
        Pane::Specs => specs::page(desk).map(Cow::from),
        Pane::Log => Some(log::page(desk).into()),
        Pane::Verdict => verdict::page(desk).map(Cow::from),
        _ => None,
    }
}

/// Renews what the panes in sight have worked out from the session.
pub fn settle(desk: &mut Desk, shell: &mut Shell) {
    for pane in desk.shown_panes() {
        match pane {
            Pane::Criteria => criteria::settle(desk),
            Pane::Browser => browser::settle(desk),
            Pane::Entries => entries::settle(desk),
            Pane::Front => front::settle(desk, shell),
            Pane::Findings => diagnostics::settle(desk, shell),
            _ => {}
        }
    }
}

/// A title's remark on where a pane's numbers come from, unless that is the solution of the present inputs.
fn provenance(desk: &Desk) -> &'static str {
    match desk.session.shown() {
        _ if desk.preview().is_some() => " · preview",
        Shown::Stale(_) => " · stale",
        _ => "",
    }
}
