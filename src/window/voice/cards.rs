//! Over the canvas: what was heard and answered, the question before an order, and the list of phrases.

use std::time::Instant;

use bevy::prelude::*;
use tracestitch_model::spoken::Meaning;
use tracestitch_panels::egui::{self, Align, Align2, Color32, Key, Label, Layout, RichText, ScrollArea, Ui, vec2};
use tracestitch_panels::theme::{ACCENT, FAINT, MUTED, TEXT};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, Edge, free_strip, icon};
use tracestitch_voice::{Listener, Phrasebook};

use super::obey::Servant;
use super::phrases::Control;
use super::{Conversation, Question, current};

pub fn captions(InMut(ui): InMut<Ui>, mut servant: Servant) {
    let Conversation { heard, reply, question, shows_phrases, .. } = &*servant.conversation;
    let (heard, reply, question) = (current(heard), current(reply), current(question));
    if *shows_phrases || heard.is_none() && reply.is_none() && question.is_none() {
        return;
    }
    let id = widgets::card_id("captions");
    let (strip, mut answer) = (free_strip(ui.ctx(), ui.max_rect(), Edge::Top, &[id]), None);
    // It must not take the pen from a stroke that passes under it.
    let has_buttons = matches!(question, Some((Question::Confirm(_), _)));
    let area = egui::Area::new(id).interactable(has_buttons).fade_in(false);
    let area = area.pivot(Align2::CENTER_TOP).fixed_pos(strip.center_top());
    area.show(ui.ctx(), |ui| {
        tracestitch_panels::theme::card(10).show(ui, |ui| {
            ui.set_max_width((strip.width() - 20.0).clamp(200.0, 560.0));
            match heard {
                Some((words, Some(_))) => line(ui, icon::MICROPHONE, *ACCENT, &format!("“{words}”"), *TEXT),
                Some((words, None)) => line(ui, icon::MICROPHONE, *FAINT, &format!("“{words}”  No command."), *MUTED),
                None => {}
            }
            match (question, reply) {
                (Some((_, words)), _) => line(ui, icon::QUESTION, *ACCENT, words, *TEXT),
                (_, Some(reply)) => line(ui, icon::CHAT_TEXT, *MUTED, reply, *TEXT),
                _ => {}
            }
            if has_buttons {
                ui.horizontal(|ui| {
                    let mut button = |caption, emphasis| widgets::button(ui, 130.0, "", caption, emphasis).clicked();
                    let confirms = button("Confirm", Emphasis::Primary).then_some(Control::Confirm);
                    answer = confirms.or(button("Cancel", Emphasis::Plain).then_some(Control::Decline));
                });
            }
        })
    });
    if let Some(control) = answer {
        servant.control(control, &(Instant::now()..Instant::now()));
        servant.waker.wake();
    }
}

fn line(ui: &mut Ui, glyph: &str, glyph_colour: Color32, text: &str, colour: Color32) {
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(glyph).size(17.0).color(glyph_colour));
        ui.add(
            Label::new(RichText::new(text).size(14.0).line_height(Some(19.0)).color(colour)).wrap().selectable(false),
        );
    });
}

/// The examples of a phrasebook, each with its heading and the action that it stands for.
#[derive(Default)]
pub struct Examples(Phrasebook, Vec<(String, String, Option<Action>)>);

impl Examples {
    fn of(phrasebook: &Phrasebook) -> Self {
        let (grammar, menus) = (phrasebook.grammar(), Action::all().collect::<Vec<_>>());
        let mut examples: Vec<_> = grammar.examples().collect();
        examples.dedup_by(|a, b| matches!((a.1, b.1), (Meaning::Command(a), Meaning::Command(b)) if a.name == b.name));
        let entry = |(example, meaning): (String, &Meaning)| {
            let action = match meaning {
                Meaning::Command(command) => Some(Action::Command(command)),
                Meaning::Order(order) => Action::named(order),
            };
            let is_same = |(_, other): &&(String, Action)| action.is_some_and(|action| action.label() == other.label());
            let heading = match (meaning, menus.iter().find(is_same)) {
                (Meaning::Command(command), _) => command.group.title(),
                _ if action.is_some_and(|action| action.tool().is_some()) => "Tools".into(),
                (_, Some((menu, _))) => menu.clone(),
                (_, None) => "Voice".into(),
            };
            (heading, example, action)
        };
        let mut entries: Vec<_> = examples.into_iter().map(entry).collect();
        entries.sort_by_key(|(heading, ..)| {
            menus.iter().position(|(menu, _)| menu == heading).map(|at| (heading == "Tools", at))
        });
        Self(phrasebook.clone(), entries)
    }
}

pub(super) fn phrase_list(
    InMut(ui): InMut<Ui>,
    (desk, listener): (Desk, Res<Listener>),
    mut conversation: ResMut<Conversation>,
    mut examples: Local<Examples>,
) {
    if !conversation.shows_phrases {
        return;
    }
    if examples.0 != *listener.phrasebook() {
        *examples = Examples::of(listener.phrasebook());
    }
    let applies = |action: Option<Action>| action.is_none_or(|action| action.why_not(&desk.bench).is_none());
    let entries: Vec<_> = examples.1.iter().filter(|(.., action)| applies(*action)).collect();
    let canvas = ui.max_rect();
    let closes = widgets::float(ui.ctx(), "phrases", Align2::CENTER_CENTER, canvas.center(), 16, |ui| {
        // It hides the bars at the canvas's edges whole.
        ui.set_width(canvas.width() - 44.0);
        let closes = ui.horizontal(|ui| {
            ui.heading("What you can say now");
            widgets::note(ui, "Use any number, with or without a unit, and an object's name in place of “this”.");
            let close = |ui: &mut Ui| widgets::button(ui, 0.0, icon::X, "", Emphasis::Quiet).clicked();
            ui.with_layout(Layout::right_to_left(Align::Center), close).inner
        });
        let room = canvas.height() - 78.0;
        ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(16.0, 1.0);
            let count = (ui.available_width() / 215.0).max(1.0) as usize;
            ui.columns(count, |columns| {
                for group in entries.chunk_by(|a, b| a.0 == b.0) {
                    let shortest = columns.iter_mut().min_by(|a, b| a.cursor().top().total_cmp(&b.cursor().top()));
                    let Some(ui) = shortest else { return };
                    widgets::heading(ui, &group[0].0);
                    for (_, example, _) in group {
                        ui.vertical(|ui| ui.label(RichText::new(example).size(13.0).color(*TEXT)));
                    }
                    ui.add_space(6.0);
                }
            });
        });
        closes.inner
    });
    conversation.shows_phrases = !closes && !ui.input(|input| input.key_pressed(Key::Escape));
}
