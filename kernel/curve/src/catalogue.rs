//! The guides that come with the drawer, in millimetres.
//!
//! An edge of a template is designed by its curvature, which changes linearly between a few given values and only ever
//! one way. So it is a chain of clothoids, and a spiral. It is then turned and scaled to run from one corner to the next.

use std::f64::consts::FRAC_PI_3;
use std::sync::LazyLock;

use kurbo::common::GAUSS_LEGENDRE_COEFFS_8;
use kurbo::{Affine, Point, Vec2};

use crate::{Continuity, Curve, Drawing, Segment};

/// No cubic of an edge turns further than this, in radians.
const WIDEST: f64 = 0.35;

#[derive(Clone, Debug)]
pub struct Template {
    /// What scripts call it.
    pub name: &'static str,
    pub title: &'static str,
    pub drawing: Drawing,
}

/// A corner's x and y, and the bends of the edge that leaves it: curvature times the edge's length, at even steps
/// along it. A straight edge has none.
type Edge = (f64, f64, &'static [f64]);

/// Name, title, and the outline followed by any window cut into it.
const PLATES: [(&str, &str, &[&[Edge]]); 9] = [
    (
        "french-long",
        "Long French curve",
        &[
            &[
                (300.0, 14.0, &[0.9, 1.0, 1.1, 1.2, 9.1, 13.5, 34.7]),
                (38.0, 33.0, &[-13.5, -3.6, -1.7, -1.5, -1.3]),
                (132.0, 4.0, &[-2.3, -1.2, 0.4]),
            ],
            &[(92.0, 69.0, &[-0.6, -0.3]), (204.0, 49.0, &[0.5, 1.2]), (133.0, 28.0, &[0.3, 0.7])],
        ],
    ),
    (
        "french-snail",
        "Snail French curve",
        &[
            &[(160.0, 0.0, &[1.8, 2.1, 4.0, 7.2, 8.5, 10.4, 15.9]), (62.0, 54.0, &[-3.3, 0.4, 2.8])],
            &[(86.0, 66.0, &[3.2, 3.7, 4.7, 6.2, 7.0, 13.5, 23.7]), (38.0, 39.0, &[-6.9, -1.3, -0.5])],
        ],
    ),
    (
        "french-wave",
        "Wave French curve",
        &[
            &[
                (0.0, 34.0, &[-0.4, -0.1, 0.2, 1.1, 2.6, 13.1, 22.8]),
                (192.0, 38.0, &[-2.7, -2.2, -0.3, 1.9, 4.3, 9.5, 12.6]),
                (84.0, 72.0, &[-1.5, -0.3]),
            ],
            &[(68.0, 34.0, &[0.6, 1.4]), (106.0, 84.0, &[-0.2, 0.8]), (176.0, 18.0, &[-0.7, -0.1])],
        ],
    ),
    (
        "french-comma",
        "Comma French curve",
        &[
            &[(190.0, 96.0, &[-1.9, -2.1, -2.4, -4.3, -8.6, -9.7, -22.6]), (56.0, 54.0, &[2.5, 1.3, 0.7])],
            &[(110.0, 29.0, &[-1.3, -1.5, -3.5, -6.7, -7.6]), (44.0, 68.0, &[6.4, 1.5, -0.2])],
        ],
    ),
    (
        "french-scroll",
        "Scroll French curve",
        &[&[
            (130.0, 6.0, &[-0.5, -0.6, -0.7, -5.7, -8.5, -9.6, -25.5]),
            (35.0, 36.0, &[5.4, 1.8, 0.9]),
            (108.0, 90.0, &[-1.3, -1.4, -1.6, -6.0, -7.7, -8.9, -27.7]),
            (214.0, 50.0, &[5.8, 2.4, 0.8]),
        ]],
    ),
    (
        "ship-sweep",
        "Ship curve: sweep",
        &[&[(450.0, 0.0, &[0.4, 0.45, 0.55, 0.8, 9.0]), (0.0, 10.0, &[-1.7, -0.2, -0.02])]],
    ),
    (
        "ship-sheer",
        "Ship curve: sheer",
        &[&[(500.0, 0.0, &[0.29, 0.44, 0.91]), (0.0, 14.0, &[]), (4.0, 0.0, &[-0.54, -0.28, -0.08])]],
    ),
    (
        "ship-bilge",
        "Ship curve: bilge",
        &[&[
            (340.0, 0.0, &[-0.05, -0.15, -0.5, -4.1, -5.7]),
            (6.0, 124.0, &[]),
            (20.0, 122.0, &[8.1, 2.5, 0.35, 0.25, 0.15]),
            (340.0, 14.0, &[]),
        ]],
    ),
    (
        "ship-ogee",
        "Ship curve: ogee",
        &[&[(0.0, 0.0, &[1.6, 1.4, 0.0, -1.7, -2.6]), (360.0, 70.0, &[3.3, 2.8, 1.0, -1.3, -1.9]), (0.0, 14.0, &[])]],
    ),
];

/// French curves, ship curves, then plain figures.
pub fn catalogue() -> &'static [Template] {
    static ALL: LazyLock<Vec<Template>> = LazyLock::new(|| {
        let open = |to: (f64, f64), bends: &[f64]| faired(edge(Point::ZERO, to.into(), bends), false);
        let figures = [
            ("spiral", "Spiral", open((-70.0, 0.0), &[5.0, 5.6, 6.5, 7.5, 9.1, 11.4, 15.4, 23.5, 50.0])),
            ("clothoid", "Clothoid", open((150.0, 0.0), &[-18.0, 18.0])),
            ("line", "Straight edge", Curve::line(Point::ZERO, Point::new(200.0, 0.0))),
            ("arc", "Arc", Curve::arc(Point::ZERO, 100.0, FRAC_PI_3 / 2.0, 2.0 * FRAC_PI_3)),
            ("circle", "Circle", Curve::circle(Point::ZERO, 50.0)),
            ("ellipse", "Ellipse", Curve::ellipse(Point::ZERO, Vec2::new(80.0, 40.0), 0.0)),
        ];
        let plates = PLATES.map(|(name, title, loops)| (name, title, Drawing::new(loops.iter().copied().map(outline))));
        let all = plates.into_iter().chain(figures.map(|(name, title, curve)| (name, title, curve.into())));
        all.map(|(name, title, drawing)| Template { name, title, drawing }).collect()
    });
    &ALL
}

fn outline(edges: &[Edge]) -> Curve {
    let corner = |i: usize| Point::new(edges[i % edges.len()].0, edges[i % edges.len()].1);
    faired((0..edges.len()).flat_map(|i| edge(corner(i), corner(i + 1), edges[i].2)).collect(), true)
}

/// Takes out the slight steps in curvature that cubics leave where they stand for clothoids.
fn faired(segments: Vec<Segment>, closed: bool) -> Curve {
    let mut curve = Curve::from_segments(segments, closed).expect("a template has edges");
    for node in curve.nodes.iter_mut().filter(|node| node.continuity > Continuity::C0) {
        node.continuity = Continuity::C2;
    }
    curve.restore_continuity();
    curve
}

fn edge(from: Point, to: Point, bends: &[f64]) -> Vec<Segment> {
    if bends.is_empty() {
        return vec![Segment::line(from, to)];
    }
    let (span, mut cubics) = (1.0 / (bends.len() - 1) as f64, Vec::new());
    let (mut at, mut heading) = (Point::ZERO, 0.0);
    for pair in bends.windows(2) {
        let count = (pair[0].abs().max(pair[1].abs()) * span / WIDEST).ceil().max(2.0);
        let (length, sharpness) = (span / count, (pair[1] - pair[0]) / span);
        for piece in 0..count as u32 {
            let bend = pair[0] + sharpness * length * f64::from(piece);
            let turn = |gone: f64| gone * (bend + sharpness * gone / 2.0);
            let way = |gone: f64| Vec2::from_angle(heading + turn(gone));
            let steps = GAUSS_LEGENDRE_COEFFS_8.iter().map(|&(weight, x)| way(length * (1.0 + x) / 2.0) * weight);
            let end = at + steps.sum::<Vec2>() * (length / 2.0);
            // As for an arc that turns as far.
            let reach = length / 3.0 * (1.0 + turn(length).powi(2) / 48.0);
            cubics.push(Segment::cubic(at, at + way(0.0) * reach, end - way(length) * reach, end));
            (at, heading) = (end, heading + turn(length));
        }
    }
    let frame = |from: Point, Vec2 { x, y }: Vec2| Affine::new([x, y, -y, x, from.x, from.y]);
    let map = frame(from, to - from) * frame(Point::ZERO, at.to_vec2()).inverse();
    cubics.iter().map(|cubic| cubic.transformed(map)).collect()
}
