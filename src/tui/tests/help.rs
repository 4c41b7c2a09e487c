//! Every context, column, keyword and key has its page, and every link leads to one.

use std::collections::HashSet;

use super::{Driver, keys_of};
use crate::model::settings::Statement;
use crate::tui::help::{self, Topic};
use crate::tui::keymap::{BINDINGS, Context};
use crate::tui::panes::explore::{criteria, log};
use crate::tui::tutorial::STEPS;
use crate::tui::widgets::markdown::Document;

#[track_caller]
fn require_page(name: &str) {
    assert!(help::page(name).is_some_and(|page| page.body.len() > 60), "no help page `{name}`");
}

#[test]
fn every_context_column_and_step_has_a_page() {
    Context::all().for_each(|context| require_page(context.page()));
    criteria::COLUMNS.iter().for_each(|column| require_page(column.3));
    log::COLUMNS.iter().for_each(|column| require_page(column.2));
    STEPS.iter().for_each(|step| require_page(step.0));
}

#[test]
fn f1_on_any_keyword_of_the_specs_explains_it() {
    let mut driver = Driver::sample("mann04");
    driver.press("Tab Tab Enter");
    for (statement, keyword) in Statement::all_keywords() {
        require_page(&help::statement_page(statement));
        let title = format!("Help: {}", statement.keywords.join(", "));
        driver.press("Ctrl-U").paste(keyword).press("F1").shows(&title).shows("Default").press("Esc");
    }
}

#[test]
fn every_key_works_and_is_explained_where_it_works() {
    let general = Topic::of("keys").text().1;
    for context in Context::all() {
        let text = Topic { context: Some(context), ..Topic::of(context.page()) }.text().1 + &general;
        for binding in context.bindings() {
            assert!(text.contains(binding.meaning), "{binding:?} is not explained in {context:?}");
            binding.keys(context).for_each(|key| assert!(context.action(keys_of(key)[0]).is_some(), "{key} is dead"));
        }
    }
    for binding in BINDINGS {
        assert!(Context::all().flat_map(Context::bindings).any(|used| used.meaning == binding.meaning), "{binding:?}");
    }
}

#[test]
fn links_lead_somewhere_and_to_every_page() {
    let links = |page: &help::Page| Document::new(&Topic::of(&page.name).text().1, 80).links;
    let targets: HashSet<_> = help::pages().iter().flat_map(links).collect();
    let names: HashSet<_> = help::pages().iter().map(|page| page.name.clone()).collect();
    assert_eq!(names.len(), help::pages().len(), "two pages share a name");
    assert_eq!(targets.symmetric_difference(&names).collect::<Vec<_>>(), [] as [&String; 0]);
}

#[test]
fn every_dialog_has_a_page() {
    let mut driver = Driver::sample("flood");
    let dialogs = [
        "F2",
        "F3",
        "x",
        "p",
        ":",
        "P",
        "M",
        "B",
        "!",
        "J",
        "a",
        "a objective Enter",
        "W",
        "n",
        "c",
        "/",
        "↓ c",
        "c Enter",
        "c n",
        "↑ Tab L",
        "Tab n",
        "m c",
        "n",
        "Tab c",
        "h n",
    ];
    for keys in dialogs {
        driver.press(keys);
        assert!(!driver.app.shell.dialogs.is_empty(), "{keys} opened nothing:\n{}", driver.screen());
        require_page(&crate::tui::update::topic(&driver.app).page);
        driver.app.shell.dialogs.clear();
    }
}

#[test]
fn pages_are_found_by_link_index_and_search() {
    let mut driver = Driver::sample("mann04");
    driver.press("F1").shows("Help: RFP").press("Tab Enter").shows("Help: The criteria table");
    driver.press("Backspace").shows("Help: RFP").press("i").shows("Help: Index");
    driver.press("/ irreducible Enter").shows("Help: Infeasible").press("Esc").hides("Help:");
}

#[test]
fn f1_follows_the_column_and_the_error() {
    let mut driver = Driver::sample("mann04");
    driver.press("→ → F1").shows("Help: UTOPIA").press("Esc Shift-Tab → F1").shows("Help: RINF").press("Esc Tab");
    driver.press("w 0 Enter").shows("must be a positive number").press("F1").shows("Not done: the weight of cons");
}
