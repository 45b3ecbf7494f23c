//! Adding, finding, changing and measuring the drawings of a document.

use std::sync::Arc;

use serde_json::json;
use tracestitch_curve::edit::regions;
use tracestitch_curve::{Affine, BadCurve, Curve, Drawing, Point};
use tracestitch_mesh::{Bounds, DVec3, Pose};

use super::SketchPlane;
use crate::geometry::Geometry;
use crate::language::{Name, NewName, name_text};
use crate::object::{check_pose, check_size};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, Object, ObjectId, Outcome, Result};

impl Document {
    /// Oldest first, hidden ones too.
    pub fn drawings(&self) -> impl DoubleEndedIterator<Item = (&Object, &Arc<Drawing>)> + Clone {
        self.objects().iter().filter_map(|object| Some((object, self.drawing(object.id)?)))
    }

    /// The shown drawings that lie in the sketch plane, each with the map from its coordinates to the plane's. That map
    /// keeps lengths, but reflects if the drawing faces the other way.
    pub fn drawings_in_plane(&self) -> impl Iterator<Item = (&Object, &Arc<Drawing>, Affine)> + Clone {
        let layout = self.layout();
        let shown = self.drawings().filter(|(object, _)| layout.shows(object));
        shown.filter_map(|(object, drawing)| Some((object, drawing, layout.plane.map_from(&object.pose)?)))
    }

    pub fn find_drawing(&self, name: &Name) -> Result<(ObjectId, &Arc<Drawing>)> {
        let id = self.find(name)?;
        let drawing = self.drawing(id).ok_or_else(|| {
            Error::refused(format!(
                "`{}` is a surface, and this needs a drawing, such as a `circle`",
                name_text(&name.0)
            ))
        })?;
        Ok((id, drawing))
    }

    pub(crate) fn find_surface(&self, name: &Name) -> Result<ObjectId> {
        let (id, name) = (self.find(name)?, name_text(&name.0));
        match self.drawing(id) {
            None => Ok(id),
            Some(_) => Err(Error::refused(format!(
                "`{name}` is a drawing, and this needs a surface; make one from it with `extrude` or `revolve`"
            ))),
        }
    }

    /// What takes a drawing's coordinates to the sketch plane's. It is refused if the drawing lies elsewhere.
    pub fn plane_map(&self, id: ObjectId) -> Result<Affine> {
        let Object { name, pose, .. } = self.object(id);
        self.layout().plane.map_from(pose).ok_or_else(|| {
            let name = name_text(name);
            Error::refused(format!("`{name}` is not in the sketch plane; go there with `sketchplane of {name}`"))
        })
    }

    /// Adds a drawing whose coordinates are the sketch plane's, on the current layer.
    pub(crate) fn add_drawing(
        &mut self,
        wanted: &NewName,
        stem: &str,
        drawing: impl Into<Drawing>,
    ) -> Result<ObjectId> {
        let (drawing, pose) = (drawing.into(), self.layout().plane.0);
        check_drawing(&drawing, &pose)?;
        let id = self.add_geometry(wanted, stem, Geometry::Drawing(Arc::new(drawing)))?;
        let layer = Some(self.layout().current_layer);
        let object = self.object_mut(id);
        (object.pose, object.layer) = (pose, layer);
        Ok(id)
    }

    /// Gives a drawing other curves and, unless they are the same, a new shape stamp.
    pub(crate) fn replace_drawing(&mut self, id: ObjectId, drawing: impl Into<Arc<Drawing>>) -> Result<()> {
        let (former, drawing) = (self.drawing(id).expect("the object is a drawing"), drawing.into());
        let ([going, coming], pose) = (former.differences(&drawing), &self.object(id).pose);
        match coming.len() == drawing.curves().len() {
            true => check_drawing(&drawing, pose)?,
            false => check_drawing(&Drawing::new(coming.iter().map(|&at| drawing.curves()[at].clone())), pose)?,
        }
        if !(going.is_empty() && coming.is_empty()) {
            self.replace_geometry(id, Geometry::Drawing(drawing));
        }
        Ok(())
    }

    /// See [`Drawing::edit`]. The curves are in the drawing's own coordinates.
    pub(crate) fn edit_drawing<R>(&mut self, id: ObjectId, change: impl FnOnce(&mut Vec<Curve>) -> R) -> Result<R> {
        let mut drawing = Drawing::clone(self.drawing(id).expect("the object is a drawing"));
        let result = drawing.edit(change);
        self.replace_drawing(id, drawing).map(|()| result)
    }

    /// A drawing's pose only turns and moves, so whatever else `pose` does goes into the curves.
    pub(crate) fn pose_drawing(&mut self, id: ObjectId, pose: Pose) -> Result<()> {
        let drawing = Arc::clone(self.drawing(id).expect("the object is a drawing"));
        let (right, up, flip) = (pose.x_axis, pose.y_axis, pose.matrix3.determinant().signum());
        let upright = Pose::from_cols(right * flip, up, pose.z_axis, pose.translation);
        check_pose(&upright, Bounds::EMPTY)?;
        let local = drawing_bounds(&drawing, &Pose::IDENTITY);
        if SketchPlane(pose).is_sound() {
            check_pose(&pose, local)?;
            check_size(&pose, local)?;
            self.object_mut(id).pose = pose;
            return Ok(());
        }
        let normal = right.normalize().cross(up.normalize()).normalize() * flip;
        let own = SketchPlane(self.object(id).pose);
        let (plane, map) = match own.map_from(&pose).filter(|_| own.normal().dot(normal) > 0.0) {
            Some(map) => (own, map),
            None => {
                let plane = SketchPlane::new(
                    pose.translation,
                    upright.x_axis.normalize(),
                    normal.cross(upright.x_axis).normalize(),
                );
                let [x, y] = [right, up].map(|axis| plane.0.matrix3.transpose() * axis);
                (plane, Affine::new([x.x, x.y, y.x, y.y, 0.0, 0.0]))
            }
        };
        check_size(&pose, local)?;
        self.object_mut(id).pose = plane.0;
        self.replace_drawing(id, drawing.transformed(map))
    }
}

pub(super) fn refusal(fault: BadCurve) -> Error {
    Error::refused(format!("{fault}; use other numbers"))
}

fn check_drawing(drawing: &Drawing, pose: &Pose) -> Result<()> {
    drawing.check().map_err(refusal)?;
    check_pose(pose, drawing_bounds(drawing, &Pose::IDENTITY))
}

/// The tightest box round a drawing at `pose`.
pub(crate) fn drawing_bounds(drawing: &Drawing, pose: &Pose) -> Bounds {
    let onto = |first: usize, second: usize| {
        let [x, y, origin] = [pose.x_axis, pose.y_axis, pose.translation];
        let map = Affine::new([x[first], x[second], y[first], y[second], origin[first], origin[second]]);
        let boxes = drawing.curves().iter().flat_map(Curve::segments).map(|segment| segment.transformed(map).bounds());
        let points = drawing.curves().iter().map(|curve| map * curve.start());
        boxes.chain(points.map(|point| (point, point).into())).reduce(|a, b| a.union(b))
    };
    let Some(xy) = onto(0, 1) else { return Bounds::EMPTY };
    let height = pose.translation.z;
    let level = pose.x_axis.z == 0.0 && pose.y_axis.z == 0.0;
    let (low, high) = if level { None } else { onto(0, 2) }.map_or((height, height), |xz| (xz.y0, xz.y1));
    Bounds { min: DVec3::new(xy.x0, xy.y0, low), max: DVec3::new(xy.x1, xy.y1, high) }
}

/// Says what was `done` to a drawing, and how it measures now.
pub(crate) fn report_drawing(document: &Document, id: ObjectId, done: &str) -> Outcome {
    let name = document.object(id).name.as_str();
    measure_drawing(document, id, &format!("{done} {name}")).with("name", name)
}

/// What `measure` says of a drawing. A lone point is given in the sketch plane if it lies there.
pub(crate) fn measure_drawing(document: &Document, id: ObjectId, subject: &str) -> Outcome {
    let (drawing, pose) = (document.drawing(id).expect("the object is a drawing"), document.object(id).pose);
    let (curves, unit) = (drawing.curves(), document.layout().unit.symbol());
    let Bounds { min, max } = drawing_bounds(drawing, &pose);
    let bounds = (!curves.is_empty()).then(|| json!({ "min": min.to_array(), "max": max.to_array() }));
    if let [lone] = curves
        && lone.segments().is_empty()
    {
        let Point { x, y } = document.plane_map(id).unwrap_or_default() * lone.start();
        let message = format!("{subject}: a point at ({} {}).", rounded(x), rounded(y));
        return Outcome::new(message).with("x", x).with("y", y).with("bounds", bounds);
    }
    let lines = || curves.iter().filter(|curve| !curve.segments().is_empty());
    let (length, loose_ends) = (drawing.length(), 2 * lines().filter(|curve| !curve.is_closed()).count());
    let closed = loose_ends == 0 && lines().next().is_some();
    let area = closed.then(|| regions(curves).iter().map(|region| region.area(curves)).sum::<f64>());
    let mut facts = vec![counted(curves.len(), "curve"), format!("length {} {unit}", rounded(length))];
    facts.push(
        area.map_or_else(|| counted(loose_ends, "loose end"), |area| format!("closed, area {} {unit}²", rounded(area))),
    );
    let mut outcome =
        Outcome::new(format!("{subject}: {}.", facts.join(", "))).with("length", length).with("closed", closed);
    outcome.fields.extend(area.map(|area| ("area".into(), area.into())));
    let counts = outcome.with("curves", curves.len()).with("nodes", drawing.nodes().count());
    counts.with("loose_ends", loose_ends).with("bounds", bounds)
}
