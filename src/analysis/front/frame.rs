//! The coordinates in which the front is built: every criterion minimised, and measured as a share of its range.

use super::MOST_CRITERIA;

/// A point, direction or weight vector in a frame. Places past the last criterion hold zero.
pub type Vector = [f64; MOST_CRITERIA];

/// A frame is outgrown when a range has become this many times its scale.
const OUTGROWN: f64 = 1.5;

#[derive(Debug, Clone, PartialEq)]
pub struct Frame {
    axes: Vec<Axis>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Axis {
    sign: f64,
    /// The best value among the points that the frame was fitted to.
    origin: f64,
    /// Their range; `None` if they show none.
    range: Option<f64>,
    /// A smaller range is none.
    noise: f64,
}

impl Axis {
    fn size(&self) -> f64 {
        self.origin.abs().max(1.0)
    }

    fn scale(&self) -> f64 {
        self.range.unwrap_or_else(|| self.size())
    }
}

impl Frame {
    /// The points must be Pareto-optimal: then no scale exceeds the true range, and shares of it err on the safe side.
    pub fn fitting<'a>(signs: &[f64], noise: &[f64], points: impl Iterator<Item = &'a [f64]> + Clone) -> Self {
        let axis = |(i, &sign): (usize, &f64)| {
            let levels = || points.clone().map(move |point| sign * point[i]);
            let best = levels().reduce(f64::min).unwrap_or(0.0);
            let range = levels().reduce(f64::max).map(|worst| worst - best);
            Axis { sign, origin: sign * best, range: range.filter(|&range| range > noise[i]), noise: noise[i] }
        };
        Self { axes: signs.iter().enumerate().map(axis).collect() }
    }

    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// Whether a Pareto-optimal point shows that the scale of a criterion is far from its range.
    pub fn outgrown_by(&self, values: &[f64], criterion: usize) -> bool {
        let axis = &self.axes[criterion];
        let room = axis.range.map_or(2.0 * axis.noise, |range| OUTGROWN * range);
        axis.sign * (values[criterion] - axis.origin) > room
    }

    /// By how much the frame magnifies a relative error in the criteria's values.
    pub fn magnification(&self) -> f64 {
        self.axes.iter().map(|axis| axis.origin.abs() / axis.scale()).fold(1.0, f64::max)
    }

    pub fn point(&self, values: &[f64]) -> Vector {
        self.each(values, |axis, value| axis.sign * (value - axis.origin) / axis.scale())
    }

    /// With its largest component of size 1.
    pub fn direction(&self, rates: &[f64]) -> Vector {
        let direction = self.each(rates, |axis, rate| axis.sign * rate / axis.scale());
        let size = direction.iter().fold(0.0, |size: f64, rate| size.max(rate.abs()));
        direction.map(|rate| rate / size)
    }

    /// The weights, summing to 1, of a weighted sum that has these prices per unit of each criterion.
    pub fn weights(&self, prices: &[f64]) -> Vector {
        let weights = self.each(prices, |axis, price| price * axis.scale());
        let sum: f64 = weights.iter().sum();
        weights.map(|weight| weight / sum)
    }

    pub fn prices(&self, weights: &Vector) -> Vec<f64> {
        self.axes.iter().zip(weights).map(|(axis, weight)| weight / axis.scale()).collect()
    }

    /// The sign and scale of each criterion.
    pub fn units(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.axes.iter().map(|axis| (axis.sign, axis.scale()))
    }

    fn each(&self, numbers: &[f64], convert: impl Fn(&Axis, f64) -> f64) -> Vector {
        std::array::from_fn(|i| self.axes.get(i).map_or(0.0, |axis| convert(axis, numbers[i])))
    }
}

pub fn unit(criterion: usize) -> Vector {
    std::array::from_fn(|i| if i == criterion { 1.0 } else { 0.0 })
}

/// `(1 − share) · from + share · to`
pub fn blend(from: &Vector, to: &Vector, share: f64) -> Vector {
    std::array::from_fn(|i| (1.0 - share) * from[i] + share * to[i])
}
