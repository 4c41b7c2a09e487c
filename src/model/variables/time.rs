//! Finds which index of each variable is time, and which variables share an axis.
//!
//! Some indices are time on their own evidence (see [`Reason`]). They found the axes. Another index joins an axis if
//! its labels lie on it and, in the rows that it shares with that axis, rise with the periods. Then evenly spaced
//! labels that several trajectories share found an axis, if their rows keep them apart. Last, [`compound`] looks at
//! each variable's other indices.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::candidate::Candidate;
use super::compound::{self, Cluster};
use super::evidence::{LEAST_CORRELATION, Rows, Spans};
use super::grouping::Style;
use super::labels::{self, Class, Look, Moment};
use super::splitting::sample;
use super::stated::Stated;
use super::{Reason, Variable};

/// A variable may share rows only with others that have joined an axis themselves. This many such steps are taken.
const JOINING_ROUNDS: usize = 4;

/// Correlations that differ by less cannot tell two indices apart.
const CLOSE: f64 = 0.01;

pub struct Search<'a> {
    pub rows: Rows<'a>,
    pub variables: &'a [Variable],
    /// What the user has stated about each variable.
    pub stated: &'a [Option<Stated>],
    /// Whether only stated time counts.
    pub is_static: bool,
    /// `NT`, or 0.
    pub stated_periods: usize,
}

/// An axis in the making.
#[derive(Default)]
struct Draft<'a> {
    moments: BTreeSet<Moment<'a>>,
    is_linked: bool,
    /// Made on first use, and dropped when the labels change.
    spans: Option<Spans<'a>>,
}

/// A variable's main index of time.
#[derive(Clone, Copy)]
struct Choice<'c, 'a> {
    axis: usize,
    candidate: &'c Candidate<'a>,
    reason: Reason,
    /// Another index that fits the axis as well.
    tie: Option<usize>,
}

struct Axes<'c, 'a> {
    rows: Rows<'a>,
    drafts: Vec<Draft<'a>>,
    /// By variable.
    choices: Vec<Option<Choice<'c, 'a>>>,
}

/// Of a variable's indices, the greatest is its time. Links outweigh the labels' look and number, unless they only
/// link numbered things.
fn precedence(candidate: &Candidate, is_linked: bool) -> impl Ord + use<> {
    let is_timely = candidate.look >= Look::Likely;
    let is_stamp = candidate.class() == Class::Stamp;
    let is_number = candidate.class() == Class::Number;
    // One link between two words, such as day and night, says little.
    let is_linked = is_linked && (is_number || candidate.count() > 2);
    (is_stamp, is_timely, is_linked, is_number, !candidate.is_vintage, candidate.count(), Reverse(candidate.position))
}

impl<'a> Search<'a> {
    pub fn run(&self) -> Vec<Cluster<'a>> {
        let is_west = labels::is_west(self.variables.iter().flat_map(|variable| &variable.indices));
        let candidates: Vec<_> = (0..self.variables.len()).map(|number| self.candidates(number, is_west)).collect();
        let mut axes = Axes { rows: self.rows, drafts: Vec::new(), choices: vec![None; candidates.len()] };
        let mut founders: Vec<_> = candidates.iter().filter_map(|own| founder(own)).collect();
        if founders.is_empty() {
            founders = self.single_period(&candidates);
        }
        axes.found(founders, self.stated);
        axes.join(&candidates, 0);
        let known = axes.drafts.len();
        axes.found(self.sharing_labels(&candidates, &axes.choices), self.stated);
        axes.join(&candidates, known);
        let mut clusters = axes.clusters(&candidates);
        let columns = |cluster: &Cluster| cluster.iter().map(|member| member.variable().columns.len()).sum::<usize>();
        clusters.sort_by_key(|cluster| Reverse(columns(cluster)));
        clusters
    }

    fn candidates(&self, number: usize, is_west: bool) -> Vec<Candidate<'a>> {
        let variable = &self.variables[number];
        let candidate = |position: usize| Candidate::new(number, variable, position, is_west);
        if let Some(Stated { positions, .. }) = &self.stated[number] {
            let stated = |&position: &usize| Candidate { reason: Some(Reason::Stated), ..candidate(position) };
            return positions.iter().map(stated).collect();
        } else if self.is_static || variable.has_serial_names() {
            return Vec::new();
        }
        let mut candidates: Vec<_> = (0..variable.indices.len()).map(candidate).collect();
        for position in 0..candidates.len() {
            let own = &candidates[position];
            let is_later =
                |other: &Candidate| other.is_years() && own.never_follows(other) && !other.never_follows(own);
            let is_vintage = own.is_years() && candidates.iter().any(|other| other.count() > 1 && is_later(other));
            let own = &mut candidates[position];
            own.is_vintage = is_vintage;
            own.is_linked = self.is_linked(own);
            own.reason = self.evidence(own);
        }
        candidates
    }

    /// Labels that mostly number things, as in `n3` and `unit3`, must be linked without a gap.
    fn is_linked(&self, candidate: &Candidate) -> bool {
        let is_counted = candidate.count() > 2 && (candidate.is_counter() || candidate.is_years());
        match candidate.look {
            _ if candidate.moments.len() < 2 || (candidate.variable.style == Style::Numbered && !is_counted) => false,
            Look::Names => false,
            Look::Numbered => candidate.count() > 2 && self.rows.is_path(candidate),
            Look::Likely | Look::Certain => self.rows.is_linked(candidate),
        }
    }

    fn evidence(&self, candidate: &Candidate) -> Option<Reason> {
        let variable = candidate.variable;
        let model = self.rows.0;
        let is_state = || sample(&variable.columns, 4).any(|&column| model.rows.contains(&model.columns[column]));
        if candidate.class() == Class::Stamp {
            Some(Reason::Timestamps)
        } else if candidate.is_linked {
            Some(Reason::Links)
        } else if candidate.count() < 2 {
            None
        } else if candidate.is_years() {
            Some(Reason::Years)
        } else if candidate.look == Look::Certain {
            Some(Reason::Calendar)
        } else if variable.style == Style::Guide && (variable.name.ends_with('.') || is_state()) {
            Some(Reason::GuideForm)
        } else {
            let count = candidate.numbers().filter(|&number| number > 0).count();
            let last = candidate.numbers().last().map(|number| number as usize);
            let nt = self.stated_periods;
            let fits = nt > 0 && variable.style != Style::Numbered && (count == nt || last == Some(nt));
            fits.then_some(Reason::PeriodCount)
        }
    }

    /// In a model of one period, only the guide's form or `NT 1` can show it.
    fn single_period<'c>(&self, candidates: &'c [Vec<Candidate<'a>>]) -> Vec<(&'c Candidate<'a>, Reason)> {
        let is_first_period = |candidate: &&Candidate| {
            let variable = candidate.variable;
            let is_padded = variable.style == Style::Guide && variable.name.ends_with('.');
            candidate.sorted == [Moment::Number(1)] && (is_padded || (self.stated_periods == 1 && !variable.is_lone()))
        };
        let found = candidates.iter().filter_map(|own| own.iter().rfind(is_first_period));
        found.map(|candidate| (candidate, Reason::GuideForm)).collect()
    }

    /// The even labels that several variables without time have in common, or the many trajectories of one.
    fn sharing_labels<'c>(
        &self,
        candidates: &'c [Vec<Candidate<'a>>],
        choices: &[Option<Choice>],
    ) -> Vec<(&'c Candidate<'a>, Reason)> {
        let is_even = |candidate: &&Candidate| {
            let is_word = candidate.class() == Class::Word && candidate.look == Look::Likely && candidate.count() > 1;
            (is_word || candidate.step().is_some())
                && !candidate.has_strays()
                && candidate.variable.style != Style::Numbered
        };
        let mut other_things: BTreeSet<&[Moment]> = BTreeSet::new();
        let mut users: BTreeMap<&[Moment], usize> = BTreeMap::new();
        let mut open = Vec::new();
        for (own, choice) in candidates.iter().zip(choices) {
            if let Some(choice) = choice {
                let others = own.iter().filter(|other| other.position != choice.candidate.position);
                other_things.extend(others.map(|other| &other.sorted[..]));
            } else {
                let fitting = own.iter().filter(is_even).map(|candidate| (candidate, self.rows.sums(candidate)));
                let fitting = fitting.filter(|(_, sums)| sums.keeps_labels_apart());
                open.extend(fitting.max_by_key(|(candidate, _)| precedence(candidate, false)));
            }
        }
        open.iter().for_each(|(candidate, _)| *users.entry(&candidate.sorted).or_default() += 1);
        open.sort_by_key(|(candidate, _)| Reverse(candidate.count()));
        open.retain(|(candidate, sums)| {
            let has_trajectories = sums.trajectories > 1 && candidate.count() > 2 && !sums.sums_each();
            let is_shared = users[&candidate.sorted[..]] > 1 || has_trajectories;
            let is_time = is_shared && !other_things.contains(&candidate.sorted[..]);
            let others =
                candidates[candidate.number].iter().filter(|other| is_time && other.sorted != candidate.sorted);
            other_things.extend(others.map(|other| &other.sorted[..]));
            is_time
        });
        open.into_iter().map(|(candidate, _)| (candidate, Reason::Shared)).collect()
    }
}

/// The index that is time on its own evidence. Of several stated ones it is the finest.
fn founder<'c, 'a>(own: &'c [Candidate<'a>]) -> Option<(&'c Candidate<'a>, Reason)> {
    let evident = own.iter().filter_map(|candidate| Some((candidate, candidate.reason?)));
    match own.first()?.is_stated() {
        true => evident.max_by_key(|(candidate, _)| (candidate.class() == Class::Stamp, !candidate.is_years())),
        false => evident.max_by_key(|(candidate, _)| precedence(candidate, candidate.is_linked)),
    }
}

fn overlap(candidate: &Candidate, axis: &BTreeSet<Moment>) -> usize {
    candidate.sorted.iter().filter(|moment| axis.contains(moment)).count()
}

/// Whether a candidate's numbers lie between those of an axis, or go on from one of its ends.
fn continues(candidate: &Candidate, axis: &BTreeSet<Moment>) -> bool {
    let numbers = || axis.iter().filter_map(|moment| moment.number());
    let step = numbers().zip(numbers().skip(1)).map(|(a, b)| b - a).next().unwrap_or(1);
    let reach = numbers().next().zip(numbers().next_back()).map(|(first, last)| first - step..=last + step);
    reach.is_some_and(|reach| candidate.numbers().any(|number| reach.contains(&number)))
}

impl<'c, 'a> Axes<'c, 'a> {
    fn spans(&mut self, axis: usize) -> &Spans<'a> {
        let Draft { moments, spans, .. } = &mut self.drafts[axis];
        spans.get_or_insert_with(|| {
            let mut spans = Spans::new(self.rows, moments);
            let members = self.choices.iter().flatten().filter(|choice| choice.axis == axis);
            members.for_each(|choice| spans.add(choice.candidate));
            spans
        })
    }

    fn choose(&mut self, choice: Choice<'c, 'a>) {
        let Choice { axis, candidate, .. } = choice;
        let draft = &mut self.drafts[axis];
        let before = draft.moments.len();
        draft.moments.extend(&candidate.sorted);
        draft.is_linked |= candidate.is_linked;
        draft.spans.take_if(|_| draft.moments.len() > before);
        draft.spans.iter_mut().for_each(|spans| spans.add(candidate));
        self.choices[candidate.number] = Some(choice);
    }

    /// Whether a founder belongs on an axis that is there already.
    fn is_alike(&mut self, founder: &Candidate, axis: usize) -> bool {
        let moments = &self.drafts[axis].moments;
        let Some(&first) = moments.first().filter(|first| first.class() == founder.class()) else { return false };
        let shared = overlap(founder, moments);
        if founder.class() == Class::Stamp || 2 * shared > founder.count().max(moments.len()) {
            return true;
        }
        // Years 2020 to 2030 lie among the hours 1 to 8760 by chance.
        if founder.is_years() != first.is_year() {
            return false;
        }
        let is_mostly_on = 2 * shared >= founder.count().min(moments.len());
        if founder.is_stated() || founder.is_years() {
            return is_mostly_on || shared > 0 || continues(founder, moments);
        }
        // The steps of a day lie among the days of a year, but the rows that hold both show that they are not these.
        is_mostly_on && self.spans(axis).agreement(founder).is_none_or(|score| score >= LEAST_CORRELATION)
    }

    /// Puts each founder on an axis that has largely its labels, or on a new one.
    fn found(&mut self, mut founders: Vec<(&'c Candidate<'a>, Reason)>, stated: &[Option<Stated>]) {
        founders.sort_by_key(|(founder, _)| Reverse(founder.count()));
        let mut of_statements: BTreeMap<usize, usize> = BTreeMap::new();
        for (candidate, reason) in founders {
            let statement = stated[candidate.number].as_ref().map(|stated| stated.statement);
            // `TIME stock_{t}` puts `stock_init` on the axis of `stock_1`.
            let sibling = statement.and_then(|statement| of_statements.get(&statement).copied());
            let sibling = sibling.filter(|_| candidate.class() == Class::Word);
            let alike = (0..self.drafts.len()).find(|&axis| self.is_alike(candidate, axis));
            let axis = alike.or(sibling).unwrap_or_else(|| {
                self.drafts.push(Draft::default());
                self.drafts.len() - 1
            });
            statement.into_iter().for_each(|statement| _ = of_statements.entry(statement).or_insert(axis));
            self.choose(Choice { axis, candidate, reason, tie: None });
        }
    }

    /// Lets variables join the axes from `first` on, or move to one that takes precedence over theirs.
    fn join(&mut self, candidates: &'c [Vec<Candidate<'a>>], first: usize) {
        for axis in first..self.drafts.len() {
            let mut open: Vec<_> = candidates.iter().map(|own| self.fitting(own, axis)).collect();
            open.retain(|own| !own.is_empty());
            for _ in 0..JOINING_ROUNDS {
                if !self.join_round(&mut open, axis, false) {
                    break;
                }
            }
            self.join_round(&mut open, axis, true);
            self.drafts[axis].spans = None;
        }
    }

    /// Those of a variable's indices whose labels lie on the axis, and which would be a better time than it has.
    fn fitting(&self, own: &'c [Candidate<'a>], axis: usize) -> Vec<&'c Candidate<'a>> {
        let draft = &self.drafts[axis];
        let is_better = |candidate: &&Candidate| {
            self.choices[candidate.number].is_none_or(|taken| {
                let standing = precedence(taken.candidate, self.drafts[taken.axis].is_linked);
                taken.axis != axis
                    && taken.reason != Reason::Stated
                    && precedence(candidate, draft.is_linked) > standing
            })
        };
        let fits = |candidate: &&Candidate| 2 * overlap(candidate, &draft.moments) > candidate.count();
        own.iter().filter(fits).filter(is_better).collect()
    }

    /// Joins the variables that rows put on the axis, and says whether there were any. In the last round it is enough
    /// that the labels cover the axis, where the rows say nothing.
    fn join_round(&mut self, open: &mut Vec<Vec<&'c Candidate<'a>>>, axis: usize, is_last: bool) -> bool {
        if open.is_empty() {
            return false;
        }
        let spans = self.spans(axis);
        let score = |candidate: &Candidate| {
            let is_word = candidate.class() == Class::Word;
            let is_year = candidate.is_years() && !(candidate.variable.is_lone() && is_last);
            let covers = candidate.count() > 1 && 2 * candidate.count() >= spans.period_count();
            let by_labels = (is_last && (covers || is_word || is_year)).then_some(LEAST_CORRELATION);
            let by_rows = spans.agreement(candidate).filter(|_| !(is_year && candidate.count() == 1));
            by_rows.or(by_labels).filter(|&score| score >= LEAST_CORRELATION)
        };
        let mut joining = Vec::new();
        open.retain(|own| {
            let scored: Vec<_> = own.iter().filter_map(|&candidate| Some((candidate, score(candidate)?))).collect();
            let best = scored.iter().map(|&(_, score)| score).fold(0.0, f64::max);
            let mut close: Vec<_> =
                scored.iter().filter(|(_, score)| score + CLOSE >= best).map(|pair| pair.0).collect();
            close.sort_by_key(|candidate| precedence(candidate, false));
            let Some(candidate) = close.pop() else { return true };
            let tie = close.pop().filter(|other| !other.is_vintage).map(|other| other.position);
            joining.push(Choice { axis, candidate, reason: Reason::Joins, tie });
            false
        });
        joining.iter().for_each(|&choice| self.choose(choice));
        !joining.is_empty()
    }

    fn clusters(self, candidates: &'c [Vec<Candidate<'a>>]) -> Vec<Cluster<'a>> {
        let mut members = vec![Vec::new(); self.drafts.len()];
        for &Choice { axis, candidate, reason, tie } in self.choices.iter().flatten() {
            members[axis].push(compound::Dated { main: candidate, all: &candidates[candidate.number], reason, tie });
        }
        let on_axes = members.iter().zip(&self.drafts);
        on_axes.flat_map(|(own, draft)| compound::clusters(self.rows, own, &draft.moments, draft.is_linked)).collect()
    }
}
