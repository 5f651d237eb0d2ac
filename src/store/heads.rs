//! A block of dart heads, at two bytes each.
//!
//! In breadth-first order, nearby darts point into three narrow bands: the layer before, their own and the next. So a
//! run of darts has four bases, and a dart's code is two bits of base and fourteen of distance from it.

use rkyv::{Archive, Serialize};

use super::flat::Flat;

const RUN: usize = 256;
const DISTANCE_BITS: u32 = 14;
const BAND: u32 = 1 << DISTANCE_BITS;

#[derive(Archive, Serialize)]
pub(super) struct HeadBlock {
    bases: Flat<[u32; 4]>,
    codes: Flat<u16>,
    /// The place and the head of each dart that lies in no band, by place.
    exceptions: Flat<[u32; 2]>,
}

impl HeadBlock {
    pub(super) fn new(heads: &[u32]) -> Self {
        let mut all_bases = Vec::new();
        let mut codes = Vec::with_capacity(heads.len());
        let mut exceptions = Vec::new();
        for run in heads.chunks(RUN) {
            if let Some(bases) = covering_bases(run) {
                codes.extend(run.iter().map(|&head| {
                    let mut code = head - bases[0];
                    for (band, &base) in bases.iter().enumerate().skip(1) {
                        let within = head.wrapping_sub(base).wrapping_add(band as u32 * BAND);
                        code = if head >= base { within } else { code };
                    }
                    code as u16
                }));
                all_bases.push(bases);
                continue;
            }
            let bases = busiest_bases(run);
            for &head in run {
                let band = (0..).zip(bases).find(|&(_, base)| head.wrapping_sub(base) < BAND);
                if band.is_none() {
                    exceptions.push([codes.len() as u32, head]);
                }
                codes.push(band.map_or(0, |(band, base)| band * BAND + head - base) as u16);
            }
            all_bases.push(bases);
        }
        Self { bases: Flat(all_bases), codes: Flat(codes), exceptions: Flat(exceptions) }
    }
}

/// Ascending bases whose bands hold all of `run`, if four are enough.
fn covering_bases(run: &[u32]) -> Option<[u32; 4]> {
    let lowest_from =
        |floor: u32| run.iter().fold(u32::MAX, |low, &head| low.min(if head >= floor { head } else { u32::MAX }));
    let mut bases = [u32::MAX; 4];
    let mut floor = 0;
    for base in &mut bases {
        *base = lowest_from(floor);
        if *base == u32::MAX {
            return Some(bases);
        }
        floor = *base + BAND;
    }
    (lowest_from(floor) == u32::MAX).then_some(bases)
}

/// Four times, the band that holds most of what is left of `run`.
fn busiest_bases(run: &[u32]) -> [u32; 4] {
    let mut left = run.to_vec();
    left.sort_unstable();
    [(); 4].map(|()| {
        let mut best = 0..0;
        let mut start = 0;
        for end in 0..left.len() {
            while left[end] - left[start] >= BAND {
                start += 1;
            }
            if end + 1 - start > best.len() {
                best = start..end + 1;
            }
        }
        left.drain(best).next().unwrap_or(0)
    })
}

impl ArchivedHeadBlock {
    /// Fills `heads` with those from place `start` on. `None` if the block is too short.
    #[inline(always)]
    pub(super) fn decode(&self, start: usize, heads: &mut [u32]) -> Option<()> {
        let mut at = start;
        let range = start..start + heads.len();
        while at < range.end {
            let end = range.end.min((at / RUN + 1) * RUN);
            let [a, b, c, d] = self.bases.get(at / RUN)?.map(|base| base.to_native());
            // Each band that a code has passed adds the gap to the next. Unlike a look-up, this vectorises anywhere.
            let gaps = [b.wrapping_sub(a), c.wrapping_sub(b), d.wrapping_sub(c)].map(|gap| gap.wrapping_sub(BAND));
            for (head, code) in heads[at - start..end - start].iter_mut().zip(self.codes.get(at..end)?) {
                let code = u32::from(code.to_native());
                let gap = |band: u32| if code >= band * BAND { gaps[band as usize - 1] } else { 0 };
                *head = a.wrapping_add(code).wrapping_add(gap(1)).wrapping_add(gap(2)).wrapping_add(gap(3));
            }
            at = end;
        }
        let skipped = self.exceptions.partition_point(|[place, _]| (place.to_native() as usize) < start);
        for [place, head] in &self.exceptions[skipped..] {
            let Some(slot) = heads.get_mut((place.to_native() as usize).wrapping_sub(start)) else { break };
            *slot = head.to_native();
        }
        Some(())
    }
}
