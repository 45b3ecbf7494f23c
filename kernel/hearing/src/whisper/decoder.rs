//! Predicts the next token. Earlier ones are remembered, so each costs one pass over one position.

use candle_core::{Device, Result, Tensor};
use candle_nn::{LayerNorm, Module, VarBuilder};

use super::layers::{Attention, FeedForward, Memory, Reach, Sizes, norm};
use super::rows::{add, project, softmax};
use super::vocabulary::Token;

const MOST_TOKENS: usize = 448;

pub struct Decoder {
    embeddings: Tensor,
    positions: Tensor,
    layers: Vec<Layer>,
    norm: LayerNorm,
}

struct Layer {
    to_text: Attention,
    to_sound: Attention,
    feed_forward: FeedForward,
}

/// The tokens so far, as each layer remembers them. A clone shares its numbers.
#[derive(Clone, Default)]
pub struct Past {
    layers: Vec<Memory>,
    length: usize,
}

impl Decoder {
    pub fn load(sizes: Sizes, weights: VarBuilder) -> Result<Self> {
        let layer = |place| {
            let layer = weights.pp("layers").pp(place);
            Ok(Layer {
                to_text: Attention::load(sizes, &layer, "self_attn")?,
                to_sound: Attention::load(sizes, &layer, "encoder_attn")?,
                feed_forward: FeedForward::load(sizes, &layer)?,
            })
        };
        Ok(Self {
            embeddings: weights.get((sizes.vocab_size, sizes.width), "embed_tokens.weight")?,
            positions: weights.get((MOST_TOKENS, sizes.width), "embed_positions.weight")?,
            layers: (0..sizes.decoder_layers).map(layer).collect::<Result<_>>()?,
            norm: norm(sizes, weights.pp("layer_norm"))?,
        })
    }

    /// The encoder's output as each layer needs it.
    pub fn remember(&self, encoded: &Tensor) -> Result<Vec<Memory>> {
        self.layers.iter().map(|layer| layer.to_sound.remember(encoded)).collect()
    }

    /// Reads `tokens` after `past`. Returns the longer past, and the state after each token.
    pub fn read(&self, sound: &[Memory], past: &Past, tokens: &[Token]) -> Result<(Past, Tensor)> {
        let count = tokens.len();
        let embedded =
            self.embeddings.embedding(&Tensor::from_iter(tokens.iter().map(|token| token.0), &Device::Cpu)?)?;
        let mut state = add(embedded, &self.positions.narrow(0, past.length, count)?)?;
        let mut now = Past { layers: Vec::new(), length: past.length + count };
        for (place, (layer, sound)) in self.layers.iter().zip(sound).enumerate() {
            let normed = layer.to_text.norm.forward(&state)?;
            let new = layer.to_text.remember(&normed)?;
            let text = if let Some(earlier) = past.layers.get(place) { earlier.followed_by(&new)? } else { new };
            state = add(layer.to_text.attend(&normed, &text, Reach::Past)?, &state)?;
            state = add(layer.to_sound.attend(&layer.to_sound.norm.forward(&state)?, sound, Reach::All)?, &state)?;
            state = layer.feed_forward.add_to(&state)?;
            now.layers.push(text);
        }
        Ok((now, state))
    }

    /// For each of the last `count` states, a row with the chance that each of the first `choices` tokens follows.
    pub fn chances(&self, states: &Tensor, count: usize, choices: usize) -> Result<Vec<f32>> {
        let last = self.norm.forward(&states.narrow(0, states.dim(0)? - count, count)?)?;
        let mut chances = project(&last, &self.embeddings.narrow(0, 0, choices)?)?.flatten_all()?.to_vec1()?;
        chances.chunks_mut(choices).for_each(softmax);
        Ok(chances)
    }
}
