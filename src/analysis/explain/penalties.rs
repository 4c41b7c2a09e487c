//! Notices a range or a requirement that a penalty has blown up.
//!
//! The cleanest plan often leaves demand unmet and pays for it. The nadir of cost is then many times its utopia, and
//! a compromise halfway is absurd.

use std::sync::Arc;

use super::wording::listed;
use crate::analysis::{Analyst, Payoff, Support};
use crate::model::expression::{Expression, Source};
use crate::model::{Condition, Criterion, Instance, Pattern, Requirement, RowKind, Variable};
use crate::numbers::significant;
use crate::solver::{Monitor, Options, Quiet};

/// A range is blown up at this multiple of the utopia.
const BLOWN_UP: f64 = 20.0;

/// Requirements are dear from this loss on, as a multiple of the objective without them.
const DEAR: f64 = 4.0;

/// The columns that are named make up this share of the range.
const SHARE: f64 = 0.9;

/// A requirement with more terms is no help.
const MOST_TERMS: usize = 4;

/// Patterns that cover these members and few others: the whole variable, or some labels of one index.
fn patterns(variable: &Variable, members: &[usize]) -> Vec<String> {
    let narrowed = |position: usize| {
        let mut labels: Vec<_> = members.iter().map(|&member| variable.cell(member, position)).collect();
        labels.sort_unstable();
        labels.dedup();
        let covered = (0..variable.columns.len()).filter(|&member| labels.contains(&variable.cell(member, position)));
        (labels.len() <= MOST_TERMS && !variable.is_time(position) && variable.scenario_index != Some(position))
            .then(|| (covered.count(), position, labels.clone()))
    };
    match (0..variable.indices.len()).filter_map(narrowed).min().filter(|best| best.0 < variable.columns.len()) {
        Some((_, position, labels)) => {
            labels.iter().map(|&label| variable.pattern_with(&[(position, label)])).collect()
        }
        None => vec![variable.pattern.clone()],
    }
}

/// The patterns of the columns that the best plan does without, and that make the worst one so much worse. Reduced
/// costs show them even where the penalty is charged through a chain of rows.
fn culprits(instance: &Instance, range: f64, best: &Support, worst: &[f64]) -> Option<Expression> {
    let mut payments: Vec<_> = best.prices.reduced_costs.iter().map(|&(j, z)| (j, z * worst[j])).collect();
    payments.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut paid = vec![0.0; worst.len()];
    let mut explained = 0.0;
    for (j, payment) in payments.into_iter().take_while(|&(_, payment)| payment > 1e-4 * range) {
        paid[j] = payment;
        explained += payment;
    }
    (explained >= SHARE * range).then_some(())?;
    let of_variable = |variable: &Variable| {
        let members: Vec<_> =
            (0..variable.columns.len()).filter(|&member| paid[variable.columns[member]] > 0.0).collect();
        let total: f64 = members.iter().map(|&member| paid[variable.columns[member]]).sum();
        if total > 0.01 * range { patterns(variable, &members) } else { Vec::new() }
    };
    let patterns: Vec<_> = instance.variables.iter().flat_map(of_variable).collect();
    let terms = patterns.iter().map(|pattern| (1.0, Source::Columns(Pattern::new(pattern)))).collect();
    (1..=MOST_TERMS).contains(&patterns.len()).then_some(Expression { terms, constant: 0.0 })
}

/// A warning if requirements multiply the best value of the objective, as they do when only a backstop can meet them.
/// `plan` is the best under them, and `rows` are those of theirs that have a dual there. It takes one more solve.
pub fn dear_requirements(
    instance: &Instance,
    plan: &[f64],
    rows: &[usize],
    options: &Options,
    monitor: &dyn Monitor,
) -> Option<String> {
    let required = rows.iter().map(|&row| &instance.required[instance.requirement_of(row).unwrap_or(0)]);
    let mut names: Vec<_> = required.filter(|own| own.tolerance.is_none()).map(|own| own.name.clone()).collect();
    names.dedup();
    names.first()?;
    let mut free = instance.clone();
    let is_named =
        |&row: &usize| instance.requirement_of(row).is_some_and(|own| names.contains(&instance.required[own].name));
    (free.model_rows..free.rows.len())
        .filter(is_named)
        .for_each(|row| free.lp.rows.set(row, (f64::NEG_INFINITY, f64::INFINITY)));
    let objective = [Criterion::of_objective("objective", instance.sense)];
    let mut analyst = Analyst::new(Arc::new(free), &objective, options.clone()).ok()?;
    let before = analyst.payoff(&Quiet::new(monitor)).ok()?.utopia[0]?;
    let after = analyst.values(plan)[0];
    let loss = (after - before).abs();
    (before != 0.0 && loss >= DEAR * before.abs()).then_some(())?;
    let (noun, verb) = if names.len() == 1 { ("requirement", "moves") } else { ("requirements", "move") };
    let [before, after] = [before, after].map(|value| significant(value, 6));
    let effect = format!("warning: {noun} {} {verb} the best objective from {before} to {after}", listed(&names));
    Some(match culprits(instance, loss, analyst.payoff_plans()[0]?, plan) {
        Some(culprits) => {
            format!("{effect}, mostly through `{culprits}`. If those are penalties, that much cannot really be met")
        }
        None => format!("{effect}; see whether the plan pays penalties"),
    })
}

/// A criterion whose range is blown up, and the columns that do it.
#[derive(Debug, Clone, PartialEq)]
pub struct Trap {
    pub criterion: usize,
    /// Its range over its utopia.
    pub times: f64,
    pub culprits: Expression,
}

impl Trap {
    /// For the reader of a report.
    pub fn caveat(&self, criteria: &[Criterion]) -> String {
        format!(
            "The range of {} is {} times its best value, since some plans pay heavily for what the best one does \
             without. If those are penalties, a compromise in that range may be absurd.",
            criteria[self.criterion].name,
            significant(self.times, 3)
        )
    }

    pub fn note(&self, criteria: &[Criterion]) -> String {
        format!(
            "note: the range of {} is {} times its utopia, since another criterion's best plan pays for columns \
             that its own does without. If those are penalties, add the requirement `served: {} <= 0`",
            criteria[self.criterion].name,
            significant(self.times, 3),
            self.culprits
        )
    }

    /// The requirement that keeps the culprits at zero, under a name that none of `others` has.
    pub fn requirement(&self, others: &[Requirement]) -> Requirement {
        let mut name = String::from("served");
        while others.iter().any(|other| other.name == name) {
            name += "2";
        }
        let expression = self.culprits.clone();
        let condition = Condition::plain(expression, RowKind::AtMost, 0.0);
        Requirement { name, condition, is_from_file: false }
    }
}

/// `plans` are the payoff table's.
pub fn penalty_traps(
    instance: &Instance,
    criteria: &[Criterion],
    payoff: &Payoff,
    plans: &[Option<&Support>],
) -> Vec<Trap> {
    let trap = |(k, criterion): (usize, &Criterion)| {
        let times = payoff.range(k)? / payoff.utopia[k]?.abs();
        (times >= BLOWN_UP && times.is_finite()).then_some(())?;
        let sign = criterion.kind.sign();
        let best = (*plans.get(k)?)?;
        let worst = plans.iter().flatten().max_by(|a, b| (sign * a.values[k]).total_cmp(&(sign * b.values[k])))?;
        let culprits = culprits(instance, payoff.range(k)?, best, &worst.columns)?;
        // The best plan shows that the requirement can be met.
        (culprits.sum(instance).ok()?.value(&best.columns) <= 0.0).then_some(Trap { criterion: k, times, culprits })
    };
    criteria.iter().enumerate().filter_map(trap).collect()
}
