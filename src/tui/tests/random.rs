//! No sequence of keys, clicks and window sizes makes the application panic or hang.

use crossterm::event::{MouseButton, MouseEventKind};
use fastrand::Rng;

use super::{Driver, stateless};
use crate::session::{IoTask, Job, Opening, Request, Task};
use crate::tui::keymap::Action;

const SEEDS: u64 = 12;
const STEPS: usize = 500;

const TEXTS: [&str; 14] = [
    "0",
    "1",
    "2.5",
    "-3",
    "1e12",
    "1e-7",
    "1e308",
    "inf",
    "nan",
    "1-3",
    "水位\u{301}",
    "\x1b[2J",
    "rhs test2\nmeps 0",
    "",
];

const MOUSE: [MouseEventKind; 5] = [
    MouseEventKind::Down(MouseButton::Left),
    MouseEventKind::Drag(MouseButton::Left),
    MouseEventKind::Up(MouseButton::Left),
    MouseEventKind::ScrollUp,
    MouseEventKind::ScrollDown,
];

/// Keeps the walk off the disk, and its fronts coarse.
fn harmless(job: &mut Job) -> bool {
    match job {
        Job::Solve(question) if matches!(question.task, Task::Front { .. }) => {
            question.task = Task::Front { tolerance: 0.3, exact_nadir: false };
        }
        Job::Solve(Request { task: Task::Scenarios(_, fronts), study, .. }) => *fronts &= study.criteria().len() < 3,
        Job::Io(IoTask::ReadScenario { path, .. }) => *path = "samples/valley/valley.lp".into(),
        Job::Open(opening @ Opening::Path(..)) => *opening = Opening::of("/dev/null/model.mps"),
        Job::Io(
            IoTask::Save { path, .. }
            | IoTask::WriteText { path, .. }
            | IoTask::Report { path, .. }
            | IoTask::Export { folder: path, .. },
        ) => {
            *path = "/dev/null/nowhere".into();
        }
        Job::Io(IoTask::List(path) | IoTask::ReadReference { path, .. }) => *path = "samples".into(),
        _ => {}
    }
    stateless(job)
}

fn step(driver: &mut Driver, rng: &mut Rng) {
    let size = driver.buffer.area;
    let bindings: Vec<_> = driver.app.context().bindings().filter(|binding| binding.action != Action::Quit).collect();
    let own: Vec<_> = bindings.iter().copied().filter(|binding| binding.scope.is_local()).collect();
    match rng.u8(..20) {
        0 if rng.u8(..4) == 0 => driver.resize(rng.u16(..90), rng.u16(..30)),
        0 | 1 => driver.resize(rng.u16(80..200), rng.u16(24..60)),
        2..5 => driver.mouse(MOUSE[rng.usize(..MOUSE.len())], (rng.u16(..=size.width), rng.u16(..=size.height))),
        5 | 6 => driver.paste(TEXTS[rng.usize(..TEXTS.len())]),
        7 => driver.press(["Backspace", "Del", "←", "Enter", "7", "é"][rng.usize(..6)]),
        8 => driver.press("Tab"),
        pick => {
            let binding = rng.choice(if pick < 15 && !own.is_empty() { own } else { bindings }).unwrap();
            driver.press(binding.keys(driver.app.context()).next().unwrap())
        }
    };
}

#[test]
fn random_keys_clicks_and_sizes_never_panic() {
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let mut driver =
            Driver::sample(if seed < 8 { ["mann04", "mann02", "diet", "power"][seed as usize % 4] } else { "valley" });
        driver.censor = harmless;
        if seed >= 8 {
            driver.press(super::scenarios::FUTURES);
        }
        (0..STEPS).for_each(|_| step(&mut driver, &mut rng));
        driver.resize(80, 24).shows("HYBRID");
    }
}
