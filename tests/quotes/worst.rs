//! What is quoted of the hunted instances and the heavy wheels.

use crate::rows::{Rows, SEARCHED};
use crate::{named_row, whole};

const WEIGHTS: [u32; 3] = [1, 100, 1_000_000];
/// The largest size of the hunts and the random graphs.
const SIZE: f64 = 64.0;

fn wheels(heavy: u32) -> Rows {
    Rows::of("worst")
        .having(&format!("group=heavy-wheel; heavy={heavy}"))
        .averaged()
}

fn highest(rows: &Rows, method: &str) -> String {
    format!("{:.1}", rows.method(method).most("ratio"))
}

pub fn headlines() -> Vec<String> {
    let random = Rows::of("worst").having("group=random");
    assert_eq!(random.most("n"), SIZE);
    let wheel = wheels(WEIGHTS[2]).having(&format!("n={SIZE}"));
    assert_eq!(
        highest(&wheel, "seymour"),
        highest(&wheel, "seymour + prune")
    );
    assert_eq!(wheel.method("seymour-truncated|spheres").most("loss"), 1.0);
    let hunted = Rows::of("worst").having("group=hunted");
    vec![
        format!(
            "On {} with 3n arcs and up to {SIZE} vertices, Figure 1 costs at most {} τ\\*",
            random.method("seymour").len(),
            highest(&random, "seymour")
        ),
        format!(
            "it costs {} τ\\* even after `prune`; with the roots in random order it averages {} τ\\*, and {} τ\\* after `prune`",
            highest(&wheel, "seymour"),
            highest(&wheel, "seymour-shuffled"),
            highest(&wheel, "seymour-shuffled + prune")
        ),
        format!(
            "drove them to {} τ\\* and {} τ\\*, or {} τ\\* and {} τ\\* after `prune`",
            highest(&hunted, "seymour-truncated"),
            highest(&hunted, "spheres"),
            highest(&hunted, "seymour-truncated + prune"),
            highest(&hunted, "spheres + prune")
        ),
    ]
}

pub fn findings() -> Vec<String> {
    [by_rounding(), denser(), cliffs(), remedies()].concat()
}

fn denser() -> Vec<String> {
    let rows = Rows::of("worst").having("group=denser random");
    let [sparser, denser] = rows.ends("degree");
    vec![format!(
        "On {} more with {SIZE} vertices, `seymour` reaches {:.2} at mean degree {}, and {:.2} at {}",
        rows.len(),
        sparser.most("ratio"),
        sparser.most("degree"),
        denser.most("ratio"),
        denser.most("degree")
    )]
}

fn by_rounding() -> Vec<String> {
    let rows = Rows::of("worst").within("vertices", ..=SIZE);
    let of = |group: &str, method: &str| rows.having(&format!("group={group}")).method(method);
    let roundings = [
        "seymour",
        "seymour-truncated",
        "spheres",
        "threshold",
        "seymour-best",
        "spheres-best",
        "best",
    ];
    let table = roundings.map(|rounding| {
        let hunted = [6, 16, 64].map(|n| {
            of("hunted", rounding).having(&format!("instance=hunted/{rounding}-n{n}.json"))
        });
        let families = ["random", "mersenne", "heavy-wheel"].map(|group| of(group, rounding));
        let ratios = families
            .iter()
            .chain(&hunted)
            .map(|rows| format!("{:.2}", rows.most("ratio")));
        named_row(
            &format!("`{rounding}`"),
            ratios.chain([whole(hunted[2].most("bound_ratio"))]),
        )
    });
    assert!(of("hunted", "seymour").most("ratio") < of("heavy-wheel", "seymour").most("ratio"));
    assert!(
        of("hunted", "spheres-best|best").most("ratio") < of("mersenne", "seymour").most("gap")
    );
    vec![
        format!("at most {SIZE} vertices"),
        format!(
            "| Rounding | {} random graphs | `mersenne` | Wheels | Hunted, n ≤ 6 | n ≤ 16 | n ≤ 64 |",
            of("random", "seymour").len()
        ),
        table.concat(),
        format!(
            "where no set costs under {:.2} τ\\*",
            of("mersenne", "seymour").most("gap")
        ),
    ]
}

fn cliffs() -> Vec<String> {
    let table = WEIGHTS.map(|heavy| {
        let seymour = wheels(heavy).method("seymour");
        let [_, peak] = seymour.ends("ratio");
        let last_dear = seymour.within("loss", 1.001..).most("n");
        let beyond = seymour.within("n", last_dear + 1.0..);
        assert_eq!(beyond.sum("cuts_past_first"), beyond.sum("cuts"));
        let cells = [
            format!("{:.2}", peak.most("ratio")),
            whole(peak.most("n")),
            format!(
                "{:.0}%",
                100.0 * peak.most("ratio") / peak.most("bound_ratio")
            ),
            whole(beyond.least("n")),
        ];
        named_row(&whole(heavy.into()), cells)
    });
    let [_, largest] = wheels(WEIGHTS[1]).method("threshold").ends("n");
    vec![
        table.concat(),
        format!(
            "with `heavy` = {} and n = {} it reaches {:.0}% of its bound",
            WEIGHTS[1],
            largest.most("n"),
            100.0 * largest.most("ratio") / largest.most("bound_ratio")
        ),
    ]
}

fn remedies() -> Vec<String> {
    let rows = Rows::of("worst");
    let hunted = rows.having("group=hunted for seymour").averaged();
    let columns: Vec<Rows> = WEIGHTS.map(wheels).into_iter().chain([hunted]).collect();
    let remedies = [
        ("none", "seymour"),
        ("`prune`", "seymour + prune"),
        ("§3.3's truncation", "seymour-truncated"),
        ("both", "seymour-truncated + prune"),
        ("the roots in random order", "seymour-shuffled"),
        ("that, and `prune`", "seymour-shuffled + prune"),
        ("`spheres` in its place", "spheres"),
        ("our `seymour-best` in its place", "seymour-best"),
        ("`search`", SEARCHED),
    ];
    let table = remedies
        .map(|(name, method)| named_row(name, columns.iter().map(|rows| highest(rows, method))));
    assert_eq!(rows.having("group=hub first").most("loss"), 1.0);
    let shuffled = rows.having("group=heavy-wheel").method("seymour-shuffled");
    let [light, middle, heavy] = WEIGHTS.map(|heavy| whole(heavy.into()));
    vec![
        format!("| Remedy | Wheels, `heavy` = {light} | {middle} | {heavy} |"),
        table.concat(),
        format!(
            "the mean of {} repeats, at {} of the sizes",
            shuffled.most("repeat"),
            shuffled.distinct("n").len()
        ),
    ]
}
