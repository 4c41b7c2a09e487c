//! The dialogue of the guide's section 4.4.2.
//!
//! A command opens a topic, whose details may stand on its own line or on later ones, all at once or word by word.
//! A line that does not fit the topic is the next command. So a criterion may be called `cons` or `endc`, although
//! only a command's first letter counts.

use std::io::{self, IsTerminal};

use super::input::{self, Input};
use super::listing;
use super::monitor::RunMonitor;
use crate::cli::{Failure, console};
use crate::model::{Diagnostic, did_you_mean};
use crate::numbers::parse_number;
use crate::solver::{Monitor, Silent};
use crate::study::{Edit, Study};

/// What the next word must be.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Command,
    Criterion(Topic),
    /// The RFP or weight of a criterion.
    Level(Topic, usize),
    Meps,
    TrajectoryName,
    Period(usize),
    Reference {
        criterion: usize,
        first: u32,
        last: u32,
    },
    Column(usize),
    Coefficient {
        criterion: usize,
        column: usize,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Status,
    Utopia,
    Rfp,
    Weight,
    Traj,
    Coef,
}

struct Dialogue<'a> {
    study: &'a mut Study,
    /// What the current line has printed.
    reply: Vec<u8>,
    wanted: Wanted,
    /// Whether the topic has had an entry, so that the next line may be a command.
    satisfied: bool,
    /// Whether the topic's first details stood on the command's own line.
    inline: bool,
    verbose: bool,
    ended: bool,
}

/// Reads commands until END or the end of the input. As in 1988, a line that is refused does not end the run.
pub fn hold(study: &mut Study, monitor: &RunMonitor) -> Result<(), Failure> {
    let typed = io::stdin().is_terminal();
    let mut input = Input::new(io::stdin().lock());
    let wanted = Wanted::Command;
    let reply = Vec::new();
    let mut dialogue = Dialogue { study, reply, wanted, satisfied: true, inline: false, verbose: true, ended: false };
    while !dialogue.ended {
        let prompt = dialogue.prompt();
        console::print(|out| write!(out, "{prompt}"))?;
        let line = input.line()?.unwrap_or_else(|| {
            dialogue.ended = true;
            String::new()
        });
        let taken = dialogue.take_line(&line);
        let reply = String::from_utf8_lossy(&std::mem::take(&mut dialogue.reply)).into_owned();
        let echo = format!("{}\n", crate::numbers::harmless(&line));
        console::print(|out| write!(out, "{}{reply}", if typed { "" } else { &echo }))?;
        monitor.record(format!("{prompt}{echo}{reply}").trim_end());
        if let Err(error) = taken {
            monitor.note(&error.in_file(input::NAME).on_line(input.number).to_string());
        }
    }
    Ok(())
}

fn refusal(error: impl ToString) -> Diagnostic {
    Diagnostic::error(error.to_string())
}

fn number(word: &str) -> Result<f64, Diagnostic> {
    parse_number(word).ok_or_else(|| refusal(format!("`{word}` is not a number")))
}

/// A period, or a span such as `2-4`.
fn span(word: &str) -> Option<(u32, u32)> {
    let (first, last) = word.split_once('-').unwrap_or((word, word));
    first.parse().ok().zip(last.parse().ok())
}

impl Dialogue<'_> {
    fn prompt(&self) -> String {
        let (short, long) = match self.wanted {
            Wanted::Command => ("?", "command (HELP lists them)"),
            Wanted::Criterion(Topic::Rfp) => ("rfp", "criterion and its reference value"),
            Wanted::Criterion(Topic::Weight) => ("wei", "criterion and its weight"),
            Wanted::Criterion(Topic::Status) => ("sta", "criterion to switch on or off"),
            Wanted::Criterion(Topic::Utopia) => ("uto", "criterion to optimise alone"),
            Wanted::Criterion(Topic::Traj) => ("tra", "criterion, or .... to show any trajectory"),
            Wanted::Criterion(Topic::Coef) => ("coe", "criterion of type MIN or MAX"),
            Wanted::Level(..) | Wanted::Reference { .. } | Wanted::Coefficient { .. } => ("val", "value"),
            Wanted::Meps => ("mep", "value of MEPS"),
            Wanted::TrajectoryName => ("nam", "generic name of the trajectory"),
            Wanted::Period(_) => ("per", "period and its reference value"),
            Wanted::Column(_) => ("col", "column and its coefficient"),
        };
        let open = if self.satisfied && self.wanted != Wanted::Command { ", or a command" } else { "" };
        if self.verbose { format!("{long}{open}: ") } else { format!("{short}> ") }
    }

    fn take_line(&mut self, line: &str) -> Result<(), Diagnostic> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let mut details = &words[..];
        if matches!(details, [] | ["*", ..]) {
            return self.close_topic();
        }
        let mut unfinished = Ok(());
        if !self.continues(details) {
            unfinished = self.command(details[0], &details[1..]).map_err(|error| error.mark(line, details[0]))?;
            details = if self.inline { &details[1..] } else { &[] };
        }
        for word in details {
            self.take_word(word).map_err(|error| error.mark(line, word))?;
        }
        unfinished
    }

    /// An error if an entry was left half made.
    fn close_topic(&mut self) -> Result<(), Diagnostic> {
        self.satisfied = true;
        match std::mem::replace(&mut self.wanted, Wanted::Command) {
            Wanted::Level(..) | Wanted::Reference { .. } | Wanted::Coefficient { .. } => {
                Err(refusal("the last entry lacks its value, and has changed nothing"))
            }
            _ => Ok(()),
        }
    }

    /// Whether a line belongs to the open topic, rather than being a command.
    fn continues(&self, words: &[&str]) -> bool {
        let first = words[0];
        let is_name = self.criterion(first).is_ok_and(|i| !self.satisfied || self.is_spelt(i, first));
        let with_number = words.get(1).is_some_and(|word| parse_number(word).is_some());
        // Only a command that is spelt out, or its bare letter, breaks off an entry; the rest are slips.
        let breaks_off =
            COMMANDS.iter().any(|command| [command, &command[..1]].iter().any(|c| c.eq_ignore_ascii_case(first)));
        match self.wanted {
            Wanted::Command => false,
            Wanted::Criterion(_) if !self.satisfied => is_name || !breaks_off,
            Wanted::Criterion(Topic::Rfp | Topic::Weight) if with_number => is_name || !breaks_off,
            Wanted::Criterion(_) => is_name && !self.inline && words.len() == 1,
            Wanted::Period(_) => span(first).is_some(),
            Wanted::Column(_) => {
                first.contains('*')
                    || self.study.inputs().problem.model.columns.contains(first)
                    || (with_number && !breaks_off)
            }
            _ => !breaks_off,
        }
    }

    fn is_spelt(&self, criterion: usize, word: &str) -> bool {
        self.study.criteria()[criterion].name.trim_end_matches('.') == word.trim_end_matches('.')
    }

    /// In 1988 short names were padded with dots.
    fn criterion(&self, word: &str) -> Result<usize, Diagnostic> {
        let padded = || (0..self.study.criteria().len()).find(|&i| self.is_spelt(i, word));
        self.study.criterion_named(word).or_else(|error| padded().ok_or_else(|| refusal(error)))
    }

    /// The inner result tells whether the topic before was left in good order.
    fn command(&mut self, word: &str, details: &[&str]) -> Result<Result<(), Diagnostic>, Diagnostic> {
        let letter = word.chars().next().map(|letter| letter.to_ascii_uppercase());
        let topic = self.wanted;
        let wanted = letter.and_then(opened_by);
        if wanted.is_none() && details.iter().any(|word| parse_number(word).is_some()) {
            return Err(
                refusal(format!("`{word}` is no command that takes a number")).suggest("HELP lists the commands")
            );
        }
        match letter {
            Some('L') => self.list(topic).map_err(refusal)?,
            Some('H') => self.reply.extend(listing::HELP.bytes()),
            Some('V' | 'N') => self.verbose = letter == Some('V'),
            Some('E') => self.ended = true,
            _ if wanted.is_some() => {}
            _ => return Err(refusal(format!("`{word}` is not a command")).suggest("HELP lists the commands")),
        }
        self.inline = wanted.is_some() && !details.is_empty();
        let closed = if wanted.is_some() || self.ended { self.close_topic() } else { Ok(()) };
        if let Some(wanted) = wanted {
            self.wanted = wanted;
            self.satisfied = false;
        }
        Ok(closed)
    }

    fn list(&mut self, topic: Wanted) -> Result<(), Failure> {
        let follows = |i: &usize| self.study.criteria()[*i].kind.follows_trajectory();
        let all = 0..self.study.criteria().len();
        let chosen: Vec<usize> = match topic {
            Wanted::Period(criterion) | Wanted::Column(criterion) => vec![criterion],
            Wanted::Criterion(Topic::Traj) => all.filter(follows).collect(),
            Wanted::Criterion(Topic::Coef) => all.filter(|i| !follows(i)).collect(),
            _ => return Ok(listing::criteria(&mut self.reply, self.study)?),
        };
        // A criterion that is a row has its coefficients in the instance, which may lag behind COEF.
        self.study.find_instance(&Silent)?;
        Ok(chosen.into_iter().try_for_each(|i| listing::definition(&mut self.reply, self.study, i))?)
    }

    /// After an error the entry starts again, so that the next line cannot be taken for its missing part.
    fn take_word(&mut self, word: &str) -> Result<(), Diagnostic> {
        let wanted = self.wanted;
        self.satisfied = true;
        self.wanted = match wanted {
            Wanted::Level(topic, _) => Wanted::Criterion(topic),
            Wanted::Reference { criterion, .. } => Wanted::Period(criterion),
            Wanted::Coefficient { criterion, .. } => Wanted::Column(criterion),
            Wanted::Meps | Wanted::TrajectoryName | Wanted::Criterion(Topic::Utopia) => Wanted::Command,
            same => same,
        };
        let edit = match wanted {
            Wanted::Command => return Err(refusal(format!("`{word}` is one word too many"))),
            Wanted::Criterion(Topic::Traj) if word == "...." => return self.await_next(Wanted::TrajectoryName),
            Wanted::Criterion(Topic::Utopia) => Edit::Utopia(self.criterion(word)?),
            Wanted::Criterion(Topic::Status) => {
                let criterion = self.criterion(word)?;
                Edit::Active(criterion, !self.study.criteria_table()[criterion].wish.active)
            }
            Wanted::Criterion(topic) => return self.choose(topic, self.criterion(word)?),
            Wanted::Level(Topic::Rfp, criterion) => Edit::Rfp(criterion, Some(number(word)?)),
            Wanted::Level(_, criterion) => Edit::Weight(criterion, number(word)?),
            Wanted::Meps => Edit::Meps(number(word)?),
            Wanted::TrajectoryName => return self.show_trajectory(word),
            Wanted::Period(criterion) => {
                let (first, last) = span(word).ok_or_else(|| refusal(format!("`{word}` is not a period")))?;
                return self.await_next(Wanted::Reference { criterion, first, last });
            }
            Wanted::Reference { criterion, first, last } => {
                Edit::ReferenceSpan { criterion, first, last, value: number(word)? }
            }
            Wanted::Column(criterion) => {
                match word.split_once('*').and_then(|(a, name)| Some((parse_number(a)?, name))) {
                    Some((value, name)) => Edit::Term { criterion, column: self.column(name)?, value },
                    None => return self.await_next(Wanted::Coefficient { criterion, column: self.column(word)? }),
                }
            }
            Wanted::Coefficient { criterion, column } => Edit::Term { criterion, column, value: number(word)? },
        };
        self.study.edit(edit).map(drop).map_err(refusal)
    }

    fn await_next(&mut self, wanted: Wanted) -> Result<(), Diagnostic> {
        self.wanted = wanted;
        self.satisfied = false;
        Ok(())
    }

    fn choose(&mut self, topic: Topic, criterion: usize) -> Result<(), Diagnostic> {
        let chosen = &self.study.criteria()[criterion];
        self.wanted = match (topic, chosen.kind.follows_trajectory()) {
            (Topic::Traj, true) => Wanted::Period(criterion),
            (Topic::Coef, false) => Wanted::Column(criterion),
            (Topic::Traj, false) => return Err(refusal(format!("{} has no trajectory; use COEF", chosen.name))),
            (Topic::Coef, true) => return Err(refusal(format!("{} has no coefficients; use TRAJ", chosen.name))),
            _ => return self.await_next(Wanted::Level(topic, criterion)),
        };
        Ok(())
    }

    fn column(&self, name: &str) -> Result<usize, Diagnostic> {
        let columns = &self.study.inputs().problem.model.columns;
        let near = || did_you_mean(name, columns.iter().map(AsRef::as_ref));
        columns.get_index_of(name).ok_or_else(|| refusal(format!("there is no column {name}")).maybe_suggest(near()))
    }

    fn show_trajectory(&mut self, name: &str) -> Result<(), Diagnostic> {
        let periods = &self.study.instance().periods;
        let padded = || periods.trajectories.iter().find(|known| known.name.trim_end_matches('.') == name);
        let near = || did_you_mean(name, periods.trajectories.iter().map(|known| known.name.as_str()));
        let found = periods.trajectory(name).or_else(padded);
        let found = found.ok_or_else(|| refusal(format!("there is no trajectory {name}")).maybe_suggest(near()))?;
        listing::trajectory(&mut self.reply, self.study, found).map_err(refusal)
    }
}

const COMMANDS: [&str; 12] =
    ["HELP", "VERB", "NVERB", "LIST", "STATUS", "UTOPIA", "RFP", "WEIGHT", "MEPS", "TRAJ", "COEF", "END"];

/// What a command that takes details asks for first.
fn opened_by(letter: char) -> Option<Wanted> {
    Some(Wanted::Criterion(match letter {
        'S' => Topic::Status,
        'U' => Topic::Utopia,
        'R' => Topic::Rfp,
        'W' => Topic::Weight,
        'T' => Topic::Traj,
        'C' => Topic::Coef,
        'M' => return Some(Wanted::Meps),
        _ => return None,
    }))
}
