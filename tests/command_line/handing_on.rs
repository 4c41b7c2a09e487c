//! `front`, `sweep` and `report`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::common::{Run, Sandbox};

/// A scratch folder that holds the samples, and `points.csv`.
fn sandbox(points: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for sample in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap().map(Result::unwrap) {
        let folder = sandbox.path(sample.file_name().to_str().unwrap());
        fs::create_dir(&folder).unwrap();
        for file in fs::read_dir(sample.path()).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.join(file.file_name())).unwrap();
        }
    }
    fs::write(sandbox.path("points.csv"), points).unwrap();
    sandbox
}

fn diet_points(count: u32) -> String {
    let row = |k: u32| format!("{},{}\n", 2.5 + f64::from(k % 17) / 4.0, 60 - k % 41);
    ["cost,taste\n".into()].into_iter().chain((0..count).map(row)).collect()
}

fn json_lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn field(answer: &Value, name: &str) -> Vec<f64> {
    answer["criteria"].as_array().unwrap().iter().map(|criterion| criterion[name].as_f64().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: &[f64], wanted: &[f64]) {
    let close = found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= 1e-5 * b.abs().max(1.0));
    assert!(found.len() == wanted.len() && close, "{found:?} is not {wanted:?}");
}

/// The same rows, statuses and keys, and the same numbers to the solver's accuracy.
#[track_caller]
fn assert_same_sweep(found: &str, wanted: &str) {
    let cells = |text: &str| text.split([',', '\n', ':']).map(String::from).collect::<Vec<_>>();
    let found = cells(found);
    let wanted = cells(wanted);
    assert_eq!(found.len(), wanted.len());
    for (a, b) in found.iter().zip(&wanted) {
        match (a.parse(), b.parse()) {
            (Ok(a), Ok(b)) => assert_close(&[a], &[b]),
            _ => assert_eq!(a, b),
        }
    }
}

#[test]
fn the_front_corrects_the_nadir_and_its_points_feed_a_sweep() {
    let sandbox = sandbox("");
    let front = sandbox.run("front mann04 --tolerance 0 --json -o front.csv --save front.ron").exits(0).json();
    assert!(front["status"] == "optimal" && front["error"] == 0.0 && front["nadir_exact"] == true);
    let answers = json_lines(&sandbox.run("sweep mann04 front.csv --json").exits(0).stdout);
    let points: Vec<Vec<f64>> = serde_json::from_value(front["points"].clone()).unwrap();
    assert!(points.len() > 3 && points.len() == answers.len());
    points.iter().zip(&answers).for_each(|(point, answer)| assert_close(&field(answer, "value"), point));
    let reopened = sandbox.run("solve front.ron --json").exits(0).json();
    assert_close(&field(&reopened, "nadir"), &field(&front, "nadir"));
}

#[test]
fn the_front_spans_the_active_criteria_and_says_when_there_is_none() {
    let sandbox = sandbox("");
    let front = sandbox.run("front diet --off co2 --off fat --json").exits(0).json();
    assert_eq!(
        (front["criteria"][1]["name"].as_str(), front["points"][0].as_array().unwrap().len()),
        (Some("taste"), 2)
    );
    sandbox.run("front mann04").exits(0).prints("NADIR");
    sandbox.run("front mann02").exits(1).says("2 to 6 active criteria");
    sandbox.run("front diet --tolerance 2").exits(2);
    assert_eq!(sandbox.run("front diet --seconds 0 --json").exits(5).json()["status"], "limit");
    fs::write(
        sandbox.path("none.mop"),
        "NAME n\nROWS\n N a\n N b\n L r\nCOLUMNS\n x a 1 b -1\n x r 1\nRHS\n s r -1\nENDATA\n",
    )
    .unwrap();
    assert_eq!(sandbox.run("front none.mop --json").exits(3).json()["status"], "infeasible");
}

#[test]
fn each_row_of_a_sweep_is_what_solve_gives() {
    let points = "label;peak;weight:power;limit:farmland;rhs\nwet;600;2,5;;severe\n\
                  plain;;;;\ndry;400;;500;base\nwet 2;650;;;severe\n";
    let sandbox = sandbox(points);
    let answers = json_lines(&sandbox.run("sweep flood points.csv --rfp peak=450 --json").exits(0).stdout);
    let options = [
        "--rfp peak=600 --weight power=2.5 --set rhs=severe",
        "--rfp peak=450",
        "--rfp peak=400 --limit farmland=500",
        "--rfp peak=650 --set rhs=severe",
    ];
    assert_eq!((answers.len(), answers[3]["label"].as_str(), answers[0].get("columns")), (4, Some("wet 2"), None));
    for (answer, options) in answers.iter().zip(options) {
        let alone = sandbox.run(&format!("solve flood --json {options}")).exits(0).json();
        assert_close(&[answer["objective"].as_f64().unwrap()], &[alone["objective"].as_f64().unwrap()]);
        assert_close(&field(answer, "utopia"), &field(&alone, "utopia"));
    }
}

#[test]
fn a_failed_row_does_not_stop_the_rest_but_a_wrong_header_does() {
    let statuses = |run: Run| {
        run.stdout.lines().skip(1).map(|line| line.split(',').nth(1).unwrap().to_owned()).collect::<Vec<_>>()
    };
    let faulty = sandbox("cost,limit:cost,weight:fat,rhs\ncheap\n3,0.1\n3,,-1\n3,,,none\n3,4,1,base,9\n3\n");
    let run = faulty.run("sweep diet points.csv").exits(1).says("points.csv:2").says("points.csv:5").says("4 invalid");
    assert_eq!(statuses(run), ["invalid", "infeasible", "invalid", "invalid", "invalid", "optimal"]);
    assert_eq!(
        statuses(sandbox("rhs\ntest2\ntest1\n").run("sweep mann02 points.csv").exits(0)),
        ["infeasible", "optimal"]
    );
    sandbox("cost,tsate\n3,4\n").run("sweep diet points.csv").exits(1).says("points.csv:1").says("`taste`");
    sandbox("3,4\n").run("sweep diet points.csv").exits(1).says("needs a header");
}

#[test]
fn a_label_never_becomes_a_formula() {
    let run = sandbox("label,cost\n=1+2,3\n\"a;=b\",3\n-5,3\n").run("sweep diet points.csv").exits(0);
    run.prints("1,optimal,'=1+2,").prints("2,optimal,\"a;=b\",").prints("3,optimal,-5,");
}

#[test]
fn a_sweep_resumes_wherever_its_file_was_cut() {
    let sandbox = sandbox(&diet_points(6));
    for name in ["out.csv", "out.jsonl"] {
        let command = format!("sweep diet points.csv -o {name}");
        let read = || fs::read_to_string(sandbox.path(name)).unwrap();
        let keys = |text: &str| {
            text.lines()
                .map(|line| line[line.len() - 12..].replace(|c: char| !c.is_alphanumeric(), ""))
                .collect::<Vec<_>>()
        };
        sandbox.run(&command).exits(0);
        let whole = read();
        for cut in [3, whole.len() / 2, whole.len() - 1, whole.len()] {
            fs::write(sandbox.path(name), &whole[..cut]).unwrap();
            sandbox.run(&command).exits(0);
            let kept = whole[..cut].rfind('\n').unwrap_or(0);
            assert!(read().starts_with(&whole[..kept]) && keys(&read()) == keys(&whole));
        }
        sandbox.run(&format!("{command} --set threads=1")).exits(0).says("6 of 6 rows were done");
        sandbox.run(&format!("{command} --weight fat=2")).exits(1).says("--overwrite");
        assert_eq!(read(), whole);
        sandbox.run(&format!("{command} --weight fat=2 --overwrite")).exits(0);
        assert_ne!(keys(&read()), keys(&whole));
    }
    sandbox.run("sweep diet points.csv -o points.csv").exits(1);
    assert_eq!(fs::read_to_string(sandbox.path("points.csv")).unwrap(), diet_points(6));
}

#[test]
fn a_killed_sweep_leaves_a_start_that_can_be_resumed() {
    let sandbox = sandbox(&diet_points(120));
    let mut command = sandbox.command(&sandbox.path(""), &["sweep", "diet", "points.csv"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let start: String = lines.by_ref().take(20).map(|line| line.unwrap() + "\n").collect();
    child.kill().unwrap();
    child.wait().unwrap();
    fs::write(sandbox.path("out.csv"), start).unwrap();
    sandbox.run("sweep diet points.csv -o out.csv").exits(0).says("19 of 120");
    assert_eq!(fs::read_to_string(sandbox.path("out.csv")).unwrap().lines().count(), 121);
}

/// GNU parallel starts the shards where it is installed.
#[test]
fn the_shards_together_equal_the_whole_sweep() {
    let sandbox = sandbox(&diet_points(25));
    let whole = sandbox.run("sweep diet points.csv").exits(0).stdout;
    let shard = "sweep diet points.csv --set threads=1 --shard {}/4 -o part{}.csv";
    let version = Command::new("parallel").arg("--version").output();
    if version.is_ok_and(|version| version.stdout.starts_with(b"GNU parallel")) {
        let mut parallel = Command::new("parallel");
        parallel.args(["-q", env!("CARGO_BIN_EXE_hybrid")]).args(shard.split(' ')).args([":::", "1", "2", "3", "4"]);
        parallel
            .current_dir(sandbox.path(""))
            .env("HOME", sandbox.path(""))
            .env("XDG_STATE_HOME", sandbox.path("state"));
        assert!(parallel.status().unwrap().success());
    } else {
        (1..=4).for_each(|number| drop(sandbox.run(&shard.replace("{}", &number.to_string())).exits(0)));
    }
    let part = |number: usize| {
        let text = fs::read_to_string(sandbox.path(&format!("part{number}.csv"))).unwrap();
        text.split_inclusive('\n').skip(usize::from(number > 1)).collect::<String>()
    };
    assert_same_sweep(&(1..=4).map(part).collect::<String>(), &whole);
}

#[test]
fn a_report_holds_plan_alternatives_and_charts_and_names_stay_text() {
    let sandbox = sandbox("");
    let criteria = fs::read_to_string(sandbox.path("mann04/_crit")).unwrap();
    fs::write(sandbox.path("mann04/_crit"), criteria.replace("endc", "<img>&c")).unwrap();
    sandbox.run("solve mann04 --save a.ron").exits(0);
    sandbox.run("solve a.ron --rfp cons=2.4 --save a.ron --note <script>alert(1)</script>").exits(0);
    sandbox.run("report a.ron -o page.html").exits(0);
    let page = fs::read_to_string(sandbox.path("page.html")).unwrap();
    for text in
        ["The chosen plan", "The alternatives", "The trade-offs", "Over time", "2.6237", "&#60;script&#62;alert(1)"]
    {
        assert!(page.contains(text), "no {text}");
    }
    assert!(["<img", "href=", "src=", "NaN"].iter().all(|markup| !page.contains(markup)));
    assert_eq!(page.matches("<script").count(), 1);
    assert_eq!(page.matches("<svg").count(), 3 + 1 + 3, "pairs, value paths and trajectories");

    let brief =
        sandbox.run("report a.ron --plan 1 --trajectory state. --front-seconds 0").exits(0).prints("Plan 1, found");
    assert_eq!((brief.stdout.matches("<svg").count(), brief.stdout.matches("<script").count()), (1 + 1, 0));
    let sections = |list: &str| {
        let page = sandbox.run(&format!("report a.ron --title Growth --sections {list}")).prints("<h1>Growth<").stdout;
        page.split("<section id=\"").skip(1).map(|rest| rest.split('"').next().unwrap().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(sections("front,decision"), ["decision", "front"]);
    assert_eq!(sections("-steering,-front,-operation"), ["decision", "assumptions", "alternatives", "differences"]);
    sandbox.run("report a.ron --sections sliders").exits(2).says("no section `sliders`");
    sandbox.run("report a.ron --plan 7").exits(1).says("no solution 7");
    sandbox.run("report a.ron -o a.ron").exits(1);
    sandbox.run("report mann02").exits(0).prints("more is better");
    sandbox.run("report mann02 --set rhs=test2").exits(3);
}

#[test]
fn a_report_says_what_each_plan_rests_on_in_the_users_names() {
    let model = "min\n build(E1) + 2 build(E2)\nst\n need: build(E1) + build(E2) >= 10\nend";
    let lines = "require few: build(E1) <= 8\nlabel E1: Nuclear\nscenario more: rhs need += 10%\nshared build(E1)";
    let sandbox = Sandbox::with(&[("m.lp", model), ("m.crit", lines)]);
    sandbox.run("solve m.lp --save m.ron --note Plain").exits(0);
    sandbox.run_with(&["solve", "m.ron", "--change", "dear: cost build(E1) += 2", "--save", "m.ron"]).exits(0);
    let page = sandbox.run("report m.ron --plan 1").exits(0).stdout;
    let texts = [
        "The chosen plan: Plain",
        "<th>Nuclear</th><td>8</td>",
        "<code>build(Nuclear)</code> is at most 8",
        "(probability 50%): the right-hand side of <code>need</code> is 10% larger",
        "<i>With:</i> <b>dear</b>: the cost of <code>build(Nuclear)</code> is 2 higher",
        "Plan 1: Plain (chosen)</span></th><td>12</td><td>14</td>",
    ];
    let places = texts.map(|text| page.find(text).unwrap_or_else(|| panic!("no {text} in {page}")));
    assert!(places.is_sorted(), "{places:?}");
}

#[test]
fn a_solve_starts_from_any_solution_of_a_snapshot_and_lifts_its_limit() {
    let sandbox = sandbox("");
    let cons = |command: &str| {
        sandbox.run(&format!("{command} --json")).exits(0).json()["criteria"][0]["value"].as_f64().unwrap()
    };
    let free = cons("solve mann04 --save a.ron");
    let limited = cons("solve a.ron --limit cons=2.8 --save a.ron");
    assert!(free < 2.7 && (limited - 2.8).abs() < 1e-7);
    assert_eq!(
        [cons("solve a.ron"), cons("solve a.ron --from 1"), cons("solve a.ron --no-limit cons")],
        [limited, free, free]
    );
    sandbox.run("solve a.ron --from 9").exits(1).says("no solution 9");
    sandbox.run("solve mann04 --from 1").exits(1).says("needs a snapshot");
}

#[test]
fn a_label_that_is_a_number_leaves_other_numbers_alone() {
    let model = "min\n units(1) + 3 units(2)\nst\n units(1) + units(2) >= 3\ngeneral\n units(1) units(2)\nend";
    let lines = "require few: 2 units(1) <= 4\nlabel 1: Oslo\nlabel 2: Bergen";
    let page =
        Sandbox::with(&[("m.lp", model), ("m.crit", lines), ("m.specs", "TIME NONE")]).run("report m.lp").exits(0);
    page.prints("2 of 2 not zero: Oslo = 2, Bergen = 1").prints("<code>2 units(Oslo)</code> is at most 4");
}
