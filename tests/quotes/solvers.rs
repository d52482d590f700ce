//! What is quoted of the fractional solvers.

use crate::rows::{Rows, geometric_mean};
use crate::{table_row, whole};

const SOLVERS: [&str; 4] = ["lp", "lp-first-order", "greedy", "proximal"];

fn of(rows: &Rows, solver: &str) -> Rows {
    rows.having(&format!("fractional={solver}"))
}

/// The mean time; or, since a mean of the rest would flatter, how many runs did not finish.
fn seconds(rows: &Rows) -> String {
    match rows.having("frac_status=timeout").len() {
        0 => format!("{:.3}", rows.mean("frac_seconds")),
        late => format!("{late} of {} timed out", rows.len()),
    }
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

pub fn findings() -> Vec<String> {
    let rows = Rows::of("lp-vs-combinatorial");
    let kinds = [
        ("`gnm n=200`", "group=sparse; n=200"),
        ("`gnm n=3200`", "group=sparse; n=3200"),
        ("`gnm n=200 degree=20`", "group=dense"),
        ("`gnm n=1000`, weights over 3 decades", "group=weighted"),
        ("`winding n=1000`", "family=winding"),
        ("`torus side=30`", "family=torus"),
        ("five real graphs", "group=real"),
    ];
    let line = |name: &str, conditions: &str, problem: &str| {
        let rows = rows.having(&format!("{conditions}; problem={problem}"));
        table_row(
            [name.into(), problem.to_uppercase()]
                .into_iter()
                .chain(SOLVERS.map(|solver| seconds(&of(&rows, solver)))),
        )
    };
    let race: String = kinds
        .iter()
        .flat_map(|(name, conditions)| {
            ["fvs", "fes"].map(|problem| line(name, conditions, problem))
        })
        .collect();
    let all = rows.having("target_gap=0.01");
    assert!(
        all.having("fractional=lp-first-order|greedy|proximal; frac_status=timeout")
            .len()
            == 0
    );
    let wins = |fast: &str, slow: &str| {
        let ratios = of(&all, fast).against(&of(&all, slow), "frac_seconds");
        format!(
            "`{fast}` beats `{slow}` on {} of {}",
            ratios.iter().filter(|&&ratio| ratio < 1.0).count(),
            ratios.len()
        )
    };
    let digits =
        ["fvs", "fes"].map(|problem| line("`gnm n=1000`, to 1e-6", "group=digits", problem));
    [
        vec![
            race + &digits.concat(),
            wins("greedy", "lp"),
            wins("lp-first-order", "greedy"),
            wins("proximal", "lp-first-order"),
        ],
        theorem_8(),
    ]
    .concat()
}

fn theorem_8() -> Vec<String> {
    let rows = Rows::of("theorem-8");
    let percent = |solver: &str| {
        100.0
            * rows
                .having(&format!("fractional={solver}; epsilon=0.5"))
                .most("frac_error")
    };
    let share = rows
        .having("fractional=greedy|matrix")
        .with_a_value_in("frac_iteration_share")
        .most("frac_iteration_share");
    let rounded = |solver: &str| {
        rows.having(&format!("rounding=seymour; solver={solver}"))
            .mean("ratio")
    };
    vec![
        format!(
            "At ε = 0.5, Figure 2 ends at most {:.1}% above τ\\*, and Figure 3 {:.1}%",
            percent("greedy"),
            percent("matrix")
        ),
        format!("No run used more than {share:.2} of the iterations"),
        format!(
            "{:.2} τ\\* from the LP. At ε = 0.5 it costs {:.2} τ\\* from `greedy`, {:.2} τ\\* from `proximal`, and {:.2} τ\\* from `multiplicative`",
            rounded("lp"),
            rounded("greedy ε=0.5"),
            rounded("proximal ε=0.5"),
            rounded("multiplicative ε=0.5")
        ),
    ]
}
