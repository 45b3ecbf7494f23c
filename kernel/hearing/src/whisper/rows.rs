//! Work on the rows of a tensor, in loops plain enough for the compiler to vectorise.
//!
//! candle does the large matrix products, with the widest instructions that the processor has. Its other operations
//! suit this use less: GELU and softmax call the C library for each number, sums spin on threads that a busy window
//! needs, and every product, however small, first counts the processors.

use candle_core::{CpuStorage, Device, InplaceOp1, Layout, Result, Storage, Tensor, bail};
use rayon::prelude::*;

/// Changes each row of a tensor that nothing else shares. `change` also gets the row's number.
pub fn each_row(tensor: Tensor, change: impl Fn(usize, &mut [f32]) + Sync) -> Result<Tensor> {
    tensor.inplace_op1(&EachRow(change))?;
    Ok(tensor)
}

struct EachRow<F>(F);

impl<F: Fn(usize, &mut [f32]) + Sync> InplaceOp1 for EachRow<F> {
    fn name(&self) -> &'static str {
        "each row"
    }

    fn cpu_fwd(&self, storage: &mut CpuStorage, layout: &Layout) -> Result<()> {
        let (CpuStorage::F32(numbers), Some((start, end)), Some(&width)) =
            (storage, layout.contiguous_offsets(), layout.dims().last())
        else {
            bail!("rows must be contiguous f32")
        };
        let rows = numbers[start..end].par_chunks_mut(width).enumerate().with_min_len(64);
        rows.for_each(|(place, row)| self.0(place, row));
        Ok(())
    }
}

fn with_numbers<T>(tensor: &Tensor, read: impl FnOnce(&[f32]) -> Result<T>) -> Result<T> {
    let (storage, layout) = tensor.storage_and_layout();
    match (&*storage, layout.contiguous_offsets()) {
        (Storage::Cpu(CpuStorage::F32(numbers)), Some((start, end))) => read(&numbers[start..end]),
        _ => bail!("rows must be contiguous f32"),
    }
}

/// Adds the first rows of `other` to a tensor that nothing else shares.
pub fn add(tensor: Tensor, other: &Tensor) -> Result<Tensor> {
    with_numbers(other, |other| {
        each_row(tensor, |place, row| {
            let other = &other[place * row.len()..];
            row.iter_mut().zip(other).for_each(|(x, y)| *x += y);
        })
    })
}

/// The dot product of each row of `input` with each row of `weight`. Both may be stacks of matrices.
pub fn project(input: &Tensor, weight: &Tensor) -> Result<Tensor> {
    let (&[.., 1, width], &[.., outputs, _]) = (input.dims(), weight.dims()) else { return input.matmul(&weight.t()?) };
    // A single row goes as fast as the weights come from memory.
    let products = with_numbers(input, |input| {
        with_numbers(weight, |weight| {
            let rows = weight.par_chunks_exact(width).enumerate().with_min_len(65_536 / width);
            Ok(rows.map(|(place, row)| dot(row, &input[place / outputs * width..][..width])).collect())
        })
    })?;
    Tensor::from_vec(products, [&input.dims()[..input.rank() - 1], &[outputs]].concat(), &Device::Cpu)
}

fn dot(first: &[f32], second: &[f32]) -> f32 {
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<16>(), second.as_chunks::<16>());
    let mut lanes = [0.0; 16];
    for (a, b) in first.iter().zip(second) {
        lanes = std::array::from_fn(|i| lanes[i] + a[i] * b[i]);
    }
    reduce(&lanes, 0.0, |a, b| a + b) + first_rest.iter().zip(second_rest).map(|(a, b)| a * b).sum::<f32>()
}

pub fn softmax(row: &mut [f32]) {
    let top = reduce(row, f32::MIN, |a, b| if a > b { a } else { b });
    row.iter_mut().for_each(|x| *x = exp(*x - top));
    let scale = 1.0 / reduce(row, 0.0, |a, b| a + b);
    row.iter_mut().for_each(|x| *x *= scale);
}

/// In the usual approximation by tanh.
pub fn gelu(x: f32) -> f32 {
    x / (1.0 + exp(-x * (1.595_769 + 0.071_354_82 * x * x)))
}

/// In eight independent lanes.
fn reduce(row: &[f32], start: f32, join: impl Fn(f32, f32) -> f32) -> f32 {
    let (chunks, rest) = row.as_chunks::<8>();
    let lanes = chunks.iter().fold([start; 8], |lanes, chunk| std::array::from_fn(|i| join(lanes[i], chunk[i])));
    lanes.iter().chain(rest).fold(start, |a, &b| join(a, b))
}

/// Good to about four parts in a million. It stops well short of subnormal numbers, which are slow.
fn exp(x: f32) -> f32 {
    // Adding this leaves a whole number in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let twos = x.clamp(-40.0, 40.0) * std::f32::consts::LOG2_E;
    let whole = twos + ROUNDER;
    let r = (twos - (whole - ROUNDER)) * std::f32::consts::LN_2;
    let series = 1.0 + r * (1.0 + r * (0.5 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0)))));
    f32::from_bits(series.to_bits().wrapping_add(whole.to_bits() << 23))
}
