//! Closed rings of curves, shaped by moving, splitting and removing, after Slater, "A Top Down Method for Interactive
//! Drawing" (1988). A side is known by the point that it starts at.
//!
//! Slater's sides are all cubics. Here a line or an arc stays what it is until an edit needs it to bend.

mod cut;
mod stretch;

use tracestitch_curve::{Continuity, Curve, Node, NodeId, Segment};

#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    sides: Vec<Side>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Side {
    start: Node,
    /// The sides that meet at a locked point act as one.
    locked: bool,
    segment: Segment,
}

/// Its text gives the cause and the way out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("a piece is a closed curve, and this one is open; close it first")]
    Open,
    #[error("a subdivision curve has no sides of its own; `convert` it to a Bézier path first")]
    Subdivided,
    #[error("that point is not on the piece any more")]
    Missing,
    #[error("that point is locked; `piece unlock` it first")]
    Locked,
    #[error("too little would be left of the piece; remove it whole instead")]
    TooLittle,
    #[error("that is at the end of the curve; choose a place between its ends")]
    AtEnd,
    #[error("the cut does not pass through the piece; draw it from edge to edge")]
    Misses,
    #[error("the piece crosses itself, so a cut does not divide it; untangle it first")]
    Tangled,
}

impl Piece {
    pub fn new(curve: &Curve, is_locked: impl Fn(NodeId) -> bool) -> Result<Self, Refusal> {
        let curve = curve.to_exact();
        let side = |(&start, &segment): (&Node, &Segment)| Side { start, locked: is_locked(start.id), segment };
        let sides = curve.nodes().iter().zip(curve.segments()).map(side).collect();
        if curve.is_closed() { Ok(Self { sides }) } else { Err(Refusal::Open) }
    }

    /// Each point keeps as much of its continuity as the shape bears out.
    pub fn curve(&self) -> Curve {
        let node = |(at, side): (usize, &Side)| {
            let has = Continuity::between(&self.sides[self.before(at)].segment, &side.segment);
            let continuity =
                if has == side.start.continuity { has } else { has.min(side.start.continuity).min(Continuity::G1) };
            Node { continuity, point: side.segment.start(), ..side.start }
        };
        let segments = self.sides.iter().map(|side| side.segment).collect();
        Curve::from_nodes(self.sides.iter().enumerate().map(node).collect(), segments)
            .expect("a ring has a node for each side")
    }

    pub fn straighten_side(&mut self, side: NodeId) -> Result<(), Refusal> {
        let at = self.find(side)?;
        let segment = &mut self.sides[at].segment;
        *segment = Segment::line(segment.start(), segment.end());
        self.check_enough_sides()
    }

    pub fn straighten(&mut self) -> Result<(), Refusal> {
        self.sides.iter_mut().for_each(|side| side.segment = Segment::line(side.segment.start(), side.segment.end()));
        self.check_enough_sides()
    }

    fn find(&self, id: NodeId) -> Result<usize, Refusal> {
        self.sides.iter().position(|side| side.start.id == id).ok_or(Refusal::Missing)
    }

    fn find_unlocked(&self, id: NodeId) -> Result<usize, Refusal> {
        Some(self.find(id)?).filter(|&at| !self.sides[at].locked).ok_or(Refusal::Locked)
    }

    fn before(&self, at: usize) -> usize {
        (at + self.sides.len() - 1) % self.sides.len()
    }

    fn after(&self, at: usize) -> usize {
        (at + 1) % self.sides.len()
    }

    fn check_enough_sides(&self) -> Result<(), Refusal> {
        let is_straight = self.sides.iter().all(|side| matches!(side.segment, Segment::Line(_)));
        if self.sides.len() < 2 + usize::from(is_straight) { Err(Refusal::TooLittle) } else { Ok(()) }
    }
}

fn check_between_ends(t: f64) -> Result<(), Refusal> {
    if (1e-6..=1.0 - 1e-6).contains(&t) { Ok(()) } else { Err(Refusal::AtEnd) }
}

impl Side {
    fn new(segment: Segment, continuity: Continuity) -> Self {
        Self { start: Node::new(segment.start(), continuity), locked: false, segment }
    }

    /// The same side in cubics: one, or one for each quarter turn of an arc.
    fn in_cubics(&self) -> Vec<Self> {
        let mut cubics = self.segment.to_cubics(f64::INFINITY).into_iter().map(Segment::Cubic);
        let first = Self { segment: cubics.next().unwrap_or(self.segment), ..*self };
        std::iter::once(first)
            .chain(cubics.map(|cubic| Self { locked: true, ..Self::new(cubic, Continuity::G1) }))
            .collect()
    }
}
