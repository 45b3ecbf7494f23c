//! Constrained Delaunay triangulation of one face.
//!
//! The points of an intersection have no floating-point coordinates, which rules out the usual libraries. This
//! triangulation asks a [`Chart`] which way three points turn, and uses rounded positions only to choose good shapes.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::VecDeque;

use crate::DVec3;

/// A point of the face: its three corners, then the points on each side in order, then the inner ones.
pub(crate) type Node = usize;

/// The geometry of one face's nodes.
pub(crate) trait Chart {
    /// `Greater` if the nodes turn the way the corners do. Must be exact.
    fn turn(&self, a: Node, b: Node, c: Node) -> Ordering;

    fn position(&self, node: Node) -> DVec3;

    /// Whether a cut passes so near `node` that it should go through it.
    fn grazes(&self, cut: [Node; 2], node: Node) -> bool;

    /// Where two cuts that cross should meet: one of their ends, or a new inner node. `None` if cuts may not cross.
    fn meet(&mut self, first: [Node; 2], second: [Node; 2]) -> Option<Node>;
}

pub(crate) struct Triangle {
    pub corners: [Node; 3],
    pub cut: [bool; 3],
}

/// Cuts crossed where they may not.
pub(crate) struct Tangled;

/// `rim` is how many nodes each side has between its corners.
pub(crate) fn triangulate(
    chart: &mut impl Chart,
    rim: [usize; 3],
    nodes: usize,
    cuts: &[[Node; 2]],
) -> Result<Vec<Triangle>, Tangled> {
    let mut net = Net {
        chart,
        sides: Vec::with_capacity(6 * nodes),
        out: vec![NONE; nodes],
        doubtful: Vec::new(),
        flips_left: 1000 + 200 * nodes,
        dice: 1,
    };
    net.add([0, 1, 2]);
    let mut first = 3;
    for (side, count) in rim.into_iter().enumerate() {
        net.insert_rim([side, (side + 1) % 3], first..first + count)?;
        first += count;
    }
    // Coarse to fine along the given order: as good as a random order, and a near start for each search.
    let inner = nodes - first;
    if inner > 0 {
        net.insert(first, 0)?;
    }
    for stride in (0..inner.next_power_of_two().ilog2()).rev().map(|level| 1 << level) {
        for node in (first + stride..nodes).step_by(2 * stride) {
            net.insert(node, node - stride)?;
        }
    }
    let mut waiting: Vec<[Node; 2]> = cuts.iter().rev().copied().collect();
    let mut steps_left = 1000 * (cuts.len() + 1) + 100 * nodes;
    while let Some(cut) = waiting.pop() {
        steps_left = steps_left.checked_sub(1).ok_or(Tangled)?;
        net.constrain(cut, &mut waiting)?;
    }
    let triangle =
        |sides: &[Side]| Triangle { corners: [0, 1, 2].map(|k| sides[k].start), cut: [0, 1, 2].map(|k| sides[k].cut) };
    Ok(net.sides.chunks_exact(3).map(triangle).collect())
}

const NONE: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Side {
    start: Node,
    twin: usize,
    cut: bool,
}

fn next(side: usize) -> usize {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

fn previous(side: usize) -> usize {
    next(next(side))
}

struct Net<'a, C> {
    chart: &'a mut C,
    sides: Vec<Side>,
    /// A side that starts at each node.
    out: Vec<usize>,
    /// Sides that may no longer be Delaunay.
    doubtful: Vec<usize>,
    /// Rounded positions of hair-sized triangles could otherwise ask for flips for ever.
    flips_left: usize,
    dice: u32,
}

impl<C: Chart> Net<'_, C> {
    fn ends(&self, side: usize) -> [Node; 2] {
        [self.sides[side].start, self.sides[next(side)].start]
    }

    fn apex(&self, side: usize) -> Node {
        self.sides[previous(side)].start
    }

    /// Appends a triangle and returns its first side.
    fn add(&mut self, corners: [Node; 3]) -> usize {
        let first = self.sides.len();
        self.sides.extend([Side { start: 0, twin: NONE, cut: false }; 3]);
        self.set(first, corners);
        first
    }

    fn set(&mut self, first: usize, corners: [Node; 3]) {
        for (side, start) in [first, next(first), previous(first)].into_iter().zip(corners) {
            self.sides[side].start = start;
            self.out[start] = side;
        }
    }

    fn link(&mut self, side: usize, twin: usize, cut: bool) {
        (self.sides[side].twin, self.sides[side].cut) = (twin, cut);
        if twin != NONE {
            (self.sides[twin].twin, self.sides[twin].cut) = (side, cut);
        }
    }

    /// Lets `side` take the place of `old`, which bounded the triangles just changed.
    fn inherit(&mut self, side: usize, old: Side) {
        self.link(side, old.twin, old.cut);
        self.doubtful.push(side);
    }

    /// Every side that starts at `node`.
    fn around(&self, node: Node) -> impl Iterator<Item = usize> {
        let first = self.out[node];
        let (mut at, mut backward) = (Some(first), false);
        std::iter::from_fn(move || {
            let side = at?;
            let back_from = |side: usize| Some(self.sides[side].twin).filter(|&twin| twin != NONE).map(next);
            at = match (backward, self.sides[previous(side)].twin) {
                (true, _) => back_from(side),
                (false, NONE) => {
                    backward = true;
                    back_from(first)
                }
                (false, onward) => Some(onward).filter(|&onward| onward != first),
            };
            Some(side)
        })
    }

    fn find(&self, [from, to]: [Node; 2]) -> Option<usize> {
        self.around(from).find(|&side| self.ends(side)[1] == to)
    }

    fn insert_rim(&mut self, [from, to]: [Node; 2], between: std::ops::Range<Node>) -> Result<(), Tangled> {
        if between.is_empty() {
            return Ok(());
        }
        let middle = between.start + between.len() / 2;
        self.split_side(self.find([from, to]).ok_or(Tangled)?, middle);
        self.insert_rim([from, middle], between.start..middle)?;
        self.insert_rim([middle, to], middle + 1..between.end)
    }

    fn insert(&mut self, node: Node, near: Node) -> Result<(), Tangled> {
        let mut at = self.out[near];
        'walk: loop {
            // Trying the sides in a random order ends the walk in any triangulation.
            self.dice = self.dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            at = at / 3 * 3 + (self.dice >> 16) as usize % 3;
            let (mut on, mut touched) = (NONE, 0);
            for side in [at, next(at), previous(at)] {
                let [a, b] = self.ends(side);
                match self.chart.turn(a, b, node) {
                    Less if self.sides[side].twin == NONE => return Err(Tangled),
                    Less => {
                        at = self.sides[side].twin;
                        continue 'walk;
                    }
                    Equal => (on, touched) = (side, touched + 1),
                    Greater => {}
                }
            }
            match touched {
                0 => self.split_triangle(at, node),
                1 if self.sides[on].twin != NONE => self.split_side(on, node),
                _ => return Err(Tangled),
            }
            return Ok(());
        }
    }

    fn split_triangle(&mut self, side: usize, node: Node) {
        let [ab, bc, ca] = [side, next(side), previous(side)].map(|side| self.sides[side]);
        self.set(side, [ab.start, bc.start, node]);
        let fan = [side, self.add([bc.start, ca.start, node]), self.add([ca.start, ab.start, node])];
        for (k, old) in [ab, bc, ca].into_iter().enumerate() {
            self.inherit(fan[k], old);
            self.link(next(fan[k]), previous(fan[(k + 1) % 3]), false);
        }
        self.restore_delaunay();
    }

    fn split_side(&mut self, side: usize, node: Node) {
        let Side { twin, cut, .. } = self.sides[side];
        let [onward, back] = [side, twin].map(|side| {
            if side == NONE {
                return NONE;
            }
            let [ab, bc, ca] = [side, next(side), previous(side)].map(|side| self.sides[side]);
            self.set(side, [ab.start, node, ca.start]);
            let rest = self.add([node, bc.start, ca.start]);
            self.inherit(previous(side), ca);
            self.inherit(next(rest), bc);
            self.link(next(side), previous(rest), false);
            rest
        });
        self.link(side, back, cut);
        self.link(onward, twin, cut);
        self.restore_delaunay();
    }

    /// Flips the side if its two triangles form a convex quadrilateral.
    fn flip(&mut self, side: usize) -> bool {
        let twin = self.sides[side].twin;
        let [bc, ca, ad, db] = [next(side), previous(side), next(twin), previous(twin)].map(|side| self.sides[side]);
        let [a, b, c, d] = [ad.start, bc.start, ca.start, db.start];
        if self.chart.turn(c, a, d) != Greater || self.chart.turn(d, b, c) != Greater {
            return false;
        }
        self.set(side, [d, c, a]);
        self.set(twin, [c, d, b]);
        self.inherit(next(side), ca);
        self.inherit(previous(side), ad);
        self.inherit(next(twin), db);
        self.inherit(previous(twin), bc);
        true
    }

    fn restore_delaunay(&mut self) {
        while let Some(side) = self.doubtful.pop() {
            let Side { twin, cut, .. } = self.sides[side];
            if cut || twin == NONE || self.flips_left == 0 {
                continue;
            }
            let [a, b] = self.ends(side).map(|node| self.chart.position(node));
            let [(cos_c, sin_c), (cos_d, sin_d)] = [side, twin].map(|side| {
                let apex = self.chart.position(self.apex(side));
                ((a - apex).dot(b - apex), (a - apex).cross(b - apex).length())
            });
            // The two angles that face the side add up to more than a half turn.
            let (one, other) = (sin_c * cos_d, cos_c * sin_d);
            if one + other < -1e-9 * (one.abs() + other.abs()) && self.flip(side) {
                self.flips_left -= 1;
            }
        }
    }

    /// Makes the cut a side, or puts back on `waiting` the parts that it falls into.
    fn constrain(&mut self, [a, b]: [Node; 2], waiting: &mut Vec<[Node; 2]>) -> Result<(), Tangled> {
        if a == b {
            return Ok(());
        }
        if let Some(side) = self.find([a, b]).or_else(|| self.find([b, a])) {
            let beside = [side, self.sides[side].twin].into_iter().filter(|&side| side != NONE);
            match beside.map(|side| self.apex(side)).find(|&node| self.chart.grazes([a, b], node)) {
                Some(node) => waiting.extend([[node, b], [a, node]]),
                None => self.link(side, self.sides[side].twin, true),
            }
            return Ok(());
        }
        let towards = |&side: &usize| {
            self.chart.turn(a, self.ends(side)[1], b) != Less && self.chart.turn(a, self.apex(side), b) != Greater
        };
        let mut side = next(self.around(a).find(towards).ok_or(Tangled)?);
        let mut crossed = VecDeque::new();
        loop {
            let [right, left] = self.ends(side);
            let on_the_way = |&node: &Node| self.chart.turn(a, b, node) == Equal || self.chart.grazes([a, b], node);
            if let Some(node) = [right, left].into_iter().find(on_the_way) {
                waiting.extend([[node, b], [a, node]]);
                return Ok(());
            }
            let Side { twin, cut, .. } = self.sides[side];
            if cut {
                let node = self.chart.meet([a, b], [right, left]).ok_or(Tangled)?;
                self.link(side, twin, false);
                if node == self.out.len() {
                    self.out.push(NONE);
                    self.flips_left += 200;
                    self.insert(node, right)?;
                }
                waiting.extend([[node, b], [a, node], [right, node], [node, left]]);
                return Ok(());
            }
            if twin == NONE {
                return Err(Tangled);
            }
            crossed.push_back([right, left]);
            if self.apex(twin) == b {
                break;
            }
            side = if self.chart.turn(a, b, self.apex(twin)) == Greater { next(twin) } else { previous(twin) };
        }
        self.clear_the_way([a, b], crossed)
    }

    /// Flips the sides that the cut crosses until none does (Sloan, 1993).
    fn clear_the_way(&mut self, [a, b]: [Node; 2], mut crossed: VecDeque<[Node; 2]>) -> Result<(), Tangled> {
        let mut stuck = 0;
        while let Some(ends) = crossed.pop_front() {
            let side = self.find(ends).ok_or(Tangled)?;
            stuck = if self.flip(side) { 0 } else { stuck + 1 };
            let [c, d] = self.ends(side);
            let apart = ![c, d].contains(&a) && ![c, d].contains(&b);
            if apart && self.chart.turn(a, b, c) != self.chart.turn(a, b, d) {
                crossed.push_back([c, d]);
            }
            if stuck > crossed.len() {
                return Err(Tangled);
            }
        }
        let side = self.find([a, b]).ok_or(Tangled)?;
        self.link(side, self.sides[side].twin, true);
        self.restore_delaunay();
        Ok(())
    }
}
