//! DIMACS (`p edge` with `e` lines, `p sp` with `a` lines) and PACE (`p tw` with bare pairs).

use super::pairs::Pairs;
use crate::graph::{RawGraph, SpilledGraph};
use crate::input::stream::{Input, LineParser, Words, parse_lines, quoted};
use crate::input::{ReadOptions, limits};
use crate::support::{Control, Error, Result};

const COMMENTS: &[u8] = b"cC#%\x1a";

pub(crate) fn read_dimacs(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let no_problem = || Error::input("expected a problem line such as \"p edge VERTICES EDGES\" before the edges");
    let mut words = Words::new(input.next_content(COMMENTS)?.ok_or_else(no_problem)?);
    let (Some(b"p" | b"P"), Some(problem)) = (words.next(), words.next()) else { return Err(no_problem()) };
    let problem = problem.to_ascii_lowercase();
    if matches!(&problem[..], b"cnf" | b"wcnf" | b"hs" | b"htd" | b"aux") {
        return Err(Error::input(format!("a {} problem is not a graph", quoted(&problem))));
    }
    let mut vertices = words.integer("the number of vertices")?;
    if problem == b"ocr" {
        vertices = vertices.saturating_add(words.integer("the number of vertices on the second side")?);
    }
    let mut dimacs = Dimacs(Pairs::new(vertices, words.integer("the number of edges")?, options)?);
    dimacs.0.are_arcs = matches!(&problem[..], b"sp" | b"max" | b"min");
    parse_lines(input, &mut dimacs)?;

    let control = input.control();
    let declared = dimacs.0.declared;
    let mut raw = dimacs.0.finish(control)?;
    let found = raw.edges.len();
    // Some colouring benchmarks declare each edge once and list it from both ends.
    let simple = || {
        SpilledGraph::from_edges(
            raw.vertices,
            raw.edges.iter().copied(),
            control.memory.sorting_bytes(raw.vertices),
            control,
        )
    };
    if found == 2 * declared && simple()?.edge_count() == declared {
        raw.arcs |= found > 0;
    } else if found < declared {
        return Err(limits::ends_early(found as u64, declared as u64, "edges"));
    } else if found > declared {
        return Err(Error::input(format!("there are {found} edges, but the header declares {declared}"))
            .remedy("correct the header"));
    }
    Ok(raw)
}

struct Dimacs(Pairs);

impl LineParser for Dimacs {
    type ParsedBlock = Vec<[u32; 2]>;

    fn scan(&self, block: &[u8]) -> Option<Self::ParsedBlock> {
        self.0.scan(block, b"ae")
    }

    fn append(&mut self, parsed: Self::ParsedBlock) -> bool {
        self.0.append(parsed)
    }

    fn make_room(&mut self, control: &Control) -> Result<()> {
        self.0.make_room(control)
    }

    fn parse_next(&mut self, input: &mut Input) -> Result<()> {
        let Some(line) = input.next_content(COMMENTS)? else { return Ok(()) };
        let mut words = Words::new(line);
        if !line[0].is_ascii_digit() {
            match words.next().unwrap_or_default() {
                b"e" | b"E" | b"a" | b"A" => {}
                // Vertex weights, coordinates and parameters.
                b"n" | b"N" | b"v" | b"V" | b"d" | b"D" | b"x" | b"X" => return Ok(()),
                other => return Err(Error::input(format!("expected an edge, found {}", quoted(other)))),
            }
        }
        if self.0.edges.len() == 2 * self.0.declared {
            return Err(limits::goes_on(self.0.declared as u64, "edges"));
        }
        let ends = self.0.read_ends(&mut words)?;
        self.0.edges.push(ends);
        if let Some(weights) = &mut self.0.weights {
            weights.push(words.weight()?);
        }
        Ok(())
    }
}
