//! The view in which pen points are meant.

use tracestitch_mesh::{DVec3, Mesh, View};

use crate::language::commands;
use crate::{Document, Error, Outcome, Result};

commands! {
    /// Looks down along -Z. A pen point is `(x y)`.
    "view top" in View, key "7", say [
        "view [from] [the] (top|above)",
        "[show [me]|go to] [the] top [side] view",
        "look from [the] (top|above)",
    ];
    pub struct ViewTop {}

    /// Looks along +Y. A pen point is `(x z)`.
    "view front" in View, key "1", say [
        "view [from] [the] front",
        "[show [me]|go to] [the] front [side] view",
        "look from [the] front",
    ];
    pub struct ViewFront {}

    /// Looks along -X. A pen point is `(y z)`.
    "view right" in View, key "3", say [
        "view [from] [the] right",
        "[show [me]|go to] [the] right [side] view",
        "look from [the] right",
    ];
    pub struct ViewRight {}

    /// Looks up along +Z. A pen point is `(x -y)`.
    "view bottom" in View, key "Ctrl+7", say [
        "view [from] [the] (bottom|below)",
        "[show [me]|go to] [the] bottom [side] view",
        "look from [the] (bottom|below)",
    ];
    pub struct ViewBottom {}

    /// Looks along -Y. A pen point is `(-x z)`.
    "view back" in View, key "Ctrl+1", say [
        "view [from] [the] (back|behind)",
        "[show [me]|go to] [the] back [side] view",
        "look from [the] (back|behind)",
    ];
    pub struct ViewBack {}

    /// Looks along +X. A pen point is `(-y z)`.
    "view left" in View, key "Ctrl+3", say [
        "view [from] [the] left",
        "[show [me]|go to] [the] left [side] view",
        "look from [the] left",
    ];
    pub struct ViewLeft {}

    /// Looks from the front, the right and above alike. The pen point `(0 0)` is over the origin.
    "view iso" in View, key "0", say ["isometric view", "view (isometric|iso)", "iso view"];
    pub struct ViewIso {}

    /// Sets any view by its drawing plane. With `eye` it is a perspective, seen from that far in front of the origin.
    "view free" in View, say ["set up a free view"];
    pub struct ViewFree {
        /// Where the pen point (0 0) is
        "origin" origin: DVec3 = "(0 0 0)",
        /// Direction of u
        "right" right: DVec3,
        /// Direction of v
        "up" up: DVec3,
        /// Distance of the eye
        "eye" distance: Option<f64>,
    }
}

macro_rules! standard_views {
    ($($command:ident = $view:expr;)*) => {$(
        impl $command {
            fn run(self, document: &mut Document) -> Result<Outcome> {
                document.view = $view;
                Ok(Outcome::new(Self::DECLARATION.help))
            }
        }
    )*};
}

standard_views! {
    ViewTop = View::TOP;
    ViewFront = View::FRONT;
    ViewRight = View::RIGHT;
    ViewBottom = View::orthographic(DVec3::X, DVec3::NEG_Y);
    ViewBack = View::orthographic(DVec3::NEG_X, DVec3::Z);
    ViewLeft = View::orthographic(DVec3::NEG_Y, DVec3::Z);
    ViewIso = View::orthographic(DVec3::new(1.0, 1.0, 0.0).normalize(), DVec3::new(-1.0, 1.0, 2.0).normalize());
}

impl From<View> for ViewFree {
    fn from(view: View) -> Self {
        Self { origin: view.origin, right: view.right, up: view.up, distance: view.eye_distance }
    }
}

impl ViewFree {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        document.view = self.view()?;
        Ok(Outcome::new("Set the view."))
    }

    /// Directions that are square and of unit length keep every bit. Others are made so.
    pub(crate) fn view(&self) -> Result<View> {
        let Self { origin, mut right, mut up, distance } = *self;
        let errors = [right.length_squared() - 1.0, up.length_squared() - 1.0, right.dot(up)];
        if !errors.iter().all(|error| error.abs() < 1e-12) {
            right = right.normalize_or_zero();
            let across = right.cross(up.normalize_or_zero());
            if across.length() < 1e-6 {
                return Err(Error::refused("`right` and `up` must be two different directions, and neither zero"));
            }
            up = across.cross(right).normalize();
        }
        if distance.is_some_and(|distance| !(Mesh::FARTHEST.recip()..=Mesh::FARTHEST).contains(&distance)) {
            return Err(Error::refused("the eye's distance must be greater than zero"));
        }
        Ok(View { origin, right, up, eye_distance: distance })
    }
}
