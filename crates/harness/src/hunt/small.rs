//! All small digraphs and tournaments, as nauty lists them, and the worst of each list. The experiment `small` shows these.

use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use taustar_formats::digraph6;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::hunt::{Candidate, ListRecord, WorstListed};

use super::among::{ListResult, worst_among};
use super::evaluate::Evaluator;
use super::list::List;
use super::search::Budget;

/// The experiment's file, without the graphs that are found here.
pub const EXPERIMENT: &str = include_str!("../../experiments/small.toml");

/// All graphs of one kind and size, one of each shape.
#[derive(Clone, Copy)]
pub struct Graphs {
    pub are_tournaments: bool,
    pub vertices: u32,
    /// From the OEIS: A000273 for digraphs, and A000568 for tournaments.
    pub count: u64,
}

pub const LISTS: [Graphs; 11] = [
    digraphs(3, 16),
    digraphs(4, 218),
    digraphs(5, 9_608),
    digraphs(6, 1_540_944),
    tournaments(3, 2),
    tournaments(4, 4),
    tournaments(5, 12),
    tournaments(6, 56),
    tournaments(7, 456),
    tournaments(8, 6_880),
    tournaments(9, 191_536),
];

const fn digraphs(vertices: u32, count: u64) -> Graphs {
    Graphs {
        are_tournaments: false,
        vertices,
        count,
    }
}

const fn tournaments(vertices: u32, count: u64) -> Graphs {
    Graphs {
        are_tournaments: true,
        ..digraphs(vertices, count)
    }
}

impl Graphs {
    /// Such as `digraphs-5`.
    pub fn name(&self) -> String {
        let kind = if self.are_tournaments {
            "tournaments"
        } else {
            "digraphs"
        };
        format!("{kind}-{}", self.vertices)
    }

    /// Refuses if nauty is missing.
    pub fn confirm_listable(&self) -> Fallible {
        self.commands().map(drop)
    }

    /// Each reads what the one before it writes, and the last writes the list.
    fn commands(&self) -> Fallible<Vec<Command>> {
        let vertices = self.vertices.to_string();
        if self.are_tournaments {
            Ok(vec![nauty("gentourng", &["-z", &vertices])?])
        } else {
            Ok(vec![nauty("geng", &[&vertices])?, nauty("directg", &[])?])
        }
    }

    /// The worst graph for each evaluator, from one pass. Anything less than the whole list is an error.
    pub fn worst(
        &self,
        evaluators: &[Evaluator],
        budget: &Budget,
        watch: &mut dyn FnMut(&ListResult),
    ) -> Fallible<ListRecord> {
        let problem = evaluators[0].plan.problem;
        let broken =
            |cause: String| Failure::Broken(format!("{}, {problem}: {cause}", self.name()));
        let mut programs = Programs::default();
        let list = programs.start(self.commands()?, &self.name())?;
        let result = worst_among(evaluators.to_vec(), list, budget, watch)?;
        if let Some(faulty) = result.faulty {
            let graph = encoded(&faulty.candidate)?;
            return Err(broken(format!(
                "on the graph {graph}: {}",
                faulty.fault.message
            )));
        }
        if result.graphs != self.count {
            return Err(broken(format!(
                "nauty gave {} graphs, but there are {}",
                result.graphs, self.count
            )));
        }
        let mut worst = Vec::new();
        for (evaluator, tally) in evaluators.iter().zip(result.tallies) {
            let objective = &evaluator.plan;
            let Some(listed) = tally.worst.filter(|_| tally.out_of_time == 0) else {
                return Err(broken(format!(
                    "{objective} is not known for every graph with a cycle"
                )));
            };
            let fraction = evaluator.fraction(&listed.candidate.instance(), &listed.measure)?;
            let fraction =
                fraction.ok_or_else(|| broken(format!("{objective} has no exact value")))?;
            worst.push(WorstListed {
                rounding: objective.subject.as_ref().map(|maker| maker.name().into()),
                ratio: listed.measure.ratio(),
                fraction: fraction.to_string(),
                ties: listed.ties,
                line: listed.line,
                digraph6: encoded(&listed.candidate)?,
                largest_cost: tally.largest_value,
            });
        }
        Ok(ListRecord {
            list: self.name(),
            problem,
            graphs: result.graphs,
            worst,
        })
    }
}

fn encoded(graph: &Candidate) -> Fallible<String> {
    digraph6::encode(graph.vertices as usize, &graph.arcs).map_err(Failure::Broken)
}

/// Debian puts `nauty-` before the programs' names.
fn nauty(program: &str, arguments: &[&str]) -> Fallible<Command> {
    let names = [format!("nauty-{program}"), program.into()];
    let folders: Vec<PathBuf> =
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
    let mut paths =
        (names.iter()).flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    let Some(path) = paths.find(|path| path.is_file()) else {
        return Err(Failure::Input(format!(
            "the experiment small takes its graphs from nauty, but neither {} is found; install the package nauty",
            names.join(" nor ")
        )));
    };
    let mut command = Command::new(path);
    command.arg("-q").args(arguments);
    Ok(command)
}

/// They end when this is dropped.
#[derive(Default)]
struct Programs(Vec<Child>);

impl Programs {
    fn start(&mut self, commands: Vec<Command>, name: &str) -> Fallible<List> {
        let mut output = None;
        for mut command in commands {
            let input = output.take().map_or(Stdio::null(), Stdio::from);
            let started = command.stdin(input).stdout(Stdio::piped()).spawn();
            let mut child = started
                .map_err(|error| Failure::Broken(format!("cannot start {command:?}: {error}")))?;
            output = child.stdout.take();
            self.0.push(child);
        }
        Ok(List::new(
            name,
            output.expect("the last program's output is piped"),
        ))
    }
}

impl Drop for Programs {
    fn drop(&mut self) {
        for child in &mut self.0 {
            _ = child.kill();
            _ = child.wait();
        }
    }
}
