//! The page's sections. One that has nothing to show is empty.

use super::charts::{self, Pair, Point, Series};
use super::html::{self, Text};
use super::{Alternative, Content, Measure};
use crate::analysis::decisions;
use crate::analysis::front::Front;
use crate::numbers::{optional, significant};

pub const DIGITS: usize = 5;
/// A longer list of decisions belongs in the result files.
const MOST_COLUMNS: usize = 60;
/// Values that agree to this share are the same to the solver.
const SAME: f64 = 1e-7;

pub fn chosen(content: &Content) -> String {
    type Level = (&'static str, fn(&Measure) -> Option<f64>);
    let plan = &content.plans[0];
    let measures = &content.measures;
    let exact = content.is_nadir_exact;
    let levels: [Level; 4] = [
        ("Wished for", |measure| measure.rfp.filter(|_| measure.active)),
        ("Hard limit", |measure| measure.limit),
        (if content.is_utopia_exact { "Best possible" } else { "Best found" }, |measure| measure.utopia),
        (if exact { "Worst sensible" } else { "Worst sensible (estimate)" }, |measure| measure.nadir),
    ];
    let used = || levels.iter().filter(|(_, level)| measures.iter().any(|measure| level(measure).is_some()));
    let titles = ["Criterion", "This plan"].into_iter().chain(used().map(|level| level.0)).map(String::from);
    let rows = measures.iter().zip(&plan.values).map(|(measure, &value)| {
        let description = Some(&measure.caption.description).filter(|text| !text.is_empty());
        let description =
            description.map(|text| format!("<small class=\"words\">{}</small>", Text(text))).unwrap_or_default();
        let first = [title(measure) + &description, format!("<b>{}</b>", optional(value, DIGITS))];
        first.into_iter().chain(used().map(|(_, level)| optional(level(measure), DIGITS))).collect()
    });
    let sentences: Vec<_> = content.sentences.iter().map(|sentence| Text(sentence).to_string()).collect();
    format!(
        "<h2>The chosen plan</h2>\n<p class=\"aside\">Plan {}, found {}</p>\n{}<p>{}</p>\n{}{}",
        plan.number,
        plan.date,
        html::comment(plan.note),
        sentences.join(" "),
        html::table(titles.collect(), rows, None),
        bars(measures, plan),
    )
}

fn title(measure: &Measure) -> String {
    let aim = if measure.sign > 0.0 { "less is better" } else { "more is better" };
    let unit =
        if measure.caption.unit.is_empty() { String::new() } else { format!(" ({})", Text(&measure.caption.unit)) };
    format!("{}{unit}<small>{aim}{}</small>", Text(&measure.name), if measure.active { "" } else { "; not optimised" })
}

fn bars(measures: &[Measure], plan: &Alternative) -> String {
    let rows = measures.iter().zip(&plan.values).filter_map(|(measure, &value)| {
        let wished = measure.rfp.filter(|_| measure.active).and_then(|rfp| measure.score(rfp));
        Some((measure.name.as_str(), measure.score(value?)?, wished))
    });
    let rows: Vec<_> = rows.collect();
    let caption = "A bar runs from the worst value that any sensible (Pareto-optimal) plan has towards the best \
                   possible. The black mark is the wish.";
    if rows.is_empty() { String::new() } else { html::figure(caption, &charts::bars(&rows)) }
}

pub fn alternatives(content: &Content) -> String {
    let plans = &content.plans;
    let measures = &content.measures;
    if plans.len() < 2 {
        return String::new();
    }
    let commented = plans.iter().any(|plan| !plan.note.is_empty());
    let titles =
        ["Plan".into()].into_iter().chain(measures.iter().map(title)).chain(commented.then(|| "Comment".into()));
    let rows = plans.iter().enumerate().map(|(position, plan)| {
        let origin = if plan.same_model { "" } else { "<small>other data or criteria</small>" };
        let cells = measures.iter().enumerate().map(|(i, measure)| {
            let change = plan.values[i].zip(plans[0].values[i]).filter(|_| position > 0);
            optional(plan.values[i], DIGITS) + &change.map_or(String::new(), |values| difference(measure, values))
        });
        let heading = format!("{}{origin}", key(position, plan));
        [heading].into_iter().chain(cells).chain(commented.then(|| Text(plan.note).to_string())).collect()
    });
    let table = html::table(titles.collect(), rows, Some(measures.len() + 1));
    format!("<h2>The alternatives</h2>\n{table}{}", value_paths(content))
}

fn difference(measure: &Measure, (value, chosen): (f64, f64)) -> String {
    let change = value - chosen;
    if change.abs() <= SAME * value.abs().max(chosen.abs()) {
        return "<small>the same</small>".into();
    }
    let verdict = if measure.sign * change < 0.0 { "better" } else { "worse" };
    format!("<small>{} {verdict}</small>", significant(change.abs(), 3))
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
    html::figure("Each line is a plan, and higher is better in every criterion.", &charts::value_paths(&names, &paths))
}

pub fn front(content: &Content) -> String {
    let Some(front) = content.front else { return String::new() };
    let count = content.measures.len();
    let pairs = (0..count).flat_map(|x| (x + 1..count).map(move |y| (x, y)));
    let charts: String = pairs.map(|(x, y)| pair(content, front, x, y)).collect();
    let accuracy = match front.error {
        Some(0.0) if front.is_discrete => "These are all the points of the front.".into(),
        Some(0.0) => "These are all the corners of the front.".into(),
        Some(error) => format!("The front is known to within {}% of each range.", significant(100.0 * error, 2)),
        None => "The front is known only in part.".into(),
    };
    let line = match front.is_discrete {
        true => "With integer decisions, there may be no plan between two dots. The",
        false => "The line is the best that two criteria can do together, and the",
    };
    let endless = if front.directions.is_empty() { "" } else { " It goes on without end beyond the charts." };
    format!(
        "<h2>The trade-offs</h2>\n<p>Each grey dot is a Pareto-optimal plan: it cannot gain in one criterion without \
         losing in another. {line} cross is the wish. \
         {accuracy}{endless}</p>\n{}<div class=\"charts\">\n{charts}</div>\n",
        legend(content)
    )
}

fn pair(content: &Content, front: &Front, x: usize, y: usize) -> String {
    let across = &content.measures[x];
    let up = &content.measures[y];
    let chart = charts::pair(&Pair {
        names: [&across.name, &up.name],
        cloud: front.points.iter().map(|point| (point[x], point[y])).collect(),
        outline: if front.is_discrete { Vec::new() } else { front.outline((x, across.sign), (y, up.sign)) },
        rfp: across.rfp.zip(up.rfp).filter(|_| across.active && up.active),
        plans: series(content, |plan| Vec::from_iter(plan.values[x].zip(plan.values[y]))),
    });
    html::figure(&format!("{} against {}", up.name, across.name), &chart)
}

/// What the chosen plan does with the integer columns.
pub fn integers(content: &Content) -> String {
    let decisions = decisions(content.instance, &content.plans[0].quantities);
    if decisions.is_empty() {
        return String::new();
    }
    let rows = decisions.iter().map(|(name, phrase)| vec![Text(name).to_string(), Text(phrase).to_string()]);
    format!(
        "<h2>The integer decisions</h2>\n{}",
        html::table(vec!["Variable".into(), "In the chosen plan".into()], rows, None)
    )
}

/// The variables that belong to no trajectory.
pub fn columns(content: &Content) -> String {
    let instance = content.instance;
    let mut timeless = vec![true; instance.columns.len()];
    instance
        .periods
        .trajectories
        .iter()
        .flat_map(|trajectory| &trajectory.points)
        .for_each(|&(_, j)| timeless[j] = false);
    let used = |&j: &usize| timeless[j] && content.plans.iter().any(|plan| (plan.quantities)(j).abs() > 0.0);
    let columns: Vec<_> = (0..timeless.len()).filter(used).collect();
    if columns.is_empty() {
        return String::new();
    }
    let titles = ["Variable".into()].into_iter().chain(content.plans.iter().enumerate().map(|(k, plan)| key(k, plan)));
    let rows = columns.iter().take(MOST_COLUMNS).map(|&j| {
        let values = content
            .plans
            .iter()
            .map(|plan| optional(Some((plan.quantities)(j)).filter(|value| !value.is_nan()), DIGITS));
        [Text(&instance.columns[j]).to_string()].into_iter().chain(values).collect()
    });
    let remark = match columns.len() {
        count if count > MOST_COLUMNS => format!("These are the first {MOST_COLUMNS} of {count} that are not zero."),
        _ => "Those that are zero throughout are left out.".into(),
    };
    let heading = if instance.periods.axes.is_empty() { "The decisions" } else { "Decisions for all periods" };
    format!("<h2>{heading}</h2>\n{}<p class=\"aside\">{remark}</p>\n", html::table(titles.collect(), rows, None))
}

pub fn series(content: &Content, points: impl Fn(&Alternative) -> Vec<Point>) -> Vec<Series> {
    let plans = content.plans.iter().enumerate();
    plans.map(|(plan, alternative)| Series { plan, number: alternative.number, points: points(alternative) }).collect()
}

fn key(position: usize, plan: &Alternative) -> String {
    let colour = charts::colour_code(position);
    let chosen = if position == 0 { " (chosen)" } else { "" };
    format!("<span class=\"plan\"><i style=\"background: {colour}\"></i>Plan {}{chosen}</span> ", plan.number)
}

pub fn legend(content: &Content) -> String {
    let keys = content.plans.iter().enumerate().map(|(position, plan)| key(position, plan));
    format!("<p class=\"legend aside\">{}</p>\n", keys.collect::<String>())
}
