//! What is quoted of the experiment `theorem-8`.

use crate::rows::Rows;

pub fn findings() -> Vec<String> {
    let rows = Rows::of("theorem-8");
    let percent_above = |solver: &str| {
        let rows = rows.having(&format!("fractional={solver}; epsilon=0.5"));
        100.0 * rows.most("frac_error")
    };
    let share = rows
        .having("fractional=greedy|matrix")
        .with_a_value_in("frac_iteration_share")
        .most("frac_iteration_share");
    let seymour = rows.method("seymour");
    let from = |solver: &str| seymour.having(&format!("solver={solver}"));
    let [lp, greedy, proximal, multiplicative] = [
        "lp",
        "greedy ε=0.5",
        "proximal ε=0.5",
        "multiplicative ε=0.5",
    ]
    .map(|solver| format!("{:.1} τ\\*", from(solver).mean("ratio")));
    vec![
        format!(
            "at most {} vertices",
            rows.having("fractional=matrix").most("vertices")
        ),
        format!(
            "At ε = 0.5, Figure 2 ends at most {:.1}% above τ\\*, and Figure 3 {:.1}%",
            percent_above("greedy"),
            percent_above("matrix")
        ),
        format!("No run used more than {share:.2} of the iterations"),
        format!(
            "On {} random graphs of {} vertices, `seymour` costs {lp} from the exact cover. At ε = 0.5 it costs {greedy} \
             from `greedy`, {proximal} from `proximal`, and {multiplicative} from `multiplicative`",
            from("lp").len(),
            seymour.most("vertices")
        ),
    ]
}
