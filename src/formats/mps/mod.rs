//! MPS, fixed and free.
//!
//! A file is first read as free format. Names with blanks always make that fail, and it is then read by position.

pub(super) mod fields;
mod records;

use std::cmp::Reverse;

use super::model_file::ModelFile;
use super::report::{Reading, Report};
use super::text::Text;
use crate::model::{Diagnostic, InputError, Sense, Settings, did_you_mean};
use crate::numbers::parse_number;
use fields::{Fields, Layout, SECTIONS, Section};
use records::Draft;

/// Whether the first line that is no comment is one of the headers that start an MPS file.
pub fn recognises(text: &Text) -> bool {
    let first = text.lines().find(|line| !is_comment(line, &Fields::free(line)));
    first.is_some_and(|line| {
        matches!(fields::section(Fields::free(line)[0]), Some(Section::Name | Section::Rows | Section::Sense))
    })
}

pub fn read(text: &Text, settings: &Settings) -> Reading<ModelFile> {
    Reader::new(text, settings, Layout::Free).run().or_else(|free| {
        Reader::new(text, settings, Layout::Fixed).run().map_err(|fixed| {
            let misfit = |error: &InputError| (error.diagnostics.len(), Reverse(error.diagnostics[0].line));
            if misfit(&fixed) < misfit(&free) { fixed } else { free }
        })
    })
}

struct Reader<'t> {
    draft: Draft<'t>,
    layout: Layout,
    /// `None` before the first section.
    section: Option<Section>,
    has_rows_section: bool,
    name: &'t str,
    sense: Option<Sense>,
    /// PuLP states the sense in a comment.
    commented_sense: Option<Sense>,
    objective: Option<&'t str>,
    /// The header of an `OBJSENSE` or `OBJNAME` section that still lacks its value.
    unanswered: Option<&'t str>,
}

impl<'t> Reader<'t> {
    fn new(text: &'t Text, settings: &Settings, layout: Layout) -> Self {
        let draft = Draft::new(Report::new(text, settings), settings);
        let (section, has_rows_section, name, sense, commented_sense, objective, unanswered) = Default::default();
        Self { draft, layout, section, has_rows_section, name, sense, commented_sense, objective, unanswered }
    }

    fn run(mut self) -> Reading<ModelFile> {
        let mut lines = self.draft.report.text.lines();
        let mut last = None;
        while self.section != Some(Section::End) && !self.draft.report.is_full() {
            let Some(line) = lines.next() else { break };
            last = Some(line);
            if !self.line(line) {
                return Err(self.draft.report.place(line, not_mps(line)).into());
            }
        }
        let report = &mut self.draft.report;
        match last {
            None => report.file_error(Diagnostic::error("the file is empty; an MPS model runs from NAME to ENDATA")),
            Some(_) if self.section == Some(Section::End) => after_end(report, lines),
            Some(line) => {
                let error = Diagnostic::error("the file ends here without ENDATA, so it may be cut short");
                report.error(line, error.suggest("if the model is complete, add a line ENDATA"));
            }
        }
        let is_objective = |name: &&str| self.draft.is_free_row(name);
        if let Some(name) = self.objective.filter(|name| !is_objective(name)) {
            self.draft.report.error(name, Diagnostic::error(format!("OBJNAME names `{name}`, which is not an N row")));
        }
        let (file, messages) = self.draft.finish(self.name, self.sense.or(self.commented_sense))?;
        Ok((ModelFile { objective: self.objective.map(Into::into), ..file }, messages))
    }

    /// Takes a line in; `false` if it shows that the file is not MPS at all.
    fn line(&mut self, line: &'t str) -> bool {
        let mut fields = Fields::free(line);
        if is_comment(line, &fields) {
            let stated = line.split_once(':').filter(|(word, _)| word[1..].trim_ascii().eq_ignore_ascii_case("SENSE"));
            self.commented_sense =
                stated.and_then(|(_, word)| fields::sense(word.trim_ascii())).or(self.commented_sense);
            return true;
        }
        let indented = line.as_bytes()[0].is_ascii_whitespace();
        if (fields.len() == 1 || !indented || !self.has_rows_section) && self.header(line, &fields, indented) {
            return true;
        }
        if self.layout == Layout::Fixed {
            fields = Fields::fixed(line).filter(|fields| !fields.is_empty()).unwrap_or(fields);
        }
        fields.drop_comment(|field| self.draft.is_name(field));
        match self.section {
            None => return false,
            Some(Section::Columns) => {
                // By position, an empty name continues the column before.
                let continues = self.layout == Layout::Fixed && line.starts_with("              ");
                self.draft.column(line, &fields, continues);
            }
            Some(Section::Rows) => self.draft.row(line, &fields),
            Some(Section::Rhs) => self.draft.rhs(line, &fields),
            Some(Section::Ranges) => self.draft.range(line, &fields),
            Some(Section::Bounds) => self.draft.bound(line, &fields),
            Some(Section::Sense | Section::Objective) => self.answer(line.trim_ascii()),
            Some(Section::Name) if self.name.is_empty() && fields.len() == 1 => self.name = fields[0],
            Some(Section::Name) => {
                let error = Diagnostic::error("this line is in no section").suggest("is the line ROWS missing?");
                self.draft.report.error(line.trim_ascii(), error);
                self.section = Some(Section::Rows);
            }
            Some(Section::End | Section::Refused(_)) => {}
        }
        true
    }

    /// Starts a section if the line is a header. Rows, columns and sets may be named like sections, and records
    /// need not be indented, so a header is told by its shape.
    fn header(&mut self, line: &'t str, fields: &Fields<'t>, indented: bool) -> bool {
        let word = fields[0];
        let rest = line.trim_ascii()[word.len()..].trim_ascii();
        let has_number = fields[1..].iter().any(|field| parse_number(field).is_some());
        let section = match fields::section(word) {
            Some(Section::Name) if self.section.is_none() => Section::Name,
            Some(_) if self.unanswered.is_some() && indented && self.section == Some(Section::Objective) => {
                return false;
            }
            Some(refused @ Section::Refused(_)) if fields.len() < 3 || word.eq_ignore_ascii_case("CSECTION") => refused,
            // Gurobi puts a level behind it.
            Some(section) if fields.len() == 2 && !indented && word.eq_ignore_ascii_case("LAZYCONS") => section,
            Some(section) if !has_number || rest.starts_with(['$', '*', '#']) => section,
            None if fields.len() == 1 && !indented && self.unanswered.is_none() && self.section.is_some() => {
                let near = did_you_mean(word, SECTIONS.map(|(known, _)| known));
                self.draft
                    .report
                    .error(word, Diagnostic::error(format!("`{word}` is not a section")).maybe_suggest(near));
                // Reading on as the section that was probably meant avoids an error for each line that follows.
                let meant = |(known, _): &&(&str, Section)| did_you_mean(word, [*known]).is_some();
                self.section = Some(SECTIONS.iter().find(meant).map_or(Section::Refused(""), |&(_, section)| section));
                return true;
            }
            _ => return false,
        };
        if let Some(header) = self.unanswered.take() {
            self.draft.report.error(header, Diagnostic::error(format!("{header} lacks its value")));
        }
        self.section = Some(section);
        match section {
            Section::Name => self.name = rest.split("  ").next().unwrap_or(rest),
            Section::Rows => self.has_rows_section = true,
            Section::Sense | Section::Objective if rest.is_empty() => self.unanswered = Some(word),
            Section::Sense | Section::Objective => self.answer(rest),
            Section::Refused(what) => self.draft.report.error(word, refusal(word, what)),
            _ => {}
        }
        true
    }

    /// The value of `OBJSENSE` or `OBJNAME`.
    fn answer(&mut self, value: &'t str) {
        self.unanswered = None;
        if self.section == Some(Section::Objective) {
            self.objective = Some(value);
            return;
        }
        match fields::sense(super::report::without_comment(value)) {
            Some(sense) if self.sense.is_none_or(|earlier| earlier == sense) => self.sense = Some(sense),
            Some(_) => self.draft.report.error(value, Diagnostic::error("OBJSENSE states both MAX and MIN")),
            None => {
                self.draft.report.error(value, Diagnostic::error(format!("OBJSENSE takes MAX or MIN, not `{value}`")))
            }
        }
    }
}

fn is_comment(line: &str, fields: &Fields) -> bool {
    line.starts_with('*') || matches!(fields[0], "*" | "#")
}

fn refusal(header: &str, what: &str) -> Diagnostic {
    Diagnostic::error(format!("section {} is refused: HYBRID does not solve {what}", header.to_ascii_uppercase()))
}

fn not_mps(line: &str) -> Diagnostic {
    let word = line.split_ascii_whitespace().next().unwrap_or(line);
    Diagnostic::error("this is not an MPS file, which starts with NAME or ROWS, nor an LP file, which starts with Minimize or Maximize")
        .maybe_suggest(did_you_mean(word, ["NAME", "ROWS", "Minimize", "Maximize"]))
}

/// Some writers put a quadratic objective after ENDATA, where it must not go unnoticed.
fn after_end<'t>(report: &mut Report<'t>, lines: impl Iterator<Item = &'t str>) {
    for (index, line) in lines.filter(|line| !is_comment(line, &Fields::free(line))).enumerate() {
        let word = Fields::free(line)[0];
        if let Some(Section::Refused(what)) = fields::section(word).filter(|_| line.starts_with(word)) {
            report.error(word, refusal(word, what));
        } else if index == 0 {
            report.remark("lines after the end", line, |_| Diagnostic::warning("nothing after ENDATA is read"));
        }
    }
}
