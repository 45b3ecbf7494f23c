//! A surface where it stands in the world, and the searches on it.

use parry3d_f64::partitioning::{BvhLeafCost, BvhNode};

use crate::geometry::nearest_on_triangle;
use crate::{Bounds, DVec3, FaceId, Halfedge, Mesh, Pose, Surface, Tolerance, VertexId};

#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
}

impl Ray {
    pub fn at(&self, distance: f64) -> DVec3 {
        self.origin + self.direction * distance
    }
}

/// Every position and distance here is in world coordinates. The pose may stretch but not reflect.
#[derive(Clone, Copy)]
pub struct Placed<'a> {
    pub surface: &'a Surface,
    pub pose: Pose,
    /// Encloses the surface, though not tightly once it is turned or edited.
    pub bounds: Bounds,
    pub tolerance: Tolerance,
    pub(crate) local_from_world: Pose,
}

impl<'a> Placed<'a> {
    pub(crate) fn new(surface: &'a Surface, pose: Pose) -> Self {
        let local = surface.index().bounds();
        let bounds = local.posed(&pose);
        let mut tolerance = bounds.tolerance();
        // A survey model that was moved to the origin still has the coarse coordinates of its file.
        let stored = local.posed(&Pose::from_mat3(pose.matrix3)).tolerance();
        if stored.noise > tolerance.noise {
            tolerance = stored;
        }
        Self { surface, pose, bounds, tolerance, local_from_world: pose.inverse() }
    }

    pub fn mesh(&self) -> &'a Mesh {
        self.surface
    }

    /// Whether the other is a copy of this that has not moved, and so touches it everywhere.
    pub(crate) fn coincides_with(&self, other: &Placed) -> bool {
        let (own, theirs) = (self.mesh(), other.mesh());
        self.pose == other.pose
            && own.positions == theirs.positions
            && own.corners == theirs.corners
            && own.faces().eq(theirs.faces())
    }

    #[inline]
    pub fn position(&self, vertex: VertexId) -> DVec3 {
        self.pose.transform_point3(self.surface.position(vertex))
    }

    #[inline(always)]
    pub fn triangle(&self, face: FaceId) -> [DVec3; 3] {
        let [a, b, c] = self.surface.corners(face);
        [self.position(a), self.position(b), self.position(c)]
    }

    pub fn segment(&self, halfedge: Halfedge) -> [DVec3; 2] {
        self.surface.ends(halfedge).map(|vertex| self.position(vertex))
    }

    /// The faces in every box that `reaches` accepts. It is also asked about boxes that hold other boxes.
    pub(crate) fn faces_near(&self, reaches: impl Fn(Bounds) -> bool) -> impl Iterator<Item = FaceId> {
        self.clusters_near(reaches).flat_map(|cluster| self.cluster(cluster))
    }

    pub(crate) fn clusters_near(&self, reaches: impl Fn(Bounds) -> bool) -> impl Iterator<Item = u32> {
        self.surface.index().tree.leaves(move |node| reaches(self.world_box(node)))
    }

    /// The first face that the ray meets, from either side, and the distance to it.
    pub fn cast(&self, ray: Ray) -> Option<(FaceId, f64)> {
        self.cast_at(ray, |_| true)
    }

    /// Like [`Self::cast`], passing through the faces that `counts` refuses.
    pub(crate) fn cast_at(&self, ray: Ray, counts: impl Fn(FaceId) -> bool) -> Option<(FaceId, f64)> {
        let origin = self.local_from_world.transform_point3(ray.origin);
        let direction = self.local_from_world.transform_vector3(ray.direction);
        let margin = self.tolerance.rounding * direction.length();
        // A huge reciprocal instead of an infinite one keeps rays along a box's side free of NaN.
        let reciprocal = direction.recip().clamp(DVec3::splat(-1e200), DVec3::splat(1e200));
        let entry = |node: &BvhNode| {
            let (a, b) = ((node.mins() - margin - origin) * reciprocal, (node.maxs() + margin - origin) * reciprocal);
            let entry = a.min(b).max_element().max(0.0);
            if entry <= a.max(b).min_element() { entry } else { f64::MAX }
        };
        self.least(entry, |face| pierce(origin, direction, self.surface.triangle(face)).filter(|_| counts(face)))
    }

    /// The face nearest to `point`, and the place on it.
    pub fn nearest(&self, point: DVec3) -> Option<(FaceId, DVec3)> {
        let to_box = |node: &BvhNode| {
            let bounds = self.world_box(node);
            point.distance(point.max(bounds.min).min(bounds.max))
        };
        let foot = |face| nearest_on_triangle(point, self.triangle(face));
        self.least(to_box, |face| Some(foot(face).distance(point))).map(|(face, _)| (face, foot(face)))
    }

    /// Whether some of the surface is within `reach` of `point`. Much quicker than [`Self::nearest`] for a short one.
    pub(crate) fn is_within(&self, point: DVec3, reach: f64) -> bool {
        let reaches = |bounds: Bounds| point.distance_squared(point.max(bounds.min).min(bounds.max)) <= reach * reach;
        self.faces_near(reaches).map(|face| self.triangle(face)).any(|triangle| {
            reaches(Bounds::of(triangle)) && nearest_on_triangle(point, triangle).distance(point) <= reach
        })
    }

    pub(crate) fn cluster(&self, cluster: u32) -> impl Iterator<Item = FaceId> + use<'a> {
        let surface = self.surface;
        surface.index().cluster(cluster).iter().copied().filter(move |&face| surface.contains(face))
    }

    pub(crate) fn world_box(&self, node: &BvhNode) -> Bounds {
        let local = Bounds { min: node.mins(), max: node.maxs() };
        if self.pose == Pose::IDENTITY { local } else { local.posed(&self.pose) }.grown(self.tolerance.rounding)
    }

    fn least(
        &self,
        of_box: impl Fn(&BvhNode) -> f64,
        of_face: impl Fn(FaceId) -> Option<f64>,
    ) -> Option<(FaceId, f64)> {
        let in_cluster = |cluster, _| {
            let costs = self.cluster(cluster).filter_map(|face| Some(Costed(face, of_face(face)?)));
            costs.min_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (_, Costed(face, cost)) =
            self.surface.index().tree.find_best(f64::MAX, |node, _| of_box(node), in_cluster)?;
        Some((face, cost))
    }
}

struct Costed(FaceId, f64);

impl BvhLeafCost for Costed {
    fn cost(&self) -> f64 {
        self.1
    }
}

/// How far along the ray the triangle is. Slightly generous, so that no ray slips between two faces.
fn pierce(origin: DVec3, direction: DVec3, [a, b, c]: [DVec3; 3]) -> Option<f64> {
    const SLACK: f64 = 1e-9;
    let (ab, ac, from_a) = (b - a, c - a, origin - a);
    let normal = ab.cross(ac);
    let facing = -direction.dot(normal);
    if facing * facing <= 1e-24 * normal.length_squared() * direction.length_squared() {
        return None;
    }
    let moment = from_a.cross(direction);
    let (u, v, distance) = (ac.dot(moment) / facing, -ab.dot(moment) / facing, from_a.dot(normal) / facing);
    (u >= -SLACK && v >= -SLACK && u + v <= 1.0 + SLACK && distance >= 0.0).then_some(distance)
}
