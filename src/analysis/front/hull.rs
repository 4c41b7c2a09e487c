//! The inner approximation: the convex hull of the known points, plus the known directions and the unit vectors
//! (whatever is worse than an attainable point counts as attainable).
//!
//! With q criteria, each facet `normal · y ≥ offset` is a simplex of q generators, so a face with more is simply
//! several facets, and degeneracy needs no case of its own. A new generator removes the facets that it violates,
//! and is joined to each ridge between a removed facet and a kept one. The new normal is the mix of those two that
//! passes through the generator. No system of equations is solved, so a normal supports the hull to rounding error
//! however thin its simplex is; and whichever way rounding decides a close case, the facets stay a closed surface.

use foldhash::{HashMap, HashMapExt};

use super::MOST_CRITERIA;
use super::dense_simplex::DenseLp;
use super::frame::{Vector, unit};
use crate::analysis::vectors::dot;

/// A point violates a facet only by more than rounding error.
const POINT_SLACK: f64 = 1e-12;
/// Directions come from solves. Their noise must not empty the weights of a front that holds a whole line.
const DIRECTION_SLACK: f64 = 1e-9;

type Indices = [u32; MOST_CRITERIA];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Generator {
    Point(Vector),
    Direction(Vector),
}

#[derive(Debug, Clone)]
pub struct Facet {
    /// Not negative, and summing to 1; zero for a facet at infinity.
    pub normal: Vector,
    pub offset: f64,
    /// No attainable point has `normal · y` below this. That bound is concave in the normal, so mixes inherit it.
    pub floor: f64,
    /// How many cuts the floor has been compared with.
    pub cuts_seen: usize,
    /// Its solve failed.
    pub abandoned: bool,
    alive: bool,
    /// Generators, ascending.
    corners: Indices,
    /// The facet across the ridge that leaves out each corner.
    neighbours: Indices,
}

impl Facet {
    fn new(normal: Vector, offset: f64, floor: f64, corners: Indices, neighbours: Indices) -> Self {
        Self { normal, offset, floor, cuts_seen: 0, abandoned: false, alive: true, corners, neighbours }
    }

    /// How far the true front can lie beyond this facet.
    pub fn gap(&self) -> f64 {
        self.offset - self.floor
    }

    /// Whether it is a facet of the hull now, and not at infinity.
    pub fn is_real(&self) -> bool {
        self.alive && self.normal != Vector::default()
    }

    fn slack(&self, generator: &Generator) -> f64 {
        match generator {
            Generator::Point(point) => dot(&self.normal, point) - self.offset,
            Generator::Direction(direction) => dot(&self.normal, direction),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Hull {
    dimension: usize,
    /// The unit vectors, and then all that was inserted, in order.
    pub generators: Vec<Generator>,
    /// With gaps, which later facets fill.
    pub facets: Vec<Facet>,
    vacant: Vec<usize>,
}

impl Hull {
    pub fn new(dimension: usize, point: Vector) -> Self {
        let facet = |omitted: usize| {
            let others =
                std::array::from_fn(|k| if k < dimension { (k + usize::from(k >= omitted)) as u32 } else { 0 });
            if omitted < dimension {
                Facet::new(unit(omitted), point[omitted], f64::NEG_INFINITY, others, others)
            } else {
                Facet::new(Vector::default(), -1.0, 0.0, others, others)
            }
        };
        let units = (0..dimension).map(|i| Generator::Direction(unit(i)));
        let generators = units.chain([Generator::Point(point)]).collect();
        Self { dimension, generators, facets: (0..=dimension).map(facet).collect(), vacant: Vec::new() }
    }

    pub fn real_facets(&self) -> impl Iterator<Item = (usize, &Facet)> {
        self.facets.iter().enumerate().filter(|(_, facet)| facet.is_real())
    }

    /// The indices of a facet's generators. One below the dimension is that criterion's unit vector.
    pub fn corners<'a>(&self, facet: &'a Facet) -> impl Iterator<Item = usize> + Clone + use<'a> {
        facet.corners[..self.dimension].iter().map(|&corner| corner as usize)
    }

    /// The mean of the normals, which lies inside the set of weights that have a bounded sum.
    pub fn central_weights(&self) -> Vector {
        let count = self.real_facets().count().max(1) as f64;
        std::array::from_fn(|i| self.real_facets().map(|(_, facet)| facet.normal[i]).sum::<f64>() / count)
    }

    /// Returns the facets that it makes.
    pub fn insert(&mut self, generator: Generator) -> Vec<usize> {
        let allowed = if matches!(generator, Generator::Point(_)) { POINT_SLACK } else { DIRECTION_SLACK };
        self.generators.push(generator);
        let violated = |facet: &Facet| facet.alive && facet.slack(&generator) < -allowed;
        let removed: Vec<_> = (0..self.facets.len()).filter(|&index| violated(&self.facets[index])).collect();
        removed.iter().for_each(|&index| self.facets[index].alive = false);

        let mut made = Vec::new();
        for &old in &removed {
            for side in 0..self.dimension {
                let kept = self.facets[old].neighbours[side] as usize;
                if self.facets[kept].alive {
                    made.push(self.join(old, side, kept));
                }
            }
        }
        self.link(&made);
        self.vacant.extend(removed);
        made
    }

    /// Makes the facet through the newest generator and the ridge on one side of a removed facet.
    fn join(&mut self, removed: usize, side: usize, kept: usize) -> usize {
        let last = self.dimension - 1;
        let newest = self.generators.len() - 1;
        let old = &self.facets[removed];
        let other = &self.facets[kept];
        let mut corners = old.corners;
        corners.copy_within(side + 1..self.dimension, side);
        corners[last] = newest as u32;
        let mut neighbours = Indices::default();
        neighbours[last] = kept as u32;

        let generator = &self.generators[newest];
        let (a, b) = (other.slack(generator).max(0.0), -old.slack(generator));
        let mix = |old: f64, other: f64| if a > 0.0 { a * old + b * other } else { b * other };
        let normal: Vector = std::array::from_fn(|i| mix(old.normal[i], other.normal[i]));
        let sum: f64 = normal.iter().sum();
        let divisor = if sum > 0.0 { sum } else { b };
        let offset = mix(old.offset, other.offset) / divisor;
        let floor = mix(old.floor, other.floor) / divisor;
        let facet = Facet::new(normal.map(|weight| weight / divisor), offset, floor, corners, neighbours);

        let index = self.vacant.pop().unwrap_or(self.facets.len());
        let ridge = &corners[..last];
        let other = &mut self.facets[kept];
        let faces_ridge = |&k: &usize| other.neighbours[k] as usize == removed && !ridge.contains(&other.corners[k]);
        let back = (0..self.dimension).find(faces_ridge).expect("neighbours point at each other");
        other.neighbours[back] = index as u32;
        match self.facets.get_mut(index) {
            Some(place) => *place = facet,
            None => self.facets.push(facet),
        }
        index
    }

    /// Makes neighbours of the new facets that share a ridge. A boundary has no boundary, so they come in pairs.
    fn link(&mut self, made: &[usize]) {
        let mut waiting: HashMap<Indices, (usize, usize)> = HashMap::new();
        for &index in made {
            for side in 0..self.dimension - 1 {
                let mut ridge = self.facets[index].corners;
                ridge.copy_within(side + 1..self.dimension, side);
                if let Some((other, back)) = waiting.remove(&ridge) {
                    self.facets[index].neighbours[side] = other as u32;
                    self.facets[other].neighbours[back] = index as u32;
                } else {
                    waiting.insert(ridge, (index, side));
                }
            }
        }
    }

    /// The generators that stand out from the hull of the others by more than `margin`: the vertices and extreme
    /// directions. The runner-up of a weighted sum is a neighbour of its winner, so only neighbours are compared.
    pub fn extreme(&self, margin: f64) -> Vec<usize> {
        let mut adjacent = vec![Vec::new(); self.generators.len()];
        for (_, facet) in self.real_facets() {
            for corner in self.corners(facet).filter(|&corner| corner >= self.dimension) {
                merge(&mut adjacent[corner], self.corners(facet));
            }
        }
        let is_direction = |&index: &usize| matches!(self.generators[index], Generator::Direction(_));
        let directions: Vec<_> = (0..self.generators.len()).filter(is_direction).collect();
        let mut kept: Vec<_> = adjacent.iter().map(|others| !others.is_empty()).collect();
        kept[..self.dimension].fill(true);
        for index in self.dimension..kept.len() {
            if !kept[index] {
                continue;
            }
            let near = std::mem::take(&mut adjacent[index]);
            let points = near.iter().filter(|other| !is_direction(other) && !is_direction(&index));
            let others = directions.iter().chain(points).copied().filter(|&other| other != index && kept[other]);
            if self.distance(index, others).is_some_and(|distance| distance <= margin) {
                kept[index] = false;
                for &other in near.iter().filter(|&&other| other > index && kept[other]) {
                    merge(&mut adjacent[other], near.iter().copied());
                }
            }
        }
        (self.dimension..kept.len()).filter(|&index| kept[index]).collect()
    }

    /// The least t ≥ 0 for which the others generate `y + t · 1`.
    fn distance(&self, index: usize, others: impl Iterator<Item = usize>) -> Option<f64> {
        let q = self.dimension;
        let mut lp = DenseLp::new(q + 1);
        // A point is moved to the origin, which keeps the differences between close points exact.
        let (origin, rhs) = match self.generators[index] {
            Generator::Point(point) => (point, [&Vector::default()[..q], &[1.0]].concat()),
            Generator::Direction(direction) => (Vector::default(), [&direction[..q], &[0.0]].concat()),
        };
        for other in others {
            match self.generators[other] {
                Generator::Point(point) => lp.push(0.0, (0..q).map(|i| point[i] - origin[i]).chain([1.0])),
                Generator::Direction(direction) => lp.push(0.0, direction.into_iter().take(q)),
            }
        }
        lp.push(1.0, std::iter::repeat_n(-1.0, q));
        lp.minimise(&rhs).map(|solution| solution.objective)
    }
}

/// Adds to a sorted set.
fn merge(set: &mut Vec<usize>, members: impl Iterator<Item = usize>) {
    for member in members {
        if let Err(place) = set.binary_search(&member) {
            set.insert(place, member);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// All points of {0, 1, 2}^q whose sum is at least 2 (q − 1): nearly all lie on faces or inside.
    fn lattice(q: usize) -> Vec<Vector> {
        let digits = |code: usize| std::array::from_fn(|i| (code / 3usize.pow(i as u32) % 3) as f64);
        (0..3usize.pow(q as u32))
            .map(digits)
            .filter(|p: &Vector| p.iter().sum::<f64>() >= 2.0 * (q - 1) as f64)
            .collect()
    }

    #[test]
    fn degenerate_and_noisy_points_leave_only_the_vertices() {
        let mut random = fastrand::Rng::with_seed(7);
        for (q, noise, _) in (2..=6)
            .flat_map(|q| [0.0, 1e-12, 1e-9].map(|noise| (q, noise)))
            .flat_map(|(q, n)| (0..10).map(move |k| (q, n, k)))
        {
            let mut points = [lattice(q), lattice(q)].concat();
            random.shuffle(&mut points);
            points.iter_mut().flat_map(|point| &mut point[..q]).for_each(|y| *y += noise * (random.f64() - 0.5));
            let mut hull = Hull::new(q, points[0]);
            points[1..].iter().for_each(|&point| drop(hull.insert(Generator::Point(point))));

            for (_, facet) in hull.real_facets() {
                let lowest = points.iter().map(|point| dot(&facet.normal, point)).fold(f64::INFINITY, f64::min);
                assert!((lowest - facet.offset).abs() < 1e-10, "a facet does not support the hull");
            }
            let vertices = hull.extreme(1e-7);
            assert_eq!(vertices.len(), q, "{q} criteria, noise {noise}");
            assert!(vertices.iter().all(|&v| points[v - q][..q].iter().any(|y| y.abs() < 1e-6)));
        }
    }
}
