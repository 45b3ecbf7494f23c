//! Arrays in a file, in blocks that each end with a checksum. They pass through a small buffer, never a whole copy.

use std::io::{self, Read, Write};
use std::mem::take;

use byteorder::{LE, ReadBytesExt, WriteBytesExt};

const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct Blocks<File> {
    file: File,
    buffer: Vec<u8>,
    sum: crc32fast::Hasher,
}

impl<File> Blocks<File> {
    pub fn new(file: File) -> Self {
        Self { file, buffer: vec![0; BUFFER_BYTES], sum: crc32fast::Hasher::new() }
    }
}

impl<File: Write> Blocks<File> {
    pub fn write<const N: usize>(&mut self, mut items: impl Iterator<Item = [u8; N]>) -> io::Result<()> {
        loop {
            let places = self.buffer.as_chunks_mut().0.iter_mut();
            let filled = N * places.zip(&mut items).map(|(place, item)| *place = item).count();
            if filled == 0 {
                return Ok(());
            }
            self.sum.update(&self.buffer[..filled]);
            self.file.write_all(&self.buffer[..filled])?;
        }
    }

    /// Ends the block.
    pub fn write_checksum(&mut self) -> io::Result<()> {
        self.file.write_u32::<LE>(take(&mut self.sum).finalize())
    }
}

impl<File: Read> Blocks<File> {
    pub fn read<T, const N: usize>(&mut self, items: &mut [T], decode: impl Fn([u8; N]) -> T) -> io::Result<()> {
        for run in items.chunks_mut(BUFFER_BYTES / N) {
            let bytes = &mut self.buffer[..N * run.len()];
            self.file.read_exact(bytes)?;
            self.sum.update(bytes);
            run.iter_mut().zip(bytes.as_chunks().0).for_each(|(item, &bytes)| *item = decode(bytes));
        }
        Ok(())
    }

    /// Ends the block.
    pub fn checksum_holds(&mut self) -> io::Result<bool> {
        Ok(self.file.read_u32::<LE>()? == take(&mut self.sum).finalize())
    }
}
