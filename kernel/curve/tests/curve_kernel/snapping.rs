use std::f64::consts::{FRAC_PI_2, PI};

use tracestitch_curve::SnapKind::{Fixed, Perpendicular, Pivot, Polar, Slide, Tangent};
use tracestitch_curve::*;

use crate::*;

/// A hand that moves sheet 0 in small steps, and notes each change of snap.
struct Hand {
    scene: Scene,
    guide: Curve,
    snapper: Snapper,
    snapping: Snapping,
    kinds: Vec<Option<SnapKind>>,
}

impl Hand {
    fn new(guide: Curve, drawn: &[Curve]) -> Self {
        let (scene, snapper) = (scene(std::slice::from_ref(&guide), drawn), Snapper::new(SheetId(0), Affine::IDENTITY));
        Self { scene, guide, snapper, snapping: Snapping { gravity: 10.0, grid: None }, kinds: vec![None] }
    }

    fn feed(&mut self, motion: Motion) {
        let pose = self.snapper.feed(&self.scene, motion, &self.snapping);
        self.scene.set_pose(SheetId(0), pose);
        self.kinds.push(self.snapper.snap().map(|snap| snap.kind));
        self.kinds.dedup();
    }

    fn slide(&mut self, x: f64, y: f64) {
        (0..50).for_each(|_| self.feed(Motion { slide: Vec2::new(x, y) / 50.0, ..Motion::default() }));
    }

    fn turn(&mut self, degrees: f64) {
        (0..50).for_each(|_| self.feed(Motion { turn: degrees.to_radians() / 50.0, ..Motion::default() }));
    }

    fn posed(&self) -> Curve {
        self.guide.transformed(self.snapper.pose())
    }

    /// The guide's direction at a point, through which it must pass.
    #[track_caller]
    fn direction_at(&self, point: Point) -> Vec2 {
        near(distance(&self.posed(), point), 0.0, 1e-9);
        self.posed().tangent_at(self.posed().nearest(point))
    }
}

fn drawn_line() -> Curve {
    Curve::line(p(-900.0, 0.0), p(0.0, 0.0))
}

/// A ruler at 45°, 30 to the right of the drawn line's end.
fn ruler() -> Curve {
    Curve::line(p(-170.0, -200.0), p(230.0, 200.0))
}

#[test]
fn a_contact_holds_through_sliding_and_turning() {
    let mut hand = Hand::new(ruler(), &[drawn_line()]);
    hand.slide(-25.0, 0.0);
    hand.slide(60.0, 60.0);
    near(hand.direction_at(Point::ZERO).atan2(), PI / 4.0, 1e-12);
    at(hand.posed().start(), p(-137.5, -137.5), 1e-9);
    hand.turn(43.0);
    near(hand.direction_at(Point::ZERO).atan2(), FRAC_PI_2, 1e-12);
    hand.turn(-86.0);
    near(hand.direction_at(Point::ZERO).atan2(), 0.0, 1e-12);
    hand.slide(0.0, 60.0);
    assert_eq!(hand.kinds, [None, Some(Slide), Some(Pivot), Some(Perpendicular), Some(Pivot), Some(Tangent), None]);
}

#[test]
fn a_curve_slid_along_an_end_snaps_tangent_and_rolls() {
    let guide = Curve::ellipse(p(100.0, 115.0), Vec2::new(300.0, 100.0), 0.0);
    let mut hand = Hand::new(guide, &[drawn_line()]);
    hand.slide(0.0, -18.0);
    hand.slide(-80.0, 0.0);
    hand.slide(-150.0, 0.0);
    assert_eq!(hand.kinds, [None, Some(Slide), Some(Tangent)]);
    near(hand.direction_at(Point::ZERO).y, 0.0, 1e-9);
    assert!(hand.posed().curvature_at(hand.posed().nearest(Point::ZERO)) > 1.2 / 900.0);

    let mut tracer = Tracer::new(10.0);
    let (posed, from) = (hand.posed(), hand.posed().length_to(hand.posed().nearest(Point::ZERO)));
    (1..30).for_each(|i| tracer.feed(&hand.scene, posed.point_at(posed.place_at_length(from + f64::from(i) * 4.0))));
    let joined = join(&drawn_line(), &tracer.curve(&hand.scene, false).unwrap(), Stitching { gap: 0.0, angle: 0.0 });
    assert_eq!(joined.unwrap().nodes()[1].continuity, Continuity::G1);
}

#[test]
fn a_tremor_at_any_threshold_changes_the_snap_at_most_once() {
    for step in 0..80 {
        let mut hand = Hand::new(ruler(), &[drawn_line()]);
        hand.slide(-f64::from(step), 0.0);
        let mut turned = Hand::new(ruler(), &[drawn_line(), Curve::point(polar(150.0, 1.1))]);
        turned.slide(-30.0, 0.0);
        turned.turn(f64::from(step));
        for (mut hand, tremor) in [
            (hand, Motion { slide: Vec2::new(2.0, 0.0), ..Motion::default() }),
            (turned, Motion { turn: 0.02, ..Motion::default() }),
        ] {
            let before = hand.kinds.len();
            for sign in [1.0, -1.0].repeat(10) {
                hand.feed(Motion { slide: tremor.slide * sign, turn: tremor.turn * sign, ..tremor });
            }
            assert!(hand.kinds.len() <= before + 1, "step {step}: {:?}", hand.kinds);
        }
    }
}

#[test]
fn a_guide_that_passes_by_ends_where_the_hand_is() {
    let mut hand = Hand::new(Curve::line(p(-200.0, -60.0), p(200.0, -40.0)), &[drawn_line()]);
    hand.slide(0.0, 150.0);
    assert_eq!(hand.kinds[..2], [None, Some(Tangent)]);
    assert!(hand.posed().start().distance(p(-200.0, 90.0)) < 1.5);
    near(hand.posed().tangent_at(Place::START).atan2(), 0.05f64.atan(), 1e-12);
}

#[test]
fn turning_finds_a_second_point_and_stays_fixed() {
    let second = polar(150.0, 1.2);
    let mut hand = Hand::new(
        Curve::arc_through(p(-170.0, -200.0), p(30.0, 0.0), p(170.0, 200.0)).unwrap(),
        &[drawn_line(), Curve::point(second)],
    );
    hand.slide(-30.0, 0.0);
    hand.turn(13.0);
    assert_eq!(hand.snapper.snap().map(|snap| (snap.kind, snap.second)), Some((Fixed, Some(second))));
    hand.direction_at(Point::ZERO);
    hand.direction_at(second);
    let fixed = hand.snapper.pose();
    hand.slide(5.0, 8.0);
    hand.turn(2.0);
    assert_eq!(hand.snapper.pose(), fixed);
    hand.turn(10.0);
    assert_eq!(hand.kinds.last(), Some(&Some(Pivot)));
}

#[test]
fn a_guides_end_slides_along_a_curve_and_onto_its_end() {
    let mut hand = Hand::new(Curve::line(p(-200.0, 30.0), p(-100.0, 130.0)), &[drawn_line()]);
    hand.slide(0.0, -25.0);
    hand.slide(100.0, 0.0);
    at(hand.posed().start(), p(-100.0, 0.0), 1e-9);
    hand.slide(105.0, 0.0);
    at(hand.posed().start(), Point::ZERO, 1e-9);
    assert_eq!(hand.kinds, [None, Some(Slide), Some(Pivot)]);
}

#[test]
fn grids_take_a_guide_to_their_points_and_angles() {
    let mut hand = Hand::new(Curve::circle(p(20.0, 20.0), 7.0), &[]);
    hand.snapping.grid = Some(Grid::Cartesian { origin: Point::ZERO, spacing: 50.0 });
    hand.slide(84.0, 27.0);
    at(hand.posed().centre().unwrap(), p(100.0, 50.0), 1e-9);
    assert_eq!(hand.kinds.last(), Some(&Some(SnapKind::Grid)));

    let mut hand = Hand::new(Curve::line(p(20.0, 20.0), p(45.0, 20.0)), &[]);
    hand.snapping.grid = Some(Grid::Polar { origin: Point::ZERO, spacing: 100.0, angle: PI / 6.0 });
    hand.slide(40.0, 32.0);
    hand.turn(28.0);
    at(hand.posed().end(), polar(100.0, PI / 6.0), 1e-9);
    at(hand.posed().start(), polar(75.0, PI / 6.0), 1e-9);
    assert_eq!(hand.kinds.last(), Some(&Some(Polar)));
}

#[test]
fn in_mid_stroke_the_guide_rolls_on_the_pen() {
    let mut hand = Hand::new(Curve::ellipse(p(0.0, 100.0), Vec2::new(300.0, 100.0), 0.0), &[]);
    let mut tracer = Tracer::new(10.0);
    let trace = |hand: &Hand, tracer: &mut Tracer, from: Point| {
        let (posed, from) = (hand.posed(), hand.posed().length_to(hand.posed().nearest(from)));
        (0..=25)
            .for_each(|i| tracer.feed(&hand.scene, posed.point_at(posed.place_at_length(from + f64::from(i) * 4.0))));
    };
    trace(&hand, &mut tracer, Point::ZERO);
    let tip = tracer.guide().unwrap();
    for _ in 0..30 {
        hand.snapper.hold_to_pen(tracer.guide(), 10.0);
        hand.feed(Motion { slide: tip.tangent * 5.0, turn: 0.001, ..Motion::default() });
        tracer.feed(&hand.scene, tip.point);
    }
    trace(&hand, &mut tracer, tip.point);
    let curve = tracer.curve(&hand.scene, false).unwrap();
    near(curve.length(), 200.0, 1e-6);
    assert!(curve.nodes()[1..curve.nodes().len() - 1].iter().all(|node| node.continuity > Continuity::C0));
}

#[test]
fn wild_motion_leaves_a_usable_pose_and_true_snaps() {
    let mut rng = fastrand::Rng::with_seed(13);
    for _ in 0..20 {
        let drawn: Vec<Curve> = (0..4).map(|_| random_curve(&mut rng)).collect();
        let mut hand = Hand::new(random_curve(&mut rng), &drawn);
        hand.snapping.gravity = 0.4;
        for step in 0..100 {
            let odd = [f64::NAN, f64::INFINITY, -1e9].get(step % 40).copied().unwrap_or(0.0);
            let (slide, turn) = (random_point(&mut rng).to_vec2() / 40.0, (rng.f64() - 0.5) / 8.0);
            hand.feed(Motion { slide, turn, growth: if step < 40 { odd } else { 0.0 }, about: None });
            near(hand.snapper.pose().determinant(), 1.0, 1e-9);
            for point in hand.snapper.snap().into_iter().flat_map(|snap| [Some(snap.point), snap.second]).flatten() {
                let centre = hand.posed().centre().map_or(f64::INFINITY, |centre| centre.distance(point));
                near(distance(&hand.posed(), point).min(centre), 0.0, 1e-6);
            }
        }
    }
}
