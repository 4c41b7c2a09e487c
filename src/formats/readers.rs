//! Chooses the reader for a text.

use super::locate::Format;
use super::model_file::ModelFile;
use super::report::Reading;
use super::text::Text;
use super::{lp, mps, vlp};
use crate::model::{Criterion, Diagnostic, Sense, Settings};

/// Reads a text in the format that it shows, or else in the one that its name suggests.
pub fn read_model(text: &Text, suggested: Format, settings: &Settings) -> Reading<ModelFile> {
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
