//! Pictures and charts, through plotters, with a font that is built in.

pub mod chart;
pub mod field;
mod figure;
pub mod mesh;
mod raster;
mod streamlines;

use crate::error::{Error, Result};
use crate::text::significant;
use image::RgbImage;
use plotters::style::{FontStyle, RGBColor, register_font};
use std::sync::Once;

const FONT: &str = "sans-serif";
/// Bitmaps are drawn this many times too large and then averaged down, which smooths every line.
const OVERSAMPLING: u32 = 2;

/// No axis reaches beyond this value, since the search for its ticks would never end if its span overflowed.
const LARGEST: f64 = 1e200;

/// Okabe and Ito's colours, which stay distinct to colour-blind readers.
pub const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

fn load_font() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| _ = register_font(FONT, FontStyle::Normal, dejavu::sans::regular()));
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::other(format!("cannot draw a picture: {cause}"))
}

/// A tick's label, with enough digits to tell it from its neighbours on an axis over `range`.
fn tick_label(value: f64, [low, high]: [f64; 2]) -> String {
    let span = high - low;
    if value.abs() < 1e-9 * span {
        return "0".to_owned();
    }
    significant(value, ((value.abs() / span).log10().max(0.0) as usize + 4).min(15)).replace('-', "−")
}

/// A range that an axis can show, even if the data are all the same or missing.
fn usable([low, high]: [f64; 2]) -> [f64; 2] {
    if !(-LARGEST < low && low <= high && high < LARGEST) {
        return [0.0, 1.0];
    }
    let least = if high == 0.0 && low == 0.0 { 1.0 } else { (1e-6 * low.abs().max(high.abs())).max(1e-200) };
    if high - low < least { [low - least, high + least] } else { [low, high] }
}

fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values
        .into_iter()
        .filter(|value| value.is_finite())
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

fn averaged_down(image: &RgbImage) -> RgbImage {
    image::imageops::thumbnail(image, image.width() / OVERSAMPLING, image.height() / OVERSAMPLING)
}

pub fn png(image: &RgbImage) -> Result<Vec<u8>> {
    use image::codecs::png::{CompressionType, FilterType, PngEncoder};
    let mut bytes = Vec::new();
    image
        .write_with_encoder(PngEncoder::new_with_quality(&mut bytes, CompressionType::Default, FilterType::Adaptive))
        .map_err(failed)?;
    Ok(bytes)
}
