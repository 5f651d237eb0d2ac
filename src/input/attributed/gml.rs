//! GML: nested lists of keys and values. A vertex is known by its `id`.

use rustc_hash::FxHashSet;

use super::attributes::{Attributes, Owner, Uses};
use super::builder::Builder;
use super::gml_tokens::{Token, Tokens};
use crate::graph::{Ids, RawGraph};
use crate::input::stream::{Input, decode, parse_u64, quoted};
use crate::input::{ReadOptions, limits};
use crate::support::{Error, Result};

/// A graph's first key may name the attribute that holds its ids, since other programs want `id` to be a number.
pub(crate) const GML_ID_KEY: &str = "idkey";

/// Reads each top-level graph.
pub(crate) fn read_gml(input: &mut Input, options: &ReadOptions) -> Result<Vec<RawGraph>> {
    let control = input.control().clone();
    let mut parser = Parser {
        tokens: Tokens::new(input),
        key: String::new(),
        written_key: String::new(),
        numbers: Numbers::default(),
    };
    let mut graphs = Vec::new();
    while let Some(value) = parser.next_pair(Token::End)? {
        match value {
            Token::Open if parser.key == "graph" => {
                graphs.push(parser.graph(options)?);
                let numbers = std::mem::take(&mut parser.numbers);
                if options.vertex_id.is_none()
                    && options.vertex_label.is_none()
                    && numbers.could_be_ids(&graphs[graphs.len() - 1])
                {
                    control.notice(
                        "vertices are known by their GML id, but their labels are other numbers, as networkx writes \
                         its nodes; pass --vertex-id label or --vertex-id id",
                    );
                }
            }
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
    written_key: String,
    numbers: Numbers,
}

/// The labels of a graph's nodes that are numbers.
#[derive(Default)]
struct Numbers {
    distinct: FxHashSet<u64>,
    /// Whether one is not its node's place, from 0.
    has_other: bool,
}

impl Numbers {
    fn add(&mut self, label: &[u8]) {
        if let Some(number) = parse_u64(label) {
            self.has_other |= number != self.distinct.len() as u64;
            self.distinct.insert(number);
        }
    }

    fn could_be_ids(&self, raw: &RawGraph) -> bool {
        self.has_other && raw.ids == Ids::From(0) && self.distinct.len() == raw.vertices as usize
    }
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
        self.written_key.clear();
        self.written_key.push_str(&decode(&self.tokens.bytes));
        self.key.clone_from(&self.written_key);
        self.key.make_ascii_lowercase();
        match self.tokens.next_token()? {
            Token::End => Err(truncated()),
            Token::Close => Err(Error::input(format!("the key {} has no value", quoted(self.key.as_bytes())))),
            value => Ok(Some(value)),
        }
    }

    /// Visits the pairs with plain values in the list just opened and in those inside it, telling their depth.
    fn visit_list(&mut self, visit: &mut dyn FnMut(&mut Self, usize) -> Result<()>) -> Result<()> {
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

    fn graph(&mut self, options: &ReadOptions) -> Result<RawGraph> {
        let mut next = self.next_pair(Token::Close)?;
        let mut options = options.clone();
        if next == Some(Token::String) && self.key == GML_ID_KEY {
            options.vertex_id.get_or_insert_with(|| self.tokens.text());
        }
        let mut builder = Builder::new(&options);
        while let Some(value) = next {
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
            next = self.next_pair(Token::Close)?;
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
        let mut values = [const { None }; N];
        let mut attributes = Attributes::default();
        self.visit_list(&mut |parser, depth| {
            let key = parser.key.as_str();
            if let Some(at) = required.iter().position(|&name| name == key && depth == 1) {
                if values[at].replace(parser.tokens.text()).is_some() {
                    return Err(Error::input(format!("the key {key} is given twice")));
                }
            } else if depth == 1 {
                builder.note_name(owner, &parser.written_key);
                if owner == Owner::Node && key == "label" {
                    parser.numbers.add(&parser.tokens.bytes);
                }
            }
            let uses = Uses::of(&parser.written_key, owner, builder.options);
            if uses.any() && (depth == 1 || matches!(key, "x" | "y" | "z")) {
                attributes.set(uses, &parser.tokens.text());
            }
            Ok(())
        })?;
        if let Some(at) = values.iter().position(Option::is_none) {
            return Err(Error::input(format!("this node or edge has no {}", required[at])).at_line(line));
        }
        Ok((values.map(Option::unwrap_or_default), attributes))
    }
}
