//! The files of `--out`, read back by code that shares nothing with their writers.

use std::fs;

use crate::common::Sandbox;

pub struct UserFile {
    pub name: String,
    pub status: String,
    pub objective: f64,
    pub iterations: i32,
    pub row_count: usize,
    /// Rows, then columns: name, at, and the five numbers.
    pub records: Vec<(String, String, [f64; 5])>,
}

/// Follows the Fortran program in section 5.4 of the 1988 guide.
pub fn user_file(sandbox: &Sandbox, folder: &str) -> UserFile {
    let bytes = fs::read(sandbox.path(folder).join("_userf")).unwrap();
    let integer = |at: usize| i32::from_le_bytes(bytes[at..at + 4].try_into().unwrap());
    let real = |at: usize| f64::from_le_bytes(bytes[at..at + 8].try_into().unwrap());
    let text = |at: usize, length: usize| str::from_utf8(&bytes[at..at + length]).unwrap().trim_end().to_owned();
    let count = (integer(0) + integer(4)) as usize;
    assert_eq!(bytes.len(), 50 * (1 + count));
    let record = |at: usize| (text(at, 8), text(at + 8, 2), [0, 1, 2, 3, 4].map(|k| real(at + 10 + 8 * k)));
    UserFile {
        name: text(8, 8),
        status: text(16, 16),
        objective: real(32),
        iterations: integer(40),
        row_count: integer(0) as usize,
        records: (1..=count).map(|number| record(50 * number)).collect(),
    }
}

pub fn read(sandbox: &Sandbox, name: &str) -> String {
    fs::read_to_string(sandbox.path(name)).unwrap()
}

fn objective(sandbox: &Sandbox, arguments: &str) -> f64 {
    sandbox.run(&format!("solve {arguments} --json")).exits(0).json()["objective"].as_f64().unwrap()
}

#[test]
fn the_user_file_agrees_with_the_printed_solution() {
    for (problem, rows, columns) in [("mann02", 7, 7), ("mann04", 13, 13)] {
        let sandbox = Sandbox::new();
        let answer = sandbox.run(&format!("solve @guide/{problem} --out out --json")).exits(0).json();
        let file = user_file(&sandbox, "out");
        let printed = read(&sandbox, "out/_solpr");
        assert_eq!((&*file.name, &*file.status), (problem, "optimal"));
        assert_eq!((file.row_count, file.records.len()), (rows, rows + columns));
        assert!(answer["objective"] == file.objective && answer["iterations"] == file.iterations);
        let lines = printed.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        let lines: Vec<_> = lines.filter(|words| words.len() == 9 && words[0].parse::<u32>().is_ok()).collect();
        assert_eq!(lines.len(), file.records.len());
        for (words, (name, at, numbers)) in lines.iter().zip(&file.records) {
            assert_eq!(words[1..3], [name, at]);
            for (word, number) in words[3..].iter().zip(numbers) {
                let shown = if *word == "none" { 1e30_f64.copysign(*number) } else { word.parse().unwrap() };
                assert!((shown - number).abs() <= 1e-9 * number.abs(), "{name}: {word} {number}");
            }
            assert_eq!(words[8].parse::<f64>().unwrap().log2().fract(), 0.0);
        }
    }
}

#[test]
fn records_hold_slack_gradient_limits_and_duals_in_the_users_sense() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann02 --out out --set bign=1e20 --set name=renamed").exits(0);
    let file = user_file(&sandbox, "out");
    assert_eq!(file.name, "renamed");
    let expected = [
        ("mon...01", "UL", [0.0, 0.0, -1e20, 0.0, 0.95]),
        ("con...02", "BS", [0.8848, 0.9, 0.65, 1e20, 0.0]),
        ("inv...02", "LL", [0.0, 0.0, 0.0, 0.17, f64::NAN]),
        ("kap...00", "EQ", [3.0, 0.0, 3.0, 3.0, f64::NAN]),
    ];
    for (name, at, numbers) in expected {
        let found = file.records.iter().find(|record| record.0 == name).unwrap();
        // This model is degenerate, so some duals are not unique.
        let agrees = found.2.iter().zip(numbers).take(4).all(|(found, wanted)| (found - wanted).abs() < 1e-6);
        assert!(found.1 == at && agrees && (numbers[4].is_nan() || found.2[4] >= numbers[4] - 1e-6), "{found:?}");
    }
    sandbox.run("solve @guide/mann02 --out out --set small=0.2").exits(0);
    assert!(user_file(&sandbox, "out").records.iter().any(|record| record.0 == "inv...01" && record.2[0] == 0.0));
}

const AWKWARD: &str = "NAME awkward\nOBJSENSE\n MAX\nROWS\n L capacity_north\n N profit\n G capacity_south\nCOLUMNS
 =1+2 profit 1 capacity_north 1\n ~0000001 profit 2 capacity_south 0.1\n pupîtres profit -1 capacity_south 1
 idle profit 0\nRHS\n rhs capacity_north 4 capacity_south -7\n rhs profit -10\nRANGES\n rng capacity_south 0.3
BOUNDS\n MI bnd ~0000001\n UP bnd ~0000001 -3\n LO bnd pupîtres -5\nENDATA\n";

#[test]
fn long_names_get_distinct_aliases_and_formulas_stay_text() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("m.mps"), AWKWARD).unwrap();
    sandbox.run("solve m.mps --out out").exits(0).says("_userf.names");
    let key = read(&sandbox, "out/_userf.names");
    let full =
        |short: &str| key.lines().find_map(|line| line.strip_prefix(&format!("{short} "))).unwrap_or(short).to_owned();
    let names: Vec<_> = user_file(&sandbox, "out").records.iter().map(|record| full(&record.0)).collect();
    assert_eq!(names, ["capacity_north", "profit", "capacity_south", "=1+2", "~0000001", "pupîtres", "idle"]);
    assert!(read(&sandbox, "out/columns.csv").contains("\n\"'=1+2\",\"BS\",4"));
    sandbox.run("solve @guide/mann02 --out out").exits(0);
    assert!(!sandbox.path("out/_userf.names").exists());
}

#[test]
fn the_mps_output_has_the_same_optimum() {
    let sandbox = Sandbox::new();
    fs::write(sandbox.path("m.mps"), AWKWARD).unwrap();
    let modified = "@guide/mann02 --modif @guide/lower_capital.modif";
    for problem in ["m.mps", modified, "@guide/mann04 --rfp cons=2.4 --limit endc=3.65"] {
        let first = objective(&sandbox, &format!("{problem} --out out"));
        fs::rename(sandbox.path("out/_mpso"), sandbox.path("again.mps")).unwrap();
        for convention in ["mizero", "nomizero"] {
            assert!((objective(&sandbox, &format!("again.mps --set {convention}")) - first).abs() < 1e-6, "{problem}");
        }
    }
    sandbox.run("solve @cases/quadratic.mps --set qcf=4 --out out").exits(0);
    assert!(read(&sandbox, "out/_mpso").contains("QUADOBJ\n    x         x                    4\n"));
}

#[test]
fn listings_logs_and_tables_show_the_problem() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann04 --out out --set method=cg --set nomps").exits(0);
    let words = |name| read(&sandbox, name).split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words("out/_byrows").contains("5 cashf.01 (le) rhs = 0 1 consu.01 1 inves.01 -0.27 state.00"));
    assert!(words("out/_bycols").contains("5 inves.01 (lo) 0 (up) 0.17 1 state.01 1 cashf.01"));
    assert!(words("out/_log.ini").contains("* METHOD CG") && !sandbox.path("out/_mpso").exists());
    let heading = "ITER RINF C GOAL NINF SINF MAXINF ROW SITC RO EPSRO COM.TIME GDUAL MULT.NORM FDUAL ACT.ROWS BASIC";
    assert!(words("out/_log").contains(heading));
    assert!(read(&sandbox, "out/criteria.csv").contains("\"cons\",\"max\",\"true\",2.6236"));
    let trajectories = read(&sandbox, "out/trajectories.csv");
    assert!(
        trajectories.starts_with("\"period\",\"consu.\",\"inves.\",\"state.\"\n0,\"\",\"\",3\n1,"),
        "{trajectories}"
    );
}

#[test]
fn files_without_a_solution_say_so_and_hold_no_old_one() {
    let sandbox = Sandbox::new();
    sandbox.run("solve @guide/mann02 --out out").exits(0);
    sandbox.run("solve @guide/mann02 --set rhs=test2 --out out").exits(3);
    let file = user_file(&sandbox, "out");
    assert!(file.status == "infeasible" && file.records.is_empty());
    assert_eq!(read(&sandbox, "out/columns.csv").lines().count(), 1);
}
