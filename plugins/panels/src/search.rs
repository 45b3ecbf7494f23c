//! The command palette.

use bevy_egui::egui::{Align2, Context, Id, Key, Modal, Modifiers, RichText, ScrollArea, Sense, Ui, vec2};

use crate::actions::{Action, capitalised};
use crate::desk::Desk;
use crate::theme::{self, ACCENT, FAINT, MUTED, RADIUS, RAISED, TEXT};
use crate::{keys, widgets};

const ROW_HEIGHT: f32 = 44.0;

#[derive(Default)]
pub struct Search {
    query: String,
    /// The row that Enter takes.
    current: usize,
}

impl Search {
    /// Returns whether it stays open.
    pub fn show(&mut self, context: &Context, desk: &mut Desk) -> bool {
        let area = Modal::default_area(Id::new("search")).anchor(Align2::CENTER_TOP, vec2(0.0, 90.0));
        let modal = widgets::modal("search", 10).area(area).show(context, |ui| {
            ui.set_width(560.0);
            let pressed = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
            let [enter, up, down] = [Key::Enter, Key::ArrowUp, Key::ArrowDown].map(pressed);
            let hint = RichText::new("What would you like to do?").color(*FAINT);
            let field = widgets::field(&mut self.query).font(theme::text(16.0)).hint_text(hint).margin(vec2(10.0, 8.0));
            let field = ui.add(field.desired_width(f32::INFINITY));
            if !field.has_focus() {
                field.request_focus();
            }
            let found = matching(&self.query);
            self.current =
                if field.changed() { 0 } else { (self.current + usize::from(down)).saturating_sub(usize::from(up)) };
            self.current = self.current.min(found.len().saturating_sub(1));
            let mut taken = found.get(self.current).filter(|_| enter).map(|&(_, action)| action);
            if found.is_empty() {
                widgets::note(ui, "No command has these words.");
            }
            ScrollArea::vertical().max_height(8.0 * ROW_HEIGHT).min_scrolled_height(8.0 * ROW_HEIGHT).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (place, (menu, action)) in found.iter().enumerate() {
                    let response = row(ui, menu, *action, place == self.current, desk.why_not(*action));
                    if place == self.current && (up || down || field.changed()) {
                        response.scroll_to_me_animation(None, bevy_egui::egui::style::ScrollAnimation::none());
                    }
                    taken = taken.or(response.clicked().then_some(*action));
                }
            });
            taken
        });
        modal.inner.into_iter().for_each(|action| desk.act(action));
        modal.inner.is_none() && !modal.should_close()
    }
}

/// The actions with a word that starts like each of `query` in their name, menu or help. Names come first.
fn matching(query: &str) -> Vec<(String, Action)> {
    let query = query.trim().to_lowercase();
    let has_words = |text: String| {
        let text = text.to_lowercase();
        query
            .split_whitespace()
            .all(|typed| text.split(|c: char| !c.is_alphanumeric()).any(|word| word.starts_with(typed)))
    };
    let full_help = |action: Action| if let Action::Command(command) = action { command.help } else { "" };
    let found = Action::all()
        .filter(|(menu, each)| has_words(format!("{} {menu} {} {}", each.label(), each.help(), full_help(*each))));
    let mut found: Vec<_> = found.collect();
    found.sort_by_key(|(_, action)| {
        let label = action.label().to_lowercase();
        (label != query, !label.starts_with(&query), !has_words(label))
    });
    found
}

fn row(ui: &mut Ui, menu: &str, action: Action, is_current: bool, why_not: Option<&str>) -> bevy_egui::egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::CLICK);
    let painter = ui.painter();
    if is_current || response.hovered() {
        painter.rect_filled(rect, RADIUS, *RAISED);
    }
    let (ink, glyph) =
        if why_not.is_some() { (*FAINT, *FAINT) } else { (*TEXT, if is_current { *ACCENT } else { *MUTED }) };
    painter.text(rect.left_center() + vec2(22.0, 0.0), Align2::CENTER_CENTER, action.icon(), theme::text(20.0), glyph);
    let (left, width) = (rect.left_center() + vec2(44.0, 0.0), rect.width() - 60.0);
    widgets::clipped(painter, left - vec2(0.0, 9.0), width, &action.label(), 14.5, ink);
    let help = capitalised(why_not.unwrap_or(action.help())).replace('`', "");
    widgets::clipped(
        painter,
        left + vec2(0.0, 9.0),
        width,
        &help,
        12.0,
        if why_not.is_some() { *FAINT } else { *MUTED },
    );
    let place = keys::shortcut(action).map_or(menu.into(), |keys| format!("{menu}  ·  {}", widgets::spell(keys)));
    painter.text(rect.right_center() - vec2(12.0, 9.0), Align2::RIGHT_CENTER, place, theme::text(12.0), *FAINT);
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_action_is_the_first_match_for_its_own_name() {
        for (_, action) in Action::all() {
            assert_eq!(matching(&action.label())[0].1.label(), action.label());
        }
    }

    #[test]
    fn a_word_of_the_help_finds_a_command() {
        assert!(matching("STL writes").iter().map(|(_, action)| action.label()).eq(["Export"]));
    }
}
