//! Reads a list of graphs in digraph6, one to a line, in constant memory.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use taustar_formats::digraph6;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_records::hunt::Candidate;

/// Enough for a graph of 2,500 vertices. A file that is no list may have no line ends at all.
const LONGEST_LINE: u64 = 1 << 20;

pub struct List {
    /// What messages call it.
    pub name: String,
    reader: BufReader<Box<dyn Read + Send>>,
    lines_read: u64,
}

/// A graph of a list, with unit weights.
#[derive(Clone)]
pub struct Line {
    /// From 1.
    pub number: u64,
    pub candidate: Candidate,
}

impl List {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Fallible<Self> {
        if path == Path::new("-") {
            return Ok(Self::new("standard input", std::io::stdin()));
        }
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Failure::Input(format!("{name}: {error}")))?;
        Ok(Self::new(&name, file))
    }

    pub fn new(name: &str, text: impl Read + Send + 'static) -> Self {
        Self {
            name: name.into(),
            reader: BufReader::new(Box::new(text)),
            lines_read: 0,
        }
    }

    /// The next graph, as an instance of FVS or FES. Blank lines are passed over.
    pub(super) fn next(&mut self, problem: Kind) -> Fallible<Option<Line>> {
        let mut text = Vec::new();
        while text.trim_ascii().is_empty() {
            text.clear();
            self.lines_read += 1;
            let read = (&mut self.reader)
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut text);
            match read.map_err(|error| self.refusal(error))? as u64 {
                0 => return Ok(None),
                LONGEST_LINE => {
                    return Err(self.refusal("is too long for a small graph in digraph6"));
                }
                _ => {}
            }
        }
        let mut arcs = Vec::new();
        let vertices = digraph6::decode(text.trim_ascii(), &mut arcs).map_err(|cause| {
            self.refusal(format!(
                "{cause}; a list is plain text, with a graph in digraph6 on each line"
            ))
        })?;
        let elements = if problem == Kind::Fvs {
            vertices
        } else {
            arcs.len()
        };
        let candidate = Candidate {
            problem,
            vertices: vertices as u32,
            arcs,
            weights: vec![Some(1); elements],
            special: None,
            pairs: Vec::new(),
        };
        let number = self.lines_read;
        Ok(Some(Line { number, candidate }))
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::Input(format!("{}: line {}: {cause}", self.name, self.lines_read))
    }
}
