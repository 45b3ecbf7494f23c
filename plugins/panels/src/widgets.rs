//! The few controls that the panels are made of.

use bevy_egui::egui::text::{LayoutJob, TextWrapping};
use bevy_egui::egui::{
    Align2, Area, Button, Color32, Context, CornerRadius, Id, Key, KeyboardShortcut, Modal, Modifiers, Painter, Popup,
    PopupCloseBehavior, Pos2, Rect, Response, RichText, ScrollArea, Sense, Stroke, StrokeKind, TextEdit, Ui, Vec2,
    pos2, vec2,
};

use tracestitch_viewport::palette::Theme;

use crate::actions::Action;
use crate::theme::{self, ACCENT, ACCENT_WASH, FAINT, HOVER, MUTED, ON_ACCENT, RADIUS, RAISED, ROW, TEXT, WELL};

#[derive(Clone, Copy, PartialEq)]
pub enum Emphasis {
    /// No face until it is pointed at.
    Quiet,
    Plain,
    /// Like a text field.
    Well,
    /// The tool or option in use.
    On,
    /// The step to take next.
    Primary,
}

impl Emphasis {
    pub fn on_if(on: bool, otherwise: Self) -> Self {
        if on { Self::On } else { otherwise }
    }
}

/// Paints a button's face, and returns the colour for what goes on it.
pub fn face(ui: &Ui, response: &Response, emphasis: Emphasis) -> Color32 {
    let lit = response.hovered() || response.has_focus();
    let (fill, ink) = match emphasis {
        Emphasis::Quiet if !ui.is_enabled() => (Color32::TRANSPARENT, *MUTED),
        // Faded in linear light, a pale face would turn darker.
        _ if !ui.is_enabled() => (Theme::current().either(*RAISED, Color32::TRANSPARENT), *MUTED),
        Emphasis::Quiet if lit => (*RAISED, *TEXT),
        Emphasis::Quiet => (Color32::TRANSPARENT, *MUTED),
        Emphasis::Plain => (if lit { *HOVER } else { *RAISED }, *TEXT),
        Emphasis::Well => (*WELL, if lit { *TEXT } else { *MUTED }),
        Emphasis::On => (*ACCENT_WASH, *ACCENT),
        Emphasis::Primary => (if lit { ACCENT.lerp_to_gamma(Color32::WHITE, 0.2) } else { *ACCENT }, *ON_ACCENT),
    };
    ui.painter().rect_filled(response.rect, RADIUS, fill);
    ink
}

/// An icon over a caption.
pub fn tile(ui: &mut Ui, size: Vec2, icon: &str, caption: &str, emphasis: Emphasis) -> Response {
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
    let ink = face(ui, &response, emphasis);
    let glyph = (0.42 * size.y).round();
    ui.painter().text(rect.center() - vec2(0.0, 7.0), Align2::CENTER_CENTER, icon, theme::text(glyph), ink);
    let below = rect.center() + vec2(0.0, 0.5 * glyph + 2.0);
    let width = ui.painter().layout_no_wrap(caption.to_owned(), theme::text(12.0), ink).size().x;
    let letters = if width > size.x - 8.0 { 11.0 } else { 12.0 };
    ui.painter().text(below, Align2::CENTER_CENTER, caption, theme::text(letters), ink);
    response
}

/// An icon beside a caption; either may be empty. A `width` of 0 fits the content.
pub fn button(ui: &mut Ui, width: f32, icon: &str, caption: &str, emphasis: Emphasis) -> Response {
    let text = ui.painter().layout_no_wrap(caption.to_owned(), theme::text(13.5), Color32::PLACEHOLDER);
    let glyph = if icon.is_empty() { 0.0 } else { 16.0 };
    let content = glyph + text.size().x + if icon.is_empty() || caption.is_empty() { 0.0 } else { 6.0 };
    let width = if width > 0.0 { width } else { content + if caption.is_empty() { ROW - glyph } else { 20.0 } };
    let (rect, response) = ui.allocate_exact_size(vec2(width, ROW), Sense::click());
    let ink = face(ui, &response, emphasis);
    let left = rect.center() - vec2(0.5 * content, 0.0);
    ui.painter().text(left, Align2::LEFT_CENTER, icon, theme::text(16.0), ink);
    let at = (left + vec2(content - text.size().x, -0.5 * text.size().y)).round();
    if emphasis == Emphasis::Primary && ui.is_enabled() {
        // The typeface is light, and dark on bright it needs more weight.
        ui.painter().galley(at, text.clone(), ink);
    }
    ui.painter().galley(at, text, ink);
    response
}

/// A switch with its label, across the whole width.
pub fn switch(ui: &mut Ui, on: &mut bool, label: &str) -> Response {
    let label = ui.painter().layout(label.into(), theme::text(13.5), *TEXT, ui.available_width() - 38.0);
    let size = vec2(ui.available_width(), label.size().y.max(24.0));
    let (rect, mut response) = ui.allocate_exact_size(size, Sense::click());
    if response.clicked() {
        *on = !*on;
        response.mark_changed();
    }
    let track = Rect::from_center_size(rect.right_center() - vec2(15.0, 0.0), vec2(30.0, 16.0));
    let painter = ui.painter();
    painter.galley(rect.left_center() - vec2(0.0, label.size().y / 2.0), label, *TEXT);
    painter.rect_filled(track, 8, if *on { *ACCENT } else { *HOVER });
    let knob = track.center() + vec2(if *on { 7.0 } else { -7.0 }, 0.0);
    painter.circle_filled(knob, 5.5, if *on { *ON_ACCENT } else { *MUTED });
    response
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(6.0);
    title(ui, text);
}

pub fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text.to_uppercase()).size(11.0).extra_letter_spacing(1.0).color(*MUTED));
}

pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).size(12.5).color(*MUTED));
}

pub fn field(text: &mut String) -> TextEdit<'_> {
    TextEdit::singleline(text).margin(vec2(8.0, 5.0)).background_color(*WELL)
}

/// The width of each of `count` controls that share a row.
pub fn share(ui: &Ui, count: usize) -> f32 {
    ((ui.available_width() - ui.spacing().item_spacing.x * (count - 1) as f32) / count as f32).floor()
}

pub fn menu_item(ui: &mut Ui, icon: &str, label: &str, shortcut: Option<KeyboardShortcut>, is_on: bool) -> Response {
    let keys = RichText::new(shortcut.map(spell).unwrap_or_default()).size(12.5).color(*MUTED);
    let label = indented(label).color(if is_on { *ACCENT } else { *TEXT });
    let response = ui.add(Button::new(label).right_text(keys).min_size(vec2(220.0, 25.0)));
    menu_icon(ui, &response, icon, if is_on { *ACCENT } else { *MUTED });
    response
}

pub fn submenu(ui: &mut Ui, icon: &str, label: &str, content: impl FnOnce(&mut Ui)) {
    let response = ui.menu_button(indented(label), content).response;
    menu_icon(ui, &response, icon, *MUTED);
}

fn indented(label: &str) -> RichText {
    RichText::new(format!("        {label}"))
}

fn menu_icon(ui: &Ui, item: &Response, icon: &str, colour: Color32) {
    ui.painter().text(
        item.rect.left_center() + vec2(14.0, 0.0),
        Align2::CENTER_CENTER,
        icon,
        theme::text(15.0),
        colour,
    );
}

/// The items of a menu that may be taller than the window.
pub fn scrolled_menu(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    let room = ui.ctx().content_rect().height() - 80.0;
    ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, content);
}

/// A tooltip with a name, its shortcut, what it does and, if so, why it cannot be used now.
pub fn explain(
    response: Response,
    name: &str,
    keys: Option<KeyboardShortcut>,
    help: &str,
    why_not: Option<&str>,
) -> Response {
    with_tooltip(response, |ui| tip(ui, name, keys, help, why_not))
}

/// The same for an action, with the words that ask for it aloud.
pub(crate) fn explain_action(response: Response, action: Action, why_not: Option<&str>) -> Response {
    with_tooltip(response, |ui| {
        tip(ui, &action.label(), crate::keys::shortcut(action), action.help(), why_not);
        if let Some(phrase) = action.phrase() {
            note(ui, format!("{}  “{phrase}”", crate::icon::MICROPHONE));
        }
    })
}

fn with_tooltip(response: Response, content: impl Fn(&mut Ui)) -> Response {
    // That of a disabled control would stay open over a dialog.
    let under_pointer = || response.ctx.pointer_hover_pos().and_then(|at| response.ctx.layer_id_at(at));
    match response.enabled() {
        true => response.on_hover_ui(content),
        false if under_pointer().is_some_and(|layer| layer != response.layer_id) => response,
        false => response.on_disabled_hover_ui(content),
    }
}

fn tip(ui: &mut Ui, name: &str, keys: Option<KeyboardShortcut>, help: &str, why_not: Option<&str>) {
    ui.set_max_width(300.0);
    ui.horizontal(|ui| {
        ui.label(name);
        if let Some(keys) = keys {
            key_cap(ui, &spell(keys));
        }
    });
    if !help.is_empty() {
        note(ui, help.replace('`', ""));
    }
    if let Some(reason) = why_not {
        ui.label(RichText::new(crate::actions::capitalised(reason)).size(12.5).color(*ACCENT));
    }
}

pub fn key_cap(ui: &mut Ui, keys: &str) {
    let text = ui.painter().layout_no_wrap(keys.to_owned(), theme::text(11.5), *MUTED);
    let (rect, _) = ui.allocate_exact_size(text.size() + vec2(10.0, 4.0), Sense::hover());
    ui.painter().rect(rect, CornerRadius::same(4), *WELL, Stroke::new(1.0, *HOVER), StrokeKind::Inside);
    ui.painter().galley(rect.min + vec2(5.0, 2.0), text, *MUTED);
}

pub fn spell(shortcut: KeyboardShortcut) -> String {
    let held = [(Modifiers::COMMAND, "Ctrl+"), (Modifiers::ALT, "Alt+"), (Modifiers::SHIFT, "Shift+")];
    let held = held.into_iter().filter(|(key, _)| shortcut.modifiers.contains(*key)).map(|(_, name)| name);
    let key = if shortcut.logical_key == Key::Escape { "Esc" } else { shortcut.logical_key.symbol_or_name() };
    held.chain([key]).collect()
}

/// One line of text that starts at `left`, level with it, and ends in an ellipsis if it is wider than `width`.
pub fn clipped(painter: &Painter, left: Pos2, width: f32, text: &str, size: f32, colour: Color32) -> Rect {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), theme::text(size), colour);
    job.wrap = TextWrapping::truncate_at_width(width);
    let galley = painter.layout_job(job);
    let rect = Rect::from_min_size(pos2(left.x, left.y - 0.5 * galley.size().y).round(), galley.size());
    painter.galley(rect.min, galley, colour);
    rect
}

pub fn divider(ui: &mut Ui) {
    let (rect, _) = ui.allocate_exact_size(vec2(7.0, 18.0), Sense::hover());
    ui.painter().vline(rect.center().x, rect.y_range(), Stroke::new(1.0, FAINT.gamma_multiply(0.5)));
}

pub fn card_id(name: &str) -> Id {
    Id::new(("card", name))
}

/// A card over the canvas, with its `corner` at `at`.
pub fn float<R>(
    context: &Context,
    name: &str,
    corner: Align2,
    at: Pos2,
    margin: i8,
    content: impl FnOnce(&mut Ui) -> R,
) -> R {
    let area = Area::new(card_id(name)).pivot(corner).fixed_pos(at).fade_in(false);
    area.show(context, |ui| theme::card(margin).show(ui, content).inner).inner
}

pub fn modal(name: &str, margin: i8) -> Modal {
    Modal::new(Id::new(name)).frame(theme::card(margin)).backdrop_color(*theme::VEIL)
}

/// An option in a bar. Returns whether it was clicked.
pub fn toggle(ui: &mut Ui, on: bool, icon: &str, caption: &str, help: &str) -> bool {
    let response = button(ui, 0.0, icon, caption, Emphasis::on_if(on, Emphasis::Quiet));
    explain(response, caption, None, help, None).clicked()
}

/// One of several settings. Returns whether it was clicked.
pub fn choice(ui: &mut Ui, width: f32, caption: &str, on: bool) -> bool {
    button(ui, width, "", caption, Emphasis::on_if(on, Emphasis::Plain)).clicked()
}

/// Cells of equal width, which `cell` is told.
pub fn grid<T: Copy>(
    ui: &mut Ui,
    columns: usize,
    cells: impl IntoIterator<Item = T>,
    mut cell: impl FnMut(&mut Ui, f32, T),
) {
    let (width, cells) = (share(ui, columns), Vec::from_iter(cells));
    for row in cells.chunks(columns) {
        ui.horizontal(|ui| row.iter().for_each(|&each| cell(ui, width, each)));
    }
}

/// A menu for the right button that stays open while its fields are used.
pub fn context_menu(response: &Response, content: impl FnOnce(&mut Ui)) {
    Popup::context_menu(response).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(content);
}
