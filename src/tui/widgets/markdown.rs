//! Markdown laid out as lines of a given width.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::text::{width, words};
use crate::tui::theme;

/// Cells between the columns of a table.
const GUTTER: usize = 2;

#[derive(Debug, Default)]
pub struct Document {
    pub lines: Vec<Vec<Word>>,
    /// The targets of the links, in reading order.
    pub links: Vec<String>,
}

#[derive(Debug, Clone)]
pub struct Word {
    pub text: String,
    pub style: Style,
    /// An index into [`Document::links`].
    pub link: Option<usize>,
}

impl Word {
    fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), style: theme::PLAIN, link: None }
    }
}

impl Document {
    pub fn new(source: &str, room: usize) -> Self {
        let mut writer = Writer { room: room.max(8), ..Writer::default() };
        Parser::new_ext(source, Options::ENABLE_TABLES).for_each(|event| writer.take(event));
        let mut document = writer.document;
        document.lines.pop_if(|line| line.is_empty());
        document
    }

    pub fn line_of(&self, link: usize) -> Option<usize> {
        self.lines.iter().position(|line| line.iter().any(|word| word.link == Some(link)))
    }

    /// The lines, with one link highlighted.
    pub fn styled(&self, selected: Option<usize>) -> Vec<Line<'static>> {
        let span = |word: &Word| {
            let chosen = word.link.is_some() && word.link == selected;
            Span::styled(word.text.clone(), if chosen { word.style.patch(theme::SELECTED) } else { word.style })
        };
        self.lines.iter().map(|line| line.iter().map(span).collect()).collect()
    }
}

#[derive(Default)]
struct Writer {
    room: usize,
    document: Document,
    /// The paragraph, item or cell being read.
    pending: Vec<Word>,
    styles: Vec<Style>,
    link: Option<usize>,
    /// The next number of an ordered list.
    number: Option<u64>,
    verbatim: bool,
    table: Vec<Vec<Vec<Word>>>,
}

impl Writer {
    fn take(&mut self, event: Event) {
        match event {
            Event::Start(tag) => self.open(tag),
            Event::End(tag) => self.close(tag),
            Event::Text(text) if self.verbatim => {
                self.document.lines.extend(text.lines().map(|line| vec![Word::plain(format!("  {line}"))]));
            }
            Event::Text(text) | Event::InlineHtml(text) => self.write(&text, theme::PLAIN),
            Event::Code(text) => self.write(&text, theme::KEY),
            Event::SoftBreak | Event::HardBreak => self.write(" ", theme::PLAIN),
            _ => {}
        }
    }

    fn open(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { .. } | Tag::Strong => self.styles.push(theme::STRONG),
            Tag::Emphasis => self.styles.push(theme::PLAIN.italic()),
            Tag::Link { dest_url, .. } => {
                self.link = Some(self.document.links.len());
                self.document.links.push(dest_url.trim_start_matches('#').into());
                self.styles.push(theme::LINK);
            }
            Tag::List(first) => self.number = first,
            Tag::CodeBlock(_) => self.verbatim = true,
            Tag::TableHead => {
                self.styles.push(theme::FAINT);
                self.table.push(Vec::new());
            }
            Tag::TableRow => self.table.push(Vec::new()),
            _ => {}
        }
    }

    fn close(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Heading(_) | TagEnd::Strong | TagEnd::Emphasis | TagEnd::TableHead | TagEnd::Link => {
                self.styles.pop();
                self.link = self.link.filter(|_| tag != TagEnd::Link);
            }
            TagEnd::Item => {
                let bullet = self.number.map_or_else(|| "• ".into(), |number| format!("{number}. "));
                self.number = self.number.map(|number| number + 1);
                self.flush(&bullet);
            }
            TagEnd::TableCell => {
                if let Some(row) = self.table.last_mut() {
                    row.push(std::mem::take(&mut self.pending));
                }
            }
            TagEnd::Table => self.flush_table(),
            _ => {}
        }
        if matches!(tag, TagEnd::Heading(_) | TagEnd::Paragraph | TagEnd::List(_) | TagEnd::CodeBlock | TagEnd::Table) {
            self.verbatim = false;
            self.flush("");
            self.document.lines.push(Vec::new());
        }
    }

    fn write(&mut self, text: &str, style: Style) {
        let style = self.styles.iter().fold(style, |style, &outer| style.patch(outer));
        self.pending.extend(words(text, self.room).map(|text| Word { text: text.into(), style, link: self.link }));
    }

    fn flush(&mut self, bullet: &str) {
        let lines = fill(&std::mem::take(&mut self.pending), self.room - width(bullet));
        for (index, mut line) in lines.into_iter().enumerate() {
            line.insert(0, Word::plain(if index == 0 { bullet.into() } else { " ".repeat(width(bullet)) }));
            self.document.lines.push(line);
        }
    }

    /// The last column wraps; the others are as wide as their cells. An empty heading row is left out.
    fn flush_table(&mut self) {
        let table = std::mem::take(&mut self.table);
        let widest = |column: usize| table.iter().filter_map(|row| row.get(column)).map(|cell| cells(cell)).max();
        for row in &table {
            let Some((last, others)) = row.split_last() else { continue };
            let mut lead = Vec::new();
            for (column, cell) in others.iter().enumerate() {
                lead.extend_from_slice(cell);
                lead.push(Word::plain(" ".repeat(widest(column).unwrap_or(0) + GUTTER - cells(cell))));
            }
            let indent = cells(&lead);
            for line in fill(last, self.room.saturating_sub(indent).max(8)) {
                let lead = std::mem::replace(&mut lead, vec![Word::plain(" ".repeat(indent))]);
                self.document.lines.push([lead, line].concat());
            }
        }
    }
}

fn cells(words: &[Word]) -> usize {
    words.iter().map(|word| width(&word.text)).sum()
}

/// Breaks lines only after a space, so that a comma stays with the link before it.
fn fill(words: &[Word], room: usize) -> Vec<Vec<Word>> {
    let mut lines: Vec<Vec<Word>> = Vec::new();
    for group in words.split_inclusive(|word| word.text.ends_with(' ')) {
        match lines.last_mut() {
            Some(line) if cells(line) + cells(group) <= room => line.extend_from_slice(group),
            _ => lines.push(group.to_vec()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paragraphs_lists_and_tables_wrap_with_their_links() {
        let source = "See the [payoff table](#payoff), then:\n\n1. aim high, and solve\n\n| | |\n|-|-|\n| `F5` | solves it once more |";
        let document = Document::new(source, 18);
        let lines: Vec<_> = document.styled(None).iter().map(|line| line.to_string().trim_end().to_owned()).collect();
        let expected = [
            "See the payoff",
            "table, then:",
            "",
            "1. aim high, and",
            "   solve",
            "",
            "F5  solves it",
            "    once more",
        ];
        assert_eq!(lines, expected);
        assert_eq!((document.links[0].as_str(), document.line_of(0)), ("payoff", Some(0)));
    }
}
