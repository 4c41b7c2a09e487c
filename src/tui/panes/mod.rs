//! The panes. Each file has the state of one, or of a few that share it, and implements [`Pane`].

mod diagnostics;
pub mod explore;
mod front;
pub mod history;
pub mod model;
mod movers;
mod paths;
pub mod scenarios;
pub mod selection;
pub mod time;

use super::keymap::PaneId;
use super::keymap::View::{Diagnostics, Explore, Front, History, Model, Scenarios};
use super::state::{Listed, Workspace};
use explore::{criteria, log, plan, specs, verdict};
use model::{browser, entries, modifications, ranges, variables};
use time::gallery::{GALLERY, has_plots};
use time::timeline;

use crate::analysis::front::check_count;

/// Every pane, and when a view has it. Those of one view stand in the order of Tab.
pub static PANES: &[Listed] = &[
    Listed(PaneId::Front, &front::FrontPane, |view, _| view == Front),
    Listed(PaneId::Criteria, &criteria::CriteriaPane, |view, open| matches!(view, Explore | Front) && open.is_multi()),
    Listed(PaneId::Variables, &variables::VariablesPane, |view, open| {
        view == Model || (view == Explore && !open.is_multi() && open.is_large())
    }),
    Listed(PaneId::Ranges, &ranges::RangesPane, |view, open| view == Model && open.session.work().ranges.is_some()),
    Listed(PaneId::Browser, &browser::BrowserPane, |view, open| {
        view == Model || (view == Explore && !open.is_multi() && !open.is_large())
    }),
    Listed(PaneId::Entries, &entries::EntriesPane, |view, _| view == Model),
    Listed(PaneId::Requirements, &modifications::RequirementsPane, |view, _| view == Model),
    Listed(PaneId::Changes, &explore::changes::ChangesPane, |view, open| {
        view == Explore && !explore::changes::listed(open).is_empty()
    }),
    Listed(PaneId::Verdict, &verdict::VerdictPane, |view, open| view == Explore && open.lacks_plan()),
    Listed(PaneId::Plan, &plan::PlanPane, |view, open| view == Explore && !open.lacks_plan() && !has_plots(open)),
    Listed(PaneId::Values, &timeline::ValuesPane, |view, open| view == Explore && has_time(open, true)),
    Listed(PaneId::Trajectories, &timeline::TrajectoriesPane, |view, open| view == Explore && has_time(open, false)),
    Listed(PaneId::Specs, &specs::SpecsPane, |view, _| view == Explore),
    Listed(PaneId::Log, &log::LogPane, |view, _| view == Explore),
    Listed(PaneId::Solutions, &history::SolutionsPane, |view, _| view == History),
    Listed(PaneId::Comparison, &history::ComparisonPane, |view, _| view == History),
    Listed(PaneId::Movers, &movers::MoversPane, |view, _| view == History),
    Listed(PaneId::Overlay, &timeline::OverlayPane, |view, open| view == History && has_plots(open)),
    Listed(PaneId::Paths, &paths::PathsPane, |view, open| view == History && open.is_multi()),
    Listed(PaneId::Scenarios, &scenarios::list::ScenariosPane, |view, _| view == Scenarios),
    Listed(PaneId::Plans, &scenarios::plans::PlansPane, |view, open| {
        view == Scenarios && open.scenarios().are_joined()
    }),
    Listed(PaneId::Fronts, &scenarios::fronts::FrontsPane, |view, open| {
        view == Scenarios && open.scenarios().are_several() && check_count(open.session.criteria().len()).is_ok()
    }),
    Listed(PaneId::Findings, &diagnostics::FindingsPane, |view, _| view == Diagnostics),
    Listed(PaneId::Statistics, &diagnostics::StatisticsPane, |view, _| view == Diagnostics),
];

/// Whether the plan is shown over time, as a table or else as plots.
fn has_time(workspace: &Workspace, as_table: bool) -> bool {
    !workspace.lacks_plan() && has_plots(workspace) && workspace.panes[GALLERY].tabulated == as_table
}
