//! The lines of a criteria file that state changes and scenarios:
//!
//! ```text
//! change dear_gas: cost p(*,gas) += 50%
//! scenario growth: rhs balance(*) += 10%
//! scenario cold:   model winter.lp
//! probability cold: 10%
//! shared build(*)
//! ```

use indexmap::IndexMap;

use super::statement::{heading, percentage};
use crate::model::expression::{Fault, Word, words};
use crate::model::scenarios::{BASE, MOST_SCENARIOS, Origin};
use crate::model::{Change, Pattern, Rule, Scenario, Scenarios};

/// Each with an example of its line.
const KEYWORDS: [(&str, &str); 4] = [
    ("change", "change dear: cost p(*,gas) += 50%"),
    ("scenario", "scenario growth: rhs balance(*) += 10%"),
    ("probability", "probability growth: 25%"),
    ("shared", "shared build(*)"),
];

/// The line's first word if that is one of these keywords, an example of such a line, and the rest. Before a colon the
/// word is a criterion's name.
pub fn keyword(line: &str) -> Option<(&'static str, &'static str, &str)> {
    let line = line.trim_start();
    let (first, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
    let &(keyword, example) = KEYWORDS.iter().find(|own| own.0.eq_ignore_ascii_case(first))?;
    (!rest.trim_start().starts_with(':')).then_some((keyword, example, rest))
}

/// The name before the colon, and the words after it.
fn named<'t>(rest: &'t str, example: &str) -> Result<(&'t str, Vec<Word<'t>>), Fault> {
    let (_, name, body) = heading(rest).map_err(|fault| fault.suggest(format!("write it like `{example}`")))?;
    Ok((name, body.lines().map(words).collect::<Result<Vec<_>, _>>()?.concat()))
}

/// Reads `NAME: RULE`, with or without the word `change` before it.
pub fn parse_change(line: &str) -> Result<Change, Fault> {
    let rest = keyword(line).filter(|own| own.0 == "change").map_or(line, |own| own.2);
    let (name, words) = named(rest, KEYWORDS[0].1)?;
    Ok(Change::new(name, Rule::parse(name, &words)?))
}

/// What the lines so far have stated.
#[derive(Debug, Clone, PartialEq)]
pub struct Assumptions {
    changes: IndexMap<String, Change>,
    scenarios: IndexMap<String, Scenario>,
    shared: Vec<(Pattern, Origin)>,
    percents: IndexMap<String, (f64, Origin)>,
    /// The scenarios' files as they are written, by the scenario's position.
    pub files: IndexMap<usize, (String, Origin)>,
}

impl Default for Assumptions {
    fn default() -> Self {
        Self {
            changes: IndexMap::new(),
            scenarios: IndexMap::from([(BASE.into(), Scenario::new(BASE))]),
            shared: Vec::new(),
            percents: IndexMap::new(),
            files: IndexMap::new(),
        }
    }
}

impl Assumptions {
    /// For lines that add to these scenarios.
    pub fn after(Scenarios { list, shared, .. }: &Scenarios) -> Self {
        let scenarios = list.iter().map(|own| (own.name.clone(), own.clone())).collect();
        Self { scenarios, shared: shared.clone(), ..Self::default() }
    }

    /// Takes a line that starts with a [`keyword`].
    pub fn add(&mut self, line: &str, origin: Origin) -> Result<(), Fault> {
        let Some((keyword, example, rest)) = keyword(line) else { return Ok(()) };
        let twice = |name: &str, what: &str| Fault::new(name, format!("{what} `{name}` is already stated"));
        match keyword {
            "change" => {
                let change = Change { is_from_file: true, origin, ..parse_change(line)? };
                self.changes
                    .insert(change.name.clone(), change)
                    .map_or(Ok(()), |old| Err(twice(&old.name, "the change")))
            }
            "scenario" => named(rest, example).and_then(|(name, words)| self.add_to_scenario(name, &words, origin)),
            "probability" => {
                let (name, words) = named(rest, example)?;
                let percent = percentage(&words).filter(|&percent| percent >= 0.0);
                let wrong = || {
                    Fault::new(words.first().map_or(name, |word| word.text), "a percentage such as 25% should follow")
                };
                let old = self.percents.insert(name.into(), (percent.ok_or_else(wrong)?, origin));
                old.map_or(Ok(()), |_| Err(twice(name, "the probability of")))
            }
            _ => {
                let patterns = words(rest)?;
                patterns
                    .first()
                    .ok_or_else(|| Fault::new(keyword, format!("a pattern should follow, as in `{example}`")))?;
                self.shared.extend(patterns.iter().map(|word| (Pattern::new(word.text), origin.clone())));
                Ok(())
            }
        }
    }

    fn add_to_scenario(&mut self, name: &str, words: &[Word], origin: Origin) -> Result<(), Fault> {
        Scenario::check_name(name)?;
        if self.scenarios.len() == MOST_SCENARIOS && !self.scenarios.contains_key(name) {
            return Err(Fault::new(name, format!("there are more scenarios than the limit of {MOST_SCENARIOS}")));
        }
        let entry = self.scenarios.entry(name.into());
        let position = entry.index();
        let scenario = entry.or_insert_with(|| Scenario::new(name));
        match words {
            [] => {}
            [model, ..] if model.is("model") && position == 0 => {
                return Err(Fault::new(model.text, format!("`{BASE}` is the model itself, and takes no file")));
            }
            [model, file] if model.is("model") => {
                if self.files.insert(position, (file.text.into(), origin)).is_some() {
                    return Err(Fault::new(file.text, format!("scenario {name} has a model already")));
                }
            }
            [model, ..] if model.is("model") => {
                return Err(
                    Fault::new(model.text, "one file should follow `model`").suggest("quote a name that holds blanks")
                );
            }
            _ => scenario.changes.push(Change { origin, ..Change::new("", Rule::parse(name, words)?) }),
        }
        Ok(())
    }

    pub fn check_name(&self, name: &str) -> Result<(), Fault> {
        match self.scenarios.contains_key(name) {
            true => Ok(()),
            false => Scenarios { list: self.scenarios.values().cloned().collect(), ..Scenarios::default() }
                .position(name)
                .map(drop),
        }
    }

    /// The changes and the scenarios, which still lack their files.
    pub fn finish(self) -> Result<(Vec<Change>, Scenarios), crate::model::Diagnostic> {
        let mut scenarios =
            Scenarios { list: self.scenarios.into_values().collect(), shared: self.shared, is_from_file: true };
        for (name, (percent, origin)) in self.percents {
            let position = scenarios.position(&name).map_err(|fault| origin.locate(fault))?;
            scenarios.list[position].percent = Some((percent, origin));
        }
        scenarios.is_from_file = !scenarios.is_empty();
        Ok((self.changes.into_values().collect(), scenarios))
    }
}
