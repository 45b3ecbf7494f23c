//! Dragging a point while the constraints hold. The window and the `pull` command take the same steps.

use tracestitch_constraint::Drag;
use tracestitch_curve::{Affine, Point};

use super::Element;
use crate::{Document, Error, Outcome, Result, live};

pub struct Pulling {
    drag: Drag,
    /// From the sketch plane to that of the drag.
    map: Affine,
}

impl Pulling {
    pub fn new(document: &Document, point: Element) -> Result<Self> {
        let in_sketch_plane = document.plane_map(point.owner.into())?;
        let cluster = document.clusters_around(&[point]).pop();
        let paper = cluster.as_ref().map_or_else(|| document.own_paper([point]), |cluster| cluster.paper.clone());
        let constraints = cluster.as_ref().map(|cluster| cluster.constraints()).unwrap_or_default();
        let map = paper.map(point.owner) * in_sketch_plane.inverse();
        match (Drag::new(paper, &constraints, point), &cluster) {
            (Ok(Some(drag)), _) => Ok(Self { drag, map }),
            (Err(fault), Some(cluster)) => Err(cluster.explain(fault, document)),
            _ => {
                let name = document.element_name(point);
                Err(Error::refused(format!("{name} is no point; name a node or a centre, as in plot.p3 or wheel.c1")))
            }
        }
    }

    /// `to` is in the sketch plane. Returns whether the point has come as near as it can.
    pub fn step(&mut self, to: Point) -> bool {
        self.drag.step(self.map * to)
    }

    /// The document that the drag started from, as it is now, live surfaces included.
    pub fn preview(&self, document: &Document) -> Result<Document> {
        let mut after = document.fork();
        self.redraw(&mut after)?;
        after.enforce_locks(&document.state)?;
        live::update(&mut after, &document.state, &mut Outcome::default());
        Ok(after)
    }

    pub(crate) fn finish(mut self, document: &mut Document, to: Point) -> Result<()> {
        self.drag.finish(self.map * to);
        self.redraw(document)
    }

    fn redraw(&self, document: &mut Document) -> Result<()> {
        self.drag.moved().into_iter().try_for_each(|(owner, drawing)| document.replace_drawing(owner.into(), drawing))
    }
}
