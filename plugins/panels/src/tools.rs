//! How each tool is presented, and where it is on the rail.

use egui_phosphor::regular::*;
use tracestitch_workbench::Tool::{self, *};

/// Tools that share a tile of the rail. The bar over the canvas chooses among them.
pub type Family = &'static [Tool];
/// Groups of tiles, with a rule between them.
pub type Rail = &'static [&'static [Family]];

pub const SURFACE_RAIL: Rail = &[&[&[Trace], &[Brush], &[Pick]], &[&[Move], &[Turn], &[Scale]], &[&[Smooth], &[Fill]]];
pub const CURVE_RAIL: Rail = &[
    &[&[Place], &[Follow], &[Sketch], &[Polyline, Spline, Rectangle, Circle, Ellipse, Arc, Centreline]],
    &[&[Points, Drag, Fair, Join], &[Snip, Cut, Rub]],
    &[&[Tag, Plane], &[Constrain], &[Piece]],
];

pub struct ToolCard {
    pub label: &'static str,
    pub key: &'static str,
    pub icon: &'static str,
    /// Also the hint in the status bar, unless the tool gives another.
    pub help: &'static str,
}

fn families() -> impl Iterator<Item = Family> {
    SURFACE_RAIL.iter().chain(CURVE_RAIL).copied().flatten().copied()
}

pub fn all() -> impl Iterator<Item = Tool> {
    families().flatten().copied()
}

pub fn family(tool: Tool) -> Family {
    families().find(|family| family.contains(&tool)).unwrap_or_default()
}

/// The tool that makes the command of this name from pen points.
pub fn making(command: &str) -> Option<Tool> {
    Some(match command {
        "trace" => Trace,
        "brush" => Brush,
        "pick" => Pick,
        "smooth" => Smooth,
        "follow" => Follow,
        "sketch" => Sketch,
        "adjust" => Points,
        "drag" => Drag,
        "fair" => Fair,
        "bridge" => Join,
        "snip" => Snip,
        "cut" => Cut,
        "sketchplane face" => Plane,
        "pull" => Constrain,
        "piece cut" => Piece,
        _ => return None,
    })
}

#[rustfmt::skip]
pub fn card(tool: Tool) -> ToolCard {
    let (label, key, icon, help) = match tool {
        Trace => ("trace", "T", PEN_NIB, "Cuts the guides exactly where the pen goes. A loop selects its inside."),
        Brush => ("brush", "B", PAINT_BRUSH, "Selects a band of surface along the stroke."),
        Pick => ("pick", "P", CURSOR_CLICK, "Selects a region between traces, intersection curves and borders."),
        Move => ("move tool", "M", ARROWS_OUT_CARDINAL, "Chooses objects, and drags them freely or along an axis."),
        Turn => ("turn tool", "R", ARROWS_CLOCKWISE, "Turns the chosen objects by rings."),
        Scale => ("scale tool", "S", RESIZE, "Scales the chosen objects, evenly or along an axis."),
        Fill => ("fill tool", "L", BANDAIDS, "Closes the hole that is clicked."),
        Smooth => ("smooth", "U", WAVES, "Evens out the surface under the brush."),
        Place => ("place tool", "V", HAND_GRABBING, "Chooses drawings and guides, and slides, turns and scales them."),
        Follow => ("follow", "C", PENCIL_LINE, "Traces the guide curves exactly, and draws freehand away from them."),
        Sketch => ("sketch", "N", SCRIBBLE, "Turns a freehand stroke into a tidy line, arc, circle, ellipse or curve."),
        Polyline => ("line tool", "Shift+L", LINE_SEGMENTS, "Draws straight lines from corner to corner."),
        Spline => ("spline tool", "Shift+S", WAVE_SINE, "Draws a smooth curve through the points that are clicked."),
        Rectangle => ("rectangle tool", "Shift+R", RECTANGLE, "Draws a rectangle from corner to corner."),
        Circle => ("circle tool", "Shift+O", CIRCLE, "Draws a circle from its centre."),
        Ellipse => ("ellipse tool", "Shift+I", EGG, "Draws an ellipse from its centre."),
        Arc => ("arc tool", "A", CIRCLE_NOTCH, "Draws an arc from its two ends and a point between."),
        Centreline => ("centreline tool", "Shift+C", SPLIT_HORIZONTAL, "Draws the line to mirror in and revolve about."),
        Points => ("points tool", "E", BEZIER_CURVE, "Moves the points of a curve, and sets how smooth it is at each."),
        Drag => ("drag tool", "Shift+D", HAND_POINTING, "Drags or twists a stretch of a curve."),
        Fair => ("fair tool", "Shift+U", WAVES, "Smooths the curves under the brush."),
        Join => ("join tool", "J", LINK_SIMPLE, "Joins two loose ends."),
        Snip => ("snip tool", "Shift+X", SCISSORS, "Cuts a curve in two where it is clicked."),
        Cut => ("cut", "Shift+Y", KNIFE, "Cuts curves and closed regions along a stroke, which can follow guides."),
        Rub => ("eraser", "Shift+E", ERASER, "Erases a point or an edge of a curve."),
        Tag => ("tag tool", "Shift+T", RULER, "Sets origins from which distance, offset and angle are shown."),
        Plane => ("plane tool", "Shift+A", PARALLELOGRAM, "Puts the sketch plane on a surface, or on a drawing."),
        Constrain => ("constrain tool", "Shift+K", ANGLE, "States what is to hold, and drags points while it does."),
        Piece => ("piece tool", "Shift+P", PUZZLE_PIECE, "Stretches, cuts and grades closed curves."),
    };
    ToolCard { label, key, icon, help }
}
