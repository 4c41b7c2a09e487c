//! An open problem. Its solver's threads never call Python, which polls for their news.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hybrid::{Event, Stopper};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::inputs::{Arrays, Block, Wishes, listed};
use crate::solution::{Criterion, Solution};
use crate::{raised, word};

type Points = Vec<Vec<f64>>;
type End = (Option<f64>, &'static str);
type Trial = (String, String, f64, &'static str, Option<f64>, Vec<f64>);
type SweptRow = (Option<String>, &'static str, Option<f64>, Vec<Option<f64>>);
type Coordinates<'py> = (String, Bound<'py, PyArray1<usize>>, Vec<(String, Vec<String>, Vec<u32>, bool)>);

#[derive(Default)]
struct News {
    stage: String,
    progress: String,
    notes: Vec<String>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyclass(frozen, module = "hybrid._native")]
pub struct Analysis {
    inner: Mutex<hybrid::Analysis>,
    stopper: Stopper,
    news: Arc<Mutex<News>>,
}

impl Analysis {
    fn of(mut inner: hybrid::Analysis) -> Self {
        let news = Arc::new(Mutex::new(News { notes: inner.warnings(), ..News::default() }));
        let heard = news.clone();
        inner.listen(move |event| {
            let mut news = lock(&heard);
            match event {
                Event::Stage(stage) => (news.stage, news.progress) = (stage.into(), String::new()),
                Event::Progress(progress) => news.progress = progress.into(),
                Event::Note(note) => news.notes.push(note.into()),
                _ => {}
            }
        });
        Self { stopper: inner.stopper(), inner: Mutex::new(inner), news }
    }

    fn ask<T: Send>(
        &self,
        py: Python,
        question: impl FnOnce(&mut hybrid::Analysis) -> Result<T, hybrid::Error> + Send,
    ) -> PyResult<T> {
        let answer = py.detach(|| {
            let answer = question(&mut lock(&self.inner));
            let mut news = lock(&self.news);
            (news.stage, news.progress) = Default::default();
            answer
        });
        answer.map_err(|error| raised(py, error))
    }
}

#[pymethods]
impl Analysis {
    #[new]
    fn new(py: Python, arrays: Arrays, variables: Vec<Block>, constraints: Vec<Block>) -> PyResult<Self> {
        let arrays = arrays.with(variables, constraints);
        py.detach(|| hybrid::Analysis::new(&arrays)).map(Self::of).map_err(|error| raised(py, error))
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| hybrid::Analysis::open(path)).map(Self::of).map_err(|error| raised(py, error))
    }

    fn stop(&self) {
        self.stopper.stop();
    }

    /// The stage, its progress, and the notes since the last call.
    fn poll(&self) -> (String, String, Vec<String>) {
        let mut news = lock(&self.news);
        (news.stage.clone(), news.progress.clone(), std::mem::take(&mut news.notes))
    }

    fn name(&self, py: Python) -> PyResult<String> {
        self.ask(py, |own| Ok(own.name()))
    }

    fn criteria(&self, py: Python) -> PyResult<Vec<Criterion>> {
        self.ask(py, |own| Ok(own.criteria().iter().map(Criterion::from).collect()))
    }

    fn blocks<'py>(&self, py: Python<'py>, of_rows: bool) -> PyResult<Vec<Coordinates<'py>>> {
        let blocks = self.ask(py, |own| Ok(if of_rows { own.constraints() } else { own.variables() }))?;
        let index = |own: hybrid::Index| (own.name, own.labels, own.codes, own.is_time);
        let block = |own: hybrid::Block| {
            (own.name, PyArray1::from_vec(py, own.members), own.indices.into_iter().map(index).collect())
        };
        Ok(blocks.into_iter().map(block).collect())
    }

    fn add(&self, py: Python, lines: &str) -> PyResult<()> {
        self.ask(py, |own| own.add(lines))
    }

    fn add_sum(
        &self,
        py: Python,
        name: &str,
        maximise: bool,
        terms: (PyReadonlyArray1<usize>, PyReadonlyArray1<f64>),
        constant: f64,
    ) -> PyResult<()> {
        let terms: Vec<_> = listed(&terms.0).into_iter().zip(listed(&terms.1)).collect();
        self.ask(py, |own| own.add_sum(name, maximise, &terms, constant))
    }

    fn set(&self, py: Python, statement: &str) -> PyResult<()> {
        self.ask(py, |own| own.set(statement))
    }

    fn remove_change(&self, py: Python, name: &str) -> PyResult<()> {
        self.ask(py, |own| own.remove_change(name))
    }

    fn solve(&self, py: Python, wishes: Wishes) -> PyResult<Solution> {
        self.ask(py, |own| own.solve_with(&wishes.into()).map(Solution))
    }

    /// For each row any error, the status, the objective and the criteria's values.
    fn sweep(&self, py: Python, rows: Vec<Wishes>) -> PyResult<Vec<SweptRow>> {
        let rows: Vec<_> = rows.into_iter().map(Into::into).collect();
        let summary = |result: Result<hybrid::Solution, hybrid::Error>| match result {
            Ok(own) => {
                (None, word(own.status()), own.objective(), own.criteria().iter().map(|own| own.value).collect())
            }
            Err(error) => (Some(error.to_string()), "error", None, Vec::new()),
        };
        self.ask(py, |own| {
            let mut results = Vec::new();
            own.sweep(&rows, |result| results.push(summary(result)));
            Ok(results)
        })
    }

    fn front(&self, py: Python, tolerance: f64) -> PyResult<(&'static str, Points, Points, Option<f64>, bool)> {
        let front = self.ask(py, |own| own.front(tolerance))?;
        Ok((word(front.status), front.points, front.directions, front.error, front.is_discrete))
    }

    fn ranges(&self, py: Python, patterns: Vec<String>, sum: bool) -> PyResult<Vec<(String, End, End)>> {
        let ranges = self.ask(py, |own| own.ranges(&patterns.iter().map(String::as_str).collect::<Vec<_>>(), sum))?;
        let end = |end: Result<f64, hybrid::Status>| (end.ok(), end.map_or_else(word, |_| "optimal"));
        Ok(ranges.into_iter().map(|own| (own.name, end(own.least), end(own.greatest))).collect())
    }

    fn scenarios(&self, py: Python, wishes: Wishes) -> PyResult<Vec<Trial>> {
        let trial =
            |own: hybrid::Trial| (own.plan, own.scenario, own.probability, word(own.status), own.objective, own.values);
        Ok(self.ask(py, |own| own.scenarios(&wishes.into()))?.into_iter().map(trial).collect())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        self.ask(py, |own| own.save(path))
    }

    fn report(&self, py: Python, path: PathBuf, title: String, sections: String) -> PyResult<()> {
        self.ask(py, |own| own.report_with(path, &title, &[&sections]))
    }

    fn explore(&self, py: Python) -> PyResult<Option<Solution>> {
        self.ask(py, |own| Ok(own.explore()?.map(Solution)))
    }
}
