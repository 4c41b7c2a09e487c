//! What can have the focus, what can be done there, and by which key.
//!
//! One table, [`BINDINGS`], drives the dispatch of keys, the key bar, the palette and the lists of keys in F1.

mod table;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
pub use table::BINDINGS;

/// Declares an enum with a list of its variants, so that the tests of the help cannot miss one.
macro_rules! listed {
    ($(#[$doc:meta])* $name:ident: $($variant:ident $text:literal),* $(,)?) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }
        }
    };
}

listed! {
    /// A screenful of panes. The first letter of its name is its key.
    View: Explore "explore", Model "model", History "history", Front "front", Scenarios "Scenarios", Diagnostics "diagnostics",
}

listed! {
    /// Its name is that of its help page.
    PaneId: Criteria "criteria", Trajectories "trajectories", Values "values", Plan "plan", Verdict "verdict",
    Specs "specs", Log "log", Browser "browser", Entries "entries", Requirements "modifications", Changes "changes", Scenarios "scenarios", Plans "plans", Fronts "fronts", Variables "totals",
    Ranges "ranges", Solutions "history", Movers "what-changed",
    Comparison "comparison", Paths "value-paths", Overlay "overlay", Front "front", Findings "findings",
    Statistics "statistics",
}

listed! {
    /// What takes the keys when no pane does. Its name is that of its help page.
    Mode: Start "start", Loading "loading", Cell "cell", SpecsText "specs-editing", Search "search", Help "help",
    Form "form", Picker "picker", Question "question", Errors "errors", Files "open", Terms "terms", Payoff "payoff",
    Expression "expression", Change "change",
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Pane(PaneId),
    Mode(Mode),
}

impl Context {
    pub fn all() -> impl Iterator<Item = Self> {
        PaneId::ALL.iter().copied().map(Self::Pane).chain(Mode::ALL.iter().copied().map(Self::Mode))
    }

    pub fn page(self) -> &'static str {
        match self {
            Self::Pane(pane) => pane.name(),
            Self::Mode(mode) => mode.name(),
        }
    }

    /// Whether letters are text here, and so no commands.
    pub fn takes_text(self) -> bool {
        use Mode::{Cell, Change, Expression, Files, Form, Picker, Search, SpecsText};
        matches!(self, Self::Mode(Cell | SpecsText | Search | Form | Picker | Files | Expression | Change))
    }

    /// The bindings in force, in the table's order.
    pub fn bindings(self) -> impl Iterator<Item = &'static Binding> {
        BINDINGS.iter().filter(move |binding| binding.scope.covers(self) && binding.keys(self).next().is_some())
    }

    pub fn action(self, key: KeyEvent) -> Option<Action> {
        let name = key_name(key)?;
        self.bindings().find(|binding| binding.keys(self).any(|key| key == name)).map(|binding| binding.action)
    }
}

/// Most actions are general verbs, to which each pane or dialog gives its own meaning.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    Help,
    HelpIndex,
    Palette,
    Quit,
    Cancel,
    Open,
    StartScreen,
    Recover,
    Tutorial,
    EndTutorial,
    Show(View),
    NextPane,
    PreviousPane,
    Maximise,
    Solve,
    Save,
    Export,
    Report,
    Undo,
    Redo,
    Nudge(i32),
    AddCriterion,
    AddChange,
    Share,
    Requirements,
    Variables,
    Ranges,
    WriteCriteria,
    Reload,
    Payoff,
    Meps,
    Sets,
    Time,
    Relax,
    Accept,
    Rescale,
    Move(Motion),
    Left,
    Right,
    Column(usize),
    Link(usize),
    /// A click in a plot, as shares of its width and height from the lower left.
    Point(f64, f64),
    Enter,
    Back,
    Toggle,
    Find,
    /// Goes to a line of a list by some of its letters.
    Search,
    Insert,
    Remove,
    Change,
    Complete,
    Weight,
    Reservation,
    Limit,
    Utopia,
    Redefine,
    Rename,
    Mark,
    ZoomIn,
    ZoomOut,
    Peak,
    Restyle,
    Tabulate,
    Bounds,
    Earlier,
    LoadFile,
    Filter,
    Ranging,
    DualUnit,
    RevertAll,
    Annotate,
    NextX,
    NextY,
    Refine,
    Explain,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scope {
    Everywhere,
    /// Every pane, and the start screen.
    Main,
    /// Every pane.
    Problem,
    /// Every pane, also while typing in it.
    Working,
    Panes(&'static [PaneId]),
    Modes(&'static [Mode]),
}

impl Scope {
    fn covers(self, context: Context) -> bool {
        match (self, context) {
            (Self::Everywhere, _) | (Self::Main | Self::Problem | Self::Working, Context::Pane(_)) => true,
            (Self::Main, Context::Mode(mode)) => matches!(mode, Mode::Start | Mode::Loading),
            (Self::Working, Context::Mode(mode)) => matches!(mode, Mode::Cell | Mode::SpecsText | Mode::Search),
            (Self::Panes(panes), Context::Pane(pane)) => panes.contains(&pane),
            (Self::Modes(modes), Context::Mode(mode)) => modes.contains(&mode),
            _ => false,
        }
    }

    /// Whether it belongs to particular panes or dialogs.
    pub fn is_local(self) -> bool {
        matches!(self, Self::Panes(_) | Self::Modes(_))
    }
}

#[derive(Debug)]
pub struct Binding {
    pub scope: Scope,
    /// Names of keys, separated by spaces; the first is the one to advertise.
    pub keys: &'static str,
    pub action: Action,
    /// For the key bar; empty to stay out of it. Neighbours with one label share an entry.
    pub label: &'static str,
    /// For F1 and the palette.
    pub meaning: &'static str,
}

impl Binding {
    /// Its keys, without those that edit text where text is typed.
    pub fn keys(&self, context: Context) -> impl Iterator<Item = &'static str> + use<> {
        let edits = |key: &str| matches!(key, "Home" | "End") || (key.len() == 1 && key.is_ascii());
        self.keys.split(' ').filter(move |key| !(context.takes_text() && edits(key)))
    }
}

fn key_name(key: KeyEvent) -> Option<String> {
    let control = key.modifiers.contains(KeyModifiers::CONTROL);
    let name = match key.code {
        KeyCode::Char(letter) if control => return Some(format!("Ctrl-{}", letter.to_ascii_uppercase())),
        KeyCode::Char(' ') => "Space",
        KeyCode::Char(letter) => return Some(letter.into()),
        KeyCode::F(number) => return Some(format!("F{number}")),
        KeyCode::Up => "↑",
        KeyCode::Down => "↓",
        KeyCode::Left => "←",
        KeyCode::Right => "→",
        KeyCode::PageUp => "PgUp",
        KeyCode::PageDown => "PgDn",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        KeyCode::Enter => "Enter",
        KeyCode::Esc => "Esc",
        KeyCode::Tab => "Tab",
        KeyCode::BackTab => "Shift-Tab",
        KeyCode::Backspace => "Backspace",
        KeyCode::Delete => "Del",
        _ => return None,
    };
    Some(name.into())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
    To(usize),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings_in_one_place() {
        for context in Context::all() {
            let keys: Vec<_> =
                context.bindings().flat_map(|binding| binding.keys(context).map(move |key| (key, binding))).collect();
            for (key, binding) in &keys {
                let first = keys.iter().find(|other| other.0 == *key).unwrap().1;
                // A pane may restate a general key in its own words; typing may take Tab for completion.
                assert!(first.action == binding.action || first.action == Action::Complete, "{key} in {context:?}");
            }
        }
    }

    #[test]
    fn every_function_key_has_a_letter() {
        for binding in BINDINGS.iter().filter(|binding| binding.keys.starts_with('F')) {
            assert!(binding.keys.split(' ').any(|key| key.len() == 1), "{binding:?}");
        }
    }
}
