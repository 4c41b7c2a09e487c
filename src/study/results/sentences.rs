//! A solution in plain sentences.

use crate::analysis::Attainment;
use crate::analysis::explain::estimated_utopias;
use crate::model::{Criterion, Sense, Wish};
use crate::numbers::{self, list};
use crate::solver::Status;
use crate::study::Solution;

/// A miss, in units of the scale, that is within the solver's accuracy.
const MET: f64 = 1e-6;

type Part<'a> = (&'a Criterion, &'a Attainment);

impl Solution {
    /// That it is a relaxation or not proved; its scenario and changes; the verdict; and for a multicriteria plan, the criteria that bind and the
    /// trade-off rates.
    pub fn in_words(&self, sense: Sense) -> Vec<String> {
        self.caveats().into_iter().chain(self.setting()).chain(self.verdict(sense)).chain(self.proof()).collect()
    }

    /// What rests on the word of an integer solver.
    pub fn proof(&self) -> Option<String> {
        let integers = self.answer.integers.as_ref().filter(|_| self.has_plan())?;
        let solver = integers.solver.as_ref()?;
        let gap = integers.gap.filter(|_| self.answer.status == Status::Optimal);
        let gap = gap
            .map_or(String::new(), |gap| format!(" By the bound of {solver}, its gap is {}.", numbers::percent(gap)));
        let columns = numbers::count(integers.count, "integer column");
        Some(format!("The plan has whole numbers in {columns}.{gap} Duals and ranging hold those numbers fixed."))
    }

    /// The scenario or the joint model that it is of, and the changes for all scenarios.
    fn setting(&self) -> Vec<String> {
        let problem = &self.inputs.problem;
        let scenario = problem.scenario_name().map(|name| match &self.layout.blocks[..] {
            [_] => format!("This is the scenario {name} alone."),
            blocks => {
                let names = list(blocks.iter().map(|block| block.scenario.clone()), "and").unwrap_or_default();
                format!("This is one plan for the scenarios {names}.")
            }
        });
        let changes = problem.changes_in_force().map(|own| format!("{} ({})", own.name, own.rule));
        scenario
            .into_iter()
            .chain(list(changes, "and").map(|changes| format!("The model is changed by {changes}.")))
            .collect()
    }

    /// The same without its [caveat](crate::analysis::Answer::caveat), for a screen that has a line for that.
    pub fn verdict(&self, sense: Sense) -> Vec<String> {
        let verdict = match (self.answer.status, self.answer.objective) {
            (Status::Limit, objective @ Some(_)) if self.answer.criteria.is_empty() => {
                return vec![format!("The best objective found is {}.", numbers::optional(objective, 10))];
            }
            (Status::Limit, Some(_)) => {
                let lead = "The best plan found";
                return vec![match self.names(|part| miss(part) > MET) {
                    Some(missed) => format!("{lead} misses the reference point in {missed}."),
                    None => format!("{lead} attains the reference point."),
                }];
            }
            (Status::Optimal, _) if !self.answer.criteria.is_empty() => {
                let told = |i: usize| Some(self.trade_offs(i, &[])).filter(|told| !told.is_empty());
                let binding = (0..self.answer.criteria.len()).filter(|&i| self.answer.criteria[i].binding);
                let trade_offs = binding.filter_map(told).take(1).flatten();
                return [self.attainability()].into_iter().chain(self.binding()).chain(trade_offs).collect();
            }
            (Status::Optimal, objective) => {
                let extreme = if sense == Sense::Maximise { "maximum" } else { "minimum" };
                let mean = if self.layout.is_joint() { "mean " } else { "" };
                return vec![format!("The {extreme} of the {mean}objective is {}.", numbers::optional(objective, 10))];
            }
            (Status::Infeasible, _) if self.payoff.is_some() => "No plan keeps within the limits on the criteria.",
            (Status::Infeasible, _) => "No plan satisfies all the constraints.",
            (Status::Unbounded, _) => "The objective can improve without end; a bound or a constraint is missing.",
            (Status::Limit, _) => "The solver stopped at its limit without a verdict; raise MITER or MTIME.",
            (Status::Failed, _) => "The solver reached no verdict that could be confirmed on the original problem.",
        };
        vec![verdict.into()]
    }

    /// What a better value of this criterion costs in each of the others, near this plan. Nothing if it can be no
    /// better, or the duals do not say. The units are those of the `captioned` namesakes, which may be newer.
    pub fn trade_offs(&self, criterion: usize, captioned: &[Criterion]) -> Vec<String> {
        let dearest = self.parts().map(|(_, attained)| attained.price * attained.scale).fold(0.0, f64::max);
        // With the integers fixed, a criterion that does not bind may be unable to move at all.
        let is_all_fixed = self.answer.integers.as_ref().is_some_and(|own| own.count == self.layout.model_columns);
        let may_move = |attained: &Attainment| (attained.binding && !is_all_fixed) || !self.answer.is_searched();
        let priced = |(_, attained): &Part| attained.price * attained.scale > MET * dearest && may_move(attained);
        let Some((gained, gain)) =
            self.parts().nth(criterion).filter(|part| priced(part) && !self.at_utopia(criterion))
        else {
            return Vec::new();
        };
        let step = self.round_step(criterion);
        let change = |value: f64, of: &Criterion, is_gain: bool| {
            let unit = &captioned.iter().find(|own| own.name == of.name).unwrap_or(of).caption.unit;
            let amount = format!("{} {unit}", numbers::spoken(value));
            format!(
                "{} {} {}",
                amount.trim_end(),
                if (of.kind.sign() < 0.0) == is_gain { "more" } else { "less" },
                of.name
            )
        };
        let rate = |(other, loss): Part| change(numbers::rounded_down(step * gain.price / loss.price, 3), other, false);
        let others = self.parts().filter(|part| part.0.name != gained.name && priced(part));
        // A criterion that does not bind has its price from MEPS alone, and a rate that is true but far off.
        let (binding, slack): (Vec<_>, Vec<_>) = others.partition(|(_, attained)| attained.binding);
        let losers = if binding.is_empty() { slack } else { binding };
        let mix = if losers.len() > 1 { ", or a mix of these" } else { "" };
        let rates = list(losers.into_iter().map(rate), "or");
        let lead = if self.answer.is_searched() { "With the same integers, " } else { "From here, " };
        let gain = lead.to_string() + &change(step, gained, true);
        Vec::from_iter(rates.map(|rates| format!("{gain} means at least {rates}{mix}.")))
    }

    /// A power of ten by which a criterion might be improved: at most a tenth of its range, and short of its utopia.
    fn round_step(&self, criterion: usize) -> f64 {
        let value = self.answer.value(criterion).unwrap_or(0.0);
        let payoff = self.payoff.as_deref();
        let range = payoff.and_then(|payoff| payoff.range(criterion)).unwrap_or(value.abs());
        let room = payoff.and_then(|payoff| payoff.utopia[criterion]).map_or(range, |utopia| (value - utopia).abs());
        Some(room.min(range / 10.0)).filter(|&most| most > 0.0).map_or(1.0, |most| 10f64.powf(most.log10().floor()))
    }

    /// Why the plan has moved as it has, if it differs from `earlier` in one RFP alone.
    pub fn move_from(&self, earlier: &Self) -> Option<String> {
        let pairs = || self.answer.criteria.iter().zip(&earlier.answer.criteria).enumerate();
        let mut moved = pairs().filter(|(_, (now, before))| now.rfp != before.rfp);
        let (k, (now, before)) = moved.next().filter(|_| moved.next().is_none())?;
        let mut wishes = earlier.inputs.preferences.clone();
        wishes.wishes[k].rfp = self.inputs.preferences.wishes[k].rfp;
        (now.active && wishes == self.inputs.preferences && earlier.inputs.same_criteria(&self.inputs)).then_some(())?;
        let criteria = self.inputs.criteria();
        let loss = |i: usize, now: &Attainment, before: &Attainment| {
            now.value.zip(before.value).map_or(0.0, |(a, b)| criteria[i].kind.sign() * share(a, b, now.scale))
        };
        let name = &criteria[k].name;
        let own = loss(k, now, before);
        let others = pairs().filter(|&(i, (now, before))| loss(i, now, before) * own.signum() < -MET);
        let others = list(others.map(|(i, _)| criteria[i].name.clone()), "and");
        let change = now.value? - before.value?;
        let asked = if now.rfp? > before.rfp? { "raised" } else { "lowered" };
        let moved = if change > 0.0 { "rose" } else { "fell" };
        let lead =
            format!("You {asked} the RFP of {name}, and it {moved} by {}", numbers::significant(change.abs(), 3));
        Some(match others {
            _ if own.abs() <= MET && self.at_utopia(k) => format!("{name} is at its utopia, and can be no better."),
            _ if own.abs() <= MET && self.answer.is_searched() => {
                format!("{name} has not moved: with integers, the plan changes in jumps.")
            }
            _ if own.abs() <= MET => format!("{name} has not moved: the other criteria set the compromise."),
            Some(others) if own > 0.0 => format!("{lead} to improve {others}. An RFP is a wish; l sets a hard limit."),
            Some(others) => format!("{lead} at the cost of {others}."),
            None => format!("{lead}."),
        })
    }

    fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        self.inputs.criteria().iter().zip(&self.answer.criteria)
    }

    fn names(&self, wanted: impl Fn(Part) -> bool) -> Option<String> {
        let names: Vec<_> =
            self.parts().filter(|&part| wanted(part)).map(|(criterion, _)| criterion.name.clone()).collect();
        let count = self.answer.criteria.len();
        if count > 2 && names.len() == count { Some("every criterion".into()) } else { list(names.into_iter(), "and") }
    }

    fn at_utopia(&self, criterion: usize) -> bool {
        let payoff = self.payoff.as_ref().filter(|payoff| payoff.estimate(criterion).is_none());
        let utopia = payoff.and_then(|payoff| payoff.utopia[criterion]);
        let attained = &self.answer.criteria[criterion];
        attained.value.zip(utopia).is_some_and(|(value, utopia)| share(value, utopia, attained.scale).abs() <= MET)
    }

    fn has_no_wishes(&self) -> bool {
        self.inputs.preferences.wishes.iter().all(|wish| Wish { limit: None, ..*wish } == Wish::default())
    }

    /// In their own units, the criterion with the largest numbers would outweigh the others.
    fn first_compromise(&self) -> &'static str {
        if self.inputs.preferences.relative { "a balanced first compromise" } else { "a first compromise" }
    }

    /// What nobody may overlook: that it is a relaxation, is not proved, or rests on estimates.
    pub fn caveats(&self) -> Vec<String> {
        let estimates = self.payoff.as_ref().and_then(|payoff| estimated_utopias(self.inputs.criteria(), payoff));
        self.answer.caveat().into_iter().chain(estimates).collect()
    }

    /// For a reader who has not met the method: what kind of plan it is, and what a better one would cost.
    pub fn in_plain_words(&self, sense: Sense, captioned: &[Criterion]) -> Vec<String> {
        let active = self.answer.criteria.iter().filter(|own| own.active).count();
        if self.answer.status != Status::Optimal || active == 0 {
            return self.verdict(sense);
        }
        let kind = match self.names(|part| miss(part) > MET) {
            Some(_) if self.has_no_wishes() => format!("This is {} between the criteria.", self.first_compromise()),
            Some(_) => "Of all possible plans, this one comes nearest to the wishes.".into(),
            None => "This plan meets every wish.".into(),
        };
        let mut rates = (0..self.answer.criteria.len()).map(|i| self.trade_offs(i, captioned));
        [kind].into_iter().chain(rates.find(|told| !told.is_empty()).unwrap_or_default()).collect()
    }

    fn attainability(&self) -> String {
        match (self.names(|part| miss(part) > MET), self.names(|part| miss(part) < -MET)) {
            (Some(_), _) if self.has_no_wishes() => {
                format!("No wish is stated yet, so this is {}.", self.first_compromise())
            }
            (Some(missed), _) => {
                format!("The reference point is out of reach: the nearest plan misses it in {missed}.")
            }
            (None, Some(beaten)) => format!("The reference point is attainable: this plan beats it in {beaten}."),
            (None, None) => "The reference point is attained exactly, and is Pareto-optimal.".into(),
        }
    }

    fn binding(&self) -> Option<String> {
        let names = self.names(|(_, attained)| attained.binding)?;
        let settled = |(i, attained): (usize, &Attainment)| !attained.active || self.at_utopia(i);
        (!self.answer.criteria.iter().enumerate().all(settled)).then(|| format!("The compromise is set by {names}."))
    }
}

/// The shortfall from the RFP in units of the scale; zero for an inactive criterion.
fn miss((criterion, attained): Part) -> f64 {
    let levels = attained.value.zip(attained.rfp).filter(|_| attained.active);
    levels.map_or(0.0, |(value, rfp)| criterion.kind.sign() * share(value, rfp, attained.scale))
}

/// The distance from a level in units of the scale, which counts as no finer than the level's own accuracy.
fn share(value: f64, level: f64, scale: f64) -> f64 {
    (value - level) / scale.max(1e-3 * level.abs())
}
