//! Warm starts.

use super::form::Form;
use super::point::{Measures, Point};
use crate::solver::tune;

#[derive(Clone, Default)]
pub struct Memory {
    point: Option<Point>,
    cost: Vec<f64>,
    idle: [Vec<usize>; 2],
    taken: bool,
    number: usize,
}

impl Memory {
    pub fn suits(&self, form: &Form) -> bool {
        tune("WARM", 1.0) > 0.0 && self.point.is_some() && form.cost == self.cost && (0..2).all(|k| form.sides[k].idle == self.idle[k])
    }

    pub fn recall(&self, form: &Form, point: &mut Point) {
        if let Some(kept) = &self.point {
            point.assign(kept);
        }
        point.settle(form);
    }

    pub fn begin(&mut self, form: &Form, warm: bool) {
        self.cost.clone_from(&form.cost);
        self.idle = form.sides.each_ref().map(|side| side.idle.clone());
        self.taken = form.open_rows.is_empty();
        self.number = 0;
        if !warm {
            self.point = None;
        }
    }

    pub fn observe(&mut self, point: &Point, measures: &Measures, _error: f64) {
        self.number += 1;
        if !self.taken && self.number > tune("WSKIP", 2.0) as usize && measures.gap < tune("WGAP", 0.1) {
            self.point = Some(point.clone());
            self.taken = true;
        }
    }
}
