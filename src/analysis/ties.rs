//! Chooses among the optima of an LP by further objectives.
//!
//! A basis does that in a few pivots, as a rule. Where there is none, or many are needed, a smaller LP is solved: the optimal [`Face`].

use super::Achievement;
use super::auxiliary::Auxiliary;
use super::face::Face;
use super::vectors::dot;
use crate::model::Lp;
use crate::solver::{LpStructure, Monitor, Options, Outcome, Pool, Solver, Status, Task, check};

/// An earlier objective may give way by this share while a later one is optimised.
const GIVE: f64 = 1e-8;

/// The largest primal residual of a point on a face.
const ON_FACE: f64 = 1e-7;

#[derive(Default)]
pub struct Choice {
    /// Empty while no plan is known.
    pub x: Vec<f64>,
    /// While there is no plan, perhaps a point near the faces to start from.
    pub near: Vec<f64>,
    pub iterations: usize,
    pub pivots: usize,
    pub is_vertex: bool,
    /// The direction in which one of the objectives falls without end, if any does.
    pub ray: Option<Vec<f64>>,
    /// What the first few objectives have each narrowed.
    pub faces: Vec<Face>,
}

const WASTEFUL: &str = "warning: ties could not be broken by the criteria's means, so a scenario that does not set a \
    criterion may be run worse than it need be";

/// The costs that choose among an achievement's optima.
pub struct Ties {
    /// Without these the answer might be dominated.
    needed: Vec<Vec<f64>>,
    /// That of the criteria's means in a joint model.
    pub means: Option<Vec<f64>>,
}

impl Ties {
    pub fn new(auxiliary: &Auxiliary, achievement: &Achievement) -> Self {
        let needed = achievement.tie_weights().iter().map(|weights| auxiliary.cost(weights)).collect();
        Self { needed, means: auxiliary.cost_of_means(achievement) }
    }

    pub fn all(&self) -> Vec<Vec<f64>> {
        self.needed.iter().chain(&self.means).cloned().collect()
    }

    pub fn is_empty(&self) -> bool {
        self.needed.is_empty() && self.means.is_none()
    }
}

/// The auxiliary LP, with the solver that has analysed it.
#[derive(Clone)]
pub struct Prepared {
    pub auxiliary: Auxiliary,
    pub solver: Solver,
}

impl Prepared {
    /// A clone that knows nothing of the solves so far.
    pub fn fork(&self) -> Self {
        Self { auxiliary: self.auxiliary.clone(), solver: self.solver.fork() }
    }

    pub fn pool(&self, options: &Options, jobs: usize) -> Pool {
        Pool::new(options, jobs, self.solver.bytes(&self.auxiliary.lp))
    }

    /// Solves the auxiliary LP, perhaps from `near`, and chooses among its optima.
    pub fn solve_with_ties(
        &mut self,
        ties: &Ties,
        near: Option<&Outcome>,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Outcome {
        let task = Task::new(&self.auxiliary.lp, options, monitor);
        let outcome = self.solver.solve(Task { high_accuracy: !ties.is_empty(), near, ..task });
        if ties.is_empty() || outcome.status != Status::Optimal {
            return outcome;
        }
        let by_means = ties.means.as_ref().map(|_| self.break_ties(&outcome, &ties.all(), options, monitor));
        let choice = match by_means {
            Some(choice @ (Ok(Choice { ray: None, .. }) | Err(Status::Limit))) => choice,
            failed => {
                failed.inspect(|_| monitor.note(WASTEFUL));
                self.break_ties(&outcome, &ties.needed, options, monitor)
            }
        };
        match choice {
            // A criterion then gains without end while none loses, so no plan is Pareto-optimal.
            Ok(Choice { ray: Some(ray), .. }) => Outcome { status: Status::Unbounded, ray, ..outcome },
            Ok(Choice { x, iterations, pivots, is_vertex, .. }) => Outcome {
                x,
                iterations: outcome.iterations + iterations,
                pivots: outcome.pivots + pivots,
                is_vertex,
                ..outcome
            },
            Err(status) => Outcome { status, ..outcome },
        }
    }

    /// Among the optima of the auxiliary LP, one that minimises each of `costs` in turn. A cost that falls without end
    /// waits until the others are settled. `first` is the solver's last outcome. The error is the status of a solve
    /// that was stopped or failed.
    pub fn break_ties(
        &mut self,
        first: &Outcome,
        costs: &[Vec<f64>],
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Choice, Status> {
        let lp = &self.auxiliary.lp;
        let faces = vec![Face::of(lp, first)];
        let choice = Choice { x: first.x.clone(), is_vertex: first.is_vertex, faces, ..Choice::default() };
        if costs.is_empty() {
            return Ok(choice);
        } else if let Some((x, pivots)) = self.solver.break_ties(Task::new(lp, options, monitor), costs) {
            return Ok(Choice { x, pivots, ..choice });
        }
        self.solver.make_room(lp, options);
        continue_on_faces(&self.auxiliary, choice, costs, options, monitor)
    }
}

/// The solver of a face that holds `x`, unless that is empty.
struct FaceSolver<'a> {
    solver: Solver,
    x: &'a [f64],
    /// A face may have more equations than free columns, and along a store with losses their rounding grows until it seems
    /// a conflict. This is then the LP of the step from `x`, in which all those equations are exactly zero.
    steps: Option<Lp>,
}

impl<'a> FaceSolver<'a> {
    fn new(face: &Lp, structure: LpStructure, x: &'a [f64], options: &Options, monitor: &dyn Monitor) -> Self {
        let solver = match x {
            [] => Some(Solver::new(face, structure.clone(), options, monitor)),
            _ => Solver::unless_infeasible(face, structure.clone(), options, monitor),
        };
        if let Some(solver) = solver {
            return Self { solver, x, steps: None };
        }
        let around = |((lower, upper), &value): ((f64, f64), &f64)| match lower == upper {
            true => (0.0, 0.0),
            false => ((lower - value).min(0.0), (upper - value).max(0.0)),
        };
        let steps = Lp {
            rows: face.rows.iter().zip(&face.activities(x)).map(around).collect(),
            columns: face.columns.iter().zip(x).map(around).collect(),
            offset: face.objective(x),
            ..face.clone()
        };
        Self { solver: Solver::new(&steps, structure, options, monitor), x, steps: Some(steps) }
    }

    /// The face's point, from the solver's. The solver has checked a step only against the LP of the steps, so it is
    /// `None` unless the point is on the face too.
    fn point(&self, face: &Lp, found: Vec<f64>) -> Option<Vec<f64>> {
        if self.steps.is_none() {
            return Some(found);
        }
        let stepped = |((step, from), (lower, upper)): ((&f64, &f64), (f64, f64))| (from + step).max(lower).min(upper);
        let x: Vec<_> = found.iter().zip(self.x).zip(face.columns.iter()).map(stepped).collect();
        (check::primal_residual(face, &x) <= ON_FACE).then_some(x)
    }

    /// It starts from `inside`, unless that is empty.
    fn solve(&mut self, face: &Lp, inside: &[f64], options: &Options, monitor: &dyn Monitor) -> Outcome {
        let inside = Some(inside).filter(|x| !x.is_empty() && self.steps.is_none());
        let task = Task::new(self.steps.as_ref().unwrap_or(face), options, monitor);
        let outcome = self.solver.solve(Task { high_accuracy: true, inside, ..task });
        let is_vertex = outcome.is_vertex && self.steps.is_none();
        let x = self.point(face, outcome.x);
        let status = if x.is_none() && outcome.status == Status::Optimal { Status::Failed } else { outcome.status };
        Outcome { x: x.unwrap_or_default(), status, is_vertex, ..outcome }
    }

    fn break_ties(&mut self, task: Task, costs: &[Vec<f64>]) -> Option<(Vec<f64>, usize)> {
        let (found, pivots) =
            self.solver.break_ties(Task { lp: self.steps.as_ref().unwrap_or(task.lp), ..task }, costs)?;
        Some((self.point(task.lp, found)?, pivots))
    }
}

/// Goes on from a choice whose faces belong to the auxiliary LP's own objective and to the first few `costs`.
pub fn continue_on_faces(
    auxiliary: &Auxiliary,
    mut choice: Choice,
    costs: &[Vec<f64>],
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Choice, Status> {
    let mut face = Lp { offset: 0.0, ..auxiliary.lp.clone() };
    choice.faces.iter().for_each(|earlier| earlier.narrow(&mut face));
    let mut settled: Vec<_> =
        std::iter::once(&auxiliary.lp.cost).chain(costs).take(choice.faces.len()).cloned().collect();
    let is_from_vertex = choice.is_vertex;
    let mut queue = costs.to_vec();
    for index in settled.len() - 1.. {
        let Some(cost) = &queue.get(index).cloned() else { break };
        let x = &choice.x;
        // Those that have waited might still gain without end at each other's cost, so none may get worse.
        for waiting in queue[costs.len()..].iter().filter(|_| index == costs.len()) {
            for (j, &cost) in waiting.iter().enumerate().filter(|(_, cost)| **cost != 0.0) {
                *if cost > 0.0 { &mut face.columns.upper[j] } else { &mut face.columns.lower[j] } = x[j];
            }
        }
        let size = |cost: &[f64]| dot(cost, x).abs().max(1.0);
        let gave_way = |next: &[f64]| {
            !x.is_empty() && settled.iter().any(|cost| dot(cost, next) - dot(cost, x) > GIVE * size(cost))
        };
        face.cost.clone_from(cost);
        let mut structure = LpStructure { open_rows: Vec::new(), ..auxiliary.structure() };
        structure.open_columns.retain(|&j| queue[index..].iter().any(|cost| cost[j] != 0.0));
        // An earlier optimum is no such start: it lies on bounds that the face leaves open, and the run would crawl.
        let inside = &std::mem::take(&mut choice.near);
        let mut solve = |face: &Lp, structure: LpStructure| {
            let mut solver = FaceSolver::new(face, structure, x, options, monitor);
            let outcome = solver.solve(face, inside, options, monitor);
            choice.iterations += outcome.iterations;
            choice.pivots += outcome.pivots;
            (Some(solver), outcome)
        };
        let (mut solver, mut outcome) = solve(&face, structure);
        // A multiplier too small to tell from zero leaves the face too wide. The earlier objectives then guard it.
        for weight in [1e4, 1e7] {
            let sound = outcome.status == Status::Optimal && !gave_way(&outcome.x);
            if sound || x.is_empty() || matches!(outcome.status, Status::Limit | Status::Unbounded) {
                break;
            }
            face.cost.clone_from(cost);
            for earlier in &settled {
                let factor = weight * size(cost) / size(earlier);
                face.cost.iter_mut().zip(earlier).for_each(|(cost, earlier)| *cost += factor * earlier);
            }
            solver = None;
            outcome = solve(&face, LpStructure::default()).1;
        }
        match outcome.status {
            Status::Optimal if !gave_way(&outcome.x) => {
                choice.is_vertex = is_from_vertex && outcome.is_vertex;
                let optima = Face::of(&face, &outcome);
                choice.faces.extend((queue.len() == costs.len()).then(|| optima.clone()));
                let rest = &queue[index + 1..];
                if rest.is_empty() {
                    return Ok(Choice { x: outcome.x, ..choice });
                } else if let Some(solver) = &mut solver
                    && let Some((x, pivots)) =
                        solver.break_ties(Task::new(&face, options, monitor), rest).filter(|(x, _)| !gave_way(x))
                {
                    return Ok(Choice { x, pivots: choice.pivots + pivots, ..choice });
                }
                optima.narrow(&mut face);
                choice.x = outcome.x;
                settled.push(cost.clone());
            }
            Status::Unbounded if !x.is_empty() && index < costs.len() => queue.push(cost.clone()),
            Status::Unbounded if !x.is_empty() => choice.ray = Some(outcome.ray),
            Status::Limit => return Err(Status::Limit),
            _ => return Err(Status::Failed),
        }
    }
    Ok(choice)
}

#[cfg(test)]
mod tests {
    use nalgebra_sparse::{CooMatrix, CscMatrix};

    use super::*;
    use crate::solver::Silent;

    #[test]
    fn a_face_whose_rounding_grows_along_a_chain_is_no_conflict() {
        const LENGTH: usize = 400;
        let x: Vec<_> = (0..LENGTH + 2).map(|j| 1.0 + (j as f64).sin() / 3.0).collect();
        let mut entries = CooMatrix::new(LENGTH, x.len());
        for i in 0..LENGTH {
            entries.push(i, i, 1.3);
            entries.push(i, i + 1, -1.0);
        }
        let rows = (0..LENGTH).map(|i| 1.3 * x[i] - x[i + 1] + 1e-15).map(|level| (level, level));
        let columns = (0..x.len()).map(|j| if j == 0 { (x[0], x[0]) } else { (0.5, 2.0) });
        let face = Lp::linear(CscMatrix::from(&entries).into(), vec![1.0; x.len()], rows.collect(), columns.collect());
        let options = &Options::default();
        let mut solver = FaceSolver::new(&face, LpStructure::default(), &x, options, &Silent);
        let outcome = solver.solve(&face, &[], options, &Silent);
        assert!(solver.steps.is_some() && outcome.status == Status::Optimal);
        assert!(check::primal_residual(&face, &outcome.x) < 1e-12);
        assert!(outcome.x[0] == x[0] && outcome.x[LENGTH + 1] - 0.5 < 1e-15);

        let mut conflicting = face.clone();
        conflicting.rows.set(0, (5.0, 5.0));
        let mut solver = FaceSolver::new(&conflicting, LpStructure::default(), &x, options, &Silent);
        assert_eq!(solver.solve(&conflicting, &[], options, &Silent).status, Status::Failed);
    }
}
