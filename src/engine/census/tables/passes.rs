//! The dynamic program over a [`Tree`], for all patterns at once.
//!
//! The inside pass gives each vertex the table of its subtree, and finds each connected set at its last vertex. The
//! outside pass adds the table of everything else, and so has all the sets through each vertex.

use super::table::{Table, Tables};
use super::tree::Tree;
use crate::engine::census::Scope;
use crate::engine::census::catalog::Catalog;
use crate::merge::Sums;
use crate::support::{Control, Result};

/// The mask, and also the rank, of the subset of a bag that has only the bag's own vertex.
const OWN: usize = 1;

struct Passes<'a> {
    tree: &'a Tree<'a>,
    scope: Scope,
    tables: Tables,
    /// For each vertex, its subtree's table over the rest of its bag.
    inside: Vec<Table>,
    sums: Sums,
    held: u64,
    memory: u64,
    control: &'a Control,
}

impl Tree<'_> {
    /// `None` if the tables would take more than `memory` bytes.
    pub(crate) fn count(&self, scope: Scope, memory: u64, control: &Control) -> Result<Option<Sums>> {
        let tables = Tables::new(scope.size, self.bags.iter().map(|bag| bag.len()).max().unwrap_or(1));
        let inside = vec![Table::default(); self.bags.len()];
        let sums = Sums::zeros(scope.cells(self.graph.vertex_count()));
        let mut passes = Passes { tree: self, scope, tables, inside, sums, held: 0, memory, control };
        Ok((passes.inside()? && (!scope.orbits || passes.outside()?)).then_some(passes.sums))
    }
}

impl Passes<'_> {
    fn add(&mut self, cell: usize, sets: u128) {
        match i64::try_from(sets) {
            Ok(word) => self.sums.add(cell, word),
            Err(_) => self.sums.add_big(cell, sets.into()),
        }
    }

    fn join_child(&mut self, table: &Table, child: u32) -> Result<Table> {
        self.control.check()?;
        Ok(self.tables.join(table, &self.inside[child as usize], self.tree.shared_mask(child)))
    }

    fn release(&mut self, v: u32) {
        self.held -= std::mem::take(&mut self.inside[v as usize]).bytes();
    }

    fn inside(&mut self) -> Result<bool> {
        let tree = self.tree;
        let size = self.scope.size;
        for &v in &tree.order {
            let width = tree.bags[v as usize].len();
            let mut table = self.tables.unit(width);
            for &child in tree.children.neighbours(v).iter().rev() {
                table = self.join_child(&table, child)?;
            }
            if !self.scope.orbits {
                tree.children.neighbours(v).iter().for_each(|&child| self.release(child));
                for &(shape, sets) in table.terms(OWN).iter().filter(|(shape, _)| usize::from(shape.inner) + 1 == size)
                {
                    if let Some(kind) = Catalog::of(size).kind(self.tables.shapes.graph(shape).code) {
                        self.add(kind, sets);
                    }
                }
            }
            self.inside[v as usize] = self.tables.shrink(&table, (1 << width) - 1 - OWN, &tree.edges_in(v));
            self.held += self.inside[v as usize].bytes();
            if self.held > self.memory {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn outside(&mut self) -> Result<bool> {
        let tree = self.tree;
        let columns = self.scope.columns();
        let roots = tree.order.iter().filter(|&&v| tree.bags[v as usize].len() == 1);
        let mut pending: Vec<(u32, Table)> = roots.map(|&v| (v, self.tables.unit(0))).collect();
        self.held += pending.iter().map(|(_, table)| table.bytes()).sum::<u64>();
        while let Some((v, outside)) = pending.pop() {
            let width = tree.bags[v as usize].len();
            let children = tree.children.neighbours(v);
            let edges = tree.edges_in(v);
            let all = (1 << width) - 1;
            let unit = self.tables.unit(width);
            // For each child but the last, the table of the later ones.
            let mut later: Vec<Table> = Vec::new();
            for &child in children.iter().skip(1).rev() {
                later.push(self.join_child(later.last().unwrap_or(&unit), child)?);
            }
            let passing = outside.bytes() + later.iter().map(Table::bytes).sum::<u64>();
            let mut table = self.tables.join(&unit, &outside, all - OWN);
            // The latest child tends to have the largest subtree. It goes last, so that few tables wait.
            for &child in children {
                let others = later.pop().map(|later| self.tables.join(&table, &later, all));
                let beyond = self.tables.shrink(others.as_ref().unwrap_or(&table), tree.shared_mask(child), &edges);
                self.held += beyond.bytes();
                pending.push((child, beyond));
                table = self.join_child(&table, child)?;
                self.release(child);
                if self.held + passing > self.memory {
                    return Ok(false);
                }
            }
            self.held -= outside.bytes();
            for &(shape, sets) in &self.tables.shrink(&table, OWN, &edges).terms(OWN)[1..] {
                let graph = self.tables.shapes.graph(shape);
                self.add(v as usize * columns + usize::from(Catalog::of(graph.size).orbits_of[graph.code][0]), sets);
            }
        }
        Ok(true)
    }
}
