//! The LP format: what its writers produce, what people type, and what must not be guessed at.

use fastrand::Rng;

use super::*;
use crate::model::{Instance, Kind, Sense};

pub const SPACED: &str = "\\* a comment *\\
Maximize
 gain: 2 p(2030-01-0100:00:00,sun-east)#0 + 3 ship[a,1] - 1.5e+1 gen + 7
Subject To
 end: p(2030-01-0100:00:00,sun-east)#0 + ship[a,1]
   - gen <= 4
 band : -3 <= ship[a,1] - gen + 1 <= 2
Bounds
 -inf <= gen <= 5
 ship[a,1] free
End";

pub const TIGHT: &str = "MAX\n3x+2y\nST\nx+y<4\nc1:x-3y=<6\nBOUNDS\nx<=3\nEND";

/// Each row as `name: terms in [lower, upper]`, and each column that has bounds of its own.
fn spelled(instance: &Instance) -> String {
    let (lp, rows, columns) = (&instance.lp, &instance.rows, &instance.columns);
    let row = |row: usize| {
        let used = (0..columns.len()).filter(|&column| lp.entry(row, column) != 0.0);
        let terms: String = used.map(|column| format!("{} {} ", lp.entry(row, column), columns[column])).collect();
        format!("{}: {terms}{:?}", rows[row], lp.rows.get(row))
    };
    let bounded = (0..columns.len()).filter(|&column| lp.columns.get(column) != (0.0, INF));
    let bounds = bounded.map(|column| format!("{} {:?}", columns[column], lp.columns.get(column)));
    (1..rows.len()).map(row).chain(bounds).collect::<Vec<_>>().join("; ").replace(".0", "")
}

fn with_rows(rows: &str) -> String {
    format!("min\n obj: x + y\nst\n{rows}\nend")
}

#[test]
fn spaced_and_tight_files_are_read() {
    let instance = read(SPACED, "").instance;
    assert_eq!(
        (instance.sense, &*instance.lp.cost, instance.lp.offset),
        (Sense::Maximise, &[-2.0, -3.0, 15.0][..], -7.0)
    );
    let expected = "end: 1 p(2030-01-0100:00:00,sun-east)#0 1 ship[a,1] -1 gen (-inf, 4); \
                    band: 1 ship[a,1] -1 gen (-4, 1); ship[a,1] (-inf, inf); gen (-inf, 5)";
    assert_eq!(spelled(&instance), expected);
    assert_eq!(spelled(&read(TIGHT, "").instance), "c1_: 1 x 1 y (-inf, 4); c1: 1 x -3 y (-inf, 6); x (0, 3)");
}

#[test]
fn rows_and_bounds_may_be_written_in_many_ways() {
    let cases = [
        ("r: x + 2 x - - y >= - 1", "r: 3 x 1 y (-1, inf)"),
        ("r: 2 * x \u{2212} y ≥ 1 \\ y >= 2", "r: 2 x -1 y (1, inf)"),
        ("r: 3 >= x + y", "r: 1 x 1 y (-inf, 3)"),
        ("r: 5 >= x >= 1", "r: 1 x (1, 5)"),
        ("r: -inf <= x <= 1", "r: 1 x (-inf, 1)"),
        ("r: 0 >= -1\n -x >= -2", "r: (-1, inf); c2: -1 x (-2, inf)"),
        ("r: <= 3\n 7: x = 1 s: y == 2", "r: (-inf, 3); 7: 1 x (1, 1); s: 1 y (2, 2)"),
        ("obj: x\n+ y\n>=\n1", "obj: 1 x 1 y (1, inf)"),
        ("gen + bin >= 1\nbounds\n gen <= 3\n bin free", "c1: 1 gen 1 bin (1, inf); gen (0, 3); bin (-inf, inf)"),
        ("r: x-y >= 1", "r: 1 x -1 y (1, inf)"),
        ("r: x-2 y >= 1", "r: 1 x -2 y (1, inf)"),
        ("r: sun-east + p_00:30 >= 1", "r: 1 sun-east 1 p_00:30 (1, inf)"),
        ("r: 2x+x-y >= 1\nbounds\n x-y <= 2", "r: 2 x 1 x-y (1, inf); x-y (0, 2)"),
        ("bounds -1 <= x\n 4 >= y >= 2\nbin\ngen\nsemi", "x (-1, inf); y (2, 4)"),
        ("\\* two\n lines *\\\nLazy Constraints\n r: x <= 1", "r: 1 x (-inf, 1)"),
        ("bounds\n 1 <= x <= 9\nbinary\n x y", "x (1, 1); y (0, 1)"),
        ("r: end >= 1\ngenerals\n end\n x", "r: 1 end (1, inf)"),
    ];
    for (rows, expected) in cases {
        assert_eq!(spelled(&read(&with_rows(rows), "continuous").instance), expected, "{rows}");
    }
    assert_eq!(spelled(&read(&with_rows("r: 2e1x + 2ex > 1"), "").instance), "r: 20 x 2 ex (1, inf)");
}

#[test]
fn what_is_unclear_or_not_linear_is_refused_on_its_line() {
    let cases = [
        ("r: x y >= 1", "4: a sign is missing between `x` and `y`"),
        ("r: x + >= 1", "4: a column's name should stand here"),
        ("r: x + y\n s: x >= 1", "4: a relation such as `<=` should follow"),
        ("r: x >=\n s: x >= 1", "4: a number should follow"),
        ("r: x >= 2 y\n - x <= 3", "4: only a number may stand to the right"),
        ("r: x >= 2 + y\n - x <= 3", "4: only a number may stand to the right"),
        ("r: x >= y", "4: only a number may stand to the right"),
        ("r: 1,5x >= 1", "decimal mark"),
        ("r: x >= 1,5", "decimal mark"),
        ("r: 1e30 x >= 1", "4: `1e30` counts as infinite"),
        ("r: 2 <= x >= 1", "4: the two relations"),
        ("r: 2 <= x <= 1", "4: no value lies from 2 up to 1"),
        ("r: x^2 <= 1", "4: quadratic"),
        ("r: x*y <= 1", "4: quadratic"),
        ("r: x >= 1;", "4: this is lp_solve's"),
        ("sos\n s1: S1:: x:1 y:2", "4: SOS constraints are refused"),
        ("semi-continuous\n x", "4: semi-continuous"),
        ("General Constraints\n g: x = MAX ( y )", "4: general constraints"),
        ("bounds\n x", "5: `x` is given no bound"),
        ("r: x >= 1\nbonuds\n x <= 3", "did you mean `bounds`?"),
        ("max\n x", "4: an objective must come first"),
        ("end\n r: x >= 1", "5: the file goes on after End"),
    ];
    for (rows, part) in cases {
        assert_holds(&refusal(&with_rows(rows), "", ""), part);
    }
    assert_holds(&refusal("min\n x + [ x ^ 2 ] / 2\nst\nend", "", ""), "2: quadratic");
    assert_holds(&refusal("min\n x\n r: x >= 1\nend", "", ""), "3: the objective has ended");
    assert_holds(&refusal("min\n x\nst\n r: x >= 1", "", ""), "4: the file ends here without End");
}

#[test]
fn the_content_tells_the_format() {
    let columns = |name, body: &str| load_files(name, &[(name, body.as_bytes())], &[]).unwrap().instance.columns.len();
    assert_eq!([columns("a.mps", SPACED), columns("a.txt", SPACED), columns("a.lp", SHOP)], [3, 3, 2]);
}

#[test]
fn several_objectives_become_criteria() {
    let lp = "Maximize multi-objectives\n a: Priority=2 Weight=1 AbsTol=0 RelTol=0\n x\n b: Weight=-2\n y\nst\nend";
    let mps = SHOP.replace("ROWS", "OBJSENSE MAX\nROWS").replace("N gain", "N gain 2 1 0 0");
    for loaded in [read(lp, ""), read(&mps.replace("L glue", "N glue 1 -2 0 0"), "")] {
        assert_eq!(loaded.problem.criteria.iter().map(|c| c.kind).collect::<Vec<_>>(), [Kind::Max, Kind::Min]);
        assert_holds(&said(&loaded), "only the sign of each weight");
    }
}

#[test]
fn blanks_line_breaks_and_comments_between_words_change_nothing() {
    let expected = read(SPACED, "").problem.model;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let mut respace = |line: &str| {
            let is_row = line.contains([':', '=']);
            let gaps = [" ", "\t", "   ", "\n ", " \\ end: x >= 1\n  "];
            let words = line.split_ascii_whitespace();
            words.flat_map(|word| [word, gaps[random.usize(..if is_row { 5 } else { 3 })]]).collect::<String>() + "\n"
        };
        let text: String = SPACED.lines().map(&mut respace).collect();
        assert_eq!(load_texts("t", &text, "", "").map(|loaded| loaded.problem.model).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn whether_blanks_part_the_words_is_settled_once_for_the_file() {
    let columns = |text: &str| read(text, "").instance.columns.iter().map(|name| &**name).collect::<Vec<_>>().join(" ");
    let file = |objective: &str, rest: &str| format!("min\n o: {objective}\nst\n{rest}\nend");
    for name in
        ["2030_build", "1Gas", "heat+power", "a_>b#3", "a<b", "p_08:00", "p:a", "Oslo\u{2013}Bergen", "a-b", "(a)"]
    {
        let rows = format!(" r: {name} + z >= 1\n {name} - z <= 4");
        assert_eq!(columns(&format!("\\* written *\\\n{}", file(&format!("{name} + z"), &rows))), format!("{name} z"));
        let declared = file(&format!("2 {name} + z"), &format!("bounds\n {name} <= 4"));
        assert_eq!(columns(&declared), format!("{name} z"));
    }
    assert_eq!(columns(&file("3x + 2y", " r: 2x + y >= 1")), "x y");
    assert_eq!(columns(&file("x + y", " r: x+y >= 1\n s:2x + y <= 9\nbounds\n 0<=x <= 4")), "x y");
    assert_holds(&said(&read(&file("x + y", " r: x+y >= 1"), "")), "`x+y` is read as terms");
    assert_holds(&said(&read(&file("a+b + z", " r: a+b + z >= 1"), "")), "`a+b` is read as one name");
    assert_holds(&refusal(&file("a + b + a+b", " r: a + a+b >= 1"), "", ""), "2: `a+b` could be one name, or terms");
    assert_holds(&refusal(&file("2030build + z", " r: 2030build + z >= 1"), "", ""), "`2030build` could be one name");
    assert_eq!(columns(&file("3x + 2y", " r: 3x + 2y >= 1")), "x y");
    assert_eq!(columns("min cost:x + y\nst r:x + y >= 4\nend"), "x y");

    // People write titles too.
    for title in ["\\* diet *\\\n", "\\ Model of a farm\n", "\\Problem name: diet\n"] {
        let titled = |objective: &str, rest: &str| format!("{title}{}", file(objective, rest));
        assert_eq!(columns(&titled("3x + 2y", " a: 2x + 4y >= 4")), "x y");
        assert_holds(&refusal(&titled("x + y", " a: x+y >= 4\n b: x+y <= 6"), "", ""), "could be one name");
        assert_eq!(columns(&titled("x + y", " a:x + y >= 4")), "x y");
        assert_holds(&refusal(&titled("3wheat + 2corn", " a: 2wheat + 4corn >= 4"), "", ""), "could be one name");
        assert_holds(&refusal(&titled("x^2 + y", " a: y >= 1"), "", ""), "quadratic");
    }
}

#[test]
fn rows_of_one_name_are_numbered_and_the_name_matches_them_all() {
    let loaded = load_texts("t", &with_rows("r: x >= 1\n s: x <= 5\n r: y >= 2"), "", "q: min row r").unwrap();
    assert_eq!(spelled(&loaded.instance), "r#1: 1 x (1, inf); s: 1 x (-inf, 5); r#2: 1 y (2, inf)");
    assert_eq!(loaded.problem.criteria[0].sum(&loaded.instance).unwrap().terms.len(), 2);
    assert_holds(&said(&loaded), "2 rows are named `r`");
}

#[test]
fn a_negative_upper_bound_frees_nothing_and_an_unknown_section_is_no_column() {
    let bounds = |records: &str| spelled(&read(&with_rows(&format!("bounds\n{records}")), "").instance);
    assert_eq!(bounds(" x <= -5\n y <= -1\n y >= -1e20"), "x (0, -5); y (-inf, -1)");
    assert_holds(&refusal(&with_rows("general\n x\nSemiinteger\n x"), "continuous", ""), "semi-integer");
    assert_holds(&refusal(&with_rows("general\n x\nPartials\n x"), "continuous", ""), "neither a column nor a section");
}
