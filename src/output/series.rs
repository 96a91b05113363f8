//! Snapshots in time: a VTU and a frame for each, a ParaView collection, and an animation.

use super::folder::Folder;
use super::{draw, names, vtu};
use crate::case::output::Picture;
use crate::error::Result;
use crate::snapshot::Snapshot;
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame};
use std::io;

/// A longer series is thinned to about this many frames.
const MOST_FRAMES: usize = 300;

/// Adds a snapshot's time to its run state. The colour range only ever widens, so frames can be compared.
pub fn enlist(snapshot: &mut Snapshot) {
    snapshot.run_state.snapshots.push(snapshot.run_state.time);
    let range = snapshot.about.pictures.first().map(|picture| draw::field::automatic_range(snapshot, picture));
    let earlier = snapshot.run_state.frame_range;
    snapshot.run_state.frame_range =
        range.map(|[low, high]| earlier.map_or([low, high], |[a, b]| [a.min(low), b.max(high)]));
}

/// Writes the snapshot that was last given to `enlist`, its frame, and the ParaView collection.
pub fn write(folder: &Folder, snapshot: &Snapshot) -> Result<()> {
    let run_state = &snapshot.run_state;
    let index = run_state.snapshots.len() - 1;
    Folder::create(&folder.path.join(names::SNAPSHOTS))?;
    folder.write(&names::snapshot(index, "vtu"), |out| vtu::write(snapshot, out))?;
    if let Some(first) = snapshot.about.pictures.first() {
        let png = draw::png(&draw::field::picture(
            snapshot,
            &Picture { range: first.range.or(run_state.frame_range), ..first.clone() },
        )?)?;
        folder.write(&names::snapshot(index, "png"), |out| out.write_all(&png))?;
    }
    folder.write(names::SERIES, |out| {
        writeln!(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>")?;
        for (index, time) in run_state.snapshots.iter().enumerate() {
            writeln!(out, "<DataSet timestep=\"{time}\" file=\"{}\"/>", names::snapshot(index, "vtu"))?;
        }
        writeln!(out, "</Collection>\n</VTKFile>")
    })
}

/// Joins the frames into `animation.gif`, without any that the user has removed.
pub fn finish(folder: &Folder, snapshot: &Snapshot) -> Result<()> {
    let count = snapshot.run_state.snapshots.len();
    if count < 2 || snapshot.about.pictures.is_empty() {
        return Ok(());
    }
    folder.write(names::ANIMATION, |out| {
        let mut encoder = GifEncoder::new_with_speed(out, 20);
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let images = (0..count)
            .step_by(count.div_ceil(MOST_FRAMES))
            .filter_map(|index| image::open(folder.path.join(names::snapshot(index, "png"))).ok());
        let frames =
            images.map(|image| Frame::from_parts(image.into_rgba8(), 0, 0, Delay::from_numer_denom_ms(120, 1)));
        encoder.encode_frames(frames).map_err(io::Error::other)
    })
}
