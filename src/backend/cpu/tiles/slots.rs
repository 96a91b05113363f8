//! The traces of one pack of cells, in its slots of the thread's scratch area.

use super::tile::{SIDE_FLUX, SIDE_VALUE, SideRows};
use crate::backend::cpu::simd::lanes::{Indices, Lanes};
use crate::scheme::frame::Trace;
use crate::scheme::number::real::Vec4;
use crate::scheme::reconstruction::polynomial::CellTraces;

/// The offset of each lane's slot from the first lane's slot for the same side.
const LANE_SLOTS: Indices = [0, 3, 6, 9, 12, 15, 18, 21];

pub struct PackSlots<'a, R: Lanes, F> {
    simd: R,
    slots: &'a mut [SideRows<R>],
    /// A callback that gets the number of each trace as it is stored. Those calls are spread over the arithmetic,
    /// which makes them the places to prefetch for the next pack.
    on_store: F,
}

#[inline(always)]
pub fn read_trace<R: Lanes>(simd: R, sides: &[SideRows<R>], slots: Indices, point: usize) -> Trace<R> {
    Trace {
        value: simd.gather(sides, slots, 3 * point),
        d_normal: simd.gather(sides, slots, 3 * point + 1),
        d_tangent: simd.gather(sides, slots, 3 * point + 2),
    }
}

/// The fluxes and the values that the faces left in a pack's slots. Spare lanes hold meaningless numbers.
#[inline(always)]
pub fn read_transfers<R: Lanes>(simd: R, sides: &[SideRows<R>], first_slot: u32) -> [[Vec4<R>; 3]; 2] {
    let slots = &sides[first_slot as usize..][..3 * R::WIDTH];
    let mut rows = [[Vec4::splat(simd); 3]; 2];
    for side in 0..3 {
        rows[0][side] = simd.gather(&slots[side..], LANE_SLOTS, SIDE_FLUX);
        rows[1][side] = simd.gather(&slots[side..], LANE_SLOTS, SIDE_VALUE);
    }
    rows
}

impl<'a, R: Lanes, F> PackSlots<'a, R, F> {
    #[inline(always)]
    pub fn new(simd: R, sides: &'a mut [SideRows<R>], first_slot: u32, on_store: F) -> Self {
        PackSlots { simd, slots: &mut sides[first_slot as usize..][..3 * R::WIDTH], on_store }
    }
}

impl<R: Lanes, F: Fn(usize)> CellTraces<R> for PackSlots<'_, R, F> {
    #[inline(always)]
    fn get(&self, side: usize) -> [Trace<R>; 2] {
        let slots = &self.slots[side..];
        [read_trace(self.simd, slots, LANE_SLOTS, 0), read_trace(self.simd, slots, LANE_SLOTS, 1)]
    }

    #[inline(always)]
    fn set(&mut self, side: usize, point: usize, trace: Trace<R>) {
        let slots = &mut self.slots[side..];
        R::scatter(trace.value, slots, LANE_SLOTS, 3 * point);
        R::scatter(trace.d_normal, slots, LANE_SLOTS, 3 * point + 1);
        R::scatter(trace.d_tangent, slots, LANE_SLOTS, 3 * point + 2);
        (self.on_store)(2 * side + point);
    }
}
