use super::*;
use crate::statistics::noise::Noise;

const TRIALS: usize = 400;

/// τ* and the number of seeds at each size of `gnm` in the experiment `bounds`.
const SIZES: [(f64, usize); 9] = [
    (8.3, 4),
    (15.1, 4),
    (36.6, 4),
    (90.9, 4),
    (248.0, 4),
    (639.0, 4),
    (1856.0, 4),
    (4982.0, 1),
    (11437.0, 1),
];

/// The error of an instance at x, whose expected value is y.
type Error = fn(noise: &mut Noise, x: f64, y: f64) -> f64;

/// As the ratios of `seymour` scatter there.
const FALLING: Error = |noise, x, _| 0.5 * x.powf(-0.4) * noise.normal();
const ERRORS: [(&str, Error); 6] = [
    ("falling", FALLING),
    ("even", |noise, _, _| 0.05 * noise.normal()),
    ("in proportion", |noise, _, y| 0.05 * y * noise.normal()),
    ("rising", |noise, x, _| 0.002 * x.sqrt() * noise.normal()),
    ("skewed", |noise, x, _| {
        -0.5 * x.powf(-0.4) * (1.0 + noise.uniform().ln())
    }),
    ("levelling off", |noise, x, _| {
        (0.01 + 2.0 / x) * noise.normal()
    }),
];

/// The law's curve from 1.4 at the smallest size to 5 at the largest, as for `seymour`.
fn curve(law: Law) -> impl Fn(f64) -> f64 {
    move |x| 1.4 + slope(law) * (law.at(x) - law.at(SIZES[0].0))
}

fn slope(law: Law) -> f64 {
    match law {
        Law::Constant => 0.0,
        _ => 3.6 / (law.at(SIZES[8].0) - law.at(SIZES[0].0)),
    }
}

fn simulate(curve: impl Fn(f64) -> f64, error: Error, noise: &mut Noise) -> Fits {
    let size = |(tau, seeds): (f64, usize)| {
        let instance = |_| {
            let x = tau + 0.2 * tau.sqrt() * noise.normal();
            (x, curve(x) + error(noise, x, curve(x)))
        };
        Size((0..seeds).map(instance).collect())
    };
    Fits::new(SIZES.map(size).to_vec()).unwrap()
}

fn share(mut event: impl FnMut() -> bool) -> f64 {
    (0..TRIALS).filter(|_| event()).count() as f64 / TRIALS as f64
}

#[test]
fn the_true_law_is_rejected_in_at_most_one_case_of_ten() {
    let mut noise = Noise::new(1);
    for (at, law) in Law::ALL.into_iter().enumerate() {
        let truth = if at == 0 { 1.4 } else { slope(law) };
        for (name, error) in ERRORS {
            let mut intervals = Vec::new();
            let rejected = share(|| {
                let fit = &simulate(curve(law), error, &mut noise).fits[at];
                intervals.extend(fit.interval);
                !fit.stands()
            });
            let covering = intervals
                .iter()
                .filter(|ends| ends.0 <= truth && truth <= ends.1);
            let covered = covering.count() as f64 / intervals.len() as f64;
            println!("{law:?}, {name}: {rejected} rejected, {covered} covered");
            assert!(rejected <= 0.1 && covered >= 0.9, "{law:?}, {name}");
        }
    }
}

#[test]
fn a_false_law_is_usually_rejected() {
    let mut noise = Noise::new(2);
    for truth in &Law::ALL[1..] {
        let others = Law::ALL.into_iter().enumerate();
        for (at, law) in others.filter(|(_, law)| law != truth) {
            let rejected =
                share(|| !simulate(curve(*truth), FALLING, &mut noise).fits[at].stands());
            println!("{law:?} against {truth:?}: {rejected} rejected");
            assert!(rejected >= 0.6, "{law:?} against {truth:?}");
        }
    }
}

#[test]
fn a_figure_gets_only_a_curve_that_stands() {
    let mut noise = Noise::new(3);
    let mut drawn = |curve: &dyn Fn(f64) -> f64| {
        let growth = Growth::among(&simulate(curve, FALLING, &mut noise));
        growth.map(|growth| growth.best().law)
    };
    assert_eq!(drawn(&curve(Law::LogSquared)), Some(Law::LogSquared));
    assert_eq!(drawn(&|_| 2.0), Some(Law::Constant));
    assert_eq!(drawn(&|x| x.log2().min(7.0)), None);
}

/// On `mersenne`, τ* = n/k and no set costs more than k·τ*. A ratio near k/2 is of the order log τ*, and on no such curve.
#[test]
fn fixed_graphs_are_not_tested() {
    for copies in [1, 4] {
        let size = |k: i32| {
            let n = 2f64.powi(k) - 1.0;
            let tau = n / f64::from(k);
            Size(vec![(tau, 2f64.powi(k - 1) / tau); copies])
        };
        let fits = Fits::new((4..=16).map(size).collect()).unwrap();
        assert!(fits.fits.iter().all(|fit| fit.verdict() == "not tested"));
        assert!(Growth::among(&fits).is_none());
        assert!(fits.best_shares()[1] > Some(0.9));
    }
}

#[test]
fn a_short_range_is_not_fitted() {
    let sizes = |xs: &[f64]| xs.iter().map(|&x| Size(vec![(x, x)])).collect();
    assert!(Fits::new(sizes(&[4.0, 40.0, 400.0])).is_none());
    assert!(Fits::new(sizes(&[10.0, 20.0, 40.0, 79.0])).is_none());
}
