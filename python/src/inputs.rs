//! What Python hands over, read from the attributes of its objects.

use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

type Array<'py, T> = PyReadonlyArray1<'py, T>;
type Named = Vec<(String, f64)>;

pub fn listed<T: Element + Copy>(array: &Array<T>) -> Vec<T> {
    array.as_array().to_vec()
}

#[derive(FromPyObject)]
pub struct Arrays<'py> {
    name: String,
    maximise: bool,
    cost: Array<'py, f64>,
    constant: f64,
    column_bounds: (Array<'py, f64>, Array<'py, f64>),
    row_bounds: (Array<'py, f64>, Array<'py, f64>),
    entries: (Array<'py, usize>, Array<'py, usize>, Array<'py, f64>),
    integers: Array<'py, usize>,
    column_names: Vec<String>,
    row_names: Vec<String>,
}

/// A name, the members, and for each index its name, labels and codes and whether it is time.
pub type Block<'py> = (String, Array<'py, usize>, Vec<(String, Vec<String>, Array<'py, u32>, bool)>);

fn block((name, members, indices): Block) -> hybrid::Block {
    let mut block = hybrid::Block::default();
    (block.name, block.members) = (name, listed(&members));
    for (name, labels, codes, is_time) in indices {
        let mut index = hybrid::Index::default();
        (index.name, index.labels, index.codes, index.is_time) = (name, labels, listed(&codes), is_time);
        block.indices.push(index);
    }
    block
}

impl Arrays<'_> {
    pub fn with(self, variables: Vec<Block>, constraints: Vec<Block>) -> hybrid::Arrays {
        let pairs = |(lower, upper): &(Array<f64>, Array<f64>)| listed(lower).into_iter().zip(listed(upper)).collect();
        let (rows, columns, values) = &self.entries;
        let entries = rows.as_array().into_iter().zip(columns.as_array()).zip(values.as_array());
        let mut arrays = hybrid::Arrays::default();
        arrays.entries = entries.map(|((&row, &column), &value)| (row, column, value)).collect();
        (arrays.name, arrays.maximise) = (self.name, self.maximise);
        (arrays.cost, arrays.constant) = (listed(&self.cost), self.constant);
        (arrays.column_bounds, arrays.row_bounds) = (pairs(&self.column_bounds), pairs(&self.row_bounds));
        arrays.integers = listed(&self.integers);
        arrays.variables = variables.into_iter().map(block).collect();
        arrays.constraints = constraints.into_iter().map(block).collect();
        (arrays.column_names, arrays.row_names) = (self.column_names, self.row_names);
        arrays
    }
}

#[derive(FromPyObject)]
pub struct Wishes {
    rfp: Named,
    weight: Named,
    reserve: Named,
    limit: Named,
    off: Vec<String>,
    change: Named,
    scenario: Option<String>,
}

impl From<Wishes> for hybrid::Wishes {
    fn from(given: Wishes) -> Self {
        let mut wishes = Self::default();
        (wishes.rfp, wishes.weight, wishes.reserve, wishes.limit) =
            (given.rfp, given.weight, given.reserve, given.limit);
        (wishes.off, wishes.amounts, wishes.scenario) = (given.off, given.change, given.scenario);
        wishes
    }
}
