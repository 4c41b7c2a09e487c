//! Changes of a model's numbers by pattern, such as `cost p(*,gas) += 50%`.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::expression::{Fault, INFINITE, Word, quoted, words};
use crate::model::{Diagnostic, Pattern, did_you_mean};
use crate::numbers::{parse_number, show_exact};

/// The first words of rules.
pub const VERBS: [&str; 9] = ["cost", "rhs", "entry", "lower", "upper", "fix", "drop", "integer", "continuous"];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Change {
    /// Empty for a scenario's own changes.
    pub name: String,
    pub rule: Rule,
    pub is_on: bool,
    /// Whether it comes from a criteria file, which `NOMULTI` ignores.
    pub is_from_file: bool,
    #[serde(skip)]
    pub origin: Origin,
}

impl Change {
    pub fn new(name: &str, rule: Rule) -> Self {
        Self { name: name.into(), rule, is_on: true, is_from_file: false, origin: Origin::default() }
    }
}

/// The line that stated something, for errors that show only later. It takes no part in comparisons.
#[derive(Debug, Clone, Default)]
pub struct Origin(Option<Arc<(String, Option<usize>, String)>>);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Origin {
    pub fn new(file: &str, line: Option<usize>, text: &str) -> Self {
        Self(Some(Arc::new((file.into(), line, text.into()))))
    }

    /// A fault without a word is about all that follows the colon, up to a comment.
    pub fn locate(&self, fault: Fault) -> Diagnostic {
        let Some((file, line, text)) = self.0.as_deref() else { return *fault.error };
        let body = text.find(':').map_or(&**text, |colon| &text[colon..]);
        let spot = match &*fault.word {
            "" => body.split_once(" #").map_or(body, |parts| parts.0).trim_start_matches(':').trim(),
            word => body.find(word).map_or(word, |place| &body[place..][..word.len()]),
        };
        Diagnostic { line: *line, ..fault.error.mark(text, spot).in_file(file) }
    }
}

/// What a change does, and to which numbers. It keeps its patterns, so it follows the model when that is written again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Rule {
    pub target: Target,
    /// Not every target [takes](Target::takes_amount) these two.
    pub operator: Operator,
    pub amount: f64,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Target {
    Cost(Pattern),
    Columns(Side, Pattern),
    Rows(Side, Pattern),
    /// The rows, and the columns.
    Entry(Pattern, Pattern),
    Drop(Pattern),
    /// Makes columns integer, or else continuous.
    Integrality(bool, Pattern),
}

/// Which bounds of a row or a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Side {
    Lower,
    Upper,
    Both,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Set,
    Times,
    Plus,
    Minus,
    PlusPercent,
    MinusPercent,
}

impl Operator {
    /// Each with its sign, and whether a per cent sign follows the number.
    const ALL: [(Self, &str, bool); 6] = [
        (Self::Set, "=", false),
        (Self::Times, "*=", false),
        (Self::Plus, "+=", false),
        (Self::Minus, "-=", false),
        (Self::PlusPercent, "+=", true),
        (Self::MinusPercent, "-=", true),
    ];

    pub fn is_percent(self) -> bool {
        Self::ALL[self as usize].2
    }

    /// Whether it leaves a zero as it is.
    pub fn multiplies(self) -> bool {
        self == Self::Times || self.is_percent()
    }
}

/// Whether a word starts the end of a rule.
fn is_operator(text: &str) -> bool {
    text.starts_with("−=") || Operator::ALL.iter().any(|(_, sign, _)| text.starts_with(sign))
}

impl Rule {
    pub fn setting(target: Target, value: f64) -> Self {
        Self { target, operator: Operator::Set, amount: value }
    }

    pub fn has_amount(&self) -> bool {
        self.target.takes_amount()
    }

    pub fn removes_bounds(&self) -> bool {
        !self.has_amount() || self.amount.is_infinite()
    }

    /// What becomes of a number. An infinite one yields only to `=`.
    pub fn applied(&self, old: f64) -> f64 {
        match self.operator {
            Operator::Set => self.amount,
            _ if old.is_infinite() => old,
            Operator::Times => old * self.amount,
            Operator::Plus | Operator::Minus => old + self.signed_amount(),
            Operator::PlusPercent | Operator::MinusPercent => old * (1.0 + self.signed_amount() / 100.0),
        }
    }

    /// The amount, negated after `-=`.
    pub fn signed_amount(&self) -> f64 {
        if matches!(self.operator, Operator::Minus | Operator::MinusPercent) { -self.amount } else { self.amount }
    }

    /// The rule whose [`Self::signed_amount`] is this.
    pub fn with_signed_amount(&self, amount: f64) -> Self {
        let (operator, amount) = match (self.operator, amount < 0.0) {
            (Operator::Plus | Operator::Minus, false) => (Operator::Plus, amount),
            (Operator::Plus | Operator::Minus, true) => (Operator::Minus, -amount),
            (Operator::PlusPercent | Operator::MinusPercent, false) => (Operator::PlusPercent, amount),
            (Operator::PlusPercent | Operator::MinusPercent, true) => (Operator::MinusPercent, -amount),
            (operator, _) => (operator, amount),
        };
        Self { target: self.target.clone(), operator, amount }
    }

    /// Such as `+= 50%`; empty for `drop`.
    pub fn operation(&self) -> String {
        let (_, sign, is_percent) = Operator::ALL[self.operator as usize];
        let unit = if is_percent { "%" } else { "" };
        if self.has_amount() { format!("{sign} {}{unit}", show_exact(self.amount)) } else { String::new() }
    }

    /// Only a bound can be infinite, and only by `=`.
    pub fn check_amount(&self) -> Result<(), Fault> {
        let may_be_infinite =
            self.operator == Operator::Set && matches!(self.target, Target::Columns(..) | Target::Rows(..));
        match self.amount.abs() < INFINITE || (may_be_infinite && !self.amount.is_nan()) {
            true => Ok(()),
            false => Err(Fault::new(&show_exact(self.amount), "this change needs a finite number")),
        }
    }

    /// Reads all of `words`. `before` is the word that precedes them.
    pub fn parse(before: &str, words: &[Word]) -> Result<Self, Fault> {
        let (target, rest) = Target::parse(before, words)?;
        match rest.first() {
            _ if target.takes_amount() => {}
            None => return Ok(Self::setting(target, 0.0)),
            Some(word) => {
                return Err(Fault::new(word.text, format!("`{}` takes one pattern and no number", target.verb())));
            }
        }
        let word = rest.first().or(words.last()).map_or(before, |word| word.text);
        let text = rest.iter().map(|word| word.text).collect::<Vec<_>>().join(" ").replace('−', "-");
        let refuse = |cause: &str| {
            Fault::new(word, cause).suggest("end a change like `= 5`, `*= 1.2`, `+= 3` or `-= 10%`, after a blank")
        };
        if !is_operator(&text) {
            return Err(refuse("=, *=, += or -= and a number should follow the pattern"));
        }
        let (text, is_percent) = text.strip_suffix('%').map_or((&*text, false), |text| (text, true));
        let fitting = Operator::ALL.iter().filter(|own| own.2 == is_percent);
        let found = fitting.into_iter().find_map(|&(operator, sign, _)| Some((operator, text.strip_prefix(sign)?)));
        let (operator, number) = found.ok_or_else(|| refuse("a percentage goes with += or -="))?;
        let amount = parse_number(&number.trim().replacen("- ", "-", 1))
            .ok_or_else(|| refuse("one number should end the change"))?;
        let rule = Self { target, operator, amount };
        rule.check_amount().map(|()| rule)
    }
}

impl Target {
    /// The target, and the words after it.
    pub fn parse<'w, 't>(before: &str, words: &'w [Word<'t>]) -> Result<(Self, &'w [Word<'t>]), Fault> {
        let choice = || format!("a change starts with one of {}, as in `cost p(*,gas) += 50%`", VERBS.join(", "));
        let Some((verb, rest)) = words.split_first() else {
            return Err(Fault::new(before, "the change is missing").suggest(choice()));
        };
        let is_name = |word: &Word| word.is_quoted || !is_operator(word.text);
        let pattern = |after: &Word, rest: &'w [Word<'t>]| match rest.split_first() {
            Some((word, rest)) if is_name(word) => Ok((Pattern::new(word.text), rest)),
            _ => Err(Fault::new(after.text, format!("a name or a pattern should follow `{}`", after.text))),
        };
        let of =
            |make: &dyn Fn(Pattern) -> Self, rest| pattern(verb, rest).map(|(pattern, rest)| (make(pattern), rest));
        let side = if verb.is("lower") { Side::Lower } else { Side::Upper };
        match (&*verb.text.to_lowercase(), rest) {
            ("cost", _) => of(&Self::Cost, rest),
            ("lower" | "upper", [row, next, ..]) if row.is("row") && is_name(next) => {
                of(&|rows| Self::Rows(side, rows), &rest[1..])
            }
            ("lower" | "upper", _) => of(&|columns| Self::Columns(side, columns), rest),
            ("fix", _) => of(&|columns| Self::Columns(Side::Both, columns), rest),
            ("rhs", _) => of(&|rows| Self::Rows(Side::Both, rows), rest),
            ("drop", _) => of(&Self::Drop, rest),
            ("integer" | "continuous", _) => of(&|columns| Self::Integrality(verb.is("integer"), columns), rest),
            ("entry", [rows, on, rest @ ..]) if on.is("on") => {
                pattern(on, rest).map(|(columns, rest)| (Self::Entry(Pattern::new(rows.text), columns), rest))
            }
            ("entry", _) => Err(Fault::new(verb.text, "`entry` is written `entry ROWS on COLUMNS`")),
            _ => Err(Fault::new(verb.text, format!("`{}` is no kind of change", verb.text))
                .suggest(did_you_mean(verb.text, VERBS).unwrap_or_else(choice))),
        }
    }

    /// The pattern of its rows and that of its columns, where it has one.
    pub fn patterns(&self) -> [Option<&Pattern>; 2] {
        match self {
            Self::Cost(columns) | Self::Columns(_, columns) | Self::Integrality(_, columns) => [None, Some(columns)],
            Self::Rows(_, rows) | Self::Drop(rows) => [Some(rows), None],
            Self::Entry(rows, columns) => [Some(rows), Some(columns)],
        }
    }

    pub fn takes_amount(&self) -> bool {
        !matches!(self, Self::Drop(_) | Self::Integrality(..))
    }

    fn verb(&self) -> &'static str {
        match self {
            Self::Cost(_) => "cost",
            Self::Columns(side, _) => ["lower", "upper", "fix"][*side as usize],
            Self::Rows(side, _) => ["lower row", "upper row", "rhs"][*side as usize],
            Self::Entry(..) => "entry",
            Self::Drop(_) => "drop",
            Self::Integrality(true, _) => "integer",
            Self::Integrality(false, _) => "continuous",
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let verb = self.verb();
        let written = |pattern: &Pattern| match quoted(&pattern.text) {
            text if is_operator(&text) => format!("\"{text}\""),
            text => text,
        };
        write!(out, "{verb} {}", self.patterns().into_iter().flatten().map(written).collect::<Vec<_>>().join(" on "))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(format!("{} {}", self.target, self.operation()).trim_end())
    }
}

impl From<Rule> for String {
    fn from(rule: Rule) -> Self {
        rule.to_string()
    }
}

impl TryFrom<String> for Rule {
    type Error = Fault;

    fn try_from(text: String) -> Result<Self, Fault> {
        Self::parse("", &words(&text)?)
    }
}
