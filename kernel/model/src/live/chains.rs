//! Drawings as the chains of points that surfaces are made from.

use tracestitch_curve::{Curve, Drawing, Kind, Point, Rect, Segment};
use tracestitch_mesh::sweep::{Chain, MOST_TRIANGLES, SweepError};
use tracestitch_mesh::{DVec2, DVec3, Pose};

use crate::language::name_text;
use crate::outcome::rounded;
use crate::{Document, Error, ObjectId, Result};

/// The finest tolerance, as a share of a curve's size.
const FINEST: f64 = 1e-7;
/// The coarsest, as a share of one segment's size. It keeps a small fillet on a large outline round.
const COARSEST: f64 = 3e-3;

/// How far chords may be from their curves.
#[derive(Clone, Copy)]
pub(super) struct Fineness {
    pub within: Option<f64>,
    /// Of the diagonal of a curve's box, where `within` says nothing.
    pub share: f64,
}

impl Fineness {
    pub fn for_size(self, size: f64) -> Result<f64> {
        match self.within {
            Some(within) if within < FINEST * size || within <= 0.0 => {
                Err(Error::refused(format!("`within` must be at least {} here", rounded(1.001 * FINEST * size))))
            }
            within => Ok(within.unwrap_or(self.share * size)),
        }
    }
}

/// A drawing of the document that a surface is made from.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub drawing: &'a Drawing,
    pub pose: Pose,
    name: &'a str,
}

impl<'a> Source<'a> {
    pub fn of(document: &'a Document, id: ObjectId) -> Self {
        let object = document.object(id);
        Self { drawing: document.drawing(id).expect("a source is a drawing"), pose: object.pose, name: &object.name }
    }

    pub fn refuse(self, fault: &str) -> Error {
        Error::refused(format!("`{}` {fault}", name_text(self.name)))
    }

    /// Centrelines and points are aids to drawing, and make no surface.
    pub fn outlines(self) -> impl Iterator<Item = &'a Curve> + Clone {
        self.drawing.curves().iter().filter(|curve| !matches!(curve.kind(), Kind::Centreline | Kind::Point))
    }

    pub fn bounds(self) -> Result<Rect> {
        let bounds = self.outlines().map(Curve::bounds).reduce(|a, b| a.union(b));
        bounds.ok_or_else(|| self.refuse("has only points or centrelines; draw a profile first"))
    }

    /// The only curve or, if there is none, the only point or centreline.
    pub fn only_curve(self, part: &str) -> Result<&'a Curve> {
        match (&self.outlines().collect::<Vec<_>>()[..], self.drawing.curves()) {
            (&[curve], _) | (&[], [curve]) => Ok(curve),
            (_, all) => {
                Err(self.refuse(&format!("has {} curves, and {part} is one; `join` them or erase some", all.len())))
            }
        }
    }

    pub fn chains(self, fineness: Fineness) -> Result<Vec<Chain>> {
        self.bounds()?;
        let mut points = 0;
        let counted = |curve| {
            let chain = chain(curve, fineness)?;
            points += chain.points.len();
            if points > MOST_TRIANGLES / 2 { Err(Error::refused(SweepError::TooFine)) } else { Ok(chain) }
        };
        self.outlines().map(counted).collect()
    }

    pub fn in_world(self, point: Point) -> DVec3 {
        self.pose.transform_point3(DVec3::new(point.x, point.y, 0.0))
    }
}

pub(super) fn chain(curve: &Curve, fineness: Fineness) -> Result<Chain> {
    let tolerance = fineness.for_size(diagonal(curve.bounds()))?;
    let points = points(curve, tolerance).take(MOST_TRIANGLES).collect();
    Ok(Chain { points, closed: curve.is_closed() })
}

/// The curve's points, with chords no farther from it than `share` of its size.
pub(crate) fn flattened(curve: &Curve, share: f64) -> impl Iterator<Item = DVec2> {
    points(curve, share * diagonal(curve.bounds()))
}

fn points(curve: &Curve, tolerance: f64) -> impl Iterator<Item = DVec2> {
    let along = move |&segment: &Segment| {
        let steps = segment.steps(tolerance.min(COARSEST * diagonal(segment.bounds())));
        std::iter::once(segment.start()).chain((1..steps).map(move |step| segment.point(step as f64 / steps as f64)))
    };
    let end = curve.nodes().last().filter(|_| !curve.is_closed()).map(|node| node.point);
    curve.segments().iter().flat_map(along).chain(end).map(|point| DVec2::new(point.x, point.y))
}

pub(super) fn diagonal(bounds: Rect) -> f64 {
    bounds.width().hypot(bounds.height())
}

/// The drawing's newest centreline.
pub(crate) fn centreline_of(drawing: &Drawing) -> Option<&Curve> {
    drawing.curves().iter().rfind(|curve| curve.kind() == Kind::Centreline)
}
