//! The specs as text: checked as the user types, with completion and each keyword's meaning.

use std::borrow::Cow;

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::formats::specs::parse;
use crate::model::settings::{Parameter, STATEMENTS, Scope, Statement};
use crate::model::{Diagnostic, Key, Severity};
use crate::session::Session;
use crate::study::Edit;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::dialogs::question::Question;
use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{ActionResult, App, Pane, Shell, Slot, Slots, Workspace};
use crate::tui::widgets::canvas::{Canvas, cut_bottom};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;
use crate::tui::{help, theme};

pub const SPECS: Slot<Specs> = Slot::NEW;

pub struct Specs {
    cursor: Cursor,
    /// The text being edited, which the session has not yet seen.
    pub draft: Option<Draft>,
}

impl Default for Specs {
    /// On the empty line at the end, ready for a new statement.
    fn default() -> Self {
        Self { cursor: Cursor::at(usize::MAX), draft: None }
    }
}

pub struct Draft {
    editor: Input,
    diagnostics: Vec<Diagnostic>,
}

impl Draft {
    fn new(editor: Input) -> Self {
        Self { diagnostics: parse("specs", &editor.lines().join("\n")).1, editor }
    }

    fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    fn on_row(&self, row: usize) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.line == Some(row + 1))
    }
}

/// The draft, or else the session's text with an empty line at its end to write on.
fn editor(workspace: &Workspace) -> Input {
    let stored = || {
        let mut editor = Input::multiline(&with_last_newline(&workspace.session.inputs().specs));
        editor.go_to_row(workspace.panes[SPECS].cursor.index(editor.lines().len()).unwrap_or(0));
        editor
    };
    workspace.panes[SPECS].draft.as_ref().map_or_else(stored, |draft| draft.editor.clone())
}

fn with_last_newline(text: &str) -> String {
    text.lines().flat_map(|line| [line, "\n"]).collect()
}

fn statement_of(line: &str) -> Option<&'static Statement> {
    Statement::find(line.split([' ', '=']).find(|word| !word.is_empty())?).map(|(statement, _)| statement)
}

fn accept(workspace: &mut Workspace) -> ActionResult {
    let Some(draft) = &workspace.panes[SPECS].draft else { return Ok(()) };
    if let Some(error) = draft.first_error() {
        return Err(error.headline().into());
    }
    let text = draft.editor.lines().join("\n");
    if text != with_last_newline(&workspace.session.inputs().specs) {
        workspace.edit(Edit::Specs(text))?;
    }
    workspace.panes[SPECS].draft = None;
    Ok(())
}

fn close(workspace: &mut Workspace, shell: &mut Shell) -> ActionResult {
    if let Err(refusal) = accept(workspace) {
        let discard = |app: &mut App| app.parts().map(|(workspace, _)| workspace.panes[SPECS].draft = None);
        let question = Question::new("The specs cannot be applied", refusal.0, "specs-editing");
        shell.ask(question.or("Go on editing", |_| Ok(())).or("Discard this edit", discard));
    }
    Ok(())
}

fn statement_picker() -> Picker {
    let item = |statement: &Statement| Item::new(statement.syntax(), statement.meaning).with_body(statement.help);
    Picker::new("Add a statement", "statements", STATEMENTS.iter().map(item).collect(), |app, index| {
        let workspace = app.parts()?.0;
        let statement = &STATEMENTS[index];
        let line = match statement.form {
            Parameter::Switch { default } => statement.keywords[usize::from(default == 0)].into(),
            _ => format!("{} ", statement.keywords[0]),
        };
        let text = with_last_newline(&workspace.session.inputs().specs) + &line.to_lowercase();
        let editor = Input::multiline(&text);
        workspace.panes[SPECS] = Specs { cursor: Cursor::at(editor.row()), draft: Some(Draft::new(editor)) };
        Ok(())
    })
}

/// The whole lines that this one could become: its keyword completed, or else its word or name.
fn completions(workspace: &Workspace, line: &Input) -> Vec<String> {
    let (typed, after) = line.halves();
    let model = &workspace.session.inputs().problem.model;
    let (head, start) = typed.split_at(typed.find(' ').map_or(0, |space| space + 1));
    let cased = |word: &str| if typed.starts_with(char::is_uppercase) { word.into() } else { word.to_lowercase() };
    let keyword = |(statement, keyword): (&Statement, &str)| {
        cased(keyword) + if matches!(statement.form, Parameter::Switch { .. }) { "" } else { " " }
    };
    let words: Vec<String> = match statement_of(head).map(|statement| (statement.key, statement.form)) {
        _ if typed.is_empty() || !after.is_empty() => Vec::new(),
        _ if head.is_empty() => Statement::all_keywords().map(keyword).collect(),
        Some((_, Parameter::Choice { words })) => words.iter().map(|word| cased(word)).collect(),
        Some((Key::Rhs, _)) => model.rhs_sets.iter().map(|set| set.name.clone()).collect(),
        Some((Key::Ranges, _)) => model.range_sets.iter().map(|set| set.name.clone()).collect(),
        Some((Key::Bounds, _)) => model.bound_sets.iter().map(|set| set.name.clone()).collect(),
        _ => Vec::new(),
    };
    let start = start.to_lowercase();
    if words.iter().any(|word| word.to_lowercase() == start) {
        return Vec::new();
    }
    words.iter().filter(|word| word.to_lowercase().starts_with(&start)).map(|word| format!("{head}{word}")).collect()
}

/// The completions on offer or what is wrong with the line, then its statement's meaning and default.
fn advice(editor: &Input, draft: Option<&Draft>, offered: &[String], room: usize) -> Vec<Line<'static>> {
    let mut lines = vec![Span::styled("─".repeat(room), theme::FAINT).into()];
    if !offered.is_empty() {
        let words: Vec<_> = offered.iter().filter_map(|line| line.split_whitespace().next_back()).collect();
        lines.push(vec![Span::styled("Tab ", theme::KEY), Span::raw(words.join(" "))].into());
    } else if let Some(diagnostic) = draft.and_then(|draft| draft.on_row(editor.row()).or(draft.first_error())) {
        let place = diagnostic.line.filter(|&line| line != editor.row() + 1).map(|line| format!("line {line}: "));
        let suggestion = diagnostic.suggestion.as_ref().map(|suggestion| format!("; {suggestion}"));
        let text = place.unwrap_or_default() + &diagnostic.cause + &suggestion.unwrap_or_default();
        lines.extend(wrap(&text, theme::severity(diagnostic.severity), room));
    }
    let about = match statement_of(offered.first().map_or(editor.text(), String::as_str)) {
        Some(statement) if statement.scope == Scope::Reading => {
            format!("{}. Default: {}. No effect once the files are read.", statement.meaning, statement.default_text())
        }
        Some(statement) => format!("{}. Default: {}.", statement.meaning, statement.default_text()),
        None if draft.is_some() => "One statement a line, such as `method cg`.".into(),
        None => "Settings, one a line. n lists them all.".into(),
    };
    [lines, wrap(&about, theme::PLAIN, room)].concat()
}

pub struct SpecsPane;

impl Pane for SpecsPane {
    fn open(&self, _: &Session, slots: &mut Slots) {
        slots.insert(Specs::default());
    }

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult {
        let mut editor = editor(workspace);
        let editing = workspace.panes[SPECS].draft.is_some();
        match action {
            Action::Move(motion) => {
                let cursor = &mut workspace.panes[SPECS].cursor;
                cursor.step(motion, editor.lines().len(), shell.page());
                editor.go_to_row(cursor.index(editor.lines().len()).unwrap_or(0));
            }
            Action::Insert => shell.ask(statement_picker()),
            Action::Cancel => return close(workspace, shell),
            Action::Complete => match completions(workspace, &editor).first() {
                Some(line) => editor.retype(line),
                None => return accept(workspace).map(|()| workspace.slot += 1),
            },
            _ => {}
        }
        workspace.panes[SPECS].draft = (editing || action == Action::Enter).then(|| Draft::new(editor));
        Ok(())
    }

    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect) {
        if area.height == 1 {
            let invitation = " Specs: none. Tab here and press n to add a statement, such as a time limit.";
            return canvas.line(area, Span::styled(invitation, theme::FAINT));
        }
        let editor = editor(workspace);
        let draft = workspace.panes[SPECS].draft.as_ref();
        let mut inside = canvas.frame(area, if draft.is_some() { "Specs · editing" } else { "Specs" });
        let offered = if draft.is_some() { completions(workspace, &editor) } else { Vec::new() };
        if canvas.focused || draft.is_some() {
            canvas.footer(inside, if draft.is_some() { "Esc applies · F5 applies and solves" } else { "Enter edits" });
            let rows = usize::from(inside.height / 2).min(5);
            let foot = cut_bottom(&mut inside, rows).inner(Margin::new(1, 0));
            canvas.lines(foot, advice(&editor, draft, &offered, foot.width.into()));
        }
        let columns = [("", Fit::Number(1)), ("", Fit::Rest(1))];
        let cursor = if canvas.focused || draft.is_some() { workspace.panes[SPECS].cursor } else { Cursor::default() };
        let table = Table { quiet: true, ..Table::new(&columns, editor.lines().len(), cursor) };
        let grid = table.draw(canvas, inside, |row| {
            let text = editor.lines()[row].as_str();
            match draft.and_then(|draft| draft.on_row(row)).map(|diagnostic| diagnostic.severity) {
                Some(severity) => {
                    vec![Span::styled("!", theme::severity(severity)), Span::styled(text, theme::severity(severity))]
                }
                None => vec![
                    Span::default(),
                    Span::styled(text, if statement_of(text).is_some() { theme::PLAIN } else { theme::FAINT }),
                ],
            }
        });
        if let Some(cell) = grid.cell(editor.row(), 1).filter(|_| draft.is_some()) {
            let line = Rect { x: inside.x, width: inside.width, ..cell };
            canvas.style(line, theme::PLAIN.not_reversed());
            canvas.clear(cell);
            let ghost = offered.first().filter(|ghost| ghost.len() < cell.width.into());
            canvas.line(cell, Span::styled(ghost.map_or("", String::as_str), theme::FAINT));
            canvas.overtype(cell, &editor);
        }
    }

    fn take(&self, workspace: &mut Workspace, typed: Typed) {
        if let Some(Draft { mut editor, .. }) = workspace.panes[SPECS].draft.take() {
            editor.take(typed);
            workspace.panes[SPECS].cursor.select(editor.row());
            workspace.panes[SPECS].draft = Some(Draft::new(editor));
        }
    }

    fn page(&self, workspace: &Workspace) -> Option<Cow<'static, str>> {
        Some(help::statement_page(statement_of(editor(workspace).text())?).into())
    }

    fn mode(&self, workspace: &Workspace) -> Option<Mode> {
        workspace.panes[SPECS].draft.as_ref().map(|_| Mode::SpecsText)
    }

    fn finish_typing(&self, workspace: &mut Workspace) -> ActionResult {
        accept(workspace)
    }
}
