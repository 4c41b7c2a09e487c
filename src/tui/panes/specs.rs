//! The specs as text: checked as the user types, with completion and each keyword's meaning.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};

use crate::formats::specs::parse;
use crate::model::settings::{Form, STATEMENTS, Scope, Statement};
use crate::model::{Diagnostic, Key, Severity};
use crate::session::Edit;
use crate::tui::app::{App, Outcome, Shell};
use crate::tui::canvas::{Canvas, cut_bottom};
use crate::tui::desk::Desk;
use crate::tui::dialogs::picker::{Item, Picker};
use crate::tui::dialogs::question::Question;
use crate::tui::keymap::Action;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::editor::Editor;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;
use crate::tui::{help, theme};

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
    editor: Editor,
    diagnostics: Vec<Diagnostic>,
}

impl Draft {
    fn new(editor: Editor) -> Self {
        Self { diagnostics: parse("specs", &editor.text()).1, editor }
    }

    fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    fn on_row(&self, row: usize) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.line == Some(row + 1))
    }
}

/// The draft, or else the session's text with an empty line at its end to write on.
fn editor(desk: &Desk) -> Editor {
    let stored = || Editor::new(&with_last_newline(&desk.session.inputs().specs), desk.panes.specs.cursor);
    desk.panes.specs.draft.as_ref().map_or_else(stored, |draft| draft.editor.clone())
}

fn with_last_newline(text: &str) -> String {
    text.lines().flat_map(|line| [line, "\n"]).collect()
}

fn statement_of(line: &str) -> Option<&'static Statement> {
    Statement::find(line.split([' ', '=']).find(|word| !word.is_empty())?).map(|(statement, _)| statement)
}

pub fn page(desk: &Desk) -> Option<String> {
    statement_of(editor(desk).line().text()).map(help::statement_page)
}

pub fn act(desk: &mut Desk, shell: &mut Shell, action: Action) -> Outcome {
    let (mut editor, editing) = (editor(desk), desk.panes.specs.draft.is_some());
    match action {
        Action::Move(motion) => editor.cursor.step(motion, editor.lines().len(), shell.page()),
        Action::Insert => shell.ask(statement_picker()),
        Action::Cancel => return close(desk, shell),
        Action::Complete => match completions(desk, editor.line()).first() {
            Some(line) => *editor.line_mut() = Input::new(line),
            None => return accept(desk).map(|()| desk.slot += 1),
        },
        _ => {}
    }
    desk.panes.specs.cursor = editor.cursor;
    desk.panes.specs.draft = (editing || action == Action::Enter).then(|| Draft::new(editor));
    Ok(())
}

pub fn take(desk: &mut Desk, typed: Typed) {
    if let Some(Draft { mut editor, .. }) = desk.panes.specs.draft.take() {
        editor.take(typed);
        desk.panes.specs = Specs { cursor: editor.cursor, draft: Some(Draft::new(editor)) };
    }
}

pub fn accept(desk: &mut Desk) -> Outcome {
    let Some(draft) = &desk.panes.specs.draft else { return Ok(()) };
    if let Some(error) = draft.first_error() {
        return Err(error.headline().into());
    }
    let text = draft.editor.text();
    if text != with_last_newline(&desk.session.inputs().specs) {
        desk.edit(Edit::Specs(text))?;
    }
    desk.panes.specs.draft = None;
    Ok(())
}

fn close(desk: &mut Desk, shell: &mut Shell) -> Outcome {
    if let Err(refusal) = accept(desk) {
        let discard = |app: &mut App| app.parts().map(|(desk, _)| desk.panes.specs.draft = None);
        let question = Question::new("The specs cannot be applied", refusal.0, "specs-editing");
        shell.ask(question.or("Go on editing", |_| Ok(())).or("Discard this edit", discard));
    }
    Ok(())
}

fn statement_picker() -> Picker {
    let item = |statement: &Statement| Item::new(statement.syntax(), statement.meaning).with_body(statement.help);
    Picker::new("Add a statement", "statements", STATEMENTS.iter().map(item).collect(), |app, index| {
        let (desk, statement) = (app.parts()?.0, &STATEMENTS[index]);
        let line = match statement.form {
            Form::Switch { default } => statement.keywords[usize::from(default == 0)].into(),
            _ => format!("{} ", statement.keywords[0]),
        };
        let text = with_last_newline(&desk.session.inputs().specs) + &line.to_lowercase();
        let editor = Editor::new(&text, Cursor::at(text.lines().count() - 1));
        desk.panes.specs.draft = Some(Draft::new(editor));
        Ok(())
    })
}

/// The whole lines that this one could become: its keyword completed, or else its word or name.
fn completions(desk: &Desk, line: &Input) -> Vec<String> {
    let (typed, after) = line.halves();
    let model = &desk.session.inputs().problem.model;
    let (head, start) = typed.split_at(typed.find(' ').map_or(0, |space| space + 1));
    let cased = |word: &str| if typed.starts_with(char::is_uppercase) { word.into() } else { word.to_lowercase() };
    let keyword = |(statement, keyword): (&Statement, &str)| {
        cased(keyword) + if matches!(statement.form, Form::Switch { .. }) { "" } else { " " }
    };
    let words: Vec<String> = match statement_of(head).map(|statement| (statement.key, statement.form)) {
        _ if typed.is_empty() || !after.is_empty() => Vec::new(),
        _ if head.is_empty() => Statement::all_keywords().map(keyword).collect(),
        Some((_, Form::Choice { words })) => words.iter().map(|word| cased(word)).collect(),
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

pub fn draw(desk: &Desk, canvas: &mut Canvas, area: Rect) {
    let (editor, draft) = (editor(desk), desk.panes.specs.draft.as_ref());
    let mut inside = canvas.frame(area, if draft.is_some() { "Specs · editing" } else { "Specs" });
    let offered = if draft.is_some() { completions(desk, editor.line()) } else { Vec::new() };
    if canvas.focused || draft.is_some() {
        canvas.footer(inside, if draft.is_some() { "Esc applies · F5 applies and solves" } else { "Enter edits" });
        let rows = usize::from(inside.height / 2).min(5);
        let foot = cut_bottom(&mut inside, rows).inner(Margin::new(1, 0));
        canvas.lines(foot, advice(&editor, draft, &offered, foot.width.into()));
    }
    let columns = [("", Fit::Number(1)), ("", Fit::Rest(1))];
    let cursor = if canvas.focused || draft.is_some() { editor.cursor } else { Cursor::default() };
    let table = Table { quiet: true, ..Table::new(&columns, editor.lines().len(), cursor) };
    let grid = table.draw(canvas, inside, |row| {
        let text = editor.lines()[row].text();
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
        canvas.overtype(cell, editor.line());
    }
}

/// The completions on offer or what is wrong with the line, then its statement's meaning and default.
fn advice(editor: &Editor, draft: Option<&Draft>, offered: &[String], room: usize) -> Vec<Line<'static>> {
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
    let about = match statement_of(offered.first().map_or(editor.line().text(), String::as_str)) {
        Some(statement) if statement.scope == Scope::Reading => {
            format!("{}. Default: {}. No effect once the files are read.", statement.meaning, statement.default_text())
        }
        Some(statement) => format!("{}. Default: {}.", statement.meaning, statement.default_text()),
        None if draft.is_some() => "One statement a line, such as `method cg`.".into(),
        None => "Settings, one a line. n lists them all.".into(),
    };
    [lines, wrap(&about, theme::PLAIN, room)].concat()
}
