//! A limit on how far a thin cell's neighbours are sheared in the cell's own frame.
//!
//! Where thin layers turn, as at a trailing edge or in a wake cut, the neighbour across a short side lies many cell
//! heights to one side. A fit to it magnifies noise on the way from slopes to traces and back, and the scheme is then
//! linearly unstable even in gas at rest. So the fit takes such a neighbour to continue the layer.

use crate::mesh::{Point, add, dot, scaled};
use crate::scheme::reconstruction::polynomial::{ROOT_2, SIDE_ANGLES, SIDE_LENGTH};

/// A neighbour may have its apex this many side lengths from the middle of the shared side, or more if it is the
/// taller.
/// A grid's chequered diagonals give 1, and a fit is unstable from about 3.
const LARGEST_SHEAR: f64 = 2.0;

/// The shear along one of the cell's sides that moves the neighbour across that side back toward the side's middle.
#[derive(Clone, Copy)]
pub struct Unshearing {
    normal: Point,
    /// How far a point moves along the side, for each unit of its distance beyond it.
    slope: f64,
}

impl Unshearing {
    /// Returns `None` if the `neighbour`, whose corners are in the cell's frame, is within the limit.
    pub fn new(side: usize, neighbour: [Point; 3]) -> Option<Unshearing> {
        let normal @ [x, y] = SIDE_ANGLES[side];
        let apex = neighbour.into_iter().max_by(|&a, &b| dot(a, normal).total_cmp(&dot(b, normal)))?;
        let (height, offset) = (dot(apex, normal) - ROOT_2, dot(apex, [-y, x]) / SIDE_LENGTH);
        let unit = (height / (3.0 * ROOT_2)).max(1.0);
        // The further a neighbour is sheared, the less of its offset it keeps: a clamp would leave a kinked layer
        // unstable.
        let slope = (unit * unit / offset - offset) * SIDE_LENGTH / height;
        (offset.abs() > LARGEST_SHEAR * unit).then_some(Unshearing { normal, slope })
    }

    pub fn apply(self, corners: [Point; 3]) -> [Point; 3] {
        let [x, y] = self.normal;
        corners.map(|corner| add(corner, scaled([-y, x], self.slope * (dot(corner, self.normal) - ROOT_2))))
    }
}
