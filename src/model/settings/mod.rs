//! The statements of a specs file.

mod statement;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use statement::Value;
pub use table::{Key, STATEMENTS};

/// One row of the table of statements.
#[derive(Debug, PartialEq)]
pub struct Statement {
    pub key: Key,
    pub scope: Scope,
    /// One keyword, or for a switch one for each of its positions, "off" first.
    pub keywords: &'static [&'static str],
    pub form: Parameter,
    /// A line without a full stop.
    pub meaning: &'static str,
    /// A paragraph.
    pub help: &'static str,
}

/// What a statement acts on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Shapes the [`Instance`](crate::model::Instance).
    Model,
    /// Acts only while files are read.
    Reading,
    Criteria,
    /// Both engines.
    Solver,
    /// `METHOD CG` only.
    Cg,
    Output,
    Obsolete,
}

impl Scope {
    pub fn title(self) -> &'static str {
        match self {
            Self::Model => "The model",
            Self::Reading => "Reading files",
            Self::Criteria => "Criteria",
            Self::Solver => "Both engines",
            Self::Cg => "METHOD CG only",
            Self::Output => "Logs and result files",
            Self::Obsolete => "Obsolete",
        }
    }
}

/// A statement's parameter, with its default and range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Parameter {
    /// No parameter; `default` indexes the keywords.
    Switch { default: usize },
    /// One of these words; the first is the default.
    Choice { words: &'static [&'static str] },
    /// The rest of the line; `default` says what happens without it.
    Name { default: &'static str },
    /// A whole number.
    Integer { default: usize, least: usize, most: usize },
    /// A finite number.
    Real { default: f64, least: f64, most: f64 },
    /// A number, or `NONE` for the value `none`.
    Bound { default: f64, none: f64 },
}

use super::{Diagnostic, Sense, did_you_mean};

impl Key {
    pub fn statement(self) -> &'static Statement {
        &STATEMENTS[self as usize]
    }
}

/// The statements that were given. Every other key has its default.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Settings {
    given: BTreeMap<Key, Value>,
}

impl Settings {
    /// Applies one statement: `KEYWORD`, `KEYWORD value` or `KEYWORD=value`. An error marks its spot in `text`.
    pub fn apply(&mut self, text: &str) -> Result<Key, Diagnostic> {
        let line = text.trim();
        let (typed, rest) = line.split_at(line.find(|c: char| c.is_whitespace() || c == '=').unwrap_or(line.len()));
        let parameter = rest.trim_start().strip_prefix('=').unwrap_or(rest).trim_start();
        let Some((statement, keyword)) = Statement::find(typed) else {
            let near = did_you_mean(typed, Statement::all_keywords().map(|(_, keyword)| keyword));
            return Err(Diagnostic::error(format!("`{typed}` is not a statement"))
                .maybe_suggest(near)
                .mark(text, typed));
        };
        let spot = if parameter.is_empty() { typed } else { parameter };
        let value = statement.parse(keyword, parameter).map_err(|error| error.mark(text, spot))?;
        let value = match value {
            Value::Name(patterns) if statement.key == Key::Time => Value::Name(self.time_patterns_with(&patterns)),
            value => value,
        };
        self.given.insert(statement.key, value);
        Ok(statement.key)
    }

    /// `TIME` statements add up, and `NONE` starts afresh.
    fn time_patterns_with(&self, added: &str) -> String {
        let mut patterns: Vec<_> = self.name(Key::Time).unwrap_or_default().split_whitespace().collect();
        for pattern in added.split_whitespace() {
            let is_none = pattern.eq_ignore_ascii_case("NONE");
            patterns.retain(|&known| known != pattern && !is_none);
            patterns.push(if is_none { "NONE" } else { pattern });
        }
        patterns.join(" ")
    }

    /// Lays `later` over these settings: what it gives wins.
    pub fn overlay(&mut self, later: &Self) {
        self.given.extend(later.given.clone());
    }

    pub fn is_given(&self, key: Key) -> bool {
        self.given.contains_key(&key)
    }

    pub fn given_keys(&self) -> impl Iterator<Item = Key> + '_ {
        self.given.keys().copied()
    }

    fn value(&self, key: Key) -> Value {
        self.given.get(&key).cloned().unwrap_or_else(|| key.statement().default())
    }

    /// Whether a switch is on: `SCALE` rather than `NOSCALE`, `RELATIVE` rather than `ABSOLUTE`.
    pub fn flag(&self, key: Key) -> bool {
        self.word(key) != key.statement().keywords[0]
    }

    /// A switch's keyword or a choice's word, in full and in capitals.
    pub fn word(&self, key: Key) -> &'static str {
        match self.value(key) {
            Value::Word(word) => word,
            _ => unreachable!("{key:?} is neither a switch nor a choice"),
        }
    }

    /// A number; `NONE` is infinite.
    pub fn real(&self, key: Key) -> f64 {
        match self.value(key) {
            Value::Number(number) => number,
            _ => unreachable!("{key:?} takes no number"),
        }
    }

    pub fn integer(&self, key: Key) -> usize {
        self.real(key) as usize
    }

    /// A name, if one was given.
    pub fn name(&self, key: Key) -> Option<&str> {
        match self.given.get(&key) {
            Some(Value::Name(name)) => Some(name),
            _ => None,
        }
    }

    /// The objective's direction, if one was given.
    pub fn sense(&self) -> Option<Sense> {
        self.is_given(Key::Sense).then(|| if self.flag(Key::Sense) { Sense::Maximise } else { Sense::Minimise })
    }

    /// The statement in effect for a key, given or not, such as `NOSCALE` or `FEAS 1e-5`.
    pub fn line(&self, key: Key) -> String {
        let statement = key.statement();
        let value = statement.value_text(&self.value(key));
        match statement.form {
            Parameter::Switch { .. } => value,
            Parameter::Name { .. } if !self.is_given(key) => format!("{} ({value})", statement.keywords[0]),
            Parameter::Name { .. } if value.starts_with('=') => format!("{} = {value}", statement.keywords[0]),
            _ => format!("{} {value}", statement.keywords[0]),
        }
    }

    /// Reads bare statements, one a line. A specs file, with its comments, goes through `formats::specs`.
    pub fn from_text(text: &str) -> Result<Self, Diagnostic> {
        let mut settings = Self::default();
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            settings.apply(line)?;
        }
        Ok(settings)
    }

    /// Whether the two differ in a statement of this scope. Only [`Scope::Model`] calls for a new instance.
    pub fn differs(&self, other: &Self, scope: Scope) -> bool {
        let differs = |statement: &Statement| self.given.get(&statement.key) != other.given.get(&statement.key);
        STATEMENTS.iter().filter(|statement| statement.scope == scope).any(differs)
    }

    /// A sentence for the log about each given statement that has no effect on this run.
    pub fn idle_notes(&self, uses_cg: bool) -> Vec<String> {
        let note = |key: Key| match key.statement().scope {
            Scope::Obsolete => Some(format!("{} is obsolete and limits nothing", self.line(key))),
            Scope::Cg if !uses_cg => Some(format!("{} applies to METHOD CG only, and has no effect", self.line(key))),
            _ => None,
        };
        self.given_keys().filter_map(note).collect()
    }
}
