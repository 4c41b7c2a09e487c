//! What an analysis is asked, and what it writes.

use std::path::Path;

use super::{Analysis, Error, Front, Range, Solution, Status, Trial, Wishes};
use crate::analysis::ranges::End;
use crate::numbers::count;
use crate::solver::{Monitor, Quiet};
use crate::study::scenarios::ScenarioTable;
use crate::study::{self, Edit, ReportRequest, Section, Study, write_output};

/// So many of an analysis's own solutions stay in the history, for snapshots and reports.
const KEPT: usize = 10;

impl Analysis {
    /// Finds the Pareto-optimal plan nearest to the reference point, or the optimum of a single objective.
    /// An infeasible or unbounded problem is no error: see [`Solution::status`].
    pub fn solve(&mut self) -> Result<Solution, Error> {
        self.solve_with(&Wishes::default())
    }

    /// The same under wishes that hold for this solve alone.
    pub fn solve_with(&mut self, wishes: &Wishes) -> Result<Solution, Error> {
        let next = self.study.work().next_id;
        let solution = wishes.during(&mut self.study, |study| {
            let has_integers = !study.find_instance(&self.watch.begin(false))?.whole_columns().is_empty();
            study.solve(&self.watch.begin(has_integers))?;
            Solution::of(study)
        });
        self.own.extend(next..self.study.work().next_id);
        for old in self.own.drain(..self.own.len().saturating_sub(KEPT)) {
            self.study.amend(|work| work.exchange(old, None));
        }
        self.last = solution.as_ref().map_or(self.last.clone(), |_| wishes.clone());
        solution.map_err(Error)
    }

    /// Solves for each of the wishes, side by side, and hands over the results in their order. After a stop the rest are
    /// left out.
    pub fn sweep(&mut self, rows: &[Wishes], mut each: impl FnMut(Result<Solution, Error>) + Send) {
        let watch = &self.watch.begin(false);
        // The analysis keeps its own payoff table. Where there is none, the rows each say why.
        if rows.iter().any(|row| row.scenario.is_none() && row.amounts.is_empty()) {
            drop(self.study.find_payoff(watch));
        }
        let parts: Vec<_> = rows.iter().map(|row| row.parts(&self.study)).collect();
        let questions: Vec<_> =
            parts.iter().map(|parts| parts.as_ref().map(|own| (&own.0, &*own.1)).map_err(Clone::clone)).collect();
        let describe = |_, solved: Result<&Study, _>| solved.and_then(Solution::of).map_err(Error);
        let mut done = 0;
        self.study.sweep(&questions, &Quiet::new(watch), describe, |result| {
            done += 1;
            each(result);
            watch.progress(|| format!("{done} of {}", count(rows.len(), "row")));
        });
    }

    /// The Pareto front of all criteria, to a share of each range; 0 asks for every vertex, or every integer point.
    pub fn front(&mut self, tolerance: f64) -> Result<Front, Error> {
        if !(0.0..=1.0).contains(&tolerance) {
            return Err(Error::refused("the tolerance is a share from 0 to 1"));
        }
        let watch = &self.watch.begin(false);
        let tell = &mut |so_far: crate::analysis::front::Front| watch.progress(|| count(so_far.points.len(), "point"));
        let front = self.study.find_front(tolerance, false, watch, tell).map_err(Error)?;
        let (points, directions) = (front.points.clone(), front.directions.clone());
        Ok(Front {
            status: Status::of(front.status),
            points,
            directions,
            error: front.error,
            is_discrete: front.is_discrete,
        })
    }

    /// The range of each column that a pattern matches, or with `sum` that of each pattern's total.
    pub fn ranges(&mut self, patterns: &[&str], sum: bool) -> Result<Vec<Range>, Error> {
        let watch = &self.watch.begin(false);
        let instance = self.study.find_instance(watch).map_err(Error)?;
        let sums = instance.sums_of(patterns, sum).map_err(Error::of_fault)?;
        let (names, sums): (Vec<_>, Vec<_>) = sums.into_iter().unzip();
        let ends = self.study.find_ranges(&[], &sums, watch, |_, _, _| {}).map_err(Error)?;
        // An end under an estimated level is not known.
        let is_known = !self.study.instance().has_estimated_level;
        let end = |end: End, missing: f64| {
            end.and_then(|end| is_known.then_some(end).ok_or(crate::solver::Status::Limit))
                .map(|end| end.unwrap_or(missing))
                .map_err(Status::of)
        };
        let range = |(name, [least, greatest]): (String, [End; 2])| Range {
            name,
            least: end(least, f64::NEG_INFINITY),
            greatest: end(greatest, f64::INFINITY),
        };
        Ok(names.into_iter().zip(ends).map(range).collect())
    }

    /// Makes a plan for each scenario. With shared columns it adds the joint plan, and tries each plan in each scenario.
    pub fn scenarios(&mut self, wishes: &Wishes) -> Result<Vec<Trial>, Error> {
        let watch = &self.watch.begin(false);
        let mut study = self.study.clone();
        study.edit(wishes.edit(&study).map_err(Error)?).map_err(Error)?;
        let mut table = ScenarioTable::new(&study.inputs().problem, study.instance().sense, &[]);
        watch.stage("scenarios");
        study
            .fill_scenarios(&mut table, false, watch, &|_| {})
            .err()
            .map(study::Error::status)
            .transpose()
            .map_err(Error)?;
        let mut trials = Vec::new();
        for plan in &table.plans {
            for (position, scenario) in table.scenarios.iter().enumerate() {
                let verdict = plan.solution.as_ref().filter(|own| table.is_crossed && !own.has_plan());
                let Some(answer) = plan.cell(position).map(|cell| &cell.answer).or(verdict.map(|own| &*own.answer))
                else {
                    continue;
                };
                trials.push(Trial {
                    plan: plan.name.clone(),
                    scenario: scenario.name.clone(),
                    probability: scenario.probability,
                    status: Status::of(answer.status),
                    objective: answer.objective,
                    values: answer.criteria.iter().filter_map(|attained| attained.value).collect(),
                });
            }
        }
        Ok(trials)
    }

    /// The wishes of the last solve, as far as they still make sense.
    fn last_wishes(&self) -> Wishes {
        Some(self.last.clone()).filter(|last| last.edit(&self.study).is_ok()).unwrap_or_default()
    }

    /// Stores a snapshot, under the wishes of the last solve. It has the history of a snapshot that was opened, and this
    /// analysis's last ten solutions. A file at `path` is replaced only if it is a snapshot.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        study::check_replaceable(path).map_err(Error)?;
        self.last_wishes().during(&mut self.study, |study| study.save(path, true)).map_err(Error)
    }

    /// Writes the HTML page on the plan for the wishes of the last solve.
    pub fn report(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.report_with(path, "", &[])
    }

    /// The same under a title, with the sections that `hybrid report --sections` names. Either may be empty.
    pub fn report_with(&mut self, path: impl AsRef<Path>, title: &str, sections: &[&str]) -> Result<(), Error> {
        let sections = Section::parse_list(&sections.join(",")).map_err(Error::refused)?;
        let request = ReportRequest { title: title.into(), sections, ..ReportRequest::default() };
        let wishes = self.last_wishes();
        let has_plan =
            wishes.during(&mut self.study, |study| Ok(study.current().is_some_and(study::Solution::has_plan)));
        if !has_plan.map_err(Error)? {
            self.solve_with(&wishes)?;
        }
        let watch = &self.watch.begin(false);
        let (page, notes) = wishes.during(&mut self.study, |study| study.report(&request, watch)).map_err(Error)?;
        notes.iter().for_each(|note| watch.note(&format!("note: {note}")));
        write_output(path.as_ref(), true, |out| out.write_all(page.as_bytes())).map_err(Error)
    }

    /// Opens the terminal application on this analysis, which then has all that was done there. It gives the solution on
    /// show at the end, or `None` if there is none of this model. Signals stay the caller's.
    #[cfg(feature = "terminal")]
    pub fn explore(&mut self) -> Result<Option<Solution>, Error> {
        if !crate::tui::has_terminal() {
            return Err(Error::refused("the application needs a terminal"));
        }
        let mut study = self.study.clone();
        study.edit(self.last_wishes().edit(&study).map_err(Error)?).map_err(Error)?;
        let left = crate::tui::run_within(study.without_solver());
        let left = left.map_err(study::Error::file("use", Path::new("the terminal"))).map_err(Error)?;
        let is_own =
            |left: &Study| std::sync::Arc::ptr_eq(&left.inputs().problem.model, &self.study.inputs().problem.model);
        let Some(left) = left.filter(is_own) else { return Ok(None) };
        (self.study, self.last) = (left, Wishes::default());
        self.own.clear();
        // A stale plan is on show too, and its own wishes come back with it.
        let Some(shown) = self.study.work().shown else { return Ok(None) };
        let mut then = self.study.clone();
        if then.current().is_none() {
            then.edit(Edit::Restore(shown)).map_err(Error)?;
            then.find_instance(&self.watch.begin(false)).map_err(Error)?;
        }
        Ok(Solution::of(&then).ok())
    }
}
