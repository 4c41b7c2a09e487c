//! What the names of a problem say: its variables, its constraints and their time. No number bears on it.

use std::sync::{Arc, OnceLock};

use crate::model::{Diagnostic, Key, Names, Periods, Problem, RowKind, Variable, variables};

/// Rows and columns have the indices that they have in the model. The rows of requirements follow.
#[derive(Debug, Clone, PartialEq)]
pub struct Structure {
    pub rows: Arc<Names>,
    pub columns: Arc<Names>,
    /// The number of the model's own rows.
    pub model_rows: usize,
    pub variables: Arc<[Variable]>,
    pub periods: Arc<Periods>,
    /// Worked out on first use, which a script never makes.
    constraints: OnceLock<Vec<Variable>>,
    grounds: Grounds,
}

/// All beside the model that the variables and periods depend on.
#[derive(Debug, Clone, PartialEq)]
struct Grounds {
    statements: [String; 2],
    generic_names: Vec<String>,
    row_kinds: Vec<RowKind>,
}

impl Structure {
    /// Without the rows of requirements. Names are grouped only if the `earlier` structure does not hold.
    pub(super) fn new(problem: &Problem, row_kinds: &[RowKind], earlier: Option<&Self>) -> Result<Self, Diagnostic> {
        let (rows, columns) = (problem.model.rows.clone(), problem.model.columns.clone());
        let grounds = Grounds {
            statements: [Key::Time, Key::Nt].map(|key| problem.settings.line(key)),
            generic_names: problem.generic_names().map(String::from).collect(),
            row_kinds: row_kinds.into(),
        };
        let (variables, periods) = match earlier.filter(|known| known.holds(&columns, &grounds)) {
            Some(known) => (known.variables.clone(), known.periods.clone()),
            None => variables::find(problem, row_kinds).map(|found| (found.0.into(), Arc::new(found.1)))?,
        };
        Ok(Self { model_rows: rows.len(), rows, columns, variables, periods, constraints: OnceLock::new(), grounds })
    }

    /// No two models share their names. A generic name settles nothing if the guess has made it a trajectory's.
    fn holds(&self, columns: &Arc<Names>, grounds: &Grounds) -> bool {
        let (old, new) = (&self.grounds.generic_names, &grounds.generic_names);
        Arc::ptr_eq(&self.columns, columns)
            && (&self.grounds.statements, &self.grounds.row_kinds) == (&grounds.statements, &grounds.row_kinds)
            && (new == old || (old.is_empty() && new.iter().all(|name| self.periods.trajectory(name).is_some())))
    }

    /// With these rows after the model's; or the `earlier` structure, if that is the same.
    pub(super) fn with_rows(mut self: Arc<Self>, added: Names, earlier: Option<&Arc<Self>>) -> Arc<Self> {
        let is_same = |known: &&Arc<Self>| {
            Arc::ptr_eq(&known.periods, &self.periods) && known.rows[self.model_rows..].iter().eq(&added)
        };
        if let Some(known) = earlier.filter(is_same) {
            return known.clone();
        } else if !added.is_empty() {
            Arc::make_mut(&mut Arc::make_mut(&mut self).rows).extend(added);
        }
        self
    }

    /// The rows, grouped as the columns are into variables.
    pub fn constraints(&self) -> &[Variable] {
        self.constraints.get_or_init(|| variables::constraints(&self.rows, &self.periods.axes))
    }

    pub fn families(&self, of_rows: bool) -> &[Variable] {
        if of_rows { self.constraints() } else { &self.variables }
    }
}
