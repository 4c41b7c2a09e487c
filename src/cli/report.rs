//! `hybrid report`

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;

use super::args::ProblemArgs;
use super::console::{self, Progress};
use super::front::seconds;
use super::{Exit, Failure};
use crate::study::{ReportRequest, Section, SolutionId, write_output};

#[derive(Debug, clap::Args)]
#[command(mut_arg("path", |path| path.value_name("SNAPSHOT").help("A snapshot (.ron), or a problem to solve first")))]
pub struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Write the page to FILE instead of standard output
    #[arg(long, short, value_name = "FILE.html", value_hint = ValueHint::FilePath, help_heading = "Report")]
    output: Option<PathBuf>,
    /// The number of the chosen solution [default: the one on show when the snapshot was saved]
    #[arg(long, value_name = "N", help_heading = "Report")]
    plan: Option<SolutionId>,
    /// The solutions to set beside it [default: up to nine, those with comments first]
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', help_heading = "Report")]
    compare: Vec<SolutionId>,
    /// The page's heading [default: the problem's name]
    #[arg(long, value_name = "TEXT", help_heading = "Report")]
    title: Option<String>,
    #[arg(long, value_name = "LIST", value_parser = Section::parse_list, allow_hyphen_values = true, help_heading = "Report")]
    #[arg(help = format!("The sections to show, or after a minus to leave out [default: {}]", Section::words()))]
    sections: Option<Sections>,
    /// A trajectory to chart; repeatable [default: the dashboard, or else the criteria's parts and the first variables]
    #[arg(long, value_name = "NAME", help_heading = "Report")]
    trajectory: Vec<String>,
    /// The most plans among which the page's sliders pick; 0 leaves the sliders out [default: 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=5000), help_heading = "Report")]
    plans: Option<u16>,
    /// The most time for the Pareto front and the sliders' plans; 0 shows only a stored front [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Report")]
    front_seconds: Option<Duration>,
    /// The most time for trying the plans in the scenarios; 0 leaves that out [default: 120]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Report")]
    scenario_seconds: Option<Duration>,
}

/// Under its own name, clap takes the list for one value.
type Sections = Vec<Section>;

pub fn run(args: &Args) -> Result<Exit, Failure> {
    let mut study = args.problem.open()?;
    if let Some(path) = args.output.as_ref().filter(|path| path.extension() == Some("ron".as_ref())) {
        return Err(format!("{} is a snapshot's name; name the page FILE.html", path.display()).into());
    }
    args.output.iter().try_for_each(|path| super::outputs::check(path, &study))?;
    let changed = args.problem.options != super::args::Options::default();
    let mut arguments = vec![args.problem.path.display().to_string()];
    let is_solved_now = args.plan.is_none() && (changed || study.shown().solution().is_none());
    if is_solved_now {
        arguments.extend(args.problem.options.arguments());
        let solution = study.solve(&Progress::default())?.clone();
        if solution.plan().is_none() {
            solution.in_words(study.instance().sense).iter().for_each(|sentence| console::tell(sentence));
            solution.explanation.iter().for_each(|explanation| console::tell(&explanation.text));
            return Ok(Exit::of(solution.answer.status));
        }
    }
    let stored = args.plan.or(study.work().shown).filter(|_| !is_solved_now);
    arguments.extend(stored.into_iter().flat_map(|id| ["--from".into(), id.to_string()]));
    let usual = ReportRequest::default();
    let request = ReportRequest {
        chosen: args.plan,
        compared: args.compare.clone(),
        charted: args.trajectory.clone(),
        title: args.title.clone().unwrap_or_default(),
        sections: args.sections.clone().unwrap_or(usual.sections),
        plans: args.plans.map_or(usual.plans, usize::from),
        front_time: args.front_seconds.unwrap_or(usual.front_time),
        scenario_time: args.scenario_seconds.unwrap_or(usual.scenario_time),
        arguments,
    };
    let (page, notes) = study.report(&request, &Progress::stopping_on_signals(None)?)?;
    notes.iter().for_each(|note| console::tell(&format!("note: {note}")));
    match &args.output {
        Some(path) => write_output(path, true, |out| out.write_all(page.as_bytes()))?,
        None => console::print(|out| out.write_all(page.as_bytes()))?,
    }
    Ok(Exit::Done)
}
