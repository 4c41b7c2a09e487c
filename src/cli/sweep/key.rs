//! The key by which a resumed sweep knows its own lines: a CRC-32 of a description of the problem and the row.
//!
//! Users' half-finished sweeps hold these keys, so the description is a stored format. Every word of it is spelled out
//! here, and none follows the names in the code. Numbers are the shortest decimals that read back to the same bits.
//! Whatever is added must be written only for problems that use it, as `additions` does.

use std::fmt::{self, Display};
use std::io::{BufWriter, Write};

use flate2::CrcWriter;

use super::points::Row;
use crate::export::scenario_lines;
use crate::model::settings::Scope;
use crate::model::{
    Across, BoundEntry, BoundKind, Bounds, Criterion, Definition, Instance, Key, Lp, Modification, NamedSet, RowKind,
    Settings, Wish,
};
use crate::study::{Edit, Inputs};

/// The statements about solving that `options` describes, or that change no answer.
const DESCRIBED: [Key; 6] = [Key::Method, Key::Feas, Key::MIter, Key::MTime, Key::Threads, Key::Scale];

pub fn of_problem(inputs: &Inputs, instance: &Instance) -> u32 {
    let problem = &inputs.problem;
    let preferences = &inputs.preferences;
    checksum(format_args!(
        "({}, {:?}, ({}, {}, {}), {}, Preferences {{ wishes: {}, meps: {:?}, relative: {} }}, {}){}",
        lp(&instance.lp),
        instance.rhs,
        sets(&problem.model.rhs_sets, |(row, value)| format!("({row}, {value:?})")),
        sets(&problem.model.bound_sets, bound),
        list(&problem.modifications, modification),
        list(inputs.criteria(), |own| criterion(own, instance)),
        list(&preferences.wishes, wish),
        preferences.meps,
        preferences.relative,
        options(&problem.settings),
        additions(inputs, instance),
    ))
}

/// The letter keeps a spreadsheet from reading a number.
pub fn of_row(problem: u32, row: usize, Row { label, variant, edits, .. }: &Row) -> String {
    let texts = [label, &variant.rhs, &variant.bounds];
    let amounts =
        variant.amounts.iter().map(|&(position, bits)| format!(" change {position} {:?}", f64::from_bits(bits)));
    let additions: String = variant.scenario.iter().map(|name| format!(" scenario {name}")).chain(amounts).collect();
    let edits = match edits {
        Ok(edits) => format!("Ok({})", list(edits, edit)),
        Err(cause) => format!("Err({cause:?})"),
    };
    format!("k{:08x}", checksum(format_args!("({problem}, {row}, {texts:?}, {edits}){additions}")))
}

fn checksum(description: fmt::Arguments) -> u32 {
    let mut summer = CrcWriter::new(std::io::sink());
    let mut buffered = BufWriter::new(&mut summer);
    buffered.write_fmt(description).and_then(|()| buffered.flush()).expect("a sink takes everything");
    drop(buffered);
    summer.crc().sum()
}

/// Empty for a problem without expressions, requirements, changes, scenarios or later statements.
fn additions(inputs: &Inputs, instance: &Instance) -> String {
    let settings = &inputs.problem.settings;
    let is_new = |key: &Key| *key == Key::Time || (key.statement().scope == Scope::Solver && !DESCRIBED.contains(key));
    let mut text: String = settings.given_keys().filter(is_new).map(|key| settings.line(key)).collect();
    text.extend(inputs.problem.requirements_in_effect().map(ToString::to_string));
    text.extend(instance.whole_columns().iter().map(|column| format!("integer {column}")));
    let problem = &inputs.problem;
    let across = inputs.criteria().iter().filter(|own| own.across != Across::Mean);
    text.extend(across.map(|own| format!("{} {}", own.name, own.across.words())));
    let has_changes = problem.changes_in_effect().next().is_some() || !problem.scenarios_in_effect().is_empty();
    if has_changes {
        // A row may undo what a change has done to the instance.
        text += &scenario_lines(problem, None);
        text += &format!("{:?}{}", problem.chosen, lp(&instance.original().lp));
        for model in problem.scenarios.list.iter().filter_map(|scenario| Some(&scenario.file.as_ref()?.model)) {
            let sides =
                [&model.rhs_sets, &model.range_sets].map(|own| sets(own, |(row, value)| format!("({row}, {value:?})")));
            text += &format!("{:?}{sides:?}{}", model.matrix.csc_data(), sets(&model.bound_sets, bound));
            text += &format!("{:?}{:?}{:?}{:?}", model.row_kinds, model.integers, model.rows, model.columns);
        }
    }
    if has_changes
        || inputs.criteria().iter().any(|criterion| matches!(criterion.definition, Definition::Expression { .. }))
    {
        text.extend(instance.columns.iter().chain(instance.rows.iter()).flat_map(|name| [name, " "]));
    }
    text
}

fn list<T>(items: &[T], item: impl Fn(&T) -> String) -> String {
    format!("[{}]", items.iter().map(item).collect::<Vec<_>>().join(", "))
}

fn lp(lp: &Lp) -> impl Display {
    let bounds = |bounds: &Bounds| format!("Bounds {{ lower: {:?}, upper: {:?} }}", bounds.lower, bounds.upper);
    let (starts, rows, values) = lp.matrix.csc_data();
    format!(
        "Lp {{ matrix: CscMatrix {{ cs: CsMatrix {{ sparsity_pattern: SparsityPattern {{ major_offsets: {starts:?}, \
         minor_indices: {rows:?}, minor_dim: {} }}, values: {values:?} }} }}, cost: {:?}, quadratic: {:?}, \
         offset: {:?}, rows: {}, columns: {} }}",
        lp.row_count(),
        lp.cost,
        lp.quadratic,
        lp.offset,
        bounds(&lp.rows),
        bounds(&lp.columns),
    )
}

fn sets<T>(sets: &[NamedSet<T>], entry: impl Fn(&T) -> String) -> String {
    list(sets, |set| format!("NamedSet {{ name: {:?}, entries: {} }}", set.name, list(&set.entries, &entry)))
}

fn bound(entry: &BoundEntry) -> String {
    let kind = match entry.kind {
        BoundKind::Lower(value) => format!("Lower({value:?})"),
        BoundKind::Upper(value) => format!("Upper({value:?})"),
        BoundKind::Fixed(value) => format!("Fixed({value:?})"),
        BoundKind::Free => "Free".into(),
        BoundKind::NoLower => "NoLower".into(),
        BoundKind::NoUpper => "NoUpper".into(),
    };
    format!("BoundEntry {{ column: {}, kind: {kind} }}", entry.column)
}

fn modification(modification: &Modification) -> String {
    match modification {
        Modification::Coefficient { row, column, value } => {
            format!("Coefficient {{ row: {row}, column: {column}, value: {value:?} }}")
        }
        Modification::Rhs { row, value } => format!("Rhs {{ row: {row}, value: {value:?} }}"),
        Modification::Range { row, value } => format!("Range {{ row: {row}, value: {value:?} }}"),
        Modification::Bound(entry) => format!("Bound({})", bound(entry)),
        Modification::RowKind { row, kind } => {
            let kind = match kind {
                RowKind::Free => "Free",
                RowKind::Equal => "Equal",
                RowKind::AtMost => "AtMost",
                RowKind::AtLeast => "AtLeast",
            };
            format!("RowKind {{ row: {row}, kind: {kind} }}")
        }
    }
}

fn criterion(criterion: &Criterion, instance: &Instance) -> String {
    let reference = criterion.reference(instance);
    let definition = match &criterion.definition {
        Definition::Terms(terms) => format!("Terms({terms:?})"),
        Definition::Row(row) => format!("Row({row})"),
        Definition::Trajectory { name, .. } => {
            format!("Trajectory {{ name: {name:?}, reference: {reference:?} }}")
        }
        Definition::Expression { expression, .. } => format!("Expression({expression}, {reference:?})"),
    };
    let (initial, rest) = criterion.kind.word().split_at(1);
    let kind = initial.to_uppercase() + rest;
    format!("Criterion {{ name: {:?}, kind: {kind}, definition: {definition} }}", criterion.name)
}

fn wish(wish: &Wish) -> String {
    format!(
        "Wish {{ active: {}, weight: {:?}, rfp: {:?}, reservation: {:?}, limit: {:?} }}",
        wish.active, wish.weight, wish.rfp, wish.reservation, wish.limit
    )
}

fn edit(edit: &Edit) -> String {
    match edit {
        Edit::Rfp(criterion, level) => format!("Rfp({criterion}, {level:?})"),
        Edit::Weight(criterion, weight) => format!("Weight({criterion}, {weight:?})"),
        Edit::Reservation(criterion, level) => format!("Reservation({criterion}, {level:?})"),
        Edit::Limit(criterion, level) => format!("Limit({criterion}, {level:?})"),
        _ => unreachable!("a sweep's row only sets wishes"),
    }
}

fn options(settings: &Settings) -> String {
    let method = match settings.word(Key::Method) {
        "INTERIOR" => "Some(Interior)",
        "CG" => "Some(Cg)",
        _ => "None",
    };
    format!(
        "Options {{ method: {method}, tolerance: {:?}, iteration_limit: {:?}, time_limit: {:?}, threads: None, \
         unscaled: {}, cg: {} }}",
        settings.is_given(Key::Feas).then(|| settings.real(Key::Feas)),
        Some(settings.integer(Key::MIter)).filter(|&count| count > 0),
        std::time::Duration::try_from_secs_f64(60.0 * settings.real(Key::MTime)).ok(),
        !settings.flag(Key::Scale),
        cg_parameters(settings),
    )
}

fn cg_parameters(settings: &Settings) -> String {
    let real = |key| format!("{:?}", settings.real(key));
    let given = |key| settings.is_given(key).then(|| settings.real(key));
    let non_zero = |key| given(key).filter(|&value| value != 0.0);
    let optional = |key| format!("{:?}", non_zero(key));
    let preconditioner = match settings.word(Key::Precondition) {
        "PREC" => "Diagonal",
        "PREM" => "Sweep",
        _ => "None",
    };
    let start = match (settings.flag(Key::Spirit), settings.flag(Key::ComMult)) {
        (_, true) => "WithMultipliers",
        (true, false) => "NearlyFeasible",
        (false, false) => "Plain",
    };
    let feasibility_check = match settings.integer(Key::IFeas) {
        _ if settings.flag(Key::GetFeas) => "First",
        1 => "AfterFirstUpdate",
        _ => "WhenDoubtful",
    };
    let scaling = format!(
        "ScalingParameters {{ passes: {}, rhs_weight: {}, bound_weight: {}, stall_ratio: {}, gradient_ratio: {} }}",
        if settings.flag(Key::Scale) { settings.integer(Key::ItScal) } else { 0 },
        real(Key::Seta),
        real(Key::Sbeta),
        real(Key::Seps),
        real(Key::Sep1),
    );
    let fields = [
        ("penalty", real(Key::Ro)),
        ("penalty_step", real(Key::Rost)),
        ("penalty_leap", real(Key::Ros2)),
        ("penalty_limit", real(Key::Romx)),
        ("regularise_to_zero", settings.flag(Key::RegZero).to_string()),
        ("eta", optional(Key::Reta)),
        ("eta_step", optional(Key::Rset)),
        ("eta_limit", optional(Key::Rmet)),
        ("preconditioner", preconditioner.into()),
        ("start", start.into()),
        ("feasibility_check", feasibility_check.into()),
        ("inner_tolerance", optional(Key::Eps)),
        ("inner_tolerance_step", optional(Key::Epss)),
        ("inner_tolerance_floor", format!("{:?}", given(Key::Epsm))),
        ("dual_tolerance", optional(Key::Epsd)),
        ("euclidean", (settings.integer(Key::INorm) == 0).to_string()),
        ("inner_limit", format!("{:?}", non_zero(Key::MsIter).map(|limit| limit as usize))),
        ("log_every", settings.integer(Key::ItLog).to_string()),
        ("secure_every", settings.integer(Key::ISecure).to_string()),
        ("scaling", scaling),
    ];
    format!("Parameters {{ {} }}", fields.map(|(name, value)| format!("{name}: {value}")).join(", "))
}
