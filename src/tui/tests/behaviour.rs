//! What the keys and the mouse do.

use crossterm::event::{Event as TerminalEvent, KeyCode, MouseButton, MouseEventKind};

use super::Driver;
use crate::session::{Event as Notification, IoKind, Job, Opening};
use crate::study::Error;
use crate::tui::Launch;
use crate::tui::keymap::PaneId;
use crate::tui::update::{Event, update};

const CLICK: MouseEventKind = MouseEventKind::Down(MouseButton::Left);

const FARM: &str = "NAME farm\nROWS\n N profit\n N water\n L land\nCOLUMNS\n wheat profit -3 water 1\n wheat land 1\n \
                    rice profit -5 water 4\n rice land 1\nRHS\n rhs land 10\nENDATA\n";

#[test]
fn a_typed_rfp_is_stale_until_solved_and_undo_finds_the_old_answer() {
    let mut driver = Driver::sample("mann04");
    driver.shows("2.6237").shows("0.7776").shows("3.5945").shows("guided tutorial");
    driver.press("2.5 Enter").shows("stale").shows("2.6237").press("F5").shows("optimal #2").hides("2.6237");
    driver.press("u").shows("optimal #1").shows("2.6237").press("U").shows("optimal #2");
    driver.press("Enter 2,5 Enter").shows("decimal point").press("Esc").shows("optimal #2");
}

#[test]
fn steering_shows_a_preview_that_cannot_be_exported_and_then_the_solution() {
    let mut driver = Driver::sample("mann04");
    let before = driver.values()[0];
    driver.feed(TerminalEvent::Key(KeyCode::Char('-').into()));
    driver.shows("Criteria · preview").shows("Preview: a feasible plan, at most").shows("≈");
    assert!(driver.workspace().criterion_value(0).unwrap() < before);
    driver.feed(TerminalEvent::Key(KeyCode::Char('x').into()));
    driver.shows("no solution answers").settle();
    driver.hides("preview").shows("optimal #2");
    assert!(driver.values()[0] < before);
}

#[test]
fn the_mouse_drags_a_bar_and_moves_the_focus() {
    let mut driver = Driver::sample("mann04");
    let left = driver.find("nadir").0;
    let row = driver.find("cons max").1;
    driver.mouse(CLICK, (left + 9, row)).mouse(MouseEventKind::Drag(MouseButton::Left), (0, row + 3));
    assert_eq!(driver.workspace().session.criteria_table()[0].rfp, Some(2.295));
    assert!(driver.values()[0] < 2.4 && driver.workspace().session.current().is_some());
    let axis = driver.find("└┬");
    driver.mouse(CLICK, (axis.0 + 1, axis.1 - 2)).shows("consu. in 1:");
    let tab = driver.find("history");
    driver.mouse(CLICK, tab).shows("Comparison");
}

#[test]
fn a_limit_holds_and_a_conflict_of_limits_is_relaxed_with_one_key() {
    let mut driver = Driver::sample("mann04");
    driver.press("l 2.9 F5").shows("┃ limit 2.9").shows("VALUE");
    assert!(driver.values()[0] > 2.9 - 1e-6);
    driver
        .press("↓ ↓ l 3.7 F5")
        .shows("No plan: infeasible")
        .shows("A applies the smallest relaxation: limit of cons")
        .press("A")
        .shows("✓ optimal");
}

#[test]
fn a_conflict_leads_to_its_rows_and_its_relaxation_can_be_reverted() {
    let mut driver = Driver::sample("mann02");
    driver.press("B test2 Enter").shows("infeasible").press("Tab / Enter").shows("Entries of");
    driver.press("A").shows("✓ optimal").press("Tab Tab X").shows("infeasible");
}

#[test]
fn a_ray_names_the_variable_that_runs_away() {
    Driver::model(&FARM.replace(" rice land 1\n", ""))
        .shows("No plan: unbounded")
        .press("Tab / Enter")
        .shows("Entries of rice");
}

#[test]
fn criteria_are_built_from_a_bare_model() {
    let mut driver = Driver::model(FARM);
    driver.shows("minimise profit = -50").press("a min Space row Space wat Tab").shows("> min row water");
    driver.shows("2 columns; its value in the plan on show is 40").press("Enter Enter");
    driver.shows("Added water beside the model's objective, profit").press("F5");
    assert_eq!(driver.workspace().focus(), PaneId::Criteria);
    assert!(driver.values()[0] > -50.0 && driver.values()[1] < 40.0);
    driver.press("a max Space rice Enter Enter c Space + Space rice Space + Space wheat Enter F5");
    assert!((driver.workspace().session.criteria_table()[2].utopia.unwrap() - 20.0).abs() < 1e-6);
    driver.press("Del Del Del F5").shows("minimise profit = -50");
}

#[test]
fn labels_are_completed_and_requirements_are_listed() {
    let mut driver = Driver::sample("power");
    driver
        .shows("required: served, affordable")
        .press("↓")
        .shows("2030-01-15")
        .press("↑ a output(sol Tab")
        .shows("> output(*,solar)");
    driver.shows("72 columns").press("Space <= Space 0 Enter Enter F5").shows("affordable, solar");
    driver.press("Q ↓ ↓").shows("output(*,solar) <= 0").press("Enter Backspace 5 Enter").shows("<= 5");
    driver.press("Del").hides("output(*,solar) <=").press("a output(*,gaz)").shows("did you mean `output(*,gas)`?");
}

#[test]
fn a_rewritten_model_is_offered_for_reloading() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("farm.mps");
    std::fs::write(&path, FARM).unwrap();
    let mut driver = Driver::new(Launch::Open(Opening::of(&path)));
    driver.press("a max Space rice Enter Enter a max Space wheat Enter Enter W Enter").shows("Wrote the criteria");
    assert!(std::fs::read_to_string(folder.path().join("farm.crit")).unwrap().ends_with("wheat: max wheat\n"));
    std::fs::write(&path, FARM.replace("rice", "barley")).unwrap();
    let event = driver.notifications.recv_timeout(super::PATIENCE).unwrap();
    update(&mut driver.app, Event::Notification(event));
    driver.resize(80, 24).shows("Reload the model?").press("Enter").shows("rice: max rice (no column");
    assert_eq!(driver.press("Enter").values().len(), 2);
}

#[test]
fn the_browser_filters_jumps_and_changes() {
    let mut driver = Driver::model(FARM);
    driver.press("m b").shows("1 binding of 3").shows("Entries of land");
    driver
        .press("Enter ↓ Enter")
        .shows("Entries of rice")
        .press("c 2 Enter F5")
        .shows("profit = -30")
        .shows("2 × rice");
    driver.press("Backspace").shows("Entries of land").press("Shift-Tab c 20 Enter F5").shows("profit = -60");
    driver.press("Q Del F5").shows("profit = -100");
}

#[test]
fn a_quadratic_term_is_set_in_the_specs_with_completion() {
    let mut driver = Driver::model(FARM);
    driver
        .press("Tab Tab Enter qc")
        .shows("Weight of the quadratic term")
        .press("Tab x F5")
        .shows("QCF takes a number");
    driver.press("Backspace 1 F5").shows("0.5·‖x−centre‖² = -17");
    driver.press("m → c Tab Tab 2 Enter F5").shows("‖² = -23");
}

#[test]
fn a_reference_trajectory_is_edited_by_range_and_loaded_from_csv() {
    let mut driver = Driver::sample("mann04");
    let folder = tempfile::tempdir().unwrap();
    driver.press("Tab Enter 0.7 Tab 1-2,4 Enter F5 → →").shows("reference 0.7").press("→").shows("reference 0 ");
    let file = folder.path().join("target.csv");
    std::fs::write(&file, "period,value\n3,0.75\n").unwrap();
    driver.press("L").paste(file.to_str().unwrap()).press("Enter").shows("reference 0.75");
}

#[test]
fn trajectories_are_found_pinned_and_zoomed() {
    let mut driver = Driver::sample("flood");
    driver.press("Tab z Space / lkmill Enter").shows("lake_mill").shows("town_flow (pinned)");
    driver
        .press("End ] ]")
        .shows("-40 ·")
        .hides("periods 1-")
        .hides("periods 0-")
        .press("[ [ ^")
        .shows("lake_mill peaks at");
}

#[test]
fn the_history_restores_and_deletes() {
    let mut driver = Driver::sample("mann04");
    driver.press("2.5 F5 h").shows("-0.2221  worse").shows("+0.1055 better").press("↑ Enter").shows("optimal #1");
    driver.press("↓ Del").shows("Deleted solution 2").press("u Home").shows("2 solutions");
}

#[test]
fn a_point_of_the_front_becomes_the_answer_and_the_nadir_is_proved() {
    let mut driver = Driver::sample("mann04");
    driver.shows("~2.2945").press("f").shows("all the vertices").shows("true nadir").hides("~");
    driver.press("End Enter");
    assert!((driver.values()[0] - 2.9262).abs() < 1e-4);
    Driver::sample("diet").press("f").hides("true nadir").press("c 0.008 Enter").shows("true nadir");
}

#[test]
fn saving_asks_before_replacing_and_a_failure_loses_nothing() {
    let mut driver = Driver::sample("mann04");
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    driver.press("2.5 F5 F2 first Tab").paste(&path("no/such/a")).press("Enter").shows("1 error").shows("mann04*");
    driver.press("Esc F2").shows("first").press("Tab").paste(&path("a")).press("Enter").shows("Saved").hides("mann04*");
    driver.press("F2 second Enter").shows("Replace the file?").press("Esc F3").shows("first").shows("cons 2.");
    driver.press("Esc F2 second Enter ↓ Enter F3").shows("second").press("Enter").shows("optimal #2");
    driver.press("p Enter x Enter");
    assert!(folder.path().join("mann04.html").is_file() && folder.path().join("mann04-results/_solpr").is_file());
}

#[test]
fn work_that_the_autosave_cannot_keep_is_not_left_without_a_question() {
    let mut driver = Driver::sample("mann04");
    let failure = Notification::Failed(IoKind::Autosave, Error::Refused("the disk is full".into()));
    update(&mut driver.press("2.5 Enter").app, Event::Notification(failure));
    driver.press("F5").shows("the disk is full").press("t").shows("Lose the unsaved work?").press("Esc q Enter");
    assert!(!driver.shows("Save a snapshot").app.shell.leaving);
    assert!(driver.press("Esc Ctrl-C Ctrl-C").app.shell.leaving);
}

#[test]
fn esc_cancels_a_solve() {
    let mut driver = Driver::sample("flood");
    for key in [KeyCode::Char('-'), KeyCode::Esc] {
        driver.feed(TerminalEvent::Key(key.into()));
    }
    assert!(matches!(driver.app.shell.jobs.last(), Some(Job::Cancel)));
    driver.hides("Preview").settle();
    driver.press("F5").shows("optimal #2");
}

#[test]
fn a_bad_file_opens_a_list_of_errors_over_the_work() {
    let mut driver = Driver::sample("mann04");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("bad.mps");
    std::fs::write(&file, FARM.replace("wheat land", "wheat lnad").replace("land 10", "land ten")).unwrap();
    driver.press("2.5 F5 F3").paste(file.to_str().unwrap()).press("Enter").shows("2 errors").shows("^^^^");
    driver.shows("did you mean `land`").press("F1").shows("Help: Errors").press("Esc Esc").shows("optimal #2");
    Driver::new(Launch::Open(Opening::of(file))).shows("2 errors").press("Esc").shows("Guided tutorial");
}

#[test]
fn a_finding_leads_to_its_row() {
    let mps = FARM.replace(" L land", " L land\n L spare");
    Driver::model(&mps).press("d").shows("spare").press("Enter").shows("Entries of");
}

#[test]
fn odd_names_and_sizes_are_shown_harmlessly() {
    let name = "貯水池_with_a_name_that_goes_on_and_on_and_on_for_ever\u{202e}";
    let mut driver = Driver::model(&FARM.replace("rice", name).replace("land 10", "land 1e12"));
    driver.shows("貯水池_").shows("\u{fffd}").hides("\u{202e}").shows("1e12");
}

#[test]
fn the_tutorial_moves_on_as_the_user_does_what_it_asks() {
    let mut driver = Driver::new(Launch::StartScreen);
    // What each step points at is in sight, above the tutorial's own text.
    let steps = [
        ("Enter", "UTOPIA"),
        ("↓", "RFP"),
        ("+", "co2"),
        ("V", "output(*,*)"),
        ("↓ ↓ Space", "(pinned)"),
        ("y y", "sorted"),
        ("a land: Space min Space capacity(solar) Enter", "land"),
        ("F5 - -", "at the cost of co2"),
        ("V Home w Enter", "capacity(wind)"),
        ("Enter", "What changed"),
        ("Tab Tab", "capacity(*)"),
    ];
    for (index, (keys, subject)) in steps.into_iter().enumerate() {
        let title = format!("Tutorial {} of 11", index + 1);
        let screen = driver.press(keys).shows(&title).screen();
        assert!(screen.split(&title).next().unwrap().contains(subject), "no {subject} in\n{screen}");
    }
    driver.press("t").shows("Chapter 2, step 1");
}

#[test]
fn the_last_chapter_is_the_example_of_1988() {
    let mut driver = Driver::sample("mann04");
    let steps = ["t", "↓", "b", "b", "0.8 F5", "+", "Tab →", "Enter 0.7 Tab all Enter F5", "h"];
    for (index, keys) in steps.iter().enumerate() {
        driver.press(keys).shows(&format!("Chapter 3, step {} of 9", index + 1));
    }
    driver.press("t").hides("Chapter 3");
}

#[test]
fn the_palette_runs_a_command_of_another_pane() {
    Driver::sample("mann04").press(": annotate Enter").shows("Note on solution 1");
}

#[test]
fn a_variable_is_broken_down_by_its_indices_and_becomes_a_criterion() {
    let model = "min\n o: p(a,coal) + 3 p(a,gas) + p(b,coal) + 3 p(b,gas)\nst\n da: p(a,coal) + p(a,gas) >= 4\n \
                 db: p(b,coal) + p(b,gas) >= 6\n mine: p(a,coal) + p(b,coal) <= 7\nend\n";
    let mut driver = Driver::model(model);
    driver.press("V").shows("p(*,*)").shows("100.0%");
    driver.press("Enter →").shows("p(*,*) by index 2").shows("43.8%");
    driver.press("↓ c").shows("min p(*,gas)");
}

#[test]
fn ranging_stands_beside_the_dual() {
    let mut driver = Driver::model("max\n o: 3 x + 2 y\nst\n both: x + y <= 4\n one: x <= 3\nend\n");
    driver.press("End i").shows("The dual holds from 0 to 4");
}
