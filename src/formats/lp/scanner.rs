//! The words of an LP file: names, numbers, signs, relations and keywords.

use crate::model::{RowKind, Sense};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Objective(Sense),
    Constraints,
    Bounds,
    Integers,
    Binaries,
    /// Holds what the section would bring. Some writers emit such a header with nothing under it.
    Refused(&'static str),
    End,
}

/// Where a name ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// At a sign or a relation, and it starts with no digit.
    Typed,
    /// At the next blank, though a row's name may touch its first term.
    Spaced,
    /// At the next blank, unless it is the first word of a row. The file has a title, as PuLP and people write it.
    Titled,
    /// At the next blank. A program has signed the file.
    Signed,
}

/// What Gurobi, CPLEX and Xpress say about each of several objectives.
pub const ATTRIBUTES: [&str; 4] = ["priority", "weight", "abstol", "reltol"];

/// Phrases come before the single words that start them.
const KEYWORDS: [(&[&str], Section); 12] = [
    (&["min", "minimize", "minimise", "minimum"], Section::Objective(Sense::Minimise)),
    (&["max", "maximize", "maximise", "maximum"], Section::Objective(Sense::Maximise)),
    (&["subject to", "such that", "st", "s.t.", "st.", "s.t"], Section::Constraints),
    (&["lazy constraints", "user cuts", "delayed rows", "model cuts"], Section::Constraints),
    (&["bounds", "bound"], Section::Bounds),
    (
        &["general constraints", "general constraint", "gencons", "pwlobj", "pwl"],
        Section::Refused("general constraints"),
    ),
    (&["general", "generals", "gen", "integer", "integers", "int"], Section::Integers),
    (&["binary", "binaries", "bin"], Section::Binaries),
    (
        &["semi-continuous", "semicontinuous", "semi continuous", "s.c.", "semis"],
        Section::Refused("semi-continuous variables"),
    ),
    (
        &["semi-integer", "semiinteger", "semi integer", "semi integers", "s.i.", "semi"],
        Section::Refused("semi-continuous and semi-integer variables"),
    ),
    (&["sos", "sos1", "sos2"], Section::Refused("SOS constraints")),
    (&["end"], Section::End),
];

pub fn keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().flat_map(|(words, _)| words.iter().copied())
}

const MINUS_SIGNS: [&str; 3] = ["-", "\u{2212}", "\u{2013}"];

/// Longer spellings come first.
const RELATIONS: [(&str, RowKind); 10] = [
    ("<=", RowKind::AtMost),
    (">=", RowKind::AtLeast),
    ("=<", RowKind::AtMost),
    ("=>", RowKind::AtLeast),
    ("==", RowKind::Equal),
    ("=", RowKind::Equal),
    ("<", RowKind::AtMost),
    (">", RowKind::AtLeast),
    ("≤", RowKind::AtMost),
    ("≥", RowKind::AtLeast),
];

/// The bytes that cannot end a name or open a bracket. 0xE2 starts the typographic signs and relations.
const IS_PLAIN: [bool; 256] = {
    let (mut table, special) = ([true; 256], b"+-<>=*^:\\([{}])\xe2");
    let mut index = 0;
    while index <= b' ' as usize {
        table[index] = false;
        index += 1;
    }
    index = 0;
    while index < special.len() {
        table[special[index] as usize] = false;
        index += 1;
    }
    table
};

/// A place in the text, always at the start of a word. Copy it to look ahead.
#[derive(Clone, Copy)]
pub struct Scanner<'t> {
    text: &'t str,
    place: usize,
    /// Where the word before ended.
    previous_end: usize,
    pub spacing: Spacing,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, spacing: Spacing) -> Self {
        let mut scanner = Self { text, place: 0, previous_end: 0, spacing };
        scanner.take(0);
        scanner
    }

    pub fn typed(text: &'t str) -> Self {
        Self::new(text, Spacing::Typed)
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.place..]
    }

    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.place).copied()
    }

    pub fn is_at_end(&self) -> bool {
        self.place == self.text.len()
    }

    /// Whether no blank parts this word from the one before.
    pub fn is_glued(&self) -> bool {
        self.place == self.previous_end && !self.is_at_end()
    }

    /// The blanks and comments before this word.
    pub fn gap(&self) -> &'t str {
        &self.text[self.previous_end..self.place]
    }

    /// Whether the word before was the last of its line.
    pub fn starts_line(&self) -> bool {
        self.is_at_end() || self.gap().as_bytes().contains(&b'\n')
    }

    /// The text up to the next blank.
    pub fn word(&self) -> &'t str {
        let rest = self.rest();
        // Names are long, so eight bytes at a time are passed over while none is below `!`.
        const ONES: u64 = u64::MAX / 255;
        let is_printing = |chunk: &&[u8; 8]| {
            let bytes = u64::from_ne_bytes(**chunk);
            bytes.wrapping_sub(ONES * u64::from(b'!')) & !bytes & (ONES * 0x80) == 0
        };
        let skipped = 8 * rest.as_bytes().as_chunks().0.iter().take_while(is_printing).count();
        let blank = rest.as_bytes()[skipped..].iter().position(u8::is_ascii_whitespace);
        &rest[..blank.map_or(rest.len(), |place| skipped + place)]
    }

    /// What a message should point at: this word, or at the end of the file the last one.
    pub fn spot(&self) -> &'t str {
        if self.is_at_end() { self.previous_word() } else { self.word() }
    }

    pub fn previous_word(&self) -> &'t str {
        let before = &self.text[..self.previous_end];
        before.rsplit(|c: char| c.is_ascii_whitespace()).next().unwrap_or(before)
    }

    /// The rest of this line, without its comment.
    pub fn line(&self) -> &'t str {
        let rest = self.rest();
        &rest[..memchr::memchr2(b'\n', b'\\', rest.as_bytes()).unwrap_or(rest.len())]
    }

    /// Takes `length` bytes, and skips the blanks and comments after them.
    #[inline]
    pub fn take(&mut self, length: usize) -> &'t str {
        let taken = &self.text[self.place..self.place + length];
        self.place += length;
        self.previous_end = self.place;
        loop {
            match self.peek() {
                Some(byte) if byte.is_ascii_whitespace() => self.place += 1,
                Some(b'\\') => self.place += comment_length(self.rest()),
                _ => return taken,
            }
        }
    }

    /// Takes `text` if it comes next, in any letter case.
    pub fn take_text(&mut self, text: &str) -> bool {
        let is_next = self.rest().get(..text.len()).is_some_and(|next| next.eq_ignore_ascii_case(text));
        if is_next {
            self.take(text.len());
        }
        is_next
    }

    /// Takes a whole word if it comes next, in any letter case.
    pub fn take_word(&mut self, word: &str) -> bool {
        let after = self.rest().as_bytes().get(word.len());
        after.is_none_or(|&byte| byte <= b' ' || b"\\:<>=".contains(&byte)) && self.take_text(word)
    }

    /// Takes a run of signs, and gives their product.
    pub fn sign(&mut self) -> Option<f64> {
        let mut product = None;
        loop {
            let (length, sign) = match self.peek() {
                Some(b'+') => (1, 1.0),
                Some(b'-' | 0xe2) => match MINUS_SIGNS.iter().find(|minus| self.rest().starts_with(**minus)) {
                    Some(minus) if !self.rest().starts_with("->") => (minus.len(), -1.0),
                    _ => return product,
                },
                _ => return product,
            };
            self.take(length);
            product = Some(product.unwrap_or(1.0) * sign);
        }
    }

    pub fn relation(&mut self) -> Option<RowKind> {
        if !matches!(self.peek()?, b'<' | b'>' | b'=' | 0xe2) {
            return None;
        }
        let &(spelling, kind) = RELATIONS.iter().find(|(spelling, _)| self.rest().starts_with(spelling))?;
        self.take(spelling.len());
        Some(kind)
    }

    pub fn is_at_relation(mut self) -> bool {
        self.relation().is_some()
    }

    pub fn is_at_sign(mut self) -> bool {
        self.sign().is_some()
    }

    /// Takes a number without a sign. In `2e1x` the number is `2e1`, and in `2ex` it is `2`.
    pub fn number(&mut self) -> Option<(&'t str, f64)> {
        let bytes = self.rest().as_bytes();
        let digits_end = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let mut end = digits_end(0);
        if bytes.get(end) == Some(&b'.') {
            end = digits_end(end + 1);
        }
        if end == 0 {
            return None;
        }
        if matches!(bytes.get(end), Some(b'e' | b'E')) {
            let digits = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
            if digits_end(digits) > digits {
                end = digits_end(digits);
            }
        }
        let value =
            if end == 1 && bytes[0] != b'.' { f64::from(bytes[0] - b'0') } else { self.rest()[..end].parse().ok()? };
        Some((self.take(end), value))
    }

    /// Takes a number that is a coefficient or a constant, and not the start of a name.
    pub fn coefficient(&mut self) -> Option<(&'t str, f64)> {
        let mut ahead = *self;
        let number = ahead.number()?;
        (self.spacing == Spacing::Typed || !ahead.is_glued()).then(|| *self = ahead).map(|()| number)
    }

    /// The column's name that starts here, where its end is no matter of hyphens.
    pub fn whole_name(&self) -> &'t str {
        if self.spacing == Spacing::Typed {
            return self.name(true).0;
        }
        let word = self.word();
        let is_operator = word.starts_with(['[', ']', '*', '^', ':', ';', '+', '-']) || self.is_at_relation();
        if is_operator || { *self }.coefficient().is_some() {
            return "";
        }
        // A comment may follow without a blank.
        let end = memchr::memchr(b'\\', word.as_bytes()).filter(|&place| !word[..place].contains(['(', '[']));
        &word[..end.unwrap_or(word.len())]
    }

    /// Takes a number with its sign, which may be infinite.
    pub fn limit(&mut self) -> Option<f64> {
        let mut ahead = *self;
        let sign = ahead.sign().unwrap_or(1.0);
        let size = match ahead.number() {
            Some((_, size)) => size,
            None => (ahead.take_word("inf") || ahead.take_word("infinity")).then_some(f64::INFINITY)?,
        };
        *self = ahead;
        Some(sign * size + 0.0)
    }

    /// The name that starts here, and whether it has a hyphen outside its brackets. Inside brackets a name runs to the
    /// next blank. Outside, an operator ends it, and so does a hyphen unless `keep_hyphens`.
    pub fn name(&self, keep_hyphens: bool) -> (&'t str, bool) {
        let rest = self.rest();
        let bytes = rest.as_bytes();
        if matches!(bytes.first(), None | Some(b'0'..=b'9' | b'.' | b',' | b';' | b'/' | b'(' | b'[' | b'-' | b':')) {
            return ("", false);
        }
        let mut end = 0;
        let mut depth = 0_usize;
        let mut has_hyphen = false;
        loop {
            end += bytes[end..].iter().take_while(|&&byte| IS_PLAIN[usize::from(byte)]).count();
            let goes_on = || bytes.get(end + 1).is_some_and(|&next| IS_PLAIN[usize::from(next)]);
            match bytes.get(end) {
                None | Some(..=b' ') => break,
                Some(b'(' | b'[' | b'{') => depth += 1,
                Some(b')' | b']' | b'}') => depth = depth.saturating_sub(1),
                Some(_) if depth > 0 => {}
                Some(b'-') if keep_hyphens && goes_on() => has_hyphen = true,
                Some(b':') if goes_on() => {}
                Some(0xe2) if !rest[end..].starts_with(['\u{2212}', '\u{2013}', '≤', '≥']) => {}
                Some(_) => break,
            }
            end += 1;
        }
        (&rest[..end], has_hyphen)
    }

    /// Takes a row's name with its colon.
    pub fn label(&mut self) -> Option<&'t str> {
        let word = self.word();
        let mut ahead = *self;
        let name = match word.strip_suffix(':') {
            Some(name) => ahead.take(name.len()),
            None => {
                let mut depth = 0_usize;
                let ends_name = |byte: u8| {
                    depth += usize::from(matches!(byte, b'(' | b'['));
                    depth = depth.saturating_sub(usize::from(matches!(byte, b')' | b']')));
                    depth == 0 && matches!(byte, b':' | b'\\' | b'<' | b'>' | b'=' | b'+')
                };
                ahead.take(word.bytes().position(ends_name).unwrap_or(word.len()))
            }
        };
        if name.is_empty() || ahead.peek() != Some(b':') {
            return None;
        }
        let is_inside = ahead.is_glued();
        ahead.take(1);
        if is_inside && ahead.is_glued() && !self.may_part_at_colon(ahead) {
            return None;
        }
        *self = ahead;
        Some(name)
    }

    /// The same where a row is known to start. Programs that write a title name their rows, so a colon before a
    /// letter is a person's there, unless the word is a column's name.
    pub fn first_label(&mut self, is_column: impl Fn(&str) -> bool) -> Option<&'t str> {
        self.label().or_else(|| {
            let after = self.word().split_once(':')?.1;
            (self.spacing != Spacing::Signed && after.starts_with(char::is_alphabetic) && !is_column(self.word()))
                .then_some(())?;
            let mut ahead = Self { spacing: Spacing::Typed, ..*self };
            let name = ahead.label()?;
            *self = Self { spacing: self.spacing, ..ahead };
            Some(name)
        })
    }

    /// Whether a colon inside this word ends a row's name, given what follows it. In `p_08:00` it does not.
    fn may_part_at_colon(&self, mut after: Self) -> bool {
        let has_attribute = ATTRIBUTES.iter().any(|word| { after }.take_word(word));
        match self.spacing {
            _ if has_attribute || after.peek() == Some(b':') => true,
            Spacing::Titled | Spacing::Signed => false,
            Spacing::Spaced if after.number().is_none() => self.starts_line(),
            Spacing::Spaced => {
                self.starts_line() && after.is_glued() && after.peek().is_some_and(|byte| byte.is_ascii_alphabetic())
            }
            // A row's name follows no other.
            Spacing::Typed => self.starts_line() || !self.previous_word().ends_with(':'),
        }
    }

    /// Takes a word or phrase that is spelled like a section's header. Only its place tells whether it is one.
    pub fn keyword(&mut self) -> Option<Section> {
        let initial = self.peek().filter(u8::is_ascii_alphabetic)?.to_ascii_lowercase();
        // No keyword is long, or has a bracket or an underscore, so most names are told at once.
        let after = self.rest().bytes().find(|byte| !byte.is_ascii_alphanumeric());
        if matches!(after, Some(b'_' | b'(' | b'[')) {
            return None;
        }
        for (phrases, section) in KEYWORDS {
            for phrase in phrases.iter().filter(|phrase| phrase.as_bytes()[0] == initial) {
                let mut ahead = *self;
                if phrase.split(' ').all(|word| ahead.take_word(word)) {
                    if phrase.contains(' ') {
                        ahead.take_text(":");
                        // Gurobi puts a level behind `Lazy Constraints`.
                        if phrase.starts_with("lazy")
                            && !ahead.starts_line()
                            && ahead.line().trim_ascii().parse::<i8>().is_ok()
                        {
                            ahead.take(ahead.line().trim_ascii().len());
                        }
                    }
                    *self = ahead;
                    return Some(section);
                }
            }
        }
        None
    }
}

/// A comment runs from a backslash to the end of its line. `\*` runs on to a later line only if the next backslash of
/// the file closes it, since `\*****` also serves as a rule.
fn comment_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let closing = text.starts_with("\\*").then(|| memchr::memchr(b'\\', &bytes[2..])).flatten().map(|place| place + 2);
    let last_line = closing.filter(|&place| bytes[place - 1] == b'*').unwrap_or(0);
    memchr::memchr(b'\n', &bytes[last_line..]).map_or(bytes.len(), |length| last_line + length)
}
