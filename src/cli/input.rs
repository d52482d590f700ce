//! The instance options, and the instance that they state.

use std::path::{Path, PathBuf};

use clap::Args;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::names;
use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{
    self as formats, Complaint, Decimal, Format, GraphFile, ReadOptions, Source, Weights, quoted,
    side,
};
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::instance::{Instance, Kind, Scope};

#[derive(Args)]
pub struct InstanceArguments {
    /// The graph, or - for standard input
    pub file: PathBuf,

    /// What to remove [default: fvs]
    #[arg(long, value_parser = names!(Kind), help_heading = "Instance")]
    pub problem: Option<Kind>,
    /// Count only the cycles through these vertices
    #[arg(long, value_name = "A,B|@FILE", help_heading = "Instance")]
    special: Option<Vec<String>>,
    /// Count only the cycles through these arcs: 'tail head' per line
    #[arg(long, value_name = "FILE", help_heading = "Instance")]
    special_arcs: Option<PathBuf>,
    /// Never remove these vertices
    #[arg(long, value_name = "A,B|@FILE", help_heading = "Instance")]
    blackout: Vec<String>,
    /// For the problems with pairs: 'source sink' per line
    #[arg(long, value_name = "FILE", conflicts_with_all = ["special", "special_arcs"], help_heading = "Instance")]
    pairs: Option<PathBuf>,
    /// For multicut: add each missing arc from a sink to its source
    #[arg(long, help_heading = "Instance")]
    add_return_arcs: bool,
    /// For fvs: 'vertex weight' per line; other vertices weigh 1
    #[arg(
        long,
        value_name = "FILE",
        conflicts_with = "unweighted",
        help_heading = "Instance"
    )]
    vertex_weights: Option<PathBuf>,
    /// Do not count a self-loop as a cycle
    #[arg(long, help_heading = "Instance")]
    ignore_self_loops: bool,

    /// The column of the tails, by name or from 1
    #[arg(
        long,
        value_name = "COLUMN",
        requires = "target",
        help_heading = "Reading"
    )]
    source: Option<String>,
    /// The column of the heads, by name or from 1
    #[arg(
        long,
        value_name = "COLUMN",
        requires = "source",
        help_heading = "Reading"
    )]
    target: Option<String>,
    /// The attribute that names the vertices
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    label: Option<String>,
    /// The column or attribute that holds the weights
    #[arg(
        long,
        value_name = "NAME",
        conflicts_with = "unweighted",
        help_heading = "Reading"
    )]
    weight: Option<String>,
    /// Ignore the file's weights
    #[arg(long, help_heading = "Reading")]
    unweighted: bool,
    /// Cancel opposite arcs against each other, as LOLIB's normal form does
    #[arg(long, help_heading = "Reading")]
    margins: bool,
    /// The file's format [default: told from its name and content]
    #[arg(long, value_parser = names!(Format), help_heading = "Reading")]
    format: Option<Format>,
    /// Read each edge as two arcs
    #[arg(long, help_heading = "Reading")]
    undirected: bool,
    /// The table's first row names its columns
    #[arg(long, conflicts_with = "no_header", help_heading = "Reading")]
    header: bool,
    /// The table's first row is an arc
    #[arg(long, help_heading = "Reading")]
    no_header: bool,
    /// The decimal mark [default: told from the numbers]
    #[arg(long, value_parser = names!(Decimal), help_heading = "Reading")]
    pub decimal: Option<Decimal>,
    /// The text's encoding [default: UTF-8, UTF-16 or else Windows-1252]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,
}

impl InstanceArguments {
    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            weight: self.weight.clone(),
            unweighted: self.unweighted,
            undirected: self.undirected,
            header: (self.header || self.no_header).then_some(self.header),
            decimal: self.decimal,
            encoding: self.encoding.clone(),
            problem: self.problem,
            source: self.source.clone(),
            target: self.target.clone(),
            label: self.label.clone(),
            margins: self.margins,
            for_any_problem: false,
        }
    }

    pub fn load(&self) -> Fallible<Labelled> {
        let mut file = formats::read(&self.file, &self.read_options())?;
        let warn =
            |warning: &String| notice(format_args!("warning: {}: {warning}", self.file.display()));
        file.warnings.iter().for_each(warn);
        let warned = file.warnings.len();
        if let Some(path) = &self.vertex_weights {
            if let Some(kind) = self.problem.or(file.kind).filter(|&kind| kind != Kind::Fvs) {
                return Err(Failure::Input(format!(
                    "--vertex-weights is for fvs; the weights of {kind} are the arcs' in the graph file"
                )));
            }
            let mut values = vec![1.0; file.labels.len()];
            side::vertex_weights(&self.open(path)?, &file.labels, self.decimal)?
                .into_iter()
                .for_each(|(vertex, weight)| values[vertex as usize] = weight);
            file.vertex_weights = Some(Weights {
                values,
                source: path.display().to_string(),
            });
        }
        let statement = Statement {
            kind: self.problem,
            scope: self.scope(&file)?,
            blackout: self.vertices("--blackout", &self.blackout, &file)?,
            ignore_self_loops: self.ignore_self_loops,
            add_return_arcs: self.add_return_arcs,
        };
        let labelled = Labelled::new(file, statement)
            .map_err(|cause| Failure::Input(format!("{}: {cause}", self.file.display())))?;
        labelled.file.warnings[warned..].iter().for_each(warn);
        Ok(labelled)
    }

    pub fn open(&self, path: &Path) -> Fallible<Source> {
        if path == Path::new("-") && self.file == path {
            return Err(Failure::Input(
                "standard input can hold the graph or another file, not both".into(),
            ));
        }
        Ok(Source::open(path, self.encoding.as_deref())?)
    }

    fn scope(&self, file: &GraphFile) -> Fallible<Option<Scope>> {
        if let Some(path) = &self.pairs {
            let source = self.open(path)?;
            let pairs = side::pairs(&source, &file.labels)?;
            if let Some(&(at, (vertex, _))) =
                pairs.iter().find(|(_, (source, sink))| source == sink)
            {
                Err(source.locate(Complaint::at(
                    at,
                    format!(
                        "the vertex {} is paired with itself",
                        quoted(file.labels.get(vertex))
                    ),
                )))?;
            }
            return Ok(Some(Scope::Pairs(
                pairs.into_iter().map(|(_, pair)| pair).collect(),
            )));
        }
        if self.special.is_none() && self.special_arcs.is_none() {
            return Ok(None);
        }
        let vertices = self.vertices(
            "--special",
            self.special.as_deref().unwrap_or_default(),
            file,
        )?;
        let Some(path) = &self.special_arcs else {
            return Ok(Some(Scope::Through {
                vertices,
                arcs: Vec::new(),
            }));
        };
        let source = self.open(path)?;
        let listed = side::pairs(&source, &file.labels)?;
        let copies = copies_of(&file.arcs, &listed);
        if let Some(&(at, ends)) = listed.iter().find(|(_, ends)| !copies.contains_key(ends)) {
            Err(source.locate(Complaint::at(
                at,
                format!("the arc {} is not in the graph", arrow(file, ends)),
            )))?;
        }
        Ok(Some(Scope::Through {
            vertices,
            arcs: copies.into_values().flatten().collect(),
        }))
    }

    /// Each list is `@FILE`, one label, or labels with commas between.
    fn vertices(&self, flag: &str, lists: &[String], file: &GraphFile) -> Fallible<Vec<u32>> {
        let mut vertices = Vec::new();
        for list in lists {
            match (file.labels.find(list), list.strip_prefix('@')) {
                (Some(vertex), _) => vertices.push(vertex),
                (None, Some(path)) => {
                    vertices.extend(side::vertices(&self.open(Path::new(path))?, &file.labels)?)
                }
                (None, None) => {
                    for label in list
                        .split(',')
                        .map(str::trim)
                        .filter(|label| !label.is_empty())
                    {
                        let missing = || {
                            Failure::Input(format!(
                                "{flag}: the vertex {} is not in {}",
                                quoted(label),
                                self.file.display()
                            ))
                        };
                        vertices.push(file.labels.find(label).ok_or_else(missing)?);
                    }
                }
            }
        }
        Ok(vertices)
    }
}

pub fn arrow(file: &GraphFile, (tail, head): (u32, u32)) -> String {
    format!(
        "{} -> {}",
        quoted(file.labels.get(tail)),
        quoted(file.labels.get(head))
    )
}

/// An undirected edge may be listed from either end.
pub fn as_in_the_graph(
    mut listed: Vec<side::Located<(u32, u32)>>,
    instance: &Instance,
) -> Vec<side::Located<(u32, u32)>> {
    if instance.kind == Kind::UndirectedMulticut {
        let edges: FxHashSet<_> = instance.arcs.iter().collect();
        let is_turned =
            |ends: (u32, u32)| !edges.contains(&ends) && edges.contains(&(ends.1, ends.0));
        listed
            .iter_mut()
            .filter(|(_, ends)| is_turned(*ends))
            .for_each(|(_, ends)| *ends = (ends.1, ends.0));
    }
    listed
}

/// For each listed tail and head that the graph has, its parallel arcs.
pub fn copies_of(
    arcs: &[(u32, u32)],
    listed: &[side::Located<(u32, u32)>],
) -> FxHashMap<(u32, u32), Vec<u32>> {
    let wanted: FxHashSet<_> = listed.iter().map(|(_, ends)| *ends).collect();
    let mut copies = FxHashMap::<_, Vec<u32>>::default();
    arcs.iter()
        .zip(0..)
        .filter(|(ends, _)| wanted.contains(ends))
        .for_each(|(&ends, arc)| copies.entry(ends).or_default().push(arc));
    copies
}
