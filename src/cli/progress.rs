//! The line that shows the progress of a long solve or a hunt, on a terminal only.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use taustar_model::digits::significant;
use taustar_solvers::pipeline::Progress;

/// A solve that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(500);

pub struct ProgressLine(ProgressBar);

impl ProgressLine {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        Self(ProgressBar::no_length().with_style(style))
    }

    /// The text is made only if it is shown.
    pub fn say(&self, elapsed: Duration, text: impl FnOnce() -> String) {
        if elapsed >= QUIET && !self.0.is_hidden() {
            self.0
                .set_message(format!("{:.0} s  {}", elapsed.as_secs_f64(), text()));
        }
    }

    pub fn show(&self, progress: Progress) {
        self.say(progress.elapsed, || {
            let mut line = progress.stage.to_string();
            if let Some(bounds) = progress.so_far.and_then(|outcome| outcome.bounds.as_ref()) {
                line += &format!(
                    "  τ* from {} to {}",
                    significant(bounds.lower, 7),
                    significant(bounds.upper, 7)
                );
            }
            if let Some(best) = progress.so_far.and_then(|outcome| outcome.best.as_ref()) {
                line += &format!("  cost {}", significant(best.cost, 7));
            }
            line
        });
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
