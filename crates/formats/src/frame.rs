//! A data frame that another language holds in memory. It takes a file's way in: cells, the choice of columns, the
//! graph. Only its first rows come here as text, since its holder can number its labels faster.

use crate::builder::Builder;
use crate::edge_list::{doubts, lists};
use crate::fit::{Input, Strength};
use crate::sheet::{Layout, Sheet};
use crate::{
    Complaint, Format, GraphFile, Parsed, ReadOptions, advice, choice, matrix, quoted, quoting,
};

/// The columns' names, and some rows.
pub struct Frame {
    text: String,
}

/// Each is counted from 0.
pub struct Columns {
    pub tail: usize,
    pub head: usize,
    pub weight: Option<usize>,
}

impl Frame {
    pub fn new(rows: &[Vec<String>]) -> Self {
        let mut text = String::new();
        for row in rows {
            quoting::push_row(&mut text, row.iter());
        }
        Self { text }
    }

    fn input<'a>(&'a self, options: &'a ReadOptions) -> Input<'a> {
        Input {
            stored: Some(Format::Csv),
            ..Input::unnamed(&self.text, options)
        }
    }

    /// The graph of a whole frame that is an adjacency matrix; nothing for a table of arcs.
    pub fn as_matrix(&self, options: &ReadOptions) -> Result<Option<GraphFile>, String> {
        let input = self.input(options);
        let may_be_one = match options.format {
            Some(format) => format == Format::AdjacencyMatrix,
            None => matrix::fit(&input).is_some_and(|fit| fit.strength >= Strength::Good),
        };
        if !may_be_one {
            return Ok(None);
        }
        match choice::read(&input) {
            Ok(graph) => Ok((graph.notes[0] == Format::AdjacencyMatrix.name()).then_some(graph)),
            Err(complaint) => Err(advice::tried(complaint, &input, |options| {
                choice::read(&self.input(options))
            })
            .cause),
        }
    }

    pub fn columns(&self, options: &ReadOptions) -> Result<Columns, String> {
        let layout =
            Layout::of(&Sheet::new(&self.input(options)), options).map_err(Complaint::into_text)?;
        Ok(Columns {
            tail: layout.tail,
            head: layout.head,
            weight: layout.weight,
        })
    }

    /// Holds the choice of columns against the graph that has come out.
    pub(crate) fn raise_doubts(&self, builder: &mut Builder) -> Parsed<()> {
        let sheet = Sheet::new(&self.input(builder.options));
        let layout = Layout::of(&sheet, builder.options)?;
        doubts::raise(builder, &sheet, &layout)?;
        if let Some(list) = lists::example(&builder.graph).map(quoted) {
            builder.warn(format!("the label {list} looks like a list of vertices, but is read as one; split it, and explode the column"));
        }
        if let Some(kind) = layout.kind_column() {
            let is_undirected = |cell: &String| cell.eq_ignore_ascii_case("undirected");
            if sheet
                .first_rows(usize::MAX)?
                .iter()
                .any(|row| row.cells.get(kind).is_some_and(is_undirected))
            {
                builder.allow_undirected(0)?;
            }
        }
        Ok(())
    }
}
