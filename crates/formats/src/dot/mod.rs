//! Graphviz's DOT. The parser is ours: graphviz-rust rejects `a -> {b c}`, which real files use.

mod lexer;
mod scopes;

use rustc_hash::FxHashMap;

use self::lexer::{Lexer, Token};
use self::scopes::{Attributes, Scopes, set};
use super::builder::{Builder, MAX_NESTING};
use super::weights::Owner;
use super::{Complaint, Parsed, quoted};
use crate::fit::{Fit, Input, Strength};

/// What stands at one end of an arrow.
enum Endpoint {
    Vertices(Vec<u32>),
    Subgraph(usize),
}

struct Parser<'a, 'b> {
    lexer: Lexer<'a>,
    builder: &'b mut Builder<'a>,
    directed: bool,
    strict: bool,
    /// The arcs that a later statement can name again: those with a `key`, and all of a strict graph.
    known_arcs: FxHashMap<(u32, u32, Option<String>), u32>,
    scopes: Scopes,
}

pub fn fit(input: &Input) -> Option<Fit> {
    let mut lexer = Lexer::new(input.text).ok()?;
    let is_keyword =
        |word: &String| ["strict", "graph", "digraph"].contains(&word.to_lowercase().as_str());
    if !matches!(&lexer.token, Token::Word(word) if is_keyword(word)) {
        return None;
    }
    // A second keyword and a name may follow, and a bad name may fall into pieces.
    for _ in 0..5 {
        lexer.advance().ok()?;
        match lexer.token {
            Token::Mark('{') => {
                // NetworkX writes the arc from `graph` to `x` as `graph x {}` or `graph x {'weight': 1}`.
                let body = &input.text[lexer.at + 1..];
                let is_dictionary = body.starts_with('\'')
                    || body
                        .strip_prefix('}')
                        .is_some_and(|rest| !rest.trim().is_empty());
                return Fit::when(
                    !is_dictionary,
                    Strength::Certain,
                    "it starts as a graph of Graphviz does",
                );
            }
            Token::Mark(_) | Token::End => return None,
            _ => {}
        }
    }
    None
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let lexer = Lexer::new(builder.text)?;
    let mut parser = Parser {
        lexer,
        builder,
        directed: true,
        strict: false,
        known_arcs: FxHashMap::default(),
        scopes: Scopes::new(),
    };
    parser.strict = parser.keyword("strict")?;
    let at = parser.lexer.at;
    if parser.keyword("graph")? {
        parser.builder.allow_undirected(at)?;
        parser.directed = false;
    } else if !parser.keyword("digraph")? {
        return Err(parser.expected("'digraph'"));
    }
    if parser.lexer.token != Token::Mark('{') {
        parser.identifier()?;
    }
    parser.block(0)?;
    parser.mark(';')?;
    if parser.lexer.token == Token::End {
        Ok(())
    } else {
        Err(parser.expected("the end of the file, after one graph"))
    }
}

impl Parser<'_, '_> {
    fn expected(&self, what: &str) -> Complaint {
        let found = match &self.lexer.token {
            Token::Word(text) | Token::Text(text) => quoted(text),
            Token::Arrow { directed } => quoted(if *directed { "->" } else { "--" }),
            Token::Mark(mark) => format!("'{mark}'"),
            Token::End => "the end of the file".into(),
        };
        Complaint::at(self.lexer.at, format!("expected {what}, not {found}"))
    }

    fn skip_if(&mut self, present: bool) -> Parsed<bool> {
        if present {
            self.lexer.advance()?;
        }
        Ok(present)
    }

    fn keyword(&mut self, keyword: &str) -> Parsed<bool> {
        self.skip_if(
            matches!(&self.lexer.token, Token::Word(word) if word.eq_ignore_ascii_case(keyword)),
        )
    }

    fn mark(&mut self, mark: char) -> Parsed<bool> {
        self.skip_if(self.lexer.token == Token::Mark(mark))
    }

    /// A name, or several joined by `+`.
    fn identifier(&mut self) -> Parsed<String> {
        let mut name = String::new();
        loop {
            let (Token::Word(part) | Token::Text(part)) = &self.lexer.token else {
                return Err(self.expected("a name"));
            };
            name.push_str(part);
            self.lexer.advance()?;
            if !self.mark('+')? {
                return Ok(name);
            }
        }
    }

    /// Any number of `[…]`.
    fn attributes(&mut self) -> Parsed<Attributes> {
        let mut attributes = Attributes::new();
        while self.mark('[')? {
            while !self.mark(']')? {
                let name = self.identifier()?;
                let value = if self.mark('=')? {
                    self.identifier()?
                } else {
                    String::new()
                };
                set(&mut attributes, name, value);
                if !self.mark(',')? {
                    self.mark(';')?;
                }
            }
        }
        Ok(attributes)
    }

    /// `{ … }`.
    fn block(&mut self, depth: usize) -> Parsed<()> {
        if depth > MAX_NESTING {
            return Err(Complaint::at(
                self.lexer.at,
                format!("subgraphs are nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        if !self.mark('{')? {
            return Err(self.expected("'{'"));
        }
        while !self.mark('}')? {
            if self.keyword("node")? {
                let attributes = self.attributes()?;
                self.scopes.set_defaults(Owner::Vertex, attributes);
            } else if self.keyword("edge")? {
                let attributes = self.attributes()?;
                self.scopes.set_defaults(Owner::Arc, attributes);
            } else if self.keyword("graph")? {
                self.attributes()?;
            } else if !self.mark(';')? {
                self.statement(depth)?;
            }
        }
        Ok(())
    }

    /// Nodes, a subgraph, or a chain of arrows between such.
    fn statement(&mut self, depth: usize) -> Parsed<()> {
        let at = self.lexer.at;
        let mut chain = vec![self.endpoint(depth)?];
        while let Token::Arrow { directed } = self.lexer.token {
            if directed != self.directed {
                return Err(self.expected(if self.directed {
                    "'->' in a digraph"
                } else {
                    "'--' in a graph"
                }));
            }
            self.lexer.advance()?;
            chain.push(self.endpoint(depth)?);
        }
        let attributes = self.attributes()?;
        if let [Endpoint::Vertices(vertices)] = &chain[..] {
            for &vertex in vertices {
                self.offer(at, Owner::Vertex, vertex, &attributes);
            }
        }
        for ends in chain.windows(2) {
            let [tails, heads] = [&ends[0], &ends[1]].map(|end| match end {
                Endpoint::Vertices(vertices) => vertices.clone(),
                Endpoint::Subgraph(scope) => self.scopes.members(*scope),
            });
            self.builder
                .confirm_room(at, tails.len().saturating_mul(heads.len()))?;
            for tail in tails {
                for &head in &heads {
                    self.arrow(at, tail, head, &attributes)?;
                }
            }
        }
        Ok(())
    }

    /// Makes an arc, or finds it again. Only a new one gets the defaults.
    fn arrow(&mut self, at: usize, tail: u32, head: u32, attributes: &Attributes) -> Parsed<()> {
        let (first, second) = if self.directed {
            (tail, head)
        } else {
            (tail.min(head), tail.max(head))
        };
        let key = attributes
            .iter()
            .find(|attribute| attribute.0 == "key")
            .map(|attribute| attribute.1.clone());
        let arc = match self.known_arcs.get(&(first, second, key.clone())) {
            Some(&arc) => arc,
            // A strict graph has no room for a second arc under another key.
            None if self.known_arcs.contains_key(&(first, second, None)) => return Ok(()),
            None => {
                let arc = self.builder.link(at, tail, head, self.directed)?;
                if self.strict {
                    self.known_arcs.insert((first, second, None), arc);
                }
                if key.is_some() {
                    self.known_arcs.insert((first, second, key), arc);
                }
                self.offer(at, Owner::Arc, arc, &self.scopes.defaults(Owner::Arc));
                arc
            }
        };
        self.offer(at, Owner::Arc, arc, attributes);
        Ok(())
    }

    fn endpoint(&mut self, depth: usize) -> Parsed<Endpoint> {
        let is_named = self.keyword("subgraph")? && self.lexer.token != Token::Mark('{');
        let name = is_named.then(|| self.identifier()).transpose()?;
        if is_named || self.lexer.token == Token::Mark('{') {
            let scope = self.scopes.enter(name);
            if self.lexer.token == Token::Mark('{') {
                self.block(depth + 1)?;
            }
            self.scopes.leave();
            return Ok(Endpoint::Subgraph(scope));
        }
        let mut vertices = Vec::new();
        loop {
            let at = self.lexer.at;
            let name = self.identifier()?;
            let known = self.builder.graph.labels.len();
            // `rankdir = LR` sets an attribute of the graph.
            if self.mark('=')? {
                return self.identifier().map(|_| Endpoint::Vertices(vertices));
            }
            while self.mark(':')? {
                self.identifier()?;
            }
            let vertex = self.builder.vertex(&name);
            if vertex as usize == known {
                self.offer(
                    at,
                    Owner::Vertex,
                    vertex,
                    &self.scopes.defaults(Owner::Vertex),
                );
            }
            self.scopes.include(vertex);
            vertices.push(vertex);
            if !self.mark(',')? {
                return Ok(Endpoint::Vertices(vertices));
            }
        }
    }

    fn offer(&mut self, at: usize, owner: Owner, index: u32, attributes: &Attributes) {
        for (name, value) in attributes {
            self.builder.attribute(at, owner, index, name, value);
        }
    }
}
