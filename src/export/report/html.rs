//! The few pieces of markup that the page needs.

use std::fmt::{self, Display, Write};

use crate::numbers::harmless;

/// Displays a name or comment so that it stays text.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> = self.0.lines().map(|line| harmless(&line.replace('\t', " ")).into_owned()).collect();
        lines.join("\n").chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' | '\'' => write!(out, "&#{};", u32::from(c)),
            _ => out.write_char(c),
        })
    }
}

/// Nothing if the comment is empty.
pub fn comment(text: &str) -> String {
    if text.trim().is_empty() { String::new() } else { format!("<p class=\"comment\">{}</p>\n", Text(text)) }
}

/// Cells are markup. The first of each row is its heading, and the column at `words` holds prose.
pub fn table(titles: Vec<String>, rows: impl Iterator<Item = Vec<String>>, words: Option<usize>) -> String {
    let row = |cells: Vec<String>, headings: usize| {
        let cell = |(position, cell): (usize, String)| {
            let tag = if position < headings { "th" } else { "td" };
            format!("<{tag}{}>{cell}</{tag}>", if Some(position) == words { " class=\"words\"" } else { "" })
        };
        format!("<tr>{}</tr>\n", cells.into_iter().enumerate().map(cell).collect::<String>())
    };
    let head = row(titles, usize::MAX);
    let body = rows.map(|cells| row(cells, 1)).collect::<String>();
    format!("<div class=\"scroll\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table></div>\n")
}

/// A chart under its caption, which is plain text.
pub fn figure(caption: &str, svg: &str) -> String {
    format!("<figure>\n<figcaption>{}</figcaption>\n{svg}</figure>\n", Text(caption))
}
