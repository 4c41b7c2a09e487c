//! Splits the index parts of a variable's names into labels.
//!
//! A label may hold the separator itself, as `natural_gas` does in Pyomo's `flow(natural_gas_boiler_7)`. The variable
//! then has as many indices as its shortest name shows, and one of them takes the surplus.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashSet;

use super::labels::{Class, Moment, is_decimal};
use super::timestamp::Timestamp;

/// Enough names to tell which index takes the surplus.
const SAMPLE: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Comma,
    TwoUnderscores,
    Underscore,
    /// As JuMP writes `x[a_b,1]`, which becomes `x_a_b,1_`.
    UnderscoreOrComma,
    None,
}

pub struct Splitter {
    separator: Separator,
    /// Whether underscores inside a timestamp separate nothing.
    has_stamps: bool,
    /// Whether what follows the timestamps as `_02_00` is their offset from UTC.
    has_offsets: bool,
    /// Whether an extra underscore before a digit is a minus, since only some names have one.
    has_minus: bool,
    pub arity: usize,
    /// The index that takes the surplus.
    wide: usize,
}

/// At most about `count` of the items, evenly spread.
pub fn sample<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    // An odd step does not fall in with an index of 2, 12 or 24 labels.
    items.iter().step_by((items.len() / count) | 1)
}

fn is_minus(text: &str) -> bool {
    matches!(text.as_bytes(), [b'_', b'1'..=b'9', ..])
}

impl Splitter {
    pub fn new(bodies: &[&str], separator: Separator) -> Self {
        let stamp = |body: &&str| {
            let mut starts = std::iter::once(0).chain(body.match_indices(['_', ',']).map(|(place, _)| place + 1));
            starts.find_map(|start| Timestamp::at_start(&body[start..], true))
        };
        let is_underscored = matches!(separator, Separator::Underscore | Separator::UnderscoreOrComma);
        let has_stamps = is_underscored && sample(bodies, SAMPLE).all(|body| stamp(body).is_some());
        let has_offset = |body| stamp(body).is_some_and(|(stamp, _)| stamp.offset.is_some());
        let has_offsets = has_stamps && sample(bodies, SAMPLE).all(has_offset);
        let is_signed = |body: &&str| {
            is_minus(body) || body.match_indices(['_', ',']).any(|(place, _)| is_minus(&body[place + 1..]))
        };
        let may_be_signed = |body: &&&str| body.starts_with('_') || body.contains("__") || body.contains(",_");
        let signed =
            if is_underscored { bodies.iter().filter(may_be_signed).filter(|body| is_signed(body)).count() } else { 0 };
        let has_minus = signed > 0 && (signed < bodies.len() || bodies.iter().all(|body| is_minus(body)));
        let mut splitter = Self { separator, has_stamps, has_offsets, has_minus, arity: usize::MAX, wide: 0 };
        let mut tokens = Vec::new();
        let mut most = 0;
        for body in bodies {
            let count = match separator {
                Separator::Comma => 1 + memchr::memchr_iter(b',', body.as_bytes()).count(),
                Separator::Underscore if !has_stamps && !has_minus => {
                    1 + memchr::memchr_iter(b'_', body.as_bytes()).count()
                }
                _ => {
                    splitter.tokenise(body, &mut tokens);
                    tokens.len()
                }
            };
            splitter.arity = splitter.arity.min(count);
            most = most.max(count);
        }
        if most > splitter.arity {
            let candidates = (0..splitter.arity).rev();
            splitter.wide = candidates.min_by_key(|&wide| Self { wide, ..splitter }.disorder(bodies)).unwrap_or(0);
        }
        splitter
    }

    /// Least for the reading in which most indices are numbers throughout, then fewest mix numbers and words at their
    /// start, and then the labels are fewest.
    fn disorder(&self, bodies: &[&str]) -> (Reverse<usize>, usize, usize) {
        let mut sets = vec![HashSet::default(); self.arity];
        let mut tokens = Vec::new();
        for body in sample(bodies, SAMPLE) {
            for (set, label) in sets.iter_mut().zip(self.labels(body, &mut tokens)) {
                set.insert(label);
            }
        }
        let numeric = sets
            .iter()
            .filter(|set| set.iter().all(|label| is_decimal(label) || Moment::of(label).class() != Class::Word))
            .count();
        let starts_numeric = |label: &&str| label.starts_with(|c: char| c.is_ascii_digit());
        let mixed = sets.iter().filter(|set| set.iter().any(starts_numeric) && !set.iter().all(starts_numeric)).count();
        (Reverse(numeric), mixed, sets.iter().map(HashSet::len).sum())
    }

    fn tokenise(&self, body: &str, tokens: &mut Vec<Range<usize>>) {
        tokens.clear();
        let bytes = body.as_bytes();
        let mut start = 0;
        loop {
            let stamp = self.has_stamps.then(|| Timestamp::at_start(&body[start..], self.has_offsets)).flatten();
            let from =
                start + stamp.map_or(usize::from(self.has_minus && is_minus(&body[start..])), |(_, length)| length);
            let rest = &bytes[from..];
            let (found, width) = match self.separator {
                Separator::Comma => (rest.iter().position(|&byte| byte == b','), 1),
                Separator::Underscore => (rest.iter().position(|&byte| byte == b'_'), 1),
                Separator::UnderscoreOrComma => (rest.iter().position(|byte| b"_,".contains(byte)), 1),
                Separator::TwoUnderscores => (rest.windows(2).position(|pair| pair == b"__"), 2),
                Separator::None => (None, 0),
            };
            let Some(offset) = found else { return tokens.push(start..bytes.len()) };
            tokens.push(start..from + offset);
            start = from + offset + width;
        }
    }

    /// The labels, as slices of `body`. `tokens` is work space.
    pub fn labels<'n>(&self, body: &'n str, tokens: &mut Vec<Range<usize>>) -> impl Iterator<Item = &'n str> {
        self.tokenise(body, tokens);
        let surplus = tokens.len() - self.arity;
        (0..self.arity).map(move |index| {
            let first = if index > self.wide { index + surplus } else { index };
            let last = if index >= self.wide { index + surplus } else { index };
            let label = &body[tokens[first].start..tokens[last].end];
            if self.separator == Separator::Comma { unwrapped(label, index > 0) } else { label }
        })
    }
}

/// A label without its quotes, the blank after a comma (which PuLP writes as `_`), and the brackets of a nested tuple.
fn unwrapped(mut label: &str, follows_comma: bool) -> &str {
    let bytes = label.as_bytes();
    if bytes.first().is_some_and(u8::is_ascii_alphanumeric) && bytes.last().is_some_and(u8::is_ascii_alphanumeric) {
        return label;
    }
    // A second underscore is a minus.
    label = label.strip_prefix(['_', ' ']).filter(|_| follows_comma).unwrap_or(label);
    if !label.contains(')') {
        label = label.trim_start_matches('(');
    } else if !label.contains('(') {
        label = label.trim_end_matches(')');
    }
    label.trim_matches(['\'', '"'])
}
