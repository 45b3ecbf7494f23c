//! The cubic spline through nodes, with chord-length knots. It is C2 but at C0 nodes, where it ends unbent.

use kurbo::Vec2;

use crate::{Continuity, Node, Segment};

pub(crate) fn through(nodes: &[Node], closed: bool) -> Vec<Segment> {
    let count = nodes.len();
    let spans = count - usize::from(!closed);
    let chords: Vec<Vec2> = (0..spans).map(|i| nodes[(i + 1) % count].point - nodes[i].point).collect();
    let lengths: Vec<f64> = chords.iter().map(|chord| chord.hypot()).collect();
    let way = |span: usize| chords[span] / lengths[span].max(f64::MIN_POSITIVE);
    let smooth = |before: usize, after: usize| {
        (closed || after > 0) && nodes[after].continuity > Continuity::C0 && lengths[before].min(lengths[after]) > 0.0
    };
    // The velocities at each span's two ends. The system is diagonally dominant, so each sweep at least halves the error.
    let mut ends: Vec<[Vec2; 2]> = (0..spans).map(|span| [way(span); 2]).collect();
    for _ in 0..52 {
        for after in 0..spans {
            let before = (after + spans - 1) % spans;
            let (pull_in, pull_out) = (way(before) * 3.0 - ends[before][0], way(after) * 3.0 - ends[after][1]);
            (ends[before][1], ends[after][0]) = if smooth(before, after) {
                let shared = pull_in.lerp(pull_out, lengths[before] / (lengths[before] + lengths[after])) / 2.0;
                (shared, shared)
            } else {
                (pull_in / 2.0, pull_out / 2.0)
            };
        }
    }
    let cubic = |i: usize| {
        let (start, end, third) = (nodes[i].point, nodes[(i + 1) % count].point, lengths[i] / 3.0);
        Segment::cubic(start, start + ends[i][0] * third, end - ends[i][1] * third, end)
    };
    (0..spans).map(cubic).collect()
}
