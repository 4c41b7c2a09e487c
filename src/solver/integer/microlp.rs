//! microlp, which needs nothing but Rust. It has neither cuts nor heuristics, so it suits small models only.

use ::microlp::{ComparisonOp, Error, OptimizationDirection, Problem, SolveOptions, TerminationReason, Variable};

use super::request::{Message, Reporter, Request, Verdict};

/// It reports, and looks whether it should stop, after this many nodes.
const NODES_AT_A_TIME: u64 = 50;
const STRICT_TOLERANCE: f64 = 1e-9;

fn problem(Request { lp, integers, .. }: &Request) -> (Problem, Vec<Variable>) {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let add = |(column, bounds): (usize, (f64, f64))| match integers.binary_search(&column) {
        Ok(_) => problem.add_integer_var(lp.cost[column], bounds),
        Err(_) => problem.add_var(lp.cost[column], bounds),
    };
    let variables: Vec<_> = lp.columns.iter().enumerate().map(add).collect();
    let mut rows = vec![Vec::new(); lp.row_count()];
    lp.matrix.triplet_iter().for_each(|(row, column, &value)| rows[row].push((variables[column], value)));
    for (terms, (lower, upper)) in rows.iter().zip(lp.rows.iter()) {
        let sides = match lower == upper {
            true => vec![(ComparisonOp::Eq, lower)],
            false => vec![(ComparisonOp::Ge, lower), (ComparisonOp::Le, upper)],
        };
        for (side, level) in sides.into_iter().filter(|side| side.1.is_finite()) {
            problem.add_constraint(&terms[..], side, level);
        }
    }
    (problem, variables)
}

pub fn search(request: &Request, reporter: &Reporter) -> Verdict {
    let (problem, variables) = problem(request);
    let mut options = SolveOptions::default();
    options.node_limit = Some(NODES_AT_A_TIME);
    options.time_limit = request.time_limit;
    let start = |x: &Vec<f64>| request.integers.iter().map(|&column| (variables[column], x[column])).collect();
    options.warm_start = request.start.as_ref().map(start);
    if request.is_strict {
        options.presolve = false;
        options.int_tol = STRICT_TOLERANCE;
    }
    let offset = request.lp.offset;
    let mut incumbent = f64::INFINITY;
    let mut result = problem.solve_with(options);
    loop {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(Error::Infeasible) => return Verdict::Infeasible,
            Err(_) => return Verdict::Failed,
        };
        if let Some(solution) = outcome.solution().filter(|solution| solution.objective() + offset < incumbent) {
            incumbent = solution.objective() + offset;
            reporter.send(Message::Plan(variables.iter().map(|&variable| solution.var_value(variable)).collect()));
        }
        let stats = outcome.stats();
        let so_far = stats.best_bound.map_or(f64::NEG_INFINITY, |bound| bound + offset);
        let bound = if outcome.is_optimal() { incumbent } else { so_far };
        reporter.send(Message::Progress { nodes: stats.nodes_solved, bound });
        if incumbent.is_finite()
            && incumbent - bound <= request.absolute_gap.max(request.relative_gap * incumbent.abs())
        {
            return Verdict::Optimal;
        } else if reporter.is_stopped()
            || outcome.termination_reason() == TerminationReason::TimeLimit
            || request.node_limit.is_some_and(|limit| stats.nodes_solved >= limit)
        {
            return Verdict::Stopped;
        }
        result = outcome.resume();
    }
}
