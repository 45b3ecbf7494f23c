//! A picture for each action. A command without one of its own gets its group's.

use egui_phosphor::regular::*;
use tracestitch_model::Declaration;
use tracestitch_model::language::Group;
use tracestitch_viewport::Shading;
use tracestitch_workbench::{Tool, ToolKey};

use crate::actions::Action;

pub fn of(action: Action) -> &'static str {
    match action {
        Action::Command(command) => action.tool().map_or_else(|| of_command(command), of_tool),
        Action::Tool(tool) => of_tool(tool),
        Action::Shading(Shading::Shaded) => CIRCLE_HALF,
        Action::Shading(Shading::Wireframe) => GLOBE,
        Action::Shading(Shading::Transparent) => CUBE_TRANSPARENT,
        Action::Gesture(ToolKey::Finish) => CHECK,
        Action::Gesture(ToolKey::Back) => BACKSPACE,
        Action::Gesture(ToolKey::Cancel) => X,
        Action::SaveAs => FLOPPY_DISK_BACK,
        Action::Quit => SIGN_OUT,
        Action::ChooseAll => SELECTION_ALL,
        Action::Fit => CORNERS_OUT,
        Action::FitChosen => CUBE_FOCUS,
        Action::FacePlane => FRAME_CORNERS,
        Action::Comb => BARCODE,
        Action::Perspective => PERSPECTIVE,
        Action::WiderBrush => PLUS_CIRCLE,
        Action::NarrowerBrush => MINUS_CIRCLE,
        Action::Search => MAGNIFYING_GLASS,
        Action::Console => TERMINAL_WINDOW,
        Action::Keys => KEYBOARD,
    }
}

fn of_tool(tool: Tool) -> &'static str {
    crate::tools::card(tool).icon
}

fn of_command(command: &Declaration) -> &'static str {
    match (command.name, command.group) {
        ("open", _) => FOLDER_OPEN,
        ("save", _) => FLOPPY_DISK,
        ("import", _) => DOWNLOAD_SIMPLE,
        ("export", _) => EXPORT,
        ("undo", _) => ARROW_U_UP_LEFT,
        ("redo", _) => ARROW_U_UP_RIGHT,
        ("sphere", _) => SPHERE,
        ("cylinder", _) => CYLINDER,
        ("cone", _) => TRAFFIC_CONE,
        ("torus", _) => LIFEBUOY,
        ("plane", _) => PARALLELOGRAM,
        ("guide", _) => COMPASS_TOOL,
        ("hide", _) => EYE_SLASH,
        ("show", _) => EYE,
        ("rename", _) => TEXTBOX,
        ("copy", _) => COPY,
        ("delete", _) => TRASH,
        ("move", _) => of_tool(Tool::Move),
        ("turn", _) => of_tool(Tool::Turn),
        ("scale", _) => of_tool(Tool::Scale),
        ("reflect" | "mirror", _) => FLIP_HORIZONTAL,
        ("keep", _) => CHECK,
        ("erase", _) => ERASER,
        ("split", _) => SCISSORS,
        ("invert", _) => SELECTION_INVERSE,
        ("deselect", _) => SELECTION_SLASH,
        ("clear", _) => BROOM,
        ("union", _) => UNITE,
        ("difference", _) => SUBTRACT,
        ("common", _) => INTERSECT,
        ("bump", _) => ARROW_LINE_UP,
        ("dip", _) => ARROW_LINE_DOWN,
        ("subdivide", _) => GRID_FOUR,
        ("fill", _) => of_tool(Tool::Fill),
        ("tidy", _) => SPARKLE,
        ("orient", _) => ARROWS_DOWN_UP,
        ("thicken", _) => STACK_SIMPLE,
        ("check", _) => STETHOSCOPE,
        ("measure", _) => RULER,
        ("help", _) => QUESTION,
        (_, Group::File) => FILE,
        (_, Group::Edit | Group::Trace) => PEN_NIB,
        (_, Group::Create | Group::Object) => CUBE,
        (_, Group::Region) => SELECTION,
        (_, Group::Stitch) => NEEDLE,
        (_, Group::Shape) => WAVES,
        (_, Group::View) => VIDEO_CAMERA,
        (_, Group::Inspect) => LIST_BULLETS,
        #[allow(unreachable_patterns)]
        _ => BEZIER_CURVE,
    }
}
