//! The panes. Each file has the state of one, or of a few that share it, and implements [`Pane`].

mod diagnostics;
pub mod explore;
mod front;
pub mod history;
pub mod model;
mod movers;
mod paths;
pub mod selection;
pub mod time;

use super::state::Pane;

/// Every pane. Those of one view stand in the order of Tab.
pub static PANES: &[&dyn Pane] = &[
    &front::FrontPane,
    &explore::criteria::CriteriaPane,
    &model::variables::VariablesPane,
    &model::ranges::RangesPane,
    &model::browser::BrowserPane,
    &model::entries::EntriesPane,
    &model::changes::ChangesPane,
    &explore::verdict::VerdictPane,
    &explore::plan::PlanPane,
    &time::timeline::ValuesPane,
    &time::timeline::TrajectoriesPane,
    &explore::specs::SpecsPane,
    &explore::log::LogPane,
    &history::SolutionsPane,
    &history::ComparisonPane,
    &movers::MoversPane,
    &time::timeline::OverlayPane,
    &paths::PathsPane,
    &diagnostics::FindingsPane,
    &diagnostics::StatisticsPane,
];
