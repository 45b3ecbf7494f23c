//! Turns a chunk of a surface into what the GPU draws.

use bevy::asset::RenderAssetUsages;
use bevy::math::Vec3A;
use bevy::math::bounding::Aabb3d;
use bevy::mesh::{
    Indices, Mesh as GpuMesh, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues, VertexFormat,
};
use rustc_hash::FxHashMap;
use tracestitch_mesh::{Bounds, DMat3, DVec3, FaceId, Halfedge, Mesh, Pose};

/// The normal, and whether the face is selected.
pub(crate) const SHADING: MeshVertexAttribute = MeshVertexAttribute::new("Shading", 7_316_001, VertexFormat::Snorm16x4);
/// sRGB, and 1 where the surface has a colour of its own. Only a mesh with colours has this.
pub(crate) const PAINT: MeshVertexAttribute = MeshVertexAttribute::new("Paint", 7_316_003, VertexFormat::Unorm8x4);
/// A segment's other end, and which corner of its quad the vertex is.
pub(crate) const END: MeshVertexAttribute = MeshVertexAttribute::new("End", 7_316_002, VertexFormat::Float32x4);

/// Faces that meet at more than 40 degrees have a crease between them.
const CREASE_COSINE: f64 = 0.766;
/// More borders than this in one chunk are a soup of loose triangles, which outlines would only bury.
const MOST_BORDERS: usize = 12_000;

/// Brings positions near to 0 and 1, where `f32` serves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Frame {
    origin: DVec3,
    size: f64,
}

impl Frame {
    pub fn around(bounds: Bounds) -> Self {
        let origin = if bounds.is_empty() { DVec3::ZERO } else { bounds.centre() };
        Self { origin, size: if bounds.diagonal() > 0.0 { bounds.diagonal() } else { 1.0 } }
    }

    /// Whether something with these bounds is still stored precisely.
    pub fn suits(self, bounds: Bounds) -> bool {
        let fresh = Self::around(bounds);
        fresh.origin.distance(self.origin) < 4.0 * fresh.size && (0.01..100.0).contains(&(fresh.size / self.size))
    }

    pub fn model_from_stored(self) -> Pose {
        Pose::from_mat3_translation(DMat3::IDENTITY * self.size, self.origin)
    }

    pub fn store(self, position: DVec3) -> [f32; 3] {
        ((position - self.origin) / self.size).as_vec3().to_array()
    }
}

/// The meshes of one chunk; `None` where there is nothing to draw.
pub(crate) struct Parts {
    pub faces: Option<GpuMesh>,
    pub traces: Option<GpuMesh>,
    pub borders: Option<GpuMesh>,
    pub wires: Option<GpuMesh>,
    /// The segments of `traces`.
    pub traced: Vec<[DVec3; 2]>,
}

pub(crate) fn tessellate(mesh: &Mesh, faces: &[FaceId], frame: Frame, wireframe: bool) -> Parts {
    let faces: Vec<FaceId> = faces.iter().copied().filter(|&face| mesh.contains(face)).collect();
    let halfedges = || faces.iter().flat_map(|face| face.halfedges());
    let edges = || halfedges().filter(|&halfedge| mesh.twin(halfedge).is_none_or(|twin| halfedge < twin));
    let ends = |halfedge| mesh.ends(halfedge).map(|vertex| mesh.position(vertex));
    let is_border = |halfedge: &Halfedge| mesh.twin(*halfedge).is_none();
    let traces: Vec<_> = edges().filter(|edge| mesh.seam(*edge).is_trace() && !is_border(edge)).map(ends).collect();
    let borders: Vec<_> = halfedges().filter(is_border).map(ends).collect();
    Parts {
        faces: (!faces.is_empty()).then(|| shade(mesh, &faces, frame)),
        traces: segments(&traces, frame),
        borders: if borders.len() <= MOST_BORDERS { segments(&borders, frame) } else { None },
        wires: (wireframe && !faces.is_empty()).then(|| {
            let positions: Vec<_> = edges().flat_map(ends).map(|position| frame.store(position)).collect();
            gpu_mesh(PrimitiveTopology::LineList, positions)
        }),
        traced: traces,
    }
}

/// A quad for each segment, which the line shader spreads on screen.
pub(crate) fn segments(segments: &[[DVec3; 2]], frame: Frame) -> Option<GpuMesh> {
    let starts = segments.iter().flat_map(|&[start, _]| [frame.store(start); 4]).collect();
    let corners = |[x, y, z]: [f32; 3]| [0.0, 1.0, 2.0, 3.0].map(|corner| [x, y, z, corner]);
    let ends: Vec<[f32; 4]> = segments.iter().flat_map(|&[_, end]| corners(frame.store(end))).collect();
    let indices = (0..segments.len() as u32).flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner));
    (!segments.is_empty()).then(|| {
        gpu_mesh(PrimitiveTopology::TriangleList, starts)
            .with_inserted_attribute(END, ends)
            .with_inserted_indices(Indices::U32(indices.collect()))
    })
}

pub(crate) fn gpu_mesh(topology: PrimitiveTopology, positions: Vec<[f32; 3]>) -> GpuMesh {
    GpuMesh::new(topology, RenderAssetUsages::RENDER_WORLD)
        .with_inserted_attribute(GpuMesh::ATTRIBUTE_POSITION, positions)
}

/// Corners share a GPU vertex as far round their mesh vertex as no crease, and no change of selection or colour, parts them.
fn shade(mesh: &Mesh, faces: &[FaceId], frame: Frame) -> GpuMesh {
    let (mut positions, mut shading, mut indices) = (Vec::new(), Vec::new(), Vec::with_capacity(3 * faces.len()));
    let mut vertex_of = FxHashMap::<Halfedge, u32>::with_capacity_and_hasher(4 * faces.len(), Default::default());
    let (mut fan, mut paint) = (Vec::new(), Vec::new());
    for corner in faces.iter().flat_map(|face| face.halfedges()) {
        if let Some(&vertex) = vertex_of.get(&corner) {
            indices.push(vertex);
            continue;
        }
        let (vertex, selected) = (positions.len() as u32, mesh.is_selected(corner.face()));
        let [x, y, z] = smooth_fan(mesh, corner, &mut fan).to_array().map(|part| (part * 32767.0) as i16);
        positions.push(frame.store(mesh.position(mesh.start(corner))));
        shading.push([x, y, z, if selected { i16::MAX } else { 0 }]);
        indices.push(vertex);
        let own = mesh.face_colour(corner.face());
        if mesh.has_colours() {
            let shown =
                own.or(mesh.vertex_colour(mesh.start(corner))).map(|[red, green, blue, _]| [red, green, blue, 1.0]);
            paint.push(shown.unwrap_or_default().map(|channel| (255.0 * channel).round() as u8));
        }
        let alike = |at: &&Halfedge| mesh.is_selected(at.face()) == selected && mesh.face_colour(at.face()) == own;
        vertex_of.extend(fan.iter().filter(alike).map(|&at| (at, vertex)));
    }
    let corners = positions.iter().map(|&position| Vec3A::from(position));
    let bounds = corners.clone().reduce(Vec3A::min).zip(corners.reduce(Vec3A::max));
    let mut shaded = gpu_mesh(PrimitiveTopology::TriangleList, positions);
    // Otherwise the frame that shows the chunk has to find them.
    shaded.final_aabb = bounds.map(|(min, max)| Aabb3d { min, max });
    if mesh.has_colours() {
        shaded.insert_attribute(PAINT, VertexAttributeValues::Unorm8x4(paint));
    }
    shaded
        .with_inserted_attribute(SHADING, VertexAttributeValues::Snorm16x4(shading))
        .with_inserted_indices(Indices::U32(indices))
}

/// Collects the corners that are smoothly joined to `corner`, and returns their normal.
///
/// Faces count by their angle at the vertex, so cutting a face does not change the shading at its old corners.
fn smooth_fan(mesh: &Mesh, corner: Halfedge, fan: &mut Vec<Halfedge>) -> DVec3 {
    let vertex = mesh.start(corner);
    let normal_and_angle = |at: Halfedge| {
        let [a, b] = [at.next(), at.previous()].map(|to| mesh.position(mesh.start(to)) - mesh.position(vertex));
        let across = a.cross(b);
        (across.normalize_or_zero(), across.length().atan2(a.dot(b)))
    };
    fan.clear();
    fan.push(corner);
    let (own, angle) = normal_and_angle(corner);
    let mut sum = own * angle;
    'both_ways: for forwards in [true, false] {
        let (mut at, mut last) = (corner, own);
        while let Some(twin) = mesh.twin(if forwards { at.previous() } else { at }) {
            at = if forwards { twin } else { twin.next() };
            let (normal, angle) = normal_and_angle(at);
            let flat = normal == DVec3::ZERO || last == DVec3::ZERO;
            if mesh.start(at) != vertex || (!flat && normal.dot(last) < CREASE_COSINE) {
                break;
            }
            if at == corner {
                break 'both_ways;
            }
            fan.push(at);
            sum += normal * angle;
            last = if normal == DVec3::ZERO { last } else { normal };
        }
    }
    sum.try_normalize().unwrap_or(DVec3::Z)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two triangles on the Y axis, each sloping down from it by `slope`.
    fn roof_normals(slope: f64) -> Vec<[i16; 4]> {
        let positions = vec![[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.5, -slope], [1.0, 0.5, -slope]];
        let mesh = Mesh::new(positions, vec![[0, 1, 2], [1, 0, 3]]).unwrap();
        let shaded = shade(&mesh, &mesh.faces().collect::<Vec<_>>(), Frame::around(mesh.bounds(&Pose::IDENTITY)));
        let Some(VertexAttributeValues::Snorm16x4(normals)) = shaded.attribute(SHADING) else { panic!("no normals") };
        normals.clone()
    }

    #[test]
    fn a_gentle_ridge_is_smooth_and_a_steep_one_is_sharp() {
        let gentle = roof_normals(0.2);
        assert_eq!((gentle.len(), gentle[0]), (4, [0, 0, 32767, 0]));
        let steep = roof_normals(1.0);
        assert_eq!(steep, [[[-23169, 0, 23169, 0]; 3], [[23169, 0, 23169, 0]; 3]].concat());
    }
}
