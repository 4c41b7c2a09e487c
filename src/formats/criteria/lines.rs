//! A criteria file of expressions, with one [statement](super::statement) or [scenario](super::scenarios) on each line:
//!
//! ```text
//! co2: min 1.1 p(*,lignite) + 0.4 p(*,gas)
//! require cheap: cost within 10%
//! describe co2: [t] Emissions of all plants
//! label E21: Nuclear power
//! ```

use super::CriteriaFile;
use super::scenarios::keyword;
use super::statement::{Line, Vocabulary, heading, parse_line};
use crate::formats::limits::CRITERIA;
use crate::formats::report::{Reading, Report};
use crate::formats::text::Text;
use crate::model::expression::{Fault, words};
use crate::model::scenarios::Origin;
use crate::model::{Across, Caption, Diagnostic, Instance, Kind, Labels, Model, Requirement, Settings};

/// No line of the 1988 form starts with a name and a colon, except to declare a criterion with such a name.
pub fn recognises(text: &Text, model: &Model) -> bool {
    let has_heading = |line: &str| {
        let Ok((_, _, body)) = heading(line) else { return false };
        let words: Vec<_> = body.split_whitespace().collect();
        let is_card = matches!(words[..], [_] | [_, _] if words[1..].iter().all(|word| word.parse::<u32>().is_ok()));
        !is_card && !words.first().is_some_and(|word| word.contains('*') && !word.contains('('))
    };
    let is_star = |line: &str| line.trim() == "*";
    let mut lines = text.lines().filter(|line| !line.trim_start().starts_with('#') && !line.starts_with("* "));
    let has_stars = text.lines().any(is_star);
    let is_type = |word: &str| Kind::ALL.iter().any(|kind| kind.word().eq_ignore_ascii_case(word));
    let has_cards = text.lines().any(|line| line.split_whitespace().nth(1).is_some_and(is_type));
    lines.any(|line| match keyword(line) {
        _ if has_stars => has_heading(line) && parse_line(line, Vocabulary { model, criteria: &[] }).is_ok(),
        Some((_, _, rest)) => heading(rest).is_ok() || !has_cards,
        None => heading(line).is_ok() || label(line).is_some(),
    })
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
        if let Some((text, shown)) = label(statement) {
            let earlier = file.labels.get(text).map(|earlier| format!("`{text}` is already shown as `{earlier}`"));
            match earlier.or(shown.is_empty().then(|| "the name to show should follow the colon".into())) {
                Some(cause) => report.error(text, Diagnostic::error(cause)),
                None => Labels::objection(text, instance)
                    .into_iter()
                    .for_each(|cause| report.remark("unused labels", text, |_| Diagnostic::warning(cause))),
            }
            file.labels.set(text, shown);
            continue;
        }
        if keyword(statement).is_some() {
            let origin =
                Origin::new(&text.file, Some(report.line_of(statement)), statement.lines().next().unwrap_or(statement));
            file.assumptions.add(statement, origin).unwrap_or_else(|fault| refuse(&mut report, statement, fault));
            continue;
        }
        let is_namesake =
            |a: &Line, b: &Line| std::mem::discriminant(a) == std::mem::discriminant(b) && a.name() == b.name();
        match parse_line(statement, Vocabulary { model: instance.model(), criteria: &file.criteria }) {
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
                None => {
                    if let Line::Criterion(criterion) = &line {
                        file.criteria.push(criterion.clone());
                    }
                    parsed.push((statement, line));
                }
            },
        }
    }
    // A requirement may name any criterion, so the criteria are bound first.
    parsed.sort_by_key(|(_, line)| matches!(line, Line::Requirement(_)));
    for (position, (statement, mut line)) in parsed.into_iter().enumerate() {
        // A `within` may name a criterion that is defined elsewhere, so the instance checks it.
        let is_within = matches!(&line, Line::Requirement(requirement) if requirement.criterion().is_some());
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
        match line {
            Line::Criterion(criterion) => {
                if let (Across::In(name), false) = (&criterion.across, report.has_errors()) {
                    file.assumptions.check_name(name).unwrap_or_else(|fault| refuse(&mut report, statement, fault));
                }
                file.criteria[position] = criterion;
            }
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
    Ok((file, report.finish()?))
}

/// The statements, each a slice of one line or more: a sign at the end of a line or at the start of the next joins them.
pub fn statements(text: &Text) -> Vec<&str> {
    let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
    let mut is_open = false;
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let span = text.offset(line)..text.offset(line) + line.len();
        let is_prose = caption(line).is_some() || label(line).is_some();
        match spans.last_mut() {
            Some(last) if (is_open || line.starts_with(['+', '-'])) && heading(line).is_err() && !is_prose => {
                last.end = span.end
            }
            _ => spans.push(span),
        }
        is_open =
            !is_prose && words(line).is_ok_and(|words| words.last().is_some_and(|word| word.is("+") || word.is("-")));
    }
    spans.into_iter().map(|span| &text.body[span]).collect()
}

/// The name and the text of `KEYWORD NAME: TEXT`.
fn prose<'t>(keyword: &str, line: &'t str) -> Option<(&'t str, &'t str)> {
    let (_, rest) =
        line.trim_start().split_once(char::is_whitespace).filter(|(first, _)| first.eq_ignore_ascii_case(keyword))?;
    heading(rest).ok().map(|(_, name, body)| (name, body.trim()))
}

/// Reads `label TEXT: SHOWN`.
pub fn label(line: &str) -> Option<(&str, &str)> {
    prose("label", line)
}

/// Reads `describe NAME: [UNIT] DESCRIPTION`, in which either of the last two may be missing.
pub fn caption(line: &str) -> Option<(&str, Caption)> {
    let (name, body) = prose("describe", line)?;
    let bracketed = body.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    let (unit, description) = bracketed.unwrap_or(("", body));
    Some((name, Caption { unit: unit.trim().into(), description: description.trim().into() }))
}
