//! Making a figure exact: proposing relations, combining them, and choosing the combinations to show.
//!
//! The outline is that of Igarashi et al., "Interactive Beautification" (1997). As in Qin's tidying
//! of sketches (2006), earlier strokes stay put and the new one moves as little as its degrees of freedom allow.

mod propose;
mod search;
mod unknowns;

use std::f64::consts::PI;

use kurbo::{Affine, Point, TranslateScale};
use tracestitch_curve::{Curve, Segment};

use self::propose::{Part, Proposal, Thing};
use self::search::{Combination, Search};
use self::unknowns::Unknowns;
use crate::figure::{Figure, Oval, Side, segment_of};
use crate::relation::{Item, Owner, Relation, RelationKind};
use crate::surroundings::{Sheet, Surroundings};
use crate::{Hints, Stroke};

/// The standard deviation of a careful hand, as a share of the stroke's size.
const SPREAD: f64 = 0.033;
/// What a second reading of the stroke must make up in rewards.
const SECOND_READING: f64 = 3.0;
/// Candidates that are nowhere further apart than this share of the stroke's size are one.
const ALIKE: f64 = 0.01;

/// One exact form of a stroke, in the plane's coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub figure: Figure,
    pub curve: Curve,
    pub relations: Vec<Relation>,
}

/// A combination that has been solved exactly, in the stroke's units.
struct Solved<'a> {
    search: &'a Search<'a>,
    x: Vec<f64>,
    figure: Figure,
    outline: Vec<Point>,
    held: Vec<&'a Proposal<'a>>,
    score: f64,
}

/// Best first. The first is always of the kind that the stroke was read as. Empty only if nothing suits the reference.
pub(crate) fn shapes(
    stroke: &Stroke,
    readings: Vec<Figure>,
    sheets: &[Sheet],
    hints: Hints,
    most: usize,
) -> Vec<Shape> {
    let to_plane = stroke.plane_from_unit;
    let probes: Vec<Point> = readings[0].landmarks().into_iter().map(|point| to_plane * point).collect();
    let near = Surroundings::new(sheets, &probes, hints.reference, to_plane.inverse().into());
    let spread = (SPREAD * stroke.haste).max((hints.reach / stroke.size() / 3.0).min(0.1));
    // Far from the origin, the drawing itself is no more exact than this.
    let exactly = 1e-13 + 2e-15 * to_plane.translation.length() / stroke.size();

    let kind = readings[0].kind();
    let kindred = kindred(&readings[0], &near);
    let readings: Vec<Unknowns> = readings.into_iter().take(3).chain(kindred).filter_map(Unknowns::new).collect();
    let intervals = propose::intervals(&near.edges);
    let proposals: Vec<_> =
        readings.iter().map(|unknowns| propose::proposals(unknowns, &near, &intervals, spread)).collect();
    let searches = readings.iter().zip(&proposals).enumerate();
    let searches: Vec<Search> = searches
        .map(|(place, (unknowns, proposals))| Search { unknowns, proposals, spread, is_first: place == 0 })
        .collect();

    let mut solved: Vec<Solved> = Vec::new();
    for search in &searches {
        let combinations = search.combinations().into_iter().filter_map(|one| Solved::new(search, one, exactly, &near));
        let suitable =
            combinations.filter(|one| !near.has_reference || one.held.iter().any(|held| held.is_to_reference()));
        solved.extend(suitable.take(if search.is_first { 3 * most } else { 1 }));
    }
    solved.sort_by(|a, b| b.score.total_cmp(&a.score));
    let drawn = searches.first().filter(|_| !near.has_reference);
    let drawn = drawn.and_then(|search| Solved::new(search, search.untouched(), exactly, &near));
    if let Some(best) = solved.iter().position(|one| one.figure.kind() == kind) {
        solved[..=best].rotate_right(1);
    }
    shown(solved, drawn, most).iter().map(|one| one.shape(to_plane)).collect()
}

/// An arc read again with the proportions of the nearest arc that has others. A short stroke says little about them.
fn kindred(figure: &Figure, near: &Surroundings) -> Option<Figure> {
    let Figure::Chain { points, sides } = figure else { return None };
    let ([side @ (Side::Arc { sweep } | Side::Elliptic { sweep, .. })], &[from, to]) = (&sides[..], &points[..]) else {
        return None;
    };
    let depth = |side: &Side| (segment_of(from, side, to).point(0.5) - from).cross(to - from).abs();
    let shaped_like = |oval: Oval| {
        let with = |sweep: f64| match oval.is_circle() {
            true => Side::Arc { sweep },
            false => Side::Elliptic { sweep, ratio: oval.radii.y / oval.radii.x, tilt: oval.tilt() },
        };
        // The depth of an arc goes as the tangent of a quarter of its sweep.
        Figure::open(from, with(4.0 * (depth(side) / depth(&with(PI))).atan().copysign(*sweep)), to)
    };
    let drawn = segment_of(from, side, to);
    let follows = |other: &Figure| other.outline().into_iter().all(|point| drawn.distance_to(point) < 0.07);
    let ovals = near.models().iter().filter_map(|edge| edge.oval);
    ovals.filter(|oval| !(oval.is_circle() && matches!(side, Side::Arc { .. }))).take(4).map(shaped_like).find(follows)
}

/// The best that differ visibly. A second reading and the stroke as drawn each keep a place.
fn shown<'a>(ranked: Vec<Solved<'a>>, drawn: Option<Solved<'a>>, most: usize) -> Vec<Solved<'a>> {
    let mut shown: Vec<Solved> = Vec::new();
    let mut reserved = ranked.iter().filter(|one| !one.search.is_first).count().min(1) + usize::from(drawn.is_some());
    for one in ranked {
        let is_reserved = !one.search.is_first && shown.iter().all(|other| other.search.is_first);
        reserved -= usize::from(is_reserved && reserved > usize::from(drawn.is_some()));
        if shown.len() + reserved < most && shown.iter().all(|better| !one.repeats(better)) {
            shown.push(one);
        }
    }
    let drawn = drawn.filter(|drawn| shown.iter().all(|better| drawn.distance(better) > ALIKE));
    shown.into_iter().chain(drawn).collect()
}

impl<'a> Solved<'a> {
    fn new(search: &'a Search<'a>, mut combination: Combination, exactly: f64, near: &Surroundings) -> Option<Self> {
        search.settle(&mut combination, 1e-15);
        let Combination { x, taken, implied, mut score, .. } = combination;
        let (unknowns, proposal) = (search.unknowns, |index: usize| &search.proposals[index]);
        let holds = |proposal: &Proposal| proposal.error(&x) < exactly && is_within_ends(proposal, unknowns, &x);
        let mut held: Vec<&Proposal> = taken.into_iter().map(proposal).collect();
        if !held.iter().all(|proposal| holds(proposal)) {
            return None;
        }
        for implied in implied.into_iter().map(proposal) {
            if is_worth_saying(implied, &held) && holds(implied) {
                held.push(implied);
            }
        }
        held.sort_by_key(|proposal| proposal.kind);
        let figure = unknowns.figure(&x)?;
        let outline = figure.outline();
        // Nobody draws what is there already.
        let is_covered = |&point: &Point| near.edges.iter().any(|edge| edge.passes(point));
        if unknowns.side_count() == 1 && outline[1..outline.len() - 1].iter().step_by(2).all(is_covered) {
            score -= 30.0;
        }
        score -= if search.is_first { 0.0 } else { SECOND_READING };
        Some(Self { search, x, figure, outline, held, score })
    }

    fn distance(&self, other: &Self) -> f64 {
        if self.figure.kind() != other.figure.kind() || self.outline.len() != other.outline.len() {
            return f64::INFINITY;
        }
        self.outline.iter().zip(&other.outline).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max)
    }

    /// One that only leaves relations out has to differ more than one that brings its own.
    fn repeats(&self, better: &Self) -> bool {
        let adds = !std::ptr::eq(self.search, better.search) || self.held.iter().any(|own| own.error(&better.x) > 1e-6);
        self.distance(better) < if adds { ALIKE } else { 3.0 * ALIKE }
    }

    fn shape(&self, to_plane: TranslateScale) -> Shape {
        let mut figure = self.figure.clone().transformed(to_plane);
        for held in &self.held {
            if let (Figure::Chain { points, .. }, [Thing::Point(point), Thing::Vertex(vertex)]) =
                (&mut figure, &held.things[..])
                && held.kind == RelationKind::Coincident
            {
                points[*point] = vertex.exact;
            }
        }
        let (curve, nodes) = figure.curve(to_plane.scale);
        let (unknowns, x) = (self.search.unknowns, &self.x[..]);
        let owner = |part: Part| match part {
            Part::New(side) => Owner::New(nodes[side]),
            Part::Old(edge) => edge.owner,
        };
        let item = |thing: &Thing| match *thing {
            Thing::Point(point) => Item::Point(Owner::New(nodes[point])),
            Thing::Vertex(vertex) => Item::Point(vertex.owner),
            Thing::Part(part) => Item::Side(owner(part)),
            Thing::Centre(part) => Item::Centre(owner(part)),
        };
        let looks = |thing: &Thing| match *thing {
            Thing::Part(Part::Old(edge)) => edge.shapes(),
            Thing::Part(part) if unknowns.point_count() > 0 => vec![part.segment(unknowns, x)],
            _ => vec![Segment::line(thing.point(unknowns, x), thing.point(unknowns, x))],
        };
        let relation = |held: &&Proposal| {
            let marked = if held.kind == RelationKind::Tangent { held.things.get(2) } else { None };
            let shapes = held.things.iter().flat_map(looks);
            Relation {
                kind: held.kind,
                items: held.things.iter().map(item).collect(),
                at: to_plane * marked.unwrap_or(&held.things[0]).point(unknowns, x),
                shapes: shapes.map(|segment| segment.transformed(Affine::from(to_plane))).collect(),
            }
        };
        Shape { figure, curve, relations: self.held.iter().map(relation).collect() }
    }
}

/// A point that is on a line or an oval must be on the part of it that was drawn.
fn is_within_ends(proposal: &Proposal, unknowns: &Unknowns, x: &[f64]) -> bool {
    match (proposal.kind, &proposal.things[..]) {
        (RelationKind::On, [point, Thing::Part(Part::Old(edge))])
        | (RelationKind::Tangent, [_, Thing::Part(Part::Old(edge)), point]) => {
            edge.gap(point.point(unknowns, x)) < 1e-6
        }
        _ => true,
    }
}

/// Whether a relation that follows from the others still tells the user something.
fn is_worth_saying(implied: &Proposal, held: &[&Proposal]) -> bool {
    use RelationKind::*;
    let is_new = held.iter().all(|other| other.slot != implied.slot);
    implied.is_to_reference()
        || is_new
            && matches!(
                implied.kind,
                Coincident
                    | On
                    | Tangent
                    | Concentric
                    | Horizontal
                    | Vertical
                    | Isometric
                    | Mirrored
                    | Symmetric
                    | Interval
                    | EqualRadius
            )
}
