//! Dates and times, in the forms that writers of model files leave of them.

use std::cmp::Ordering;
use std::fmt;
use std::ops::RangeInclusive;

/// Two timestamps are equal if they are the same instant. One without an offset counts as UTC.
/// `Display` gives the form that spreadsheets and pandas read.
#[derive(Debug, Clone, Copy)]
pub struct Timestamp {
    /// Year, month, day, hour, minute and second.
    pub fields: [u16; 6],
    nanoseconds: u32,
    /// Minutes ahead of UTC.
    pub offset: Option<i16>,
    /// False where the writer has put `_` for the offset's sign, which is then taken for a plus.
    pub is_signed: bool,
}

/// What is left of a text that is being read.
#[derive(Clone, Copy)]
struct Rest<'t>(&'t [u8]);

impl Rest<'_> {
    fn mark(&mut self, marks: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| marks.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    /// Takes as many digits as there are, up to the most that are allowed.
    fn number(&mut self, digits: RangeInclusive<usize>, values: RangeInclusive<u32>) -> Option<u32> {
        let count = self.0.iter().take(*digits.end()).take_while(|byte| byte.is_ascii_digit()).count();
        let value = self.0[..count].iter().fold(0, |sum, byte| 10 * sum + u32::from(byte - b'0'));
        (digits.contains(&count) && values.contains(&value)).then(|| self.0 = &self.0[count..]).map(|()| value)
    }

    fn is_at_digit(self) -> bool {
        self.0.first().is_some_and(u8::is_ascii_digit)
    }

    /// Takes nothing unless all of `part` is there.
    fn optional<T>(&mut self, part: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        part(&mut ahead).inspect(|_| *self = ahead)
    }

    fn date(&mut self) -> Option<[u32; 3]> {
        let year = self.number(4..=4, 1600..=2999)?;
        let mark = self.mark(b"-_/.~")?;
        // `2030_1_5` is more likely three labels.
        let digits = if mark == b'_' { 2..=2 } else { 1..=2 };
        let month = self.number(digits.clone(), 1..=12)?;
        self.mark(&[mark])?;
        Some([year, month, self.number(digits, 1..=31)?])
    }

    fn clock(&mut self) -> Option<[u32; 3]> {
        let mark = self.mark(b" T_-~");
        let is_plain = matches!(mark, Some(b' ' | b'T'));
        let has_colon = self.0.get(1) == Some(&b':');
        let hour = self.number(if is_plain || has_colon { 1..=2 } else { 2..=2 }, 0..=24)?;
        let sixtieths = |rest: &mut Self| rest.mark(b":_.-~").and_then(|_| rest.number(2..=2, 0..=59));
        match self.optional(sixtieths) {
            Some(minute) => Some([hour, minute, self.optional(sixtieths).unwrap_or(0)]),
            None => is_plain.then_some([hour, 0, 0]),
        }
    }

    fn nanoseconds(&mut self) -> Option<u32> {
        let least = if self.mark(b"._")? == b'.' { 1 } else { 6 };
        let before = self.0.len();
        let fraction = self.number(least..=9, 0..=u32::MAX)?;
        Some(fraction * 10_u32.pow((9 + self.0.len() - before) as u32))
    }

    /// The minutes, and whether their sign is written.
    fn offset(&mut self) -> Option<(i16, bool)> {
        let sign = self.mark(b"Z+-~_")?;
        if sign == b'Z' {
            return Some((0, true));
        }
        let hours = self.number(2..=2, 0..=14)?;
        let minutes = self.optional(|rest| {
            rest.mark(b":_");
            rest.number(2..=2, 0..=45).filter(|minutes| minutes % 15 == 0)
        });
        let size = (60 * hours + minutes.or((sign != b'_').then_some(0))?) as i16;
        Some((if matches!(sign, b'-' | b'~') { -size } else { size }, sign != b'_'))
    }
}

impl Timestamp {
    fn new(fields: [u32; 6]) -> Self {
        Self { fields: fields.map(|field| field as u16), nanoseconds: 0, offset: None, is_signed: true }
    }

    /// Reads a whole label.
    pub fn parse(label: &str) -> Option<Self> {
        let label = label.strip_prefix("Timestamp(").map_or(label, |rest| rest.trim_matches(['\'', ')']));
        match Self::at_start(label, true) {
            Some((stamp, length)) => (length == label.len()).then_some(stamp),
            None => Self::month_or_compact(label),
        }
    }

    /// `2030-01` or `20300105`.
    fn month_or_compact(label: &str) -> Option<Self> {
        let mut rest = Rest(label.as_bytes());
        let year = rest.number(4..=4, 1900..=2200)?;
        let is_month = rest.mark(b"-~").is_some();
        let month = rest.number(2..=2, 1..=12)?;
        let day = if is_month { 1 } else { rest.number(2..=2, 1..=31)? };
        rest.0.is_empty().then(|| Self::new([year, month, day, 0, 0, 0]))
    }

    /// The timestamp that a text starts with, and its length. Writers replace or drop the marks between its fields,
    /// as in `2019-01-0103:00:00`, `2005_07_07_23_00` and `2030~01~05`.
    pub fn at_start(text: &str, may_have_offset: bool) -> Option<(Self, usize)> {
        let mut rest = Rest(text.as_bytes());
        let [year, month, day] = rest.date()?;
        let clock = rest.optional(Rest::clock);
        let [hour, minute, second] = clock.unwrap_or_default();
        let mut stamp = Self::new([year, month, day, hour, minute, second]);
        if clock.is_some() {
            stamp.nanoseconds = rest.optional(Rest::nanoseconds).unwrap_or(0);
            let offset = rest.optional(|rest| rest.offset().filter(|_| may_have_offset && !rest.is_at_digit()));
            stamp.offset = offset.map(|(minutes, _)| minutes);
            stamp.is_signed = offset.is_none_or(|(_, is_signed)| is_signed);
        }
        (!rest.is_at_digit()).then_some((stamp, text.len() - rest.0.len()))
    }

    pub fn is_midnight(self) -> bool {
        self.fields[3..] == [0; 3] && self.nanoseconds == 0
    }

    pub fn is_whole_minute(self) -> bool {
        self.fields[5] == 0 && self.nanoseconds == 0
    }

    /// The same with a minus for a sign that the writer has left out.
    pub fn west(self) -> Self {
        if self.is_signed { self } else { Self { offset: self.offset.map(|minutes| -minutes), ..self } }
    }

    /// Seconds in UTC since the start of the Gregorian calendar's year 0.
    pub fn seconds(self) -> i64 {
        let [year, month, day, hour, minute, second] = self.fields.map(i64::from);
        // A year that starts in March has its leap day last.
        let year = if month < 3 { year - 1 } else { year };
        let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day;
        ((24 * days + hour) * 60 + minute - i64::from(self.offset.unwrap_or(0))) * 60 + second
    }

    /// Such as `+02:00`; empty without an offset.
    pub fn offset_text(self) -> String {
        self.offset.map_or(String::new(), |minutes| {
            format!("{}{:02}:{:02}", if minutes < 0 { '-' } else { '+' }, minutes.abs() / 60, minutes.abs() % 60)
        })
    }
}

impl Ord for Timestamp {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.seconds(), self.nanoseconds).cmp(&(other.seconds(), other.nanoseconds))
    }
}

impl PartialOrd for Timestamp {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Timestamp {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Timestamp {}

/// Without the offset.
impl fmt::Display for Timestamp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [year, month, day, hour, minute, second] = self.fields;
        write!(out, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")?;
        if self.nanoseconds == 0 { Ok(()) } else { write!(out, ".{:09}", self.nanoseconds) }
    }
}
