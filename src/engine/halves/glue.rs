//! One root's copies: each chunk of stored halves, against every probing half.

use super::chunk::Chunk;
use super::columns::Columns;
use super::consumer::{Consumer, Counter, Stored};
use super::pairing::Pairing;
use super::pendant::PendantCounter;
use super::plan::{Level, Plan};
use super::walk::{Batch, KeepAll, Walk};
use crate::engine::contract::Stop;
use crate::engine::neighbourhoods::{Ball, Growth, Region};
use crate::pattern::ANY;
#[cfg(target_arch = "x86_64")]
use crate::support::cpu::Avx2;
use crate::support::cpu::{Block, Instructions, Portable};
use crate::support::meter::{Budget, Meter};

/// A span of blocks is found in one word.
const MOST_BLOCKS: usize = 64;

const ROOT_NANOS: u64 = 200;
const BATCH_NANOS: u64 = 25;

pub(super) type HalvesMeter<'a> = Meter<&'a Budget<'a>>;

pub(super) fn meter_for<'a>(budget: &'a Budget) -> HalvesMeter<'a> {
    Meter::new(budget, budget.batch())
}

/// What one thread may use. It decides the chunks, and so the order of copies.
#[derive(Clone, Copy)]
pub(super) struct Resources {
    pub(super) table_bytes: u64,
    pub(super) chunk_halves: usize,
    /// Whether to do without AVX2 even where the processor has it.
    pub(super) is_portable: bool,
}

/// One thread's scratch space.
pub(super) struct Gluer<'a> {
    plan: &'a Plan,
    resources: Resources,
    pub(super) ball: Ball,
    stored: Walk<'a>,
    probing: Walk<'a>,
    chunk: Chunk,
    columns: Columns<'a>,
    chunks_done: usize,
}

impl<'a> Gluer<'a> {
    pub(super) fn new(plan: &'a Plan, resources: Resources) -> Self {
        Self::walking(plan, &plan.probing, resources)
    }

    fn walking(plan: &'a Plan, probing: &'a [Level], resources: Resources) -> Self {
        Self {
            plan,
            resources,
            ball: Ball::default(),
            stored: Walk::new(&plan.stored),
            probing: Walk::new(probing),
            chunk: Chunk::default(),
            columns: Columns::new(plan, probing),
            chunks_done: 0,
        }
    }

    /// Grows the ball of `root`. False if the root can be seen to have no copy.
    pub(super) fn centre(&mut self, region: Region, root: u32, meter: &mut HalvesMeter) -> Result<bool, Stop> {
        let label = self.plan.stored[0].label;
        if label != ANY && region.host.vertex_labels.get(root as usize) != Some(&label) {
            return meter.spend(1).map(|()| false);
        }
        let growth = self.ball.grow(region, self.plan.reach, root);
        meter.spend(self.ball.nanos)?;
        if growth == Growth::TooLarge { Err(Stop::Declined) } else { Ok(growth == Growth::Whole) }
    }

    /// Hands over the pairs in the current ball. The work does not depend on earlier calls.
    pub(super) fn glue(
        &mut self,
        region: Region,
        consumer: &mut impl Consumer,
        meter: &mut HalvesMeter,
    ) -> Result<(), Stop> {
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = Avx2::detect().filter(|_| !self.resources.is_portable) {
            return cpu.outline(
                #[inline(always)]
                || self.glue_with(cpu, region, consumer, meter),
            );
        }
        self.glue_with(Portable, region, consumer, meter)
    }

    #[inline(always)]
    fn glue_with(
        &mut self,
        cpu: impl Instructions,
        region: Region,
        consumer: &mut impl Consumer,
        meter: &mut HalvesMeter,
    ) -> Result<(), Stop> {
        let Self { plan, resources, ball, stored, probing, chunk, columns, chunks_done } = self;
        let block_bytes = (columns.table_count() + consumer.table_count()) * ball.vertices().len() * size_of::<Block>();
        let blocks = (resources.table_bytes / block_bytes as u64).min(MOST_BLOCKS as u64) as usize;
        let capacity = resources.chunk_halves.min(blocks * Block::BITS);
        if capacity == 0 {
            return Err(Stop::Declined);
        }
        *chunks_done = 0;
        stored.admit(ball, region, plan.skips_least);
        stored.restart();
        probing.admit(ball, region, false);
        probing.restart();
        meter.spend(ROOT_NANOS + probing.take_nanos())?;
        let mut taken = 0;
        let mut has_more = true;
        while has_more {
            chunk.clear();
            while has_more && chunk.len() < capacity {
                let Batch { prefix, tails } = stored.batch();
                if taken == tails.len() {
                    has_more = stored.advance(ball, &mut KeepAll);
                    taken = 0;
                    meter.spend(BATCH_NANOS + stored.take_nanos())?;
                } else {
                    let end = tails.len().min(taken + capacity - chunk.len());
                    chunk.push(Batch { prefix, tails: &tails[taken..end] });
                    taken = end;
                }
            }
            if chunk.len() == 0 {
                break;
            }
            meter.spend(columns.build(ball, chunk, probing.restart()))?;
            meter.spend(consumer.start_chunk(Stored { ball, chunk, columns }))?;
            while probing.advance(ball, columns) {
                let mut nanos = BATCH_NANOS + probing.take_nanos();
                let batch = probing.batch();
                if !batch.tails.is_empty() {
                    let parent_level = batch.prefix.len();
                    let (shared, span) = columns.partners(parent_level);
                    let tables = [columns.of_level(parent_level), columns.of_level(parent_level + 1)];
                    let pairing = Pairing { batch, marks: probing.states(), shared, span, tables };
                    nanos += consumer.take(cpu, Stored { ball, chunk, columns }, &pairing);
                }
                meter.spend(nanos)?;
            }
            meter.spend(probing.take_nanos() + consumer.finish_chunk(cpu, Stored { ball, chunk, columns }))?;
            *chunks_done += 1;
        }
        Ok(())
    }

    /// About what share of a root was done when its gluing stopped.
    pub(super) fn progress(&self) -> f64 {
        let chunks_done = self.chunks_done as f64;
        self.stored.progress() * (chunks_done + self.probing.progress() % 1.0) / (chunks_done + 1.0)
    }
}

/// A gluer that only counts, and so may leave a pendant level unwalked.
pub(super) struct RootCounter<'a> {
    pub(super) gluer: Gluer<'a>,
    pendant: Option<PendantCounter<'a>>,
}

impl<'a> RootCounter<'a> {
    pub(super) fn new(plan: &'a Plan, resources: Resources) -> Self {
        let pendant = plan.pendant_twins.map(|_| PendantCounter::new(plan));
        let walked = &plan.probing[..plan.probing.len() - usize::from(pendant.is_some())];
        Self { gluer: Gluer::walking(plan, walked, resources), pendant }
    }

    pub(super) fn count(&mut self, region: Region, root: u32, meter: &mut HalvesMeter) -> Result<u128, Stop> {
        if !self.gluer.centre(region, root, meter)? {
            return Ok(0);
        }
        if let (Some(pendant), Some(twins)) = (&mut self.pendant, self.gluer.plan.pendant_twins) {
            pendant.start_root(&self.gluer.ball, region);
            self.gluer.glue(region, pendant, meter)?;
            return Ok(pendant.maps / u128::from(twins));
        }
        let mut counter = Counter::default();
        self.gluer.glue(region, &mut counter, meter)?;
        Ok(counter.0)
    }
}
