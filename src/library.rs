//! The public face of a study. The types are opaque, so that all behind them may change.

use std::fmt;
use std::path::Path;

use crate::formats::criteria::{Line, Vocabulary, parse_change, parse_line, with_require};
use crate::model::ChangeId;
use crate::model::expression::Fault;
use crate::solver::{self, Silent};
use crate::study::{self, Edit, Study};

/// An open problem. Its solver stays warm, so each solve after the first is quicker.
#[derive(Debug)]
pub struct Analysis(Study);

impl Analysis {
    /// Opens a folder with `_mps`, a model with the specs and criteria beside it, or a snapshot.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Study::open(path.as_ref(), &Default::default()).map(Self).map_err(Error)
    }

    /// The warnings and notes from reading the files.
    pub fn warnings(&self) -> Vec<String> {
        self.0.remarks.iter().map(ToString::to_string).collect()
    }

    /// Applies one specs statement, such as `"meps 0"`. Statements about reading come too late here.
    pub fn set(&mut self, statement: &str) -> Result<(), Error> {
        self.0.edit(Edit::Statement(statement.into())).map(drop).map_err(Error)
    }

    /// Adds a criterion, written as in a criteria file: `"co2: min 0.4 p(*,gas)"`. Beside a first criterion, the
    /// model's objective becomes one too, under the name of its row.
    pub fn add_criterion(&mut self, line: &str) -> Result<(), Error> {
        let problem = &self.0.inputs().problem;
        let edit = match parse_line(line, Vocabulary { model: &problem.model, criteria: &problem.criteria })
            .map_err(refusal)?
        {
            Line::Criterion(criterion) => Edit::AddCriterion(criterion),
            Line::Requirement(requirement) => Edit::Require(requirement),
        };
        self.0.edit(edit).map(drop).map_err(Error)
    }

    /// Adds a requirement, or replaces the one of that name: `"served: unmet(*) <= 0"`, `"cheap: cost within 5%"`.
    pub fn require(&mut self, line: &str) -> Result<(), Error> {
        self.add_criterion(&with_require(line))
    }

    /// Adds a change of the model, or replaces the one of that name: `"dear: cost p(*,gas) += 50%"`. Each applies to the
    /// model as it was read, after those before it, so a new amount takes the place of the old one.
    ///
    /// ```
    /// let mut analysis = hybrid::Analysis::open("tests/data/scenarios/farm.lp")?;
    /// analysis.set_scenario(Some("base"))?;
    /// analysis.change("yield: entry crop(*) on acres(*) += 20%")?;
    /// analysis.change("yield: entry crop(*) on acres(*) -= 20%")?;
    /// assert_eq!(analysis.solve()?.objective().map(f64::round), Some(59950.0));
    ///
    /// analysis.remove_change("yield")?;
    /// analysis.set_scenario(None)?;
    /// assert_eq!(analysis.solve()?.objective().map(f64::round), Some(108390.0));
    /// # Ok::<(), hybrid::Error>(())
    /// ```
    pub fn change(&mut self, line: &str) -> Result<(), Error> {
        let change = parse_change(line).map_err(refusal)?;
        let changes = &self.0.inputs().problem.changes;
        let position = changes.iter().position(|known| known.name == change.name).unwrap_or(changes.len());
        self.0.edit(Edit::PutChange(ChangeId { scenario: None, position }, Some(change))).map(drop).map_err(Error)
    }

    /// Removes the change of this name.
    pub fn remove_change(&mut self, name: &str) -> Result<(), Error> {
        let position = self.0.inputs().problem.changes.iter().position(|known| known.name == name);
        let position = position.ok_or_else(|| Error(study::Error::Refused(format!("there is no change {name}"))))?;
        self.0.edit(Edit::PutChange(ChangeId { scenario: None, position }, None)).map(drop).map_err(Error)
    }

    /// Makes one scenario of the criteria file the problem. With `None` it is the joint model if columns are shared, and
    /// otherwise the scenario `base`.
    pub fn set_scenario(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.0.edit(Edit::Enter(name.map(String::from))).map(drop).map_err(Error)
    }

    /// Sets the value to aim at for a criterion. It is the criterion's utopia at first.
    pub fn set_rfp(&mut self, criterion: &str, value: f64) -> Result<(), Error> {
        self.0.criterion_named(criterion).and_then(|i| self.0.edit(Edit::Rfp(i, Some(value)))).map(drop).map_err(Error)
    }

    /// Sets how much a criterion's miss counts. It is 1 at first, and must be positive.
    pub fn set_weight(&mut self, criterion: &str, weight: f64) -> Result<(), Error> {
        self.0.criterion_named(criterion).and_then(|i| self.0.edit(Edit::Weight(i, weight))).map(drop).map_err(Error)
    }

    /// Finds the Pareto-optimal plan nearest to the reference point, or the optimum of a single objective.
    /// An infeasible or unbounded problem is no error: see [`Solution::status`].
    pub fn solve(&mut self) -> Result<Solution, Error> {
        let solution = self.0.solve(&Silent).map_err(Error)?.clone();
        self.0.forget();
        Ok(Solution(solution))
    }
}

fn refusal(fault: Fault) -> Error {
    Error(study::Error::Refused(fault.to_string()))
}

/// The result of one solve. A number is `None` where the name is unknown or the number does not exist.
#[derive(Clone)]
pub struct Solution(study::Solution);

impl Solution {
    /// The verdict.
    pub fn status(&self) -> Status {
        match self.0.answer.status {
            solver::Status::Optimal => Status::Optimal,
            solver::Status::Infeasible => Status::Infeasible,
            solver::Status::Unbounded => Status::Unbounded,
            solver::Status::Limit => Status::Limit,
            solver::Status::Failed => Status::Failed,
        }
    }

    /// The single objective in its own sense, or the achievement of a multicriteria problem.
    pub fn objective(&self) -> Option<f64> {
        self.0.answer.objective
    }

    /// A criterion's value in this plan.
    pub fn criterion(&self, name: &str) -> Option<f64> {
        self.0.answer.criteria.get(self.position(name)?)?.value
    }

    /// A criterion's best value alone.
    pub fn utopia(&self, name: &str) -> Option<f64> {
        self.0.payoff.as_ref()?.utopia[self.position(name)?]
    }

    /// A criterion's worst value in the payoff table, which estimates its nadir.
    pub fn nadir(&self, name: &str) -> Option<f64> {
        self.0.payoff.as_ref()?.nadir[self.position(name)?]
    }

    /// A variable's value in this plan. In a joint model, one that is not shared is named like `p(3,gas)@calm`.
    pub fn column(&self, name: &str) -> Option<f64> {
        Some(self.0.plan()?.column_values[self.0.layout.column(name)?])
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.0.inputs.criteria().iter().position(|criterion| criterion.name == name)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Solution");
        fields.field("status", &self.status()).field("objective", &self.objective()).finish_non_exhaustive()
    }
}

/// How a solve ended. The first three are confirmed on the original problem, apart from the bound of a search for integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The plan is optimal.
    Optimal,
    /// No plan satisfies the constraints.
    Infeasible,
    /// The objective improves without end.
    Unbounded,
    /// `MITER` or `MTIME` stopped the solver. With integers, the solution has the best plan so far.
    Limit,
    /// No verdict could be confirmed.
    Failed,
}

/// Bad input or a request that makes no sense. Its text is the message that the command line prints.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(study::Error);

/// Programs rely on these, so no release may take them away.
const _: fn() = || {
    fn promised<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    promised::<(Analysis, Solution, Error)>();
};
