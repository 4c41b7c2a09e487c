//! What to offer when a pattern matches nothing.

use foldhash::HashSet;

use crate::model::expression::Fault;
use crate::model::pattern::Pattern;
use crate::model::{Instance, Names};

/// Rows are not grouped into variables, so their vocabulary comes from this many of them.
const SAMPLED_ROWS: usize = 5000;
const MOST_EXAMPLES: usize = 3;

pub fn no_column(pattern: &Pattern, instance: &Instance) -> Fault {
    let fault = Fault::new(&pattern.text, format!("no column matches `{}`", pattern.text));
    if let Some((bare, scenario)) = pattern.text.rsplit_once('@')
        && !instance.is_joint()
        && !Pattern::new(bare).select(&instance.columns, instance.columns.len()).is_empty()
    {
        return fault.suggest(format!("leave out `@{scenario}`; a criterion takes one scenario by `in {scenario}`"));
    }
    let instance = if instance.is_joint() { instance.original() } else { instance };
    let variables = instance.variables.iter();
    let labels = variables.clone().flat_map(|variable| &variable.indices).flatten().map(|label| &**label);
    let vocabulary = variables.clone().map(|variable| &*variable.name).chain(labels);
    let examples = variables.map(|variable| &*instance.columns[variable.columns[0]]);
    let hint = match pattern.select(&instance.rows, instance.model_rows).is_empty() {
        true => hint(pattern, &instance.columns, vocabulary, examples),
        false => format!("it matches rows: write `row {}` for their activity", pattern.text),
    };
    fault.suggest(hint)
}

pub fn no_row(pattern: &Pattern, instance: &Instance) -> Fault {
    let rows = instance.rows.iter().take(instance.model_rows).step_by((instance.model_rows / SAMPLED_ROWS) | 1);
    let rows = rows.map(|name| &**name);
    let hint = hint(pattern, &instance.rows, rows.clone(), rows);
    Fault::new(&pattern.text, format!("no row matches `{}`", pattern.text)).suggest(hint)
}

fn tokens(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|token| !token.is_empty())
}

fn hint<'a>(
    pattern: &Pattern,
    names: &Names,
    vocabulary: impl Iterator<Item = &'a str>,
    examples: impl Iterator<Item = &'a str>,
) -> String {
    let text = &pattern.text;
    let respelt = respelt(text, &vocabulary.flat_map(tokens).collect());
    let widened = [format!("{respelt}(*)"), format!("{respelt}*"), respelt.replacen(['(', '['], "(*", 1)];
    let matches = |guess: &String| guess != text && !Pattern::new(guess).select(names, names.len()).is_empty();
    if let Some(guess) = [respelt].into_iter().chain(widened).find(matches) {
        return format!("did you mean `{guess}`?");
    }
    let outside: String = text.split(['(', '[']).map(|part| part.rsplit([')', ']']).next().unwrap_or("")).collect();
    if outside.contains(['+', '<', '>', '=']) || text.contains(")-") {
        return "put blanks around signs and relations".into();
    }
    let mut ranked: Vec<_> = examples.take(SAMPLED_ROWS).map(|name| (strsim::jaro_winkler(text, name), name)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let nearest: Vec<_> = ranked.iter().take(MOST_EXAMPLES).map(|(_, name)| format!("`{name}`")).collect();
    format!("the nearest names are {}", nearest.join(", "))
}

/// The pattern with each unknown word replaced by the most similar known one.
fn respelt(text: &str, known: &HashSet<&str>) -> String {
    let mut result = String::new();
    let mut rest = text;
    for token in tokens(text) {
        let (before, after) = rest.split_once(token).unwrap_or((rest, ""));
        let lower = token.to_lowercase();
        let distance = |word: &str| strsim::osa_distance(&lower, &word.to_lowercase());
        let is_part =
            (before.ends_with('*') || after.starts_with(['*', '?'])) && known.iter().any(|w| w.contains(token));
        let near = || {
            let alike = known.iter().filter(|word| word.len().abs_diff(token.len()) <= 2);
            alike.map(|&word| (distance(word), word)).min().filter(|&(distance, _)| distance <= token.len().div_ceil(3))
        };
        let word = if is_part || known.contains(token) { token } else { near().map_or(token, |(_, word)| word) };
        result.extend([before, word]);
        rest = after;
    }
    result + rest
}
