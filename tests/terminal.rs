//! The real binary in a pseudo-terminal. Every wait is for content, so a slow machine only makes it slower.
#![cfg(unix)]

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use tempfile::TempDir;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

const F1: &str = "\x1bOP";
const F2: &str = "\x1bOQ";
const F3: &str = "\x1bOR";
const F5: &str = "\x1b[15~";
const CTRL_C: &str = "\x03";

const TUTORIAL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/mann04");

struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    _master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    /// Runs in `home`, which also holds the state folder.
    fn start(home: &Path, (cols, rows): (u16, u16), arguments: &[&str], no_color: &str) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_hybrid"));
        command.args(arguments);
        command.cwd(home);
        command.env("HOME", home);
        command.env("XDG_STATE_HOME", home.join(".state"));
        command.env("NO_COLOR", no_color);
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes) {
                drop(sender.send(bytes[..count].to_vec()));
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        let parser = vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0);
        Self { child, keyboard, output, parser, _master: pair.master }
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn until(&mut self, what: &str, reached: impl Fn(&vt100::Screen) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !reached(self.parser.screen()) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(_) => panic!("waited in vain for {what}:\n{}", self.parser.screen().contents()),
            }
        }
        self
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.until(text, |screen| screen.contents().contains(text))
    }

    #[track_caller]
    fn loses(&mut self, text: &str) -> &mut Self {
        self.until(&format!("the end of {text}"), |screen| !screen.contents().contains(text))
    }

    /// The program ends well, and leaves the terminal as a shell needs it.
    #[track_caller]
    fn ends(&mut self) -> &mut Self {
        self.until("the restored terminal", |screen| {
            let mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
            !(screen.alternate_screen() || screen.hide_cursor() || mouse)
        });
        assert!(self.child.wait().unwrap().success());
        self
    }

    fn signal(&mut self, name: &str) -> &mut Self {
        let kill = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            drop(self.child.kill());
        }
    }
}

/// The Braille dots of the plots.
fn curves(screen: &vt100::Screen) -> String {
    screen.contents().lines().skip(1).flat_map(str::chars).filter(|dots| ('⠁'..='⣿').contains(dots)).collect()
}

#[test]
fn the_tutorial_opens_solved_answers_a_wish_and_comes_back_from_a_snapshot() {
    for size in [(80, 24), (160, 48)] {
        let home = TempDir::new().unwrap();
        let mut terminal = Terminal::start(home.path(), size, &[TUTORIAL], "");
        terminal.shows("optimal #1").shows("2.6237").shows("0.7776").shows("3.5945").shows("guided tutorial");
        let first = curves(terminal.shows("optimal, ").parser.screen());
        terminal.press("2.5").press(F5).shows("optimal #2").loses("2.6237").shows("2.4016");
        terminal.until("another plot", |screen| curves(screen) != first);
        for page in ["RFP", "Plots", "The specs", "The solver's log"] {
            terminal.press(F1).shows(&format!("Help: {page}")).press("\x1b").loses("Help:").press("\t");
        }
        terminal.press(F2).shows("Comment").press("less for us\r").shows("Saved").press("q").ends();

        let mut terminal = Terminal::start(home.path(), size, &[], "");
        terminal.shows("Guided tutorial").press(F3).shows("COMMENT").shows("less for us").shows("../").press("\r");
        terminal.shows("optimal #2").shows("2.4016").press(CTRL_C).ends();
    }
}

#[test]
fn work_is_offered_back_after_a_kill() {
    let home = TempDir::new().unwrap();
    let mut doomed = Terminal::start(home.path(), (80, 24), &[TUTORIAL], "");
    doomed.shows("optimal #1").press("2.5").press(F5).shows("optimal #2");
    // Chores are done in order, so once the folder is listed, the autosave that was asked for before is on the disk.
    doomed.press(F3).shows("../");

    let mut neighbour = Terminal::start(home.path(), (80, 24), &[], "");
    neighbour.shows("Guided tutorial").press(F3).shows("../").press("\x1b").loses("COMMENT");
    neighbour.press("R").shows("no earlier run has left unsaved work");

    doomed.signal("KILL").child.wait().unwrap();
    let mut heir = Terminal::start(home.path(), (80, 24), &[TUTORIAL], "");
    heir.shows("Press R to recover it").press("R").shows("Recover unsaved work").press("\r");
    heir.shows("optimal #2").shows("2.5000").press("q").ends();
}

#[test]
fn ctrl_c_and_a_hang_up_keep_the_work() {
    for hang_up in [false, true] {
        let home = TempDir::new().unwrap();
        let mut terminal = Terminal::start(home.path(), (80, 24), &["tutorial"], "");
        terminal.shows("Tutorial 1 of").shows("optimal #1").press("2345\r").shows("stale");
        if hang_up { terminal.signal("HUP") } else { terminal.press(CTRL_C) }.ends().shows("work is kept");
        let mut terminal = Terminal::start(home.path(), (80, 24), &[], "");
        terminal.shows("unsaved work").press("\r").shows("2345.0").shows("stale");
    }
}

#[test]
fn no_color_leaves_only_attributes() {
    let home = TempDir::new().unwrap();
    let mut terminal = Terminal::start(home.path(), (80, 24), &[TUTORIAL], "1");
    let screen = terminal.shows("2.6237").shows("q quit").parser.screen();
    let cells = || (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
    assert!(cells().all(|cell| cell.fgcolor() == vt100::Color::Default && cell.bgcolor() == vt100::Color::Default));
    assert!(cells().any(vt100::Cell::inverse));
}
