//! Where two triangles meet, decided exactly and named by the vertices, edges or faces that meet.

use std::cmp::Ordering::{self, Equal};

use smallvec::SmallVec;

use crate::DVec3;
use crate::exact::{best_axis, side, turn};

/// An element of a triangle, as a bit for each of the sides that it lies on: none for the inside, two for a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Element(pub u8);

impl Element {
    fn corner(corner: usize) -> Self {
        Self(1 << corner | 1 << ((corner + 2) % 3))
    }

    /// The element at which a point lies, from its turn against each side. `None` if it is outside.
    fn holding(turns: [Ordering; 3]) -> Option<Self> {
        let outside = turns.iter().any(|turn| turn.is_lt()) && turns.iter().any(|turn| turn.is_gt());
        (!outside).then(|| Self((0..3).map(|k| u8::from(turns[k] == Equal) << k).sum()))
    }
}

/// Common points, each as the element of either triangle that holds it.
pub(super) type Corners = SmallVec<[[Element; 2]; 6]>;

pub(super) enum Overlap {
    /// The planes differ. No point, one point, or the ends of a segment.
    Across(Corners),
    /// The planes are the same. See [`coplanar_corners`].
    Coplanar,
    /// One of the triangles has no area, and so no plane. The points are where its edges pierce the other.
    Degenerate(Corners),
}

pub(super) fn overlap(triangles @ [a, b]: [[DVec3; 3]; 2]) -> Overlap {
    let apart = |sides: [Ordering; 3]| sides[0] != Equal && sides[0] == sides[1] && sides[0] == sides[2];
    let of_a = a.map(|corner| side(b, corner));
    if apart(of_a) {
        return Overlap::Across(Corners::new());
    }
    let of_b = b.map(|corner| side(a, corner));
    if apart(of_b) {
        return Overlap::Across(Corners::new());
    }
    let flat = [of_a, of_b].map(|sides| sides == [Equal; 3]);
    if flat == [true; 2] && triangles.iter().all(|&triangle| best_axis(triangle).is_some()) {
        return Overlap::Coplanar;
    }
    let mut corners = Corners::new();
    for (own, sides) in [of_a, of_b].into_iter().enumerate().filter(|&(own, _)| !flat[own]) {
        boundary_meets(triangles, own, sides, &mut corners);
    }
    if flat == [false; 2] { Overlap::Across(corners) } else { Overlap::Degenerate(corners) }
}

/// The corners of the polygon that two coplanar triangles share.
pub(super) fn coplanar_corners(triangles: [[DVec3; 3]; 2]) -> Corners {
    let mut corners = Corners::new();
    (0..2).for_each(|own| boundary_meets(triangles, own, [Equal; 3], &mut corners));
    corners
}

/// Adds the points where the boundary of triangle `own` meets the other, given its corners' sides of that one.
fn boundary_meets(triangles: [[DVec3; 3]; 2], own: usize, sides: [Ordering; 3], corners: &mut Corners) {
    let (triangle, other) = (triangles[own], triangles[1 - own]);
    let edge = |k: usize| [other[k], other[(k + 1) % 3]];
    let mut add = |mine: Element, theirs: Option<Element>| {
        let found = theirs.map(|theirs| if own == 0 { [mine, theirs] } else { [theirs, mine] });
        corners.extend(found.filter(|found| !corners.contains(found)));
    };
    let axis = if sides.contains(&Equal) { best_axis(other).map_or(0, |(axis, _)| axis) } else { 0 };
    let turns = [0, 1, 2].map(|k| {
        (sides[k] == Equal).then(|| [0, 1, 2].map(edge).map(|[from, to]| turn([from, to, triangle[k]], axis)))
    });
    let opposite = |a: Ordering, b: Ordering| a != Equal && a == b.reverse();
    for k in 0..3 {
        let (start, end) = (triangle[k], triangle[(k + 1) % 3]);
        add(Element::corner(k), turns[k].and_then(Element::holding));
        if opposite(sides[k], sides[(k + 1) % 3]) {
            add(Element(1 << k), Element::holding([0, 1, 2].map(edge).map(|[from, to]| side([start, end, from], to))));
        } else if let (Some(at_start), Some(at_end)) = (turns[k], turns[(k + 1) % 3]) {
            for crossed in (0..3).filter(|&j| opposite(at_start[j], at_end[j])) {
                let [from, to] = edge(crossed).map(|corner| turn([start, end, corner], axis));
                add(Element(1 << k), opposite(from, to).then_some(Element(1 << crossed)));
            }
        }
    }
}
