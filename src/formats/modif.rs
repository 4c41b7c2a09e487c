//! Modifications: records like those of MPS, in sections of any order, for the sets in effect.

use super::mps::fields::{self, BoundType, Fields, Section};
use super::report::{CARD_WIDTH, Reading, Report, is_comment, lines_before_star, split_card, without_comment};
use super::text::Text;
use crate::model::settings::Statement;
use crate::model::{BoundEntry, ChosenSets, Diagnostic, Key, Model, Modification, Settings, did_you_mean};
use crate::numbers::parse_number;

const HEADERS: [&str; 5] = ["ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"];

pub fn read(text: &Text, model: &Model, settings: &Settings) -> Reading<Vec<Modification>> {
    let sets = ChosenSets::new(model, settings)?;
    let mut reader = Reader { report: Report::new(text, settings), model, sets, modifications: Vec::new() };
    let mut section = None;
    let mut echo = settings.flag(Key::Print);
    for line in lines_before_star(&mut reader.report) {
        let mut fields = Fields::free(without_comment(line));
        if Fields::fixed(line).is_some_and(|fixed| fixed.iter().any(|f| f.contains(' ') && reader.is_name(f))) {
            fields = Fields::fixed(line).unwrap_or(fields);
        }
        // An unindented `c` could also be a column or row of that name, which must not be skipped in silence.
        let is_record =
            reader.is_name(fields.first().unwrap_or(&"")) && fields.last().is_some_and(|f| parse_number(f).is_some());
        if fields.is_empty() || (is_comment(line) && !is_record) || reader.report.is_full() {
            continue;
        }
        if echo {
            reader.report.echo(line);
        }
        match (&*fields, fields::section(fields[0]), Statement::find(fields[0])) {
            ([_], Some(Section::End), _) => break,
            (_, Some(Section::Name), _) if section.is_none() => {}
            ([word], ..) if HEADERS.iter().any(|header| header.eq_ignore_ascii_case(word)) => {
                section = fields::section(word)
            }
            ([_], _, Some((statement, keyword))) if statement.key == Key::Print => echo = keyword == "PRINT",
            ([word], ..) => {
                let hint = did_you_mean(word, HEADERS).unwrap_or(format!("use one of {}", HEADERS.join(", ")));
                reader.report.error(word, Diagnostic::error(format!("`{word}` is not a section")).suggest(hint));
                section = Some(Section::Refused(""));
            }
            _ => reader.record(section, line, &fields[..fields.len().min(reader.card_length(line))]),
        }
    }
    let mut messages = reader.report.finish()?;
    messages.extend(
        reader.modifications.is_empty().then(|| Diagnostic::warning("the file modifies nothing").in_file(&text.file)),
    );
    Ok((reader.modifications, messages))
}

struct Reader<'t> {
    report: Report<'t>,
    model: &'t Model,
    sets: ChosenSets<'t>,
    modifications: Vec<Modification>,
}

impl Reader<'_> {
    fn is_name(&self, name: &str) -> bool {
        self.model.rows.contains(name) || self.model.columns.contains(name)
    }

    /// How many of a line's words come before a remark. The fixed MPS format has a second row and value there.
    fn card_length(&self, line: &str) -> usize {
        let Some((card, remark)) = split_card(line, CARD_WIDTH) else { return usize::MAX };
        let words: Vec<_> = card.split_ascii_whitespace().collect();
        let rest: Vec<_> = remark.split_ascii_whitespace().collect();
        let is_number = |word: &&str| parse_number(word).is_some();
        let is_data = rest.first().is_some_and(is_number)
            || (rest.len() <= 2 && (rest.iter().any(is_number) || self.is_name(rest[0])));
        if words.len() >= 2 && !is_data && !(self.is_name(rest[0]) && rest.get(1).is_some_and(is_number)) {
            words.len()
        } else {
            usize::MAX
        }
    }

    fn record(&mut self, section: Option<Section>, line: &str, fields: &[&str]) {
        match (section, fields.len()) {
            (Some(Section::Rows), 2) => {
                let kind = fields::row_kind(fields[0]).map_err(|error| self.report.error(fields[0], error)).ok();
                let row = self.report.look_up("row", &self.model.rows, fields[1]);
                self.modifications.extend(row.zip(kind).map(|(row, kind)| Modification::RowKind { row, kind }));
            }
            (Some(Section::Rows), _) => self.report.misshapen(line, "a row's new type and its name"),
            (Some(Section::Columns), 3 | 5) => self.coefficients(fields[0], &fields[1..]),
            (Some(Section::Columns), _) => self.report.misshapen(line, "a column, a row and a value"),
            (Some(section @ (Section::Rhs | Section::Ranges)), 2..=5) => self.row_values(section, fields),
            (Some(Section::Rhs | Section::Ranges), _) => self.report.misshapen(line, "a row and a value"),
            (Some(Section::Bounds), _) => self.bound(line, fields),
            (Some(_), _) => {}
            (None, _) => {
                let hint = format!("start with one of {}", HEADERS.join(", "));
                self.report.error(line.trim_ascii(), Diagnostic::error("this line is in no section").suggest(hint));
            }
        }
    }

    fn coefficients(&mut self, column: &str, pairs: &[&str]) {
        let column = self.report.look_up("column", &self.model.columns, column);
        for pair in pairs.chunks_exact(2) {
            let row = self.report.look_up("row", &self.model.rows, pair[0]);
            let value = self.report.coefficient(pair[1]);
            if let (Some(row), Some(column), Some(value)) = (row, column, value) {
                self.modifications.push(Modification::Coefficient { row, column, value });
            }
        }
    }

    /// A set's name is not needed, but records copied from the model have one.
    fn check_set(&mut self, named: Option<&&str>, in_effect: Option<&String>) {
        if let Some((name, in_effect)) = named.zip(in_effect).filter(|&(name, in_effect)| name != in_effect) {
            self.report.remark("modifications that name another set", name, |_| {
                Diagnostic::warning(format!("this changes the set in effect, which is `{in_effect}` and not `{name}`"))
            });
        }
    }

    fn row_values(&mut self, section: Section, fields: &[&str]) {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let in_effect = if section == Section::Rhs { self.sets.rhs } else { self.sets.ranges };
        self.check_set(set.first(), in_effect.map(|set| &set.name));
        for pair in pairs.chunks_exact(2) {
            match (self.report.look_up("row", &self.model.rows, pair[0]), self.report.number(pair[1])) {
                (Some(row), Some(value)) if section == Section::Rhs => {
                    self.modifications.push(Modification::Rhs { row, value })
                }
                (_, Some(..0.0)) if section == Section::Ranges => {
                    let error = Diagnostic::error("a modified range may not be negative");
                    self.report.error(pair[1], error.suggest("give its width; 0 removes the range"));
                }
                (Some(row), Some(value)) => self.modifications.push(Modification::Range { row, value }),
                _ => {}
            }
        }
    }

    fn bound(&mut self, line: &str, fields: &[&str]) {
        let (kind, names) = match (fields::bound_type(fields[0]), &fields[1..]) {
            (Err(error), _) => return self.report.error(fields[0], error),
            (Ok(BoundType::Integer(_) | BoundType::Binary), _) => {
                let error = Diagnostic::error("a modification cannot make a column integer")
                    .suggest("use LO and UP, and the change `integer PATTERN` in a criteria file");
                return self.report.error(fields[0], error);
            }
            (Ok(BoundType::Valued(make)), [names @ .., value]) if matches!(names.len(), 1 | 2) => {
                (self.report.number(value).map(make), names)
            }
            (Ok(BoundType::Plain(kind)), [names @ .., value])
                if !names.is_empty() && !self.is_name(value) && parse_number(value).is_some() =>
            {
                (Some(kind), names)
            }
            (Ok(BoundType::Plain(kind)), names) if names.len() <= 2 => (Some(kind), names),
            _ => return self.report.misshapen(line, "a bound's type, a column and a value"),
        };
        let Some((name, set)) = names.split_last() else { return };
        self.check_set(set.first(), self.sets.bounds.map(|set| &set.name));
        let column = self.report.look_up("column", &self.model.columns, name);
        self.modifications
            .extend(column.zip(kind).map(|(column, kind)| Modification::Bound(BoundEntry { column, kind })));
    }
}
