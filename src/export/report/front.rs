//! The Pareto front from each pair of criteria.

use super::charts::{self, Pair};
use super::{Content, alternatives, html};
use crate::analysis::front::Front;

pub fn section(content: &Content) -> String {
    let Some(front) = content.front else { return String::new() };
    let count = content.measures.len();
    let pairs = (0..count).flat_map(|x| (x + 1..count).map(move |y| (x, y)));
    let charts: String = pairs.map(|(x, y)| pair(content, front, x, y)).collect();
    let accuracy = match front.error {
        Some(0.0) if front.is_discrete => "All points of the front are known.".into(),
        Some(0.0) => "The front is known exactly.".into(),
        Some(error) => format!("The front is known to within {} of each range.", html::percent_above(error)),
        None => "The front is known only in part.".into(),
    };
    let line = match front.is_discrete {
        true => "With integer decisions, there may be no plan between two dots.",
        false => "The line is the best that two criteria can do together.",
    };
    let cross = if content.measures.iter().any(|own| own.is_wished) {
        " A cross is the wish that led to the chosen plan."
    } else {
        ""
    };
    let endless = if front.directions.is_empty() { "" } else { " It goes on without end beyond the charts." };
    let ring = content
        .steering
        .as_ref()
        .map(|_| "<span class=\"key scripted\" hidden><i class=\"ring\"></i>Your plan</span>".into());
    let keys = (0..content.plans.len()).map(|position| alternatives::key(content, position)).chain(ring);
    format!(
        "<h2>The trade-offs</h2>\n<div class=\"charts\">\n{charts}</div>\n{}<p class=\"aside\">Each grey dot is a plan on the \
         Pareto front, where no criterion can gain unless another loses. {line}{cross} {accuracy}{endless}</p>\n",
        html::legend(keys)
    )
}

fn pair(content: &Content, front: &Front, x: usize, y: usize) -> String {
    let across = &content.measures[x];
    let up = &content.measures[y];
    let mixes = content.steering.iter().flat_map(|steering| &steering.plans.plans).map(|plan| &plan.values);
    let is_wished = across.active && up.active && (across.is_wished || up.is_wished);
    let chart = charts::pair(&Pair {
        criteria: [x, y],
        names: [&across.name_with_unit(), &up.name_with_unit()],
        cloud: front.points.iter().chain(mixes).map(|point| (point[x], point[y])).collect(),
        outline: if front.is_discrete { Vec::new() } else { front.outline((x, across.sign), (y, up.sign)) },
        rfp: across.rfp.zip(up.rfp).filter(|_| is_wished),
        plans: alternatives::series(content, |plan| Vec::from_iter(plan.values[x].zip(plan.values[y]))),
    });
    html::figure(&format!("{} against {}", up.name, across.name), &chart)
}
