//! Takes over the terminal, and gives it back on every way out.

use std::io::{self, BufWriter, Stdout};
use std::{panic, thread};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode};
use crossterm::{cursor, execute};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

/// Holds a whole frame, so that the terminal never shows half of one.
const FRAME_BYTES: usize = 1 << 16;

pub type Display = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

/// Runs `work` on the alternate screen in raw mode.
pub fn with_display(work: impl FnOnce(&mut Display) -> io::Result<()>) -> io::Result<()> {
    restore_on_panic();
    let result = take_over().and_then(|mut display| {
        let result = work(&mut display);
        // Its destructor prints an error when the terminal has hung up, and that print panics.
        std::mem::forget(display);
        result
    });
    restore();
    result
}

/// Gives the terminal back, stops the process, and takes it over afresh once the process goes on.
pub fn suspend(display: &mut Display) -> io::Result<()> {
    restore();
    #[cfg(unix)]
    signal_hook::low_level::raise(signal_hook::consts::SIGSTOP)?;
    std::mem::forget(std::mem::replace(display, take_over()?));
    Ok(())
}

fn take_over() -> io::Result<Display> {
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture, EnableBracketedPaste)?;
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(FRAME_BYTES, io::stdout())))
}

/// Errors are dropped: after a hang-up there is no terminal left to restore.
fn restore() {
    let _ = execute!(io::stdout(), DisableBracketedPaste, DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
    let _ = disable_raw_mode();
}

/// A panic on the drawing thread is printed on a restored terminal. One on another thread goes to the log, since the
/// application lives on and reports the failed job.
fn restore_on_panic() {
    let print = panic::take_hook();
    let drawing = thread::current().id();
    panic::set_hook(Box::new(move |panic| {
        tracing::error!("{panic}");
        if thread::current().id() == drawing {
            restore();
            print(panic);
        }
    }));
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// The test runs itself again in a pseudo-terminal, and panics there.
    #[test]
    fn a_panic_is_printed_on_a_restored_terminal() {
        const INSIDE: &str = "HYBRID_TEST_PANIC";
        if std::env::var_os(INSIDE).is_some() {
            return super::with_display(|_| panic!("on purpose")).unwrap();
        }
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_is_printed_on_a_restored_terminal", "--nocapture"]);
        command.env(INSIDE, "1");
        let mut child = pair.slave.spawn_command(command).unwrap();
        drop(pair.slave);
        let mut output = String::new();
        drop(pair.master.try_clone_reader().unwrap().read_to_string(&mut output));
        child.wait().unwrap();
        let places = ["\x1b[?1049h", "\x1b[?1049l", "on purpose\r\n"].map(|text| output.find(text));
        assert!(places[0].is_some() && places.is_sorted(), "{output:?}");
    }
}
