//! The elements that have an outline.

use std::f64::consts::FRAC_PI_2;

use svgtypes::NumberListParser;
use tracestitch_curve::{Affine, Curve, EllipticArc, Point, Rect, Segment, Vec2};

use super::path;
use super::viewport::Lengths;
use crate::Fault;
use crate::harvest::Harvest;

pub(super) const NAMES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

pub(super) fn read(element: Lengths, map: Affine, harvest: &mut Harvest) -> Result<(), Fault> {
    let (name, class) = (element.node.tag_name().name(), element.node.attribute("class"));
    if map.determinant() == 0.0 {
        harvest.skip("hidden elements");
        return Ok(());
    }
    let radii = || {
        let (x, y) = (element.length("rx")?, element.length("ry")?);
        Ok::<_, Fault>(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let curve = match name {
        "path" => return path::read(element.node.attribute("d").unwrap_or_default(), map, harvest),
        "rect" => {
            let size = element.point("width", "height")?.to_vec2();
            let rectangle = Rect::from_origin_size(element.point("x", "y")?, size.to_size());
            match radii()? {
                _ if size.x.min(size.y) <= 0.0 => None,
                radii if radii.x.min(radii.y) <= 0.0 => {
                    Some(Curve::rectangle(rectangle.origin(), rectangle.origin() + size))
                }
                radii => {
                    let radii = Vec2::new(radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0));
                    return harvest
                        .add_segments(rounded(rectangle, radii).map(|each| each.transformed(map)).collect(), true);
                }
            }
        }
        "circle" => {
            let (centre, radius) = (element.point("cx", "cy")?, element.length("r")?.filter(|&radius| radius > 0.0));
            radius.map(|radius| Curve::circle(centre, radius))
        }
        "ellipse" => {
            let (centre, radii) = (element.point("cx", "cy")?, radii()?);
            (radii.x.min(radii.y) > 0.0).then(|| Curve::ellipse(centre, radii, 0.0))
        }
        "line" => match (element.point("x1", "y1")?, element.point("x2", "y2")?) {
            (start, end) if start == end => (class == Some("point")).then(|| Curve::point(start)),
            (start, end) if class == Some("centreline") => Some(Curve::centreline(start, end)),
            (start, end) => Some(Curve::line(start, end)),
        },
        _ => {
            let mut numbers = Vec::new();
            for number in NumberListParser::from(element.node.attribute("points").unwrap_or_default().trim()) {
                numbers.push(number.map_err(|_| "the list of points has something in it that is not a number")?);
                harvest.check_room(numbers.len() / 2)?;
            }
            if numbers.len() % 2 == 1 {
                return Err("the list of points ends with half a point".into());
            }
            let points: Vec<Point> = numbers.chunks_exact(2).map(|pair| Point::new(pair[0], pair[1])).collect();
            Curve::polyline(&points, name == "polygon").filter(|curve| !curve.segments().is_empty())
        }
    };
    curve.map_or(Ok(()), |curve| harvest.add(curve.transformed(map)))
}

fn rounded(rectangle: Rect, radii: Vec2) -> impl Iterator<Item = Segment> {
    let inner = rectangle.inflate(-radii.x, -radii.y);
    let centres = [(inner.x1, inner.y1), (inner.x0, inner.y1), (inner.x0, inner.y0), (inner.x1, inner.y0)];
    let (u, v) = (Vec2::new(radii.x, 0.0), Vec2::new(0.0, radii.y));
    let corner = move |k: usize| EllipticArc::on_ellipse(centres[k % 4].into(), u, v, k as f64 * FRAC_PI_2, FRAC_PI_2);
    (0..4).flat_map(move |k| [Segment::Arc(corner(k)), Segment::line(corner(k).end, corner(k + 1).start)])
}
