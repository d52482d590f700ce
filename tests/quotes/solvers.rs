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
    at(rows, "1|0.1|0.01").having("family=gnm|winding|torus")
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
            "over the {} generated instances",
            of(&at(&all, "1"), "greedy").len()
        ),
        GAPS.map(line).concat(),
        format!(
            "The longest of these runs took {} s, under a limit of {limit} s",
            rounded(longest)
        ),
    ]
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
        assert!(time(gap, "multiplicative") < time(gap, "proximal"));
    }
    assert!(time("0.01", "lp-first-order") < 1.0);
    assert!((0.5..2.0).contains(&time("0.01", "lp")));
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
    let [printed, raced] = as_printed(&rows, "1000", "0.1");
    vec![
        format!(
            "On {} generated graphs, with our repair and early stop, Figure 2 certifies a gap of 10% {} times as fast as HiGHS's faster method, but takes {} times as long for 1%.",
            of(&at(&generated(&rows), "1"), "greedy").len(),
            rounded(time("0.1", "lp").min(time("0.1", "lp-first-order"))),
            rounded(1.0 / time("0.01", "lp").min(time("0.01", "lp-first-order"))),
        ),
        format!(
            "is {} and {} times as fast as Figure 2 at those gaps.",
            rounded(1.0 / time("0.1", "multiplicative")),
            rounded(1.0 / time("0.01", "multiplicative")),
        ),
        format!(
            "As printed, on random graphs of {} vertices, Figure 2 takes {} times as long as `lp` for 10%.",
            whole(printed.most("vertices")),
            rounded(geometric_mean(&ratios(&printed, &of(&raced, "lp")))),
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
    passages.extend(verdict(&rows));
    passages.extend(six_digits(&rows));
    // The names of the gaps are no figures. They come last, as the passages above hold them too.
    passages.extend(["a factor of 2 or 10%", "At 1%"].map(String::from));
    let faults = faults(results.unwrap(), &passages);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_the_verdict(&rows);
}
