//! The grammar of an LP file: its sections, rows and bounds.

use super::builder::Builder;
use super::hyphens::Hyphens;
use super::scanner::{ATTRIBUTES, Scanner, Section, Spacing, keywords};
use super::spacing::{self, Context, Verdict};
use crate::formats::limits::INFINITE;
use crate::formats::model_file::ModelFile;
use crate::formats::report::{Reading, Report};
use crate::formats::text::Text;
use crate::model::{BoundKind, Diagnostic, RowKind, Sense, Settings, did_you_mean};
use crate::numbers::{parse_number, show};

/// The word at which a statement went wrong, and how.
type Fault<'t> = (&'t str, Diagnostic);

pub struct Parser<'t> {
    scanner: Scanner<'t>,
    builder: Builder<'t>,
    hyphens: Hyphens<'t>,
    /// Whether a sign between two terms has had a blank before it.
    has_blanks: bool,
    sense: Option<Sense>,
    /// The row and weight of each objective of a `multi-objectives` section.
    weights: Vec<(usize, f64)>,
}

/// A sum whose terms have gone to the builder.
#[derive(Default)]
struct Sum {
    constant: f64,
    has_columns: bool,
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t Text, settings: &Settings, spacing: Spacing, hyphens: Hyphens<'t>) -> Self {
        let builder = Builder::new(Report::new(text, settings), settings);
        let scanner = Scanner::new(&text.body, spacing);
        Self { scanner, builder, hyphens, has_blanks: false, sense: None, weights: Vec::new() }
    }

    /// The model, and the reading of hyphens to try next if this one is in doubt.
    pub fn run_typed(mut self) -> (Reading<ModelFile>, Option<Hyphens<'t>>) {
        self.read();
        let revised = self.hyphens.review(&self.builder.columns, &mut self.builder.report);
        (self.finish(), revised)
    }

    /// The model in which every word is a name, and whether that is what its writer meant.
    pub fn run_spaced(mut self) -> (Reading<ModelFile>, Verdict<'t>) {
        self.read();
        let doubts = self.builder.doubts();
        let context =
            Context { columns: &self.builder.columns, spacing: self.scanner.spacing, has_blanks: self.has_blanks };
        let verdict = spacing::verdict(&doubts, &context);
        (self.finish(), verdict)
    }

    fn read(&mut self) {
        if let Err((spot, error)) = self.sections() {
            self.builder.report.error(spot, error);
        }
    }

    fn finish(self) -> Reading<ModelFile> {
        let weights = self.weights;
        self.builder
            .finish(self.sense)
            .map(|(model, messages)| (ModelFile { weights, ..ModelFile::new(model) }, messages))
    }

    fn sections(&mut self) -> Result<(), Fault<'t>> {
        let mut section = self.first_section()?;
        while section != Section::End && !self.builder.report.is_full() {
            if self.scanner.is_at_end() {
                let error = Diagnostic::error("the file ends here without End, so it may be cut short");
                return Err((self.scanner.spot(), error.suggest("if the model is complete, add a line End")));
            }
            if let Some(next) = self.header(section) {
                section = next;
                continue;
            }
            let start = self.scanner;
            let outcome = match section {
                Section::Constraints => self.constraint(),
                Section::Bounds => self.bound(),
                Section::Integers | Section::Binaries => self.integer(section == Section::Binaries),
                Section::Refused(what) => return Err((self.scanner.previous_word(), refusal(what))),
                Section::Objective(_) | Section::End => {
                    let error = Diagnostic::error("an objective must come first, and only once");
                    return Err((self.scanner.previous_word(), error.suggest("see `Minimize multi-objectives`")));
                }
            };
            if let Err(fault) = outcome {
                self.recover(start, fault, section)?;
            }
        }
        if section == Section::End && !self.scanner.is_at_end() {
            let error = Diagnostic::error("the file goes on after End");
            return Err((self.scanner.word(), error.suggest("remove one or the other, or start a comment with `\\`")));
        }
        Ok(())
    }

    /// Reads the objectives, if there are any, and gives the section that follows.
    fn first_section(&mut self) -> Result<Section, Fault<'t>> {
        let word = self.scanner.spot();
        if is_lp_solve(self.scanner) {
            return Err((word, lp_solve_refusal()));
        }
        match self.scanner.keyword() {
            Some(Section::Objective(sense)) => self.sense = Some(sense),
            Some(section) => return Ok(section),
            None if self.scanner.is_at_end() => return Err((word, Diagnostic::error("the file holds no model"))),
            None => {
                let error = Diagnostic::error("this is not an LP file, which starts with Minimize or Maximize");
                return Err((word, error.maybe_suggest(did_you_mean(word, ["Minimize", "Maximize"]))));
            }
        }
        self.scanner.take_text(":");
        let is_announced = self.scanner.take_word("multi-objectives") || self.scanner.take_word("multi-objective");
        // Xpress shows several objectives only by their attributes.
        let mut ahead = self.scanner;
        let is_multiple = is_announced || (ahead.label().is_some() && attribute(&mut ahead).is_some());
        loop {
            let start = self.scanner;
            if let Err(fault) = self.objective(is_multiple) {
                self.recover(start, fault, Section::Constraints)?;
                return Ok(Section::Constraints);
            }
            let mut ahead = self.scanner;
            if let Some(section) = ahead.keyword().filter(|_| !is_multiple || ahead.peek() != Some(b':')) {
                ahead.take_text(":");
                self.scanner = ahead;
                return Ok(section);
            } else if self.scanner.is_at_end() {
                return Ok(Section::Constraints);
            } else if !is_multiple || { self.scanner }.label().is_none() {
                let error = Diagnostic::error("the objective has ended, but Subject To does not follow");
                self.builder.report.error(self.scanner.word(), error);
                self.skip_to_statement(self.scanner, Section::Constraints);
                return Ok(Section::Constraints);
            }
        }
    }

    fn objective(&mut self, is_multiple: bool) -> Result<(), Fault<'t>> {
        let is_empty = |parser: &Self| { parser.scanner }.keyword().is_some() && parser.is_header(Section::Constraints);
        let label =
            if is_empty(self) { None } else { self.scanner.first_label(|word| self.builder.columns.contains(word)) };
        if is_multiple {
            let weight = self.attributes()?;
            self.weights.push((self.builder.row_count(), weight));
        }
        let sum = if is_empty(self) { Sum::default() } else { self.sum()? };
        self.builder.end_row(label, RowKind::Free, 0.0 - sum.constant);
        if let Some(place) = self.scanner.gap().find("constant term =") {
            self.builder.report.remark("constants in comments", &self.scanner.gap()[place..][..13], |_| {
                Diagnostic::warning("the objective's constant stands in a comment, and is not counted")
                    .suggest("add it to the objective as a term")
            });
        }
        Ok(())
    }

    /// Reads `Priority=2 Weight=1 AbsTol=0 RelTol=0`, and gives the weight.
    fn attributes(&mut self) -> Result<f64, Fault<'t>> {
        let mut weight = 1.0;
        while let Some(attribute) = attribute(&mut self.scanner) {
            let value = self.limit()?;
            if attribute == "weight" {
                weight = value;
            }
        }
        Ok(weight)
    }

    /// Whether the keyword that stands here starts a section. Rows and columns may be named like sections.
    fn is_header(&self, current: Section) -> bool {
        let mut after = self.scanner;
        let Some(section) = after.keyword() else { return false };
        if after.peek() == Some(b':') {
            return false;
        }
        if matches!(current, Section::Integers | Section::Binaries) && !after.is_at_end() {
            let is_indented = !self.scanner.gap().ends_with('\n');
            return !(is_indented && self.builder.columns.contains(self.scanner.word()));
        }
        let starts_bound = section == Section::Bounds && { after }.limit().is_some() && !self.is_column_here();
        let is_operand = after.is_at_relation() || after.is_at_sign() || { after }.take_word("free");
        after.starts_line() || starts_bound || !is_operand
    }

    fn is_column_here(&self) -> bool {
        self.builder.columns.contains(self.scanner.whole_name())
    }

    fn header(&mut self, current: Section) -> Option<Section> {
        self.is_header(current).then(|| self.scanner.keyword()).flatten()
    }

    /// Reports a fault and goes on at the next statement, unless the file has ended.
    fn recover(&mut self, start: Scanner<'t>, (spot, error): Fault<'t>, section: Section) -> Result<(), Fault<'t>> {
        if self.scanner.is_at_end() {
            return Err((spot, error));
        }
        self.builder.report.error(spot, error);
        self.skip_to_statement(start, section);
        Ok(())
    }

    /// Skips to a line past `start` that begins a statement. Among the constraints, that takes a name or a header.
    fn skip_to_statement(&mut self, start: Scanner<'t>, section: Section) {
        while !self.scanner.is_at_end() {
            let is_fresh = self.scanner.rest().len() < start.rest().len() && self.scanner.starts_line();
            let is_named = section != Section::Constraints || { self.scanner }.label().is_some();
            if is_fresh && (is_named || self.is_header(section)) {
                return;
            }
            self.scanner.take(self.scanner.line().len());
        }
    }

    /// The error for a word that is not what the grammar wants.
    fn unexpected(&self, wanted: &str) -> Fault<'t> {
        let scanner = self.scanner;
        let word = self.scanner.spot();
        let error = if scanner.is_at_end() {
            Diagnostic::error(format!("the file ends where {wanted} should follow, so it may be cut short"))
        } else if word.starts_with(['[', '*', '^']) {
            refusal("quadratic terms")
        } else if word.starts_with("->") || word.starts_with("<->") {
            refusal("indicator constraints")
        } else if word.starts_with(';') || scanner.previous_word().ends_with(';') {
            lp_solve_refusal()
        } else if scanner.starts_line() && ({ scanner }.label().is_some() || self.is_header(Section::Constraints)) {
            return (scanner.previous_word(), Diagnostic::error(format!("{wanted} should follow here")));
        } else {
            let has_comma = word.starts_with(',') && scanner.is_glued();
            let hint = has_comma.then(|| "write the decimal mark as a point, and no thousands mark".into());
            Diagnostic::error(format!("{wanted} should stand here, not `{word}`")).maybe_suggest(hint)
        };
        (word, error)
    }

    fn column_name(&mut self) -> Option<&'t str> {
        let is_typed = self.scanner.spacing == Spacing::Typed;
        let name = if is_typed { self.hyphens.name_at(&self.scanner) } else { self.scanner.whole_name() };
        (!name.is_empty()).then(|| self.scanner.take(name.len()))
    }

    /// Whether a row's name or a section's header begins this line, where a column's name might stand.
    fn is_at_next_statement(&self) -> bool {
        self.scanner.starts_line() && ({ self.scanner }.label().is_some() || self.is_header(Section::Constraints))
    }

    /// Whether the word here is a column's name although it starts a line and is spelt like a header, such as `gen`.
    fn is_column_like_header(&self) -> bool {
        let mut after = self.scanner;
        let is_indented = !self.scanner.gap().ends_with('\n');
        after.keyword().is_some()
            && is_indented
            && (self.is_column_here() || after.is_at_relation() || after.is_at_sign())
    }

    /// Reads terms up to a relation, the next statement or the end of the file.
    fn sum(&mut self) -> Result<Sum, Fault<'t>> {
        let mut sum = Sum::default();
        let mut sign = self.scanner.sign();
        if sign.is_none() && (self.scanner.is_at_relation() || { self.scanner }.label().is_some()) {
            return Ok(sum);
        }
        loop {
            self.term(sign.unwrap_or(1.0), &mut sum)?;
            self.hyphens.note_tight(self.scanner.is_glued() && self.scanner.peek() != Some(b'-'));
            let is_apart = !self.scanner.is_glued();
            sign = self.scanner.sign();
            if sign.is_some() {
                self.has_blanks |= is_apart;
                continue;
            }
            let scanner = self.scanner;
            let is_complete =
                scanner.is_at_relation() || scanner.is_at_end() || { scanner }.keyword().is_some() || { scanner }
                    .label()
                    .is_some();
            return if is_complete { Ok(sum) } else { Err(self.missing_sign()) };
        }
    }

    fn missing_sign(&self) -> Fault<'t> {
        let word = self.scanner.word();
        let before = self.scanner.previous_word();
        if !word.starts_with(|c: char| c.is_alphanumeric() || c == '_') || before.ends_with(';') {
            return self.unexpected("a sign or a relation");
        }
        let mut lines = [self.scanner.line().trim_ascii(), before].into_iter();
        let hint = if before.matches(['(', '[']).count() > before.matches([')', ']']).count() {
            Some("a name cannot hold blanks".into())
        } else {
            lines.find_map(|line| did_you_mean(line, keywords().filter(|keyword| keyword.len() > 4)))
        };
        (word, Diagnostic::error(format!("a sign is missing between `{before}` and `{word}`")).maybe_suggest(hint))
    }

    fn term(&mut self, sign: f64, sum: &mut Sum) -> Result<(), Fault<'t>> {
        let number = self.scanner.coefficient();
        if let Some((field, _)) = number.filter(|&(_, size)| size >= INFINITE) {
            return Err((
                field,
                Diagnostic::error(format!("`{field}` counts as infinite, which no coefficient may be")),
            ));
        }
        let coefficient = sign * number.map_or(1.0, |(_, size)| size);
        let has_star = number.is_some() && self.scanner.take_text("*");
        let is_glued = number.is_some() && self.scanner.is_glued();
        if !self.scanner.starts_line()
            && let Some(length) = self.builder.add_likely_term(self.scanner.rest(), coefficient)
        {
            self.scanner.take(length);
            self.hyphens.note_tight(is_glued);
            sum.has_columns = true;
            return Ok(());
        }
        match if self.is_at_next_statement() && !self.is_column_like_header() { None } else { self.column_name() } {
            Some(name) if name.ends_with(';') => return Err((name, lp_solve_refusal())),
            Some(name) => {
                self.hyphens.note_tight(is_glued);
                self.builder.add_term(name, coefficient);
                sum.has_columns = true;
            }
            None if number.is_some() && !has_star => sum.constant += coefficient,
            None => return Err(self.unexpected("a column's name")),
        }
        Ok(())
    }

    fn relation(&mut self) -> Result<RowKind, Fault<'t>> {
        self.scanner.relation().ok_or_else(|| self.unexpected("a relation such as `<=`"))
    }

    /// A number that nothing is glued to.
    fn limit(&mut self) -> Result<f64, Fault<'t>> {
        let start = self.scanner;
        let is_label = start.starts_line() && { start }.label().is_some();
        let value = if is_label { None } else { self.scanner.limit() };
        match value {
            Some(value) if !self.scanner.is_glued() => Ok(value),
            Some(_) if !matches!(self.scanner.peek(), Some(b';' | b'-' | b',')) => {
                let mut field = start;
                field.sign();
                let word = field.word();
                let is_term = parse_number(word).is_none() && !self.scanner.name(true).0.is_empty();
                Err((
                    word,
                    if is_term { terms_on_the_right() } else { Diagnostic::error(format!("`{word}` is not a number")) },
                ))
            }
            None if self.is_column_here() && !self.scanner.starts_line() => Err((start.word(), terms_on_the_right())),
            _ => Err(self.unexpected("a number")),
        }
    }

    fn constraint(&mut self) -> Result<(), Fault<'t>> {
        let label = self.scanner.first_label(|word| self.builder.columns.contains(word));
        if label.is_some_and(|label| label.ends_with(':')) || self.scanner.word().ends_with("::") {
            return Err((self.scanner.word(), refusal("SOS constraints")));
        }
        match self.leading_limit() {
            Some((limit, relation)) => self.row_after_limit(label, limit, relation)?,
            None => {
                let sum = self.sum()?;
                let kind = self.relation()?;
                let rhs = self.limit()? - sum.constant;
                self.builder.end_row(label, kind, rhs);
            }
        }
        self.end_of_row()
    }

    /// Takes the `-3 <=` that starts a range. A row with only numbers, `0 >= -1`, has none.
    fn leading_limit(&mut self) -> Option<(f64, RowKind)> {
        let mut ahead = self.scanner;
        let start = (ahead.limit()?, ahead.relation()?);
        let mut after = ahead;
        if after.limit().is_some() && (after.starts_line() || after.label().is_some()) {
            return None;
        }
        self.scanner = ahead;
        Some(start)
    }

    fn row_after_limit(&mut self, label: Option<&'t str>, first: f64, relation: RowKind) -> Result<(), Fault<'t>> {
        let sum = self.sum()?;
        if !sum.has_columns {
            return Err(self.unexpected("a column's name"));
        }
        let spot = self.scanner.word();
        let Some(second_relation) = self.scanner.relation() else {
            self.builder.end_row(label, mirrored(relation), first - sum.constant);
            return Ok(());
        };
        let second = self.limit()?;
        let (lower, upper) = interval((first, relation), (second, second_relation)).map_err(|error| (spot, error))?;
        if lower > upper {
            let cause = format!("no value lies from {} up to {}", show(lower), show(upper));
            return Err((spot, Diagnostic::error(cause)));
        }
        self.builder.end_range(label, lower - sum.constant, upper - sum.constant);
        Ok(())
    }

    /// Whatever follows a row on its line must be a statement with a name, or `x <= 2 y` would start one at `y`.
    fn end_of_row(&self) -> Result<(), Fault<'t>> {
        let scanner = self.scanner;
        if scanner.starts_line() || { scanner }.label().is_some() || self.is_header(Section::Constraints) {
            Ok(())
        } else if scanner.is_at_sign() || !scanner.name(true).0.is_empty() {
            Err((scanner.word(), terms_on_the_right()))
        } else {
            Err(self.unexpected("the end of the line"))
        }
    }

    fn bound(&mut self) -> Result<(), Fault<'t>> {
        let mut ahead = self.scanner;
        let mut first = None;
        if let Some(limit) = ahead.limit()
            && !self.is_column_here()
            && (self.scanner.spacing == Spacing::Typed || !ahead.is_glued() || ahead.is_at_relation())
        {
            self.scanner = ahead;
            first = Some((limit, self.relation()?));
        }
        let name = self.scanner.whole_name();
        if name.is_empty() || (first.is_some() && self.is_at_next_statement() && !self.is_column_like_header()) {
            return Err(self.unexpected("a column's name"));
        }
        self.scanner.take(name.len());
        let spot = self.scanner.word();
        let kinds = match (first, self.scanner.relation()) {
            (None, None) if self.scanner.take_word("free") => [Some(BoundKind::Free), None],
            (None, None) => {
                let hint = did_you_mean(name, keywords()).unwrap_or("a bound is like `x <= 4` or `x free`".into());
                return Err((name, Diagnostic::error(format!("`{name}` is given no bound")).suggest(hint)));
            }
            (None, Some(relation)) => [Some(bound_kind(relation, self.limit()?)), None],
            (Some((limit, relation)), None) => [Some(bound_kind(mirrored(relation), limit)), None],
            (Some(first), Some(relation)) => {
                let (lower, upper) = interval(first, (self.limit()?, relation)).map_err(|error| (spot, error))?;
                [Some(BoundKind::Lower(lower)), Some(BoundKind::Upper(upper))]
            }
        };
        self.hyphens.note_declared(name);
        if let Some(column) = self.builder.declared_column(name) {
            kinds.into_iter().flatten().for_each(|kind| self.builder.add_bound(column, kind));
        }
        Ok(())
    }

    fn integer(&mut self, is_binary: bool) -> Result<(), Fault<'t>> {
        let name = self.scanner.whole_name();
        if name.is_empty() {
            return Err(self.unexpected("a column's name"));
        }
        let is_title = self.scanner.gap().ends_with('\n') && name.starts_with(char::is_uppercase) && name.len() > 5;
        if is_title && name.chars().all(char::is_alphabetic) && !self.is_column_here() {
            let error = Diagnostic::error(format!("`{name}` is neither a column nor a section that is known"));
            return Err((name, error.maybe_suggest(did_you_mean(name, keywords()))));
        }
        self.scanner.take(name.len());
        self.hyphens.note_declared(name);
        let Some(column) = self.builder.declared_column(name) else { return Ok(()) };
        self.builder.report.integer(column);
        if is_binary {
            self.builder.add_binary(column);
        }
        Ok(())
    }
}

/// Takes the `Weight=` of an objective, or its like.
fn attribute(scanner: &mut Scanner) -> Option<&'static str> {
    let mut ahead = *scanner;
    let word = ATTRIBUTES.into_iter().find(|word| ahead.take_word(word)).filter(|_| ahead.take_text("="))?;
    *scanner = ahead;
    Some(word)
}

/// The relation with its sides exchanged.
fn mirrored(relation: RowKind) -> RowKind {
    match relation {
        RowKind::AtMost => RowKind::AtLeast,
        RowKind::AtLeast => RowKind::AtMost,
        same => same,
    }
}

fn bound_kind(relation: RowKind, limit: f64) -> BoundKind {
    match relation {
        RowKind::AtMost => BoundKind::Upper(limit),
        RowKind::AtLeast => BoundKind::Lower(limit),
        _ => BoundKind::Fixed(limit),
    }
}

/// The lower and upper limit of `first <= … <= second` or `first >= … >= second`.
fn interval(first: (f64, RowKind), second: (f64, RowKind)) -> Result<(f64, f64), Diagnostic> {
    match (first.1, second.1) {
        (RowKind::AtMost, RowKind::AtMost) => Ok((first.0, second.0)),
        (RowKind::AtLeast, RowKind::AtLeast) => Ok((second.0, first.0)),
        _ => Err(Diagnostic::error("the two relations of a range must both be `<=`, or both `>=`")),
    }
}

fn refusal(what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} are refused: HYBRID solves linear problems, with or without integers"))
}

fn terms_on_the_right() -> Diagnostic {
    Diagnostic::error("only a number may stand to the right of a relation")
        .suggest("move the terms to the left, and start each row on a new line")
}

fn is_lp_solve(mut scanner: Scanner) -> bool {
    let has_its_comment = scanner.rest().starts_with("/*") || scanner.rest().starts_with("//");
    has_its_comment || (scanner.line().contains(';') && scanner.label().is_some())
}

fn lp_solve_refusal() -> Diagnostic {
    Diagnostic::error("this is lp_solve's dialect of the LP format, which is not read")
        .suggest("convert it: lp_solve -S3 -parse model.lp -wfmps model.mps")
}
