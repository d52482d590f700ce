//! A covering program in HiGHS, whose rows come and go between warm solves.
//!
//! The `highs` crate cannot delete rows or be interrupted, so those calls go to the C interface.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use highs::{HighsOptionValue, Model, RowProblem, Sense};
use highs_sys as ffi;
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};

use super::tolerances::{
    DUAL_FEASIBILITY, INTEGER_FEASIBILITY, INTERIOR_OPTIMALITY, PRIMAL_FEASIBILITY,
};
use super::{Component, Pool};

/// The cost of one unit. It lifts light elements clear of HiGHS's absolute tolerances.
const MAX_COST_SCALE: f64 = 8192.0;

/// The elements under two units are a solution, so no optimum touches one that weighs this many
/// units for each element. Heavier ones are capped there.
const CEILING_PER_ELEMENT: f64 = 8.0;
/// The least time limit that HiGHS is given, in seconds.
const LEAST_SECONDS: f64 = 1e-3;

// The kinds of callback, as HiGHS numbers them.
const SIMPLEX_INTERRUPT: c_int = 1;
const IPM_INTERRUPT: c_int = 2;
const MIP_SOLUTION: c_int = 3;
const MIP_INTERRUPT: c_int = 6;

/// The version of the HiGHS that is linked in.
pub fn highs_version() -> String {
    // SAFETY: HiGHS returns a static, terminated string.
    unsafe { CStr::from_ptr(ffi::Highs_version()) }
        .to_string_lossy()
        .into_owned()
}

/// A component's weights as HiGHS should see them, and the factor between the two.
pub fn scaled_costs(component: &Component) -> (Vec<f64>, f64) {
    let whole = component.unit <= MAX_COST_SCALE
        && component
            .weights
            .iter()
            .all(|weight| (weight * component.unit).fract() == 0.0);
    // Integer weights stay integers, so that HiGHS can round its bounds up.
    let scale = if whole {
        component.unit
    } else {
        MAX_COST_SCALE
    };
    let ceiling = CEILING_PER_ELEMENT * component.elements() as f64;
    let cost = |weight: &f64| weight.min(ceiling) * scale;
    (component.weights.iter().map(cost).collect(), scale)
}

/// A deadline as HiGHS's option `time_limit`.
pub fn time_limit(deadline: &Deadline) -> f64 {
    match deadline.remaining() {
        Some(left) => left.as_secs_f64().max(LEAST_SECONDS),
        None => f64::INFINITY,
    }
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finish {
    Optimal,
    Stopped,
}

impl Finish {
    fn of(status: c_int) -> Result<Self> {
        match status {
            ffi::MODEL_STATUS_OPTIMAL => Ok(Self::Optimal),
            ffi::MODEL_STATUS_REACHED_TIME_LIMIT
            | ffi::MODEL_STATUS_REACHED_SOLUTION_LIMIT
            | ffi::MODEL_STATUS_REACHED_INTERRUPT => Ok(Self::Stopped),
            _ => Err(unsolved(status)),
        }
    }
}

/// A value for each variable, and a dual for each row.
pub struct Solution {
    pub values: Vec<f64>,
    pub duals: Vec<f64>,
}

/// Minimise cost·x subject to rows `a·x ≥ b` and x ≥ 0. Values are in the component's units.
pub struct Covering {
    model: Model,
    scale: f64,
}

/// Sees each integer solution, and each chance to stop (`None`). Returns whether to stop.
type Watcher<'a> = dyn FnMut(Option<&[f64]>) -> bool + 'a;

impl Covering {
    pub fn new(component: &Component) -> Result<Self> {
        let (costs, scale) = scaled_costs(component);
        Self::with_costs(costs, scale)
    }

    /// With the cost 1 for one unit, which suits the methods that are stopped early.
    pub fn in_units(component: &Component) -> Result<Self> {
        let (costs, scale) = scaled_costs(component);
        Self::with_costs(costs.iter().map(|cost| cost / scale).collect(), 1.0)
    }

    /// `scale` is the cost of one unit.
    pub fn with_costs(costs: Vec<f64>, scale: f64) -> Result<Self> {
        let mut problem = RowProblem::default();
        for cost in costs {
            problem.add_column(cost, 0.0..);
        }
        let model = problem
            .try_optimise(Sense::Minimise)
            .map_err(|_| failure("load the model"))?;
        let mut covering = Self { model, scale };
        covering.set("threads", 1)?;
        covering.set("primal_feasibility_tolerance", PRIMAL_FEASIBILITY)?;
        covering.set("dual_feasibility_tolerance", DUAL_FEASIBILITY)?;
        Ok(covering)
    }

    pub fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<()> {
        self.model
            .try_set_option(option, value)
            .map_err(|_| failure(&format!("set {option}")))
    }

    /// Chooses between the simplex method and the interior point method without crossover.
    pub fn use_interior_point(&mut self, interior: bool) -> Result<()> {
        self.set("run_crossover", "off")?;
        self.set("ipm_optimality_tolerance", INTERIOR_OPTIMALITY)?;
        self.set("solver", if interior { "ipx" } else { "simplex" })
    }

    /// Adds rows, each as its entries and its right-hand side.
    pub fn add_rows<R: Iterator<Item = (u32, f64)>>(
        &mut self,
        rows: impl Iterator<Item = (R, f64)>,
    ) -> Result<()> {
        let mut lower = Vec::new();
        let mut starts = Vec::new();
        let mut columns = Vec::new();
        let mut factors = Vec::new();
        for (entries, at_least) in rows {
            lower.push(at_least);
            starts.push(columns.len() as c_int);
            for (column, factor) in entries {
                columns.push(column as c_int);
                factors.push(factor);
            }
        }
        let upper = vec![f64::INFINITY; lower.len()];
        // SAFETY: the arrays have the lengths that are passed with them.
        confirm("add rows", unsafe {
            ffi::Highs_addRows(
                self.model.as_mut_ptr(),
                lower.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                columns.len() as c_int,
                starts.as_ptr(),
                columns.as_ptr(),
                factors.as_ptr(),
            )
        })
    }

    /// Adds a row for each cycle of the pool, from the number `first` on.
    pub fn add_cycles(&mut self, pool: &Pool, first: usize) -> Result<()> {
        self.add_rows((first..pool.len()).map(|number| (pool.row(number), 1.0)))
    }

    pub fn drop_rows(&mut self, dropped: impl Fn(usize) -> bool) -> Result<()> {
        let mut mask: Vec<c_int> = (0..self.model.num_rows())
            .map(|row| c_int::from(dropped(row)))
            .collect();
        // SAFETY: the mask has an entry for each row.
        confirm("drop rows", unsafe {
            ffi::Highs_deleteRowsByMask(self.model.as_mut_ptr(), mask.as_mut_ptr())
        })
    }

    pub fn cap_at_one(&mut self) -> Result<()> {
        let columns = self.model.num_cols();
        let lower = vec![0.0; columns];
        let upper = vec![1.0; columns];
        // SAFETY: the arrays have an entry for each column.
        confirm("bound columns", unsafe {
            ffi::Highs_changeColsBoundsByRange(
                self.model.as_mut_ptr(),
                0,
                columns as c_int - 1,
                lower.as_ptr(),
                upper.as_ptr(),
            )
        })
    }

    /// Holds a variable at a value, or frees it again.
    pub fn fix(&mut self, column: usize, value: Option<f64>) -> Result<()> {
        let lower = value.unwrap_or(0.0);
        let upper = value.unwrap_or(f64::INFINITY);
        // SAFETY: the model is valid, and HiGHS checks the column's number.
        confirm("fix a column", unsafe {
            ffi::Highs_changeColBounds(self.model.as_mut_ptr(), column as c_int, lower, upper)
        })
    }

    /// Makes every variable an integer, and closes the gap that HiGHS would otherwise call optimal.
    pub fn make_integer(&mut self) -> Result<()> {
        let kinds = vec![ffi::VAR_TYPE_INTEGER; self.model.num_cols()];
        // SAFETY: the array has an entry for each column.
        confirm("make columns integer", unsafe {
            ffi::Highs_changeColsIntegralityByRange(
                self.model.as_mut_ptr(),
                0,
                kinds.len() as c_int - 1,
                kinds.as_ptr(),
            )
        })?;
        self.set("primal_feasibility_tolerance", INTEGER_FEASIBILITY)?;
        self.set("dual_feasibility_tolerance", INTEGER_FEASIBILITY)?;
        self.set("mip_rel_gap", 0.0)?;
        self.set("mip_abs_gap", 0.0)
    }

    pub fn start_from(&mut self, values: &[f64]) -> Result<()> {
        self.model
            .try_set_solution(Some(values), None, None, None)
            .map_err(|_| failure("take a start"))
    }

    /// Gives the first-order method a point to start from, with each row's sum at that point.
    pub fn warm_start(&mut self, start: &Solution, activities: &[f64]) -> Result<()> {
        let values = &start.values;
        let duals: Vec<f64> = start.duals.iter().map(|dual| dual * self.scale).collect();
        // The wrapper does not pass the rows' activities and duals on without the columns' duals.
        let reduced_costs = vec![0.0; values.len()];
        let start = self.model.try_set_solution(
            Some(values),
            Some(activities),
            Some(&reduced_costs),
            Some(&duals),
        );
        start.map_err(|_| failure("take a start"))
    }

    /// Solves roughly, and returns the point at which HiGHS ended, if it has one. That point is
    /// only ever a guess, so it does not matter whether HiGHS calls it optimal.
    pub fn approximate(&mut self, deadline: &Deadline) -> Result<Option<Solution>> {
        match self.run(deadline, |_| false)? {
            ffi::MODEL_STATUS_UNKNOWN | ffi::MODEL_STATUS_REACHED_ITERATION_LIMIT => {}
            status => _ = Finish::of(status)?,
        }
        Ok(self.solution())
    }

    pub fn solve(&mut self, deadline: &Deadline) -> Result<Finish> {
        self.solve_watched(deadline, |_| false)
    }

    /// Solves until the deadline, or until `watch` says to stop.
    pub fn solve_watched(
        &mut self,
        deadline: &Deadline,
        watch: impl FnMut(Option<&[f64]>) -> bool,
    ) -> Result<Finish> {
        let finish = Finish::of(self.run(deadline, watch)?)?;
        if finish == Finish::Optimal && self.solution().is_none() {
            return Err(failure("give the solution that it calls optimal"));
        }
        Ok(finish)
    }

    /// Returns the model's status, unless the run itself failed.
    fn run(
        &mut self,
        deadline: &Deadline,
        mut watch: impl FnMut(Option<&[f64]>) -> bool,
    ) -> Result<c_int> {
        self.set("time_limit", time_limit(deadline))?;
        let mut watcher: &mut Watcher = &mut |solution| watch(solution) | deadline.passed();
        let model = self.model.as_mut_ptr();
        // SAFETY: the watcher outlives the run, and each later run installs its own first.
        let (outcome, status) = unsafe {
            // HiGHS would otherwise count earlier solves against the time limit.
            ffi::Highs_zeroAllClocks(model);
            ffi::Highs_setCallback(model, Some(call_watcher), (&raw mut watcher).cast());
            for kind in [
                SIMPLEX_INTERRUPT,
                IPM_INTERRUPT,
                MIP_SOLUTION,
                MIP_INTERRUPT,
            ] {
                ffi::Highs_startCallback(model, kind);
            }
            (ffi::Highs_run(model), ffi::Highs_getModelStatus(model))
        };
        if status == ffi::MODEL_STATUS_REACHED_MEMORY_LIMIT {
            return Err(Error::Failed("HiGHS ran out of memory".into()));
        }
        if outcome == ffi::STATUS_ERROR {
            return Err(unsolved(status));
        }
        Ok(status)
    }

    /// The variables, after a solve that ended optimal.
    pub fn values(&self) -> Vec<f64> {
        self.solution().expect("the solve ended optimal").values
    }

    /// The rows' duals, after a solve that ended optimal.
    pub fn duals(&self) -> Vec<f64> {
        self.solution().expect("the solve ended optimal").duals
    }

    /// That of the last solve. No row may have been dropped since.
    fn solution(&self) -> Option<Solution> {
        let mut values = vec![0.0; self.model.num_cols()];
        let mut duals = vec![0.0; self.model.num_rows()];
        // SAFETY: the buffers have an entry for each column and row; HiGHS skips null ones.
        let outcome = unsafe {
            ffi::Highs_getSolution(
                self.model.as_ptr(),
                values.as_mut_ptr(),
                null_mut(),
                null_mut(),
                duals.as_mut_ptr(),
            )
        };
        let is_finite = values.iter().chain(&duals).all(|entry| entry.is_finite());
        if outcome == ffi::STATUS_ERROR || !is_finite {
            return None;
        }
        for value in &mut values {
            *value = value.max(0.0);
        }
        for dual in &mut duals {
            *dual = dual.max(0.0) / self.scale;
        }
        Some(Solution { values, duals })
    }

    /// Which variables, and which rows' slacks, are basic after a solve by the simplex method that
    /// ended optimal.
    pub fn basis(&self) -> Result<(Vec<bool>, Vec<bool>)> {
        const BASIC: c_int = 1;
        let mut columns = vec![0; self.model.num_cols()];
        let mut rows = vec![0; self.model.num_rows()];
        // SAFETY: the buffers have an entry for each column and row, as a valid basis has.
        confirm("give a basis", unsafe {
            ffi::Highs_getBasis(self.model.as_ptr(), columns.as_mut_ptr(), rows.as_mut_ptr())
        })?;
        let are_basic = |statuses: &[c_int]| statuses.iter().map(|&own| own == BASIC).collect();
        Ok((are_basic(&columns), are_basic(&rows)))
    }

    pub fn objective(&self) -> f64 {
        // SAFETY: the model is valid.
        unsafe { ffi::Highs_getObjectiveValue(self.model.as_ptr()) / self.scale }
    }

    /// Of the last solve; 0 if HiGHS does not say.
    pub fn simplex_iterations(&self) -> usize {
        let mut count: c_int = 0;
        // SAFETY: the name is terminated, and at most one integer is written.
        unsafe {
            ffi::Highs_getIntInfoValue(
                self.model.as_ptr(),
                c"simplex_iteration_count".as_ptr(),
                &raw mut count,
            )
        };
        usize::try_from(count).unwrap_or(0)
    }

    /// The lower bound of the last branch and bound, if it has one.
    pub fn dual_bound(&self) -> Option<f64> {
        let mut bound = f64::NAN;
        // SAFETY: the name is terminated, and one f64 is written.
        let status = unsafe {
            ffi::Highs_getDoubleInfoValue(
                self.model.as_ptr(),
                c"mip_dual_bound".as_ptr(),
                &raw mut bound,
            )
        };
        (status == ffi::STATUS_OK && bound.is_finite()).then_some(bound / self.scale)
    }
}

unsafe extern "C" fn call_watcher(
    kind: c_int,
    _message: *const c_char,
    report: *const ffi::HighsCallbackDataOut,
    reply: *mut ffi::HighsCallbackDataIn,
    watcher: *mut c_void,
) {
    // SAFETY: `watcher` is the pointer that `solve_watched` passed; the rest comes from HiGHS.
    unsafe {
        let watcher = &mut *watcher.cast::<&mut Watcher>();
        if kind != MIP_SOLUTION {
            (*reply).user_interrupt = c_int::from(watcher(None));
        } else if !(*report).mip_solution.is_null() {
            watcher(Some(std::slice::from_raw_parts(
                (*report).mip_solution,
                (*report).mip_solution_size as usize,
            )));
            (*reply).user_interrupt = 0;
        }
    }
}

fn failure(action: &str) -> Error {
    Error::Failed(format!("HiGHS could not {action}"))
}

fn unsolved(status: c_int) -> Error {
    failure(&format!("solve the model (status {status})"))
}

fn confirm(action: &str, status: c_int) -> Result<()> {
    if status == ffi::STATUS_ERROR {
        Err(failure(action))
    } else {
        Ok(())
    }
}
