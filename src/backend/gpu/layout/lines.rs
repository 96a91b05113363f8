//! A block's lines, in the order that `shaders/kernels/implicit/lines.wgsl` walks them.

use super::MOST_COLOURS;
use super::records::{ColourGeometry, MemberCourse, MemberGeometry, MemberLinks, Span};
use crate::mesh::Mesh;
use crate::mesh::blocks::Block;
use crate::mesh::lines::{Lines, Member};

/// A block's implicit lines as geometry records. They are empty in an explicit run.
#[derive(Default)]
pub struct LineGeometry {
    pub members: Vec<MemberGeometry>,
    /// The lines of each colour. The colours that are in use come first.
    pub colours: Vec<ColourGeometry>,
}

impl LineGeometry {
    pub fn new(mesh: &Mesh, block: &Block) -> LineGeometry {
        let (lines, local) = (Lines::new(mesh, block.cells.clone()), block.local_numbers());
        let mut members: Vec<MemberGeometry> = Vec::with_capacity(block.owned());
        // Each unfinished line has the members that are still to be placed, and the place of its latest.
        let mut walks: Vec<_> = lines.colours.iter().flatten().map(|line| (line.clone(), None)).collect();
        while !walks.is_empty() {
            walks.retain_mut(|(rest, latest)| {
                let Some(Member { cell, sides }) = rest.next().map(|index| lines.members[index]) else { return false };
                let place = members.len() as u32;
                let previous = latest.replace(place).unwrap_or(place);
                let neighbours = sides.map(|side| local(mesh.real_neighbours(cell as usize)[usize::from(side)]));
                members.push(MemberGeometry {
                    links: MemberLinks { neighbours, cell: local(cell) },
                    course: MemberCourse {
                        entry_side: sides[0].into(),
                        exit_side: sides[2].into(),
                        previous,
                        next: place,
                    },
                });
                members[previous as usize].course.next = place;
                true
            });
        }
        let mut end = 0;
        let colour = |index: usize| {
            let count = lines.colours.get(index).map_or(0, Vec::len) as u32;
            end += count;
            ColourGeometry { run: Span { first: end - count, count } }
        };
        LineGeometry { members, colours: (0..MOST_COLOURS).map(colour).collect() }
    }

    /// The lines of each colour that has any.
    pub fn runs(&self) -> Vec<Span> {
        self.colours.iter().map(|colour| colour.run).take_while(|run| run.count > 0).collect()
    }
}
