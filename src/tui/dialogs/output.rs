//! Writing a snapshot, the result files or the report.

use std::path::{Path, PathBuf};

use super::files::path_of;
use super::form::Form;
use super::question::Question;
use crate::formats::criteria_path;
use crate::formats::write::criteria_file;
use crate::session::{Chore, Job};
use crate::tui::app::{App, Outcome, Refusal, Shell};
use crate::tui::desk::Desk;
use crate::tui::panes::history;

/// A file that the user asked for.
#[derive(Debug, Clone, PartialEq)]
pub struct Output {
    pub path: PathBuf,
    kind: Kind,
}

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Snapshot { comment: String },
    Results,
    Report,
    Criteria,
}

impl Output {
    /// A name without an ending gets the usual one.
    fn new(kind: Kind, typed: &str) -> Result<Self, Refusal> {
        let ending = match kind {
            _ if typed.is_empty() => return Err("a name is needed".into()),
            Kind::Snapshot { .. } if !typed.ends_with(".ron") => ".ron",
            Kind::Report if !(typed.ends_with(".html") || typed.ends_with(".htm")) => ".html",
            Kind::Criteria if !typed.ends_with("crit") => ".crit",
            _ => "",
        };
        Ok(Self { path: path_of(&format!("{typed}{ending}")), kind })
    }

    fn write(self, app: &mut App, overwrite: bool) -> Outcome {
        let (desk, shell) = app.parts()?;
        let path = self.path.clone();
        shell.submit(match &self.kind {
            Kind::Snapshot { comment } => desk.session.save_job(path, comment, overwrite),
            Kind::Results => desk.session.export_job(path, desk.panes.log.transcript.text()),
            Kind::Report => {
                let compared = history::compared(desk).iter().map(|solution| solution.id).collect();
                desk.session.report_job(path, compared, overwrite)
            }
            Kind::Criteria => {
                let (text, notes) = criteria_file(&desk.session.inputs().problem, desk.session.instance());
                Job::Chore(Chore::WriteText { text, notes, path, overwrite })
            }
        });
        shell.writing.push_back(self);
        Ok(())
    }

    fn form(self) -> Form {
        let path = self.path.display().to_string();
        match self.kind {
            Kind::Snapshot { comment } => {
                let save = |app: &mut App, texts: &[&str]| {
                    Self::new(Kind::Snapshot { comment: texts[0].into() }, texts[1])?.write(app, false)
                };
                let hint = "One file holds the model, your edits and the whole history.";
                Form::new("Save a snapshot", "save", save).field("Comment", comment).field("File", path).hint(hint)
            }
            Kind::Results => {
                let export = |app: &mut App, texts: &[&str]| Self::new(Kind::Results, texts[0])?.write(app, false);
                let hint = "Writes CSV tables and the result files of 1988, in place of any from an earlier export.";
                Form::new("Export the results", "export", export).field("Folder", path).hint(hint)
            }
            Kind::Report => {
                let report = |app: &mut App, texts: &[&str]| Self::new(Kind::Report, texts[0])?.write(app, false);
                let hint = "One HTML page with this plan, and the solutions compared in the history.";
                Form::new("Write the report", "report", report).field("File", path).hint(hint)
            }
            Kind::Criteria => {
                let write = |app: &mut App, texts: &[&str]| Self::new(Kind::Criteria, texts[0])?.write(app, false);
                let hint = "A file named like the model, and beside it, is read whenever the model is opened.";
                Form::new("Write the criteria", "criteria-file", write).field("File", path).hint(hint)
            }
        }
    }
}

/// The problem's name, made safe for a file, with `suffix`; beside the last snapshot if there is one.
fn proposal(desk: &Desk, suffix: &str) -> PathBuf {
    let name = desk.session.work().name().replace(|c: char| !(c.is_alphanumeric() || c == '-'), "_") + suffix;
    desk.session.snapshot_path().map_or_else(|| name.clone().into(), |path| path.with_file_name(&name))
}

pub fn save_form(desk: &Desk) -> Form {
    let path = desk.session.snapshot_path().map_or_else(|| proposal(desk, ".ron"), PathBuf::from);
    Output { path, kind: Kind::Snapshot { comment: desk.session.work().note.clone() } }.form()
}

pub fn export_form(desk: &Desk) -> Result<Form, Refusal> {
    require_solution(desk).map(|()| Output { path: proposal(desk, "-results"), kind: Kind::Results }.form())
}

pub fn report_form(desk: &Desk) -> Result<Form, Refusal> {
    require_solution(desk).map(|()| Output { path: proposal(desk, ".html"), kind: Kind::Report }.form())
}

pub fn criteria_form(desk: &Desk) -> Result<Form, Refusal> {
    let problem = &desk.session.inputs().problem;
    if problem.criteria.is_empty() && problem.requirements.is_empty() {
        return Err("there are no criteria or requirements yet; a adds one".into());
    }
    let beside = desk.session.source().map(|source| criteria_path(&source.file));
    Ok(Output { path: beside.unwrap_or_else(|| proposal(desk, ".crit")), kind: Kind::Criteria }.form())
}

/// Neither a preview nor a stale result may leave as a solution.
fn require_solution(desk: &Desk) -> Outcome {
    desk.session.current().map(drop).ok_or_else(|| "no solution answers the present inputs yet; F5 solves".into())
}

pub fn overwrite_question(output: Output) -> Question {
    let (text, renamed) = (format!("{} exists already.", output.path.display()), output.clone());
    Question::new("Replace the file?", text, "overwrite")
        .or("Choose another name", move |app| {
            app.shell.ask(renamed.clone().form().at_last_field());
            Ok(())
        })
        .or("Replace it", move |app| output.clone().write(app, true))
}

/// The oldest write has ended well.
pub fn written(shell: &mut Shell, path: &Path, notes: &[String]) {
    let what = match shell.writing.pop_front().map(|output| output.kind) {
        Some(Kind::Results) => "Exported the results to",
        Some(Kind::Report) => "Wrote the report",
        Some(Kind::Criteria) => "Wrote the criteria to",
        _ => "Saved",
    };
    shell.tell(format!("{what} {}. {}", path.display(), notes.join(" ")));
}
