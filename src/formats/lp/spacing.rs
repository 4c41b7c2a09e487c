//! Settles, once for a file, whether blanks part its words. If they do, `2030_build` and `heat+power` are names; if
//! not, `3x` and `x+y` are terms.
//!
//! The first reading takes every word for a name, and notes those that could be terms.

use super::scanner::{Scanner, Spacing};
use crate::model::{Names, split_digits};

/// How a comment at the top starts if a solver or a modelling tool has written it, and if a person could have too.
const SIGNATURES: [&str; 8] = [
    "\\ LP format",
    "\\ File written by",
    "\\ This file has been generated",
    "\\ENCODING",
    "\\Written",
    "\\ SCIP",
    "\\* Source Pyomo",
    "\\* Problem:",
];
const TITLES: [&str; 3] = ["\\*", "\\ Model ", "\\Problem name"];

const DASHES: [char; 3] = ['-', '\u{2013}', '\u{2212}'];

/// The spacing of the first reading, by what the comments at the top say about the writer.
pub fn presumed(text: &str) -> Spacing {
    let comments = text.lines().map(str::trim_start).take_while(|line| line.is_empty() || line.starts_with('\\'));
    let has = |starts: &[&str]| comments.clone().any(|line| starts.iter().any(|start| line.starts_with(start)));
    if has(&SIGNATURES) {
        Spacing::Signed
    } else if has(&TITLES) {
        Spacing::Titled
    } else {
        Spacing::Spaced
    }
}

/// A word that the first reading has taken for a name, and the second would not, or might not.
pub struct Doubt<'t> {
    pub word: &'t str,
    pub column: usize,
    /// The number of rows that hold it.
    pub rows: usize,
    /// Whether a bound or an integer section names it too.
    pub is_declared: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Verdict<'t> {
    Names,
    /// With the word that a warning should name.
    LikelyNames(&'t str),
    /// Names if the file cannot be read otherwise, and else in doubt.
    Unclear(&'t str),
    /// With a word that stands out in a file of blanks.
    Terms(Option<&'t str>),
}

/// The names in a word that is read as terms.
fn parts(word: &str) -> Vec<&str> {
    let mut scanner = Scanner::typed(word);
    let mut parts = Vec::new();
    while let Some(next) = scanner.rest().chars().next() {
        if scanner.number().is_none() {
            let name = scanner.name(false).0;
            parts.extend((!name.is_empty()).then_some(name));
            scanner.take(name.len().max(next.len_utf8()));
        }
    }
    parts
}

/// What the file shows beyond one word.
pub struct Context<'c> {
    pub columns: &'c Names,
    pub spacing: Spacing,
    /// Whether signs stand apart somewhere.
    pub has_blanks: bool,
}

/// Whether a name is a letter and perhaps a number, as in a formula.
fn is_symbol(name: &&str) -> bool {
    split_digits(name).0.chars().count() == 1
}

impl<'t> Doubt<'t> {
    /// What this word alone suggests.
    fn verdict(&self, &Context { columns, spacing, has_blanks }: &Context) -> Verdict<'t> {
        let word = self.word;
        let parts = parts(word);
        let is_repeated = self.rows > 1;
        let outside: String = word.split(['(', '[']).map(|part| part.rsplit([')', ']']).next().unwrap_or("")).collect();
        let is_dashed = outside.contains(DASHES) && !outside.contains(['+', '<', '>', '=', '≤', '≥']);
        let mut scanner = Scanner::typed(word);
        let after_number = scanner.number().map(|_| scanner.rest());
        let is_column = |part: &&str| columns.contains(*part);
        let has_columns = if is_dashed { parts.iter().all(is_column) } else { parts.iter().any(is_column) };
        let is_formula = parts.iter().all(is_symbol);
        let has_operator = outside.contains(['*', '^', ';']);
        let alone = match after_number {
            // A product, a power, a decimal comma or lp_solve's semicolon: the second reading names each.
            Some(rest) if rest.starts_with(',') => Verdict::Terms(None),
            _ if has_operator => Verdict::Terms(None),
            Some(rest) if rest.starts_with('_') && !has_columns => Verdict::LikelyNames(word),
            Some(_) if is_repeated && parts.len() == 1 && !is_formula => Verdict::Unclear(word),
            Some(_) => Verdict::Terms(None),
            None if is_dashed && !has_columns => Verdict::LikelyNames(word),
            None if !has_blanks && !outside.contains("_>") => Verdict::Terms(None),
            None if has_columns && !is_repeated => Verdict::Terms(Some(word).filter(|_| !is_dashed)),
            None if !has_columns && is_repeated => Verdict::LikelyNames(word),
            None => Verdict::Unclear(word),
        };
        // People write titles too, and edit what programs have written. So a comment silences no real doubt.
        match (spacing, alone) {
            (Spacing::Spaced, _) => alone,
            (_, Verdict::LikelyNames(_)) => Verdict::Names,
            (Spacing::Signed, _) if is_repeated && !has_operator => Verdict::Names,
            _ if has_operator && (has_columns || is_formula) => Verdict::Terms(None),
            (Spacing::Titled, Verdict::Terms(_)) if is_formula => Verdict::Terms(Some(word)),
            _ if has_columns || (after_number.is_some() && !is_repeated) => Verdict::Unclear(word),
            _ => Verdict::LikelyNames(word),
        }
    }
}

/// A word that is declared settles the file for names. Failing that, one that is clearly terms settles it for terms.
pub fn verdict<'t>(doubts: &[Doubt<'t>], context: &Context) -> Verdict<'t> {
    let is_settled = doubts.iter().any(|doubt| doubt.is_declared && doubt.rows > 0);
    let open = doubts.iter().filter(|doubt| !(doubt.is_declared && doubt.rows > 0));
    let strength = |verdict: &Verdict| match verdict {
        Verdict::Terms(None) => 0,
        Verdict::Terms(Some(_)) => 1,
        Verdict::Unclear(_) => 2,
        Verdict::LikelyNames(_) => 3,
        Verdict::Names => 4,
    };
    let verdicts = open.map(|doubt| match doubt.verdict(context) {
        Verdict::Terms(_) if is_settled && parts(doubt.word).iter().all(|part| context.columns.contains(*part)) => {
            Verdict::Terms(None)
        }
        _ if is_settled => Verdict::Names,
        verdict => verdict,
    });
    verdicts.min_by_key(strength).unwrap_or(Verdict::Names)
}
