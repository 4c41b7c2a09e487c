//! The directions in which a front runs off to infinity, when some criterion has no utopia.
//!
//! With every finite bound and constant set to zero, a model's plans are its unbounded directions. Boxing the columns
//! makes each weighted sum over them finite, and it is negative exactly when the model's own is unbounded.

use std::sync::Arc;

use super::frame::{Frame, Vector};
use super::hull::{Generator, Hull};
use crate::analysis::Analyst;
use crate::analysis::vectors::dot;
use crate::model::{Instance, Measure};
use crate::solver::{Monitor, Status};

/// Rates below this, for columns that move by at most 1, are the solver's noise.
const RATE_NOISE: f64 = 1e-8;
/// A mean weight below this means that the criterion has weight zero in every bounded sum.
const NO_WEIGHT: f64 = 1e-9;

pub struct Recession {
    /// Rates of the criteria, in their own units and sense.
    pub directions: Vec<Vec<f64>>,
    /// Positive prices whose weighted sum is bounded.
    pub central_prices: Vec<f64>,
}

/// An analyst for the unbounded directions of another's model.
pub fn analyst(other: &Analyst) -> Analyst {
    let mut instance = Instance::clone(&other.instance);
    instance.lp.rows = instance.lp.rows.directions(|_| f64::INFINITY);
    instance.lp.columns = instance.lp.columns.directions(|_| 1.0);
    instance.lp.offset = 0.0;
    let measures = other.measures.iter().map(Measure::homogeneous).collect();
    Analyst::of_measures(Arc::new(instance), measures, other.options().clone())
}

/// Fails with [`Status::Unbounded`] if a criterion can improve without end at no cost, so that no plan is
/// Pareto-optimal.
pub fn explore(analyst: &mut Analyst, frame: &Frame, monitor: &dyn Monitor) -> Result<Recession, Status> {
    let mut cone = Hull::new(frame.dimension(), Vector::default());
    let mut directions = Vec::new();
    let unproved = |cone: &Hull| cone.real_facets().find(|(_, facet)| facet.gap() > 0.0).map(|(index, _)| index);
    while let Some(index) = unproved(&cone) {
        let weights = cone.facets[index].normal;
        let prices = frame.prices(&weights);
        let largest = prices.iter().copied().fold(0.0, f64::max);
        let prices: Vec<_> = prices.iter().map(|price| price / largest).collect();
        let mut rates = analyst.weighted_sum(&prices, monitor)?.values;
        rates.iter_mut().filter(|rate| rate.abs() < RATE_NOISE).for_each(|rate| *rate = 0.0);
        cone.facets[index].floor = 0.0;
        let sum: f64 =
            frame.units().zip(&prices).zip(&rates).map(|(((sign, _), price), rate)| sign * price * rate).sum();
        if sum < -RATE_NOISE && dot(&weights, &frame.direction(&rates)) < -RATE_NOISE {
            for made in cone.insert(Generator::Direction(frame.direction(&rates))) {
                cone.facets[made].floor = f64::NEG_INFINITY;
            }
            directions.push(rates);
        }
    }
    let central = cone.central_weights();
    if central[..frame.dimension()].iter().any(|&weight| weight < NO_WEIGHT) {
        return Err(Status::Unbounded);
    }
    Ok(Recession { directions, central_prices: frame.prices(&central) })
}
