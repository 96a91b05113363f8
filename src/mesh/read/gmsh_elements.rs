//! The `$Elements` section of a Gmsh file. mshio decodes those of MSH 4.1, the one version that it knows.

use super::builder::Shape;
use super::gmsh::{Reader, Version};
use crate::error::Result;
use crate::text::excerpt;
use std::collections::HashMap;
use std::io::Write;

/// mshio takes a batch of elements at a time, which bounds its memory.
const BATCH: usize = 1 << 16;

/// What the elements of one block or run have in common.
struct Kind {
    shape: Shape,
    nodes: usize,
}

impl Reader<'_> {
    pub fn elements(&mut self) -> Result<()> {
        if self.version == Version::Two { self.elements_v2() } else { self.elements_v4() }
    }

    fn kind(&self, code: i64) -> Result<Kind> {
        let (shape, nodes) = match code {
            15 => (Shape::Vertex, 1),
            1 => (Shape::Line, 2),
            8 => (Shape::Line, 3),
            26..=28 => (Shape::Line, code - 22),
            2 => (Shape::Triangle, 3),
            9 => (Shape::Triangle, 6),
            20..=25 => (Shape::Triangle, [9, 10, 12, 15, 15, 21][code as usize - 20]),
            3 => (Shape::Quadrilateral, 4),
            10 => (Shape::Quadrilateral, 9),
            16 => (Shape::Quadrilateral, 8),
            36..=41 => (Shape::Quadrilateral, [16, 25, 36, 12, 16, 20][code as usize - 36]),
            4..=7 | 11..=14 | 17..=19 | 29..=33 | 92 | 93 => return Err(self.builder.volume_error()),
            _ => {
                return Err(self
                    .cursor
                    .error(format!("element type {code} is not supported"))
                    .help("mesh with elements of order 5 or lower"));
            }
        };
        Ok(Kind { shape, nodes: nodes as usize })
    }

    fn ints(&mut self, count: usize) -> Result<Vec<i64>> {
        (0..count).map(|_| self.cursor.int()).collect()
    }

    fn add(&mut self, shape: Shape, nodes: &[i64], groups: &[i64], curve: i64) -> Result<()> {
        let groups = groups.iter().filter(|&&number| shape == Shape::Line && number != 0);
        let groups = groups.map(|&number| self.group(number).map(Some)).collect::<Result<Vec<_>>>()?;
        for &group in if groups.is_empty() { &[None] } else { &groups[..] } {
            self.builder.element(shape, nodes, group, curve).map_err(|why| self.cursor.error(why))?;
        }
        Ok(())
    }

    fn elements_v2(&mut self) -> Result<()> {
        let mut left = self.cursor.text_count("elements")?;
        // A cell is written once for each of its groups.
        let mut first_group: HashMap<[i64; 3], i64> = HashMap::new();
        while left > 0 {
            let header = self.ints(3)?;
            let (code, count) = if self.cursor.binary { (header[0], header[1]) } else { (header[1], 1) };
            let (kind, tag_count) = (self.kind(code)?, self.cursor.bounded(header[2], "tags")?);
            let count = self.cursor.bounded(count, "elements")?;
            for _ in 0..count {
                self.ints(usize::from(self.cursor.binary))?;
                let (tags, nodes) = (self.ints(tag_count)?, self.ints(kind.nodes)?);
                let [group, entity] = [0, 1].map(|index| tags.get(index).copied().unwrap_or(0));
                if !matches!(nodes[..], [a, b, c, ..] if kind.shape != Shape::Line && *first_group.entry([a, b, c]).or_insert(group) != group)
                {
                    self.add(kind.shape, &nodes, &[group], entity)?;
                }
            }
            left = left.saturating_sub(count);
        }
        Ok(())
    }

    fn elements_v4(&mut self) -> Result<()> {
        for _ in 0..self.section_counts("elements")?.0 {
            let (dimension, entity, code, mut left) = self.block_header("elements")?;
            let kind = self.kind(code)?;
            let groups = self.curve_groups.get(&entity).filter(|_| dimension == 1).cloned().unwrap_or_default();
            while left > 0 {
                let count = if self.version == Version::Four { 1 } else { left.min(BATCH) };
                let start = self.cursor;
                let batch = if self.version == Version::Four {
                    self.ints(1 + kind.nodes)?.split_off(1)
                } else {
                    self.decode(code, &kind, count)?
                };
                for (index, nodes) in batch.chunks_exact(kind.nodes).enumerate() {
                    let added = self.add(kind.shape, nodes, &groups, entity);
                    // The cursor is past the whole batch, and an error must name the element's own line.
                    if added.is_err() && !start.binary {
                        self.cursor = start;
                        self.ints((index + 1) * (1 + kind.nodes))?;
                        return self.add(kind.shape, nodes, &groups, entity);
                    }
                    added?;
                }
                left -= count;
            }
        }
        Ok(())
    }

    /// The node tags of the next `count` elements. mshio trusts counts and is strict about blanks,
    /// so it gets them as a tidy file of their own, whose counts are known to be true.
    fn decode(&mut self, code: i64, kind: &Kind, count: usize) -> Result<Vec<i64>> {
        let mut file = Vec::new();
        if self.cursor.binary {
            let big_endian = self.cursor.big_endian;
            let int = |value: i32| if big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
            let long =
                |value: usize| if big_endian { (value as u64).to_be_bytes() } else { (value as u64).to_le_bytes() };
            file.extend([&b"$MeshFormat\n4.1 1 8\n"[..], &int(1), b"\n$EndMeshFormat\n$Elements\n"].concat());
            file.extend([1, count, 1, count].into_iter().flat_map(long));
            file.extend([2, 1, code as i32].into_iter().flat_map(int).chain(long(count)));
            file.extend(self.cursor.take(8 * (1 + kind.nodes) * count)?);
            file.push(b'\n');
        } else {
            let _ = write!(
                file,
                "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Elements\n1 {count} 1 {count}\n2 1 {code} {count}\n"
            );
            for field in (0..=kind.nodes).cycle().take((1 + kind.nodes) * count) {
                let word = self.cursor.word()?;
                if word.len() > 18 || !word.iter().all(u8::is_ascii_digit) {
                    return Err(self.cursor.error(format!("expected a tag, found \"{}\"", excerpt(word))));
                }
                file.extend(word);
                file.push(if field == kind.nodes { b'\n' } else { b' ' });
            }
        }
        file.extend(b"$EndElements\n");
        let blocks = mshio::parse_msh_bytes(&file)
            .ok()
            .and_then(|parsed| parsed.data.elements)
            .map(|section| section.element_blocks);
        let elements = blocks.into_iter().flatten().flat_map(|block| block.elements);
        let tags: Vec<i64> = elements.flat_map(|element| element.nodes).map(|tag| tag as i64).collect();
        if tags.len() != count * kind.nodes {
            return Err(self
                .cursor
                .error(format!("the elements of type {code} before this point cannot be decoded"))
                .help("save the mesh as MSH 2.2"));
        }
        Ok(tags)
    }
}
