//! CSV as spreadsheets save it.

use super::assert_holds;
use crate::formats::table::{centre, trajectory};
use crate::formats::text::Text;
use crate::model::Names;

fn read(csv: &str) -> Result<Vec<(u32, f64)>, String> {
    trajectory(&Text::new("t.csv", csv), None).map(Vec::from_iter).map_err(|error| error.to_string())
}

#[test]
fn every_dialect_gives_the_same_values() {
    let files = [
        "period,value\n1,0.5\n2,1250",
        "1,0.5\n2,1250\n",
        "Levels for 2026\n\nperiod;value\n1;0,5\n;\n2;1.250,0\n",
        "Levels, revised;\nPeriode;Wert;\n1;0,5;\n2;1 250;\n",
        "period,,value\n,,(hm3)\n1,,0.5\n2,,1250",
        "sep=;\n1;0.5\n2;1250",
        "\"period\",\"value\"\n\"1\",\"0,5\"\n\"2\",\"1250\"",
        "period, value\n1, 0.5\n2,\"1,250.00\"",
        ",,\n,period,value\n,1.0,.5\n,2.0,1.25E+03",
        "value\tperiod\n0.5\t1\n1250\t2",
        "# made by a script\nnote,value,period\ndry,0.5,1\nwet,1250,2",
        "period value\n1  0.5\n2  1250",
    ];
    for csv in files {
        assert_eq!(read(csv), Ok(vec![(1, 0.5), (2, 1250.0)]), "{csv}");
    }
    assert_eq!(read("1;1,250"), Ok(vec![(1, 1.25)]));
    assert_eq!(read("1;1.250\n2;0.5"), Ok(vec![(1, 1.25), (2, 0.5)]));
}

#[test]
fn doubt_is_an_error_that_says_why() {
    let cases = [
        ("period,value\n1,0,65", "t.csv:2: this row has 3 cells"),
        ("1,0,65", "cannot both part cells and mark decimals"),
        ("1;1.250\n2;0,5", "`1.250` is ambiguous"),
        ("1,\"1,250\"", "`1,250` is ambiguous"),
        ("1,O.5\n2,1", "t.csv:1: `O.5` is not a number"),
        ("1,1\n\n\n1,2", "t.csv:4: period `1` has another value on line 1"),
        ("1.5,1", "not a period"),
        ("1,\n2,1", "t.csv:1: this row should hold"),
        ("period,low,high\n1,2,3", "not clear which"),
        ("period,value", "no rows"),
        ("1,1\n2,\"3\n3,4", "never closed"),
    ];
    for (csv, part) in cases {
        assert_holds(&read(csv).expect_err(csv), part);
    }
}

#[test]
fn a_centre_names_columns() {
    let columns: Names = ["x", "stock[north,1]"].into_iter().map(Into::into).collect();
    let read = |csv| centre(&Text::new("t.csv", csv), &columns).map_err(|error| error.to_string());
    assert_eq!(read("name,value\nstock[north,1],2\nx,1"), Ok(vec![(0, 1.0), (1, 2.0)]));
    assert_holds(&read("x,one\nX,2").unwrap_err(), "`one` is not a number");
    assert_holds(&read("x,1\nX,2").unwrap_err(), "t.csv:2: no column is named `X`");
}
