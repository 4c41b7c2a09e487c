//! Puts the labels of a cluster's variables in the order of time.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::Reason;
use super::axis::Axis;
use super::compound::Member;
use super::evidence::{Rows, trajectories};
use super::labels::{Class, Moment, decimal, integer, is_decimal, year_last};

/// Numbers that start again, as weeks and hours do, are no more than this many.
const MOST_IN_A_CYCLE: usize = 400;

/// One moment for each index of time.
type Date<'a> = Vec<Moment<'a>>;

/// A variable's distinct dates, each with a member that has it, and the place of each member's date among them.
fn dates<'a>(member: &Member<'a>) -> (Vec<(Date<'a>, usize)>, Vec<u32>) {
    let variable = member.variable();
    let mut known: HashMap<u64, u32> = HashMap::default();
    let mut dates = Vec::new();
    let place = |own: usize| {
        *known.entry(variable.key_in(own, member.parts.iter().map(|part| part.position))).or_insert_with(|| {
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

/// Whether an order is the natural one, but starts in the middle.
fn is_rotated(order: &[Date]) -> bool {
    order.windows(2).filter(|pair| pair[0] > pair[1]).count() == 1 && order.first() > order.last()
}

/// The order of dates whose year stands last. Where the day could be the month, the order of the file decides, and
/// failing that a slash puts the month first.
fn by_calendar<'a>(as_written: &[Date<'a>], labels: &[&str]) -> Option<Vec<Date<'a>>> {
    let fields: Vec<_> = labels.iter().map(|label| year_last(label)).collect::<Option<_>>()?;
    let key = |place: usize, month: usize| {
        let (year, numbers) = &fields[place];
        (*year, numbers.get(month).copied(), numbers)
    };
    let has_name = labels[0].contains(char::is_alphabetic);
    let is_month = |&month: &usize| fields.iter().all(|(_, numbers)| numbers.get(month).is_some_and(|&own| own <= 12));
    let likelier = if has_name {
        vec![0]
    } else if labels[0].contains('/') {
        vec![0, 1]
    } else {
        vec![1, 0]
    };
    let mut months = likelier.into_iter().filter(is_month);
    let is_as_written = |&month: &usize| (0..labels.len()).is_sorted_by_key(|place| key(place, month));
    let is_sorted_text = labels.is_sorted();
    let month = months.clone().find(|month| !is_sorted_text && is_as_written(month)).or(months.next()).unwrap_or(0);
    let mut places: Vec<_> = (0..labels.len()).collect();
    places.sort_by_key(|&place| key(place, month));
    Some(places.into_iter().map(|place| as_written[place].clone()).collect())
}

/// Whether labels run up to a turn and start again far below, as `FY99` and `FY00` or `23:00` and `00:00` do.
fn wraps(labels: &[&str]) -> bool {
    let first = |label: &&str| {
        integer(label.split(|c: char| !c.is_ascii_digit()).find(|run| !run.is_empty()).filter(|run| run.len() == 2)?)
    };
    let Some(numbers) = labels.iter().map(first).collect::<Option<Vec<_>>>() else { return false };
    let rise: u32 = numbers.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).sum();
    numbers.iter().any(|&number| number < 2) && numbers[0].saturating_sub(numbers[numbers.len() - 1]) > rise
}

/// Natural order, but for decimals, for dates, and for words that the file has in an order of its own.
fn sort_words<'a>(order: &mut [Date<'a>], seen: &BTreeMap<Date<'a>, (usize, String)>) {
    let label = |date: &Date<'a>| &*seen[date].1;
    let mut as_written = order.to_vec();
    as_written.sort_by_key(|date| seen[date].0);
    let labels: Vec<_> = as_written.iter().map(label).collect();
    // In `2030.9` and `2030.10` the point parts two numbers.
    let fractions = || labels.iter().filter_map(|label| Some(label.split_once(['.', '_'])?.1));
    let is_counted =
        fractions().any(|own| own.len() > 1 && own.ends_with('0')) && fractions().any(|own| own.len() == 1);
    if let Some(dates) = by_calendar(&as_written, &labels).filter(|_| order[0].len() == 1) {
        order.clone_from_slice(&dates);
    } else if is_rotated(&as_written) && wraps(&labels) {
        order.clone_from_slice(&as_written);
    } else if !is_counted && order.iter().all(|date| is_decimal(label(date))) {
        let value = |date: &Date<'a>| decimal(label(date)).unwrap_or(0.0);
        order.sort_by(|a, b| value(a).total_cmp(&value(b)));
    } else if order.iter().all(|date| label(date).len() > 1 && !label(date).contains(|c: char| c.is_ascii_digit())) {
        // A writer that sorts its names says nothing by their order. A year may start in any month.
        let is_calendar = order.iter().all(|date| matches!(date[..], [Moment::Calendar(..)]));
        let is_meant = if is_calendar { is_rotated(&as_written) } else { !as_written.is_sorted_by_key(label) };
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
    let is_plain = |date: &Date| matches!(date[..], [Moment::Number(_)]);
    let may_wrap = (3..=MOST_IN_A_CYCLE).contains(&seen.len()) && seen.keys().all(is_plain);
    let linked = (has_words || may_wrap).then(|| linked_order(rows, cluster, seen.len())).flatten().and_then(|order| {
        // Links have no direction, so a path through labels that start again may have been walked backwards.
        let reversed: Vec<_> = order.iter().rev().cloned().collect();
        match (is_rotated(&order), is_rotated(&reversed)) {
            (false, true) => Some(reversed),
            (is_rotated, _) => (is_rotated || has_words).then_some(order),
        }
    });
    let order = linked.unwrap_or_else(|| {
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
