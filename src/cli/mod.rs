//! The command line: one file for each subcommand.

mod args;
mod batch;
mod check;
mod console;
mod front;
mod json;
mod logging;
mod outputs;
mod ranges;
mod ranging;
mod report;
mod scenarios;
mod solve;
mod sweep;
mod table;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand, ValueHint};

use crate::model::did_you_mean;
use crate::session::Opening;
use crate::solver::Status;
use crate::tui::Launch;

const EXAMPLES: &str = "\
Examples:
  hybrid                                    the start screen, with the tutorial
  hybrid model.lp                           explore a model in the terminal
  hybrid check model.lp                     its variables, indices and time
  hybrid solve model.lp --rfp cost=120      the plan nearest to a wish

Exit codes: 0 optimal or done, 1 bad input, 2 bad usage, 3 infeasible, 4 unbounded, 5 no verdict, 6 out of memory";

/// Multicriteria analysis of linear and dynamic linear models
///
/// Without a subcommand, HYBRID opens the terminal application, where F1 explains whatever has the focus.
#[derive(Debug, Parser)]
#[command(name = "hybrid", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// A folder with _mps, a model (.lp, .mps, either with .gz, .mop, .vlp) or a snapshot (.ron) [default: the current folder if
    /// it holds _mps, else the start screen]
    #[arg(value_hint = ValueHint::AnyPath)]
    path: Option<PathBuf>,
    #[command(flatten)]
    options: args::Options,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Learn HYBRID step by step, in the terminal application
    Tutorial,
    /// Solve once and print the result
    Solve(solve::Args),
    /// Print a problem's statistics and diagnostics, without optimising
    Check(check::Args),
    /// Run a folder as HYBRID 3.1 did, with the dialogue's commands on standard input
    Batch(batch::Args),
    /// Solve for each row of a CSV file of reference points
    Sweep(sweep::Args),
    /// Compute the Pareto front and the exact nadir
    Front(front::Args),
    /// Find the least and greatest value of columns under the requirements
    Ranges(ranges::Args),
    /// Make a plan for each scenario, and try each plan in each scenario
    Scenarios(scenarios::Args),
    /// Write a snapshot's results as one HTML page
    Report(report::Args),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page in roff, or write the pages of all subcommands into FOLDER
    Man {
        #[arg(value_hint = ValueHint::DirPath)]
        folder: Option<PathBuf>,
    },
}

/// The exit codes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Done = 0,
    BadInput = 1,
    BadUsage = 2,
    Infeasible = 3,
    Unbounded = 4,
    NoVerdict = 5,
}

impl Exit {
    fn of(status: Status) -> Self {
        match status {
            Status::Optimal => Self::Done,
            Status::Infeasible => Self::Infeasible,
            Status::Unbounded => Self::Unbounded,
            Status::Limit | Status::Failed => Self::NoVerdict,
        }
    }
}

/// Ends a subcommand with its message and [`Exit::BadInput`]. Any error or text converts with `?` or `into`.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Runs the `hybrid` command with this process's arguments.
pub fn run() -> ExitCode {
    run_with(std::env::args_os().skip(1)).into()
}

/// Runs the `hybrid` command with these arguments, which leave out the program's name, and gives its exit code. Like the
/// command, it may take over signals and the terminal for as long as the process lives.
pub fn run_with(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().map(Into::into).collect();
    let cli = match parse(&arguments) {
        Ok(cli) => cli,
        Err(error) => {
            drop(error.print());
            return if error.use_stderr() { Exit::BadUsage } else { Exit::Done } as u8;
        }
    };
    logging::start(&arguments);
    let exit = dispatch(cli).unwrap_or_else(|failure| {
        let message = failure.to_string();
        tracing::error!("{message}");
        console::tell(&if message.starts_with("error") { message } else { format!("error: {message}") });
        Exit::BadInput
    });
    exit as u8
}

/// Any first word may be a PATH, so clap alone cannot see a mistyped or a forgotten subcommand.
fn parse(arguments: &[OsString]) -> Result<Cli, clap::Error> {
    let mut command = Cli::command();
    let after = |words: &[&str]| Cli::try_parse_from(words.iter().map(OsString::from).chain(arguments.iter().cloned()));
    let first = arguments.first().cloned().unwrap_or_default();
    let word = first.to_string_lossy();
    if word.starts_with('-') || word == "help" || command.find_subcommand(&first).is_some() {
        return after(&["hybrid"]);
    }
    let near = did_you_mean(&word, command.get_subcommands().map(clap::Command::get_name));
    if let Some(near) = near.filter(|_| !Path::new(&first).exists()) {
        let cause = format!("`{word}` is neither a subcommand nor a file; {near}");
        return Err(command.error(ErrorKind::InvalidSubcommand, cause));
    }
    after(&["hybrid"]).map_err(|error| {
        let advice = format!("these options need a subcommand: `hybrid solve {word} …`");
        let meant_solve = error.use_stderr() && after(&["hybrid", "solve"]).is_ok();
        if meant_solve { command.error(ErrorKind::MissingSubcommand, advice) } else { error }
    })
}

fn dispatch(cli: Cli) -> Result<Exit, Failure> {
    match &cli.command {
        None => application(cli.path, &cli.options, false),
        Some(Command::Tutorial) => application(None, &cli.options, true),
        Some(Command::Solve(args)) => solve::run(args),
        Some(Command::Check(args)) => check::run(args),
        Some(Command::Batch(args)) => batch::run(args),
        Some(Command::Sweep(args)) => sweep::run(args),
        Some(Command::Front(args)) => front::run(args),
        Some(Command::Ranges(args)) => ranges::run(args),
        Some(Command::Scenarios(args)) => scenarios::run(args),
        Some(Command::Report(args)) => report::run(args),
        Some(Command::Completions { shell }) => completions(*shell),
        Some(Command::Man { folder }) => manual(folder.as_deref()),
    }
}

fn application(path: Option<PathBuf>, options: &args::Options, tutorial: bool) -> Result<Exit, Failure> {
    let path = path.or_else(|| Path::new("_mps").is_file().then(|| ".".into()));
    let misuse = if !crate::tui::has_terminal() {
        let path = path.as_deref().unwrap_or(Path::new("PATH")).display();
        format!("the application needs a terminal; in a script, use `hybrid solve {path}` (see `hybrid --help`)")
    } else if path.is_none() && *options != args::Options::default() {
        "these options change a problem, so they need a PATH".into()
    } else {
        let launch =
            path.map_or(Launch::StartScreen, |path| Launch::Open(Opening::Path(path, Box::new(options.overrides()))));
        crate::tui::run(if tutorial { Launch::Tutorial } else { launch })?;
        return Ok(Exit::Done);
    };
    console::tell(&format!("error: {misuse}"));
    Ok(Exit::BadUsage)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "hybrid", &mut script);
    console::print(|out| out.write_all(&script))?;
    Ok(Exit::Done)
}

fn manual(folder: Option<&Path>) -> Result<Exit, Failure> {
    match folder {
        None => console::print(|out| clap_mangen::Man::new(Cli::command()).render(out))?,
        Some(folder) => std::fs::create_dir_all(folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), folder))
            .map_err(crate::study::Error::file("write the manual into", folder))?,
    }
    Ok(Exit::Done)
}
