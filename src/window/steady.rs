//! Takes the drawing speed out of a freehand stroke.
//!
//! A slow mouse reports a staircase of whole pixels, and a quick one a few far corners. Both become the same smooth
//! line: samples that add nothing are dropped (Douglas-Peucker), and the gentle bends between the rest are rounded.

use tracestitch_mesh::DVec2;

/// In pixels: how far a dropped sample may be from the line.
const SLACK: f64 = 1.1;
/// In pixels: the longest handle of a rounded bend, which keeps long straight stretches straight.
const HANDLE: f64 = 12.0;
/// In pixels: the stretch over which a staircase averages out.
const STAIR: f64 = 5.0;
/// A bend of more than 35 degrees is meant as a corner.
const CORNER_COSINE: f64 = 0.82;
const PARTS_OF_A_BEND: u8 = 5;

/// The ends stay exactly where they are. `pixel` is the pen length of one.
pub fn steadied(samples: &[DVec2], pixel: f64) -> Vec<DVec2> {
    let kept = simplified(samples, SLACK * pixel);
    let tangent = |place: usize| {
        let [from, at, to] =
            [kept.get(place.checked_sub(1)?)?, &kept[place], kept.get(place + 1)?].map(|&k| samples[k]);
        ((at - from).normalize().dot((to - at).normalize()) > CORNER_COSINE).then(|| (to - from).normalize())
    };
    // The samples that are kept are those that stick out most, so a bend goes through the mean of those around.
    let settled = |place: usize| {
        let (before, after) = samples.split_at(kept[place]);
        let is_near = |sample: &&DVec2| sample.distance(after[0]) <= STAIR * pixel;
        let near: Vec<_> = before.iter().rev().take_while(is_near).chain(after.iter().take_while(is_near)).collect();
        if tangent(place).is_some() { near.iter().copied().sum::<DVec2>() / near.len() as f64 } else { after[0] }
    };
    let points: Vec<DVec2> = (0..kept.len()).map(settled).collect();
    let mut line = Vec::from_iter(points.first().copied());
    for (place, pair) in points.windows(2).enumerate() {
        let (from, to, tangents) = (pair[0], pair[1], [tangent(place), tangent(place + 1)]);
        if tangents != [None; 2] {
            let length = (from.distance(to) / 3.0).min(HANDLE * pixel);
            let [out, back] = tangents.map(|tangent| tangent.unwrap_or((to - from).normalize_or_zero()) * length);
            line.extend((1..PARTS_OF_A_BEND).map(|part| {
                let t = f64::from(part) / f64::from(PARTS_OF_A_BEND);
                let (first, second, third) =
                    (from.lerp(from + out, t), (from + out).lerp(to - back, t), (to - back).lerp(to, t));
                first.lerp(second, t).lerp(second.lerp(third, t), t)
            }));
        }
        line.push(to);
    }
    line
}

/// The places of the samples that are needed.
fn simplified(samples: &[DVec2], slack: f64) -> Vec<usize> {
    let Some(last) = samples.len().checked_sub(1) else { return Vec::new() };
    let (mut kept, mut stretches) = (vec![0], vec![(0, last)]);
    while let Some((from, to)) = stretches.pop() {
        let misses = (from..to).map(|place| (place, distance_to_segment(samples[place], samples[from], samples[to])));
        match misses.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((place, miss)) if miss > slack => stretches.extend([(place, to), (from, place)]),
            _ => kept.push(to),
        }
    }
    kept.dedup_by_key(|place| samples[*place]);
    kept
}

pub fn distance_to_segment(point: DVec2, from: DVec2, to: DVec2) -> f64 {
    let along = (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
    point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What a mouse reports of a curve in `count` steps.
    fn sampled(count: u32, curve: impl Fn(f64) -> DVec2) -> Vec<DVec2> {
        (0..=count).map(|step| curve(f64::from(step) / f64::from(count)).round()).collect()
    }

    #[test]
    fn a_straight_stroke_is_the_same_at_any_speed() {
        for count in [1, 7, 40, 2000] {
            let line = steadied(&sampled(count, |t| DVec2::new(311.0, 97.0) * t), 1.0);
            assert_eq!(line, [DVec2::ZERO, DVec2::new(311.0, 97.0)]);
        }
    }

    #[test]
    fn a_circle_is_round_at_any_speed() {
        for count in [24, 60, 300, 5000] {
            let line = steadied(&sampled(count, |t| 150.0 * DVec2::from_angle(t * std::f64::consts::TAU)), 1.0);
            assert!(line.iter().all(|point| (point.length() - 150.0).abs() < 1.5), "{count} samples");
            let area: f64 = line.windows(2).map(|pair| pair[0].perp_dot(pair[1]) / 2.0).sum();
            assert!((area / (std::f64::consts::PI * 150.0 * 150.0) - 1.0).abs() < 0.005, "{count} samples");
        }
    }

    #[test]
    fn corners_and_turning_points_stay_sharp() {
        let corners = [[0.0, 0.0], [80.0, 0.0], [80.0, 50.0], [80.0, 10.0]].map(DVec2::from);
        let samples: Vec<_> = corners.windows(2).flat_map(|pair| sampled(30, |t| pair[0].lerp(pair[1], t))).collect();
        assert_eq!(steadied(&samples, 1.0), corners);
    }
}
