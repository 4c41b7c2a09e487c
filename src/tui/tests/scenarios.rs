//! From a question of what if to one plan for all futures.

use super::Driver;
use crate::session::Opening;
use crate::study::scenarios::PlanSource;
use crate::tui::Launch;

/// The tutorial's three futures, with the capacities shared.
pub const FUTURES: &str =
    "! rain Enter -30% Enter Enter n dry Enter ! rhs Space demand(*) Space +15% Enter Enter n growth Enter J Enter";

fn objective(driver: &Driver) -> f64 {
    driver.workspace().session.current().unwrap().answer.objective.unwrap()
}

#[test]
fn the_second_chapter_can_be_followed_key_by_key() {
    let mut driver = Driver::sample("valley");
    driver.press("t").shows("Chapter 2, step 1 of 10");
    driver
        .press("! rain Enter -30%")
        .shows("It touches 12 numbers")
        .shows("6 → 4.2")
        .press("Enter Enter")
        .shows("step 2");
    driver.press("-").shows("-= 35%").shows("step 3").press("n dry Enter").shows("step 4");
    driver
        .press("! rhs Space demand(*) Space +15% Enter Enter")
        .shows("step 5")
        .press("n growth Enter")
        .shows("step 6");
    driver.press("S").shows("step 7").press("J Enter").shows("step 8").shows("Planning jointly gains");
    driver
        .press("Tab")
        .shows("step 9")
        .press("a risk: Space min Space worst Space objective Enter F5")
        .shows("step 10");
    driver.shows("@joint").press("t").shows("Chapter 3, step 1");
}

#[test]
fn a_change_is_steered_and_the_history_tells_what_it_did() {
    let mut driver = Driver::sample("valley");
    let plain = objective(&driver);
    driver.press("! gas").shows("cost supply(*,gas)").press("↓ Enter Enter Enter Enter");
    let dear = objective(&driver);
    assert!(dear > plain && objective(driver.press("+ +").shows("+= 20%")) > dear);
    assert_eq!(objective(driver.press("Space")), plain);
    driver.press("Space h").shows("[gas += 20%]").shows("worse");
    assert!(
        driver.screen().lines().any(|line| line.contains("gas") && line.contains("off") && line.contains("+= 20%"))
    );
    assert_eq!(objective(driver.press("u u u")), dear);
}

#[test]
fn the_base_plan_is_seen_to_fall_short_and_a_scenario_can_be_entered() {
    let mut driver = Driver::sample("valley");
    driver.press(FUTURES).press("S").shows("Plan base in growth").shows("shortfall");
    let own =
        driver.workspace().session.scenario_table().unwrap().scenarios[1].solution.as_ref().unwrap().answer.objective;
    assert_eq!(Some(objective(driver.press("↓ ↓ Enter").shows("@dry").shows("rhs rain(*)"))), own);
    driver.press("h Space Tab Tab").hides("the joint plan as it runs").press("S");
    let table = driver.workspace().session.scenario_table().unwrap();
    assert!(table.plan(PlanSource::History).unwrap().cell(0).is_some(), "the marked plan is tried in base");
    driver.press("Home Enter").shows("@joint").press("h").shows("the joint plan as it runs in base");
}

#[test]
fn a_file_becomes_a_scenario_and_the_work_is_written_and_read_again() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["town.lp", "town_cold.lp"] {
        std::fs::copy(format!("tests/data/scenarios/{name}"), folder.path().join(name)).unwrap();
    }
    let open = || Driver::new(Launch::Open(Opening::of(folder.path().join("town.lp"))));
    let mut driver = open();
    driver.press("S L cold Enter").shows("town_cold").press("↓ c 10 Enter").shows("90%").press("J Enter");
    driver.press("! drop Space sites Enter Enter W Enter");
    assert_eq!(objective(&open()), objective(&driver));
    assert!(std::fs::read_to_string(folder.path().join("town.crit")).unwrap().contains("model town_cold.lp\n"));
}

#[test]
fn fronts_are_overlaid_and_an_infeasible_plan_is_explained() {
    let mut driver = Driver::sample("valley");
    driver.press(FUTURES).press("a shortfall(*) Space <= Space 0 Enter Enter a supply(*,gas) Enter Enter F5 S");
    driver.shows("infeasible!").press("Tab i").shows("conflict").press("Esc Tab").shows("a base  b dry  c growth");
    assert!(driver.workspace().session.scenario_table().unwrap().scenarios.iter().all(|own| own.front.is_some()));
}

#[test]
fn everyday_words_find_the_data() {
    let mut driver = Driver::sample("valley");
    driver
        .press("! less Space wind Space availability")
        .shows("▸entry weather(*,wind) on build(wind)")
        .hides("cost build");
    driver.press("Esc ! load").shows("rhs demand(*)").press("Esc ! xyzzy").shows("No data has that");
}

#[test]
fn inside_a_scenario_a_change_of_its_own_data_comes_after_its_changes() {
    let mut driver = Driver::sample("valley");
    driver.press(FUTURES).press("S ↓ ↓ Enter").shows("@dry");
    driver.press("! cost Space supply(*,gas) Space +10%").shows("in dry, and every other scenario too").press("Esc");
    driver.press("! wet: Space rhs Space rain(*) Space *= Space 2").shows("own changes have none").press("Esc");
    driver
        .press("! rhs Space rain(*) Space *= Space 2")
        .shows("in scenario dry alone")
        .shows("4.2 → 8.4")
        .press("Enter");
    let problem = &driver.workspace().session.inputs().problem;
    assert_eq!((problem.changes.len(), problem.scenarios.list[1].changes.len()), (0, 2));
}
