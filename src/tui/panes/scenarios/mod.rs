//! The view of the scenarios: their [`list`], the [`plans`] that are tried in them, and their [`fronts`].

pub mod fronts;
pub mod list;
pub mod plans;

use ratatui::text::Span;

use crate::analysis::Answer;
use crate::numbers::figure;
use crate::tui::state::Workspace;
use crate::tui::theme;

/// A criterion's value or the objective; or else the verdict; or that it is still to come.
fn outcome(workspace: &Workspace, answer: Option<&Answer>, criterion: usize) -> Span<'static> {
    /// A value below this share of the criterion's scale is the solver's noise around zero.
    const NOISE: f64 = 1e-9;
    let Some(answer) = answer else {
        return Span::styled(if workspace.session.is_busy() { "…" } else { "?" }, theme::FAINT);
    };
    let scale = answer.criteria.get(criterion).map_or(0.0, |attained| attained.scale);
    match answer.value(criterion) {
        Some(value) if answer.is_unproved() => Span::styled(format!("~{}", figure(value)), theme::WARNING),
        Some(value) => Span::raw(figure(if value.abs() < NOISE * scale { 0.0 } else { value })),
        None => Span::styled(answer.status.word(), theme::ERROR),
    }
}
