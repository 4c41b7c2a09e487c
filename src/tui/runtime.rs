//! The event loop: all the I/O of the application. It sleeps on one channel, so it costs nothing while idle.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event as TerminalEvent, KeyCode, KeyEventKind};

use super::state::App;
use super::terminal::{self, Display};
use super::update::{Event, update};
use super::{ascii, theme, view};
use crate::session::WorkerPool;

/// The worker's notifications are drawn no more often than this; a key is drawn at once.
const FRAME: Duration = Duration::from_millis(33);

/// The pace of the spinner, while there is work.
const TICK: Duration = Duration::from_millis(120);

/// A flood of events is cut off after this long, to draw.
const BATCH: Duration = Duration::from_millis(8);

/// So many characters at once were not typed.
const LEAST_PASTE: usize = 4;

/// How soon a guest gives the keyboard back.
const GUEST_POLL: Duration = Duration::from_millis(50);

/// The thread that reads the keys of a guest. Dropping this ends it, so that it takes none that are meant for the host.
struct Guest(Arc<AtomicBool>, Option<JoinHandle<()>>);

impl Drop for Guest {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
        drop(self.1.take().map(JoinHandle::join));
    }
}

/// A guest runs inside another program, and leaves the signals to that.
pub fn run(app: &mut App, display: &mut Display, is_guest: bool) -> io::Result<()> {
    let (sender, events) = channel();
    let has_left = is_guest.then(Arc::default);
    let reader = watch_terminal(sender.clone(), has_left.clone());
    let _guest = has_left.map(|has_left| Guest(has_left, Some(reader)));
    #[cfg(unix)]
    if !is_guest {
        watch_signals(sender.clone())?;
    }
    let worker = WorkerPool::new(move |notifications| drop(sender.send(Event::Notification(notifications))));
    let colourless = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let is_ascii = ascii::is_wanted(|name| std::env::var(name).ok());
    let started = Instant::now();
    app.shell.jobs.drain(..).for_each(|job| worker.submit(job));
    while !app.shell.leaving {
        if std::mem::take(&mut app.shell.suspending) {
            terminal::suspend(display)?;
        }
        app.shell.tick = (started.elapsed().as_millis() / TICK.as_millis()) as usize;
        display.draw(|frame| {
            app.shell.drawn = view::view(app, frame.buffer_mut());
            if colourless {
                theme::remove_colour(frame.buffer_mut());
            }
            if is_ascii {
                ascii::reduce(frame.buffer_mut());
            }
            app.shell.drawn.caret.into_iter().for_each(|caret| frame.set_cursor_position(caret));
        })?;
        gather(app, &events, &worker);
    }
    // Dropping the worker waits for the last autosave, and the user must hear if that failed.
    drop(worker);
    events.try_iter().filter(|event| matches!(event, Event::Notification(_))).for_each(|event| update(app, event));
    Ok(())
}

/// Handles events until the next frame is due.
fn gather(app: &mut App, events: &Receiver<Event>, worker: &WorkerPool) {
    let drawn = Instant::now();
    let mut due = app.is_busy().then(|| drawn + TICK);
    let mut cutoff = None;
    while !app.shell.leaving && cutoff.is_none_or(|cutoff| Instant::now() < cutoff) {
        let event = match due {
            Some(due) => events.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            None => events.recv().ok(),
        };
        let Some(event) = event else { return };
        if event.is_idle() {
            continue;
        }
        let wanted = if matches!(event, Event::Notification(_)) { drawn + FRAME } else { drawn };
        let next = due.map_or(wanted, |due| due.min(wanted));
        let limit = next.max(Instant::now()) + BATCH;
        due = Some(next);
        cutoff = Some(cutoff.map_or(limit, |cutoff| limit.min(cutoff)));
        update(app, event);
        app.shell.jobs.drain(..).for_each(|job| worker.submit(job));
    }
}

/// The Windows console hands over pasted text as keys, which would be taken for commands. They come all at once, as no
/// typing does, and unlike a held key they differ.
fn as_paste(burst: Vec<TerminalEvent>) -> Vec<TerminalEvent> {
    let presses = burst.iter().filter(|event| event.as_key_event().is_none_or(|key| key.kind != KeyEventKind::Release));
    let character = |event: &TerminalEvent| match event.as_key_event()?.code {
        KeyCode::Enter => Some('\n'),
        KeyCode::Tab => Some('\t'),
        code => code.as_char(),
    };
    match presses.map(character).collect::<Option<Vec<_>>>() {
        Some(text) if text.len() >= LEAST_PASTE && text.iter().any(|&other| other != text[0]) => {
            vec![TerminalEvent::Paste(text.into_iter().collect())]
        }
        _ => burst,
    }
}

fn watch_terminal(sender: Sender<Event>, has_left: Option<Arc<AtomicBool>>) -> JoinHandle<()> {
    thread::spawn(move || {
        loop {
            match &has_left {
                Some(has_left) if has_left.load(Ordering::Relaxed) => return,
                Some(_) if matches!(event::poll(GUEST_POLL), Ok(false)) => continue,
                _ => {}
            }
            let Ok(first) = event::read() else { break };
            let mut burst = vec![first];
            while cfg!(windows) && event::poll(Duration::ZERO).unwrap_or(false) {
                let Ok(next) = event::read() else { break };
                burst.push(next);
            }
            if as_paste(burst).into_iter().any(|event| sender.send(Event::Terminal(event)).is_err()) {
                return;
            }
        }
        drop(sender.send(Event::HangUp));
    })
}

#[cfg(unix)]
fn watch_signals(sender: Sender<Event>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP])?;
    let event = |signal| if signal == SIGTSTP { Event::Suspend } else { Event::HangUp };
    thread::spawn(move || signals.forever().try_for_each(|signal| sender.send(event(signal)).ok()));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_of_keys_is_a_paste_unless_one_key_is_held() {
        let keys =
            |text: &str| text.chars().map(|key| TerminalEvent::Key(KeyCode::Char(key).into())).collect::<Vec<_>>();
        assert_eq!(as_paste(keys("min q(*)")), [TerminalEvent::Paste("min q(*)".into())]);
        assert_eq!(as_paste(keys("+++++")), keys("+++++"));
        assert_eq!(as_paste(keys("hq")), keys("hq"));
    }
}
