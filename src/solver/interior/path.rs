//! The main loop: follow the central path until the judge accepts an answer, or progress ends.

use super::aim::{Here, Steps, Stride};
use super::arrangement::Arrangement;
use super::form::Form;
use super::gauge::Gauge;
use super::kkt::{Kkt, Pair};
use super::manner::Manner;
use super::newton::Newton;
use super::point::{Measures, Point, Residuals};
use super::polish::polish;
use super::start;
use super::warm::Memory;
use crate::model::Lp;
use crate::solver::simd::dot;
use crate::solver::{Iteration, Structure};

/// The caller's side of a run. Vectors are unscaled.
pub trait Judge {
    /// Offers a candidate; `true` accepts it and ends the run.
    fn accepts(&mut self, x: Vec<f64>, y: Vec<f64>) -> bool;

    /// Offers row multipliers as a proof of infeasibility; `true` accepts it and ends the run.
    fn refutes(&mut self, y: Vec<f64>) -> bool;

    /// Reports an iteration; `false` ends the run.
    fn goes_on(&mut self, line: Iteration) -> bool;
}

#[derive(Clone, Copy)]
pub enum Start<'a> {
    Cold,
    /// From what the last run has left.
    Warm,
    /// From a point inside the feasible set.
    Around(&'a [f64]),
}

#[derive(Debug, Clone, Copy)]
pub struct Goal {
    /// The relative error at which candidates are first offered.
    pub accuracy: f64,
    /// Errors of the objective are measured against at least this.
    pub objective_unit: f64,
    /// Whether the LP is an elastic one, whose positive dual objective hints at a proof of infeasibility.
    pub elastic: bool,
    pub manner: Manner,
    pub threads: usize,
}

/// One LP's scaled form and analysis.
#[derive(Clone)]
pub struct Path {
    form: Form,
    kkt: Kkt,
    /// Allocated by the first run, and kept for the later ones.
    work: Option<Work>,
}

#[derive(Clone)]
struct Work {
    newton: Newton,
    point: Point,
    residuals: Residuals,
    clean: Pair,
    memory: Memory,
}

impl Path {
    /// `None` if the factor would have more than `most_entries`.
    pub fn new(lp: &Lp, structure: &Structure, scaled: bool, most_entries: usize) -> Option<Self> {
        let arrangement = Arrangement::new(lp, structure, most_entries)?;
        let form = Form::new(lp, structure, &arrangement, scaled);
        Some(Self { kkt: Kkt::new(&form, &arrangement)?, form, work: None })
    }

    /// Takes the numbers of `lp`. Returns whether an earlier run has left a point to start from.
    pub fn load(&mut self, lp: &Lp) -> bool {
        self.form.refresh(lp);
        self.work.as_ref().is_some_and(|work| work.memory.suits(&self.form))
    }

    /// Frees the working vectors, and with them the warm start.
    pub fn rest(&mut self) {
        self.work = None;
    }

    pub fn follow(&mut self, start: Start, goal: &Goal, judge: &mut dyn Judge) {
        let form = &self.form;
        let work = self.work.get_or_insert_with(|| Work {
            newton: Newton::new(form, self.kkt.ready(form)),
            point: Point::new(form),
            residuals: Residuals::new(form),
            clean: Pair::new(form),
            memory: Memory::default(),
        });
        work.follow(form, start, goal, judge);
    }
}

impl Work {
    fn follow(&mut self, form: &Form, start: Start, goal: &Goal, judge: &mut dyn Judge) {
        if !matches!(start, Start::Warm) {
            self.memory.begin_cold(form);
        }
        let started = match start {
            Start::Cold => {
                start::cold(form, &mut self.newton, &mut self.point, goal.manner.tactics.start_shift, goal.threads)
            }
            Start::Around(x) => start::around(form, x, &mut self.newton, &mut self.point, goal.threads),
            Start::Warm => self.memory.recall(form, &mut self.point),
        };
        if !started {
            return;
        }
        let mut manner = goal.manner;
        let mut gauge = Gauge::new(form, self.residuals.measure(form, &mut self.point), goal);
        loop {
            // Near the end, new residuals would pass for rounding.
            manner.overshoots &= !gauge.is_near();
            let solves = self.newton.kkt.solves;
            let Some(stride) = self.step(form, &gauge, &mut manner, goal.threads) else { return };
            let measures = self.newton.advance(form, &mut self.point, &mut self.residuals, stride);
            manner.loosen(&gauge.measures, &measures, stride);
            gauge.update(measures);
            let line = self.line(
                form,
                &gauge.measures,
                stride.steps,
                self.newton.kkt.solves - solves,
                manner.delta * gauge.ratio(),
            );
            if gauge.is_broken() || !judge.goes_on(line) {
                return;
            }
            self.memory.observe(&self.point, &gauge.measures);
            if self.offer(form, &mut gauge, judge) || gauge.has_stalled() {
                return;
            }
        }
    }

    /// Finds a step, with more regularisation if the linear algebra needs it. `None` if nothing helps.
    fn step(&mut self, form: &Form, gauge: &Gauge, manner: &mut Manner, threads: usize) -> Option<Stride> {
        let here = Here { form, point: &self.point, residuals: &self.residuals, measures: &gauge.measures };
        loop {
            let factorised = self.newton.factorise(here, manner, gauge.ratio(), threads);
            let found = factorised.then(|| self.newton.step(here, manner, gauge.allowed_error()));
            match found.filter(|(_, error)| error.is_finite()) {
                Some((stride, error)) if error <= Manner::TOLERABLE_ERROR => return Some(stride),
                _ if manner.tighten() => {}
                last => return last.map(|(stride, _)| stride),
            }
        }
    }

    /// Shows the judge what the current point may prove. `true` if that ends the run.
    fn offer(&mut self, form: &Form, gauge: &mut Gauge, judge: &mut dyn Judge) -> bool {
        let Self { newton, point, clean, memory, .. } = self;
        for &touch in gauge.touches() {
            polish(form, newton, point, &gauge.measures, touch, clean);
            if gauge.costless {
                clean.rows.fill(0.0);
            }
            if judge.accepts(form.unscale_primal(&clean.columns), form.unscale_dual(&clean.rows)) {
                memory.end_at_optimum(form);
                return true;
            }
        }
        gauge.suggests_infeasible()
            && [point.y(), &newton.direction().rows].iter().any(|y| judge.refutes(form.unscale_dual(y)))
    }

    fn line(&self, form: &Form, measures: &Measures, steps: Steps, solves: usize, delta: f64) -> Iteration {
        const NOTICEABLE: f64 = 1e-9;
        let mut line = Iteration {
            gradient_max: measures.dual,
            gradient_norm: measures.dual_norm,
            goal: measures.objective,
            dual_goal: measures.dual_objective,
            inner_steps: solves,
            penalty: delta.recip(),
            multiplier_norm: dot(self.point.y(), self.point.y()).sqrt(),
            step: steps.0.min(steps.1),
            ..Iteration::default()
        };
        let noticeable = NOTICEABLE * measures.primal_size;
        let residuals = (0..form.row_count()).map(|row| (row, self.residuals.primal[form.position(row)]));
        for (row, residual) in residuals.filter(|(_, r)| r.abs() > noticeable) {
            let violation = residual.abs() / form.row_scale(row);
            line.violated += 1;
            line.violation_sum += violation;
            if violation > line.violation_max {
                (line.violation_max, line.worst_row) = (violation, Some(row));
            }
        }
        line
    }
}
