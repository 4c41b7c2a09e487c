//! One way in to each reader, for the fuzzer in `tests/fuzz` and for the inputs that it has found.

use std::sync::{Arc, LazyLock};

use super::text::Text;
use super::{Loaded, criteria, load_texts, lp, modif, mps, specs, table};
use crate::model::{InputError, Instance, Problem};

/// The models that side files are read against: one with the names of 1988, one with indexed names.
static PLAIN: LazyLock<Loaded> = LazyLock::new(|| sample(include_str!("../../samples/mann04/_mps")));
static INDEXED: LazyLock<Loaded> = LazyLock::new(|| sample(include_str!("../../samples/power/power.lp")));

fn sample(model: &str) -> Loaded {
    load_texts("sample", model, "", "").expect("the samples are sound")
}

/// Reads `bytes` with the reader of this name, resolves what it yields, and words what it refuses.
/// Returns whether the input was accepted.
pub fn read(reader: &str, bytes: &[u8]) -> bool {
    attempt(reader, bytes).map_err(|error| error.to_string()).is_ok()
}

fn attempt(reader: &str, bytes: &[u8]) -> Result<(), InputError> {
    let text = &Text::decode("input", bytes.to_vec())?;
    let Loaded { problem, instance, .. } = if reader == "lines" { &*INDEXED } else { &*PLAIN };
    let settings = &problem.settings;
    let mut problem = Problem::clone(problem);
    match reader {
        "mps" => problem.model = Arc::new(mps::read(text, settings)?.0.model),
        "lp" => problem.model = Arc::new(lp::read(text, settings)?.0.model),
        "modif" => problem.modifications = modif::read(text, &problem.model, settings)?.0,
        "specs" => problem.settings = specs::read(text).0,
        "cards" | "lines" => {
            let (file, _) = criteria::read(text, instance, settings)?;
            instance.columns.iter().step_by(50).for_each(|name| drop(file.labels.show(name, instance)));
            let (changes, scenarios) = file.assumptions.finish()?;
            problem = Problem {
                criteria: file.criteria,
                requirements: file.requirements,
                changes,
                scenarios: scenarios.into(),
                ..problem
            };
            instance.check_scenarios(&problem)?;
        }
        "csv" => {
            let is_centre = table::centre(text, &instance.columns).is_ok();
            return table::trajectory(text, None).map(drop).or_else(|error| is_centre.then_some(()).ok_or(error));
        }
        _ => panic!("no reader is called {reader}"),
    }
    Instance::new(&problem).map(|(instance, _)| _ = instance.constraints())
}
