//! How a tidied stroke stands to the drawing and to itself.

use kurbo::Point;
use tracestitch_curve::{NodeId, Segment};

#[derive(Clone, Debug, PartialEq)]
pub struct Relation {
    pub kind: RelationKind,
    /// What it relates, in the order that its kind gives.
    pub items: Vec<Item>,
    /// Where its marker belongs.
    pub at: Point,
    /// What the items look like, starting with one segment for the first. A point is a line of no length.
    pub shapes: Vec<Segment>,
}

/// In the order in which they are tried, so connections come before directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RelationKind {
    /// Two points.
    Coincident,
    /// A point and a side.
    On,
    /// Two sides, at least one of them curved.
    Tangent,
    /// Two arcs.
    Concentric,
    /// Two sides, and the line that reflects one onto the other.
    Symmetric,
    /// A line, or the long axis of an ellipse.
    Horizontal,
    Vertical,
    /// The same, at 30° above or below the horizontal.
    Isometric,
    /// Four lines. The first two are parallel, and as far apart as the other two.
    Interval,
    /// Two sides. One is the other, flipped left to right or top to bottom, and shifted.
    Mirrored,
    /// Two sides. One is the other, shifted.
    Congruent,
    /// Two lines.
    Collinear,
    /// Two lines or long axes.
    Parallel,
    Perpendicular,
    /// Two arcs. Ellipses have both radii equal.
    EqualRadius,
    /// A point and two lines, from which it is equally far: where the wall of a pipe must turn.
    Mitre,
    /// A point, and a line from whose ends it is equally far.
    Centred,
    /// Two points, one above the other.
    Plumb,
    /// Two points, at one height.
    Level,
    /// Two lines.
    EqualLength,
}

impl RelationKind {
    pub fn words(self) -> &'static str {
        match self {
            Self::Coincident => "connected",
            Self::On => "touching",
            Self::Tangent => "tangent",
            Self::Concentric => "concentric",
            Self::Symmetric => "symmetric",
            Self::Horizontal => "horizontal",
            Self::Vertical => "vertical",
            Self::Isometric => "isometric",
            Self::Interval => "equal interval",
            Self::Mirrored => "mirrored",
            Self::Congruent => "congruent",
            Self::Collinear => "collinear",
            Self::Parallel => "parallel",
            Self::Perpendicular => "perpendicular",
            Self::EqualRadius => "equal radius",
            Self::Mitre => "mitred",
            Self::Centred => "centred",
            Self::Plumb | Self::Level => "aligned",
            Self::EqualLength => "equal length",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Point(Owner),
    /// Known by its first node.
    Side(Owner),
    /// The centre of that side.
    Centre(Owner),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The place of a node in the new curve.
    New(usize),
    /// A node in the sheet at that place.
    Old(usize, NodeId),
}
