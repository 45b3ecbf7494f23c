//! Simple shapes to start from.

use tracestitch_mesh::{DVec2, DVec3, Mesh, Pose, primitives};

use crate::language::{NewName, commands};
use crate::outcome::counted;
use crate::{Document, Error, Outcome, Result};

commands! {
    /// Adds a box.
    "block" in Create, say ["<draw> (block|box|cube) [[of] [size] {size}]"];
    pub struct Block {
        /// Size
        size: DVec3 = "(20 20 20)",
        /// Centre
        "at" centre: DVec3 = "(0 0 0)",
        /// Segments along each edge
        "segments" segments: u32 = "1",
        /// Name
        name: NewName,
    }

    /// Adds a sphere.
    "sphere" in Create, say ["<draw> (sphere|ball) [<radius>]"];
    pub struct Sphere {
        /// Radius
        radius: f64 = "10",
        /// Centre
        "at" centre: DVec3 = "(0 0 0)",
        /// Segments round the equator
        "segments" segments: u32 = "96",
        /// Name
        name: NewName,
    }

    /// Adds a closed cylinder along Z.
    "cylinder" in Create, say [
        "<draw> cylinder [<radius>] [[and|with|of] ([a] height [of] {height}|{height} (high|tall|long))]",
    ];
    pub struct Cylinder {
        /// Radius
        radius: f64 = "10",
        /// Height
        height: f64 = "20",
        /// Centre
        "at" centre: DVec3 = "(0 0 0)",
        /// Segments round the axis
        "segments" segments: u32 = "96",
        /// Name
        name: NewName,
    }

    /// Adds a closed cone with its tip up. Its centre is halfway between base and tip.
    "cone" in Create, say ["<draw> cone [<radius>] [[and|with|of] ([a] height [of] {height}|{height} (high|tall))]"];
    pub struct Cone {
        /// Radius
        radius: f64 = "10",
        /// Height
        height: f64 = "20",
        /// Centre
        "at" centre: DVec3 = "(0 0 0)",
        /// Segments round the axis
        "segments" segments: u32 = "96",
        /// Name
        name: NewName,
    }

    /// Adds a ring round Z.
    "torus" in Create, say ["<draw> (torus|ring|doughnut|donut) [<radius>] [[and|with] [a] tube [radius] [of] {tube}]"];
    pub struct Torus {
        /// Radius to the middle of the tube
        radius: f64 = "10",
        /// Radius of the tube
        tube: f64 = "3",
        /// Centre
        "at" centre: DVec3 = "(0 0 0)",
        /// Segments round the axis
        "segments" segments: u32 = "96",
        /// Name
        name: NewName,
    }

    /// Adds a level rectangle that faces up.
    "plane" in Create, say ["<draw> plane [[of] {width} (by|x) {depth}]"];
    pub struct Plane {
        /// Width along X
        width: f64 = "40",
        /// Depth along Y
        depth: f64 = "40",
        /// Centre
        "at" centre: DVec3 = "(0 0 0)",
        /// Segments along each edge
        "segments" segments: u32 = "1",
        /// Name
        name: NewName,
    }
}

impl Block {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check(&self.size.to_array(), self.segments, 1..=1000)?;
        add(document, &self.name, "block", primitives::block(self.size, self.segments), self.centre)
    }
}

impl Sphere {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check(&[self.radius], self.segments, ROUND)?;
        add(document, &self.name, "sphere", primitives::sphere(self.radius, self.segments), self.centre)
    }
}

impl Cylinder {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check(&[self.radius, self.height], self.segments, ROUND)?;
        let mesh = primitives::cylinder(self.radius, self.height, self.segments);
        add(document, &self.name, "cylinder", mesh, self.centre)
    }
}

impl Cone {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check(&[self.radius, self.height], self.segments, ROUND)?;
        add(document, &self.name, "cone", primitives::cone(self.radius, self.height, self.segments), self.centre)
    }
}

impl Torus {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check(&[self.radius, self.tube], self.segments, ROUND)?;
        if self.tube >= self.radius {
            return Err(Error::refused("the tube's radius must be less than the ring's, or it would cross itself"));
        }
        add(document, &self.name, "torus", primitives::torus(self.radius, self.tube, self.segments), self.centre)
    }
}

impl Plane {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        check(&[self.width, self.depth], self.segments, 1..=2000)?;
        let mesh = primitives::plane(DVec2::new(self.width, self.depth), self.segments);
        add(document, &self.name, "plane", mesh, self.centre)
    }
}

type Segments = std::ops::RangeInclusive<u32>;

/// Like the other limits, it keeps a shape within 16 million triangles.
const ROUND: Segments = 3..=4000;

fn check(sizes: &[f64], segments: u32, allowed: Segments) -> Result<()> {
    if sizes.iter().any(|&size| size < Mesh::FARTHEST.recip()) {
        return Err(Error::refused("sizes must be greater than zero, and at least 1e-50"));
    }
    if !allowed.contains(&segments) {
        return Err(Error::refused(format!("segments must be from {} to {}", allowed.start(), allowed.end())));
    }
    Ok(())
}

fn add(document: &mut Document, name: &NewName, stem: &str, mesh: Mesh, centre: DVec3) -> Result<Outcome> {
    let id = document.add(name, stem, mesh)?;
    document.set_pose(id, Pose::from_translation(centre))?;
    let (name, triangles) = (document.object(id).name.as_str(), document.surface(id).face_count());
    let outcome = Outcome::new(format!("Added {name}, of {}.", counted(triangles, "triangle")));
    Ok(outcome.with("name", name).with("triangles", triangles))
}
