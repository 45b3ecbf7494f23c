//! The one visual language of the panels: colours, type and spacing.

use std::ops::Deref;

use bevy_egui::egui::epaint::FontColorTransferFunction;
use bevy_egui::egui::style::{ScrollStyle, Selection, WidgetVisuals};
use bevy_egui::egui::{
    Color32, Context, CornerRadius, FontDefinitions, FontFamily, FontId, Frame, Margin, Shadow, Stroke, TextStyle, vec2,
};
use tracestitch_input::Tone;
use tracestitch_viewport::palette::{Rgb, Theme};

/// A colour of the panels. It dereferences to its value in the theme in use.
pub struct Shade {
    dark: Color32,
    light: Color32,
}

impl Deref for Shade {
    type Target = Color32;

    fn deref(&self) -> &Color32 {
        Theme::current().either(&self.dark, &self.light)
    }
}

const fn shade(dark: [u8; 3], light: [u8; 3]) -> Shade {
    Shade { dark: Color32::from_rgb(dark[0], dark[1], dark[2]), light: Color32::from_rgb(light[0], light[1], light[2]) }
}

pub static PANEL: Shade = shade([24, 26, 31], [243, 244, 246]);
pub static WELL: Shade = shade([16, 17, 21], [255, 255, 255]);
pub static CARD: Shade = shade([31, 34, 40], [248, 249, 251]);
pub static RAISED: Shade = shade([42, 46, 54], [225, 228, 233]);
pub static HOVER: Shade = shade([56, 61, 72], [205, 210, 218]);
pub static LINE: Shade = shade([48, 52, 61], [208, 212, 220]);
pub static TEXT: Shade = shade([232, 235, 240], [10, 12, 18]);
pub static MUTED: Shade = shade([160, 167, 180], [58, 64, 78]);
pub static FAINT: Shade = shade([124, 131, 145], [92, 99, 114]);
pub static ACCENT: Shade = shade([255, 170, 52], [168, 80, 0]);
pub static ACCENT_WASH: Shade = shade([72, 56, 34], [255, 228, 190]);
pub static ON_ACCENT: Shade = shade([26, 16, 2], [255, 255, 255]);
pub static VEIL: Shade = Shade { dark: Color32::from_black_alpha(140), light: Color32::from_black_alpha(110) };
static GOOD: Shade = shade([134, 220, 180], [10, 122, 76]);
static WARNING: Shade = shade([255, 212, 110], [150, 98, 0]);
static ERROR: Shade = shade([255, 140, 150], [192, 28, 52]);
static MARKED: Shade = shade([140, 92, 24], [255, 208, 140]);
static ON_MARKED: Shade = shade([255, 226, 178], [110, 52, 0]);

pub const RADIUS: u8 = 6;
pub const ROW: f32 = 28.0;

/// A line or a mark of the picture.
pub fn colour(colour: Rgb) -> Color32 {
    plain(colour.as_ink())
}

/// A surface of the picture, which is the same in both themes.
pub fn plain(Rgb(red, green, blue): Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The icon and the colour that mark a message.
pub fn of_tone(tone: Tone) -> (&'static str, Color32) {
    use egui_phosphor::regular as icon;
    match tone {
        Tone::Echo => (icon::CARET_RIGHT, *MUTED),
        Tone::Result => (icon::CHECK_CIRCLE, *GOOD),
        Tone::Warning => (icon::WARNING, *WARNING),
        Tone::Error => (icon::WARNING_OCTAGON, *ERROR),
    }
}

pub fn text(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn panel(horizontal: i8, vertical: i8) -> Frame {
    Frame::new().fill(*PANEL).inner_margin(Margin::symmetric(horizontal, vertical))
}

/// For a list.
pub fn well() -> Frame {
    Frame::new().fill(*WELL).corner_radius(RADIUS + 2).inner_margin(3)
}

/// For what floats over the picture.
pub fn card(margin: i8) -> Frame {
    Frame::new().fill(*CARD).stroke(Stroke::new(1.0, *LINE)).corner_radius(RADIUS + 4).inner_margin(margin).shadow(
        Shadow {
            offset: [0, 4],
            blur: 16,
            spread: 0,
            color: Color32::from_black_alpha(Theme::current().either(70, 36)),
        },
    )
}

pub fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    context.set_fonts(fonts);
    context.set_theme(Theme::current().either(bevy_egui::egui::Theme::Dark, bevy_egui::egui::Theme::Light));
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
        spacing.scroll =
            ScrollStyle { dormant_handle_opacity: 0.5, floating_allocated_width: 8.0, ..ScrollStyle::floating() };
        // Blended in linear light, a fade on a light panel is a grey smear.
        spacing.scroll.fade.strength = Theme::current().either(0.5, 0.0);

        let visuals = &mut style.visuals;
        let widget = |fill, text| WidgetVisuals {
            bg_fill: fill,
            weak_bg_fill: fill,
            bg_stroke: Stroke::NONE,
            corner_radius: CornerRadius::same(RADIUS - 1),
            fg_stroke: Stroke::new(1.3, text),
            expansion: 0.0,
        };
        visuals.widgets.noninteractive = WidgetVisuals { bg_stroke: Stroke::new(1.0, *LINE), ..widget(*PANEL, *TEXT) };
        // A white field needs a rim on a light card.
        let bg_stroke = Theme::current().either(Stroke::NONE, Stroke::new(1.0, *LINE));
        visuals.widgets.inactive = WidgetVisuals { bg_fill: *HOVER, bg_stroke, ..widget(*RAISED, *TEXT) };
        visuals.widgets.hovered = WidgetVisuals { bg_stroke, ..widget(*HOVER, *TEXT) };
        visuals.widgets.active = widget(*HOVER, *TEXT);
        visuals.widgets.open = widget(*RAISED, *TEXT);
        visuals.selection = Selection { bg_fill: *MARKED, stroke: Stroke::new(1.0, *ON_MARKED) };
        // Edges are blended in linear light, which thins dark letters.
        visuals.text_options.color_transfer_function = Theme::current()
            .either(FontColorTransferFunction::DARK_MODE_DEFAULT, FontColorTransferFunction::Gamma(0.45));
        visuals.weak_text_color = Some(*FAINT);
        visuals.text_cursor.stroke = Stroke::new(1.5, *ACCENT);
        visuals.disabled_alpha = 0.6;
        visuals.slider_trailing_fill = true;
        visuals.panel_fill = *CARD;
        visuals.extreme_bg_color = *WELL;
        visuals.window_fill = *CARD;
        visuals.window_stroke = Stroke::new(1.0, *HOVER);
        visuals.window_corner_radius = CornerRadius::same(RADIUS + 4);
        visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
        visuals.popup_shadow = card(0).shadow;
        visuals.window_shadow = card(0).shadow;
    });
}
