//! Whole drawings by the simulated hand.
//!
//! Each stroke aims at geometry worked out from what was accepted before it. A candidate is the intended one if it is
//! exact in all that the drawing has fixed, and near the aim in what is still free.

use std::f64::consts::PI;

use tracestitch_curve::{Curve, Drawing, Kind, Point, Segment, Vec2};
use tracestitch_sketch::{Figure, Hints, MOST_CANDIDATES, Oval};

use crate::hand::Hand;
use crate::{add, shapes};

const EXACT: f64 = 1e-9;
const X: Vec2 = Vec2::new(1.0, 0.0);
const Y: Vec2 = Vec2::new(0.0, 1.0);

/// Where an end of a line has to be.
#[derive(Clone, Copy)]
enum End {
    At(Point),
    /// Anywhere near, on the line through the point in that direction.
    Along(Point, Vec2),
    Near(Point),
}
use End::*;

impl End {
    fn aim(self) -> Point {
        let (At(aim) | Along(aim, _) | Near(aim)) = self;
        aim
    }

    fn admits(self, point: Point, near: f64) -> bool {
        let miss = point - self.aim();
        match self {
            At(_) => miss.length() < EXACT,
            Along(_, way) => miss.cross(way.normalize()).abs() < EXACT && miss.length() < near,
            Near(_) => miss.length() < near,
        }
    }
}

struct Desk {
    hand: Hand,
    drawing: Drawing,
    /// For each stroke, the place of the intended candidate.
    ranks: Vec<Option<usize>>,
}

impl Desk {
    /// Draws, and takes the intended candidate. If there is none, the aim itself goes in.
    fn draw(&mut self, aim: Curve, is_intended: impl Fn(&Curve, &Figure) -> bool) -> Curve {
        let shapes = shapes(&self.drawing, &self.hand.draw(&aim), Hints::default());
        assert!((1..=MOST_CANDIDATES).contains(&shapes.len()));
        let rank = shapes.iter().position(|shape| is_intended(&shape.curve, &shape.figure));
        self.ranks.push(rank);
        let Some(rank) = rank else {
            self.drawing.push(aim.clone());
            return aim;
        };
        add(&mut self.drawing, &shapes[rank]);
        shapes[rank].curve.clone()
    }

    fn any_line(&mut self, from: End, to: End, is_directed: bool) -> [Point; 2] {
        let chord = to.aim() - from.aim();
        let ordered = |curve: &Curve| match (curve.end() - curve.start()).dot(chord) > 0.0 {
            true => [curve.start(), curve.end()],
            false => [curve.end(), curve.start()],
        };
        ordered(&self.draw(Curve::line(from.aim(), to.aim()), |curve, _| {
            let ([a, b], near) = (ordered(curve), 0.1 * chord.length());
            let runs_true = !is_directed || (b - a).cross(chord.normalize()).abs() < EXACT;
            curve.kind() == Kind::Line && runs_true && from.admits(a, near) && to.admits(b, near)
        }))
    }

    /// In exactly the direction aimed at.
    fn line(&mut self, from: End, to: End) -> [Point; 2] {
        self.any_line(from, to, true)
    }

    /// From a point, in exactly that direction and about that far.
    fn ray(&mut self, from: Point, step: Vec2) -> Point {
        self.line(At(from), Along(from + step, step))[1]
    }

    fn join(&mut self, from: Point, to: Point) {
        self.line(At(from), At(to));
    }
}

fn arrow(desk: &mut Desk) {
    let [low, high] = desk.line(Near(Point::new(0.0, -20.0)), Near(Point::new(0.0, 20.0)));
    let shaft = desk.hand.between(90.0, 130.0);
    let neck = desk.ray(high, X * shaft);
    let barb = desk.hand.between(24.0, 32.0);
    let barb = desk.ray(neck, Y * barb);
    let axis = low.midpoint(high).y;
    let [_, tip] = desk.any_line(At(barb), Along(Point::new(neck.x + 70.0, axis), X), false);
    let mirrored = |point: Point| Point::new(point.x, 2.0 * axis - point.y);
    desk.join(tip, mirrored(barb));
    desk.join(mirrored(barb), mirrored(neck));
    desk.join(mirrored(neck), low);
    assert_closed(desk);
}

fn assert_closed(desk: &Desk) {
    if desk.ranks.iter().all(Option::is_some) {
        assert!(matches!(desk.drawing.curves(), [only] if only.is_closed()), "{:?}", desk.drawing);
    }
}

/// One wall with a square bend and an oblique one, and then the other wall.
fn pipe(desk: &mut Desk) {
    let [a, b] = desk.line(Near(Point::ZERO), Near(Point::new(120.0, 0.0)));
    let c = desk.ray(b, Y * 100.0);
    let [_, d] = desk.any_line(At(c), Near(c + Vec2::new(75.0, 70.0)), false);
    let e = desk.ray(d, X * 95.0);
    let wall = [a, b, c, d, e];
    let corner = |i: usize, width: f64| {
        let normal = |side: usize| (wall[side + 1] - wall[side]).normalize().turn_90();
        let (before, after) = (normal(i.max(1) - 1), normal(i.min(3)));
        wall[i] + (before + after) * width / (1.0 + before.dot(after))
    };
    let width = desk.hand.between(18.0, 30.0);
    let [start, _] = desk.line(Along(corner(0, width), Y), Along(corner(1, width), corner(1, width) - b));
    let width = start.y - a.y;
    (1..4).for_each(|i| desk.join(corner(i, width), corner(i + 1, width)));
}

/// Four cells by four, square.
fn grid(desk: &mut Desk) {
    let [origin, right] = desk.line(Near(Point::ZERO), Near(Point::new(160.0, 0.0)));
    let pitch = (right.x - origin.x) / 4.0;
    let [second, _] = desk.line(Along(origin + Y * pitch, Y), Along(right + Y * pitch, Y));
    let up = second - origin;
    (2..5).map(f64::from).for_each(|row| desk.join(origin + up * row, right + up * row));
    desk.join(origin, origin + up * 4.0);
    let [second, _] = desk.line(Along(origin + X * pitch, X), Along(origin + X * pitch + up * 4.0, X));
    let across = second - origin;
    (2..4).map(|column| origin + across * f64::from(column)).for_each(|foot| desk.join(foot, foot + up * 4.0));
    desk.join(right, right + up * 4.0);
}

/// The three faces that show, and a slot across the top that opens in the right face.
fn slotted_box(desk: &mut Desk) {
    let (right, left) = (Vec2::from_angle(PI / 6.0), Vec2::from_angle(5.0 * PI / 6.0));
    let [foot, top] = desk.line(Near(Point::ZERO), Near(Point::new(0.0, 80.0)));
    let (long, deep) = (desk.ray(foot, right * 150.0) - foot, desk.ray(foot, left * 105.0) - foot);
    for side in [long, deep] {
        desk.join(foot + side, top + side);
        desk.join(top, top + side);
    }
    desk.join(top + long, top + long + deep);
    desk.join(top + deep, top + long + deep);
    let mut rims = [0.3, 0.66].map(|share| top + long * share);
    for rim in &mut rims {
        *rim = desk.line(Along(*rim, right), Along(*rim + deep, right))[0];
    }
    let depth = desk.ray(rims[0], Y * -34.0) - rims[0];
    desk.join(rims[1], rims[1] + depth);
    desk.join(rims[0] + depth, rims[1] + depth);
    desk.ray(rims[1] + depth, left * depth.length());
}

fn oval_of(curve: &Curve) -> Option<Oval> {
    let Segment::Arc(arc) = curve.segments()[0] else { return None };
    let arc = arc.to_kurbo();
    (arc.x_rotation.sin().abs() < EXACT).then_some(Oval {
        centre: arc.center,
        radii: arc.radii,
        axis: Vec2::new(1.0, 0.0),
    })
}

/// Half of the time the base is a whole ellipse, drawn before the sides; otherwise it is the half that shows.
fn cylinder(desk: &mut Desk) {
    let radii = Vec2::new(50.0, desk.hand.between(18.0, 28.0));
    let is_level = |curve: &Curve, _: &Figure| curve.kind() == Kind::Ellipse && oval_of(curve).is_some();
    let Oval { centre, radii, .. } = oval_of(&desk.draw(Curve::ellipse(Point::ZERO, radii, 0.0), is_level)).unwrap();
    let is_below = |curve: &Curve| {
        oval_of(curve)
            .is_some_and(|oval| (oval.radii - radii).length() < EXACT && (oval.centre.x - centre.x).abs() < EXACT)
    };
    let [left, right] = [centre - X * radii.x, centre + X * radii.x];
    if desk.hand.0.bool() {
        let base = Curve::ellipse(centre - Y * 130.0, radii, 0.0);
        let down = desk.draw(base, |curve, _| curve.is_closed() && is_below(curve)).handle() - centre;
        desk.join(left, left + down);
        desk.join(right, right + down);
    } else {
        let down = desk.ray(left, Y * -130.0) - left;
        desk.join(right, right + down);
        let base = Curve::elliptical_arc(centre + down, X * radii.x, Y * radii.y, PI, PI);
        desk.draw(base, |curve, _| is_below(curve) && curve.handle().distance(centre + down) < EXACT);
    }
}

/// With `--nocapture` it prints the table in docs/sketching.md.
#[test]
fn the_intended_candidate_comes_first() {
    let drawings = [
        ("Arrow", arrow as fn(&mut Desk)),
        ("Pipe", pipe),
        ("Grid", grid),
        ("Slotted box", slotted_box),
        ("Cylinder", cylinder),
    ];
    let shares = drawings.map(|(name, draw)| {
        let mut ranks = Vec::new();
        for seed in 0..100 {
            let mut desk = Desk { hand: Hand::new(seed), drawing: Drawing::default(), ranks: Vec::new() };
            draw(&mut desk);
            ranks.extend(desk.ranks);
        }
        let share = |most: usize| {
            100.0 * ranks.iter().flatten().filter(|&&rank| rank < most).count() as f64 / ranks.len() as f64
        };
        println!("| {name} | {} | {:.1}% | {:.1}% |", ranks.len(), share(1), share(MOST_CANDIDATES));
        (share(1), share(MOST_CANDIDATES))
    });
    assert!(shares.iter().all(|&(first, shown)| first >= 90.0 && shown >= 99.0), "{shares:?}");
}
