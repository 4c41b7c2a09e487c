//! What the names of a problem say: its variables, its constraints and their time. No number bears on it.

use std::sync::{Arc, OnceLock};

use crate::model::names::split_scenario;
use crate::model::scenarios::SHARED;
use crate::model::{Diagnostic, Key, Layout, Names, Pattern, Periods, Problem, RowKind, Variable, variables};

/// Rows and columns stand as the [`Layout`] says.
#[derive(Debug, Clone, PartialEq)]
pub struct Structure {
    pub rows: Arc<Names>,
    pub columns: Arc<Names>,
    /// The number of the model's own rows.
    pub model_rows: usize,
    pub variables: Arc<[Variable]>,
    pub periods: Arc<Periods>,
    /// Those of a joint model, and otherwise none.
    pub scenarios: Names,
    /// The same without what requirements have added, if they have added to a joint model.
    bare: Option<Arc<Self>>,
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
        Ok(Self {
            model_rows: rows.len(),
            rows,
            columns,
            variables,
            periods,
            scenarios: Names::default(),
            bare: None,
            constraints: OnceLock::new(),
            grounds,
        })
    }

    /// `parts` follow the layout's blocks.
    pub(super) fn joint(layout: &Layout, parts: &[&Self], objective: &str) -> Result<Self, Diagnostic> {
        let mut rows = Names::with_capacity_and_hasher(layout.model_rows, Default::default());
        let mut columns = Names::with_capacity_and_hasher(layout.model_columns, Default::default());
        for block in &layout.blocks {
            let own = |name: &str| [name, "@", &block.scenario].concat().into_boxed_str();
            rows.extend(block.model.rows.iter().map(|name| own(name)));
            for (column, name) in block.model.columns.iter().enumerate() {
                match layout.block_of_column(block.place(column)) {
                    Some(_) => columns.extend([own(name)]),
                    None => columns.extend((block.place(column) == columns.len()).then(|| name.clone())),
                }
            }
        }
        rows.insert(objective.into());
        if (rows.len(), columns.len()) != (layout.model_rows, layout.model_columns) {
            return Err(Diagnostic::error(
                "a name of the model ends with @ and a scenario's name; rename that scenario",
            ));
        }
        let own: Vec<_> = parts.iter().map(|part| (&*part.variables, &*part.periods)).collect();
        let (variables, periods) = variables::joined(layout, &own);
        Ok(Self {
            rows: Arc::new(rows),
            columns: Arc::new(columns),
            model_rows: layout.model_rows,
            variables: variables.into(),
            periods: Arc::new(periods),
            scenarios: layout.blocks.iter().map(|block| block.scenario.as_str().into()).collect(),
            bare: None,
            constraints: OnceLock::new(),
            grounds: parts[0].grounds.clone(),
        })
    }

    pub(super) fn without_requirements(self: &Arc<Self>) -> Arc<Self> {
        self.bare.as_ref().unwrap_or(self).clone()
    }

    /// Models that share their names share their variables. A generic name settles nothing if the guess has made it a trajectory's.
    fn holds(&self, columns: &Arc<Names>, grounds: &Grounds) -> bool {
        let (old, new) = (&self.grounds.generic_names, &grounds.generic_names);
        Arc::ptr_eq(&self.columns, columns)
            && (&self.grounds.statements, &self.grounds.row_kinds) == (&grounds.statements, &grounds.row_kinds)
            && (new == old || (old.is_empty() && new.iter().all(|name| self.periods.trajectory(name).is_some())))
    }

    /// With these rows and columns after the model's; or the `earlier` structure, if that is the same.
    pub(super) fn extended(mut self: Arc<Self>, [rows, columns]: [Names; 2], earlier: Option<&Arc<Self>>) -> Arc<Self> {
        let is_same = |known: &&Arc<Self>| {
            Arc::ptr_eq(&known.periods, &self.periods)
                && known.rows[self.model_rows..].iter().eq(&rows)
                && known.columns[self.columns.len()..].iter().eq(&columns)
        };
        if let Some(known) = earlier.filter(is_same) {
            return known.clone();
        } else if rows.is_empty() {
            return self;
        }
        let bare = (!self.scenarios.is_empty()).then(|| self.clone());
        let own = Arc::make_mut(&mut self);
        own.bare = bare;
        own.constraints = OnceLock::new();
        Arc::make_mut(&mut own.rows).extend(rows);
        if let Some(name) = columns.first() {
            let helpers = Variable::plain(name, own.columns.len()..own.columns.len() + columns.len());
            own.variables = own.variables.iter().cloned().chain([helpers]).collect();
            Arc::make_mut(&mut own.columns).extend(columns);
        }
        self
    }

    /// The rows or columns among the first `count` that a pattern matches. In a joint model it matches in every scenario,
    /// unless it ends like `@calm`; then this says so too.
    pub fn select(&self, pattern: &Pattern, of_rows: bool, count: usize) -> (Vec<usize>, bool) {
        let names = if of_rows { &self.rows } else { &self.columns };
        if self.scenarios.is_empty() {
            return (pattern.select(names, count), false);
        }
        let labels = || self.scenarios.iter().map(|name| &**name).chain([SHARED]);
        let split = pattern.text.rsplit_once('@').map(|(bare, label)| (Pattern::new(bare), Pattern::new(label)));
        let split = split.filter(|(_, wanted)| labels().any(|label| wanted.matches_whole(label)));
        let is_wanted: Vec<_> =
            labels().map(|label| split.as_ref().is_none_or(|own| own.1.matches_whole(label))).collect();
        let bare = split.as_ref().map_or(pattern, |own| &own.0);
        let matches = |&index: &usize| {
            let (name, scenario) = split_scenario(&names[index], &self.scenarios);
            is_wanted[scenario.unwrap_or(self.scenarios.len())] && bare.matches_name(name)
        };
        ((0..count).filter(matches).collect(), split.is_some())
    }

    /// The rows, grouped as the columns are into variables.
    pub fn constraints(&self) -> &[Variable] {
        self.constraints.get_or_init(|| match self.scenarios.is_empty() {
            true => variables::constraints(&self.rows, &self.periods.axes),
            false => variables::joint_constraints(&self.rows, &self.periods.axes, &self.scenarios),
        })
    }

    pub fn families(&self, of_rows: bool) -> &[Variable] {
        if of_rows { self.constraints() } else { &self.variables }
    }
}
