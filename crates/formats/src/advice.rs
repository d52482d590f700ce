//! Tries each flag that a reader proposes on the file, so that an error advises only what works.

use taustar_model::digits::counted;

use crate::complaint::Remedy;
use crate::fit::Input;
use crate::{Complaint, GraphFile, Parsed, ReadOptions, choice};

/// Each trial reads the whole file.
const MOST_TRIALS: usize = 16;
/// A file may need this many flags at once, such as `--header`, `--decimal` and `--undirected`.
const MOST_FLAGS: usize = 3;

/// A flag or several, and the options that they lead to.
struct Trial {
    flags: String,
    options: ReadOptions,
}

/// Replaces a complaint's remedies by words on those with which `read` succeeds. The fewest flags are tried first.
pub fn tried(
    mut complaint: Complaint,
    input: &Input,
    read: impl Fn(&ReadOptions) -> Parsed<GraphFile>,
) -> Complaint {
    let untouched = Trial {
        flags: String::new(),
        options: input.options.clone(),
    };
    let mut trials = untouched.followed_by(&std::mem::take(&mut complaint.remedies), input);
    let mut trials_left = MOST_TRIALS;
    let mut working = Vec::new();
    let mut next_fault = None;
    for _ in 0..MOST_FLAGS {
        trials.truncate(trials_left);
        trials_left -= trials.len();
        for trial in std::mem::take(&mut trials) {
            match read(&trial.options) {
                // Dropping a column always works, so it is advised beside other flags only if it leaves no doubt.
                Ok(graph)
                    if trial.options.unweighted != input.options.unweighted
                        && !graph.warnings.is_empty()
                        && !working.is_empty() => {}
                Ok(graph) => working.push(format!(
                    "{} reads it as {} and {}",
                    trial.flags.trim_start(),
                    counted(graph.labels.len(), "vertex"),
                    counted(graph.arcs.len(), "arc")
                )),
                Err(next) => {
                    trials.extend(trial.followed_by(&next.remedies, input));
                    // Under another format, a fault says nothing about the file.
                    if trial.options.format == input.options.format && next.at > complaint.at {
                        next_fault.get_or_insert(next);
                    }
                }
            }
        }
        if !working.is_empty() {
            complaint.cause += &format!(". {}", working.join("; "));
            return complaint;
        }
    }
    if let Some(next) = next_fault
        && let Some(line) = next.line_in(input.text)
        && input.stored.is_none()
    {
        complaint.cause += &format!(
            ". No flag settles this, since line {line} is at fault too: {}",
            next.cause
        );
    }
    complaint
}

impl Trial {
    fn followed_by(&self, remedies: &[Remedy], input: &Input) -> Vec<Trial> {
        let mut trials = Vec::new();
        for remedy in remedies {
            let options = remedy.applied_to(&self.options);
            let is_plausible = match remedy {
                // Some readers take almost any text, so that their success alone proves nothing.
                Remedy::Format(format) => {
                    self.options.format == input.options.format
                        && choice::may_be(
                            *format,
                            &Input {
                                options: &options,
                                ..*input
                            },
                        )
                }
                Remedy::Unweighted => options.weight.is_none(),
                _ => true,
            };
            if is_plausible && options != self.options {
                trials.push(Trial {
                    flags: format!("{} {}", self.flags, remedy.flag()),
                    options,
                });
            }
        }
        trials
    }
}
