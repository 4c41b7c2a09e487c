//! An index whose labels could be time.

use super::labels::{self, Class, Look, Moment};
use super::{Reason, Variable};

#[derive(Clone)]
pub struct Candidate<'a> {
    /// Its variable's place among all.
    pub number: usize,
    pub variable: &'a Variable,
    pub position: usize,
    /// One for each label.
    pub moments: Vec<Moment<'a>>,
    /// Those of the class that most have, ascending. The others are strays, such as `init` among numbers.
    pub sorted: Vec<Moment<'a>>,
    /// Of words. Numbers are `Likely`, and timestamps `Certain`.
    pub look: Look,
    /// Whether rows link each label to the next.
    pub is_linked: bool,
    /// Whether these are years that never come after those of another index, as the year of building does.
    pub is_vintage: bool,
    /// Its own evidence of being time.
    pub reason: Option<Reason>,
}

impl<'a> Candidate<'a> {
    pub fn new(number: usize, variable: &'a Variable, position: usize, is_west: bool) -> Self {
        let moments = labels::moments(&variable.indices[position], is_west);
        let of_class = |class: Class| moments.iter().copied().filter(move |moment| moment.class() == class);
        let classes = [Class::Word, Class::Number, Class::Stamp].into_iter();
        let class = classes.max_by_key(|&class| of_class(class).count()).unwrap_or(Class::Word);
        let mut sorted: Vec<_> = of_class(class).collect();
        sorted.sort_unstable();
        let look = match class {
            Class::Word => Look::of(&sorted),
            Class::Number => Look::Likely,
            Class::Stamp => Look::Certain,
        };
        Self { number, variable, position, moments, sorted, look, is_linked: false, is_vintage: false, reason: None }
    }

    /// That of one of the variable's members.
    pub fn moment(&self, member: usize) -> Moment<'a> {
        self.moments[self.variable.cell(member, self.position)]
    }

    pub fn class(&self) -> Class {
        self.sorted[0].class()
    }

    pub fn count(&self) -> usize {
        self.sorted.len()
    }

    pub fn has_strays(&self) -> bool {
        self.sorted.len() < self.moments.len()
    }

    pub fn is_stated(&self) -> bool {
        self.reason == Some(Reason::Stated)
    }

    pub fn is_years(&self) -> bool {
        self.sorted.iter().all(|moment| moment.is_year())
    }

    /// Whether its labels are dates without a time of day.
    pub fn is_days(&self) -> bool {
        self.sorted.iter().all(|moment| moment.stamp().is_some_and(|stamp| stamp.is_midnight()))
    }

    /// Whether its labels are timestamps with a time of day.
    pub fn has_clock(&self) -> bool {
        self.class() == Class::Stamp && !self.is_days()
    }

    pub fn numbers(&self) -> impl Iterator<Item = i32> {
        self.sorted.iter().filter_map(|moment| moment.number())
    }

    /// The distance between its numbers, if that is always the same.
    pub fn step(&self) -> Option<i32> {
        let mut steps = self.numbers().zip(self.numbers().skip(1)).map(|(a, b)| b - a);
        steps.next().filter(|&first| steps.all(|step| step == first))
    }

    /// Whether its labels count up from 0 or 1.
    pub fn is_counter(&self) -> bool {
        self.step() == Some(1) && matches!(self.sorted[0], Moment::Number(0 | 1))
    }

    /// Whether none of its labels is later than that of another index in the same name.
    pub fn never_follows(&self, other: &Self) -> bool {
        (0..self.variable.columns.len()).all(|member| self.moment(member) <= other.moment(member))
    }

    /// Whether each of its labels goes with one label of another index and no other, as the ends of a block do.
    pub fn is_paired_with(&self, position: usize) -> bool {
        let variable = self.variable;
        let mut partners = vec![None; self.moments.len()];
        variable.indices[position].len() == partners.len()
            && (0..variable.columns.len()).all(|member| {
                let partner = variable.cell(member, position);
                *partners[variable.cell(member, self.position)].get_or_insert(partner) == partner
            })
    }
}
