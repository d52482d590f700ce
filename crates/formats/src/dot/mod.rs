//! Graphviz's DOT. The parser is ours: graphviz-rust rejects `a -> {b c}`, which real files use.

mod lexer;

use rustc_hash::FxHashMap;

use self::lexer::{Lexer, Token};
use super::builder::{Builder, MAX_NESTING, Owner};
use super::{Complaint, Parsed, quoted};

type Attributes = Vec<(String, String)>;

/// The attributes that new nodes and edges get.
#[derive(Clone, Default)]
struct Defaults {
    node: Attributes,
    edge: Attributes,
}

struct Parser<'a, 'b> {
    lexer: Lexer<'a>,
    builder: &'b mut Builder<'a>,
    directed: bool,
    /// In a strict graph, the one arc between each two vertices.
    strict: Option<FxHashMap<(u32, u32), u32>>,
    subgraphs: FxHashMap<String, Vec<u32>>,
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut parser = Parser {
        lexer: Lexer::new(builder.text)?,
        builder,
        directed: true,
        strict: None,
        subgraphs: FxHashMap::default(),
    };
    parser.strict = parser.keyword("strict")?.then(FxHashMap::default);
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
    parser.block(Defaults::default(), 0)?;
    parser.mark(';')?;
    if parser.lexer.token == Token::End { Ok(()) } else { Err(parser.expected("the end of the file, after one graph")) }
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
        present.then(|| self.lexer.advance()).transpose().map(|_| present)
    }

    fn keyword(&mut self, keyword: &str) -> Parsed<bool> {
        self.skip_if(matches!(&self.lexer.token, Token::Word(word) if word.eq_ignore_ascii_case(keyword)))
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

    /// Any number of `[…]`, added to `attributes`.
    fn attributes(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        while self.mark('[')? {
            while !self.mark(']')? {
                let name = self.identifier()?;
                let value = if self.mark('=')? { self.identifier()? } else { String::new() };
                attributes.retain(|known| known.0 != name);
                attributes.push((name, value));
                _ = self.mark(',')? || self.mark(';')?;
            }
        }
        Ok(())
    }

    /// `{ … }`. Returns the vertices named in it.
    fn block(&mut self, mut defaults: Defaults, depth: usize) -> Parsed<Vec<u32>> {
        if depth > MAX_NESTING {
            return Err(Complaint::at(
                self.lexer.at,
                format!("subgraphs are nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        if !self.mark('{')? {
            return Err(self.expected("'{'"));
        }
        let mut members = Vec::new();
        while !self.mark('}')? {
            if self.keyword("node")? {
                self.attributes(&mut defaults.node)?;
            } else if self.keyword("edge")? {
                self.attributes(&mut defaults.edge)?;
            } else if self.keyword("graph")? {
                self.attributes(&mut Vec::new())?;
            } else if !self.mark(';')? {
                members.extend(self.statement(&defaults, depth)?);
            }
        }
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    /// Nodes, a subgraph, or a chain of arrows between such. Returns the vertices named in it.
    fn statement(&mut self, defaults: &Defaults, depth: usize) -> Parsed<Vec<u32>> {
        let at = self.lexer.at;
        let mut chain = vec![self.endpoint(defaults, depth)?];
        while let Token::Arrow { directed } = self.lexer.token {
            if directed != self.directed {
                return Err(self.expected(if self.directed { "'->' in a digraph" } else { "'--' in a graph" }));
            }
            self.lexer.advance()?;
            chain.push(self.endpoint(defaults, depth)?);
        }
        let mut attributes = if chain.len() == 1 { Vec::new() } else { defaults.edge.clone() };
        self.attributes(&mut attributes)?;
        if let [vertices] = &chain[..] {
            vertices.iter().for_each(|&vertex| self.offer(at, Owner::Vertex, vertex, &attributes));
        }
        for (tail, head) in chain
            .windows(2)
            .flat_map(|pair| pair[0].iter().flat_map(|&tail| pair[1].iter().map(move |&head| (tail, head))))
        {
            let ends = if self.directed { (tail, head) } else { (tail.min(head), tail.max(head)) };
            let known = self.strict.as_ref().and_then(|arcs| arcs.get(&ends).copied());
            let arc = known.map_or_else(|| self.builder.link(at, tail, head, self.directed), Ok)?;
            self.strict.iter_mut().for_each(|arcs| _ = arcs.insert(ends, arc));
            self.offer(at, Owner::Arc, arc, &attributes);
        }
        Ok(chain.concat())
    }

    fn endpoint(&mut self, defaults: &Defaults, depth: usize) -> Parsed<Vec<u32>> {
        let named = self.keyword("subgraph")? && self.lexer.token != Token::Mark('{');
        if named {
            let name = self.identifier()?;
            let added = if self.lexer.token == Token::Mark('{') {
                self.block(defaults.clone(), depth + 1)?
            } else {
                Vec::new()
            };
            let members = self.subgraphs.entry(name).or_default();
            members.extend(added);
            members.sort_unstable();
            members.dedup();
            return Ok(members.clone());
        }
        if self.lexer.token == Token::Mark('{') {
            return self.block(defaults.clone(), depth + 1);
        }
        let mut vertices = Vec::new();
        loop {
            let (at, name, known) = (self.lexer.at, self.identifier()?, self.builder.graph.labels.len());
            // `rankdir = LR` sets an attribute of the graph.
            if self.mark('=')? {
                return self.identifier().map(|_| vertices);
            }
            while self.mark(':')? {
                self.identifier()?;
            }
            let vertex = self.builder.vertex(&name);
            if vertex as usize == known {
                self.offer(at, Owner::Vertex, vertex, &defaults.node);
            }
            vertices.push(vertex);
            if !self.mark(',')? {
                return Ok(vertices);
            }
        }
    }

    fn offer(&mut self, at: usize, owner: Owner, index: u32, attributes: &Attributes) {
        attributes.iter().for_each(|(name, value)| self.builder.attribute(at, owner, index, name, value));
    }
}
