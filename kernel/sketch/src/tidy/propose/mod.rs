//! The relations that nearly hold, each as equations in the figure's unknowns.
//!
//! A reward is the log of the odds that a near miss was meant. It shrinks when many of its kind are on offer, since
//! clutter makes near misses by chance.

mod connections;
mod directions;
mod likenesses;
mod spacings;

use kurbo::{Point, Vec2};
use tracestitch_curve::Segment;

use super::unknowns::Unknowns;
use crate::figure::{Oval, Side};
use crate::relation::RelationKind;
use crate::surroundings::{Edge, Surroundings, Vertex};

pub(super) use spacings::intervals;

pub(super) const MOST_ROWS: usize = 7;
/// How many of one kind may compete for one slot.
const RIVALS: usize = 3;
const MOST_PROPOSALS: usize = 72;
/// What naming a reference adds to the rewards of relations to it.
const NAMED: f64 = 9.0;

type Errors<'a> = Box<dyn Fn(&[f64]) -> [f64; MOST_ROWS] + 'a>;

pub(super) struct Proposal<'a> {
    pub kind: RelationKind,
    pub things: Vec<Thing<'a>>,
    pub slot: Slot,
    pub reward: f64,
    /// The first `rows` are zero when it holds; the rest always are.
    pub errors: Errors<'a>,
    pub rows: usize,
    /// How many degrees of freedom it takes from a free figure.
    pub freedoms: usize,
    /// The unknowns that the errors depend on.
    pub involves: Vec<usize>,
    /// The errors as drawn.
    miss: [f64; MOST_ROWS],
}

impl Proposal<'_> {
    pub fn error(&self, x: &[f64]) -> f64 {
        norm(&(self.errors)(x))
    }

    pub fn is_to_reference(&self) -> bool {
        self.things.iter().any(Thing::is_reference)
    }
}

fn norm(errors: &[f64]) -> f64 {
    errors.iter().map(|error| error * error).sum::<f64>().sqrt()
}

/// What a relation decides about a point or a side of the figure. Only the first to decide it earns a full reward.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Connection(usize),
    Tangency(usize),
    Contact(usize),
    Centre(usize),
    Direction(usize),
    Offset(usize),
    Size(usize),
    X(usize),
    Y(usize),
    CentreX(usize),
    CentreY(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Thing<'a> {
    Point(usize),
    Vertex(&'a Vertex),
    Part(Part<'a>),
    Centre(Part<'a>),
}

/// A side of the figure or of the drawing.
#[derive(Clone, Copy)]
pub(super) enum Part<'a> {
    New(usize),
    Old(&'a Edge),
}

impl Thing<'_> {
    fn is_reference(&self) -> bool {
        matches!(self, Self::Part(Part::Old(edge)) | Self::Centre(Part::Old(edge)) if edge.is_reference)
    }

    /// For a side, its middle.
    pub fn point(self, unknowns: &Unknowns, x: &[f64]) -> Point {
        match self {
            Self::Point(point) => unknowns.point(x, point),
            Self::Vertex(vertex) => vertex.point,
            Self::Centre(part) => part.oval(unknowns, x).centre,
            Self::Part(part @ Part::New(_)) if unknowns.point_count() == 0 => part.oval(unknowns, x).at(1.0),
            Self::Part(part) => part.segment(unknowns, x).point(0.5),
        }
    }
}

impl Part<'_> {
    /// Not for a whole oval.
    pub fn segment(self, unknowns: &Unknowns, x: &[f64]) -> Segment {
        match self {
            Self::New(side) => unknowns.segment(x, side),
            Self::Old(edge) => edge.segment,
        }
    }

    fn chord(self, unknowns: &Unknowns, x: &[f64]) -> Vec2 {
        match self {
            Self::New(side) => unknowns.chord(x, side),
            Self::Old(edge) => edge.segment.end() - edge.segment.start(),
        }
    }

    fn is_line(self, unknowns: &Unknowns) -> bool {
        match self {
            Self::New(side) => unknowns.drawn_side(side) == Some(&Side::Line),
            Self::Old(edge) => edge.line().is_some(),
        }
    }

    pub fn find_oval(self, unknowns: &Unknowns, x: &[f64]) -> Option<Oval> {
        match self {
            Self::New(side) => unknowns.oval(x, side),
            Self::Old(edge) => edge.oval,
        }
    }

    fn oval(self, unknowns: &Unknowns, x: &[f64]) -> Oval {
        self.find_oval(unknowns, x).expect("only arcs are asked for their ovals")
    }
}

/// The terms on which a relation is offered.
struct Terms {
    kind: RelationKind,
    slot: Slot,
    reward: f64,
    /// The greatest miss, as drawn.
    window: f64,
}

struct Proposer<'a> {
    unknowns: &'a Unknowns,
    near: &'a Surroundings,
    intervals: &'a [(f64, usize, usize)],
    spread: f64,
    proposals: Vec<Proposal<'a>>,
}

/// In the order in which to try them.
pub(super) fn proposals<'a>(
    unknowns: &'a Unknowns,
    near: &'a Surroundings,
    intervals: &'a [(f64, usize, usize)],
    spread: f64,
) -> Vec<Proposal<'a>> {
    let mut proposer = Proposer { unknowns, near, intervals, spread, proposals: Vec::new() };
    for point in 0..unknowns.point_count() {
        proposer.connect(point);
        proposer.align(Thing::Point(point), [Slot::X(point), Slot::Y(point)]);
    }
    for side in 0..unknowns.side_count() {
        proposer.touch(side);
        proposer.direct(side);
        proposer.liken(side);
        proposer.space(side);
    }
    let mut proposals = fewer(proposer.proposals);
    let mut nudged = unknowns.drawn.clone();
    for proposal in &mut proposals {
        let matters = |&unknown: &usize| {
            nudged[unknown] += 0.0137;
            let errors = (proposal.errors)(&nudged);
            nudged[unknown] = unknowns.drawn[unknown];
            errors != proposal.miss
        };
        // In a small figure it is safer to assume that all do: an error may be at a turning point.
        let all = 0..unknowns.drawn.len();
        proposal.involves = if all.len() <= 4 { all.collect() } else { all.filter(matters).collect() };
    }
    proposals
}

/// Keeps the nearest misses of each kind in each slot, and of those the most promising.
fn fewer(mut all: Vec<Proposal>) -> Vec<Proposal> {
    all.sort_by(|a, b| (a.kind, a.slot).cmp(&(b.kind, b.slot)).then(norm(&a.miss).total_cmp(&norm(&b.miss))));
    for rivals in all.chunk_by_mut(|a, b| (a.kind, a.slot) == (b.kind, b.slot)) {
        let clutter = 0.5 * (rivals.len() as f64).ln();
        for (rank, rival) in rivals.iter_mut().enumerate() {
            rival.reward -= clutter;
            if rank >= RIVALS && !rival.is_to_reference() {
                rival.reward = 0.0;
            }
        }
    }
    all.retain(|proposal| proposal.reward > 0.1);
    let mut rewards: Vec<f64> = all.iter().map(|proposal| proposal.reward).collect();
    rewards.sort_by(|a, b| b.total_cmp(a));
    if let Some(&least) = rewards.get(MOST_PROPOSALS) {
        all.retain(|proposal| proposal.reward >= least);
    }
    all.truncate(2 * MOST_PROPOSALS);
    all
}

impl<'a> Proposer<'a> {
    /// Offers a relation if it nearly holds, and no relation of its kind with the same equations is on offer.
    fn offer<const ROWS: usize>(
        &mut self,
        Terms { kind, slot, mut reward, mut window }: Terms,
        things: &[Thing<'a>],
        errors: impl Fn(&[f64]) -> [f64; ROWS] + 'a,
    ) -> Option<&mut Proposal<'a>> {
        if things.iter().any(Thing::is_reference) {
            (reward, window) = (reward + NAMED, window * 1.8);
        }
        let padded = move |x: &[f64]| {
            let mut padded = [0.0; MOST_ROWS];
            padded[..ROWS].copy_from_slice(&errors(x));
            padded
        };
        let miss = padded(&self.unknowns.drawn);
        if norm(&miss).is_nan() || norm(&miss) > window {
            return None;
        }
        let is_twin = |other: &&mut Proposal| {
            let same = |sign: f64| other.miss.iter().zip(miss).all(|(a, b)| (a - sign * b).abs() < 1e-9);
            (other.kind, other.slot) == (kind, slot) && (same(1.0) || same(-1.0))
        };
        if let Some(twin) = self.proposals.iter_mut().rev().take(64).find(is_twin) {
            twin.reward = twin.reward.max(reward);
            return None;
        }
        let (things, errors, involves) = (things.to_vec(), Box::new(padded), Vec::new());
        Some(self.proposals.push_mut(Proposal {
            kind,
            things,
            slot,
            reward,
            errors,
            rows: ROWS,
            freedoms: ROWS,
            involves,
            miss,
        }))
    }

    /// With the usual window.
    fn terms(&self, kind: RelationKind, slot: Slot, reward: f64) -> Terms {
        Terms { kind, slot, reward, window: 4.0 * self.spread }
    }

    /// For the shape of a curved side. A stroke fixes that of an elliptical arc only loosely.
    fn curved_terms(&self, side: usize, kind: RelationKind, slot: Slot, reward: f64) -> Terms {
        let is_loose = matches!(self.unknowns.drawn_side(side), Some(Side::Elliptic { .. }));
        Terms { kind, slot, reward, window: if is_loose { 12.0 } else { 5.0 } * self.spread }
    }

    /// What a side may take its direction and size from: the sides before it, and the drawing's.
    fn models(&self, side: usize) -> impl Iterator<Item = Part<'a>> + use<'a> {
        (0..side).rev().take(8).map(Part::New).chain(self.near.models().iter().map(Part::Old))
    }

    fn drawn(&self, thing: Thing) -> Point {
        thing.point(self.unknowns, &self.unknowns.drawn)
    }

    fn drawn_oval(&self, part: Part) -> Option<Oval> {
        part.find_oval(self.unknowns, &self.unknowns.drawn)
    }
}

fn pair(vector: Vec2) -> [f64; 2] {
    [vector.x, vector.y]
}
