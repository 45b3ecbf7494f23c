//! From a spectrogram of any length up to 30 seconds to what the decoder attends to.

use candle_core::{Result, Tensor};
use candle_nn::{LayerNorm, Module, VarBuilder};

use super::layers::{Attention, FeedForward, Linear, Reach, Sizes, norm};
use super::rows::{add, gelu};

/// Of the spectrogram. The encoder halves them.
pub const MOST_FRAMES: usize = 3000;

pub struct Encoder {
    convolutions: [Linear; 2],
    positions: Tensor,
    layers: Vec<(Attention, FeedForward)>,
    norm: LayerNorm,
}

impl Encoder {
    pub fn load(sizes: Sizes, weights: VarBuilder) -> Result<Self> {
        let convolution = |inputs: usize, weights: VarBuilder| {
            Linear::new(weights.get((sizes.width, inputs, 3), "weight")?.t()?.flatten_from(1)?, &weights)
        };
        let layer = |place| {
            let layer = weights.pp("layers").pp(place);
            Ok((Attention::load(sizes, &layer, "self_attn")?, FeedForward::load(sizes, &layer)?))
        };
        Ok(Self {
            convolutions: [
                convolution(sizes.num_mel_bins, weights.pp("conv1"))?,
                convolution(sizes.width, weights.pp("conv2"))?,
            ],
            positions: weights.get((MOST_FRAMES / 2, sizes.width), "embed_positions.weight")?,
            layers: (0..sizes.encoder_layers).map(layer).collect::<Result<_>>()?,
            norm: norm(sizes, weights.pp("layer_norm"))?,
        })
    }

    /// `mel` has an even number of rows.
    pub fn encode(&self, mel: &Tensor) -> Result<Tensor> {
        let fine = self.convolutions[0].then(&with_neighbours(mel)?, gelu)?;
        let positions = mel.dim(0)? / 2;
        let every_other = with_neighbours(&fine)?.reshape((positions, 2, ()))?.get_on_dim(1, 0)?.contiguous()?;
        let mut state = add(self.convolutions[1].then(&every_other, gelu)?, &self.positions)?;
        for (attention, feed_forward) in &self.layers {
            let normed = attention.norm.forward(&state)?;
            state = add(attention.attend(&normed, &attention.remember(&normed)?, Reach::All)?, &state)?;
            state = feed_forward.add_to(&state)?;
        }
        self.norm.forward(&state)
    }
}

/// Puts the rows before and after beside each row, which makes a convolution a matrix product.
fn with_neighbours(sequence: &Tensor) -> Result<Tensor> {
    let (padded, rows) = (sequence.pad_with_zeros(0, 1, 1)?, sequence.dim(0)?);
    Tensor::cat(&[padded.narrow(0, 0, rows)?, padded.narrow(0, 1, rows)?, padded.narrow(0, 2, rows)?], 1)
}
