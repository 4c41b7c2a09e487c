//! Linear expressions over patterns of names, such as `1.1 p(*,lignite) + 0.4 p(*,gas)`.
//!
//! An expression keeps its patterns, so it follows the model when that is written again.

mod words;

use std::fmt;
use std::sync::Arc;

use super::pattern::Pattern;
use crate::numbers::show_exact;
use serde::{Deserialize, Serialize};
pub use words::{Fault, Word, quoted, words};

/// From here up a number counts as infinite.
pub const INFINITE: f64 = 1e30;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Expression {
    pub terms: Vec<(f64, Source)>,
    pub constant: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Source {
    /// The sum of the matching columns.
    Columns(Pattern),
    /// The model's objective, with its constant.
    Objective,
    /// The part of the objective that falls on the matching columns.
    Cost(Pattern),
    /// The sum of the matching rows' activities.
    Rows(Pattern),
    /// A linear criterion, by its name and as it is now defined. See [`Problem::bind`](crate::model::Problem::bind).
    Criterion(String, Arc<Summand>),
}

/// What a linear criterion adds up.
#[derive(Debug, Clone, PartialEq)]
pub enum Summand {
    /// It is [flat](Expression::flattened).
    Expression(Expression),
    /// These two go by the rows and columns of the problem's model.
    Terms(Arc<Vec<(usize, f64)>>),
    Row(usize),
}

impl Source {
    /// The word that a message about it points at.
    pub fn word(&self) -> &str {
        match self {
            Self::Columns(pattern) | Self::Cost(pattern) | Self::Rows(pattern) => &pattern.text,
            Self::Objective => "objective",
            Self::Criterion(name, _) => name,
        }
    }
}

impl Expression {
    pub fn of(source: Source) -> Self {
        Self { terms: vec![(1.0, source)], constant: 0.0 }
    }

    /// The criteria that it refers to.
    pub fn criteria(&self) -> impl Iterator<Item = &str> {
        self.terms.iter().filter_map(|term| if let Source::Criterion(name, _) = &term.1 { Some(&**name) } else { None })
    }

    /// With the terms of the criteria that it refers to written out, as far as those are expressions.
    pub fn flattened(&self) -> Self {
        let mut flat = Self { terms: Vec::new(), constant: self.constant };
        for term @ (factor, source) in &self.terms {
            if let Source::Criterion(_, summand) = source
                && let Summand::Expression(inner) = &**summand
            {
                flat.terms.extend(inner.terms.iter().map(|(own, source)| (factor * own, source.clone())));
                flat.constant += factor * inner.constant;
            } else {
                flat.terms.push(term.clone());
            }
        }
        flat
    }

    /// Reads all of `words`. `before` is the word that precedes them.
    pub fn parse(before: &str, words: &[Word]) -> Result<Self, Fault> {
        let mut expression = Self::default();
        let mut reader = Reader { pending: words.iter().rev().copied().collect(), last: before };
        let mut sign = reader.sign().unwrap_or(1.0);
        loop {
            match reader.term()? {
                (factor, Some(source)) => expression.terms.push((sign * factor, source)),
                (constant, None) => expression.constant += sign * constant,
            }
            let Some(&next) = reader.pending.last() else { break };
            let before = reader.last;
            sign = reader.sign().ok_or_else(|| missing_sign(before, next))?;
        }
        if expression.terms.is_empty() {
            let fault = Fault::new(reader.last, "the expression names no column");
            return Err(fault.suggest("quote a name that looks like a number"));
        }
        Ok(expression)
    }
}

fn missing_sign(before: &str, next: Word) -> Fault {
    if next.is_relation() || next.is("within") {
        let fault = Fault::new(next.text, format!("`{}` has no place here", next.text));
        return fault.suggest("a requirement is written `require NAME: EXPRESSION <= NUMBER`, with one relation");
    }
    let fault = Fault::new(next.text, format!("a sign is missing between `{before}` and `{}`", next.text));
    match next.text {
        text if text.starts_with(['*', '/']) && text.len() == 1 => fault.suggest("write a term's factor before it"),
        _ if before.matches(['(', '[']).count() > before.matches([')', ']']).count() => {
            fault.suggest("quote a name that holds blanks")
        }
        _ => fault,
    }
}

struct Reader<'t> {
    /// The next word is the last.
    pending: Vec<Word<'t>>,
    last: &'t str,
}

impl<'t> Reader<'t> {
    fn take_if(&mut self, is_wanted: impl FnOnce(Word) -> bool) -> Option<Word<'t>> {
        let word = self.pending.pop_if(|word| is_wanted(*word))?;
        self.last = word.text;
        Some(word)
    }

    /// Takes the first `length` bytes of the next word, and leaves the rest as a word of its own.
    fn take_start(&mut self, length: usize) -> Result<(), Fault> {
        let Some(word) = self.take_if(|_| true) else { return Ok(()) };
        let rest = &word.text[length..];
        self.pending.extend(if rest.starts_with(['"', '\'']) { words(rest)? } else { Vec::new() }.into_iter().rev());
        if !rest.is_empty() && !rest.starts_with(['"', '\'']) {
            self.pending.push(Word { text: rest, is_quoted: false });
        }
        Ok(())
    }

    fn sign(&mut self) -> Option<f64> {
        let word = self.pending.last().filter(|word| !word.is_quoted)?;
        let mark = word.text.chars().next().filter(|mark| ['+', '-', '−'].contains(mark))?;
        self.take_start(mark.len_utf8()).ok()?;
        Some(if mark == '+' { 1.0 } else { -1.0 })
    }

    fn is_at_name(&self) -> bool {
        let is_operator = |word: &Word| word.is_relation() || word.text.starts_with(['+', '-', '−']);
        self.pending.last().is_some_and(|word| word.is_quoted || !(is_operator(word) || word.number().is_some()))
    }

    /// A factor, and what it multiplies unless it is a constant.
    fn term(&mut self) -> Result<(f64, Option<Source>), Fault> {
        let Some(&word) = self.pending.last() else { return Ok((1.0, Some(self.source()?))) };
        let head = if word.is_quoted { word.text } else { word.text.split('*').next().unwrap_or_default() };
        let Some(factor) = Word { text: head, ..word }.number() else { return Ok((1.0, Some(self.source()?))) };
        if factor.abs() >= INFINITE {
            return Err(Fault::new(head, format!("`{head}` counts as infinite, which no coefficient may be")));
        }
        self.take_start((head.len() + 1).min(word.text.len()))?;
        let has_star = head != word.text || self.take_if(|word| word.is("*")).is_some();
        Ok((factor, (has_star || self.is_at_name()).then(|| self.source()).transpose()?))
    }

    fn source(&mut self) -> Result<Source, Fault> {
        if self.take_if(|word| word.is("objective")).is_some() {
            Ok(Source::Objective)
        } else if let Some(keyword) = self.take_if(|word| word.is("cost") || word.is("row")) {
            let hint = format!("write \"{}\" in quotes for a column or a criterion of that name", keyword.text);
            let pattern = self.pattern().map_err(|fault| fault.suggest(hint))?;
            Ok(if keyword.is("cost") { Source::Cost(pattern) } else { Source::Rows(pattern) })
        } else if self.pending.len() > 1 && self.pending.last().is_some_and(|word| word.is("*")) {
            Err(Fault::new("*", "`*` must follow a number").suggest("write \"*\" in quotes for all columns"))
        } else {
            self.pattern().map(Source::Columns)
        }
    }

    fn pattern(&mut self) -> Result<Pattern, Fault> {
        let is_at_name = self.is_at_name();
        let word = self.take_if(|_| is_at_name);
        let missing = || Fault::new(self.last, format!("a name or a pattern should follow `{}`", self.last));
        word.map(|word| Pattern::new(word.text)).ok_or_else(missing)
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sign = |number: f64| if number < 0.0 { "-" } else { "+" };
        for (position, (factor, source)) in self.terms.iter().enumerate() {
            match position {
                0 if *factor < 0.0 => write!(out, "- ")?,
                0 => {}
                _ => write!(out, " {} ", sign(*factor))?,
            }
            if factor.abs() != 1.0 {
                write!(out, "{} ", show_exact(factor.abs()))?;
            }
            match source {
                Source::Columns(pattern) => write!(out, "{}", quoted(&pattern.text)),
                Source::Criterion(name, _) => write!(out, "{}", quoted(name)),
                Source::Objective => write!(out, "objective"),
                Source::Cost(pattern) => write!(out, "cost {}", quoted(&pattern.text)),
                Source::Rows(pattern) => write!(out, "row {}", quoted(&pattern.text)),
            }?;
        }
        match self.constant {
            0.0 => Ok(()),
            constant => write!(out, " {} {}", sign(constant), show_exact(constant.abs())),
        }
    }
}

impl From<Expression> for String {
    fn from(expression: Expression) -> Self {
        expression.to_string()
    }
}

impl TryFrom<String> for Expression {
    type Error = Fault;

    fn try_from(text: String) -> Result<Self, Fault> {
        Self::parse("", &words(&text)?)
    }
}
