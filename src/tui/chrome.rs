//! The lines around the panes: header, offers, messages and key bar.

use ratatui::layout::{Margin, Rect};
use ratatui::text::Span;

use super::keymap::{Action, Binding, Context, View};
use super::panes::explore::verdict;
use super::state::{App, Message, Workspace};
use super::widgets::canvas::{Canvas, Target, cut_bottom};
use super::widgets::text::{shorten, width, wrap};
use super::{start, theme, tutorial};
use crate::formats::REAL_NAMES;
use crate::model::variables::are_anonymous;
use crate::numbers::percent;
use crate::solver::Status;
use crate::study::Shown;

const SPINNER: [char; 10] = ['⠋', '⠙', '⠹', '⠸', '⠼', '⠴', '⠦', '⠧', '⠇', '⠏'];

/// These stay in the key bar whatever else must go, the most needed first.
const ESSENTIAL: [Action; 5] = [Action::Help, Action::Quit, Action::Solve, Action::NextPane, Action::Cancel];

/// These stay before a pane's less common keys.
const COMMON: [Action; 4] = [Action::Save, Action::AddChange, Action::Palette, Action::Open];

pub fn header(app: &App, canvas: &mut Canvas, line: Rect) {
    let line = canvas.right(line.inner(Margin::new(1, 0)), status(app));
    let mut x = canvas.put(line.x, line.y, line.right(), &Span::styled("HYBRID ", theme::KEY));
    let Some(workspace) = app.workspace_in_sight() else { return };
    let scenario = workspace.session.inputs().problem.scenario_name();
    let room = usize::from(canvas.drawn.size.width - 72).min(40);
    let name = match scenario {
        Some(scenario) if room < 20 => format!("@{scenario}"),
        Some(scenario) => format!("{}@{scenario}", workspace.session.instance().name),
        None => workspace.session.instance().name.clone(),
    };
    let name = shorten(&name, room);
    let unsaved = if workspace.session.is_unsaved() { '*' } else { ' ' };
    x = canvas.put(x, line.y, line.right(), &Span::styled(format!("{name}{unsaved}"), theme::STRONG));
    let gap = if line.width > 100 { 2 } else { 1 };
    for &view in View::ALL {
        let word = if view == View::Diagnostics && gap == 1 { "diag" } else { view.name() };
        let (initial, rest) = word.split_at(1);
        let style = if view == workspace.view { theme::KEY.patch(theme::SELECTED) } else { theme::PLAIN };
        let start = x + gap;
        x = canvas.put(start, line.y, line.right(), &Span::styled(initial, style.patch(theme::KEY).underlined()));
        x = canvas.put(x, line.y, line.right(), &Span::styled(rest, style));
        canvas.target(Rect { x: start, width: x - start, ..line }, Target::Act(Action::Show(view)));
    }
}

fn status(app: &App) -> Span<'static> {
    let busy = |text: &str| {
        Span::styled(format!("{} {}", SPINNER[app.shell.tick % SPINNER.len()], shorten(text, 18)), theme::WARNING)
    };
    let Some(workspace) = app.workspace_in_sight() else {
        return if app.opening.is_some() { busy("reading") } else { Span::default() };
    };
    match (workspace.session.activity(), workspace.session.shown()) {
        (Some(_), _) if workspace.session.preview().is_some() => busy("preview, solving"),
        (Some(activity), _) if !activity.stage.is_empty() => busy(&activity.stage),
        (Some(_), _) => busy("solving"),
        _ if !app.shell.writing.is_empty() => busy("writing"),
        _ if workspace.session.fills_scenarios() => busy("scenarios"),
        (None, Shown::Current(_)) if workspace.session.is_busy() => busy("front"),
        (None, Shown::Nothing) => Span::styled("not solved", theme::WARNING),
        (None, Shown::Stale(_)) => Span::styled("! stale: F5 solves", theme::WARNING.bold()),
        (None, Shown::Current(solution)) if solution.answer.is_unproved() => {
            Span::styled(format!("~ unproved #{}", solution.id), theme::WARNING)
        }
        (None, Shown::Current(solution)) => {
            let status = solution.answer.status;
            let mark = if status == Status::Optimal { '✓' } else { '✗' };
            Span::styled(format!("{mark} {} #{}", status.word(), solution.id), theme::status(status))
        }
    }
}

/// Lines at the foot of `body` that hold until the user acts: a failing autosave, lost work, a trap, serial names, a first step.
pub fn offer(app: &App, workspace: &Workspace, canvas: &mut Canvas, body: &mut Rect) {
    let fresh = !workspace.session.is_unsaved() && workspace.view == View::Explore && !workspace.maximised;
    let failure = app.shell.autosave_failure.as_ref().filter(|_| workspace.session.is_unsaved());
    let failure = failure.map(|failure| (format!("Press F2: {failure}"), Action::Save));
    let recovery = start::lost_work(&app.shell, workspace).filter(|_| fresh);
    let recovery =
        recovery.map(|when| (format!("Unsaved work from {when} was found. Press R to recover it."), Action::Recover));
    let hint = match (tutorial::chapter_for(workspace), workspace.is_multi()) {
        (Some(_), _) => Some(("New here? Press t for a guided tutorial.", Action::Tutorial)),
        (None, true) => None,
        (None, false) => {
            Some(("One objective so far. a adds criteria; N finds plans nearly as good.", Action::AddCriterion))
        }
    };
    let solved = workspace.solution().is_none_or(|solution| solution.has_plan());
    let hint = hint.filter(|_| fresh && solved).map(|(text, action)| (text.into(), action));
    if let Some(search) = workspace.session.acceptable_search() {
        let line = cut_bottom(body, 1);
        let gap = search.gap.map_or("no bound yet".into(), |gap| format!("gap {}", percent(gap)));
        let text = format!(" ▸ K keeps the plan so far: {gap}, after {:.0} s", search.seconds);
        canvas.line(line, Span::styled(text, theme::WARNING.bold()));
        canvas.target(line, Target::Act(Action::Accept));
    } else if let Some(caveat) = workspace.solution().and_then(|solution| solution.answer.caveat()) {
        canvas.line(cut_bottom(body, 1), Span::styled(format!(" ▸ {caveat}"), theme::WARNING.bold()));
    }
    if workspace.session.has_better_utopias() && workspace.view == View::Explore {
        let line = cut_bottom(body, 1);
        let text = " ▸ A better utopia has been found. E makes the scales and default RFPs anew.";
        canvas.line(line, Span::styled(text, theme::WARNING));
        canvas.target(line, Target::Act(Action::Rescale));
    }
    if let Some(text) =
        verdict::trap_offer(workspace).filter(|_| workspace.view == View::Explore && !workspace.maximised)
    {
        let lines = wrap(&format!("▸ {text}"), theme::WARNING.bold(), usize::from(body.width) - 2);
        let area = cut_bottom(body, lines.len().min(3));
        canvas.lines(area.inner(Margin::new(1, 0)), lines);
        canvas.target(area, Target::Act(Action::Relax));
    }
    if fresh && are_anonymous(&workspace.session.instance().original().variables) {
        let text = format!("▸ The columns have serial names, which show no variables and no time; {REAL_NAMES}.");
        let lines = wrap(&text, theme::WARNING, usize::from(body.width) - 2);
        canvas.lines(cut_bottom(body, lines.len().min(4)).inner(Margin::new(1, 0)), lines);
    }
    for (offer, style) in [(failure, theme::ERROR), (recovery, theme::WARNING), (hint, theme::GOOD)] {
        let Some((text, action)) = offer else { continue };
        let line = cut_bottom(body, 1);
        canvas.line(line, Span::styled(format!(" ▸ {text}"), style.bold()));
        canvas.target(line, Target::Act(action));
    }
}

/// Covers the foot of `body`.
pub fn message(app: &App, canvas: &mut Canvas, mut body: Rect) {
    let (text, style) = match &app.shell.message {
        None => return,
        Some(Message::Done(text)) => (format!("✓ {text}"), theme::GOOD.bold()),
        Some(Message::Noted(text)) => (format!("▸ {text}"), theme::WARNING.bold()),
        Some(Message::Refused(text)) => (format!("✗ {text}"), theme::ERROR),
    };
    let lines = wrap(&text, style, usize::from(body.width) - 2);
    let area = cut_bottom(&mut body, lines.len().min(4));
    canvas.clear(area);
    canvas.lines(area.inner(Margin::new(1, 0)), lines);
}

struct Entry {
    keys: String,
    binding: &'static Binding,
}

impl Entry {
    fn cells(&self) -> usize {
        width(&self.keys) + width(self.binding.label) + 3
    }
}

pub fn key_bar(app: &App, canvas: &mut Canvas, line: Rect) {
    let entries = entries(app.context());
    // Lower ranks stay: the essentials, a pane's first keys, the common ones, then all in the table's order.
    let rank = |position: usize, entry: &Entry| match entry.binding {
        binding if ESSENTIAL.contains(&binding.action) => 0,
        binding if binding.scope.is_local() && position < 3 => 1 + 2 * position,
        binding => COMMON.iter().position(|&action| action == binding.action).map_or(10 + position, |at| 4 + 2 * at),
    };
    let mut by_rank: Vec<_> = (0..entries.len()).collect();
    by_rank.sort_by_key(|&position| rank(position, &entries[position]));
    let mut room = usize::from(line.width) + 1;
    by_rank.retain(|&position| room.checked_sub(entries[position].cells()).map(|rest| room = rest).is_some());
    by_rank.sort_unstable();
    let mut x = line.x + 1;
    for Entry { keys, binding } in by_rank.into_iter().map(|position| &entries[position]) {
        let start = x;
        x = canvas.put(x, line.y, line.right(), &Span::styled(keys, theme::KEY));
        x = canvas.put(x, line.y, line.right(), &Span::raw(format!(" {}  ", binding.label)));
        canvas.target(Rect { x: start, width: x - start, ..line }, Target::Act(binding.action));
    }
}

fn entries(context: Context) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for binding in context.bindings().filter(|binding| !binding.label.is_empty()) {
        let key = binding.keys(context).next().unwrap_or_default();
        let taken = entries.iter().any(|entry| entry.keys == key);
        match entries.last_mut() {
            _ if taken => {}
            Some(last) if last.binding.label == binding.label => {
                last.keys += if key.is_ascii() { "/" } else { "" };
                last.keys += key;
            }
            _ => entries.push(Entry { keys: key.into(), binding }),
        }
    }
    entries
}
