//! The joint model, as a pure step from the scenarios' instances to one more instance.
//!
//! It has the shared columns once, within every scenario's bounds, and each other column and each row once for each
//! scenario. Its objective is the mean of the scenarios'.

use std::sync::Arc;

use crate::memory::{USABLE, work_bytes};
use crate::model::instance::{Linear, Structure};
use crate::model::scenarios::Side;
use crate::model::{Bounds, Diagnostic, Instance, Layout, Lp, RowKind, matrix_of};
use crate::numbers::significant;

/// What a row or a column takes in names and variables, and an entry in the copies of the matrix.
const BYTES_PER_LINE: u64 = 200;
const BYTES_PER_ENTRY: u64 = 50;

/// One scenario of a joint model, under its own names and without requirements.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    pub instance: Instance,
    pub probability: f64,
}

/// Refuses a joint model that could not be solved even with the sparsest factor.
pub fn check_memory(layout: &Layout) -> Result<(), Diagnostic> {
    let lines = layout.model_rows + layout.model_columns;
    let entries: usize = layout.blocks.iter().map(|block| block.model.matrix.nnz()).sum();
    let bytes = work_bytes(lines, entries) + BYTES_PER_LINE * lines as u64 + BYTES_PER_ENTRY * entries as u64;
    if bytes <= *USABLE {
        return Ok(());
    }
    let [needed, usable] = [bytes, *USABLE].map(|bytes| significant(bytes as f64 / 1e9, 3));
    let cause = format!(
        "the joint model of {} scenarios would have {} rows and {} columns, and need about {needed} GB of the {usable} GB \
         that there are",
        layout.blocks.len(),
        layout.model_rows,
        layout.model_columns
    );
    Err(Diagnostic::error(cause).suggest("give some scenarios a probability of 0%, or solve one alone with --scenario"))
}

/// `parts` follow the layout's blocks. The names and variables of an `earlier` instance are kept if they hold.
pub fn join(layout: Arc<Layout>, parts: Vec<Part>, earlier: Option<&Instance>) -> Result<Instance, Diagnostic> {
    let first = &parts[0].instance;
    let known = earlier.filter(|earlier| {
        let is_same = |(a, b): (&Part, &Part)| Arc::ptr_eq(&a.instance.periods, &b.instance.periods);
        earlier.layout.agrees(&layout) && earlier.parts.iter().zip(&parts).all(is_same)
    });
    let objective_name = first.objective_row.map_or("objective", |row| &first.rows[row]);
    let structure = match known.filter(|known| &*known.rows[known.model_rows - 1] == objective_name) {
        Some(known) => known.structure.without_requirements(),
        None => {
            let structures: Vec<_> = parts.iter().map(|part| &*part.instance.structure).collect();
            Arc::new(Structure::joint(&layout, &structures, objective_name)?)
        }
    };
    let instances = || parts.iter().map(|part| &part.instance);
    let constant = |own: &Instance| own.objective_row.map_or(0.0, |row| own.rhs[row]);
    let mean_constant = parts.iter().map(|part| part.probability * constant(&part.instance)).sum();
    Ok(Instance {
        structure,
        name: first.name.clone(),
        row_kinds: instances().flat_map(|own| &own.row_kinds).copied().chain([RowKind::Free]).collect(),
        rhs: instances().flat_map(|own| &own.rhs).copied().chain([mean_constant]).collect(),
        integers: layout.places(instances().map(|own| &own.integers[..])),
        is_relaxed: first.is_relaxed,
        has_estimated_level: false,
        lp: joint_lp(&layout, &parts),
        sense: first.sense,
        objective_row: first.objective_row.map(|_| layout.model_rows - 1),
        required: Vec::new(),
        regrets: Vec::new(),
        layout,
        parts: parts.into(),
        originals: Vec::new(),
        main_model: None,
    })
}

fn joint_lp(layout: &Layout, parts: &[Part]) -> Lp {
    const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    let count = layout.model_columns;
    let mut columns: Bounds = std::iter::repeat_n(FREE, count).collect();
    let mut cost = vec![0.0; count];
    let mut quadratic = vec![0.0; if parts[0].instance.lp.quadratic.is_empty() { 0 } else { count }];
    let mut objective = vec![0.0; count];
    let mut sources = Vec::with_capacity(count);
    for (number, (block, Part { instance, probability })) in layout.blocks.iter().zip(parts).enumerate() {
        let lp = &instance.lp;
        for (column, (lower, upper)) in lp.columns.iter().enumerate() {
            let place = block.place(column);
            sources.push((place, number, column));
            columns.set(place, (columns.lower[place].max(lower), columns.upper[place].min(upper)));
            cost[place] += probability * lp.cost[column];
            objective[place] += instance.objective_row.map_or(0.0, |row| probability * lp.entry(row, column));
            quadratic.get_mut(place).into_iter().for_each(|own| *own += probability * lp.curvature(column));
        }
    }
    sources.sort_unstable();
    let entries = sources.chunk_by(|a, b| a.0 == b.0).map(|own| {
        let of_scenario = |&(_, number, column): &(usize, usize, usize)| {
            parts[number]
                .instance
                .lp
                .column(column)
                .map(move |(row, value)| (layout.blocks[number].first_row + row, value))
        };
        let mean = Some((layout.model_rows - 1, objective[own[0].0])).filter(|entry| entry.1 != 0.0);
        own.iter().flat_map(of_scenario).chain(mean)
    });
    let size = parts.iter().map(|part| part.instance.lp.matrix.nnz()).sum::<usize>() + count;
    Lp {
        matrix: matrix_of(layout.model_rows, size, entries),
        cost,
        quadratic,
        offset: parts.iter().map(|part| part.probability * part.instance.lp.offset).sum(),
        rows: parts.iter().flat_map(|part| part.instance.lp.rows.iter()).chain([FREE]).collect(),
        columns,
    }
}

impl Instance {
    pub fn is_joint(&self) -> bool {
        self.layout.is_joint()
    }

    /// The probability of a block, or 1 for what belongs to none. It turns a sum over all scenarios into their mean.
    pub fn probability(&self, block: Option<usize>) -> f64 {
        block.and_then(|block| self.parts.get(block)).map_or(1.0, |part| part.probability)
    }

    pub fn column_probability(&self, column: usize) -> f64 {
        self.probability(self.layout.block_of_column(column))
    }

    /// A block's own objective in a plan.
    pub fn objective_of(&self, block: usize, column_values: &[f64]) -> f64 {
        let lp = &self.parts[block].instance.lp;
        let own: Vec<_> =
            (0..lp.column_count()).map(|column| column_values[self.layout.blocks[block].place(column)]).collect();
        self.sense.sign() * lp.objective(&own) + 0.0
    }

    /// The block that a row belongs to, be it the model's or a requirement's.
    pub fn block_of_row(&self, row: usize) -> Option<usize> {
        match row < self.model_rows || !self.is_joint() {
            true => self.layout.block_of_row(row.min(self.model_rows.saturating_sub(1))),
            false => crate::model::names::split_scenario(&self.rows[row], &self.scenarios).1,
        }
    }

    /// The blocks that a column of a joint model has its lower bound from (`side` > 0), its upper bound (< 0), or both.
    /// A shared bound that all scenarios have is from none.
    pub fn bounding_blocks(&self, column: usize, side: f64) -> Vec<usize> {
        if let Some(own) = self.layout.block_of_column(column) {
            return vec![own];
        }
        let bounds = self.shared_bounds(column);
        let joint = self.lp.columns.get(column);
        let source = |is_tight: &dyn Fn(&(f64, f64)) -> bool| {
            bounds.iter().position(is_tight).filter(|_| !bounds.iter().all(is_tight))
        };
        let lower = source(&|own| own.0 == joint.0).filter(|_| side >= 0.0);
        lower.into_iter().chain(source(&|own| own.1 == joint.1).filter(|_| side <= 0.0)).collect()
    }

    /// The blocks whose bound on a side keeps a column from a value beyond the present bound.
    pub fn blocks_that_forbid(&self, column: usize, side: Side, value: f64) -> Vec<usize> {
        let forbids = |(lower, upper): (f64, f64)| if side == Side::Lower { lower > value } else { upper < value };
        match self.layout.block_of_column(column) {
            Some(own) => vec![own],
            None => self
                .shared_bounds(column)
                .into_iter()
                .enumerate()
                .filter(|own| forbids(own.1))
                .map(|own| own.0)
                .collect(),
        }
    }

    /// The bounds that each scenario gives a shared column.
    fn shared_bounds(&self, column: usize) -> Vec<(f64, f64)> {
        let of_block =
            |(block, part): (usize, &Part)| Some(part.instance.lp.columns.get(self.layout.own_column(block, column)?));
        self.parts.iter().enumerate().filter_map(of_block).collect()
    }

    /// A sum over the columns of a block's scenario, in terms of the joint model's.
    pub fn placed(&self, block: usize, sum: &Linear) -> Linear {
        let block = &self.layout.blocks[block];
        Linear::new(sum.terms.iter().map(|&(column, factor)| (block.place(column), factor)).collect(), sum.constant)
    }
}
