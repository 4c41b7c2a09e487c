//! The few pieces of markup that the page needs.

use std::fmt::{self, Display, Write};

use plotters::style::RGBColor;

use super::colours;
use crate::numbers::{harmless, scientific, significant};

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

/// Items are markup. Nothing if there are none.
pub fn list(items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| format!("<li>{item}</li>\n")).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

/// So many digits, with thin spaces between the thousands. The script writes numbers the same way.
pub fn number(value: f64, digits: usize) -> String {
    if !(1e4..1e15).contains(&value.abs()) {
        return significant(scientific(value, digits).parse().unwrap_or(value), digits);
    }
    let whole = format!("{:.0}", scientific(value.abs(), digits).parse().unwrap_or(value));
    let groups: Vec<_> = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join("\u{202f}"))
}

/// A value to five digits, or a dash for one that is not known.
pub fn figures(value: Option<f64>) -> String {
    value.filter(|value| !value.is_nan()).map_or("–".into(), |value| number(value, 5))
}

/// A share in per cent, rounded up to two digits so that it is still a bound.
pub fn percent_above(share: f64) -> String {
    let last = 10f64.powf(share.max(1e-4).log10().floor() - 1.0);
    format!("{}%", significant(100.0 * (share.max(1e-4) / last).ceil() * last, 3))
}

/// Filled to so many per cent, with a mark at another place.
pub fn bar(percent: f64, mark: Option<f64>) -> String {
    let mark = mark.map_or(String::new(), |mark| format!("<b style=\"left: {:.1}%\"></b>", mark.clamp(0.0, 100.0)));
    format!("<span class=\"bar\"><i style=\"width: {:.1}%\"></i>{mark}</span>", percent.clamp(0.0, 100.0))
}

/// A colour and what it means, which is plain text.
pub fn key(colour: RGBColor, meaning: &str) -> String {
    format!("<span class=\"key\"><i style=\"background: {}\"></i>{}</span>", colours::code(colour), Text(meaning))
}

pub fn legend(keys: impl Iterator<Item = String>) -> String {
    format!("<p class=\"legend aside\">{}</p>\n", keys.collect::<Vec<_>>().join(" "))
}

/// Cells are markup. The first of each row is its heading.
pub fn table(titles: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    let row = |cells: Vec<String>, headings: usize| {
        let cell = |(position, cell): (usize, String)| {
            let tag = if position < headings { "th" } else { "td" };
            format!("<{tag}>{cell}</{tag}>")
        };
        format!("<tr>{}</tr>\n", cells.into_iter().enumerate().map(cell).collect::<String>())
    };
    let head = row(titles, usize::MAX);
    let body = rows.map(|cells| row(cells, 1)).collect::<String>();
    format!(
        "<div class=\"scroll\" tabindex=\"0\"><table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table></div>\n"
    )
}

/// A chart under its caption, which is plain text.
pub fn figure(caption: &str, svg: &str) -> String {
    format!("<figure>\n<figcaption>{}</figcaption>\n{svg}</figure>\n", Text(caption))
}
