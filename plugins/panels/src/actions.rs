//! What a menu item, a button or a key can do: any declared command, and the few things that only a window has.

use tracestitch_input::Control;
use tracestitch_model::Declaration;
use tracestitch_model::commands::following::DrawerSave;
use tracestitch_model::language::{Group, Kind};
use tracestitch_viewport::palette::Theme;
use tracestitch_viewport::{Shading, Side, Stereo};
use tracestitch_workbench::{Tool, ToolKey, Workbench};

use crate::{icons, tools};

#[derive(Clone, Copy)]
pub enum Action {
    Command(&'static Declaration),
    Tool(Tool),
    /// A key for the gesture that is under way.
    Gesture(ToolKey),
    Shading(Shading),
    Control(Control),
    SaveAs,
    Quit,
    ChooseAll,
    Fit,
    FitChosen,
    FacePlane,
    Comb,
    Zebra,
    Stereo(Stereo),
    Theme(Theme),
    SavePicture,
    /// A step of the guide in hand.
    Nudge(Nudge),
    FlipGuide,
    Perspective,
    WiderBrush,
    NarrowerBrush,
    Search,
    Console,
    Keys,
}

#[derive(Clone, Copy)]
pub enum Nudge {
    Anticlockwise,
    Clockwise,
    Larger,
    Smaller,
}

const NUDGES: [Nudge; 4] = [Nudge::Anticlockwise, Nudge::Clockwise, Nudge::Larger, Nudge::Smaller];
pub const SHADINGS: [Action; 3] =
    [Action::Shading(Shading::Shaded), Action::Shading(Shading::Wireframe), Action::Shading(Shading::Transparent)];
pub const STEREOS: [Action; 3] =
    [Action::Stereo(Stereo::Off), Action::Stereo(Stereo::SideBySide), Action::Stereo(Stereo::Anaglyph)];
pub const THEMES: [Action; 2] = [Action::Theme(Theme::Dark), Action::Theme(Theme::Light)];
const GESTURE_KEYS: [ToolKey; 3] = [ToolKey::Finish, ToolKey::Back, ToolKey::Cancel];
pub const HELP: [Action; 3] = [Action::Search, Action::Console, Action::Keys];

/// How an action that is no command is presented.
struct Card {
    label: &'static str,
    key: Option<&'static str>,
    help: &'static str,
}

impl Action {
    pub fn commands(group: Group) -> impl Iterator<Item = Self> {
        Declaration::all().filter(move |command| command.group == group).map(Self::Command)
    }

    /// What the window adds to a group's menu, in sections.
    pub fn extras(group: Group) -> Vec<Vec<Self>> {
        match group {
            Group::File => vec![vec![Self::SaveAs, Self::SavePicture], vec![Self::Quit]],
            Group::Edit => vec![vec![Self::ChooseAll], GESTURE_KEYS.map(Self::Gesture).into()],
            Group::Object => vec![[Tool::Move, Tool::Turn, Tool::Scale].map(Self::Tool).into()],
            Group::Draw => vec![NUDGES.map(Self::Nudge).into_iter().chain([Self::FlipGuide]).collect()],
            Group::Shape => vec![vec![Self::Tool(Tool::Fill)]],
            Group::Trace => vec![vec![Self::WiderBrush, Self::NarrowerBrush]],
            Group::View => vec![
                vec![Self::Fit, Self::FitChosen, Self::FacePlane, Self::Perspective],
                SHADINGS.into_iter().chain([Self::Zebra, Self::Comb]).collect(),
                STEREOS.into(),
                THEMES.into(),
            ],
            _ => Vec::new(),
        }
    }

    /// Each action once, with the title of its menu.
    pub fn all() -> impl Iterator<Item = (String, Self)> {
        let menu = |group: Group| {
            Self::commands(group).chain(Self::extras(group).concat()).map(move |each| (group.title(), each))
        };
        let tools = Self::curve_tools().map(|action| ("Tools".into(), action));
        let controls = Control::ALL.map(|control| ("Devices".into(), Self::Control(control)));
        Group::ALL
            .into_iter()
            .flat_map(menu)
            .chain(tools)
            .chain(controls)
            .chain(HELP.map(|action| ("Help".into(), action)))
    }

    /// Those that no command stands for.
    pub(crate) fn curve_tools() -> impl Iterator<Item = Self> {
        let is_own = |&tool: &Tool| Declaration::all().all(|command| tools::making(command.name) != Some(tool));
        tools::all().filter(|tool| tool.is_for_curves()).filter(is_own).map(Self::Tool)
    }

    /// The action with this label, in any case. A tool's label may be followed by "tool".
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let is_named = |action: &Self| {
            let label = action.card().label;
            let is_command = matches!(action, Self::Command(command) if command.name == text);
            is_command || label == text || (action.tool().is_some() && text.strip_suffix(" tool") == Some(label))
        };
        Self::all().map(|(_, action)| action).find(is_named)
    }

    /// Why it cannot be done now.
    pub fn why_not(self, bench: &Workbench) -> Option<&'static str> {
        match self {
            Self::Command(command) if self.tool().is_none() => bench.why_not(command),
            _ => None,
        }
    }

    /// The tool that it takes up. A command with pen points is made with a tool.
    pub fn tool(self) -> Option<Tool> {
        match self {
            Self::Tool(tool) => Some(tool),
            Self::Command(command) => tools::making(command.name),
            _ => None,
        }
    }

    /// The standard view that it turns to. In the window these follow the model's upright axis.
    pub fn side(self) -> Option<Side> {
        let Self::Command(command) = self else { return None };
        Some(match command.name.strip_prefix("view ")? {
            "front" => Side::Front,
            "back" => Side::Back,
            "right" => Side::Right,
            "left" => Side::Left,
            "top" => Side::Top,
            "bottom" => Side::Bottom,
            "iso" => Side::Iso,
            _ => return None,
        })
    }

    pub fn label(self) -> String {
        capitalised(self.card().label)
    }

    /// The label, as short as a button needs it.
    pub fn caption(self) -> String {
        capitalised(self.card().label.trim_start_matches("view ").trim_end_matches(" tool"))
    }

    /// Whether more is asked before anything happens.
    pub fn opens_dialog(self) -> bool {
        match self {
            Self::Command(command) if self.tool().is_none() => {
                command.parameters.iter().any(|parameter| match parameter.kind {
                    Kind::Object | Kind::Objects => false,
                    Kind::Text | Kind::Path { .. } => {
                        !parameter.optional || command.name == DrawerSave::DECLARATION.name
                    }
                    _ => true,
                })
            }
            _ => matches!(self, Self::SaveAs | Self::SavePicture),
        }
    }

    pub fn key(self) -> Option<&'static str> {
        self.card().key
    }

    pub fn help(self) -> &'static str {
        self.card().help
    }

    /// One way to say it.
    pub fn phrase(self) -> Option<String> {
        match self {
            Self::Command(command) if self.tool().is_none() => command.example_phrase(),
            _ if self.tool().is_some() => Some(format!("{} tool", self.caption().to_lowercase())),
            _ => Some(self.card().label.into()),
        }
    }

    pub fn icon(self) -> &'static str {
        icons::of(self)
    }

    fn card(self) -> Card {
        let (label, key, help) = match self {
            _ if let Some(tool) = self.tool() => tool_card(tool),
            Self::Command(command) => {
                return Card { label: command.name, key: command.shortcut, help: command.summary() };
            }
            Self::Tool(tool) => tool_card(tool),
            Self::Shading(Shading::Shaded) => ("shaded", "Z", "Shows solid surfaces."),
            Self::Shading(Shading::Wireframe) => ("wireframe", "W", "Shows the edges of the triangles."),
            Self::Shading(Shading::Transparent) => ("transparent", "Shift+Z", "Shows what lies behind and inside."),
            Self::Gesture(key) => return gesture_card(key),
            Self::Control(control) => {
                let (label, key, help) = control.card();
                return Card { label, key, help };
            }
            Self::SaveAs => ("save as", "Ctrl+Shift+S", "Saves the document under another name."),
            Self::Quit => ("quit", "Ctrl+Q", "Closes the window, asking first if there is unsaved work."),
            Self::ChooseAll => ("choose all objects", "Ctrl+A", "Chooses every shown object, for the next command."),
            Self::Fit => ("fit", "F", "Fills the view with all that is shown."),
            Self::FitChosen => ("fit chosen", "Shift+F", "Fills the view with the chosen objects."),
            Self::FacePlane => ("face the plane", "9", "Looks straight at the sketch plane."),
            Self::Nudge(Nudge::Anticlockwise) => ("turn anticlockwise", ",", "Turns the guide in hand by 3°."),
            Self::Nudge(Nudge::Clockwise) => ("turn clockwise", ".", "Turns the guide in hand by 3° the other way."),
            Self::Nudge(Nudge::Larger) => ("larger guide", "=", "Enlarges the guide in hand by a step."),
            Self::Nudge(Nudge::Smaller) => ("smaller guide", "-", "Shrinks the guide in hand by a step."),
            Self::FlipGuide => ("flip over", "/", "Turns the guide in hand over, for the mirror image of its curves."),
            Self::Zebra => {
                ("zebra stripes", "Alt+Z", "Mirrors stripes in the surfaces. They break where a seam is not smooth.")
            }
            Self::Stereo(stereo) => return stereo_card(stereo),
            Self::Theme(Theme::Dark) => return keyless("dark theme", "Shows light lines and letters on dark grey."),
            Self::Theme(Theme::Light) => return keyless("light theme", "Shows dark lines and letters on light grey."),
            Self::SavePicture => ("save picture", "F12", "Saves the view as a PNG file, without the bars over it."),
            Self::Comb => ("curvature comb", "Shift+W", "Shows how sharply the chosen drawings bend."),
            Self::Perspective => ("perspective", "5", "Switches between a perspective and an orthographic view."),
            Self::WiderBrush => ("wider brush", "]", "Makes the brush a fifth wider."),
            Self::NarrowerBrush => ("narrower brush", "[", "Makes the brush a sixth narrower."),
            Self::Search => ("search commands", "Ctrl+K", "Finds any command by its name or by what it does."),
            Self::Console => ("console", "Ctrl+J", "Shows what was done, and takes commands as a script has them."),
            Self::Keys => ("mouse and keys", "F1", "Lists the gestures and the shortcuts."),
        };
        Card { label, key: Some(key), help }
    }
}

fn tool_card(tool: Tool) -> (&'static str, &'static str, &'static str) {
    let card = tools::card(tool);
    (card.label, card.key, card.help)
}

/// Their keys also serve forms and dialogs, so they are not shortcuts.
fn gesture_card(key: ToolKey) -> Card {
    match key {
        ToolKey::Finish => keyless("finish", "Ends the line that is being drawn, as Enter does."),
        ToolKey::Back => keyless("take back", "Takes back its last point, as Backspace does."),
        ToolKey::Cancel => keyless("cancel", "Gives up the gesture that is under way, as Esc does."),
    }
}

fn stereo_card(stereo: Stereo) -> Card {
    match stereo {
        Stereo::Off => keyless("stereo off", "Shows one picture for both eyes."),
        Stereo::SideBySide => {
            keyless("side by side", "Shows a stereo picture for each eye. The pen works in the left one.")
        }
        Stereo::Anaglyph => keyless("anaglyph", "Shows a stereo picture for red and cyan glasses."),
    }
}

fn keyless(label: &'static str, help: &'static str) -> Card {
    Card { label, key: None, help }
}

/// Commands speak in lower case after a file and a line. In the window they start a sentence.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
