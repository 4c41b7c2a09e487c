//! The sections that look inside the plans: the dashboard, what differs between them, and what is left open.

use super::alternatives::{key, legend, series};
use super::charts::{self, Point, Series};
use super::html::{self, Text, figures};
use super::{Alternative, Content, Course, colours};
use crate::analysis::comparison::Difference;
use crate::analysis::ranges::Bar;
use crate::model::chart::Form;
use crate::numbers::show_exact;

/// The rest belongs in the comparison's CSV file.
const MOST_MOVERS: usize = 8;
const MOST_LABELS: usize = 4;
const MOST_COMPARED: usize = 3;

pub fn dashboard(content: &Content) -> String {
    if content.courses.is_empty() {
        return String::new();
    }
    let mut parts = colours::Parts::default();
    let charts: String = content.courses.iter().map(|course| figure(content, course, &mut parts)).collect();
    let dashed = content.courses.iter().any(|course| course.reference.is_some());
    let remark = if dashed { "<p>A dashed line is the path wished for.</p>\n" } else { "" };
    let heading = if content.courses.iter().all(|course| course.curves.axis.is_some()) {
        "Over time"
    } else {
        "Inside the plans"
    };
    let shows_plans = content.courses.iter().any(|course| course.curves.axis.is_some() && !course.curves.has_parts());
    let legend = if shows_plans { legend(content) } else { String::new() };
    format!("<h2>{heading}</h2>\n{remark}{legend}<div class=\"charts courses\">\n{charts}</div>\n")
}

/// Parts over time are those of the chosen plan. Otherwise all plans stand side by side.
fn figure(content: &Content, course: &Course, parts: &mut colours::Parts) -> String {
    let Course { curves, form, reference, has_coefficients } = course;
    let is_repriced = *has_coefficients && content.plans.iter().any(|plan| !plan.same_model);
    let data = if is_repriced { ", all by the chosen plan's data" } else { "" };
    let Some(axis) = curves.axis.map(|axis| &content.instance.periods.axes[axis]) else {
        let parts = curves.parts(&content.plans.iter().map(|plan| &*plan.quantities).collect::<Vec<_>>());
        let titles =
            std::iter::once(String::new()).chain((0..content.plans.len()).map(|position| key(content, position)));
        let row = |(label, sums): (String, Vec<Vec<f64>>)| {
            std::iter::once(Text(&label).to_string()).chain(sums.iter().map(|sum| figures(Some(sum[0])))).collect()
        };
        return html::figure(
            &(curves.title.clone() + &curves.caveat(false) + data),
            &html::table(titles.collect(), parts.into_iter().map(row)),
        );
    };
    let is_sorted = *form == Form::Duration;
    let path = |mut values: Vec<f64>| -> Vec<Point> {
        if is_sorted {
            values.retain(|value| !value.is_nan());
            values.sort_by(|a, b| b.total_cmp(a));
            return (1..).map(f64::from).zip(values).collect();
        }
        curves.periods.iter().map(|&period| f64::from(period)).zip(values).filter(|point| !point.1.is_nan()).collect()
    };
    let time = (!is_sorted).then_some(axis);
    let title =
        format!("{}{}{}", curves.title, curves.caveat(false), if is_sorted { ", highest period first" } else { "" });
    if !curves.has_parts() {
        let lines = series(content, |plan: &Alternative| path(curves.total(&plan.quantities)));
        let periods = curves.periods.iter().filter(|&&period| !axis.is_initial(period) && !is_sorted);
        let wished = periods.filter_map(|t| Some((f64::from(*t), reference.as_ref()?.get(t).copied().unwrap_or(0.0))));
        return html::figure(&(title + data), &charts::trajectory(&lines, &wished.collect::<Vec<_>>(), time));
    }
    let chosen = &content.plans[0];
    let mut keys = Vec::new();
    let mut lines = Vec::new();
    for (label, mut sums) in curves.parts(&[&chosen.quantities]) {
        let colour = parts.colour(&label);
        keys.push(html::key(colour, &label));
        lines.push(Series { colour, is_chosen: false, mark: String::new(), points: path(sums.swap_remove(0)) });
    }
    let chart = if curves.form(*form) == Form::Stack {
        charts::stack(&lines, axis, curves.are_switches)
    } else {
        charts::trajectory(&lines, &[], time)
    };
    let whose = if content.plans.len() > 1 { ", in the chosen plan" } else { "" };
    html::figure(&format!("{title}{whose}"), &(chart + &html::legend(keys.into_iter())))
}

pub fn differences(content: &Content) -> String {
    let table = |(position, other): (usize, &Alternative)| {
        let row = |change: &Difference, class: &str| {
            let numbers = [change.before, change.after].map(|total| figures(Some(total)));
            let difference = change.after - change.before;
            let difference = format!("{}{}", if difference > 0.0 { "+" } else { "" }, html::number(difference, 3));
            let name = format!("<span class=\"{class}\">{}</span>", content.name(&change.name));
            std::iter::once(name).chain(numbers).chain([difference]).collect::<Vec<_>>()
        };
        let mut rows = Vec::new();
        for mover in other.differences.iter().take(MOST_MOVERS) {
            rows.push(row(&mover.total, "variable"));
            rows.extend(mover.labels.iter().take(MOST_LABELS).map(|label| row(label, "label")));
        }
        let titles = ["Total".into(), key(content, position), key(content, 0), "Change".into()];
        (!rows.is_empty()).then(|| html::table(titles.into(), rows.into_iter()))
    };
    let tables: String = content.plans.iter().enumerate().skip(1).rev().take(MOST_COMPARED).filter_map(table).collect();
    let lead = "Decisions come first, and then what differs most in operation. Totals are summed over time.";
    if tables.is_empty() { tables } else { format!("<h2>What differs</h2>\n<p>{lead}</p>\n{tables}") }
}

pub fn ranges(content: &Content) -> String {
    let Some(ranges) = content.ranges else { return String::new() };
    let row = |bar: &Bar| {
        let text = |side: usize| match bar.ends[side] {
            Some(Ok(Some(end))) => figures(Some(end)),
            Some(Ok(None)) => "no end".into(),
            _ => "not known".into(),
        };
        let [from, at, to] = bar.shares().map(|share| 99.0 * share);
        let picture = format!(
            "<span class=\"bar range\"><i style=\"left: {from:.1}%; width: {:.1}%\"></i><b style=\"left: {at:.1}%\"></b></span>",
            to - from
        );
        vec![content.name(&bar.label), text(0), figures(Some(bar.value)), text(1), picture]
    };
    let titles = ["".into(), "Least".into(), format!("Plan {}", ranges.base), "Greatest".into(), "".into()];
    format!(
        "<h2>What is settled and what is free</h2>\n<p>What each of these can be while no criterion is more than {}% \
         worse than in plan {}. A narrow range is settled; a wide one leaves a choice.</p>\n{}",
        show_exact(ranges.percent),
        ranges.base,
        html::table(titles.into(), ranges.bars.iter().map(row))
    )
}
