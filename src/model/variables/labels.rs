//! Labels as places in time: whole numbers, timestamps and words, and how much each looks like time.

use std::cmp::Ordering;

use super::timestamp::Timestamp;
use crate::model::Names;

/// A longer number is a date or an identifier.
const MOST_DIGITS: usize = 7;

const OPENINGS: [&str; 7] = ["init", "ini", "initial", "start", "begin", "first", "opening"];
const CLOSINGS: [&str; 5] = ["end", "final", "last", "terminal", "closing"];

/// Each list is in the order of time. Months and weekdays may be cut to three letters.
const CALENDAR: [&str; 4] = [
    "january february march april may june july august september october november december",
    "monday tuesday wednesday thursday friday saturday sunday",
    "spring summer autumn fall winter",
    "weekday weekend morning noon afternoon day evening night",
];

/// What stands before the number in `week3`, and, with less certainty, in `t3`.
const UNITS: [&str; 17] = [
    "time", "timestep", "step", "period", "hour", "hr", "day", "week", "wk", "month", "quarter", "season", "year",
    "yr", "fy", "rp", "td",
];
const INITIALS: [&str; 8] = ["t", "ts", "h", "d", "w", "m", "q", "y"];

pub fn integer(label: &str) -> Option<u32> {
    let is_plain = label.len() <= MOST_DIGITS && label.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| label.parse().ok()).flatten()
}

/// GLPK writes a minus as `~`, and Pyomo and PuLP as `_`.
fn signed(label: &str) -> Option<i32> {
    match label.strip_prefix(['-', '~', '_']) {
        Some(digits) => integer(digits).filter(|&size| size > 0).map(|size| -(size as i32)),
        None => integer(label).map(|number| number as i32),
    }
}

fn is_one_of(words: &[&str], label: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(label))
}

fn calendar_rank(label: &str) -> Option<u8> {
    let is_spelt = |word: &str| word.eq_ignore_ascii_case(label);
    let words = CALENDAR.iter().enumerate().flat_map(|(list, words)| words.split(' ').map(move |word| (list, word)));
    let mut words = words.take_while(|_| label.len() >= 3 && label.bytes().all(|byte| byte.is_ascii_alphabetic()));
    words.position(|(list, word)| is_spelt(word) || (list < 2 && is_spelt(&word[..3]))).map(|rank| rank as u8)
}

/// Runs of digits, and runs of other characters.
fn runs(text: &str) -> impl Iterator<Item = &[u8]> {
    text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit())
}

/// Whether two labels differ only in their numbers.
fn is_same_shape(a: &str, b: &str) -> bool {
    let shape = |text| runs(text).map(|run| Some(run).filter(|run| !run[0].is_ascii_digit()));
    shape(a).eq(shape(b))
}

/// A text that sorts its numbers by their value: `t2` before `t10`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Natural<'a>(pub &'a str);

impl Ord for Natural<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        fn key(run: &[u8]) -> (bool, usize, &[u8]) {
            let digits = &run[run.iter().take_while(|&&byte| byte == b'0').count()..];
            if run[0].is_ascii_digit() { (false, digits.len(), digits) } else { (true, 0, run) }
        }
        runs(self.0).map(key).cmp(runs(other.0).map(key)).then_with(|| self.0.cmp(other.0))
    }
}

impl PartialOrd for Natural<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A label's place in time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Moment<'a> {
    /// A word such as `init`.
    Opening(Natural<'a>),
    Number(i32),
    Stamp(Timestamp),
    /// The name of a month or the like, with its rank.
    Calendar(u8, Natural<'a>),
    Word(Natural<'a>),
    /// A word such as `end`.
    Closing(Natural<'a>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Word,
    Number,
    Stamp,
}

impl<'a> Moment<'a> {
    pub fn of(label: &'a str) -> Self {
        let stamp = || Timestamp::parse(label).map(Self::Stamp);
        signed(label).map(Self::Number).or_else(stamp).unwrap_or_else(|| Self::word(label))
    }

    fn word(label: &'a str) -> Self {
        match calendar_rank(label) {
            Some(rank) => Self::Calendar(rank, Natural(label)),
            None if is_one_of(&OPENINGS, label) => Self::Opening(Natural(label)),
            None if is_one_of(&CLOSINGS, label) => Self::Closing(Natural(label)),
            None => Self::Word(Natural(label)),
        }
    }

    pub fn class(self) -> Class {
        match self {
            Self::Number(_) => Class::Number,
            Self::Stamp(_) => Class::Stamp,
            _ => Class::Word,
        }
    }

    pub fn number(self) -> Option<i32> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn stamp(self) -> Option<Timestamp> {
        if let Self::Stamp(stamp) = self { Some(stamp) } else { None }
    }

    pub fn is_year(self) -> bool {
        matches!(self, Self::Number(1900..=2200))
    }

    /// One spelling for all labels that stand for this moment.
    pub fn key(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Stamp(stamp) => format!("{stamp}{}", stamp.offset_text()),
            Self::Opening(word) | Self::Calendar(_, word) | Self::Word(word) | Self::Closing(word) => word.0.into(),
        }
    }
}

/// A moment for each label of an index, and no two the same. `is_west` is the sign of offsets that have none.
pub fn moments(labels: &Names, is_west: bool) -> Vec<Moment<'_>> {
    let read = |label| match Moment::of(label) {
        Moment::Stamp(stamp) if is_west => Moment::Stamp(stamp.west()),
        moment => moment,
    };
    let moments: Vec<_> = labels.iter().map(|label| read(label)).collect();
    let mut sorted: Vec<_> = moments.iter().filter(|moment| moment.class() != Class::Word).collect();
    sorted.sort_unstable();
    // Among fiscal years, `2010-11` is no month; and among `0.5` and `1.5`, `1` is no whole number.
    let is_mixed = !sorted.is_empty() && sorted.len() < moments.len();
    let is_one_kind =
        || labels.iter().all(|label| is_same_shape(label, &labels[0])) || labels.iter().all(|label| is_decimal(label));
    if sorted.windows(2).any(|pair| pair[0] == pair[1]) || (is_mixed && is_one_kind()) {
        return labels.iter().map(|label| Moment::word(label)).collect();
    }
    moments
}

/// Pyomo writes the point as `_`.
pub fn decimal(label: &str) -> Option<f64> {
    let is_plain =
        label.starts_with(|c: char| c.is_ascii_digit() || c == '-') && label.ends_with(|c: char| c.is_ascii_digit());
    is_plain.then(|| label.replace('_', ".").parse().ok()).flatten()
}

pub fn is_decimal(label: &str) -> bool {
    decimal(label).is_some()
}

/// Whether offsets without a sign lie west of Greenwich. Only then do the clocks change without a jump in time.
pub fn is_west<'a>(indices: impl Iterator<Item = &'a Names>) -> bool {
    let is_unsigned = |labels: &&Names| Timestamp::parse(&labels[0]).is_some_and(|stamp| !stamp.is_signed);
    let Some(labels) = indices.filter(is_unsigned).max_by_key(|labels| labels.len()) else { return false };
    let unevenness = |sign: fn(Timestamp) -> Timestamp| {
        let mut times: Vec<_> =
            labels.iter().filter_map(|label| Some(sign(Timestamp::parse(label)?).seconds())).collect();
        times.sort_unstable();
        let clashes = times.windows(2).filter(|pair| pair[0] == pair[1]).count();
        (clashes, times.windows(3).map(|three| (three[2] - 2 * three[1] + three[0]).abs()).sum::<i64>())
    };
    unevenness(Timestamp::west) < unevenness(|stamp| stamp)
}

/// How much an index's words look like time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Look {
    /// `coal`, `wind`
    Names,
    /// `n1`, `n2`
    Numbered,
    /// `t1`, `t2`; `0.25`, `0.5`
    Likely,
    /// `week1`, `jan`, `08:00`, `2012-13`, `2030Q1`, or Tulipa's block `1:3`
    Certain,
}

impl Look {
    /// Words such as `init` do not count.
    pub fn of(moments: &[Moment]) -> Self {
        let words =
            || moments.iter().filter_map(|moment| if let Moment::Word(word) = moment { Some(word.0) } else { None });
        if 2 * moments.iter().filter(|moment| matches!(moment, Moment::Calendar(..))).count() > moments.len() {
            return Self::Certain;
        }
        let Some(first) = words().next() else { return Self::Names };
        if words().all(is_decimal) {
            return Self::Likely;
        } else if !first.contains(|c: char| c.is_ascii_digit()) || !words().all(|word| is_same_shape(word, first)) {
            return Self::Names;
        }
        let marks: String = first.chars().filter(|c| !c.is_ascii_digit()).collect();
        let unit = marks.trim_matches(|c: char| !c.is_alphabetic());
        let has_year = |word: &str| word.split(|c: char| !c.is_ascii_digit()).any(|run| Moment::of(run).is_year());
        let is_dated = (unit.is_empty() || is_one_of(&INITIALS, unit)) && words().all(has_year);
        if is_dated || is_one_of(&UNITS, unit) || matches!(&*marks, ":" | "::") {
            Self::Certain
        } else if is_one_of(&INITIALS, unit) {
            Self::Likely
        } else {
            Self::Numbered
        }
    }
}

/// The first and the last step of a block such as `4:6`.
pub fn block(label: &str) -> Option<(u32, u32)> {
    let (first, last) =
        label.split_once(':').filter(|(first, last)| !first.starts_with('0') && !last.starts_with('0'))?;
    integer(first).zip(integer(last)).filter(|(first, last)| first <= last)
}

/// The year and the numbers before it, in a label such as `31.01.2030`, `Q4_2029` or `1Feb2030`. A month's name comes
/// first among them.
pub fn year_last(label: &str) -> Option<(u32, Vec<u32>)> {
    let words = || runs(label).filter_map(|run| std::str::from_utf8(run).ok());
    let mut numbers: Vec<_> = words().filter_map(integer).collect();
    let year = numbers.pop().filter(|&year| Moment::Number(year as i32).is_year())?;
    let month = words().find_map(|word| calendar_rank(word.trim_matches(|c: char| !c.is_alphabetic())));
    let numbers: Vec<_> = month.map(u32::from).into_iter().chain(numbers).collect();
    (matches!(numbers.len(), 1 | 2) && numbers.iter().all(|&number| number <= 53)).then_some((year, numbers))
}
