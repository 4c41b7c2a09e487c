//! What MPS records mean.

use super::*;
use crate::model::Sense;

#[test]
fn an_error_shows_its_place_and_a_suggestion() {
    let expected =
        "error: t.mps:10: no row is named `gleu`\n  |  shelf gleu 2\n  |        ^^^^\n  help: did you mean `glue`?";
    assert_eq!(refusal(&SHOP.replace("shelf glue", "shelf gleu"), "", ""), expected);
}

#[test]
fn errors_come_together_up_to_merrors() {
    let mps = SHOP.replace(" 7 ", " seven ").replace(" 3 ", " 3,5 ").replace("30", "nan");
    let all = refusal(&mps, "methd cgg\nfeas 7", "");
    for part in ["t.specs:1", "t.specs:2", "t.mps:7", "t.mps:9", "decimal mark", "t.mps:12"] {
        assert_holds(&all, part);
    }
    let some = refusal(&mps, "merrors 2", "");
    assert!(!some.contains("t.mps:12") && some.contains("MERRORS 2"), "{some}");
}

#[test]
fn layout_does_not_change_the_model() {
    let plain = read(SHOP, "").instance;
    let variants = [
        SHOP.lines().map(|line| format!("{}\n", line.trim())).collect(),
        SHOP.lines().map(|line| format!("\t{line} \n\n")).collect(),
        SHOP.replace(" b wood", " wood"),
        SHOP.replace(" b wood 30 glue 18", " b wood 30\n glue 18"),
        SHOP.replace("RHS\n", "rhs $ limits\n* a comment\n"),
        SHOP.replace("desk glue 1\n", "desk glue 1 $ litres a desk\n"),
        SHOP.replace(" 7 ", " 0.7D+1 ").replace("30", "3.0+1"),
        SHOP.replace(" desk glue 1\n", "").replace("RHS", " desk glue 1\nRHS"),
    ];
    for variant in variants {
        let instance = read(&variant, "").instance;
        assert_eq!(
            (&instance.structure, &instance.lp, instance.sense),
            (&plain.structure, &plain.lp, plain.sense),
            "{variant}"
        );
    }
}

#[test]
fn fixed_format_has_blanks_card_numbers_and_continued_columns() {
    let mps = "NAME          TWO WORDS
ROWS
 N  NET GAIN
 L  OAK 1
COLUMNS
    BIG DESK  NET GAIN            -7                                    00000010
              OAK 1                4
RHS
    SET 1     OAK 1               30
BOUNDS
 UP           BIG DESK             5
ENDATA";
    let instance = read(mps, "rhs SET 1").instance;
    assert_eq!((&*instance.name, &*instance.columns[0]), ("TWO WORDS", "BIG DESK"));
    assert_eq!(instance.lp.column(0).collect::<Vec<_>>(), [(0, -7.0), (1, 4.0)]);
    assert_eq!((instance.lp.rows.get(1), instance.lp.columns.get(0)), ((-INF, 30.0), (0.0, 5.0)));
    assert_holds(&refusal(&mps.replace("OAK 1       ", "OAK 2       "), "", ""), "t.mps:7: no row is named `OAK 2`");
}

#[test]
fn bound_records() {
    let cases = [
        (" UP b desk -2", "", (-INF, -2.0)),
        (" UP b desk -2\n LO b desk -5", "", (-5.0, -2.0)),
        (" LO b desk 0\n UP b desk -2", "", (0.0, -2.0)),
        (" UP b desk 0", "", (0.0, 0.0)),
        (" UP desk 4\n MI desk", "", (-INF, 4.0)),
        (" MI b desk", "mizero", (-INF, 0.0)),
        (" LO b desk -3\n PL b desk", "", (-3.0, INF)),
        (" FR desk 0", "", (-INF, INF)),
        (" FR b desk 0.0", "", (-INF, INF)),
        (" LO b desk -Infinity\n UP b desk 1e30", "", (-INF, INF)),
        (" UP b desk 1e20", "bign 1e20", (0.0, INF)),
        (" UP b shelf 1", "lbound none\nubound 9", (-INF, 9.0)),
        (" BV b desk", "continuous", (0.0, 1.0)),
        (" LI b desk 2\n UI b desk 6", "continuous", (2.0, 6.0)),
        (" UP b desk 1\n UP other desk 2", "bounds other", (0.0, 2.0)),
    ];
    for (records, specs, expected) in cases {
        assert_eq!(
            read(&shop_with(&format!("BOUNDS\n{records}")), specs).instance.lp.columns.get(0),
            expected,
            "{records}"
        );
    }
}

#[test]
fn doubtful_readings_are_pointed_out() {
    let marked = SHOP.replace(" shelf gain", " m 'MARKER' 'INTORG'\n shelf gain");
    let cases = [
        (shop_with("BOUNDS\n UP b dsek 4"), "", "did you mean `desk`?"),
        (shop_with("BOUNDS\n MI b desk"), "", "MIZERO would give [-inf, 0]"),
        (shop_with("BOUNDS\n UP b desk 4\n UP b desk 5"), "", "given twice"),
        (shop_with("RANGES\n r gain 4"), "", "range of N row `gain`"),
        (SHOP.replace("30 glue", "30\n B glue"), "", "warning: of the RHS sets, `b` is used, and not `B`"),
        (format!("{SHOP}BOUNDS\n UP b desk 1\n"), "", "nothing after ENDATA"),
        (marked, "continuous", "`shelf` has no bounds, so it lies between 0 and 1"),
        (SHOP.into(), "meps 0", "MEPS 0 has no effect"),
        (SHOP.into(), "* sense\nmaximize", "nothing from here on is read"),
    ];
    for (mps, specs, part) in cases {
        assert_holds(&said(&read(&mps, specs)), part);
    }
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let cases = [
        (shop_with("SOS\n S1 SOS s 1\n desk 1"), "section SOS is refused"),
        (shop_with("QCMATRIX wood\n desk desk 1"), "section QCMATRIX is refused"),
        (shop_with("CSECTION k 0.0 QUAD\n desk"), "section CSECTION is refused"),
        (format!("{SHOP}NAME shop\nQUADOBJ\n desk desk 1\nENDATA"), "section QUADOBJ is refused"),
        (shop_with("BOUNDS\n SC b desk 4"), "semi-continuous"),
        (shop_with("BOUNDS\n UP b desk"), "should hold"),
        (shop_with("BOUNDS\n LO b desk 1e30"), "wrong side"),
        (shop_with("BONUDS\n UP b desk 1"), "did you mean `BOUNDS`?"),
        (shop_with(" b wood 31"), "given twice, on lines 12 and 13"),
        (SHOP.replace("L glue", "L wood"), "already declared on line 4"),
        (SHOP.replace(" 7 ", " 1e30 "), "infinite"),
        (SHOP.replace("30", "-1e30"), "infinite"),
        (SHOP.replace("ROWS", "OBJSENSE\nROWS"), "OBJSENSE lacks its value"),
        (SHOP.replace("desk", &"d".repeat(5000)), "limit of 4096 bytes"),
        ("Maximze\n obj: x\nEnd".into(), "did you mean `Maximize`?"),
        (String::new(), "empty"),
    ];
    for (mps, part) in cases {
        assert_holds(&refusal(&mps, "", ""), part);
    }
}

#[test]
fn the_objective_follows_the_file_unless_the_specs_say_otherwise() {
    let mps = SHOP.replace("ROWS\n", "OBJSENSE MAX\nOBJNAME\n glue\nROWS\n").replace("L glue", "N glue");
    let instance = read(&mps, "").instance;
    assert_eq!((instance.sense, &*instance.lp.cost, instance.lp.offset), (Sense::Maximise, &[-1.0, -2.0][..], 18.0));
    assert_eq!(read(&mps, "mini\ngoal gain").instance.lp.cost, [7.0, 3.0]);
}

#[test]
fn ranges_go_with_their_scenario() {
    let mps = shop_with(" lean wood 20\nRANGES\n lean wood 5");
    assert_eq!(read(&mps, "").instance.lp.rows.get(1), (-INF, 30.0));
    assert_eq!(read(&mps, "rhs lean").instance.lp.rows.get(1), (15.0, 20.0));
    assert_eq!(read(&shop_with("RANGES\n r wood -5"), "rhs b").instance.lp.rows.get(1), (25.0, 30.0));
}

#[test]
fn states_are_found_and_left_out_of_the_quadratic_term_under_nt() {
    let mps = include_str!("../../../samples/mann02/_mps");
    assert_eq!(read(mps, "qcf 2\nnt 2").instance.lp.quadratic, [2.0, 2.0, 2.0, 2.0, 0.0, 0.0, 0.0]);
    assert_eq!(read(mps, "qcf 2").instance.lp.quadratic, [2.0; 7]);
    assert_holds(&refusal(mps, "nstv 2", ""), "NSTV is 2, but the model has 1: `kap...`");
    assert_holds(&refusal(mps, "nt 3", ""), "NT is 3, but the model has 2 periods");
}
