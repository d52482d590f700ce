//! A program with methods and a family of its own, some of them faulty, runs an experiment and hunts.

use std::process::ExitCode;

use taustar::generators::{self, Generator, Graph, Parameters, Plan, Recipe};
use taustar::{
    BaselineMethod, Error, Experiment, Fractional, FractionalInput, FractionalMethod, Method,
    Options, Problem, Registry, Relaxation, Results, Rounded, RoundingInput, RoundingMethod, Task,
};

const AS_COMMAND: &str = "EXTENDED_AS_COMMAND";

struct Wheel;

impl Generator for Wheel {
    fn name(&self) -> &'static str {
        "wheel"
    }

    fn parameters(&self) -> &'static [&'static str] {
        &["spokes"]
    }

    fn plan(&self, given: &mut Parameters) -> Result<Plan, generators::Error> {
        let n = given.whole("spokes", 3, 1000, None)?;
        Plan::fixed(n + 1, 3.0 * f64::from(n), move || {
            Graph::new(
                n + 1,
                (0..n).flat_map(|u| [(u, (u + 1) % n), (u, n), (n, u)]),
            )
        })
    }
}

/// One type stands for all the methods; its name says how it behaves.
struct Own(&'static str);

impl Method for Own {
    fn name(&self) -> &'static str {
        self.0
    }

    fn takes_parameter(&self, name: &str) -> bool {
        self.0 == "all-but-one" && name == "kept"
    }
}

impl RoundingMethod for Own {
    fn round(&self, input: &RoundingInput) -> Result<Rounded, Error> {
        let all = Rounded::new(self.run(input)?);
        match self.0 {
            "panics" if input.vertices() == 5 => panic!("five is too few"),
            "wrong" => Ok(Rounded::new(vec![0])),
            "boasts" => Ok(all.with_bound(input.cover_weight())),
            "stuck" => loop {
                std::thread::park();
            },
            "seldom-wrong" => {
                let seymour = Registry::default().find_rounding("seymour")?.unwrap();
                Ok(seymour.round(input)?.with_bound(3.0 * input.cover_weight()))
            }
            "slow" => loop {
                input.in_time()?;
            },
            _ => Ok(all.with_bound(input.vertices() as f64)),
        }
    }
}

impl BaselineMethod for Own {
    fn run(&self, task: &Task) -> Result<Vec<u32>, Error> {
        let mut set: Vec<u32> = (0..task.weights().len() as u32).collect();
        if self.0 == "all-but-one" {
            let kept = match task.parameter("kept")? {
                Some(kept) => kept,
                None => task.seed() as usize % set.len(),
            };
            task.record("left", set.remove(kept).into());
        }
        Ok(set)
    }
}

impl FractionalMethod for Own {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation, Error> {
        Ok(Relaxation::new(
            vec![if self.0 == "halves" { 0.5 } else { 0.4 }; input.vertices()],
            Vec::new(),
        ))
    }
}

const EXPERIMENT: &str = r#"
time_limit = 0.5
standard_figures = false
[[instances]]
family = "wheel"
spokes = [4, 6]
[methods]
fractional = ["halves", "short"]
rounding = ["panics", "wrong", "boasts", "slow", "seymour"]
baselines = "everything"
"#;

/// The statuses of the rows with this solver and this maker of sets.
fn statuses(results: &Results, solver: Option<&str>, maker: &str) -> Vec<String> {
    let [solvers, makers, statuses] =
        ["fractional", "rounding", "status"].map(|column| results.texts(column).unwrap());
    let rows = (0..results.rows())
        .filter(|&row| solvers[row].as_deref() == solver && makers[row].as_deref() == Some(maker));
    rows.map(|row| statuses[row].clone().unwrap()).collect()
}

/// This program, as the command.
fn command(arguments: &str, folder: &std::path::Path) -> std::process::Output {
    let mut command = std::process::Command::new(std::env::current_exe().unwrap());
    command
        .env(AS_COMMAND, "")
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap()
}

fn the_hunt_finds_a_fault_that_random_graphs_miss(registry: &Registry, folder: &std::path::Path) {
    let mut options = Options::default();
    (options.fractional, options.threads) = (Fractional::Lp, Some(1));
    options.rounding_method = registry.find_rounding("seldom-wrong").unwrap();
    let recipe = Recipe::new(
        "gnm",
        [("n", "10"), ("degree", "3"), ("weights", "uniform")],
    )
    .unwrap();
    for seed in 0..3000 {
        let graph = recipe.generate(seed).to_petgraph();
        assert!(
            Problem::fvs(&graph, |vertex| graph[vertex])
                .unwrap()
                .solve(&options)
                .unwrap()
                .violations
                .is_empty()
        );
    }
    for (method, words) in [
        ("seldom-wrong", "is violated"),
        ("panics", "five is too few"),
        ("stuck", "did not return"),
    ] {
        let vertices = if method == "panics" { 5 } else { 10 };
        let limit = if method == "stuck" { 0.1 } else { 60.0 };
        let hunt = format!(
            "hunt --rounding {method} --vertices {vertices} --steps 40000 --call-limit {limit} --out {method}"
        );
        let ran = command(&hunt, folder);
        assert!(
            ran.status.code() == Some(1) && String::from_utf8_lossy(&ran.stderr).contains(words),
            "{ran:?}"
        );
    }
    let confirmed = command(
        "solve seldom-wrong/violation.json --fractional lp --rounding seldom-wrong",
        folder,
    );
    assert_eq!(confirmed.status.code(), Some(1));
}

fn only_a_call_that_asks_for_its_seed_is_repeated(registry: &Registry, folder: &std::path::Path) {
    let experiment = r#"
        repeats = 4
        standard_figures = false
        [[instances]]
        family = "wheel"
        spokes = 9
        [methods]
        fractional = []
        baselines = ["everything", "all-but-one", { method = "all-but-one", kept = [2, 5] }]
    "#;
    let file = folder.join("repeats.toml");
    std::fs::write(&file, experiment).unwrap();
    let experiment = Experiment::new(file.to_str().unwrap());
    let results = experiment.run(registry, folder.join("repeats")).unwrap();
    let numbers = |column| Vec::from_iter(results.numbers(column).unwrap().into_iter().flatten());
    assert_eq!(numbers("repeat"), [1.0, 1.0, 2.0, 3.0, 4.0, 1.0, 1.0]);
    let drawn = numbers("method_seed").into_iter().map(|seed| seed % 10.0);
    assert_eq!(
        numbers("left"),
        Vec::from_iter(drawn.chain(numbers("kept")))
    );
    assert_eq!(numbers("kept"), [2.0, 5.0]);
    assert!(
        results
            .warnings()
            .iter()
            .any(|warning| warning.contains("seen in everything,"))
    );
}

fn main() -> ExitCode {
    let mut registry = Registry::default()
        .family(Wheel)
        .baseline(Own("everything"))
        .baseline(Own("all-but-one"))
        .fractional(Own("halves"))
        .fractional(Own("short"));
    for name in ["panics", "wrong", "boasts", "slow", "stuck", "seldom-wrong"] {
        registry = registry.rounding(Own(name));
    }
    if std::env::var_os(AS_COMMAND).is_some() {
        return taustar::main_with(registry);
    }
    assert!(matches!(
        Experiment::new("smoke").run(&registry, "never-written"),
        Err(Error::Invalid(_))
    ));
    registry.serve_if_worker();

    let folder = tempfile::tempdir().unwrap();
    only_a_call_that_asks_for_its_seed_is_repeated(&registry, folder.path());
    let (file, out) = (folder.path().join("own.toml"), folder.path().join("out"));
    std::fs::write(&file, EXPERIMENT).unwrap();
    let experiment = Experiment::new(file.to_str().unwrap());
    let results = experiment.run(&registry, &out).unwrap();
    let expected = [
        (Some("halves"), "panics", ["crashed", "feasible"]),
        (Some("halves"), "wrong", ["invalid"; 2]),
        (Some("halves"), "boasts", ["feasible"; 2]),
        (Some("halves"), "slow", ["timeout"; 2]),
        (Some("halves"), "seymour", ["feasible"; 2]),
        (Some("short"), "seymour", ["invalid"; 2]),
        (None, "everything", ["feasible"; 2]),
    ];
    for (solver, maker, expected) in expected {
        assert_eq!(
            statuses(&results, solver, maker),
            expected,
            "{solver:?}, {maker}"
        );
    }
    assert_eq!(results.numbers("spokes").unwrap()[0], Some(4.0));
    assert_eq!(results.texts("origin").unwrap()[0].as_deref(), Some("user"));
    assert!(matches!(
        results.numbers("price"),
        Err(Error::UnknownName { .. })
    ));
    assert!(
        results
            .problems()
            .iter()
            .any(|problem| problem.contains("five is too few"))
    );
    let claims = std::fs::read_to_string(out.join("claims.csv")).unwrap();
    assert!(
        claims.contains("boasts-bound,2,2,") && claims.contains("panics-bound,1,0,"),
        "{claims}"
    );

    the_hunt_finds_a_fault_that_random_graphs_miss(&registry, folder.path());

    let taken = registry.rounding(Own("seymour"));
    assert!(
        matches!(experiment.run(&taken, &out), Err(Error::Invalid(message)) if message.contains("'seymour'"))
    );
    println!("extended: 1 passed, 0 failed");
    ExitCode::SUCCESS
}
