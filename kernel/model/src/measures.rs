//! The figures that `measure` and `info` report.

use serde_json::json;
use tracestitch_mesh::measure::{self, Totals};
use tracestitch_mesh::{Bounds, Mesh, Pose};

use crate::Outcome;
use crate::outcome::{counted, rounded};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    pub triangles: usize,
    totals: Totals,
    components: usize,
    bounds: Bounds,
}

impl Measures {
    pub fn of(mesh: &Mesh, pose: &Pose) -> Self {
        let (components, (totals, bounds)) =
            rayon::join(|| measure::components(mesh), || rayon::join(|| Totals::of(mesh, pose), || mesh.bounds(pose)));
        Self { triangles: mesh.face_count(), totals, components, bounds }
    }

    /// The figures of two separate surfaces together.
    pub fn plus(self, other: Self) -> Self {
        Self {
            triangles: self.triangles + other.triangles,
            totals: self.totals.plus(other.totals),
            components: self.components + other.components,
            bounds: self.bounds.union(other.bounds),
        }
    }

    pub fn report(self, subject: &str) -> Outcome {
        let Totals { area, volume, borders, branching_edges, flipped_edges } = self.totals;
        let closed = self.triangles > 0 && borders == 0 && branching_edges == 0;
        let volume = Some(volume).filter(|_| closed && flipped_edges == 0);
        let mut facts = vec![
            counted(self.triangles, "triangle"),
            format!("area {}", rounded(area)),
            counted(borders, "boundary edge"),
            counted(self.components, "component"),
        ];
        let faults = [(branching_edges, "non-manifold edge"), (flipped_edges, "flipped edge")];
        facts.extend(faults.into_iter().filter(|fault| fault.0 > 0).map(|(count, noun)| counted(count, noun)));
        facts.extend(volume.map(|volume| format!("volume {}", rounded(volume))));
        let Bounds { min, max } = self.bounds;
        let bounds = (!self.bounds.is_empty()).then(|| json!({ "min": min.to_array(), "max": max.to_array() }));
        facts.extend(bounds.as_ref().map(|_| format!("size {}", (max - min).to_array().map(rounded).join(" x "))));
        let mut outcome = Outcome::new(format!("{subject}: {}.", facts.join(", ")))
            .with("triangles", self.triangles)
            .with("area", area)
            .with("boundary_edges", borders)
            .with("components", self.components)
            .with("non_manifold_edges", branching_edges)
            .with("flipped_edges", flipped_edges)
            .with("closed", closed)
            .with("bounds", bounds);
        outcome.fields.extend(volume.map(|volume| ("volume".into(), volume.into())));
        outcome
    }
}
