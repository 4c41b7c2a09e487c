//! One self-contained HTML page for the decision maker. It fetches nothing, and reads without its script.

mod alternatives;
mod assumptions;
mod charts;
mod colours;
mod content;
mod decision;
mod front;
mod html;
mod plans;
mod scenarios;
mod steering;

pub use content::{Alternative, Content, Course, Measure, Steering, Trial, Trials};
use html::Text;

/// The parts of the page, in their order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Decision,
    Assumptions,
    Steering,
    Front,
    Alternatives,
    Scenarios,
    Differences,
    Ranges,
    Operation,
}

type Writer = fn(&Content) -> String;

/// A section that has nothing to show is empty.
const SECTIONS: [(Section, &str, Writer); 9] = [
    (Section::Decision, "decision", decision::section),
    (Section::Assumptions, "assumptions", assumptions::section),
    (Section::Steering, "steering", steering::section),
    (Section::Front, "front", front::section),
    (Section::Alternatives, "alternatives", alternatives::section),
    (Section::Scenarios, "scenarios", scenarios::section),
    (Section::Differences, "differences", plans::differences),
    (Section::Ranges, "ranges", plans::ranges),
    (Section::Operation, "operation", plans::dashboard),
];

impl Section {
    pub fn all() -> Vec<Self> {
        SECTIONS.map(|own| own.0).into()
    }

    pub fn words() -> String {
        SECTIONS.map(|own| own.1).join(", ")
    }

    /// Reads words that commas or blanks separate. Those after a minus are left out, from all if no other is named.
    pub fn parse_list(text: &str) -> Result<Vec<Self>, String> {
        let mut lists = [Vec::new(), Vec::new()];
        for word in text.split([',', ' ']).filter(|word| !word.is_empty()) {
            let name = word.trim_start_matches('-');
            let known = SECTIONS.iter().find(|own| own.1.eq_ignore_ascii_case(name));
            let known = known.ok_or_else(|| format!("there is no section `{name}`; they are {}", Self::words()))?;
            lists[usize::from(name != word)].push(known.0);
        }
        let [named, dropped] = lists;
        let is_wanted = |own: &Self| (named.is_empty() || named.contains(own)) && !dropped.contains(own);
        Ok(Self::all().into_iter().filter(is_wanted).collect())
    }
}

pub fn page(content: &Content) -> String {
    let wanted = SECTIONS.iter().filter(|own| content.sections.contains(&own.0));
    let body = wanted.map(|(_, name, write)| match write(content) {
        text if text.is_empty() => text,
        text => format!("<section id=\"{name}\">\n{text}</section>\n"),
    });
    let title = Text(&content.title);
    let caveats = content.caveats.iter().map(|text| format!("<p class=\"caveat\" role=\"note\">{}</p>\n", Text(text)));
    let note = html::comment(content.note);
    // The script is the same on every page. It reads the user's texts from the elements, where they are escaped.
    let script = content.steering.as_ref().map(|_| format!("<script>\n{}</script>\n", include_str!("steering.js")));
    let (rows, columns) = (content.instance.rows.len(), content.instance.columns.len());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<main>\n\
         <h1>{title}</h1>\n{caveats}{note}{body}</main>\n\
         <footer>Made with HYBRID {version} from a linear model of {rows} rows and {columns} columns.</footer>\n\
         {script}</body>\n</html>\n",
        style = include_str!("style.css"),
        caveats = caveats.collect::<String>(),
        body = body.collect::<String>(),
        script = script.unwrap_or_default(),
        version = env!("CARGO_PKG_VERSION"),
    )
}
