//! What one solve asks, beyond the state of its analysis.

use crate::model::ChangeId;
use crate::model::scenarios::JOINT;
use crate::study::{Edit, Error, Study};

/// What the options of `hybrid solve` say. Start from the default, and fill the fields. Names are those of criteria.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Wishes {
    /// The values to aim at.
    pub rfp: Vec<(String, f64)>,
    /// How much the misses count.
    pub weight: Vec<(String, f64)>,
    /// The worst values that are still acceptable.
    pub reserve: Vec<(String, f64)>,
    /// Hard bounds on the bad side.
    pub limit: Vec<(String, f64)>,
    /// The criteria that do not count.
    pub off: Vec<String>,
    /// Other numbers for the changes of these names.
    pub amounts: Vec<(String, f64)>,
    /// The scenario that is the problem, or `joint`.
    pub scenario: Option<String>,
}

impl Wishes {
    pub(super) fn edit(&self, study: &Study) -> Result<Edit, Error> {
        let problem = &study.inputs().problem;
        let mut edits = study.wish_edits([&self.rfp, &self.weight, &self.reserve, &self.limit], &[], &self.off)?;
        for (name, amount) in &self.amounts {
            let known = problem.changes_in_effect().find(|own| own.1.name == *name && own.1.rule.has_amount());
            let (position, change) =
                known.ok_or_else(|| Error::Refused(format!("there is no change {name} with a number")))?;
            let mut change = change.clone();
            (change.rule.amount, change.is_on) = (*amount, true);
            edits.push(Edit::PutChange(ChangeId { scenario: None, position }, Some(change)));
        }
        let is_joint = |name: &&String| *name == JOINT && !problem.scenarios_in_effect().shared.is_empty();
        edits.extend(self.scenario.as_ref().map(|name| Edit::Enter(Some(name).filter(|own| !is_joint(own)).cloned())));
        Ok(Edit::Several(edits))
    }

    /// Asks a question under these wishes, and then leaves the study's inputs as they were.
    pub(super) fn during<T>(
        &self,
        study: &mut Study,
        question: impl FnOnce(&mut Study) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let reversal = study.edit(self.edit(study)?)?;
        let answer = question(study);
        reversal.into_iter().for_each(|mut reversal| study.reverse(&mut reversal));
        answer
    }
}
