//! One criterion or requirement as a line of text.

use crate::formats::limits::{INFINITE, NAME_BYTES};
use crate::model::expression::{Expression, Fault, Source, Word, words};
use crate::model::{
    Across, Condition, Criterion, Definition, Instance, Kind, Measure, Model, Pattern, Requirement, RowKind, Sense,
    did_you_mean,
};

/// What a word may name. It settles whether one such as `worst` is a name or a keyword.
#[derive(Clone, Copy)]
pub struct Vocabulary<'a> {
    pub model: &'a Model,
    pub criteria: &'a [Criterion],
}

impl Vocabulary<'_> {
    /// `cost` and `row` name another criterion than `own` where no pattern follows them.
    fn quote_criteria(self, words: &mut [Word], own: &str) {
        let ends_term = |next: &Word| !next.is_quoted && (next.is_relation() || next.text.starts_with(['+', '-', '−']));
        for place in 0..words.len() {
            let word = words[place];
            words[place].is_quoted |= (word.is("cost") || word.is("row"))
                && words.get(place + 1).is_none_or(ends_term)
                && self.criteria.iter().any(|known| known.name == word.text && known.name != own);
        }
    }

    /// Whether the first of these words is a keyword. It is a name wherever they make an expression with it as one.
    fn starts_with_keyword(self, words: &[Word], keyword: &str) -> bool {
        let is_name = |text: &str| {
            self.criteria.iter().any(|criterion| criterion.name == text)
                || !Pattern::new(text).select(&self.model.columns, self.model.columns.len()).is_empty()
        };
        let is_first = words.first().is_some_and(|word| word.is(keyword));
        is_first && !(Expression::parse("", words).is_ok() && (words.len() == 1 || is_name(words[0].text)))
    }
}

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

    /// Binds the names of `criteria` in it, and says whether the model can express it.
    pub fn check(&mut self, criteria: &[Criterion], instance: &Instance) -> Result<Measure, Fault> {
        let model = instance.original().model();
        match self {
            Self::Criterion(criterion) => {
                let earlier = criteria.iter().position(|known| known.name == criterion.name).unwrap_or(criteria.len());
                criterion.bind(&criteria[..earlier], model)?;
                let fault = |fault: Fault| match criteria[earlier..].iter().any(|later| later.name == fault.word) {
                    true => fault.suggest("a criterion can name only those that stand before it"),
                    false => fault,
                };
                Measure::new(instance, criterion).map_err(|error| fault(error.fault))
            }
            Self::Requirement(requirement) => {
                requirement.bind(criteria, model)?;
                requirement.measure(criteria, instance)
            }
        }
    }
}

/// Whether the line starts with `require`, its name, and what follows the colon.
pub fn heading(line: &str) -> Result<(bool, &str, &str), Fault> {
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

pub fn parse_line(line: &str, vocabulary: Vocabulary) -> Result<Line, Fault> {
    let (is_required, name, body) = heading(line)?;
    parse_body(name, body, is_required, vocabulary)
}

/// A requirement's line, whether or not its first word was written.
pub fn with_require(line: &str) -> String {
    if heading(line).is_ok_and(|(is_required, ..)| is_required) { line.into() } else { format!("require {line}") }
}

/// Reads what follows the colon. A relation or `within` makes it a requirement.
pub fn parse_unnamed(name: &str, body: &str, vocabulary: Vocabulary) -> Result<Line, Fault> {
    parse_body(name, body, words(body)?.iter().any(|word| word.is_relation() || word.is("within")), vocabulary)
}

fn parse_body(name: &str, body: &str, is_required: bool, vocabulary: Vocabulary) -> Result<Line, Fault> {
    let mut words = body.lines().map(words).collect::<Result<Vec<_>, _>>()?.concat();
    vocabulary.quote_criteria(&mut words, name);
    if is_required {
        let condition = condition(name, &words, vocabulary)?;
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
    let (across, rest) = across(rest, vocabulary)?;
    let (shape, expression) = shaped(words[words.len() - rest.len() - 1].text, rest)?;
    let kind = shape.unwrap_or(Kind::of(sense));
    if (kind.sign() > 0.0) != (sense == Sense::Minimise) {
        let fault = Fault::new(rest[0].text, format!("`{} {}` is not linear", direction.text, rest[0].text));
        return Err(fault.suggest("the linear ones are min peak, max floor, min ramp and min deviation"));
    }
    Ok(Line::Criterion(Criterion { across, ..Criterion::new(name, kind, Definition::of(expression)) }))
}

/// How the scenarios count, and the words after those that say so.
fn across<'w, 't>(words: &'w [Word<'t>], vocabulary: Vocabulary) -> Result<(Across, &'w [Word<'t>]), Fault> {
    let starts = |keyword: &str| vocabulary.starts_with_keyword(words, keyword);
    let plain = [("mean", Across::Mean), ("worst", Across::Worst), ("regret", Across::Regret)];
    if let Some((_, across)) = plain.into_iter().find(|own| starts(own.0)) {
        Ok((across, &words[1..]))
    } else if starts("in") {
        Ok((Across::In(words[1].text.into()), &words[2..]))
    } else if starts("tail") {
        let end = if words.get(2).is_some_and(|word| word.is("%")) { 3 } else { 2 };
        let percent = percentage(&words[1..end]).filter(|&percent| percent > 0.0 && percent <= 100.0);
        let wrong =
            || Fault::new(words[1].text, "a percentage above 0% and up to 100% should follow `tail`, as in `tail 10%`");
        Ok((Across::Tail(percent.ok_or_else(wrong)?), &words[end..]))
    } else {
        Ok((Across::Mean, words))
    }
}

/// Reads `5%` or `5 %`.
pub fn percentage(words: &[Word]) -> Option<f64> {
    match words {
        [number, sign] if sign.is("%") => finite(number.text),
        [glued] => finite(glued.text.strip_suffix('%')?),
        _ => None,
    }
}

/// An expression, and the type that a word such as `peak` before it asks for.
fn shaped(before: &str, words: &[Word]) -> Result<(Option<Kind>, Expression), Fault> {
    let is_first = |kind: &Kind| words.first().zip(kind.shape()).is_some_and(|(word, shape)| word.is(shape));
    match Kind::ALL.into_iter().find(is_first) {
        Some(kind) => Ok((Some(kind), Expression::parse(words[0].text, &words[1..])?)),
        None => Ok((None, Expression::parse(before, words)?)),
    }
}

fn condition(name: &str, words: &[Word], vocabulary: Vocabulary) -> Result<Condition, Fault> {
    let Some(place) = words.iter().rposition(|word| word.is_relation() || word.is("within")) else {
        let fault = Fault::new(words.last().map_or(name, |word| word.text), "the requirement has no relation");
        return Err(fault.suggest("end it with `<= NUMBER`, `>= NUMBER`, `= NUMBER` or `within P%`, between blanks"));
    };
    let (left, word, rest) = (&words[..place], words[place], &words[place + 1..]);
    if word.is("within") {
        let [criterion] = left else {
            return Err(Fault::new(word.text, "`within` must follow the name of one criterion, or `objective`"));
        };
        let wrong = || Fault::new(rest.first().unwrap_or(&word).text, "a percentage such as 5% should follow `within`");
        let percent = percentage(rest).filter(|&percent| percent >= 0.0).ok_or_else(wrong)?;
        return Ok(Condition::Within { criterion: criterion.text.into(), percent });
    }
    let glued = word.text.trim_start_matches(['<', '>', '=', '≤', '≥']);
    let [relation, turned] = match &word.text[..word.text.len() - glued.len()] {
        "<=" | "=<" | "<" | "≤" => [RowKind::AtMost, RowKind::AtLeast],
        ">=" | "=>" | ">" | "≥" => [RowKind::AtLeast, RowKind::AtMost],
        "=" | "==" => [RowKind::Equal; 2],
        other => return Err(Fault::new(other, format!("`{other}` is not a relation"))),
    };
    let glued = (!glued.is_empty()).then_some(Word { text: glued, is_quoted: false });
    let right = &glued.into_iter().chain(rest.iter().copied()).collect::<Vec<_>>()[..];
    // A number alone on the left changes sides.
    let is_turned = number(left).is_some() && number(right).is_none();
    let (left, relation, right) = if is_turned { (right, turned, left) } else { (left, relation, right) };
    let (level, right) = match number(right) {
        Some(level) => (level, None),
        None => {
            right_side(word.text, right).map(|right| (right.constant, Some(Expression { constant: 0.0, ..right })))?
        }
    };
    let each = vocabulary.starts_with_keyword(left, "each");
    let (shape, expression) = shaped(if each { left[0].text } else { name }, &left[usize::from(each)..])?;
    let is_pattern = matches!(expression.terms[..], [(1.0, Source::Columns(_))]) && expression.constant == 0.0;
    if each && !(is_pattern && shape.is_none() && right.is_none()) {
        return Err(Fault::new(left[0].text, "`each` takes one pattern and a number, as in `each build(*) <= 35`"));
    } else if shape.is_some_and(|kind| relation != if kind.sign() > 0.0 { RowKind::AtMost } else { RowKind::AtLeast }) {
        let fault = Fault::new(word.text, format!("`{}` with this relation is not linear", left[0].text));
        return Err(fault.suggest("peak, ramp and deviation take `<=`, and floor takes `>=`"));
    }
    Ok(Condition::Level { kind: shape.unwrap_or(Kind::Min), expression, relation, level, right, each })
}

/// The side of a requirement that is just a number.
fn number(words: &[Word]) -> Option<f64> {
    match words {
        [only] if !only.is_quoted => finite(only.text),
        [sign, only] if (sign.is("+") || sign.is("-")) && !only.is_quoted => finite(&[sign.text, only.text].concat()),
        _ => None,
    }
}

/// What was meant as a number is refused as one.
fn right_side(relation: &str, words: &[Word]) -> Result<Expression, Fault> {
    let is_numeric =
        |word: &Word| !word.is_quoted && word.text.chars().all(|c| c.is_ascii_digit() || "+-−.,e%".contains(c));
    if words.iter().all(|word| is_numeric(word) && !word.text.starts_with('e')) {
        let fault = Fault::new(
            words.first().map_or(relation, |word| word.text),
            "one number or an expression should stand to the right of the relation",
        );
        return Err(fault.suggest("write a decimal point, and no thousands mark"));
    }
    match shaped(relation, words)? {
        (None, expression) => Ok(expression),
        (Some(_), _) => {
            Err(Fault::new(words[0].text, format!("`{}` belongs on the left of the relation", words[0].text)))
        }
    }
}

fn finite(text: &str) -> Option<f64> {
    Word { text: &text.replace('−', "-"), is_quoted: false }.number().filter(|number| number.abs() < INFINITE)
}
