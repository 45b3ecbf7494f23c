//! What a live surface is made from, and how.

use serde::{Deserialize, Serialize};

use crate::ObjectId;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub form: Form,
    pub caps: bool,
    /// How far a chord may be from its curve. Without it, that follows each curve's size.
    pub within: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    Extrusion {
        profile: ObjectId,
        distance: f64,
        /// The drawing faced away from the sketch plane, along whose normal the distance counts.
        backward: bool,
    },
    Revolution {
        profile: ObjectId,
        /// It may be the profile's own drawing.
        centreline: ObjectId,
        /// In degrees, by the right-hand rule about the centreline's direction.
        angle: f64,
    },
    Sweep {
        profile: ObjectId,
        path: ObjectId,
    },
    Loft {
        sections: Vec<ObjectId>,
        straight: bool,
    },
}

impl Form {
    /// The drawings that the surface follows.
    pub fn sources(&self) -> Vec<ObjectId> {
        match self {
            Self::Extrusion { profile, .. } => vec![*profile],
            Self::Revolution { profile, centreline: other, .. } | Self::Sweep { profile, path: other } => {
                vec![*profile, *other]
            }
            Self::Loft { sections, .. } => sections.clone(),
        }
    }

    pub fn noun(&self) -> &'static str {
        match self {
            Self::Extrusion { .. } => "extrusion",
            Self::Revolution { .. } => "revolution",
            Self::Sweep { .. } => "sweep",
            Self::Loft { .. } => "loft",
        }
    }
}
