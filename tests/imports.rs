//! Imports point one way: no two files or folders of one folder reach each other, however indirectly.
//!
//! A name that a `mod.rs` passes on counts as its defining file's. What a `mod.rs` defines itself is common to its
//! folder. Tests may import anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A path from the crate's root, such as `["tui", "state", "App"]`.
type ItemPath = Vec<String>;
type Graph = BTreeMap<ItemPath, BTreeSet<ItemPath>>;

/// Each module's code, without comments and tests.
fn read_modules(folder: &Path, module: &[String], modules: &mut BTreeMap<ItemPath, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_string();
        let own = if stem == "mod" || stem == "lib" {
            module.to_vec()
        } else {
            [module, std::slice::from_ref(&stem)].concat()
        };
        if stem != "tests" && path.is_dir() {
            read_modules(&path, &own, modules);
        } else if stem != "tests" && path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            modules.insert(own, code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join(" "));
        }
    }
}

/// Every path of two or more parts in some code, with the braces of `use` multiplied out.
fn paths(code: &str) -> Vec<ItemPath> {
    let spaced = code.replace("::{", " ::{ ").replace("::", " :: ").replace(":: {", "::{");
    let spaced = ["}", ",", ";", "(", ")", "<", ">", "&", "["]
        .iter()
        .fold(spaced, |text, mark| text.replace(mark, &format!(" {mark} ")));
    let mut found = Vec::new();
    let mut prefixes: Vec<ItemPath> = Vec::new();
    let mut current = ItemPath::new();
    let mut goes_on = false;
    for word in spaced.split_whitespace() {
        if word == "::{" {
            prefixes.push(std::mem::take(&mut current));
        } else if word != "::" && !goes_on {
            found.extend((current.len() > 1).then(|| current.clone()));
            if word == "}" {
                prefixes.pop();
            }
            let is_name = word.starts_with(char::is_alphabetic);
            current = if is_name {
                [prefixes.last().map_or(&[][..], Vec::as_slice), &[word.into()]].concat()
            } else {
                Vec::new()
            };
        } else if goes_on {
            current.push(word.into());
        }
        goes_on = word == "::";
    }
    found
}

fn absolute(path: &[String], from: &[String], modules: &BTreeMap<ItemPath, String>) -> Option<ItemPath> {
    let ups = path.iter().take_while(|part| *part == "super").count();
    match &*path[0] {
        "crate" => Some(path[1..].to_vec()),
        "super" => Some([&from[..from.len() - ups], &path[ups..]].concat()),
        _ => modules.contains_key(&[from, &path[..1]].concat()).then(|| [from, path].concat()),
    }
}

/// The module that defines what a path names.
fn definer(path: &[String], modules: &BTreeMap<ItemPath, String>) -> ItemPath {
    let depth = (0..=path.len()).rfind(|&depth| modules.contains_key(&path[..depth])).unwrap();
    let module = &path[..depth];
    let uses = modules[module].split(';').filter(|statement| statement.contains("use "));
    let passed_on =
        uses.flat_map(|statement| paths(&format!("{statement};"))).find(|used| used.last() == path.get(depth));
    match passed_on.and_then(|used| absolute(&used, module, modules)).filter(|origin| origin != path) {
        Some(origin) => definer(&origin, modules),
        None => module.to_vec(),
    }
}

fn graph(modules: &BTreeMap<ItemPath, String>) -> Graph {
    let mut graph = Graph::new();
    for (module, code) in modules {
        for target in paths(code).iter().filter_map(|path| absolute(path, module, modules)) {
            let target = definer(&target, modules);
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if shared < module.len().min(target.len()) {
                graph.entry(module[..=shared].to_vec()).or_default().insert(target[..=shared].to_vec());
            }
        }
    }
    graph
}

/// The imports that lie on a circle.
fn circles(graph: &Graph) -> Vec<String> {
    let reaches = |from: &ItemPath, to: &ItemPath| {
        let mut seen = BTreeSet::from([from]);
        let mut open = vec![from];
        while let Some(node) = open.pop() {
            open.extend(graph.get(node).into_iter().flatten().filter(|next| seen.insert(next)));
        }
        seen.contains(to)
    };
    let edges = graph.iter().flat_map(|(from, targets)| targets.iter().map(move |to| (from, to)));
    edges
        .filter(|(from, to)| reaches(to, from))
        .map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/")))
        .collect()
}

#[test]
fn the_source_has_no_circle_and_neither_readers_nor_algorithms_know_an_algorithm() {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    let graph = graph(&modules);
    assert!(circles(&graph).is_empty(), "{}", circles(&graph).join("\n"));
    for folder in ["formats", "solver"] {
        assert!(
            graph[&vec![folder.to_string()]].iter().all(|used| ["model", "memory", "numbers"].contains(&&*used[0])),
            "{folder}"
        );
    }
    let algorithms = ["presolve", "interior", "simplex", "cg"].map(|name| vec!["solver".to_string(), name.into()]);
    for algorithm in &algorithms {
        assert!(!algorithms.iter().any(|other| graph[algorithm].contains(other)), "{algorithm:?} calls another");
    }
}

#[test]
fn a_circle_is_found_behind_a_re_export() {
    let files = [
        ("", ""),
        ("f", "pub use a::A; use b::{B, C};"),
        ("f a", "use super::{C};"),
        ("f b", "fn c() -> crate::f::A {}"),
    ];
    let modules = files.map(|(path, code)| (path.split_whitespace().map(String::from).collect(), code.to_string()));
    assert_eq!(circles(&graph(&modules.into())), ["f/a -> f/b", "f/b -> f/a"]);
}
