//! The quadratic part of the flow in a cell, without which samples would be only of second order.

use super::Snapshot;
use crate::mesh::{Point, centroid, cross, dot, sub, weighted_quadrature};
use crate::scheme::number::real::Vec4;

/// A cell has no quadratic terms if the cross products of its neighbours' offsets are under this fraction of its area.
const IN_LINE: f64 = 0.05;

/// A real neighbour, placed relative to the cell's centroid even across a periodic side.
struct Neighbour {
    cell: usize,
    corners: [Point; 3],
}

impl Snapshot {
    fn neighbours(&self, cell: usize, own: [Point; 3]) -> Vec<Neighbour> {
        let mesh = &*self.mesh;
        let place = |slot: u32| {
            let link = Some(mesh.link(slot)).filter(|&link| mesh.edge_at(link).is_none())?;
            Some(Neighbour { cell: link as usize / 3, corners: mesh.adjoining(slot, own) })
        };
        (0..3).filter_map(|side| place(3 * cell as u32 + side)).collect()
    }

    /// What the quadratic terms add to the conserved variables at a point of a cell.
    ///
    /// The terms come from the neighbours' slopes. The fraction kept is the one that best explains the neighbours'
    /// averages, which in smooth flow is 1.
    pub(super) fn curvature_term(&self, cell: usize, at: Point) -> Vec4<f64> {
        let center = self.mesh.centroid(cell);
        let own = self.mesh.corners(cell).map(|corner| sub(corner, center));
        let neighbours = self.neighbours(cell, own);
        let offsets: Vec<Point> = neighbours.iter().map(|other| centroid(other.corners)).collect();
        let pairing = |a: Point, b: Point| offsets.iter().map(|&r| cross(a, r) * cross(b, r)).sum::<f64>();
        let spread = 0.5 * offsets.iter().map(|&r| pairing(r, r)).sum::<f64>();
        if spread < (IN_LINE * self.mesh.area(cell)).powi(2) {
            return Vec4::default();
        }
        // `mean` averages a function over a cell that is placed at the given corners.
        let mean = |cell: usize, corners: [Point; 3], value: &dyn Fn(Point) -> f64| -> f64 {
            weighted_quadrature(corners, self.mesh.radii(cell)).into_iter().map(|(at, weight)| weight * value(at)).sum()
        };
        Vec4::from(std::array::from_fn(|k| {
            let average = |cell: usize| self.records[cell].average[k];
            let slope = |cell: usize| [self.records[cell].d_x[k], self.records[cell].d_y[k]];
            // `pairing / spread` writes r as the least-norm sum of the offsets, along which slope changes are known.
            let half_square = |r: Point| {
                let changes = neighbours.iter().map(|other| dot(sub(slope(other.cell), slope(cell)), r));
                changes.zip(&offsets).map(|(change, &offset)| change * pairing(r, offset)).sum::<f64>() * 0.5 / spread
            };
            let rise = |r: Point| dot(slope(cell), r);
            let (level, tilt) = (mean(cell, own, &half_square), mean(cell, own, &rise));
            let [mut explained, mut size] = [0.0; 2];
            for other in &neighbours {
                let predicted = mean(other.cell, other.corners, &half_square) - level;
                explained +=
                    predicted * (average(other.cell) - average(cell) - mean(other.cell, other.corners, &rise) + tilt);
                size += predicted * predicted;
            }
            let fraction = if size > 0.0 { (explained / size).clamp(0.0, 1.0) } else { 0.0 };
            fraction * (half_square(sub(at, center)) - level)
        }))
    }
}
