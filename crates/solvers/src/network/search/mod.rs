//! The search for short cycles. It has two kernels, and both are exact.
//!
//! [`balls`] grows a ball from each end of a walk until the two meet. It is the quicker where they
//! stay small, as on random graphs. [`sweeps`] runs over all arcs in a fixed order, for several
//! walks at once. It is the quicker where cycles are long, so that a ball would hold most of the
//! graph. [`choice`] picks between them by the work that each has taken.

mod balls;
mod buffer;
mod choice;
mod detours;
mod distances;
pub mod pace;
mod sweeps;
#[cfg(test)]
mod tests;
mod trails;

pub use choice::{Choice, Kernel};
pub use detours::Detours;
pub use distances::LANES;

use super::{Component, Counting, Lengths};
use balls::Balls;
use sweeps::Sweeps;

/// Small enough that sums with it do not overflow.
const UNREACHED: u64 = u64::MAX / 4;

/// A path or a cycle, with its length.
pub struct Walk {
    pub ticks: u64,
    pub arcs: Vec<u32>,
}

/// Asks for up to `count` walks that are shorter than `limit`, by rising length. The first must be
/// a shortest one. Where `from` is `to`, only the cycles among higher nodes need be seen.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub from: u32,
    pub to: u32,
    pub limit: u64,
    pub count: usize,
}

/// One thread's search state.
pub struct Search<'a> {
    component: &'a Component,
    balls: Balls<'a>,
    sweeps: Option<Sweeps<'a>>,
    /// Since it was last taken, in links that a ball would scan in the same time.
    pub work: usize,
}

impl<'a> Search<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self {
            component,
            balls: Balls::new(component),
            sweeps: None,
            work: 0,
        }
    }

    /// For each demand, the walks that count: there and back again, for a pair that must be
    /// separated. Sweeps take up to [`LANES`] demands.
    pub fn cycles(&mut self, kernel: Kernel, lengths: &Lengths, all: &[Wanted]) -> Vec<Vec<Walk>> {
        let there = self.walks(kernel, lengths, all);
        if self.component.counting != Counting::Pairs {
            return there;
        }
        let way_back = |(wanted, there): (&Wanted, &Vec<Walk>)| Wanted {
            from: wanted.to,
            to: wanted.from,
            limit: there.first().map_or(0, |path| wanted.limit - path.ticks),
            count: wanted.count,
        };
        let ways_back: Vec<_> = all.iter().zip(&there).map(way_back).collect();
        let back = self.walks(kernel, lengths, &ways_back);
        (0..all.len())
            .map(|index| joined(&there[index], &back[index], all[index].limit))
            .collect()
    }

    fn walks(&mut self, kernel: Kernel, lengths: &Lengths, all: &[Wanted]) -> Vec<Vec<Walk>> {
        let work = &mut self.work;
        match kernel {
            Kernel::Balls => {
                let walks = |&wanted| self.balls.walks(lengths, wanted, work);
                all.iter().map(walks).collect()
            }
            Kernel::Sweeps => {
                let sweeps = self
                    .sweeps
                    .get_or_insert_with(|| Sweeps::new(self.component));
                sweeps.walks(lengths, all, work)
            }
        }
    }
}

fn joined(there: &[Walk], back: &[Walk], limit: u64) -> Vec<Walk> {
    let join = |(there, back): (&Walk, &Walk)| Walk {
        ticks: there.ticks + back.ticks,
        arcs: [&there.arcs[..], &back.arcs[..]].concat(),
    };
    let walks = there.iter().zip(back.iter().cycle()).map(join);
    walks.filter(|walk| walk.ticks < limit).collect()
}
