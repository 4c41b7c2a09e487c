//! The chosen plan: its name, its criteria, and what is to be built.

use super::html::{self, Text, figures};
use super::{Content, Measure};
use crate::analysis::decisions::{Group, of_integers};
use crate::model::{Across, without_serial};
use crate::numbers::{count, show_exact};

pub fn section(content: &Content) -> String {
    let plan = &content.plans[0];
    let (name, comment) = plan.name_and_comment();
    let sentences: Vec<_> = content.sentences.iter().map(|sentence| Text(sentence).to_string()).collect();
    format!(
        "<h2>The chosen plan{}</h2>\n<p class=\"aside\">Plan {}, found {}</p>\n{}<p>{}</p>\n{}{}{}",
        name.map_or(String::new(), |name| format!(": {}", Text(name))),
        plan.number,
        plan.date,
        html::comment(comment),
        sentences.join(" "),
        criteria(content),
        decisions(content),
        integers(content),
    )
}

/// A criterion's name and unit, over which way is better.
pub fn title(measure: &Measure) -> String {
    let aim = if measure.sign > 0.0 { "less is better" } else { "more is better" };
    let idle = if measure.active { "" } else { "; not optimised" };
    format!("{}<small>{aim}{idle}</small>", Text(&measure.name_with_unit()))
}

fn description(measure: &Measure) -> String {
    let across = measure.across.as_ref().map(|across| match across {
        Across::Mean => "The mean of the scenarios".into(),
        Across::Worst => "In the worst scenario".into(),
        Across::Tail(percent) => format!("The mean of the worst {}% of the cases", show_exact(*percent)),
        Across::Regret => "The largest shortfall from a scenario's own best".into(),
        Across::In(scenario) => format!("In the scenario {scenario}"),
    });
    let lines = Some(measure.caption.description.clone()).filter(|text| !text.is_empty()).into_iter().chain(across);
    lines.map(|line| format!("<small>{}</small>", Text(&line))).collect()
}

/// A card for each: its value, and a bar from its worst to its best.
fn criteria(content: &Content) -> String {
    let best = if content.is_utopia_exact { "Best possible" } else { "Best found" };
    let worst = if content.is_nadir_exact { "Worst" } else { "Worst known" };
    let card = |(measure, &value): (&Measure, &Option<f64>)| {
        let level = |value: Option<f64>| figures(value.map(|value| measure.clean(value)));
        let wish = measure.rfp.filter(|_| measure.active && measure.is_wished);
        let bar = value.and_then(|value| measure.score(value)).map(|score| {
            let ends = format!(
                "<span>{worst}<br>{}</span><span>{best}<br>{}</span>",
                level(measure.nadir),
                level(measure.utopia)
            );
            format!(
                "{}<small class=\"ends\">{ends}</small>",
                html::bar(score, wish.and_then(|wish| measure.score(wish)))
            )
        });
        let stated = [("Wished for", wish), ("Hard limit", measure.limit)].into_iter().filter(|own| own.1.is_some());
        format!(
            "<div class=\"card\"><h3>{}</h3><p class=\"value\">{}</p>{}{}{}</div>\n",
            title(measure),
            level(value),
            bar.unwrap_or_default(),
            stated.map(|(word, own)| format!("<small>{word}: {}</small>", level(own))).collect::<String>(),
            description(measure),
        )
    };
    let cards: String = content.measures.iter().zip(&content.plans[0].values).map(card).collect();
    let legend = if cards.contains("class=\"bar\"") {
        let mark = if cards.contains("<b style") { " The black mark is the wish." } else { "" };
        format!(
            "<p class=\"aside\">A longer bar is better. It runs from the worst value among sensible (Pareto-optimal) plans to the best.{mark}</p>\n"
        )
    } else {
        String::new()
    };
    format!("<div class=\"cards pairs\">\n{cards}</div>\n{legend}")
}

/// A variable's heading, with what its lines add up.
pub fn heading(content: &Content, group: &Group) -> String {
    let remarks = [(group.is_over_time, "summed over time"), (group.is_mean, "mean of the scenarios")];
    let remarks: Vec<_> = remarks.into_iter().filter(|own| own.0).map(|own| own.1).collect();
    let remarks = if remarks.is_empty() { String::new() } else { format!("<small>{}</small>", remarks.join("; ")) };
    content.name(&group.name) + &remarks
}

fn decisions(content: &Content) -> String {
    let table = |group: &Group| {
        let values: Vec<_> = group.lines.iter().map(|line| line.value(&content.plans[0].quantities)).collect();
        let largest = values.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
        let used = || group.lines.iter().zip(&values).filter(|own| *own.1 != 0.0);
        let rows = used().map(|(line, &value)| {
            let shown = if line.is_switch { "on".into() } else { figures(Some(value)) };
            let bar = if group.has_one_unit && group.lines.len() > 1 {
                html::bar(100.0 * value.abs() / largest, None)
            } else {
                String::new()
            };
            format!("<tr><th>{}</th><td>{shown}</td><td>{bar}</td></tr>\n", content.name(&line.label))
        });
        let rest = match (group.others, used().count()) {
            (0, 0) => "All zero.".into(),
            (0, used) if used == group.lines.len() && group.zeros == 0 => String::new(),
            (0, _) => "The rest are zero.".into(),
            (others, _) => format!("Not shown: {}.", count(others, "further line")),
        };
        let rows: String = rows.collect();
        format!(
            "<div class=\"card\"><h4>{}</h4><table class=\"lines\">\n{rows}</table><small>{rest}</small></div>\n",
            heading(content, group)
        )
    };
    match content.decisions.first() {
        None => String::new(),
        Some(first) => format!(
            "<h3>{}</h3>\n<div class=\"cards\">\n{}</div>\n",
            if first.is_decision { "What is to be built or decided" } else { "The main totals" },
            content.decisions.iter().map(table).collect::<String>()
        ),
    }
}

fn integers(content: &Content) -> String {
    let decisions = of_integers(content.instance, content.labels, &content.plans[0].quantities);
    if decisions.is_empty() {
        return String::new();
    }
    let item =
        |(name, phrase): &(&str, String)| format!("<b>{}</b>: {}", content.name(without_serial(name)), Text(phrase));
    format!("<h3>The integer decisions</h3>\n{}", html::list(decisions.iter().map(item)))
}
