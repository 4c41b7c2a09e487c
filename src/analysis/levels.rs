//! The levels of `within` requirements, each from its criterion's best value under the numeric requirements.

use std::sync::Arc;

use super::Analyst;
use crate::model::{CriterionError, Instance, Measure};
use crate::solver::{Monitor, Options, Status};

/// The best value is known only to about this share, so even `within 0%` must leave as much room.
const LEAST_SHARE: f64 = 1e-8;

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum LevelError {
    #[error(transparent)]
    Criterion(#[from] CriterionError),
    #[error("requirement {requirement}: {criterion} has no best value, since it improves without end")]
    Unbounded { requirement: String, criterion: String },
    /// The solve that looked for a best value ended so.
    #[error("no best value was found: {}", .0.word())]
    Unsolved(Status),
}

/// One level for each requirement.
pub fn find_levels(
    instance: &Arc<Instance>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Vec<Option<f64>>, LevelError> {
    let mut levels = instance.levels();
    for (required, level) in instance.required.iter().zip(&mut levels).filter(|(_, level)| level.is_none()) {
        let Some((criterion, share)) = &required.tolerance else { continue };
        monitor.stage(&format!("best {} for {}", criterion.name, required.name));
        let weight = Measure::new(instance, criterion)?.unit().min(1.0).recip();
        let mut analyst = Analyst::new(instance.clone(), std::slice::from_ref(criterion), options.clone())?;
        let best = analyst.weighted_sum(&[weight], monitor).map_err(|status| match status {
            Status::Unbounded => {
                LevelError::Unbounded { requirement: required.name.clone(), criterion: criterion.name.clone() }
            }
            status => LevelError::Unsolved(status),
        })?;
        let best = best.values[0];
        let room = (share * best.abs()).max(LEAST_SHARE * best.abs().max(weight.recip()));
        *level = Some(best + criterion.kind.sign() * room);
    }
    Ok(levels)
}
