//! The changes that would move some rows or columns.
//!
//! Frameworks put many costs and bounds into rows. What an analyst calls "the wind" may be the entries of a capacity in
//! the rows that limit a production, and "the price of gas" those of a row that defines a cost.

use indexmap::IndexMap;

use crate::model::scenarios::{Side, Target};
use crate::model::variables::owners;
use crate::model::{Instance, Pattern, RowKind, Variable};

/// An inequality with more entries than this is no bound on one of them.
const SHORT_ROW: u32 = 4;

/// The longest chain of rows through which a price is followed.
const LONGEST_CHAIN: usize = 12;

/// A group of numbers that belong together.
#[derive(Debug, Clone, PartialEq)]
pub struct Suggestion {
    pub target: Target,
    /// The largest of them.
    pub example: f64,
    /// Whether they are the right-hand sides of rows that only limit a sum from above.
    pub is_limit: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Sort {
    Cost,
    Rhs,
    Limit,
    Upper,
    Lower,
    Entry,
}

/// A family, and the (index, label) that holds the word that is looked for.
type Family = (u32, Option<(usize, usize)>);

/// What the rows or the columns of a group have in common.
struct Common {
    first: usize,
    is_alone: bool,
    /// For each index, the label of all members, if they agree.
    labels: Vec<Option<usize>>,
}

/// The rows or the columns, by family.
struct Families<'a> {
    variables: &'a [Variable],
    owners: Vec<(u32, u32)>,
    names: &'a crate::model::Names,
    word: &'a str,
}

impl<'a> Families<'a> {
    fn new(instance: &'a Instance, of_rows: bool, word: &'a str) -> Self {
        let variables = instance.families(of_rows);
        Self {
            variables,
            owners: owners(variables),
            names: if of_rows { &instance.rows } else { &instance.columns },
            word,
        }
    }

    fn member(&self, index: usize) -> (&Variable, usize) {
        (&self.variables[self.owners[index].0 as usize], self.owners[index].1 as usize)
    }

    fn family(&self, index: usize) -> Family {
        let (variable, member) = self.member(index);
        let holds_word = |&at: &usize| {
            !self.word.is_empty() && !variable.is_time(at) && holds(variable.label(member, at), self.word)
        };
        (self.owners[index].0, (0..variable.indices.len()).find(holds_word).map(|at| (at, variable.cell(member, at))))
    }

    fn add(&self, common: &mut Option<Common>, index: usize) {
        let (variable, member) = self.member(index);
        let labels = || (0..variable.indices.len()).map(|at| Some(variable.cell(member, at)));
        let common = common.get_or_insert_with(|| Common { first: index, is_alone: true, labels: labels().collect() });
        common.is_alone &= index == common.first;
        common.labels.iter_mut().zip(labels()).for_each(|(known, own)| *known = known.filter(|_| *known == own));
    }

    fn pattern(&self, common: &Common) -> Pattern {
        let (variable, _) = self.member(common.first);
        let name = &self.names[common.first];
        if common.is_alone {
            return Pattern::new(crate::model::without_serial(name));
        }
        // GLPK and PuLP quote some labels.
        let written = |(labels, label): (&crate::model::Names, &Option<usize>)| {
            let label = &labels[label.filter(|_| labels.len() > 1)?];
            Some(Some(format!("'{label}'")).filter(|quoted| name.contains(quoted)).unwrap_or_else(|| label.to_string()))
        };
        let texts: Vec<_> = variable.indices.iter().zip(&common.labels).map(written).collect();
        Pattern::new(&variable.pattern_from(|at| texts[at].as_deref()))
    }
}

/// In any letter case.
fn holds(text: &str, word: &str) -> bool {
    text.as_bytes().windows(word.len()).any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}

/// Its rows and its columns, and its largest number.
type Group = ([Option<Common>; 2], f64);

struct Groups<'a> {
    sides: [Families<'a>; 2],
    found: IndexMap<(Sort, [Option<Family>; 2]), Group, foldhash::fast::RandomState>,
}

impl<'a> Groups<'a> {
    fn new(instance: &'a Instance, word: &'a str) -> Self {
        Self { sides: [true, false].map(|of_rows| Families::new(instance, of_rows, word)), found: IndexMap::default() }
    }

    /// `places` are a row and a column. Zeros and infinite bounds are no data, and entries of 1 only add things up.
    fn add(&mut self, sort: Sort, places: [Option<usize>; 2], value: f64) {
        if value.is_normal() && (sort != Sort::Entry || value.abs() != 1.0) {
            let key = [0, 1].map(|side| places[side].map(|index| self.sides[side].family(index)));
            let (commons, largest) = self.found.entry((sort, key)).or_default();
            (0..2).for_each(|side| {
                places[side].into_iter().for_each(|index| self.sides[side].add(&mut commons[side], index))
            });
            *largest = if value.abs() > largest.abs() { value } else { *largest };
        }
    }

    fn finish(mut self) -> Vec<Suggestion> {
        self.found.sort_by(|a, _, b, _| a.0.cmp(&b.0));
        let suggestion = |((sort, _), (commons, example)): (&(Sort, _), &Group)| {
            let [rows, columns] =
                [0, 1].map(|side| commons[side].as_ref().map(|common| self.sides[side].pattern(common)));
            let target = match sort {
                Sort::Cost => Target::Cost(columns?),
                Sort::Rhs | Sort::Limit => Target::Rows(Side::Both, rows?),
                Sort::Upper => Target::Columns(Side::Upper, columns?),
                Sort::Lower => Target::Columns(Side::Lower, columns?),
                Sort::Entry => Target::Entry(rows?, columns?),
            };
            Some(Suggestion { target, example: *example, is_limit: *sort == Sort::Limit })
        };
        self.found.iter().filter_map(suggestion).collect()
    }
}

fn marks(indices: &[usize], count: usize) -> Vec<bool> {
    let mut marks = vec![false; count];
    indices.iter().for_each(|&index| marks[index] = true);
    marks
}

impl Instance {
    /// The data of these rows, and of these columns and the rows that bound them, in one scenario's instance. Labels that
    /// hold `word` are kept apart.
    pub fn suggestions(&self, rows: &[usize], columns: &[usize], word: &str) -> Vec<Suggestion> {
        let lp = &self.lp;
        let is_column = marks(columns, lp.column_count());
        let mut is_row = marks(rows, lp.row_count());
        self.bounding_rows(columns, Side::Both).into_iter().for_each(|row| is_row[row] = true);
        let mut groups = Groups::new(self, word);
        for (row, column, &value) in lp.matrix.triplet_iter().filter(|entry| entry.0 < self.model_rows) {
            if Some(row) == self.objective_row && is_column[column] {
                groups.add(Sort::Cost, [None, Some(column)], value);
            } else if Some(row) != self.objective_row && (is_row[row] || is_column[column]) {
                groups.add(Sort::Entry, [Some(row), Some(column)], value);
            }
        }
        for row in (0..self.model_rows).filter(|&row| is_row[row] && lp.rows.is_bounded(row)) {
            let is_limit = lp.rows.lower[row].is_infinite() && self.rhs[row] > 0.0;
            groups.add(if is_limit { Sort::Limit } else { Sort::Rhs }, [Some(row), None], self.rhs[row]);
        }
        for &column in columns {
            groups.add(Sort::Upper, [None, Some(column)], lp.columns.upper[column]);
            groups.add(Sort::Lower, [None, Some(column)], lp.columns.lower[column]);
        }
        groups.finish()
    }

    /// The same for the rows and columns whose names hold a word, or for all.
    pub fn suggestions_for(&self, word: &str) -> Vec<Suggestion> {
        let named = |names: &crate::model::Names, count: usize| {
            (0..count).filter(|&index| word.is_empty() || holds(&names[index], word)).collect::<Vec<_>>()
        };
        self.suggestions(&named(&self.rows, self.model_rows), &named(&self.columns, self.columns.len()), word)
    }

    /// The short inequalities that hold these columns back on a side.
    fn bounding_rows(&self, columns: &[usize], side: Side) -> Vec<usize> {
        let lp = &self.lp;
        let mut lengths = vec![0; lp.row_count()];
        lp.matrix.row_indices().iter().for_each(|&row| lengths[row] += 1);
        let bounds = |&(row, value): &(usize, f64)| {
            let (lower, upper) = lp.rows.get(row);
            let facing = if (value > 0.0) == (side == Side::Upper) { upper } else { lower };
            let is_facing = if side == Side::Both { lp.rows.is_bounded(row) } else { facing.is_finite() };
            row < self.model_rows && lengths[row] <= SHORT_ROW && lower < upper && is_facing
        };
        columns.iter().flat_map(|&column| lp.column(column).filter(bounds).map(|entry| entry.0)).collect()
    }

    /// The entries that price these columns through the shortest chain of equations, each of which passes the price of
    /// one column on to its others.
    fn pricing_entries(&self, columns: &[usize]) -> Vec<Suggestion> {
        let lp = &self.lp;
        let mut is_priced: Vec<_> = lp.cost.iter().map(|&cost| cost != 0.0).collect();
        let mut groups = Groups::new(self, "");
        for _ in 0..LONGEST_CHAIN {
            let mut priced = vec![0_u32; lp.row_count()];
            lp.matrix.triplet_iter().for_each(|(row, column, _)| priced[row] += u32::from(is_priced[column]));
            let passes =
                |row: usize| row < self.model_rows && self.row_kinds[row] == RowKind::Equal && priced[row] == 1;
            for &column in columns.iter().filter(|&&column| !is_priced[column]) {
                let entries = lp.column(column).filter(|entry| passes(entry.0));
                entries.for_each(|(row, value)| groups.add(Sort::Entry, [Some(row), Some(column)], value));
            }
            if !groups.found.is_empty() {
                break;
            }
            lp.matrix.triplet_iter().for_each(|(row, column, _)| is_priced[column] |= passes(row));
        }
        groups.finish()
    }

    /// Why a target has nothing to change, and where its rows or columns have their data instead.
    pub(super) fn advice(&self, target: &Target) -> (&'static str, String) {
        const MOST_NAMED: usize = 3;
        let model = self.model();
        let [rows, columns] = target.patterns();
        let [rows, columns] = [(rows, &model.rows), (columns, &model.columns)]
            .map(|(pattern, names)| pattern.map_or(Vec::new(), |pattern| pattern.select(names, names.len())));
        let (reason, lead, mut found) = match *target {
            Target::Cost(_) => ("these columns cost nothing", "they are priced by", self.pricing_entries(&columns)),
            Target::Columns(side, _) => {
                let found = self.suggestions(&self.bounding_rows(&columns, side), &[], "");
                ("those bounds are zero or infinite", "the columns are bounded by", found)
            }
            Target::Rows(..) if rows.iter().all(|&row| Some(row) == self.objective_row) => {
                return ("the objective has no bounds", "`require NAME: objective <= NUMBER` gives it one".into());
            }
            Target::Rows(Side::Both, _) if !rows.iter().any(|&row| self.lp.rows.is_bounded(row)) => {
                return ("those rows are free", "`lower row` or `upper row` with `=` gives them a bound".into());
            }
            Target::Rows(..) => {
                ("those bounds are zero or infinite", "the rows' data are", self.suggestions(&rows, &[], ""))
            }
            Target::Entry(..) => ("those rows hold none of these columns", "", Vec::new()),
            Target::Drop(_) => return ("those rows are free already", String::new()),
            Target::Integrality(true, _) => return ("those columns are integer already", String::new()),
            Target::Integrality(false, _) => return ("those columns are continuous already", String::new()),
        };
        let lead = if found.is_empty() { "what bears on the columns is" } else { lead };
        if found.is_empty() {
            found = self.suggestions(&[], &columns, "");
        }
        let named: Vec<_> = found.iter().take(MOST_NAMED).map(|own| format!("`{}`", own.target)).collect();
        let setting = format!("`{target} = NUMBER` sets a number");
        (
            reason,
            match (target, named.join(", ")) {
                (Target::Entry(..), named) if named.is_empty() => named,
                (Target::Entry(..), named) => format!("{lead} {named}"),
                (_, named) if named.is_empty() => setting,
                (_, named) => format!("{lead} {named}; or else {setting}"),
            },
        )
    }
}
