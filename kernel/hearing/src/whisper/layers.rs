//! The parts that the encoder and the decoder share. A sequence is a matrix with a row for each position.

use candle_core::{Result, Tensor};
use candle_nn::{LayerNorm, Module, VarBuilder};
use serde::Deserialize;

use super::rows::{add, each_row, gelu, project, softmax};

/// All of Whisper's sizes have heads of this width.
const HEAD: usize = 64;

/// The fields of `config.json` that matter here.
#[derive(Clone, Copy, Deserialize)]
pub struct Sizes {
    #[serde(rename = "d_model")]
    pub width: usize,
    pub encoder_layers: usize,
    pub decoder_layers: usize,
    pub num_mel_bins: usize,
    pub vocab_size: usize,
}

pub struct Linear {
    weight: Tensor,
    bias: Vec<f32>,
}

impl Linear {
    /// `weight` has a row for each output.
    pub fn new(weight: Tensor, weights: &VarBuilder) -> Result<Self> {
        let outputs = weight.dim(0)?;
        let bias = weights.contains_tensor("bias").then(|| weights.get(outputs, "bias")?.to_vec1()).transpose()?;
        Ok(Self { weight, bias: bias.unwrap_or_else(|| vec![0.0; outputs]) })
    }

    fn load(inputs: usize, outputs: usize, weights: VarBuilder) -> Result<Self> {
        Self::new(weights.get((outputs, inputs), "weight")?, &weights)
    }

    pub fn then(&self, input: &Tensor, finish: impl Fn(f32) -> f32 + Sync) -> Result<Tensor> {
        each_row(project(input, &self.weight)?, |_, row| {
            row.iter_mut().zip(&self.bias).for_each(|(x, bias)| *x = finish(*x + bias));
        })
    }

    fn of(&self, input: &Tensor) -> Result<Tensor> {
        self.then(input, |x| x)
    }
}

pub fn norm(sizes: Sizes, weights: VarBuilder) -> Result<LayerNorm> {
    candle_nn::layer_norm(sizes.width, 1e-5, weights)
}

/// What is attended to.
#[derive(Clone)]
pub struct Memory {
    /// For each head, a row for each position.
    keys: Tensor,
    /// For each head, a column for each position.
    values: Tensor,
}

impl Memory {
    pub fn followed_by(&self, later: &Self) -> Result<Self> {
        let keys = Tensor::cat(&[&self.keys, &later.keys], 1)?;
        Ok(Self { keys, values: Tensor::cat(&[&self.values, &later.values], 2)? })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    All,
    /// The input is the end of the memory, and no position sees a later one.
    Past,
}

pub struct Attention {
    pub norm: LayerNorm,
    query: Linear,
    key: Linear,
    value: Linear,
    out: Linear,
}

impl Attention {
    pub fn load(sizes: Sizes, layer: &VarBuilder, name: &str) -> Result<Self> {
        let linear = |part| Linear::load(sizes.width, sizes.width, layer.pp(name).pp(part));
        Ok(Self {
            norm: norm(sizes, layer.pp(format!("{name}_layer_norm")))?,
            query: linear("q_proj")?,
            key: linear("k_proj")?,
            value: linear("v_proj")?,
            out: linear("out_proj")?,
        })
    }

    pub fn remember(&self, input: &Tensor) -> Result<Memory> {
        let values = self.value.of(input)?.t()?.contiguous()?.reshape(((), HEAD, input.dim(0)?))?;
        Ok(Memory { keys: by_head(self.key.of(input)?)?, values })
    }

    pub fn attend(&self, input: &Tensor, memory: &Memory, reach: Reach) -> Result<Tensor> {
        let queries = by_head(self.query.then(input, |x| x / (HEAD as f32).sqrt())?)?;
        let count = input.dim(0)?;
        let shares = each_row(project(&queries, &memory.keys)?, |place, row| {
            let hidden = if reach == Reach::Past { count - 1 - place % count } else { 0 };
            let (seen, future) = row.split_at_mut(row.len() - hidden);
            softmax(seen);
            future.fill(0.0);
        })?;
        self.out.of(&project(&shares, &memory.values)?.transpose(0, 1)?.flatten_from(1)?)
    }
}

fn by_head(sequence: Tensor) -> Result<Tensor> {
    sequence.reshape((sequence.dim(0)?, (), HEAD))?.transpose(0, 1)?.contiguous()
}

pub struct FeedForward {
    norm: LayerNorm,
    widen: Linear,
    narrow: Linear,
}

impl FeedForward {
    pub fn load(sizes: Sizes, layer: &VarBuilder) -> Result<Self> {
        Ok(Self {
            norm: norm(sizes, layer.pp("final_layer_norm"))?,
            widen: Linear::load(sizes.width, 4 * sizes.width, layer.pp("fc1"))?,
            narrow: Linear::load(4 * sizes.width, sizes.width, layer.pp("fc2"))?,
        })
    }

    pub fn add_to(&self, input: &Tensor) -> Result<Tensor> {
        add(self.narrow.of(&self.widen.then(&self.norm.forward(input)?, gelu)?)?, input)
    }
}
