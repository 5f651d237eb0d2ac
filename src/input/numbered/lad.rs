//! LAD: the number of vertices, then for each vertex, from 0, its degree and its neighbours.

use crate::graph::RawGraph;
use crate::input::limits;
use crate::input::stream::{Input, Words};
use crate::support::{Error, Result};

const COMMENTS: &[u8] = b"#%\x1a";

pub(crate) fn read_lad(input: &mut Input) -> Result<RawGraph> {
    let mut words = Words::new(input.next_content(COMMENTS)?.unwrap_or_default());
    let vertices = limits::vertex_count(words.integer("the number of vertices")?)?;
    words.end()?;
    let mut edges = Vec::new();
    for u in 0..vertices {
        let line = input.next_content(COMMENTS)?.ok_or_else(|| limits::ends_early(u, vertices, "vertices"))?;
        let mut words = Words::new(line);
        let degree = words.integer("a degree")?;
        let listed = words.clone().count();
        if degree != listed as u64 {
            return Err(Error::input(format!("vertex {u} has degree {degree}, but {listed} numbers follow"))
                .remedy("if the file has labels, remove them and give them with --label-file"));
        }
        for _ in 0..listed {
            edges.push([u, words.vertex(0, vertices)?]);
        }
        input.afford(2 * edges.len())?;
    }
    if input.next_content(COMMENTS)?.is_some() {
        return Err(limits::goes_on(vertices, "vertices"));
    }
    limits::edge_count(edges.len() as u64)?;
    Ok(RawGraph { vertices, edges: edges.into(), arcs: true, ..RawGraph::default() })
}
