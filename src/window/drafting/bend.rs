//! The drag tool, which moves and twists a stretch of a curve, and the smoothing brush.

use bevy::prelude::*;
use tracestitch_curve::{Affine, Curve, Place, Point, SheetId};
use tracestitch_model::commands::bending::{Drag, Fair};
use tracestitch_panels::icon;
use tracestitch_viewport::{Mark, PenPhase, palette};
use tracestitch_workbench::Tool;

use super::board::Nib;
use super::grips::KNOB;
use super::markers::nodes;
use super::table::{Table, rounded};
use crate::window::CLICK;

/// How far, in pixels, the knob that twists is from the middle of the stretch.
const LEVER: f64 = 56.0;

/// The stretch that the drag tool has marked.
#[derive(Resource, Default)]
pub struct Marked(pub Option<Stretch>);

pub struct Stretch {
    pub sheet: SheetId,
    /// In the plane's coordinates.
    curve: Curve,
    ends: [Place; 2],
    doing: Option<Doing>,
    offset: tracestitch_curve::Vec2,
    degrees: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Doing {
    Marking,
    Dragging(Point),
    Twisting(Point),
}

pub fn drag(mut table: Table, mut marked: ResMut<Marked>) {
    let stretch = &mut marked.0;
    if table.board.is_fresh {
        *stretch = stretch.take().and_then(|old| old.found_again(&table));
    }
    for nib in table.samples(&[Tool::Drag]) {
        if nib.phase == PenPhase::Down {
            let doing = stretch.as_ref().and_then(|stretch| stretch.knob_at(&nib, &table));
            let begun = || {
                table
                    .drawn_near(&nib)
                    .and_then(|spot| Some(Stretch::new(spot.sheet, table.curve_at(&spot)?, [spot.place; 2])))
            };
            *stretch = stretch.take().filter(|_| doing.is_some()).or_else(begun);
            stretch.iter_mut().for_each(|stretch| stretch.doing = doing.or(Some(Doing::Marking)));
        }
        let Some(marked) = &mut *stretch else { continue };
        marked.feed(&nib);
        if nib.phase == PenPhase::Up {
            marked.doing = None;
            marked.command(&table).into_iter().for_each(|command| table.bench.ask(command));
            stretch.take_if(|marked| marked.part().length() < CLICK * nib.pixel);
        }
    }
    if table.gives_up(Tool::Drag) {
        *stretch = None;
    }
    match &*stretch {
        Some(stretch) => stretch.show(&mut table),
        None if table.settings.tool == Tool::Drag => {
            table.hint("Drag along a curve to mark a stretch, then move, twist, refine or coarsen it.");
            let near = table.board.at.and_then(|nib| table.drawn_near(&nib));
            near.into_iter().for_each(|spot| table.dot(spot.point));
        }
        None => {}
    }
}

impl Stretch {
    fn new(sheet: SheetId, curve: Curve, ends: [Place; 2]) -> Self {
        Self { sheet, curve, ends, doing: None, offset: Default::default(), degrees: 0.0 }
    }

    pub fn ends(&self) -> [Point; 2] {
        self.ends.map(|place| self.curve.point_at(place))
    }

    /// The same stretch after a command, if the curve still passes through both its ends.
    fn found_again(self, table: &Table) -> Option<Self> {
        let ends = self.ends().map(|end| self.motion() * end);
        let find = |end| table.board.unlocked.nearest(end, CLICK * table.pixel_at(end), |sheet, _| sheet == self.sheet);
        let (first, last) = (find(ends[0])?, find(ends[1])?);
        (first.curve == last.curve).then_some(Self::new(self.sheet, table.curve_at(&first)?, [first.place, last.place]))
    }

    /// The shorter way round a closed curve.
    fn part(&self) -> Curve {
        let [from, to] = self.ends;
        let ways = [self.curve.part(from, to), self.curve.part(to, from)].into_iter().filter(|_| from != to);
        ways.min_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or(Curve::point(self.curve.point_at(from)))
    }

    /// Its middle, and the end of the lever that twists it.
    fn knobs(&self, pixel: f64) -> [Point; 2] {
        let part = self.part();
        let middle = part.place_at_length(part.length() / 2.0);
        let (point, side) = (part.point_at(middle), part.tangent_at(middle).turn_90());
        [point, point + side * LEVER * pixel * side.y.signum()]
    }

    fn motion(&self) -> Affine {
        Affine::rotate_about(self.degrees.to_radians(), self.knobs(0.0)[0]).then_translate(self.offset)
    }

    fn knob_at(&self, nib: &Nib, table: &Table) -> Option<Doing> {
        let knobs = self.knobs(table.pixel_at(self.curve.point_at(self.ends[0])));
        let near = knobs.map(|knob| nib.pixels_from(knob) <= f64::from(KNOB));
        near[0].then_some(Doing::Dragging(nib.point)).or(near[1].then_some(Doing::Twisting(nib.point)))
    }

    fn feed(&mut self, nib: &Nib) {
        match self.doing {
            Some(Doing::Marking) => self.ends[1] = self.curve.nearest(nib.point),
            Some(Doing::Dragging(from)) => {
                self.offset =
                    (rounded(nib.point.x - from.x, nib.pixel), rounded(nib.point.y - from.y, nib.pixel)).into();
            }
            Some(Doing::Twisting(from)) => {
                let [from, to] = [from, nib.point].map(|point| point - self.knobs(0.0)[0]);
                self.degrees = rounded(from.cross(to).atan2(from.dot(to)).to_degrees(), 0.1);
            }
            None => {}
        }
    }

    fn command(&self, table: &Table) -> Option<Drag> {
        let ([start, end], &Self { offset, degrees, .. }) = (self.ends(), self);
        let drawing = Some(table.name(self.sheet));
        (offset.hypot() > 0.0 || degrees != 0.0).then_some(Drag { start, end, offset, degrees, blend: None, drawing })
    }

    fn show(&self, table: &mut Table) {
        table.ink_curve(&self.part().transformed(self.motion()), palette::LIVE);
        if self.command(table).is_none() {
            nodes(&self.curve, table);
        }
        if self.doing == Some(Doing::Marking) {
            return table.hint("Let go at the other end of the stretch.");
        }
        let [middle, lever] =
            self.knobs(table.pixel_at(self.curve.point_at(self.ends[0]))).map(|knob| self.motion() * knob);
        let lit = self.doing.or_else(|| self.knob_at(&table.board.at?, table));
        table.dashes([middle, lever], palette::LIVE);
        let (drags, twists) = (matches!(lit, Some(Doing::Dragging(_))), matches!(lit, Some(Doing::Twisting(_))));
        table.mark(middle, |centre| Mark::Knob { centre, icon: icon::ARROWS_OUT_CARDINAL, is_lit: drags });
        table.mark(lever, |centre| Mark::Knob { centre, icon: icon::ARROWS_CLOCKWISE, is_lit: twists });
        table.hint("Drag the stretch by one knob, or twist it by the other. The curve on each side gives way.");
        if let Some(command) = self.command(table).filter(|_| self.doing.is_some()) {
            table.label(
                lever,
                if twists { format!("{}°", self.degrees) } else { table.length_text(self.offset.hypot()) },
            );
            table.rehearse(command);
        }
    }
}

pub fn fair(mut table: Table, mut stroke: Local<Vec<Point>>) {
    let radius = table.settings.radius;
    let command = |points: &[Point]| Fair { radius, points: points.into(), drawing: None };
    for nib in table.samples(&[Tool::Fair]) {
        let has_moved = stroke.last().is_some_and(|last| last.distance(nib.point) > radius / 4.0);
        if nib.phase == PenPhase::Down || has_moved {
            stroke.push(nib.point);
        }
        if nib.phase == PenPhase::Up && !stroke.is_empty() {
            table.bench.ask(command(&std::mem::take(&mut *stroke)));
        }
    }
    if table.gives_up(Tool::Fair) {
        stroke.clear();
    }
    if let Some(nib) = table.pen(&[Tool::Fair]) {
        table.ring(nib.point, (radius / nib.pixel) as f32, palette::TRACE);
        table.hint("Brush over a wiggle to smooth it. [ and ] change the radius.");
    }
    if !stroke.is_empty() {
        table.bench.rehearse(vec![command(&stroke).into()]);
    }
}
