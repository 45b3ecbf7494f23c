//! Fast printing of long lists of numbers.

use std::io::{self, Write};

use rayon::prelude::*;

/// Writes what `print` makes of each item and its index, printing in parallel.
pub(crate) fn write_each<T: Sync>(
    out: &mut dyn Write,
    items: &[T],
    print: impl Fn(&mut Vec<u8>, usize, &T) + Sync,
) -> io::Result<()> {
    const RUN: usize = 4096;
    let mut buffers = vec![Vec::new(); 16];
    let batch_length = RUN * buffers.len();
    for (start, batch) in (0..).step_by(batch_length).zip(items.chunks(batch_length)) {
        buffers.par_iter_mut().zip(batch.par_chunks(RUN)).enumerate().for_each(|(place, (buffer, run))| {
            (start + RUN * place..).zip(run).for_each(|(index, item)| print(buffer, index, item));
        });
        for buffer in &mut buffers {
            out.write_all(buffer)?;
            buffer.clear();
        }
    }
    Ok(())
}

/// A line with the shortest digits that read back as the same bits.
pub(crate) fn print_point(line: &mut Vec<u8>, prefix: &str, point: [f64; 3]) {
    line.extend(prefix.as_bytes());
    for (coordinate, separator) in point.into_iter().zip(*b"  \n") {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format_finite(coordinate);
        line.extend(digits.strip_suffix(".0").unwrap_or(digits).as_bytes());
        line.push(separator);
    }
}

pub(crate) fn print_corners(line: &mut Vec<u8>, prefix: &str, corners: [u32; 3]) {
    line.extend(prefix.as_bytes());
    for (corner, separator) in corners.into_iter().zip(*b"  \n") {
        line.extend(itoa::Buffer::new().format(corner).as_bytes());
        line.push(separator);
    }
}
