//! The plans that are nearly as good as the current one: what to ask about them, and how to reach one.

use std::sync::Arc;

use crate::analysis::ranges::{Bar, Ranges};
use crate::model::requirement::OBJECTIVE;
use crate::model::{Criterion, Definition, Instance, Kind, Measure, Sense};
use crate::solver::{Monitor, Status};
use crate::study::error::require;
use crate::study::{Edit, Error, Solution, Study, Work};

/// The value of a plan that is no vertex is known only to about this share, so even 0% leaves as much room.
const LEAST_SHARE: f64 = 1e-8;

/// The new criterion's scale, as a share of its range. It makes MEPS too weak to pull the plan off that end.
const END_SCALE: f64 = 1e-3;

impl Ranges {
    /// With none of the ends known yet.
    pub fn around(solution: &Solution, sense: Sense, percent: f64, bars: Vec<Bar>) -> Result<Self, Error> {
        require(percent >= 0.0 && percent.is_finite(), || "the share must be zero or more".into())?;
        let share = (percent / 100.0).max(if solution.answer.is_vertex { 0.0 } else { LEAST_SHARE });
        let loosened = |value: f64, sign: f64| value + sign * share * value.abs();
        let parts = solution.inputs.criteria().iter().zip(&solution.answer.criteria);
        let limit =
            |((criterion, attained), wish): ((&Criterion, &crate::analysis::Attainment), &crate::model::Wish)| {
                let sign = criterion.kind.sign();
                let own = attained.value.filter(|_| attained.active).map(|value| loosened(value, sign));
                own.into_iter().chain(wish.limit).reduce(|a, b| if sign * a < sign * b { a } else { b })
            };
        let limits = match solution.inputs.criteria() {
            [] => vec![solution.answer.objective.map(|value| loosened(value, sense.sign()))],
            _ => parts.zip(&solution.inputs.preferences.wishes).map(limit).collect(),
        };
        Ok(Self { base: solution.id, percent, limits, bars })
    }
}

impl Study {
    /// Looks for all ends, and publishes the ranges so far after each.
    pub fn fill_ranges(
        &mut self,
        mut ranges: Ranges,
        monitor: &dyn Monitor,
        mut publish: impl FnMut(Arc<Ranges>) + Send,
    ) -> Result<(), Error> {
        let instance = &self.find_levels(monitor)?;
        let inputs = self.inputs();
        require(instance.lp.quadratic.is_empty() || !inputs.criteria().is_empty(), || {
            "ranges need a linear objective; remove QCF".into()
        })?;
        let objective = [Criterion::of_objective(OBJECTIVE, instance.sense)];
        let criteria = if inputs.criteria().is_empty() { &objective } else { inputs.criteria() };
        let limited = criteria.iter().zip(&ranges.limits).filter_map(|(criterion, &limit)| Some((criterion, limit?)));
        let limited = limited.map(|(criterion, limit)| Ok((Measure::new(instance, criterion)?, limit)));
        let limited = limited.collect::<Result<Vec<_>, Error>>()?;
        let sums = ranges.bars.iter().map(|bar| bar.expression.sum(instance));
        let sums = sums.collect::<Result<Vec<_>, _>>()?;
        monitor.stage("ranges");
        self.find_ranges(&limited, &sums, monitor, |sum, side, end| {
            if !(end == Err(Status::Limit) && monitor.cancelled()) {
                ranges.bars[sum].ends[side] = Some(end);
                publish(Arc::new(ranges.clone()));
            }
        })?;
        Ok(())
    }
}

impl Work {
    /// The edit whose answer is the plan at one end of a bar: the base solution's inputs, with the bar as a criterion
    /// that aims at that end, and the others limited. With it comes that plan's note.
    pub fn edit_towards(&self, bar: usize, side: usize, instance: &Instance) -> Result<(Edit, String), Error> {
        let Some(Ranges { base, limits, bars, .. }) = self.ranges.as_deref() else {
            return Err(Error::Refused("no ranges have been asked for".into()));
        };
        let inputs = &self.history[self.position(*base)?].inputs;
        let problem = &inputs.problem;
        require(problem.criteria.len() == inputs.criteria().len(), || {
            "NOMULTI hides criteria; remove it from the specs first".into()
        })?;
        let Bar { label, expression, value, ends } = &bars[bar];
        let end = match ends[side] {
            Some(Ok(Some(end))) => end,
            Some(Ok(None)) => return Err(Error::Refused(format!("{label} has no end on that side"))),
            _ => return Err(Error::Refused("that end is not known".into())),
        };
        let (kind, word) = [(Kind::Min, "least"), (Kind::Max, "most")][side];
        let words = label.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let mut name = std::iter::once(word).chain(words).collect::<Vec<_>>().join("_");
        while problem.criteria.iter().any(|known| known.name == name) {
            name += "2";
        }
        let criterion = Criterion::new(name, kind, Definition::of(expression.clone()));
        let mut edits = vec![Edit::Restore(*base), Edit::AddCriterion(criterion)];
        for (k, &limit) in limits.iter().enumerate().filter(|(_, limit)| limit.is_some()) {
            edits.extend([Edit::Reservation(k, None), Edit::Rfp(k, limit), Edit::Limit(k, limit)]);
        }
        let width = (value - end).abs().max(END_SCALE * end.abs());
        let scale = END_SCALE * if width > 0.0 { width } else { 1.0 };
        let new = limits.len();
        edits.extend([Edit::Rfp(new, Some(end)), Edit::Reservation(new, Some(end + kind.sign() * scale))]);
        Ok((Edit::Several(edits), format!("{word} {}", self.inputs.problem.labels.show(label, instance))))
    }
}
