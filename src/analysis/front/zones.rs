//! The part of the criteria's space that no known point dominates, as a union of boxes (Klamroth, Lacour and
//! Vanderpooten's search zones). Every criterion is minimised here, and measured as a share of its range.
//!
//! A zone is `{z < u}` for an upper corner u. Its depth is the largest t for which some plan has `z ≤ u − t`, and the
//! greatest depth is by how much any plan can beat the best listed point for it. A search that finds the least
//! achievement A for the reference point r, within a zone, bounds the depth of each zone inside:
//!
//! ```text
//! t ≤ (achievement(u) − A) / (1 + k · meps)     over the k criteria in which r is finite
//! ```

use std::sync::Arc;

/// A zone keeps the cuts of this many searches around it.
const MOST_CUTS: usize = 4;

/// No plan in the zone that was searched has a lower achievement than `level`.
#[derive(Debug)]
pub struct Cut {
    pub reference: Vec<f64>,
    pub meps: f64,
    pub level: f64,
}

impl Cut {
    fn depth(&self, corner: &[f64]) -> f64 {
        let misses = || corner.iter().zip(&self.reference).filter(|pair| pair.1.is_finite()).map(|(u, r)| u - r);
        let achievement = misses().fold(f64::NEG_INFINITY, f64::max) + self.meps * misses().sum::<f64>();
        (achievement - self.level) / (1.0 + self.meps * misses().count() as f64)
    }
}

#[derive(Debug, Clone)]
struct Zone {
    /// Infinite where no point bounds it.
    upper: Vec<f64>,
    cuts: Vec<Arc<Cut>>,
    /// A bound on its depth.
    depth: f64,
    /// Whether that is the depth itself.
    is_measured: bool,
    state: State,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Open,
    /// No plan lies a step or more inside it in every criterion.
    Closed,
    /// Its search has reached no verdict.
    Failed,
}

pub struct Zones {
    /// No plan is below it.
    lower: Vec<f64>,
    /// How far below a corner a search looks.
    steps: Vec<f64>,
    zones: Vec<Zone>,
}

fn is_within(inner: &[f64], outer: &[f64]) -> bool {
    inner.iter().zip(outer).all(|(a, b)| a <= b)
}

impl Zones {
    pub fn new(lower: Vec<f64>, steps: Vec<f64>) -> Self {
        let upper = vec![f64::INFINITY; lower.len()];
        Self {
            lower,
            steps,
            zones: vec![Zone { upper, cuts: Vec::new(), depth: f64::INFINITY, is_measured: false, state: State::Open }],
        }
    }

    /// The worst values that a search in the zone admits.
    pub fn limits(&self, upper: &[f64]) -> Vec<f64> {
        upper.iter().zip(&self.steps).map(|(upper, step)| upper - step).collect()
    }

    fn depth(&self, corner: &[f64], cuts: &[Arc<Cut>]) -> f64 {
        let above_lower = corner.iter().zip(&self.lower).map(|(corner, lower)| corner - lower);
        above_lower.chain(cuts.iter().map(|cut| cut.depth(corner))).fold(f64::INFINITY, f64::min)
    }

    /// With the depth that its cuts allow, and closed if they leave no room for a step.
    fn appraised(&self, mut zone: Zone) -> Zone {
        zone.depth = zone.depth.min(self.depth(&zone.upper, &zone.cuts));
        if self.depth(&self.limits(&zone.upper), &zone.cuts) < 0.0 {
            zone.state = State::Closed;
        }
        zone
    }

    /// The upper corners of the deepest open zones.
    pub fn deepest(&self, most: usize) -> Vec<Vec<f64>> {
        let mut open: Vec<_> = self.zones.iter().filter(|zone| zone.state == State::Open).collect();
        open.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        open.into_iter().take(most).map(|zone| zone.upper.clone()).collect()
    }

    /// The corner and the depth of the deepest zone, where depths can be measured. A zone is measured only if its bound
    /// could make it the deepest, and keeps that bound if the measuring fails.
    pub fn deepest_by(&mut self, measure: impl Fn(&[f64]) -> Option<f64>) -> Option<(Vec<f64>, f64)> {
        let mut deepest =
            self.zones.iter().filter(|zone| zone.is_measured).map(|zone| zone.depth).fold(f64::MIN, f64::max);
        let mut rivals: Vec<_> = self.zones.iter_mut().filter(|zone| zone.depth > deepest).collect();
        rivals.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        for zone in rivals {
            if zone.depth > deepest {
                zone.depth = measure(&zone.upper).map_or(zone.depth, |depth| depth.min(zone.depth));
                zone.is_measured = true;
                deepest = deepest.max(zone.depth);
            }
        }
        self.zones
            .iter()
            .find(|zone| zone.is_measured && zone.depth == deepest)
            .map(|zone| (zone.upper.clone(), deepest))
    }

    /// The greatest depth of a zone that is not closed; `None` if all are.
    pub fn open_depth(&self) -> Option<f64> {
        self.zones.iter().filter(|zone| zone.state != State::Closed).map(|zone| zone.depth).reduce(f64::max)
    }

    fn inside<'a>(&'a mut self, upper: &'a [f64]) -> impl Iterator<Item = &'a mut Zone> {
        self.zones.iter_mut().filter(move |zone| zone.state != State::Closed && is_within(&zone.upper, upper))
    }

    pub fn close(&mut self, upper: &[f64]) {
        self.inside(upper).for_each(|zone| zone.state = State::Closed);
    }

    pub fn give_up(&mut self, upper: &[f64]) {
        self.inside(upper).filter(|zone| zone.upper == upper).for_each(|zone| zone.state = State::Failed);
    }

    /// Takes note of a search in the zone whose corner is the cut's reference point.
    pub fn cut(&mut self, cut: Cut) {
        let cut = Arc::new(cut);
        for index in 0..self.zones.len() {
            let zone = &mut self.zones[index];
            if zone.state != State::Closed && is_within(&zone.upper, &cut.reference) {
                zone.cuts.drain(..zone.cuts.len().saturating_sub(MOST_CUTS - 1));
                zone.cuts.push(cut.clone());
                self.zones[index] = self.appraised(self.zones[index].clone());
            }
        }
    }

    /// Takes out what the point dominates. Each zone around it gives way to one for each criterion.
    pub fn insert(&mut self, point: &[f64]) {
        let is_around = |zone: &mut Zone| point.iter().zip(&zone.upper).all(|(z, u)| z < u);
        let around: Vec<_> = self.zones.extract_if(.., is_around).collect();
        for (i, &level) in point.iter().enumerate() {
            let mut parts = around.clone();
            parts.iter_mut().for_each(|part| part.upper[i] = level);
            for (index, part) in parts.iter().enumerate() {
                let mut later =
                    parts[index + 1..].iter().chain(self.zones.iter().filter(|zone| zone.upper[i] == level));
                if !later.any(|other| is_within(&part.upper, &other.upper)) {
                    self.zones.push(self.appraised(Zone { is_measured: false, ..part.clone() }));
                }
            }
        }
    }
}
