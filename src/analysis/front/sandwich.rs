//! The two approximations together, and the distance between them.
//!
//! Let φ(w) be the least weighted sum `w · y` over the model. The hull of the known points bounds φ from above.
//! Each solve gives a cut `wⱼ · y ≥ φ(wⱼ)`, and as φ is concave, the cuts bound it from below:
//!
//! ```text
//! φ(w) ≥ max Σ μⱼ φ(wⱼ)   subject to   Σ μⱼ wⱼ = w,  μ ≥ 0
//! ```
//!
//! The difference between the hull's value and φ is convex wherever one point is the best, so it peaks at the normal
//! of a facet. With weights that sum to 1, the largest gap ε therefore guarantees that every Pareto-optimal point is
//! matched, to within ε of each range, by a mix of known points.

use std::collections::BinaryHeap;

use super::dense_simplex::DenseLp;
use super::frame::{Frame, Vector};
use super::hull::{Generator, Hull};
use crate::analysis::vectors::dot;

/// Two normals this close are the same question.
const SAME_WEIGHTS: f64 = 1e-6;

/// The values at which a weighted sum, with these prices per unit of each criterion, is least.
#[derive(Debug, Clone, PartialEq)]
pub struct Cut {
    pub prices: Vec<f64>,
    pub values: Vec<f64>,
}

/// The criteria's values at a feasible plan.
#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    pub values: Vec<f64>,
    /// Known to be Pareto-optimal.
    pub efficient: bool,
}

/// All that the solves have shown, in the user's units.
#[derive(Debug, Clone, Default)]
pub struct Evidence {
    pub points: Vec<Found>,
    pub directions: Vec<Vec<f64>>,
    pub cuts: Vec<Cut>,
    /// The differences in each criterion that mean nothing.
    pub noise: Vec<f64>,
}

/// A facet to be confirmed or cut off.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FacetQuery {
    pub facet: usize,
    pub weights: Vector,
    pub offset: f64,
    /// The facet runs off to infinity, so ties between its solutions need care.
    pub endless: bool,
}

pub struct Sandwich {
    pub frame: Frame,
    pub evidence: Evidence,
    hull: Hull,
    outer: DenseLp,
    /// (gap, facet). The bits of positive floats sort like their values. An entry is stale once the gap differs.
    queue: BinaryHeap<(u64, usize)>,
}

impl Sandwich {
    /// The evidence must hold a point.
    pub fn new(signs: &[f64], evidence: Evidence) -> Self {
        let efficient = evidence.points.iter().filter(|point| point.efficient);
        let frame = Frame::fitting(signs, &evidence.noise, efficient.map(|point| point.values.as_slice()));
        let mut hull = Hull::new(signs.len(), frame.point(&evidence.points[0].values));
        for direction in &evidence.directions {
            hull.insert(Generator::Direction(frame.direction(direction)));
        }
        for point in &evidence.points[1..] {
            hull.insert(Generator::Point(frame.point(&point.values)));
        }
        let facets: Vec<_> = hull.real_facets().map(|(index, _)| index).collect();
        let outer = DenseLp::new(signs.len());
        let queue = BinaryHeap::new();
        let mut sandwich = Self { frame, evidence: Evidence { cuts: Vec::new(), ..evidence }, hull, outer, queue };
        evidence.cuts.into_iter().for_each(|cut| sandwich.add_cut(cut));
        facets.into_iter().for_each(|facet| sandwich.enqueue(facet));
        sandwich
    }

    pub fn facet_count(&self) -> usize {
        self.hull.facets.len()
    }

    pub fn central_weights(&self) -> Vector {
        self.hull.central_weights()
    }

    pub fn add_cut(&mut self, cut: Cut) {
        let weights = self.frame.weights(&cut.prices);
        self.outer.push(-dot(&weights, &self.frame.point(&cut.values)), weights);
        self.evidence.cuts.push(cut);
    }

    pub fn add_point(&mut self, point: Found) {
        let made = self.hull.insert(Generator::Point(self.frame.point(&point.values)));
        self.evidence.points.push(point);
        made.into_iter().for_each(|facet| self.enqueue(facet));
    }

    /// Records the least value of a facet's own weighted sum. Facets are renumbered by the next point, not before.
    pub fn settle(&mut self, query: &FacetQuery, least: f64) {
        let facet = &mut self.hull.facets[query.facet];
        facet.floor = least;
        facet.cuts_seen = self.outer.column_count();
        self.enqueue(query.facet);
    }

    /// Asks no more about a facet. Its gap still counts in the error.
    pub fn abandon(&mut self, query: &FacetQuery) {
        self.hull.facets[query.facet].abandoned = true;
    }

    /// Up to `count` facets whose gap is above `target`, the widest first.
    pub fn widest(&mut self, count: usize, target: f64) -> Vec<FacetQuery> {
        let mut questions = Vec::new();
        let mut taken = Vec::new();
        while questions.len() < count
            && let Some(facet) = self.pop_above(target)
        {
            self.ask(facet, &mut questions);
            taken.push(facet);
        }
        taken.into_iter().for_each(|facet| self.enqueue(facet));
        questions
    }

    /// Up to `count` open facets on the rim of the front, those beside the worst known values first.
    ///
    /// The worst value of criterion i is attained at a vertex that is Pareto-optimal without i. Such vertices are
    /// the corners of the facets that hold the unit vector i. So when those are closed, the nadir is exact.
    pub fn on_rim(&mut self, count: usize, target: f64) -> Vec<FacetQuery> {
        let q = self.frame.dimension();
        let mut worst = [f64::NEG_INFINITY; super::MOST_CRITERIA];
        let mut open = Vec::new();
        for (index, facet) in self.hull.real_facets() {
            let corners = self.hull.corners(facet);
            for i in corners.clone().take_while(|&corner| corner < q) {
                let level = corners.clone().filter_map(|corner| self.point(corner)).map(|point| point[i]);
                let level = level.fold(f64::NEG_INFINITY, f64::max);
                worst[i] = worst[i].max(level);
                if facet.gap() > target && !facet.abandoned {
                    open.push((index, i, level));
                }
            }
        }
        open.sort_by(|a, b| (worst[a.1] - a.2).total_cmp(&(worst[b.1] - b.2)));
        let mut questions = Vec::new();
        for (facet, ..) in open {
            if questions.len() == count {
                break;
            }
            if self.tighten(facet) {
                self.enqueue(facet);
            }
            if self.hull.facets[facet].gap() > target {
                self.ask(facet, &mut questions);
            }
        }
        questions
    }

    /// The largest gap. It is exact above `target`, and a bound below.
    pub fn error(&mut self, target: f64) -> f64 {
        self.widest(1, target);
        let abandoned = self.hull.real_facets().filter(|(_, facet)| facet.abandoned).map(|(index, _)| index);
        for facet in abandoned.collect::<Vec<_>>() {
            self.tighten(facet);
        }
        self.hull.real_facets().map(|(_, facet)| facet.gap()).fold(0.0, f64::max)
    }

    /// The largest gap on the rim, as far as it has been tightened.
    pub fn rim_error(&self) -> f64 {
        let on_rim = |facet| self.hull.corners(facet).any(|corner| corner < self.frame.dimension());
        self.hull.real_facets().filter(|(_, facet)| on_rim(facet)).map(|(_, facet)| facet.gap()).fold(0.0, f64::max)
    }

    /// The vertices and extreme directions of the inner approximation.
    pub fn extreme(&self, margin: f64) -> (Vec<&Found>, Vec<&[f64]>) {
        let mut points = Vec::new();
        let mut directions = Vec::new();
        // The generators are the unit vectors, the first point, the directions, and the other points.
        let Evidence { points: all_points, directions: all_directions, .. } = &self.evidence;
        for index in self.hull.extreme(margin) {
            match index - self.frame.dimension() {
                0 => points.push(&all_points[0]),
                k if k <= all_directions.len() => directions.push(all_directions[k - 1].as_slice()),
                k => points.push(&all_points[k - all_directions.len()]),
            }
        }
        (points, directions)
    }

    fn point(&self, generator: usize) -> Option<&Vector> {
        match &self.hull.generators[generator] {
            Generator::Point(point) => Some(point),
            Generator::Direction(_) => None,
        }
    }

    fn ask(&self, index: usize, questions: &mut Vec<FacetQuery>) {
        let facet = &self.hull.facets[index];
        let same =
            |asked: &FacetQuery| asked.weights.iter().zip(&facet.normal).all(|(a, b)| (a - b).abs() < SAME_WEIGHTS);
        if !questions.iter().any(same) {
            let endless = self.hull.corners(facet).any(|corner| self.point(corner).is_none());
            questions.push(FacetQuery { facet: index, weights: facet.normal, offset: facet.offset, endless });
        }
    }

    fn enqueue(&mut self, index: usize) {
        let facet = &self.hull.facets[index];
        if facet.is_real() && facet.gap() > 0.0 {
            self.queue.push((facet.gap().to_bits(), index));
        }
    }

    /// Gaps only shrink, so a facet needs comparing with the newer cuts only when it comes to the top.
    fn pop_above(&mut self, target: f64) -> Option<usize> {
        while let Some(&(gap, index)) = self.queue.peek().filter(|&&(gap, _)| f64::from_bits(gap) > target) {
            self.queue.pop();
            let facet = &self.hull.facets[index];
            if facet.is_real() && !facet.abandoned && facet.gap().to_bits() == gap {
                if !self.tighten(index) {
                    return Some(index);
                }
                self.enqueue(index);
            }
        }
        None
    }

    /// Raises a facet's floor to what the cuts prove, and tells whether it rose.
    fn tighten(&mut self, index: usize) -> bool {
        let facet = &mut self.hull.facets[index];
        if std::mem::replace(&mut facet.cuts_seen, self.outer.column_count()) == self.outer.column_count() {
            return false;
        }
        let proved = self.outer.minimise(&facet.normal[..self.frame.dimension()]).map(|best| -best.objective);
        proved.filter(|&floor| floor > facet.floor).map(|floor| facet.floor = floor).is_some()
    }
}
