//! Fractions and proofs: that they are found and right, and that the checker rejects wrong ones.

use taustar_check::{self as check, Rejection};
use taustar_model::deadline::Deadline;
use taustar_model::evidence::Hints;
use taustar_model::fraction::{Fraction, Fractions, exact_cost, nearest_float};
use taustar_model::instance::Instance;
use taustar_model::proof::{Packed, Proof, Step};

use super::{clusters, instances, with_stages, with_weights_near};
use crate::pipeline::RelaxSettings;
use crate::relax::lp::Lp;
use crate::tests::oracle::{brute_force, close, complete_fvs, removable_elements};

fn fraction(text: &str) -> Fraction {
    text.parse().unwrap()
}

fn fractions_of(instance: &Instance) -> Fractions {
    with_stages(instance, |stages| {
        stages.fractions(&Deadline::default()).unwrap()
    })
}

/// From the set of all elements.
fn optimum_and_proof(instance: &Instance) -> (Vec<u32>, Proof) {
    let everything = removable_elements(instance);
    let (optimum, proof) = with_stages(instance, |stages| {
        stages
            .checked_proof(&everything, &Deadline::default())
            .unwrap()
    });
    (optimum.set, proof)
}

#[test]
fn the_fraction_agrees_with_the_relaxation_in_floats() {
    let mut fractional = 0;
    for (seed, mut instance) in
        instances(300, 40).chain((0..100).map(|seed| (seed, clusters(seed))))
    {
        if seed % 7 == 0 {
            instance = with_weights_near(instance, 1e14, seed % 2 == 0, seed);
        }
        let tau_star = fractions_of(&instance).tau_star;
        let bounds = with_stages(&instance, |stages| {
            stages
                .relax(&Lp, RelaxSettings::default(), &Deadline::default())
                .unwrap()
        });
        assert!(
            close(nearest_float(&tau_star), bounds.upper, 1e-6),
            "seed {seed}"
        );
        fractional += usize::from(instance.has_integer_weights() && !tau_star.is_integer());
    }
    assert!(fractional > 20, "only {fractional}");
}

#[test]
fn fractions_that_are_off_by_a_hair_are_rejected() {
    let hair = &fraction("1/1000000000000000000000000000000");
    for (seed, instance) in instances(120, 12) {
        let right = fractions_of(&instance);
        let verdict = |wrong: &Fractions| check::fractions(&instance, wrong, &Hints::default());
        let is_paid =
            |element: &usize| instance.weights[*element] > 0.0 && right.cover[*element] > *hair;
        let Some(element) = (0..right.cover.len()).find(is_paid) else {
            continue;
        };
        let mut wrong = right.clone();
        wrong.cover[element] -= hair;
        assert!(
            matches!(verdict(&wrong), Err(Rejection::ShortCycleExactly { .. })),
            "seed {seed}"
        );
        let mut wrong = right.clone();
        wrong.packing[0].value += hair;
        assert!(
            matches!(verdict(&wrong), Err(Rejection::OverloadedExactly { .. })),
            "seed {seed}"
        );
        let mut wrong = right.clone();
        wrong.tau_star += hair;
        assert!(
            matches!(verdict(&wrong), Err(Rejection::WrongTotal { .. })),
            "seed {seed}"
        );
    }
}

#[test]
fn a_proof_is_of_the_optimum_that_brute_force_finds() {
    for (seed, instance) in instances(600, 11) {
        let (_, proof) = optimum_and_proof(&instance);
        assert_eq!(
            proof.bound,
            exact_cost(&instance, &brute_force(&instance).unwrap()),
            "seed {seed}"
        );
    }
}

#[test]
fn larger_proofs_hold_where_they_branch_on_groups() {
    let is_on_a_group = |step: &Step| matches!(step, Step::Branch(elements) if elements.len() > 1);
    let steps = (0..100).flat_map(|seed| optimum_and_proof(&clusters(seed)).1.steps);
    let groups = steps.filter(is_on_a_group).count();
    assert!(groups > 10, "only {groups}");
}

#[test]
fn each_unsound_step_is_rejected() {
    // Three vertices joined both ways. The 2-cycles are {0, 1}, {0, 2} and {1, 2}, and the optimum is 2.
    let instance = complete_fvs(3);
    let leaf = |packing: &[(u32, &str)]| {
        Step::Packing(
            packing
                .iter()
                .map(|&(cycle, value)| Packed(cycle, fraction(value)))
                .collect(),
        )
    };
    let complaint = |bound: &str, set: &[u32], steps: Vec<Step>| {
        let proof = Proof {
            bound: fraction(bound),
            rows: vec![vec![vec![0, 2]], vec![vec![1, 4]], vec![vec![3, 5]]],
            steps,
        };
        let verdict = check::proof(&instance, &proof, set);
        verdict
            .err()
            .map(|rejection| rejection.describe(|_| String::new(), |_| String::new()))
    };
    let branch = || Step::Branch(vec![0]);
    let taken = || leaf(&[(2, "1")]);
    let kept = || leaf(&[(0, "1"), (1, "1")]);
    assert_eq!(
        complaint("2", &[0, 1], vec![branch(), taken(), kept()]),
        None
    );
    assert!(
        complaint("3", &[0, 1, 2], vec![branch(), taken(), kept()])
            .unwrap()
            .contains("proof comes to 2")
    );
    assert!(
        complaint("1", &[0, 1], vec![branch(), taken(), kept()])
            .unwrap()
            .contains("set comes to 2")
    );
    assert!(
        complaint("1", &[0], vec![taken()])
            .unwrap()
            .contains("leaves a cycle")
    );
    let unsound = [
        (vec![branch(), taken()], "is missing"),
        (vec![branch(), taken(), kept(), kept()], "after the end"),
        (
            vec![branch(), leaf(&[(2, "3/2")]), kept()],
            "over its weight",
        ),
        (vec![branch(), leaf(&[(0, "1")]), kept()], "taken element"),
        (vec![leaf(&[(0, "2"), (1, "-1"), (2, "-1")])], "negative"),
        (vec![leaf(&[(3, "2")])], "not listed"),
        (
            vec![Step::Split(2), taken(), leaf(&[(0, "1")])],
            "same element",
        ),
        (
            vec![branch(), branch(), taken(), taken(), kept()],
            "not an undecided",
        ),
        (
            vec![Step::Branch(vec![7]), taken(), kept()],
            "not an undecided",
        ),
        (
            vec![Step::Branch(Vec::new()), taken(), kept()],
            "no element",
        ),
        (vec![Step::Split(1); 100_000], "too deeply"),
    ];
    for (steps, cause) in unsound {
        assert!(
            complaint("2", &[0, 1], steps).is_some_and(|words| words.contains(cause)),
            "{cause}"
        );
    }
}

#[test]
fn only_a_true_clique_counts_more_than_once() {
    let instance = complete_fvs(4);
    let cycle = |pair: (u32, u32)| {
        let arc = |ends| instance.arcs.iter().position(|&arc| arc == ends).unwrap() as u32;
        vec![arc(pair), arc((pair.1, pair.0))]
    };
    let verdict = |pairs: &[(u32, u32)]| {
        let proof = Proof {
            bound: fraction("3"),
            rows: vec![pairs.iter().copied().map(cycle).collect()],
            steps: vec![Step::Packing(vec![Packed(0, fraction("1"))])],
        };
        check::proof(&instance, &proof, &[0, 1, 2])
    };
    let all = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)];
    assert_eq!(verdict(&all), Ok(()));
    assert!(matches!(verdict(&all[..5]), Err(Rejection::BadRow { .. })));
    assert!(matches!(
        verdict(&[&all[..5], &[(0, 1)]].concat()),
        Err(Rejection::BadRow { .. })
    ));
    let (optimum, _) = optimum_and_proof(&complete_fvs(9));
    let (_, proof) = with_stages(&complete_fvs(9), |stages| {
        stages
            .checked_proof(&optimum, &Deadline::default())
            .unwrap()
    });
    assert!(
        !proof
            .steps
            .iter()
            .any(|step| matches!(step, Step::Branch(_)))
    );
}
