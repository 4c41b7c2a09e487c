//! Specs, criteria, modifications and `.vlp`.

use std::sync::Arc;

use super::*;
use crate::formats::{revise, specs};
use crate::model::{Definition, Key, Kind};

#[test]
fn defaults_yield_to_a_stored_problem_then_the_specs_then_the_command_line() {
    let stored = read(SHOP, "meps 0.1\nro 2\nrost 3").problem;
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("_specs"), "c new run\nro 4 # firmer\nrost 5\n*\n").unwrap();
    let overrides = Overrides { set: vec!["ROST=6".into()], ..Overrides::default() };
    let loaded = revise(stored.clone(), Some(folder.path()), &overrides).unwrap();
    assert_eq!(
        [Key::Ros2, Key::Meps, Key::Ro, Key::Rost].map(|key| loaded.problem.settings.real(key)),
        [4.0, 0.1, 4.0, 6.0]
    );
    assert!(loaded.specs_text.starts_with("c new run") && Arc::ptr_eq(&stored.model, &loaded.problem.model));
    assert_eq!(specs::parse("specs", &loaded.specs_text), (loaded.problem.settings, Vec::new()));
}

#[test]
fn a_folder_is_read_as_in_1988() {
    let mps = shop_with("BOUNDS\n MI b desk");
    let upper = |path, set| {
        let files = [("_mps", mps.as_bytes()), ("t.mps", mps.as_bytes())];
        load_files(path, &files, set).unwrap().instance.lp.columns.upper[0]
    };
    assert_eq!(
        [upper("", &[]), upper("_mps", &[]), upper("", &["nomizero"]), upper("t.mps", &[])],
        [0.0, 0.0, INF, INF]
    );
}

#[test]
fn print_echoes_statements() {
    assert_eq!(
        said(&read(SHOP, "ro 1\nprint\nro 2\nnoprint\nro 3")),
        "note: t.specs:3: ro 2\nnote: t.specs:4: noprint"
    );
}

#[test]
fn terms_are_summed_however_they_are_spaced() {
    let files = [
        "c max 10\n*\nc 2*desk -.5*shelf\n*",
        "c a comment\nc MAXIMIZE\n*\nc the sum\nc 1*desk\n/ -0.5*shelf +1.*desk",
        "* goals\nc max\n* terms\nc 2 * desk - 0.5 shelf # margins",
        "c max\n*\nc... desk + desk -shelf + 5d-1* shelf\n*\n",
    ];
    for crit in files {
        let criteria = load_texts("t", SHOP, "", crit).unwrap_or_else(|error| panic!("{error}")).problem.criteria;
        let expected = Definition::Terms(Arc::new(vec![(0, 2.0), (1, -0.5)]));
        assert_eq!((criteria.len(), criteria[0].kind, &criteria[0].definition), (1, Kind::Max, &expected), "{crit}");
    }
    let criteria = load_texts("t", SHOP, "", "net max\n*\nnet gain").unwrap().problem.criteria;
    assert_eq!(criteria[0].definition, Definition::Row(0));
}

#[test]
fn wrong_criteria_are_refused() {
    let mps = include_str!("../../../samples/mann04/_mps");
    let cases = [
        ("\n", "declares no criteria"),
        ("a mxa\n*\na 1*state.01", "did you mean `max`?"),
        ("c mxa\n*\nc 1*state.01", "`c` is not declared"),
        ("a max\na min\n*\na 1*state.01", "declared twice"),
        ("a max\nb min\n*\na 1*state.01", "t.crit:2: criterion `b` is declared but never defined"),
        ("a max\n*\na 1*state.01 + 5", "`5` has no column"),
        ("a max\n*\na 1,5*state.01", "decimal mark"),
        ("a max\n*\n/ 1*state.01", "none precedes"),
        ("a sup\n*\na state.01", "leave the period out: `state.`"),
        ("a sup\n*\na state.\na consu.", "already defined"),
    ];
    for (crit, part) in cases {
        assert_holds(&refusal(mps, "", crit), part);
    }
}

fn modified(modif: &str) -> Result<Loaded, InputError> {
    let mps = shop_with("RANGES\n r wood 5").replace(" desk glue 1\n", "");
    load_files("", &[("_mps", mps.as_bytes()), ("_specs", b"modify"), ("_modif", modif.as_bytes())], &[])
}

#[test]
fn modifications_change_add_and_reclassify() {
    let modif = "c a test\nbounds\n up desk 3\n fr shelf\nranges\n wood 0.\nrows\n g glue\ncolumns\n desk glue 9 wood 0\nrhs\n b glue 2\n*";
    let lp = modified(modif).unwrap().instance.lp;
    assert_eq!(lp.column(0).collect::<Vec<_>>(), [(0, 7.0), (2, 9.0)]);
    assert_eq!(lp.rows.iter().collect::<Vec<_>>(), [(-INF, INF), (-INF, 30.0), (2.0, INF)]);
    assert_eq!(lp.columns.iter().collect::<Vec<_>>(), [(0.0, 3.0), (-INF, INF)]);
    let errors = modified(" wood 1\nranges\n wood -1\nbounds\n up dsek 1").unwrap_err().to_string();
    ["_modif:1: this line is in no section", "_modif:3", "did you mean `desk`?"]
        .iter()
        .for_each(|part| assert_holds(&errors, part));
}

pub const VLP: &str =
    "c two goals\np vlp max 3 3 2 2 2\na 1 1 2\na 2 2 1\no 1 1 1\no 2 2 -1\ni 1 d -9 4\ni 2 s 3\nj 1 l 1\nj 2 f\ne\n";

#[test]
fn vlp_has_its_own_defaults() {
    let read = |text: &str| load_files("t.vlp", &[("t.vlp", text.as_bytes())], &[]);
    let Loaded { problem, instance, .. } = read(VLP).unwrap();
    assert_eq!(instance.lp.rows.iter().take(3).collect::<Vec<_>>(), [(-9.0, 4.0), (3.0, 3.0), (-INF, INF)]);
    assert_eq!(instance.lp.columns.iter().collect::<Vec<_>>(), [(1.0, INF), (-INF, INF), (0.0, 0.0)]);
    assert_eq!(
        problem.criteria.iter().map(|c| (&*c.name, c.kind)).collect::<Vec<_>>(),
        [("q1", Kind::Max), ("q2", Kind::Max)]
    );
    let cases = [
        ("2 2 2\n", "2 2 2 cone 2 4\n", "cone"),
        ("a 2 2", "a 2 4", "from 1 to 3"),
        ("\ne\n", "\n", "cut short"),
        ("max 3", "max 9000000", "far more"),
    ];
    for (right, wrong, part) in cases {
        assert_holds(&read(&VLP.replace(right, wrong)).unwrap_err().to_string(), part);
    }
}
