//! The main loop: follow the central path until the judge accepts an answer, or progress ends.

use super::form::Form;
use super::kkt::{Kkt, Pair};
use super::newton::{Here, Manner, Newton, Steps};
use super::point::{Measures, Point, Residuals};
use super::polish::{Touch, polish};
use super::start;
use super::warm::Memory;
use crate::model::Lp;
use crate::solver::simd::{dot, largest_magnitude};
use crate::solver::{Iteration, Structure, tune};

/// No run needs more; one that gets here is crawling.
const MOST_ITERATIONS: usize = 400;

/// A run that has not improved for this many iterations will not.
const PATIENCE: usize = 12;

/// The caller's side of a run. Vectors are unscaled.
pub trait Judge {
    /// Offers a candidate; `true` accepts it and ends the run.
    fn accepts(&mut self, x: Vec<f64>, y: Vec<f64>) -> bool;

    /// Offers row multipliers as a proof of infeasibility; `true` accepts it and ends the run.
    fn refutes(&mut self, y: Vec<f64>) -> bool;

    /// Reports an iteration; `false` ends the run.
    fn goes_on(&mut self, line: Iteration) -> bool;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The judge ended the run.
    Judged,
    /// Progress ended; the best points have been offered.
    Stalled,
}

#[derive(Debug, Clone, Copy)]
pub struct Goal {
    /// The relative error at which candidates are first offered.
    pub accuracy: f64,
    /// Errors of the objective are measured against at least this.
    pub objective_unit: f64,
    pub manner: Manner,
    pub threads: usize,
}

/// One LP's scaled form, analysis and working vectors.
#[derive(Clone)]
pub struct Path {
    form: Form,
    newton: Newton,
    point: Point,
    residuals: Residuals,
    clean: Pair,
    memory: Memory,
}

/// Tells a run that still gains from one that has stalled.
struct Progress {
    least: [f64; 3],
    idle: usize,
}

impl Progress {
    /// Takes the primal, dual and gap errors; an error that is small enough already cannot improve.
    fn update(&mut self, errors: [f64; 3], enough: f64) {
        self.idle += 1;
        for (least, error) in self.least.iter_mut().zip(errors) {
            if error.max(enough) < 0.9 * *least {
                (*least, self.idle) = (error.max(enough), 0);
            }
        }
    }
}

impl Path {
    /// `None` if the factor would have more than `most_entries`.
    pub fn new(lp: &Lp, structure: &Structure, scaled: bool, most_entries: usize) -> Option<Self> {
        let form = Form::new(lp, structure, scaled);
        let newton = Newton::new(&form, Kkt::new(&form, most_entries)?);
        let (point, residuals, clean) = (Point::new(&form), Residuals::new(&form), Pair::new(&form));
        Some(Self { form, newton, point, residuals, clean, memory: Memory::default() })
    }

    /// Takes the numbers of `lp`. Returns whether an earlier run has left a point to start from.
    pub fn load(&mut self, lp: &Lp) -> bool {
        self.form.refresh(lp);
        self.memory.suits(&self.form)
    }

    pub fn follow(&mut self, warm: bool, goal: &Goal, judge: &mut dyn Judge) -> End {
        self.newton.reset();
        if warm {
            self.memory.recall(&self.form, &mut self.point);
        } else if !start::cold(&self.form, &mut self.newton, &mut self.point, goal.threads) {
            return End::Stalled;
        }
        self.memory.begin(&self.form, warm);
        let costless = self.form.quadratic.is_empty() && largest_magnitude(&self.form.cost) == 0.0;
        let mut progress = Progress { least: [f64::INFINITY; 3], idle: 0 };
        let (mut steps, mut first, mut offered) = ((0.0, 0.0), None, f64::INFINITY);
        let mut solves = self.newton.kkt.solves;
        for number in 0..MOST_ITERATIONS {
            let mut measures = self.residuals.measure(&self.form, &self.point);
            let first: &Measures = first.get_or_insert(measures);
            measures.primal_size = measures.primal_size.max(floor(first.primal_size));
            measures.dual_size = measures.dual_size.max(floor(first.dual_size));
            let ratio = measures.primal_size / measures.dual_size;
            let objective_size = measures.objective.abs().max(goal.objective_unit);
            let primal = measures.primal / measures.primal_size;
            let (dual, gap) = (measures.dual / measures.dual_size, measures.gap / objective_size);
            let error = if costless { primal } else { gap.max(tune("FEASW", 0.1) * primal.max(dual)) };
            if tune("V", 0.0) > 1.0 { eprintln!("{number:3} p {primal:.1e} d {dual:.1e} gap {gap:.1e} mu {:.1e} obj {:.8e} {:.8e} X {:.1e} Z {:.1e} steps {:.3} {:.3} solves {} err {:.0e}", measures.mu, measures.objective, measures.dual_objective, measures.primal_size, measures.dual_size, steps.0, steps.1, self.newton.kkt.solves - solves, self.newton.last_error); }
            if !(measures.gap.is_finite() && ratio.is_normal()) {
                return End::Stalled;
            }
            if number > 0 {
                let line = self.line(&measures, steps, self.newton.kkt.solves - solves, goal.manner.delta * ratio);
                if !judge.goes_on(line) {
                    return End::Judged;
                }
            }
            solves = self.newton.kkt.solves;
            self.memory.observe(&self.point, &measures, error);
            progress.update([measures.primal / first.primal_size.max(1e-300), measures.dual / first.dual_size.max(1e-300), measures.gap / first.gap.max(1e-300)].map(|e| e), 1e-16);

            let near = error <= tune("NEAR", 1e-6);
            let stalled = progress.idle >= if near { 3 } else { PATIENCE } || number + 1 == MOST_ITERATIONS || error < 1e-15;
            if number > 0 && (error <= goal.accuracy || stalled || (near && error < offered && (progress.idle > 0 || self.newton.last_error > 10.0))) {
                let late = offered.is_finite() || stalled || error > goal.accuracy;
                let touches: &[Touch] = if stalled || error > goal.accuracy { &[Touch::Full, Touch::Light, Touch::None] } else if late { &[Touch::Full, Touch::Light] } else { &[Touch::Full] };
                for &touch in touches {
                    polish(&self.form, &mut self.newton, &self.point, &measures, steps, touch, &mut self.clean);
                    if costless {
                        self.clean.rows.fill(0.0);
                    }
                    if judge.accepts(self.form.unscale_primal(&self.clean.columns), self.form.unscale_dual(&self.clean.rows)) {
                        return End::Judged;
                    }
                }
                offered = offered.min(error);
            }
            let divergence = divergence(&measures, first, objective_size);
            if (stalled && !near || measures.dual_objective - measures.objective > objective_size || costless && measures.dual_objective > 0.0) && number > 0 {
                let candidates = [self.point.y(), self.newton.direction().y()];
                if candidates.iter().any(|y| judge.refutes(self.form.unscale_dual(y))) {
                    return End::Judged;
                }
            }
            if stalled && number > 0 || divergence {
                return End::Stalled;
            }

            let here = Here { form: &self.form, point: &self.point, residuals: &self.residuals, measures: &measures };
            if !self.newton.factorise(here, &goal.manner, ratio, goal.threads) {
                return End::Stalled;
            }
            let share = tune("ALLOW", 0.05);
            let least = tune("ALLOWG", 1e-3) * gap.min(1e-3).max(goal.accuracy);
            let allowed = ((share * primal).max(least) * measures.primal_size, (share * dual).max(least) * measures.dual_size);
            steps = self.newton.step(here, &goal.manner, allowed);
            self.point.advance(self.newton.direction(), steps);
            self.point.settle(&self.form);
        }
        End::Stalled
    }

    fn line(&self, measures: &Measures, steps: Steps, solves: usize, delta: f64) -> Iteration {
        const NOTICEABLE: f64 = 1e-9;
        let mut line = Iteration {
            gradient_max: measures.dual,
            gradient_norm: dot(&self.residuals.dual, &self.residuals.dual).sqrt(),
            goal: measures.objective,
            dual_goal: measures.dual_objective,
            inner_steps: solves,
            penalty: delta.recip(),
            multiplier_norm: dot(self.point.y(), self.point.y()).sqrt(),
            step: steps.0.min(steps.1),
            ..Iteration::default()
        };
        let noticeable = NOTICEABLE * measures.primal_size;
        for (row, residual) in self.residuals.primal.iter().enumerate().filter(|(_, r)| r.abs() > noticeable) {
            let violation = residual.abs() / self.form.row_scale(row);
            line.violated += 1;
            line.violation_sum += violation;
            if violation > line.violation_max {
                (line.violation_max, line.worst_row) = (violation, Some(row));
            }
        }
        line
    }
}

/// Variables or multipliers may all tend to zero, and must not take their yardstick with them.
fn floor(first_size: f64) -> f64 {
    if first_size > 0.0 { tune("FLOOR", 1e-6) * first_size } else { 1.0 }
}

/// Whether the variables or multipliers have run away, as they do when the problem is unbounded or infeasible.
fn divergence(now: &Measures, first: &Measures, _objective_size: f64) -> bool {
    const GROWTH: f64 = 1e14;
    now.primal_size > GROWTH * first.primal_size.max(1.0) || now.dual_size > GROWTH * first.dual_size.max(1.0)
}
