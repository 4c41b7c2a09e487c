//! Why a model is infeasible, and the least that would mend it.

use std::time::Duration;

use super::budget::Budget;
use super::certificate::{Certificate, System};
use super::relaxation::{self, Change};
use super::wording::Wording;
use crate::model::{Criterion, Instance, Lp, Modification};
use crate::solver::{Monitor, Options};

/// An explanation follows every infeasible solve, so it must not keep the user waiting long.
pub const DEFAULT_BUDGET: Duration = Duration::from_secs(9);

/// With more entries than this, the search starts among the members that the relaxation points to.
const LARGE: usize = 200_000;

/// Multipliers below these shares of the largest are tried as noise, in this order.
const NOISE_LEVELS: [f64; 4] = [1e-9, 1e-13, 0.0, 1e-6];

/// Searches with fresh weights, when the first ones lead to a vertex that rounding hides.
const ATTEMPTS: usize = 4;

/// The criteria's limits, for a model that is feasible without them.
#[derive(Clone, Copy)]
pub struct Limits<'a> {
    /// From [`Analyst::auxiliary_lp`](crate::analysis::Analyst::auxiliary_lp).
    pub lp: &'a Lp,
    pub criteria: &'a [Criterion],
}

/// Rows, bounds and limits that cannot all hold. The three lists are empty if time ran out before any was found.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Conflict {
    pub rows: Vec<usize>,
    /// Columns.
    pub bounds: Vec<usize>,
    /// Criteria.
    pub limits: Vec<usize>,
    /// Whether the others can hold without any one of them.
    pub irreducible: bool,
    /// With `relaxed_limits`, the smallest change that makes the whole model feasible.
    pub relaxation: Vec<Modification>,
    /// (criterion, new limit)
    pub relaxed_limits: Vec<(usize, f64)>,
    /// All of it in words, on several lines.
    pub text: String,
}

/// What a member of the system is to the user.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Row(usize),
    Bound(usize),
    Limit(usize),
    /// It only defines a criterion or the achievement.
    Auxiliary,
}

pub(super) struct Case<'a> {
    pub instance: &'a Instance,
    pub criteria: &'a [Criterion],
    pub system: System<'a>,
}

impl Case<'_> {
    pub fn part(&self, member: usize) -> Part {
        let own_columns = self.instance.columns.len();
        match self.system.column_of(member) {
            None if member < self.instance.rows.len() => Part::Row(member),
            Some(column) if column < own_columns => Part::Bound(column),
            Some(column) if column - own_columns < self.criteria.len() => Part::Limit(column - own_columns),
            _ => Part::Auxiliary,
        }
    }

    /// With limits, only they give way, each by a share of its size. Otherwise every unit counts the same.
    fn price(&self, member: usize) -> Option<f64> {
        match self.part(member) {
            Part::Limit(criterion) => {
                Some(1.0 / self.limit(criterion, self.system.bounds(member)).abs().clamp(1.0, 1e4))
            }
            _ => self.criteria.is_empty().then_some(1.0),
        }
    }

    /// The bound on a criterion's bad side.
    pub fn limit(&self, criterion: usize, (lower, upper): (f64, f64)) -> f64 {
        if self.criteria[criterion].kind.sign() > 0.0 { upper } else { lower }
    }

    fn conflict(&self, found: Option<Found>, changes: &[Change]) -> Conflict {
        let text = Wording(self).text(found.as_ref(), changes);
        let Found { certificate, irreducible } = found.unwrap_or_default();
        let mut conflict = Conflict { irreducible, text, ..Conflict::default() };
        for &(member, _) in &certificate {
            match self.part(member) {
                Part::Row(row) => conflict.rows.push(row),
                Part::Bound(column) => conflict.bounds.push(column),
                Part::Limit(criterion) => conflict.limits.push(criterion),
                Part::Auxiliary => {}
            }
        }
        for change in changes {
            match self.part(change.member) {
                Part::Row(_) => conflict.relaxation.extend(change.of_row(self.instance)),
                Part::Bound(column) => conflict.relaxation.extend(change.of_column(column)),
                Part::Limit(criterion) => conflict.relaxed_limits.push((criterion, self.limit(criterion, change.new))),
                Part::Auxiliary => {}
            }
        }
        conflict
    }
}

/// Members that are known to conflict.
#[derive(Default)]
pub(super) struct Found {
    pub certificate: Certificate,
    pub irreducible: bool,
}

/// Explains an infeasible model within about `time`. Pass `limits` when the model is feasible without them.
pub fn conflict(
    instance: &Instance,
    limits: Option<Limits>,
    options: &Options,
    time: Duration,
    monitor: &dyn Monitor,
) -> Conflict {
    let budget = Budget::new(time, options, monitor);
    let (lp, criteria) = limits.map_or((&instance.lp, &[][..]), |limits| (limits.lp, limits.criteria));
    let case = Case { instance, criteria, system: System::new(lp) };
    monitor.stage("smallest relaxation");
    let relaxed = relaxation::smallest(&case.system, |member| case.price(member), &budget.share(0.5));
    let (changes, lead) = relaxed.unwrap_or_default();
    monitor.stage("conflict");
    let mut search = Search { system: &case.system, budget, best: None };
    search.run(lead, limits.is_some() || lp.matrix.nnz() > LARGE);
    case.conflict(search.best, &changes)
}

struct Search<'a> {
    system: &'a System<'a>,
    budget: Budget<'a>,
    best: Option<Found>,
}

fn members(certificate: &Certificate) -> Vec<usize> {
    certificate.iter().map(|&(member, _)| member).collect()
}

impl Search<'_> {
    fn is_over(&self) -> bool {
        self.best.as_ref().is_some_and(|found| found.irreducible) || self.budget.cancelled()
    }

    /// `lead` is the relaxation's certificate, or empty.
    fn run(&mut self, lead: Certificate, lead_first: bool) {
        let system = self.system;
        let all: Vec<_> = (0..system.member_count()).collect();
        if let Some(&crossed) = all.iter().find(|&&member| system.bounds(member).0 > system.bounds(member).1) {
            self.best = Some(Found { certificate: vec![(crossed, 0.0)], irreducible: true });
            return;
        }
        let trimmed = system.trimmed(&lead, NOISE_LEVELS[0]);
        if let Some(certificate) = [&trimmed, &lead].into_iter().find(|certificate| system.is_proof(certificate)) {
            self.best = Some(Found { certificate: certificate.clone(), irreducible: false });
        }
        if lead_first {
            self.search_among(&members(&trimmed), 0);
        }
        for seed in 0..ATTEMPTS {
            self.search_among(&all, seed);
            if seed == 0 {
                self.refine(&lead, seed);
                self.refine(&self.solvers_certificate().unwrap_or_default(), seed);
            }
        }
    }

    fn solvers_certificate(&self) -> Option<Certificate> {
        (!self.is_over()).then_some(())?;
        let lp = Lp { cost: vec![0.0; self.system.lp.column_count()], quadratic: Vec::new(), ..self.system.lp.clone() };
        Some(self.system.complete(&self.budget.share(0.5).solve(&lp)?.y))
    }

    fn search_among(&mut self, members: &[usize], seed: usize) {
        if !self.is_over() && !members.is_empty() {
            let rough = self.system.sparsest(members, seed, &self.budget.share(0.7));
            self.refine(&rough.unwrap_or_default(), seed);
        }
    }

    /// Makes what it can of rough multipliers.
    fn refine(&mut self, rough: &Certificate, seed: usize) {
        let (system, mut last_size) = (self.system, 0);
        for level in NOISE_LEVELS {
            let trimmed = system.trimmed(rough, level);
            if self.is_over() || trimmed.len() == std::mem::replace(&mut last_size, trimmed.len()) {
                continue;
            }
            let pure = system.purified(trimmed, &self.budget.share(0.3));
            if let Some(certificate) = pure.filter(|pure| system.conflicts(pure, &self.budget.share(0.5))) {
                self.best = Some(Found { certificate, irreducible: true });
            }
        }
        let trimmed = system.trimmed(rough, NOISE_LEVELS[0]);
        let is_smaller = self.best.as_ref().is_none_or(|best| trimmed.len() < best.certificate.len());
        if !self.is_over() && is_smaller && system.conflicts(&trimmed, &self.budget.share(0.3)) {
            // A smaller LP is solved more accurately, so the search goes on within it.
            let members = members(&trimmed);
            self.best = Some(Found { certificate: trimmed, irreducible: false });
            self.search_among(&members, seed + 1);
        }
    }
}
