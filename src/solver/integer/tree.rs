//! Has the backend search, and holds its claims against the confirmed plans.
//!
//! As a rule that is one search. Where its plan turns out worse than claimed, an integer has [leaked](super::leak). The
//! problem is then split into that column's value, all below it and all above it, and each part is searched again.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::backend::{POLL, Running, Scaled};
use super::fixed::{rounded, whole_bounds};
use super::incumbent::Incumbent;
use super::leak::leaking_column;
use super::request::{Message, Request, Verdict};
use crate::model::Lp;
use crate::solver::task::search::{Backend, Units};
use crate::solver::{Status, check};

/// The log gets a line this often, and one for each new incumbent.
const LOG_INTERVAL: Duration = Duration::from_millis(500);

/// microlp is mostly done by then, if it will ever be.
const MICROLP_TIME: Duration = Duration::from_secs(3);

pub const HIGHS_ADVICE: &str = "warning: this build searches for integers with microlp, which may take very long on this \
    model; with cmake, a C++ compiler and libclang, `cargo install --features highs` builds HYBRID with HiGHS";

const DOUBT: &str = "warning: the integer solver's verdict could not be confirmed, so nothing is proved; very large \
    coefficients of integer columns are the usual cause";

/// A part of the problem.
#[derive(Clone)]
struct Node {
    narrowed: Vec<(usize, (f64, f64))>,
    bound: f64,
    is_strict: bool,
}

/// What a backend has said of a node.
struct Claim {
    verdict: Verdict,
    bound: f64,
    /// Its last plan.
    x: Option<Vec<f64>>,
}

pub struct Tree<'a, 'b> {
    incumbent: &'a mut Incumbent<'b>,
    integers: Arc<[usize]>,
    /// The searches that were told to stop, and may not have heard it yet.
    abandoned: &'a mut Vec<Weak<AtomicBool>>,
    open: Vec<Node>,
    /// The least bound of the nodes that are done with.
    closed_bound: f64,
    is_in_doubt: bool,
    pub nodes: u64,
}

impl<'a, 'b> Tree<'a, 'b> {
    pub fn new(incumbent: &'a mut Incumbent<'b>, abandoned: &'a mut Vec<Weak<AtomicBool>>, bound: f64) -> Self {
        let integers = incumbent.integers.into();
        let open = vec![Node { narrowed: Vec::new(), bound, is_strict: false }];
        Self { incumbent, integers, abandoned, open, closed_bound: f64::INFINITY, is_in_doubt: false, nodes: 0 }
    }

    /// No plan is better than this, by the backend's word.
    pub fn bound(&self) -> f64 {
        self.open.iter().map(|node| node.bound).fold(self.closed_bound, f64::min)
    }

    pub fn run(&mut self) -> Status {
        while let Some(node) = self.open.pop() {
            if self.incumbent.prunes(node.bound) {
                self.closed_bound = self.closed_bound.min(node.bound);
                continue;
            }
            let lp = self.lp_of(&node);
            if check::bounds_cross(&lp) {
                continue;
            }
            let claim = self.ask(&lp, &node);
            if claim.verdict == Verdict::Stopped || self.incumbent.task.monitor.cancelled() {
                let is_credible = !(self.holds_best(&lp) && self.incumbent.refutes(claim.bound));
                self.open.push(Node { bound: if is_credible { claim.bound } else { node.bound }, ..node });
                return Status::Limit;
            }
            self.judge(&lp, node, claim);
        }
        match (self.is_in_doubt && !self.incumbent.prunes(self.bound()), &self.incumbent.best) {
            (false, Some(_)) => Status::Optimal,
            (false, None) => Status::Infeasible,
            (true, _) if self.incumbent.has_met_limit => Status::Limit,
            (true, best) => {
                self.incumbent.task.monitor.note(DOUBT);
                if best.is_some() { Status::Limit } else { Status::Failed }
            }
        }
    }

    fn judge(&mut self, lp: &Lp, node: Node, Claim { verdict, bound, x }: Claim) {
        let holds_best = self.holds_best(lp);
        let is_credible = verdict == Verdict::Optimal && !(holds_best && self.incumbent.refutes(bound));
        if verdict == Verdict::Infeasible && !holds_best {
            return;
        }
        if is_credible && (self.incumbent.meets(bound) || self.incumbent.prunes(bound)) {
            self.closed_bound = self.closed_bound.min(bound);
        } else if let Some(x) = x.filter(|_| is_credible)
            && let Some(column) = leaking_column(lp, &self.integers, &x)
        {
            tracing::debug!(column, value = x[column], "an integer has leaked");
            let (lower, upper) = lp.columns.get(column);
            let value = x[column].round().clamp(lower, upper);
            let part = |bounds| Node { narrowed: [&node.narrowed[..], &[(column, bounds)]].concat(), bound, ..node };
            self.open.extend([(value, value), (lower, value - 1.0), (value + 1.0, upper)].map(part));
        } else if !node.is_strict {
            tracing::debug!(?verdict, bound, "a strict search");
            self.open.push(Node { is_strict: true, ..node });
        } else {
            self.is_in_doubt = true;
            self.closed_bound = self.closed_bound.min(node.bound);
        }
    }

    fn lp_of(&self, node: &Node) -> Lp {
        let mut lp = self.incumbent.task.lp.clone();
        self.integers.iter().for_each(|&column| lp.columns.set(column, whole_bounds(lp.columns.get(column))));
        node.narrowed.iter().for_each(|&(column, bounds)| lp.columns.set(column, bounds));
        lp
    }

    fn holds_best(&self, lp: &Lp) -> bool {
        let admits = |x: &[f64], j: usize| (lp.columns.lower[j]..=lp.columns.upper[j]).contains(&x[j].round());
        self.incumbent.best.as_ref().is_some_and(|best| self.integers.iter().all(|&column| admits(&best.x, column)))
    }

    fn is_impatient(&self) -> bool {
        self.incumbent.search.patience.is_some_and(|patience| self.incumbent.task.started.elapsed() >= patience)
    }

    fn should_stop(&self) -> bool {
        let Incumbent { task, search, best, .. } = &*self.incumbent;
        task.is_stopped()
            || task.monitor.accepts_incumbent()
            || (best.is_some() && self.is_impatient())
            || search.node_limit.is_some_and(|limit| self.nodes >= limit)
    }

    fn request(&self, lp: &Lp, scaled: &Scaled, node: &Node) -> Request {
        let Incumbent { task, search, best, .. } = &*self.incumbent;
        let patience = search.patience.filter(|_| best.is_some());
        let patience = patience.map(|patience| patience.saturating_sub(task.started.elapsed()));
        Request {
            lp: scaled.lp.clone(),
            integers: self.integers.clone(),
            start: best.as_ref().filter(|_| self.holds_best(lp)).map(|best| scaled.point(&best.x)),
            relative_gap: if search.absolute_gap.is_some() { 0.0 } else { task.options.mip_gap },
            absolute_gap: search.absolute_gap.unwrap_or(0.0) * scaled.objective,
            node_limit: search.node_limit.map(|limit| limit.saturating_sub(self.nodes)),
            time_limit: task.time_left().into_iter().chain(patience).min(),
            threads: task.options.thread_count(),
            is_strict: node.is_strict,
        }
    }

    /// One search may still be winding down beside the next. More would pile up under a held key.
    fn waits_for_abandoned(&mut self) -> bool {
        self.abandoned.retain(|thread| thread.strong_count() > 0);
        self.abandoned.len() > 1
    }

    fn ask(&mut self, lp: &Lp, node: &Node) -> Claim {
        let mut claim = Claim { verdict: Verdict::Stopped, bound: node.bound, x: None };
        while self.waits_for_abandoned() && !self.should_stop() {
            std::thread::sleep(POLL);
        }
        if self.should_stop() {
            return claim;
        }
        let task = self.incumbent.task;
        let backend = task.options.policy.backend;
        let origin = self.incumbent.origin(self.incumbent.objective().unwrap_or(node.bound));
        let scaled = Scaled::new(lp, self.incumbent.search.units.unwrap_or(&Units::default()), origin);
        let running = Running::start(backend, self.request(lp, &scaled, node));
        let earlier_nodes = self.nodes;
        let mut nodes = 0;
        let mut unconfirmed = Vec::new();
        let mut verdict = None;
        let mut next_line = Instant::now() + LOG_INTERVAL;
        let mut may_advise = backend == Backend::Microlp;
        while verdict.is_none() && !self.should_stop() {
            let mut is_news = false;
            for message in running.messages() {
                match message {
                    Message::Progress { nodes: so_far, bound } => {
                        nodes = so_far;
                        claim.bound = node.bound.max(scaled.original_objective(bound));
                    }
                    Message::Plan(x) if x.len() == lp.column_count() => {
                        unconfirmed.push(rounded(&self.integers, &x));
                        claim.x = Some(scaled.original_point(&x));
                        is_news = true;
                    }
                    Message::Plan(_) => {}
                    Message::Done(done) => verdict = Some(done),
                }
            }
            let bound = claim.bound.min(self.bound());
            if self.incumbent.search.on_plan.is_some() || self.is_impatient() {
                _ = unconfirmed.drain(..).rev().any(|assignment| self.incumbent.offer(&assignment, bound));
            }
            if verdict.is_none() && (is_news || Instant::now() >= next_line) {
                next_line = Instant::now() + LOG_INTERVAL.max(task.started.elapsed() / 20);
                let claimed = claim.x.as_ref().filter(|_| !unconfirmed.is_empty()).map(|x| lp.objective(x));
                task.monitor.search(&self.incumbent.line(earlier_nodes + nodes, claimed, bound));
                self.incumbent.announce(bound);
            }
            if may_advise && task.started.elapsed() >= MICROLP_TIME {
                may_advise = false;
                task.monitor.note(HIGHS_ADVICE);
            }
        }
        self.nodes += nodes;
        self.abandoned.extend(verdict.is_none().then(|| running.abandon()));
        let bound = claim.bound.min(self.bound());
        _ = unconfirmed.iter().rev().any(|assignment| self.incumbent.offer(assignment, bound));
        Claim { verdict: verdict.unwrap_or(Verdict::Stopped), ..claim }
    }
}
