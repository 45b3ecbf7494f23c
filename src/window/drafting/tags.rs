//! Dimensional tags: setting them, and what each says of the pen or of the guide that is moving.

use bevy::prelude::*;
use tracestitch_curve::{Affine, Point};
use tracestitch_model::Reading;
use tracestitch_model::commands::dimensions::{TagAdd, TagRemove};
use tracestitch_panels::figure;
use tracestitch_viewport::{Mark, PenPhase, palette};
use tracestitch_workbench::Tool;

use super::aim::Sight;
use super::board::Nib;
use super::table::{REACH, Table, rounded};

/// The length of a tag's first axis, in pixels.
const ARM: f64 = 26.0;

/// A click sets a tag or removes one, and a drag also turns the new tag.
pub fn tag(mut table: Table, mut origin: Local<Option<Point>>) {
    for nib in table.samples(&[Tool::Tag]) {
        match (nib.phase, *origin) {
            (PenPhase::Down, _) => *origin = Some(table.aim(&nib, Sight::default()).point),
            (PenPhase::Up, Some(at)) => {
                let degrees = turn(at, &nib, &table);
                match tag_near(&nib, &table).filter(|_| nib.pixels_from(at) <= 2.0 * REACH) {
                    Some(near) => table.bench.ask(TagRemove { near }),
                    None => table.bench.ask(TagAdd { origin: at, degrees }),
                }
                *origin = None;
            }
            _ => {}
        }
    }
    if table.gives_up(Tool::Tag) {
        *origin = None;
    }
    let Some(nib) = table.pen(&[Tool::Tag]) else { return };
    table.hint("Click to set a tag, or drag to turn it too. Click a tag to remove it.");
    match (*origin, tag_near(&nib, &table)) {
        (Some(at), _) => {
            axes(Affine::rotate(turn(at, &nib, &table).to_radians()).then_translate(at.to_vec2()), &mut table)
        }
        (None, Some(tag)) => table.ring(tag, 9.0, palette::PROBLEM),
        (None, None) => table.show_aim(table.aim(&nib, Sight::default()), None),
    }
}

fn turn(origin: Point, nib: &Nib, table: &Table) -> f64 {
    let aim = table.aim(nib, Sight { from: Some(origin), moving: None });
    let degrees = (aim.point - origin).atan2().to_degrees();
    match aim.at {
        _ if nib.pixels_from(origin) <= 2.0 * REACH => 0.0,
        Some(_) => degrees,
        None => rounded(degrees, 0.1),
    }
}

fn tag_near(nib: &Nib, table: &Table) -> Option<Point> {
    let mut origins = table.bench.summary().layout.tags_in_plane().map(|tag| tag * Point::ORIGIN);
    origins.find(|&origin| nib.pixels_from(origin) <= REACH)
}

pub fn read(mut table: Table) {
    if !table.settings.tool.is_for_curves() {
        return;
    }
    for tag in table.bench.summary().layout.tags_in_plane().collect::<Vec<_>>() {
        let origin = tag * Point::ORIGIN;
        if let Some(point) = table.board.focus {
            let (Reading { offset, distance, degrees }, pixel) = (Reading::of(point, tag), table.pixel_at(point));
            let [x, y] = [offset.x, offset.y].map(|part| figure(rounded(part, pixel / 100.0)));
            let text = format!("{}   {degrees:.1}°\nx {x}   y {y}", table.length_text(distance));
            table.dashes([origin, point], palette::COMB);
            let canvas = table.lens.canvas;
            let beside = table.on_screen(origin).map(|at| at + Vec2::new(-6.0, 42.0));
            let in_sight =
                |at: Vec2| at.max(canvas.min + Vec2::new(0.0, 100.0)).min(canvas.max - Vec2::new(220.0, 20.0));
            table.overlay.marks.extend(beside.map(|at| Mark::Label { beside: in_sight(at), text }));
        }
        axes(tag, &mut table);
    }
}

fn axes(tag: Affine, table: &mut Table) {
    let arm = ARM * table.pixel_at(tag * Point::ORIGIN);
    let points = table.line_on_screen([(arm, 0.0), (0.0, 0.0), (0.0, arm / 2.0)].map(|own| tag * Point::from(own)));
    table.overlay.marks.push(Mark::Line { points, width: 2.0, colour: palette::COMB });
    table.mark(tag * Point::ORIGIN, |centre| Mark::polygon(centre, Vec2::X * 4.0, 12, palette::COMB));
}
