//! Criteria files of expressions.

use super::*;
use crate::export::criteria_file;
use crate::model::Measure;

pub const MODEL: &str = "min
 obj: 2 p[a,2020] + 3 p[a,2030] + 5 p[é,2020] + 7 size#4 + cost + 10
st
 load(2020): p[a,2020] + p[é,2020] >= 1
 load(2030): 4 p[a,2030] - p[a,2020] >= 1
end
";

pub const CRITERIA: &str = "# a comment
all: min objective
'two words': max 2 p(a,*) -0.5*size + 3 # why
top: MIN peak cost p(*)
  + row load*
require near: all within 2.5 %
require low: floor p(*) >= -1e3
";

/// The value of an expression at p[a,2020] = 1, p[a,2030] = 10, p[é,2020] = 100, size = 1000 and cost = 10000.
#[track_caller]
fn value(body: &str) -> f64 {
    let loaded = load_texts("t", MODEL, "", &format!("q: {body}")).unwrap_or_else(|error| panic!("{error}"));
    Measure::new(&loaded.instance, &loaded.problem.criteria[0]).unwrap().value(&[1.0, 10.0, 100.0, 1e3, 1e4])
}

#[test]
fn expressions_come_to_their_values() {
    let cases = [
        ("min p(*)", 111.0),
        ("min p[?,2020] - 2 * p(a,2030) + 4", 85.0),
        ("max 2*size -p(a,*)", 1989.0),
        ("min 2 *ize", 2000.0),
        ("min objective", 17542.0),
        ("min cost p(*,2020) + \"cost\"", 10502.0),
        ("min row load(*)", 140.0),
        ("min peak p(*)", 101.0),
        ("max floor p(*) + size", 1010.0),
        ("min ramp p(*)", 91.0),
        ("min deviation - p(*)", 101.0),
        ("max floor row load(*)", 39.0),
    ];
    for (body, wanted) in cases {
        assert_eq!(value(body), wanted, "{body}");
    }
}

#[test]
fn a_wrong_line_is_named_with_its_cause() {
    let cases = [
        ("q: min p(*) size", "a sign is missing between `p(*)` and `size`"),
        ("q: min 1 000 size", "a sign is missing"),
        ("q: min 0,4 size", "a sign is missing"),
        ("q: min size +", "should follow `+`"),
        ("q: min p(*)+size", "put blanks around signs"),
        ("q: min szie", "did you mean `size`?"),
        ("q: min p", "did you mean `p(*)`?"),
        ("q: min load(*)", "write `row load(*)`"),
        ("q: min cost", "in quotes"),
        ("q: mni size", "did you mean `min`?"),
        ("q: max ramp p(*)", "is not linear"),
        ("q: min peak size", "has a period"),
        ("q: min 1e30 size", "infinite"),
        ("q: min \"size", "never closed"),
        ("q: size <= 4", "start a requirement with `require`"),
        ("first: min size", "already defined on line 1"),
        ("q min size", "a name and a colon"),
        ("require r: size", "no relation"),
        ("require r: size <= szie", "did you mean `size`?"),
        ("require r: 1 <= size <= 2", "has no place here"),
        ("require r: peak p(*) >= 1", "not linear"),
        ("require r: first within 5", "a percentage"),
        ("require r: frist within 5%", "did you mean `first`?"),
    ];
    for (line, cause) in cases {
        let message = refusal(MODEL, "", &format!("first: min objective\n{line}\n"));
        assert_holds(&message, "t.crit:2: ");
        assert_holds(&message, cause);
    }
}

#[test]
fn written_criteria_read_back_the_same() {
    let loaded = load_texts("t", MODEL, "", CRITERIA).unwrap();
    let (text, _) = criteria_file(&loaded.problem, &loaded.instance, "x.crit".as_ref());
    assert_eq!(load_texts("t", MODEL, "", &text).unwrap().problem, loaded.problem);

    let [model, cards] = [include_str!("../../../samples/flood/_mps"), include_str!("../../../samples/flood/_crit")];
    let old = load_texts("t", model, "", cards).unwrap();
    let new = load_texts("t", model, "", &criteria_file(&old.problem, &old.instance, "x.crit".as_ref()).0).unwrap();
    let x: Vec<_> = (0..old.instance.columns.len()).map(|column| (column * 37 % 101) as f64).collect();
    let values = |loaded: &Loaded| -> Vec<_> {
        loaded
            .problem
            .criteria
            .iter()
            .map(|one| Measure::new(&loaded.instance, one).unwrap().value(&x) as f32)
            .collect()
    };
    assert_eq!(values(&new), values(&old));
}
