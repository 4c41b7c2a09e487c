//! The help pages: the Markdown of `assets/help`, and pages made from the tables of statements and keys.
//!
//! In the Markdown, a heading `# Title {#name}` starts a page, and `[words](#name)` links to it.

use std::borrow::Cow;
use std::sync::LazyLock;

use super::keymap::{Binding, Context};
use crate::model::settings::{STATEMENTS, Statement};

const CHAPTERS: [(&str, &str); 11] = [
    ("First steps", include_str!("../../assets/help/basics.md")),
    ("Criteria and wishes", include_str!("../../assets/help/criteria.md")),
    ("Trajectories", include_str!("../../assets/help/trajectories.md")),
    ("The model", include_str!("../../assets/help/model.md")),
    ("History and front", include_str!("../../assets/help/history.md")),
    ("What if", include_str!("../../assets/help/scenarios.md")),
    ("Integers", include_str!("../../assets/help/integers.md")),
    ("Files", include_str!("../../assets/help/files.md")),
    ("When something is wrong", include_str!("../../assets/help/trouble.md")),
    (SPECS_CHAPTER, include_str!("../../assets/help/solver.md")),
    ("Tutorial", include_str!("../../assets/help/tutorial.md")),
];

const SPECS_CHAPTER: &str = "Specs and log";
const STATEMENT_CHAPTER: &str = "Statements";

#[derive(Debug)]
pub struct Page {
    pub name: String,
    pub title: String,
    pub chapter: &'static str,
    pub body: String,
}

/// What the viewer shows: a page, with what applies where F1 was pressed.
#[derive(Debug, Clone, PartialEq)]
pub struct Topic {
    pub page: Cow<'static, str>,
    /// Its keys follow the page.
    pub context: Option<Context>,
    /// The message on the screen, which precedes the page.
    pub refusal: Option<String>,
}

impl Topic {
    pub fn of(page: &str) -> Self {
        Self { page: page.to_owned().into(), context: None, refusal: None }
    }

    /// The title and the Markdown.
    pub fn text(&self) -> (&'static str, String) {
        let Some(page) = page(&self.page).or(page("index")) else { return Default::default() };
        let mut text = String::new();
        if let Some(refusal) = &self.refusal {
            text += &format!("**Not done:** {}. [Nothing has changed](#refused).\n\n", literal(refusal));
        }
        text += &page.body;
        let own = self.context.or_else(|| Context::all().find(|context| context.page() == page.name));
        if let Some(context) = own {
            let local = |binding: &&Binding| binding.scope.is_local();
            text += &format!("\n\n## Keys here\n\n{}", key_table(context, context.bindings().filter(local)));
            let whole = self::page(context.page()).filter(|whole| whole.name != page.name);
            text += &whole.map(|whole| format!("\nMore: {}", link(whole))).unwrap_or_default();
        }
        (&page.title, text + "\n\n[All keys](#keys) · [How HYBRID works](#overview) · [Index](#index)")
    }
}

pub fn page(name: &str) -> Option<&'static Page> {
    pages().iter().find(|page| page.name == name)
}

pub fn pages() -> &'static [Page] {
    static PAGES: LazyLock<Vec<Page>> = LazyLock::new(|| {
        let mut pages: Vec<_> = CHAPTERS.into_iter().flat_map(written).collect();
        pages.extend([keys(), statements()]);
        pages.extend(STATEMENTS.iter().map(statement));
        pages.push(index(&pages));
        pages
    });
    &PAGES
}

pub fn statement_page(statement: &Statement) -> String {
    format!("statement-{}", statement.keywords[0].to_lowercase())
}

fn written((chapter, source): (&'static str, &str)) -> Vec<Page> {
    let source = format!("\n{}", source.replace('\r', ""));
    let page = |section: &str| {
        let (heading, body) = section.split_once('\n')?;
        let (title, name) = heading.strip_suffix('}')?.split_once(" {#")?;
        Some(Page { name: name.into(), title: title.into(), chapter, body: body.trim().into() })
    };
    source.split("\n# ").filter_map(page).collect()
}

/// Text that Markdown leaves as it is.
fn literal(text: &str) -> String {
    text.chars().flat_map(|c| c.is_ascii_punctuation().then_some('\\').into_iter().chain([c])).collect()
}

fn link(page: &Page) -> String {
    format!("[{}](#{})", literal(&page.title), page.name)
}

fn key_table<'a>(context: Context, bindings: impl Iterator<Item = &'a Binding>) -> String {
    let row = |binding: &Binding| {
        let keys: Vec<_> = binding.keys(context).map(|key| format!("`{key}`")).collect();
        format!("| {} | {} |\n", keys.join(" "), binding.meaning)
    };
    format!("| | |\n|-|-|\n{}", bindings.map(row).collect::<String>())
}

fn keys() -> Page {
    let pane = Context::Pane(super::keymap::PaneId::Statistics);
    let table = key_table(pane, pane.bindings().filter(|binding| !binding.scope.is_local()));
    let body =
        format!("These work in every pane. F1 in a pane lists its own keys. The [mouse](#mouse) works too.\n\n{table}");
    Page { name: "keys".into(), title: "All keys".into(), chapter: CHAPTERS[0].0, body }
}

fn statements() -> Page {
    let mut body = String::from("A statement of the [specs](#specs) is a keyword, often with a value.\n");
    for group in STATEMENTS.chunk_by(|a, b| a.scope == b.scope) {
        body += &format!("\n## {}\n\n| | |\n|-|-|\n", group[0].scope.title());
        for statement in group {
            let keyword = statement.keywords[statement.keywords.len() - 1];
            body += &format!("| [{keyword}](#{}) | {} |\n", statement_page(statement), literal(statement.meaning));
        }
    }
    Page { name: "statements".into(), title: "All statements".into(), chapter: SPECS_CHAPTER, body }
}

fn statement(statement: &Statement) -> Page {
    let range = statement.range_text().map(|range| format!("| Range | {range} |\n")).unwrap_or_default();
    let body = format!(
        "**{}.** {}\n\n| | |\n|-|-|\n| Form | {} |\n| Default | {} |\n{range}| Group | [{}](#statements) |",
        literal(statement.meaning),
        literal(statement.help),
        literal(&statement.syntax()),
        literal(&statement.default_text()),
        statement.scope.title(),
    );
    Page { name: statement_page(statement), title: statement.keywords.join(", "), chapter: STATEMENT_CHAPTER, body }
}

fn index(pages: &[Page]) -> Page {
    let chapter = |(chapter, _)| {
        let links: Vec<_> = pages.iter().filter(|page| page.chapter == chapter).map(link).collect();
        format!("**{chapter}:** {}", links.join(" · "))
    };
    let body = format!("`Tab` selects a link, and `/` searches all pages.\n\n{}", CHAPTERS.map(chapter).join("\n\n"));
    Page { name: "index".into(), title: "Index".into(), chapter: CHAPTERS[0].0, body }
}
