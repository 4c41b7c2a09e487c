//! What a variable or an index is to a reader of a plan. These guesses order lists and part plots, and change no answer.

use crate::model::{Instance, Variable};

/// Models that build in several periods have such a word in the variable's name.
const BUILDING: [&str; 3] = ["new", "build", "built"];

/// A variable with such a word only keeps the books.
const ACCOUNTING: [&str; 8] = ["total", "accumulated", "cost", "costs", "emission", "emissions", "objective", "slack"];

/// Decisions come before operation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Shared,
    Investment,
    IntegerOnce,
    Once,
    IntegerOverTime,
    Operation,
}

/// The words of `v_new_capacity` or `NewCapacity`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (previous, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        spaced.extend((previous.is_lowercase() && letter.is_uppercase()).then_some(' '));
        spaced.extend(letter.to_lowercase());
    }
    spaced.split(|letter: char| !letter.is_alphabetic()).map(String::from).collect()
}

impl Instance {
    /// Whether it is the modeller's. Requirements add columns, and GLPK writes one like `~r_7` for a row with two bounds.
    pub fn is_modelled(&self, variable: &Variable) -> bool {
        variable.columns[0] < self.layout.model_columns && !variable.name.starts_with('~')
    }

    pub fn role(&self, variable: &Variable) -> Role {
        let first = variable.columns[0];
        let words = words(&variable.name);
        let has_one_of = |known: &[&str]| words.iter().any(|word| known.contains(&&**word));
        match (variable.time.is_some(), self.is_whole(first)) {
            _ if !self.is_modelled(variable) => Role::Operation,
            _ if self.is_joint() && self.layout.block_of_column(first).is_none() => Role::Shared,
            (_, false) if has_one_of(&ACCOUNTING) => Role::Operation,
            _ if has_one_of(&BUILDING) => Role::Investment,
            (false, true) => Role::IntegerOnce,
            (false, false) => Role::Once,
            (true, true) => Role::IntegerOverTime,
            (true, false) => Role::Operation,
        }
    }

    /// Of these indices, the one that names things such as plants, rather than slices of time. A thing also labels a
    /// variable with few columns for each, such as its capacity; a season does not.
    pub fn telling_index(&self, variable: &Variable, positions: impl Iterator<Item = usize>) -> Option<usize> {
        let columns_per_label = |position: usize| {
            let labels = &variable.indices[position];
            let of_variable = |other: &Variable| {
                let is_alike = |at: &usize| !other.is_time(*at) && other.indices[*at].contains(&labels[0]);
                let most = (0..other.indices.len()).filter(is_alike).map(|at| other.indices[at].len()).max();
                most.filter(|&most| most > 1).map(|most| other.columns.len() as f64 / most as f64)
            };
            // Scenarios part a plot only where nothing else does.
            let own = self.variables.iter().filter(|_| Some(position) != variable.scenario_index);
            own.filter_map(of_variable).fold(f64::INFINITY, f64::min)
        };
        let positions: Vec<_> = positions.collect();
        if positions.len() < 2 {
            return positions.first().copied();
        }
        positions.into_iter().map(|at| (at, columns_per_label(at))).min_by(|a, b| a.1.total_cmp(&b.1)).map(|own| own.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decisions_come_first_and_plants_tell_more_than_seasons() {
        let flows = ["dry", "wet"].map(|season| {
            ["coal", "gas"].map(|plant| format!("flow({season},{plant},2030) + flow({season},{plant},2040)"))
        });
        let flows = flows.as_flattened().join(" + ");
        let model = format!(
            "min\n {flows} + size(coal) + size(gas) + NewLine(2030) + NewLine(2040) + site + TotalCost\nst\n site >= 0\ngeneral\n site\nend"
        );
        let instance = crate::formats::load_texts("m", &model, "", "").unwrap().instance;
        let roles: Vec<_> = instance.variables.iter().map(|own| instance.role(own)).collect();
        assert_eq!(roles, [Role::Operation, Role::Once, Role::Investment, Role::IntegerOnce, Role::Operation]);
        assert_eq!(instance.telling_index(&instance.variables[0], 0..2), Some(1));
    }
}
