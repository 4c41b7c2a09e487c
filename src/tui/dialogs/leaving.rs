//! Leaving the open problem for another, which may need a question first.

use super::output::save_form;
use super::question::Question;
use crate::session::{Job, Opening};
use crate::study::{SAMPLES, Study};
use crate::tui::state::{ActionResult, App, Pending};

impl App {
    /// The problem in the workspace stays there until the new one has been read.
    pub fn open(&mut self, opening: Opening) {
        self.leave_workspace(move |app| app.start_opening(opening.clone(), false));
    }

    /// The first samples are those of the tutorial's chapters.
    pub fn open_tutorial(&mut self, chapter: usize) {
        self.leave_workspace(move |app| app.start_opening(Opening::Sample(&SAMPLES[chapter]), true));
    }

    pub fn reload(&mut self) -> ActionResult {
        let session = &self.parts()?.0.session;
        session
            .source
            .as_ref()
            .ok_or("this problem did not come from a model file; open the model with --crit FILE.ron")?;
        let opening = Opening::Reload(Box::new(Study::clone(session)));
        self.start_opening(opening, false);
        Ok(())
    }

    /// Does something that ends the work in the workspace. That needs a question only if the autosave cannot keep it.
    pub fn leave_workspace(&mut self, leave: impl Fn(&mut Self) + 'static) {
        let unsaved = self.workspace.as_ref().is_some_and(|workspace| workspace.session.is_unsaved());
        let Some(failure) = self.shell.autosave_failure.clone().filter(|_| unsaved) else { return leave(self) };
        let save = |app: &mut Self| app.parts().map(|(workspace, shell)| shell.ask(save_form(workspace)));
        self.shell.ask(Question::new("Lose the unsaved work?", failure, "autosave").or("Save it", save).or(
            "Lose it",
            move |app| {
                leave(app);
                Ok(())
            },
        ));
    }

    fn start_opening(&mut self, opening: Opening, for_tutorial: bool) {
        let name = match &opening {
            Opening::Path(path, _) => path.display().to_string(),
            Opening::Sample(sample) => sample.name.into(),
            Opening::Reload(study) | Opening::Study(study) => study.work().name(),
            Opening::Recovery(_) => "the unsaved work".into(),
        };
        self.opening = Some(Pending { name, for_tutorial, is_reload: matches!(opening, Opening::Reload(_)) });
        self.shell.submit(Job::Open(opening));
    }
}
