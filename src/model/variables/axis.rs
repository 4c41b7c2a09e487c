//! The periods that some variables share, with their labels.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::labels::{self, Moment};
use super::timestamp::Timestamp;
use crate::model::{Names, Reference};

/// Stands between the labels of a period that has several.
const JOINT: &str = " / ";

const MOST_FISCAL_YEARS: usize = 200;

/// The labels that some variables share as their time.
///
/// A period is known by a number: its label where the labels are whole numbers from 0 up, and otherwise its place on
/// the axis from 1. That number changes with the horizon, so what is stored has the period's [key](Self::key).
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// Ascending.
    pub periods: Vec<u32>,
    /// As the names have them, one for each period. Those of several indices are joined by commas.
    pub labels: Vec<String>,
    /// One for each period, or none.
    pub stamps: Vec<Timestamp>,
    keys: Names,
    /// The number of indices that make a period.
    pub arity: usize,
    /// The number of periods before period 1, which are initial conditions.
    initial: usize,
    /// Whether the clocks change on it.
    has_offsets: bool,
}

/// The labels as numbers of periods, if they can be that. A word at either end takes the next number.
fn own_numbers(moments: &[Moment]) -> Option<Vec<u32>> {
    let first = moments.iter().position(|moment| moment.number().is_some())?;
    let mut before = moments[first].number()? - first as i32 - 1;
    let next = |moment: &Moment| {
        let number = moment.number().unwrap_or(before + 1);
        u32::try_from(number).ok().filter(|_| number > std::mem::replace(&mut before, number))
    };
    moments.iter().map(next).collect()
}

impl Axis {
    /// Each period has its moments and its label, in the order of time.
    pub(super) fn new(dates: Vec<(Vec<Moment>, String)>) -> Self {
        let arity = dates[0].0.len();
        let moments: Vec<_> = dates.iter().filter(|_| arity == 1).map(|(date, _)| date[0]).collect();
        let periods = own_numbers(&moments).unwrap_or_else(|| (1..=dates.len() as u32).collect());
        let stamps: Vec<_> = moments.iter().map(|moment| moment.stamp()).collect::<Option<_>>().unwrap_or_default();
        let has_offsets = stamps.windows(2).any(|pair| pair[0].offset != pair[1].offset);
        let is_initial =
            |&(moment, &period): &(&Moment, &u32)| period == 0 || moment.number().is_some_and(|label| label <= 0);
        let initial = moments.iter().zip(&periods).take_while(is_initial).count();
        let key = |date: &[Moment]| date.iter().map(|moment| moment.key()).collect::<Vec<_>>().join(JOINT).into();
        let mut keys = Names::default();
        for (date, label) in &dates {
            // A word may be spelt like another variable's number.
            let mut own: Box<str> = key(date);
            while keys.contains(&own) {
                own = format!("{own}{JOINT}{label}").into();
            }
            keys.insert(own);
        }
        let labels = dates.into_iter().map(|(_, label)| label).collect();
        Self { periods, labels, stamps, keys, arity, initial, has_offsets }
    }

    pub fn place(&self, period: u32) -> Option<usize> {
        self.periods.binary_search(&period).ok()
    }

    /// A period as the names have it.
    pub fn label(&self, period: u32) -> &str {
        self.place(period).map_or("", |place| &self.labels[place])
    }

    /// A period's label in the one spelling that all writers' forms of it have.
    pub fn key(&self, period: u32) -> String {
        self.place(period).map_or_else(|| period.to_string(), |place| self.keys[place].to_string())
    }

    /// A reference trajectory with these values in these periods.
    pub fn reference(&self, values: impl Iterator<Item = (u32, f64)>) -> Reference {
        values.map(|(period, value)| (self.key(period), value)).collect()
    }

    /// The values that a reference trajectory has on this axis, by period.
    pub fn values_of(&self, reference: &Reference) -> BTreeMap<u32, f64> {
        reference.iter().filter_map(|(label, value)| Some((self.period(label)?, value))).collect()
    }

    /// The label of a period's finest index.
    pub fn finest_label(&self, period: u32) -> String {
        self.key(period).rsplit(JOINT).next().unwrap_or_default().into()
    }

    /// The date and the time on the clock, where a period's finest label is a timestamp.
    pub fn clock(&self, period: u32) -> Option<[u16; 6]> {
        Timestamp::parse(&self.finest_label(period)).map(|stamp| stamp.fields)
    }

    /// Whether a period is an initial condition: 0, a negative number, or a word before period 1.
    pub fn is_initial(&self, period: u32) -> bool {
        self.place(period).is_some_and(|place| place < self.initial)
    }

    /// The number of periods, without the initial ones.
    pub fn count(&self) -> usize {
        self.periods.len() - self.initial
    }

    /// Whether each period's number is its label.
    pub fn is_numbered(&self) -> bool {
        self.keys.iter().zip(&self.periods).all(|(key, &period)| key.parse() == Ok(period))
    }

    /// The period that a number stands for if it is no label: itself, unless labels and numbers could be confused.
    pub fn numbered(&self, number: u32) -> Option<u32> {
        let is_confusing = self.keys[0].parse::<i32>().is_ok_and(|first| first != self.periods[0] as i32);
        (!is_confusing).then_some(number)
    }

    /// A period as people read it: its number, word or date.
    pub fn show(&self, period: u32) -> String {
        let Some(stamp) = self.place(period).and_then(|place| self.stamps.get(place)) else { return self.key(period) };
        // The first steps tell how fine the axis is.
        let telling = || self.stamps.iter().take(3).chain([stamp]);
        let mut text = stamp.to_string();
        if telling().all(|stamp| stamp.is_midnight()) {
            text.truncate("yyyy-mm-dd".len());
            return text;
        } else if telling().all(|stamp| stamp.is_whole_minute()) {
            text.truncate("yyyy-mm-dd hh:mm".len());
        }
        if self.has_offsets { text + &stamp.offset_text() } else { text }
    }

    /// The label of one index of time as people read it.
    pub fn show_label(&self, label: &str) -> String {
        self.period(label).map_or_else(|| Moment::of(label).key(), |period| self.show(period))
    }

    /// The period that a label, or a date in any of the usual forms, stands for.
    pub fn period(&self, label: &str) -> Option<u32> {
        match self.keys.get_index_of(label) {
            Some(place) => Some(self.periods[place]),
            None if self.arity == 1 => self.period_of(&[label]),
            None => {
                self.period_of(&label.split(JOINT).flat_map(|part| part.split(',')).map(str::trim).collect::<Vec<_>>())
            }
        }
    }

    /// The period that has these labels, one for each index.
    pub fn period_of(&self, labels: &[&str]) -> Option<u32> {
        let spelt = |spell: fn(&str) -> String| {
            self.keys.get_index_of(&*labels.iter().map(|label| spell(label)).collect::<Vec<_>>().join(JOINT))
        };
        let west = |label: &str| Timestamp::parse(label).map_or(Moment::of(label), |at| Moment::Stamp(at.west())).key();
        let by_stamp = || self.place_of_stamp(Timestamp::parse(labels.first()?)?);
        let place = spelt(|label| Moment::of(label).key()).or_else(|| spelt(west)).or_else(|| spelt(str::to_owned));
        // Among fiscal years `2010-11` is a word, though it was stored as a month while all of them could be months.
        let by_spelling = || {
            let is_short = self.stamps.is_empty() && self.labels.len() <= MOST_FISCAL_YEARS;
            is_short.then(|| self.labels.iter().position(|own| [&*Moment::of(own).key()] == labels)).flatten()
        };
        place.or_else(by_stamp).or_else(by_spelling).map(|place| self.periods[place])
    }

    /// With offsets on both sides it is the same instant. Otherwise it is the same time on the clock, unless the
    /// clock shows that twice.
    fn place_of_stamp(&self, stamp: Timestamp) -> Option<usize> {
        if stamp.offset.is_some() && self.stamps.first()?.offset.is_some() {
            return self.stamps.binary_search(&stamp).ok();
        }
        let start = self.stamps.partition_point(|own| own.fields[..3] < stamp.fields[..3]);
        let day = (start..self.stamps.len()).take_while(|&place| self.stamps[place].fields[..3] == stamp.fields[..3]);
        let mut same = day.filter(|&place| self.stamps[place].fields == stamp.fields);
        same.next().filter(|_| same.next().is_none())
    }

    /// Two of these ascending periods that are blocks of steps, such as `1:3` and `2:2`, and have a step in common.
    pub fn overlapping_blocks(&self, periods: impl Iterator<Item = u32>) -> Option<[String; 2]> {
        fn parts(key: &str) -> Option<(&str, (u32, u32))> {
            let (outer, last) = key.rsplit_once(JOINT).unwrap_or(("", key));
            Some((outer, labels::block(last)?))
        }
        self.keys.iter().all(|key| parts(key).is_some()).then_some(())?;
        let keys: Vec<_> = periods.map(|period| self.key(period)).collect();
        let overlap = |pair: &&[String]| {
            parts(&pair[0]).zip(parts(&pair[1])).is_some_and(|((a, (_, end)), (b, (start, _)))| a == b && start <= end)
        };
        keys.windows(2).find(overlap).map(|pair| [pair[0].clone(), pair[1].clone()])
    }

    /// About `most` periods to label on a plot, with short labels. None where the periods' numbers are their labels.
    pub fn ticks(&self, window: RangeInclusive<u32>, most: usize) -> Vec<(u32, String)> {
        let places = self.periods.partition_point(|period| period < window.start())
            ..self.periods.partition_point(|period| period <= window.end());
        let spread = |places: Vec<usize>| {
            let step = places.len().div_ceil(most.max(2)).max(1);
            places.into_iter().step_by(step)
        };
        if self.stamps.is_empty() {
            let short = |place: usize| self.keys[place].trim_end_matches(" 00:00:00").to_owned();
            let labelled = if self.is_numbered() { Vec::new() } else { places.collect() };
            return spread(labelled).map(|place| (self.periods[place], short(place))).collect();
        }
        // The periods that start a new year, month, day or hour: the coarsest of these of which two are in sight.
        let starts = |fields: usize| {
            let is_start = |&place: &usize| match place.checked_sub(1) {
                Some(before) => self.stamps[before].fields[..fields] != self.stamps[place].fields[..fields],
                None => {
                    let finer = self.stamps[0].fields[fields..].iter();
                    finer.zip(fields..).all(|(&own, field)| own <= u16::from(field < 3))
                }
            };
            places.clone().filter(is_start).collect::<Vec<_>>()
        };
        let (fields, found) =
            (1..6).map(|fields| (fields, starts(fields))).find(|(_, found)| found.len() > 1).unwrap_or((6, starts(6)));
        let part = [0..4, 0..7, 0..10, 5..16, 11..16, 11..19][fields - 1].clone();
        spread(found).map(|place| (self.periods[place], self.stamps[place].to_string()[part.clone()].into())).collect()
    }

    /// The first and the last label, and their number: `1990 to 2010, 21 periods`.
    pub fn summary(&self) -> String {
        self.summary_of(&self.periods)
    }

    /// The same for some of the periods, in ascending order.
    pub fn summary_of(&self, periods: &[u32]) -> String {
        match periods[..] {
            [only] => format!("{}, 1 period", self.show(only)),
            [first, .., last] => format!("{} to {}, {} periods", self.show(first), self.show(last), periods.len()),
            [] => String::new(),
        }
    }
}
