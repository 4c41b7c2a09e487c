//! Each folder's `expected.json` lists commands with their exit codes, messages and JSON values.

use serde_json::Value;

use crate::common::{Run, Sandbox, data};

/// Follows a path such as `criteria/cons/value`; in a list a step is a name, and `#` is the length.
fn look_up(answer: &Value, path: &str) -> Option<Value> {
    path.split('/').try_fold(answer.clone(), |value, step| match value {
        Value::Array(items) if step == "#" => Some(items.len().into()),
        Value::Array(items) => items.into_iter().find(|item| item["name"] == step),
        value => value.get(step).cloned(),
    })
}

fn agrees(found: &Value, wanted: &Value, tolerance: f64) -> bool {
    if let (Some(found), Some(wanted)) = (found.as_f64(), wanted.as_f64()) {
        return (found - wanted).abs() <= tolerance * wanted.abs().max(1.0);
    }
    match (found.as_array(), wanted.as_array()) {
        // Numbers are coordinates or the ends of a range, so their order counts. Other lists are sets.
        (Some(found), Some(wanted)) if wanted.iter().all(Value::is_number) => {
            found.len() == wanted.len() && found.iter().zip(wanted).all(|(own, item)| agrees(own, item, tolerance))
        }
        (Some(found), Some(wanted)) => {
            found.len() == wanted.len()
                && wanted.iter().all(|item| found.iter().any(|own| agrees(own, item, tolerance)))
        }
        _ => found == wanted,
    }
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap()).collect()
}

fn fault(case: &Value, run: &Run, tolerance: f64) -> Option<String> {
    if run.code == 1 && case["or_refusal"].as_str().is_some_and(|text| run.stderr.contains(text)) {
        return None;
    } else if case["exit"] != run.code {
        return Some(format!("exit {}: {}", run.code, run.stderr));
    }
    let said = |text: &&str| run.stderr.to_lowercase().contains(&text.to_lowercase());
    if let Some(text) = texts(&case["says"]).into_iter().find(|text| !said(text)) {
        return Some(format!("the message lacks {text:?}: {}", run.stderr));
    }
    case["expect"].as_object()?.iter().find_map(|(path, wanted)| match look_up(&run.json(), path) {
        Some(found) if agrees(&found, wanted, tolerance) => None,
        found => Some(format!("{path} is {found:?}, not {wanted}")),
    })
}

fn check(folder: &str, also: &[&str], tolerance: f64) {
    let folder = data(folder);
    let sandbox = Sandbox::new();
    let cases: Vec<Value> = serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let faults = cases.iter().filter_map(|case| {
        let arguments = [&texts(&case["args"]), also, &["--json"]].concat();
        let fault = fault(case, &sandbox.run_in(&folder, &arguments), tolerance)?;
        Some(format!("{}: {fault}\n", arguments.join(" ")))
    });
    let faults: String = faults.collect();
    assert!(!cases.is_empty() && faults.is_empty(), "{faults}");
}

#[test]
fn the_guides_examples() {
    check("guide", &[], 1e-6);
}

#[test]
fn the_guides_examples_by_its_own_method() {
    check("guide", &["--set", "method=cg"], 1e-4);
}

#[test]
fn one_case_for_each_kind_of_fault() {
    check("cases", &[], 1e-6);
}

#[test]
fn penalties_big_m_rows_and_constants() {
    check("numerics", &[], 1e-6);
}

#[test]
fn files_from_modelling_tools() {
    check("writers", &[], 1e-6);
}

#[test]
fn lp_files_and_expressions() {
    check("lp", &[], 1e-6);
}

#[test]
fn time_names_and_tables_that_are_easily_misread() {
    check("misreads", &[], 1e-6);
}

#[test]
fn changes_and_scenarios() {
    check("scenarios", &[], 1e-6);
}

#[test]
fn integers() {
    check("integer", &[], 1e-6);
}
