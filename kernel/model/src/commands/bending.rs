//! Changing the shape of curves.

use tracestitch_curve::edit::{self, Stretch};
use tracestitch_curve::{Affine, Continuity, Curve, Point, Vec2};

use super::cutting::replace;
use super::figures::{check_count, check_size};
use super::needs;
use crate::drafting::{ANY_CURVE, rotation};
use crate::language::{Name, choice, commands};
use crate::outcome::counted;
use crate::{Document, Error, Outcome, Result};

/// What `adjust` takes hold of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grip {
    Point,
    Tangent,
    Whole,
}

choice!(Grip { Point = "point", Tangent = "tangent", Whole = "whole" });
choice!(Continuity { C0 = "c0", G1 = "g1", C1 = "c1", C2 = "c2" });

commands! {
    /// Moves the nearest control point. A rectangle, circle, ellipse, arc or spline stays one, and joints stay as smooth
    /// as they were. `tangent` moves the nearest Bézier handle instead, and `whole` the curve with the nearest centre.
    "adjust" in Curve, if needs::drawing, say [];
    pub struct Adjust {
        /// Near
        from: Point,
        /// To
        to: Point,
        /// What moves
        grip: Grip = "point",
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Sets how smoothly a curve passes through the nearest node: with a corner, or with one direction, one speed or
    /// one curvature.
    "continuity" in Curve, if needs::drawing, say ["make the joint {near} smooth {continuity=g1}"];
    pub struct SetContinuity {
        /// Near
        near: Point,
        /// Continuity
        continuity: Continuity,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Lets a curve turn a corner at the nearest node.
    "crease" in Curve, if needs::drawing, say ["(put|make) a crease {near}"];
    pub struct Crease {
        /// Near
        near: Point,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Drags and twists the stretch of a curve between two points. The curve on each side gives way.
    "drag" in Curve, if needs::drawing, say [];
    pub struct Drag {
        /// One end of the stretch
        start: Point,
        /// Its other end
        end: Point,
        /// Offset
        "by" offset: Vec2 = "(0 0)",
        /// Degrees anticlockwise about its middle
        "twist" degrees: f64 = "0",
        /// Length that gives way on each side, if not half the stretch
        "blend" blend: Option<f64>,
        /// Drawing, if not the nearest
        "on" drawing: Option<Name>,
    }

    /// Smooths the wiggles out of curves within a radius of a stroke. Ends stay where they are.
    "fair" in Curve, if needs::drawing, say [];
    pub struct Fair {
        /// Radius
        radius: f64,
        /// Points
        points: Vec<Point>,
        /// Drawing, if not all
        "on" drawing: Option<Name>,
    }
}

impl Adjust {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let near = (self.from, &self.drawing);
        let (picked, curve) = match self.grip {
            Grip::Point => {
                let (picked, index) =
                    document.pick(near, ANY_CURVE, |curve, _| curve.control_points().into_iter().zip(0..).collect())?;
                let mut curve = picked.curve().clone();
                curve.move_control_point(index, picked.own(self.to));
                (picked, curve)
            }
            Grip::Tangent => {
                let tips =
                    |curve: &Curve, _| edit::handles(curve).into_iter().map(|handle| (handle.tip, handle)).collect();
                let (picked, handle) =
                    document.pick(near, "Bézier handle; `convert NAME bezier` gives a curve some", tips)?;
                let curve = edit::move_handle(picked.curve(), handle, picked.own(self.to));
                (picked, curve)
            }
            Grip::Whole => {
                let (picked, ()) = document.pick(near, ANY_CURVE, |curve, _| vec![(curve.handle(), ())])?;
                let curve =
                    picked.curve().transformed(Affine::translate(picked.own(self.to) - picked.curve().handle()));
                (picked, curve)
            }
        };
        replace(document, &picked, vec![curve], "Adjusted")
    }
}

impl SetContinuity {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (picked, node) = document.pick_node(self.near, &self.drawing)?;
        let mut curve = picked.curve().clone();
        if curve.segments_around(node).is_none() {
            return Err(Error::refused(
                "the nearest node is an end, not a joint; `bridge` or `join` it to another first",
            ));
        }
        curve.set_continuity(node, self.continuity);
        let continuity = format!("{:?}", curve.nodes()[node].continuity);
        let outcome = replace(document, &picked, vec![curve], &format!("Made a joint {continuity} in"))?;
        Ok(outcome.with("continuity", continuity))
    }
}

impl Crease {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        SetContinuity { near: self.near, continuity: Continuity::C0, drawing: self.drawing }.run(document)
    }
}

impl Drag {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (picked, start) = document.pick_place(self.start, &self.drawing)?;
        let (curve, own) = (picked.curve(), picked.sheet.own_from_plane);
        let stretch = Stretch::between(curve, start, picked.place(self.end));
        let blend = self.blend.unwrap_or(stretch.length / 2.0);
        if blend < 0.0 {
            return Err(Error::refused("the blend is a length, and cannot be negative"));
        }
        let middle = (own.inverse() * stretch.middle(curve)).to_vec2();
        let motion = rotation(self.degrees).pre_translate(-middle).then_translate(middle + self.offset);
        let dragged = edit::drag(curve, stretch, blend, own * motion * own.inverse());
        replace(document, &picked, vec![dragged], "Dragged")
    }
}

impl Fair {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check_count(self.points.len())?;
        check_size(self.points[0], self.radius, "radius")?;
        let mut faired = 0;
        for sheet in document.sheets(&self.drawing)? {
            let stroke: Vec<Point> = self.points.iter().map(|&point| sheet.own_from_plane * point).collect();
            let curves = sheet.drawing.curves().iter().enumerate();
            let changed: Vec<_> =
                curves.filter_map(|(i, curve)| Some((i, edit::fair(curve, &stroke, self.radius)?))).collect();
            faired += changed.len();
            if !changed.is_empty() {
                document
                    .edit_drawing(sheet.id, |curves| changed.into_iter().for_each(|(i, curve)| curves[i] = curve))?;
            }
        }
        if faired == 0 {
            return Err(Error::refused("the brush found nothing to smooth; go over a wiggle, or use a larger radius"));
        }
        Ok(Outcome::new(format!("Faired {}.", counted(faired, "curve"))).with("faired", faired))
    }
}
