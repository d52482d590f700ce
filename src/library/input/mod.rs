//! From the user's files and options to the instance that they state.

mod answers;
mod listed_arcs;
mod statement;

use std::path::{Path, PathBuf};

use taustar_formats::labelled::Labelled;
use taustar_formats::{self as formats, Complaint, GraphFile, ReadOptions, Source, quoted, side};
use taustar_model::failure::{Failure, Fallible};

pub use self::answers::{read_cover, read_set};
use self::listed_arcs::{arrow, parallel_arcs};
pub use self::statement::{Special, Stated, VertexWeights, confirm_read_options};
use super::certificate::Certificate;
use super::event::{Event, Listener};
use super::request::excludes;
use super::solve::OwnCover;

/// An instance in files. Each field is as the command's flag of that name.
#[derive(Clone, Debug, Default)]
pub struct InstanceRequest {
    pub file: PathBuf,
    pub reading: ReadOptions,
    /// Each list is `@FILE`, one label, or labels with commas between. Likewise `blackout`.
    pub special: Option<Vec<String>>,
    pub special_arcs: Option<PathBuf>,
    pub blackout: Vec<String>,
    pub pairs: Option<PathBuf>,
    pub vertex_weights: Option<PathBuf>,
    pub add_return_arcs: bool,
    pub ignore_self_loops: bool,
}

impl InstanceRequest {
    pub fn load(&self, listener: Listener) -> Fallible<Labelled> {
        confirm_read_options(&self.reading)?;
        excludes(
            ("--vertex-weights", self.vertex_weights.is_some()),
            &[("--unweighted", self.reading.unweighted)],
        )?;
        let path = self.file.display();
        let mut warn = |warning: &String| listener(Event::Warning(format!("{path}: {warning}")));
        let file = formats::read(&self.file, &self.reading)?;
        // Told at once, since a doubt about the reading may explain an error that follows.
        file.warnings.iter().for_each(&mut warn);
        let told = file.warnings.len();
        let stated = Stated {
            problem: self.reading.problem,
            vertex_weights: self.read_vertex_weights(&file)?,
            pairs: self.read_pairs(&file)?,
            special: self.read_special(&file)?,
            blackout: self.vertices("--blackout", &self.blackout, &file)?,
            ignore_self_loops: self.ignore_self_loops,
            add_return_arcs: self.add_return_arcs,
        };
        let labelled = stated
            .on(file)
            .map_err(|cause| Failure::Input(format!("{path}: {cause}")))?;
        labelled.file.warnings[told..].iter().for_each(warn);
        Ok(labelled)
    }

    /// Opens a file that goes with the graph.
    pub fn open(&self, path: &Path) -> Fallible<Source> {
        if path == Path::new("-") && self.file == path {
            return Err(Failure::Input(
                "standard input can hold the graph or another file, not both".into(),
            ));
        }
        Ok(Source::open(path, self.reading.encoding.as_deref())?)
    }

    pub fn cover(&self, path: &Path, labelled: &Labelled) -> Fallible<OwnCover> {
        Ok(OwnCover {
            name: path.display().to_string(),
            lengths: read_cover(&self.open(path)?, labelled, self.reading.decimal)?,
        })
    }

    /// Reads a certificate, and takes the problem from it unless one is named.
    pub fn adopt_certificate(&mut self, source: &Source) -> Fallible<Certificate> {
        let certificate = Certificate::parse(source)?;
        self.reading.problem.get_or_insert(certificate.problem());
        Ok(certificate)
    }

    fn read_vertex_weights(&self, file: &GraphFile) -> Fallible<Option<VertexWeights>> {
        let Some(path) = &self.vertex_weights else {
            return Ok(None);
        };
        Ok(Some(VertexWeights {
            listed: side::vertex_weights(&self.open(path)?, &file.labels, self.reading.decimal)?,
            source: path.display().to_string(),
        }))
    }

    fn read_pairs(&self, file: &GraphFile) -> Fallible<Option<Vec<(u32, u32)>>> {
        let Some(path) = &self.pairs else {
            return Ok(None);
        };
        let source = self.open(path)?;
        let mut pairs = Vec::new();
        for (at, (first, second)) in side::pairs(&source, &file.labels)? {
            if first == second {
                let vertex = quoted(file.labels.get(first));
                let cause = format!("the vertex {vertex} is paired with itself");
                return Err(source.locate(Complaint::at(at, cause)).into());
            }
            pairs.push((first, second));
        }
        Ok(Some(pairs))
    }

    fn read_special(&self, file: &GraphFile) -> Fallible<Option<Special>> {
        if self.special.is_none() && self.special_arcs.is_none() {
            return Ok(None);
        }
        let lists = self.special.as_deref().unwrap_or_default();
        let mut special = Special {
            vertices: self.vertices("--special", lists, file)?,
            arcs: Vec::new(),
        };
        if let Some(path) = &self.special_arcs {
            let source = self.open(path)?;
            let listed = side::pairs(&source, &file.labels)?;
            let between = parallel_arcs(&file.arcs, &listed);
            if let Some(&(at, ends)) = listed.iter().find(|(_, ends)| !between.contains_key(ends)) {
                let cause = format!("the arc {} is not in the graph", arrow(file, ends));
                return Err(source.locate(Complaint::at(at, cause)).into());
            }
            special.arcs = between.into_values().flatten().collect();
        }
        Ok(Some(special))
    }

    fn vertices(&self, flag: &str, lists: &[String], file: &GraphFile) -> Fallible<Vec<u32>> {
        let find = |label: &str| {
            file.labels.find(label).ok_or_else(|| {
                let graph = self.file.display();
                Failure::Input(format!(
                    "{flag}: the vertex {} is not in {graph}",
                    quoted(label)
                ))
            })
        };
        let mut vertices = Vec::new();
        for list in lists {
            if let Some(vertex) = file.labels.find(list) {
                vertices.push(vertex);
            } else if let Some(path) = list.strip_prefix('@') {
                vertices.extend(side::vertices(&self.open(Path::new(path))?, &file.labels)?);
            } else {
                for label in list
                    .split(',')
                    .map(str::trim)
                    .filter(|label| !label.is_empty())
                {
                    vertices.push(find(label)?);
                }
            }
        }
        Ok(vertices)
    }
}
