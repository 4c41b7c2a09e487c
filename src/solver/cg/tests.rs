//! The engine on problems built around a known optimum, and the effect of each of its statements.

use std::sync::Mutex;

use fastrand::Rng;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::lagrangian::{Lagrangian, length};
use super::*;
use crate::model::{Bounds, Settings};
use crate::solver::{Iteration, Monitor, Options, Silent, check};

const INF: f64 = f64::INFINITY;
const PERIODS: usize = 12;
/// The states and the controls of each period.
const WIDTH: usize = 2;

struct Case {
    lp: Lp,
    equations: Vec<StateEquation>,
    optimum: f64,
}

fn lp(rows: &[(f64, f64)], columns: &[(f64, f64)], cost: &[f64], entries: &[(usize, usize, f64)]) -> Lp {
    let mut matrix = CooMatrix::new(rows.len(), columns.len());
    entries.iter().for_each(|&(i, j, a)| matrix.push(i, j, a));
    let (rows, columns) = (rows.iter().copied().collect(), columns.iter().copied().collect());
    Lp::linear(CscMatrix::from(&matrix).into(), cost.into(), rows, columns)
}

/// Bounds around `value`, and a multiplier that suits them.
fn held(value: f64, random: &mut Rng) -> ((f64, f64), f64) {
    match random.u8(..4) {
        0 => ((value, INF), random.f64()),
        1 => ((value - 2.0, value), -random.f64()),
        2 => ((-INF, value + 1.0), 0.0),
        _ => ((value - 1.0, value + 3.0), 0.0),
    }
}

/// States with delays in both states and controls, an H that is not the identity, state inequalities, bounds on
/// states, a time-independent variable, and rows of unlike units.
fn dynamic(seed: u64, quadratic: bool) -> Case {
    let mut random = Rng::with_seed(seed);
    let count = PERIODS * WIDTH;
    let mut entries = Vec::new();
    let mut equations = Vec::new();
    for state in 0..count {
        let period = state / WIDTH;
        let control = count + state;
        let global = 2 * count;
        equations.push(StateEquation { period: period as u32 + 1, row: state, column: state });
        entries.extend([(state, state, -1.0 - random.f64()), (state, control, 1.0), (state, global, random.f64())]);
        for delay in [1, 3].into_iter().filter(|&delay| delay <= period) {
            let earlier = (period - delay) * WIDTH + random.usize(..WIDTH);
            entries.extend([(state, earlier, 0.5 * random.f64()), (state, count + earlier, random.f64() - 0.5)]);
        }
        let unit = 3f64.powi(period as i32 % 4);
        entries.extend([(count + period, state, unit * random.f64()), (count + period, control, unit)]);
    }
    let free = |length| vec![(-INF, INF); length];
    let mut lp = lp(&free(count + PERIODS), &free(2 * count + 1), &vec![0.0; 2 * count + 1], &entries);
    let x: Vec<f64> = lp.cost.iter().map(|_| 10.0 * random.f64()).collect();
    let (columns, reduced_costs): (Vec<_>, Vec<_>) = x.iter().map(|&x| held(x, &mut random)).unzip();
    let row = |(i, value): (usize, f64)| match i < count && i % 5 != 0 {
        true => ((value, value), random.f64() - 0.5),
        false => held(value, &mut random),
    };
    let (rows, y): (Vec<_>, Vec<_>) = lp.activities(&x).into_iter().enumerate().map(row).unzip();
    (lp.rows, lp.columns) = (Bounds::from_iter(rows), Bounds::from_iter(columns));
    lp.quadratic = if quadratic { vec![0.7; x.len()] } else { Vec::new() };
    lp.cost = reduced_costs.iter().zip(lp.reduced_costs(&x, &y)).map(|(wanted, found)| wanted - found).collect();
    Case { optimum: lp.objective(&x), lp, equations }
}

#[derive(Default)]
struct Log {
    lines: Mutex<Vec<Iteration>>,
    notes: Mutex<String>,
    checkpoints: Mutex<Vec<Checkpoint>>,
}

impl Monitor for Log {
    fn iteration(&self, line: &Iteration) {
        self.lines.lock().unwrap().push(Iteration { seconds: 0.0, ..*line });
    }

    fn note(&self, text: &str) {
        self.notes.lock().unwrap().push_str(text);
    }

    fn secure(&self, make: &dyn Fn() -> Checkpoint) {
        self.checkpoints.lock().unwrap().push(make());
    }

    fn recover(&self, fingerprint: u64) -> Option<Checkpoint> {
        self.checkpoints.lock().unwrap().last().filter(|last| last.fingerprint == fingerprint).cloned()
    }
}

/// Statements are separated by commas.
fn options(statements: &str) -> Options {
    Options { cg: Parameters::new(&Settings::from_text(&statements.replace(',', "\n")).unwrap()), ..Options::default() }
}

impl Case {
    fn run(&self, options: &Options, monitor: &dyn Monitor) -> Outcome {
        Cg::new(&self.lp, &self.equations).run(Task::new(&self.lp, options, monitor))
    }

    #[track_caller]
    fn confirm(&self, outcome: &Outcome, context: &str) {
        assert_eq!(outcome.status, Status::Optimal, "{context}");
        assert!((outcome.objective - self.optimum).abs() <= 1e-5 * self.optimum.abs().max(1.0), "{context}");
    }

    /// The log of a run that reaches the optimum.
    #[track_caller]
    fn log(&self, statements: &str) -> (Vec<Iteration>, String) {
        let log = Log::default();
        self.confirm(&self.run(&options(statements), &log), statements);
        (log.lines.into_inner().unwrap(), log.notes.into_inner().unwrap())
    }
}

fn solve(lp: &Lp, statements: &str) -> Outcome {
    Cg::new(lp, &[]).run(Task::new(lp, &options(statements), &Silent))
}

#[test]
fn the_adjoint_gradient_agrees_with_finite_differences() {
    for seed in 0..4 {
        let Case { lp, equations, .. } = dynamic(seed, seed % 2 == 1);
        let problem = equilibration::balanced(&lp, &equations, &options("").cg.scaling);
        assert_eq!(problem.states.len(), PERIODS * WIDTH);
        let mut random = Rng::with_seed(seed);
        let mut noise = |length| (0..length).map(|_| 4.0 * random.f64() - 2.0).collect::<Vec<_>>();
        let mut function = Lagrangian::new(&problem, noise(lp.column_count()), noise(lp.row_count()));
        function.penalty = 3.0;
        function.pull = 0.25;
        function.centre = noise(lp.column_count());
        function.refresh();
        function.propagate();
        let gradient: Vec<f64> = (0..lp.column_count()).map(|j| function.gradient(j)).collect();
        // The objective is that of the LP itself, at the states that the forward pass gives.
        let mut value_after = |j: usize, step: f64| {
            function.z[j] += step;
            function.refresh();
            let distance = length(function.z.iter().zip(&function.centre).map(|(z, centre)| z - centre));
            problem.cost_scale * lp.objective(&problem.columns(&function.z, &function.values()))
                + 0.5 * (0.25 * distance.powi(2) + 3.0 * length(function.excesses()).powi(2))
        };
        for (j, slope) in gradient.into_iter().enumerate() {
            let difference = (value_after(j, 1e-5) - value_after(j, -2e-5)) / 2e-5;
            value_after(j, 1e-5);
            assert!((difference - slope).abs() <= 1e-5 * (1.0 + slope.abs()), "{seed} {j}: {difference} {slope}");
        }
    }
}

#[test]
fn the_forward_pass_solves_the_state_equations() {
    let Case { lp, equations, .. } = dynamic(1, false);
    let problem = equilibration::balanced(&lp, &equations, &options("").cg.scaling);
    let (z, y) = problem.enter(&lp, &vec![1.0; lp.column_count()], &vec![0.0; lp.row_count()]);
    let activities = lp.activities(&Lagrangian::new(&problem, z, y).iterate().0);
    for StateEquation { row, .. } in equations {
        assert!(lagrangian::excess(activities[row], lp.rows.lower[row], lp.rows.upper[row]).abs() < 1e-10);
    }
}

#[test]
fn known_optima_are_found_with_and_without_the_reduction() {
    for seed in 0..12 {
        let mut case = dynamic(seed, seed % 3 == 0);
        assert!(case.log("itlog 500").1.contains("eliminates 24 of 24"));
        case.equations.clear();
        assert!(!case.log("itlog 500").1.contains("eliminates"));
    }
}

#[test]
fn a_column_that_a_bound_holds_is_exactly_on_it() {
    let case = dynamic(7, false);
    let Outcome { x, y, .. } = case.run(&options(""), &Silent);
    for (j, cost) in case.lp.reduced_costs(&x, &y).into_iter().enumerate().filter(|(_, cost)| cost.abs() > 1e-6) {
        assert_eq!(x[j], if cost > 0.0 { case.lp.columns.lower[j] } else { case.lp.columns.upper[j] });
    }
}

#[test]
fn equations_that_depend_on_each_other_stay_rows() {
    let entries = [(0, 0, 1.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, -1.0)];
    let lp = lp(&[(3.0, 3.0), (1.0, 1.0)], &[(0.0, INF); 2], &[1.0, 5.0], &entries);
    let equations = (0..2).map(|i| StateEquation { period: 1, row: i, column: i }).collect();
    assert!(Case { lp, equations, optimum: 7.0 }.log("").1.contains("eliminates 1 of 2"));
}

#[test]
fn unstable_dynamics_are_not_eliminated() {
    // x[t] = 3 x[t-1] - u[t] from x[0] = 1, with x at most 1 and u as small as that allows.
    let periods = 60;
    let mut entries: Vec<_> = (0..periods).flat_map(|t| [(t, t, 1.0), (t, periods + t, 1.0)]).collect();
    entries.extend((1..periods).map(|t| (t, t - 1, -3.0)));
    let mut rows = vec![(0.0, 0.0); periods];
    rows[0] = (3.0, 3.0);
    let columns = [vec![(0.0, 1.0); periods], vec![(0.0, INF); periods]].concat();
    let lp = lp(&rows, &columns, &[vec![-1.0; periods], vec![0.0; periods]].concat(), &entries);
    let equations = (0..periods).map(|t| StateEquation { period: t as u32 + 1, row: t, column: t }).collect();
    assert!(Case { lp, equations, optimum: -60.0 }.log("").1.contains("unstable"));
}

#[test]
fn infeasible_and_unbounded_problems_come_with_evidence() {
    for seed in 0..4 {
        let mut case = dynamic(seed, false);
        // With all else fixed, the first state cannot leave the value that its equation gives it.
        case.lp.rows.set(0, (0.0, 0.0));
        (PERIODS * WIDTH..case.lp.column_count()).for_each(|j| case.lp.columns.set(j, (0.0, 1.0)));
        case.lp.columns.set(0, (5.0, 6.0));
        for statements in ["", "getfeas", "ifeas 1"] {
            let outcome = case.run(&options(statements), &Silent);
            assert!(outcome.status == Status::Infeasible && check::proves_infeasible(&case.lp, &outcome.y));
            assert!(statements.is_empty() || outcome.iterations == usize::from(statements != "getfeas"));
        }
    }
    let open = lp(&[(1.0, 2.0)], &[(0.0, INF); 3], &[-1.0, 0.5, 1.0], &[(0, 0, 1.0), (0, 1, -0.7), (0, 2, 1.0)]);
    let outcome = solve(&open, "");
    assert!(outcome.status == Status::Unbounded && check::proves_unbounded(&open, &outcome.ray));
    assert!(check::primal_residual(&open, &outcome.x) <= TOLERANCE);
    assert_eq!(solve(&Lp { quadratic: vec![1.0; 3], ..open }, "").status, Status::Optimal);
}

#[test]
fn empty_and_extreme_problems_are_solved() {
    assert_eq!(solve(&lp(&[], &[], &[], &[]), "").status, Status::Optimal);
    assert_eq!(solve(&lp(&[], &[(1.0, 1e9)], &[-1.0], &[]), "").objective, -1e9);
    assert_eq!(solve(&lp(&[], &[(1.0, INF)], &[-1.0], &[]), "").status, Status::Unbounded);
    assert_eq!(solve(&lp(&[(1.0, 2.0)], &[], &[], &[]), "").status, Status::Infeasible);
    let by_cg = Options { method: Some(crate::solver::Method::Cg), ..Options::default() };
    assert_eq!(crate::solver::solve(&lp(&[], &[(2.0, 1.0)], &[0.0], &[]), &by_cg, &Silent).status, Status::Infeasible);
    let far = lp(&[(-INF, 1e9), (1.0, INF)], &[(0.0, INF)], &[-1e-6], &[(0, 0, 1e-3), (1, 0, 1.0)]);
    assert!((solve(&far, "").objective + 1e6).abs() < 1.0);
}

#[test]
fn a_second_run_starts_warm() {
    let case = dynamic(2, false);
    let mut engine = Cg::new(&case.lp, &case.equations);
    let [cold, warm] = [(); 2].map(|()| engine.run(Task::new(&case.lp, &options(""), &Silent)));
    case.confirm(&warm, "warm");
    assert!(cold.iterations > 8 && warm.iterations <= 2, "{} {}", cold.iterations, warm.iterations);
    let other = Case { lp: Lp { cost: vec![0.0; case.lp.column_count()], ..case.lp }, optimum: 0.0, ..case };
    other.confirm(&engine.run(Task::new(&other.lp, &options(""), &Silent)), "new costs");
}

#[test]
fn limits_stop_a_run_and_its_checkpoint_continues_it() {
    let case = dynamic(3, false);
    let log = Log::default();
    let short = Options { iteration_limit: Some(4), ..options("") };
    let runs = (1..10).find(|_| case.run(&short, &log).status != Status::Limit);
    assert!(runs.is_some_and(|runs| runs > 1), "{runs:?}");
    assert!(log.notes.lock().unwrap().contains("resumes from the checkpoint"));
    let late = Options { time_limit: Some(std::time::Duration::ZERO), ..options("") };
    assert_eq!(case.run(&late, &Silent).status, Status::Limit);
    let counts = ["isecure 10", "isecure 100000"].map(|statement| {
        let log = Log::default();
        case.run(&options(statement), &log);
        log.checkpoints.into_inner().unwrap().len()
    });
    assert!(counts[0] > 2 * counts[1], "{counts:?}");
}

#[test]
fn each_statement_changes_the_path_but_not_the_optimum() {
    let case = dynamic(5, false);
    let plain = case.log("").0;
    let statements = "ro 20;rost 3;ros2 9;romx 8;regzero;reta 50;rset 2;rmet 300;prec;prem;spirit;commult;getfeas;\
        ifeas 1;noscale;itscal 1;seta 0;sbeta 0;seps 0.1;sep1 0.9;eps 0.001;epss 0.1;epsm 1e-7;epsd 1e-5;inorm 0;\
        msiter 30;itlog 7";
    let unchanged: Vec<_> = statements.split(';').filter(|statement| case.log(statement).0 == plain).collect();
    assert!(unchanged.is_empty(), "{unchanged:?}");
}

#[test]
fn the_log_shows_the_penalty_and_tolerances_as_stated() {
    let case = dynamic(5, false);
    let penalties: Vec<_> = case.log("ro 3,rost 5,ros2 5,romx 100").0.iter().map(|line| line.penalty).collect();
    assert_eq!(penalties[..4], [3.0, 15.0, 75.0, 100.0]);
    let lines = case.log("ro 2,romx 2,eps 0.5,epss 0.25,epsm 1e-9").0;
    let tolerances: Vec<_> = lines.iter().filter_map(|line| line.inner_tolerance).collect();
    assert!((tolerances[0] - 0.25).abs() < 1e-12 && (tolerances[1] - 0.0625).abs() < 1e-12);
    assert!(tolerances.iter().all(|&tolerance| tolerance > 0.999e-9));
    let updates = case.log("").0;
    let detailed = case.log("itlog 10").0;
    let last = updates.last().unwrap();
    assert_eq!(detailed.last(), Some(last));
    assert_eq!(detailed.len() - updates.len(), last.inner_steps / 10);
    assert!((last.dual_goal - case.optimum).abs() < 1e-6 * case.optimum.abs() && last.violated == 0);
}

#[test]
fn a_stated_tolerance_ends_the_run_sooner() {
    let case = dynamic(6, false);
    let [loose, tight] = [1e-2, 1e-9].map(|feas| case.run(&Options { tolerance: Some(feas), ..options("") }, &Silent));
    assert!(loose.iterations < tight.iterations && loose.residuals.worst() <= 1e-2 && tight.residuals.worst() <= 1e-9);
}

#[test]
fn regzero_picks_the_shortest_optimum() {
    let tie = lp(&[(2.0, INF)], &[(0.0, 5.0); 2], &[1.0, 1.0], &[(0, 0, 1.0), (0, 1, 1.0)]);
    let from_a_corner = |statements| {
        Cg { x: vec![2.0, 0.0], y: vec![1.0], ..Cg::new(&tie, &[]) }
            .run(Task::new(&tie, &options(statements), &Silent))
            .x[0]
    };
    assert!(from_a_corner("") > 1.5 && (from_a_corner("regzero") - 1.0).abs() < 1e-4);
}

#[test]
fn the_starting_routines_improve_the_start() {
    let entries = [(0, 0, 1.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, -1.0)];
    let lp = lp(&[(300.0, 300.0), (100.0, 100.0)], &[(0.0, INF); 2], &[1.0, 5.0], &entries);
    let case = Case { lp, equations: Vec::new(), optimum: 700.0 };
    let [plain, estimated] = ["", "spirit,commult"].map(|statements| case.log(statements).0[0].violation_max);
    assert!(plain > 10.0 && estimated < 1e-6, "{plain} {estimated}");
}

#[test]
fn scaling_undoes_powers_of_two() {
    let entries: Vec<_> = (0..9).map(|k| (k / 3, k % 3, 2f64.powi(7 * (k as i32 / 3) - 5 * (k as i32 % 3)))).collect();
    let lp = lp(&[(0.0, INF); 3], &[(0.0, INF); 3], &[0.0; 3], &entries);
    let Scaling { rows, columns, .. } = Scaling::new(&lp, &options("").cg.scaling);
    assert!(entries.iter().all(|&(i, j, a)| rows[i] * a * columns[j] == 1.0));
    assert_eq!(Scaling::new(&lp, &options("noscale").cg.scaling).rows, [1.0; 3]);
}

#[test]
fn rows_that_hold_nothing_have_no_multiplier() {
    // Only the first row holds the optimum x0 = 1; the others leave x1 anywhere from 1 to 3.
    let entries = [(0, 0, 1.0), (1, 0, 1.0), (1, 1, 1.0), (2, 0, -1.0), (2, 1, 1.0), (2, 2, 1.0)];
    let lp = lp(&[(1.0, INF), (2.0, INF), (2.0, 2.0)], &[(0.0, INF); 3], &[1.0, 0.0, 0.0], &entries);
    assert_eq!(solve(&lp, "").y[1..], [0.0, 0.0]);
}
