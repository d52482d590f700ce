//! What is quoted of the experiments `gap`, `subset`, `weights` and `problems`.

use crate::rows::{Rows, SEARCHED};
use crate::{named_row, whole};

pub fn findings() -> Vec<String> {
    [gap(), subset(), weights(), other_problems()].concat()
}

fn gap() -> Vec<String> {
    let rows = Rows::of("gap");
    let proved = rows.having("group=proved");
    let table = ["gnm", "expander", "tournament"].map(|family| {
        let rows = proved.having(&format!("family={family}"));
        let [_, largest] = rows.ends("n");
        let methods = [
            "seymour",
            "spheres",
            "degree-greedy",
            "seymour + prune",
            SEARCHED,
        ];
        let losses = methods.map(|method| format!("{:.2}", largest.method(method).mean("loss")));
        let sizes = format!("{} to {}", rows.least("n"), rows.most("n"));
        let cells = [sizes, rows.method("seymour").span("n", "gap")];
        named_row(&format!("`{family}`"), cells.into_iter().chain(losses))
    });
    let searched = proved.method(SEARCHED);
    let large = rows.having("group=large").method(SEARCHED);
    vec![
        table.concat(),
        format!(
            "is optimal on {} of these {} graphs",
            searched.having("loss=1").len(),
            searched.len()
        ),
        format!(
            "from {} as n goes from {} to {}",
            large.span("n", "ratio"),
            whole(large.least("n")),
            whole(large.most("n"))
        ),
    ]
}

fn subset() -> Vec<String> {
    let rows = Rows::of("subset");
    let thresholds = rows.method("threshold");
    let fixed = rows.having("n=300");
    let growing = rows.having("n=20|60|200|600|2000");
    let mut table = String::new();
    let mut better_up_to = Vec::new();
    for problem in ["fvs", "fes"] {
        let condition = format!("problem={problem}");
        for (rows, n) in [(&growing, "twice that"), (&fixed, "300")] {
            let rows = rows.having(&condition);
            let sizes = format!(
                "{} to {}",
                whole(rows.least("special")),
                whole(rows.most("special"))
            );
            let ratios = ["seymour", "spheres", SEARCHED]
                .map(|method| rows.method(method).span("special", "ratio"));
            table += &named_row(
                &problem.to_uppercase(),
                [sizes, n.into()].into_iter().chain(ratios),
            );
        }
        let is_better = |size: &u32| {
            let rows = fixed.having(&format!("{condition}; special={size}"));
            rows.method("spheres").mean("bound") < rows.method("seymour").mean("bound")
        };
        let sizes = [60, 90, 135, 200, 300].into_iter();
        better_up_to.push(sizes.take_while(is_better).last().unwrap());
    }
    vec![
        format!(
            "not integral on {} of the {} instances",
            thresholds.within("ratio", 1.001..).len(),
            thresholds.len()
        ),
        table,
        format!(
            "At n = 300, `spheres` has the better proven bound up to |X| = {} for FVS and {} for FES",
            better_up_to[0], better_up_to[1]
        ),
    ]
}

fn weights() -> Vec<String> {
    let rows = Rows::of("weights");
    let table = [0, 4, 12, 20].map(|decades| {
        let rows = rows.having(&format!("decades={decades}"));
        let mean = |method: &str| rows.method(method).mean("ratio");
        let roundings = ["seymour", "seymour-truncated"];
        let ratios = roundings.map(|method| {
            format!(
                "{:.2} ({:.2})",
                mean(method),
                mean(&format!("{method} + prune"))
            )
        });
        let bounds = roundings.map(|method| whole(rows.method(method).mean("bound_ratio")));
        let searched = format!("{:.2}", mean(SEARCHED));
        named_row(
            &decades.to_string(),
            ratios.into_iter().chain([searched]).chain(bounds),
        )
    });
    vec![
        format!("on `gnm` with {} vertices", rows.most("n")),
        table.concat(),
    ]
}

fn other_problems() -> Vec<String> {
    let all = Rows::of("problems");
    let groups = [
        ("FES", "n"),
        ("weighted FVS", "n"),
        ("weighted FES, tournaments", "n"),
        ("FVS, 15% blacked out", "n"),
        ("multicut, n/2 pairs", "n"),
        ("separate, n = 200", "pairs"),
    ];
    assert_eq!(
        all.having("status=optimal|feasible|infeasible|skipped")
            .len(),
        all.len()
    );
    let table = groups.map(|(group, size)| {
        let rows = all
            .having(&format!("group={group}"))
            .with_a_value_in("cost");
        let ratios = ["seymour", SEARCHED].map(|method| rows.method(method).span(size, "ratio"));
        let [_, largest] = rows.ends(size);
        let over_searched = ["seymour", "spheres", "local-ratio"].map(|method| {
            let pruned = largest.over_searched(&format!("{method} + prune"));
            format!("{:.2} ({pruned:.2})", largest.over_searched(method))
        });
        named_row(group, ratios.into_iter().chain(over_searched))
    });
    let infeasible = all.method("seymour").having("status=infeasible");
    vec![
        table.concat(),
        format!("Blackout made {} instance infeasible", infeasible.len()),
    ]
}
