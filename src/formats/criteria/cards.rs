//! The criteria file of 1988: declarations, a star, definitions, a star.

use std::sync::Arc;

use crate::formats::limits::CRITERIA;
use crate::formats::report::{CARD_WIDTH, Reading, Report, is_comment, split_card, without_comment};
use crate::formats::text::Text;
use crate::model::variables::is_generic_name;
use crate::model::{Criterion, Definition, Diagnostic, Instance, Kind, RowKind, Settings, Structure, did_you_mean};
use crate::numbers::parse_number;

pub fn read(text: &Text, instance: &Instance, settings: &Settings) -> Reading<Vec<Criterion>> {
    let mut reader = Reader { report: Report::new(text, settings), instance, drafts: Vec::new(), current: None };
    let mut lines = text.lines();
    let mut stars = 0;
    while stars < 2 && !reader.report.is_full() {
        let Some(line) = lines.next() else { break };
        // A star with words behind it may part the file or be a comment. Definitions are told by their names anyway.
        if line.trim_ascii().bytes().all(|byte| byte == b'*') {
            stars += usize::from(!reader.drafts.is_empty()) + usize::from(reader.current.is_some());
        } else if !line.starts_with('*') {
            reader.line(line, stars > 0);
        }
    }
    if let Some(line) = lines.find(|line| !line.starts_with('*') && !is_comment(line)) {
        let warning =
            |_: &Report| Diagnostic::warning("a star has ended the definitions, so nothing from here on is read");
        reader.report.remark("lines after the end", line, warning);
    }
    reader.finish()
}

struct Draft<'t> {
    name: &'t str,
    /// `None` after an error in the declaration.
    kind: Option<Kind>,
    is_mentioned: bool,
    terms: Vec<(usize, f64)>,
    /// A definition that is not a sum of terms.
    whole: Option<Definition>,
}

struct Reader<'t> {
    report: Report<'t>,
    instance: &'t Instance,
    drafts: Vec<Draft<'t>>,
    /// The criterion that a `/` continues.
    current: Option<usize>,
}

fn kind(word: &str) -> Option<Kind> {
    let short = crate::formats::mps::fields::sense(word).map_or(word, |_| &word[..3]);
    Kind::ALL.into_iter().find(|kind| kind.word().eq_ignore_ascii_case(short))
}

impl<'t> Reader<'t> {
    /// In 1988 short names were padded with periods.
    fn find(&self, name: &str) -> Option<usize> {
        let position = |name: &str| self.drafts.iter().position(|draft| draft.name == name);
        let padded = || position(&format!("{name:.<4}"));
        position(name).or_else(|| position(name.trim_end_matches('.')).filter(|_| name.len() == 4)).or_else(padded)
    }

    fn line(&mut self, line: &'t str, defining: bool) {
        let is_declaration =
            |card: &str| !defining && card.split_ascii_whitespace().nth(1).is_some_and(|word| kind(word).is_some());
        let line = split_card(line, CARD_WIDTH).filter(|(card, _)| is_declaration(card)).map_or(line, |(card, _)| card);
        let content = without_comment(line).trim_ascii();
        if let Some(rest) = content.strip_prefix('/') {
            return match self.current {
                Some(index) => self.define(index, content, rest),
                None => self
                    .report
                    .error(&content[..1], Diagnostic::error("`/` continues a definition, but none precedes it")),
            };
        }
        let mut words = content.split_ascii_whitespace();
        let Some(name) = words.next() else { return };
        let rest = &content[name.len()..];
        let second = words.next();
        let declares = !defining && second.is_some_and(|word| kind(word).is_some());
        match self.find(name) {
            Some(index) if declares && self.drafts[index].name.len() > name.len() => {
                self.declare(content, name, second, words.collect())
            }
            Some(_) if declares && self.instance.periods.trajectory(rest.trim_ascii()).is_none() => {
                self.report.error(name, Diagnostic::error(format!("criterion `{name}` is declared twice")));
            }
            // `c` may name a criterion or start a comment.
            found if is_comment(line) && !self.has_record_shape(content, found.is_some(), declares) => {}
            Some(index) => self.define(index, name, rest),
            None if !defining && !rest.contains('*') => self.declare(content, name, second, words.collect()),
            None => {
                let near = did_you_mean(name, self.drafts.iter().map(|draft| draft.name));
                let hint = near.unwrap_or("declare it, with its type, above the first star".into());
                self.report.error(name, Diagnostic::error(format!("criterion `{name}` is not declared")).suggest(hint));
            }
        }
    }

    /// Whether a line that starts like a comment reads as a declaration or definition of a criterion named `c`.
    fn has_record_shape(&self, content: &str, is_declared: bool, declares: bool) -> bool {
        let words: Vec<_> = content.split_ascii_whitespace().skip(1).take(3).collect();
        let is_term = |word: &str| word.split_once('*').is_some_and(|(factor, _)| parse_number(factor).is_some());
        let is_known =
            |word: &str| self.instance.columns.contains(word) || self.instance.periods.trajectory(word).is_some();
        !content.starts_with('#')
            && match *words {
                [_] if declares => true,
                [_, count] if declares => parse_number(count).is_some(),
                [first, ..] if is_term(first) => true,
                [_] => is_declared,
                [first, ..] => {
                    is_declared && (is_known(first) || first.starts_with(['+', '-']) || parse_number(first).is_some())
                }
                [] => false,
            }
    }

    fn declare(&mut self, line: &str, name: &'t str, word: Option<&str>, rest: Vec<&str>) {
        let kind = word.and_then(kind);
        let types = Kind::ALL.map(Kind::word);
        match (word, &*rest) {
            (Some(word), _) if kind.is_none() => {
                let hint = did_you_mean(word, types).unwrap_or(format!("use one of {}", types.join(", ")));
                self.report
                    .error(word, Diagnostic::error(format!("`{word}` is not a type of criterion")).suggest(hint));
            }
            (Some(_), []) => {}
            (Some(_), [count]) if parse_number(count).is_some() => {}
            _ => self.report.misshapen(line, "a criterion's name and type"),
        }
        if self.drafts.len() == CRITERIA {
            self.report.error(name, Diagnostic::error(format!("there are more criteria than the limit of {CRITERIA}")));
        } else if self.report.admits_name(name) {
            self.drafts.push(Draft { name, kind, is_mentioned: false, terms: Vec::new(), whole: None });
        }
    }

    fn define(&mut self, index: usize, spot: &str, body: &str) {
        self.current = Some(index);
        let draft = &mut self.drafts[index];
        let body = body.trim_ascii();
        let Some(kind) = draft.kind.filter(|_| !body.is_empty()) else { return };
        let is_first = !std::mem::replace(&mut draft.is_mentioned, true);
        let Structure { rows, columns, periods, .. } = &**self.instance;
        let row_kinds = &self.instance.row_kinds;
        let row_name =
            body.split_once('*').filter(|(one, _)| parse_number(one) == Some(1.0)).map_or(body, |(_, name)| name);
        let row =
            rows.get_index_of(row_name).filter(|&row| row_kinds[row] == RowKind::Free && !columns.contains(row_name));
        if draft.whole.is_some() {
            self.report.error(spot, Diagnostic::error(format!("criterion `{}` is already defined", draft.name)));
        } else if !kind.follows_trajectory() {
            match row.filter(|_| is_first) {
                Some(row) => draft.whole = Some(Definition::Row(row)),
                None => read_terms(&mut self.report, self.instance, body, &mut draft.terms),
            }
        } else if let Some(trajectory) = periods.trajectory(body) {
            draft.whole = Some(Definition::Trajectory { name: trajectory.name.clone(), reference: Arc::default() });
        } else if is_generic_name(body, columns) {
            // The criterion itself shows that these columns' numbers are time.
            draft.whole = Some(Definition::Trajectory { name: body.into(), reference: Arc::default() });
        } else {
            self.report.error(body, unknown_trajectory(self.instance, body));
        }
    }

    fn finish(mut self) -> Reading<Vec<Criterion>> {
        if self.drafts.is_empty() && !self.report.has_errors() {
            let error = Diagnostic::error("the file declares no criteria");
            self.report.file_error(error.suggest("remove it, or state NOMULTI, to optimise the model's objective"));
        }
        let mut criteria = Vec::new();
        for Draft { name, kind, is_mentioned, mut terms, whole } in self.drafts {
            let Some(kind) = kind else { continue };
            if !is_mentioned {
                self.report.error(name, Diagnostic::error(format!("criterion `{name}` is declared but never defined")));
            }
            terms.sort_by_key(|&(column, _)| column);
            let sum = |same: &[(usize, f64)]| (same[0].0, same.iter().map(|&(_, factor)| factor).sum());
            let summed = || Definition::Terms(Arc::new(terms.chunk_by(|a, b| a.0 == b.0).map(sum).collect()));
            criteria.push(Criterion::new(name, kind, whole.unwrap_or_else(summed)));
        }
        Ok((criteria, self.report.finish()?))
    }
}

fn unknown_trajectory(instance: &Instance, name: &str) -> Diagnostic {
    let trajectories = &instance.periods.trajectories;
    let holds = |column: usize| trajectories.iter().find(|t| t.points.iter().any(|&(_, member)| member == column));
    let names = || trajectories.iter().map(|trajectory| &*trajectory.name);
    let hint = match instance.columns.get_index_of(name).and_then(holds) {
        Some(trajectory) => format!("leave the period out: `{}`", trajectory.name),
        None if trajectories.is_empty() => {
            "the model has none: no columns are named like `stock[1]`, `stock[2]`".into()
        }
        None => did_you_mean(name, names()).unwrap_or_else(|| {
            format!("the model's trajectories include {}", names().take(8).collect::<Vec<_>>().join(", "))
        }),
    };
    Diagnostic::error(format!("no trajectory is named `{name}`")).suggest(hint)
}

/// Reads `2*x -.5*y`, and the looser `2 * x - 0.5 y + z`.
fn read_terms(report: &mut Report, instance: &Instance, body: &str, terms: &mut Vec<(usize, f64)>) {
    let columns = &instance.columns;
    let mut words = body.split_ascii_whitespace().peekable();
    let mut sign = None::<f64>;
    let mut factor = None;
    let mut last = body;
    while let Some(word) = words.next().filter(|_| !report.is_full()) {
        last = word;
        let starred = words.peek().is_some_and(|next| next.starts_with('*'));
        let is_column = |word: &str| columns.contains(word) && !starred;
        let name = match word.split_once('*') {
            Some((number, name)) if factor.is_none() && (parse_number(number).is_some() || !is_column(word)) => {
                // After a wrong factor, reading goes on to find more errors.
                factor = report.coefficient(number).or(Some(0.0));
                name
            }
            Some(("", name)) => name,
            _ if is_column(word) => word,
            None if factor.is_none() && matches!(word, "+" | "-" | "\u{2212}") => {
                sign = Some(sign.unwrap_or(1.0) * if word == "+" { 1.0 } else { -1.0 });
                continue;
            }
            None if factor.is_none() && (starred || parse_number(word).is_some()) => {
                factor = report.coefficient(word).or(Some(0.0));
                continue;
            }
            None if factor.is_none() && word.starts_with(['+', '-']) => {
                factor = Some(if word.starts_with('-') { -1.0 } else { 1.0 });
                &word[1..]
            }
            _ => word,
        };
        if !name.is_empty() {
            let coefficient = sign.take().unwrap_or(1.0) * factor.take().unwrap_or(1.0);
            terms.extend(report.look_up("column", columns, name).map(|column| (column, coefficient)));
        }
    }
    if sign.or(factor).is_some() {
        let error = Diagnostic::error(format!("`{last}` has no column after it"));
        report.error(last, error.suggest("each term is a number, a star and a column, as in 0.5*x"));
    }
}
