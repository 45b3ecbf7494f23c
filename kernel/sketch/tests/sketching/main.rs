//! Recognition and tidying, on real strokes and on those of a simulated hand.

mod drawings;
mod erasing;
mod hand;
mod people;
mod real;
mod recognition;
mod relations;

use tracestitch_constraint::Owner;
use tracestitch_curve::{Affine, Drawing};
use tracestitch_sketch::{Candidate, Hints, Sample, Shape, Sheet, Stroke};

fn sheet(drawing: &Drawing) -> Sheet<'_> {
    Sheet { drawing, owner: Owner(1), to_plane: Affine::IDENTITY, erasable: true }
}

fn candidates(drawing: &Drawing, samples: &[Sample], hints: Hints) -> Vec<Candidate> {
    Stroke::new(samples).unwrap().candidates(&[sheet(drawing)], hints)
}

fn shapes(drawing: &Drawing, samples: &[Sample], hints: Hints) -> Vec<Shape> {
    let shape = |candidate| if let Candidate::Draw(shape) = candidate { Some(shape) } else { None };
    candidates(drawing, samples, hints).into_iter().filter_map(shape).collect()
}

fn add(drawing: &mut Drawing, shape: &Shape) {
    *drawing = shape.added_to(sheet(drawing), &[sheet(drawing)]).0;
}
