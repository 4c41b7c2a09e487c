//! Fuzzy search.

use std::cmp::Reverse;

use nucleo_matcher::pattern::{AtomKind, CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};

/// The indices of the candidates that match, best first; all of them, in order, for an empty query.
pub fn rank<'a>(query: &str, candidates: impl Iterator<Item = &'a str>) -> Vec<usize> {
    let pattern = Pattern::new(query, CaseMatching::Ignore, Normalization::Smart, AtomKind::Fuzzy);
    let mut config = Config::DEFAULT;
    config.prefer_prefix = true;
    let mut matcher = Matcher::new(config);
    let mut scratch = Vec::new();
    let score = |(index, text)| Some((Reverse(pattern.score(Utf32Str::new(text, &mut scratch), &mut matcher)?), index));
    let mut scored: Vec<_> = candidates.enumerate().filter_map(score).collect();
    scored.sort_unstable();
    scored.into_iter().map(|(_, index)| index).collect()
}

/// How many words of `text` come before those that start like the query's. A match inside a word is the deepest.
pub fn depth(text: &str, query: &str) -> usize {
    let text = text.to_lowercase();
    let words = || text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty());
    let place = |part: &str| words().position(|word| word.starts_with(part)).unwrap_or(u16::MAX.into());
    query.to_lowercase().split_whitespace().map(place).sum()
}

/// Whether `text` holds `part`, in any letter case. Quick enough for a million names on each key.
pub fn contains(text: &str, part: &str) -> bool {
    if part.is_ascii() {
        part.is_empty()
            || text.as_bytes().windows(part.len()).any(|window| window.eq_ignore_ascii_case(part.as_bytes()))
    } else {
        text.to_lowercase().contains(&part.to_lowercase())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scattered_letters_find_a_name() {
        let names = ["release[upper]", "storage[lower]", "storage[upper]"];
        assert_eq!(rank("stup", names.into_iter()), [2]);
        assert_eq!(rank("", names.into_iter()), [0, 1, 2]);
        assert!(depth("Export the results", "exp") < depth("Change the expression", "exp"));
        assert!(depth("Go to the old port", "port") < depth("Report", "port"));
        assert!(contains("Запас_1", "запас") && contains("Stock_1", "sTOCK") && !contains("ab", "abc"));
    }
}
