//! Which rows and columns a problem has, and so what the numbers of a plan stand for.
//!
//! One scenario alone has those of its model. The joint model has the first scenario's columns, the shared ones among
//! them, and then each further scenario's own. Its rows are those of each scenario in turn, and then the mean objective.
//! Both may end with the rows of requirements, and with helper columns for those.

use std::sync::Arc;

use super::names::counterparts;
use super::{Condition, Model, Names, Pattern, Problem};

#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// One for each scenario that takes part.
    pub blocks: Vec<Block>,
    /// Without those of requirements.
    pub model_rows: usize,
    pub model_columns: usize,
    pub helper_columns: usize,
    /// For each column of the first block, whether all scenarios share it. Empty for one scenario alone.
    is_shared: Vec<bool>,
    patterns: Vec<Pattern>,
}

/// One scenario's part.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub scenario: String,
    pub model: Arc<Model>,
    pub first_row: usize,
    first_column: usize,
    /// For each column of the model. Empty in the first block, whose columns keep their numbers.
    slots: Arc<[Slot]>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Slot {
    /// This column of the first block.
    Shared(u32),
    /// So far behind the block's first column.
    Own(u32),
}

impl Block {
    /// Where a column of the scenario's model stands.
    pub fn place(&self, column: usize) -> usize {
        match self.slots.get(column) {
            None => column,
            Some(&Slot::Shared(place)) => place as usize,
            Some(&Slot::Own(offset)) => self.first_column + offset as usize,
        }
    }

    fn has_names_of(&self, model: &Model) -> bool {
        Arc::ptr_eq(&self.model.columns, &model.columns) && Arc::ptr_eq(&self.model.rows, &model.rows)
    }
}

/// The helper columns of the requirements that keep a mean of peaks or a tail near its best value.
fn helper_columns(problem: &Problem, scenarios: usize) -> usize {
    let helpers = |condition: &Condition| match condition {
        Condition::Within { criterion, .. } => problem.criteria.iter().find(|known| known.name == *criterion),
        _ => None,
    };
    let criteria = problem.requirements_in_effect().filter_map(|requirement| helpers(&requirement.condition));
    criteria.map(|criterion| criterion.helper_count(scenarios)).sum()
}

impl Layout {
    /// A model by itself.
    pub fn of_model(scenario: &str, model: &Arc<Model>) -> Self {
        let block = Block {
            scenario: scenario.into(),
            model: model.clone(),
            first_row: 0,
            first_column: 0,
            slots: Arc::default(),
        };
        Self {
            blocks: vec![block],
            model_rows: model.rows.len(),
            model_columns: model.columns.len(),
            helper_columns: 0,
            is_shared: Vec::new(),
            patterns: Vec::new(),
        }
    }

    pub fn new(problem: &Problem) -> Self {
        let members = problem.members();
        let first = problem.model_of(members[0].0);
        let mut layout = Self::of_model(&members[0].0.name, first);
        if members.len() == 1 {
            return layout;
        }
        let scenarios = problem.scenarios_in_effect();
        layout.patterns = scenarios.shared.iter().map(|own| own.0.clone()).collect();
        layout.helper_columns = helper_columns(problem, members.len());
        layout.is_shared = vec![false; first.columns.len()];
        scenarios.shared_columns(first).into_iter().for_each(|column| layout.is_shared[column] = true);
        let mut known: Option<(&Names, Arc<[Slot]>, usize)> = None;
        for (scenario, _) in &members[1..] {
            let model = problem.model_of(scenario);
            known.take_if(|known| !std::ptr::eq(known.0, &*model.columns));
            let (_, slots, count) = known.get_or_insert_with(|| {
                let (slots, count) = layout.slots(&model.columns);
                (&model.columns, slots, count)
            });
            layout.blocks.push(Block {
                scenario: scenario.name.clone(),
                model: model.clone(),
                first_row: layout.model_rows,
                first_column: layout.model_columns,
                slots: slots.clone(),
            });
            layout.model_rows += model.rows.len();
            layout.model_columns += *count;
        }
        layout.model_rows += 1;
        layout
    }

    /// The slots of a further scenario's columns, and how many are its own.
    fn slots(&self, columns: &Names) -> (Arc<[Slot]>, usize) {
        let mut count = 0;
        let slot = |twin: Option<usize>| match twin.filter(|&twin| self.is_shared[twin]) {
            Some(twin) => Slot::Shared(twin as u32),
            None => {
                count += 1;
                Slot::Own(count as u32 - 1)
            }
        };
        (counterparts(columns, &self.blocks[0].model.columns).map(slot).collect(), count)
    }

    pub fn is_joint(&self) -> bool {
        self.blocks.len() > 1
    }

    pub fn column_count(&self) -> usize {
        self.model_columns + self.helper_columns
    }

    /// Whether the two have the same rows and columns, apart from the rows of requirements.
    pub fn agrees(&self, other: &Self) -> bool {
        let blocks = other.blocks.iter().map(|block| (&*block.scenario, &*block.model));
        std::ptr::eq(self, other) || self.is_made_of(blocks, other.patterns.iter(), other.helper_columns)
    }

    /// Whether it [agrees](Self::agrees) with the problem's, without working that out.
    pub fn suits(&self, problem: &Problem) -> bool {
        let members = problem.members();
        let blocks = members.iter().map(|(scenario, _)| (&*scenario.name, &**problem.model_of(scenario)));
        let patterns = problem.scenarios_in_effect().shared.iter().map(|own| &own.0);
        self.is_made_of(blocks, patterns, helper_columns(problem, members.len()))
    }

    fn is_made_of<'a>(
        &'a self,
        blocks: impl ExactSizeIterator<Item = (&'a str, &'a Model)>,
        patterns: impl Iterator<Item = &'a Pattern>,
        helper_columns: usize,
    ) -> bool {
        let is_same = |(own, (name, model)): (&Block, (&str, &Model))| {
            own.has_names_of(model) && (!self.is_joint() || own.scenario == name)
        };
        (blocks.len(), helper_columns) == (self.blocks.len(), self.helper_columns)
            && self.blocks.iter().zip(blocks).all(is_same)
            && (!self.is_joint() || self.patterns.iter().eq(patterns))
    }

    /// The block that a column belongs to; `None` if it is shared, or a helper.
    pub fn block_of_column(&self, column: usize) -> Option<usize> {
        let is_own = column < self.model_columns && self.is_shared.get(column) != Some(&true);
        is_own.then(|| self.blocks.partition_point(|block| block.first_column <= column) - 1)
    }

    /// The block that one of the model's rows belongs to; `None` for the mean objective, and for requirements.
    pub fn block_of_row(&self, row: usize) -> Option<usize> {
        let block = self.blocks.partition_point(|block| block.first_row <= row) - 1;
        (row - self.blocks[block].first_row < self.blocks[block].model.rows.len()).then_some(block)
    }

    /// The number that a column has in a block's own model.
    pub fn own_column(&self, block: usize, column: usize) -> Option<usize> {
        let block = &self.blocks[block];
        let count = block.model.columns.len();
        if block.slots.is_empty() {
            (column < count).then_some(column)
        } else {
            (0..count).find(|&own| block.place(own) == column)
        }
    }

    /// The column with this name, such as `p(3,gas)@calm`.
    pub fn column(&self, name: &str) -> Option<usize> {
        let in_block = |(bare, scenario): (&str, &str)| {
            let block = self.blocks.iter().find(|block| self.is_joint() && block.scenario == scenario)?;
            Some(block.place(block.model.columns.get_index_of(bare)?))
        };
        let plain = self.blocks[0].model.columns.get_index_of(name);
        let plain = plain.filter(|&column| !self.is_joint() || self.is_shared[column]);
        plain.or_else(|| in_block(name.rsplit_once('@')?))
    }

    /// The places of some columns of each block, ascending.
    pub fn places<'a>(&self, columns: impl Iterator<Item = &'a [usize]>) -> Vec<usize> {
        let of_blocks = self.blocks.iter().zip(columns);
        let mut places: Vec<_> = of_blocks.flat_map(|(block, own)| own.iter().map(|&own| block.place(own))).collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    /// The numbers of a plan that has the `source` layout, in this one's order and by names. A scenario takes those of its
    /// namesake, or of the other where both stand alone. What the source lacks is `missing`.
    pub fn aligned(&self, source: &Self, numbers: &[f64], of_rows: bool, missing: f64) -> Vec<f64> {
        let mut aligned = vec![missing; if of_rows { self.model_rows } else { self.column_count() }];
        let place = |block: &Block, index: usize| if of_rows { block.first_row + index } else { block.place(index) };
        for (number, block) in self.blocks.iter().enumerate() {
            let are_alone = !self.is_joint() && !source.is_joint();
            let namesake = source.blocks.iter().find(|other| are_alone || other.scenario == block.scenario);
            let Some(other) = namesake.or((number == 0 && !of_rows).then(|| &source.blocks[0])) else { continue };
            let [own, others] = [block, other].map(|own| if of_rows { &own.model.rows } else { &own.model.columns });
            for (index, twin) in counterparts(own, others).enumerate().filter_map(|(index, twin)| Some((index, twin?)))
            {
                let is_shared =
                    || self.is_shared.get(index) == Some(&true) || source.is_shared.get(twin) == Some(&true);
                if namesake.is_some() || is_shared() {
                    aligned[place(block, index)] = numbers[place(other, twin)];
                }
            }
        }
        if of_rows && self.is_joint() && source.is_joint() {
            aligned[self.model_rows - 1] = numbers[source.model_rows - 1];
        }
        aligned
    }
}
