//! The first lesson: four steps, each of which waits until it is done.

use bevy::prelude::*;
use tracestitch_input::{Preferred, Tone};
use tracestitch_model::Role;
use tracestitch_model::commands::files::Export;
use tracestitch_model::commands::regions::Keep;
use tracestitch_panels::egui::{Align2, RichText, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, icon};
use tracestitch_speech::{Level, Remark, Speaker, SpeechSettings};
use tracestitch_workbench::{Summary, Tool};

use super::example::Example;
use super::player::{Pace, Player};

pub const SUMMARY: &str = "Two minutes: place a guide, trace, stitch and export.";
const SCENE: &str = include_str!("../../../assets/lesson.trace");

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Place,
    Trace,
    Stitch,
    Export,
    Done,
}

#[derive(Resource, Default)]
pub struct Lesson {
    stage: Option<Stage>,
    is_starting: bool,
    /// What was last read aloud, and at which level of speech.
    spoken: Option<(&'static str, Level)>,
}

impl Lesson {
    pub fn begin(&mut self, player: &mut Player, desk: &mut Desk) {
        *self = Self { is_starting: true, ..default() };
        desk.appearance.lesson_offered = true;
        player.start(Example::of(SCENE), Pace::AtOnce, desk);
    }
}

impl Stage {
    fn title(self) -> &'static str {
        match self {
            Self::Place => "1. Place a guide",
            Self::Trace => "2. Trace",
            Self::Stitch => "3. Stitch",
            Self::Export => "4. Export",
            Self::Done => "That is the method",
        }
    }

    fn words(self, desk: &Desk) -> &'static str {
        match self {
            Self::Place => {
                "Blue shapes are guides. Drag the ball into the box, until a dashed curve shows where they cross."
            }
            Self::Trace if desk.bench.summary().selected() > 0 => {
                "That loop lies on one guide only. Draw another that crosses the dashed curve."
            }
            Self::Trace => "Draw a loop that runs over both the ball and the box. Its inside turns orange.",
            Self::Stitch => "Keep the orange pieces. They stitch themselves into one surface where the guides cross.",
            Self::Export => "Export the new surface, and give the file a name. Other programs can open it.",
            Self::Done => {
                "Drop a scan of your own on the window, draft in the Curves tab, or watch one of the Examples."
            }
        }
    }

    fn action(self) -> Option<Action> {
        match self {
            Self::Place => Some(Action::Tool(Tool::Move)),
            Self::Trace => Some(Action::Tool(Tool::Trace)),
            Self::Stitch => Some(Action::Command(Keep::DECLARATION)),
            Self::Export => Some(Action::Command(Export::DECLARATION)),
            Self::Done => None,
        }
    }

    /// Read from the document, so that undo steps back too.
    fn reached(desk: &Desk, from: Option<Self>) -> Self {
        let Summary { items, next_undo, .. } = desk.bench.summary();
        // A shape that was added on the side is not the lesson's surface.
        let has_kept = *next_undo == Some(Keep::DECLARATION.name) || from == Some(Self::Export);
        let ends_with_export = match desk.log.since(desk.log.count().saturating_sub(2)) {
            [command, result] => command.text.starts_with(Export::DECLARATION.name) && result.tone == Tone::Result,
            _ => false,
        };
        match has_kept && items.iter().any(|item| item.object.role != Role::Guide) {
            true if ends_with_export => Self::Done,
            true => Self::Export,
            false if items.iter().filter(|item| item.selected > 0).count() > 1 => Self::Stitch,
            false if desk.crossings.pairs.is_empty() => Self::Place,
            false => Self::Trace,
        }
    }
}

pub fn follow(mut lesson: ResMut<Lesson>, player: Res<Player>, mut desk: Desk, mut speaker: ResMut<Speaker>) {
    let is_dragging = desk.bench.summary().items.iter().any(|item| item.pose() != item.object.pose);
    let is_under_way = lesson.is_starting || lesson.stage.is_some_and(|stage| stage != Stage::Done);
    if is_under_way && desk.bench.is_idle() && !player.is_playing() && !is_dragging {
        if std::mem::take(&mut lesson.is_starting) {
            if !player.made_the_document(&desk.bench) {
                return;
            }
            // Room for the card.
            desk.lens.height *= 1.2;
        }
        let stage = Stage::reached(&desk, lesson.stage);
        if lesson.stage.replace(stage) != Some(stage) {
            stage.action().into_iter().filter(|action| action.tool().is_some()).for_each(|action| desk.act(action));
        }
    }
    let Some(words) = lesson.stage.map(|stage| stage.words(&desk)) else { return };
    if lesson.spoken.replace((words, speaker.level())) != Some((words, speaker.level())) {
        speaker.say(&[Remark::answer(words)]);
    }
}

pub fn card(
    InMut(ui): InMut<Ui>,
    (mut desk, mut lesson, mut player): (Desk, ResMut<Lesson>, ResMut<Player>),
    (speaker, mut speech): (Res<Speaker>, ResMut<Preferred<SpeechSettings>>),
) {
    let Some(stage) = lesson.stage else {
        if !desk.appearance.lesson_offered && desk.bench.shows_untouched_start_scene() && offer(ui, &mut desk) {
            lesson.begin(&mut player, &mut desk);
        }
        return;
    };
    // The stage is found before the frame's commands have run.
    if stage != Stage::Done && desk.pen.at.is_none() && Stage::reached(&desk, lesson.stage) != stage {
        ui.ctx().request_repaint();
    }
    let is_closed = super::side_card(ui, stage.title(), f32::from(stage as u8) / f32::from(Stage::Done as u8), |ui| {
        ui.label(RichText::new(stage.words(&desk)).size(13.5));
        ui.horizontal(|ui| {
            stage.action().into_iter().for_each(|action| desk.button(ui, 0.0, action, Emphasis::Primary));
            let is_aloud = speaker.level() != Level::Off;
            if widgets::toggle(ui, is_aloud, icon::SPEAKER_HIGH, "Read aloud", "Turns spoken replies on or off.") {
                speech.level = Some(if is_aloud { Level::Off } else { Level::Brief });
            }
        });
    });
    if is_closed {
        *lesson = default();
    }
}

/// Returns whether it is taken.
fn offer(ui: &Ui, desk: &mut Desk) -> bool {
    let at = ui.max_rect().left_top() + vec2(12.0, 62.0);
    let (is_taken, is_declined) = widgets::float(ui.ctx(), "offer of the lesson", Align2::LEFT_TOP, at, 5, |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let buttons = |ui: &mut Ui| {
            let take = widgets::button(ui, 0.0, icon::GRADUATION_CAP, "Take the first lesson", Emphasis::Primary);
            let decline = widgets::button(ui, 0.0, icon::X, "", Emphasis::Quiet);
            (take.on_hover_text(SUMMARY).clicked(), decline.on_hover_text("It stays in the Examples menu.").clicked())
        };
        ui.horizontal(buttons).inner
    });
    desk.appearance.lesson_offered |= is_declined;
    is_taken
}
