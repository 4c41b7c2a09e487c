//! HiGHS, through its C interface. All calls to it are in this file.

#![expect(unsafe_code, reason = "HiGHS is a C++ library")]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use highs_sys::*;

use super::request::{FEW_INTEGERS, Message, Reporter, Request, Verdict};

/// HiGHS drops entries up to this size. It is the least that it allows.
const SMALLEST_ENTRY: f64 = 1e-12;
const STRICT_TOLERANCE: f64 = 1e-8;

/// With few integers the tree finds plans sooner than these do. Without them a move takes about half the time.
const HEURISTICS: [&CStr; 4] = [
    c"mip_heuristic_run_rins",
    c"mip_heuristic_run_rens",
    c"mip_heuristic_run_root_reduced_cost",
    c"mip_heuristic_run_feasibility_jump",
];

/// How long the end of a process waits for searches that have not yet heard their interruption.
const PATIENCE_AT_EXIT: Duration = Duration::from_secs(30);

// These belong to the process, as do the static objects of C++ that they guard.
static INSTANCES: AtomicUsize = AtomicUsize::new(0);
static IS_EXITING: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    safe fn atexit(handler: extern "C" fn()) -> c_int;
}

/// A search that runs beside the static destructors of C++ aborts the program that holds this library.
extern "C" fn wait_for_searches() {
    IS_EXITING.store(true, Ordering::SeqCst);
    let start = Instant::now();
    while INSTANCES.load(Ordering::SeqCst) > 0 && start.elapsed() < PATIENCE_AT_EXIT {
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Owns one instance of HiGHS.
struct Highs(*mut c_void);

impl Drop for Highs {
    fn drop(&mut self) {
        // SAFETY: the pointer is from `Highs_create`, and is not used again.
        unsafe { Highs_destroy(self.0) };
        INSTANCES.fetch_sub(1, Ordering::SeqCst);
    }
}

fn checked(status: HighsInt) -> Option<()> {
    (status != STATUS_ERROR).then_some(())
}

// SAFETY, for each call here: the instance is alive, names end in a zero byte, every array has the length that is passed
// with it or that the model has, and HiGHS copies what it is given.
impl Highs {
    fn new() -> Self {
        static REGISTRATION: Once = Once::new();
        REGISTRATION.call_once(|| _ = atexit(wait_for_searches));
        INSTANCES.fetch_add(1, Ordering::SeqCst);
        Self(unsafe { Highs_create() })
    }

    fn set_number(&self, name: &CStr, value: f64) -> Option<()> {
        checked(unsafe { Highs_setDoubleOptionValue(self.0, name.as_ptr(), value) })
    }

    fn set_count(&self, name: &CStr, value: u64) -> Option<()> {
        checked(unsafe { Highs_setIntOptionValue(self.0, name.as_ptr(), value.try_into().unwrap_or(HighsInt::MAX)) })
    }

    fn switch_off(&self, name: &CStr) -> Option<()> {
        checked(unsafe { Highs_setBoolOptionValue(self.0, name.as_ptr(), 0) })
    }

    fn configure(&self, request: &Request) -> Option<()> {
        self.switch_off(c"output_flag")?;
        self.set_count(c"threads", request.threads as u64)?;
        self.set_count(c"mip_max_nodes", request.node_limit.unwrap_or(u64::MAX))?;
        self.set_number(c"mip_rel_gap", request.relative_gap)?;
        self.set_number(c"mip_abs_gap", request.absolute_gap)?;
        self.set_number(c"time_limit", request.time_limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64()))?;
        self.set_number(c"small_matrix_value", SMALLEST_ENTRY)?;
        self.set_number(c"large_matrix_value", f64::MAX)?;
        if request.is_strict {
            self.set_number(c"mip_feasibility_tolerance", STRICT_TOLERANCE)?;
            checked(unsafe { Highs_setStringOptionValue(self.0, c"presolve".as_ptr(), c"off".as_ptr()) })?;
        }
        if request.integers.len() <= FEW_INTEGERS {
            HEURISTICS.into_iter().try_for_each(|name| self.switch_off(name))?;
        }
        Some(())
    }

    /// `None` if the model is too large for HiGHS's indices, or is refused.
    fn load(&self, Request { lp, integers, start, .. }: &Request) -> Option<()> {
        let narrow = |indices: &[usize]| indices.iter().map(|&index| index.try_into().ok()).collect::<Option<Vec<_>>>();
        let (starts, rows, values) = lp.matrix.csc_data();
        let (starts, rows) = (narrow(starts)?, narrow(rows)?);
        let sizes = narrow(&[lp.column_count(), lp.row_count(), values.len()])?;
        let mut kinds = vec![VAR_TYPE_CONTINUOUS; lp.column_count()];
        integers.iter().for_each(|&column| kinds[column] = VAR_TYPE_INTEGER);
        checked(unsafe {
            Highs_passMip(
                self.0,
                sizes[0],
                sizes[1],
                sizes[2],
                MATRIX_FORMAT_COLUMN_WISE,
                OBJECTIVE_SENSE_MINIMIZE,
                lp.offset,
                lp.cost.as_ptr(),
                lp.columns.lower.as_ptr(),
                lp.columns.upper.as_ptr(),
                lp.rows.lower.as_ptr(),
                lp.rows.upper.as_ptr(),
                starts.as_ptr(),
                rows.as_ptr(),
                values.as_ptr(),
                kinds.as_ptr(),
            )
        })?;
        match start.as_ref().filter(|start| start.len() == lp.column_count()) {
            Some(start) => checked(unsafe { Highs_setSolution(self.0, start.as_ptr(), null(), null(), null()) }),
            None => Some(()),
        }
    }

    /// Takes the instance with it, so that no callback can outlive the reporter.
    fn run(self, reporter: &Reporter) -> Option<Verdict> {
        checked(unsafe { Highs_setCallback(self.0, Some(callback), std::ptr::from_ref(reporter).cast_mut().cast()) })?;
        for kind in [kHighsCallbackMipImprovingSolution, kHighsCallbackMipInterrupt] {
            checked(unsafe { Highs_startCallback(self.0, kind) })?;
        }
        checked(unsafe { Highs_run(self.0) })?;
        let verdict = match unsafe { Highs_getModelStatus(self.0) } {
            MODEL_STATUS_OPTIMAL => Verdict::Optimal,
            MODEL_STATUS_INFEASIBLE => return Some(Verdict::Infeasible),
            MODEL_STATUS_REACHED_TIME_LIMIT | MODEL_STATUS_REACHED_SOLUTION_LIMIT | MODEL_STATUS_REACHED_INTERRUPT => {
                Verdict::Stopped
            }
            _ => return None,
        };
        let mut has_plan = SOLUTION_STATUS_NONE;
        checked(unsafe { Highs_getIntInfoValue(self.0, c"primal_solution_status".as_ptr(), &mut has_plan) })?;
        if has_plan != SOLUTION_STATUS_NONE {
            let mut x = vec![0.0; unsafe { Highs_getNumCol(self.0) } as usize];
            checked(unsafe { Highs_getSolution(self.0, x.as_mut_ptr(), null_mut(), null_mut(), null_mut()) })?;
            reporter.send(Message::Plan(x));
        }
        let mut nodes = 0;
        let mut bound = f64::NEG_INFINITY;
        checked(unsafe { Highs_getInt64InfoValue(self.0, c"mip_node_count".as_ptr(), &mut nodes) })?;
        checked(unsafe { Highs_getDoubleInfoValue(self.0, c"mip_dual_bound".as_ptr(), &mut bound) })?;
        // A count below zero says that the search never began, and then the bound means nothing.
        if let Ok(nodes) = nodes.try_into() {
            reporter.send(Message::Progress { nodes, bound });
        }
        Some(verdict)
    }
}

/// SAFETY: HiGHS passes its own live structures, and as `data` the reporter that [`Highs::run`] has given it.
unsafe extern "C" fn callback(
    kind: c_int,
    _: *const c_char,
    out: *const HighsCallbackDataOut,
    input: *mut HighsCallbackDataIn,
    data: *mut c_void,
) {
    let (Some(reporter), Some(out)) = (unsafe { (data.cast::<Reporter>().as_ref(), out.as_ref()) }) else { return };
    if kind == kHighsCallbackMipImprovingSolution && !out.mip_solution.is_null() {
        let x = unsafe { std::slice::from_raw_parts(out.mip_solution, out.mip_solution_size as usize) };
        reporter.send(Message::Plan(x.to_vec()));
    } else if let Some(input) = unsafe { input.as_mut() }.filter(|_| kind == kHighsCallbackMipInterrupt) {
        reporter.send(Message::Progress { nodes: out.mip_node_count.max(0) as u64, bound: out.mip_dual_bound });
        input.user_interrupt = (reporter.is_stopped() || IS_EXITING.load(Ordering::SeqCst)).into();
    }
}

/// HiGHS keeps its threads with the thread that first runs it, so each search needs a new one for `THREADS` to hold.
pub fn search(request: &Request, reporter: &Reporter) -> Verdict {
    let highs = Highs::new();
    let is_ready = highs.configure(request).and_then(|()| highs.load(request));
    is_ready.and_then(|()| highs.run(reporter)).unwrap_or(Verdict::Failed)
}
