//! Covers and packings from users' solvers, which speak of elements and work to a tolerance.

use rustc_hash::FxHashMap;
use taustar_check as check;
use taustar_model::deadline::timed;
use taustar_model::error::{Error, Result};
use taustar_model::evidence::{Hints, TracePoint};
use taustar_model::instance::{Instance, Kind, Scope};

use super::relaxation::Relaxation;

/// LP solvers meet their constraints to about 1e-7, and first-order ones to 1e-4. An answer that is further from
/// feasible than this is a mistake, and is left for the checker to reject.
const SOLVER_TOLERANCE: f64 = 1e-3;

impl Relaxation {
    /// As [`Self::new`], with each cycle as its elements in order: its vertices for FVS.
    #[doc(hidden)]
    pub fn of_elements(
        instance: &Instance,
        cover: Vec<f64>,
        mut packing: Vec<(Vec<u32>, f64)>,
    ) -> Result<Self> {
        if instance.kind == Kind::Fvs && !packing.is_empty() {
            let mut arc_between: FxHashMap<_, _> = instance.arcs.iter().copied().zip(0..).collect();
            // Of parallel arcs a special one is taken, since it may be what makes the cycle count.
            if let Scope::Through { arcs, .. } = &instance.scope {
                arc_between.extend(arcs.iter().map(|&arc| (instance.arcs[arc as usize], arc)));
            }
            for (place, (cycle, _)) in packing.iter_mut().enumerate() {
                let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
                let arc_of = |(&tail, &head): (&u32, &u32)| {
                    arc_between.get(&(tail, head)).copied().ok_or_else(|| {
                        Error::Rejected(format!(
                            "cycle {place} of the packing goes from vertex {tail} to {head}, and no arc does"
                        ))
                    })
                };
                *cycle = steps.map(arc_of).collect::<Result<_>>()?;
            }
        }
        Ok(Self::new(cover, packing))
    }

    /// Scaled to be feasible, if it misses that only by a solver's tolerance or is unfinished. This does not count as
    /// the solver's time.
    #[doc(hidden)]
    pub fn without_rounding_errors(mut self, instance: &Instance) -> Self {
        let tolerance = if self.finished {
            SOLVER_TOLERANCE
        } else {
            f64::INFINITY
        };
        let ((), seconds) = timed(|| self.make_feasible(instance, tolerance));
        self.untimed_seconds += seconds;
        self
    }

    /// The checked bounds of an answer that a solver had after so many seconds; nothing unless it gives both.
    /// The time to scale it is added, as it is in the traces of the built-in solvers.
    #[doc(hidden)]
    pub fn into_trace_point(
        mut self,
        instance: &Instance,
        seconds: f64,
    ) -> Result<Option<TracePoint>> {
        let ((), scaling_seconds) = timed(|| self.make_feasible(instance, f64::INFINITY));
        let lower = check::packing(instance, &self.packing)?;
        let upper = match check::cover(instance, &self.cover, &Hints::default()) {
            // No scaling helps while a cycle has length 0.
            Err(check::Rejection::ShortCycle { .. }) => return Ok(None),
            checked => checked?,
        };
        Ok((lower > 0.0).then(|| TracePoint {
            seconds: seconds + scaling_seconds,
            lower: lower.min(upper),
            upper,
        }))
    }

    /// Mends what is off by at most this share. The checker judges the result, so nothing here has to be trusted.
    fn make_feasible(&mut self, instance: &Instance, tolerance: f64) {
        if self.cover.len() == instance.weights.len() {
            self.scale_cover(instance, tolerance);
        }
        self.scale_packing(instance, tolerance);
    }

    fn scale_cover(&mut self, instance: &Instance, tolerance: f64) {
        for (length, weight) in self.cover.iter_mut().zip(&instance.weights) {
            let must_be_zero = *length < 0.0 || weight.is_infinite();
            if must_be_zero && length.abs() <= tolerance {
                *length = 0.0;
            }
        }
        if !self.cover.iter().all(|x| x.is_finite() && *x >= 0.0) {
            return;
        }
        let shortest = check::shortest_cycle(instance, &self.cover, 1.0, &Hints::default());
        if let Ok(Some(cycle)) = shortest
            && cycle.length > 0.0
            && 1.0 - cycle.length <= tolerance
        {
            for length in &mut self.cover {
                *length /= cycle.length;
            }
        }
    }

    fn scale_packing(&mut self, instance: &Instance, tolerance: f64) {
        let largest = self.packing.iter().map(|cycle| cycle.value);
        let negligible = -tolerance * largest.fold(f64::MIN_POSITIVE, f64::max);
        self.packing
            .retain(|cycle| !(negligible..=0.0).contains(&cycle.value));
        let mut loads = vec![0.0; instance.weights.len()];
        for cycle in &self.packing {
            for &arc in &cycle.arcs {
                let Some(&(_, head)) = instance.arcs.get(arc as usize) else {
                    return;
                };
                let element = if instance.kind == Kind::Fvs {
                    head
                } else {
                    arc
                };
                loads[element as usize] += cycle.value;
            }
        }
        let shares = loads.iter().zip(&instance.weights);
        let overload = shares
            .map(|(load, weight)| load / weight)
            .fold(1.0, f64::max);
        if overload - 1.0 <= tolerance {
            for cycle in &mut self.packing {
                cycle.value /= overload;
            }
        }
    }
}
