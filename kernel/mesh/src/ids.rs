//! Typed indices into a mesh, and the marks that its edges carry.

use std::num::NonZeroU16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VertexId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FaceId(pub(crate) u32);

/// One side of one face, directed from corner `side` to the next corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Halfedge(pub(crate) u32);

impl VertexId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl FaceId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn halfedges(self) -> [Halfedge; 3] {
        [Halfedge(3 * self.0), Halfedge(3 * self.0 + 1), Halfedge(3 * self.0 + 2)]
    }
}

impl Halfedge {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn face(self) -> FaceId {
        FaceId(self.0 / 3)
    }

    #[inline]
    pub fn side(self) -> usize {
        (self.0 % 3) as usize
    }

    #[inline]
    pub fn next(self) -> Self {
        Self(if self.side() == 2 { self.0 - 2 } else { self.0 + 1 })
    }

    #[inline]
    pub fn previous(self) -> Self {
        Self(if self.side() == 0 { self.0 + 2 } else { self.0 - 1 })
    }
}

/// Names the intersection curves of one pair of guides in one pair of poses.
///
/// Edges keep the name after a guide has moved away. The owner of the guides knows which names still hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CrossingId(NonZeroU16);

impl CrossingId {
    pub(crate) const FIRST: Self = Self(NonZeroU16::MIN);

    /// `None` unless `number` is in `1..=32767`.
    #[inline]
    pub fn new(number: u16) -> Option<Self> {
        NonZeroU16::new(number).filter(|_| number < Seam::TRACE.0).map(Self)
    }

    #[inline]
    pub fn number(self) -> u16 {
        self.0.get()
    }
}

/// What runs along an edge: a pen trace, an intersection curve, both or nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Seam(u16);

impl Seam {
    pub const NONE: Self = Self(0);
    pub const TRACE: Self = Self(1 << 15);

    pub(crate) fn of_crossing(crossing: CrossingId) -> Self {
        Self(crossing.number())
    }

    #[inline]
    pub fn is_trace(self) -> bool {
        self.0 & Self::TRACE.0 != 0
    }

    #[inline]
    pub fn crossing(self) -> Option<CrossingId> {
        CrossingId::new(self.without_trace().0)
    }

    #[inline]
    pub fn without_trace(self) -> Self {
        Self(self.0 & !Self::TRACE.0)
    }

    pub fn without_crossing(self) -> Self {
        Self(self.0 & Self::TRACE.0)
    }

    /// Both marks at once. An edge has room for one crossing, and `newer` wins.
    pub fn with(self, newer: Self) -> Self {
        Self(newer.0 | if newer.crossing().is_some() { self.0 & Self::TRACE.0 } else { self.0 })
    }

    /// The stored form: the top bit for a trace, the rest for the crossing's number.
    pub fn to_bits(self) -> u16 {
        self.0
    }

    pub fn from_bits(bits: u16) -> Self {
        Self(bits)
    }
}
