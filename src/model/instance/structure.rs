//! What the names of a problem say: its variables, its constraints and their time. No number bears on it.

use std::sync::{Arc, OnceLock, Weak};

use crate::model::{Diagnostic, Key, Model, Names, Periods, Problem, RowKind, Variable, variables};

/// Rows and columns have the indices that they have in the model. The rows of requirements follow.
#[derive(Debug, Clone)]
pub struct Structure {
    pub rows: Arc<Names>,
    pub columns: Arc<Names>,
    /// The number of the model's own rows.
    pub model_rows: usize,
    pub variables: Arc<[Variable]>,
    pub periods: Arc<Periods>,
    /// Worked out on first use, which a script never makes.
    constraints: OnceLock<Vec<Variable>>,
    model: Weak<Model>,
    grounds: Grounds,
}

/// All beside the model that the variables and periods depend on.
#[derive(Debug, Clone, PartialEq)]
struct Grounds {
    statements: [String; 2],
    generic_names: Vec<String>,
    row_kinds: Vec<RowKind>,
}

impl PartialEq for Structure {
    fn eq(&self, other: &Self) -> bool {
        let [a, b] = [self, other].map(|own| (&own.rows, &own.columns, own.model_rows, &own.variables, &own.periods));
        a == b
    }
}

impl Structure {
    /// Without the rows of requirements. Names are grouped only if the `earlier` structure does not hold.
    pub(super) fn new(problem: &Problem, row_kinds: &[RowKind], earlier: Option<&Self>) -> Result<Self, Diagnostic> {
        let model = Arc::downgrade(&problem.model);
        let grounds = Grounds {
            statements: [Key::Time, Key::Nt].map(|key| problem.settings.line(key)),
            generic_names: problem.generic_names().map(String::from).collect(),
            row_kinds: row_kinds.into(),
        };
        let (variables, periods) = match earlier.filter(|known| known.model.ptr_eq(&model) && known.grounds == grounds)
        {
            Some(known) => (known.variables.clone(), known.periods.clone()),
            None => variables::find(problem, row_kinds).map(|found| (found.0.into(), Arc::new(found.1)))?,
        };
        let (rows, columns) = (problem.model.rows.clone(), problem.model.columns.clone());
        Ok(Self {
            model_rows: rows.len(),
            rows,
            columns,
            variables,
            periods,
            constraints: OnceLock::new(),
            model,
            grounds,
        })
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
