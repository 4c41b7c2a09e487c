//! A discrete representation of the front: some hundreds of plans, spread so that each possible plan has one near it.
//!
//! With integers they are the points of the front. Otherwise they are mixes of its vertices, each placed in the deepest
//! of the [zones](super::zones) that the others leave. A mix needs no solve of the model, and is feasible since the
//! vertices are. The coverage error is that of the vertices plus the greatest depth that is left.

use std::sync::{Arc, Mutex, PoisonError};

use super::dense_simplex::DenseLp;
use super::zones::Zones;
use super::{Front, Request, approximate, rough_tolerance};
use crate::analysis::explain::{Trap, penalty_traps};
use crate::analysis::{Analyst, Support};
use crate::model::Criterion;
use crate::solver::Monitor;

/// No reader tells plans apart that are closer than this share of the ranges.
const FINEST_DEPTH: f64 = 2e-4;

/// Some hundreds of unmixed plans cover a surface no closer than this.
const SURFACE: f64 = 1e-2;

/// Every place lies between 0 and 1, so a corner this far out bounds nothing.
const FAR: f64 = 3.0;

/// The room that a mix gets for rounding, when it is improved.
const ROOM: f64 = 1e-9;

pub struct Representation {
    pub front: Front,
    /// The columns of the plans that were solved.
    pub solved: Vec<Vec<f64>>,
    pub plans: Vec<Mix>,
    /// For each criterion, the distance from its best value to its worst.
    pub ranges: Vec<f64>,
    /// For any plan of the model, one of these is at most this share of each range worse. `None` without a bound.
    pub coverage: Option<f64>,
    /// The ranges that penalties seem to have blown up.
    pub traps: Vec<Trap>,
}

pub struct Mix {
    pub values: Vec<f64>,
    /// (solved plan, share). The shares add up to 1.
    pub shares: Vec<(usize, f64)>,
}

/// Ends a search for integers once it has enough points.
struct Enough<'a> {
    owner: &'a dyn Monitor,
    found: &'a Mutex<Vec<Support>>,
    most: usize,
}

impl Monitor for Enough<'_> {
    fn cancelled(&self) -> bool {
        self.owner.cancelled() || self.found.lock().is_ok_and(|found| found.len() >= self.most)
    }
}

/// At most `most` plans, from what has been found when the monitor cancels. `None` if that is nothing.
pub fn represent(
    analyst: &mut Analyst,
    criteria: &[Criterion],
    most: usize,
    monitor: &dyn Monitor,
) -> Option<Representation> {
    super::check_count(criteria.len()).ok()?;
    // A stored table has lost its plans. An analyst that has made the table goes on from those.
    let payoff = &analyst.payoff(monitor).ok()?;
    let found = Arc::new(Mutex::new(analyst.payoff_plans().into_iter().flatten().cloned().collect()));
    analyst.archive = Some(found.clone());
    // A point may take two searches.
    let enough =
        Enough { owner: monitor, found: &found, most: if analyst.has_integers() { 2 * most } else { usize::MAX } };
    let tolerance =
        if analyst.has_integers() && criteria.len() == 3 { SURFACE } else { rough_tolerance(criteria.len()) };
    let request = Request { criteria, payoff, tolerance, exact_nadir: false };
    let front = approximate(analyst, &request, &enough, &mut drop);
    analyst.archive = None;
    let front = front.ok().filter(|front| !front.points.is_empty())?;

    let mut found: Vec<Support> = std::mem::take(&mut found.lock().unwrap_or_else(PoisonError::into_inner));
    let mut columns_of =
        |point: &Vec<f64>| Some(found.swap_remove(found.iter().position(|own| own.values == *point)?).columns);
    let solved = front.points.iter().map(&mut columns_of).collect::<Option<Vec<_>>>()?;
    let signs = request.signs();
    let level = |k: usize| front.points.iter().map(move |point| point[k]).chain(front.utopia[k]);
    let best: Vec<_> =
        (0..signs.len()).map(|k| level(k).map(|own| signs[k] * own).fold(f64::INFINITY, f64::min)).collect();
    let range = |k: usize| {
        let range = level(k).map(|own| signs[k] * own - best[k]).fold(0.0, f64::max);
        if range > payoff.noise(k) { range } else { best[k].abs().max(1.0) }
    };
    let ranges: Vec<_> = (0..signs.len()).map(range).collect();
    let place = |point: &Vec<f64>| (0..signs.len()).map(|k| (signs[k] * point[k] - best[k]) / ranges[k]).collect();
    let places: Vec<Vec<f64>> = front.points.iter().map(place).collect();
    let (mixes, depth) = if front.is_discrete { choose(&places, most) } else { spread(&places, most) };

    let plan = |shares: Vec<(usize, f64)>| {
        let mut columns = vec![0.0; solved[0].len()];
        for &(vertex, share) in &shares {
            columns.iter_mut().zip(&solved[vertex]).for_each(|(sum, value)| *sum += share * value);
        }
        Mix { values: analyst.values(&columns), shares }
    };
    let plans = mixes.into_iter().map(plan).collect();
    let coverage = front.error.filter(|_| front.directions.is_empty() && depth.is_finite()).map(|error| error + depth);
    let traps = penalty_traps(&analyst.instance, criteria, payoff, &analyst.payoff_plans());
    Some(Representation { front, solved, plans, ranges, coverage, traps })
}

type Shares = Vec<(usize, f64)>;

/// The place that is best in each criterion, each once.
fn extremes(places: &[Vec<f64>]) -> Vec<usize> {
    let best = |k: usize| (0..places.len()).min_by(|&a, &b| places[a][k].total_cmp(&places[b][k]));
    indexmap::IndexSet::<usize>::from_iter((0..places[0].len()).filter_map(best)).into_iter().collect()
}

/// Some of the places, each the one that those before it cover worst; and by how much the worst of the rest is missed.
fn choose(places: &[Vec<f64>], most: usize) -> (Vec<Shares>, f64) {
    let mut misses = vec![f64::INFINITY; places.len()];
    let mut seeds = extremes(places).into_iter();
    let mut chosen = Vec::new();
    loop {
        let worst = (0..places.len()).max_by(|&a, &b| misses[a].total_cmp(&misses[b])).unwrap_or(0);
        if chosen.len() == most || misses[worst] <= 0.0 {
            return (chosen, misses[worst].max(0.0));
        }
        let next = seeds.next().unwrap_or(worst);
        for (miss, place) in misses.iter_mut().zip(places) {
            *miss = miss.min(places[next].iter().zip(place).map(|(own, other)| own - other).fold(f64::MIN, f64::max));
        }
        chosen.push(vec![(next, 1.0)]);
    }
}

/// Mixes of the places that cover their hull, and the depth that they leave.
///
/// ```text
/// depth(u) = max d   subject to   Σ λᵥ zᵥ + d ≤ u,  Σ λᵥ = 1,  λ ≥ 0
/// ```
fn spread(places: &[Vec<f64>], most: usize) -> (Vec<Shares>, f64) {
    let count = places[0].len();
    let hull = |cost: &dyn Fn(&[f64]) -> f64| {
        let mut lp = DenseLp::new(count + 1);
        places.iter().for_each(|place| lp.push(cost(place), place.iter().copied().chain([1.0])));
        (0..count).for_each(|k| lp.push_single(0.0, k, 1.0));
        lp
    };
    let least_sum = hull(&|place| place.iter().sum());
    // This column is the depth plus 1, which is never negative.
    let mut deepest = hull(&|_| 0.0);
    deepest.push(-1.0, vec![1.0; count]);
    let sides = |corner: &[f64], shift: f64| Vec::from_iter(corner.iter().map(|own| own.min(FAR) + shift).chain([1.0]));
    let depth_of = |corner: &[f64]| Some(-deepest.minimise(&sides(corner, 1.0))?.objective - 1.0);

    let mut zones = Zones::new(vec![0.0; count], vec![0.0; count]);
    let mut seeds = extremes(places).into_iter();
    let mut mixes = Vec::new();
    loop {
        let Some((corner, depth)) = zones.deepest_by(depth_of) else { return (mixes, 0.0) };
        let in_zone = || {
            let mut shares = least_sum.minimise(&sides(&corner, ROOM - depth))?.values;
            shares.retain(|own| own.0 < places.len());
            Some(shares)
        };
        let is_wanted = mixes.len() < most && depth > FINEST_DEPTH;
        let next = is_wanted.then(|| seeds.next().map(|seed| vec![(seed, 1.0)]).or_else(in_zone)).flatten();
        let Some(shares) = next else { return (mixes, depth.max(0.0)) };
        let place = |k: usize| shares.iter().map(|&(vertex, share)| share * places[vertex][k]).sum();
        zones.insert(&(0..count).map(place).collect::<Vec<f64>>());
        mixes.push(shares);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By how much the best of the mixes is worse than a point.
    fn miss(places: &[Vec<f64>], mixes: &[Shares], point: &[f64]) -> f64 {
        let place = |shares: &Shares, k: usize| shares.iter().map(|own| own.1 * places[own.0][k]).sum::<f64>();
        let of_mix = |shares| (0..point.len()).map(|k| place(shares, k) - point[k]).fold(f64::MIN, f64::max);
        mixes.iter().map(of_mix).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn the_depth_bounds_what_is_missed_and_is_nearly_attained() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in 2..=4 {
            let mut on_simplex = || {
                let weights: Vec<_> = (0..count).map(|_| -random.f64().ln()).collect();
                weights.iter().map(|own| own / weights.iter().sum::<f64>()).collect::<Vec<_>>()
            };
            let points: Vec<_> = (0..4000).map(|_| on_simplex()).collect();
            let corners: Vec<Vec<_>> = (0..count).map(|k| (0..count).map(|i| f64::from(i == k)).collect()).collect();
            for (places, (mixes, depth)) in [(&corners, spread(&corners, 60)), (&points, choose(&points, 60))] {
                let worst = points.iter().map(|point| miss(places, &mixes, point)).fold(0.0, f64::max);
                assert!(mixes.len() == 60 && worst <= depth + 1e-8 && worst > 0.7 * depth, "{count}: {worst} {depth}");
                assert!(depth < [0.02, 0.1, 0.2][count - 2], "{count}: {depth}");
            }
        }
    }
}
