//! `_userf`: the solution in 50-byte little-endian records, for report writers.
//!
//! ```text
//! first record   rows: i32, columns: i32, name: 8 bytes, status: 16 bytes, objective: f64, iterations: i32, 6 zeros
//! rows, columns  name: 8 bytes, at: 2 bytes, value, slack or gradient, lower, upper, dual: f64
//! ```

use std::collections::HashMap;
use std::io::{self, Write};

use crate::export::records::Records;
use crate::model::{Instance, Key};

pub const KEY_FILE: &str = "_userf.names";
const NAME_BYTES: usize = 8;

/// Aliases for the names that do not fit. A row and a column that share a name share its alias, as states must.
pub struct Labels<'a> {
    long_names: Vec<&'a str>,
    aliases: HashMap<&'a str, String, foldhash::fast::RandomState>,
}

impl<'a> Labels<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let taken = |name: &str| instance.rows.contains(name) || instance.columns.contains(name);
        // An alias keeps nothing of its name, so that no reader can take it for another name cut short.
        let mut unused = (1u32..).map(|serial| format!("~{serial:07x}")).filter(|alias| !taken(alias));
        let mut labels = Self { long_names: Vec::new(), aliases: HashMap::default() };
        for name in instance.rows.iter().chain(instance.columns.iter()).filter(|name| name.len() > NAME_BYTES) {
            if !labels.aliases.contains_key(name.as_ref()) {
                labels.aliases.extend(unused.next().map(|alias| (name.as_ref(), alias)));
                labels.long_names.push(name);
            }
        }
        labels
    }

    pub fn alias_count(&self) -> usize {
        self.long_names.len()
    }

    /// One line for each alias: the alias, a blank, the name.
    pub fn write_key(&self, out: &mut dyn Write) -> io::Result<()> {
        self.long_names.iter().try_for_each(|name| writeln!(out, "{} {name}", self.aliases[name]))
    }
}

pub fn write(solution: &Records, labels: &Labels, out: &mut dyn Write) -> io::Result<()> {
    let instance = solution.results.instance;
    let answer = solution.results.answer;
    let integer = |count: usize| i32::try_from(count).unwrap_or(i32::MAX).to_le_bytes();
    for count in [instance.rows.len(), instance.columns.len()] {
        out.write_all(&integer(if answer.plan.is_some() { count } else { 0 }))?;
    }
    text(&instance.name, NAME_BYTES, out)?;
    text(answer.status.word(), 16, out)?;
    out.write_all(&solution.tidy(answer.objective.unwrap_or(0.0)).to_le_bytes())?;
    out.write_all(&integer(answer.iterations))?;
    out.write_all(&[0; 6])?;
    let settings = solution.results.settings;
    let infinity = if settings.is_given(Key::Bign) { settings.real(Key::Bign) } else { 1e30 };
    for record in solution.rows().chain(solution.columns()) {
        text(labels.aliases.get(record.name).map_or(record.name, String::as_str), NAME_BYTES, out)?;
        text(record.at, 2, out)?;
        for number in [record.value, record.slack_or_gradient, record.lower, record.upper, record.dual] {
            out.write_all(&(if number.is_infinite() { infinity.copysign(number) } else { number }).to_le_bytes())?;
        }
    }
    Ok(())
}

/// A Fortran string: padded with blanks, or cut between characters.
fn text(text: &str, bytes: usize, out: &mut dyn Write) -> io::Result<()> {
    let end = (0..=bytes.min(text.len())).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    write!(out, "{}{:pad$}", &text[..end], "", pad = bytes - end)
}
