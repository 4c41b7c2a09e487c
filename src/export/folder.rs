//! A folder of result files.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::classic::mpso::{self, Posed};
use super::classic::{listing, solpr, transcript, userf};
use super::disk::{is_one_of, remove_leftovers, write_whole};
use super::plan::{self, solution_file};
use super::records::Records;
use super::{Results, tables};
use crate::model::Key;

/// Which files to write.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Selection {
    /// Every file that the specs do not switch off, and the CSV tables.
    Export,
    /// The files of a 1988 run: listings only on request, and `_log.ini` only on a cold start.
    Batch { cold_start: bool },
}

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// Writes the result files into `folder`, which is created if need be. Returns what the user should know.
pub fn results(folder: &Path, results: &Results, selection: Selection) -> Result<Vec<String>, WriteError> {
    fs::create_dir_all(folder).map_err(|cause| WriteError { path: folder.into(), cause })?;
    [folder.into(), folder.join("variables"), folder.join("constraints")]
        .iter()
        .for_each(|folder: &PathBuf| remove_leftovers(folder));
    let mut folder = Folder { path: folder, inputs: results.kept, notes: Vec::new() };
    let solution = Records::new(results);
    folder.write_text("_solpr", |out| solpr::write(&solution, out))?;
    folder.user_file(&solution)?;
    folder.listings(results, selection)?;
    if selection != (Selection::Batch { cold_start: false }) {
        folder.write_text("_log.ini", |out| transcript::write(results.settings, results.diagnostics, out))?;
    }
    folder.write_text("_log", |out| transcript::write(results.settings, results.log, out))?;
    if selection == Selection::Export {
        folder.write_text("criteria.csv", |out| tables::criteria(results, out))?;
        folder.write_text("columns.csv", |out| tables::records(&solution, false, out))?;
        folder.write_text("rows.csv", |out| tables::records(&solution, true, out))?;
        folder.write_text("trajectories.csv", |out| tables::trajectories(&solution, out))?;
        folder.tables(&solution, false)?;
        folder.tables(&solution, true)?;
        folder.write("plan.sol", |out| solution_file(results.instance, results.answer, out))?;
    }
    Ok(folder.notes)
}

/// Replaces each control character but those of the layout, byte for byte, so that columns stay in line.
struct Printable<'a> {
    out: &'a mut dyn Write,
    last: u8,
}

impl Write for Printable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut printable = |&byte: &u8| match (std::mem::replace(&mut self.last, byte), byte) {
            (_, b'\n' | b'\r' | b'\t') => byte,
            (_, ..b' ' | 0x7f) => b'?',
            // In UTF-8 these pairs are the second set of controls, and this one is ¿.
            (0xc2, 0x80..0xa0) => 0xbf,
            _ => byte,
        };
        self.out.write_all(&bytes.iter().map(&mut printable).collect::<Vec<_>>()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

struct Folder<'a> {
    path: &'a Path,
    inputs: &'a [PathBuf],
    notes: Vec<String>,
}

impl Folder<'_> {
    fn write(&mut self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
        let path = self.path.join(name);
        if is_one_of(&path, self.inputs) {
            return Err(WriteError { path, cause: io::Error::other("it is one of the inputs") });
        }
        write_whole(&path, true, fill).map_err(|cause| WriteError { path, cause })
    }

    /// An earlier run's file would pass for this one's.
    fn remove(&self, name: &str) -> Result<(), WriteError> {
        let path = self.path.join(name);
        if path.is_file() && !is_one_of(&path, self.inputs) {
            fs::remove_file(&path).map_err(|cause| WriteError { path, cause })
        } else {
            Ok(())
        }
    }

    /// For a file that people print, where a name's control characters would steer the terminal.
    fn write_text(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), WriteError> {
        self.write(name, |out| fill(&mut Printable { out, last: 0 }))
    }

    fn user_file(&mut self, solution: &Records) -> Result<(), WriteError> {
        let labels = userf::Labels::new(solution.results.instance);
        self.write("_userf", |out| userf::write(solution, &labels, out))?;
        if labels.alias_count() > 0 {
            self.notes.push(format!(
                "_userf has room for 8 bytes of a name, so {} longer ones have aliases; {} lists them",
                labels.alias_count(),
                userf::KEY_FILE
            ));
            self.write(userf::KEY_FILE, |out| labels.write_key(out))
        } else {
            self.remove(userf::KEY_FILE)
        }
    }

    /// The folder's index lists its tables, so that the next export removes these and nothing else.
    fn tables(&mut self, solution: &Records, of_rows: bool) -> Result<(), WriteError> {
        let plural = format!("{}s", plan::noun(of_rows));
        let index = &format!("{plural}.csv");
        let folder = self.path.join(&plural);
        let plan = solution.results.answer.plan.as_ref();
        let tabled = plan.map_or(Vec::new(), |_| plan::tabled_variables(solution.results.instance, of_rows));
        let earlier = csv::Reader::from_path(self.path.join(index)).into_iter().flat_map(csv::Reader::into_records);
        let earlier: Vec<String> = earlier.flatten().filter_map(|record| Some(record.get(0)?.into())).collect();
        for name in earlier.iter().filter_map(|file| Path::new(file).file_name()).chain(["scalars.csv".as_ref()]) {
            self.remove(&format!("{plural}/{}", name.to_string_lossy()))?;
        }
        self.write_text(index, |out| plan::index(&tabled, of_rows, out))?;
        let Some(plan) = plan else { return Ok(()) };
        fs::create_dir_all(&folder).map_err(|cause| WriteError { path: folder, cause })?;
        let side = plan::Side { solution, plan, of_rows };
        for (name, variable) in &tabled {
            self.write_text(&format!("{plural}/{name}"), |out| side.table(variable, out))?;
        }
        self.write_text(&format!("{plural}/scalars.csv"), |out| side.scalar_table(&tabled, out))
    }

    fn listings(&mut self, results: &Results, selection: Selection) -> Result<(), WriteError> {
        let settings = results.settings;
        let wanted = |key| settings.flag(key) || (selection == Selection::Export && !settings.is_given(key));
        let posed = Posed::new(results);
        if wanted(Key::ByRows) {
            self.write_text("_byrows", |out| listing::by_rows(&posed, out))?;
        }
        if wanted(Key::ByCols) {
            self.write_text("_bycols", |out| listing::by_columns(&posed, out))?;
        }
        if wanted(Key::MpsOut) {
            self.write_text("_mpso", |out| mpso::write(&posed, out))?;
        }
        for (key, name) in [(Key::ByRows, "_byrows"), (Key::ByCols, "_bycols"), (Key::MpsOut, "_mpso")] {
            if !wanted(key) && selection == Selection::Export {
                self.remove(name)?;
            }
        }
        let listed = [Key::ByRows, Key::ByCols, Key::MpsOut].into_iter().any(wanted);
        if listed && !results.criteria.is_empty() && results.auxiliary.is_none() {
            self.notes.push("no achievement was formed, so the listings show the model alone".into());
        }
        Ok(())
    }
}
