//! Each view at both sizes. After a deliberate change, `INSTA_UPDATE=always cargo test screens` renews the snapshots.

use jiff::tz::TimeZone;

use super::{Driver, NOON};
use crate::session::Event as Notification;
use crate::solver::Iteration;
use crate::tui::Launch;
use crate::tui::update::{Event, update};

fn snapshot(name: &str, driver: &mut Driver) {
    let local_noon = NOON.to_zoned_datetime(TimeZone::system()).strftime("%H:%M").to_string();
    for (columns, rows) in [(80, 24), (160, 48)] {
        let screen = driver.resize(columns, rows).screen().replace(&local_noon, "12:00");
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(format!("{name}-{columns}x{rows}"), screen);
        });
    }
    driver.resize(80, 24);
}

#[test]
fn start() {
    snapshot("start", &mut Driver::new(Launch::StartScreen));
}

#[test]
fn explore() {
    let mut driver = Driver::sample("mann04");
    for number in 1..=3 {
        let error = 0.01f64.powi(number as i32);
        let line = Iteration { number, gradient_max: error, goal: 0.49 + error, step: 0.99, ..Iteration::default() };
        update(&mut driver.app, Event::Notification(Notification::Iteration(line)));
    }
    snapshot("explore", &mut driver);
    snapshot("help", driver.press("F1"));
    snapshot("payoff", driver.press("Esc P"));
    snapshot("save", driver.press("Esc F2 modest"));
    snapshot("palette", driver.press("Esc : refer"));
    snapshot("values", driver.press("Esc 2.7 Enter Tab v ↓"));
    snapshot("specs", driver.press("v Tab Enter meps Space lots Enter met"));
}

#[test]
fn tutorial() {
    snapshot("tutorial", &mut Driver::new(Launch::Tutorial));
}

#[test]
fn model() {
    snapshot("model", Driver::sample("mann04").press("m → / inves.01 Enter c Tab 0.2 Enter F5"));
}

#[test]
fn history() {
    snapshot("history", Driver::sample("mann04").press("2.6 F5 ↓ 0.8 F5 h n thrifty Enter Home Space ↓ Space ↓ Space"));
}

#[test]
fn scenarios() {
    let mut driver = Driver::sample("valley");
    snapshot("what-if", driver.press("! rain Enter -30%"));
    snapshot("scenarios", driver.press("Esc").press(super::scenarios::FUTURES).press("S"));
}

#[test]
fn variables() {
    let mut driver = Driver::sample("power");
    snapshot("variables", driver.press("V ↓ ↓"));
    snapshot("pivot", driver.press("v"));
    snapshot("constraints", driver.press("Backspace Backspace →"));
}

#[test]
fn plots() {
    let mut driver = Driver::sample("power");
    snapshot("stack", driver.press("V ↓ ↓ Space"));
    snapshot("dashboard", driver.press("y y V Home Space / co2 Enter Space z"));
}

#[test]
fn ranges_and_what_changed() {
    let mut driver = Driver::sample("power");
    snapshot("ranges", driver.press("V w Enter"));
    snapshot("changed", driver.press("Enter Tab Tab"));
}

#[test]
fn front() {
    snapshot("front", Driver::sample("mann04").press("2.6 F5 f Y End"));
}

#[test]
fn diagnostics() {
    snapshot("diagnostics", Driver::sample("mann04").press("d"));
}

#[test]
fn single_criterion() {
    let mut driver = Driver::sample("mann02");
    snapshot("single", &mut driver);
    snapshot("conflict", driver.press("B test2 Enter"));
}

#[test]
fn a_small_window_gets_a_polite_message() {
    Driver::sample("mann04").resize(79, 24).shows("at least 80×24").resize(80, 24).shows("2.6237");
}
