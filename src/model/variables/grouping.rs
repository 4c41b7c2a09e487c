//! Groups names into variables, and finds the labels in each name.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::labels::{Moment, integer};
use super::splitting::{Separator, Splitter, sample};
use super::timestamp::Timestamp;
use crate::model::names::{Names, split_digits, without_serial};

/// How a variable's names carry their labels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Style {
    /// `stock[north,12]`
    Square,
    /// `stock(north,12)`, `stock(north_12)`
    Round,
    /// `stock_north_12`
    Underscored,
    /// Six characters, then two or more digits: `stock.12`.
    Guide,
    /// `x1187`
    Numbered,
    Scalar,
}

/// A variable whose labels are still slices of its names.
#[derive(Clone)]
pub struct Family<'n> {
    pub name: String,
    pub style: Style,
    pub columns: Vec<usize>,
    pub arity: usize,
    /// `arity` labels for each column.
    pub cells: Vec<&'n str>,
}

/// Names that agree outside their index parts. A name has one such part for each pair of brackets.
struct Group<'n> {
    name: String,
    style: Style,
    columns: Vec<usize>,
    /// For each index part, its text in each name.
    parts: Vec<Vec<&'n str>>,
}

/// The style, the text before the first index part, and whatever else tells variables apart.
type Key<'n> = (Style, &'n str, String);

/// `has_commas` says that only commas part the labels in round brackets. Otherwise that is guessed.
pub fn families<'n>(columns: &'n Names, rows: &Names, has_commas: bool) -> Vec<Family<'n>> {
    let mut groups: IndexMap<Key, Group, RandomState> = IndexMap::default();
    let mut parts = Vec::new();
    let mut current = 0;
    let counted = counted_stems(columns);
    for (column, name) in columns.iter().enumerate() {
        parts.clear();
        let key = bracketed(without_serial(name), &mut parts).unwrap_or_else(|| {
            parts.clear();
            bare(name, rows, &counted, &mut parts)
        });
        if groups.get_index(current).is_none_or(|(known, _)| *known != key) {
            let entry = groups.entry(key);
            current = entry.index();
            entry.or_insert_with_key(|key| Group::new(key, parts.len()));
        }
        groups[current].columns.push(column);
        groups[current].parts.iter_mut().zip(&parts).for_each(|(texts, &text)| texts.push(text));
    }
    let groups: Vec<_> = groups.into_values().flat_map(|group| group.refine(columns)).collect();
    let round = if has_commas { Separator::Comma } else { separator(&groups, Style::Round) };
    let square = separator(&groups, Style::Square);
    let mut families: Vec<_> = groups.into_iter().map(|group| group.split(round, square)).collect();
    families.sort_by_key(|family| family.columns[0]);
    families
}

/// Reads `head(part)`, or `head(part)text(part)` and the like, as Pyomo's blocks and Calliope give.
fn bracketed<'n>(name: &'n str, parts: &mut Vec<&'n str>) -> Option<Key<'n>> {
    let bytes = name.as_bytes();
    let first = memchr::memchr2(b'(', b'[', bytes).filter(|&place| place > 0)?;
    // In JuMP's `flow_(a,b),1_` the underscores are the brackets.
    (!(bytes[first - 1] == b'_' && name.ends_with('_') && !name.ends_with(")_"))).then_some(())?;
    let (style, open, close) =
        if bytes[first] == b'(' { (Style::Round, b'(', b')') } else { (Style::Square, b'[', b']') };
    let mut between = String::new();
    let mut depth = 0_usize;
    let mut start = first;
    for place in memchr::memchr2_iter(open, close, bytes) {
        if bytes[place] == open {
            depth += 1;
            if depth == 1 && place > first {
                between.extend([&name[start..place], "("]);
            }
        } else {
            depth = depth.checked_sub(1)?;
            if depth == 0 {
                parts.push(&name[start..place]);
            }
        }
        if depth == usize::from(bytes[place] == open) {
            start = place + 1;
        }
    }
    between += &name[start..];
    (depth == 0).then_some((style, &name[..first], between))
}

/// The stem and period of a name in the guide's form.
pub fn guide_form(name: &str) -> Option<(&str, &str)> {
    let (stem, digits) = name.split_at(name.char_indices().nth(6)?.0);
    (digits.len() >= 2 && integer(digits).is_some()).then_some((stem, digits))
}

/// The stems whose numbers grow into the guide's form, as `output9` does into `output10`.
fn counted_stems(columns: &Names) -> HashSet<&str> {
    let stem = |name| {
        let (letters, digits) = split_digits(name);
        let is_last_short = !digits.is_empty() && digits.bytes().all(|byte| byte == b'9') && guide_form(name).is_none();
        (is_last_short && columns.contains(&*format!("{letters}1{}", "0".repeat(digits.len())))).then_some(letters)
    };
    columns.iter().filter(|name| name.ends_with('9')).filter_map(|name| stem(name)).collect()
}

fn bare<'n>(name: &'n str, rows: &Names, counted: &HashSet<&str>, parts: &mut Vec<&'n str>) -> Key<'n> {
    let (letters, digits) = split_digits(name);
    // `X0000017` and `build2030` only look like the guide's form, unless a state equation bears the name.
    let is_doubtful = letters.len() <= 2 || (letters.len() < 6 && digits.len() == 4 && Moment::of(digits).is_year());
    let is_guide = || !letters.ends_with('_') && !counted.contains(letters) && (!is_doubtful || rows.contains(name));
    let guide = guide_form(name).filter(|_| is_guide());
    // JuMP puts an underscore before a name that starts with `e`, and one for the closing bracket.
    let lead = name.len() - name.trim_start_matches('_').len();
    let underscored = name[lead..].find('_').map(|place| (&name[..lead + place], &name[lead + place + 1..]));
    // A date may touch the name, as in `output2030_01_05`.
    let dated = |head: &str| {
        Some(split_digits(head).0.len())
            .filter(|&start| start > 0 && Timestamp::at_start(&name[start..], true).is_some())
    };
    let underscored = underscored.map(|(head, body)| dated(head).map_or((head, body), |start| name.split_at(start)));
    let underscored = underscored.map(|(head, body)| (head, body.strip_suffix('_').unwrap_or(body)));
    let underscored = underscored.filter(|(_, body)| !body.is_empty());
    let (style, head, body) = match (guide, underscored) {
        (Some((stem, period)), _) => (Style::Guide, stem, period),
        (None, Some((head, body))) => (Style::Underscored, head, body),
        _ if !letters.is_empty() && !digits.is_empty() => (Style::Numbered, letters, digits),
        _ => return (Style::Scalar, name, String::new()),
    };
    parts.push(body);
    let mut shape = String::new();
    if style == Style::Underscored {
        // An empty token is a minus that the writer has replaced.
        for token in body.split(['_', ',']).filter(|token| !token.is_empty()) {
            let kind = if token.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) { '9' } else { 'a' };
            if kind == '9' || !shape.ends_with('a') {
                shape.push(kind);
            }
        }
    }
    (style, head, shape)
}

/// What the writer of these names puts between labels.
fn separator(groups: &[Group], style: Style) -> Separator {
    let last_parts = || groups.iter().filter(|group| group.style == style).filter_map(|group| group.parts.last());
    let columns_with = |mark: &str| -> usize {
        last_parts().filter(|texts| sample(texts, 20).all(|text| text.contains(mark))).map(Vec::len).sum()
    };
    if columns_with(",") > 0 {
        Separator::Comma
    } else if 2 * columns_with("__") > last_parts().map(Vec::len).sum() {
        Separator::TwoUnderscores
    } else {
        Separator::Underscore
    }
}

impl<'n> Group<'n> {
    fn new((style, head, rest): &Key<'n>, parts: usize) -> Self {
        let name = match style {
            Style::Round | Style::Square => [head, rest.replace('(', "").as_str()].concat(),
            _ => head.to_string(),
        };
        Self { name, style: *style, columns: Vec::new(), parts: vec![Vec::new(); parts] }
    }

    /// Corrects what one name alone could not show.
    fn refine(mut self, names: &'n Names) -> Vec<Self> {
        match self.style {
            Style::Round | Style::Square if self.parts.len() > 1 => self.by_first_part(names),
            Style::Underscored => self.as_guide_form(names).unwrap_or_else(|| {
                self.lengthen_name();
                vec![self]
            }),
            _ => vec![self],
        }
    }

    /// In `variables(flow_out)(…)` the first part names the variable. The sign is that it decides how many labels follow.
    fn by_first_part(self, names: &Names) -> Vec<Self> {
        let mut groups: IndexMap<&str, Self, RandomState> = IndexMap::default();
        for (member, &column) in self.columns.iter().enumerate() {
            let first = self.parts[0][member];
            let group = groups.entry(first).or_insert_with(|| {
                let name = names[column][..super::offset(&names[column], first) + first.len() + 1].to_string();
                Self { name, style: self.style, columns: Vec::new(), parts: vec![Vec::new(); self.parts.len() - 1] }
            });
            group.columns.push(column);
            group.parts.iter_mut().zip(&self.parts[1..]).for_each(|(texts, all)| texts.push(all[member]));
        }
        let marks = |group: &Self| group.parts[0][0].matches("__").count() + group.parts[0][0].matches(',').count();
        let differ = groups.values().any(|group| marks(group) != marks(&groups[0]));
        if differ { groups.into_values().collect() } else { vec![self] }
    }

    /// `flow_101 flow_102 flow_201 flow_202` are two trajectories in the guide's form, as only then are the steps even.
    fn as_guide_form(&self, names: &'n Names) -> Option<Vec<Self>> {
        let is_even = |labels: &[&str]| {
            let mut numbers: Vec<_> = labels.iter().filter_map(|label| integer(label)).collect();
            numbers.sort_unstable();
            numbers.len() > 1 && numbers.windows(3).all(|three| three[1] - three[0] == three[2] - three[1])
        };
        let mut groups: IndexMap<&str, Self, RandomState> = IndexMap::default();
        for &column in &self.columns {
            let (stem, period) = guide_form(&names[column]).filter(|(stem, _)| !stem.ends_with('_'))?;
            let group = groups.entry(stem).or_insert_with(|| Self::new(&(Style::Guide, stem, String::new()), 1));
            group.columns.push(column);
            group.parts[0].push(period);
        }
        let starts = |labels: &[&str]| labels.iter().any(|label| integer(label) == Some(1));
        let fits = groups.values().all(|group| is_even(&group.parts[0]) && starts(&group.parts[0]));
        (fits && !is_even(&self.parts[0])).then(|| groups.into_values().collect())
    }

    /// Moves words that all names share from the labels to the name: `gas_use_1` is `gas_use` at 1.
    fn lengthen_name(&mut self) {
        while let Some((word, _)) = self.parts[0][0].split_once('_') {
            let is_shared = |body: &&str| body.strip_prefix(word).is_some_and(|rest| rest.starts_with('_'));
            if word.starts_with(|c: char| c.is_ascii_digit()) || !self.parts[0].iter().all(is_shared) {
                break;
            }
            self.name.extend(["_", word]);
            self.parts[0].iter_mut().for_each(|body| *body = &body[word.len() + 1..]);
        }
    }

    fn split(mut self, round: Separator, square: Separator) -> Family<'n> {
        let separator = match self.style {
            Style::Round => round,
            Style::Square => square,
            Style::Underscored if self.parts[0][0].contains(',') => Separator::UnderscoreOrComma,
            Style::Underscored => Separator::Underscore,
            Style::Guide | Style::Numbered | Style::Scalar => Separator::None,
        };
        let splitters: Vec<_> = self.parts.iter().map(|texts| Splitter::new(texts, separator)).collect();
        let arity = splitters.iter().map(|splitter| splitter.arity).sum();
        let mut cells = Vec::with_capacity(arity * self.columns.len());
        let mut tokens = Vec::new();
        for member in 0..self.columns.len() {
            for (splitter, texts) in splitters.iter().zip(&self.parts) {
                cells.extend(splitter.labels(texts[member], &mut tokens));
            }
        }
        // PuLP writes `x_('a',_1)`.
        if self.style == Style::Round && self.name.len() > 1 && self.name.ends_with('_') {
            self.name.pop();
        }
        Family { name: self.name, style: self.style, columns: self.columns, arity, cells }
    }
}

impl<'n> Family<'n> {
    pub fn labels(&self, member: usize) -> &[&'n str] {
        &self.cells[member * self.arity..][..self.arity]
    }

    /// For a family of one index that was gathered from several.
    pub fn in_order(self) -> Self {
        let mut members: Vec<_> = self.columns.into_iter().zip(self.cells).collect();
        members.sort_unstable();
        let (columns, cells) = members.into_iter().unzip();
        Self { columns, cells, ..self }
    }
}
