//! Colours in a `.stitch` file: four `f32` each, and -1 in all four for none.

use std::io::{self, Read, Write};

use tracestitch_mesh::Colour;

use super::blocks::Blocks;

pub(crate) const BYTES: u64 = 16;

pub(crate) fn write(blocks: &mut Blocks<impl Write>, colours: &[Colour]) -> io::Result<()> {
    blocks.write(colours.iter().flat_map(|colour| colour.unwrap_or([-1.0; 4])).map(f32::to_le_bytes))
}

pub(crate) fn read(blocks: &mut Blocks<impl Read>, count: usize) -> io::Result<Vec<Colour>> {
    let mut colours = vec![None; count];
    blocks.read(&mut colours, |bytes: [u8; BYTES as usize]| {
        let channels = std::array::from_fn(|channel| f32::from_le_bytes(bytes.as_chunks().0[channel]));
        Some(channels).filter(|channels| channels.iter().all(|channel| (0.0..=1.0).contains(channel)))
    })?;
    Ok(colours)
}
