//! A block of dart heads, at two bytes each.
//!
//! In breadth-first order, nearby darts point into three narrow bands: the layer before, their own and the next. So a
//! run of darts has four bases, and a dart's code is two bits of base and fourteen of distance from it.

use std::ops::Range;

use rkyv::{Archive, Serialize};

const RUN: usize = 256;
const DISTANCE_BITS: u32 = 14;
const BAND: u32 = 1 << DISTANCE_BITS;

#[derive(Archive, Serialize)]
pub(super) struct HeadBlock {
    bases: Vec<[u32; 4]>,
    codes: Vec<u16>,
    /// The place and the head of each dart that lies in no band, by place.
    strays: Vec<[u32; 2]>,
}

impl HeadBlock {
    pub(super) fn new(heads: &[u32]) -> Self {
        let mut block = Self { bases: Vec::new(), codes: Vec::with_capacity(heads.len()), strays: Vec::new() };
        for run in heads.chunks(RUN) {
            if let Some(bases) = covering_bases(run) {
                block.codes.extend(run.iter().map(|&head| {
                    let mut code = head - bases[0];
                    for band in 1..4 {
                        let within = head.wrapping_sub(bases[band]).wrapping_add(band as u32 * BAND);
                        code = if head >= bases[band] { within } else { code };
                    }
                    code as u16
                }));
                block.bases.push(bases);
                continue;
            }
            let bases = busiest_bases(run);
            for &head in run {
                let band = (0..).zip(bases).find(|&(_, base)| head.wrapping_sub(base) < BAND);
                if band.is_none() {
                    block.strays.push([block.codes.len() as u32, head]);
                }
                block.codes.push(band.map_or(0, |(band, base)| band * BAND + head - base) as u16);
            }
            block.bases.push(bases);
        }
        block
    }
}

/// Ascending bases whose bands hold all of `run`, if four are enough.
fn covering_bases(run: &[u32]) -> Option<[u32; 4]> {
    let lowest_from =
        |floor: u32| run.iter().fold(u32::MAX, |low, &head| low.min(if head >= floor { head } else { u32::MAX }));
    let (mut bases, mut floor) = ([u32::MAX; 4], 0);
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
        let (mut best, mut start) = (0..0, 0);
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
    /// Appends the heads in `range`. `None` if the block is too short.
    pub(super) fn decode(&self, range: Range<usize>, heads: &mut Vec<u32>) -> Option<()> {
        let first = heads.len();
        let mut at = range.start;
        while at < range.end {
            let end = range.end.min((at / RUN + 1) * RUN);
            let stored = self.bases.get(at / RUN)?;
            // With its band's bits taken off the base, a code is added whole.
            let bases = [0, 1, 2, 3].map(|band| stored[band as usize].to_native().wrapping_sub(band * BAND));
            heads.extend(self.codes.get(at..end)?.iter().map(|code| {
                let code = u32::from(code.to_native());
                bases[(code >> DISTANCE_BITS) as usize].wrapping_add(code)
            }));
            at = end;
        }
        let skipped = self.strays.partition_point(|[place, _]| (place.to_native() as usize) < range.start);
        for [place, head] in &self.strays[skipped..] {
            let Some(place) = Some(place.to_native() as usize).filter(|place| range.contains(place)) else { break };
            heads[first + place - range.start] = head.to_native();
        }
        Some(())
    }
}
