//! What is quoted of the fractional solvers.

use crate::rows::{Rows, geometric_mean};
use crate::whole;

fn of(rows: &Rows, solver: &str) -> Rows {
    rows.having(&format!("fractional={solver}"))
}

pub fn headlines() -> Vec<String> {
    let rows = Rows::of("lp-vs-combinatorial").having("group=sparse; problem=fvs; n=3200");
    let times = |slow: &str, fast: &str| {
        geometric_mean(&of(&rows, slow).against(&of(&rows, fast), "frac_seconds"))
    };
    vec![
        format!("of {} vertices", whole(rows.most("vertices"))),
        format!(
            "Figure 2 is {:.1} times as fast as HiGHS's interior point method",
            times("lp", "greedy")
        ),
        format!(
            "first-order method is {:.1} times as fast again",
            times("greedy", "lp-first-order")
        ),
        format!(
            "`proximal` is {:.1} times as fast as that",
            times("lp-first-order", "proximal")
        ),
    ]
}
