//! From a model's variables to a compared decision.

use crossterm::event::{Event as TerminalEvent, KeyCode, KeyEvent, KeyModifiers};

use super::Driver;
use crate::model::chart::Form;
use crate::session::Opening;
use crate::tui::{Launch, ascii};

/// Wind costs 1 and gas 2, and ten units are needed. Leaving one unserved costs 10,000.
const SUPPLY: &str = "NAME supply\nROWS\n N cost\n G demand\nCOLUMNS\n build(wind) cost 1 demand 1\n \
    build(gas) cost 2 demand 1\n unmet cost 10000 demand 1\nRHS\n rhs demand 10\nENDATA\n";

#[test]
fn the_end_of_a_range_becomes_a_solution_and_is_compared() {
    let mut driver = Driver::model(SUPPLY);
    driver.press("V w 10 Enter").shows("at most 10% worse than #1").shows("4 of 4 ends");
    let bars = &driver.workspace().session.work().ranges.as_ref().unwrap().bars;
    let ends: Vec<_> = bars.iter().flat_map(|bar| bar.ends).map(|end| end.unwrap().unwrap().unwrap()).collect();
    assert!(ends.iter().zip([9.0, 11.0, 0.0, 1.0]).all(|(end, right)| (end - right).abs() < 1e-6), "{ends:?}");
    let before = driver.workspace().session.inputs().clone();
    driver.press("Enter").shows("What changed").shows("build(gas)").shows("least build(wind)").shows("+1.0000  worse");
    let session = &driver.workspace().session;
    assert!(session.inputs().identical(&before) && session.current().unwrap().id == 1);
    assert!((session.history()[1].plan().unwrap().column_values[0] - 9.0).abs() < 1e-9);
}

#[test]
fn a_penalty_trap_is_named_and_mended_by_one_key() {
    let mut driver = Driver::model(SUPPLY);
    driver.press("a min Space build(wind) Space + Space 0.1 Space build(gas) Enter Enter F5").shows("through unmet");
    driver.press("A").shows("Required served: unmet <= 0").press("e").hides("through unmet");
    assert!((driver.workspace().session.criteria_table()[0].nadir.unwrap() - 20.0).abs() < 1e-5);
}

#[test]
fn a_snapshot_keeps_the_dashboard_the_ranges_and_the_captions() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.ron");
    let mut driver = Driver::sample("power");
    driver.press("n Tab M$ Tab Enter").shows("cost (M$)").press("V w Enter V ↓ ↓ Space y F2 Tab");
    driver.paste(path.to_str().unwrap()).press("Enter").shows("Saved");
    let mut opened = Driver::new(Launch::Open(Opening::of(&path)));
    let [old, new] = [&driver, &opened].map(|driver| driver.workspace().session.work());
    assert!(old.dashboard == new.dashboard && new.dashboard[0].form == Form::Lines && old.ranges == new.ranges);
    opened.shows("(pinned)").shows("cost (M$)").press("N").shows("capacity(wind)");
}

#[test]
fn the_history_and_the_comparison_export_as_csv() {
    let folder = tempfile::tempdir().unwrap();
    let mut driver = Driver::model(SUPPLY);
    driver.press("V w 10 Enter Enter");
    let mut export = |keys: &str, name: &str| {
        let path = folder.path().join(name);
        driver.press(keys).paste(path.to_str().unwrap()).press("Enter").shows("Wrote the table");
        std::fs::read_to_string(path).unwrap().replace('"', "")
    };
    let history = export("c", "history.csv");
    assert!(history.starts_with("solution,time,status,note,objective\n") && history.lines().count() == 3, "{history}");
    let comparison = export("Tab c", "comparison.csv");
    assert!(
        comparison.contains("label,build(gas),0,1,1") && comparison.contains("criterion,objective,10,11,1"),
        "{comparison}"
    );
}

#[test]
fn a_constraint_is_plotted_as_its_duals() {
    let model = "min\n o: 2 p(2030) + 5 p(2031)\nst\n need(2030): p(2030) >= 1\n need(2031): p(2031) >= 1\nend\n";
    let mut driver = Driver::model(model);
    driver
        .press("V → End")
        .shows("2 periods")
        .press("Space ^")
        .shows("mean dual of need(*) peaks at 5.0000 in period 2031");
}

#[test]
fn a_move_is_explained() {
    Driver::sample("flood")
        .press("450 F5")
        .shows("You raised the RFP of peak, and it rose by")
        .shows("l sets a hard limit");
}

#[test]
fn alt_gr_types_its_character() {
    let mut driver = Driver::sample("mann04");
    driver.press("F2");
    driver.feed(TerminalEvent::Key(KeyEvent::new(KeyCode::Char('@'), KeyModifiers::CONTROL | KeyModifiers::ALT)));
    driver.shows("@");
}

#[test]
fn every_view_can_be_drawn_in_ascii() {
    let mut driver = Driver::sample("mann04");
    for keys in ["e", "2.6 F5 h", "m", "V w Enter", "f", "d"] {
        ascii::reduce(&mut driver.press(keys).buffer);
        assert!(
            driver.screen().is_ascii() && !driver.screen().replace("here?", "").contains('?'),
            "{}",
            driver.screen()
        );
    }
}

#[test]
fn a_move_is_told_in_the_direction_that_it_took_for_both_senses() {
    let mut driver = Driver::sample("flood");
    driver.press("-").shows("You lowered the RFP of peak, and it fell by");
    driver.press("↓ -").shows("You lowered the RFP of power, and it fell by");
    driver.press("+").shows("You raised the RFP of power, and it rose by");
}

#[test]
fn letters_typed_after_a_slash_search_the_list_and_move_no_wish() {
    let mut driver = Driver::sample("power");
    let before = driver.workspace().session.inputs().clone();
    driver.press("V / _ Backspace capac Enter Enter").shows("capacity(*) by index 1");
    driver.press("_").shows("no RFP has moved").press("e Tab z -").shows("no RFP has moved");
    assert!(driver.workspace().session.inputs().identical(&before));
    for keys in ["z e Tab Tab Tab", "h", "h Tab", "d", "V Tab Tab"] {
        driver.press(keys).press("/").shows("Go to which line?").press("Esc");
    }
}

#[test]
fn the_guess_about_time_is_shown_on_opening_and_a_key_changes_it() {
    let model = "min\n o: p(1,2030) + p(2,2030) + p(1,2040) + p(2,2040)\nst\n a: p(1,2030) + p(2,2030) >= 1\nend\n";
    let mut driver = Driver::model(model);
    driver.shows("Time is taken to be p(*,{t}) (2030 to 2040").press("@").shows("now: 2 labels from 2030");
    driver.press("↓ Enter").shows("TIME p({t},*)");
    assert_eq!(driver.workspace().session.instance().periods.axes[0].summary(), "1 to 2, 2 periods");
}

/// Sixty plants, of which the first is the cheapest. Nothing is kept in stock.
fn plants() -> Driver {
    let sum = |cost: fn(usize) -> usize| (0..60).map(|n| format!(" + {} build(E{n})", cost(n))).collect::<String>();
    let stock = "stock(2030) + stock(2040)";
    Driver::model(&format!(
        "min\n {stock} + use(2030) + 2 use(2040){}\nst\n need: {} >= 10\n use(2040) >= 1\nend",
        sum(|n| n + 1),
        sum(|_| 1)
    ))
}

#[test]
fn marked_labels_get_their_own_ranges_under_their_readable_names() {
    let mut driver = plants();
    driver.press("V w").shows("total of 60").press("Esc Enter ↓ L Nuclear Enter").shows("Nuclear");
    driver.press("* ↓ *").shows("2 marked").press("w Enter").shows("4 of 4 ends").shows("build(Nuclear)");
    let bars = &driver.workspace().session.work().ranges.as_ref().unwrap().bars;
    assert_eq!(bars.iter().map(|bar| &*bar.label).collect::<Vec<_>>(), ["build(E1)", "build(E3)"]);
    assert_eq!(driver.workspace().session.history().len(), 1, "a label needs no solve");
    driver.press("u").shows("build(E1)");
}

#[test]
fn the_first_plot_is_not_all_zero() {
    let model = "min\n stock(2030) + stock(2040) + use(2030) + use(2040)\nst\n use(2040) >= 1\nend";
    let driver = Driver::model(model);
    assert_eq!(crate::tui::panes::time::gallery::shown(driver.workspace(), 1)[0].curves.title, "use");
}

#[test]
fn serial_names_are_pointed_out_at_once() {
    let sum: String = (1..30).map(|n| format!(" + x{n}")).collect();
    Driver::model(&format!("min\n x0\nst\n x0{sum} >= 1\nend")).shows("serial names").shows("symbolic_solver_labels");
    plants().hides("serial names");
}

#[test]
fn the_report_takes_a_title_and_sections_and_asks_before_it_replaces_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let mut driver = Driver::sample("mann04");
    driver.press("p").paste(path.to_str().unwrap()).press("Tab Growth Tab steering Enter").shows("Wrote the report");
    driver.press("p").paste(path.to_str().unwrap()).press("Enter").shows("Replace the file?");
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.contains("<h1>Growth<") && page.contains("mann04.ron --from 1") && !page.contains("id=\"front\""));
}
