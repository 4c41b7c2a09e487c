//! The history and a comparison as CSV.

use crate::export::{csv_number, csv_table, csv_text};
use crate::study::{Solution, Study};

impl Study {
    /// The names of the criteria, or else of the objective.
    pub fn measure_names(&self) -> Vec<String> {
        match self.criteria() {
            [] => vec!["objective".into()],
            criteria => criteria.iter().map(|criterion| criterion.name.clone()).collect(),
        }
    }

    /// +1 where less of one of [`Self::measure_names`] is better, −1 where more is.
    pub fn measure_sign(&self, position: usize) -> f64 {
        self.criteria().get(position).map_or(self.instance().sense.sign(), |criterion| criterion.kind.sign())
    }

    /// The value of one of [`Self::measure_names`] in any solution.
    pub fn measure_in(&self, solution: &Solution, position: usize) -> Option<f64> {
        if self.criteria().is_empty() {
            self.shelved_value(solution, 0).or_else(|| solution.own_objective(self.instance()))
        } else {
            self.value_in(solution, position)
        }
    }

    /// The value of a criterion's expression in each scenario of the current solution; nothing where there are no
    /// scenarios to tell apart.
    pub fn values_by_scenario(&self, solution: &Solution, criterion: usize) -> Vec<(&str, f64)> {
        let (instance, answer) = (self.instance(), &solution.answer);
        if let Some(values) = answer.by_scenario.get(criterion) {
            return instance.scenarios.iter().map(|name| &**name).zip(values.iter().copied()).collect();
        }
        let regret = instance.regrets.iter().find(|own| own.0.measures_the_same(&self.criteria()[criterion]));
        let utopia = regret.and_then(|own| own.1[0]).unwrap_or(0.0);
        let value = answer.criteria.get(criterion).and_then(|attained| Some(attained.value? + utopia));
        Vec::from_iter(self.inputs().problem.scenario_name().zip(value))
    }

    /// A line for each solution, with the criteria's values and then their RFPs.
    pub fn history_csv(&self) -> String {
        let names = self.measure_names();
        let rfp_names = self.criteria().iter().map(|criterion| format!("{} rfp", criterion.name));
        let headings =
            ["solution", "time", "status", "note"].map(String::from).into_iter().chain(names.clone()).chain(rfp_names);
        let has_assumptions = self.history().iter().any(|solution| !solution.assumptions().is_empty());
        let headings =
            headings.chain(["scenario", "changes"].map(String::from).into_iter().filter(|_| has_assumptions));
        let line = |solution: &Solution| {
            let status = solution.answer.status.word().into();
            let texts = [solution.id.to_string(), solution.time.to_string(), status, csv_text(&solution.note).into()];
            let rfps = self.criteria().iter().map(|criterion| {
                let own = solution.inputs.criteria().iter().position(|own| own.name == criterion.name)?;
                solution.answer.criteria.get(own)?.rfp
            });
            let numbers = (0..names.len()).map(|position| self.measure_in(solution, position)).chain(rfps);
            let problem = &solution.inputs.problem;
            let changes = problem.changes_in_force().map(|own| format!("{}: {}", own.name, own.rule));
            let assumptions =
                [problem.scenario_name().unwrap_or_default().into(), changes.collect::<Vec<_>>().join("; ")];
            let assumptions = assumptions.iter().filter(|_| has_assumptions).map(|text| csv_text(text).into());
            texts.into_iter().chain(numbers.map(csv_number)).chain(assumptions).collect()
        };
        csv_table(headings.collect(), self.history().iter().map(|solution| line(solution)))
    }

    /// The criteria in two solutions, and then every variable and label that differs.
    pub fn comparison_csv(&self, [first, second]: [&Solution; 2]) -> String {
        let line = |kind: &str, name: &str, values: [Option<f64>; 2]| {
            let change = values[0].zip(values[1]).map(|(before, after)| after - before);
            [kind.into(), csv_text(name).into()]
                .into_iter()
                .chain([values[0], values[1], change].map(csv_number))
                .collect()
        };
        let mut lines: Vec<Vec<String>> = Vec::new();
        for (position, name) in self.measure_names().iter().enumerate() {
            lines.push(line("criterion", name, [first, second].map(|solution| self.measure_in(solution, position))));
        }
        for mover in second.comparison(first, self.instance()).variables {
            let changes =
                std::iter::once(("variable", &mover.total)).chain(mover.labels.iter().map(|label| ("label", label)));
            lines.extend(
                changes.map(|(kind, change)| line(kind, &change.name, [Some(change.before), Some(change.after)])),
            );
        }
        let [before, after] = [first, second].map(|solution| format!("solution {}", solution.id));
        let headings = ["kind".into(), "name".into(), before, after, "change".into()];
        csv_table(headings.into(), lines.into_iter())
    }
}
