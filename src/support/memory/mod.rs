//! The one memory policy.
//!
//! Two things limit memory. The caller's *budget* is part of the question: it decides how a host is cut, and so the
//! order of a listing. The *room* that the system leaves decides only how much runs at once and whether the work is
//! refused, so it never changes an answer.

mod cgroup;
mod proc_text;
mod system;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::support::{Error, Result};
use system::Room;

/// Less than this is granted without asking the system, which would take longer than a small graph does.
const NEGLIGIBLE_BYTES: u64 = 1 << 20;

/// What is kept from tables and caches, unless that is over half of the room or under an eighth.
const USUAL_RESERVE: u64 = 512 << 20;

/// A larger buffer makes writing to scratch no faster.
const MOST_BUFFER_BYTES: u64 = 16 << 20;

/// What a piece of work may use. Clones see the same room: that of the moment when one of them first needed much.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    budget: Option<u64>,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    room: OnceLock<Room>,
    claims: AtomicU64,
    claimed_bytes: AtomicU64,
}

impl Memory {
    pub(crate) fn with_budget(&self, budget: Option<u64>) -> Self {
        Self { budget, shared: self.shared.clone() }
    }

    /// As if the system had just this much to give.
    #[cfg(test)]
    pub(crate) fn with_room(&self, bytes: u64) -> Self {
        let room = Room { resident: bytes, with_swap: bytes }.into();
        Self { budget: self.budget, shared: Arc::new(Shared { room, ..Shared::default() }) }
    }

    pub(crate) fn budget(&self) -> Option<u64> {
        self.budget
    }

    fn room(&self) -> Room {
        *self.shared.room.get_or_init(Room::now)
    }

    /// The part of the room for tables and caches, which grow to any size that they are allowed. The rest is for
    /// windows, for small buffers, and for the holes that growing arrays leave.
    fn room_to_grow(&self) -> u64 {
        let room = self.room().resident;
        room - (room / 2).min(USUAL_RESERVE).max(room / 8)
    }

    /// The most that such tables and caches may take.
    pub(crate) fn limit(&self) -> u64 {
        self.room_to_grow().min(self.budget.unwrap_or(u64::MAX))
    }

    /// As much of `bytes` as the [`limit`](Self::limit) allows.
    pub(crate) fn at_most(&self, bytes: u64) -> u64 {
        bytes.min(if bytes < NEGLIGIBLE_BYTES { self.budget.unwrap_or(u64::MAX) } else { self.limit() })
    }

    /// What one buffer of a step that spills may hold. Several such buffers and the program itself fit in 64 MiB.
    pub(crate) fn buffer_bytes(&self) -> u64 {
        (self.limit() / 4).min(MOST_BUFFER_BYTES)
    }

    /// What sorting the darts of a host through scratch may hold. A larger host gets more, to keep its chunks long.
    pub(crate) fn sorting_bytes(&self, vertices: u32) -> u64 {
        (4 * u64::from(vertices)).min(self.limit() / 2).max(self.buffer_bytes())
    }

    /// An empty part of the room to grow, for tables that grow beside others.
    pub(crate) fn claim(&self) -> Claim<'_> {
        self.shared.claims.fetch_add(1, Relaxed);
        Claim { memory: self, bytes: AtomicU64::new(0) }
    }

    /// Whether a step that cannot do with less than `bytes` may start.
    #[inline]
    pub(crate) fn fits(&self, bytes: u64) -> bool {
        self.budget.is_none_or(|budget| bytes <= budget) && (bytes < NEGLIGIBLE_BYTES || bytes <= self.room().with_swap)
    }

    /// Refuses a step that does not [fit](Self::fits). `what` is the subject of "needs".
    pub(crate) fn afford(&self, what: &str, bytes: u64) -> Result<()> {
        if self.fits(bytes) { Ok(()) } else { Err(self.refusal(what, bytes, "")) }
    }

    /// Why `bytes` do not fit, and the remedy, which ends with `otherwise`.
    pub(crate) fn refusal(&self, what: &str, bytes: u64, otherwise: &str) -> Error {
        let needed = bytes.div_ceil(1 << 20);
        let need = format!("{what} needs about {needed} MiB");
        if self.budget.is_some_and(|budget| bytes > budget) {
            return Error::limit(format!("{need}, more than the memory budget"))
                .remedy(format!("raise --memory to {needed}MiB or more{otherwise}"));
        }
        let room = self.room().with_swap >> 20;
        Error::limit(format!("{need}, but the system leaves this process {room} MiB of memory"))
            .remedy(format!("give it more{otherwise}"))
    }
}

/// Bytes that are in use until this is dropped.
pub(crate) struct Claim<'a> {
    memory: &'a Memory,
    bytes: AtomicU64,
}

impl Claim<'_> {
    /// False if the claims together outgrow the room, and this one has more than an equal share of it.
    pub(crate) fn grow_to(&self, bytes: u64) -> bool {
        let Shared { claims, claimed_bytes, .. } = &*self.memory.shared;
        let more = bytes.saturating_sub(self.bytes.fetch_max(bytes, Relaxed));
        let all = claimed_bytes.fetch_add(more, Relaxed) + more;
        bytes < NEGLIGIBLE_BYTES || all.min(bytes * claims.load(Relaxed)) <= self.memory.room_to_grow()
    }

    pub(crate) fn release(&self) {
        self.memory.shared.claimed_bytes.fetch_sub(self.bytes.swap(0, Relaxed), Relaxed);
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.release();
        self.memory.shared.claims.fetch_sub(1, Relaxed);
    }
}
