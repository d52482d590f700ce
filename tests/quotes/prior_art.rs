//! What is quoted of Leighton and Rao's method, and of undirected multicut.

use crate::named_row;
use crate::rows::{Rows, SEARCHED, geometric_mean};

pub fn findings() -> Vec<String> {
    let rows = Rows::of("prior-art");
    [leighton_rao(&rows), direction(&rows), far_pairs(&rows)].concat()
}

fn leighton_rao(rows: &Rows) -> Vec<String> {
    let mut table = String::new();
    for family in ["gnm", "expander", "tournament", "winding"] {
        let [smallest, largest] = rows
            .having(&format!("group=fes; family={family}"))
            .ends("n");
        for rounding in ["seymour", "spheres"] {
            let [first, last] = [&smallest, &largest].map(|rows| {
                rows.method(rounding).mean("cost") / rows.method("leighton-rao").mean("cost")
            });
            assert!(first <= 1.0 && last >= 1.0, "{rounding} on {family}");
        }
        for size in [smallest, largest] {
            let mean = |method: &str| size.method(method).mean("ratio");
            let methods = ["seymour", "spheres", "spheres-best", "leighton-rao"];
            let ratios = methods.map(|method| {
                format!(
                    "{:.2} ({:.2})",
                    mean(method),
                    mean(&format!("{method} + prune"))
                )
            });
            let cells = ratios.into_iter().chain([format!("{:.2}", mean(SEARCHED))]);
            table += &named_row(&format!("`{family} n={}`", size.most("n")), cells);
        }
    }
    let [_, largest] = rows.having("group=fes; family=gnm").ends("n");
    let times = largest
        .method("leighton-rao")
        .against(&largest.method("seymour"), "cpu_seconds");
    assert!(geometric_mean(&times) > 10.0);
    vec![table]
}

fn direction(rows: &Rows) -> Vec<String> {
    let columns = [
        ("undirected", "gvy"),
        ("undirected", "spheres"),
        ("undirected", SEARCHED),
        ("directed", "spheres"),
        ("directed", "seymour"),
        ("directed", SEARCHED),
    ];
    let table = [10, 30, 100, 300].map(|pairs| {
        let cells = columns.map(|(group, method)| {
            let rows = rows.having(&format!("group={group}; pairs={pairs}"));
            format!("{:.2}", rows.method(method).mean("ratio"))
        });
        named_row(&pairs.to_string(), cells)
    });
    vec![
        format!(
            "on `gnm` with {} vertices",
            rows.having("group=directed").most("n")
        ),
        table.concat(),
    ]
}

fn far_pairs(rows: &Rows) -> Vec<String> {
    let rows = rows.having("group=far-pairs");
    let gvy = rows.method("gvy");
    for rounding in ["seymour", "spheres"] {
        assert_eq!(rows.method(rounding).values("cost"), gvy.values("cost"));
    }
    let [_, largest] = gvy.ends("n");
    vec![
        format!(
            "from {} as n goes from {} to {}",
            gvy.span("n", "ratio"),
            gvy.least("n"),
            gvy.most("n")
        ),
        format!(
            "they take {:.0}% of the edges",
            100.0 * largest.sum("cost") / largest.sum("total_weight")
        ),
        format!(
            "goes only from {}",
            rows.method(SEARCHED).span("n", "ratio")
        ),
    ]
}
