//! One instance through every stage, in the time that there is.
//!
//! A quick set comes first, and under a time limit a quick packing, so that there is a checked answer at any later
//! moment. The relaxation keeps its time while its bound rises, and the search has the rest. If the search stops
//! gaining and the relaxation was cut short, the relaxation gets a second and longer turn.

use std::time::{Duration, Instant};

use taustar_check as check;
use taustar_model::deadline::{Deadline, timed};
use taustar_model::error::{Error, Result};
use taustar_model::instance::Instance;
use taustar_model::method::{Improve, SetSource};

use super::findings::{Findings, Outcome};
use super::relaxation::{RelaxSettings, SharedTime};
use super::renewable::RenewableDeadline;
use super::request::Request;
use super::stages::{Cuts, Stages};
use crate::improve::{Goal, search};
use crate::network::Network;
use crate::quick::{quick_packing, quick_set};

/// Steps that give nothing unless they finish may run this long past the limit. A small graph needs no more for all.
pub(super) const GRACE: Duration = Duration::from_millis(200);
/// Of the time left, the quick packing takes at most this share.
const QUICK_PACKING_SHARE: f64 = 0.3;
/// Where a search or a proof follows, the relaxation starts with the first share, and can earn up to the second.
const RELAXATION_SHARES: (f64, f64) = (0.15, 0.6);
/// A solver's first round takes at least this many times as long as the quick set and the quick packing, on random
/// graphs and on web graphs. Repairing a cover takes about as long, and so does checking it.
const PASS_PER_QUICK: u32 = 3;

/// Hears of each stage as it starts, with the answer if the solve were to end there.
pub type Listener<'a> = &'a (dyn Fn(&'static str, &dyn Fn() -> Outcome) + Sync);

/// Solves on the current threads.
pub fn solve(
    instance: &Instance,
    request: &Request,
    deadline: &Deadline,
    listener: Listener,
) -> Result<Outcome> {
    let started = Instant::now();
    let stages = Stages {
        instance,
        network: &Network::new(instance),
        seed: request.seed,
    };
    if let Some(witness) = stages.witness()? {
        return Ok(Outcome::infeasible(witness));
    }
    let (set, seconds) = timed(|| quick_set(instance, stages.network));
    let (set, check_seconds) = timed(|| stages.check(set, seconds));
    let mut findings = Findings::new(instance, set?, request.rounding.is_some());
    findings.bounds.epsilon = request
        .solver
        .default_epsilon(instance.arcs.len())
        .filter(|_| request.gap.is_none())
        .map(|usual| request.epsilon.unwrap_or(usual));
    let check_time = Duration::from_secs_f64(check_seconds);
    let mut solve = Solve {
        stages,
        request,
        deadline,
        listener,
        findings,
        check_time,
        pass_time: Duration::ZERO,
    };
    let packing_finished = solve.pack_quickly()?;
    solve.pass_time = PASS_PER_QUICK * started.elapsed();

    let shares_time = request.improve == Improve::Search || request.exact;
    let first_turn = if shares_time {
        RELAXATION_SHARES
    } else {
        (1.0, 1.0)
    };
    if !shares_time || solve.can_afford(first_turn.1, packing_finished) {
        solve.relax(first_turn)?;
    }
    let may_yield = !solve.findings.bounds.finished
        && !request.exact
        && solve.can_afford(first_turn.1, packing_finished);
    if solve.improve(may_yield)? {
        solve.relax((RELAXATION_SHARES.1, 0.9))?;
        solve.improve(false)?;
    }
    if request.exact {
        solve.prove()?;
    }
    let has_rounded = solve.findings.rounded.is_some() || request.rounding.is_none();
    let was_cut_short =
        deadline.interrupted() || request.improve == Improve::Prune && deadline.passed();
    Ok(solve
        .findings
        .outcome(solve.findings.bounds.finished && has_rounded && !request.exact && !was_cut_short))
}

struct Solve<'a> {
    stages: Stages<'a>,
    request: &'a Request,
    deadline: &'a Deadline,
    listener: Listener<'a>,
    findings: Findings<'a>,
    /// What checking a set takes.
    check_time: Duration,
    /// A guess at one pass of searches over the graph.
    pass_time: Duration,
}

impl Solve<'_> {
    fn announce(&self, stage: &'static str) {
        (self.listener)(stage, &|| self.findings.outcome(false));
    }

    /// Returns whether it was not cut short. Without a limit the solver is left to find its own bound.
    fn pack_quickly(&mut self) -> Result<bool> {
        if self.deadline.remaining().is_none() {
            return Ok(true);
        }
        self.announce("quick packing");
        let (packing, finished) = quick_packing(
            self.stages.instance,
            &self
                .deadline
                .share(QUICK_PACKING_SHARE)
                .extended(GRACE / 10),
        );
        let value = check::packing(self.stages.instance, &packing)?;
        self.findings.quick = (packing, value);
        Ok(finished)
    }

    /// Whether a solver is likely to get anywhere in this share of the time.
    fn can_afford(&self, share: f64, packing_finished: bool) -> bool {
        self.deadline.remaining().is_none_or(|left| {
            self.pass_time < GRACE || packing_finished && 4 * self.pass_time < left.mul_f64(share)
        })
    }

    /// Runs the solver, and rounds its cover.
    fn relax(&mut self, (first_share, last_share): (f64, f64)) -> Result<()> {
        self.announce("relaxation");
        let latest = self.deadline.share(last_share);
        let reserve = (2 * self.pass_time).min(latest.remaining().unwrap_or_default() / 3);
        let cost = self.findings.best.cost;
        let renewable = RenewableDeadline::new(
            &latest.earlier_by(reserve),
            first_share / last_share,
            self.findings.lower(),
            cost,
        );
        let shared_time = SharedTime {
            ceiling: if self.pass_time < GRACE {
                f64::INFINITY
            } else {
                cost
            },
            repair_by: &renewable.deadline.extended(reserve / 2 + GRACE / 2),
            check_by: &latest.extended(GRACE),
            on_lower_bound: &|lower| renewable.record_lower_bound(lower),
        };
        let settings = RelaxSettings {
            epsilon: self.request.epsilon,
            gap: self.request.gap,
            shared_time: Some(shared_time),
            ..RelaxSettings::default()
        };
        let bounds = match self
            .stages
            .relax(&*self.request.solver, settings, &renewable.deadline)
        {
            Err(Error::OutOfTime) => return Ok(()),
            other => other?,
        };
        if bounds.finished || bounds.lower >= self.findings.bounds.lower {
            (self.findings.bounds, self.findings.rounded) = (bounds, None);
            self.round(&self.deadline.share(last_share).extended(GRACE))?;
        }
        Ok(())
    }

    fn round(&mut self, deadline: &Deadline) -> Result<()> {
        let bounds = &self.findings.bounds;
        let Some(rounding) = self
            .request
            .rounding
            .as_ref()
            .filter(|_| bounds.upper.is_finite())
        else {
            return Ok(());
        };
        self.announce("rounding");
        let rounded = match self
            .stages
            .round(&**rounding, &bounds.cover, Cuts::Unchecked, deadline)
        {
            Err(Error::OutOfTime) => return Ok(()),
            other => other?,
        };
        // The quick set only stands in: where the methods asked for have finished, the set is theirs.
        if bounds.finished && self.findings.source == SetSource::Quick {
            (self.findings.best, self.findings.source) = (rounded.clone(), SetSource::Rounding);
        }
        self.findings.offer(rounded.clone(), SetSource::Rounding);
        self.findings.rounded = Some(rounded);
        Ok(())
    }

    /// Returns whether it has left its time to the relaxation, which it may do once a round gains nothing.
    fn improve(&mut self, may_yield: bool) -> Result<bool> {
        let (stages, method) = (self.stages, self.request.improve);
        if method == Improve::None {
            return Ok(false);
        }
        self.announce(method.name());
        let (start, cover) = (
            self.findings.best.set.clone(),
            self.findings.bounds.cover.clone(),
        );
        let deadline = &self.deadline.earlier_by(2 * self.check_time);
        let goal = self.goal(deadline);
        if method == Improve::Prune {
            let pruned = stages.improve(
                &start,
                &cover,
                method,
                Goal {
                    deadline: &deadline.extended(GRACE),
                    ..goal
                },
            )?;
            self.findings.improve_seconds += pruned.seconds;
            self.findings.offer(pruned, SetSource::Prune);
            return Ok(false);
        }
        let (mut yields, mut failure, turn) = (
            false,
            None,
            Duration::from_secs_f64(self.findings.bounds.seconds),
        );
        let mut watch = |set: Vec<u32>| {
            let before = self.findings.best.cost;
            match stages.check(set, 0.0) {
                Ok(checked) => self.findings.offer(checked, SetSource::Search),
                Err(error) => failure = Some(error),
            }
            self.announce(method.name());
            let has_time = deadline.remaining().is_some_and(|left| left > 3 * turn);
            yields = may_yield && has_time && self.findings.best.cost > 0.999 * before;
            !yields && failure.is_none()
        };
        let (set, seconds) = timed(|| {
            search(
                stages.instance,
                stages.network,
                &start,
                &cover,
                goal,
                &mut watch,
            )
        });
        failure.map_or(Ok(()), Err)?;
        self.findings.improve_seconds += seconds;
        self.findings
            .offer(stages.check(set, seconds)?, SetSource::Search);
        Ok(yields)
    }

    fn prove(&mut self) -> Result<()> {
        if !self.findings.is_optimal() && !self.deadline.passed() {
            self.announce("proof");
            let deadline = &self.deadline.earlier_by(2 * self.check_time);
            let (set, bound) = self
                .stages
                .prove(&self.findings.best.set, self.goal(deadline))?;
            self.findings.offer(set, SetSource::Exact);
            self.findings.proved = bound;
        }
        Ok(())
    }

    fn goal<'a>(&self, deadline: &'a Deadline) -> Goal<'a> {
        Goal {
            lower_bound: self.findings.lower_bound().0,
            seed: self.request.seed,
            deadline,
            use_time: !self.request.exact,
        }
    }
}
