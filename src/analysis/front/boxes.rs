//! The front of an integer model: a search in the deepest of the [zones](super::zones), again and again.
//!
//! A zone is closed only by a proof that it is empty, so no gap loses a point. Each search minimises an achievement with
//! a sum of all misses, to a gap so fine that the sum is right too; so no point is weakly dominated.

use std::time::Instant;

use super::zones::{Cut, Zones};
use super::{Front, PROGRESS_INTERVAL, Request};
use crate::analysis::{Achievement, Analyst, Term};
use crate::model::{Instance, Measure};
use crate::solver::{Monitor, Outcome, Pool, Quiet, Status};

const MEPS: f64 = 0.05;

/// The finest step in a criterion that can take any value, as a share of its range. The backends' tolerances allow no less.
const FINEST_STEP: f64 = 1e-5;

/// What a confirmed plan may miss a backend's bound by, as a share of the ranges.
const NOISE: f64 = 2e-6;

/// A mixed model has a point for each step along its front, and with many criteria that has no practical end.
const MOST_POINTS: usize = 20_000;
const MOST_FAILURES: usize = 20;

/// One criterion in the coordinates of the zones.
struct Axis {
    sign: f64,
    utopia: f64,
    range: f64,
    /// How far below a zone's corner a search looks.
    step: f64,
    /// By how much a plan that is less than a step below the corner can be below it.
    miss: f64,
    /// Values that are closer count as equal.
    resolution: f64,
}

impl Axis {
    fn new(k: usize, request: &Request, analyst: &Analyst) -> Option<Self> {
        let measure = &analyst.measures[k];
        let utopia = request.payoff.utopia[k]?;
        let spacing = spacing(measure, &analyst.instance);
        // Without a range the terms give a size, and each share of that must be as fine as can be.
        let size = (utopia - measure.pieces[0].sum.constant).abs().max(measure.unit());
        let size = spacing.map_or(size, |spacing| size.min(spacing / FINEST_STEP / 10.0));
        let (range, tolerance) = request.payoff.range(k).map_or((size, 0.0), |own| (own, request.tolerance));
        let spacing = spacing.map(|spacing| spacing / range).filter(|&own| own >= FINEST_STEP);
        let (step, miss, resolution) = match spacing {
            Some(spacing) => {
                let skipped = (tolerance / spacing).floor();
                ((skipped + 0.5) * spacing, skipped * spacing, spacing / 2.0)
            }
            None => {
                let step = tolerance.max(FINEST_STEP);
                (step, step, step / 10.0)
            }
        };
        Some(Self { sign: measure.sign, utopia, range, step, miss, resolution })
    }

    fn place(&self, value: f64) -> f64 {
        self.sign * (value - self.utopia) / self.range
    }

    fn value(&self, place: f64) -> Option<f64> {
        place.is_finite().then_some(self.utopia + self.sign * place * self.range)
    }
}

/// The number of which all differences in the criterion are whole multiples, if it has only integer columns and
/// coefficients with few decimals.
fn spacing(measure: &Measure, instance: &Instance) -> Option<f64> {
    const DECIMALS: f64 = 1e6;
    fn divisor(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { divisor(b, a % b) }
    }
    let terms = || measure.terms().filter(|term| term.1 != 0.0);
    (measure.blend.is_none() && terms().all(|(column, _)| instance.is_whole(column))).then_some(())?;
    let offsets = measure.pieces.iter().map(|piece| piece.sum.constant - measure.pieces[0].sum.constant);
    let common = terms().map(|term| term.1).chain(offsets).try_fold(0, |common, number| {
        let scaled = number.abs() * DECIMALS;
        let is_whole = scaled < u64::MAX as f64 && (scaled - scaled.round()).abs() <= 1e-14 * scaled;
        is_whole.then(|| divisor(common, scaled.round() as u64))
    })?;
    (common > 0).then_some(common as f64 / DECIMALS)
}

pub struct BoxSearch<'a> {
    monitor: Quiet<'a>,
    pool: Pool,
    /// One for each worker.
    analysts: Vec<Analyst>,
    axes: Vec<Axis>,
    zones: Zones,
    points: Vec<Vec<f64>>,
    solves: usize,
    /// Why each zone was given up.
    failures: Vec<Status>,
}

impl<'a> BoxSearch<'a> {
    /// `None` if a utopia is unbounded.
    pub fn start(analyst: &mut Analyst, request: &Request, monitor: &'a dyn Monitor) -> Option<Self> {
        let payoff = request.payoff;
        let axes = (0..request.criteria.len()).map(|k| Axis::new(k, request, analyst)).collect::<Option<Vec<_>>>()?;
        let lower = |(k, axis): (usize, &Axis)| match payoff.estimate(k) {
            Some(estimate) => estimate.bound.map_or(f64::NEG_INFINITY, |bound| axis.place(bound)),
            None => -analyst.options().mip_gap * axis.utopia.abs() / axis.range,
        };
        let lower = axes.iter().enumerate().map(lower).map(|lower| lower - NOISE).collect();
        let zones = Zones::new(lower, axes.iter().map(|axis| axis.step).collect());
        let monitor = Quiet::new(monitor);
        let (pool, analysts) = analyst.fork(&monitor);
        let mut search =
            Self { monitor, pool, analysts, axes, zones, points: Vec::new(), solves: 0, failures: Vec::new() };
        let proved = payoff.rows.iter().enumerate().filter(|(k, _)| payoff.estimate(*k).is_none());
        proved.filter_map(|(_, row)| row.clone()).for_each(|row| search.add(row));
        Some(search)
    }

    pub fn run(mut self, progress: &mut dyn FnMut(Front)) -> Front {
        let seeds = self.points.clone();
        let mut next_progress = Instant::now();
        while !self.monitor.cancelled() && self.points.len() < MOST_POINTS && self.failures.len() < MOST_FAILURES {
            if Instant::now() >= next_progress {
                progress(self.front(Status::Limit));
                next_progress = Instant::now() + PROGRESS_INTERVAL;
            }
            let corners = self.zones.deepest(self.analysts.len());
            if corners.is_empty() {
                self.polish(&seeds);
                break;
            }
            let found = self.ask(&corners, |search, analyst, corner| search.explore(analyst, corner));
            corners.into_iter().zip(found).for_each(|(corner, found)| self.record(corner, found));
        }
        self.front(match self.zones.open_depth() {
            _ if self.monitor.cancelled() => Status::Limit,
            None => Status::Optimal,
            Some(_) if self.failures.iter().any(|&own| own != Status::Limit) => Status::Failed,
            Some(_) => Status::Limit,
        })
    }

    /// Searches side by side and answers in order, so that a run does not depend on the threads' timing.
    fn ask(&mut self, corners: &[Vec<f64>], work: fn(&Self, &mut Analyst, &[f64]) -> Found) -> Vec<Found> {
        let mut analysts = std::mem::take(&mut self.analysts);
        let work = |analyst: &mut &mut Analyst, job: usize| work(self, analyst, &corners[job]);
        let found = self.pool.map(&mut analysts, corners.len(), work, |_| true);
        self.analysts = analysts;
        self.solves += found.iter().map(|own| own.solves).sum::<usize>();
        found
    }

    /// The plan within the limits that has the least achievement. A criterion without a finite reference takes no part.
    fn search(&self, analyst: &mut Analyst, reference: &[f64], limits: &[f64], meps: f64) -> Outcome {
        let term = |((axis, &reference), &limit): ((&Axis, &f64), &f64)| Term {
            active: reference.is_finite(),
            sign: axis.sign,
            weight: 1.0,
            scale: axis.range,
            rfp: axis.value(reference),
            limit: axis.value(limit),
        };
        let terms = self.axes.iter().zip(reference).zip(limits).map(term).collect();
        analyst.search(&Achievement { terms, meps }, self.gap(), &self.monitor)
    }

    fn gap(&self) -> f64 {
        MEPS * self.axes.iter().map(|axis| axis.resolution).fold(f64::INFINITY, f64::min)
    }

    /// A Pareto-optimal point that is no worse than this one.
    fn improve(&self, analyst: &mut Analyst, point: &[f64]) -> Found {
        let limits: Vec<_> = point.iter().zip(&self.axes).map(|(z, axis)| z + axis.resolution / 10.0).collect();
        let outcome = self.search(analyst, point, &limits, 1.0);
        let values = (outcome.status == Status::Optimal).then(|| analyst.values(&outcome.x));
        Found { status: outcome.status, values, level: None, solves: 1 }
    }

    fn explore(&self, analyst: &mut Analyst, corner: &[f64]) -> Found {
        let is_whole_space = corner.iter().all(|upper| upper.is_infinite());
        let reference = if is_whole_space { &vec![0.0; corner.len()] } else { corner };
        let outcome = self.search(analyst, reference, &self.zones.limits(corner), MEPS);
        let level = outcome.bound.filter(|_| !is_whole_space).map(|bound| bound - self.gap() - NOISE);
        let values = (outcome.status == Status::Optimal).then(|| analyst.values(&outcome.x));
        match values {
            // The criteria that took no part have yet to be made as good as they can be.
            Some(values) if reference.iter().any(|level| level.is_infinite()) => {
                let better = self.improve(analyst, &self.places(&values));
                let status = if better.status == Status::Infeasible { Status::Failed } else { better.status };
                Found { status, level, solves: 2, ..better }
            }
            values => Found { status: outcome.status, values, level, solves: 1 },
        }
    }

    fn record(&mut self, corner: Vec<f64>, Found { status, values, level, .. }: Found) {
        level.into_iter().for_each(|level| self.zones.cut(Cut { reference: corner.clone(), meps: MEPS, level }));
        match (status, values) {
            (Status::Infeasible, _) => self.zones.close(&corner),
            (_, Some(values)) if self.places(&values).iter().zip(&corner).all(|(z, u)| z < u) => self.add(values),
            _ => {
                self.failures.push(status);
                self.zones.give_up(&corner);
            }
        }
    }

    /// The payoff table's rows are only within `MIPGAP`. Where no step was skipped, a better point has been found by now.
    fn polish(&mut self, seeds: &[Vec<f64>]) {
        if self.axes.iter().any(|axis| axis.step > FINEST_STEP && axis.miss > 0.0) {
            let left = seeds.iter().filter(|seed| self.points.contains(seed));
            let found = self.ask(&left.map(|seed| self.places(seed)).collect::<Vec<_>>(), Self::improve);
            found.into_iter().filter_map(|found| found.values).for_each(|values| self.add(values));
        }
    }

    fn places(&self, values: &[f64]) -> Vec<f64> {
        self.axes.iter().zip(values).map(|(axis, &value)| axis.place(value)).collect()
    }

    fn add(&mut self, values: Vec<f64>) {
        self.zones.insert(&self.places(&values));
        let is_as_good = |a: &[f64], b: &[f64]| {
            self.axes
                .iter()
                .zip(a.iter().zip(b))
                .all(|(axis, (&a, &b))| axis.place(a) <= axis.place(b) + axis.resolution)
        };
        if !self.points.iter().any(|known| is_as_good(known, &values)) {
            self.points.retain(|known| !is_as_good(&values, known));
            self.points.push(values);
        }
    }

    fn front(&self, status: Status) -> Front {
        let mut points = self.points.clone();
        points.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let extreme = |side: f64| {
            let of_axis = |(k, axis): (usize, &Axis)| {
                let values = points.iter().map(|point| point[k]).chain((side < 0.0).then_some(axis.utopia));
                values.max_by(|a, b| (side * axis.sign * a).total_cmp(&(side * axis.sign * b)))
            };
            self.axes.iter().enumerate().map(of_axis).collect()
        };
        let (utopia, nadir): (Vec<_>, Vec<_>) = (extreme(-1.0), extreme(1.0));
        // The error is a share of the ranges that are reported, which may be smaller than a size that was guessed.
        let stretch = |(k, axis): (usize, &Axis)| {
            Some(axis.range / (nadir[k]? - utopia[k]?).abs()).filter(|by| by * axis.resolution < 1.0)
        };
        let stretch = self.axes.iter().enumerate().filter_map(stretch).fold(1.0, f64::max);
        let miss = self.axes.iter().map(|axis| axis.miss).fold(0.0, f64::max);
        let error = Some(self.zones.open_depth().map_or(miss, |depth| depth.max(miss))).filter(|own| own.is_finite());
        Front {
            utopia,
            nadir,
            exact_nadir: status == Status::Optimal && miss <= FINEST_STEP,
            error: error.map(|error| error * stretch),
            solves: self.solves,
            is_discrete: true,
            points,
            ..Front::missing(status, Vec::new())
        }
    }
}

/// What one zone, or one point, has given.
struct Found {
    status: Status,
    values: Option<Vec<f64>>,
    /// A bound on the achievement.
    level: Option<f64>,
    solves: usize,
}
