//! Labels that can stand for time: whole numbers and timestamps.

use std::fmt;

/// A longer number is a date or an identifier.
const MOST_DIGITS: usize = 7;

pub fn integer(label: &str) -> Option<u32> {
    let is_plain = label.len() <= MOST_DIGITS && label.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| label.parse().ok()).flatten()
}

/// Year, month, day, hour, minute and second. `Display` gives the form that spreadsheets and pandas read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(pub [u16; 6]);

impl Timestamp {
    /// Reads a whole label. Fractions of a second and the time zone are left out.
    pub fn parse(label: &str) -> Option<Self> {
        let label = label.strip_prefix("Timestamp(").map_or(label, |rest| rest.trim_matches(['\'', ')']));
        let has_other_form = || {
            let bytes = label.as_bytes();
            let day = match bytes.len() {
                7 if bytes[4] == b'-' => 1,
                8 if bytes[4].is_ascii_digit() => field(bytes, 6, 2, 1..=31)?,
                _ => return None,
            };
            let month = field(bytes, if bytes.len() == 7 { 5 } else { 4 }, 2, 1..=12)?;
            Some(Self([field(bytes, 0, 4, 1900..=2200)?, month, day, 0, 0, 0]))
        };
        let Some((stamp, length)) = Self::at_start(label) else { return has_other_form() };
        let rest = &label[length..];
        let is_zone = length > 10 && rest.bytes().all(|byte| byte.is_ascii_digit() || b"+-_:.Z".contains(&byte));
        (rest.is_empty() || is_zone).then_some(stamp)
    }

    /// The timestamp that a text starts with, and its length. Writers replace or drop the marks between its fields,
    /// as in `2019-01-0103:00:00` and `2005_07_07_23_00`.
    pub fn at_start(text: &str) -> Option<(Self, usize)> {
        let bytes = text.as_bytes();
        let is_mark = |place: usize, marks: &[u8]| bytes.get(place).is_some_and(|byte| marks.contains(byte));
        if !is_mark(4, b"-_/.") || bytes.get(7) != bytes.get(4) {
            return None;
        }
        let mut fields = [0; 6];
        fields[0] = field(bytes, 0, 4, 1600..=2999)?;
        fields[1] = field(bytes, 5, 2, 1..=12)?;
        fields[2] = field(bytes, 8, 2, 1..=31)?;
        let hour_place = 10 + usize::from(is_mark(10, b" T_-"));
        let sixtieths = |mark: usize| field(bytes, mark + 1, 2, 0..=59).filter(|_| is_mark(mark, b":_.-"));
        let mut length = 10;
        if let Some(hour) = field(bytes, hour_place, 2, 0..=24) {
            if let Some(minute) = sixtieths(hour_place + 2) {
                let second = sixtieths(hour_place + 5);
                fields[3..].copy_from_slice(&[hour, minute, second.unwrap_or(0)]);
                length = hour_place + if second.is_some() { 8 } else { 5 };
            } else if is_mark(10, b" T") {
                fields[3] = hour;
                length = hour_place + 2;
            }
        }
        (!bytes.get(length).is_some_and(u8::is_ascii_digit)).then_some((Self(fields), length))
    }

    pub fn is_midnight(self) -> bool {
        self.0[3..] == [0; 3]
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [year, month, day, hour, minute, second] = self.0;
        write!(out, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    }
}

fn field(bytes: &[u8], start: usize, digits: usize, range: std::ops::RangeInclusive<u16>) -> Option<u16> {
    let add = |sum: u16, byte: &u8| byte.is_ascii_digit().then(|| 10 * sum + u16::from(byte - b'0'));
    bytes.get(start..start + digits)?.iter().try_fold(0, add).filter(|value| range.contains(value))
}

/// A label's place in time. The labels of one axis are all of one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Moment {
    Number(u32),
    Stamp(Timestamp),
    /// The rank, by first appearance, of a word that `TIME` declares to be time.
    Word(u32),
}

impl Moment {
    pub fn of(label: &str) -> Option<Self> {
        integer(label).map(Self::Number).or_else(|| Timestamp::parse(label).map(Self::Stamp))
    }

    pub fn is_stamp(self) -> bool {
        matches!(self, Self::Stamp(_))
    }

    pub fn is_year(self) -> bool {
        matches!(self, Self::Number(1900..=2200))
    }

    pub fn is_like(self, other: Self) -> bool {
        std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }
}
