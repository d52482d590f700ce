//! Uses every public item that commit 3609fe2 added, and compiles against that commit too.
//! Never change it; add another.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use taustar::generators::{
    self, ClosedForm, Family, Generator, Graph, Parameters, Plan, Random, Recipe, Removing,
};
use taustar::petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use taustar::{
    BaselineMethod, Error, Fractional, FractionalInput, FractionalMethod, GraphFile, Improve,
    Method, Options, Problem, ProblemKind, ReadOptions, Registry, Relaxation, Rounded, Rounding,
    RoundingInput, RoundingMethod, SetSource, Task,
};

fn triangle() -> DiGraph<(), f64> {
    DiGraph::from_edges([(0, 1, 3.0), (1, 2, 5.0), (2, 0, 7.0)])
}

struct Own(&'static str);

impl Method for Own {
    fn name(&self) -> &'static str {
        self.0
    }

    fn summary(&self) -> &'static str {
        "A method for the triangle."
    }
}

impl BaselineMethod for Own {
    fn run(&self, task: &Task) -> Result<Vec<u32>, Error> {
        task.in_time()?;
        assert_eq!(
            (task.problem(), task.vertices(), task.seed()),
            (ProblemKind::Fes, 3, 1)
        );
        assert_eq!((task.arcs()[0], task.weights()[0]), ((0, 1), 3.0));
        assert!(task.special().is_none() && task.pairs().is_empty());
        assert!(task.cycle_left(|_| false).is_some() && task.cycle_left(|arc| arc == 1).is_none());
        Ok(vec![1])
    }
}

impl RoundingMethod for Own {
    fn round(&self, input: &RoundingInput) -> Result<Rounded, Error> {
        assert_eq!(
            (input.cover(), input.cover_weight()),
            (&[1.0, 0.0, 0.0][..], 3.0)
        );
        let _: Rounded = self.run_with_bound(input)?;
        Ok(Rounded::new(self.run(input)?).with_bound(4.0))
    }
}

impl FractionalMethod for Own {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation, Error> {
        assert_eq!(
            (input.epsilon(), input.gap(), input.vertices()),
            (Some(0.25), None, 3)
        );
        let _: Relaxation = Relaxation::default().unfinished();
        Ok(Relaxation::new(vec![1.0, 0.0, 0.0], vec![(vec![0, 1, 2], 3.0)]).with_iterations(7))
    }

    fn default_epsilon(&self, _arcs: usize) -> Option<f64> {
        Some(0.25)
    }
}

struct Loops;

impl Generator for Loops {
    fn name(&self) -> &'static str {
        "loops"
    }

    fn summary(&self) -> &'static str {
        "Self-loops."
    }

    fn parameters(&self) -> &'static [&'static str] {
        &["n", "count", "share", "choice"]
    }

    fn plan(&self, given: &mut Parameters) -> Result<Plan, generators::Error> {
        let n = given.vertices(1)?;
        given.require(given.has("count"), "count is needed")?;
        let count = given.whole("count", 1, n, None)?;
        let share = given.number("share", 0.0..=1.0, Some(1.0))?;
        if given.choice("choice", &["random", "first"])? == "first" {
            return Plan::fixed(n, 1.0, move || Graph::new(n, [(0, 0)]));
        }
        Plan::random(n, count.into(), move |random: &mut Random| {
            assert!(random.below(n) < n && random.unit() <= share);
            let mut chosen = random.distinct(count.into(), n.into());
            random.shuffle(&mut chosen);
            Graph::new(
                n,
                chosen
                    .into_iter()
                    .map(|vertex| (vertex as u32, vertex as u32)),
            )
        })
    }
}

#[test]
fn types_keep_their_traits() {
    fn plain<T: Clone + std::fmt::Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn copied<T: Copy>() {}
    plain::<(
        GraphFile,
        ReadOptions,
        Registry,
        Relaxation,
        Rounded,
        ProblemKind,
        SetSource,
    )>();
    plain::<(
        ClosedForm,
        Removing,
        Arc<dyn RoundingMethod>,
        Arc<dyn FractionalMethod>,
    )>();
    copied::<(
        Task,
        RoundingInput,
        FractionalInput,
        ProblemKind,
        SetSource,
        Removing,
    )>();
    let problems = [
        ProblemKind::Fvs,
        ProblemKind::Fes,
        ProblemKind::Multicut,
        ProblemKind::Separate,
        ProblemKind::UndirectedMulticut,
    ];
    assert!(ProblemKind::ALL.starts_with(&problems));
    assert_eq!(
        problems.map(ProblemKind::name).join(" "),
        "fvs fes multicut separate undirected-multicut"
    );
    let sources = [
        SetSource::Quick,
        SetSource::Rounding,
        SetSource::Prune,
        SetSource::Search,
        SetSource::Exact,
    ];
    assert!(SetSource::ALL.starts_with(&sources));
    assert_eq!("lp-first-order".parse(), Ok(Fractional::LpFirstOrder));
}

#[test]
fn methods_of_ones_own() -> Result<(), Error> {
    let registry = Registry::default()
        .rounding(Own("own-rounding"))
        .fractional(Own("own-solver"))
        .baseline(Own("own-baseline"))
        .family(Loops);
    let mut options = Options::default();
    options.fractional_method = Some(registry.find_fractional("own-solver")?);
    options.rounding_method = registry.find_rounding("own-rounding")?;
    let solution = Problem::fes(&triangle(), |arc| *arc.weight())?.solve(&options)?;
    assert_eq!(
        (solution.cost, solution.set_source),
        (Some(5.0), Some(SetSource::Rounding))
    );
    assert_eq!(solution.violations.len(), 1);
    let bounds = solution.fractional.unwrap();
    assert_eq!(
        (bounds.method, bounds.name, bounds.iterations),
        (Fractional::Other, "own-solver", 7)
    );
    let rounding = solution.rounding.unwrap();
    assert_eq!(
        (rounding.method, rounding.name),
        (Rounding::Other, "own-rounding")
    );
    let Err(Error::UnknownName { what, name, valid }) = registry.find_rounding("nearest") else {
        panic!("the name is not known");
    };
    assert!(what == "rounding" && name == "nearest" && valid.contains(&"own-rounding".into()));
    Ok(())
}

#[test]
fn covers_and_sets_of_ones_own() -> Result<(), Error> {
    let problem = Problem::fes(&triangle(), |arc| *arc.weight())?;
    let arc = EdgeIndex::new;
    let mut options = Options::default();
    options.improve = Some(Improve::None);
    assert_eq!(problem.round(&[(arc(2), 1.0)], &options)?.cost, Some(7.0));
    let Err(Error::CycleLeft { through, cause }) = problem.round(&[], &options) else {
        panic!("nothing is covered");
    };
    assert!(through < 3 && !cause.is_empty());
    options.improve = None;
    options.gap = Some(0.1);
    assert_eq!(problem.improve(&[arc(1), arc(2)], &options)?, [arc(0)]);
    let pair = (NodeIndex::new(0), NodeIndex::new(1));
    let undirected = Problem::undirected_multicut(&triangle(), |arc| *arc.weight(), &[pair])?;
    assert_eq!(undirected.solve(&options)?.cost, Some(8.0));
    let panicked = Error::Panicked {
        method: "own".into(),
        message: "why".into(),
    };
    assert!(panicked.to_string().contains("why") && panicked != Error::OutOfTime);
    Ok(())
}

#[test]
fn files() -> Result<(), Error> {
    let path = std::env::temp_dir().join(format!("taustar-released-{}.csv", std::process::id()));
    std::fs::write(&path, "x,y,z\na,b,2.5\nb,a,1\n").unwrap();
    let mut options = ReadOptions::default();
    options.format = Some("csv".into());
    options.weight = Some("z".into());
    options.unweighted = false;
    options.undirected = false;
    options.header = Some(true);
    options.decimal = Some("point".into());
    options.encoding = Some("utf-8".into());
    options.source = Some("x".into());
    options.target = Some("y".into());
    options.label = None;
    options.margins = true;
    let read = GraphFile::read(&path, &options);
    std::fs::remove_file(&path).unwrap();
    let file = read?;
    assert_eq!(
        file.to_petgraph().edge_weights().collect::<Vec<_>>(),
        [&1.5]
    );
    assert_eq!(file.label(file.vertex("b").unwrap()), Some("b"));
    assert!(file.notes()[0] == "csv" && file.warnings().is_empty());
    let Err(Error::Input { file, line, cause }) = GraphFile::read(&path, &options) else {
        panic!("the file is gone");
    };
    assert!(file.ends_with(".csv") && line.is_none() && !cause.is_empty());
    Ok(())
}

#[test]
fn families() -> Result<(), generators::Error> {
    let recipe = Recipe::of(Family::new(Loops), [("n", "5"), ("count", "2")])?;
    assert!(recipe.generate(1).arcs.len() == 2 && !recipe.is_undirected());
    assert!(recipe.closed_form(1, Removing::Arcs).is_none());
    let mersenne = Recipe::new("mersenne", [("k", "3")])?;
    let ClosedForm {
        cover,
        packing,
        symmetries,
        roots,
        ..
    } = mersenne.closed_form(1, Removing::Vertices).unwrap();
    assert!(cover.len() == 7 && !packing.is_empty() && symmetries.len() + roots.len() > 0);
    assert_eq!(mersenne.optimum(Removing::Vertices), Some(4.0));
    Ok(())
}

/// A test's program cannot be a worker, so these are only compiled here. `extended.rs` runs them.
#[cfg(feature = "cli")]
#[test]
fn experiments() {
    use taustar::{Experiment, Results};

    fn read(results: &Results) -> Result<(), Error> {
        let _: (usize, Vec<&str>, &[String]) =
            (results.rows(), results.columns(), results.problems());
        let _: Vec<Option<f64>> = results.numbers("cost")?;
        let _: Vec<Option<String>> = results.texts("status")?;
        let _ = format!("{:?}", results.clone());
        Ok(())
    }
    let _: fn(Registry) -> std::process::ExitCode = taustar::main_with;
    let _: fn(&Registry) = Registry::serve_if_worker;
    let experiment = Experiment::new("smoke")
        .data(".")
        .jobs(std::num::NonZeroUsize::MIN);
    let ran = experiment.clone().run(&Registry::default(), "nowhere");
    assert!(
        matches!(
            ran.and_then(|results| read(&results)),
            Err(Error::Invalid(_))
        ),
        "{experiment:?}"
    );
}
