//! What is quoted of the experiment `bounds`.

use crate::rows::{Rows, SEARCHED};
use crate::{named_row, whole};

const FAMILIES: [&str; 4] = ["gnm", "scale-free", "geometric", "de-bruijn"];
/// From this size on, Figure 1 is said to keep its distance from the searched set.
const LEVEL_FROM: f64 = 2000.0;
/// The largest size with several seeds and every method.
const COMPARED_AT: f64 = 20_000.0;

fn growth(family: &str) -> Rows {
    Rows::of("bounds")
        .having(&format!("group=growth; family={family}"))
        .averaged()
}

/// The least and the greatest mean of a method's cost ÷ the searched set's, at the sizes from `LEVEL_FROM` on.
fn level(rows: &Rows, method: &str) -> [f64; 2] {
    let large = rows.within("n", LEVEL_FROM..);
    let at_size = |n: &String| large.having(&format!("n={n}")).over_searched(method);
    let means: Vec<f64> = large.distinct("n").iter().map(at_size).collect();
    [f64::min, f64::max].map(|pick| means.iter().copied().reduce(pick).unwrap())
}

pub fn headlines() -> Vec<String> {
    let gnm = growth("gnm");
    let [fewest, most] = gnm.ends("n").map(|rows| whole(rows.most("n")));
    let [seymour, greedy, pruned] = ["seymour", "degree-greedy", "seymour + prune"].map(|method| {
        let [low, high] = level(&gnm, method).map(|mean| format!("{mean:.1}"));
        assert_eq!(low, high, "{method} does not stay level");
        low
    });
    let rows = Rows::of("bounds");
    let worst = |family: &str, method: &str| rows.having(family).method(method).most("ratio");
    vec![
        format!(
            "of {fewest} to {most} vertices, its cost ÷ τ\\* rises from {}, but that of the best set we can find rises from {}",
            gnm.method("seymour").span("n", "ratio"),
            gnm.method(SEARCHED).span("n", "ratio")
        ),
        format!(
            "From {} vertices on, Figure 1 costs {seymour} times that set, and {pruned} times after `prune`",
            whole(LEVEL_FROM)
        ),
        format!("with no LP, costs {greedy} times"),
        format!(
            "that rule costs up to {} τ\\*, but at most {:.1} τ\\* after `prune`",
            whole(worst("family=ring", "degree-greedy")),
            worst("family=ring", "degree-greedy + prune")
        ),
    ]
}

pub fn findings() -> Vec<String> {
    [by_size(), by_method(), long_cycles(), mersenne()].concat()
}

fn by_size() -> Vec<String> {
    let table = FAMILIES.map(|family| {
        let rows = growth(family);
        let seymour = rows.method("seymour");
        let ends = seymour.ends("n");
        let [low, high] = level(&rows, "seymour");
        let cells = [
            ends.each_ref()
                .map(|rows| whole(rows.most("n")))
                .join(" to "),
            ends.each_ref()
                .map(|rows| whole(rows.mean("tau")))
                .join(" to "),
            seymour.span("n", "ratio"),
            rows.method(SEARCHED).span("n", "ratio"),
            format!("between {low:.2} and {high:.2}"),
            whole(ends[1].mean("bound_ratio")),
        ];
        named_row(&format!("`{family}`"), cells)
    });
    let large = growth("gnm").within("n", LEVEL_FROM..);
    let percent_of_n = |method: &str, column: &str| {
        let ends = large.method(method).ends("n");
        ends.map(|rows| format!("{:.0}%", 100.0 * rows.mean(column) / rows.most("n")))
    };
    let [seymour, searched] = ["seymour", SEARCHED].map(|method| {
        let [first, last] = percent_of_n(method, "cost");
        assert_eq!(first, last, "the share that {method} takes is not steady");
        first
    });
    vec![
        format!(
            "`seymour` ÷ searched set, from n = {} on",
            whole(LEVEL_FROM)
        ),
        table.concat(),
        format!(
            "takes {seymour} of the vertices and the searched set {searched}, while τ\\* falls from {} of them",
            percent_of_n("seymour", "tau").join(" to ")
        ),
    ]
}

fn by_method() -> Vec<String> {
    let families = FAMILIES.map(|family| growth(family).having(&format!("n={COMPARED_AT}")));
    let methods = [
        "seymour",
        "spheres",
        "threshold",
        "first-layer",
        "seymour-shuffled",
        "seymour-best",
        "spheres-best",
        "degree-greedy",
        "local-ratio",
    ];
    let table = methods.map(|method| {
        let cell = |rows: &Rows| {
            let pruned = rows.over_searched(&format!("{method} + prune"));
            format!("{:.2} ({pruned:.2})", rows.over_searched(method))
        };
        named_row(&format!("`{method}`"), families.iter().map(cell))
    });
    let greedy_over_seymour = |improve: &str| {
        families.each_ref().map(|rows| {
            rows.over_searched(&format!("degree-greedy{improve}"))
                / rows.over_searched(&format!("seymour{improve}"))
        })
    };
    assert_eq!(
        greedy_over_seymour("").map(|ratio| ratio < 1.0),
        [true, true, true, false]
    );
    let [gnm, scale_free, geometric, de_bruijn] = greedy_over_seymour(" + prune");
    assert!(geometric > 1.03 && de_bruijn > 1.03);
    let [.., numbered] = &families;
    for improve in ["", " + prune"] {
        let [shuffled, greedy] = ["seymour-shuffled", "degree-greedy"]
            .map(|method| numbered.over_searched(&format!("{method}{improve}")));
        assert!(shuffled > greedy);
    }
    let apart = (gnm - 1.0).abs().max((scale_free - 1.0).abs());
    let seymour = Rows::of("bounds").having("group=growth").method("seymour");
    vec![
        format!("at n = {}", whole(COMPARED_AT)),
        table.concat(),
        format!("within {}% of each other", (100.0 * apart).ceil()),
        format!(
            "turned down the first layer in {} of {} cuts",
            whole(seymour.sum("cuts_past_first")),
            whole(seymour.sum("cuts"))
        ),
    ]
}

fn long_cycles() -> Vec<String> {
    let rows = Rows::of("bounds")
        .having("group=long cycles")
        .averaged()
        .with_a_value_in("cost");
    let kinds = [
        "family=ring",
        "family=circulant; problem=fvs",
        "family=circulant; problem=fes",
    ]
    .map(|kind| rows.having(kind));
    let highest = |rows: &Rows, method: &str| match rows.method(method).most("ratio") {
        ratio if ratio < 100.0 => format!("{ratio:.1}"),
        ratio => whole(ratio),
    };
    let table = [
        "seymour",
        "spheres",
        "first-layer",
        "degree-greedy",
        "eades",
        "local-ratio",
    ]
    .map(|method| {
        let cell = |rows: &Rows| match rows.method(method).len() {
            0 => "–".into(),
            _ => format!(
                "{} ({})",
                highest(rows, method),
                highest(rows, &format!("{method} + prune"))
            ),
        };
        named_row(&format!("`{method}`"), kinds.iter().map(cell))
    });
    let [_, vertices, arcs] = &kinds;
    let without_lp = arcs.method("eades + prune|local-ratio + prune");
    let searched = arcs
        .method("eades + search")
        .against(&arcs.method("seymour"), "cost");
    let seymour = rows.method("seymour");
    assert_eq!(seymour.sum("cuts_past_first"), seymour.sum("cuts"));
    let rounded = arcs.method("seymour");
    let mut with_covers = rounded
        .values("cost")
        .into_iter()
        .zip(rounded.values("frac_upper"));
    assert!(with_covers.all(|(cost, cover)| (cost - cover).abs() < 1e-6));
    vec![
        table.concat(),
        format!(
            "turned down the first layer in all {} cuts",
            whole(seymour.sum("cuts"))
        ),
        format!("stay above {:.0} τ\\*", without_lp.least("ratio").floor()),
        format!(
            "as cheap a set as `seymour` on {} of those {} graphs",
            searched.iter().filter(|&&ratio| ratio <= 1.0).count(),
            searched.len()
        ),
        format!(
            "its mean on one circulant rises to {} τ\\*",
            highest(vertices, "seymour-shuffled")
        ),
    ]
}

fn mersenne() -> Vec<String> {
    let rows = Rows::of("bounds").having("family=mersenne").averaged();
    assert_eq!(rows.method("seymour|spheres").most("loss"), 1.0);
    let [_, largest] = rows.ends("k");
    let loss = |method: &str| format!("{:.2}", largest.method(method).most("loss"));
    vec![
        format!(
            "from {} as k goes from {} to {}",
            rows.span("k", "gap"),
            rows.least("k"),
            rows.most("k")
        ),
        format!(
            "`seymour` costs {} times the optimum at the largest size, and {} times after `prune`. `degree-greedy` costs {} times",
            loss("seymour-shuffled"),
            loss("seymour-shuffled + prune"),
            loss("degree-greedy")
        ),
    ]
}
