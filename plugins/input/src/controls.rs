//! The actions that are about the devices themselves.

use bevy::prelude::*;

/// Written when one of these actions is carried out, from a menu, a key, a button or a word.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    PieMenu,
    /// Makes the next drag move the camera.
    Drag(Drag),
    NextTarget,
    Steer(Target),
    ScaleUp,
    ScaleDown,
    LockTranslation,
    LockRotation,
    Reset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drag {
    Orbit,
    Pan,
    Zoom,
}

/// What the other hand moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    View,
    Guide,
    Objects,
}

impl Control {
    pub const ALL: [Self; 13] = [
        Self::NextTarget,
        Self::Steer(Target::View),
        Self::Steer(Target::Guide),
        Self::Steer(Target::Objects),
        Self::ScaleUp,
        Self::ScaleDown,
        Self::LockTranslation,
        Self::LockRotation,
        Self::Reset,
        Self::PieMenu,
        Self::Drag(Drag::Orbit),
        Self::Drag(Drag::Pan),
        Self::Drag(Drag::Zoom),
    ];

    pub fn named(text: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|control| control.card().0.eq_ignore_ascii_case(text.trim()))
    }

    /// Its label, its key and what it does.
    pub fn card(self) -> (&'static str, Option<&'static str>, &'static str) {
        match self {
            Self::PieMenu => ("pie menu", Some("Q"), "Opens a ring of actions around the pointer."),
            Self::Drag(Drag::Orbit) => ("orbit", None, "Makes the next drag turn the view."),
            Self::Drag(Drag::Pan) => ("pan", None, "Makes the next drag slide the view."),
            Self::Drag(Drag::Zoom) => ("zoom", None, "Makes the next drag zoom: up is nearer."),
            Self::NextTarget => ("next target", Some("O"), "Changes what a 3D mouse, a gamepad and the arrows move."),
            Self::Steer(Target::View) => ("steer view", None, "Has the other hand move the view."),
            Self::Steer(Target::Guide) => ("steer guide", None, "Has the other hand move a guide."),
            Self::Steer(Target::Objects) => ("steer objects", None, "Has the other hand move the chosen objects."),
            Self::ScaleUp => ("scale up", None, "Makes what the other hand moves a quarter larger."),
            Self::ScaleDown => ("scale down", None, "Makes what the other hand moves a fifth smaller."),
            Self::LockTranslation => ("lock translation", None, "Keeps the other hand from sliding, or lets it again."),
            Self::LockRotation => ("lock rotation", None, "Keeps the other hand from turning, or lets it again."),
            Self::Reset => ("reset target", None, "Puts what the other hand moves back where it began."),
        }
    }
}
