//! The SAT solver, with a budget of conflicts, and the counters that relax a core.

pub use batsat::Lit;
use batsat::{Callbacks, ClauseKind, Solver, SolverInterface, SolverOpts, lbool};
use taustar_model::deadline::Deadline;

/// The clock is read once in this many conflicts.
const LOOK_EVERY: u64 = 64;

struct Budget {
    deadline: Deadline,
    conflicts: u64,
    stop_at: u64,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts += u64::from(kind == ClauseKind::Learnt);
        if self.conflicts.is_multiple_of(LOOK_EVERY)
            && kind == ClauseKind::Learnt
            && self.deadline.passed()
        {
            self.stop_at = 0;
        }
    }

    fn stop(&self) -> bool {
        self.conflicts >= self.stop_at
    }
}

pub enum Answer {
    Satisfiable,
    /// Some of the assumptions, which cannot all hold.
    Core(Vec<Lit>),
    Unknown,
}

pub struct Sat(Solver<Budget>);

impl Sat {
    pub fn new(deadline: &Deadline) -> Self {
        Self(Solver::new(
            SolverOpts::default(),
            Budget {
                deadline: deadline.clone(),
                conflicts: 0,
                stop_at: 0,
            },
        ))
    }

    pub fn variable(&mut self) -> Lit {
        Lit::new(self.0.new_var_default(), true)
    }

    pub fn require(&mut self, one_of: impl IntoIterator<Item = Lit>) {
        self.0.add_clause_reuse(&mut one_of.into_iter().collect());
    }

    pub fn solve(&mut self, assumptions: &[Lit], conflicts: u64) -> Answer {
        let budget = self.0.cb_mut();
        if budget.deadline.passed() {
            return Answer::Unknown;
        }
        budget.stop_at = budget.conflicts.saturating_add(conflicts);
        match self.0.solve_limited(assumptions) {
            found if found == lbool::TRUE => Answer::Satisfiable,
            found if found == lbool::FALSE => {
                Answer::Core(self.0.unsat_core().iter().map(|&lit| !lit).collect())
            }
            _ => Answer::Unknown,
        }
    }

    /// In the last satisfying assignment.
    pub fn holds(&self, lit: Lit) -> bool {
        self.0.value_lit(lit) == lbool::TRUE
    }

    /// Bailleux and Boufkhad's totalizer: the ith output holds whenever more than i inputs do. It has at most `most`.
    pub fn counter(&mut self, inputs: &[Lit], most: usize) -> Vec<Lit> {
        let mut level: Vec<Vec<Lit>> = inputs.iter().map(|&input| vec![input]).collect();
        while level.len() > 1 {
            let joined = |pair: &[Vec<Lit>]| {
                if let [a, b] = pair {
                    self.sum(a, b, most)
                } else {
                    pair.concat()
                }
            };
            level = level.chunks(2).map(joined).collect();
        }
        level.concat()
    }

    fn sum(&mut self, left: &[Lit], right: &[Lit], most: usize) -> Vec<Lit> {
        let outputs: Vec<Lit> = (0..most.min(left.len() + right.len()))
            .map(|_| self.variable())
            .collect();
        for (a, b) in (0..=left.len()).flat_map(|a| (0..=right.len()).map(move |b| (a, b))) {
            if (1..=outputs.len()).contains(&(a + b)) {
                let causes = [left[..a].last(), right[..b].last()]
                    .into_iter()
                    .flatten()
                    .map(|&lit| !lit);
                self.require(causes.chain([outputs[a + b - 1]]));
            }
        }
        outputs
    }
}
