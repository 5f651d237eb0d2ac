//! The engines: a window in, its series or its copies out.

pub(crate) mod census;
pub(crate) mod decomposition;
pub(crate) mod dp;
pub(crate) mod search;
#[cfg(test)]
pub(crate) mod testing;
