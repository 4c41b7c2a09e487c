//! The open dialog: folders, models, and snapshots with their comments and results.

use std::path::{Component, Path, PathBuf};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use ratatui::text::Span;

use super::picker::query_line;
use crate::numbers::{count, figure, maybe_figure};
use crate::session::{Content, Event, IoTask, Job, Listing, Opening};
use crate::study::Summary;
use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{ActionResult, App, Dialog, Flow, Refusal, Shell};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::fuzzy;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;

/// Gets the chosen file.
type Choose = fn(&mut App, PathBuf) -> ActionResult;

pub struct Files {
    title: &'static str,
    choose: Choose,
    folder: PathBuf,
    /// Snapshots first, the newest on top; the parent folder last.
    entries: Vec<Listing>,
    query: Input,
    matches: Vec<usize>,
    cursor: Cursor,
}

impl Files {
    pub fn open(folder: PathBuf, shell: &mut Shell) {
        Self::choose("Open", folder, shell, |app, path| {
            app.open(Opening::of(path));
            Ok(())
        });
    }

    pub fn choose(title: &'static str, folder: PathBuf, shell: &mut Shell, choose: Choose) {
        let (entries, query, matches, cursor) = Default::default();
        list(&folder, shell);
        shell.ask(Self { title, choose, folder, entries, query, matches, cursor });
    }

    fn search(&mut self) {
        let label = |entry: &Listing| match &entry.content {
            Content::Snapshot(summary) => format!("{} {}", name(&entry.path), summary.note),
            _ => name(&entry.path),
        };
        let labels: Vec<_> = self.entries.iter().map(label).collect();
        self.matches = fuzzy::rank(self.query.text(), labels.iter().map(String::as_str));
        let exact = |&index: &usize| name(&self.entries[index].path) == self.query.text();
        self.cursor = Cursor::at(self.matches.iter().position(exact).unwrap_or(0));
    }

    /// What was typed, where that is a path and no search.
    fn typed_path(&self) -> Option<PathBuf> {
        let text = self.query.text().trim();
        let is_path = text.contains(std::path::is_separator) || text == "~" || self.matches.is_empty();
        (is_path && !text.is_empty()).then(|| self.folder.join(path_of(text)))
    }

    fn place(&self) -> String {
        let path = tidy(&self.folder).display().to_string();
        if path.is_empty() { "the current folder".into() } else { path }
    }

    fn selected(&self) -> Option<&Listing> {
        self.cursor.pick(&self.matches).map(|&index| &self.entries[index])
    }
}

fn list(folder: &Path, shell: &mut Shell) {
    shell.submit(Job::Io(IoTask::List(if folder.as_os_str().is_empty() { ".".into() } else { folder.into() })));
}

/// A typed path, with `~` for the home folder.
pub fn path_of(text: &str) -> PathBuf {
    match (Path::new(text).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

/// Takes `.` and `name/..` out of a path.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match (part, tidy.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}

pub fn name(path: &Path) -> String {
    path.components().next_back().map(|last| last.as_os_str().to_string_lossy().into()).unwrap_or_default()
}

pub fn date(time: Timestamp) -> String {
    time.to_zoned_datetime(TimeZone::system()).strftime("%Y-%m-%d %H:%M").to_string()
}

fn results(summary: &Summary) -> String {
    let values = summary.criteria.iter().map(|(name, value)| format!("{name} {}", maybe_figure(*value)));
    let objective = summary.objective.filter(|_| summary.criteria.is_empty());
    values.chain(objective.map(|value| format!("objective {}", figure(value)))).collect::<Vec<_>>().join(", ")
}

fn status(summary: &Summary) -> &'static str {
    summary.status.map_or("not solved", |status| status.word())
}

/// What is known of a file, in a few phrases.
pub fn describe(listing: &Listing) -> Vec<String> {
    match &listing.content {
        Content::Folder | Content::Problem => vec![listing.path.display().to_string()],
        Content::Unreadable(cause) => vec![cause.clone()],
        Content::Snapshot(summary) => {
            let state =
                format!("{}, {}, {}", date(summary.saved), status(summary), count(summary.solutions, "solution"));
            [summary.note.clone(), state, results(summary)].into_iter().filter(|text| !text.is_empty()).collect()
        }
    }
}

impl Dialog for Files {
    fn mode(&self) -> Mode {
        Mode::Files
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        let typed = self.typed_path().map(|path| (self.query.text().ends_with(['/', '~', '.']), path));
        let target = typed.or(self.selected().map(|entry| (entry.content == Content::Folder, entry.path.clone())));
        match (action, target) {
            (Action::Move(motion), _) => self.cursor.step(motion, self.matches.len(), app.shell.page()),
            (Action::Complete, Some((_, path))) | (Action::Enter, Some((true, path))) => {
                list(&tidy(&path), &mut app.shell)
            }
            (Action::Enter, Some((false, path))) => return (self.choose)(app, tidy(&path)).map(|()| Flow::Close),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn take(&mut self, typed: Typed) {
        self.query.take(typed);
        self.search();
    }

    fn notify(&mut self, event: &Event) {
        let Event::Listed { folder, entries } = event else { return };
        // What was typed while the first listing was on its way still counts.
        if !self.entries.is_empty() {
            self.query = Input::default();
        }
        self.folder.clone_from(folder);
        self.entries.clone_from(entries);
        self.entries.push(Listing { path: folder.join(".."), content: Content::Folder });
        self.search();
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let title = format!("{} from {}", self.title, self.place());
        let screen = canvas.drawn.size;
        let mut area = canvas.dialog(&title, (screen.width - 2).min(140), usize::from(screen.height) * 3 / 4);
        query_line(canvas, cut_top(&mut area, 1), &self.query, "type part of a name or comment, or a path");
        let about = match (self.typed_path(), self.selected()) {
            (Some(path), _) => format!("Enter opens {}; Tab lists it as a folder.", tidy(&path).display()),
            (None, entry) => entry.map(|entry| describe(entry).join("\n")).unwrap_or_default(),
        };
        let mut foot = cut_bottom(&mut area, 5);
        canvas.line(cut_top(&mut foot, 1), Span::styled("─".repeat(area.width.into()), theme::FAINT));
        canvas.lines(foot, wrap(&about, theme::PLAIN, foot.width.into()));
        let share = usize::from(area.width) / 4;
        let columns = [
            ("NAME", Fit::Name(share)),
            ("COMMENT", Fit::Name(share + 4)),
            ("SAVED", Fit::Name(16)),
            ("STATUS", Fit::Name(10)),
            ("VALUES", Fit::Rest(12)),
        ];
        Table::new(&columns, self.matches.len(), self.cursor)
            .draw(canvas, area, |index| row(&self.entries[self.matches[index]]));
    }
}

fn row(entry: &Listing) -> Vec<Span<'_>> {
    let name = name(&entry.path);
    match &entry.content {
        Content::Folder => vec![Span::styled(name + "/", theme::ACCENT), Span::default()],
        Content::Problem => vec![Span::styled(name, theme::STRONG), Span::styled("model", theme::FAINT)],
        Content::Unreadable(_) => vec![Span::raw(name), Span::styled("unreadable", theme::ERROR)],
        Content::Snapshot(summary) => vec![
            Span::styled(name, theme::STRONG),
            Span::raw(&summary.note),
            Span::styled(date(summary.saved), theme::FAINT),
            Span::raw(status(summary)),
            Span::raw(results(summary)),
        ],
    }
}
