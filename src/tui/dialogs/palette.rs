//! The command palette: every command of the key table, by name.

use super::picker::{Item, Picker};
use crate::tui::keymap::{Action, BINDINGS, Binding, PaneId, Scope};
use crate::tui::state::App;

/// The commands for the focus come first. One of another pane moves the focus there.
pub fn open(app: &App) -> Picker {
    let mut commands: Vec<(&Binding, Option<PaneId>)> =
        app.context().bindings().map(|binding| (binding, None)).collect();
    if app.workspace_in_sight().is_some() {
        commands.extend(BINDINGS.iter().filter_map(|binding| match binding.scope {
            Scope::Panes(panes) => Some((binding, panes.first().copied())),
            _ => None,
        }));
    }
    let mut meanings = std::collections::HashSet::new();
    commands.retain(|(binding, _)| {
        let moves = matches!(binding.action, Action::Move(_) | Action::Left | Action::Right | Action::Palette);
        !moves && meanings.insert(binding.meaning)
    });
    let item = |(binding, pane): &(&Binding, Option<PaneId>)| {
        let key = binding.keys.split(' ').next().unwrap_or_default();
        Item::new(binding.meaning, pane.map_or(key, PaneId::name))
    };
    Picker::new("Commands", "palette", commands.iter().map(item).collect(), move |app, index| {
        let (binding, pane) = commands[index];
        if let Some(pane) = pane
            && !app.parts()?.0.go_to(pane)
        {
            return Err(format!("that command belongs to the {} pane, which is not in use now", pane.name()).into());
        }
        app.shell.chosen = Some(binding.action);
        Ok(())
    })
}
