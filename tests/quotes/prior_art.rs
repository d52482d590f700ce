//! What is quoted of Leighton and Rao's method, and of undirected multicut.

use crate::roundings::span;
use crate::rows::{Rows, geometric_mean};
use crate::table_row;

pub fn findings() -> Vec<String> {
    let rows = Rows::of("prior-art");
    let fes = ["gnm", "expander", "tournament", "winding"].map(|family| {
        let rows = rows.having(&format!("group=fes; family={family}"));
        let sizes = rows
            .ends("n")
            .map(|rows| rows.most("n").to_string())
            .join(" to ");
        let spans = [
            "seymour",
            "spheres",
            "leighton-rao",
            "seymour + prune",
            "leighton-rao + prune",
        ]
        .map(|method| span(&rows.having(&format!("method={method}")), "n", "ratio"));
        table_row([format!("`{family}`"), sizes].into_iter().chain(spans))
    });
    let [_, largest] = rows.having("group=fes; family=gnm").ends("n");
    let times = largest
        .having("method=leighton-rao")
        .against(&largest.having("method=seymour"), "seconds");
    let direction = [10, 30, 100, 300].map(|pairs| {
        let cells = [
            "group=undirected; method=gvy",
            "group=undirected; method=spheres",
            "group=directed; method=spheres",
            "group=directed; method=seymour",
        ];
        let cells = cells.map(|cell| {
            format!(
                "{:.2}",
                rows.having(&format!("{cell}; pairs={pairs}")).mean("ratio")
            )
        });
        table_row([pairs.to_string()].into_iter().chain(cells))
    });
    let far = |method: &str| rows.having(&format!("group=far-pairs; method={method}"));
    for rounding in ["seymour", "spheres"] {
        assert_eq!(far(rounding).values("cost"), far("gvy").values("cost"));
    }
    let [fewest, most] = far("gvy").ends("n");
    vec![
        fes.concat(),
        format!(
            "takes {:.0} times as long as `lp` and `seymour` together",
            geometric_mean(&times)
        ),
        format!(
            "on `gnm` with {} vertices",
            rows.having("group=directed").most("n")
        ),
        direction.concat(),
        format!(
            "from {} as n goes from {} to {}",
            span(&far("gvy"), "n", "ratio"),
            fewest.most("n"),
            most.most("n")
        ),
        format!(
            "they take {:.0}% of the edges",
            100.0 * most.sum("cost") / most.sum("total_weight")
        ),
        format!(
            "goes only from {}",
            span(&far("gvy + search"), "n", "ratio")
        ),
    ]
}
