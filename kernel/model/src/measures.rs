//! The figures that `measure` and `info` report.

use serde_json::json;
use tracestitch_mesh::{Bounds, Mesh, Pose, measure};

use crate::Outcome;
use crate::outcome::{counted, rounded};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Measures {
    pub triangles: usize,
    area: f64,
    volume: f64,
    boundary_edges: usize,
    non_manifold_edges: usize,
    flipped_edges: usize,
    components: usize,
    bounds: Bounds,
}

impl Measures {
    pub const NONE: Self = Self {
        triangles: 0,
        area: 0.0,
        volume: 0.0,
        boundary_edges: 0,
        non_manifold_edges: 0,
        flipped_edges: 0,
        components: 0,
        bounds: Bounds::EMPTY,
    };

    pub fn of(mesh: &Mesh, pose: &Pose) -> Self {
        let mut all = Self { triangles: mesh.face_count(), ..Self::NONE };
        rayon::scope(|scope| {
            scope.spawn(|_| all.components = measure::components(mesh));
            scope.spawn(|_| all.flipped_edges = measure::flipped_edges(mesh).count());
            scope.spawn(|_| all.non_manifold_edges = measure::branching_edges(mesh).count());
            scope.spawn(|_| all.boundary_edges = measure::borders(mesh).count());
            scope.spawn(|_| all.area = measure::area(mesh, pose));
            scope.spawn(|_| all.volume = measure::volume(mesh, pose));
            scope.spawn(|_| all.bounds = mesh.bounds(pose));
        });
        all
    }

    /// The figures of two separate surfaces together.
    pub fn plus(self, other: Self) -> Self {
        Self {
            triangles: self.triangles + other.triangles,
            area: self.area + other.area,
            volume: self.volume + other.volume,
            boundary_edges: self.boundary_edges + other.boundary_edges,
            non_manifold_edges: self.non_manifold_edges + other.non_manifold_edges,
            flipped_edges: self.flipped_edges + other.flipped_edges,
            components: self.components + other.components,
            bounds: self.bounds.union(other.bounds),
        }
    }

    pub fn report(self, subject: &str) -> Outcome {
        let closed = self.triangles > 0 && self.boundary_edges == 0 && self.non_manifold_edges == 0;
        let volume = Some(self.volume).filter(|_| closed && self.flipped_edges == 0);
        let mut facts = vec![
            counted(self.triangles, "triangle"),
            format!("area {}", rounded(self.area)),
            counted(self.boundary_edges, "boundary edge"),
            counted(self.components, "component"),
        ];
        let faults = [(self.non_manifold_edges, "non-manifold edge"), (self.flipped_edges, "flipped edge")];
        facts.extend(faults.into_iter().filter(|fault| fault.0 > 0).map(|(count, noun)| counted(count, noun)));
        facts.extend(volume.map(|volume| format!("volume {}", rounded(volume))));
        let Bounds { min, max } = self.bounds;
        let bounds = (!self.bounds.is_empty()).then(|| json!({ "min": min.to_array(), "max": max.to_array() }));
        facts.extend(bounds.as_ref().map(|_| format!("size {}", (max - min).to_array().map(rounded).join(" x "))));
        let mut outcome = Outcome::new(format!("{subject}: {}.", facts.join(", ")))
            .with("triangles", self.triangles)
            .with("area", self.area)
            .with("boundary_edges", self.boundary_edges)
            .with("components", self.components)
            .with("non_manifold_edges", self.non_manifold_edges)
            .with("flipped_edges", self.flipped_edges)
            .with("closed", closed)
            .with("bounds", bounds);
        outcome.fields.extend(volume.map(|volume| ("volume".into(), volume.into())));
        outcome
    }
}
