//! Criteria and requirements as expressions, one on each line:
//!
//! ```text
//! co2: min 1.1 p(*,lignite) + 0.4 p(*,gas)
//! require cheap: cost within 10%
//! describe co2: [t] Emissions of all plants
//! ```

use super::CriteriaFile;
use crate::formats::limits::{CRITERIA, INFINITE, NAME_BYTES};
use crate::formats::report::{Reading, Report};
use crate::formats::text::Text;
use crate::model::expression::{Expression, Fault, Word, words};
use crate::model::{
    Caption, Condition, Criterion, Definition, Diagnostic, Instance, Kind, Measure, Requirement, RowKind, Sense,
    Settings, did_you_mean,
};

#[derive(Debug, Clone, PartialEq)]
pub enum Line {
    Criterion(Criterion),
    Requirement(Requirement),
}

impl Line {
    pub fn name(&self) -> &str {
        match self {
            Self::Criterion(criterion) => &criterion.name,
            Self::Requirement(requirement) => &requirement.name,
        }
    }

    /// Whether the model can express it.
    pub fn check(&self, criteria: &[Criterion], instance: &Instance) -> Result<Measure, Fault> {
        match self {
            Self::Criterion(criterion) => Measure::new(instance, criterion).map_err(|error| error.fault),
            Self::Requirement(requirement) => requirement.measure(criteria, instance),
        }
    }
}

/// No line of the 1988 form starts with a name and a colon, except to declare a criterion with such a name.
pub fn recognises(text: &Text) -> bool {
    let has_heading = |line: &str| {
        let Ok((_, _, body)) = heading(line) else { return false };
        let words: Vec<_> = body.split_whitespace().collect();
        let is_card = matches!(words[..], [_] | [_, _] if words[1..].iter().all(|word| word.parse::<u32>().is_ok()));
        !is_card && !words.first().is_some_and(|word| word.contains('*') && !word.contains('('))
    };
    let is_star = |line: &str| line.trim() == "*";
    let mut lines = text.lines().filter(|line| !line.trim_start().starts_with('#') && !line.starts_with("* "));
    let has_stars = text.lines().any(is_star);
    lines.any(|line| if has_stars { has_heading(line) && parse_line(line).is_ok() } else { heading(line).is_ok() })
}

pub fn read(text: &Text, instance: &Instance, settings: &Settings) -> Reading<CriteriaFile> {
    let mut report = Report::new(text, settings);
    let mut file = CriteriaFile::default();
    let mut parsed: Vec<(&str, Line)> = Vec::new();
    let refuse = |report: &mut Report, statement: &str, fault: Fault| {
        let place = statement.find(':').and_then(|colon| Some(colon + statement[colon..].find(&fault.word)?));
        let spot = place.or(statement.find(&fault.word)).map(|place| &statement[place..][..fault.word.len()]);
        report.error(spot.unwrap_or(statement).lines().next().unwrap_or(statement), *fault.error);
    };
    let mut captions = Vec::new();
    for statement in statements(text) {
        if let Some(caption) = caption(statement) {
            captions.push((statement, caption));
            continue;
        }
        let is_namesake =
            |a: &Line, b: &Line| std::mem::discriminant(a) == std::mem::discriminant(b) && a.name() == b.name();
        match parse_line(statement) {
            Err(fault) => refuse(&mut report, statement, fault),
            Ok(line) => match parsed.iter().find(|(_, other)| is_namesake(other, &line)) {
                Some((earlier, _)) => {
                    let cause = format!("`{}` is already defined on line {}", line.name(), report.line_of(earlier));
                    report.error(statement.split(':').next().unwrap_or(statement), Diagnostic::error(cause));
                }
                None if parsed.len() == CRITERIA => {
                    report.error(
                        &statement[..0],
                        Diagnostic::error(format!("the file has more than {CRITERIA} entries")),
                    );
                    break;
                }
                None => parsed.push((statement, line)),
            },
        }
    }
    for (_, line) in &parsed {
        match line.clone() {
            Line::Criterion(criterion) => file.criteria.push(criterion),
            Line::Requirement(requirement) => file.requirements.push(Requirement { is_from_file: true, ..requirement }),
        }
    }
    for (statement, (name, caption)) in captions {
        match file.criteria.iter_mut().find(|criterion| criterion.name == name) {
            Some(criterion) => criterion.caption = caption,
            None if report.has_errors() => {}
            None => {
                report.error(&statement[..0], Diagnostic::error(format!("there is no criterion `{name}` to describe")))
            }
        }
    }
    for (statement, line) in &parsed {
        // A `within` may name a criterion that is defined elsewhere, so the instance checks it.
        let is_within = matches!(line, Line::Requirement(requirement) if requirement.criterion().is_some());
        match line.check(&file.criteria, instance) {
            Err(fault) if !is_within || (!file.criteria.is_empty() && !report.has_errors()) => {
                refuse(&mut report, statement, fault);
            }
            Ok(measure) if measure.terms().next().is_none() => {
                report.remark("constant expressions", &statement[..0], |_| {
                    Diagnostic::warning(format!("all coefficients of `{}` are zero", line.name()))
                })
            }
            _ => {}
        }
    }
    Ok((file, report.finish()?))
}

/// The statements, each a slice of one line or more: a sign at the end of a line or at the start of the next joins them.
fn statements(text: &Text) -> Vec<&str> {
    let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
    let mut is_open = false;
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let span = text.offset(line)..text.offset(line) + line.len();
        match spans.last_mut() {
            Some(last)
                if (is_open || line.starts_with(['+', '-'])) && heading(line).is_err() && caption(line).is_none() =>
            {
                last.end = span.end
            }
            _ => spans.push(span),
        }
        is_open = caption(line).is_none()
            && words(line).is_ok_and(|words| words.last().is_some_and(|word| word.is("+") || word.is("-")));
    }
    spans.into_iter().map(|span| &text.body[span]).collect()
}

/// Whether the line starts with `require`, its name, and what follows the colon.
fn heading(line: &str) -> Result<(bool, &str, &str), Fault> {
    let line = line.trim();
    let first = line.split_whitespace().next().unwrap_or_default();
    let is_required = first.eq_ignore_ascii_case("require") && !line[first.len()..].trim_start().starts_with(':');
    let rest = if is_required { line[first.len()..].trim_start() } else { line };
    let (name, after) = match rest.chars().next() {
        Some(mark @ ('"' | '\'')) => rest[1..].split_once(mark).unwrap_or_default(),
        _ => rest.split_at(rest.find(|c: char| c == ':' || c.is_whitespace()).unwrap_or(rest.len())),
    };
    match after.trim_start().strip_prefix(':') {
        Some(body) if !name.trim().is_empty() && name.len() <= NAME_BYTES => Ok((is_required, name, body)),
        _ => {
            let example = if is_required { "require served: unmet(*) <= 0" } else { "cost: min objective" };
            let fault = Fault::new(first, "the line should start with a name and a colon");
            Err(fault.suggest(format!("write it like `{example}`; a name is one word, and `#` starts a comment")))
        }
    }
}

/// Reads `describe NAME: [UNIT] DESCRIPTION`, in which either of the last two may be missing.
fn caption(line: &str) -> Option<(&str, Caption)> {
    let (_, rest) = line.split_once(char::is_whitespace).filter(|(first, _)| first.eq_ignore_ascii_case("describe"))?;
    let (_, name, body) = heading(rest).ok()?;
    let bracketed = body.trim().strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let (unit, description) = bracketed.unwrap_or(("", body));
    Some((name, Caption { unit: unit.trim().into(), description: description.trim().into() }))
}

/// Reads one statement, without looking at a model.
pub fn parse_line(line: &str) -> Result<Line, Fault> {
    let (is_required, name, body) = heading(line)?;
    parse_body(name, body, is_required)
}

/// A requirement's line, whether or not its first word was written.
pub fn with_require(line: &str) -> String {
    if heading(line).is_ok_and(|(is_required, ..)| is_required) { line.into() } else { format!("require {line}") }
}

/// Reads what follows the colon. A relation or `within` makes it a requirement.
pub fn parse_unnamed(name: &str, body: &str) -> Result<Line, Fault> {
    parse_body(name, body, words(body)?.iter().any(|word| word.is_relation() || word.is("within")))
}

fn parse_body(name: &str, body: &str, is_required: bool) -> Result<Line, Fault> {
    let words = body.lines().map(words).collect::<Result<Vec<_>, _>>()?.concat();
    if is_required {
        let condition = condition(name, &words)?;
        return Ok(Line::Requirement(Requirement { name: name.into(), condition, is_from_file: false }));
    }
    let Some((&direction, rest)) = words.split_first() else {
        return Err(Fault::new(name, "min or max and an expression should follow the colon"));
    };
    let sense =
        crate::formats::mps::fields::sense(direction.text).filter(|_| !direction.is_quoted).ok_or_else(|| {
            let is_requirement = words.iter().any(|word| word.is_relation() || word.is("within"));
            let hint = match did_you_mean(direction.text, ["min", "max"]) {
                _ if is_requirement => "start a requirement with `require`".into(),
                Some(near) => near,
                None => "write min, max, min peak, max floor, min ramp or min deviation before the expression".into(),
            };
            Fault::new(direction.text, format!("min or max should stand here, not `{}`", direction.text)).suggest(hint)
        })?;
    let (shape, expression) = shaped(direction.text, rest)?;
    let kind = shape.unwrap_or(Kind::of(sense));
    if (kind.sign() > 0.0) != (sense == Sense::Minimise) {
        let fault = Fault::new(rest[0].text, format!("`{} {}` is not linear", direction.text, rest[0].text));
        return Err(fault.suggest("the linear ones are min peak, max floor, min ramp and min deviation"));
    }
    Ok(Line::Criterion(Criterion::new(name, kind, Definition::of(expression))))
}

/// An expression, and the type that a word such as `peak` before it asks for.
fn shaped(before: &str, words: &[Word]) -> Result<(Option<Kind>, Expression), Fault> {
    let is_first = |kind: &Kind| words.first().zip(kind.shape()).is_some_and(|(word, shape)| word.is(shape));
    match Kind::ALL.into_iter().find(is_first) {
        Some(kind) => Ok((Some(kind), Expression::parse(words[0].text, &words[1..])?)),
        None => Ok((None, Expression::parse(before, words)?)),
    }
}

fn condition(name: &str, words: &[Word]) -> Result<Condition, Fault> {
    let Some(place) = words.iter().rposition(|word| word.is_relation() || word.is("within")) else {
        let fault = Fault::new(words.last().map_or(name, |word| word.text), "the requirement has no relation");
        return Err(fault.suggest("end it with `<= NUMBER`, `>= NUMBER`, `= NUMBER` or `within P%`, between blanks"));
    };
    let word = words[place];
    let rest: Vec<_> = words[place + 1..].iter().map(|word| word.text).collect();
    if word.is("within") {
        let [criterion] = words[..place] else {
            return Err(Fault::new(word.text, "`within` must follow the name of one criterion, or `objective`"));
        };
        let percent = match rest[..] {
            [number, "%"] => finite(number),
            [glued] => glued.strip_suffix('%').and_then(finite),
            _ => None,
        };
        let wrong = || Fault::new(rest.first().unwrap_or(&word.text), "a percentage such as 5% should follow `within`");
        let percent = percent.filter(|&percent| percent >= 0.0).ok_or_else(wrong)?;
        return Ok(Condition::Within { criterion: criterion.text.into(), percent });
    }
    let glued = word.text.trim_start_matches(['<', '>', '=', '≤', '≥']);
    let relation = match &word.text[..word.text.len() - glued.len()] {
        "<=" | "=<" | "<" | "≤" => RowKind::AtMost,
        ">=" | "=>" | ">" | "≥" => RowKind::AtLeast,
        "=" | "==" => RowKind::Equal,
        other => return Err(Fault::new(other, format!("`{other}` is not a relation"))),
    };
    let level = match (glued, &rest[..]) {
        (number, []) | ("", &[number]) => finite(number),
        ("", &[sign @ ("+" | "-"), number]) => finite(&[sign, number].concat()),
        _ => None,
    };
    let level = level.ok_or_else(|| {
        Fault::new(rest.first().unwrap_or(&word.text), "one number should stand to the right of the relation")
            .suggest("move other terms to the left; write a decimal point, and no thousands mark")
    })?;
    let (shape, expression) = shaped(name, &words[..place])?;
    if shape.is_some_and(|kind| relation != if kind.sign() > 0.0 { RowKind::AtMost } else { RowKind::AtLeast }) {
        let fault = Fault::new(word.text, format!("`{}` with this relation is not linear", words[0].text));
        return Err(fault.suggest("peak, ramp and deviation take `<=`, and floor takes `>=`"));
    }
    Ok(Condition::Level { kind: shape.unwrap_or(Kind::Min), expression, relation, level })
}

fn finite(text: &str) -> Option<f64> {
    Word { text: &text.replace('−', "-"), is_quoted: false }.number().filter(|number| number.abs() < INFINITE)
}
