//! Making scenarios, and marking the columns that they share.

use super::files::Files;
use super::form::{Form, free_name, optional_number};
use super::picker::{Item, Picker};
use crate::model::scenarios::BASE;
use crate::model::{Pattern, Scenario, ScenarioFile, Scenarios, Variable};
use crate::numbers::{count, show_exact};
use crate::session::{IoTask, Job};
use crate::study::Edit;
use crate::tui::state::{ActionResult, App, Refusal, Shell, Workspace};

/// `stem` as a scenario's name that is still free.
fn unused_name(stem: &str, scenarios: &Scenarios) -> String {
    let stem = stem.replace(|c: char| !(c.is_alphanumeric() || "-.".contains(c)), "_");
    free_name(&stem, |name| Scenario::check_name(name).is_ok() && scenarios.position(name).is_err())
}

/// Turns the changes that are on into a scenario.
pub fn making_form(workspace: &Workspace) -> Result<Form, Refusal> {
    let names: Vec<_> = workspace.session.inputs().problem.changes_in_force().map(|change| &*change.name).collect();
    let first = names.first().ok_or("no change for all scenarios is on; ! makes one, and Space switches it on")?;
    let parent = workspace.session.inputs().problem.chosen.as_ref().filter(|name| *name != BASE);
    let start = parent.map_or(String::new(), |name| format!("A new one starts as a copy of {name}. "));
    let hint = format!(
        "{start}These changes will hold in it alone: {}. You may also name a scenario that exists.",
        names.join(", ")
    );
    let accept = |app: &mut App, texts: &[&str]| {
        let (workspace, shell) = app.parts()?;
        workspace.steer(Edit::MakeScenario(texts[0].into()))?;
        shell.tell(format!("{} is a scenario. S compares them; ! starts another.", texts[0]));
        Ok(())
    };
    Ok(Form::new("Make a scenario", "scenarios", accept)
        .field("Name", unused_name(first, workspace.scenarios()))
        .hint(hint))
}

/// The name and the probability of the scenario at a position.
pub fn naming_form(workspace: &Workspace, position: usize) -> Form {
    let Scenario { name, percent, .. } = &workspace.scenarios().list[position];
    let accept = move |app: &mut App, texts: &[&str]| {
        let workspace = app.parts()?.0;
        let mut new = workspace.scenarios().clone();
        new.list[position].percent =
            optional_number(texts[0].trim_end_matches('%'))?.map(|percent| (percent, Default::default()));
        workspace.steer(Edit::Several(vec![Edit::Scenarios(new), Edit::RenameScenario(position, texts[1].into())]))
    };
    Form::new(format!("The scenario {name}"), "scenarios", accept)
        .field("Probability, %", percent.as_ref().map_or(String::new(), |own| show_exact(own.0)))
        .field("Name", name)
        .hint("Scenarios without a probability share equally what is left.")
}

/// Asks for a model file, and has it read.
pub fn choose_file(workspace: &Workspace, shell: &mut Shell) {
    let beside = workspace.session.source.as_ref().and_then(|source| source.file.parent());
    Files::choose("Add a scenario", beside.map(Into::into).unwrap_or_default(), shell, |app, path| {
        let (workspace, shell) = app.parts()?;
        shell.submit(Job::Io(IoTask::ReadScenario { path, problem: workspace.session.inputs().problem.clone() }));
        shell.tell("Reading the file …");
        Ok(())
    });
}

/// Takes a file that has been read, with the reader's warnings.
pub fn add_file(app: &mut App, file: ScenarioFile, warnings: &[String]) -> ActionResult {
    let (workspace, shell) = app.parts()?;
    let mut new = workspace.scenarios().clone();
    let file_name = file.name();
    let name = unused_name(file_name.split('.').find(|stem| !stem.is_empty()).unwrap_or("file"), &new);
    new.list.push(Scenario { file: Some(file), ..Scenario::new(&name) });
    workspace.steer(Edit::Scenarios(new))?;
    shell.submit(workspace.session.watch_job());
    shell.tell(format!("{name} is a scenario; c renames it. {}", warnings.join("; ")));
    Ok(())
}

/// Shares the columns that the patterns match. If they are all shared already, it drops each pattern that has any of them.
pub fn share(workspace: &mut Workspace, shell: &mut Shell, patterns: &[Pattern]) -> ActionResult {
    let model = &workspace.session.inputs().problem.model;
    let select = |pattern: &Pattern| pattern.select(&model.columns, model.columns.len());
    let mut new = workspace.scenarios().clone();
    let shared = new.shared_columns(model);
    let is_shared = |pattern: &Pattern| {
        Some(select(pattern))
            .is_some_and(|own| !own.is_empty() && own.iter().all(|column| shared.binary_search(column).is_ok()))
    };
    let listed =
        |patterns: &mut dyn Iterator<Item = &Pattern>| patterns.map(|own| &*own.text).collect::<Vec<_>>().join(", ");
    let text = if patterns.iter().all(is_shared) {
        let wanted: foldhash::HashSet<_> = patterns.iter().flat_map(select).collect();
        let (dropped, kept): (Vec<_>, _) =
            new.shared.into_iter().partition(|own| select(&own.0).iter().any(|j| wanted.contains(j)));
        new.shared = kept;
        format!("No longer shared: {}.", listed(&mut dropped.iter().map(|own| &own.0)))
    } else {
        new.shared.extend(patterns.iter().filter(|own| !is_shared(own)).map(|own| (own.clone(), Default::default())));
        let outcome = match (new.are_several(), &workspace.session.inputs().problem.chosen) {
            (false, _) => "It counts once there are scenarios.",
            (true, None) => "The problem is now one plan for all scenarios; S compares.",
            (true, Some(_)) => "S leads to the joint plan.",
        };
        format!("Shared: {}. {outcome}", count(new.shared_columns(model).len(), "column"))
    };
    workspace.steer(Edit::Scenarios(new))?;
    shell.tell(text);
    Ok(())
}

/// The variables to share. Those without time come first, since they are the usual decisions.
pub fn sharing_picker(workspace: &Workspace) -> Picker {
    let instance = workspace.session.instance().original();
    let shared = workspace.scenarios().shared_columns(instance.model());
    let (timeless, dated): (Vec<_>, Vec<_>) = instance.variables.iter().partition(|variable| variable.time.is_none());
    let mut choices: Vec<Vec<&Variable>> = timeless.iter().chain(&dated).map(|&variable| vec![variable]).collect();
    if timeless.len() > 1 && !dated.is_empty() {
        choices.insert(0, timeless);
    }
    let item = |variables: &Vec<&Variable>| {
        let columns = || variables.iter().flat_map(|variable| &variable.columns);
        let state = if columns().all(|column| shared.binary_search(column).is_ok()) { ", shared" } else { "" };
        let label = if let [only] = variables[..] {
            only.pattern.clone()
        } else {
            format!("all {} variables without time", variables.len())
        };
        Item::new(label, format!("{}{state}", count(columns().count(), "column")))
    };
    let items = choices.iter().map(item).collect();
    let patterns: Vec<Vec<_>> =
        choices.iter().map(|own| own.iter().map(|variable| Pattern::new(&variable.pattern)).collect()).collect();
    Picker::new("What is decided before the scenario is known?", "joint", items, move |app, index| {
        app.parts().and_then(|(workspace, shell)| share(workspace, shell, &patterns[index]))
    })
}
