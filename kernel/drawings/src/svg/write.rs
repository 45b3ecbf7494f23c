//! SVG at true size: a user unit is the document's unit, and each drawing is a group.

use std::io::{self, Write};

use tracestitch_curve::{Affine, Curve, Kind, Point, Rect, Segment};

use crate::Named;

pub(crate) fn write(out: &mut dyn Write, drawings: &[Named], bounds: Rect, millimetres: f64) -> io::Result<()> {
    let stroke = (0.2 / millimetres).min(bounds.size().max_side().max(1.0 / millimetres) / 200.0);
    let page = bounds.inflate(5.0 * stroke, 5.0 * stroke);
    let (width, height) = (page.width(), page.height());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    write!(
        out,
        r#"<svg xmlns="{}" width="{}mm" height="{}mm""#,
        super::SVG,
        width * millimetres,
        height * millimetres
    )?;
    write!(out, r#" viewBox="{} {} {width} {height}""#, page.x0, page.y0)?;
    writeln!(out, r#" fill="none" stroke="black" stroke-width="{stroke}" stroke-linecap="round">"#)?;
    let downwards = Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, page.y0 + page.y1]);
    for Named { name, drawing } in drawings {
        writeln!(out, "  <g>\n    <title>{}</title>", escaped(name))?;
        for curve in drawing.curves() {
            writeln!(out, "    <{}/>", element(&curve.transformed(downwards), stroke))?;
        }
        writeln!(out, "  </g>")?;
    }
    writeln!(out, "</svg>")
}

fn element(curve: &Curve, stroke: f64) -> String {
    let (start, end) = (curve.start(), curve.end());
    let ends = format!(r#"x1="{}" y1="{}" x2="{}" y2="{}""#, start.x, start.y, end.x, end.y);
    match (curve.kind(), curve.centre()) {
        (Kind::Point, _) => format!(r#"line class="point" {ends}"#),
        (Kind::Centreline, _) => {
            let [dash, gap] = [20.0 * stroke, 5.0 * stroke];
            format!(r#"line class="centreline" {ends} stroke-dasharray="{dash} {gap} {stroke} {gap}""#)
        }
        (Kind::Circle, Some(centre)) => {
            format!(r#"circle cx="{}" cy="{}" r="{}""#, centre.x, centre.y, centre.distance(start))
        }
        _ => {
            let steps: String = curve.segments().iter().map(step).collect();
            format!(r#"path d="M{}{steps}{}""#, pair(start), if curve.is_closed() { " Z" } else { "" })
        }
    }
}

fn step(segment: &Segment) -> String {
    match segment {
        Segment::Line(line) => format!(" L{}", pair(line.p1)),
        Segment::Cubic(cubic) => format!(" C{} {} {}", pair(cubic.p1), pair(cubic.p2), pair(cubic.p3)),
        // Near a half turn, the last digit of the radius would move the centre.
        Segment::Arc(arc) if arc.sweep > 3.0 => step(&segment.part(0.0, 0.5)) + &step(&segment.part(0.5, 1.0)),
        Segment::Arc(arc) => {
            let ellipse = arc.to_kurbo();
            let turned = if arc.radius().is_some() { 0.0 } else { ellipse.x_rotation.to_degrees() };
            let positive = u8::from(ellipse.sweep_angle > 0.0);
            format!(" A{} {turned} 0 {positive} {}", pair(ellipse.radii.to_point()), pair(arc.end))
        }
    }
}

fn pair(point: Point) -> String {
    format!("{},{}", point.x, point.y)
}

fn escaped(text: &str) -> String {
    let allowed = |c: char| if c.is_control() || ['\u{FFFE}', '\u{FFFF}'].contains(&c) { '\u{FFFD}' } else { c };
    text.chars().map(allowed).collect::<String>().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
