//! Triangulating what closed outlines enclose in a plane.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Chart, Node, Triangle, triangulate};
use crate::{DVec2, DVec3, exact};

/// Scaled by the size of a figure and moved to it, this triangle holds the whole figure.
pub(crate) const FRAME: [DVec2; 3] = [DVec2::new(-4.0, -2.0), DVec2::new(4.0, -2.0), DVec2::new(0.0, 4.0)];

/// Points by their node. The first three are the corners of a [`FRAME`].
pub(crate) struct Plane(pub Vec<DVec2>);

impl Plane {
    /// All the triangles of the frame, and the indices of those that a flood from the left of the `outlines` reaches.
    /// `None` if outlines cross or touch.
    pub fn enclosed(&mut self, outlines: &[[Node; 2]]) -> Option<(Vec<Triangle>, Vec<usize>)> {
        let nodes = self.0.len();
        let all = triangulate(self, [0; 3], nodes, outlines).ok()?;
        let sides = |index: usize| [0, 1, 2].map(|k| [all[index].corners[k], all[index].corners[(k + 1) % 3]]);
        let left_of: FxHashMap<[Node; 2], usize> =
            (0..all.len()).flat_map(|index| sides(index).map(|side| (side, index))).collect();
        let mut waiting = outlines.iter().map(|side| left_of.get(side).copied()).collect::<Option<Vec<usize>>>()?;
        let (mut seen, mut inside) = (vec![false; all.len()], Vec::new());
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut seen[index], true) {
                inside.push(index);
                let open = sides(index).into_iter().zip(all[index].cut).filter(|(_, cut)| !cut);
                waiting.extend(open.filter_map(|([a, b], _)| left_of.get(&[b, a])));
            }
        }
        Some((all, inside))
    }
}

impl Chart for Plane {
    fn turn(&self, a: Node, b: Node, c: Node) -> Ordering {
        turn(self.0[a], self.0[b], self.0[c])
    }

    fn position(&self, node: Node) -> DVec3 {
        self.0[node].extend(0.0)
    }

    fn grazes(&self, _: [Node; 2], _: Node) -> bool {
        false
    }

    fn meet(&mut self, _: [Node; 2], _: [Node; 2]) -> Option<Node> {
        None
    }
}

/// `Greater` if the points turn anticlockwise. Exact.
pub(crate) fn turn(a: DVec2, b: DVec2, c: DVec2) -> Ordering {
    exact::turn([a.extend(0.0), b.extend(0.0), c.extend(0.0)], 2)
}
