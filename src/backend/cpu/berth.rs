//! The traces of one pack of cells, in the thread's scratch area.

use super::lanes::{Indices, Lanes};
use super::tile::SideRows;
use crate::scheme::face::Transfer;
use crate::scheme::gas::Trace;
use crate::scheme::sides::Sides;

/// From one side's slot in the first lane.
const LANE_SLOTS: Indices = [0, 3, 6, 9, 12, 15, 18, 21];

pub struct Berth<'a, R: Lanes, F> {
    like: R,
    slots: &'a mut [SideRows<R>],
    /// Prefetches one share of what the next pack needs.
    fetch: F,
}

#[inline(always)]
pub fn read_trace<R: Lanes>(like: R, sides: &[SideRows<R>], slots: Indices, point: usize) -> Trace<R> {
    Trace {
        value: like.gather(sides, slots, 3 * point),
        d_normal: like.gather(sides, slots, 3 * point + 1),
        d_tangent: like.gather(sides, slots, 3 * point + 2),
    }
}

/// What the faces left in a pack's berth. Spare lanes hold nonsense.
#[inline(always)]
pub fn read_transfer<R: Lanes>(like: R, sides: &[SideRows<R>], berth: u32, side: usize) -> Transfer<R> {
    let slots = &sides[berth as usize..][..3 * R::WIDTH][side..];
    Transfer { flux: like.gather(slots, LANE_SLOTS, 0), value: like.gather(slots, LANE_SLOTS, 1) }
}

impl<'a, R: Lanes, F> Berth<'a, R, F> {
    #[inline(always)]
    pub fn new(like: R, sides: &'a mut [SideRows<R>], berth: u32, fetch: F) -> Self {
        Berth { like, slots: &mut sides[berth as usize..][..3 * R::WIDTH], fetch }
    }
}

impl<R: Lanes, F: Fn(usize)> Sides<R> for Berth<'_, R, F> {
    #[inline(always)]
    fn get(&self, side: usize) -> [Trace<R>; 2] {
        let slots = &self.slots[side..];
        [read_trace(self.like, slots, LANE_SLOTS, 0), read_trace(self.like, slots, LANE_SLOTS, 1)]
    }

    #[inline(always)]
    fn set(&mut self, side: usize, point: usize, trace: Trace<R>) {
        let slots = &mut self.slots[side..];
        R::scatter(trace.value, slots, LANE_SLOTS, 3 * point);
        R::scatter(trace.d_normal, slots, LANE_SLOTS, 3 * point + 1);
        R::scatter(trace.d_tangent, slots, LANE_SLOTS, 3 * point + 2);
    }

    #[inline(always)]
    fn pause(&self, count: usize) {
        (self.fetch)(count);
        // Without a barrier, the compiler gathers the pauses into one.
        std::hint::black_box(());
    }
}
