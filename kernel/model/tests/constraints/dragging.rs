//! What the picture shows during a drag, and where the drag ends.

use tracestitch_curve::{Point, Vec2};
use tracestitch_model::constraints::{ElementName, Pulling};
use tracestitch_model::{Document, Session};

use crate::{at, rounds, run, session_after};

const LINKS: usize = 999;
const LINK: f64 = 10.0 * std::f64::consts::SQRT_2;

/// A zigzag of bars from a fixed point at the origin. Its end is `chain.p1000`.
fn chain() -> Session {
    let corners: String = (0..=LINKS).map(|n| format!(" ({} {})", 10 * n, 10 * (n % 2))).collect();
    let bars: Vec<String> = (1..=LINKS).map(|n| format!("length chain.s{n} = {LINK}")).collect();
    let statements: Vec<String> = bars.chunks(20).map(|some| format!("constrain {}", some.join(" and "))).collect();
    session_after(&format!("polyline{corners} as chain; constrain fix chain.p1; {}", statements.join("; ")))
}

fn pulling(session: &Session, point: &str) -> Pulling {
    Pulling::new(session.document(), session.document().find_element(&ElementName(point.into())).unwrap()).unwrap()
}

fn corners(document: &Document) -> Vec<Point> {
    document.drawings().flat_map(|(_, drawing)| drawing.nodes()).map(|node| node.point).collect()
}

/// The most by which a bar misses its length.
fn stretch(corners: &[Point]) -> f64 {
    corners.windows(2).map(|ends| (ends[0].distance(ends[1]) - LINK).abs()).fold(0.0, f64::max)
}

#[test]
fn a_long_chain_keeps_up_with_a_fast_pen_and_keeps_its_bars() {
    let session = chain();
    for way in [Vec2::new(120.0, 40.0), Vec2::new(-100.0, 30.0), Vec2::new(0.0, -150.0)] {
        let mut pulling = pulling(&session, "chain.p1000");
        for pen in (1..=20).map(|n| Point::new(9990.0, 10.0) + way * f64::from(n)) {
            pulling.step(pen);
            let shown = corners(&pulling.preview(session.document()).unwrap());
            assert!(shown[LINKS].distance(pen) < 1.0, "the pen is at {pen}, and the point at {}", shown[LINKS]);
            assert!(stretch(&shown) < 0.02, "a bar is off by {}", stretch(&shown));
        }
    }
}

#[test]
fn a_chain_that_is_pulled_beyond_its_reach_comes_to_rest_straight() {
    let (mut session, pen) = (chain(), Point::new(16_000.0, 12_000.0));
    let (mut pulling, end) = (pulling(&session, "chain.p1000"), Point::new(0.8 * 999.0 * LINK, 0.6 * 999.0 * LINK));
    let steps = (1..200).find(|_| pulling.step(pen)).expect("it comes to rest");
    let shown = corners(&pulling.preview(session.document()).unwrap());
    assert!(shown[LINKS].distance(end) < 5.0, "{} is not {end}", shown[LINKS]);

    run(&mut session, &format!("pull chain.p1000{}", " (16000 12000)".repeat(steps + 1)));
    assert!(at(&session, "chain.p1000").distance(end) < 1e-3, "{} is not {end}", at(&session, "chain.p1000"));
    assert!(stretch(&corners(session.document())) < 1e-6);
}

#[test]
fn a_slow_pull_leaves_the_far_links_of_a_chain_alone() {
    let session = chain();
    let mut pulling = pulling(&session, "chain.p1000");
    (1..=20).for_each(|n| _ = pulling.step((9990.0 + f64::from(n), 10.0).into()));
    let (before, after) = (corners(session.document()), corners(&pulling.preview(session.document()).unwrap()));
    assert!(after[LINKS].distance((10_010.0, 10.0).into()) < 0.01);
    assert!((0..950).all(|n| after[n].distance(before[n]) < 1e-3));
}

#[test]
fn the_free_end_of_a_bar_follows_a_tractrix() {
    let mut session = session_after("line (0 0) (0 10) as bar; constrain length bar = 10");
    let path: String = (1..=400).map(|n| format!(" ({} 0)", f64::from(n) / 20.0)).collect();
    run(&mut session, &format!("pull bar.p1{path}"));
    let expected = Point::new(20.0 - 10.0 * 2.0_f64.tanh(), 10.0 / 2.0_f64.cosh());
    assert!(at(&session, "bar.p2").distance(expected) < 0.02, "{} is not {expected}", at(&session, "bar.p2"));
}

#[test]
fn a_small_linkage_reaches_the_pen_in_one_step_or_points_at_it() {
    let session = session_after(
        "polyline (0 0) (3 4) (6 0) (9 4) as arm; constrain fix arm.p1
         constrain length arm.s1 = 5 and length arm.s2 = 5 and length arm.s3 = 5",
    );
    let mut pulling = pulling(&session, "arm.p4");
    for turn in 0..60 {
        let (way, distance) =
            (Vec2::from_angle(0.9 * f64::from(turn)), [4.0, 12.0, 40.0, 14.0, 500.0][turn as usize % 5]);
        assert!(pulling.step((way * distance).to_point()), "turn {turn}");
        let end = corners(&pulling.preview(session.document()).unwrap())[3];
        assert!(end.distance((way * distance.min(15.0)).to_point()) < 0.05, "turn {turn}: {end}");
    }
}

#[test]
fn letting_go_leaves_the_point_where_the_picture_had_it() {
    let sketches = [
        (include_str!("../../../../assets/examples/parcel.trace").replace("constrain fix parcel", ""), "fence.p2"),
        ("line (0 0) (9 0) as L; constrain fix L.p1; constrain 8 <= length L <= 20".into(), "L.p2"),
        (
            "circle (0 0) 5 as C; circle (9 0) 4 as D; constrain fix C; constrain tangent C D and radius D = 4".into(),
            "D.c1",
        ),
        ("circle (0 0) 9 as C; point (9 0) as P; constrain fix C; constrain on P C".into(), "P"),
        (
            "rectangle (0 0) (20 10) as R; constrain area R = 200 and length R.s1 = 20; constrain fix R.p1".into(),
            "R.p3",
        ),
        (
            "polyline (0 0) (0 5) (12 10) (15 0) as K; constrain fix K.p1 K.p4
             constrain length K.s1 = 5 and length K.s2 = 13 and length K.s3 = 10.5"
                .into(),
            "K.p3",
        ),
    ];
    for (seed, (script, point)) in (0..rounds(60)).zip(sketches.iter().cycle()) {
        let (mut session, mut random) = (session_after(script), fastrand::Rng::with_seed(seed));
        let (mut pulling, mut pen, mut path) = (pulling(&session, point), at(&session, point), String::new());
        for _ in 0..30 {
            pen += 4.0 * Vec2::new(random.f64() - 0.5, random.f64() - 0.5);
            // As in the window, where frames follow until the point has caught up.
            let frames = (1..100).find(|_| pulling.step(pen)).expect("it comes to rest");
            path += &format!(" ({} {})", pen.x, pen.y).repeat(frames);
        }
        let element = session.document().find_element(&ElementName((*point).into())).unwrap();
        let shown = pulling.preview(session.document()).unwrap().paper().point(element).unwrap();
        run(&mut session, &format!("pull {point}{path} ({} {})", pen.x, pen.y));
        assert!(at(&session, point).distance(shown) < 0.02, "seed {seed}: {shown}, then {}", at(&session, point));
    }
}
