//! The one visual language of the panels: colours, type and spacing.

use bevy_egui::egui::style::{ScrollStyle, Selection, WidgetVisuals};
use bevy_egui::egui::{
    Color32, Context, CornerRadius, FontDefinitions, FontFamily, FontId, Frame, Margin, Shadow, Stroke, TextStyle,
    Theme, vec2,
};
use tracestitch_input::Tone;
use tracestitch_viewport::palette::{self, Rgb};

pub const PANEL: Color32 = Color32::from_rgb(24, 26, 31);
pub const WELL: Color32 = Color32::from_rgb(16, 17, 21);
pub const CARD: Color32 = Color32::from_rgb(31, 34, 40);
pub const RAISED: Color32 = Color32::from_rgb(42, 46, 54);
pub const HOVER: Color32 = Color32::from_rgb(56, 61, 72);
pub const LINE: Color32 = Color32::from_rgb(48, 52, 61);
pub const TEXT: Color32 = Color32::from_rgb(232, 235, 240);
pub const MUTED: Color32 = Color32::from_rgb(160, 167, 180);
pub const FAINT: Color32 = Color32::from_rgb(124, 131, 145);
pub const ACCENT: Color32 = colour(palette::SELECTION);
pub const ACCENT_WASH: Color32 = Color32::from_rgb(72, 56, 34);
pub const ON_ACCENT: Color32 = Color32::from_rgb(26, 16, 2);
pub const VEIL: Color32 = Color32::from_black_alpha(140);

pub const RADIUS: u8 = 6;
pub const ROW: f32 = 28.0;

pub const fn colour(Rgb(red, green, blue): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The icon and the colour that mark a message.
pub fn of_tone(tone: Tone) -> (&'static str, Color32) {
    use egui_phosphor::regular as icon;
    match tone {
        Tone::Echo => (icon::CARET_RIGHT, MUTED),
        Tone::Result => (icon::CHECK_CIRCLE, Color32::from_rgb(134, 220, 180)),
        Tone::Warning => (icon::WARNING, Color32::from_rgb(255, 212, 110)),
        Tone::Error => (icon::WARNING_OCTAGON, Color32::from_rgb(255, 140, 150)),
    }
}

pub fn text(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn panel(horizontal: i8, vertical: i8) -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(horizontal, vertical))
}

/// For a list.
pub fn well() -> Frame {
    Frame::new().fill(WELL).corner_radius(RADIUS + 2).inner_margin(3)
}

/// For what floats over the picture.
pub fn card(margin: i8) -> Frame {
    Frame::new()
        .fill(CARD)
        .stroke(Stroke::new(1.0, LINE))
        .corner_radius(RADIUS + 4)
        .inner_margin(margin)
        .shadow(Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(70) })
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    context.set_fonts(fonts);
    context.set_theme(Theme::Dark);
    context.options_mut(|options| {
        // The canvas and the panels must agree on what a pixel is.
        options.zoom_with_keyboard = false;
        // A click is a click however slow the hand or the frame.
        options.input_options.max_click_duration = f64::INFINITY;
    });
    context.all_styles_mut(|style| {
        style.text_styles = [
            (TextStyle::Small, text(12.0)),
            (TextStyle::Body, text(14.0)),
            (TextStyle::Button, text(14.0)),
            (TextStyle::Heading, text(19.0)),
            (TextStyle::Monospace, FontId::new(12.5, FontFamily::Monospace)),
        ]
        .into();
        // Nothing moves by itself, so that an idle window draws no frames.
        style.animation_time = 0.0;
        style.visuals.text_cursor.blink = false;
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.35;

        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 6.0);
        spacing.button_padding = vec2(10.0, 4.0);
        spacing.interact_size = vec2(40.0, 24.0);
        spacing.menu_margin = Margin::same(6);
        spacing.window_margin = Margin::same(14);
        spacing.tooltip_width = 320.0;
        spacing.icon_width = 16.0;
        spacing.slider_rail_height = 4.0;
        spacing.scroll = ScrollStyle { dormant_handle_opacity: 0.5, ..ScrollStyle::floating() };

        let visuals = &mut style.visuals;
        let widget = |fill, text| WidgetVisuals {
            bg_fill: fill,
            weak_bg_fill: fill,
            bg_stroke: Stroke::NONE,
            corner_radius: CornerRadius::same(RADIUS - 1),
            fg_stroke: Stroke::new(1.3, text),
            expansion: 0.0,
        };
        visuals.widgets.noninteractive = WidgetVisuals { bg_stroke: Stroke::new(1.0, LINE), ..widget(PANEL, TEXT) };
        visuals.widgets.inactive = WidgetVisuals { bg_fill: HOVER, ..widget(RAISED, TEXT) };
        visuals.widgets.hovered = widget(HOVER, Color32::WHITE);
        visuals.widgets.active = widget(HOVER, Color32::WHITE);
        visuals.widgets.open = widget(RAISED, TEXT);
        visuals.selection = Selection {
            bg_fill: Color32::from_rgb(140, 92, 24),
            stroke: Stroke::new(1.0, Color32::from_rgb(255, 226, 178)),
        };
        visuals.weak_text_color = Some(MUTED);
        visuals.text_cursor.stroke = Stroke::new(1.5, ACCENT);
        visuals.disabled_alpha = 0.6;
        visuals.slider_trailing_fill = true;
        visuals.panel_fill = CARD;
        visuals.extreme_bg_color = WELL;
        visuals.window_fill = CARD;
        visuals.window_stroke = Stroke::new(1.0, HOVER);
        visuals.window_corner_radius = CornerRadius::same(RADIUS + 4);
        visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
        visuals.popup_shadow = card(0).shadow;
        visuals.window_shadow = card(0).shadow;
    });
}
