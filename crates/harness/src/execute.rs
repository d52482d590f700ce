//! The inside of a worker process: it takes requests on standard input, and has a session answer them.

use std::io::{BufRead, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc;

use taustar_model::error::Error;
use taustar_model::failure::Fallible;
use taustar_solvers::pipeline::on_threads;

use crate::session::Session;
use crate::toolbox::Toolbox;
use crate::{external, process_tree, system};

/// Serves requests until standard input closes, which also happens when the run is killed.
pub fn serve(toolbox: &Toolbox) -> Fallible {
    if let Some(job_file) = std::env::var_os(process_tree::JOB_FILE) {
        return Ok(process_tree::launch(job_file.as_ref())?);
    }
    let mut replies = system::take_standard_output()?;
    let (sender, requests) = mpsc::channel();
    std::thread::spawn(move || {
        for line in std::io::stdin().lock().lines().map_while(Result::ok) {
            _ = sender.send(line);
        }
        // Nobody is left to take an answer, so whatever a call has started must go too.
        system::kill_group(external::RUNNING.load(Ordering::SeqCst));
        let started = system::descendants(std::process::id());
        started.into_iter().for_each(system::kill);
        system::exit_at_once(0)
    });
    let answer_all = move || -> std::io::Result<()> {
        let mut session = Session::new(toolbox);
        for line in requests {
            let reply = session.answer(serde_json::from_str(&line)?);
            replies.write_all((serde_json::to_string(&reply)? + "\n").as_bytes())?;
        }
        Ok(())
    };
    Ok(on_threads(Some(1), || {
        answer_all().map_err(|error| Error::Failed(error.to_string()))
    })?)
}
