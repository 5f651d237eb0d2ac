//! Between plain and induced counts: a plain copy spans exactly one induced copy, of a pattern with more edges or
//! the same one. So the relation is linear and triangular.

use std::collections::BTreeMap;

use num_bigint::BigUint;

use super::catalog::Catalog;
use crate::merge::Sums;
use crate::support::{Control, Result};

/// `(dense, sparse)`, and how many plain `sparse` one induced `dense` holds. The densest come first.
type Containments = Vec<((usize, usize), i64)>;

/// `columns` pairs the columns of a pattern with those of a connected spanning subgraph, both given by their codes.
fn containments(catalog: &Catalog, columns: impl Fn(usize, usize) -> Vec<(usize, usize)>) -> Containments {
    let mut kinds = catalog.kinds.clone();
    let mut all = Vec::new();
    kinds.sort_by_key(|kind| kind.code.count_zeros());
    for dense in kinds.into_iter().map(|kind| kind.code) {
        let subsets = std::iter::successors(Some(dense), |&code| Some(code.checked_sub(1)? & dense)).skip(1);
        let mut held = BTreeMap::new();
        for sparse in subsets.filter(|&code| catalog.kind(code).is_some()) {
            columns(dense, sparse).into_iter().for_each(|pair| *held.entry(pair).or_default() += 1);
        }
        all.extend(held);
    }
    all
}

fn of_kinds(size: usize) -> Containments {
    let catalog = Catalog::of(size);
    containments(catalog, |dense, sparse| catalog.kind(dense).zip(catalog.kind(sparse)).into_iter().collect())
}

pub(crate) fn to_plain(size: usize, induced: &[BigUint]) -> Vec<BigUint> {
    let mut plain = induced.to_vec();
    of_kinds(size).into_iter().for_each(|((dense, sparse), times)| plain[sparse] += &induced[dense] * times as u64);
    plain
}

pub(crate) fn to_induced(size: usize, counts: &mut Sums) {
    of_kinds(size).into_iter().for_each(|((dense, sparse), times)| counts.add_multiple(sparse, dense, -times));
}

/// Converts the orbits of patterns with `size` vertices, in each row of `columns` sums.
pub(crate) fn orbits_to_induced(size: usize, rows: &mut Sums, columns: usize, control: &Control) -> Result<()> {
    let catalog = Catalog::of(size);
    let containments = containments(catalog, |dense, sparse| {
        let [dense, sparse] = [dense, sparse].map(|code| catalog.orbits_of[code].map(usize::from));
        // One vertex stands for each orbit.
        (0..size).filter(|&v| !dense[..v].contains(&dense[v])).map(|v| (dense[v], sparse[v])).collect()
    });
    for row in (0..rows.len()).step_by(columns) {
        control.check()?;
        containments.iter().for_each(|&((dense, sparse), times)| rows.add_multiple(row + sparse, row + dense, -times));
    }
    Ok(())
}
