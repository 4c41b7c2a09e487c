//! The other plans beside the chosen one, and how charts show them all.

use super::charts::{self, Point, Series};
use super::html::{self, Text, figures};
use super::{Alternative, Content, Measure, assumptions, colours, decision};

/// Values that agree to this share are the same to the solver.
const SAME: f64 = 1e-7;

pub fn section(content: &Content) -> String {
    let Content { plans, measures, .. } = content;
    if plans.len() < 2 {
        return String::new();
    }
    let rows = plans.iter().enumerate().map(|(position, plan)| {
        let cells = measures.iter().enumerate().map(|(i, measure)| {
            let change = plan.values[i].zip(plans[0].values[i]).filter(|_| position > 0);
            let change = change.map_or(String::new(), |values| difference(measure, values));
            figures(plan.values[i].map(|value| measure.clean(value))) + &change
        });
        [key(content, position)].into_iter().chain(cells).collect()
    });
    let titles = ["Plan".into()].into_iter().chain(measures.iter().map(decision::title));
    let remarks = |(position, plan): (usize, &Alternative)| {
        let caveats = plan.caveats.iter().map(|caveat| format!("<b>{}</b>", Text(caveat)));
        let items: Vec<_> = caveats.chain(assumptions::differences(content, plan)).collect();
        let comment = html::comment(plan.name_and_comment().1);
        let text = comment + &html::list(items.into_iter());
        (!text.is_empty()).then(|| format!("<h4>{}</h4>\n{text}", key(content, position)))
    };
    let same = match plans.iter().filter(|plan| !plan.same_model).count() {
        0 => "All rest on the same assumptions.",
        other if other + 1 == plans.len() => "Their assumptions differ from the chosen plan's, as listed below.",
        _ => "They rest on the chosen plan's assumptions, except as listed below.",
    };
    format!(
        "<h2>The alternatives</h2>\n<p>{same}</p>\n{}{}{}",
        html::table(titles.collect(), rows),
        plans.iter().enumerate().skip(1).filter_map(remarks).collect::<String>(),
        value_paths(content)
    )
}

fn difference(measure: &Measure, (value, chosen): (f64, f64)) -> String {
    let change = value - chosen;
    if change.abs() <= (SAME * value.abs().max(chosen.abs())).max(measure.noise) {
        return "<small>the same</small>".into();
    }
    let verdict = if measure.sign * change < 0.0 { "better" } else { "worse" };
    format!("<small>{} {verdict}</small>", html::number(change.abs(), 3))
}

fn value_paths(content: &Content) -> String {
    let scored: Vec<_> =
        content.measures.iter().enumerate().filter(|(_, measure)| measure.score(0.0).is_some()).collect();
    if scored.len() < 2 {
        return String::new();
    }
    let paths = series(content, |plan| {
        let point = |(x, (i, measure)): (usize, &(usize, &Measure))| Some((x as f64, measure.score(plan.values[*i]?)?));
        scored.iter().enumerate().filter_map(point).collect()
    });
    let names: Vec<_> = scored.iter().map(|(_, measure)| measure.name.as_str()).collect();
    let chart = charts::across(&names, &paths, None) + &legend(content);
    html::figure("Each line is a plan, and higher is better in every criterion.", &chart)
}

pub fn series(content: &Content, points: impl Fn(&Alternative) -> Vec<Point>) -> Vec<Series> {
    let of_plan = |(position, plan): (usize, &Alternative)| Series {
        colour: colours::of_plan(position),
        is_chosen: position == 0,
        mark: if content.plans.len() > 1 { plan.number.to_string() } else { String::new() },
        points: points(plan),
    };
    content.plans.iter().enumerate().map(of_plan).collect()
}

/// A plan's colour, number and name.
pub fn key(content: &Content, position: usize) -> String {
    let plan = &content.plans[position];
    let name = plan.name_and_comment().0.map_or(String::new(), |name| format!(": {name}"));
    let chosen = if position == 0 { " (chosen)" } else { "" };
    html::key(colours::of_plan(position), &format!("Plan {}{name}{chosen}", plan.number))
}

pub fn legend(content: &Content) -> String {
    html::legend((0..content.plans.len()).map(|position| key(content, position)))
}
