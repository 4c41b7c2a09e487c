//! The result files of a solution, with the inputs that gave it.

use std::path::Path;

use crate::analysis::{Achievement, Analyst};
use crate::export::{self, Results, Selection};
use crate::study::{Diagnosis, Error, Solution, Study};

impl Study {
    /// `log` becomes `_log`. Returns what the user should know about the files.
    pub fn export(
        &self,
        solution: &Solution,
        folder: &Path,
        selection: Selection,
        log: &str,
    ) -> Result<Vec<String>, Error> {
        let Solution { inputs, payoff, answer, id, .. } = &solution.whole()?;
        let instance = &solution.instance(self.instance())?;
        let (criteria, payoff, settings) = (inputs.criteria(), payoff.as_deref(), &inputs.problem.settings);
        let auxiliary = match payoff.and_then(|payoff| Achievement::new(criteria, &inputs.preferences, payoff).ok()) {
            Some(achievement) => {
                Some(Analyst::new(instance.clone(), criteria, inputs.options())?.auxiliary_lp(&achievement))
            }
            None => None,
        };
        let general = self.remarks.iter().filter(|remark| remark.subject.is_none()).map(|remark| format!("{remark}\n"));
        let diagnostics =
            &general.chain([Diagnosis::new(&inputs.problem, instance, &self.remarks).to_string()]).collect::<String>();
        let kept = &self.files.inputs;
        let scenario = inputs.problem.scenario_name();
        let results =
            Results { scenario, instance, settings, criteria, payoff, answer, auxiliary, diagnostics, log, kept };
        let mut notes =
            export::results(folder, &results, selection).map_err(|error| Error::Refused(error.to_string()))?;
        if !inputs.same_question(self.inputs()) {
            notes.push(format!("the files hold solution {id}, which is older than your last changes"));
        }
        Ok(notes)
    }
}
