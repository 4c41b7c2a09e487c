//! A solution as JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::analysis::{Attainment, Integers};
use crate::model::Names;
use crate::solver::Residuals;
use crate::study::{CriterionRow, Solution, Study};

/// The fields that every answer has. `sweep` prints these alone.
#[derive(Serialize)]
pub struct Head<'a> {
    status: &'static str,
    objective: Option<f64>,
    sense: &'static str,
    method: &'static str,
    iterations: usize,
    pivots: usize,
    vertex: bool,
    seconds: Seconds,
    residuals: Residuals,
    criteria: Vec<Criterion<'a>>,
    payoff: Vec<Vec<Option<f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scenario: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    changes: Vec<(&'a str, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    integers: Option<Integers>,
}

/// For results that come from many plans.
pub fn integers(study: &Study) -> Option<Integers> {
    Integers::of_model(study.instance(), &study.inputs().options())
}

pub fn mark_integers(answer: &mut serde_json::Value, study: &Study) {
    integers(study).into_iter().for_each(|integers| answer["integers"] = serde_json::json!(integers));
}

#[derive(Serialize)]
struct Seconds {
    read: f64,
    payoff: f64,
    solve: f64,
}

#[derive(Serialize)]
pub struct Criterion<'a> {
    name: &'a str,
    #[serde(rename = "type")]
    kind: &'static str,
    active: bool,
    weight: f64,
    scale: Option<f64>,
    rfp: Option<f64>,
    value: Option<f64>,
    utopia: Option<f64>,
    utopia_exact: bool,
    nadir: Option<f64>,
    nadir_exact: bool,
    reservation: Option<f64>,
    limit: Option<f64>,
    binding: bool,
    price: Option<f64>,
    /// The value of its expression in each scenario.
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "as_map")]
    scenarios: Vec<(&'a str, f64)>,
}

fn as_map<S: Serializer>(pairs: &[(&str, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

impl<'a> Criterion<'a> {
    pub fn new(row: &'a CriterionRow, attained: Option<&Attainment>) -> Self {
        let value = attained.and_then(|attained| attained.value);
        Self {
            name: &row.name,
            kind: row.kind.word(),
            active: row.wish.active,
            weight: attained.map_or(row.wish.weight, |attained| attained.weight),
            scale: row.scale,
            rfp: row.rfp,
            value,
            utopia: row.utopia,
            utopia_exact: row.utopia_exact,
            nadir: row.nadir,
            nadir_exact: row.nadir_exact,
            reservation: row.wish.reservation,
            limit: row.wish.limit,
            binding: attained.is_some_and(|attained| attained.binding),
            price: value.and(attained).map(|attained| attained.price),
            scenarios: Vec::new(),
        }
    }
}

impl<'a> Head<'a> {
    /// `solution` is the study's current one.
    pub fn new(study: &'a Study, solution: &Solution) -> Self {
        let answer = &solution.answer;
        let payoff = solution.payoff.as_deref();
        let criteria_table = study.criteria_table();
        let problem = &study.inputs().problem;
        let criteria = criteria_table.iter().enumerate().map(|(i, row)| Criterion {
            scenarios: study.values_by_scenario(solution, i),
            ..Criterion::new(row, answer.criteria.get(i).filter(|_| payoff.is_some()))
        });
        let changes = problem.changes_in_force().map(|own| (&*own.name, own.rule.to_string()));
        let row = |row: &Option<Vec<f64>>| (0..criteria_table.len()).map(|j| row.as_ref().map(|row| row[j])).collect();
        let maximised = criteria_table.is_empty() && study.instance().sense.sign() < 0.0;
        Self {
            status: answer.status.word(),
            objective: answer.objective,
            sense: if maximised { "max" } else { "min" },
            method: answer.method.word(),
            iterations: answer.iterations,
            pivots: answer.pivots,
            vertex: answer.is_vertex,
            seconds: Seconds {
                read: study.read_seconds,
                payoff: payoff.map_or(0.0, |payoff| payoff.seconds),
                solve: answer.seconds,
            },
            residuals: answer.residuals,
            criteria: criteria.collect(),
            payoff: payoff.into_iter().flat_map(|payoff| &payoff.rows).map(row).collect(),
            scenario: problem.scenario_name(),
            changes: changes.collect(),
            integers: answer.integers.clone().or_else(|| integers(study)),
        }
    }
}

#[derive(Serialize)]
struct Whole<'a> {
    #[serde(flatten)]
    head: Head<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<Conflict<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ray: Option<Ray<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<&'a str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    note: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ranging: Vec<serde_json::Value>,
    columns: Levels<'a>,
    rows: Levels<'a>,
}

#[derive(Serialize)]
struct Conflict<'a> {
    rows: Vec<&'a str>,
    bounds: Vec<&'a str>,
    limits: Vec<&'a str>,
    irreducible: bool,
}

struct Ray<'a>(&'a Names, &'a [(usize, f64)]);

impl Serialize for Ray<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.1.iter().map(|&(column, rate)| (&self.0[column], rate)))
    }
}

/// Names with their values and duals, written as they are visited, since there may be millions.
struct Levels<'a>(&'a Names, &'a [f64], &'a [f64]);

impl Serialize for Levels<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Level {
            value: f64,
            dual: f64,
        }
        // Adding zero turns −0 into 0.
        let levels = self.1.iter().zip(self.2).map(|(value, dual)| Level { value: value + 0.0, dual: dual + 0.0 });
        serializer.collect_map(self.0.iter().zip(levels))
    }
}

/// Writes the study's current solution as one object on one line.
pub fn write(
    out: &mut dyn Write,
    study: &Study,
    solution: &Solution,
    ranging: Vec<serde_json::Value>,
) -> io::Result<()> {
    use crate::solver::Status::{Infeasible, Unbounded};
    let (rows, columns) = (&*study.instance().rows, &*study.instance().columns);
    let status = solution.answer.status;
    let plan = solution.plan();
    let explanation = solution.explanation.as_deref();
    let whole = Whole {
        head: Head::new(study, solution),
        conflict: explanation.filter(|_| status == Infeasible).map(|conflict| Conflict {
            rows: conflict.rows.iter().filter_map(|&row| Some(&**rows.get_index(row)?)).collect(),
            bounds: conflict.bounds.iter().map(|&column| &*columns[column]).collect(),
            limits: conflict.limits.iter().map(|&criterion| &*study.criteria()[criterion].name).collect(),
            irreducible: conflict.irreducible,
        }),
        ray: (status == Unbounded).then_some(Ray(columns, &solution.answer.ray)),
        explanation: explanation.map(|explanation| &*explanation.text),
        note: &study.work().note,
        ranging,
        columns: plan
            .map_or(Levels(columns, &[], &[]), |plan| Levels(columns, &plan.column_values, &plan.column_duals)),
        rows: plan.map_or(Levels(rows, &[], &[]), |plan| Levels(rows, &plan.row_values, &plan.row_duals)),
    };
    serde_json::to_writer(&mut *out, &whole)?;
    writeln!(out)
}
