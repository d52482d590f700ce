//! Certificates and drawings, without the command.
#![cfg(feature = "cli")]

use taustar::{Certificate, Error, Fractional, GraphFile, Options, Problem, ReadOptions, Rounding};

const FILE: &str = "examples/imports.csv";

#[test]
fn a_certificate_fits_the_file_and_a_forged_one_is_rejected() -> Result<(), Error> {
    let file = GraphFile::read(FILE, &ReadOptions::default())?;
    let problem = Problem::fes(&file.to_petgraph(), |arc| *arc.weight())?.labelled_by(&file)?;
    let solution = problem.solve(&Options::default())?;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("certificate.json");
    solution.certificate().save(&path)?;
    assert_eq!(
        problem.verify(&Certificate::read(&path)?)?.cost,
        solution.cost
    );
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_taustar"));
    command.args(["verify", FILE, "--certificate"]).arg(&path);
    assert!(command.output().unwrap().status.success());

    let mut forged: serde_json::Value =
        serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    forged["set"] = serde_json::json!([]);
    std::fs::write(&path, forged.to_string()).unwrap();
    assert!(matches!(
        problem.verify(&Certificate::read(&path)?),
        Err(Error::Rejected(_))
    ));

    std::fs::write(&path, "years of work").unwrap();
    assert!(solution.certificate().save(&path).is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "years of work");
    Ok(())
}

#[test]
fn a_solution_is_drawn_under_its_labels() -> Result<(), Error> {
    let file = GraphFile::read(FILE, &ReadOptions::default())?;
    let problem = Problem::fvs(&file.to_petgraph(), |_| 1.0)?.labelled_by(&file)?;
    assert!(problem.solve(&Options::default())?.draw_cuts().is_err());
    let mut options = Options::default();
    options.fractional = Fractional::Lp;
    options.rounding = Some(Rounding::Seymour);
    let solution = problem.solve(&options)?;
    let svg = solution.draw()?.svg()?;
    assert!(svg.contains(file.label(0.into()).unwrap()) && svg.contains("seymour costs"));
    assert!(solution.draw_cuts()?.svg()?.len() > svg.len());
    Ok(())
}
