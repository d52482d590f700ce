//! From a file or a family to a set, without the command.

use taustar::generators::Recipe;
use taustar::petgraph::graph::NodeIndex;
use taustar::{
    Error, GraphFile, Improve, Method, Options, Problem, ReadOptions, Registry, Rounded, Rounding,
    RoundingInput, RoundingMethod,
};

fn mersenne() -> Problem<NodeIndex> {
    Problem::fvs(
        &Recipe::new("mersenne", [("k", "5")])
            .unwrap()
            .generate(1)
            .to_petgraph(),
        |_| 1.0,
    )
    .unwrap()
}

#[test]
fn a_bad_file_names_its_line() {
    let error = GraphFile::read("Cargo.lock", &ReadOptions::default()).unwrap_err();
    assert!(
        matches!(&error, Error::Input { file, line: Some(_), .. } if file == "Cargo.lock"),
        "{error:?}"
    );
}

#[test]
fn a_cover_of_ones_own_is_rounded_or_refused() {
    let uniform = |x: f64| {
        (0..31)
            .map(|vertex| (NodeIndex::new(vertex), x))
            .collect::<Vec<_>>()
    };
    let mut options = Options::default();
    options.rounding_method = Registry::default()
        .find_rounding("seymour-shuffled")
        .unwrap();
    let solution = mersenne().round(&uniform(0.199_99), &options).unwrap();
    let (bounds, rounding) = (solution.fractional.unwrap(), solution.rounding.unwrap());
    assert!((bounds.upper - 6.2).abs() < 1e-9 && bounds.lower > 6.1 && rounding.cost >= 16.0);
    assert_eq!(
        (rounding.method, rounding.name),
        (Rounding::Other, "seymour-shuffled")
    );
    assert!(matches!(
        mersenne().round(&uniform(0.19), &options),
        Err(Error::CycleLeft { .. })
    ));
}

#[test]
fn a_set_of_ones_own_is_pruned_searched_or_refused() {
    let (all, mut options) = (
        (0..31).map(NodeIndex::new).collect::<Vec<_>>(),
        Options::default(),
    );
    assert_eq!(mersenne().improve(&all, &options).unwrap().len(), 16);
    options.improve = Some(Improve::Prune);
    assert!((16..31).contains(&mersenne().improve(&all, &options).unwrap().len()));
    assert!(matches!(
        mersenne().improve(&all[..3], &options),
        Err(Error::CycleLeft { .. })
    ));
}

#[test]
fn a_panic_is_an_error() {
    struct Panics;
    impl Method for Panics {
        fn name(&self) -> &'static str {
            "panics"
        }
    }
    impl RoundingMethod for Panics {
        fn round(&self, _: &RoundingInput) -> Result<Rounded, Error> {
            panic!("on purpose")
        }
    }
    let mut options = Options::default();
    options.rounding_method = Some(std::sync::Arc::new(Panics));
    assert_eq!(
        mersenne().solve(&options).unwrap_err(),
        Error::Panicked {
            method: "panics".into(),
            message: "on purpose".into()
        }
    );
}
