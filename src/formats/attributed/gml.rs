//! GML: nested lists of keys and values. A vertex is known by its `id`.

use super::builder::{Attributes, Builder, Owner, Uses};
use super::gml_tokens::{Token, Tokens};
use crate::error::{Error, Result};
use crate::formats::input::{Input, decode, quoted};
use crate::formats::{ReadOptions, limits};
use crate::graph::RawGraph;

/// Reads each top-level graph.
pub(crate) fn read_gml(input: &mut Input, options: &ReadOptions) -> Result<Vec<RawGraph>> {
    let mut parser = Parser { tokens: Tokens::new(input), key: String::new(), options };
    let mut graphs = Vec::new();
    while let Some(value) = parser.next_pair(Token::End)? {
        match value {
            Token::Open if parser.key == "graph" => graphs.push(parser.graph()?),
            Token::Open => parser.skip_list()?,
            _ => {}
        }
    }
    if graphs.is_empty() { Err(Error::input("there is no \"graph [ ... ]\"")) } else { Ok(graphs) }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    /// The last key, in lower case.
    key: String,
    options: &'a ReadOptions,
}

impl Parser<'_> {
    /// Reads a key and the first token of its value, or else the token that ends the list.
    fn next_pair(&mut self, end: Token) -> Result<Option<Token>> {
        let truncated = || Error::input("the file ends before its lists do").remedy("it is truncated");
        match self.tokens.next_token()? {
            token if token == end => return Ok(None),
            Token::End => return Err(truncated()),
            Token::Word if !matches!(self.tokens.bytes[0], b'0'..=b'9' | b'-' | b'+' | b'.') => {}
            Token::Open | Token::Close => return Err(Error::input("expected a key, found a bracket")),
            _ => return Err(Error::input(format!("expected a key, found {}", quoted(&self.tokens.bytes)))),
        }
        self.key.clear();
        self.key.push_str(&decode(&self.tokens.bytes));
        self.key.make_ascii_lowercase();
        match self.tokens.next_token()? {
            Token::End => Err(truncated()),
            Token::Close => Err(Error::input(format!("the key {} has no value", quoted(self.key.as_bytes())))),
            value => Ok(Some(value)),
        }
    }

    /// Visits the pairs with plain values in the list just opened and in those inside it, telling their depth.
    fn visit_list(&mut self, visit: &mut dyn FnMut(&Self, usize) -> Result<()>) -> Result<()> {
        let mut depth = 1;
        while depth > 0 {
            match self.next_pair(Token::Close)? {
                None => depth -= 1,
                Some(Token::Open) if self.key == "node" || self.key == "edge" => {
                    return Err(Error::input(format!("this {} is inside another list", self.key))
                        .remedy("close that list with \"]\""));
                }
                Some(Token::Open) => {
                    limits::check_nesting(depth)?;
                    depth += 1;
                }
                Some(_) => visit(self, depth)?,
            }
        }
        Ok(())
    }

    fn skip_list(&mut self) -> Result<()> {
        self.visit_list(&mut |_, _| Ok(()))
    }

    fn graph(&mut self) -> Result<RawGraph> {
        let mut builder = Builder::new(self.options);
        while let Some(value) = self.next_pair(Token::Close)? {
            let line = self.tokens.line();
            match (self.key.as_str(), value) {
                ("node", Token::Open) => {
                    let ([id], attributes) = self.item(Owner::Node, ["id"], &mut builder)?;
                    let v = builder.declare_node(&id).map_err(|error| error.at_line(line))?;
                    builder.describe_node(v, &attributes)?;
                }
                ("edge", Token::Open) => {
                    let ([u, v], attributes) = self.item(Owner::Edge, ["source", "target"], &mut builder)?;
                    let ends = builder.edge_ends([&u, &v], || line)?;
                    builder.add_edge(ends, &attributes, || line)?;
                }
                (_, Token::Open) => self.skip_list()?,
                ("directed", _) => builder.arcs = self.tokens.bytes != b"0",
                _ => {}
            }
        }
        builder.finish()
    }

    /// The values of the `required` keys, and the wanted attributes. Coordinates may be in an inner list.
    fn item<const N: usize>(
        &mut self,
        owner: Owner,
        required: [&str; N],
        builder: &mut Builder,
    ) -> Result<([String; N], Attributes)> {
        let line = self.tokens.line();
        let (mut values, mut attributes) = ([const { None }; N], Attributes::default());
        self.visit_list(&mut |parser, depth| {
            let key = parser.key.as_str();
            if let Some(at) = required.iter().position(|&name| name == key && depth == 1) {
                if values[at].replace(parser.tokens.text()).is_some() {
                    return Err(Error::input(format!("the key {key} is given twice")));
                }
            } else if depth == 1 {
                builder.note_name(owner, key);
            }
            let uses = Uses::of(key, owner, parser.options);
            if uses.any() && (depth == 1 || matches!(key, "x" | "y" | "z")) {
                attributes.set(uses, &parser.tokens.text())?;
            }
            Ok(())
        })?;
        if let Some(at) = values.iter().position(Option::is_none) {
            return Err(Error::input(format!("this node or edge has no {}", required[at])).at_line(line));
        }
        Ok((values.map(Option::unwrap_or_default), attributes))
    }
}
