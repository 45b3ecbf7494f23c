//! Which tool is in hand, and its options.

use bevy::prelude::*;
use tracestitch_input::Held;
use tracestitch_mesh::Combine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Move,
    Turn,
    Scale,
    Trace,
    Brush,
    Pick,
    Smooth,
    Fill,
    Place,
    Follow,
    Sketch,
    Polyline,
    Spline,
    Rectangle,
    Circle,
    Ellipse,
    Arc,
    Centreline,
    Points,
    Drag,
    Fair,
    Join,
    Snip,
    Cut,
    Rub,
    Tag,
    Plane,
    Constrain,
    Piece,
}

impl Tool {
    /// Whether it works in the sketch plane.
    pub fn is_for_curves(self) -> bool {
        !self.has_handles() && !matches!(self, Self::Trace | Self::Brush | Self::Pick | Self::Smooth | Self::Fill)
    }

    /// Whether it chooses whole objects and shows handles on them.
    pub fn has_handles(self) -> bool {
        matches!(self, Self::Move | Self::Turn | Self::Scale)
    }
}

#[derive(Resource, Clone, Copy, PartialEq)]
pub struct ToolSettings {
    pub tool: Tool,
    pub trace: Combine,
    pub brush: Combine,
    pub pick: Combine,
    pub through: bool,
    pub snap: bool,
    /// Of both brushes, in model units.
    pub radius: f64,
    /// Until the radius is set or used, it keeps its size on screen.
    pub radius_follows_zoom: bool,
}

impl Default for ToolSettings {
    fn default() -> Self {
        Self {
            tool: Tool::Trace,
            trace: Combine::Only,
            brush: Combine::Add,
            pick: Combine::Only,
            through: false,
            snap: true,
            radius: 1.0,
            radius_follows_zoom: true,
        }
    }
}

impl ToolSettings {
    /// What the tool in hand does to the selection, if it selects.
    pub fn combine_mut(&mut self) -> Option<&mut Combine> {
        match self.tool {
            Tool::Trace => Some(&mut self.trace),
            Tool::Brush => Some(&mut self.brush),
            Tool::Pick => Some(&mut self.pick),
            _ => None,
        }
    }

    pub fn set_radius(&mut self, radius: f64) {
        (self.radius, self.radius_follows_zoom) = (radius, false);
    }

    /// These settings while keys are held: Shift adds, Ctrl subtracts and Alt turns snapping round.
    pub fn with(mut self, held: Held) -> Self {
        self.snap ^= held.alt;
        match self.combine_mut() {
            Some(combine) if held.control => *combine = Combine::Subtract,
            Some(combine) if held.shift => *combine = Combine::Add,
            _ => {}
        }
        self
    }
}

/// A key for the gesture that is under way.
#[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
pub enum ToolKey {
    Finish,
    Cancel,
    Back,
}
