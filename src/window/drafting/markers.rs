//! What the sketch plane always shows: its axes, loose ends, joints, crossings, the snap that holds, and the comb.

use bevy::prelude::*;
use tracestitch_curve::{Affine, Continuity, Curve, Drawing, Kind, Node, Point, Snap, SnapKind, edit};
use tracestitch_model::Role;
use tracestitch_viewport::palette::{self, Rgb};
use tracestitch_viewport::{Display, Mark};
use tracestitch_workbench::Tool;

use super::grips;
use super::hand::{Hand, Held};
use super::table::Table;

/// More markers of one kind than this would hide the drawing.
const MOST_MARKERS: usize = 300;
const MOST_CAPTIONS: usize = 16;
const TEETH: f64 = 180.0;
/// In pixels: the length of a tooth at a drawing's usual sharpest bend.
const TOOTH: f64 = 48.0;

pub fn mark(mut table: Table, hand: Res<Hand>, display: Res<Display>) {
    let tool = table.settings.tool;
    if !tool.is_for_curves() {
        return;
    }
    // These lie under what the tools have marked.
    let of_tools = std::mem::take(&mut table.overlay.marks);
    origin(&mut table);
    let summary = table.bench.pictured();
    let in_plane = summary.drawings().filter_map(|(item, drawing)| {
        let is_chosen = table.bench.chosen.contains(&item.object.id);
        Some((drawing.clone(), summary.layout.plane.map_from(&item.pose())?, item.object.role, is_chosen))
    });
    let mut ends = Vec::new();
    for (drawing, map, role, is_chosen) in in_plane.collect::<Vec<_>>() {
        if is_chosen && display.comb {
            comb(&drawing, map, &mut table);
        }
        if role != Role::Guide {
            let open = drawing.curves().iter().filter(|curve| has_loose_ends(curve));
            ends.extend(open.flat_map(|curve| [map * curve.start(), map * curve.end()]));
        }
        if is_chosen && role != Role::Guide && matches!(tool, Tool::Place | Tool::Follow | Tool::Join) {
            joints(&drawing, map, &mut table);
        }
    }
    for centre in in_sight(ends, &table) {
        table.overlay.marks.push(Mark::Ring { centre, radius: 4.5, colour: palette::PROBLEM });
    }
    let held = hand.held.as_ref().filter(|held| grips::TOOLS.contains(&tool) || held.has_moved());
    if let Some(held) = held {
        for centre in in_sight(held.crossings.iter().copied(), &table) {
            table.overlay.marks.push(Mark::polygon(centre, Vec2::X * 5.0, 4, palette::CROSSING));
        }
    }
    table.overlay.marks.extend(of_tools);
    let shows_snap = |held: &&Held| !hand.is_stroking || held.has_moved();
    held.filter(shows_snap).and_then(Held::snap).into_iter().for_each(|held| snap(held, &mut table));
}

pub fn has_loose_ends(curve: &Curve) -> bool {
    !curve.is_closed() && !matches!(curve.kind(), Kind::Point | Kind::Centreline)
}

/// The nodes of a curve in the sketch plane or, if those would crowd, the ones near the pen.
pub fn nodes(curve: &Curve, table: &mut Table) {
    let (is_sparse, pen) = (curve.nodes().len() <= MOST_MARKERS, table.board.at);
    let is_shown = |node: &&Node| is_sparse || pen.is_some_and(|nib| nib.pixels_from(node.point) < 150.0);
    for node in curve.nodes().iter().filter(is_shown).take(MOST_MARKERS) {
        table.mark(node.point, |centre| node_mark(centre, node.continuity, palette::TRACE));
    }
}

/// Where there are too many, those nearest to the pen.
fn in_sight(points: impl IntoIterator<Item = Point>, table: &Table) -> Vec<Vec2> {
    let mut seen = table.line_on_screen(points);
    seen.retain(|&at| table.lens.canvas.contains(at));
    if seen.len() > MOST_MARKERS {
        let pen = table.board.at.map_or(table.lens.canvas.center(), |nib| nib.on_screen);
        seen.select_nth_unstable_by(MOST_MARKERS, |a, b| a.distance_squared(pen).total_cmp(&b.distance_squared(pen)));
        seen.truncate(MOST_MARKERS);
    }
    seen
}

/// The plane's own axes, in the colours of the world's where they run along those.
fn origin(table: &mut Table) {
    let (far, plane) = (40.0 * table.pixel_at(Point::ORIGIN), table.bench.summary().plane);
    for (tip, axis) in [(Point::new(far, 0.0), plane.x_axis), (Point::new(0.0, far), plane.y_axis)] {
        let colour =
            (0..3).find(|&world| axis[world].abs() > 0.999).map_or(palette::FAINT, |world| palette::AXES[world]);
        let lines = <[Vec2; 2]>::try_from(table.line_on_screen([Point::ORIGIN, tip])).into_iter().collect();
        table.overlay.marks.push(Mark::Hairs { lines, colour });
    }
}

/// A square for a corner, a diamond for G1, a triangle for C1 and a disc for C2.
pub fn node_mark(centre: Vec2, continuity: Continuity, colour: Rgb) -> Mark {
    match continuity {
        Continuity::C0 => Mark::polygon(centre, Vec2::splat(4.0), 4, colour),
        Continuity::G1 => Mark::polygon(centre, Vec2::X * 5.5, 4, colour),
        Continuity::C1 => Mark::polygon(centre, Vec2::NEG_Y * 6.0, 3, colour),
        Continuity::C2 => Mark::polygon(centre, Vec2::X * 4.0, 12, colour),
    }
}

/// The places where a path is less than perfectly smooth.
fn joints(drawing: &Drawing, map: Affine, table: &mut Table) {
    let paths = drawing.curves().iter().filter(|curve| curve.kind() == Kind::Path);
    let inner = paths
        .flat_map(|curve| curve.nodes().iter().enumerate().filter(|(node, _)| curve.segments_around(*node).is_some()));
    let seen = inner.filter(|(_, node)| node.continuity < Continuity::C2).filter_map(|(_, node)| {
        Some((table.on_screen(map * node.point).filter(|&at| table.lens.canvas.contains(at))?, node.continuity))
    });
    let seen: Vec<_> = seen.take(MOST_MARKERS + 1).collect();
    for &(centre, continuity) in seen.iter().filter(|_| seen.len() <= MOST_MARKERS) {
        table.overlay.marks.push(node_mark(centre, continuity, palette::OBJECT));
        if seen.len() <= MOST_CAPTIONS {
            let (centre, text) = (centre + Vec2::new(15.0, 13.0), format!("{continuity:?}"));
            table.overlay.marks.push(Mark::Caption { centre, text, colour: palette::OBJECT });
        }
    }
}

fn snap(snap: Snap, table: &mut Table) {
    let ahead = snap.point + snap.direction * table.pixel_at(snap.point);
    let (Some(centre), Some(ahead)) = (table.on_screen(snap.point), table.on_screen(ahead)) else { return };
    let (along, colour) = ((ahead - centre).normalize_or(Vec2::X), palette::CROSSING);
    let line = |points: &[(f32, f32)]| {
        let points = points.iter().map(|&point| centre + along.rotate(point.into())).collect();
        Mark::Line { points, width: 2.0, colour }
    };
    let upright = |step: Vec2| Mark::Line { points: vec![centre - step, centre + step], width: 2.0, colour };
    let (ring, dot) =
        (|centre, radius| Mark::Ring { centre, radius, colour }, Mark::polygon(centre, Vec2::X * 3.5, 12, colour));
    let arrow = |x: f32| line(&[(0.75 * x, -5.0), (x, 0.0), (0.75 * x, 5.0)]);
    let (name, marks) = match snap.kind {
        SnapKind::Pivot => ("Pivot", vec![ring(centre, 10.0), dot]),
        SnapKind::Slide => ("Slide", vec![line(&[(-22.0, 0.0), (22.0, 0.0)]), arrow(22.0), arrow(-22.0), dot]),
        SnapKind::Tangent => {
            ("Tangent", vec![line(&[(-38.0, 0.0), (38.0, 0.0)]), ring(centre + along.perp() * 9.0, 8.0), dot])
        }
        SnapKind::Perpendicular => {
            let square = line(&[(11.0, 0.0), (11.0, 11.0), (0.0, 11.0)]);
            ("Perpendicular", vec![line(&[(24.0, 0.0), (0.0, 0.0), (0.0, 24.0)]), square, dot])
        }
        SnapKind::Fixed => {
            let pins = [centre].into_iter().chain(snap.second.and_then(|second| table.on_screen(second)));
            ("Fixed", pins.flat_map(|pin| [ring(pin, 11.0), Mark::polygon(pin, Vec2::splat(4.5), 4, colour)]).collect())
        }
        SnapKind::Grid => ("Grid", vec![upright(Vec2::X * 12.0), upright(Vec2::Y * 12.0)]),
        SnapKind::Polar => {
            ("Polar grid", vec![ring(centre, 7.0), upright(Vec2::splat(10.0)), upright(Vec2::new(10.0, -10.0))])
        }
    };
    table.overlay.marks.extend(marks);
    table.label(snap.point, name);
}

/// Teeth stand on the outside of each bend, as long as it is sharp.
fn comb(drawing: &Drawing, map: Affine, table: &mut Table) {
    let spacing = drawing.length() / TEETH;
    let segments: usize = drawing.curves().iter().map(|curve| curve.segments().len()).sum();
    let teeth_of = |curve: &Curve| {
        let teeth = edit::comb(curve, (curve.length() / spacing).ceil() as usize);
        teeth
            .into_iter()
            .step_by(1 + segments / MOST_MARKERS)
            .map(|tooth| (tooth.point, tooth.spike))
            .collect::<Vec<_>>()
    };
    let combs: Vec<_> = drawing.curves().iter().map(teeth_of).collect();
    let mut bends: Vec<f64> =
        combs.iter().flatten().map(|(_, bend)| bend.hypot()).filter(|&bend| bend > 1e-6 / spacing).collect();
    bends.sort_by(f64::total_cmp);
    let Some(&usual) = bends.get(bends.len() * 9 / 10) else { return };
    for teeth in combs {
        let on_screen = |(root, bend): (Point, tracestitch_curve::Vec2)| {
            let tip = root + bend * (TOOTH * table.pixel_at(map * root) / usual.max(bend.hypot() / 3.0));
            Some([table.on_screen(map * root)?, table.on_screen(map * tip)?])
        };
        let mut lines: Vec<[Vec2; 2]> = teeth.into_iter().filter_map(on_screen).collect();
        lines.extend(lines.windows(2).map(|pair| [pair[0][1], pair[1][1]]).collect::<Vec<_>>());
        table.overlay.marks.push(Mark::Hairs { lines, colour: palette::COMB });
    }
}
