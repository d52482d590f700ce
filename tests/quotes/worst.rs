//! What is quoted of the hunted instances and the heavy wheels.

use crate::rows::Rows;
use crate::{table_row, whole};

fn wheels(rounding: &str) -> Rows {
    Rows::of("worst").having(&format!("family=heavy-wheel; rounding={rounding}"))
}

pub fn headlines() -> Vec<String> {
    let random = Rows::of("worst").having("group=random; rounding=seymour");
    let size = random.most("n");
    vec![
        format!(
            "with up to {size} vertices, Figure 1 costs at most {:.1} τ\\*",
            random.most("ratio")
        ),
        format!(
            "it costs {:.1} τ\\*",
            wheels("seymour").having(&format!("n={size}")).most("ratio")
        ),
    ]
}

pub fn findings() -> Vec<String> {
    let rows = Rows::of("worst");
    let roundings = [
        "seymour",
        "seymour-truncated",
        "spheres",
        "threshold",
        "seymour-best",
        "spheres-best",
        "best",
    ];
    let lines = roundings.map(|rounding| {
        let own = rows.having(&format!("rounding={rounding}"));
        let hunted =
            [6, 16, 64].map(|n| own.having(&format!("instance=hunted/{rounding}-n{n}.json")));
        let others = ["group=random", "group=mersenne"].map(|group| own.having(group));
        let wheel = wheels(rounding).having("n=64");
        let ratios = others
            .iter()
            .chain(&hunted)
            .chain([&wheel])
            .map(|rows| format!("{:.2}", rows.most("ratio")));
        table_row(
            [format!("`{rounding}`")]
                .into_iter()
                .chain(ratios)
                .chain([whole(hunted[2].most("bound_ratio"))]),
        )
    });
    let [_, peak] = wheels("seymour").ends("ratio");
    let beyond = wheels("seymour").having("n=192|256|512");
    assert!(beyond.most("ratio") < 1.001 && beyond.sum("cuts_past_first") == beyond.sum("cuts"));
    let [_, largest] = wheels("threshold").ends("n");
    let share_of_bound = |rows: &Rows| 100.0 * rows.most("ratio") / rows.most("bound_ratio");
    vec![
        format!(
            "| Rounding | Worst of {} random graphs | Worst `mersenne` | Hunted, n ≤ 6 | n ≤ 16 | n ≤ 64 | Heavy wheel, n = 64 \
             | Bound ÷ τ\\* on the last hunted |\n|---|---|---|---|---|---|---|---|\n{}",
            rows.having("group=random; rounding=seymour").len(),
            lines.concat()
        ),
        format!(
            "at n = {} it reaches {:.0}% of its bound",
            largest.most("n"),
            share_of_bound(&largest)
        ),
        format!(
            "to {:.0} τ\\* at n = {}, which is {:.0}% of Theorem 3's bound",
            peak.most("ratio"),
            peak.most("n"),
            share_of_bound(&peak)
        ),
        format!("From n = {} on", beyond.ends("n")[0].most("n")),
    ]
}
