//! PNG and JPEG files, with their resolution and the way up.

use std::io::Cursor;

use tracestitch_curve::{Affine, Point, Rect, Vec2};
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::field::{Colour, Field, interpolated};
use crate::Fault;

const MOST_PIXELS: usize = 150_000_000;
const SHORTEST_SIDE: usize = 16;

pub(super) struct Picture {
    pub width: usize,
    pub height: usize,
    /// One for grey or three for colour, and then one of opacity if the number is even.
    channels: usize,
    bytes: Vec<u8>,
    /// A cut-out on a clear ground is known by its opacity, whatever its colour.
    is_cut_out: bool,
    pub dpi: Option<Vec2>,
    /// As Exif numbers it.
    orientation: u32,
}

impl Picture {
    /// The content decides the format, since pictures are often misnamed.
    pub fn decode(bytes: &[u8]) -> Result<Self, Fault> {
        let mut picture = match bytes {
            [0x89, b'P', b'N', b'G', ..] => Self::png(bytes)?,
            [0xFF, 0xD8, ..] => Self::jpeg(bytes)?,
            _ => return Err("it is neither PNG nor JPEG; save the scan as one of those".into()),
        };
        picture.dpi = picture.dpi.filter(|dpi| dpi.x.min(dpi.y) > 2.0 && dpi.is_finite());
        if picture.channels.is_multiple_of(2) {
            let (row, all) = (picture.width, picture.width * picture.height);
            let rim = (0..row).chain(all - row..all).map(|pixel| picture.bytes[(pixel + 1) * picture.channels - 1]);
            picture.is_cut_out = rim.filter(|&opacity| opacity < 128).count() > row;
        }
        Ok(picture)
    }

    fn blank(width: usize, height: usize) -> Result<Self, Fault> {
        if width.saturating_mul(height) > MOST_PIXELS {
            return Err(format!(
                "it has more than the limit of {} million pixels; scan at a lower resolution",
                MOST_PIXELS / 1_000_000
            )
            .into());
        } else if width.min(height) < SHORTEST_SIDE {
            return Err(format!("it is less than {SHORTEST_SIDE} pixels across; scan at a higher resolution").into());
        }
        Ok(Self { width, height, channels: 3, bytes: Vec::new(), is_cut_out: false, dpi: None, orientation: 1 })
    }

    fn png(bytes: &[u8]) -> Result<Self, Fault> {
        let broken = |error: png::DecodingError| format!("the PNG is damaged: {error}");
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(png::Transformations::normalize_to_color8());
        decoder.set_ignore_text_chunk(true);
        let header = decoder.read_header_info().map_err(broken)?;
        let mut picture = Self::blank(header.width as usize, header.height as usize)?;
        let mut reader = decoder.read_info().map_err(broken)?;
        picture.channels = reader.output_color_type().0.samples();
        picture.bytes = vec![0; picture.width * picture.height * picture.channels];
        reader.next_frame(&mut picture.bytes).map_err(broken)?;
        reader.info().exif_metadata.iter().for_each(|exif| _ = picture.read_exif(exif));
        // Whole pixels to the metre cannot hold a whole number to the inch.
        let per_inch = |per_metre: u32| match f64::from(per_metre) * 0.0254 {
            dpi if (dpi - dpi.round()).abs() < 0.0254 => dpi.round(),
            dpi => dpi,
        };
        let stated = reader.info().pixel_dims.filter(|stated| stated.unit == png::Unit::Meter);
        picture.dpi = stated.map(|stated| Vec2::new(per_inch(stated.xppu), per_inch(stated.yppu))).or(picture.dpi);
        Ok(picture)
    }

    fn jpeg(bytes: &[u8]) -> Result<Self, Fault> {
        let broken =
            |error: zune_jpeg::errors::DecodeErrors| format!("the JPEG is damaged: {}", error.to_string().trim());
        let options = DecoderOptions::default().set_max_width(1 << 16).set_max_height(1 << 16).set_strict_mode(false);
        let mut decoder = zune_jpeg::JpegDecoder::new_with_options(
            Cursor::new(bytes),
            options.jpeg_set_out_colorspace(ColorSpace::RGB),
        );
        decoder.decode_headers().map_err(broken)?;
        let (width, height) = decoder.dimensions().unwrap_or_default();
        let mut picture = Self::blank(width, height)?;
        // The decoder fills in what is missing with grey, which would pass for a template.
        let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xFF, marker]);
        let is_unfinished =
            last(0xD9) < last(0xDA) && bytes.windows(2).filter(|pair| *pair == [0xFF, 0xD9]).count() < 2;
        // Each block of 64 pixels takes at least a bit.
        if is_unfinished || bytes.len() * 8 < width * height / 64 {
            return Err("the JPEG was cut short; save or copy it again".into());
        }
        picture.bytes = decoder.decode().map_err(broken)?;
        picture.channels = picture.bytes.len() / (width * height);
        decoder.exif().into_iter().for_each(|exif| _ = picture.read_exif(exif));
        if let [_, _, 0xFF, 0xE0, _, _, b'J', b'F', b'I', b'F', 0, _, _, unit @ (1 | 2), a, b, c, d, ..] = *bytes {
            let [x, y] = [[a, b], [c, d]].map(|density| f64::from(u16::from_be_bytes(density)));
            picture.dpi = Some(Vec2::new(x, y) * if unit == 2 { 2.54 } else { 1.0 });
        }
        Ok(picture)
    }

    /// Takes the orientation and the resolution from the first directory, as far as they are there.
    fn read_exif(&mut self, exif: &[u8]) -> Option<()> {
        let number = |at: usize, length: usize| {
            let (bytes, shift_in) =
                (exif.get(at..at.checked_add(length)?)?.iter(), |sum: usize, &byte| sum << 8 | usize::from(byte));
            Some(if exif.starts_with(b"II") { bytes.rev().fold(0, shift_in) } else { bytes.fold(0, shift_in) })
        };
        let directory = number(4, 4)?;
        let entries = (0..number(directory, 2)?).map(|entry| directory + 2 + 12 * entry);
        let value = |tag: usize| entries.clone().find(|&entry| number(entry, 2) == Some(tag)).map(|entry| entry + 8);
        let short = |tag: usize| number(value(tag)?, 2);
        let ratio =
            |tag: usize| number(value(tag)?, 4).and_then(|at| Some(number(at, 4)? as f64 / number(at + 4, 4)? as f64));
        self.orientation = short(0x112).unwrap_or(1) as u32;
        let units_per_inch = [1.0, 2.54].get(short(0x128).unwrap_or(2).checked_sub(2)?).copied()?;
        self.dpi = Some(Vec2::new(ratio(0x11A)?, ratio(0x11B)?) * units_per_inch);
        Some(())
    }

    /// From pixels as stored, stretched by `squared`, to the picture the right way up with its lower left at the origin.
    pub fn upright(&self, squared: Affine) -> Affine {
        let [a, b, c, d] = match self.orientation {
            2 => [-1.0, 0.0, 0.0, -1.0],
            3 => [-1.0, 0.0, 0.0, 1.0],
            4 => [1.0, 0.0, 0.0, 1.0],
            5 => [0.0, -1.0, 1.0, 0.0],
            6 => [0.0, -1.0, -1.0, 0.0],
            7 => [0.0, 1.0, -1.0, 0.0],
            8 => [0.0, 1.0, 1.0, 0.0],
            _ => [1.0, 0.0, 0.0, -1.0],
        };
        let turned = Affine::new([a, b, c, d, 0.0, 0.0]) * squared;
        let page = turned.transform_rect_bbox(Rect::new(0.0, 0.0, self.width as f64, self.height as f64));
        turned.then_translate(-page.origin().to_vec2())
    }

    fn pixel(&self, x: usize, y: usize) -> Colour {
        let on_white = |colour: Colour, opacity: u8| {
            let colour = if self.is_cut_out { Colour::ZERO } else { colour };
            Colour::splat(255.0).lerp(colour, f32::from(opacity) / 255.0)
        };
        let first = (y * self.width + x) * self.channels;
        match self.bytes[first..first + self.channels] {
            [grey] => Colour::splat(grey.into()),
            [grey, opacity] => on_white(Colour::splat(grey.into()), opacity),
            [red, green, blue, opacity] => on_white(Colour::new(red.into(), green.into(), blue.into()), opacity),
            [red, green, blue, ..] => Colour::new(red.into(), green.into(), blue.into()),
            [] => Colour::ZERO,
        }
    }

    pub fn colour(&self, at: Point) -> Colour {
        interpolated(at, self.width, self.height, |x, y| self.pixel(x, y))
    }

    /// The means of squares of pixels.
    pub fn shrunk(&self, side: usize) -> Field<Colour> {
        Field::new(self.width.div_ceil(side), self.height.div_ceil(side), |x, y| {
            let (columns, rows) = (x * side..self.width.min((x + 1) * side), y * side..self.height.min((y + 1) * side));
            let count = (columns.len() * rows.len()) as f32;
            rows.map(|y| columns.clone().map(|x| self.pixel(x, y)).sum::<Colour>()).sum::<Colour>() / count
        })
    }
}
