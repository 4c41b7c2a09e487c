//! The MPS writer. A field stands in its fixed-format columns where it fits and is always set off by blanks,
//! so the text is free-format MPS, and fixed-format too when all names and numbers are short.

use std::io::{self, Write};

use crate::model::{BoundKind, Model, NamedSet, RowKind, Sense};
use crate::numbers::exact;

/// Writes `model` so that reading it back changes no number.
pub fn mps(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    sections(model, out)?;
    writeln!(out, "ENDATA")
}

/// All but the closing line.
pub(super) fn sections(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", format!("NAME          {}", model.name).trim_end())?;
    if let Some(sense) = model.sense {
        writeln!(out, "OBJSENSE\n    {}", if sense == Sense::Maximise { "MAX" } else { "MIN" })?;
    }
    writeln!(out, "ROWS")?;
    for (name, kind) in model.rows.iter().zip(&model.row_kinds) {
        writeln!(out, " {}  {name}", letter(*kind))?;
    }
    writeln!(out, "COLUMNS")?;
    let is_integer = |index: usize| model.integers.binary_search(&index).is_ok();
    for (index, (name, column)) in model.columns.iter().zip(model.matrix.col_iter()).enumerate() {
        if is_integer(index) && !(index > 0 && is_integer(index - 1)) {
            marker(out, "INTORG")?;
        }
        for (&row, &value) in column.row_indices().iter().zip(column.values()) {
            card(out, "", name, &model.rows[row], value)?;
        }
        // MPS declares a column only by an entry.
        if let (0, Some(row)) = (column.nnz(), model.rows.first()) {
            card(out, "", name, row, 0.0)?;
        }
        if is_integer(index) && !is_integer(index + 1) {
            marker(out, "INTEND")?;
        }
    }
    writeln!(out, "RHS")?;
    row_sets(model, &model.rhs_sets, out)?;
    if !model.range_sets.is_empty() {
        writeln!(out, "RANGES")?;
        row_sets(model, &model.range_sets, out)?;
    }
    bound_sets(model, out)
}

pub(super) fn card(out: &mut dyn Write, kind: &str, first: &str, second: &str, value: f64) -> io::Result<()> {
    writeln!(out, " {kind:2} {first:8}  {second:8}  {:>12}", exact(value))
}

fn marker(out: &mut dyn Write, kind: &str) -> io::Result<()> {
    writeln!(out, "    MARKER    'MARKER'                 '{kind}'")
}

fn letter(kind: RowKind) -> char {
    match kind {
        RowKind::Free => 'N',
        RowKind::Equal => 'E',
        RowKind::AtMost => 'L',
        RowKind::AtLeast => 'G',
    }
}

fn row_sets(model: &Model, sets: &[NamedSet<(usize, f64)>], out: &mut dyn Write) -> io::Result<()> {
    for set in sets {
        set.entries.iter().try_for_each(|&(row, value)| card(out, "", &set.name, &model.rows[row], value))?;
    }
    Ok(())
}

fn bound_sets(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    if !model.bound_sets.is_empty() {
        writeln!(out, "BOUNDS")?;
    }
    for (set, entry) in model.bound_sets.iter().flat_map(|set| set.entries.iter().map(|entry| (&set.name, entry))) {
        let column = &model.columns[entry.column];
        match entry.kind {
            BoundKind::Lower(value) => card(out, "LO", set, column, value),
            BoundKind::Upper(value) => card(out, "UP", set, column, value),
            BoundKind::Fixed(value) => card(out, "FX", set, column, value),
            BoundKind::Free => writeln!(out, " FR {set:8}  {column}"),
            BoundKind::NoLower => writeln!(out, " MI {set:8}  {column}"),
            BoundKind::NoUpper => writeln!(out, " PL {set:8}  {column}"),
        }?;
    }
    Ok(())
}
