//! What a plan rests on, in words: requirements, changes and scenarios.

use super::html::{self, Text};
use super::{Alternative, Content};
use crate::model::expression::{Expression, Source};
use crate::model::scenarios::{BASE, Operator, Side, Target};
use crate::model::settings::Scope;
use crate::model::{Change, Condition, Key, Kind, Pattern, Problem, Requirement, RowKind, Rule, Scenario};
use crate::numbers::{count, show_exact, significant};

/// An expression of thousands of terms belongs in the criteria file, and so do thousands of scenarios.
const LONGEST_EXPRESSION: usize = 160;
const MOST_LISTED: usize = 24;

pub fn section(content: &Content) -> String {
    let headings = ["Requirements", "Changes to the model", "Scenarios"];
    let lists = headings.into_iter().zip(statements(content, content.plans[0].problem));
    let lists = lists.filter(|own| !own.1.is_empty());
    let text: String =
        lists.map(|(heading, items)| format!("<h3>{heading}</h3>\n{}", html::list(cut(items)))).collect();
    let text = if text.is_empty() {
        "<p>The model as it was written, with no added requirement or change.</p>\n"
    } else {
        &text
    };
    let proof = content.proof.iter().map(|proof| format!("<p class=\"aside\">{}</p>\n", Text(proof)));
    format!("<h2>What it rests on</h2>\n{text}{}", proof.collect::<String>())
}

fn cut(items: Vec<String>) -> impl Iterator<Item = String> {
    let rest = (items.len() > MOST_LISTED).then(|| format!("And {} more.", items.len() - MOST_LISTED));
    items.into_iter().take(MOST_LISTED).chain(rest)
}

/// How an alternative's assumptions differ from the chosen plan's, as markup.
pub fn differences(content: &Content, plan: &Alternative) -> Vec<String> {
    let chosen = content.plans[0].problem;
    let [ours, theirs] = [chosen, plan.problem].map(|problem| statements(content, problem).concat());
    let added = theirs.iter().filter(|own| !ours.contains(own)).map(|own| format!("<i>With:</i> {own}"));
    let dropped = ours.iter().filter(|own| !theirs.contains(own)).map(|own| format!("<i>Without:</i> {own}"));
    let mut found: Vec<_> = added.chain(dropped).collect();
    let [ours, theirs] = [chosen, plan.problem].map(|own| if own.is_multicriteria() { &own.criteria[..] } else { &[] });
    for (word, some, others) in [("With", theirs, ours), ("Without", ours, theirs)] {
        let lone = some.iter().filter(|own| !others.iter().any(|other| other.measures_the_same(own)));
        found.extend(lone.map(|own| match others.iter().any(|other| other.name == own.name) {
            true if word == "With" => format!("<i>With:</i> another definition of {}.", Text(&own.name)),
            true => String::new(),
            false => format!("<i>{word}:</i> the criterion {}.", Text(&own.name)),
        }));
    }
    found.retain(|own| !own.is_empty());
    if plan.problem.edition != chosen.edition {
        found.push("<i>With:</i> another version of the model file.".into());
    } else if found.is_empty() && !plan.same_model {
        found.push("<i>With:</i> other data or settings.".into());
    }
    cut(found).collect()
}

/// The requirements, the changes and the scenarios, each a sentence of markup.
fn statements(content: &Content, problem: &Problem) -> [Vec<String>; 3] {
    let words = Words(content);
    let requirement = |own: &Requirement| format!("<b>{}</b>: {}.", Text(&own.name), words.condition(&own.condition));
    let change = |own: &Change| format!("<b>{}</b>: {}.", Text(&own.name), words.rule(&own.rule));
    let edits = Some(problem.modifications.len()).filter(|&edits| edits > 0);
    let edits = edits.map(|edits| format!("{} of single numbers.", count(edits, "edit")));
    let shapes =
        |key: &Key| key.statement().scope == Scope::Model && ![Key::Name, Key::Time, Key::Nt, Key::Nstv].contains(key);
    let settings = problem.settings.given_keys().filter(shapes).map(|key| problem.settings.line(key));
    let settings = settings.map(|line| format!("The setting <code>{}</code>.", Text(&line)));
    [
        problem.requirements_in_effect().map(requirement).collect(),
        problem.changes_in_force().map(change).chain(edits).chain(settings).collect(),
        words.scenarios(problem),
    ]
}

struct Words<'a>(&'a Content<'a>);

impl Words<'_> {
    /// Of a text that has its labels already.
    fn code(text: &str) -> String {
        let end = text.char_indices().nth(LONGEST_EXPRESSION).map_or(text.len(), |own| own.0);
        format!("<code>{}{}</code>", Text(&text[..end]), if end < text.len() { " …" } else { "" })
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        Self::code(&self.0.labels.show(&pattern.text, self.0.instance))
    }

    /// Only its patterns get labels, since a label may look like a coefficient.
    fn expression(&self, mut expression: Expression) -> String {
        for (_, source) in expression.terms.iter_mut().take(LONGEST_EXPRESSION) {
            if let Source::Columns(pattern) | Source::Cost(pattern) | Source::Rows(pattern) = source {
                *pattern = Pattern::new(&self.0.labels.show(&pattern.text, self.0.instance));
            }
        }
        Self::code(&expression.to_string())
    }

    fn condition(&self, condition: &Condition) -> String {
        let (kind, expression, relation, level, right, each) = match condition {
            Condition::Within { criterion, percent: 0.0 } => {
                return format!("{} is at its best value", Text(criterion));
            }
            Condition::Within { criterion, percent } => {
                return format!("{} is at most {}% worse than its best value", Text(criterion), show_exact(*percent));
            }
            Condition::Level { kind, expression, relation, level, right, each } => {
                (kind, expression, relation, level, right, each)
            }
        };
        let sum = expression.to_string();
        let subject = match kind {
            _ if *each => "each of ",
            Kind::Min | Kind::Max if sum.contains(['*', '?']) => "the total of ",
            Kind::Min | Kind::Max => "",
            Kind::Sup => "the peak of ",
            Kind::Inf => "the lowest value of ",
            Kind::Der => "the largest step from period to period of ",
            Kind::Fol => "the largest deviation of ",
        };
        let relation = match relation {
            RowKind::AtMost => "is at most",
            RowKind::AtLeast => "is at least",
            RowKind::Equal | RowKind::Free => "equals",
        };
        let right = right.clone().map(|right| self.expression(Expression { constant: *level, ..right }));
        format!(
            "{subject}{} {relation} {}",
            self.expression(expression.clone()),
            right.unwrap_or_else(|| show_exact(*level))
        )
    }

    fn rule(&self, rule: &Rule) -> String {
        let bound = |side: &Side| ["lower bound", "upper bound", "bound"][*side as usize];
        let subject = match &rule.target {
            Target::Drop(rows) => return format!("the constraint {} is dropped", self.pattern(rows)),
            Target::Integrality(true, columns) => return format!("{} takes whole numbers only", self.pattern(columns)),
            Target::Integrality(false, columns) => return format!("{} may take fractions", self.pattern(columns)),
            Target::Columns(Side::Both, columns) if rule.operator == Operator::Set => {
                return format!("{} is fixed at {}", self.pattern(columns), show_exact(rule.amount));
            }
            Target::Cost(columns) => format!("the cost of {}", self.pattern(columns)),
            Target::Columns(side, columns) => format!("the {} on {}", bound(side), self.pattern(columns)),
            Target::Rows(Side::Both, rows) => format!("the right-hand side of {}", self.pattern(rows)),
            Target::Rows(side, rows) => format!("the {} of the constraint {}", bound(side), self.pattern(rows)),
            Target::Entry(rows, columns) => {
                format!("the coefficient of {} in {}", self.pattern(columns), self.pattern(rows))
            }
        };
        // A percentage changes the size of a number, which may be negative.
        let [up, down] = if rule.operator.is_percent() { ["% larger", "% smaller"] } else { [" higher", " lower"] };
        match rule.operator {
            Operator::Set if rule.amount.is_infinite() => format!("{subject} is infinite"),
            Operator::Set => format!("{subject} is {}", show_exact(rule.amount)),
            Operator::Times => format!("{subject} is multiplied by {}", show_exact(rule.amount)),
            _ => format!(
                "{subject} is {}{}",
                show_exact(rule.amount.abs()),
                if rule.signed_amount() < 0.0 { down } else { up }
            ),
        }
    }

    fn scenario(&self, scenario: &Scenario) -> String {
        let file = scenario.file.iter().map(|file| format!("the model is that of the file {}", Text(&file.name())));
        let changes = scenario.changes.iter().filter(|own| own.is_on).map(|own| self.rule(&own.rule));
        let parts: Vec<_> = file.chain(changes).collect();
        if parts.is_empty() { "the model as it is".into() } else { parts.join("; ") }
    }

    fn scenarios(&self, problem: &Problem) -> Vec<String> {
        let scenarios = problem.scenarios_in_effect();
        match problem.members()[..] {
            [(only, _)] if !scenarios.are_several() && only.name == BASE && only.changes.is_empty() => Vec::new(),
            [(only, _)] => vec![format!("The scenario {} alone: {}.", Text(&only.name), self.scenario(only))],
            ref members => {
                let shared: Vec<_> = scenarios.shared.iter().map(|own| self.pattern(&own.0)).collect();
                let lead = format!(
                    "One plan for all scenarios: {} is decided before it is known which comes.",
                    shared.join(", ")
                );
                let member = |&(own, probability): &(&Scenario, f64)| {
                    let percent = significant(100.0 * probability, 3);
                    format!("<b>{}</b> (probability {percent}%): {}.", Text(&own.name), self.scenario(own))
                };
                [lead].into_iter().chain(members.iter().map(member)).collect()
            }
        }
    }
}
