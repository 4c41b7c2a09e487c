//! What the dialogue shows.

use std::io::{self, Write};
use std::iter::once;

use super::super::table::aligned;
use crate::model::{Sense, Trajectory};
use crate::numbers::{harmless, optional, significant};
use crate::study::{Solution, Study};

const DIGITS: usize = 7;

pub const HELP: &str = "\
Only a command's first letter counts. Its details may follow on the same line or on the next ones.
  HELP                          this list
  VERB, NVERB                   full prompts, or short ones
  LIST                          the criteria; after TRAJ or COEF, that criterion's numbers
  STATUS criterion              make an active criterion inactive, or the reverse
  UTOPIA criterion              leave only this criterion active
  RFP criterion value           set the reference point
  WEIGHT criterion value        set a weight
  MEPS value                    set the weight of the sum of misses
  TRAJ criterion period value   set the reference trajectory; a period may be a span, as in 2-4
  TRAJ .... name                show any trajectory of the last solution
  COEF criterion column value   set a coefficient of a MIN or MAX criterion; 0 removes it
  END                           solve, and write the results
";

fn table(out: &mut dyn Write, texts: usize, heading: &[&str], rows: Vec<Vec<String>>) -> io::Result<()> {
    aligned(out, texts, once(heading.iter().map(|&cell| cell.into()).collect()).chain(rows))
}

/// The table of the guide's section 5.3.
pub fn criteria(out: &mut dyn Write, study: &Study) -> io::Result<()> {
    let active = || study.criteria_table().iter().filter(|row| row.wish.active);
    let mean_weight = active().map(|row| row.wish.weight).sum::<f64>() / active().count() as f64;
    let rows = study.criteria_table().iter().map(|row| {
        let wish = row.wish;
        let weight = if wish.active { wish.weight / mean_weight } else { wish.weight };
        let numbers = [Some(weight), row.rfp, row.value, row.worst, row.best];
        let flags = [row.utopia.is_some(), wish.active].map(|flag| if flag { "t" } else { "f" }.into());
        let texts = [row.name.clone(), row.kind.word().into()];
        texts.into_iter().chain(numbers.map(|number| optional(number, DIGITS))).chain(flags).collect()
    });
    table(out, 2, &["NAME", "TYPE", "WEIGHT", "RFP", "VALUE", "WORST", "BEST", "U", "A"], rows.collect())?;
    writeln!(out, "MEPS {}", significant(study.inputs().preferences.meps, DIGITS))
}

/// The verdict, and for a multicriteria problem its table.
pub fn outcome(out: &mut dyn Write, study: &Study, solution: &Solution) -> io::Result<()> {
    let instance = study.instance();
    let single = study.criteria().is_empty();
    write!(out, "{}: {}", harmless(&instance.name), solution.answer.status.word())?;
    if let Some(value) = solution.answer.objective {
        let aim = match instance.sense {
            _ if !single => "achievement",
            Sense::Minimise => "minimum",
            Sense::Maximise => "maximum",
        };
        write!(out, ", {aim} {}", significant(value, DIGITS))?;
    }
    writeln!(out)?;
    if single { Ok(()) } else { criteria(out, study) }
}

fn last_value(study: &Study, column: usize) -> String {
    let plan = study.history().iter().rev().filter(|past| past.fits(study.instance())).find_map(|past| past.plan());
    let shown = study.shown().solution().and_then(Solution::plan).or(plan);
    optional(shown.map(|plan| plan.column_values[column]), DIGITS)
}

pub fn trajectory(out: &mut dyn Write, study: &Study, trajectory: &Trajectory) -> io::Result<()> {
    writeln!(out, "trajectory {}", harmless(&trajectory.name))?;
    let rows = trajectory.points.iter().map(|&(period, column)| vec![period.to_string(), last_value(study, column)]);
    table(out, 0, &["PERIOD", "VALUE"], rows.collect())
}

/// A criterion's coefficients or reference trajectory, beside the last solution.
pub fn definition(out: &mut dyn Write, study: &Study, position: usize) -> io::Result<()> {
    let criterion = &study.criteria()[position];
    let instance = study.instance();
    writeln!(out, "criterion {} ({})", harmless(&criterion.name), criterion.kind.word())?;
    let line = |label: String, number: f64, column| vec![label, significant(number, DIGITS), last_value(study, column)];
    if criterion.kind.follows_trajectory() {
        let Ok(series) = criterion.series(instance) else { return Ok(()) };
        let references = criterion.reference(instance);
        let is_initial = |period: u32| {
            instance.periods.axes[series.axis].is_initial(period) && criterion.definition.generic_name().is_some()
        };
        let plan = study.shown().solution().and_then(|solution| solution.plan());
        let rows = series.sums.iter().filter(|(period, _)| !is_initial(*period)).map(|(period, sum)| {
            let reference = references.get(period).copied().unwrap_or(0.0);
            let value = optional(plan.map(|plan| sum.value(&plan.column_values)), DIGITS);
            vec![instance.periods.axes[series.axis].show(*period), significant(reference, DIGITS), value]
        });
        return table(out, 0, &["PERIOD", "REFERENCE", "VALUE"], rows.collect());
    }
    let terms = criterion.sum(instance).unwrap_or_default().terms;
    let rows = terms.into_iter().map(|(column, value)| line(instance.columns[column].to_string(), value, column));
    table(out, 1, &["COLUMN", "COEFFICIENT", "VALUE"], rows.collect())
}
