//! A program with methods and a family of its own, some of them faulty, runs an experiment through the library.

use taustar::generators::{self, Generator, Graph, Parameters, Plan};
use taustar::{
    BaselineMethod, Error, Experiment, FractionalInput, FractionalMethod, Method, Registry, Relaxation, Results,
    Rounded, RoundingInput, RoundingMethod, Task,
};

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
            Graph::new(n + 1, (0..n).flat_map(|u| [(u, (u + 1) % n), (u, n), (n, u)]))
        })
    }
}

/// One type stands for all the methods; its name says how it behaves.
struct Own(&'static str);

impl Method for Own {
    fn name(&self) -> &'static str {
        self.0
    }
}

impl RoundingMethod for Own {
    fn round(&self, input: &RoundingInput) -> Result<Rounded, Error> {
        let all = Rounded::new(self.run(input)?);
        match self.0 {
            "panics" if input.vertices() == 5 => panic!("five is too few"),
            "wrong" => Ok(Rounded::new(vec![0])),
            "boasts" => Ok(all.with_bound(input.cover_weight())),
            "slow" => loop {
                input.in_time()?;
            },
            _ => Ok(all.with_bound(input.vertices() as f64)),
        }
    }
}

impl BaselineMethod for Own {
    fn run(&self, task: &Task) -> Result<Vec<u32>, Error> {
        Ok((0..task.weights().len() as u32).collect())
    }
}

impl FractionalMethod for Own {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation, Error> {
        Ok(Relaxation::new(vec![if self.0 == "halves" { 0.5 } else { 0.4 }; input.vertices()], Vec::new()))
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
    let [solvers, makers, statuses] = ["fractional", "rounding", "status"].map(|column| results.texts(column).unwrap());
    let rows =
        (0..results.rows()).filter(|&row| solvers[row].as_deref() == solver && makers[row].as_deref() == Some(maker));
    rows.map(|row| statuses[row].clone().unwrap()).collect()
}

fn main() {
    let mut registry = Registry::default()
        .family(Wheel)
        .baseline(Own("everything"))
        .fractional(Own("halves"))
        .fractional(Own("short"));
    for name in ["panics", "wrong", "boasts", "slow"] {
        registry = registry.rounding(Own(name));
    }
    assert!(matches!(Experiment::new("smoke").run(&registry, "never-written"), Err(Error::Invalid(_))));
    registry.serve_if_worker();

    let folder = tempfile::tempdir().unwrap();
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
        assert_eq!(statuses(&results, solver, maker), expected, "{solver:?}, {maker}");
    }
    assert_eq!(results.numbers("spokes").unwrap()[0], Some(4.0));
    assert_eq!(results.texts("origin").unwrap()[0].as_deref(), Some("user"));
    assert!(matches!(results.numbers("price"), Err(Error::UnknownName { .. })));
    assert!(results.problems().iter().any(|problem| problem.contains("five is too few")));
    let claims = std::fs::read_to_string(out.join("claims.csv")).unwrap();
    assert!(claims.contains("boasts-bound,2,2,") && claims.contains("panics-bound,1,0,"), "{claims}");

    let taken = registry.rounding(Own("seymour"));
    assert!(matches!(experiment.run(&taken, &out), Err(Error::Invalid(message)) if message.contains("'seymour'")));
    println!("extended: 1 passed, 0 failed");
}
