//! What could stand in place of the word that is being typed in an expression.

use super::fuzzy;
use crate::model::expression::quoted;
use crate::model::{Instance, Names, Problem, Variable};
use crate::numbers::count;

/// More would only slow the typing.
const MOST: usize = 300;

const DIRECTIONS: [(&str, &str); 6] = [
    ("min", "make a sum small"),
    ("max", "make a sum large"),
    ("min peak", "keep its highest period low"),
    ("max floor", "keep its lowest period high"),
    ("min ramp", "keep its largest change between periods small"),
    ("min deviation", "follow a reference trajectory"),
];

const KEYWORDS: [(&str, &str); 3] = [
    ("objective", "the model's objective"),
    ("cost", "before a pattern: its part of the objective"),
    ("row", "before a pattern: the activity of rows"),
];

const ACROSS: [(&str, &str); 3] = [
    ("worst", "then an expression: in the worst scenario"),
    ("tail 20%", "then an expression: the mean of the worst fifth"),
    ("regret", "then an expression: its worst distance from each scenario's best"),
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completion {
    pub text: String,
    pub detail: String,
    /// Whether another word must follow.
    pub is_keyword: bool,
}

/// `before` is the text up to the start of `word`.
pub fn completions(before: &str, word: &str, instance: &Instance, problem: &Problem) -> Vec<Completion> {
    let previous = before.split_whitespace().next_back().unwrap_or_default().to_lowercase();
    let is_name = |text: &str| text.contains(['(', '[', '_', '*']) || instance.columns.contains(text);
    let follows_term = (is_name(&previous) && previous != "*") || previous == "objective";
    if follows_term || previous.starts_with(['<', '>', '=']) || previous == "within" {
        return Vec::new();
    } else if previous == "row" {
        return rows(word, instance);
    }
    let keywords = match &*previous {
        "" => [&DIRECTIONS[..], &KEYWORDS[..]].concat(),
        "cost" => Vec::new(),
        _ => KEYWORDS.to_vec(),
    };
    let shapes = DIRECTIONS
        .iter()
        .filter_map(|&(text, detail)| Some((text.strip_prefix(&previous)?.strip_prefix(' ')?, detail)));
    let keywords = shapes.chain(keywords).filter(|(text, _)| text.starts_with(&word.to_lowercase()));
    let mut found: Vec<_> = keywords
        .map(|(text, detail)| Completion { text: text.into(), detail: detail.into(), is_keyword: text != "objective" })
        .collect();
    let scenarios = problem.scenarios_in_effect();
    let own = scenarios.list.iter().map(|own| (format!("in {}", own.name), "then an expression: in that scenario"));
    let across = ACROSS.iter().map(|&(text, detail)| (text.to_string(), detail)).chain(own.take(MOST));
    let across =
        across.filter(|own| scenarios.are_several() && ["min", "max"].contains(&&*previous) && own.0.starts_with(word));
    found.extend(across.map(|(text, detail)| Completion { text, detail: detail.into(), is_keyword: true }));
    let criteria = problem
        .criteria
        .iter()
        .filter(|own| own.is_linear() && previous != "cost" && !word.is_empty() && own.name.starts_with(word));
    found.extend(criteria.map(|own| Completion {
        text: quoted(&own.name),
        detail: "criterion".into(),
        is_keyword: false,
    }));
    found.extend(names(word, false, instance));
    if found.iter().any(|completion| completion.text == word && !completion.is_keyword) {
        found.clear();
    }
    found
}

/// The variables or the constraints, whole or with one label filled in.
pub fn names(word: &str, of_rows: bool, instance: &Instance) -> Vec<Completion> {
    let names = if of_rows { &instance.rows } else { &instance.columns };
    let families =
        || instance.families(of_rows).iter().filter(move |own| !of_rows || own.columns[0] < instance.model_rows);
    let mut named: Vec<_> = families().filter(|variable| fuzzy::contains(&variable.pattern, word)).collect();
    named.sort_by_key(|variable| !variable.pattern.to_lowercase().starts_with(&word.to_lowercase()));
    let wholes = named.into_iter().take(MOST).map(|variable| whole(variable, of_rows, instance));
    wholes.chain(families().flat_map(|variable| labels(variable, word, names)).take(MOST)).collect()
}

fn whole(variable: &Variable, of_rows: bool, instance: &Instance) -> Completion {
    let (noun, names) = if of_rows { ("row", &instance.rows) } else { ("column", &instance.columns) };
    let mut detail = count(variable.columns.len(), noun);
    if variable.indices.len() > variable.time.as_ref().map_or(0, |time| time.positions.len()) {
        detail += &format!(" like {}", names[variable.columns[0]]);
    } else if let Some(time) = &variable.time {
        detail += &format!(", {}", instance.periods.axes[time.axis].summary());
    }
    Completion { text: quoted(&variable.pattern), detail, is_keyword: false }
}

/// The variable's pattern with one label filled in: any that holds the word, or what is typed of an index in it.
fn labels<'a>(variable: &'a Variable, word: &'a str, names: &'a Names) -> impl Iterator<Item = Completion> + 'a {
    let literals: Vec<_> = variable.pattern.split('*').collect();
    let is_inside = word.starts_with(literals[0]) && literals.len() == variable.indices.len() + 1;
    let mut partial = if is_inside { &word[literals[0].len()..] } else { word };
    let mut first = 0;
    // An underscore may be part of a label, so only commas tell how far the typing has come.
    while is_inside
        && let Some(&literal) = literals.get(first + 1).filter(|literal| literal.contains(','))
        && let Some((_, rest)) = partial.split_once(literal)
    {
        partial = rest;
        first += 1;
    }
    let typed = if is_inside { word[..word.len() - partial.len()].to_string() } else { literals[0].to_string() };
    let is_wanted = (is_inside || word.len() > 1) && literals.len() == variable.indices.len() + 1;
    let mut positions: Vec<_> = (first..variable.indices.len()).filter(|_| is_wanted).collect();
    positions.sort_by_key(|&position| variable.is_time(position));
    positions.into_iter().flat_map(move |position| {
        let head =
            typed.clone() + &literals[first + 1..=position].iter().flat_map(|&text| ["*", text]).collect::<String>();
        let tail = literals[position + 1..].join("*");
        let fitting = variable.indices[position].iter().enumerate();
        let fitting = fitting.filter(move |(_, label)| fuzzy::contains(label, partial.trim_matches(['*', '\''])));
        let part = partial.trim_matches(['*', '\'']);
        let sharing =
            variable.indices[position].iter().filter(|label| !part.is_empty() && label.contains(part)).count();
        let all = (sharing > 1).then(|| Completion {
            text: quoted(&format!("{head}*{part}*{tail}")),
            detail: format!("all {sharing} such labels of index {}", position + 1),
            is_keyword: false,
        });
        let mut member = 0;
        all.into_iter().chain(fitting.map(move |(number, label)| {
            // Labels are numbered as they first appear, so one pass finds a name for each.
            while variable.cell(member, position) != number {
                member += 1;
            }
            let in_quotes = format!("'{label}'");
            let label = if names[variable.columns[member]].contains(&in_quotes) { &in_quotes } else { &**label };
            let detail = format!("index {} of {}", position + 1, variable.name);
            Completion { text: quoted(&format!("{head}{label}{tail}")), detail, is_keyword: false }
        }))
    })
}

/// Rows by the part of their names before any bracket or digit.
fn rows(word: &str, instance: &Instance) -> Vec<Completion> {
    let mut heads: indexmap::IndexMap<&str, (usize, &str)> = indexmap::IndexMap::new();
    for name in instance.rows.iter().take(instance.model_rows).filter(|name| fuzzy::contains(name, word)) {
        let end = name.find(['(', '[']).map(|place| place + 1).or(name.find(|c: char| c.is_ascii_digit()));
        heads.entry(&name[..end.unwrap_or(name.len())]).or_insert((0, name)).0 += 1;
    }
    let completion = |(head, (rows, example)): (&str, (usize, &str))| Completion {
        text: quoted(&if rows == 1 { example.into() } else { format!("{head}*") }),
        detail: format!("{} like {example}", count(rows, "row")),
        is_keyword: false,
    };
    heads.into_iter().take(MOST).map(completion).filter(|completion| completion.text != word).collect()
}
