//! The levels of `within` requirements, each from its criterion's best value under the numeric requirements.

use std::sync::Arc;

use super::Analyst;
use crate::model::{CriterionError, Instance, Measure};
use crate::numbers::significant;
use crate::solver::{Finish, Monitor, Options, Status};

/// A best value that is not that of a vertex is known only to about this share, and then needs as much room.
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
        let needs_vertex = *share < LEAST_SHARE && options.finish != Finish::Never;
        let options = Options { finish: if needs_vertex { Finish::Always } else { options.finish }, ..options.clone() };
        let mut analyst = Analyst::new(instance.clone(), std::slice::from_ref(criterion), options)?;
        let best = analyst.weighted_sum(&[weight], monitor).map_err(|status| match status {
            Status::Unbounded => {
                LevelError::Unbounded { requirement: required.name.clone(), criterion: criterion.name.clone() }
            }
            status => LevelError::Unsolved(status),
        })?;
        let value = best.values[0];
        let asked = share * value.abs();
        let room = if best.is_vertex { asked } else { asked.max(LEAST_SHARE * value.abs().max(weight.recip())) };
        if room > asked {
            let (name, room) = (&required.name, significant(room, 2));
            monitor.note(&format!(
                "note: no vertex gives the exact best value, so requirement {name} leaves {room} of room"
            ));
        }
        *level = Some(value + criterion.kind.sign() * room);
    }
    Ok(levels)
}
