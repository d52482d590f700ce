//! What `docs/race.md` and the README quote of the race between the fractional solvers.

use crate::rows::{PROJECT, Rows, geometric_mean};
use crate::{faults, named_row, whole};

const SOLVERS: [&str; 5] = [
    "lp",
    "lp-first-order",
    "multiplicative",
    "greedy",
    "proximal",
];

/// Each gap's name, and its value in the rows.
const GAPS: [(&str, &str); 3] = [("factor of 2", "1"), ("10%", "0.1"), ("1%", "0.01")];

const GRAPHS: [(&str, &str); 10] = [
    ("`gnm n=100`, FVS", "group=sparse; n=100"),
    ("`gnm n=1000`, FVS", "group=sparse; n=1000"),
    ("`gnm n=3000`, FVS", "group=sparse; n=3000"),
    ("`gnm n=1000`, FES", "group=arcs"),
    ("`gnm n=100 degree=20`, FES", "group=dense"),
    (
        "`gnm n=1000`, FVS, weights over 3 decades",
        "group=weighted",
    ),
    ("`winding n=500`, FVS", "group=winding"),
    ("`torus side=20`, FVS, random weights", "group=torus"),
    ("five real graphs, FVS", "group=real; problem=fvs"),
    ("five real graphs, FES", "group=real; problem=fes"),
];

fn race() -> Rows {
    Rows::of("lp-vs-combinatorial")
}

fn at(rows: &Rows, gap: &str) -> Rows {
    rows.having(&format!("target_gap={gap}"))
}

fn of(rows: &Rows, solver: &str) -> Rows {
    rows.having(&format!("fractional={solver}"))
}

/// To two significant digits, or as a whole number.
fn rounded(number: f64) -> String {
    let decimals = (1.0 - number.log10().floor()).max(0.0) as usize;
    if decimals == 0 {
        whole(number)
    } else {
        format!("{number:.decimals$}")
    }
}

fn unfinished(rows: &Rows) -> usize {
    rows.len() - rows.having("frac_status=feasible|optimal").len()
}

/// The mean time; or, since a mean of the rest would flatter, how many runs did not finish.
fn seconds(rows: &Rows) -> String {
    match unfinished(rows) {
        0 => rounded(rows.mean("frac_seconds")),
        late => format!("{late} of {} timed out", rows.len()),
    }
}

/// The runs at the three coarse gaps that a stranger can repeat without any data.
fn generated(rows: &Rows) -> Rows {
    at(rows, "1|0.1|0.01").having("group=sparse|arcs|dense|weighted|winding|torus")
}

/// On each instance, the first runs' time ÷ the second's.
fn ratios(first: &Rows, second: &Rows) -> Vec<f64> {
    assert_eq!(unfinished(first) + unfinished(second), 0);
    let ratios = first.against(second, "frac_seconds");
    assert_eq!(ratios.len(), first.len());
    ratios
}

/// A solver's time ÷ that of Figure 2 as engineered, on each instance.
fn against_figure_2(rows: &Rows, gap: &str, solver: &str) -> Vec<f64> {
    let rows = at(&generated(rows), gap);
    ratios(&of(&rows, solver), &of(&rows, "greedy"))
}

fn verdict(rows: &Rows) -> Vec<String> {
    let line = |(name, gap): (&str, &str)| {
        let cell = |solver: &str| {
            let ratios = against_figure_2(rows, gap, solver);
            let wins = ratios.iter().filter(|&&ratio| ratio < 1.0).count();
            format!("{} ({wins})", rounded(geometric_mean(&ratios)))
        };
        let rivals = SOLVERS.into_iter().filter(|&solver| solver != "greedy");
        named_row(name, rivals.map(cell))
    };
    let all = generated(rows);
    let longest = all.most("frac_seconds");
    let limit = all.most("time_limit");
    assert!(longest < limit / 2.0, "a run took {longest} s");
    vec![
        format!(
            "over the {} generated instances below, which have up to {} vertices",
            of(&at(&all, "1"), "greedy").len(),
            whole(all.most("vertices"))
        ),
        GAPS.map(line).concat(),
        format!(
            "The longest of these runs took {} s, under a limit of {limit} s",
            rounded(longest)
        ),
    ]
}

/// The time of HiGHS's two methods ÷ that of Figure 2 as engineered, at the coarse gaps, as `gnm` grows.
fn by_size(rows: &Rows) -> String {
    let line = |n: f64| {
        let rows = rows.having(&format!("group=sparse|large; n={n}"));
        let cells = ["1", "0.1"].into_iter().flat_map(|gap| {
            let rows = at(&rows, gap);
            ["lp", "lp-first-order"].map(|solver| {
                let ratios = ratios(&of(&rows, solver), &of(&rows, "greedy"));
                rounded(geometric_mean(&ratios))
            })
        });
        named_row(&format!("n = {}", whole(n)), cells)
    };
    [100.0, 1000.0, 3000.0, 10_000.0].map(line).concat()
}

fn by_graph(rows: &Rows) -> String {
    let mut table = String::new();
    for (graph, conditions) in GRAPHS {
        for (index, (name, gap)) in GAPS.into_iter().enumerate() {
            let rows = at(rows, gap).having(conditions);
            let graph = if index == 0 { graph } else { "" };
            table += &named_row(
                &format!("{graph} | {name}"),
                SOLVERS.map(|solver| seconds(&of(&rows, solver))),
            );
        }
    }
    table
}

fn six_digits(rows: &Rows) -> Vec<String> {
    let line = |n: &str| {
        let rows = rows.having(&format!("group=digits; n={n}"));
        let cells = ["lp", "lp-first-order", "proximal"].map(|solver| seconds(&of(&rows, solver)));
        named_row(&format!("`gnm n={n}`, FVS"), cells)
    };
    let late = rows.having("group=out of reach; frac_status=timeout");
    assert_eq!(late.len(), 2, "the page says that both time out");
    let reached = |solver: &str| of(&late, solver).most("frac_gap");
    vec![
        ["100", "1000"].map(line).concat(),
        format!(
            "On one `gnm n=100`, `multiplicative` ends at a gap of {:.0e}, and `greedy` at {:.0e}",
            reached("multiplicative"),
            reached("greedy")
        ),
    ]
}

/// The runs of Figure 2 as printed, and those of the race on the same graphs at the same gap.
fn as_printed(rows: &Rows, n: &str, gap: &str) -> [Rows; 2] {
    [
        rows.having(&format!("group=as printed; n={n}; epsilon={gap}")),
        at(rows, gap).having(&format!("group=sparse; n={n}")),
    ]
}

fn figure_2(rows: &Rows) -> String {
    let mut table = String::new();
    for n in ["100", "1000", "3000"] {
        for (name, gap) in GAPS {
            let [printed, raced] = as_printed(rows, n, gap);
            if printed.len() > 0 {
                let cells = [
                    seconds(&printed),
                    format!("{}%", rounded(100.0 * printed.most("frac_gap"))),
                    seconds(&of(&raced, "greedy")),
                    seconds(&of(&raced, "lp")),
                ];
                table += &named_row(&format!("`gnm n={n}` | {name}"), cells);
            }
        }
    }
    table
}

/// Figure 2 as printed on 1,000 vertices: the widest gap that it certifies in percent, and its time ÷ that of `lp` for 10%.
fn printed_against_lp(rows: &Rows, epsilon: &str) -> [String; 2] {
    let [printed, _] = as_printed(rows, "1000", epsilon);
    let [_, raced] = as_printed(rows, "1000", "0.1");
    let time = geometric_mean(&ratios(&printed, &of(&raced, "lp")));
    [100.0 * printed.most("frac_gap"), time].map(rounded)
}

fn unequal_accuracy(rows: &Rows) -> Vec<String> {
    let [fine_gap, fine_time] = printed_against_lp(rows, "0.1");
    let [coarse_gap, coarse_time] = printed_against_lp(rows, "1");
    let printed = rows.having("group=as printed");
    vec![
        format!(
            "On `gnm n=1000`, the run that promises 10% takes {fine_time} times as long as `lp` does for 10%, but certifies {fine_gap}%"
        ),
        format!(
            "The run that promises a factor of 2 already certifies {coarse_gap}%, in {coarse_time} times that time of `lp`"
        ),
        format!(
            "The longest run as printed took {} s of the {} s allowed",
            rounded(printed.most("frac_seconds")),
            printed.most("time_limit")
        ),
    ]
}

fn figure_3(rows: &Rows) -> String {
    let rows = rows.having("group=figure 3");
    format!(
        "On `gnm n={}` it takes {} s for a factor of 2, where Figure 2 as printed takes {} s, and the exact `lp` {} s",
        rows.most("n"),
        seconds(&of(&rows, "matrix")),
        seconds(&of(&rows, "greedy")),
        seconds(&of(&rows, "lp"))
    )
}

/// What the words around the figures say.
fn assert_the_verdict(rows: &Rows) {
    let time = |gap, solver| geometric_mean(&against_figure_2(rows, gap, solver));
    for gap in ["1", "0.1"] {
        assert!(time(gap, "lp") > 1.0 && time(gap, "lp-first-order") > 1.0);
        let lead = |n: &str| {
            let rows = at(rows, gap).having(&format!("group=sparse|large; n={n}"));
            geometric_mean(&ratios(&of(&rows, "lp"), &of(&rows, "greedy")))
        };
        assert!(lead("10000") < lead("100"));
    }
    let wins_some = |rows: &Rows, gap, solver| {
        let ratios = against_figure_2(rows, gap, solver);
        ratios.iter().any(|&ratio| ratio < 1.0) && ratios.iter().any(|&ratio| ratio > 1.0)
    };
    assert!(wins_some(
        &rows.having("problem=fes"),
        "1",
        "lp-first-order"
    ));
    assert!(wins_some(rows, "0.01", "lp"));
    assert!(time("0.01", "lp-first-order") < 1.0);
    for rival in ["lp-first-order", "multiplicative"] {
        assert!(time("0.01", "proximal") < time("0.01", rival));
    }
    for (_, gap) in GAPS {
        assert!(time(gap, "multiplicative") < 1.0);
        for n in ["1000", "3000"] {
            let [printed, raced] = as_printed(rows, n, gap);
            if printed.len() > 0 {
                assert!(geometric_mean(&ratios(&printed, &of(&raced, "lp"))) > 1.0);
            }
        }
    }
}

pub fn headlines() -> Vec<String> {
    let rows = race();
    let time = |gap, solver| geometric_mean(&against_figure_2(&rows, gap, solver));
    let [certified, printed_time] = printed_against_lp(&rows, "1");
    let graphs = of(&at(&generated(&rows), "1"), "greedy");
    vec![
        format!(
            "On average over {} generated graphs of up to {} vertices, with our repair and early stop, Figure 2 certifies a gap of 10% {} times as fast as HiGHS's faster method, but takes {} times as long for 1%.",
            graphs.len(),
            whole(graphs.most("vertices")),
            rounded(time("0.1", "lp").min(time("0.1", "lp-first-order"))),
            rounded(1.0 / time("0.01", "lp").min(time("0.01", "lp-first-order"))),
        ),
        format!(
            "is {} and {} times as fast as Figure 2 at those gaps.",
            rounded(1.0 / time("0.1", "multiplicative")),
            rounded(1.0 / time("0.01", "multiplicative")),
        ),
        format!(
            "As printed, at ε = 1 on 1,000 vertices, Figure 2 certifies {certified}% in {printed_time} times the time that `lp` takes for 10%."
        ),
    ]
}

#[test]
fn the_race_is_that_of_the_rows() {
    let page = std::fs::read_to_string(format!("{PROJECT}/docs/race.md")).unwrap();
    let mut sections = page.split("\n## ");
    let results = sections.find(|section| section.starts_with("Results"));
    let rows = race();
    let mut passages = vec![by_graph(&rows), figure_2(&rows), figure_3(&rows)];
    passages.push(by_size(&rows));
    passages.extend(unequal_accuracy(&rows));
    passages.extend(verdict(&rows));
    passages.extend(six_digits(&rows));
    // The names of the gaps are no figures. They come last, as the passages above hold them too.
    let names = [
        "a factor of 2 or 10%",
        "At 1%",
        "| `gnm`, FVS | Factor of 2: `lp` | `lp-first-order` | 10%: `lp` |",
    ];
    passages.extend(names.map(String::from));
    let faults = faults(results.unwrap(), &passages);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_the_verdict(&rows);
}
