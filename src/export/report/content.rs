//! All that the page shows. Every text in it may come from a user's file.

use std::collections::BTreeMap;

use super::Section;
use crate::analysis::Achievement;
use crate::analysis::comparison::VariableDifference;
use crate::analysis::decisions::Group;
use crate::analysis::front::{Front, Representation};
use crate::analysis::ranges::Ranges;
use crate::model::chart::{Curves, Form};
use crate::model::{Across, Caption, Instance, Labels, Problem};

/// A longer first line of a comment is no name.
const LONGEST_NAME: usize = 60;

pub struct Content<'a> {
    pub title: String,
    pub sections: &'a [Section],
    pub note: &'a str,
    /// What no reader may overlook in the chosen plan.
    pub caveats: Vec<String>,
    /// The chosen plan in words.
    pub sentences: Vec<String>,
    /// What rests on an integer solver's word.
    pub proof: Option<String>,
    pub measures: Vec<Measure>,
    /// The chosen plan, and then its alternatives.
    pub plans: Vec<Alternative<'a>>,
    pub decisions: Vec<Group>,
    pub is_utopia_exact: bool,
    pub is_nadir_exact: bool,
    pub ranges: Option<&'a Ranges>,
    pub front: Option<&'a Front>,
    pub steering: Option<Steering<'a>>,
    pub trials: Option<Trials>,
    pub courses: Vec<Course>,
    pub instance: &'a Instance,
    pub labels: &'a Labels,
}

impl Content<'_> {
    /// A name or a pattern of the model as it is shown, as markup.
    pub(super) fn name(&self, name: &str) -> String {
        super::Text(&self.labels.show(name, self.instance)).to_string()
    }
}

/// A criterion, with the wish that led to the chosen plan.
#[derive(Debug, Default)]
pub struct Measure {
    pub name: String,
    pub caption: Caption,
    /// How the scenarios of a joint model count in it.
    pub across: Option<Across>,
    /// +1 where smaller is better, −1 where larger is.
    pub sign: f64,
    pub active: bool,
    /// Whether its RFP is the user's, and not just its utopia.
    pub is_wished: bool,
    pub rfp: Option<f64>,
    pub reservation: Option<f64>,
    pub limit: Option<f64>,
    pub utopia: Option<f64>,
    pub nadir: Option<f64>,
    /// A smaller range is none.
    pub noise: f64,
}

impl Measure {
    /// 0 at the nadir and 100 at the utopia; `None` where there is no such range.
    pub(super) fn score(&self, value: f64) -> Option<f64> {
        let (utopia, nadir) = self.utopia.zip(self.nadir)?;
        ((utopia - nadir).abs() > self.noise).then(|| 100.0 * (value - nadir) / (utopia - nadir))
    }

    /// Its value without the solver's noise around zero.
    pub(super) fn clean(&self, value: f64) -> f64 {
        if value.abs() <= self.noise.min(1e-9 * self.nadir.map_or(0.0, f64::abs)) { 0.0 } else { value }
    }

    pub(super) fn name_with_unit(&self) -> String {
        if self.caption.unit.is_empty() { self.name.clone() } else { format!("{} ({})", self.name, self.caption.unit) }
    }
}

pub struct Alternative<'a> {
    /// Its number in the history.
    pub number: u32,
    pub note: &'a str,
    pub date: String,
    pub problem: &'a Problem,
    /// Whether it was found with the chosen plan's data and criteria.
    pub same_model: bool,
    pub caveats: Vec<String>,
    /// One for each measure.
    pub values: Vec<Option<f64>>,
    /// What the chosen plan does differently.
    pub differences: Vec<VariableDifference>,
    /// By the numbers that charts give them.
    pub quantities: Box<dyn Fn(usize) -> f64 + 'a>,
}

impl Alternative<'_> {
    /// Its name, which is the first line of its comment if that is short, and the rest of the comment.
    pub(super) fn name_and_comment(&self) -> (Option<&str>, &str) {
        let note = self.note.trim();
        let (first, rest) = note.split_once('\n').unwrap_or((note, ""));
        if (1..=LONGEST_NAME).contains(&first.chars().count()) { (Some(first), rest) } else { (None, note) }
    }
}

/// The plans among which the sliders pick.
pub struct Steering<'a> {
    pub plans: &'a Representation,
    pub achievement: Achievement,
    /// For each criterion, whether its scale is the size of its RFP, for want of a utopia.
    pub scales_by_rfp: Vec<bool>,
    /// The words of the command that solves the chosen plan's problem, to which the page adds its wishes.
    pub command: &'a [String],
}

/// Plans against scenarios.
pub struct Trials {
    /// Each with its probability.
    pub scenarios: Vec<(String, f64)>,
    pub plans: Vec<Trial>,
    pub sentences: Vec<String>,
}

pub struct Trial {
    /// Its position among the page's plans, or else what it was made for.
    pub plan: Result<usize, String>,
    /// For each scenario the value of each measure, or else why there is none.
    pub cells: Vec<Result<Vec<Option<f64>>, &'static str>>,
}

/// Something to chart.
pub struct Course {
    pub curves: Curves,
    pub form: Form,
    /// Whether it weighs columns by the chosen plan's data.
    pub has_coefficients: bool,
    pub reference: Option<BTreeMap<u32, f64>>,
}
