//! Settles, once for a file, whether blanks part its words. If they do, `2030_build` and `heat+power` are names; if
//! not, `3x` and `x+y` are terms.
//!
//! The first reading takes every word for a name, and notes those that could be terms.

use super::scanner::Scanner;
use crate::model::Names;

/// How the comment starts that solvers and modelling tools put at the top.
const BANNERS: [&str; 8] =
    ["\\*", "\\ LP format", "\\ Model ", "\\ File written by", "\\Problem name", "\\ENCODING", "\\Written", "\\ SCIP"];

const DASHES: [char; 3] = ['-', '\u{2013}', '\u{2212}'];

/// Whether a program has written the text.
pub fn has_banner(text: &str) -> bool {
    let mut comments = text.lines().map(str::trim_start).take_while(|line| line.is_empty() || line.starts_with('\\'));
    comments.any(|line| BANNERS.iter().any(|banner| line.starts_with(banner)))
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

impl<'t> Doubt<'t> {
    /// What this word alone suggests. `has_blanks` says that signs stand apart elsewhere.
    fn verdict(&self, columns: &Names, has_banner: bool, has_blanks: bool) -> Verdict<'t> {
        let word = self.word;
        let parts = parts(word);
        let is_repeated = self.rows > 1;
        let outside: String = word.split(['(', '[']).map(|part| part.rsplit([')', ']']).next().unwrap_or("")).collect();
        let is_dashed = outside.contains(DASHES) && !outside.contains(['+', '<', '>', '=', '≤', '≥']);
        let mut scanner = Scanner::typed(word);
        let after_number = scanner.number().map(|_| scanner.rest());
        let is_column = |part: &&str| columns.contains(*part);
        let has_columns = if is_dashed { parts.iter().all(is_column) } else { parts.iter().any(is_column) };
        match after_number {
            _ if has_banner && (is_repeated || !has_columns) => Verdict::Names,
            _ if has_banner => Verdict::Unclear(word),
            // A product, a power, a decimal comma or lp_solve's semicolon: the second reading names each.
            Some(rest) if rest.starts_with(',') => Verdict::Terms(None),
            _ if outside.contains(['*', '^', ';']) => Verdict::Terms(None),
            Some(rest) if rest.starts_with('_') && !has_columns => Verdict::LikelyNames(word),
            Some(_) if is_repeated && !has_columns && parts.len() == 1 => Verdict::Unclear(word),
            Some(_) => Verdict::Terms(None),
            None if is_dashed && !has_columns => Verdict::LikelyNames(word),
            None if !has_blanks && !outside.contains("_>") => Verdict::Terms(None),
            None if has_columns && !is_repeated => Verdict::Terms(Some(word).filter(|_| !is_dashed)),
            None if !has_columns && is_repeated => Verdict::LikelyNames(word),
            None => Verdict::Unclear(word),
        }
    }
}

/// A word that is declared settles the file for names. Failing that, one that is clearly terms settles it for terms.
pub fn verdict<'t>(doubts: &[Doubt<'t>], columns: &Names, has_banner: bool, has_blanks: bool) -> Verdict<'t> {
    let is_settled = doubts.iter().any(|doubt| doubt.is_declared && doubt.rows > 0);
    let open = doubts.iter().filter(|doubt| !(doubt.is_declared && doubt.rows > 0));
    let strength = |verdict: &Verdict| match verdict {
        Verdict::Terms(None) => 0,
        Verdict::Terms(Some(_)) => 1,
        Verdict::Unclear(_) => 2,
        Verdict::LikelyNames(_) => 3,
        Verdict::Names => 4,
    };
    let verdicts = open.map(|doubt| match doubt.verdict(columns, has_banner, has_blanks) {
        Verdict::Terms(_) if is_settled && parts(doubt.word).iter().all(|part| columns.contains(*part)) => {
            Verdict::Terms(None)
        }
        _ if is_settled => Verdict::Names,
        verdict => verdict,
    });
    verdicts.min_by_key(strength).unwrap_or(Verdict::Names)
}
