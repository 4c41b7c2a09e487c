//! The user's labels, applied to the names of a model.

use std::borrow::Cow;

use crate::model::{Instance, Labels, Variable, did_you_mean, without_serial};

impl Labels {
    /// A name or a pattern, with each labelled word of it as it is shown. A longer word of the model stays whole, so a
    /// label for `gas` leaves `gas_turbine` alone.
    pub fn show<'t>(&self, name: &'t str, instance: &Instance) -> Cow<'t, str> {
        let occurring: Vec<_> = self.iter().map(|label| label.0).filter(|text| name.contains(text)).collect();
        if occurring.is_empty() {
            return name.into();
        }
        let is_within_word =
            |at: usize| name[..at].ends_with(char::is_alphanumeric) && name[at..].starts_with(char::is_alphanumeric);
        let cuts: Vec<_> = (0..=name.len()).filter(|&at| name.is_char_boundary(at) && !is_within_word(at)).collect();
        let mut shown = String::new();
        let mut from = 0;
        while from + 1 < cuts.len() {
            let part = |to: usize| &name[cuts[from]..cuts[to]];
            let is_kept = |word: &str| occurring.iter().any(|text| word.contains(text)) && instance.has_word(word);
            let mut ends = (from + 1..cuts.len()).rev();
            let to = ends.find(|&to| self.get(part(to)).is_some() || is_kept(part(to))).unwrap_or(from + 1);
            shown += self.get(part(to)).unwrap_or(part(to));
            from = to;
        }
        shown.into()
    }

    /// Why a label for this text would never be seen.
    pub fn objection(text: &str, instance: &Instance) -> Option<String> {
        let is_known = instance.has_word(text)
            || instance.periods.trajectory(text).is_some()
            || instance.columns.iter().any(|name| without_serial(name) == text);
        let cause = || {
            let labels = instance.variables.iter().flat_map(|own| own.indices.iter().flatten().map(|label| &**label));
            let near = did_you_mean(text, instance.variables.iter().map(|own| &*own.name).chain(labels));
            let hint = near.map_or(String::new(), |near| format!("; {near}"));
            format!("`{text}` is no variable or label of the model, so its label is not used{hint}")
        };
        (!is_known).then(cause)
    }
}

impl Instance {
    /// Whether it is the name of a variable or a constraint, or a label of one.
    fn has_word(&self, word: &str) -> bool {
        let has = |own: &Variable| own.name == word || own.indices.iter().any(|labels| labels.contains(word));
        self.variables.iter().any(has) || self.constraints().iter().any(has)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_whole_variables_and_labels_are_replaced() {
        let model =
            "min\n p(gas) + p(gas_turbine) + p_max(gas) + cap_a_E2 + cap_a_E21\nst\n gas_limit: p(gas) >= 1\nend";
        let lines = "label gas: Natural gas\nlabel p: Output\nlabel E2: <coal> # 2\nlabel E3: unused";
        let loaded = crate::formats::load_texts("m", model, "", lines).unwrap();
        for (name, shown) in [
            ("p(gas)", "Output(Natural gas)"),
            ("p(gas_turbine)", "Output(gas_turbine)"),
            ("p_max(*)", "p_max(*)"),
            ("gas_limit", "gas_limit"),
            ("cap_a_E2", "cap_a_<coal> # 2"),
            ("cap_a_E21", "cap_a_E21"),
        ] {
            assert_eq!(loaded.problem.labels.show(name, &loaded.instance), shown);
        }
        let unused: Vec<_> = loaded.messages.iter().filter(|own| own.cause.contains("is not used")).collect();
        assert!(unused.len() == 1 && unused[0].line == Some(4), "{unused:?}");
    }
}
