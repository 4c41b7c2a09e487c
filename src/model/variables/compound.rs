//! Decides what the other indices of a variable with time are: more time, as a year beside an hour; things, which an
//! operator over time sums; or rivals, which might be either, so that such a sum is refused.
//!
//! Things meet: some row of each period holds two plants, or leads from one to the other. Two days never do.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::candidate::Candidate;
use super::evidence::{Rows, Spans};
use super::labels::{Class, Look, Moment};
use super::{Reason, Variable};

/// The quarters of an hour in a day.
const MOST_STEPS_A_DAY: usize = 96;

/// A variable on an axis, before its other indices have been looked at.
#[derive(Clone, Copy)]
pub struct Dated<'c, 'a> {
    pub main: &'c Candidate<'a>,
    pub all: &'c [Candidate<'a>],
    pub reason: Reason,
    /// Another index that fits the axis as well.
    pub tie: Option<usize>,
}

/// A variable with its time.
pub struct Member<'a> {
    /// The coarsest first.
    pub parts: Vec<Candidate<'a>>,
    /// The position of the index that put it on its axis.
    pub main: usize,
    pub reason: Reason,
    pub rivals: Vec<usize>,
}

impl<'a> Member<'a> {
    pub fn variable(&self) -> &'a Variable {
        self.parts[0].variable
    }
}

/// The variables that share an axis.
pub type Cluster<'a> = Vec<Member<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Time,
    Rival,
    /// As far as the rows of this variable show.
    Apart,
    Thing,
}

/// The columns of one axis, joined by the rows that hold one period or two neighbours.
struct Meetings<'a> {
    rows: Rows<'a>,
    /// For each column, the one that stands for all that it meets.
    roots: Vec<u32>,
    /// For each such row, a column in it that has indices and is not on the axis, such as a capacity.
    statics: Vec<Option<u32>>,
}

fn root(parents: &mut [u32], mut column: u32) -> u32 {
    while parents[column as usize] != column {
        parents[column as usize] = parents[parents[column as usize] as usize];
        column = parents[column as usize];
    }
    column
}

impl<'a> Meetings<'a> {
    fn new(rows: Rows<'a>, members: &[Dated<'_, 'a>], axis: &BTreeSet<Moment<'a>>) -> Self {
        let mut spans = Spans::new(rows, axis);
        members.iter().for_each(|member| spans.add(member.main));
        // Days may start or end alike, so the rows of the first and the last period alone show nothing.
        let end = axis.len() as u32 - 1;
        let is_local = |row: usize| match spans.of(row) {
            Some((first, last)) if end < 2 => first == last,
            Some((first, last)) => last - first < 2 && last > 0 && first < end,
            None => false,
        };
        let names = &rows.0.columns;
        let mut parents: Vec<_> = (0..names.len() as u32).collect();
        let mut is_dated = vec![false; names.len()];
        let mut firsts = vec![None; rows.0.rows.len()];
        for &column in members.iter().flat_map(|member| &member.main.variable.columns) {
            is_dated[column] = true;
            for (row, _) in rows.entries(column).filter(|&(row, _)| is_local(row)) {
                let other = root(&mut parents, *firsts[row].get_or_insert(column as u32));
                let own = root(&mut parents, column as u32);
                parents[own as usize] = other;
            }
        }
        let mut statics = vec![None; firsts.len()];
        for column in (0..names.len()).filter(|&column| !is_dated[column] && names[column].contains(['(', '[', '_'])) {
            rows.entries(column)
                .filter(|&(row, _)| is_local(row))
                .for_each(|(row, _)| statics[row] = Some(column as u32));
        }
        let roots = (0..names.len() as u32).map(|column| root(&mut parents, column)).collect();
        Self { rows, roots, statics }
    }

    /// Whether two of the index's labels meet in one period.
    fn has_meeting(&self, main: &Candidate, other: &Candidate) -> bool {
        let variable = main.variable;
        let mut labels = HashMap::default();
        variable.columns.iter().enumerate().any(|(member, &column)| {
            let label = variable.cell(member, other.position);
            *labels.entry((self.roots[column], variable.cell(member, main.position))).or_insert(label) != label
        })
    }

    /// Whether one capacity serves two of the index's labels, as it serves all days but only one region.
    fn shares_capacity(&self, other: &Candidate) -> bool {
        let mut labels = HashMap::default();
        other.variable.columns.iter().enumerate().any(|(member, &column)| {
            let label = other.variable.cell(member, other.position);
            let mut statics = self.rows.entries(column).filter_map(|(row, _)| self.statics[row]);
            statics.any(|capacity| *labels.entry(capacity).or_insert(label) != label)
        })
    }
}

struct Judge<'j, 'a, Make> {
    rows: Rows<'a>,
    members: &'j [Dated<'j, 'a>],
    /// Whether rows link the labels of the axis, in any of its variables.
    is_linked: bool,
    meetings: LazyCell<Meetings<'a>, Make>,
}

/// Years come first, then dates, and the main index after others of its kind.
fn in_order<'c, 'a>(mut parts: Vec<&'c Candidate<'a>>, main: &Candidate) -> Vec<&'c Candidate<'a>> {
    parts.sort_by_key(|part| (!part.is_years(), !part.is_days(), part.position == main.position, part.position));
    parts
}

impl<'a, Make: FnOnce() -> Meetings<'a>> Judge<'_, 'a, Make> {
    /// `parts` are the indices that are time so far.
    fn role(&self, dated: &Dated, parts: &[&Candidate<'a>], other: &Candidate<'a>) -> Role {
        let main = dated.main;
        // Plants that share a capacity over time look like periods that do, but it is they that rows sum over.
        let is_weak =
            !self.is_linked && main.class() != Class::Stamp && other.count() > 2 && other.look >= Look::Likely;
        if is_weak && !other.is_vintage && self.rows.sums(main).sums_each() && self.rows.sums(other).is_never_summed() {
            return Role::Rival;
        } else if other.moments.len() < 2 || other.is_vintage || (other.has_strays() && !other.is_linked) {
            return Role::Thing;
        }
        let both = in_order([parts, &[other]].concat(), main);
        let outer = both.iter().position(|part| part.position == other.position).unwrap_or(0).min(both.len() - 2);
        let is_named = other.look < Look::Likely;
        if (!is_named || main.count() > 2) && self.rows.carries_over(&both[outer..]) {
            Role::Time
        } else if is_named {
            // Typical days have any names, but one capacity serves them all and they never meet.
            let is_like_days = || self.meetings.shares_capacity(other) && !self.meetings.has_meeting(main, other);
            let has_reason = other.reason.is_some() && !self.is_linked && main.class() != Class::Stamp;
            if has_reason || is_like_days() { Role::Rival } else { Role::Thing }
        } else if other.is_linked {
            self.linked_role(main, other)
        } else if !self.meetings.has_meeting(main, other) {
            self.separate_role(main, other)
        } else if self.is_linked_elsewhere(other) {
            self.linked_role(main, other)
        } else {
            // The hours of a year meet in its budget, just as plants meet in its demand.
            let is_hours = other.is_counter() && other.count() >= 24 && other.count() % 24 < 2;
            let is_like_hours = is_hours && main.is_years() && self.rows.sums(other).keeps_labels_apart();
            let is_calendar = other.class() == Class::Word && other.look == Look::Certain && main.is_years();
            if is_like_hours || is_calendar || dated.tie == Some(other.position) { Role::Rival } else { Role::Thing }
        }
    }

    /// Whether another variable has these labels linked, while none has the axis linked. A store's rows then join the
    /// hours of a day, so that they seem to meet.
    fn is_linked_elsewhere(&self, other: &Candidate) -> bool {
        let is_alike = |own: &Candidate| own.is_linked && own.sorted == other.sorted;
        !self.is_linked && other.count() > 2 && self.members.iter().any(|dated| dated.all.iter().any(is_alike))
    }

    /// Whether an index counts the steps of the day that the main index names.
    fn is_time_of_day(&self, main: &Candidate, other: &Candidate) -> bool {
        let has_it =
            |dated: &Dated| dated.all.get(dated.main.position + 1).is_some_and(|own| own.class() == other.class());
        let counts_steps = other.look == Look::Certain || (other.is_counter() && other.count() <= MOST_STEPS_A_DAY);
        main.is_days() && other.position == main.position + 1 && counts_steps && self.members.iter().all(has_it)
    }

    fn linked_role(&self, main: &Candidate, other: &Candidate) -> Role {
        let has_clock = main.has_clock();
        if self.is_time_of_day(main, other) && is_padded(other) {
            Role::Time
        } else if (has_clock && other.class() != Class::Stamp)
            || (other.count() == 2 && other.look < Look::Certain && main.count() > 2 && !main.is_days())
        {
            Role::Thing
        } else {
            Role::Rival
        }
    }

    /// The role of an index whose labels never meet.
    fn separate_role(&self, main: &Candidate, other: &Candidate) -> Role {
        // Buses are numbered 2001, 2002 and so on too.
        let is_serial = other.step() == Some(1) && other.numbers().next().is_some_and(|first| first % 100 < 2);
        let is_evident = other.look == Look::Certain || (other.is_years() && !is_serial);
        let is_outer = other.position + 1 == main.position && (other.is_counter() || other.class() == Class::Word);
        let has_clock = main.has_clock();
        if main.look < Look::Likely {
            Role::Rival
        } else if is_evident || (self.is_time_of_day(main, other) && is_padded(other)) {
            Role::Time
        } else if self.meetings.shares_capacity(other) {
            if is_outer && !has_clock && !main.is_years() { Role::Time } else { Role::Rival }
        } else if has_clock && !other.is_years() {
            Role::Apart
        } else {
            Role::Rival
        }
    }

    /// The indices that are time, and the role of each index.
    fn judge<'c>(&self, dated: &Dated<'c, 'a>) -> (Vec<&'c Candidate<'a>>, Vec<Role>) {
        if dated.main.is_stated() {
            let mut parts: Vec<_> = dated.all.iter().collect();
            parts.sort_by_key(|part| !part.is_years());
            let reversed: Vec<_> = parts.iter().rev().copied().collect();
            let is_reversed = parts.len() > 1 && !self.rows.carries_over(&parts) && self.rows.carries_over(&reversed);
            return (if is_reversed { reversed } else { parts }, Vec::new());
        }
        let mut parts = vec![dated.main];
        let mut roles = vec![Role::Time; dated.all.len()];
        // The nearest first, so that a day is known before its month is tried.
        let mut others: Vec<_> = dated.all.iter().filter(|other| other.position != dated.main.position).collect();
        others.sort_by_key(|other| other.position.abs_diff(dated.main.position));
        for other in others {
            roles[other.position] = self.role(dated, &parts, other);
            parts.extend((roles[other.position] == Role::Time).then_some(other));
        }
        (in_order(parts, dated.main), roles)
    }
}

/// Whether the labels have one length of two or more characters, as the hours `00` to `23` do.
fn is_padded(candidate: &Candidate) -> bool {
    let labels = &candidate.variable.indices[candidate.position];
    labels.iter().all(|label| label.len() == labels[0].len() && label.len() > 1)
}

/// A variable has the further time of another if it has such labels beside its main index, and they do not meet.
fn adopted<'c, 'a>(
    dated: &Dated<'c, 'a>,
    roles: &[Role],
    (model, parts): (&Dated, &[&Candidate<'a>]),
) -> Option<Vec<&'c Candidate<'a>>> {
    let counterpart = |part: &&Candidate| {
        if part.position == model.main.position {
            return Some(dated.main);
        }
        let is_like = |own: &&Candidate| {
            // Numbers may agree by chance, and words do not.
            let is_same = own.class() == Class::Word && own.sorted == part.sorted;
            let is_free = own.position != dated.main.position
                && (own.moments.len() == 1 || is_same || roles[own.position] != Role::Thing);
            let is_among = own.sorted.iter().any(|moment| part.sorted.binary_search(moment).is_ok());
            is_free && (is_among || (own.is_years() && part.is_years()))
        };
        let beside = (dated.main.position + part.position).checked_sub(model.main.position);
        let anywhere = || dated.all.iter().filter(|_| part.is_years()).find(is_like);
        beside.and_then(|position| dated.all.get(position)).filter(is_like).or_else(anywhere)
    };
    parts.iter().map(counterpart).collect()
}

/// The variables of one axis, parted by the further time that they have.
pub fn clusters<'a>(
    rows: Rows<'a>,
    members: &[Dated<'_, 'a>],
    axis: &BTreeSet<Moment<'a>>,
    is_linked: bool,
) -> Vec<Cluster<'a>> {
    let judge = Judge { rows, members, is_linked, meetings: LazyCell::new(|| Meetings::new(rows, members, axis)) };
    let judged: Vec<_> = members.iter().map(|dated| judge.judge(dated)).collect();
    let richest = members
        .iter()
        .zip(&judged)
        .max_by_key(|(_, (parts, _))| (parts.len(), parts.iter().map(|part| part.count()).sum::<usize>()));
    let mut clusters: BTreeMap<Vec<(Class, bool)>, Cluster> = BTreeMap::new();
    for (dated, (own, roles)) in members.iter().zip(&judged) {
        let model = richest.filter(|(_, (parts, _))| parts.len() > own.len() && !dated.main.is_stated());
        let parts = model.and_then(|(model, (parts, _))| adopted(dated, roles, (model, parts)));
        let parts = parts.as_ref().unwrap_or(own);
        let is_rival =
            |&position: &usize| roles[position] == Role::Rival && parts.iter().all(|part| part.position != position);
        let further = parts.iter().filter(|part| part.position != dated.main.position);
        clusters.entry(further.map(|part| (part.class(), part.is_years())).collect()).or_default().push(Member {
            parts: parts.iter().map(|&part| part.clone()).collect(),
            main: dated.main.position,
            reason: dated.reason,
            rivals: (0..roles.len()).filter(is_rival).collect(),
        });
    }
    clusters.into_values().collect()
}
