//! The payoff table: what each criterion's best value costs the others.

use ratatui::text::Span;

use super::{Dialog, Flow};
use crate::session::Edit;
use crate::tui::app::{App, Refusal};
use crate::tui::canvas::{Canvas, cut_bottom};
use crate::tui::desk::Desk;
use crate::tui::keymap::{Action, Mode};
use crate::tui::panes::criteria;
use crate::tui::theme;
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table, select_column};
use crate::tui::widgets::text::{maybe_figure, shorten, wrap};

pub struct PayoffTable {
    cursor: Cursor,
    column: usize,
}

impl PayoffTable {
    pub fn new(desk: &Desk) -> Result<Self, Refusal> {
        let selected = criteria::selected(desk)?;
        desk.session.payoff().ok_or("the payoff table is not known yet")?;
        Ok(Self { cursor: Cursor::at(selected), column: 0 })
    }
}

/// A row for each criterion's optimum, then utopia and nadir.
fn rows(desk: &Desk) -> Vec<(String, Vec<Option<f64>>)> {
    let (standings, Some(payoff)) = (desk.session.standings(), desk.session.payoff()) else { return Vec::new() };
    let optima = standings.iter().zip(&payoff.rows).map(|(standing, row)| {
        let values = (0..standings.len()).map(|column| row.as_ref().map(|row| row[column]));
        (format!("best {}", standing.name), values.collect())
    });
    let mut rows: Vec<_> = optima.collect();
    rows.extend([("utopia".into(), payoff.utopia.clone()), ("nadir, estimated".into(), payoff.nadir.clone())]);
    if standings.iter().any(|standing| standing.nadir_exact) {
        rows.push(("nadir, true".into(), standings.iter().map(|standing| standing.nadir).collect()));
    }
    rows
}

impl Dialog for PayoffTable {
    fn mode(&self) -> Mode {
        Mode::Payoff
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        let (desk, shell) = app.parts()?;
        let rows = rows(desk);
        match (action, self.cursor.pick(&rows)) {
            (Action::Move(motion), _) => self.cursor.step(motion, rows.len(), shell.page()),
            (Action::Enter, Some((_, values))) => {
                let point = values.iter().copied().collect::<Option<_>>().ok_or("that row is unbounded")?;
                return desk.steer(Edit::ReferencePoint(point), shell).map(|()| Flow::Close);
            }
            _ => select_column(&mut self.column, action, desk.session.criteria().len() + 1),
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, app: &App, canvas: &mut Canvas) {
        let Some(desk) = &app.desk else { return };
        let rows = rows(desk);
        let names: Vec<_> = desk.session.criteria().iter().map(|criterion| shorten(&criterion.name, 14)).collect();
        let columns: Vec<_> =
            [("", Fit::Name(20))].into_iter().chain(names.iter().map(|name| (&**name, Fit::Number(9)))).collect();
        let mut area = canvas.dialog("Payoff table", (26 + 12 * names.len().clamp(3, 20)) as u16, rows.len() + 4);
        let note = "Each row is a plan that is best for one criterion. Down a column, the best value is the utopia.";
        canvas.lines(cut_bottom(&mut area, 2), wrap(note, theme::FAINT, area.width.into()));
        Table { column: Some(self.column), ..Table::new(&columns, rows.len(), self.cursor) }.draw(
            canvas,
            area,
            |row| {
                let style = |column| if column == row || row >= names.len() { theme::STRONG } else { theme::PLAIN };
                let values = rows[row]
                    .1
                    .iter()
                    .enumerate()
                    .map(|(column, &value)| Span::styled(maybe_figure(value), style(column)));
                [Span::raw(&rows[row].0)].into_iter().chain(values).collect()
            },
        );
    }
}
