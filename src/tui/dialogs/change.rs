//! A change as it is typed: with the data that there is to change, completions, and its numbers before and after.

use std::sync::Arc;

use ratatui::style::Style;
use ratatui::text::Span;

use super::form::{Form, free_name};
use super::picker::query_line;
use crate::formats::criteria::parse_change;
use crate::model::expression::{Fault, words};
use crate::model::scenarios::{Operator, Side, Target, VERBS};
use crate::model::{Change, ChangeId, Instance, Pattern, Problem, Rule, Selections, Suggestion, Touched};
use crate::numbers::{count, figure, significant};
use crate::study::Edit;
use crate::tui::keymap::{Action, Mode, Motion, PaneId};
use crate::tui::state::{ActionResult, App, Dialog, Flow, Refusal, Selected, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_top};
use crate::tui::widgets::completion::{self, Completion};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{shorten, width, wrap};

/// The numbers that are shown before and after.
const EXAMPLES: usize = 3;

const OPERATIONS: [(&str, &str); 6] = [
    ("+= 10%", "a tenth more; or type another, such as +25%"),
    ("-= 20%", "a fifth less"),
    ("*= 2", "twice as much"),
    ("= ", "then a number, for all of them"),
    ("+= ", "then a number to add"),
    ("-= ", "then a number to take away"),
];

pub struct ChangeEditor {
    input: Input,
    /// Where the change goes, and the one that is there.
    id: ChangeId,
    old: Option<Change>,
    /// The numbers as the change finds them, and the scenario that they are of if there are others.
    before: Instance,
    scenario: Option<String>,
    inside: Option<Inside>,
    /// Whether the change, as it reads now, goes to that scenario alone.
    goes_inside: bool,
    /// What is offered while nothing is typed.
    offers: Vec<Completion>,
    completions: Vec<Completion>,
    cursor: Cursor,
    selections: Selections,
    /// The numbers that the text touches so far, and the change if the text is a whole one.
    reading: Result<(Vec<Touched>, Option<Change>), Fault>,
}

/// For a new change inside a scenario that differs from `base`: the end of that scenario's own list, and its numbers there.
struct Inside {
    id: ChangeId,
    numbers: Instance,
    problem: Arc<Problem>,
    /// Where the scenario has a file of its own, an instance that knows the main model.
    main: Option<Arc<Instance>>,
}

impl Inside {
    /// Whether a change for all scenarios, which finds the numbers as they are `before`, cannot do here what it seems to:
    /// because the scenario's own changes would override or distort it, or because only its file has the data.
    fn claims(&self, rule: &Rule, before: &Instance, selections: &mut Selections) -> bool {
        let new = Change::new("", rule.clone());
        let own =
            self.id.scenario.map_or(&[][..], |scenario| &self.problem.scenarios_in_effect().list[scenario].changes);
        let settings = &self.problem.settings;
        let first = before.changed([&new].into_iter().chain(own.iter().filter(|own| own.is_on)), settings, selections);
        let last = self.numbers.changed([&new].into_iter(), settings, selections);
        first.ok().map(|own| (own.lp, own.integers)) != last.ok().map(|own| (own.lp, own.integers))
            || rule.effect(before, selections).ok() != rule.effect(&self.numbers, selections).ok()
            || self.main.as_ref().is_some_and(|main| rule.checked_effect(main.original(), selections).is_err())
    }
}

/// Each kind of number, and the words that ask for it though no name may have them.
const KINDS: [(&str, &[&str]); 5] = [
    ("a price", &["price"]),
    ("a limit", &["limit", "budget"]),
    ("a demand or supply", &["demand", "load", "supply", "inflow"]),
    ("a yield", &["yield", "availability", "efficiency", "rate"]),
    ("a bound", &["bound", "potential"]),
];

fn offer(target: &Target, detail: String) -> Completion {
    Completion { text: target.to_string(), detail, is_keyword: true }
}

fn suggested(Suggestion { target, example, is_limit }: &Suggestion) -> Completion {
    let (what, _) = KINDS[match target {
        Target::Cost(_) => 0,
        Target::Rows(..) if *is_limit => 1,
        Target::Rows(..) => 2,
        Target::Entry(..) => 3,
        _ => 4,
    }];
    offer(target, format!("{what}: {}", figure(*example)))
}

/// The data of a selection, and then whatever else can be done to it.
fn offers_for(Selected { of_rows, pattern }: &Selected, instance: &Instance) -> Vec<Completion> {
    let names = if *of_rows { &instance.model().rows } else { &instance.model().columns };
    let found = pattern.select(names, names.len());
    let data = if *of_rows { instance.suggestions(&found, &[], "") } else { instance.suggestions(&[], &found, "") };
    let own = || pattern.clone();
    let others = match of_rows {
        true => {
            vec![(Target::Rows(Side::Both, own()), "their right-hand sides"), (Target::Drop(own()), "do without them")]
        }
        false => vec![
            (Target::Cost(own()), "their costs"),
            (Target::Columns(Side::Upper, own()), "their upper bounds"),
            (Target::Columns(Side::Lower, own()), "their lower bounds"),
            (Target::Columns(Side::Both, own()), "hold them at a value"),
            match found.iter().any(|column| instance.integers.binary_search(column).is_ok()) {
                true => (Target::Integrality(false, own()), "let them take fractions"),
                false => (Target::Integrality(true, own()), "allow only whole numbers"),
            },
        ],
    };
    let others = others.iter().filter(|own| !found.is_empty() && data.iter().all(|known| known.target != own.0));
    data.iter().map(suggested).chain(others.map(|(target, detail)| offer(target, detail.to_string()))).collect()
}

impl ChangeEditor {
    /// For a new change of the selection, or of anything.
    pub fn adding(workspace: &Workspace, selected: Option<Selected>, text: &str) -> Result<Self, Refusal> {
        let id = ChangeId { scenario: None, position: workspace.session.inputs().problem.changes.len() };
        let mut editor = Self::new(workspace, id, text)?;
        let problem = &workspace.session.inputs().problem;
        let list = &problem.scenarios_in_effect().list;
        if let Some(chosen) = list.iter().position(|own| Some(&own.name) == problem.chosen.as_ref())
            && (list[chosen].file.is_some() || !list[chosen].changes.is_empty())
        {
            let id = ChangeId { scenario: Some(chosen), position: list[chosen].changes.len() };
            let main = Some(workspace.session.instance().clone()).filter(|_| list[chosen].file.is_some());
            let numbers = Self::new(workspace, id, text)?.before;
            editor.inside = Some(Inside { id, numbers, problem: problem.clone(), main });
        }
        editor.offers = selected.map_or(Vec::new(), |selected| offers_for(&selected, editor.numbers()));
        editor.read();
        Ok(editor)
    }

    pub fn editing(workspace: &Workspace, id: ChangeId) -> Result<Self, Refusal> {
        let change = workspace.session.inputs().problem.change(id).ok_or("there is no such change")?;
        let mut editor = Self::new(workspace, id, &change.rule.to_string())?;
        editor.read();
        Ok(editor)
    }

    fn new(workspace: &Workspace, id: ChangeId, text: &str) -> Result<Self, Refusal> {
        let (problem, instance) = (&workspace.session.inputs().problem, workspace.session.instance());
        let scenario = id.scenario.map_or(problem.members()[0].0, |own| &problem.scenarios.list[own]);
        let original =
            instance.original_of(scenario).ok_or("the scenario is still being built; try again in a moment")?;
        let common =
            problem.changes_in_effect().filter(|own| id.scenario.is_some() || own.0 < id.position).map(|own| own.1);
        let own = scenario.changes.iter().take(id.scenario.map_or(0, |_| id.position));
        let mut selections = Selections::default();
        let before =
            original.changed(common.chain(own).filter(|change| change.is_on), &problem.settings, &mut selections);
        Ok(Self {
            input: Input::new(text),
            id,
            old: problem.change(id).cloned(),
            before: before.map_err(|error| error.cause)?,
            scenario: problem.scenario_name().map(|_| scenario.name.clone()),
            inside: None,
            goes_inside: false,
            offers: Vec::new(),
            completions: Vec::new(),
            cursor: Cursor::default(),
            selections,
            reading: Err(Fault::new("", "")),
        })
    }

    /// Those that the user sees.
    fn numbers(&self) -> &Instance {
        self.inside.as_ref().map_or(&self.before, |inside| &inside.numbers)
    }

    /// The typed name with its colon and blanks, if there is one, and the rest.
    fn split(text: &str) -> (&str, &str) {
        let is_named = text.split_whitespace().next().is_some_and(|first| first.len() > 1 && first.ends_with(':'));
        let rest = if is_named { text.split_once(':').map_or(text, |parts| parts.1) } else { text }.trim_start();
        text.split_at(text.len() - rest.len())
    }

    fn read(&mut self) {
        let (name, body) = Self::split(self.input.text());
        let probe = words(body).and_then(|words| match Target::parse("", &words)? {
            (target, []) if target.takes_amount() => Ok((Rule { target, operator: Operator::Plus, amount: 0.0 }, None)),
            _ => parse(name, body).map(|change| (change.rule.clone(), Some(change))),
        });
        self.reading = probe.and_then(|(rule, change)| {
            let effect = if change.is_some() { Rule::checked_effect } else { Rule::effect };
            let numbers = self.inside.as_ref().map_or(&self.before, |inside| &inside.numbers);
            let mut touched = effect(&rule, numbers, &mut self.selections)?;
            self.goes_inside =
                self.inside.as_ref().is_some_and(|inside| inside.claims(&rule, &self.before, &mut self.selections));
            touched.dedup_by(|later, earlier| later.repeats(earlier));
            Ok((touched, change))
        });
        self.completions = self.list();
        self.cursor = Cursor::default();
    }

    /// Whether the text is words to look for, and no change yet.
    fn is_search(&self) -> bool {
        let body = Self::split(self.input.text()).1;
        !body.split_once(' ').is_some_and(|(first, _)| VERBS.iter().any(|verb| verb.eq_ignore_ascii_case(first)))
    }

    fn list(&self) -> Vec<Completion> {
        let (typed, rest) = self.input.halves();
        let body = Self::split(typed).1;
        let (before, word) = body.split_at(body.trim_end_matches(|c: char| !c.is_whitespace()).len());
        let before: Vec<_> = before.split_whitespace().map(str::to_lowercase).collect();
        let before: Vec<_> = before.iter().map(String::as_str).collect();
        let keyword =
            |(text, detail): (&str, &str)| Completion { text: text.into(), detail: detail.into(), is_keyword: false };
        let names = |of_rows: bool| {
            let found = completion::names(word, of_rows, &self.before).into_iter();
            found.map(|own| Completion { is_keyword: true, ..own }).collect()
        };
        match (&before[..], &self.reading) {
            _ if !rest.is_empty() => Vec::new(),
            _ if self.is_search() => self.search(body),
            (_, Ok((_, Some(_)))) => Vec::new(),
            (["rhs" | "drop" | "entry"] | ["lower" | "upper", "row"], _) => names(true),
            ([_] | ["entry", _, "on"], _) => names(false),
            (["entry", _], _) => vec![Completion { is_keyword: true, ..keyword(("on", "then the columns")) }],
            (_, Ok(_)) if word.is_empty() => OPERATIONS.map(keyword).into(),
            _ => Vec::new(),
        }
    }

    /// The kinds of change that start with the text, and the data whose names hold its words.
    fn search(&self, text: &str) -> Vec<Completion> {
        let text = text.trim().to_lowercase();
        if text.is_empty() && !self.offers.is_empty() {
            return self.offers.clone();
        }
        let data = |word: &str| self.numbers().suggestions_for(word).iter().map(suggested).collect::<Vec<_>>();
        let is_of_kind = |own: &Completion, word: &str| {
            KINDS
                .iter()
                .any(|(kind, words)| own.detail.starts_with(kind) && words.iter().any(|known| known.starts_with(word)))
        };
        // The first word that is in a name leads, and the others narrow the list as far as they fit any of it.
        let named = text.split(' ').map(|word| (word, data(word))).find(|own| !own.1.is_empty());
        let (first, mut found) = named.unwrap_or_default();
        let kinds = text.split(' ').filter(|word| word.len() > 2 && (found.is_empty() || *word == text));
        let kinds: Vec<_> =
            kinds.filter(|word| KINDS.iter().flat_map(|kind| kind.1).any(|known| known.starts_with(word))).collect();
        if !kinds.is_empty() {
            let is_new = |own: &Completion| found.iter().all(|known| known.text != own.text);
            let more = data("").into_iter().filter(|own| kinds.iter().any(|word| is_of_kind(own, word)) && is_new(own));
            found.extend(more.collect::<Vec<_>>());
        }
        for word in text.split_whitespace().filter(|word| *word != first) {
            let fits = |own: &Completion| own.text.to_lowercase().contains(word) || is_of_kind(own, word);
            if found.iter().any(fits) {
                found.retain(fits);
            }
        }
        let verbs = VERBS.iter().filter(|verb| verb.starts_with(&text) && (!text.is_empty() || found.is_empty()));
        let verbs: Vec<_> = verbs
            .map(|verb| Completion { text: verb.to_string(), detail: "then a pattern".into(), is_keyword: true })
            .collect();
        [verbs, found].concat()
    }

    fn complete(&mut self) {
        let Some(completion) = self.cursor.pick(&self.completions) else { return };
        let typed = self.input.halves().0;
        let kept =
            if self.is_search() { Self::split(typed).0 } else { typed.trim_end_matches(|c: char| !c.is_whitespace()) };
        let text = [kept, &completion.text, if completion.is_keyword { " " } else { "" }].concat();
        self.input.retype(&text);
        self.read();
    }

    /// Where the change goes, as it reads now.
    fn place(&self) -> ChangeId {
        self.inside.as_ref().filter(|_| self.goes_inside).map_or(self.id, |inside| inside.id)
    }

    fn accept(&self, app: &mut App, change: Change) -> ActionResult {
        let id = self.place();
        let name = if id.scenario.is_some() { "" } else { &change.name };
        match &self.old {
            Some(old) => {
                let name = if name.is_empty() { &old.name } else { name }.to_string();
                put(app, id, Change { name, is_from_file: old.is_from_file, ..change })
            }
            None if id.scenario.is_some() => put(app, id, Change { name: String::new(), ..change }),
            None if !name.is_empty() => put(app, id, change),
            None => {
                let proposal = unused_name(&change.rule, app.parts()?.0);
                let accept = move |app: &mut App, texts: &[&str]| {
                    put(app, id, Change { name: texts[0].into(), ..change.clone() })
                };
                app.shell.ask(
                    Form::new("Name the change", "change", accept)
                        .field("Name", proposal)
                        .hint("The history and the table of changes show this name. Enter keeps it."),
                );
                Ok(())
            }
        }
    }

    /// A sentence, and some numbers before and after.
    fn status(&self, room: usize) -> (String, Style) {
        match &self.reading {
            _ if self.is_search() && self.completions.is_empty() => (
                "No data has that in its name. Type another word, or start with cost, rhs or entry.".into(),
                theme::WARNING,
            ),
            _ if self.is_search() => (
                "What could be different? Enter takes the selected data; a word such as gas narrows the list.".into(),
                theme::FAINT,
            ),
            Err(_) if !self.completions.is_empty() => ("Tab takes the selected line.".into(), theme::FAINT),
            Err(fault) => (fault.to_string(), theme::WARNING),
            Ok((touched, change)) => {
                let place = self.scenario.as_ref().map_or(String::new(), |name| match self.place().scenario {
                    Some(_) => format!(" in scenario {name} alone"),
                    None => format!(" in {name}, and every other scenario too"),
                });
                let numbers = count(touched.len(), "number");
                let head = match (change, touched.len()) {
                    (None, 0) => "These bounds are infinite; only = gives them a number.".into(),
                    (None, _) => format!("{numbers}{place}. How should they change?"),
                    (Some(change), _) if self.place().scenario.is_some() && !change.name.is_empty() => format!(
                        "It touches {numbers}{place}. Enter applies it, without the name: a scenario's own changes have none."
                    ),
                    (Some(_), _) => format!("It touches {numbers}{place}. Enter applies it."),
                };
                let shown = touched.iter().step_by(touched.len().div_ceil(EXAMPLES).max(1)).map(|own| {
                    let after = change.as_ref().map_or(String::new(), |_| format!(" → {}", significant(own.after, 6)));
                    let numbers = format!("  {}{after}", significant(own.before, 6));
                    format!(
                        "\n  {}{numbers}",
                        shorten(&own.name(&self.before), room.saturating_sub(width(&numbers) + 2))
                    )
                });
                ([head].into_iter().chain(shown).collect(), if change.is_some() { theme::GOOD } else { theme::PLAIN })
            }
        }
    }
}

/// A rule with or without its name. `+10%` is short for `+= 10%`.
fn parse(name: &str, body: &str) -> Result<Change, Fault> {
    let body = match body.trim_end().rsplit_once(' ') {
        Some((head, last))
            if last.ends_with('%') && last.starts_with(['+', '-']) && !last.contains('=') && !head.ends_with('=') =>
        {
            format!("{head} {}= {}", &last[..1], &last[1..])
        }
        _ => body.into(),
    };
    match name {
        "" => Rule::try_from(body).map(|rule| Change::new("", rule)),
        _ => parse_change(&format!("{name} {body}")),
    }
}

/// Named after the last word of its last pattern.
fn unused_name(rule: &Rule, workspace: &Workspace) -> String {
    let pattern = rule.target.patterns().into_iter().flatten().last();
    let stem = pattern.and_then(Pattern::last_word).unwrap_or("change");
    free_name(stem, |name| workspace.session.inputs().problem.changes.iter().all(|known| known.name != name))
}

fn put(app: &mut App, id: ChangeId, change: Change) -> ActionResult {
    let (workspace, shell) = app.parts()?;
    let line = workspace.session.inputs().problem.changes_in_effect().filter(|own| own.0 < id.position).count();
    let takes_amount = change.rule.target.takes_amount();
    workspace.steer(Edit::PutChange(id, Some(change)))?;
    if workspace.go_to(PaneId::Changes) && id.scenario.is_none() {
        shell.chosen = Some(Action::Move(Motion::To(line)));
    }
    shell.tell(match id.scenario {
        _ if !takes_amount => "Space switches it off.",
        None => "+ and - move it, Space switches it off, and n makes it a scenario.",
        Some(_) => "+ and - move it, and Space switches it off.",
    });
    Ok(())
}

impl Dialog for ChangeEditor {
    fn mode(&self) -> Mode {
        Mode::Change
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        match (action, &self.reading) {
            (Action::Move(motion), _) => self.cursor.step(motion, self.completions.len(), app.shell.page()),
            (Action::Enter, Ok((_, Some(change)))) => return self.accept(app, change.clone()).map(|()| Flow::Close),
            (Action::Enter, Err(fault)) if self.completions.is_empty() => return Err(fault.into()),
            (Action::Complete | Action::Enter, Ok((_, None))) if self.completions.is_empty() => {
                self.input.retype(&format!("{} ", self.input.halves().0));
                self.read();
            }
            (Action::Complete | Action::Enter, _) => self.complete(),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn take(&mut self, typed: Typed) {
        self.input.take(typed);
        self.read();
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let screen = canvas.drawn.size;
        let title = self.old.as_ref().map_or("What if?".into(), |old| format!("Edit the change {}", old.name));
        let mut area = canvas.dialog(title.trim_end(), (screen.width - 2).min(130), usize::from(screen.height) * 3 / 4);
        query_line(canvas, cut_top(&mut area, 1), &self.input, "choose from the list, or type a word or a change");
        let (status, style) = self.status(area.width.into());
        let status = wrap(&status, style, area.width.into());
        canvas.lines(cut_top(&mut area, (status.len() + 1).clamp(3, 9)), status);
        let details =
            self.completions.iter().map(|own| width(&own.detail)).max().unwrap_or(0).min(usize::from(area.width) / 2);
        let longest = self.completions.iter().map(|own| width(&own.text)).max().unwrap_or(0);
        let room = longest.min(usize::from(area.width).saturating_sub(details.min(18) + 4));
        let columns = [("", Fit::Name(room)), ("", Fit::Rest(1))];
        Table::new(&columns, self.completions.len(), self.cursor).draw(canvas, area, |index| {
            let Completion { text, detail, .. } = &self.completions[index];
            vec![Span::raw(shorten(text, room)), Span::styled(detail, theme::FAINT)]
        });
    }
}
