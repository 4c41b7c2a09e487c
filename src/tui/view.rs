//! Draws the application.
//!
//! ```text
//!  HYBRID mann04  explore model history front diagnostics    ✓ optimal #1     header
//! ┏ Criteria ━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━┓
//! ┗━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━━┛
//! ╭ Plots ──────────────────────────────────────╮╭ Specs ───────────────╮     the view's panes,
//! │                                             │╰──────────────────────╯     under any dialog
//! │                                             │╭ Log ─────────────────╮
//! ╰─────────────────────────────────────────────╯╰──────────────────────╯
//!  New here? Press t for a guided tutorial.                                   offer or tutorial
//!  +/- steer  Enter edit  F1 help  F5 solve  Tab pane  F2 save  q quit        key bar
//! ```

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};

use super::state::{App, Workspace};
use super::widgets::canvas::{Canvas, Drawn, Target, cut_bottom, cut_top};
use super::widgets::text::wrap;
use super::{chrome, layout, start, theme, tutorial};

const LEAST_COLUMNS: u16 = 80;
const LEAST_ROWS: u16 = 24;

pub fn view(app: &App, buffer: &mut Buffer) -> Drawn {
    let mut body = buffer.area;
    let mut canvas = Canvas::new(buffer);
    if body.width < LEAST_COLUMNS || body.height < LEAST_ROWS {
        too_small(&mut canvas, body);
        return canvas.drawn;
    }
    let header = cut_top(&mut body, 1);
    let bar = cut_bottom(&mut body, 1);
    chrome::header(app, &mut canvas, header);
    let uncovered = app.shell.dialogs.is_empty();
    canvas.focused = uncovered;
    match (app.workspace_in_sight(), &app.opening, &app.start) {
        (Some(workspace), ..) => draw_workspace(app, workspace, &mut canvas, &mut body),
        (None, Some(pending), _) => start::draw_loading(pending, &mut canvas, body),
        (None, None, Some(start)) => start::draw(start, &app.shell, &mut canvas, body),
        (None, None, None) => {}
    }
    if let Some(dialog) = app.shell.dialogs.last() {
        canvas.focused = true;
        dialog.draw(app, &mut canvas);
    }
    chrome::message(app, &mut canvas, body);
    chrome::key_bar(app, &mut canvas, bar);
    canvas.drawn
}

/// Leaves in `body` what a message may cover.
fn draw_workspace(app: &App, workspace: &Workspace, canvas: &mut Canvas, body: &mut Rect) {
    let uncovered = canvas.focused;
    let focus = workspace.focus();
    canvas.focused = false;
    match &workspace.tutorial {
        Some(tutorial) => tutorial::draw(tutorial, canvas, body),
        None => chrome::offer(app, workspace, canvas, body),
    }
    for (id, area) in layout::arrange(workspace, *body) {
        canvas.focused = uncovered && id == focus;
        canvas.target(area, Target::Pane(id));
        workspace.pane(id).draw(workspace, canvas, area);
    }
}

fn too_small(canvas: &mut Canvas, screen: Rect) {
    let text = format!(
        "HYBRID needs a window of at least {LEAST_COLUMNS}×{LEAST_ROWS}, and this one is {}×{}. Please enlarge it; \
         your work is as you left it. Ctrl-C quits.",
        screen.width, screen.height
    );
    let mut area = screen.inner(Margin::new(1, 0));
    let lines = wrap(&text, theme::PLAIN, area.width.into());
    cut_top(&mut area, usize::from(screen.height).saturating_sub(lines.len()) / 2);
    canvas.lines(area, lines);
}
