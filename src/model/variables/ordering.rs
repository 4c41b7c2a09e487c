//! Puts the labels of a cluster's variables in the order of time.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::Reason;
use super::axis::Axis;
use super::compound::Member;
use super::evidence::{Rows, trajectories};
use super::labels::{Class, Moment, decimal, is_decimal};

/// One moment for each index of time.
type Date<'a> = Vec<Moment<'a>>;

/// A variable's distinct dates, each with a member that has it, and the place of each member's date among them.
fn dates<'a>(member: &Member<'a>) -> (Vec<(Date<'a>, usize)>, Vec<u32>) {
    let variable = member.variable();
    let mut known: HashMap<u64, u32> = HashMap::default();
    let mut dates = Vec::new();
    let place = |own: usize| {
        let cells =
            member.parts.iter().map(|part| (part.moments.len() as u64, variable.cell(own, part.position) as u64));
        *known
            .entry(cells.fold(0, |key: u64, (count, cell)| key.wrapping_mul(count | 1).wrapping_add(cell)))
            .or_insert_with(|| {
                dates.push((member.parts.iter().map(|part| part.moment(own)).collect(), own));
                dates.len() as u32 - 1
            })
    };
    let places = (0..variable.columns.len()).map(place).collect();
    (dates, places)
}

/// The order in which rows link all of the dates in one trajectory, if they do.
fn linked_order<'a>(rows: Rows, cluster: &[Member<'a>], count: usize) -> Option<Vec<Date<'a>>> {
    let of_member = |member: &Member<'a>| {
        let parts: Vec<_> = member.parts.iter().collect();
        trajectories(&parts).into_iter().filter(|members| members.len() == count).find_map(|members| {
            let columns: Vec<_> = members.iter().map(|&own| member.variable().columns[own]).collect();
            let date = |place: usize| parts.iter().map(|part| part.moment(members[place])).collect();
            Some(rows.path(&columns)?.into_iter().map(date).collect())
        })
    };
    cluster.iter().find_map(of_member)
}

/// Natural order, but for decimals, and for plain words that the file has in an order of its own.
fn sort_words<'a>(order: &mut [Date<'a>], seen: &BTreeMap<Date<'a>, (usize, String)>) {
    let label = |date: &Date<'a>| &*seen[date].1;
    if order.iter().all(|date| is_decimal(label(date))) {
        let value = |date: &Date<'a>| decimal(label(date)).unwrap_or(0.0);
        order.sort_by(|a, b| value(a).total_cmp(&value(b)));
    } else if order.iter().all(|date| label(date).len() > 1 && !label(date).contains(|c: char| c.is_ascii_digit())) {
        let mut as_written = order.to_vec();
        as_written.sort_by_key(|date| seen[date].0);
        // A writer that sorts its names says nothing by their order. A year may start in any month.
        let is_calendar = order.iter().all(|date| matches!(date[..], [Moment::Calendar(..)]));
        let turns = as_written.windows(2).filter(|pair| pair[0] > pair[1]).count();
        let is_rotated = turns == 1 && as_written.first() > as_written.last();
        let is_meant = if is_calendar { is_rotated } else { !as_written.is_sorted_by_key(label) };
        if is_meant {
            order.clone_from_slice(&as_written);
        }
    }
}

/// The axis that holds a cluster's labels, and for each variable the period of each member. A stray label has none,
/// unless rows link it to the others or `TIME` covers it.
pub fn axis_of(rows: Rows, cluster: &[Member]) -> (Axis, Vec<Vec<Option<u32>>>) {
    let own_dates: Vec<_> = cluster.iter().map(dates).collect();
    // Each date with its rank by first appearance, and its label.
    let mut seen: BTreeMap<Date, (usize, String)> = BTreeMap::new();
    let mut certain = std::collections::BTreeSet::new();
    for (member, (dates, _)) in cluster.iter().zip(&own_dates) {
        for (date, own) in dates {
            if !seen.contains_key(date) {
                let labels: Vec<_> =
                    member.parts.iter().map(|part| member.variable().label(*own, part.position)).collect();
                seen.insert(date.clone(), (seen.len(), labels.join(",")));
            }
            let is_usual = member.parts.iter().zip(date).all(|(part, moment)| moment.class() == part.class());
            certain.extend((is_usual || member.reason == Reason::Stated).then_some(date));
        }
    }
    let has_words = seen.keys().flatten().any(|moment| moment.class() == Class::Word);
    let order = has_words.then(|| linked_order(rows, cluster, seen.len())).flatten().unwrap_or_else(|| {
        let mut order: Vec<Date> = certain.into_iter().cloned().collect();
        if has_words {
            sort_words(&mut order, &seen);
        }
        order
    });
    let places: BTreeMap<&Date, usize> = order.iter().zip(0..).collect();
    let axis = Axis::new(order.iter().map(|date| (date.clone(), seen[date].1.clone())).collect());
    let periods = own_dates.iter().map(|(dates, members)| {
        let periods: Vec<_> =
            dates.iter().map(|(date, _)| places.get(date).map(|&place| axis.periods[place])).collect();
        members.iter().map(|&place| periods[place as usize]).collect()
    });
    let periods = periods.collect();
    (axis, periods)
}
