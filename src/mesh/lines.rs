//! Lines of strongly coupled cells for the implicit solver, coloured so that those of a colour are solved in parallel.

use super::{Mesh, distance};
use crate::twin::constants::shared;
use rayon::prelude::*;
use std::iter::successors;
use std::ops::Range;

/// Longer lines would converge little sooner, and leave a GPU with too few to share out.
const LONGEST_LINE: usize = 32;
/// Across faces whose coupling is over `STIFF_COUPLING`, a line may be this long. A wake cut or a thin layer whose line
/// ended among such cells would converge slowly or never.
const LONGEST_STIFF_LINE: usize = 128;
/// This coupling is about the aspect ratio of the face's cells.
const STIFF_COUPLING: f32 = 100.0;
/// A line touches at most two more lines than it has members, which bounds the number of colours.
pub const MOST_COLOURS: usize = LONGEST_STIFF_LINE + 3;

shared! {
    /// The Gauss-Seidel sweeps of an iteration, which start from any coarse levels' solution. With eight, some
    /// hypersonic runs take twice the iterations.
    pub const SWEEPS: usize = 12;
}

/// A cell of a line.
#[derive(Clone, Copy, Debug)]
pub struct Member {
    pub cell: u32,
    /// The cell's sides, starting with the one toward the member before it, and ending with the one toward the next.
    pub sides: [u8; 3],
}

pub struct Lines {
    pub members: Vec<Member>,
    /// Each colour's lines as ranges of `members`, longest first. No two of a colour touch, and no line touches itself.
    pub colours: Vec<Vec<Range<usize>>>,
}

/// A range of a mesh's cells, which are numbered from the range's start.
struct Part<'a> {
    mesh: &'a Mesh,
    cells: Range<usize>,
}

impl Part<'_> {
    /// The cell across a side, and its own number for that side.
    fn across(&self, cell: usize, side: usize) -> Option<(usize, usize)> {
        let link = self.mesh.links[self.cells.start + cell][side] as usize;
        self.cells.contains(&(link / 3)).then(|| (link / 3 - self.cells.start, link % 3))
    }

    fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> {
        (0..3).filter_map(move |side| Some(self.across(cell, side)?.0))
    }

    /// Each inner face's coupling and slot, strongest first. The coupling is its length over the distance between its
    /// cells, so thin layers come first.
    fn faces_by_strength(&self) -> Vec<(f32, u32)> {
        let face = |slot: usize| {
            let (other, _) = self.across(slot / 3, slot % 3).filter(|&(other, _)| other > slot / 3)?;
            let [a, b] = self.mesh.side((3 * self.cells.start + slot) as u32);
            let areas = self.mesh.area(self.cells.start + slot / 3) + self.mesh.area(self.cells.start + other);
            Some(((distance(a, b).powi(2) / areas) as f32, slot as u32))
        };
        let mut faces: Vec<_> = (0..3 * self.cells.len()).into_par_iter().filter_map(face).collect();
        faces.par_sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        faces
    }

    /// Joins lines end to end across the strongest faces first. Bit k of a cell is set if it is joined across side k.
    fn joints(&self) -> Vec<u8> {
        let count = self.cells.len();
        // A line is identified by one of its cells, and `ring` links all its cells in a circular list.
        let (mut line_of, mut ring): (Vec<usize>, Vec<usize>) = (0..count).map(|cell| (cell, cell)).unzip();
        let (mut lengths, mut joints) = (vec![1; count], vec![0u8; count]);
        for (coupling, slot) in self.faces_by_strength() {
            let (cell, side) = (slot as usize / 3, slot as usize % 3);
            let Some((other, other_side)) = self.across(cell, side) else { continue };
            let mut pair = [line_of[cell], line_of[other]];
            pair.sort_by_key(|&line| lengths[line]);
            let ([short, long], are_ends) = (pair, [cell, other].iter().all(|&end| joints[end].count_ones() < 2));
            let longest = if coupling > STIFF_COUPLING { LONGEST_STIFF_LINE } else { LONGEST_LINE };
            if short == long || !are_ends || lengths[short] + lengths[long] > longest {
                continue;
            }
            let members = successors(Some(short), |&member| Some(ring[member])).take(lengths[short]);
            if members.clone().flat_map(|member| self.neighbours(member)).filter(|&near| line_of[near] == long).count()
                == 1
            {
                members.for_each(|member| line_of[member] = long);
                ring.swap(short, long);
                lengths[long] += lengths[short];
                joints[cell] |= 1 << side;
                joints[other] |= 1 << other_side;
            }
        }
        joints
    }
}

impl Lines {
    /// Builds and colours the lines. Every cell of the range is in exactly one.
    pub fn new(mesh: &Mesh, cells: Range<usize>) -> Lines {
        const NONE: usize = usize::MAX;
        let (part, first_cell) = (Part { mesh, cells: cells.clone() }, cells.start);
        let (joints, mut colour_of) = (part.joints(), vec![NONE; cells.len()]);
        let mut lines = Lines { members: Vec::with_capacity(cells.len()), colours: Vec::new() };
        for end in (0..cells.len()).filter(|&cell| joints[cell].count_ones() < 2) {
            if colour_of[end] != NONE {
                continue;
            }
            let (start, mut next) = (lines.members.len(), Some((end, NONE)));
            while let Some((cell, entry)) = next {
                let exit = (0..3).find(|&side| side != entry && joints[cell] >> side & 1 == 1);
                let mut sides = [0, 1, 2];
                sides.sort_by_key(|&side| (side != entry, Some(side) == exit));
                lines.members.push(Member { cell: (first_cell + cell) as u32, sides: sides.map(|side| side as u8) });
                next = exit.and_then(|side| part.across(cell, side));
            }
            let own = lines.members[start..].iter().map(|member| member.cell as usize - first_cell);
            let taken: Vec<usize> =
                own.clone().flat_map(|cell| part.neighbours(cell)).map(|near| colour_of[near]).collect();
            let colour = (0..lines.colours.len()).find(|colour| !taken.contains(colour)).unwrap_or(lines.colours.len());
            own.for_each(|cell| colour_of[cell] = colour);
            lines.colours.resize(lines.colours.len().max(colour + 1), Vec::new());
            lines.colours[colour].push(start..lines.members.len());
        }
        lines.colours.iter_mut().for_each(|lines| lines.sort_by_key(|line| std::cmp::Reverse(line.len())));
        lines
    }
}
