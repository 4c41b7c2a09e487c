//! Narrows the sandwich, a few solves at a time.

use std::time::Instant;

use super::frame::{Frame, unit};
use super::probe::{Probe, Reply};
use super::sandwich::{Cut, Evidence, FacetQuery, Found, Sandwich};
use super::{Front, PROGRESS_INTERVAL, Request, recession};
use crate::analysis::Analyst;
use crate::analysis::vectors::dot;
use crate::solver::{Monitor, Pool, Quiet, Status};

/// Points closer than this share of the ranges are never told apart.
const FINEST_RESOLUTION: f64 = 1e-7;
/// The same, where the solves end at vertices.
const FINEST_VERTEX_RESOLUTION: f64 = 1e-9;
/// A point is a vertex if it stands out by this many resolutions. Were it 1, two points that each just miss a vertex
/// could both be kept.
const VERTEX_MARGIN: f64 = 3.0;
/// About 300 MB. Six criteria and a fine tolerance can need more, and then the search stops short.
const MOST_FACETS: usize = 2_000_000;
/// After this many failed solves the rest are not likely to do better.
const MOST_FAILURES: usize = 50;
/// The solves spent on the nadir unasked, times the model's entries: a second or two.
const NADIR_WORK: usize = 500_000;

pub struct Search<'a> {
    request: &'a Request<'a>,
    monitor: Quiet<'a>,
    pool: Pool,
    /// One for each worker.
    analysts: Vec<Analyst>,
    sandwich: Sandwich,
    solves: usize,
    failures: usize,
}

impl<'a> Search<'a> {
    /// The error is the verdict that leaves no front to search.
    pub fn start(analyst: &mut Analyst, request: &'a Request, monitor: &'a dyn Monitor) -> Result<Self, Status> {
        let monitor = Quiet::new(monitor);
        let (pool, mut analysts) = analyst.fork(&monitor);
        let mut evidence = payoff_evidence(request);
        if request.payoff.utopia.contains(&None) {
            let mut rays = recession::analyst(analyst);
            add_directions(&mut evidence, request, &mut rays, &mut analysts[0], &monitor)?;
        }
        let sandwich = Sandwich::new(&request.signs(), evidence);
        Ok(Self { request, monitor, pool, analysts, sandwich, solves: 0, failures: 0 })
    }

    pub fn run(mut self, progress: &mut dyn FnMut(Front)) -> Front {
        let mut rim_solves = 0;
        let mut next_progress = Instant::now();
        while !self.monitor.cancelled() && self.sandwich.facet_count() < MOST_FACETS && self.failures < MOST_FAILURES {
            // At most a tenth of the time goes on telling.
            let start = Instant::now();
            if start >= next_progress {
                progress(self.front());
                next_progress = Instant::now() + PROGRESS_INTERVAL.max(10 * start.elapsed());
            }
            let threads = self.analysts.len();
            let before = self.solves;
            let questions = self.sandwich.widest(threads, self.target());
            if !questions.is_empty() {
                self.ask(&questions, self.target());
                continue;
            }
            let questions = self.sandwich.on_rim(threads, self.resolution());
            if questions.is_empty() || rim_solves >= self.rim_budget(before - rim_solves) {
                break;
            }
            self.ask(&questions, self.resolution());
            rim_solves += self.solves - before;
        }
        let mut front = self.front();
        let met =
            self.sandwich.error(self.target()) <= self.target() && (front.exact_nadir || !self.request.exact_nadir);
        if met {
            front.status = Status::Optimal;
        } else if self.failures > 0 && !self.monitor.cancelled() {
            front.status = Status::Failed;
        }
        front
    }

    /// The smallest gap that the solves can be trusted to show.
    fn resolution(&self) -> f64 {
        let options = self.analysts[0].options();
        if self.request.payoff.is_exact {
            return FINEST_VERTEX_RESOLUTION.max(1e-14 * self.sandwich.frame.magnification());
        }
        let accuracy =
            options.tolerance.unwrap_or(if self.analysts.iter().any(Analyst::uses_cg) { 1e-6 } else { 1e-9 });
        FINEST_RESOLUTION.max(2.0 * accuracy * self.sandwich.frame.magnification())
    }

    /// What the solves' noise and the dropping of near-vertices can add to the largest gap.
    fn allowance(&self) -> f64 {
        (1.0 + VERTEX_MARGIN) * self.resolution()
    }

    fn target(&self) -> f64 {
        (self.request.tolerance - self.allowance()).max(self.resolution())
    }

    fn rim_budget(&self, other_solves: usize) -> usize {
        if self.request.exact_nadir {
            return usize::MAX;
        }
        let by_size = NADIR_WORK / self.analysts[0].instance.lp.matrix.nnz().max(500);
        by_size.max(other_solves / 4).max(4 * self.request.criteria.len())
    }

    /// Solves side by side and records in order, so that a run does not depend on the threads' timing.
    fn ask(&mut self, questions: &[FacetQuery], target: f64) {
        let Self { sandwich, monitor, pool, analysts, .. } = self;
        let central_weights = if sandwich.evidence.directions.is_empty() {
            let q = sandwich.frame.dimension();
            std::array::from_fn(|i| if i < q { 1.0 / q as f64 } else { 0.0 })
        } else {
            sandwich.central_weights()
        };
        let probe = &Probe { frame: &sandwich.frame, central_weights, target, monitor };
        let replies = pool.map(analysts, questions.len(), |analyst, k| probe.ask(analyst, &questions[k]), |_| true);
        let points: Vec<_> =
            questions.iter().zip(replies).filter_map(|(asked, reply)| self.note(asked, reply)).collect();
        self.add_points(points);
    }

    /// Records all of a reply but its point, and returns that if it is news.
    fn note(&mut self, query: &FacetQuery, reply: Reply) -> Option<Found> {
        self.solves += reply.solves;
        reply.cuts.into_iter().for_each(|cut| self.sandwich.add_cut(cut));
        if let Some(least) = reply.least {
            self.sandwich.settle(query, least);
        }
        if reply.failure.is_some() && !self.monitor.cancelled() {
            self.failures += 1;
            self.sandwich.abandon(query);
        }
        let depth = |point: &Found| query.offset - dot(&query.weights, &self.sandwich.frame.point(&point.values));
        reply.point.filter(|point| depth(point) > self.resolution())
    }

    fn add_points(&mut self, points: Vec<Found>) {
        let Sandwich { frame, evidence, .. } = &self.sandwich;
        // Along a direction, points can be had at any distance, and say nothing about a range.
        let bounded = |&i: &usize| evidence.directions.iter().all(|direction| direction[i] == 0.0);
        let outgrows =
            |point: &Found| (0..frame.dimension()).filter(bounded).any(|i| frame.outgrown_by(&point.values, i));
        if points.iter().any(|point| point.efficient && outgrows(point)) {
            let mut evidence = std::mem::take(&mut self.sandwich.evidence);
            evidence.points.extend(points);
            self.sandwich = Sandwich::new(&self.request.signs(), evidence);
        } else {
            points.into_iter().for_each(|point| self.sandwich.add_point(point));
        }
    }

    /// The front as it stands.
    fn front(&mut self) -> Front {
        let gap = self.sandwich.error(self.target());
        let resolution = self.resolution();
        let complete = gap <= resolution;
        let (vertices, directions) = self.sandwich.extreme(VERTEX_MARGIN * resolution);
        let worst = |(i, sign): (usize, f64)| {
            let levels =
                vertices.iter().filter(|vertex| vertex.efficient || complete).map(|vertex| sign * vertex.values[i]);
            let endless = directions.iter().any(|direction| sign * direction[i] > 0.0);
            levels.reduce(f64::max).filter(|_| !endless).map(|level| sign * level)
        };
        let nadir = self.request.signs().into_iter().enumerate().map(worst).collect();
        let mut points: Vec<_> = vertices.iter().map(|vertex| vertex.values.clone()).collect();
        points.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let error = if complete && resolution <= 10.0 * FINEST_RESOLUTION { 0.0 } else { gap + self.allowance() };
        let sound_rim = self.sandwich.rim_error() <= resolution && vertices.iter().all(|vertex| vertex.efficient);
        Front {
            is_discrete: false,
            status: Status::Limit,
            points,
            directions: directions.into_iter().map(normalised).collect(),
            utopia: self.request.payoff.utopia.clone(),
            nadir,
            exact_nadir: complete || sound_rim,
            error: error.is_finite().then_some(error),
            solves: self.solves,
        }
    }
}

/// The payoff table's rows are points, and its utopias are cuts.
fn payoff_evidence(request: &Request) -> Evidence {
    let payoff = request.payoff;
    let q = request.criteria.len();
    let points = payoff.rows.iter().flatten().map(|row| Found { values: row.clone(), efficient: true }).collect();
    let cut =
        |(i, utopia): (usize, &Option<f64>)| Some(Cut { prices: unit(i)[..q].to_vec(), values: vec![(*utopia)?; q] });
    let noise = (0..q).map(|i| payoff.noise(i).max(f64::MIN_POSITIVE)).collect();
    Evidence { points, noise, directions: Vec::new(), cuts: payoff.utopia.iter().enumerate().filter_map(cut).collect() }
}

/// Adds the front's unbounded directions, and a point, which the payoff table may lack.
fn add_directions(
    evidence: &mut Evidence,
    request: &Request,
    rays: &mut Analyst,
    analyst: &mut Analyst,
    monitor: &dyn Monitor,
) -> Result<(), Status> {
    let frame =
        Frame::fitting(&request.signs(), &evidence.noise, evidence.points.iter().map(|point| point.values.as_slice()));
    let recession = recession::explore(rays, &frame, monitor)?;
    let values = analyst.weighted_sum(&recession.central_prices, monitor)?.values;
    evidence.directions = recession.directions;
    evidence.points.push(Found { values: values.clone(), efficient: true });
    evidence.cuts.push(Cut { prices: recession.central_prices, values });
    Ok(())
}

fn normalised(direction: &[f64]) -> Vec<f64> {
    let size = direction.iter().fold(0.0, |size: f64, rate| size.max(rate.abs()));
    direction.iter().map(|rate| rate / size).collect()
}
