//! Room along an edge of the canvas, for a card that comes unasked and must cover no other.

use bevy_egui::egui::{Context, Id, Order, Rangef, Rect, vec2};

/// Between cards, and about the height of one that has two lines.
const GAP: f32 = 8.0;
const DEPTH: f32 = 72.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Top,
    Bottom,
}

/// The cards that float over the canvas.
pub fn cards(context: &Context) -> Vec<(Id, Rect)> {
    context.memory(|memory| {
        let layers = memory.areas().visible_layer_ids().into_iter().filter(|layer| layer.order == Order::Middle);
        layers.filter_map(|layer| Some((layer.id, memory.area_rect(layer.id)?))).collect()
    })
}

/// How far a form, or the card of a lesson or an example, reaches into the canvas from the left.
pub fn covered_at_left(context: &Context, canvas: Rect) -> f32 {
    let is_side_card = |card: &Rect| {
        card.left() < canvas.left() + 2.0 * GAP && card.height() > DEPTH && card.right() < canvas.center().x
    };
    let side_cards = cards(context).into_iter().map(|(_, card)| card).filter(is_side_card);
    side_cards.map(|card| card.right() - canvas.left()).fold(0.0, f32::max)
}

/// It keeps clear of all cards but those in `own`.
pub fn free_strip(context: &Context, canvas: Rect, edge: Edge, own: &[Id]) -> Rect {
    let others = cards(context).into_iter().filter(|(id, _)| !own.contains(id));
    strip_among(canvas, edge, &others.map(|(_, rect)| rect).collect::<Vec<_>>())
}

fn strip_among(canvas: Rect, edge: Edge, cards: &[Rect]) -> Rect {
    // The corners belong to the scale and the compass, and the top row to the tool's options.
    let (span, middle) = (canvas.x_range().shrink(130.0), Rangef::point(canvas.center().x).expand(60.0));
    let mut strip = match edge {
        Edge::Top => Rect::from_x_y_ranges(span, canvas.top() + 64.0..=canvas.top() + 64.0 + DEPTH),
        Edge::Bottom => Rect::from_x_y_ranges(span, canvas.bottom() - 12.0 - DEPTH..=canvas.bottom() - 12.0),
    };
    let (bars, sides): (Vec<Rect>, Vec<Rect>) = cards.iter().partition(|card| card.x_range().intersects(middle));
    while let Some(bar) = bars.iter().find(|bar| bar.intersects(strip) && bar.height() < 2.0 * DEPTH) {
        let shift = if edge == Edge::Top { bar.bottom() + GAP - strip.top() } else { bar.top() - GAP - strip.bottom() };
        strip = strip.translate(vec2(0.0, shift));
    }
    for card in sides {
        match card.center().x < middle.min {
            _ if !card.intersects(strip) => {}
            true => strip.min.x = card.right() + GAP,
            false => strip.max.x = card.left() - GAP,
        }
    }
    strip
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strip_steps_over_bars_and_between_cards() {
        let rect = |x: [f32; 2], y: [f32; 2]| Rect::from_x_y_ranges(x[0]..=x[1], y[0]..=y[1]);
        let canvas = rect([0.0, 900.0], [0.0, 650.0]);
        let cards = [
            rect([12.0, 312.0], [64.0, 560.0]),
            rect([630.0, 888.0], [360.0, 638.0]),
            rect([240.0, 660.0], [598.0, 638.0]),
        ];
        assert_eq!(strip_among(canvas, Edge::Bottom, &[]), rect([130.0, 770.0], [566.0, 638.0]));
        assert_eq!(strip_among(canvas, Edge::Bottom, &cards), rect([320.0, 622.0], [518.0, 590.0]));
        assert_eq!(strip_among(canvas, Edge::Top, &cards), rect([320.0, 770.0], [64.0, 136.0]));
    }
}
