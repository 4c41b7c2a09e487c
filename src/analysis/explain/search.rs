//! Looks for an irreducible conflict, by the cheapest means first, and keeps the best that it has confirmed.

use super::budget::Budget;
use super::certificate::{Certificate, System};
use super::propagation;
use crate::model::Lp;
use crate::solver::Monitor;

/// With more entries than this, the search starts among the members that the relaxation points to.
const LARGE: usize = 50_000;

/// Multipliers below these shares of the largest are tried as noise, in this order.
const NOISE_LEVELS: [f64; 4] = [1e-9, 1e-13, 0.0, 1e-6];

/// Searches with fresh weights, when the first lead to a vertex that rounding hides or that is frail.
const ATTEMPTS: usize = 3;

/// A conflict whose multipliers span more than this is frail: without its weakest member, the rest holds only at huge
/// values. The search then goes on for a sturdier one.
const STURDY: f64 = 1e-7;

/// Below this, no solver in double precision could confirm that the weakest member is needed, so it is not claimed.
const CREDIBLE: f64 = 1e-10;

/// Members that are known to conflict.
#[derive(Default)]
pub struct Found {
    pub certificate: Certificate,
    /// The least multiplier's share of the largest, if the multipliers are unique; otherwise zero.
    balance: f64,
}

impl Found {
    pub fn is_irreducible(&self) -> bool {
        self.balance >= CREDIBLE
    }

    fn is_better_than(&self, other: &Self) -> bool {
        let merit = |found: &Self| (found.balance, std::cmp::Reverse(found.certificate.len()));
        merit(self) > merit(other)
    }
}

pub struct Search<'a> {
    system: &'a System<'a>,
    budget: Budget<'a>,
    pub best: Option<Found>,
}

fn members(certificate: &Certificate) -> Vec<usize> {
    certificate.iter().map(|&(member, _)| member).collect()
}

impl<'a> Search<'a> {
    /// Starts with what the bounds alone show.
    pub fn begin(system: &'a System<'a>, budget: Budget<'a>) -> Self {
        let crossed = (0..system.member_count()).find(|&member| system.bounds(member).0 > system.bounds(member).1);
        let best = crossed.map(|member| Found { certificate: vec![(member, 0.0)], balance: 1.0 });
        let mut search = Self { system, budget, best };
        if !search.is_over() {
            search.search_among(&propagation::conflicting(system, &budget.share(0.2)).unwrap_or_default(), 0);
        }
        search
    }

    pub fn is_over(&self) -> bool {
        self.best.as_ref().is_some_and(|found| found.balance >= STURDY) || self.budget.cancelled()
    }

    fn offer(&mut self, certificate: Certificate, is_unique: bool) -> bool {
        let found = Found { balance: if is_unique { self.system.balance(&certificate) } else { 0.0 }, certificate };
        let is_better =
            !found.certificate.is_empty() && self.best.as_ref().is_none_or(|best| found.is_better_than(best));
        let is_taken = is_better && self.system.conflicts(&found.certificate, &self.budget.share(0.4));
        if is_taken {
            self.best = Some(found);
        }
        is_taken
    }

    /// Goes on with LPs. `lead` is the relaxation's certificate, or empty.
    pub fn finish(&mut self, lead: &Certificate) {
        let all: Vec<_> = (0..self.system.member_count()).collect();
        let is_large = self.system.lp.matrix.nnz() > LARGE;
        if is_large {
            self.refine(lead, 0);
        }
        self.search_among(&all, 0);
        if !is_large {
            self.refine(lead, 0);
        }
        self.refine(&self.solvers_certificate().unwrap_or_default(), 0);
        (1..ATTEMPTS).for_each(|seed| self.search_among(&all, seed));
    }

    fn solvers_certificate(&self) -> Option<Certificate> {
        (self.best.is_none() && !self.is_over()).then_some(())?;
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
        let system = self.system;
        let mut last_size = 0;
        for level in NOISE_LEVELS {
            let trimmed = system.trimmed(rough, level);
            if self.is_over() || trimmed.len() == std::mem::replace(&mut last_size, trimmed.len()) {
                continue;
            }
            if system.purified(trimmed, &self.budget.share(0.2)).is_some_and(|pure| self.offer(pure, true)) {
                return;
            }
        }
        for trimmed in NOISE_LEVELS[..2].iter().map(|&level| system.trimmed(rough, level)) {
            let members = members(&trimmed);
            if !self.is_over() && self.offer(trimmed, false) {
                // A smaller LP is solved more accurately, so the search goes on within it.
                return self.search_among(&members, seed + 1);
            }
        }
    }
}
