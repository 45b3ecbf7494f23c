//! The record of what was done, and the line that takes commands as a script has them.

use bevy::prelude::Resource;
use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{Key, Label, Modifiers, Panel, RichText, ScrollArea, TextStyle, Ui};
use tracestitch_input::{Feedback, Tone};
use tracestitch_model::{Command, Declaration};

use crate::desk::Desk;
use crate::theme::{self, FAINT, TEXT};
use crate::widgets;

const MOST_LINES: usize = 400;
/// A stroke is thousands of letters of script, and its start is enough to know it by.
const MOST_LETTERS: usize = 4000;

#[derive(Resource, Default)]
pub struct Log {
    lines: Vec<Feedback>,
    /// How many of the last lines belong to the last command, and are still to be shown outside the console.
    fresh: usize,
    count: usize,
}

impl Log {
    pub fn add(&mut self, mut line: Feedback) {
        line.text.truncate(line.text.floor_char_boundary(MOST_LETTERS));
        self.fresh = if line.tone == Tone::Warning { self.fresh + 1 } else { 1 }.min(MOST_LINES);
        self.count += 1;
        self.lines.push(line);
        self.lines.drain(..self.lines.len().saturating_sub(MOST_LINES));
    }

    pub fn latest(&self) -> &[Feedback] {
        &self.lines[self.lines.len() - self.fresh..]
    }

    /// The lines that came after the log had this [`Self::count`].
    pub fn since(&self, count: usize) -> &[Feedback] {
        &self.lines[self.lines.len().saturating_sub(self.count - count)..]
    }

    pub fn dismiss(&mut self) {
        self.fresh = 0;
    }

    /// How many lines there have ever been.
    pub fn count(&self) -> usize {
        self.count
    }
}

#[derive(Default)]
pub struct Console {
    pub is_open: bool,
    wants_focus: bool,
    line: String,
    typed: Vec<String>,
    /// How many lines back in `typed` the arrow keys have gone.
    recalled: usize,
}

impl Console {
    pub fn toggle(&mut self) {
        self.is_open ^= true;
        self.wants_focus = self.is_open;
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        if !self.is_open {
            return;
        }
        // All that a card would say is here already.
        desk.log.dismiss();
        let panel = Panel::bottom("console")
            .resizable(true)
            .default_size(200.0)
            .size_range(120.0..=ui.available_height().max(240.0) / 2.0);
        panel.frame(theme::panel(12, 8)).show(ui, |ui| {
            // A panel shrinks to what is in it.
            ui.take_available_height();
            let lines = ScrollArea::vertical().auto_shrink(false).stick_to_bottom(true).min_scrolled_height(0.0);
            lines.max_height(ui.available_height() - 54.0).show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                desk.log.lines.iter().for_each(|line| entry(ui, line));
            });
            self.input(ui, desk);
            ui.add(Label::new(RichText::new(self.usage()).monospace().color(*FAINT)).truncate());
        });
    }

    fn input(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let id = ui.id().with("line");
        let has_focus = ui.memory(|memory| memory.has_focus(id));
        let pressed = |key| has_focus && ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let [enter, tab, up, down] = [Key::Enter, Key::Tab, Key::ArrowUp, Key::ArrowDown].map(pressed);
        if up || down {
            self.recalled = if up { self.typed.len().min(self.recalled + 1) } else { self.recalled.saturating_sub(1) };
            self.line = self.typed.get(self.typed.len() - self.recalled).cloned().unwrap_or_default();
        }
        if tab && let Some(command) = self.completions().first() {
            self.line = format!("{} ", command.name);
        }
        let hint = RichText::new("Type a command, such as  sphere 10 at (0 0 30)").color(*FAINT);
        let field = widgets::field(&mut self.line).id(id).font(TextStyle::Monospace).hint_text(hint).lock_focus(true);
        let mut output = field.desired_width(f32::INFINITY).show(ui);
        if up || down || tab {
            output.state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(self.line.chars().count()))));
            output.state.store(ui.ctx(), id);
        }
        if std::mem::take(&mut self.wants_focus) {
            output.response.request_focus();
        }
        if enter && !self.line.trim().is_empty() {
            let line = std::mem::take(&mut self.line);
            match line.parse::<Command>() {
                Ok(command) => {
                    desk.share_view();
                    desk.bench.ask(command);
                }
                Err(error) => {
                    desk.log.add(Feedback::new(Tone::Echo, &line));
                    desk.complain(error.to_string());
                }
            }
            self.typed.push(line);
            self.recalled = 0;
        }
    }

    fn completions(&self) -> Vec<&'static Declaration> {
        let typed = self.line.trim_start();
        Declaration::all().filter(|command| !typed.is_empty() && command.name.starts_with(typed)).collect()
    }

    /// How the command that is being typed goes on.
    fn usage(&self) -> String {
        let begun = |command: &&Declaration| self.line.trim_start().starts_with(&format!("{} ", command.name));
        match (Declaration::all().find(begun), &self.completions()[..]) {
            (Some(command), _) | (None, &[command]) => command.usage(),
            (None, []) => "Tab completes a name, Up recalls a line, and help lists the commands".into(),
            (None, several) => several.iter().map(|command| command.name).collect::<Vec<_>>().join("   "),
        }
    }
}

fn entry(ui: &mut Ui, line: &Feedback) {
    let (glyph, colour) = theme::of_tone(line.tone);
    let text = RichText::new(&line.text).monospace().color(if line.tone == Tone::Result { *TEXT } else { colour });
    ui.spacing_mut().interact_size.y = 16.0;
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(glyph).size(13.0).color(colour));
        let label = Label::new(text).selectable(true);
        ui.add(if line.tone == Tone::Echo { label.truncate() } else { label.wrap() });
    });
}
