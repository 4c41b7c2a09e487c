//! The command palette: every command of the key table, by name.

use super::picker::{Item, Picker};
use crate::tui::app::App;
use crate::tui::keymap::{Action, BINDINGS, Binding, Pane, Scope};
use crate::tui::update::act;

/// The commands for the focus come first. One of another pane moves the focus there.
pub fn open(app: &App) -> Picker {
    let mut commands: Vec<(&Binding, Option<Pane>)> = app.context().bindings().map(|binding| (binding, None)).collect();
    if app.desk_in_sight().is_some() {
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
    let item = |(binding, pane): &(&Binding, Option<Pane>)| {
        let key = binding.keys.split(' ').next().unwrap_or_default();
        Item::new(binding.meaning, pane.map_or(key, Pane::name))
    };
    Picker::new("Commands", "palette", commands.iter().map(item).collect(), move |app, index| {
        let (binding, pane) = commands[index];
        if let Some(pane) = pane
            && !app.parts()?.0.go_to(pane)
        {
            return Err(format!("that command belongs to the {} pane, which is not in use now", pane.name()).into());
        }
        act(app, binding.action)
    })
}
