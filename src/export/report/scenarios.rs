//! How each plan fares in each scenario.

use super::charts::{self, Series};
use super::html::{self, Text, figures};
use super::{Content, Trial, Trials, alternatives, colours};
use crate::numbers::significant;

/// More scenarios than this fit neither across a page nor along an axis.
const MOST_ACROSS: usize = 12;

pub fn section(content: &Content) -> String {
    let Some(trials) = &content.trials else { return String::new() };
    let lead = match content.plans[0].problem.scenarios_in_effect().are_joined() {
        true => "Each plan keeps what it has decided beforehand, and is run as well as it can be in each scenario.",
        false => "Nothing is decided beforehand, so each scenario has a plan of its own.",
    };
    let cut = match trials.scenarios.len() {
        count if count > MOST_ACROSS => format!(" These are the first {MOST_ACROSS} of {count} scenarios."),
        _ => String::new(),
    };
    // The mean and the worst case of one expression are the same within a scenario.
    let values = |position: usize| {
        trials.plans.iter().flat_map(|own| own.cells.iter().flatten()).map(move |values| values[position])
    };
    let first_like =
        |position: usize| (0..position).find(|&other| values(other).eq(values(position))).unwrap_or(position);
    let table = |position: usize| {
        let alike = (0..content.measures.len()).filter(|&other| first_like(other) == position);
        let names: Vec<_> = alike.map(|other| content.measures[other].name_with_unit()).collect();
        (!names.is_empty())
            .then(|| format!("<h3>{}</h3>\n{}", Text(&names.join(", ")), of_measure(content, trials, position)))
    };
    format!(
        "<h2>The plans in each scenario</h2>\n<p>{lead}{cut} {}</p>\n{}",
        Text(&trials.sentences.join(" ")),
        (0..content.measures.len()).filter_map(table).collect::<String>()
    )
}

fn of_measure(content: &Content, trials: &Trials, position: usize) -> String {
    let measure = &content.measures[position];
    let scenarios = &trials.scenarios[..trials.scenarios.len().min(MOST_ACROSS)];
    // A plan that is made for a scenario gets a letter, and a colour that none of the page's plans has.
    let series = |(row, trial): (usize, &Trial)| {
        let value = |scenario: usize| Some((scenario as f64, trial.cells[scenario].as_ref().ok()?[position]?));
        let made_before = trials.plans[..row].iter().filter(|own| own.plan.is_err()).count();
        let letter = char::from(b'A' + (made_before % 26) as u8).to_string();
        Series {
            colour: colours::of_plan(*trial.plan.as_ref().unwrap_or(&(content.plans.len() + made_before))),
            is_chosen: trial.plan == Ok(0),
            mark: trial.plan.as_ref().map_or(letter, |&plan| content.plans[plan].number.to_string()),
            points: (0..scenarios.len()).filter_map(value).collect(),
        }
    };
    let lines: Vec<_> = trials.plans.iter().enumerate().map(series).collect();
    let row = |(trial, line): (&Trial, &Series)| {
        let key = match &trial.plan {
            Ok(plan) => alternatives::key(content, *plan),
            Err(purpose) => html::key(line.colour, &format!("{}: made for {purpose}", line.mark)),
        };
        let cell = |cell: &Result<Vec<Option<f64>>, &str>| match cell {
            Ok(values) => figures(values[position].map(|value| measure.clean(value))),
            Err(reason) => format!("<small>{reason}</small>"),
        };
        [key].into_iter().chain(trial.cells[..scenarios.len()].iter().map(cell)).collect()
    };
    let title = |(name, probability): &(String, f64)| {
        format!("{}<small>{}%</small>", Text(name), significant(100.0 * probability, 3))
    };
    let titles = ["Plan".into()].into_iter().chain(scenarios.iter().map(title));
    let names: Vec<_> = scenarios.iter().map(|own| &*own.0).collect();
    format!(
        "<div class=\"beside\">\n{}<figure>{}</figure>\n</div>\n",
        html::table(titles.collect(), trials.plans.iter().zip(&lines).map(row)),
        charts::across(&names, &lines, Some(&measure.name_with_unit()))
    )
}
