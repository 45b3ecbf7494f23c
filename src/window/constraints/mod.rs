//! The constrain tool: choosing elements, stating what is to hold of them, and dragging points while it does.

mod card;
mod drawing;
pub mod elements;
mod ledger;
mod list;
mod marks;
mod tool;
pub mod typist;

use bevy::prelude::*;
use tracestitch_input::Step;
use tracestitch_model::constraints::{Number, Word};
use tracestitch_panels::egui::Rect;
use tracestitch_panels::{AddPanel, Slot, icon};
use tracestitch_workbench::Tool;

use self::drawing::Figure;
use super::drafting::CurveTools;

pub fn plugin(app: &mut App) {
    app.init_resource::<Constraining>()
        .init_resource::<elements::Elements>()
        .init_resource::<ledger::Ledger>()
        .init_resource::<typist::Typist>()
        .add_systems(Update, (tool::constrain, drawing::draw).chain().in_set(CurveTools))
        .add_systems(
            Update,
            (elements::follow, ledger::follow, typist::follow, tool::show)
                .chain()
                .after(Step::Commands)
                .before(Step::Picture),
        )
        .add_panel(Slot::Options(Tool::Constrain), drawing::options)
        .add_panel(Slot::Sidebar(Tool::Constrain), list::show)
        .add_panel(Slot::Canvas, marks::paint)
        .add_panel(Slot::Canvas, card::offers)
        .add_panel(Slot::Canvas, card::editor)
        .add_panel(Slot::Status, list::count);
}

#[derive(Resource, Default)]
struct Constraining {
    /// What a stroke draws. Without one, the pen chooses and drags.
    figure: Option<Figure>,
    /// The constraint whose mark was clicked.
    opened: Option<Number>,
    /// The constraint whose row is pointed at.
    pointed: Option<Number>,
    /// Where the marks were last painted.
    marks: Vec<(Number, Rect)>,
}

impl Constraining {
    fn mark_at(&self, at: Vec2) -> Option<Number> {
        self.marks.iter().rfind(|(_, rect)| rect.contains([at.x, at.y].into())).map(|mark| mark.0)
    }
}

/// `None` stands for a definition or a formula.
fn symbol(word: Option<Word>) -> &'static str {
    match word {
        Some(Word::Fix) => icon::PUSH_PIN,
        Some(Word::Coincident) => icon::LINK_SIMPLE,
        Some(Word::On) => icon::GIT_COMMIT,
        Some(Word::Midpoint) => icon::ALIGN_CENTER_HORIZONTAL_SIMPLE,
        Some(Word::Horizontal) => icon::MINUS,
        Some(Word::Vertical) => icon::LINE_VERTICAL,
        Some(Word::Parallel) => icon::NOTCHES,
        Some(Word::Perpendicular) => icon::ANGLE,
        Some(Word::Tangent) => icon::BEZIER_CURVE,
        Some(Word::Equal) => icon::EQUALS,
        Some(Word::Concentric) => icon::RADIO_BUTTON,
        Some(Word::Symmetric) => icon::BUTTERFLY,
        Some(Word::Mirrored) => icon::FLIP_HORIZONTAL,
        _ => icon::FUNCTION,
    }
}
