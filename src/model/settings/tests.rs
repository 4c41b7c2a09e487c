use super::*;

#[test]
fn every_keyword_is_found_by_its_first_letters_in_any_case() {
    for (statement, keyword) in Statement::all_keywords() {
        let short =
            &keyword[..keyword.len().min(if keyword.starts_with("NOPR") || keyword == "NOCONTINUOUS" { 5 } else { 4 })];
        assert_eq!(Statement::find(&short.to_lowercase()), Some((statement, keyword)));
        assert_eq!(statement.key.statement(), statement);
    }
    assert_eq!(Statement::find("nopr"), None);
}

#[test]
fn every_default_is_within_its_range() {
    let defaults = Settings::default();
    for statement in STATEMENTS.iter().filter(|statement| !matches!(statement.form, Parameter::Name { .. })) {
        let stated = Settings::from_text(&defaults.line(statement.key)).unwrap();
        assert_eq!(stated.value(statement.key), statement.default());
    }
}

#[test]
fn text_restores_settings_to_the_bit() {
    let settings =
        Settings::from_text("maxi\nmeps=0.30000000000000004\nlbound none\nrhs = =a b\nmeth inte\nprem\nmiter 1d3")
            .unwrap();
    let text: String = settings.given_keys().map(|key| settings.line(key) + "\n").collect();
    assert_eq!(Settings::from_text(&text).unwrap(), settings);
    assert_eq!((settings.sense(), settings.name(Key::Rhs)), (Some(Sense::Maximise), Some("=a b")));
    assert_eq!((settings.word(Key::Method), settings.integer(Key::MIter)), ("INTERIOR", 1000));
}

#[test]
fn a_wrong_statement_says_what_is_allowed() {
    let cases = [
        ("meps -1", "MEPS takes a number (0 to 1000000), not `-1`"),
        ("nt 2.5", "NT takes a whole number (0 or more)"),
        ("feas", "FEAS needs a number"),
        ("feas nan", "not `nan`"),
        ("scale no", "NOSCALE | SCALE"),
        ("method simplex", "AUTO, INTERIOR, CG"),
        ("lbound inf", "a number or NONE"),
        ("mxaimize", "did you mean `MAXIMIZE`?"),
    ];
    for (statement, part) in cases {
        let message = Settings::default().apply(statement).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn statements_without_effect_say_so() {
    let settings = Settings::from_text("mrows 9\nro 2\nfeas 1e-7").unwrap();
    assert_eq!(settings.idle_notes(true), ["MROWS 9 is obsolete and limits nothing"]);
    assert_eq!(settings.idle_notes(false)[0], "RO 2 applies to METHOD CG only, and has no effect");
}

fn reference() -> String {
    let row = |statement: &Statement| {
        let syntax = statement.syntax().replace('|', "\\|");
        let default = statement.default_text();
        let range = statement.range_text().unwrap_or_default();
        format!("| `{syntax}` | {default} | {range} | {}. {} |\n", statement.meaning, statement.help)
    };
    let section = |scope: Scope| {
        let rows: String = STATEMENTS.iter().filter(|statement| statement.scope == scope).map(row).collect();
        format!("\n## {}\n\n| statement | default | range | meaning |\n|---|---|---|---|\n{rows}", scope.title())
    };
    use Scope::*;
    [Model, Reading, Criteria, Solver, Cg, Output, Obsolete].map(section).concat()
}

/// `UPDATE_DOCS=1 cargo test manual` rewrites the page's tables.
#[test]
fn the_manual_agrees_with_the_table() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference/settings.md");
    let page = std::fs::read_to_string(path).unwrap().replace('\r', "");
    let (introduction, _) = page.split_once("\n## ").unwrap();
    let wanted = format!("{introduction}{}", reference());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, wanted).unwrap();
    }
    assert!(page == wanted, "docs/reference/settings.md is out of date; run this test with UPDATE_DOCS=1");
}
