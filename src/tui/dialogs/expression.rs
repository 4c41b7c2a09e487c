//! A criterion or a requirement as it is typed, with completions and with what it comes to in the plan on show.

use std::sync::Arc;

use ratatui::style::Style;
use ratatui::text::Span;

use super::form::{Form, free_name};
use super::picker::query_line;
use crate::export::criterion_body;
use crate::formats::criteria::{Line, Vocabulary, parse_line, parse_unnamed};
use crate::model::expression::{Fault, Source};
use crate::model::{Across, Condition, Criterion, Definition, Instance, Requirement};
use crate::numbers::{count, significant};
use crate::study::{Edit, Inputs, Solution};
use crate::tui::keymap::{Action, Mode, Motion, PaneId};
use crate::tui::state::{ActionResult, App, Dialog, Flow, Refusal, Workspace};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_top};
use crate::tui::widgets::completion::{Completion, completions};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;

const EXAMPLES: &str = "Like  min 2 gas(*) + coal(*)  or  min peak gas(*)  or, as a requirement,  unmet(*) <= 0";

/// What the typed text takes the place of.
#[derive(Debug, Clone, PartialEq)]
pub enum Replaced {
    Nothing,
    Criterion(usize),
    Requirement(String),
}

pub struct ExpressionEditor {
    input: Input,
    replaced: Replaced,
    instance: Arc<Instance>,
    inputs: Inputs,
    solution: Option<Solution>,
    completions: Vec<Completion>,
    cursor: Cursor,
    /// The text as read, and a sentence on it.
    reading: Result<(Line, String), Fault>,
}

impl ExpressionEditor {
    pub fn new(workspace: &Workspace, replaced: Replaced) -> Self {
        let inputs = workspace.session.inputs().clone();
        let instance = workspace.session.instance().clone();
        let text = match &replaced {
            Replaced::Nothing => String::new(),
            Replaced::Criterion(position) => criterion_body(&inputs.criteria()[*position], &instance),
            Replaced::Requirement(name) => {
                let requirement = inputs.problem.requirements.iter().find(|known| known.name == *name);
                requirement.map(|requirement| requirement.condition.to_string()).unwrap_or_default()
            }
        };
        let mut editor = Self {
            input: Input::new(text),
            replaced,
            instance,
            inputs,
            solution: workspace.solution().cloned(),
            completions: Vec::new(),
            cursor: Cursor::default(),
            reading: Err(Fault::new("", "")),
        };
        editor.read();
        editor
    }

    /// For a new criterion or requirement that starts as `text`.
    pub fn proposing(workspace: &Workspace, text: String) -> Self {
        let mut editor = Self { input: Input::new(text), ..Self::new(workspace, Replaced::Nothing) };
        editor.read();
        editor.completions.clear();
        editor
    }

    /// The text before the word at the caret, and that word so far.
    fn word(&self) -> (&str, &str) {
        let typed = self.input.halves().0;
        typed.split_at(typed.trim_end_matches(|c: char| !c.is_whitespace()).len())
    }

    fn read(&mut self) {
        let (before, word) = self.word();
        let is_at_word_end = self.input.halves().1.chars().next().is_none_or(char::is_whitespace);
        self.completions = if is_at_word_end {
            completions(before, word, self.instance.original(), &self.inputs.problem)
        } else {
            Vec::new()
        };
        self.cursor = Cursor::default();
        let problem = &self.inputs.problem;
        self.reading = parse(self.input.text(), Vocabulary { model: &problem.model, criteria: &problem.criteria })
            .and_then(|mut line| {
                let measure = line.check(&self.inputs.problem.criteria, &self.instance)?;
                let mut is_used = vec![false; self.instance.columns.len()];
                measure.terms().for_each(|(column, _)| is_used[column] = true);
                let mut sentence = count(is_used.iter().filter(|&&used| used).count(), "column");
                // A regret has no value before its utopias are known.
                let has_value = !matches!(&line, Line::Criterion(own) if own.across == Across::Regret);
                if let Some(plan) = self.solution.as_ref().and_then(Solution::plan).filter(|_| has_value) {
                    sentence += &format!(
                        "; its value in the plan on show is {}",
                        significant(measure.value(&plan.column_values), 7)
                    );
                }
                Ok((line, sentence + "."))
            });
    }

    fn complete(&mut self) {
        let Some(completion) = self.cursor.pick(&self.completions) else { return };
        let blank = if completion.is_keyword { " " } else { "" };
        let typed = [self.word().0, &completion.text, blank].concat();
        self.input.retype(&typed);
        self.read();
    }

    fn accept(&self, app: &mut App, line: Line) -> ActionResult {
        let old_name = match &self.replaced {
            Replaced::Nothing => None,
            Replaced::Criterion(position) => Some(self.inputs.criteria()[*position].name.clone()),
            Replaced::Requirement(name) => Some(name.clone()),
        };
        if let Some(name) = Some(line.name().to_string()).filter(|name| !name.is_empty()).or(old_name) {
            return apply(app, line, &name, &self.replaced);
        }
        let proposal = self.unused_name(&line);
        let title = if matches!(line, Line::Criterion(_)) { "Name the criterion" } else { "Name the requirement" };
        let accept = move |app: &mut App, texts: &[&str]| apply(app, line.clone(), texts[0], &Replaced::Nothing);
        app.shell.ask(Form::new(title, "expression", accept).field("Name", proposal));
        Ok(())
    }

    /// Named after the first pattern.
    fn unused_name(&self, line: &Line) -> String {
        let expression = match line {
            Line::Criterion(Criterion { definition: Definition::Expression { expression, .. }, .. })
            | Line::Requirement(Requirement { condition: Condition::Level { expression, .. }, .. }) => Some(expression),
            _ => None,
        };
        let base = match expression.map(|expression| &expression.terms[0].1) {
            Some(Source::Columns(pattern) | Source::Cost(pattern) | Source::Rows(pattern)) => {
                pattern.last_word().unwrap_or("sum")
            }
            Some(Source::Criterion(name, _)) => name,
            Some(Source::Objective) => "objective",
            None => "near",
        };
        let problem = &self.inputs.problem;
        let taken = || {
            problem.criteria.iter().map(|known| &known.name).chain(problem.requirements.iter().map(|known| &known.name))
        };
        free_name(base, |name| taken().all(|known| known != name))
    }

    fn status(&self) -> (String, Style) {
        match &self.reading {
            _ if self.input.text().trim().is_empty() => (EXAMPLES.into(), theme::FAINT),
            Ok((_, sentence)) => (sentence.clone(), theme::GOOD),
            Err(_) if !self.completions.is_empty() => ("Tab takes the selected line.".into(), theme::FAINT),
            Err(fault) => (fault.to_string(), theme::WARNING),
        }
    }
}

/// A whole line of a criteria file, or its part after the colon. A sum without min or max is minimised.
fn parse(text: &str, vocabulary: Vocabulary) -> Result<Line, Fault> {
    let first = text.split_whitespace().next().unwrap_or_default().to_lowercase();
    match parse_unnamed("", text, vocabulary) {
        _ if first == "require" => parse_line(text, vocabulary),
        _ if first.len() > 1 && first.ends_with(':') => text
            .split_once(':')
            .map_or_else(|| parse_line(text, vocabulary), |(name, body)| parse_unnamed(name.trim(), body, vocabulary)),
        Err(fault) if fault.word.eq_ignore_ascii_case(&first) && !["min", "max"].contains(&&*first) => {
            parse_unnamed("", &format!("{} {text}", if first == "floor" { "max" } else { "min" }), vocabulary)
        }
        parsed => parsed,
    }
}

fn apply(app: &mut App, line: Line, name: &str, replaced: &Replaced) -> ActionResult {
    let (workspace, shell) = app.parts()?;
    let before = workspace.session.criteria().len();
    match (line, replaced) {
        (Line::Criterion(criterion), Replaced::Nothing) => {
            workspace.edit(Edit::AddCriterion(Criterion { name: name.into(), ..criterion }))?;
            let criteria = workspace.session.criteria();
            shell.chosen = Some(Action::Move(Motion::Last));
            shell.tell(match before == 0 && criteria.len() == 2 {
                true => format!("Added {name} beside the model's objective, {}. F5 solves.", criteria[0].name),
                false => format!("Added {name}. a adds another, F5 solves."),
            });
            workspace.go_to(PaneId::Criteria);
        }
        (Line::Criterion(mut criterion), &Replaced::Criterion(position)) => {
            let old = &workspace.session.criteria()[position];
            criterion.caption = old.caption.clone();
            if criterion.inherit(old) {
                shell.tell(format!("{name} has no use for its reference trajectory now; u brings both back."));
            }
            workspace.edit(Edit::Redefine(position, Criterion { name: name.into(), ..criterion }))?;
        }
        (Line::Requirement(requirement), Replaced::Nothing | Replaced::Requirement(_)) => {
            let is_taken = workspace.session.inputs().problem.requirements.iter().any(|known| known.name == name);
            if is_taken && *replaced != Replaced::Requirement(name.into()) {
                return Err(format!("there is already a requirement named {name}").into());
            }
            let mut edits = vec![Edit::Require(Requirement { name: name.into(), ..requirement })];
            if let Replaced::Requirement(old) = replaced.clone() {
                edits.extend((old != name).then_some(Edit::Unrequire(old)));
            }
            workspace.edit(Edit::Several(edits))?;
            shell.tell(format!("{name} is required. F5 solves; Q lists the requirements."));
        }
        _ => return Err("a criterion and a requirement cannot replace each other; a adds either".into()),
    }
    Ok(())
}

impl Dialog for ExpressionEditor {
    fn mode(&self) -> Mode {
        Mode::Expression
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        match (action, &self.reading) {
            (Action::Move(motion), _) => self.cursor.step(motion, self.completions.len(), app.shell.page()),
            (Action::Enter, Ok((line, _))) => return self.accept(app, line.clone()).map(|()| Flow::Close),
            (Action::Enter, Err(fault)) if self.completions.is_empty() => return Err(fault.into()),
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
        let title = match &self.replaced {
            Replaced::Nothing => "Add a criterion or a requirement".into(),
            Replaced::Criterion(position) => format!("Redefine {}", self.inputs.criteria()[*position].name),
            Replaced::Requirement(name) => format!("Change the requirement {name}"),
        };
        let mut area = canvas.dialog(&title, (screen.width - 4).min(120), usize::from(screen.height) * 2 / 3);
        query_line(canvas, cut_top(&mut area, 1), &self.input, "type an expression, or choose from the list");
        let (status, style) = self.status();
        let status = wrap(&status, style, area.width.into());
        canvas.lines(cut_top(&mut area, status.len().clamp(3, 8)), status);
        let columns = [("", Fit::Name(usize::from(area.width) * 3 / 5)), ("", Fit::Rest(1))];
        Table::new(&columns, self.completions.len(), self.cursor).draw(canvas, area, |index| {
            let Completion { text, detail, .. } = &self.completions[index];
            vec![Span::raw(text), Span::styled(detail, theme::FAINT)]
        });
    }
}
