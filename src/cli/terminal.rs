//! Shows a job's events: warnings on standard error, and a line of progress on a terminal only.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use taustar_model::digits::{counted, significant};
use taustar_model::failure::{Fallible, notice};
use taustar_solvers::pipeline::Progress;

use crate::library::event::{Event, Listener};

/// A job that ends sooner shows no progress.
const QUIET: Duration = Duration::from_millis(500);

/// Does a job, and clears the line of progress after it.
pub fn watch<T>(job: impl FnOnce(Listener) -> Fallible<T>) -> Fallible<T> {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
    let line = ProgressBar::no_length().with_style(style);
    let result = job(&mut |event| show(&line, event));
    line.finish_and_clear();
    result
}

fn show(line: &ProgressBar, event: Event) {
    let say = |text: String| line.suspend(|| notice(text));
    let set_progress = |elapsed: Duration, text: String| {
        if elapsed >= QUIET {
            line.set_message(format!("{:.0} s  {text}", elapsed.as_secs_f64()));
        }
    };
    match event {
        Event::Warning(message) => say(format!("warning: {message}")),
        Event::Note(message) => say(format!("note: {message}")),
        Event::Solving(progress) => set_progress(progress.elapsed, describe(&progress)),
        Event::Hunting {
            elapsed,
            steps,
            objective,
            ratio,
        } => {
            let ratio = ratio.map_or("none".into(), |ratio| significant(ratio, 5));
            set_progress(elapsed, format!("{steps} instances  {objective}: {ratio}"));
        }
        Event::RunStarts {
            experiment,
            calls,
            folder,
        } => {
            // Without this handler the run would stop just the same, only in silence.
            _ = taustar_system::before_ending_on_signal(|| {
                notice("\ninterrupted: the results so far are stored, and the same command resumes")
            });
            say(format!(
                "{experiment}: {} to make, into {}",
                counted(calls, "call"),
                folder.display()
            ));
        }
    }
}

fn describe(progress: &Progress) -> String {
    let mut text = progress.stage.to_string();
    let Some(outcome) = progress.so_far else {
        return text;
    };
    if let Some(bounds) = &outcome.bounds {
        text += &format!(
            "  τ* from {} to {}",
            significant(bounds.lower, 7),
            significant(bounds.upper, 7)
        );
    }
    if let Some(best) = &outcome.best {
        text += &format!("  cost {}", significant(best.cost, 7));
    }
    text
}
