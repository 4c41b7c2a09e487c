//! The result of one solve.

use std::fmt;
use std::sync::Arc;

use super::Status;
use crate::model::{Instance, Layout};
use crate::study::{self, CriterionRow, Study};

/// The result of one solve. A number is `None` where the name is unknown or the number does not exist.
#[derive(Clone)]
pub struct Solution {
    solution: study::Solution,
    instance: Arc<Instance>,
    criteria: Vec<Criterion>,
}

/// Where a criterion stands. The fields are those of the command line's JSON.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the manual describes them with the JSON")]
pub struct Criterion {
    pub name: String,
    /// `min`, `max`, `sup`, `inf`, `fol` or `der`.
    pub kind: &'static str,
    pub active: bool,
    pub weight: f64,
    pub scale: Option<f64>,
    pub rfp: Option<f64>,
    pub value: Option<f64>,
    pub utopia: Option<f64>,
    pub utopia_exact: bool,
    pub nadir: Option<f64>,
    pub nadir_exact: bool,
    pub reservation: Option<f64>,
    pub limit: Option<f64>,
    pub binding: bool,
    pub price: Option<f64>,
    /// Whether it is the model's own objective.
    pub is_objective: bool,
}

/// Values and duals of columns or rows. A dual is the change of the objective, or the achievement, per unit of the bound.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Numbers {
    /// NaN where a scenario's own file lacks the column or the row.
    pub values: Vec<f64>,
    /// In the same order.
    pub duals: Vec<f64>,
}

/// The names of what cannot all hold.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Conflict {
    /// Of the model, or of requirements.
    pub rows: Vec<String>,
    /// The columns whose bounds take part.
    pub bounds: Vec<String>,
    /// The criteria whose limits take part.
    pub limits: Vec<String>,
}

impl Criterion {
    /// The study's criteria, with what they attain in its current solution.
    pub(super) fn all(study: &Study) -> Vec<Self> {
        let attained = study.current().map_or(&[][..], |solution| &solution.answer.criteria);
        let of_row = |(k, row): (usize, &CriterionRow)| {
            let attained = attained.get(k);
            let value = attained.and_then(|own| own.value);
            let stated = crate::model::Criterion { across: Default::default(), ..study.criteria()[k].clone() };
            Self {
                name: row.name.clone(),
                kind: row.kind.word(),
                active: row.wish.active,
                weight: attained.map_or(row.wish.weight, |own| own.weight),
                scale: row.scale,
                rfp: row.rfp,
                value,
                utopia: row.utopia,
                utopia_exact: row.utopia_exact,
                nadir: row.nadir,
                nadir_exact: row.nadir_exact,
                reservation: row.wish.reservation,
                limit: row.wish.limit,
                binding: row.binding,
                price: value.and(attained).map(|own| own.price),
                is_objective: stated.is_objective(study.instance().original().objective_row),
            }
        };
        study.criteria_table().iter().enumerate().map(of_row).collect()
    }
}

impl Solution {
    /// The study's current solution.
    pub(super) fn of(study: &Study) -> Result<Self, study::Error> {
        let solution = study.current().ok_or(study::Error::Cancelled)?.whole()?;
        let instance =
            if study.instance_is_current() { study.instance().clone() } else { solution.instance(study.instance())? };
        Ok(Self { solution, instance, criteria: Criterion::all(study) })
    }

    /// The verdict.
    pub fn status(&self) -> Status {
        Status::of(self.solution.answer.status)
    }

    /// The single objective in its own sense, or the achievement of a multicriteria problem.
    pub fn objective(&self) -> Option<f64> {
        self.solution.answer.objective
    }

    /// How far a plan with integers may be from the best, in the sense of `MIPGAP`.
    pub fn gap(&self) -> Option<f64> {
        self.solution.answer.integers.as_ref()?.gap
    }

    /// Empty for a single objective.
    pub fn criteria(&self) -> &[Criterion] {
        &self.criteria
    }

    /// A criterion's value in this plan.
    pub fn criterion(&self, name: &str) -> Option<f64> {
        self.solution.answer.criteria.get(self.position(name)?)?.value
    }

    /// A criterion's best value alone.
    pub fn utopia(&self, name: &str) -> Option<f64> {
        self.solution.payoff.as_ref()?.utopia[self.position(name)?]
    }

    /// A criterion's worst value in the payoff table, which estimates its nadir.
    pub fn nadir(&self, name: &str) -> Option<f64> {
        self.solution.payoff.as_ref()?.nadir[self.position(name)?]
    }

    /// A variable's value in this plan. In a joint model, one that is not shared is named like `p(3,gas)@calm`.
    pub fn column(&self, name: &str) -> Option<f64> {
        Some(self.solution.plan()?.column_values[self.solution.layout.column(name)?])
    }

    /// The one scenario that the plan is for, or all those of a joint model.
    pub fn scenarios(&self) -> Vec<&str> {
        self.solution.layout.blocks.iter().map(|block| &*block.scenario).collect()
    }

    /// All columns in one of the [scenarios](Self::scenarios), in the model's order.
    pub fn columns(&self, scenario: &str) -> Option<Numbers> {
        let plan = self.solution.plan()?;
        self.aligned(scenario, false, [&plan.column_values, &plan.column_duals])
    }

    /// The same for the rows. In a joint model their duals hold the scenario's probability as a factor.
    pub fn rows(&self, scenario: &str) -> Option<Numbers> {
        let plan = self.solution.plan()?;
        self.aligned(scenario, true, [&plan.row_values, &plan.row_duals])
    }

    /// The names and the numbers of the rows that requirements have added.
    pub fn requirements(&self) -> Option<(Vec<&str>, Numbers)> {
        let (plan, first) = (self.solution.plan()?, self.instance.model_rows);
        let numbers = Numbers { values: plan.row_values[first..].into(), duals: plan.row_duals[first..].into() };
        Some((self.instance.rows.iter().skip(first).map(AsRef::as_ref).collect(), numbers))
    }

    /// Why it is infeasible. The lists are empty where only the integers are in the way.
    pub fn conflict(&self) -> Option<Conflict> {
        let found = self.solution.explanation.as_ref().filter(|_| self.status() == Status::Infeasible)?;
        Some(Conflict {
            rows: found.rows.iter().filter_map(|&row| Some(self.instance.rows.get_index(row)?.to_string())).collect(),
            bounds: found.bounds.iter().map(|&column| self.instance.columns[column].to_string()).collect(),
            limits: found.limits.iter().map(|&criterion| self.criteria[criterion].name.clone()).collect(),
        })
    }

    fn aligned(&self, scenario: &str, of_rows: bool, numbers: [&[f64]; 2]) -> Option<Numbers> {
        self.scenarios().contains(&scenario).then_some(())?;
        let main = Layout::of_model(scenario, &self.solution.inputs.problem.model);
        let [values, duals] = numbers.map(|own| main.aligned(&self.solution.layout, own, of_rows, f64::NAN));
        Some(Numbers { values, duals })
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.criteria.iter().position(|criterion| criterion.name == name)
    }
}

/// The solution in sentences, with the explanation of a verdict without a plan.
impl fmt::Display for Solution {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let explanation = self.solution.explanation.iter().map(|own| own.text.clone());
        out.write_str(
            &self.solution.in_words(self.instance.sense).into_iter().chain(explanation).collect::<Vec<_>>().join("\n"),
        )
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Solution");
        fields.field("status", &self.status()).field("objective", &self.objective()).finish_non_exhaustive()
    }
}
