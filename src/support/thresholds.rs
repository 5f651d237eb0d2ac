//! The sizes at which the pipeline and the engines change their method. None of them changes a count.

/// They are values and not constants, so that tests reach both sides of each on hosts that brute force can check.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    /// A host with a greater degree has hubs.
    pub(crate) hub_degree: u32,
    /// Whether formulas and halves use the processor's vector instructions, or else their portable path.
    pub(crate) uses_vectors: bool,
    /// The frontier engine packs the copies of paths and cycles if there are at most this many for each vertex.
    pub(crate) chain_pieces_per_vertex: usize,
    /// A census job owns about this many vertices. It is one thread's work, so it is smaller than a count's.
    pub(crate) census_job_vertices: u64,
    /// A worker lists ahead of the caller until it holds this many numbers.
    pub(crate) numbers_ahead: usize,
    /// Threads share out a window's listing in parts of about this many numbers.
    pub(crate) part_numbers: usize,
    /// Search makes its parts longer if they are expected to take less work than this.
    pub(crate) part_nanos: f64,
    /// The opening of a listing holds up to this many numbers.
    pub(crate) opening_numbers: usize,
    /// The work of an opening's first round.
    pub(crate) opening_nanos: f64,
    /// A pattern with more vertices is large: estimates for it are not trusted, and it has too many copies to combine.
    pub(crate) small_pattern_vertices: usize,
    /// A disconnected pattern is first packed in this many of the host's vertices for each of its own.
    pub(crate) region_per_vertex: u64,
    /// Components' copies are combined when at least one combination in this many is a copy.
    pub(crate) tries_per_copy: u32,
    /// The components' first copies are cached, up to this many numbers. Later ones are listed again when needed.
    pub(crate) cached_numbers: u64,
    /// Threads share out the elimination of a graph with more vertices, in runs of this many.
    pub(crate) elimination_run: usize,
    /// A bare graph with fewer edges is embedded and packed even for one count.
    pub(crate) provisional_edges: usize,
    /// The DP walks a large window as subtrees of up to this many nodes, which threads share out.
    pub(crate) subtree_nodes: usize,
    /// At most this many stored halves share one set of bit columns.
    pub(crate) chunk_halves: usize,
    /// A packed map with more edges takes version 2. It may be lower than the format's own bound.
    pub(crate) version_1_edges: u64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            hub_degree: 48,
            uses_vectors: true,
            chain_pieces_per_vertex: 32,
            census_job_vertices: 1 << 14,
            numbers_ahead: 1 << 16,
            part_numbers: 1 << 17,
            part_nanos: 1e6,
            opening_numbers: 1 << 18,
            opening_nanos: 1e7,
            small_pattern_vertices: 12,
            region_per_vertex: 64,
            tries_per_copy: 24,
            cached_numbers: 1 << 24,
            elimination_run: 1 << 14,
            provisional_edges: 1 << 15,
            subtree_nodes: 8192,
            chunk_halves: 4096,
            version_1_edges: u64::MAX,
        }
    }
}

#[cfg(test)]
impl Thresholds {
    pub(crate) const SMALL: Self = Self {
        hub_degree: 8,
        uses_vectors: false,
        chain_pieces_per_vertex: 1,
        census_job_vertices: 4,
        numbers_ahead: 40,
        part_numbers: 100,
        part_nanos: 500.0,
        opening_numbers: 24,
        opening_nanos: 200.0,
        small_pattern_vertices: 3,
        region_per_vertex: 1,
        tries_per_copy: 3,
        cached_numbers: 60,
        elimination_run: 5,
        provisional_edges: 1,
        subtree_nodes: 24,
        chunk_halves: 7,
        version_1_edges: 20,
    };

    /// The shipped values for one seed in four, and else small ones.
    pub(crate) fn for_seed(seed: u64) -> Self {
        // Tests choose other properties by a seed's residues, so those must not decide this too.
        if seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 62 == 0 { Self::default() } else { Self::SMALL }
    }
}
