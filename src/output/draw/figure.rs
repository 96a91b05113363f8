//! A plot of the plane: pixels to paint, with axes, a title, and a colour bar or a legend around them.

use super::raster::View;
use super::{FONT, OVERSAMPLING, averaged_down, failed, load_font, tick_label};
use crate::error::Result;
use crate::mesh::{Mesh, Point, between, distance};
use image::{Rgb, RgbImage};
use plotters::coord::Shift;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const UNIT: i32 = OVERSAMPLING as i32;
const TEXT: i32 = 17 * UNIT;
const TICK: i32 = 5 * UNIT;
const BAR: i32 = 16 * UNIT;

pub enum Key<'a> {
    Bar { label: &'a str, range: [f64; 2], colour: &'a dyn Fn(f64) -> [u8; 3] },
    Legend(Vec<(String, RGBColor)>),
}

pub struct Figure {
    pub view: View,
    pub plot: RgbImage,
}

type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

impl Figure {
    /// A blank figure, whose window spans the whole mesh along any axis for which none is given.
    pub fn new(mesh: &Mesh, window: [Option<[f64; 2]>; 2], pixels: u32) -> Figure {
        let [low, high] = mesh.bounds();
        let view = View::new([0, 1].map(|axis| window[axis].unwrap_or([low[axis], high[axis]])), pixels * OVERSAMPLING);
        Figure { view, plot: RgbImage::from_pixel(view.size[0] as u32, view.size[1] as u32, Rgb([255; 3])) }
    }

    pub fn tint(&mut self, [x, y]: [i64; 2], colour: [u8; 3], opacity: f64) {
        if let Some(pixel) =
            u32::try_from(x).ok().zip(u32::try_from(y).ok()).and_then(|(x, y)| self.plot.get_pixel_mut_checked(x, y))
        {
            pixel.0 = std::array::from_fn(|k| {
                (f64::from(pixel.0[k]) * (1.0 - opacity) + f64::from(colour[k]) * opacity) as u8
            });
        }
    }

    /// Draws a line between two points given in pixels.
    pub fn stroke(&mut self, [a, b]: [Point; 2], width: i64, colour: [u8; 3], opacity: f64) {
        // Only the part in view is walked: a close window can put the ends far away.
        let (mut from, mut to) = (0f64, 1f64);
        for axis in 0..2 {
            let crossings =
                [-2.0, self.view.size[axis] as f64 + 2.0].map(|edge| (edge - a[axis]) / (b[axis] - a[axis]));
            (from, to) = (from.max(crossings[0].min(crossings[1])), to.min(crossings[0].max(crossings[1])));
        }
        let steps = (distance(a, b) * (to - from)).ceil();
        for step in 0..steps.min(1e5) as usize {
            let [x, y] = between(a, b, from + (to - from) * step as f64 / steps)
                .map(|value| (value - 0.5 * (width - 1) as f64).round() as i64);
            (0..width * width).for_each(|k| self.tint([x + k % width, y + k / width], colour, opacity));
        }
    }

    pub fn side(&mut self, mesh: &Mesh, slot: u32, width: i64, colour: [u8; 3], opacity: f64) {
        self.stroke(mesh.side(slot).map(|end| self.view.place(end)), width, colour, opacity);
    }

    pub fn mesh_lines(&mut self, mesh: &Mesh) {
        let once = |&slot: &u32| slot < mesh.link(slot);
        (0..3 * mesh.cells.len() as u32).filter(once).for_each(|slot| self.side(mesh, slot, 1, [0; 3], 0.55));
    }

    pub fn finish(self, title: &str, key: &Key) -> Result<RgbImage> {
        load_font();
        let [width, height] = self.view.size.map(|pixels| pixels as i32);
        let below = matches!(key, Key::Bar { .. }) && width > 2 * height;
        let (left, top) = (5 * TEXT, 2 * TEXT);
        let (beside, tall) = match key {
            Key::Bar { .. } if below => (2 * TEXT, height + 4 * TEXT),
            Key::Bar { .. } => (8 * TEXT, height),
            Key::Legend(entries) => {
                let longest = entries.iter().map(|entry| entry.0.chars().count()).max().unwrap_or(0) as i32;
                (4 * TEXT + longest * TEXT * 11 / 20, height.max(entries.len() as i32 * TEXT * 3 / 2))
            }
        };
        let wide = (width + beside).max(title.chars().count() as i32 * TEXT * 11 / 20);
        let size = [left + wide, top + tall + 3 * TEXT].map(|pixels| (pixels as u32).next_multiple_of(OVERSAMPLING));
        let mut image = RgbImage::from_pixel(size[0], size[1], Rgb([255; 3]));
        image::imageops::replace(&mut image, &self.plot, left.into(), top.into());

        let area = BitMapBackend::with_buffer(&mut image, (size[0], size[1])).into_drawing_area();
        let (right, bottom) = (left + width, top + height);
        text(&area, title, (left, top - TEXT), HPos::Left, false)?;
        frame(&area, (left, top), (right, bottom))?;
        axis(&area, self.view.window[0], "x", (left, bottom), (right, bottom), 1)?;
        axis(&area, self.view.window[1], "y", (left, bottom), (left, top), -1)?;
        match key {
            Key::Bar { label, range, colour } => {
                let (start, length) = if below {
                    ((left + width / 6, bottom + 3 * TEXT + BAR), width * 2 / 3)
                } else {
                    ((right + TEXT + BAR, bottom), height)
                };
                let along = |step: i32| if below { (start.0 + step, start.1) } else { (start.0, start.1 - step) };
                let across = |(x, y): (i32, i32)| if below { (x, y - BAR) } else { (x - BAR, y) };
                for step in 0..length {
                    let [r, g, b] = colour(f64::from(step) / f64::from(length));
                    area.draw(&Rectangle::new([along(step), across(along(step + 1))], RGBColor(r, g, b).filled()))
                        .map_err(failed)?;
                }
                frame(&area, start, across(along(length)))?;
                axis(&area, *range, label, start, along(length), 1)?;
            }
            Key::Legend(entries) => {
                for ((name, colour), y) in entries.iter().zip((top + TEXT / 2..).step_by(TEXT as usize * 3 / 2)) {
                    area.draw(&Rectangle::new(
                        [(right + TEXT, y - 2 * UNIT), (right + 2 * TEXT, y + 2 * UNIT)],
                        colour.filled(),
                    ))
                    .map_err(failed)?;
                    text(&area, name, (right + TEXT * 5 / 2, y), HPos::Left, false)?;
                }
            }
        }
        drop(area);
        Ok(averaged_down(&image))
    }
}

fn text(area: &Area, words: &str, at: (i32, i32), anchor: HPos, upright: bool) -> Result<()> {
    let font = (FONT, TEXT).into_font().transform(if upright { FontTransform::Rotate270 } else { FontTransform::None });
    area.draw_text(words, &font.color(&BLACK).pos(Pos::new(anchor, VPos::Center)), at).map_err(failed)
}

fn line(area: &Area, (a, b): (i32, i32), (c, d): (i32, i32)) -> Result<()> {
    area.draw(&Rectangle::new([(a.min(c) - 1, b.min(d) - 1), (a.max(c) + 1, b.max(d) + 1)], BLACK.filled()))
        .map_err(failed)
}

fn frame(area: &Area, a: (i32, i32), b: (i32, i32)) -> Result<()> {
    [(a.0, b.1), (b.0, a.1)].into_iter().try_for_each(|corner| line(area, a, corner).and(line(area, b, corner)))
}

/// Ticks from `start` to `end`, with their labels below or to the right if `side` is 1, and to the left if -1.
fn axis(area: &Area, range: [f64; 2], label: &str, start: (i32, i32), end: (i32, i32), side: i32) -> Result<()> {
    let flat = start.1 == end.1;
    let room = if flat { (end.0 - start.0) / (4 * TEXT) } else { (start.1 - end.1) / (2 * TEXT) };
    let mut widest = 0;
    for value in RangedCoordf64::from(range[0]..range[1]).key_points(room.clamp(2, 11) as usize) {
        let fraction = (value - range[0]) / (range[1] - range[0]);
        let (x, y) = (
            start.0 + (fraction * f64::from(end.0 - start.0)) as i32,
            start.1 + (fraction * f64::from(end.1 - start.1)) as i32,
        );
        let words = tick_label(value, range);
        widest = widest.max(words.chars().count() as i32);
        if flat {
            line(area, (x, y), (x, y + TICK))?;
            text(area, &words, (x, y + TICK + TEXT * 2 / 3), HPos::Center, false)?;
        } else {
            line(area, (x, y), (x + side * TICK, y))?;
            text(area, &words, (x + side * 2 * TICK, y), if side > 0 { HPos::Left } else { HPos::Right }, false)?;
        }
    }
    let offset =
        (2 * TICK + widest * TEXT * 11 / 20 + TEXT * 2 / 3).min(if side > 0 { TEXT * 11 / 2 } else { TEXT * 9 / 2 });
    let middle = ((start.0 + end.0) / 2, (start.1 + end.1) / 2);
    text(
        area,
        label,
        if flat { (middle.0, middle.1 + 2 * TEXT) } else { (middle.0 + side * offset, middle.1) },
        HPos::Center,
        !flat,
    )
}
