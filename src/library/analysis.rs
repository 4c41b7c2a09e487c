//! An open problem, and how it is stated.

use std::collections::VecDeque;
use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use super::progress::Watch;
use super::{Criterion, Error, Event, Stopper, Wishes};
use crate::formats::criteria::{Line, Vocabulary, parse_change, parse_line, with_require};
use crate::formats::{Arrays, Block, Index};
use crate::model::{ChangeId, Variable};
use crate::solver::Monitor;
use crate::study::{Edit, SolutionId, Study};

/// An open problem. Its solver stays warm, so each solve after the first is quicker.
#[derive(Debug)]
pub struct Analysis {
    pub(super) study: Study,
    pub(super) watch: Watch,
    /// Those of the last solve.
    pub(super) last: Wishes,
    /// The solutions that it has added to the history, the oldest first.
    pub(super) own: VecDeque<SolutionId>,
}

impl Analysis {
    /// Opens a folder with `_mps`, a model with the specs and criteria beside it, or a snapshot.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Study::open(path.as_ref(), &Default::default()).map(Self::of).map_err(Error)
    }

    /// Takes a model from memory. Its objective becomes a last row, called `objective`.
    ///
    /// ```
    /// let mut plants = hybrid::Index::default();
    /// (plants.name, plants.labels, plants.codes) = ("plant".into(), vec!["hard coal".into(), "gas".into()], vec![0, 1]);
    /// let mut output = hybrid::Block::default();
    /// (output.name, output.members, output.indices) = ("output".into(), vec![0, 1], vec![plants]);
    /// let mut model = hybrid::Arrays::default();
    /// (model.cost, model.column_bounds, model.variables) = (vec![20.0, 50.0], vec![(0.0, 100.0); 2], vec![output]);
    /// (model.row_bounds, model.entries) = (vec![(60.0, 60.0)], vec![(0, 0, 1.0), (0, 1, 1.0)]);
    ///
    /// let mut analysis = hybrid::Analysis::new(&model)?;
    /// analysis.add("cost: min objective\ncoal: min output(*coal)")?;
    /// let mut wishes = hybrid::Wishes::default();
    /// wishes.limit.push(("coal".into(), 20.0));
    /// assert_eq!(analysis.solve_with(&wishes)?.columns("base").unwrap().values, [20.0, 40.0]);
    /// assert_eq!(analysis.solve()?.column("output(hard coal)").map(f64::round), Some(30.0));
    /// assert_eq!(analysis.add("oil: min output(oil)").unwrap_err().kind(), hybrid::ErrorKind::Request);
    /// # Ok::<(), hybrid::Error>(())
    /// ```
    pub fn new(model: &Arrays) -> Result<Self, Error> {
        Study::of_arrays(model).map(Self::of).map_err(Error)
    }

    fn of(study: Study) -> Self {
        Self { study, watch: Watch::default(), last: Wishes::default(), own: VecDeque::new() }
    }

    fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        self.study.edit(edit).map(drop).map_err(Error)
    }

    /// Has `listener` hear of the work from now on. It is called on any of the solver's threads.
    pub fn listen(&mut self, listener: impl Fn(Event) + Send + Sync + RefUnwindSafe + 'static) {
        self.watch.listener = Some(Arc::new(listener));
    }

    /// What another thread needs to stop this analysis's work.
    pub fn stopper(&self) -> Stopper {
        self.watch.stopper.clone()
    }

    /// The problem's name.
    pub fn name(&self) -> String {
        self.study.work().name()
    }

    /// The criteria, with what is known of them so far.
    pub fn criteria(&self) -> Vec<Criterion> {
        Criterion::all(&self.study)
    }

    /// The model's columns, as their names or coordinates group them.
    pub fn variables(&self) -> Vec<Block> {
        self.blocks(false)
    }

    /// The same for its rows.
    pub fn constraints(&self) -> Vec<Block> {
        self.blocks(true)
    }

    fn blocks(&self, of_rows: bool) -> Vec<Block> {
        let instance = self.study.instance().original();
        let block = |variable: &Variable| {
            let index = |position: usize| Index {
                name: instance.dimension(variable, of_rows, position).unwrap_or_default().into(),
                labels: instance.shown_labels(variable, position),
                codes: (0..variable.columns.len()).map(|member| variable.cell(member, position) as u32).collect(),
                is_time: variable.is_time(position),
            };
            Block {
                name: variable.name.clone(),
                members: variable.columns.clone(),
                indices: (0..variable.indices.len()).map(index).collect(),
            }
        };
        let is_stated = |variable: &&Variable| !of_rows || variable.columns[0] < instance.model_rows;
        instance.families(of_rows).iter().filter(is_stated).map(block).collect()
    }

    /// Adds any lines of a criteria file, all or none. As in a file, only the criteria that are stated count. A criterion, a
    /// requirement or a change replaces its namesake.
    pub fn add(&mut self, lines: &str) -> Result<(), Error> {
        self.study.add_lines(lines).map_err(Error)?.iter().for_each(|note| self.watch.note(&note.to_string()));
        Ok(())
    }

    /// The same for a criterion that is `constant` plus a sum of (column, coefficient).
    pub fn add_sum(&mut self, name: &str, maximise: bool, terms: &[(usize, f64)], constant: f64) -> Result<(), Error> {
        self.study.add_sum(name, maximise, terms, constant).map_err(Error)
    }

    /// The warnings and notes from reading the files.
    pub fn warnings(&self) -> Vec<String> {
        self.study.remarks.iter().map(ToString::to_string).collect()
    }

    /// Applies one specs statement, such as `"meps 0"`. Statements about reading come too late here.
    pub fn set(&mut self, statement: &str) -> Result<(), Error> {
        self.edit(Edit::Statement(statement.into()))
    }

    /// Adds a criterion, written as in a criteria file: `"co2: min 0.4 p(*,gas)"`. Beside a first criterion, the
    /// model's objective becomes one too, under the name of its row.
    pub fn add_criterion(&mut self, line: &str) -> Result<(), Error> {
        let problem = &self.study.inputs().problem;
        let edit = match parse_line(line, Vocabulary { model: &problem.model, criteria: &problem.criteria })
            .map_err(Error::of_fault)?
        {
            Line::Criterion(criterion) => Edit::AddCriterion(criterion),
            Line::Requirement(requirement) => Edit::Require(requirement),
        };
        self.edit(edit)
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
        let change = parse_change(line).map_err(Error::of_fault)?;
        self.edit(self.study.putting_change(change))
    }

    /// Removes the change of this name.
    pub fn remove_change(&mut self, name: &str) -> Result<(), Error> {
        let position = self.study.inputs().problem.changes.iter().position(|known| known.name == name);
        let position = position.ok_or_else(|| Error::refused(format!("there is no change {name}")))?;
        self.edit(Edit::PutChange(ChangeId { scenario: None, position }, None))
    }

    /// Makes one scenario of the criteria file the problem. With `None` it is the joint model if columns are shared, and
    /// otherwise the scenario `base`.
    pub fn set_scenario(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.edit(Edit::Enter(name.map(String::from)))
    }

    /// Sets the value to aim at for a criterion. It is the criterion's utopia at first.
    pub fn set_rfp(&mut self, criterion: &str, value: f64) -> Result<(), Error> {
        let position = self.study.criterion_named(criterion).map_err(Error)?;
        self.edit(Edit::Rfp(position, Some(value)))
    }

    /// Sets how much a criterion's miss counts. It is 1 at first, and must be positive.
    pub fn set_weight(&mut self, criterion: &str, weight: f64) -> Result<(), Error> {
        let position = self.study.criterion_named(criterion).map_err(Error)?;
        self.edit(Edit::Weight(position, weight))
    }
}
