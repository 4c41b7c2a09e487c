//! The time structure of a model, as its names show it.

use std::cmp::Reverse;

use indexmap::IndexMap;
use nalgebra_sparse::CscMatrix;

use super::{Names, RowKind};

/// Empty for a static model.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Periods {
    /// The last period, T. Periods may be years, or have gaps.
    pub count: u32,
    pub trajectories: Vec<Trajectory>,
    /// Sorted by period.
    pub state_equations: Vec<StateEquation>,
}

/// The columns that share a generic name.
#[derive(Debug, Clone, PartialEq)]
pub struct Trajectory {
    pub name: String,
    /// (period, column), by ascending period. Period 0 is the initial condition.
    pub points: Vec<(u32, usize)>,
}

/// A row, equation or inequality, that defines the state variable named like it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StateEquation {
    pub period: u32,
    pub row: usize,
    pub column: usize,
}

/// A longer number is a date or an identifier.
const MOST_DIGITS: usize = 7;

/// The ways in which names carry a period. Of two that fit equally well, the earlier is taken.
#[derive(Clone, Copy)]
enum Naming {
    /// `stock_12`, `stock[12]`, `stock(north_12)`
    LastIndex,
    /// Six characters, then two or more digits.
    Guide,
    /// `stock[12,north]`, `stock_12_north`
    FirstIndex,
}

/// A generic name, as the parts before and after the period.
type Generic<'n> = (&'n str, &'n str);

type Groups<'n> = IndexMap<Generic<'n>, Vec<(u32, usize)>, foldhash::fast::RandomState>;

impl Naming {
    fn split(self, name: &str) -> Option<(Generic<'_>, u32)> {
        let is_digit = |c: char| c.is_ascii_digit();
        let (generic, digits) = match self {
            Self::Guide => {
                let (stem, digits) = name.split_at(name.char_indices().nth(6)?.0);
                (digits.len() >= 2 && digits.chars().all(is_digit)).then_some(((stem, ""), digits))?
            }
            Self::LastIndex => {
                let (body, closing) = name.split_at(name.len() - usize::from(name.ends_with([']', ')'])));
                let (head, digits) = body.split_at(body.trim_end_matches(is_digit).len());
                match head.strip_suffix(['[', '(']) {
                    Some(stem) if !closing.is_empty() => ((stem, ""), digits),
                    _ if closing.is_empty() => ((head.strip_suffix('_')?, ""), digits),
                    // PuLP writes the pair (a, 12) as `(a,_12)`.
                    _ => ((head.strip_suffix(",_").or(head.strip_suffix([',', '_']))?, closing), digits),
                }
            }
            Self::FirstIndex => {
                let opens = |pair: &[u8]| matches!(pair[0], b'[' | b'(' | b'_') && pair[1].is_ascii_digit();
                let (head, rest) = name.split_at(name.as_bytes().windows(2).position(opens)? + 1);
                let (digits, tail) = rest.split_at(rest.find(|c| !is_digit(c)).unwrap_or(rest.len()));
                match tail.strip_prefix(",_").or(tail.strip_prefix([',', '_'])) {
                    Some(tail) => ((head, tail), digits),
                    None => return Self::LastIndex.split(name).filter(|_| tail.len() <= 1),
                }
            }
        };
        (!generic.0.is_empty() && digits.len() <= MOST_DIGITS).then_some((generic, digits.parse().ok()?))
    }

    fn group(self, columns: &Names) -> Groups<'_> {
        let mut groups = Groups::default();
        for (column, name) in columns.iter().enumerate() {
            if let Some((generic, period)) = self.split(name) {
                groups.entry(generic).or_default().push((period, column));
            }
        }
        groups.retain(|_, points| {
            points.sort_unstable();
            points.dedup_by_key(|&mut (period, _)| period);
            points.len() > 1 || points[0].0 == 1
        });
        // A lone column is a trajectory only in a model of one period.
        if groups.values().any(|points| points[points.len() - 1].0 > 1) {
            groups.retain(|_, points| points.len() > 1);
        }
        groups
    }
}

/// The columns that a naming explains, and those among them whose periods come in even steps.
fn fit(groups: &Groups) -> (usize, usize) {
    let is_even = |points: &&Vec<(u32, usize)>| points.windows(3).all(|w| w[1].0 - w[0].0 == w[2].0 - w[1].0);
    (groups.values().map(Vec::len).sum(), groups.values().filter(is_even).map(Vec::len).sum())
}

impl Periods {
    pub fn find(rows: &Names, row_kinds: &[RowKind], columns: &Names, matrix: &CscMatrix<f64>) -> Self {
        let namings = [Naming::LastIndex, Naming::Guide, Naming::FirstIndex].into_iter();
        let candidates = namings.map(|naming| (naming, naming.group(columns)));
        let Some((naming, groups)) = candidates.min_by_key(|(_, groups)| Reverse(fit(groups))) else {
            return Self::default();
        };
        let state_equation = |(row, name): (usize, &str)| {
            let (generic, period) = naming.split(name).filter(|&(_, period)| period > 0)?;
            let points = groups.get(&generic)?;
            let column = points[points.binary_search_by_key(&period, |&(period, _)| period).ok()?].1;
            let defines =
                row_kinds[row] != RowKind::Free && matrix.col(column).row_indices().binary_search(&row).is_ok();
            (defines && *columns[column] == *name).then_some(StateEquation { period, row, column })
        };
        let mut state_equations: Vec<_> =
            rows.iter().map(|name| &**name).enumerate().filter_map(state_equation).collect();
        state_equations.sort_by_key(|equation| equation.period);
        let trajectories: Vec<_> = groups
            .into_iter()
            .map(|((head, tail), points)| Trajectory { name: [head, tail].concat(), points })
            .collect();
        let count = trajectories.iter().map(Trajectory::last_period).max().unwrap_or(0);
        Self { count, trajectories, state_equations }
    }

    /// The trajectory with this generic name. The periods or underscores that pad a name may be left out or added.
    pub fn trajectory(&self, name: &str) -> Option<&Trajectory> {
        let bare = |name| str::trim_end_matches(name, ['.', '_']);
        self.trajectories.iter().find(|trajectory| trajectory.name == name).or_else(|| {
            let mut alike = self.trajectories.iter().filter(|trajectory| bare(&trajectory.name) == bare(name));
            alike.next().filter(|_| alike.next().is_none())
        })
    }

    /// The trajectories that have state equations.
    pub fn states(&self) -> Vec<&Trajectory> {
        let defined: foldhash::HashSet<usize> = self.state_equations.iter().map(|equation| equation.column).collect();
        let is_state = |trajectory: &&Trajectory| trajectory.points.iter().any(|(_, column)| defined.contains(column));
        self.trajectories.iter().filter(is_state).collect()
    }

    /// The generic name and period of a row or column, by the first naming that fits it.
    pub fn split_name(name: &str) -> Option<(String, u32)> {
        // Pyomo ends its rows' names with an underscore.
        let name = name.strip_suffix('_').unwrap_or(name);
        let ((head, tail), period) = Naming::LastIndex.split(name).or_else(|| Naming::Guide.split(name))?;
        Some(([head, tail].concat(), period))
    }
}

impl Trajectory {
    pub fn last_period(&self) -> u32 {
        self.points.last().map_or(0, |&(period, _)| period)
    }
}
