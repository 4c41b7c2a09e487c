//! Names in, variables and time out.

mod properties;

use crate::formats::{Loaded, load_texts};
use crate::model::{Instance, Measure};

/// A model with these columns, and a row for each of `rows`.
fn load(columns: &str, rows: &[impl std::fmt::Display], specs: &str, crit: &str) -> Result<Loaded, String> {
    let rows: String = rows.iter().map(|row| format!(" {row} <= 1\n")).collect();
    let text = format!("min\n {}\nst\n{rows}end\n", columns.replace(' ', " + "));
    load_texts("t", &text, specs, crit).map_err(|error| error.to_string())
}

fn model(columns: &str, rows: &[String], specs: &str, crit: &str) -> Result<Instance, String> {
    load(columns, rows, specs, crit).map(|loaded| loaded.instance)
}

/// Rows that link each column of a comma-free chain to the next. Chains are parted by ` | `.
fn chained(chains: &str) -> Instance {
    let links =
        |chain: &str| chain.split(' ').collect::<Vec<_>>().windows(2).map(|pair| pair.join(" - ")).collect::<Vec<_>>();
    model(&chains.replace(" | ", " "), &chains.split(" | ").flat_map(links).collect::<Vec<_>>(), "", "").unwrap()
}

fn trajectories(instance: &Instance) -> (usize, String) {
    let names: Vec<_> = instance.periods.trajectories.iter().map(|trajectory| &*trajectory.name).collect();
    (instance.periods.count(), names.join(" "))
}

fn grid(form: impl Fn(u32, u32) -> String, firsts: impl Iterator<Item = u32>, seconds: &[u32]) -> Vec<String> {
    firsts.flat_map(|first| seconds.iter().map(move |&second| (first, second))).map(|(a, b)| form(a, b)).collect()
}

#[test]
fn every_writers_names_give_a_variable_and_its_labels() {
    let cases = [
        ("stock[north,12] stock[south,3]", "stock", "north|12"),
        ("stock(north_12) stock(south_3)", "stock", "north|12"),
        ("gas_use_north_12 gas_use_south_3", "gas_use", "north|12"),
        ("p(2019-01-0103:00:00,wind)#9 p(2019-01-0104:00:00,sun)#10", "p", "2019-01-0103:00:00|wind"),
        ("v(out)(X1__pv__2005_07_07_23_00) v(cap)(X1__pv)", "v(out)", "X1|pv|2005_07_07_23_00"),
        ("p(2020_01_01_03_00_00_sun) p(2020_01_01_04_00_00_big_sun)", "p", "2020_01_01_03_00_00|sun"),
        ("flow(natural_gas_7) flow(sun_8)", "flow", "natural_gas|7"),
        ("x_('a',_1) x_('b',_2)", "x", "a|1"),
        ("block(1)_x(2) block(2)_x(3)", "block_x", "1|2"),
        ("p((2020,7),wind) p((2030,8),sun)", "p", "2020|7|wind"),
    ];
    for (columns, name, labels) in cases {
        let variable = &model(columns, &[], "", "").unwrap().variables[0];
        let found: Vec<_> = (0..variable.indices.len()).map(|position| variable.label(0, position)).collect();
        assert_eq!((&*variable.name, &*found.join("|")), (name, labels), "{columns}");
    }
}

#[test]
fn linked_labels_are_time_and_leave_a_generic_name() {
    let cases = [
        ("stock_9 stock_10 stock_11", 3, "stock"),
        ("flow_101 flow_102 | flow_201 flow_202", 2, "flow_1 flow_2"),
        ("kap1..099 kap1..100 | size", 2, "kap1.."),
        ("s[north,1] s[north,2] | s(a_1) s(a_2) | x[0] x[1] x[2]", 2, "s[north] s(a) x"),
        ("s[1,north] s[2,north] | s[1,south] s[2,south]", 2, "s[north] s[south]"),
        ("s_1_north s_2_north | s_1_south s_2_south", 2, "s_north s_south"),
        ("x_('a',_1) x_('a',_2)", 2, "x_('a')"),
        ("zásoba01 zásoba02", 2, "zásoba"),
        ("x1 x2 x3 | steel_316 | X0000017 X0000018", 0, ""),
    ];
    for (chains, count, names) in cases {
        assert_eq!(trajectories(&chained(chains)), (count, names.into()), "{chains}");
    }
}

#[test]
fn years_and_dates_are_time_but_numbered_things_are_not() {
    let time = |columns: &str| model(columns, &[], "", "").unwrap().periods.axes.first().map(|axis| axis.summary());
    assert_eq!(time("cap_2020 cap_2025 cap_2030").unwrap(), "2020 to 2030, 3 periods");
    assert_eq!(time("f(5,2020-01-02) f(6,2020-01-01) g(5) g(6)").unwrap(), "2020-01-01 to 2020-01-02, 2 periods");
    assert_eq!(time("q(1990_1960) q(2000_1990) q(2000_2000)").unwrap(), "1990 to 2000, 2 periods");
    assert_eq!(time("v(CAN_260) v(CAN_310) r_42 r_43 r_44"), None);
}

#[test]
fn of_two_numbered_indices_the_linked_one_is_time_and_others_join_it() {
    let mut columns = grid(|t, age| format!("inv({t},{age})"), 0..=3, &[1, 2, 3, 4, 5]);
    columns.extend(grid(|t, machine| format!("make({machine},{t})"), 1..=3, &[1, 2, 3]));
    let balance = |t: u32| {
        let stocks = (1..=5).map(|age| format!(" + inv({t},{age}) - inv({},{age})", t - 1));
        stocks.chain((1..=3).map(|machine| format!(" - make({machine},{t})"))).collect()
    };
    let rows: Vec<String> = (1..=3).map(balance).collect();
    let positions = |specs: &str| -> Vec<_> {
        let instance = model(&columns.join(" "), &rows, specs, "").unwrap();
        instance.variables.iter().map(|variable| variable.time.as_ref().map(|time| time.position)).collect()
    };
    assert_eq!(positions(""), [Some(0), Some(1)]);
    assert_eq!(positions("TIME inv(*,{t})")[0], Some(1));
    assert_eq!(positions("time none"), [None, None]);
    assert_eq!(positions("TIME inv({t},*)\nTIME NONE\nTIME make({t},*)"), [None, Some(0)]);
}

#[test]
fn hours_and_years_are_two_axes() {
    let instance = chained("s(1) s(2) s(3) s(4) | new(2030) | new(2040)");
    let counts: Vec<_> = instance.periods.axes.iter().map(|axis| axis.periods.len()).collect();
    assert_eq!(counts, [4, 2]);
}

#[test]
fn time_can_be_stated_where_nothing_shows_it() {
    let stated =
        |columns: &str, specs: &str, crit: &str| model(columns, &[], specs, crit).map(|found| trajectories(&found));
    assert_eq!(stated("xT1a xT2a y", "TIME xT{t}a", ""), Ok((2, "xTa".into())));
    assert_eq!(stated("q(winter) q(summer)", "TIME q({t})", ""), Ok((2, "q".into())));
    assert_eq!(stated("u[1] u[2] u[3]", "", "top sup\n*\ntop u\n*"), Ok((3, "u".into())));
    assert_eq!(stated("u[1] u[2] u[3]", "NT 3", ""), Ok((3, "u".into())));
    assert!(stated("stock(1)", "TIME stok({t})", "").unwrap_err().contains("did you mean `stock`?"));
    assert!(stated("stock(1)", "TIME stock(*)", "").unwrap_err().contains("needs {t}"));
}

#[test]
fn ticks_fall_on_the_starts_of_days_or_hours() {
    let columns = grid(|day, hour| format!("p(2030-01-{day}T{hour:02}:00)"), 14..17, &[0, 6, 12, 18]);
    let instance = model(&columns.join(" "), &[], "", "").unwrap();
    let labels = |window| instance.periods.axes[0].ticks(window, 4).into_iter().map(|tick| tick.1).collect::<Vec<_>>();
    assert_eq!(labels(1..=12), ["2030-01-14", "2030-01-15", "2030-01-16"]);
    assert_eq!(labels(2..=3), ["01-14 06:00", "01-14 12:00"]);
}

/// The value of a criterion when each column is 1, or its refusal.
fn at_ones(columns: &str, rows: &[&str], specs: &str, crit: &str) -> Result<f64, String> {
    let loaded = load(columns, rows, specs, crit)?;
    let measure = Measure::new(&loaded.instance, &loaded.problem.criteria[0]).unwrap();
    Ok(measure.value(&vec![1.0; loaded.instance.columns.len()]))
}

#[test]
fn each_refusal_names_a_statement_that_settles_the_matter() {
    let days = ["p(1,2) - p(1,1)", "p(2,2) - p(2,1)"];
    let cases: [(&str, &[&str], &str, &str, f64); 7] = [
        ("s_init s_1 s_2", &["s_2 - s_1"], "s_*", "TIME s_{t}", 1.0),
        ("s(all) s(1) s(2) s(3)", &["s(2) - s(1)", "s(3) - s(2)"], "s(*)", "TIME s({t})", 1.0),
        ("p(1,1) p(1,2) p(2,1) p(2,2)", &days, "p(*)", "TIME p({t},{t})", 1.0),
        ("p(1,1) p(1,2) p(2,1) p(2,2)", &days, "p(*)", "TIME p(*,{t})", 2.0),
        ("s(1) s(2) s(3) b(2)", &["s(2) - s(1)", "s(3) - s(2)"], "s(*) - b(*)", "TIME b({t})", 1.0),
        ("s(1) s(2) s(3) b(2)", &["s(2) - s(1)", "s(3) - s(2)"], "s(*) - b(*)", "TIME NONE:b(*)", 0.0),
        ("a1_1 a1_2 a2_1 a2_2", &["a1_2 - a1_1", "a2_2 - a2_1"], "a*", "TIME a{t}_{t}", 1.0),
    ];
    for (columns, rows, sum, statement, peak) in cases {
        let crit = format!("q: min peak {sum}");
        let refusal = at_ones(columns, rows, "", &crit).unwrap_err();
        assert!(refusal.contains(&format!("`{statement}`")), "{refusal}");
        assert_eq!(at_ones(columns, rows, statement, &crit), Ok(peak), "{statement}");
    }
}

#[test]
fn a_capacity_counts_in_every_period_and_overlapping_blocks_in_none() {
    let rows = ["p(2) - p(1)", "p(3) - p(2)", "p(1) - cap(1)", "p(2) - cap(1)", "p(3) - cap(1)"];
    assert_eq!(at_ones("p(1) p(2) p(3) cap(1)", &rows, "", "q: min peak p(*) - cap(*)"), Ok(0.0));
    let blocks = at_ones("f[a,1:2] f[a,3:4] f[b,1:1] f[b,2:4]", &[], "", "q: min peak f[*]");
    assert!(blocks.unwrap_err().contains("overlap"));
}

#[test]
fn typical_days_have_their_steps_and_the_days_of_the_year_an_axis_of_their_own() {
    let mut rows = grid(
        |day, step| format!("soc(a_{day}_{step}) - soc(a_{day}_{}) - op(a_{day}_{})", step - 1, step - 1),
        0..2,
        &[1, 2, 3],
    );
    rows.extend(grid(|day, step| format!("op(a_{day}_{step}) - cap(a_0)"), 0..2, &[0, 1, 2]));
    rows.extend((0..9).map(|day| format!("inter(a_{}) - inter(a_{day}) - soc(a_{}_3)", day + 1, day % 2)));
    let instance = model("cap(a_0)", &rows, "", "").unwrap();
    let axes: Vec<_> = instance.periods.axes.iter().map(|axis| axis.summary()).collect();
    assert_eq!(axes, ["0 / 0 to 1 / 3, 8 periods", "0 to 9, 10 periods"]);
    assert!(instance.variables.iter().all(|variable| variable.time.is_some() == (variable.name != "cap")));
}

#[test]
fn a_period_is_found_by_any_spelling_of_its_label() {
    let instance = chained("p(2030_10_27_01_00_00_02_00) p(2030_10_27_02_00_00_02_00) p(2030_10_27_02_00_00_01_00)");
    let period = |label| instance.periods.axes[0].period(label);
    assert_eq!([period("2030-10-27T02:00+01:00"), period("2030-10-27T00:00Z")], [Some(3), Some(2)]);
    assert_eq!([period("2030-10-27 1:00"), period("2030-10-27 02:00")], [Some(1), None]);
    assert_eq!(instance.periods.axes[0].show(3), "2030-10-27 02:00+01:00");
}

#[test]
fn labels_that_start_again_or_end_in_their_year_keep_the_order_of_time() {
    let cases = [
        ("51 52 1 2", true),
        ("23 0 1", true),
        ("31.01.2030 01.02.2030 02.02.2030", false),
        ("12/31/2029 1/1/2030 1/2/2030", false),
        ("Q4.2029 Q1.2030 Q2.2030", false),
        ("31Jan2030 1Feb2030 1Mar2030", false),
        ("FY98 FY99 FY00", false),
        ("22:00 23:00 00:00 01:00", false),
        ("2030.9 2030.10 2030.11", false),
    ];
    for (labels, is_linked) in cases {
        let names: Vec<_> = labels.split(' ').map(|label| format!("p({label})")).collect();
        let rows: Vec<_> = names.windows(2).filter(|_| is_linked).map(|pair| pair.join(" - ")).collect();
        let instance = model(&names.join(" "), &rows, "TIME p({t})", "").unwrap();
        assert_eq!(instance.periods.axes[0].labels.join(" "), labels);
    }
}

#[test]
fn days_of_any_name_are_never_summed() {
    for days in [["2030-01-01", "2030-01-02"], ["dayA", "dayB"], ["p1", "p2"]] {
        let times: Vec<_> = days.iter().flat_map(|day| (0..3).map(move |hour| format!("{day},{hour}"))).collect();
        let columns: Vec<_> = times.iter().map(|time| format!("p(coal,{time}) p(gas,{time})")).collect();
        let mut rows: Vec<_> = times.iter().map(|time| format!("p(coal,{time}) + p(gas,{time})")).collect();
        rows.extend(times.iter().map(|time| format!("p(gas,{time}) - size(gas)")));
        let under = |specs: &str, rows: &[String]| {
            at_ones(&columns.join(" "), &rows.iter().map(|row| &**row).collect::<Vec<_>>(), specs, "q: min peak p(*)")
        };
        let peak = |rows: &[String]| under("", rows);
        assert_eq!(under("TIME p(*,{t},{t})", &rows), Ok(2.0));
        assert!(peak(&rows).is_ok_and(|peak| peak == 2.0) || peak(&rows).is_err_and(|cause| cause.contains("TIME")));
        rows.extend(times.windows(2).map(|pair| format!("soc({1}) - soc({0}) - p(gas,{1})", pair[0], pair[1])));
        assert!(peak(&rows).is_ok_and(|peak| peak == 2.0) || peak(&rows).is_err_and(|cause| cause.contains("TIME")));
    }
}

#[test]
fn slices_that_are_time_for_a_store_are_time_for_the_plants() {
    let times: Vec<_> =
        [2020, 2030, 2040].iter().flat_map(|year| (1..4).map(move |s| format!("{year},s{s}"))).collect();
    let columns: Vec<_> = times.iter().map(|time| format!("p(coal,{time}) p(gas,{time})")).collect();
    let mut rows: Vec<_> = times.iter().map(|time| format!("p(coal,{time}) + p(gas,{time})")).collect();
    rows.extend(times.windows(2).map(|pair| format!("soc({1}) - soc({0}) - p(gas,{1})", pair[0], pair[1])));
    let rows: Vec<_> = rows.iter().map(|row| &**row).collect();
    assert_eq!(at_ones(&columns.join(" "), &rows, "", "q: min peak p(*)"), Ok(2.0));
}
