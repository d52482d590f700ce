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
    let methods = ["seymour", "degree-greedy"];
    let [seymour, greedy] = methods.map(|method| {
        let [low, high] = level(&gnm, method).map(|mean| format!("{mean:.1}"));
        assert_eq!(low, high, "{method} does not stay level");
        low
    });
    let [seymour_pruned, greedy_pruned] = methods.map(|method| {
        let large = gnm.within("n", LEVEL_FROM..);
        large.over_searched(&format!("{method} + prune"))
    });
    let rows = Rows::of("bounds");
    let on_rings = |method: &str| rows.having("family=ring").method(method).most("ratio");
    vec![
        format!(
            "From {fewest} to {most} vertices, its cost ÷ τ\\* rises from {}, and that of the best set we can find from {}",
            gnm.method("seymour").span("n", "ratio"),
            gnm.method(SEARCHED).span("n", "ratio")
        ),
        format!(
            "From {} vertices on, Figure 1 costs {seymour} times that set, and removing vertices by degree {greedy} times",
            whole(LEVEL_FROM)
        ),
        format!("they cost {seymour_pruned:.2} and {greedy_pruned:.2} times"),
        format!(
            "Figure 1 costs up to {} τ\\* and the degree rule {} τ\\*, or {} τ\\* and {} τ\\* after `prune`",
            whole(on_rings("seymour")),
            whole(on_rings("degree-greedy")),
            whole(on_rings("seymour + prune")),
            whole(on_rings("degree-greedy + prune"))
        ),
    ]
}

pub fn findings() -> Vec<String> {
    [
        by_size(),
        weighted(),
        by_method(),
        long_cycles(),
        rings(),
        mersenne(),
    ]
    .concat()
}

fn weighted() -> Vec<String> {
    let rows = Rows::of("bounds").having("group=weighted");
    let sizes = [600.0, 2000.0, 6000.0];
    let distances = sizes.map(|n| rows.within("n", n..=n).over_searched("seymour"));
    assert!(distances.is_sorted());
    vec![format!(
        "`seymour` costs {} times the searched set at n = {}",
        distances
            .map(|distance| format!("{distance:.2}"))
            .join(", "),
        sizes.map(whole).join(", ")
    )]
}

/// The short rings, on which Figure 1 does worst.
fn rings() -> Vec<String> {
    let rows = Rows::of("bounds").having("family=ring");
    let shapes = [(100, 10), (100, 30), (100, 100), (300, 30), (300, 100)];
    let table = shapes.map(|(layers, width)| {
        let rows = rows.having(&format!("layers={layers}; width={width}"));
        let highest = |method: &str| rows.method(method).most("ratio");
        let cells = ["seymour", "spheres", "degree-greedy"].map(|method| {
            let pruned = highest(&format!("{method} + prune"));
            format!("{:.1} ({pruned:.1})", highest(method))
        });
        named_row(&format!("{layers} | {width}"), cells)
    });
    let shortest = rows.having("layers=100");
    assert!(
        shortest.method("seymour").mean("cost") > shortest.method("degree-greedy").mean("cost")
    );
    vec![table.concat()]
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
    let each_repeat = Rows::of("bounds").having("family=circulant; method=seymour-shuffled");
    let local_ratio = arcs.method("local-ratio + prune");
    assert_eq!(
        without_lp.having("status=optimal").len(),
        local_ratio.having("status=optimal").len()
    );
    let rounded = arcs.method("seymour");
    let mut with_covers = rounded
        .values("cost")
        .into_iter()
        .zip(rounded.values("frac_upper"));
    assert!(with_covers.all(|(cost, cover)| (cost - cover).abs() < 1e-6));
    vec![
        table.concat(),
        format!(
            "turned down the first layer in {} of its {} cuts",
            whole(seymour.sum("cuts_past_first")),
            whole(seymour.sum("cuts"))
        ),
        format!(
            "`local-ratio` is optimal on {} of the {} graphs",
            local_ratio.having("status=optimal").len(),
            local_ratio.len()
        ),
        format!(
            "stay above {:.0} τ\\*",
            without_lp.having("status=feasible").least("ratio").floor()
        ),
        format!(
            "as cheap a set as `seymour` on {} of those {} graphs",
            searched.iter().filter(|&&ratio| ratio <= 1.0).count(),
            searched.len()
        ),
        format!(
            "its mean on one circulant rises to {} τ\\*, and one repeat to {} τ\\*",
            highest(vertices, "seymour-shuffled"),
            highest(&each_repeat, "seymour-shuffled")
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
