//! The result of one solve.

use numpy::PyArray1;
use pyo3::prelude::*;

use crate::word;

type Numbers<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<f64>>);

fn arrays(py: Python<'_>, numbers: hybrid::Numbers) -> Numbers<'_> {
    (PyArray1::from_vec(py, numbers.values), PyArray1::from_vec(py, numbers.duals))
}

/// It becomes a dictionary with the keys of the command line's JSON.
#[derive(IntoPyObject)]
pub struct Criterion {
    name: String,
    #[pyo3(item("type"))]
    kind: &'static str,
    active: bool,
    weight: f64,
    scale: Option<f64>,
    rfp: Option<f64>,
    value: Option<f64>,
    utopia: Option<f64>,
    utopia_exact: bool,
    nadir: Option<f64>,
    nadir_exact: bool,
    reservation: Option<f64>,
    limit: Option<f64>,
    binding: bool,
    price: Option<f64>,
    is_objective: bool,
}

impl From<&hybrid::Criterion> for Criterion {
    fn from(own: &hybrid::Criterion) -> Self {
        Self {
            name: own.name.clone(),
            kind: own.kind,
            active: own.active,
            weight: own.weight,
            scale: own.scale,
            rfp: own.rfp,
            value: own.value,
            utopia: own.utopia,
            utopia_exact: own.utopia_exact,
            nadir: own.nadir,
            nadir_exact: own.nadir_exact,
            reservation: own.reservation,
            limit: own.limit,
            binding: own.binding,
            price: own.price,
            is_objective: own.is_objective,
        }
    }
}

#[pyclass(frozen, module = "hybrid._native")]
pub struct Solution(pub hybrid::Solution);

#[pymethods]
impl Solution {
    fn status(&self) -> &'static str {
        word(self.0.status())
    }

    fn objective(&self) -> Option<f64> {
        self.0.objective()
    }

    fn gap(&self) -> Option<f64> {
        self.0.gap()
    }

    fn criteria(&self) -> Vec<Criterion> {
        self.0.criteria().iter().map(Criterion::from).collect()
    }

    fn scenarios(&self) -> Vec<&str> {
        self.0.scenarios()
    }

    fn numbers<'py>(&self, py: Python<'py>, scenario: &str, of_rows: bool) -> Option<Numbers<'py>> {
        Some(arrays(py, if of_rows { self.0.rows(scenario)? } else { self.0.columns(scenario)? }))
    }

    fn requirements<'py>(&self, py: Python<'py>) -> Option<(Vec<&str>, Numbers<'py>)> {
        self.0.requirements().map(|(names, numbers)| (names, arrays(py, numbers)))
    }

    fn conflict(&self) -> Option<[Vec<String>; 3]> {
        self.0.conflict().map(|conflict| [conflict.rows, conflict.bounds, conflict.limits])
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}
