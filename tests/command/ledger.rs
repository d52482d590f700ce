//! The ledger of claims.

use crate::support::Sandbox;

/// Each solver takes 3 or 4 vertices as its seed falls, and states a bound of 3. One of them keeps it in its first repeat.
#[test]
fn each_repeat_is_checked_against_the_bound() {
    let solvers = [("odd", "13579"), ("even", "02468")];
    let mut experiment =
        "repeats = 8\nstandard_figures = false\n[[instances]]\nfamily = 'complete'\nn = 4\n\
        [methods]\nfractional = 'lp'\nrounding = 'none'\n"
            .to_string();
    for (name, digits) in solvers {
        let script = format!(
            r#"case $TAUSTAR_SEED in *[{digits}]) more=,3;; esac; echo "{{\"set\": [0,1,2$more], \"bound\": 3}}""#
        );
        experiment += &format!(
            "[[external]]\nname = '{name}'\nprotocol = 'json'\ncover = false\ncommand = ['sh', '-c', '{script}']\n"
        );
    }
    let sandbox = Sandbox::with("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(1);
    let rows = sandbox.rows("out");
    let claims = sandbox.csv("out/claims.csv");
    for (name, _) in solvers {
        let own = rows.iter().filter(|row| row["rounding"] == name);
        let too_dear = own.filter(|row| row["cost"].starts_with('4')).count();
        assert!(0 < too_dear && too_dear < 8);
        let claim = format!("{name}-bound");
        let tally = claims.iter().find(|row| row["claim"] == claim).unwrap();
        assert_eq!(tally["checked"], "8");
        assert_eq!(tally["violated"], too_dear.to_string());
    }
}
