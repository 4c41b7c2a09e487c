//! Seeded random models and damaged files.

use std::sync::Arc;

use fastrand::Rng;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::*;
use crate::export;
use crate::formats::text::Text;
use crate::formats::{criteria, lp, modif, mps, specs, table, vlp};
use crate::model::{BoundEntry, BoundKind, Instance, Model, NamedSet, Names, Problem, RowKind, Sense, Settings};

fn number(random: &mut Rng) -> f64 {
    if random.bool() { f64::from(random.i32(1..100)) } else { (random.f64() - 0.5) * 10f64.powi(random.i32(-25..25)) }
}

fn names(random: &mut Rng) -> Names {
    let awkward = ["RHS", "ENDATA", "ROWS", "MARKER", "12", "1e5", "inf", "N", "UP", "é[1,2]", "库存", "a$b", "x*y"];
    let name = |random: &mut Rng| {
        if random.bool() { awkward[random.usize(..awkward.len())].into() } else { format!("n{}", random.u8(..)).into() }
    };
    (0..random.usize(1..12)).map(|_| name(random)).collect()
}

fn sets<Entry>(random: &mut Rng, count: usize, entry: impl Fn(&mut Rng, usize) -> Entry) -> Vec<NamedSet<Entry>> {
    let mut sets = Vec::new();
    for name in ["RHS", "second"].into_iter().take(random.usize(..3)) {
        let indices: Vec<_> = (0..count).filter(|&index| index == 0 || random.bool()).collect();
        let entries = indices.into_iter().map(|index| entry(random, index)).collect();
        sets.push(NamedSet { name: name.into(), entries });
    }
    sets
}

fn model(random: &mut Rng) -> Model {
    let (rows, columns) = (names(random), names(random));
    let mut matrix = CooMatrix::new(rows.len(), columns.len());
    for (row, column) in (0..rows.len()).flat_map(|row| (0..columns.len()).map(move |column| (row, column))) {
        if row == column % rows.len() || random.u8(..3) == 0 {
            matrix.push(row, column, number(random));
        }
    }
    let bound = |random: &mut Rng, column| {
        let value = number(random);
        let kinds = [
            BoundKind::Lower(value),
            BoundKind::Upper(value),
            BoundKind::Fixed(value),
            BoundKind::Free,
            BoundKind::NoLower,
            BoundKind::NoUpper,
        ];
        BoundEntry { column, kind: kinds[random.usize(..6)] }
    };
    Model {
        integers: Vec::new(),
        dimensions: Default::default(),
        name: "random".into(),
        sense: [None, Some(Sense::Minimise), Some(Sense::Maximise)][random.usize(..3)],
        row_kinds: rows
            .iter()
            .map(|_| [RowKind::Free, RowKind::Equal, RowKind::AtMost, RowKind::AtLeast][random.usize(..4)])
            .collect(),
        matrix: CscMatrix::from(&matrix).into(),
        rhs_sets: sets(random, rows.len(), |random, row| (row, number(random))),
        range_sets: sets(random, rows.len(), |random, row| (row, number(random))),
        bound_sets: sets(random, columns.len(), bound),
        rows: Arc::new(rows),
        columns: Arc::new(columns),
    }
}

#[test]
fn writing_a_model_and_reading_it_back_changes_nothing() {
    for seed in 0..500 {
        let model = model(&mut Rng::with_seed(seed));
        let mut bytes = Vec::new();
        export::mps(&model, &mut bytes).unwrap();
        let text = Text::decode("t.mps", bytes).unwrap();
        let back =
            mps::read(&text, &Settings::default()).unwrap_or_else(|error| panic!("{error}\n{}", text.body)).0.model;
        assert_eq!(back, model, "{}", text.body);
        assert!(back.rows.iter().eq(model.rows.iter()) && back.columns.iter().eq(model.columns.iter()));
    }
}

fn damage(sample: &str, random: &mut Rng) -> Vec<u8> {
    let pieces = [
        "\n",
        " ",
        "*",
        "/",
        "$",
        "#",
        "\"",
        ",",
        ";",
        "é",
        "\u{a0}",
        "\r",
        "-",
        "1e999",
        "nan",
        "99999999999999999999",
        "c ",
        "\nRHS\n",
        "[",
        "=",
        "              ",
        "\x0b",
    ];
    let mut bytes = sample.as_bytes().to_vec();
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..12)).min(bytes.len());
        let replacement = match random.u8(..6) {
            0 => Vec::new(),
            1 => vec![random.u8(..)],
            2 => sample.as_bytes()[random.usize(..sample.len())..].iter().take(40).copied().collect(),
            _ => pieces[random.usize(..pieces.len())].into(),
        };
        bytes.splice(start..if random.bool() { start } else { end }, replacement);
    }
    bytes.truncate(if random.u8(..5) == 0 { random.usize(..=bytes.len()) } else { bytes.len() });
    bytes
}

/// Some damage leaves a valid file and most does not; either way the parser returns, and a refusal names the file.
fn survives(sample: &str, parse: impl Fn(&Text) -> Result<(), InputError>) {
    parse(&Text::new("t", sample)).unwrap();
    let mut random = Rng::with_seed(7);
    let mut refused = 0;
    for _ in 0..3000 {
        let text = Text::decode("t", damage(sample, &mut random)).map_err(InputError::from);
        if let Err(error) = text.and_then(|text| parse(&text)) {
            assert_holds(&error.to_string(), "error: t:");
            refused += 1;
        }
    }
    assert!((300..3000).contains(&refused), "{refused}");
}

#[test]
fn damaged_files_are_read_or_refused() {
    let mann04 = include_str!("../../../samples/mann04/_mps");
    let Loaded { problem, instance, .. } = read(mann04, "");
    let settings = &problem.settings;
    let resolve = |problem: Problem| drop(Instance::new(&problem));
    let of_model = |model| resolve(Problem { model: Arc::new(model), ..problem.clone() });
    let fixed = include_str!("../../../tests/data/cases/blanks_in_names.mps");
    for sample in [mann04, fixed, &shop_with("RANGES\n wood 2\nBOUNDS\n MI desk\n UP shelf -1\nOBJSENSE\n MAX")] {
        survives(sample, |text| mps::read(text, settings).map(|(mps, _)| of_model(mps.model)));
    }
    survives(side_files::VLP, |text| vlp::read(text, settings).map(|(vlp, _)| of_model(vlp.model)));
    for sample in [lp_files::SPACED, lp_files::TIGHT] {
        survives(sample, |text| lp::read(text, settings).map(|(lp, _)| of_model(lp.model)));
    }
    survives(include_str!("../../../samples/mann04/_crit"), |text| criteria::read(text, &instance, settings).map(drop));
    let Loaded { instance: dated, .. } = read(expressions::MODEL, "");
    survives(expressions::CRITERIA, |text| criteria::read(text, &dated, settings).map(drop));
    survives(
        "rhs\n minca.01 3\nbounds\n up inves.01 1\n fr state.01\nrows\n n cashf.01\ncolumns\n consu.01 goal 2\n*",
        |text| {
            modif::read(text, &problem.model, settings)
                .map(|(modifications, _)| resolve(Problem { modifications, ..problem.clone() }))
        },
    );
    survives(
        "c specs\nprint\nmethod cg\nfeas 1d-6                      in units\nrhs test1\nubound none\nnt 4\n*",
        |text| {
            let diagnostics = specs::read(text).2;
            let failed = diagnostics.iter().any(|message| message.severity == crate::model::Severity::Error);
            if failed { Err(InputError { diagnostics }) } else { Ok(()) }
        },
    );
    survives("Title\nperiod;value\n1;0,5\n\"2\";1.250,5\n", |text| table::trajectory(text, None).map(drop));
    survives("name,value\nconsu.01,1\nstate.02,2.5\n", |text| table::centre(text, &instance.columns).map(drop));
}

/// The fuzzer's seeds are sound files, and what it has found is read or refused.
#[test]
fn what_the_fuzzer_found_does_no_harm() {
    for folder in std::fs::read_dir("tests/fuzz/found").unwrap().flatten() {
        for file in std::fs::read_dir(folder.path()).unwrap().flatten() {
            let bytes = std::fs::read(file.path()).unwrap();
            let is_read = crate::formats::fuzz::read(folder.file_name().to_str().unwrap(), &bytes);
            assert!(is_read || !file.file_name().to_string_lossy().starts_with("seed"), "{:?}", file.path());
        }
    }
}
