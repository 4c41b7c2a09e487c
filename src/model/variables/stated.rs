//! Time that the user states: by `TIME`, or by a criterion on a generic name.

use std::ops::Range;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::grouping::{Family, Style, guide_form};
use super::offset;
use crate::model::Diagnostic;
use crate::model::names::{Names, without_serial};
use crate::model::pattern::Pattern;

/// Stands for the time index in a pattern.
pub const TIME_MARK: &str = "{t}";

/// A year, a month, a day, an hour and a minute.
const MOST_MARKS: usize = 5;

/// Before a pattern, says that its columns have no time.
pub const NO_TIME: &str = "NONE:";

/// What the user has said about a variable.
#[derive(Clone)]
pub struct Stated {
    /// The indices that are time; none for a variable without.
    pub positions: Vec<usize>,
    /// The number of the statement.
    pub statement: usize,
}

/// A way to tell the time labels in a name.
pub enum Rule<'a> {
    /// The patterns before, between and after the labels. One alone leaves no label.
    Around(Vec<Pattern>),
    Generic(&'a str),
}

/// The positions, from `from` on, of the labels that stand between the patterns in `name[start..]`. One mark covers
/// several labels that only underscores part, as in `2012_13`. Later and shorter readings come first.
fn positions(patterns: &[Pattern], name: &str, start: usize, labels: &[&str], from: usize) -> Option<Vec<usize>> {
    let (before, rest) = patterns.split_first()?;
    if rest.is_empty() {
        return before.matches_whole(&name[start..]).then(Vec::new);
    }
    let begin = |position: usize| offset(name, labels[position]);
    let end = |position: usize| begin(position) + labels[position].len();
    let reading = |first: usize, last: usize| {
        let is_one = (first..last).all(|position| &name[end(position)..begin(position + 1)] == "_");
        // GLPK and PuLP quote some labels and not others.
        let is_quoted = name[start..begin(first)].ends_with('\'') && name[end(last)..].starts_with('\'');
        let fitting = |quote: usize| {
            (is_one && before.matches_whole(&name[start..begin(first) - quote])).then_some(())?;
            positions(rest, name, end(last) + quote, labels, last + 1)
        };
        let later = fitting(0).or_else(|| fitting(is_quoted.then_some(1)?))?;
        Some((first..=last).chain(later).collect())
    };
    let spans =
        (0..labels.len()).flat_map(|extra| (from..labels.len() - extra).rev().map(move |first| (first, first + extra)));
    spans.into_iter().find_map(|(first, last)| reading(first, last))
}

impl Rule<'_> {
    pub fn around(pattern: &str) -> Result<Self, Diagnostic> {
        let marks = pattern.matches(TIME_MARK).count();
        match pattern.get(..NO_TIME.len()).filter(|start| start.eq_ignore_ascii_case(NO_TIME)) {
            Some(_) if marks == 0 => Ok(Self::Around(vec![Pattern::new(&pattern[NO_TIME.len()..])])),
            None if (1..=MOST_MARKS).contains(&marks) => Ok(Self::Around(pattern.split(TIME_MARK).map(Pattern::new).collect())),
            _ => Err(Diagnostic::error(format!("TIME needs {TIME_MARK} in `{pattern}`, at each of up to {MOST_MARKS} indices of time"))
                .suggest("write it like TIME stock(*,{t}); TIME NONE:cap(*) says that columns have no time, and TIME NONE that the model has none")),
        }
    }

    /// The indices of a name that are time.
    fn indices_in(&self, name: &str, labels: &[&str]) -> Option<Vec<usize>> {
        match self {
            Self::Around(patterns) => {
                let is_within = labels.last().is_none_or(|label| offset(name, label) + label.len() <= name.len());
                is_within.then(|| positions(patterns, name, 0, labels, 0)).flatten()
            }
            Self::Generic(_) => {
                labels.iter().rposition(|label| self.accepts(name, label)).map(|position| vec![position])
            }
        }
    }

    /// Whether it fits a family, and makes time of the first index.
    pub fn marks_first_index(&self, family: &Family, names: &Names) -> bool {
        let name = without_serial(&names[family.columns[0]]);
        self.indices_in(name, family.labels(0)).is_some_and(|positions| positions.contains(&0))
    }

    /// Whether a slice of the name is its only label of time.
    fn accepts(&self, name: &str, label: &str) -> bool {
        match self {
            Self::Around(patterns) => patterns.len() == 2 && positions(patterns, name, 0, &[label], 0).is_some(),
            Self::Generic(generic) => {
                label.starts_with(|c: char| c.is_ascii_digit())
                    && offset(name, label) + label.len() <= name.len()
                    && unpadded(&generic_name(name, &[label])) == unpadded(generic)
            }
        }
    }

    /// Rules out most names at little cost.
    fn may_accept(&self, name: &str) -> bool {
        match self {
            Self::Around(patterns) => patterns[0].may_start(name),
            Self::Generic(generic) => name.chars().next() == generic.chars().next(),
        }
    }

    /// The part of a name that is its time although it is no index: a run of digits, the period of the guide's form,
    /// or a word that the pattern singles out.
    fn label_in<'n>(&self, name: &'n str) -> Option<&'n str> {
        let runs = name.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
        let number = runs.chain(guide_form(name).map(|(_, period)| period)).find(|run| self.accepts(name, run));
        let Self::Around(patterns) = self else { return number };
        let [before, after] = &patterns[..] else { return None };
        let cuts = || (0..=name.len()).filter(|&place| name.is_char_boundary(place));
        let word = || {
            (!before.text.ends_with('*') && !after.text.starts_with('*')).then_some(())?;
            let start = cuts().rfind(|&place| place < name.len() && before.matches_whole(&name[..place]))?;
            let end = cuts().find(|&place| place > start && after.matches_whole(&name[place..]))?;
            Some(&name[start..end]).filter(|word| !word.contains([',', '(', ')', '[', ']']))
        };
        number.or_else(word)
    }

    /// Records the time of each family that the rule fits, and says whether there is one. Columns whose time label is
    /// no index leave their family for new ones.
    pub fn apply<'n>(
        &self,
        statement: usize,
        names: &'n Names,
        families: &mut Vec<(Family<'n>, Option<Stated>)>,
    ) -> bool {
        let mut split_off: IndexMap<String, Family, RandomState> = IndexMap::default();
        let mut is_used = false;
        for (family, time) in families.iter_mut() {
            let name = |member: usize| without_serial(&names[family.columns[member]]);
            let members = || (0..family.columns.len()).filter(|&member| self.may_accept(name(member)));
            if let Some(positions) = members().find_map(|member| self.indices_in(name(member), family.labels(member))) {
                *time = Some(Stated { positions, statement });
                is_used = true;
                continue;
            }
            let leaving: Vec<_> = members().filter_map(|member| Some((member, self.label_in(name(member))?))).collect();
            for &(member, label) in &leaving {
                let new = split_off.entry(generic_name(name(member), &[label])).or_insert_with_key(|name| Family {
                    name: name.clone(),
                    style: Style::Numbered,
                    columns: Vec::new(),
                    arity: 1,
                    cells: Vec::new(),
                });
                new.columns.push(family.columns[member]);
                new.cells.push(label);
            }
            if !leaving.is_empty() {
                let stays = |member: &usize| leaving.binary_search_by_key(member, |&(left, _)| left).is_err();
                let staying: Vec<_> = (0..family.columns.len()).filter(stays).collect();
                family.cells = staying.iter().flat_map(|&member| family.labels(member)).copied().collect();
                family.columns = staying.iter().map(|&member| family.columns[member]).collect();
            }
        }
        is_used |= !split_off.is_empty();
        families.retain(|(family, _)| !family.columns.is_empty());
        let stated = Stated { positions: vec![0], statement };
        families.extend(split_off.into_values().map(|family| (family.in_order(), Some(stated.clone()))));
        is_used
    }
}

/// Whether some columns have this generic name, be their numbers taken for time or not.
pub fn is_generic_name(generic: &str, columns: &Names) -> bool {
    let rule = Rule::Generic(generic);
    columns.iter().any(|name| rule.may_accept(name) && rule.label_in(without_serial(name)).is_some())
}

/// In 1988 short names were padded with periods or underscores.
pub fn unpadded(name: &str) -> &str {
    name.trim_end_matches(['.', '_'])
}

/// What remains of a name without the labels, which are slices of it, and one separator for each.
pub fn generic_name(name: &str, labels: &[&str]) -> String {
    let mut spans: Vec<_> = labels.iter().map(|label| offset(name, label)..offset(name, label) + label.len()).collect();
    spans.sort_by_key(|span| std::cmp::Reverse(span.start));
    let cut = |name: String, span: &Range<usize>| match (name.get(..span.start), name.get(span.end..)) {
        (Some(before), Some(after)) => joined(before, after),
        _ => name,
    };
    spans.iter().fold(name.into(), cut)
}

fn joined(mut before: &str, mut after: &str) -> String {
    const SEPARATORS: [&str; 5] = [",_", ", ", "__", ",", "_"];
    for (open, close) in [("'", "'"), ("\"", "\"")] {
        (before, after) = before.strip_suffix(open).zip(after.strip_prefix(close)).unwrap_or((before, after));
    }
    if let Some((before, after)) = before.strip_suffix(['(', '[']).zip(after.strip_prefix([')', ']'])) {
        // A tuple of labels inside the brackets leaves a separator too.
        let is_inner = before.ends_with(['(', '[', ',']);
        return if is_inner { joined(before, after) } else { [before, after].concat() };
    }
    // JuMP writes the closing bracket as an underscore.
    let is_closing = after == "_" && before.ends_with(',');
    match SEPARATORS.iter().find_map(|separator| after.strip_prefix(separator)).filter(|_| !is_closing) {
        Some(rest) => after = rest,
        None if after.is_empty() => before = before.strip_suffix('_').unwrap_or(before),
        None => before = SEPARATORS.iter().find_map(|separator| before.strip_suffix(separator)).unwrap_or(before),
    }
    [before, after].concat()
}
