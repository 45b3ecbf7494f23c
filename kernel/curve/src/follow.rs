//! Tracing from points that may be far apart, as a script gives them.

use kurbo::Point;

use crate::path::Path;
use crate::route::{Router, Rules, guides};
use crate::{Curve, Scene, Spot, rounding};

/// What a change of guide between two points costs, as a share of their distance. So a guide that no point is on is
/// not taken for a slight short cut.
const CHANGE: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unfollowable {
    #[error("There is no guide curve to follow. Make a curve a guide, then follow it.")]
    NoGuide,
    /// The point is counted from 1.
    #[error(
        "Point {0} is nearest to a guide that does not meet the one before. Move the guides until they cross, or follow each in turn."
    )]
    Apart(usize),
    #[error("The points cover no length of a guide. Give two or more, at different places along it.")]
    NoLength,
}

/// The exact curve that runs along the scene's guides past each point in turn.
///
/// Each point goes to the nearest guide, and is reached by the shortest way, changing guides where they meet. What is
/// retraced is taken back. A shaky point stays with its guide rather than take a long way round to a nearer one.
/// `close` goes on to the start along untraced guides, or else straight. A way that comes round by itself is closed too.
pub fn follow(scene: &Scene, points: &[Point], close: bool) -> Result<Curve, Unfollowable> {
    let traceable = |id, role| {
        guides(id, role) && scene.drawing(id).is_some_and(|d| d.curves().iter().any(|c| !c.segments().is_empty()))
    };
    let nearest: Option<Vec<Spot>> =
        points.iter().map(|&point| scene.nearest(point, f64::INFINITY, traceable)).collect();
    let nearest = nearest.ok_or(Unfollowable::NoGuide)?;
    let shake = points.iter().zip(&nearest).map(|(point, spot)| point.distance(spot.point)).fold(0.0, f64::max);
    let start = *nearest.first().ok_or(Unfollowable::NoLength)?;
    let extent =
        nearest.iter().fold(kurbo::Rect::from_points(start.point, start.point), |all, spot| all.union_pt(spot.point));
    let (tie, mut router) = (10.0 * rounding(extent), Router::default());
    let (mut path, mut head) = (Path::default(), start);
    // A point on a crossing is on both guides.
    let alike = |spot: Spot| {
        let across = move |other: &Spot| other.tangent.cross(spot.tangent).abs() > 1e-6;
        std::iter::once(spot).chain(scene.within(spot.point, tie, traceable).into_iter().filter(across))
    };
    for (i, &point) in points.iter().enumerate().skip(1) {
        let (off, step) = (point.distance(nearest[i].point), point.distance(points[i - 1]));
        let sources: Vec<_> = alike(head).map(|spot| (spot, 0.0)).collect();
        let mut reach = |radius: f64, longest: f64| {
            let spots = scene.within(point, radius + tie, traceable);
            let region = longest
                .is_finite()
                .then(|| kurbo::Rect::from_points(head.point, head.point).inflate(longest + tie, longest + tie));
            let rules = Rules { region, longest, change: CHANGE * step + tie, trodden: Some((&path, 1.0 + 1e-6)) };
            let routes = router.routes(scene, &sources, &spots, rules);
            let mut reached = spots.into_iter().zip(routes).filter_map(|(spot, route)| Some((spot, route?))).peekable();
            let least = reached.peek()?.0.point.distance(point) + tie;
            reached
                .take_while(|(spot, _)| spot.point.distance(point) <= least)
                .min_by(|a, b| a.1.cost.total_cmp(&b.1.cost))
        };
        let doubt = if off <= tie { 0.0 } else { (5.0 * off).max(3.0 * shake) };
        let direct = 3.0 * step + 2.0 * shake;
        let (spot, route) = reach(off, direct)
            .or_else(|| reach(doubt.min(point.distance(head.point)), direct))
            .or_else(|| reach(off, f64::INFINITY))
            .or_else(|| reach(doubt, f64::INFINITY))
            .ok_or(Unfollowable::Apart(i + 1))?;
        path.extend(route.path);
        head = spot;
    }
    let mut closed = path.cut_to_loop(&head) || (!path.is_empty() && head.point.distance(start.point) <= tie);
    if close && !closed {
        closed = true;
        let (sources, targets) = (Vec::from_iter(alike(head).map(|spot| (spot, 0.0))), Vec::from_iter(alike(start)));
        let mut way_home = |retracing: f64| {
            let (change, trodden) = (CHANGE * head.point.distance(start.point) + tie, Some((&path, retracing)));
            let rules = Rules { region: None, longest: f64::INFINITY, change, trodden };
            let routes = router.routes(scene, &sources, &targets, rules).into_iter().flatten();
            routes.min_by(|a, b| a.cost.total_cmp(&b.cost)).map(|route| path.closed_by(route.path))
        };
        let passes_all = |lap: &Path| {
            let Some(lap) = Curve::from_segments(lap.segments(), true) else { return false };
            let is_near = |&point: &Point| lap.distance_to(point) <= 4.0 * shake + tie;
            points.iter().all(is_near)
        };
        // A shaky start or end may lie a little way up another guide, or beyond the other end, and is then retraced.
        path = way_home(1.0 + 1e-6).filter(passes_all).or_else(|| way_home(f64::INFINITY)).unwrap_or(path);
    }
    let mut curve = Curve::from_segments(path.segments(), closed).ok_or(Unfollowable::NoLength)?;
    curve.recognise();
    Ok(curve)
}
