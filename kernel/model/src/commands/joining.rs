//! Joining curves to each other and to their mirror images.

use serde_json::json;
use tracestitch_curve::{Curve, Drawing, Kind, Place, Point, Segment, Stitching, Vec2, edit};
use tracestitch_mesh::stitch::Strip;
use tracestitch_mesh::{DVec3, Pose};

use super::needs;
use crate::drafting::{Picked, exact_stitching, loose_ends, report_drawing};
use crate::language::{Name, NewName, commands, name_text};
use crate::outcome::{counted, rounded};
use crate::{Document, Error, ObjectId, Outcome, Result, Role, SketchPlane};

/// The gap that is closed unless another is given, as a share of the drawing's size.
const USUAL_GAP: f64 = 1e-3;

commands! {
    /// Gathers drawings of one plane into the first of them, and stitches the ends that meet.
    "join" in Curve, if needs::drawing, say ["join {drawings} together"];
    pub struct Join {
        /// Drawings
        drawings: Vec<Name>,
        /// Widest gap to close, if not a thousandth of their size
        "gap" gap: Option<f64>,
        /// Degrees of kink up to which a joint is made smooth
        "smooth" degrees: f64 = "0",
        /// Name, if not the first one's
        name: NewName,
    }

    /// Joins the two loose ends nearest to two points, with a line or with a curve tangent to both.
    "bridge" in Curve, if needs::drawing, say ["bridge from {first} to {second}"];
    pub struct Bridge {
        /// Near one end
        first: Point,
        /// Near the other
        second: Point,
        /// Shape
        shape: Strip = "straight",
    }

    /// Adds a drawing's mirror image in a centreline, and joins the halves. What reaches beyond the line is cut off
    /// first.
    "unfold" in Curve, if needs::drawing, say ["unfold {drawing}", "mirror {drawing} (in|about|across) the centreline"];
    pub struct Unfold {
        /// Drawing
        drawing: Name,
        /// Centreline or line, if not the newest centreline
        "about" line: Option<Name>,
        /// How far short of the line an end may stop, if not a thousandth of the drawing's size
        "gap" gap: Option<f64>,
    }

    /// Lists the loose ends in the sketch plane. The result `ends` has `name`, `x` and `y` for each.
    "ends" in Inspect, if needs::drawing, say ["(list|find) [the] loose ends"];
    pub struct Ends {
        /// Drawing, if not all but the guides
        drawing: Option<Name>,
    }
}

impl Join {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let ids = document.find_all(&self.drawings)?;
        let (home, first) = document.find_drawing(&self.drawings[0])?;
        let (mut drawing, plane) = (Drawing::clone(first), SketchPlane(document.object(home).pose));
        for &id in &ids[1..] {
            let name = Name(document.object(id).name.clone());
            let (_, other) = document.find_drawing(&name)?;
            let map = plane.map_from(&document.object(id).pose).ok_or_else(|| apart(&name, &self.drawings[0]))?;
            other.curves().iter().for_each(|curve| _ = drawing.push(curve.transformed(map)));
            document.remove(id);
        }
        if !(0.0..=90.0).contains(&self.degrees) {
            return Err(Error::refused("the kink to smooth must be between 0 and 90 degrees"));
        }
        let how = Stitching { gap: gap_for(&drawing, self.gap)?, angle: self.degrees.to_radians().max(1e-6) };
        drawing.edit(|curves| *curves = edit::stitch_all(std::mem::take(curves), how));
        document.replace_drawing(home, drawing)?;
        if self.name.0.as_ref().is_some_and(|name| *name != self.drawings[0].0) {
            document.object_mut(home).name = document.free_name(&self.name, "")?;
        }
        Ok(report_drawing(document, home, "Joined"))
    }
}

fn apart(one: &Name, other: &Name) -> Error {
    let (one, other) = (name_text(&one.0), name_text(&other.0));
    Error::refused(format!("`{one}` is not in the plane of `{other}`; move it there first"))
}

fn gap_for(drawing: &Drawing, given: Option<f64>) -> Result<f64> {
    let size = drawing.bounds().unwrap_or_default().size().max_side();
    match given {
        Some(..0.0) => Err(Error::refused("the gap is a length, and cannot be negative")),
        _ => Ok(given.map_or(USUAL_GAP * size, |gap| gap.max(1e-9 * size))),
    }
}

impl Bridge {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let ends = |curve: &Curve, _| loose_ends(curve).into_iter().zip([false, true]).collect();
        let [first, second] =
            [self.first, self.second].map(|near| document.pick((near, &None), "loose end to join", ends));
        let (first, second) = (first?, second?);
        let [(start, leaving), (end, arriving)] = [&first, &second].map(|(picked, is_last)| outwards(picked, *is_last));
        if start == end {
            return Err(Error::refused("both points find the same end; go nearer to two different ones, or `join`"));
        }
        let reach = start.distance(end) / 3.0;
        let segment = match self.shape {
            Strip::Straight => Segment::line(start, end),
            Strip::Tangent => Segment::cubic(start, start + leaving * reach, end + arriving * reach, end),
        };
        let piece = Curve::from_segments([segment], false).expect("there is a segment");
        let how = exact_stitching(&piece);
        document.stitch_piece(&NewName(None), "curve", piece, vec![first.0, second.0], how)
    }
}

/// An end of a curve and the direction out of it, in the sketch plane.
fn outwards(picked: &Picked, is_last: bool) -> (Point, Vec2) {
    let curve = picked.curve().transformed(picked.sheet.own_from_plane.inverse());
    if is_last {
        (curve.end(), curve.tangent_at(curve.end_place()))
    } else {
        (curve.start(), -curve.tangent_at(Place::START))
    }
}

impl Unfold {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let (id, _) = document.find_drawing(&self.drawing)?;
        let plane = SketchPlane(document.object(id).pose);
        let line_in = |drawing: &Drawing, pose: &Pose, kind: Kind| {
            Some(drawing.curves().iter().rfind(|curve| curve.kind() == kind)?.transformed(plane.map_from(pose)?))
        };
        let line = match &self.line {
            Some(name) => {
                let (other, drawing) = document.find_drawing(name)?;
                let pose = &document.object(other).pose;
                plane.map_from(pose).ok_or_else(|| apart(name, &self.drawing))?;
                let found = line_in(drawing, pose, Kind::Centreline).or_else(|| line_in(drawing, pose, Kind::Line));
                found.ok_or_else(|| {
                    Error::refused(format!("`{}` is not a line; draw a `centreline`", name_text(&name.0)))
                })
            }
            None => {
                let mut shown = document.drawings().rev().filter(|(object, _)| document.layout().shows(object));
                let found = shown.find_map(|(object, drawing)| line_in(drawing, &object.pose, Kind::Centreline));
                found.ok_or_else(|| Error::refused("No centreline yet. Draw one in the drawing's plane, then unfold."))
            }
        }?;
        unfold(document, id, line.start(), line.end() - line.start(), self.gap)
    }
}

/// `mirror` for a drawing.
pub(super) fn mirror_drawing(document: &mut Document, id: ObjectId, normal: DVec3, offset: f64) -> Result<Outcome> {
    let pose = document.object(id).pose;
    let own = pose.matrix3.transpose() * normal;
    if own.z.abs() > 1e-9 {
        let name = name_text(&document.object(id).name);
        return Err(Error::refused(format!(
            "the axis must lie in the plane of `{name}`; choose another, or `reflect` a copy"
        )));
    }
    let across = Vec2::new(own.x, own.y);
    unfold(document, id, (across * (offset - normal.dot(pose.translation))).to_point(), across.turn_90(), None)
}

fn unfold(document: &mut Document, id: ObjectId, origin: Point, along: Vec2, gap: Option<f64>) -> Result<Outcome> {
    let drawing = document.drawing(id).expect("the object is a drawing");
    let whole = edit::mirror(drawing.curves(), origin, along, gap_for(drawing, gap)?);
    let is_figure = |curve: &Curve| curve.kind() != Kind::Centreline;
    if !whole.iter().any(is_figure) {
        let name = name_text(&document.object(id).name);
        return Err(Error::refused(format!("`{name}` has nothing beside that line to mirror; choose another")));
    }
    let half = whole.iter().filter(|curve| is_figure(curve)).map(Curve::length).sum::<f64>() / 2.0;
    let trimmed = drawing.curves().iter().filter(|curve| is_figure(curve)).map(Curve::length).sum::<f64>() - half;
    let loose =
        whole.iter().flat_map(loose_ends).map(|end| along.normalize().cross(end - origin).abs()).reduce(f64::min);
    document.edit_drawing(id, |curves| *curves = whole)?;
    let mut outcome = report_drawing(document, id, "Mirrored");
    if trimmed > USUAL_GAP * half {
        outcome = outcome
            .warn(format!("a length of {} lay on or beyond the line, and gave way to the image", rounded(trimmed)));
    }
    let short = |distance| {
        format!(
            "a loose end stops {} short of the line; `bridge` it, or undo and `unfold` with a wider `gap`",
            rounded(distance)
        )
    };
    Ok(loose.map(short).into_iter().fold(outcome, Outcome::warn))
}

impl Ends {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        const MOST_TOLD: usize = 20;
        let only = self.drawing.map(|name| document.sheet(&name)).transpose()?;
        let mut found = Vec::new();
        for (object, drawing) in document.drawings() {
            let wanted = only
                .as_ref()
                .map_or(object.role == Role::Model && document.layout().shows(object), |only| only.id == object.id);
            if let Some(map) = document.layout().plane.map_from(&object.pose).filter(|_| wanted) {
                found.extend(drawing.curves().iter().flat_map(loose_ends).map(|end| (object.name.as_str(), map * end)));
            }
        }
        let told = found
            .iter()
            .take(MOST_TOLD)
            .map(|(name, end)| format!("\n{name}: ({} {})", rounded(end.x), rounded(end.y)));
        let more = if found.len() > MOST_TOLD { "\n..." } else { "" };
        let message = format!("{}.{}{more}", counted(found.len(), "loose end"), told.collect::<String>());
        let fields = found.iter().map(|(name, end)| json!({ "name": name, "x": end.x, "y": end.y }));
        Ok(Outcome::new(message).with("loose_ends", found.len()).with("ends", fields.collect::<Vec<_>>()))
    }
}
