//! The start screen: the tutorial, unsaved work, samples and recent files.

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::dialogs::files::{self, Files};
use super::dialogs::picker::{Item, Picker};
use super::dialogs::question::Question;
use super::keymap::Action;
use super::state::{ActionResult, App, Pending, Shell, Workspace};
use super::theme;
use super::widgets::canvas::{Canvas, cut_bottom, cut_top};
use super::widgets::cursor::Cursor;
use super::widgets::markdown::Document;
use super::widgets::table::{Fit, Table};
use super::widgets::text::wrap;
use crate::session::{Content, IoTask, Job, Listing, Opening};
use crate::study::{SAMPLES, Sample};

/// Older unsaved work is listed by its key only, so that the samples stay in sight.
const RECOVERIES: usize = 2;

#[derive(Clone, Copy)]
enum Choice<'a> {
    Recovery(&'a Listing),
    Tutorial,
    Browse,
    Sample(&'static Sample),
    Recent(&'a Listing),
}

impl Choice<'_> {
    fn text(&self) -> String {
        match self {
            Self::Recovery(work) => format!("unsaved work on {}", name(work)),
            Self::Tutorial => "tutorial".into(),
            Self::Browse => "open a file".into(),
            Self::Sample(sample) => format!("{}: {}", sample.name, sample.title),
            Self::Recent(file) => file.path.display().to_string(),
        }
    }
}

fn choices(shell: &Shell) -> Vec<Choice<'_>> {
    let recoveries = shell.recoveries.iter().take(RECOVERIES).map(Choice::Recovery);
    let recent = shell.recent.iter().map(Choice::Recent);
    let samples = SAMPLES.iter().map(Choice::Sample);
    recoveries.chain([Choice::Tutorial, Choice::Browse]).chain(samples).chain(recent).collect()
}

pub fn page(start: &Cursor, shell: &Shell) -> &'static str {
    if matches!(start.pick(&choices(shell)), Some(Choice::Recovery(_))) { "autosave" } else { "start" }
}

pub fn act(app: &mut App, action: Action) -> ActionResult {
    let Some(start) = &mut app.start else { return Ok(()) };
    let choices = choices(&app.shell);
    match (action, start.pick(&choices).copied()) {
        (Action::Move(motion), _) => start.step(motion, choices.len(), app.shell.page()),
        (Action::Search, _) => app.shell.ask(Picker::search_of(choices.iter().map(Choice::text).collect())?),
        (Action::Cancel, _) if app.workspace.is_some() => app.start = None,
        (Action::Enter, Some(Choice::Tutorial)) => app.open_tutorial(0),
        (Action::Enter, Some(Choice::Browse)) => Files::open(app.folder(), &mut app.shell),
        (Action::Enter, Some(Choice::Sample(sample))) => app.open(Opening::Sample(sample)),
        (Action::Enter, Some(Choice::Recent(file))) => app.open(Opening::of(&file.path)),
        (Action::Enter, Some(Choice::Recovery(work))) => app.open(Opening::Recovery(work.path.clone())),
        (Action::Remove, Some(Choice::Recovery(work))) => app.shell.ask(discard_question(vec![work.clone()])),
        _ => {}
    }
    Ok(())
}

fn discard_question(works: Vec<Listing>) -> Question {
    let mut names: Vec<_> = works.iter().map(name).collect();
    names.sort_unstable();
    names.dedup();
    let text = format!("The unsaved work on {} will be gone for good.", names.join(", "));
    Question::new("Discard unsaved work?", text, "autosave").or("Keep it", |_| Ok(())).or("Discard it", move |app| {
        works.iter().for_each(|work| app.shell.submit(Job::Io(IoTask::Abandon(work.path.clone()))));
        app.shell.submit(Job::Io(IoTask::Recent));
        Ok(())
    })
}

fn name(listing: &Listing) -> &str {
    if let Content::Snapshot(summary) = &listing.content { &summary.name } else { "a problem" }
}

/// When the newest unsaved work in the workspace's problem was left, if there is any.
pub fn lost_work(shell: &Shell, workspace: &Workspace) -> Option<String> {
    shell.recoveries.iter().find_map(|work| match &work.content {
        Content::Snapshot(summary) if summary.name == workspace.session.work().name() => {
            Some(files::date(summary.saved))
        }
        _ => None,
    })
}

pub fn offer_recoveries(shell: &mut Shell) -> ActionResult {
    let works = shell.recoveries.clone();
    if works.is_empty() {
        return Err("no earlier run has left unsaved work".into());
    }
    let items = works.iter().map(|work| Item::new(name(work), files::describe(work).join(" · ")));
    let items = items.chain([Item::new("Discard all", "and offer it no more")]).collect();
    shell.ask(Picker::new("Recover unsaved work", "autosave", items, move |app, index| {
        match works.get(index) {
            Some(work) => app.open(Opening::Recovery(work.path.clone())),
            None => app.shell.ask(discard_question(works.clone())),
        }
        Ok(())
    }));
    Ok(())
}

pub fn draw(start: &Cursor, shell: &Shell, canvas: &mut Canvas, body: Rect) {
    let choices = choices(shell);
    let mut area = body.inner(Margin::new(body.width.saturating_sub(100) / 2, body.height.saturating_sub(30) / 2));
    let motto = "Say what you would like, and get the nearest plan that cannot be improved.";
    let motto = wrap(motto, theme::PLAIN, usize::from(area.width) - 2);
    canvas.lines(cut_top(&mut area, motto.len()).inner(Margin::new(1, 0)), motto);
    let about = cut_bottom(&mut area, 12);
    let inside = canvas.frame(area, "Start");
    let columns = [("", Fit::Name(8)), ("", Fit::Name(32)), ("", Fit::Rest(10))];
    Table::new(&columns, choices.len(), *start).draw(canvas, inside, |index| row(choices[index]));
    canvas.focused = false;
    let inside = canvas.frame(about, "About it").inner(Margin::new(1, 0));
    let room = inside.width.into();
    let story = |text: &str| Document::new(text, room).styled(None);
    let facts =
        |listing, lead: &str| wrap(&format!("{lead}\n{}", files::describe(listing).join("\n")), theme::PLAIN, room);
    let lines = match start.pick(&choices) {
        Some(Choice::Sample(sample)) => story(sample.story),
        Some(Choice::Recent(file)) => facts(file, &file.path.display().to_string()),
        Some(Choice::Recovery(work)) => facts(work, "This work was never saved. Enter recovers it; Del discards it."),
        Some(Choice::Browse) => {
            story("Open an LP or MPS model, a folder with `_mps`, a `.mop` or `.vlp` file, or a snapshot.")
        }
        _ => story(
            "Five minutes on a small power system, from a first compromise to a report. Two more chapters follow, on what if and on the example of 1988.",
        ),
    };
    canvas.lines(inside, lines);
}

fn row(choice: Choice) -> Vec<Span> {
    let (group, name, detail) = match choice {
        Choice::Recovery(work) => {
            ("Recover", name(work).into(), format!("unsaved work · {}", files::describe(work).join(" · ")))
        }
        Choice::Tutorial => ("Learn", "Guided tutorial".into(), "New here? Start with this".into()),
        Choice::Browse => ("Open", "Browse…".into(), "Your own models and snapshots".into()),
        Choice::Sample(sample) => ("Sample", sample.name.into(), sample.title.into()),
        Choice::Recent(file) => ("Recent", files::name(&file.path), files::describe(file).join(" · ")),
    };
    let style = if matches!(choice, Choice::Recovery(_)) { theme::WARNING } else { theme::FAINT };
    vec![Span::styled(group, style), Span::styled(name, theme::STRONG), Span::raw(detail)]
}

pub fn draw_loading(pending: &Pending, canvas: &mut Canvas, body: Rect) {
    let mut inside = canvas.frame(body, "Opening").inner(Margin::new(2, 0));
    cut_top(&mut inside, usize::from(body.height) / 3);
    canvas.lines(inside, wrap(&format!("Reading {} …", pending.name), theme::PLAIN, inside.width.into()));
}
