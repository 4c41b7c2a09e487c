//! Puts one facet's question to the model.
//!
//! A weighted sum that leaves a criterion out can return a point that is needlessly bad in it, which would spoil the
//! nadir. So there the facet's own weights serve for the proof, and the point is sought with weights tilted inwards.

use super::frame::{Frame, Vector, blend};
use super::sandwich::{Cut, FacetQuery, Found};
use crate::analysis::vectors::dot;
use crate::analysis::{Achievement, Analyst, Term};
use crate::solver::{Monitor, Status};

/// A criterion with less weight than this is not settled by a solve to the accuracy that the nadir deserves.
const LEAST_WEIGHT: f64 = 1e-4;
/// The share of the central weights in tilted ones.
const TILT: f64 = 2e-3;

#[derive(Debug, Default)]
pub struct Reply {
    pub cuts: Vec<Cut>,
    pub point: Option<Found>,
    /// The least value of the facet's own weighted sum, if that was solved.
    pub least: Option<f64>,
    pub solves: usize,
    /// Why the question stays open.
    pub failure: Option<Status>,
}

pub struct Probe<'a> {
    pub frame: &'a Frame,
    pub central_weights: Vector,
    /// A point must lie this far beyond a facet to cut it off.
    pub target: f64,
    pub monitor: &'a dyn Monitor,
}

impl Probe<'_> {
    pub fn ask(&self, analyst: &mut Analyst, query: &FacetQuery) -> Reply {
        let mut reply = Reply::default();
        reply.failure = self.answer(analyst, query, &mut reply).err();
        reply
    }

    fn answer(&self, analyst: &mut Analyst, query: &FacetQuery, reply: &mut Reply) -> Result<(), Status> {
        let level = |values: &[f64]| dot(&query.weights, &self.frame.point(values));
        let cuts_off = |values: &Vec<f64>| query.offset - level(values) > self.target;
        let values = self.solve(analyst, &query.weights, reply);
        reply.least = values.as_deref().ok().map(level);
        let weights = &query.weights[..self.frame.dimension()];
        if !query.endless && weights.iter().all(|&weight| weight >= LEAST_WEIGHT) {
            reply.point = Some(Found { values: values?, efficient: true });
        } else if values.as_ref().map_or(true, cuts_off) {
            let tilted = self.solve(analyst, &blend(&query.weights, &self.central_weights, TILT), reply);
            reply.point = Some(match tilted.ok().filter(cuts_off) {
                Some(values) => Found { values, efficient: true },
                None => {
                    let values = values?;
                    reply.solves += 1;
                    let better = self.improve(analyst, &values).filter(cuts_off);
                    Found { efficient: better.is_some(), values: better.unwrap_or(values) }
                }
            });
        }
        Ok(())
    }

    fn solve(&self, analyst: &mut Analyst, weights: &Vector, reply: &mut Reply) -> Result<Vec<f64>, Status> {
        let prices = self.frame.prices(weights);
        reply.solves += 1;
        let values = analyst.weighted_sum(&prices, self.monitor)?.values;
        reply.cuts.push(Cut { prices, values: values.clone() });
        Ok(values)
    }

    /// A Pareto-optimal point that is nowhere worse than `values`.
    fn improve(&self, analyst: &mut Analyst, values: &[f64]) -> Option<Vec<f64>> {
        let term = |((sign, scale), &rfp)| Term { active: true, sign, weight: 1.0, scale, rfp: Some(rfp), limit: None };
        let achievement = Achievement { terms: self.frame.units().zip(values).map(term).collect(), meps: 0.0 };
        let answer = analyst.project(&achievement, self.monitor);
        answer.plan.as_ref().and_then(|_| answer.criteria.iter().map(|criterion| criterion.value).collect())
    }
}
