//! The entities that are curves, as seen from above.

use std::f64::consts::TAU;

use parry3d_f64::glamx::{DAffine3, DVec3};
use tracestitch_curve::{Affine, Curve, EllipticArc, Point, Segment, Vec2};

use super::pairs::Record;
use super::spline;
use crate::Fault;
use crate::harvest::Harvest;

const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;
const MESH: u32 = 16 | 64;
const FRAME_VERTEX: u32 = 16;

/// `centre` says whether a line is drawn as a centreline.
pub(super) fn read(group: &[Record], map: DAffine3, centre: bool, harvest: &mut Harvest) -> Result<(), Fault> {
    let record = group[0];
    let point = |code| record.point(code, DVec3::ZERO);
    match record.kind() {
        "POINT" => harvest.add(Curve::point(flat(map.transform_point3(point(10)?)))),
        "LINE" => match seen([point(10)?, point(11)?], map, harvest)[..] {
            [start, end] if start != end => {
                harvest.add(if centre { Curve::centreline } else { Curve::line }(start, end))
            }
            _ => Ok(()),
        },
        "CIRCLE" | "ARC" => {
            let (plane, radius) = (own_plane(record)?, record.number(40, 0.0)?.abs());
            let (start, end) = (record.number(50, 0.0)?.to_radians(), record.number(51, 360.0)?.to_radians());
            let frame = DAffine3::from_translation(point(10)?) * DAffine3::from_scale(DVec3::splat(radius));
            arc(map * plane * frame, start, end, harvest)
        }
        "ELLIPSE" => {
            let (major, normal) = (point(11)?, own_plane(record)?.z_axis);
            let frame = DAffine3::from_cols(major, normal.cross(major) * record.number(40, 1.0)?, normal, point(10)?);
            arc(map * frame, record.number(41, 0.0)?, record.number(42, TAU)?, harvest)
        }
        "LWPOLYLINE" => {
            let plane = own_plane(record)? * DAffine3::from_translation(DVec3::Z * record.number(38, 0.0)?);
            polyline(&record.points(10, 42)?, record.flags(70)? & CLOSED != 0, map * plane, harvest)
        }
        "POLYLINE" if record.flags(70)? & MESH == 0 => {
            let (flags, mut vertices) = (record.flags(70)?, Vec::new());
            for vertex in group.iter().filter(|record| record.kind() == "VERTEX") {
                if vertex.flags(70)? & FRAME_VERTEX == 0 {
                    vertices.push((vertex.point(10, DVec3::ZERO)?, vertex.number(42, 0.0)?));
                }
            }
            if flags & IN_SPACE == 0 {
                let plane = own_plane(record)? * DAffine3::from_translation(DVec3::Z * point(10)?.z);
                return polyline(&vertices, flags & CLOSED != 0, map * plane, harvest);
            }
            let points = seen(vertices.iter().map(|vertex| vertex.0), map, harvest);
            harvest.add_segments(
                points.windows(2).map(|pair| Segment::line(pair[0], pair[1])).collect(),
                flags & CLOSED != 0,
            )
        }
        "SPLINE" | "HELIX" => read_spline(record, map, harvest),
        kind => {
            let named =
                !kind.is_empty() && kind.len() <= 32 && kind.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            harvest.skip(if kind == "POLYLINE" {
                "meshes"
            } else if named {
                kind
            } else {
                "other"
            });
            Ok(())
        }
    }
}

/// The coordinate system that the extrusion direction stands for, by DXF's arbitrary axis algorithm.
pub(super) fn own_plane(record: Record) -> Result<DAffine3, Fault> {
    let normal = record.point(210, DVec3::Z)?.normalize_or(DVec3::Z);
    let upright = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
    let right = if upright { DVec3::Y } else { DVec3::Z }.cross(normal).normalize();
    Ok(DAffine3::from_cols(right, normal.cross(right), normal, DVec3::ZERO))
}

fn flat(point: DVec3) -> Point {
    Point::new(point.x, point.y)
}

fn note_slope(direction: DVec3, harvest: &mut Harvest) {
    if direction.z.abs() > 1e-6 * direction.length() {
        harvest.warn_once("has curves that are not level; they are flattened as seen from above");
    }
}

fn seen(points: impl IntoIterator<Item = DVec3>, map: DAffine3, harvest: &mut Harvest) -> Vec<Point> {
    let points: Vec<DVec3> = points.into_iter().map(|point| map.transform_point3(point)).collect();
    points.windows(2).for_each(|pair| note_slope(pair[1] - pair[0], harvest));
    points.into_iter().map(flat).collect()
}

/// How the XY plane of `frame` looks from above. `None` if it is seen edge-on.
fn seen_plane(frame: DAffine3, harvest: &mut Harvest) -> Option<Affine> {
    let (x, y, origin) = (frame.x_axis, frame.y_axis, frame.translation);
    let map = Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y]);
    if map.determinant().abs() <= 1e-12 * x.length() * y.length() {
        harvest.skip("curves of no size or seen edge-on");
        return None;
    }
    [x, y].into_iter().for_each(|axis| note_slope(axis, harvest));
    Some(map)
}

/// The unit circle of `frame`, anticlockwise between two angles.
fn arc(frame: DAffine3, start: f64, end: f64, harvest: &mut Harvest) -> Result<(), Fault> {
    // Files give a full turn to as few as six decimals.
    let full = ((end - start).abs() - TAU).abs() < 1e-5;
    let sweep = if full { TAU } else { (end - start).rem_euclid(TAU) };
    let Some(map) = seen_plane(frame, harvest).filter(|_| sweep > 1e-12) else { return Ok(()) };
    let [a, b, c, d, x, y] = map.as_coeffs();
    harvest.add(Curve::elliptical_arc(Point::new(x, y), Vec2::new(a, b), Vec2::new(c, d), start, sweep))
}

/// A vertex's bulge is the tangent of a quarter of the angle through which the side after it turns.
fn polyline(vertices: &[(DVec3, f64)], closed: bool, frame: DAffine3, harvest: &mut Harvest) -> Result<(), Fault> {
    let Some(map) = seen_plane(frame, harvest) else { return Ok(()) };
    let side = |k: usize| {
        let (start, end, bulge) = (flat(vertices[k].0), flat(vertices[(k + 1) % vertices.len()].0), vertices[k].1);
        let arc = || Segment::Arc(EllipticArc::circular(start, end, 4.0 * bulge.atan()));
        if bulge.abs() < 1e-9 || start == end { Segment::line(start, end) } else { arc() }.transformed(map)
    };
    harvest.add_segments((0..vertices.len().saturating_sub(usize::from(!closed))).map(side).collect(), closed)
}

fn read_spline(record: Record, map: DAffine3, harvest: &mut Harvest) -> Result<(), Fault> {
    // A helix is a spline followed by values of its own under the same codes.
    let record = Record(record.0.split(|pair| pair.text() == "AcDbHelix").next().unwrap_or(record.0));
    let mut points =
        |code| Ok::<_, Fault>(seen(record.points(code, 0)?.into_iter().map(|point| point.0), map, harvest));
    let (controls, fitted) = (points(10)?, points(11)?);
    if !controls.is_empty() {
        let segments =
            spline::nurbs(record.flags(71)? as usize, &controls, record.numbers(41)?, record.numbers(40)?, harvest)?;
        return harvest.add_segments(segments, false);
    }
    harvest.check_room(fitted.len())?;
    if record.flags(70)? & CLOSED != 0 {
        return Curve::spline(&fitted, true).map_or(Ok(()), |curve| harvest.add(curve));
    }
    let tangent = |code| Ok::<_, Fault>(map.transform_vector3(record.point(code, DVec3::ZERO)?).try_normalize());
    let tangents = [tangent(12)?, tangent(13)?].map(|tangent| tangent.map(|tangent| flat(tangent).to_vec2()));
    harvest.add_segments(spline::through(fitted, tangents), false)
}
