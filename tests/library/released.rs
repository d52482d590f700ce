//! Uses every public item of commit 8dcc25c, and compiles against that commit too. Never change it; add another.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use taustar::petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use taustar::{
    BoundSource, Element, Error, Fractional, FractionalSolution, Improve, Options, Problem,
    Reduction, Rounding, RoundingOutcome, Solution, Status,
};
use taustar_generators::{Family, Graph, Recipe, families, sample};

fn triangle() -> DiGraph<(), f64> {
    DiGraph::from_edges([(0, 1, 3.0), (1, 2, 5.0), (2, 0, 7.0)])
}

fn cost_of<Id: Element>(problem: &Problem<Id>) -> Option<f64> {
    problem.solve(&Options::default()).unwrap().cost
}

#[test]
fn types_keep_their_traits() {
    fn plain<
        T: Clone + std::fmt::Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static,
    >() {
    }
    fn name<
        T: Copy
            + Ord
            + std::hash::Hash
            + std::fmt::Display
            + std::str::FromStr<Err = Error>
            + serde::Serialize
            + serde::de::DeserializeOwned,
    >() {
    }
    fn error<T: std::error::Error + Eq>() {}
    plain::<(
        Options,
        Problem<NodeIndex>,
        Solution<EdgeIndex>,
        Reduction<NodeIndex, EdgeIndex>,
        Error,
        Graph,
    )>();
    plain::<(
        FractionalSolution<NodeIndex>,
        RoundingOutcome,
        &'static Family,
        taustar_generators::Error,
    )>();
    let _ = (
        name::<Fractional>,
        name::<Rounding>,
        name::<Improve>,
        name::<Status>,
        name::<BoundSource>,
    );
    let _ = (error::<Error>, error::<taustar_generators::Error>);
    #[cfg(feature = "cli")]
    let _: fn() -> std::process::ExitCode = taustar::run_command;
}

#[test]
fn enums_keep_their_names_and_order() {
    use {Fractional as F, Rounding as R};
    let solvers = [
        F::Lp,
        F::LpCompact,
        F::Greedy,
        F::Matrix,
        F::Multiplicative,
        F::Proximal,
    ];
    let roundings = [
        R::Seymour,
        R::SeymourTruncated,
        R::SeymourBest,
        R::Spheres,
        R::SpheresBest,
        R::Threshold,
        R::Best,
        R::None,
    ];
    assert!(F::ALL.starts_with(&solvers) && R::ALL.starts_with(&roundings) && R::None as u8 == 7);
    assert_eq!(
        solvers.map(F::name).join(" "),
        "lp lp-compact greedy matrix multiplicative proximal"
    );
    assert_eq!(
        roundings.map(R::name).join(" "),
        "seymour seymour-truncated seymour-best spheres spheres-best threshold best none"
    );
    assert!(Improve::ALL.starts_with(&[Improve::None, Improve::Prune, Improve::Search]));
    assert!(Status::ALL.starts_with(&[
        Status::Optimal,
        Status::Feasible,
        Status::Timeout,
        Status::Infeasible
    ]));
    assert!(BoundSource::ALL.starts_with(&[BoundSource::Packing, BoundSource::BranchAndBound]));
    assert_eq!(
        (" Prune".parse(), Status::Timeout.to_string()),
        (Ok(Improve::Prune), "timeout".into())
    );
    assert!(matches!(
        "nearest".parse::<Rounding>(),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn every_method_solves_with_every_field() {
    let problem = Problem::fes(&triangle(), |arc| *arc.weight()).unwrap();
    for (&fractional, &rounding) in Fractional::ALL
        .iter()
        .flat_map(|solver| Rounding::ALL.iter().map(move |rounding| (solver, rounding)))
    {
        let mut options = Options::default();
        options.fractional = fractional;
        options.epsilon = Some(0.5);
        options.rounding = Some(rounding);
        options.improve = (rounding != Rounding::None).then_some(Improve::Prune);
        options.exact = rounding != Rounding::None;
        options.time_limit = Some(Duration::from_secs(600));
        options.seed = 7;
        options.threads = Some(1);
        options.interrupt = Some(Arc::new(AtomicBool::new(false)));
        let solution = problem.solve(&options).unwrap();
        assert_eq!(solution.ratio(), solution.cost.map(|_| 1.0));
        let Solution {
            status,
            set,
            cost,
            lower_bound,
            lower_bound_source,
            fractional: bounds,
            rounding: outcome,
            improve,
            witness,
            seconds,
            ..
        } = solution;
        let FractionalSolution {
            method,
            epsilon,
            lower,
            upper,
            cover,
            packing,
            iterations,
            seconds: own,
            ..
        } = bounds.unwrap();
        assert!(
            method == fractional
                && epsilon.is_none_or(|epsilon| epsilon == 0.5)
                && own <= seconds
                && iterations < u64::MAX
        );
        assert_eq!(
            (
                problem.check_cover(&cover),
                problem.check_packing(&packing).map(f64::round)
            ),
            (Ok(upper), Ok(lower.round()))
        );
        assert_eq!(
            (lower_bound, lower_bound_source, witness),
            (Some(3.0), Some(BoundSource::Packing), None)
        );
        if let Some(RoundingOutcome {
            method,
            cost: rounded,
            bound,
            seconds,
            ..
        }) = outcome
        {
            assert!(
                method == rounding
                    && rounded <= bound
                    && seconds >= 0.0
                    && improve == Improve::Prune
            );
            assert_eq!(
                (status, cost, problem.check_set(&set.unwrap())),
                (Status::Optimal, Some(3.0), Ok(3.0))
            );
        }
    }
}

#[test]
fn problems_and_reductions() -> Result<(), Error> {
    let (graph, node) = (triangle(), NodeIndex::new);
    let fvs = Problem::fvs(&graph, |vertex| vertex.index() as f64 + 1.0)?
        .blackout([node(0)])?
        .special([node(1)], [EdgeIndex::new(0)])?;
    let multicut = Problem::multicut(&graph, |arc| *arc.weight(), &[(node(1), node(0))])?;
    let separate = Problem::separate(&graph, |arc| *arc.weight(), &[(node(1), node(0))])?;
    assert_eq!(
        [cost_of(&fvs), cost_of(&multicut), cost_of(&separate)],
        [Some(2.0), Some(5.0), Some(3.0)]
    );
    assert_eq!(
        [
            cost_of(fvs.to_fvs()?.problem()),
            cost_of(fvs.to_multicut()?.problem())
        ],
        [Some(2.0); 2]
    );
    let reduction: Reduction<NodeIndex, EdgeIndex> = fvs.to_fes()?;
    assert_eq!(
        reduction.map_back(&reduction.problem().solve(&Options::default())?.set.unwrap())?,
        [node(1)]
    );
    assert!(matches!(
        Problem::fvs(&graph, |_| -1.0),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(separate.to_fvs(), Err(Error::Unsupported(_))));
    assert!(
        matches!(fvs.check_set(&[]), Err(Error::Rejected(_)))
            && matches!(fvs.check_cover(&[]), Err(Error::Rejected(_)))
    );
    assert_eq!(Error::Failed("why".into()).to_string(), "why");
    Ok(())
}

#[test]
fn generators() -> Result<(), taustar_generators::Error> {
    let family: &'static Family = Family::named("gnm")?;
    assert!(
        families()[0].name() == family.name()
            && !family.summary().is_empty()
            && family.parameters().contains(&"n")
    );
    let recipe = Recipe::new("gnm", [("n", "9"), ("weights", "uniform")])?;
    assert!(recipe.is_random() && recipe.size() == (9, 36) && recipe.family().name() == "gnm");
    assert_eq!(recipe.parameters()[0], ("n", "9".to_string()));
    let graph = recipe.generate(1);
    assert!(graph.to_petgraph().edge_count() == 36 && graph != Graph::default());
    let Graph {
        vertices,
        arcs,
        vertex_weights,
        arc_weights,
        pairs,
        ..
    } = graph;
    assert_eq!(
        (
            vertex_weights.map(|all| all.len()),
            arc_weights.map(|all| all.len()),
            pairs.len()
        ),
        (Some(vertices), Some(arcs.len()), 0)
    );
    assert_eq!(sample(1, "special", 3, 100), [57, 58, 64]);
    Ok(())
}
