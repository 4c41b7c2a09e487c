//! Integer decisions on the screen.

use super::Driver;

#[test]
fn switches_are_strips_and_a_relaxation_says_so_until_it_is_undone() {
    let mut driver = Driver::sample("boilers");
    driver.shows("optimal").hides("relaxation").press("/ on(* Enter").shows("█ on").shows("██");
    assert_eq!(driver.values()[2].fract(), 0.0);
    driver.press("V").shows("integer");
    driver.press("e Tab Tab Enter continuous F5").shows("This plan is a relaxation").hides("█ on");
    driver.press("Esc u").hides("relaxation");
    driver.press("K").shows("no search for integers");
    driver.press("E").shows("no utopia is an estimate");
}
