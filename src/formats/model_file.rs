//! What a model file states, in any format.

use super::locate::Format;
use super::report::Reading;
use super::text::Text;
use super::{lp, mps, vlp};
use crate::model::{Criterion, Diagnostic, Model, NamedSet, Sense, Settings};

pub struct ModelFile {
    pub model: Model,
    /// The row that the file names as its objective.
    pub objective: Option<String>,
    /// The row and weight of each objective, where the file has several in the manner of Gurobi, CPLEX or Bensolve.
    pub weights: Vec<(usize, f64)>,
    /// The criteria that those objectives make.
    pub criteria: Vec<Criterion>,
}

impl ModelFile {
    pub fn new(model: Model) -> Self {
        Self { model, objective: None, weights: Vec::new(), criteria: Vec::new() }
    }

    /// Reads a text in the format that it shows, or else in the one that its name suggests.
    pub fn read(text: &Text, suggested: Format, settings: &Settings) -> Reading<Self> {
        let format = match suggested {
            _ if vlp::recognises(text) => Format::Vlp,
            _ if lp::recognises(text) => Format::Lp,
            _ if mps::recognises(text) => Format::Mps,
            suggested => suggested,
        };
        let is_vlp = format == Format::Vlp;
        let (mut file, mut messages) = match format {
            Format::Vlp => vlp::read(text, settings),
            Format::Lp => lp::read(text, settings),
            Format::Folder | Format::Mps | Format::Mop => mps::read(text, settings),
        }?;
        let sense = settings.sense().or(file.model.sense).unwrap_or_default();
        let sense_of = |weight: f64| if weight < 0.0 { sense.opposite() } else { sense };
        if is_vlp || file.weights.len() > 1 {
            let criterion = |&(row, weight)| Criterion::of_row(&file.model.rows, row, sense_of(weight));
            file.criteria = file.weights.iter().map(criterion).collect();
        }
        if file.weights.first().is_some_and(|&(_, weight)| weight < 0.0) {
            file.model.sense = Some(file.model.sense.map_or(Sense::Maximise, Sense::opposite));
        }
        if !is_vlp && !file.weights.is_empty() {
            let cause = "of the objectives' priorities and weights, only the sign of each weight is used";
            messages.push(Diagnostic::note(cause).in_file(&text.file));
        }
        Ok((file, messages))
    }
}

/// The sets of a format that has no alternatives.
pub fn only_set<Entry>(entries: Vec<Entry>) -> Vec<NamedSet<Entry>> {
    if entries.is_empty() { Vec::new() } else { vec![NamedSet { name: String::new(), entries }] }
}
