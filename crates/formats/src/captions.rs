//! The names that a file gives its vertices beside their ids. `--label` makes them the labels.

use super::{Complaint, GraphFile, Labels, Parsed, quoted};
use crate::quoting::as_graphviz_text;

/// The attributes that are shown beside the ids unless `--label` names one.
const USUAL_NAMES: [&str; 2] = ["label", "name"];

#[derive(Default)]
pub struct Captions {
    /// By vertex; empty where it has none.
    texts: Vec<String>,
    /// The attribute that they are from.
    attribute: String,
    /// Its place among the usual names; nothing until a caption has come.
    rank: Option<usize>,
}

impl Captions {
    pub fn offer(&mut self, wanted: Option<&str>, vertex: u32, name: &str, value: &str) {
        let rank = match wanted {
            Some(wanted) => wanted.eq_ignore_ascii_case(name).then_some(0),
            None => USUAL_NAMES
                .iter()
                .position(|usual| usual.eq_ignore_ascii_case(name)),
        };
        let best = self.rank.unwrap_or(usize::MAX);
        // To Graphviz, \N is the node's own id.
        let Some(rank) =
            rank.filter(|&rank| rank <= best && !value.trim().is_empty() && value != "\\N")
        else {
            return;
        };
        if rank < best {
            *self = Self {
                texts: Vec::new(),
                attribute: name.into(),
                rank: Some(rank),
            };
        }
        self.texts
            .resize(self.texts.len().max(vertex as usize + 1), String::new());
        // A drawing's label is broken into lines, and XML may be indented.
        let is_laid_out =
            value.contains('\n') && (name.eq_ignore_ascii_case("label") || value.trim() != value);
        self.texts[vertex as usize] = if is_laid_out {
            value.split_whitespace().collect::<Vec<_>>().join(" ")
        } else {
            value.into()
        };
    }

    /// Keeps them for the summary, if they say more than the labels do.
    pub fn show_in(self, graph: &mut GraphFile) {
        let differs = |(text, vertex): (&String, u32)| {
            let label = graph.labels.get(vertex);
            !text.is_empty() && text != label && *text != as_graphviz_text(label)
        };
        if self.texts.iter().zip(0..).any(differs) {
            let name = &self.attribute;
            graph.notes.push(format!(
                "vertices named by id; --label {name} names them by that attribute"
            ));
            graph.captions = self.texts;
        }
    }

    /// Names each vertex that has the attribute by it. `valid` describes the attributes that there are.
    pub fn rename(self, graph: &mut GraphFile, wanted: &str, valid: &str) -> Parsed<()> {
        if self.rank.is_none() {
            let missing = Complaint::of_file(format!(
                "no vertex has the attribute {}; {valid}",
                quoted(wanted)
            ));
            return if wanted.eq_ignore_ascii_case("id") {
                Ok(())
            } else {
                Err(missing)
            };
        }
        let mut labels = Labels::default();
        for vertex in 0..graph.labels.len() as u32 {
            let text = self
                .texts
                .get(vertex as usize)
                .filter(|text| !text.is_empty());
            let label = text.map_or(graph.labels.get(vertex), String::as_str);
            let first = labels.intern(label);
            if first != vertex {
                let [label, first, second] =
                    [label, graph.labels.get(first), graph.labels.get(vertex)].map(quoted);
                return Err(Complaint::of_file(format!(
                    "the vertices {first} and {second} would both be called {label}; leave out --label to name them by id"
                )));
            }
        }
        graph.labels = labels;
        graph.notes.push(format!(
            "vertices named by the attribute {}",
            quoted(wanted)
        ));
        Ok(())
    }
}
