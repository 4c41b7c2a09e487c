//! A model that is written again.

use std::fs;

use super::*;
use crate::formats::criteria::{Line, Vocabulary, parse_line};
use crate::study::Edit;

const MODEL: &str = "min\n cost: x(a) + 3 x(b) + 9 y\nst\n need: x(a) + x(b) + y >= 4\nend\n";

fn add(study: &mut Study, line: &str) {
    let problem = &study.inputs().problem;
    let edit = match parse_line(line, Vocabulary { model: &problem.model, criteria: &problem.criteria }).unwrap() {
        Line::Criterion(criterion) => Edit::AddCriterion(criterion),
        Line::Requirement(requirement) => Edit::Require(requirement),
    };
    study.edit(edit).unwrap();
}

#[test]
fn a_reload_keeps_what_matches_and_names_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.lp");
    fs::write(&path, MODEL).unwrap();
    let mut study = open(&path).unwrap();
    for line in ["dirt: min x(a)", "import: min y", "require cap: x(*) <= 10", "require few: import within 0%"] {
        add(&mut study, line);
    }
    study.edit(Edit::Rfp(1, Some(1.0))).unwrap();
    let before = study.solve(&Silent).unwrap().answer.criteria[0].value;

    fs::write(&path, "min\n cost: 2 x(c) + 3 x(b) + x(a)\nst\n need: x(a) + x(b) + x(c) >= 4\nend\n").unwrap();
    let mut study = study.reloaded().unwrap();
    let names: Vec<_> = study.criteria().iter().map(|criterion| &*criterion.name).collect();
    assert_eq!((names, study.inputs().preferences.wishes[1].rfp), (vec!["cost", "dirt"], Some(1.0)));
    let losses: Vec<_> = study.losses().collect();
    assert!(losses.len() == 2 && losses[0].starts_with("import: min y") && losses[1].starts_with("require few"));
    assert!(study.current().is_none());
    assert_eq!(study.history()[0].answer.criteria[0].value, before);

    assert_near(study.solve(&Silent).unwrap().payoff.as_ref().unwrap().nadir[0], 8.0);
    study.save(&folder.path().join("work.ron"), true).unwrap();
    let stored = open(folder.path().join("work.ron")).unwrap();
    assert_eq!((stored.history().len(), stored.current().map(|solution| solution.id)), (2, Some(2)));
}

#[test]
fn a_requirement_gives_way_first_and_holds_on_to_its_criterion() {
    let mut study = sample("power");
    assert!(study.edit(Edit::RemoveCriterion(0)).unwrap_err().to_string().contains("affordable refers to cost"));
    add(&mut study, "require dark: peak output(*) + discharge(*) <= 10");
    let remedy = study.solve(&Silent).unwrap().explanation.as_ref().unwrap().remedy().unwrap();
    study.edit(remedy).unwrap();
    assert!(study.inputs().problem.modifications.is_empty() && study.solve(&Silent).unwrap().plan().is_some());
}

#[test]
fn an_earlier_start_shifts_neither_a_reference_nor_the_rows_of_a_peak() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.lp");
    let write = |days: std::ops::RangeInclusive<u32>| {
        let bounds: String = days.clone().map(|day| format!(" x(2030-01-0{day}) = {day}\n")).collect();
        let sum: String = days.map(|day| format!(" + x(2030-01-0{day})")).collect();
        std::fs::write(&path, format!("min\n{sum}\nst\nbounds\n{bounds}end")).unwrap();
    };
    write(2..=3);
    std::fs::write(folder.path().join("m.crit"), "q: min deviation x(*)\nrequire cap: peak x(*) <= 9").unwrap();
    let mut study = open(&path).unwrap();
    study.edit(Edit::Reference(0, [(1, 2.0), (2, 3.0)].into())).unwrap();
    study.solve(&Silent).unwrap();
    write(1..=3);
    let mut study = study.reloaded().unwrap();
    assert_eq!(study.solve(&Silent).unwrap().answer.criteria[0].value, Some(1.0));
    assert_eq!(study.criteria()[0].reference(study.instance()), [(2, 2.0), (3, 3.0)].into());
    assert_eq!(study.history()[0].plan().unwrap().row_values[1..], [0.0, 2.0, 3.0]);
    assert!(study.report(&crate::study::ReportRequest { chosen: Some(1), ..Default::default() }, &Silent).is_ok());
}
