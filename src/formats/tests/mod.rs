mod conventions;
mod decoding;
mod expressions;
mod lp_files;
mod properties;
mod side_files;
mod tables;

use std::fs;

use super::{Loaded, Overrides, load, load_texts};
use crate::model::InputError;

const INF: f64 = f64::INFINITY;

const SHOP: &str = "NAME shop
ROWS
 N gain
 L wood
 L glue
COLUMNS
 desk gain 7 wood 4
 desk glue 1
 shelf gain 3 wood 1
 shelf glue 2
RHS
 b wood 30 glue 18
ENDATA
";

/// The shop with more sections before its end.
fn shop_with(sections: &str) -> String {
    SHOP.replace("ENDATA", &format!("{sections}\nENDATA"))
}

#[track_caller]
fn read(mps: &str, specs: &str) -> Loaded {
    load_texts("t", mps, specs, "").unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn refusal(mps: &str, specs: &str, crit: &str) -> String {
    load_texts("t", mps, specs, crit).expect_err("the input should be refused").to_string()
}

/// Writes files to a scratch folder and loads `path` in it.
fn load_files(path: &str, files: &[(&str, &[u8])], set: &[&str]) -> Result<Loaded, InputError> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let set = set.iter().map(ToString::to_string).collect();
    load(&folder.path().join(path), &Overrides { set, ..Overrides::default() })
}

fn said(loaded: &Loaded) -> String {
    loaded.messages.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
