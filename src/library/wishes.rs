//! What one solve asks, beyond the state of its analysis.

use crate::study::{Edit, Error, Study, Variant};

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
    /// What they say about the model, and the edits for the rest.
    pub(super) fn parts(&self, study: &Study) -> Result<(Variant, Vec<Edit>), Error> {
        let edits = study.wish_edits([&self.rfp, &self.weight, &self.reserve, &self.limit], &[], &self.off)?;
        let amount = |(name, amount): &(String, f64)| {
            let mut changes = study.inputs().problem.changes_in_effect();
            let known = changes.find(|own| own.1.name == *name && own.1.rule.has_amount());
            let known = known.ok_or_else(|| Error::Refused(format!("there is no change {name} with a number")))?;
            Ok((known.0, amount.to_bits()))
        };
        let amounts = self.amounts.iter().map(amount).collect::<Result<_, Error>>()?;
        Ok((Variant { scenario: self.scenario.clone(), amounts, ..Variant::default() }, edits))
    }

    pub(super) fn edit(&self, study: &Study) -> Result<Edit, Error> {
        let (variant, mut edits) = self.parts(study)?;
        edits.push(variant.edit(&study.inputs().problem));
        Ok(Edit::Several(edits))
    }

    /// Asks a question under these wishes, and then leaves the study's inputs as they were.
    pub(super) fn during<T>(
        &self,
        study: &mut Study,
        question: impl FnOnce(&mut Study) -> Result<T, Error>,
    ) -> Result<T, Error> {
        study.under(self.edit(study)?, question)
    }
}
