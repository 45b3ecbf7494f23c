//! DXF of release 2000, with a layer for each drawing.

use std::collections::HashSet;
use std::f64::consts::TAU;
use std::io::{self, Write};

use dxf::entities::{Circle, Ellipse, Entity, EntityType, Line, LwPolyline, ModelPoint, Spline};
use dxf::enums::{AcadVersion, DrawingUnits, Units};
use dxf::tables::{Layer, LineType};
use dxf::{LwPolylineVertex, Vector};
use tracestitch_curve::{Curve, EllipticArc, Kind, Point, Rect, Segment};

use crate::Named;

pub(crate) fn write(mut out: &mut dyn Write, drawings: &[Named], bounds: Rect, millimetres: f64) -> io::Result<()> {
    let (unit, factor) = match millimetres {
        25.4 => (Units::Inches, 1.0),
        304.8 => (Units::Feet, 1.0),
        10.0 => (Units::Centimeters, 1.0),
        1e3 => (Units::Meters, 1.0),
        _ => (Units::Millimeters, millimetres),
    };
    let scale = tracestitch_curve::Affine::scale(factor);
    let mut file = dxf::Drawing::new();
    file.header.version = AcadVersion::R2000;
    file.header.default_drawing_units = unit;
    file.header.drawing_units =
        if matches!(unit, Units::Inches | Units::Feet) { DrawingUnits::English } else { DrawingUnits::Metric };
    file.header.minimum_drawing_extents = place(scale * bounds.origin());
    file.header.maximum_drawing_extents = place(scale * Point::new(bounds.x1, bounds.y1));
    let dashes = [12.0, -2.0, 2.0, -2.0].map(|length| length * factor / millimetres);
    file.add_line_type(LineType {
        name: "CENTER".into(),
        element_count: 4,
        total_pattern_length: dashes.iter().map(|length| length.abs()).sum(),
        dash_dot_space_lengths: dashes.into(),
        ..LineType::default()
    });
    let mut taken = HashSet::from(["0".into(), "DEFPOINTS".into()]);
    for Named { name, drawing } in drawings {
        let layer = layer_name(name, &mut taken);
        file.add_layer(Layer { name: layer.clone(), ..Layer::default() });
        for curve in drawing.curves() {
            for mut entity in entities(&curve.transformed(scale)).into_iter().map(Entity::new) {
                entity.common.layer = layer.clone();
                if curve.kind() == Kind::Centreline {
                    entity.common.line_type_name = "CENTER".into();
                }
                file.add_entity(entity);
            }
        }
    }
    file.save(&mut out).map_err(|error| io::Error::other(error.to_string()))
}

/// Without the characters that DXF forbids or reads as codes, and different from the others in any case.
fn layer_name(name: &str, taken: &mut HashSet<String>) -> String {
    let forbidden = |c: char| c.is_control() || c > '\u{FFFF}' || r#"<>/\":;?*|,=`^%"#.contains(c);
    let plain: String = name.trim().chars().map(|c| if forbidden(c) { '_' } else { c }).collect();
    let mut names = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain}_{number}")));
    names.find(|name| taken.insert(name.to_uppercase())).unwrap_or_default()
}

/// One entity if there is one for the whole curve, and otherwise one for each run of like segments.
fn entities(curve: &Curve) -> Vec<EntityType> {
    let (start, segments) = (curve.start(), curve.segments());
    match (curve.kind(), curve.centre(), segments) {
        (_, _, []) => vec![EntityType::ModelPoint(ModelPoint::new(place(start)))],
        (Kind::Circle, Some(centre), _) => vec![EntityType::Circle(Circle::new(place(centre), centre.distance(start)))],
        (Kind::Ellipse, _, [Segment::Arc(quarter), ..]) => {
            vec![EntityType::Ellipse(Ellipse { start_parameter: 0.0, end_parameter: TAU, ..ellipse(quarter) })]
        }
        (_, _, [Segment::Line(line)]) => vec![EntityType::Line(Line::new(place(line.p0), place(line.p1)))],
        _ => {
            let is_cubic = |segment: &Segment| matches!(segment, Segment::Cubic(_));
            let alike =
                |a: &Segment, b: &Segment| (bulge(a).is_some() && bulge(b).is_some()) || (is_cubic(a) && is_cubic(b));
            let entity = |run: &[Segment]| match &run[0] {
                Segment::Cubic(_) => spline(run),
                Segment::Arc(arc) if arc.radius().is_none() => EntityType::Ellipse(ellipse(arc)),
                _ => polyline(run, curve.is_closed() && run.len() == segments.len()),
            };
            segments.chunk_by(alike).map(entity).collect()
        }
    }
}

/// `None` for what a polyline cannot hold.
fn bulge(segment: &Segment) -> Option<f64> {
    match segment {
        Segment::Line(_) => Some(0.0),
        Segment::Arc(arc) => arc.radius().map(|_| (arc.signed_sweep() / 4.0).tan()),
        Segment::Cubic(_) => None,
    }
}

fn polyline(run: &[Segment], closed: bool) -> EntityType {
    let vertex = |Point { x, y }, bulge: Option<f64>| LwPolylineVertex {
        x,
        y,
        bulge: bulge.unwrap_or(0.0),
        ..Default::default()
    };
    let end = run.last().filter(|_| !closed).map(|last| vertex(last.end(), None));
    let vertices = run.iter().map(|segment| vertex(segment.start(), bulge(segment))).chain(end).collect();
    EntityType::LwPolyline(LwPolyline { vertices, flags: closed.into(), ..Default::default() })
}

/// Triple knots make each span a Bézier curve.
fn spline(run: &[Segment]) -> EntityType {
    const PLANAR: i32 = 8;
    let handles =
        run.iter().flat_map(|segment| segment.to_cubics(0.0)).flat_map(|cubic| [cubic.p1, cubic.p2, cubic.p3]);
    let knots = (0..=run.len()).flat_map(|knot| [knot as f64; 3]);
    EntityType::Spline(Spline {
        flags: PLANAR,
        degree_of_curve: 3,
        knot_values: [0.0].into_iter().chain(knots).chain([run.len() as f64]).collect(),
        control_points: [run[0].start()].into_iter().chain(handles).map(place).collect(),
        ..Default::default()
    })
}

fn ellipse(arc: &EllipticArc) -> Ellipse {
    let arc = arc.to_kurbo();
    let first = arc.start_angle + arc.sweep_angle.min(0.0);
    Ellipse {
        center: place(arc.center),
        major_axis: Vector::new(arc.radii.x * arc.x_rotation.cos(), arc.radii.x * arc.x_rotation.sin(), 0.0),
        minor_axis_ratio: (arc.radii.y / arc.radii.x).min(1.0),
        start_parameter: first.rem_euclid(TAU),
        end_parameter: (first + arc.sweep_angle.abs()).rem_euclid(TAU),
        ..Default::default()
    }
}

fn place(point: Point) -> dxf::Point {
    dxf::Point::new(point.x, point.y, 0.0)
}
