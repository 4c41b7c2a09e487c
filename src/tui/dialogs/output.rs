//! Writing a snapshot, the result files or the report.

use std::path::{Path, PathBuf};

use super::files::path_of;
use super::form::Form;
use super::question::Question;
use crate::export::criteria_file;
use crate::formats::criteria_path;
use crate::session::{IoTask, Job};
use crate::study::{ReportRequest, Section, SolutionId};
use crate::tui::state::{ActionResult, App, Output, OutputKind, Refusal, Shell, Workspace};

const EXPORT_HINT: &str = "Writes CSV tables and the result files of 1988, in place of any from an earlier export.";
const REPORT_HINT: &str =
    "One HTML page with this plan, sliders for other wishes, and the solutions compared in the history.";
const TABLE_HINT: &str = "CSV with every digit, for a spreadsheet or a script.";
const CRITERIA_HINT: &str = "A file named like the model, and beside it, is read whenever the model is opened.";

impl Output {
    /// A name without an ending gets the usual one.
    fn new(kind: OutputKind, typed: &str) -> Result<Self, Refusal> {
        let ending = match kind {
            _ if typed.is_empty() => return Err("a name is needed".into()),
            OutputKind::Snapshot { .. } if !typed.ends_with(".ron") => ".ron",
            OutputKind::Report { .. } if !(typed.ends_with(".html") || typed.ends_with(".htm")) => ".html",
            OutputKind::Criteria if !typed.ends_with("crit") => ".crit",
            OutputKind::Table { .. } if !typed.ends_with(".csv") => ".csv",
            _ => "",
        };
        Ok(Self { path: path_of(&format!("{typed}{ending}")), kind })
    }

    fn write(self, app: &mut App, overwrite: bool) -> ActionResult {
        let (workspace, shell) = app.parts()?;
        let path = self.path.clone();
        let study = || Box::new(workspace.session.clone());
        let job = match &self.kind {
            OutputKind::Snapshot { comment } => workspace.session.save_job(path, comment, overwrite),
            OutputKind::Results { log } => Job::Io(IoTask::Export { study: study(), folder: path, log: log.clone() }),
            OutputKind::Report { compared, title, sections } => {
                let sections = Section::parse_list(sections)?;
                let is_steered = sections.contains(&Section::Steering) && workspace.session.criteria().len() > 1;
                let name = workspace.session.snapshot_name();
                let advice =
                    is_steered.then(|| format!("Its command for exact solves needs this work as {name}; F2 saves it."));
                let request = ReportRequest {
                    compared: compared.clone(),
                    title: title.clone(),
                    sections,
                    ..ReportRequest::default()
                };
                shell.tell("The report is being made. You can go on meanwhile.");
                Job::Io(IoTask::Report { study: study(), request, notes: Vec::from_iter(advice), path, overwrite })
            }
            OutputKind::Table { text } => {
                Job::Io(IoTask::WriteText { text: text.clone(), notes: Vec::new(), path, overwrite })
            }
            OutputKind::Criteria => {
                let (text, notes) =
                    criteria_file(&workspace.session.inputs().problem, workspace.session.instance(), &path);
                Job::Io(IoTask::WriteText { text, notes, path, overwrite })
            }
        };
        shell.submit(job);
        shell.writing.push_back(self);
        Ok(())
    }

    fn form(self) -> Form {
        let path = self.path.display().to_string();
        match self.kind {
            OutputKind::Snapshot { comment } => {
                let save = |app: &mut App, texts: &[&str]| {
                    Self::new(OutputKind::Snapshot { comment: texts[0].into() }, texts[1])?.write(app, false)
                };
                let hint = "One file holds the model, your edits and the whole history.";
                Form::new("Save a snapshot", "save", save).field("Comment", comment).field("File", path).hint(hint)
            }
            OutputKind::Report { compared, title, sections } => {
                let write = move |app: &mut App, texts: &[&str]| {
                    let kind = OutputKind::Report {
                        compared: compared.clone(),
                        title: texts[1].into(),
                        sections: texts[2].into(),
                    };
                    Self::new(kind, texts[0])?.write(app, false)
                };
                let hint =
                    format!("{REPORT_HINT} Name some sections, or leave one out as in -ranges: {}.", Section::words());
                let form = Form::new("Write the report", "report", write).field("File", path);
                form.field("Title", title).field("Sections", sections).hint(hint)
            }
            kind => {
                let (title, page, label, hint) = match kind {
                    OutputKind::Results { .. } => ("Export the results", "export", "Folder", EXPORT_HINT),
                    OutputKind::Table { .. } => ("Write the table", "export", "File", TABLE_HINT),
                    _ => ("Write the criteria", "criteria-file", "File", CRITERIA_HINT),
                };
                let write = move |app: &mut App, texts: &[&str]| Self::new(kind.clone(), texts[0])?.write(app, false);
                Form::new(title, page, write).field(label, path).hint(hint)
            }
        }
    }
}

/// The problem's name, made safe for a file, with `suffix`; beside the last snapshot if there is one.
fn proposal(workspace: &Workspace, suffix: &str) -> PathBuf {
    let name = workspace.session.work().file_stem() + suffix;
    workspace.session.files.snapshot.as_deref().map_or_else(|| name.clone().into(), |path| path.with_file_name(&name))
}

pub fn save_form(workspace: &Workspace) -> Form {
    let path = workspace.session.files.snapshot.as_deref().map_or_else(|| proposal(workspace, ".ron"), PathBuf::from);
    Output { path, kind: OutputKind::Snapshot { comment: workspace.session.work().note.clone() } }.form()
}

pub fn export_form(workspace: &Workspace, log: String) -> Result<Form, Refusal> {
    require_solution(workspace)
        .map(|()| Output { path: proposal(workspace, "-results"), kind: OutputKind::Results { log } }.form())
}

pub fn report_form(workspace: &Workspace, compared: Vec<SolutionId>) -> Result<Form, Refusal> {
    let kind = OutputKind::Report { compared, title: workspace.session.work().name(), sections: String::new() };
    require_solution(workspace).map(|()| Output { path: proposal(workspace, ".html"), kind }.form())
}

pub fn table_form(workspace: &Workspace, subject: &str, text: String) -> Form {
    Output { path: proposal(workspace, &format!("-{subject}.csv")), kind: OutputKind::Table { text } }.form()
}

pub fn criteria_form(workspace: &Workspace) -> Result<Form, Refusal> {
    let problem = &workspace.session.inputs().problem;
    if !problem.has_criteria_lines() {
        return Err("there are no criteria or requirements yet; a adds one".into());
    }
    let beside = workspace.session.source.as_ref().map(|source| criteria_path(&source.file));
    Ok(Output { path: beside.unwrap_or_else(|| proposal(workspace, ".crit")), kind: OutputKind::Criteria }.form())
}

/// Neither a preview nor a stale result may leave as a solution.
fn require_solution(workspace: &Workspace) -> ActionResult {
    workspace.session.current().map(drop).ok_or_else(|| "no solution answers the present inputs yet; F5 solves".into())
}

pub fn overwrite_question(output: Output) -> Question {
    let text = format!("{} exists already.", output.path.display());
    let renamed = output.clone();
    Question::new("Replace the file?", text, "overwrite")
        .or("Choose another name", move |app| {
            let is_snapshot = matches!(renamed.kind, OutputKind::Snapshot { .. });
            let form = renamed.clone().form();
            app.shell.ask(if is_snapshot { form.at_last_field() } else { form });
            Ok(())
        })
        .or("Replace it", move |app| output.clone().write(app, true))
}

/// Takes the oldest write to this path off the list. A report may end after later writes.
pub fn ended(shell: &mut Shell, path: &Path) -> Option<Output> {
    shell.writing.remove(shell.writing.iter().position(|output| output.path == path)?)
}

pub fn written(shell: &mut Shell, path: &Path, notes: &[String]) {
    let what = match ended(shell, path).map(|output| output.kind) {
        Some(OutputKind::Results { .. }) => "Exported the results to",
        Some(OutputKind::Report { .. }) => "Wrote the report",
        Some(OutputKind::Criteria) => "Wrote the criteria to",
        Some(OutputKind::Table { .. }) => "Wrote the table",
        _ => "Saved",
    };
    shell.tell(format!("{what} {}. {}", path.display(), notes.join(" ")));
}
