//! The options that several subcommands share.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::{Failure, console};
use crate::formats;
use crate::study::{Overrides, SolutionId, Study};

/// A problem, and what the command line changes in it.
#[derive(Debug, Clone, Args)]
pub struct ProblemArgs {
    /// A folder with _mps, a model (.lp, .mps, either with .gz, .mop, .vlp) or a snapshot (.ron)
    #[arg(value_hint = ValueHint::AnyPath)]
    pub path: PathBuf,
    #[command(flatten)]
    pub options: Options,
}

impl ProblemArgs {
    /// Opens the problem, and prints its warnings on standard error.
    pub fn open(&self) -> Result<Study, Failure> {
        self.open_with(&self.options.overrides())
    }

    pub fn open_with(&self, overrides: &Overrides) -> Result<Study, Failure> {
        let study = Study::open(&self.path, overrides)?;
        study.remarks.iter().for_each(|remark| console::tell(&remark.to_string()));
        Ok(study)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Args)]
pub struct Options {
    /// Start from the problem and the wishes of this solution of a snapshot
    #[arg(long, value_name = "N", help_heading = "Problem")]
    from: Option<SolutionId>,
    /// Read the specs from FILE instead of the file beside PATH
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    specs: Option<PathBuf>,
    /// Read the criteria from FILE, a criteria file or a snapshot, instead of the file beside PATH
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    crit: Option<PathBuf>,
    /// One more criterion, such as 'gas: min p(*,gas)'; repeatable
    #[arg(long, value_name = "LINE", help_heading = "Problem")]
    criterion: Vec<String>,
    /// One more requirement, such as 'served: unmet(*) <= 0' or 'cheap: cost within 5%'; repeatable
    #[arg(long, value_name = "LINE", help_heading = "Problem")]
    require: Vec<String>,
    /// One more change of the model, such as 'dear: cost p(*,gas) += 50%'; repeatable
    #[arg(long, value_name = "LINE", help_heading = "Problem")]
    change: Vec<String>,
    /// Take this scenario alone as the problem [default: the joint model if columns are shared, else base]
    #[arg(long, value_name = "NAME", help_heading = "Problem")]
    scenario: Option<String>,
    /// Apply the modifications in FILE
    #[arg(long, value_name = "FILE", help_heading = "Problem")]
    modif: Option<PathBuf>,
    /// The centre of the quadratic term (QCF), as rows of name, value
    #[arg(long, alias = "center", value_name = "FILE.csv", help_heading = "Problem")]
    centre: Option<PathBuf>,
    /// One specs statement, such as method=cg or absolute; wins over the file; repeatable
    #[arg(long, value_name = "KEY[=VALUE]", help_heading = "Problem")]
    set: Vec<String>,
    /// The value to aim at for a criterion [default: its utopia]
    #[arg(long, value_name = "NAME=VALUE", value_parser = level, help_heading = "Preferences (all repeatable)")]
    rfp: Vec<(String, f64)>,
    /// How much a criterion's miss counts [default: 1]
    #[arg(long, value_name = "NAME=VALUE", value_parser = level, help_heading = "Preferences (all repeatable)")]
    weight: Vec<(String, f64)>,
    /// The worst value still acceptable; its distance from the RFP becomes the criterion's scale
    #[arg(long, value_name = "NAME=VALUE", value_parser = level, help_heading = "Preferences (all repeatable)")]
    reserve: Vec<(String, f64)>,
    /// A hard bound on a criterion's bad side
    #[arg(long, value_name = "NAME=VALUE", value_parser = level, help_heading = "Preferences (all repeatable)")]
    limit: Vec<(String, f64)>,
    /// Lift the limit that a snapshot holds for a criterion
    #[arg(long, value_name = "NAME", help_heading = "Preferences (all repeatable)")]
    no_limit: Vec<String>,
    /// Make a criterion inactive
    #[arg(long, value_name = "NAME", help_heading = "Preferences (all repeatable)")]
    off: Vec<String>,
    /// Make a criterion active that a snapshot holds as inactive
    #[arg(long, value_name = "NAME", help_heading = "Preferences (all repeatable)")]
    on: Vec<String>,
    /// The reference trajectory of a criterion, as rows of period, value
    #[arg(long, value_name = "NAME=FILE.csv", value_parser = file, help_heading = "Preferences (all repeatable)")]
    traj: Vec<(String, PathBuf)>,
}

impl Options {
    pub fn has_preferences(&self) -> bool {
        let levels = [&self.rfp, &self.weight, &self.reserve, &self.limit];
        let names = [&self.no_limit, &self.off, &self.on];
        levels.iter().any(|levels| !levels.is_empty()) || names.iter().any(|names| !names.is_empty())
    }

    /// The arguments that state all this but the RFPs and the limits that are set.
    pub fn arguments(&self) -> Vec<String> {
        let Self { from, specs, crit, criterion, require, change, scenario, modif, centre, set, .. } = self;
        let path = |path: &Option<PathBuf>| Vec::from_iter(path.iter().map(|path| path.display().to_string()));
        let levels = |levels: &[(String, f64)]| levels.iter().map(|(name, level)| format!("{name}={level}")).collect();
        let lists = [
            ("--from", from.iter().map(ToString::to_string).collect()),
            ("--specs", path(specs)),
            ("--crit", path(crit)),
            ("--criterion", criterion.clone()),
            ("--require", require.clone()),
            ("--change", change.clone()),
            ("--scenario", Vec::from_iter(scenario.clone())),
            ("--modif", path(modif)),
            ("--centre", path(centre)),
            ("--set", set.clone()),
            ("--weight", levels(&self.weight)),
            ("--reserve", levels(&self.reserve)),
            ("--no-limit", self.no_limit.clone()),
            ("--off", self.off.clone()),
            ("--on", self.on.clone()),
            ("--traj", self.traj.iter().map(|(name, file)| format!("{name}={}", file.display())).collect()),
        ];
        lists.into_iter().flat_map(|(flag, values)| values.into_iter().flat_map(|value| [flag.into(), value])).collect()
    }

    pub fn overrides(&self) -> Overrides {
        let Self { specs, crit, modif, centre, set, rfp, weight, reserve, limit, off, on, traj, .. } = self.clone();
        let criteria = self.criterion.clone();
        let requirements = self.require.clone();
        let changes = self.change.clone();
        let scenario = self.scenario.clone();
        Overrides {
            from: self.from,
            no_limit: self.no_limit.clone(),
            files: formats::Overrides {
                specs,
                crit,
                modif,
                centre,
                set,
                criteria,
                requirements,
                changes,
                scenario,
                donor: None,
            },
            rfp,
            weight,
            reserve,
            limit,
            off,
            on,
            traj,
        }
    }
}

/// Splits at the last `=`, since a name may hold one and a number cannot.
fn level(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write the criterion's name, = and a number, as in cost=2.5")?;
    let number = value.trim().parse().map_err(|_| format!("'{value}' is not a number"))?;
    Ok((name.trim().into(), number))
}

fn file(text: &str) -> Result<(String, PathBuf), String> {
    let (name, path) =
        text.split_once('=').ok_or("write the criterion's name, = and a file, as in level=target.csv")?;
    Ok((name.trim().into(), path.into()))
}
