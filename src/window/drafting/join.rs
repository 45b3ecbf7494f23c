//! The join tool: a bridge from one loose end to another.

use bevy::prelude::*;
use tracestitch_curve::Point;
use tracestitch_mesh::stitch::Strip;
use tracestitch_model::commands::joining::Bridge;
use tracestitch_viewport::{PenPhase, palette};
use tracestitch_workbench::Tool;

use super::board::Nib;
use super::table::{REACH, Table};

pub fn join(mut table: Table, mut first: Local<Option<Point>>) {
    if table.gives_up(Tool::Join) || table.board.is_fresh {
        *first = None;
    }
    let shape = if table.options.joins_smoothly { Strip::Tangent } else { Strip::Straight };
    for nib in table.samples(&[Tool::Join]) {
        match (nib.phase, *first, end_near(&nib, *first, &table)) {
            (PenPhase::Down, None, end) => *first = end,
            (PenPhase::Up, Some(from), Some(second)) => {
                table.bench.ask(Bridge { first: from, second, shape });
                *first = None;
            }
            _ => {}
        }
    }
    let Some(nib) = table.pen(&[Tool::Join]) else { return };
    let end = end_near(&nib, *first, &table);
    first.iter().chain(&end).for_each(|&end| table.ring(end, 9.0, palette::LIVE));
    table.hint(if first.is_some() {
        "Click the end to join it to. Esc gives up."
    } else {
        "Click a loose end, and then another."
    });
    match (*first, end) {
        (Some(first), Some(second)) => table.rehearse(Bridge { first, second, shape }),
        (Some(first), None) => table.dashes([first, nib.point], palette::LIVE),
        _ => {}
    }
}

fn end_near(nib: &Nib, except: Option<Point>, table: &Table) -> Option<Point> {
    let ends = table.board.unlocked.loose_ends().into_iter().map(|spot| spot.point);
    let near = ends.filter(|&end| Some(end) != except && nib.pixels_from(end) <= 2.0 * REACH);
    near.min_by(|a, b| nib.pixels_from(*a).total_cmp(&nib.pixels_from(*b)))
}
