//! Lets the user choose which indices are time. Each choice is a `TIME` statement in the specs.

use super::picker::{Item, Picker};
use crate::model::{Instance, Key, Variable};
use crate::study::Edit;
use crate::tui::state::{App, Refusal, Workspace};

/// A model with more variables has names that show no structure.
const MOST_VARIABLES: usize = 500;

/// A variable's present time, each of its indices alone and with that time, and no time.
fn choices(variable: &Variable) -> Vec<Vec<usize>> {
    let mut present = variable.time.as_ref().map_or(Vec::new(), |time| time.positions.clone());
    present.sort_unstable();
    let varying = || (0..variable.indices.len()).filter(|&position| variable.indices[position].len() > 1);
    let mut all = vec![present.clone()];
    let alone = varying().map(|position| vec![position]);
    for mut choice in alone.chain(varying().map(|position| [&present[..], &[position]].concat())).chain([Vec::new()]) {
        choice.sort_unstable();
        choice.dedup();
        all.extend((!all.contains(&choice)).then_some(choice));
    }
    all
}

fn detail(variable: &Variable, positions: &[usize], is_present: bool) -> String {
    let labels = |&position: &usize| {
        let labels = &variable.indices[position];
        format!("{} labels from {}", labels.len(), labels[0])
    };
    let text = positions.iter().map(labels).collect::<Vec<_>>().join(" × ");
    format!("{}{}", if is_present { "now: " } else { "" }, if text.is_empty() { "no time" } else { &text })
}

/// `first` is the variable to list before the others, which come by their size.
fn listed(instance: &Instance, first: Option<usize>) -> Vec<&Variable> {
    let mut all: Vec<_> = instance.variables.iter().enumerate().filter(|(_, own)| own.columns.len() > 1).collect();
    all.sort_by_key(|&(number, own)| (Some(number) != first, std::cmp::Reverse(own.columns.len())));
    all.into_iter().take(MOST_VARIABLES).map(|(_, own)| own).collect()
}

pub fn picker(workspace: &Workspace, first: Option<usize>) -> Result<Picker, Refusal> {
    let stated = workspace.session.inputs().problem.settings.name(Key::Time).unwrap_or_default().to_owned();
    let mut items = Vec::new();
    let mut patterns = Vec::new();
    for variable in listed(workspace.session.instance().original(), first) {
        for (place, positions) in choices(variable).iter().enumerate() {
            patterns.push(variable.time_pattern(positions));
            items.push(Item::new(variable.time_pattern(positions), detail(variable, positions, place == 0)));
        }
    }
    if items.is_empty() {
        return Err("no variable has an index that could be time".into());
    }
    let choose = move |app: &mut App, index: usize| {
        let (workspace, shell) = app.parts()?;
        workspace.steer(Edit::Statement(format!("TIME {stated} {}", patterns[index])))?;
        shell.tell(format!("The specs now say TIME {}; u undoes this.", patterns[index]));
        Ok(())
    };
    Ok(Picker::new("Which index is time? {t} marks it", "time", items, choose))
}
