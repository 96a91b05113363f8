//! Evenly spaced streamlines: each runs until it enters a square that another has crossed.

use super::raster::Raster;
use crate::mesh::{Point, add, distance, scaled};

/// The number of spacing squares along the longer side of the picture.
const SQUARES: f64 = 48.0;

/// The streamlines as paths in pixels, each running with the flow.
pub fn trace(u: &Raster, v: &Raster) -> Vec<Vec<Point>> {
    let [width, height] = u.view.size;
    let side = width.max(height) as f64 / SQUARES;
    let [columns, rows] = [width, height].map(|pixels| (pixels as f64 / side).ceil() as usize + 1);
    let square = |[x, y]: Point| (y / side) as usize * columns + (x / side) as usize;
    let heading = |at: Point| {
        Some([u.at(at), -v.at(at)]).filter(|w| w[0].hypot(w[1]) > 0.0).map(|w| scaled(w, 1.0 / w[0].hypot(w[1])))
    };

    let mut crossed = vec![false; columns * rows];
    let mut paths = Vec::new();
    // A step that is prime to the count of squares scatters the seeds, so that early lines are long.
    for index in (0..crossed.len()).map(|index| index * 7919 % (columns * rows)) {
        let seed = [((index % columns) as f64 + 0.5) * side, ((index / columns) as f64 + 0.5) * side];
        if crossed[index] || heading(seed).is_none() {
            continue;
        }
        let mut own = vec![index];
        let mut path = vec![seed];
        for step in [1.0, -1.0] {
            let (mut at, mut count) = (seed, 0.0);
            while let Some(direction) = heading(at).and_then(|first| heading(add(at, scaled(first, 0.5 * step)))) {
                let next = add(at, scaled(direction, step));
                count += 1.0;
                let closes = count > 3.0 * side && distance(next, seed) < 0.25 * side;
                if heading(next).is_none() || crossed[square(next)] || count > 3.0 * side * own.len() as f64 {
                    break;
                }
                own.extend(Some(square(next)).filter(|entered| !own.contains(entered)));
                path.push(next);
                at = next;
                if closes {
                    break;
                }
            }
            path.reverse();
            if count > 3.0 * side && distance(at, seed) < 0.25 * side {
                if step > 0.0 {
                    path.reverse();
                }
                break;
            }
        }
        if own.len() >= 5 {
            own.into_iter().for_each(|square| crossed[square] = true);
            paths.push(path);
        }
    }
    paths
}
