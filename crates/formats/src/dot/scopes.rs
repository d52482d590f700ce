//! The graph and its subgraphs, as Graphviz keeps them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::weights::Owner;

pub type Attributes = Vec<(String, String)>;

pub fn set(attributes: &mut Attributes, name: String, value: String) {
    attributes.retain(|known| known.0 != name);
    attributes.push((name, value));
}

#[derive(Default)]
struct Scope {
    parent: Option<usize>,
    /// Those that it sets itself, for vertices and for arcs. They last when it is opened again.
    defaults: [Attributes; 2],
    /// With those of its subgraphs.
    members: BTreeSet<u32>,
    /// A subgraph's name is local to its parent.
    children: FxHashMap<String, usize>,
}

pub struct Scopes {
    all: Vec<Scope>,
    current: usize,
}

impl Scopes {
    pub fn new() -> Self {
        Self {
            all: vec![Scope::default()],
            current: 0,
        }
    }

    /// Enters a subgraph of the current one, and returns its number.
    pub fn enter(&mut self, name: Option<String>) -> usize {
        let fresh = self.all.len();
        let child = name.map_or(fresh, |name| {
            *self.all[self.current].children.entry(name).or_insert(fresh)
        });
        if child == fresh {
            self.all.push(Scope {
                parent: Some(self.current),
                ..Scope::default()
            });
        }
        self.current = child;
        child
    }

    pub fn leave(&mut self) {
        self.current = self.all[self.current]
            .parent
            .expect("only a subgraph is left");
    }

    pub fn include(&mut self, vertex: u32) {
        let mut scope = self.current;
        // The graph itself has every vertex, and so keeps no list.
        while let Some(parent) = self.all[scope].parent
            && self.all[scope].members.insert(vertex)
        {
            scope = parent;
        }
    }

    pub fn members(&self, scope: usize) -> Vec<u32> {
        self.all[scope].members.iter().copied().collect()
    }

    pub fn set_defaults(&mut self, owner: Owner, attributes: Attributes) {
        let defaults = &mut self.all[self.current].defaults[owner as usize];
        for (name, value) in attributes {
            set(defaults, name, value);
        }
    }

    /// What a new vertex or arc gets here.
    pub fn defaults(&self, owner: Owner) -> Attributes {
        let mut found = Attributes::new();
        for scope in std::iter::successors(Some(self.current), |&scope| self.all[scope].parent) {
            for (name, value) in &self.all[scope].defaults[owner as usize] {
                if found.iter().all(|(inner, _)| inner != name) {
                    found.push((name.clone(), value.clone()));
                }
            }
        }
        found
    }
}
