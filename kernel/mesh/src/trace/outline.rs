//! A closed stroke as a figure in the view, with a fast test of what is inside.

use crate::pen::section::HalfSpace;
use crate::{DVec2, View};

const CELLS: usize = 96;

/// Whatever the stroke winds round is inside, so both lobes of an eight count, and so does the middle of a star.
pub(super) struct Outline {
    min: DVec2,
    max: DVec2,
    cells_per_unit: DVec2,
    /// The segments that reach into each row of cells.
    rows: Vec<Vec<[DVec2; 2]>>,
    /// Whether each cell is inside, or `None` where the stroke passes.
    cells: Vec<Option<bool>>,
}

impl Outline {
    /// `points` ends with its first point. `None` if they all lie on one level or upright line.
    pub fn new(points: &[DVec2]) -> Option<Self> {
        let (min, max) = (points.iter().copied().reduce(DVec2::min)?, points.iter().copied().reduce(DVec2::max)?);
        let cells_per_unit = Some(CELLS as f64 / (max - min)).filter(|scale| scale.is_finite())?;
        let mut outline =
            Self { min, max, cells_per_unit, rows: vec![Vec::new(); CELLS], cells: vec![Some(false); CELLS * CELLS] };
        for pair in points.windows(2) {
            let [(left, bottom), (right, top)] = [pair[0].min(pair[1]), pair[0].max(pair[1])].map(|p| outline.cell(p));
            for row in bottom..=top {
                outline.rows[row].push([pair[0], pair[1]]);
                outline.cells[row * CELLS + left..=row * CELLS + right].fill(None);
            }
        }
        for row in 0..CELLS {
            let mut run = None;
            for column in 0..CELLS {
                let centre = min + (DVec2::new(column as f64, row as f64) + 0.5) / cells_per_unit;
                run = outline.cells[row * CELLS + column].map(|_| run.unwrap_or_else(|| outline.winds_round(centre)));
                outline.cells[row * CELLS + column] = run;
            }
        }
        Some(outline)
    }

    #[inline(always)]
    pub fn contains(&self, point: DVec2) -> bool {
        if !(point.cmpge(self.min) & point.cmple(self.max)).all() {
            return false;
        }
        let (column, row) = self.cell(point);
        self.cells[row * CELLS + column].unwrap_or_else(|| self.winds_round(point))
    }

    /// The points inside, of a grid with `count` along each side of the outline's box.
    pub fn grid(&self, count: usize) -> impl Iterator<Item = DVec2> {
        let place =
            move |index: usize| (DVec2::new((index % count) as f64, (index / count) as f64) + 0.5) / count as f64;
        (0..count * count)
            .map(move |index| self.min + (self.max - self.min) * place(index))
            .filter(|&p| self.contains(p))
    }

    /// The four walls of the space behind the outline's box.
    pub fn walls(&self, view: &View) -> [HalfSpace; 4] {
        [(self.min, DVec2::X), (self.min, DVec2::Y), (self.max, DVec2::NEG_X), (self.max, DVec2::NEG_Y)]
            .map(|(point, inward)| HalfSpace::new(view, point, inward))
    }

    #[inline]
    fn cell(&self, point: DVec2) -> (usize, usize) {
        let cell = (point - self.min) * self.cells_per_unit;
        ((cell.x as u32 as usize).min(CELLS - 1), (cell.y as u32 as usize).min(CELLS - 1))
    }

    #[inline(never)]
    fn winds_round(&self, point: DVec2) -> bool {
        let turns = |&[a, b]: &[DVec2; 2]| match (a.y <= point.y, b.y <= point.y) {
            (true, false) if (b - a).perp_dot(point - a) > 0.0 => 1,
            (false, true) if (b - a).perp_dot(point - a) < 0.0 => -1,
            _ => 0,
        };
        self.rows[self.cell(point).1].iter().map(turns).sum::<i32>() != 0
    }
}
