//! The sliders, and the plans among which `steering.js` picks. Its data are numbers; texts are in the elements.

use super::html::{self, Text};
use super::{Alternative, Content, Measure, Steering, decision};
use crate::analysis::decisions::Group;
use crate::numbers::{count, scientific};

/// The places of a slider.
const STEPS: usize = 200;

pub fn section(content: &Content) -> String {
    let Some(steering) = &content.steering else { return String::new() };
    let plans = plans(content, steering);
    let sliders = content.measures.iter().enumerate().map(|(k, own)| sliders(steering, &plans, k, own));
    let command: Vec<_> = steering.command.iter().map(|word| shell_word(word)).collect();
    let row = |(number, plan): (usize, &Vec<f64>)| {
        let digits = |place: usize| if number == 0 || place < content.measures.len() { 17 } else { 6 };
        let number =
            |(place, &value): (usize, &f64)| if value == 0.0 { "0".into() } else { scientific(value, digits(place)) };
        format!("[{}]", plan.iter().enumerate().map(number).collect::<Vec<_>>().join(","))
    };
    format!(
        "<h2>Try other wishes</h2>\n<noscript><p>With scripts switched on, sliders here pick among {}.</p></noscript>\n\
         <form class=\"scripted\" hidden data-meps=\"{:e}\" data-coverage=\"{}\" data-command=\"{}\" data-plans=\"[{}]\">\n\
         <p class=\"controls\">Move a wish to the right to ask for more, and the nearest plan follows. A limit is never crossed. \
         <button type=\"button\">Back to the chosen plan</button></p>\n<div class=\"cards pairs\">\n{}</div>\n\
         <p class=\"verdict\" role=\"status\"></p>\n<div class=\"cards outcome\">\n{}</div>\n\
         <p class=\"aside\">A red bar is your plan, and a blue mark the chosen one. {} \
         With the study at hand, this command solves your wishes exactly:</p>\n<pre><code class=\"command\"></code></pre>\n</form>\n",
        count(plans.len(), "plan"),
        steering.achievement.meps,
        steering.plans.coverage.map_or(String::new(), |share| format!("{share:e}")),
        Text(&command.join(" ")),
        plans.iter().enumerate().map(row).collect::<Vec<_>>().join(",\n"),
        sliders.collect::<String>(),
        content.decisions.iter().map(|group| lines(content, group)).collect::<String>(),
        accuracy(steering, plans.len()),
    )
}

/// Each plan's criteria, and then its decisions. The chosen one comes first, so that its own wishes find it.
fn plans(content: &Content, steering: &Steering) -> Vec<Vec<f64>> {
    let decisions = |value: &dyn Fn(usize) -> f64| {
        content.decisions.iter().flat_map(|group| &group.lines).map(|line| line.value(value)).collect::<Vec<_>>()
    };
    let known = |plan: &Alternative| {
        let values = plan.values.iter().copied().collect::<Option<Vec<_>>>()?;
        Some([values, decisions(&plan.quantities)].concat()).filter(|all| all.iter().all(|own| own.is_finite()))
    };
    let solved: Vec<_> = steering.plans.solved.iter().map(|columns| decisions(&|column| columns[column])).collect();
    let mixes = steering.plans.plans.iter().map(|mix| {
        let mixed = |line: usize| mix.shares.iter().map(|&(plan, share)| share * solved[plan][line]).sum();
        mix.values.iter().copied().chain((0..solved[0].len()).map(mixed)).collect()
    });
    known(&content.plans[0]).into_iter().chain(mixes).collect()
}

/// How near the true front the plans are.
fn accuracy(steering: &Steering, plans: usize) -> String {
    let representation = steering.plans;
    let front = &representation.front;
    let coverage = match representation.coverage {
        Some(0.0) => "Among them is every Pareto-optimal outcome.".into(),
        Some(share) => format!(
            "Whatever plan the model allows, one of them comes within {} of it in every criterion, as a share of that criterion's range.",
            html::percent_above(share)
        ),
        None => "They cover only a part of the front, so an exact solve may do much better.".into(),
    };
    let nearness = match front.error {
        _ if front.is_discrete => " Each is Pareto-optimal to within the gap of its search.".into(),
        Some(0.0) => " Each is Pareto-optimal.".into(),
        Some(error) => format!(
            " They are feasible mixes of {}, and lie within {} of the true front.",
            count(front.points.len(), "Pareto-optimal plan"),
            html::percent_above(error)
        ),
        None => format!(" They are feasible mixes of {}.", count(front.points.len(), "solved plan")),
    };
    format!("The page holds {}. {coverage}{nearness}", count(plans, "plan"))
}

/// A criterion's card. Its attributes hold its term of the achievement.
fn sliders(steering: &Steering, plans: &[Vec<f64>], k: usize, measure: &Measure) -> String {
    let term = &steering.achievement.terms[k];
    let levels = || plans.iter().map(|plan| measure.sign * plan[k]);
    let aim = measure.utopia.or(term.rfp).map(|aim| measure.sign * aim);
    let best = levels().chain(aim).fold(f64::INFINITY, f64::min);
    // There is nothing to wish for in a criterion that is the same in all plans.
    let worst = levels().fold(best, f64::max);
    let varies = worst - best > measure.noise;
    let worst = if varies { worst } else { best + steering.plans.ranges[k] };
    let numbers = [
        ("sign", Some(measure.sign)),
        ("weight", term.active.then_some(term.weight)),
        ("scale", Some(term.scale).filter(|_| !steering.scales_by_rfp[k])),
        ("reservation", measure.reservation),
        ("rfp", term.rfp),
        ("limit", term.limit),
        ("best", Some(measure.sign * best)),
        ("worst", Some(measure.sign * worst)),
        ("range", Some(steering.plans.ranges[k])),
    ];
    let numbers = numbers.into_iter().filter_map(|(name, number)| Some(format!(" data-{name}=\"{:e}\"", number?)));
    let name = Text(&measure.name);
    let slider = |class: &str, word: &str, placeholder: &str| {
        format!(
            "<div class=\"slider {class}\"><span>{word}</span><input type=\"range\" max=\"{STEPS}\" aria-label=\"{word} for {name}\">\
             <input type=\"number\" step=\"any\" placeholder=\"{placeholder}\" aria-label=\"{word} for {name}, as a number\"></div>"
        )
    };
    format!(
        "<div class=\"card criterion\" data-word=\"{}\"{}><h3>{}</h3><p class=\"value\"><output></output> <small></small></p>{}{}{}</div>\n",
        Text(&shell_word(&measure.name)),
        numbers.collect::<String>(),
        decision::title(measure),
        html::bar(0.0, Some(0.0)),
        if term.active && varies { slider("wish", "Wish", "") } else { String::new() },
        if varies { slider("limit", "Limit", "none") } else { "<small>The same in every plan</small>".into() },
    )
}

fn lines(content: &Content, group: &Group) -> String {
    let rows = group.lines.iter().map(|line| {
        let switch = if line.is_switch { " data-switch" } else { "" };
        format!(
            "<tr class=\"line\"{switch}><th>{}</th><td></td><td>{}</td></tr>\n",
            content.name(&line.label),
            html::bar(0.0, Some(0.0))
        )
    });
    let rows: String = rows.collect();
    let shared = if group.has_one_unit { " data-one-unit" } else { "" };
    format!(
        "<div class=\"card\"><h4>{}</h4><table class=\"lines\"{shared}>\n{rows}</table></div>\n",
        decision::heading(content, group)
    )
}

/// As a POSIX shell reads it back.
fn shell_word(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_./=+:,@".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', "'\\''")) }
}
