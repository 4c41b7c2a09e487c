//! One model, named in random schemes by random writers. Every peak and ramp is right or refused.

use fastrand::Rng;

use crate::formats::load_texts;
use crate::model::Measure;

const PERIODS: usize = 12;

/// For each period in the order of time, its label in each index of time.
fn periods(rng: &mut Rng) -> Vec<Vec<String>> {
    let each = |form: &dyn Fn(usize) -> String| (0..PERIODS).map(|t| vec![form(t)]).collect();
    let nested = |outer: &dyn Fn(usize) -> String, inner: &dyn Fn(usize) -> String| {
        (0..PERIODS).map(|t| vec![outer(t / 4), inner(t % 4)]).collect()
    };
    let clock = |date: &str, t: usize, turn: usize, offsets: [&str; 2]| {
        format!("{date} {:02}:00:00{}", t - usize::from(t > turn), offsets[usize::from(t > turn)])
    };
    let months = "jan feb mar apr may jun jul aug sep oct nov dec";
    let first = rng.i32(-3..100);
    match rng.usize(..20) {
        0 => each(&|t| (t + 1).to_string()),
        1 => each(&|t| (first + t as i32).to_string()),
        2 => each(&|t| (t as i32 - 2).to_string()),
        3 => each(&|t| if t == 0 { "init".into() } else { t.to_string() }),
        4 => each(&|t| (1990 + 5 * t).to_string()),
        5 => each(&|t| format!("{}-{:02}", 2005 + t, 6 + t)),
        6 => each(&|t| format!("2030-10-{}", 4 + t)),
        7 => each(&|t| format!("2030-01-05T{t:02}:00:00.000000")),
        8 => each(&|t| clock("2030-10-27", t, 2, ["+02:00", "+01:00"])),
        9 => each(&|t| clock("2030-11-03", t, 1, ["-04:00", "-05:00"])),
        10 => each(&|t| format!("t{}", t + 1)),
        11 => each(&|t| months.split(' ').nth(t).unwrap().into()),
        12 => each(&|t| format!("{0}:{0}", t + 1)),
        13 => each(&|t| format!("{}Q{}", 2030 + t / 4, 1 + t % 4)),
        14 => each(&|t| format!("{}", t as f64 / 4.0)),
        15 => nested(&|year| (2030 + 10 * year).to_string(), &|hour| format!("2013-01-01 {hour:02}:00:00")),
        16 => nested(&|year| (2030 + 10 * year).to_string(), &|hour| (hour + 1).to_string()),
        17 => nested(&|day| day.to_string(), &|hour| hour.to_string()),
        18 => nested(&|day| format!("2030-01-{:02}", day + 1), &|hour| format!("{hour:02}")),
        _ => nested(&|season| ["winter", "spring", "summer"][season].into(), &|hour| format!("h{}", hour + 1)),
    }
}

fn things(rng: &mut Rng) -> Vec<Vec<String>> {
    let lists =
        ["", "coal wind", "natural_gas sun oil", "1 2 3", "2001 2002 2003 2004", "n1 n2 n10", "House_1 House_2 Tank"];
    let list = rng.choice(lists).unwrap();
    list.split(' ').map(|label| label.split_terminator(' ').map(String::from).collect()).collect()
}

/// A name as linopy, Gurobi, Pyomo, PuLP, GLPK, JuMP or a loop over strings writes it.
fn written(writer: usize, variable: &str, labels: &[String]) -> String {
    let plain = |text: String, kept: &str| text.replace(|c: char| !c.is_alphanumeric() && !kept.contains(c), "_");
    let quoted = |label: &String| match label.chars().all(|c| c.is_alphanumeric() || c == '_') {
        true => label.clone(),
        false => format!("'{}'", label.replace('-', "~").replace(' ', "_")),
    };
    match writer {
        _ if labels.is_empty() => variable.into(),
        0 => format!("{variable}({})", labels.join(",").replace(' ', "")),
        1 => format!("{variable}[{}]", labels.join(",").replace(' ', "_")),
        2 => format!("{variable}({})", plain(labels.join("_"), "")),
        3 => plain(format!("{variable}_{}", labels.join("_")), ":."),
        4 => format!("{variable}({})", labels.iter().map(quoted).collect::<Vec<_>>().join(",")),
        5 => plain(format!("{variable}[{}]", labels.join(",")), ",."),
        _ if labels[0].starts_with(|c: char| c.is_ascii_digit()) => {
            plain(format!("{variable}{}", labels.join("_")), ".")
        }
        _ => written(3, variable, labels),
    }
}

struct Case {
    text: String,
    /// Each column of the expression with its value.
    values: Vec<(String, f64)>,
    /// Its sum in each period.
    sums: Vec<f64>,
    is_linked: bool,
}

impl Case {
    /// Plants meet a demand within their capacities, and one more column helps in one period.
    fn new(rng: &mut Rng) -> Self {
        let (periods, things) = (periods(rng), things(rng));
        let (writer, is_time_first, is_linked) = (rng.usize(..7), rng.bool(), rng.usize(..4) > 0);
        // In Pyomo's `x(0_25_1)` nothing tells the decimal point from the marks between and within labels.
        let is_unreadable = writer == 2 && periods[1][0] == "0.25" && things[0].concat().contains(['_', '1']);
        let needs_mark = writer == 6 && (periods[1][0] == "0.25" || periods[0][0].starts_with('-'));
        let writer = if is_unreadable || needs_mark { 3 } else { writer };
        let (has_capacity, carries_over) = (rng.bool(), rng.bool());
        let lone = rng.bool().then(|| rng.usize(..PERIODS));
        let name = |thing: &[String], t: usize| {
            let labels = if is_time_first { [&periods[t][..], thing] } else { [thing, &periods[t][..]] };
            written(writer, "output", &labels.concat())
        };
        let mut case = Self { text: String::new(), values: Vec::new(), sums: vec![0.0; PERIODS], is_linked };
        let mut rows = Vec::new();
        for (t, period) in periods.iter().enumerate() {
            let mut names: Vec<_> = things.iter().map(|thing| name(thing, t)).collect();
            names.extend((lone == Some(t)).then(|| written(writer, "buy", period)));
            rows.push(names.join(" + "));
            for name in names {
                case.values.push((name, f64::from(rng.u16(1..1000))));
                case.sums[t] += case.values[case.values.len() - 1].1;
            }
            let follows = t > 0 && (carries_over || period.len() == 1 || t % 4 > 0);
            for thing in &things {
                rows.extend((is_linked && follows).then(|| format!("{} - {}", name(thing, t), name(thing, t - 1))));
                rows.extend(has_capacity.then(|| format!("{} - {}", name(thing, t), written(writer, "size", thing))));
            }
        }
        let mut names: Vec<_> = case.values.iter().map(|(name, _)| name.as_str()).collect();
        if rng.bool() {
            names.sort_unstable();
        }
        let rows: String = rows.iter().enumerate().map(|(i, row)| format!(" r{i}: {row} <= 1\n")).collect();
        case.text = format!("\\* named *\\\nmin\n obj: {}\nst\n{rows}end\n", names.join(" + "));
        case
    }

    /// The operator's value, or its refusal.
    fn value(&self, operator: &str, specs: &str) -> Result<f64, String> {
        let buy = if self.values.iter().any(|(name, _)| name.starts_with("buy")) { " + buy*" } else { "" };
        let crit = format!("q: min {operator} output*{buy}");
        let loaded = load_texts("t", &self.text, specs, &crit).map_err(|error| error.to_string())?;
        let mut x = vec![0.0; loaded.instance.columns.len()];
        self.values.iter().for_each(|(name, value)| x[loaded.instance.columns.get_index_of(&**name).unwrap()] = *value);
        Ok(Measure::new(&loaded.instance, &loaded.problem.criteria[0]).unwrap().value(&x))
    }
}

#[test]
fn every_peak_and_ramp_is_right_or_refused_with_a_time_statement() {
    let seeds = std::env::var("HYBRID_SEEDS").map_or(2000, |count| count.parse().unwrap());
    let mut refused = 0;
    let mut faults = Vec::new();
    for seed in 0..seeds {
        let case = Case::new(&mut Rng::with_seed(seed));
        let peak = case.sums.iter().copied().fold(0.0, f64::max);
        let ramp = case.sums.windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
        let names = || format!("{} … {}", case.values[0].0, case.values[case.values.len() - 1].0);
        for (operator, truth) in [("peak", peak), ("ramp", ramp)] {
            match case.value(operator, "") {
                // Only rows can say that the year starts in winter.
                Ok(_) if operator == "ramp" && case.text.contains("winter") => {}
                Ok(value) if value != truth => {
                    faults.push(format!("seed {seed}: {operator} of {} {}", names(), case.is_linked))
                }
                Ok(_) => {}
                Err(refusal) if !refusal.contains("TIME") => faults.push(format!("seed {seed}: {refusal}")),
                Err(_) => refused += u64::from(operator == "peak"),
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(60)].join("\n"));
    assert!(3 * refused < seeds, "{refused} of {seeds} are refused");
}
