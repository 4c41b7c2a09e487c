//! A solution in plain sentences.

use super::Solution;
use crate::analysis::Attainment;
use crate::model::{Criterion, Sense};
use crate::numbers;
use crate::solver::Status;

/// A miss, in units of the scale, that is within the solver's accuracy.
const MET: f64 = 1e-6;

/// Longer lists of names are cut short.
const LISTED: usize = 6;

type Part<'a> = (&'a Criterion, &'a Attainment);

impl Solution {
    /// The verdict first; for a multicriteria plan, then the criteria that bind and the trade-off rates.
    pub fn in_words(&self, sense: Sense) -> Vec<String> {
        let verdict = match (self.answer.status, self.answer.objective) {
            (Status::Optimal, _) if !self.answer.criteria.is_empty() => {
                let trade_offs = self.anchor().map(|anchor| self.trade_offs(anchor)).unwrap_or_default();
                return [self.attainability()].into_iter().chain(self.binding()).chain(trade_offs).collect();
            }
            (Status::Optimal, objective) => {
                let extreme = if sense == Sense::Maximise { "maximum" } else { "minimum" };
                return vec![format!("The {extreme} of the objective is {}.", numbers::optional(objective, 10))];
            }
            (Status::Infeasible, _) => "No plan satisfies all the constraints.",
            (Status::Unbounded, _) => "The objective can improve without end; a bound or a constraint is missing.",
            (Status::Limit, _) => "The solver stopped at its limit without a verdict; raise MITER or MTIME.",
            (Status::Failed, _) => "The solver reached no verdict that could be confirmed on the original problem.",
        };
        vec![verdict.into()]
    }

    /// What a better value of this criterion costs in each of the others, near this plan.
    pub fn trade_offs(&self, criterion: usize) -> Vec<String> {
        let Some((gained, gain)) = self.parts().nth(criterion).filter(|(_, gain)| gain.price > 0.0) else {
            return Vec::new();
        };
        let direction = if gained.kind.sign() < 0.0 { "more" } else { "less" };
        let rate =
            |(other, loss): Part| format!("{} of {}", numbers::significant(gain.price / loss.price, 3), other.name);
        let others = self.parts().filter(|(other, loss)| other.name != gained.name && loss.binding && loss.price > 0.0);
        let rates = list(others.map(rate), "or");
        Vec::from_iter(rates.map(|rates| format!("One {direction} unit of {} costs at least {rates}.", gained.name)))
    }

    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        self.inputs.criteria().iter().zip(&self.answer.criteria)
    }

    fn names(&self, wanted: impl Fn(Part) -> bool) -> Option<String> {
        list(self.parts().filter(|&part| wanted(part)).map(|(criterion, _)| criterion.name.clone()), "and")
    }

    /// The criterion whose trade-offs are told unasked.
    fn anchor(&self) -> Option<usize> {
        self.parts().position(|(_, attained)| attained.binding && attained.price > 0.0)
    }

    fn attainability(&self) -> String {
        match (self.names(|part| miss(part) > MET), self.names(|part| miss(part) < -MET)) {
            (Some(missed), _) => {
                format!("The reference point is out of reach: the nearest plan misses it in {missed}.")
            }
            (None, Some(beaten)) => format!("The reference point is attainable: this plan beats it in {beaten}."),
            (None, None) => "The reference point is attained exactly, and is Pareto-optimal.".into(),
        }
    }

    fn binding(&self) -> Option<String> {
        let names = self.names(|(_, attained)| attained.binding)?;
        (self.answer.criteria.len() > 1).then(|| format!("The compromise is set by {names}."))
    }
}

/// The shortfall from the RFP in units of the scale; zero for an inactive criterion.
fn miss((criterion, attained): Part) -> f64 {
    let levels = attained.value.zip(attained.rfp).filter(|_| attained.active);
    levels.map_or(0.0, |(value, rfp)| criterion.kind.sign() * (value - rfp) / attained.scale.max(MET * rfp.abs()))
}

/// "a, b and c"; `None` without items.
fn list(items: impl Iterator<Item = String>, joint: &str) -> Option<String> {
    let mut items: Vec<_> = items.collect();
    if items.len() > LISTED {
        let rest = items.split_off(LISTED - 1).len();
        items.push(format!("{rest} more"));
    }
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} {joint} {last}", items.join(", ")) })
}
