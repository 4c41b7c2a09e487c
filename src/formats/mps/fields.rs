//! Cuts a line of MPS into fields, and knows the words of the format.

use std::ops::{Deref, Range};

use crate::model::{BoundKind, Diagnostic, RowKind, Sense};

/// The longest record has five fields; one more shows that there are too many.
const MOST: usize = 6;

/// The character positions of the fixed format's fields. Numbers may run into the gaps behind them.
const FIXED: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..38, 39..47, 49..71];

/// Cards had a sequence number from here on.
const CARD_END: usize = 72;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Free,
    /// A line that keeps to the fixed positions is cut at them, so names may hold blanks.
    Fixed,
}

#[derive(Default)]
pub struct Fields<'t> {
    fields: [&'t str; MOST],
    count: usize,
}

impl<'t> Deref for Fields<'t> {
    type Target = [&'t str];

    fn deref(&self) -> &Self::Target {
        &self.fields[..self.count]
    }
}

impl<'t> FromIterator<&'t str> for Fields<'t> {
    fn from_iter<I: IntoIterator<Item = &'t str>>(words: I) -> Self {
        let mut result = Self::default();
        for word in words.into_iter().take(MOST) {
            result.fields[result.count] = word;
            result.count += 1;
        }
        result
    }
}

impl<'t> Fields<'t> {
    pub fn free(line: &'t str) -> Self {
        line.split_ascii_whitespace().collect()
    }

    /// The fields that are not empty, if the line keeps to the fixed positions.
    pub fn fixed(line: &'t str) -> Option<Self> {
        let place = |position: usize| line.char_indices().nth(position).map_or(line.len(), |(place, _)| place);
        let cut = |positions: Range<usize>| line[place(positions.start)..place(positions.end)].trim_ascii();
        let mut gap_start = 0;
        for field in FIXED.into_iter().chain(std::iter::once(CARD_END..CARD_END)) {
            if !cut(gap_start..field.start).is_empty() {
                return None;
            }
            gap_start = field.end;
        }
        let fields = FIXED.map(cut);
        let sound = !line.contains('\t') && !fields[3].contains(' ') && !fields[5].contains(' ');
        sound.then(|| fields.into_iter().filter(|field| !field.is_empty()).collect())
    }

    /// Drops a comment that starts with `$` from the third field on, unless that field is a known name.
    pub fn drop_comment(&mut self, is_name: impl Fn(&str) -> bool) {
        let starts_comment = |field: &str| (field.starts_with('$') || field == "#") && !is_name(field);
        self.count = (2..self.count).find(|&index| starts_comment(self.fields[index])).unwrap_or(self.count);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Name,
    Sense,
    Objective,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
    /// It states something that HYBRID does not solve.
    Refused(&'static str),
}

const QUADRATIC: Section = Section::Refused("a general quadratic objective; QCF gives a diagonal one");

pub const SECTIONS: [(&str, Section); 23] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::Objective),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
    ("QUADOBJ", QUADRATIC),
    ("QMATRIX", QUADRATIC),
    ("QSECTION", QUADRATIC),
    ("QCMATRIX", Section::Refused("quadratic constraints")),
    ("CSECTION", Section::Refused("cones")),
    ("SOS", Section::Refused("special ordered sets")),
    ("SETS", Section::Refused("special ordered sets")),
    ("INDICATORS", Section::Refused("indicator constraints")),
    ("GENCONS", Section::Refused("general constraints")),
    ("PWLOBJ", Section::Refused("a piecewise linear objective")),
    ("USERCUTS", Section::Refused("cuts for an integer model")),
    ("SCENARIOS", Section::Refused("scenarios; give them as sets of right-hand sides or bounds")),
];

fn find<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|&(_, value)| value)
}

pub fn section(word: &str) -> Option<Section> {
    find(&SECTIONS, word)
}

pub fn sense(word: &str) -> Option<Sense> {
    let either =
        |stem: &str| ["", "imize", "imise"].iter().any(|end| word.eq_ignore_ascii_case(&format!("{stem}{end}")));
    either("max").then_some(Sense::Maximise).or(either("min").then_some(Sense::Minimise))
}

pub fn row_kind(word: &str) -> Result<RowKind, Diagnostic> {
    let kinds = [("E", RowKind::Equal), ("L", RowKind::AtMost), ("G", RowKind::AtLeast), ("N", RowKind::Free)];
    find(&kinds, word)
        .ok_or_else(|| Diagnostic::error(format!("`{word}` is not a row type")).suggest("use N, E, L or G"))
}

/// The first field of a BOUNDS record.
#[derive(Clone, Copy)]
pub enum BoundType {
    Valued(fn(f64) -> BoundKind),
    Plain(BoundKind),
    Integer(fn(f64) -> BoundKind),
    Binary,
}

pub fn bound_type(word: &str) -> Result<BoundType, Diagnostic> {
    const TYPES: [(&str, BoundType); 9] = [
        ("UP", BoundType::Valued(BoundKind::Upper)),
        ("LO", BoundType::Valued(BoundKind::Lower)),
        ("FX", BoundType::Valued(BoundKind::Fixed)),
        ("FR", BoundType::Plain(BoundKind::Free)),
        ("MI", BoundType::Plain(BoundKind::NoLower)),
        ("PL", BoundType::Plain(BoundKind::NoUpper)),
        ("UI", BoundType::Integer(BoundKind::Upper)),
        ("LI", BoundType::Integer(BoundKind::Lower)),
        ("BV", BoundType::Binary),
    ];
    find(&TYPES, word).ok_or_else(|| match word.to_ascii_uppercase().as_str() {
        "SC" | "SI" => Diagnostic::error(format!("{word} makes a column semi-continuous, which HYBRID does not solve"))
            .suggest("for the relaxation, write UP in its place and drop the column's lower bound"),
        _ => Diagnostic::error(format!("`{word}` is not a bound type")).suggest("use UP, LO, FX, FR, MI or PL"),
    })
}
