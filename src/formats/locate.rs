//! Finds the files that make up a problem.

use std::path::{Path, PathBuf};

use crate::model::{Diagnostic, did_you_mean};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// The `_mps` of a folder laid out as in 1988.
    Folder,
    Mps,
    Lp,
    Mop,
    Vlp,
}

pub struct Location {
    pub format: Format,
    pub model: PathBuf,
    folder: PathBuf,
    /// What precedes `specs` in the name of the specs file.
    prefix: String,
}

fn without_suffix<'n>(name: &'n str, suffix: &str) -> Option<&'n str> {
    let (stem, end) = name.split_at_checked(name.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then_some(stem)
}

fn file_names(folder: &Path) -> Vec<String> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().to_string_lossy().into_owned()).collect();
    names.sort();
    names
}

impl Location {
    /// A folder, whether or not it holds a model.
    pub fn folder(folder: &Path) -> Self {
        let mut location =
            Self { format: Format::Folder, model: folder.join("_mps"), folder: folder.into(), prefix: "_".into() };
        location.model = location.beside("mps").or_else(|| location.beside("mps.gz")).unwrap_or(location.model);
        location
    }

    pub fn find(path: &Path) -> Result<Self, Diagnostic> {
        let refuse =
            |cause: &str, hint| Diagnostic::error(cause).maybe_suggest(hint).in_file(&path.display().to_string());
        if path.is_dir() {
            let location = Self::folder(path);
            if location.model.exists() {
                return Ok(location);
            }
            let is_model = |name: &String| {
                [".mps", ".mps.gz", ".lp", ".lp.gz", ".mop", ".vlp"]
                    .iter()
                    .any(|end| without_suffix(name, end).is_some())
            };
            let model = file_names(path).into_iter().find(is_model);
            let hint = model.map(|name| format!("name a model in it, such as {}", path.join(name).display()));
            return Err(refuse("this folder has no file _mps", hint));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if matches!(path.try_exists(), Ok(false)) {
            return Err(refuse(
                "no such file or folder",
                did_you_mean(&name, file_names(folder).iter().map(|name| &**name)),
            ));
        }
        Ok(Self::of_file(path))
    }

    /// Goes by the file's name alone.
    pub fn of_file(path: &Path) -> Self {
        let folder = path.parent().unwrap_or(Path::new(""));
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let name = without_suffix(&name, ".gz").unwrap_or(&name);
        if name.eq_ignore_ascii_case("_mps") {
            return Self { format: Format::Folder, model: path.into(), folder: folder.into(), prefix: "_".into() };
        }
        let known = [(".mps", Format::Mps), (".lp", Format::Lp), (".mop", Format::Mop), (".vlp", Format::Vlp)];
        let known = known.into_iter().find_map(|(suffix, format)| Some((without_suffix(name, suffix)?, format)));
        let (stem, format) = known.unwrap_or((name.rsplit_once('.').map_or(name, |(stem, _)| stem), Format::Mps));
        Self { format, model: path.into(), folder: folder.into(), prefix: format!("{stem}.") }
    }

    /// Where the file of this kind (`specs`, `crit`, `modif`) belongs.
    pub fn expected(&self, kind: &str) -> PathBuf {
        self.folder.join(format!("{}{kind}", self.prefix))
    }

    /// The file of this kind, if there is one. Files that came through DOS are named in capitals.
    pub fn beside(&self, kind: &str) -> Option<PathBuf> {
        [self.expected(kind), self.expected(&kind.to_uppercase())]
            .into_iter()
            .find(|path| path.symlink_metadata().is_ok())
    }

    /// A name for a model that states none.
    pub fn name(&self) -> String {
        match self.format {
            Format::Folder => self.folder.file_name().map_or("model".into(), |name| name.to_string_lossy().into()),
            _ => self.prefix.trim_end_matches('.').into(),
        }
    }
}
