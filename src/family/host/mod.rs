//! Readies a host for frontier-based search: blocks, folded chains, and a narrow order of the edges.

mod blocks;
mod cost;
mod fold;
pub(super) mod frontier;
mod layout;
mod order;
mod unfold;

pub(crate) use cost::cost as order_cost;
pub(crate) use layout::narrow_edge_order;
pub(super) use layout::{Core, Layout, Scope};
pub(super) use unfold::unfold;
