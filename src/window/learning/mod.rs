//! For the first ten minutes: a lesson, and examples that are made while one watches.

mod example;
mod lesson;
mod player;

use bevy::prelude::*;
use tracestitch_input::Step;
use tracestitch_panels::egui::{Align, Align2, Layout, RichText, Sense, Ui, vec2};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{AddPanel, Desk, Slot, icon, theme};

use example::Example;
use lesson::Lesson;
use player::{Pace, Player};

const CARD_WIDTH: f32 = 268.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<Player>()
        .init_resource::<Lesson>()
        .add_systems(Update, (player::play, lesson::follow).chain().in_set(Step::Tools))
        .add_panel(Slot::Menus, menu)
        .add_panel(Slot::Canvas, player::card)
        .add_panel(Slot::Canvas, lesson::card);
}

fn menu(InMut(ui): InMut<Ui>, mut desk: Desk, mut player: ResMut<Player>, mut lesson: ResMut<Lesson>) {
    ui.menu_button("Examples", |ui| {
        widgets::scrolled_menu(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            let item = |ui: &mut Ui, icon, title, help| {
                widgets::explain(widgets::menu_item(ui, icon, title, None, false), title, None, help, None).clicked()
            };
            if item(ui, icon::GRADUATION_CAP, "First lesson", lesson::SUMMARY) {
                lesson.begin(&mut player, &mut desk);
            }
            ui.separator();
            for example in Example::gallery().filter(|example| item(ui, icon::PLAY, example.title, example.summary)) {
                *lesson = default();
                player.start(example, Pace::Watching, &mut desk);
            }
        });
    });
}

/// A card at the left of the canvas, with a bar that is `done` full. Returns whether it is to be closed.
fn side_card(ui: &Ui, title: &str, done: f32, content: impl FnOnce(&mut Ui)) -> bool {
    widgets::float(ui.ctx(), title, Align2::LEFT_TOP, ui.max_rect().left_top() + vec2(12.0, 62.0), 12, |ui| {
        ui.set_width(CARD_WIDTH);
        let head = ui.horizontal(|ui| {
            ui.label(RichText::new(title).size(16.0));
            let close = |ui: &mut Ui| widgets::button(ui, 0.0, icon::X, "", Emphasis::Quiet).on_hover_text("Close");
            ui.with_layout(Layout::right_to_left(Align::Center), close).inner.clicked()
        });
        let (bar, _) = ui.allocate_exact_size(vec2(CARD_WIDTH, 3.0), Sense::hover());
        ui.painter().rect_filled(bar, 2, *theme::HOVER);
        ui.painter().rect_filled(bar.split_left_right_at_fraction(done).0, 2, *theme::ACCENT);
        ui.add_space(2.0);
        content(ui);
        head.inner
    })
}
