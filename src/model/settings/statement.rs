//! The form of a statement, and how its text becomes a value.

use super::table::{ALIASES, STATEMENTS};
use super::{Parameter, Statement};
use crate::model::{Diagnostic, did_you_mean};
use crate::numbers::{parse_number, show_exact};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Value {
    /// A switch's keyword or a choice's word.
    Word(&'static str),
    Name(String),
    Number(f64),
}

/// Keywords match on four characters, or five where four would fit two of them.
fn matches(keyword: &str, typed: &str) -> bool {
    let length = if ["NOPR", "NOBY", "NOCON"].iter().any(|start| keyword.starts_with(start)) { 5 } else { 4 };
    keyword.chars().take(length).eq(typed.chars().take(length).map(|c| c.to_ascii_uppercase()))
}

impl Statement {
    /// The statement that a typed word stands for, and its keyword in full.
    pub fn find(typed: &str) -> Option<(&'static Self, &'static str)> {
        let typed = ALIASES.iter().find(|(alias, _)| matches(alias, typed)).map_or(typed, |(_, keyword)| keyword);
        Self::all_keywords().find(|(_, keyword)| matches(keyword, typed))
    }

    pub fn all_keywords() -> impl Iterator<Item = (&'static Self, &'static str)> {
        STATEMENTS.iter().flat_map(|statement| statement.keywords.iter().map(move |&keyword| (statement, keyword)))
    }

    /// How it is written, such as `NOSCALE | SCALE` or `FEAS number`.
    pub fn syntax(&self) -> String {
        let parameter = match self.form {
            Parameter::Switch { .. } => return self.keywords.join(" | "),
            Parameter::Choice { words } => &words.join(" | "),
            Parameter::Name { .. } => "name",
            Parameter::Integer { .. } => "integer",
            Parameter::Real { .. } => "number",
            Parameter::Bound { .. } => "number | NONE",
        };
        format!("{} {parameter}", self.keywords[0])
    }

    pub fn default_text(&self) -> String {
        self.value_text(&self.default())
    }

    /// The numbers allowed, such as `0 to 1`; `None` where the parameter is no number or any number.
    pub fn range_text(&self) -> Option<String> {
        let (least, most) = self.range()?;
        let open = most >= f64::from(u32::MAX) && (most >= 1e30 || matches!(self.form, Parameter::Integer { .. }));
        let (least, most) = (show_exact(least), show_exact(most));
        Some(if open { format!("{least} or more") } else { format!("{least} to {most}") })
    }

    fn range(&self) -> Option<(f64, f64)> {
        match self.form {
            Parameter::Integer { least, most, .. } => Some((least as f64, most as f64)),
            Parameter::Real { least, most, .. } => Some((least, most)),
            _ => None,
        }
    }

    pub(super) fn default(&self) -> Value {
        match self.form {
            Parameter::Switch { default } => Value::Word(self.keywords[default]),
            Parameter::Choice { words } => Value::Word(words[0]),
            Parameter::Name { default } => Value::Name(default.into()),
            Parameter::Integer { default, .. } => Value::Number(default as f64),
            Parameter::Real { default, .. } | Parameter::Bound { default, .. } => Value::Number(default),
        }
    }

    pub(super) fn value_text(&self, value: &Value) -> String {
        match value {
            Value::Word(word) => (*word).into(),
            Value::Name(name) => name.clone(),
            Value::Number(number) if number.is_infinite() => "NONE".into(),
            Value::Number(number) => show_exact(*number),
        }
    }

    /// The value that `keyword parameter` sets. An error has its cause only; the caller knows the place.
    pub(super) fn parse(&self, keyword: &'static str, parameter: &str) -> Result<Value, Diagnostic> {
        let refuse = |wanted: &str| match parameter {
            "" => Diagnostic::error(format!("{keyword} needs {wanted}")),
            _ => Diagnostic::error(format!("{keyword} takes {wanted}, not `{parameter}`")),
        };
        match self.form {
            Parameter::Switch { .. } if parameter.is_empty() => Ok(Value::Word(keyword)),
            Parameter::Switch { .. } => Err(refuse("no value").suggest(format!("write one of {}", self.syntax()))),
            Parameter::Choice { words } => {
                let word = words.iter().find(|word| matches(word, parameter) && !parameter.contains(' '));
                let wrong = || refuse(&format!("one of {}", words.join(", ")));
                word.map(|word| Value::Word(word))
                    .ok_or_else(|| wrong().maybe_suggest(did_you_mean(parameter, words.iter().copied())))
            }
            Parameter::Name { .. } if parameter.is_empty() || parameter.contains(['\n', '\r']) => Err(refuse("a name")),
            Parameter::Name { .. } => Ok(Value::Name(parameter.into())),
            Parameter::Bound { none, .. } if parameter.eq_ignore_ascii_case("NONE") => Ok(Value::Number(none)),
            Parameter::Bound { none, .. } => parse_number(parameter)
                .filter(|&bound| bound != -none)
                .map(Value::Number)
                .ok_or_else(|| refuse("a number or NONE")),
            Parameter::Integer { .. } | Parameter::Real { .. } => {
                let whole = matches!(self.form, Parameter::Integer { .. });
                let (least, most) = self.range().unwrap_or_default();
                let fits = |number: &f64| (least..=most).contains(number) && (!whole || number.fract() == 0.0);
                parse_number(parameter).filter(fits).map(Value::Number).ok_or_else(|| {
                    let kind = if whole { "a whole number" } else { "a number" };
                    refuse(&format!("{kind} ({})", self.range_text().unwrap_or_default()))
                        .suggest(format!("the default is {}", self.default_text()))
                })
            }
        }
    }
}
