//! The Devices tab, and the other hand's place in the status bar.

use std::ops::RangeInclusive;

use bevy::prelude::*;
use tracestitch_devices::{Axes, Kind};
use tracestitch_input::{Control, Down, Habits, Preferences, Preferred, Source, Target, Wire};
use tracestitch_panels::egui::{self, Align2, CollapsingHeader, Sense, Slider, SliderClamping, Stroke, Ui, pos2, vec2};
use tracestitch_panels::theme::{self, ACCENT, FAINT, HOVER, MUTED, RADIUS, TEXT, WELL};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, icon};
use tracestitch_pen::{LastPen, PenSettings};
use tracestitch_spacemouse::{Controller, GamepadSettings, Gamepads, Hands, KeySettings, SpaceMouseSettings};

use super::{Steering, bindings};

const AXES: [&str; 6] = ["Right", "Up", "Nearer", "Tip", "Spin", "Roll"];
const LABEL: f32 = 76.0;

type Edited<'w, S> = ResMut<'w, Preferred<S>>;

pub fn status(InMut(ui): InMut<Ui>, mut desk: Desk, steering: Res<Steering>) {
    let lock = if steering.locks_translation || steering.locks_rotation { icon::LOCK_SIMPLE } else { "" };
    let caption = format!("{:?} {lock}", steering.target(&desk.settings));
    let next = Action::Control(Control::NextTarget);
    desk.control(ui, next, |ui| widgets::button(ui, 0.0, next.icon(), caption.trim_end(), Emphasis::Quiet));
}

pub fn other_hand(InMut(ui): InMut<Ui>, mut desk: Desk, steering: Res<Steering>) {
    widgets::heading(ui, "The other hand moves");
    let target = steering.target(&desk.settings);
    let mut buttons = |ui: &mut Ui, row: &[(Control, &str, bool)]| {
        widgets::grid(ui, row.len(), row.iter().copied(), |ui, width, (control, caption, is_on)| {
            let emphasis = Emphasis::on_if(is_on, Emphasis::Plain);
            desk.control(ui, Action::Control(control), |ui| widgets::button(ui, width, "", caption, emphasis));
        });
    };
    let targets = [(Target::View, "View"), (Target::Guide, "Guide"), (Target::Objects, "Objects")];
    buttons(ui, &targets.map(|(each, caption)| (Control::Steer(each), caption, each == target)));
    let locks = [
        (Control::LockTranslation, "Lock sliding", steering.locks_translation),
        (Control::LockRotation, "Lock turning", steering.locks_rotation),
        (Control::Reset, "Reset", false),
    ];
    buttons(ui, &locks);
}

pub fn devices(
    InMut(ui): InMut<Ui>,
    (mut pen, last): (Edited<PenSettings>, Res<LastPen>),
    (mut puck, mut pad, mut keys): (Edited<SpaceMouseSettings>, Edited<GamepadSettings>, Edited<KeySettings>),
    (hands, gamepads, wire, down): (Res<Hands>, Res<Gamepads>, Res<Wire>, Res<Down>),
    (mut habits, preferences): (Edited<Habits>, Res<Preferences>),
    mut shown: Local<Option<Source>>,
) {
    widgets::heading(ui, "Devices");
    let shown = shown.get_or_insert(Source::Pen);
    let kinds = [
        (Source::Pen, "Pen"),
        (Source::SpaceMouse, "3D mouse"),
        (Source::Gamepad, "Gamepad"),
        (Source::Keyboard, "Keys"),
    ];
    widgets::grid(ui, 4, kinds, |ui, width, (source, caption)| {
        if widgets::choice(ui, width, caption, *shown == source) {
            *shown = source;
        }
    });
    let found = |ui: &mut Ui, names: Vec<&str>, more: String| match names.is_empty() {
        true => widgets::note(ui, "None found. If one is plugged in, run “tracestitch devices” to see why."),
        false => widgets::note(ui, names.join(", ") + &more),
    };
    match *shown {
        Source::SpaceMouse => {
            let names = wire.plugged(Kind::SpaceMouse).map(|device| device.name.as_str());
            found(ui, names.collect(), hands.battery.map(|charge| format!(", battery {charge}%")).unwrap_or_default());
            controller(ui, &mut puck.0, &hands, &down);
        }
        Source::Gamepad => {
            found(ui, gamepads.names().collect(), String::new());
            controller(ui, &mut pad.0, &hands, &down);
        }
        Source::Keyboard => {
            widgets::note(
                ui,
                "Hold the arrows to slide, and with Shift to turn. Page Up and Page Down pull and push; Home and End roll.",
            );
            axes(ui, hands.deflection(Source::Keyboard), 0.0, None);
            slider(ui, "Speed", &mut keys.speed, GamepadSettings::SPEED);
        }
        _ => pen_section(ui, &mut pen, &last, &down),
    }
    widgets::switch(ui, &mut habits.left_handed, "Left-handed layout");
    let logging = widgets::switch(ui, &mut habits.log_commands, "Log commands and their devices");
    if let Some(path) = preferences.log() {
        logging.on_hover_text(path.display().to_string());
    }
    if let Some(fault) = &preferences.fault {
        widgets::note(ui, format!("Changes last only until the window closes: {fault}"));
    }
}

fn pen_section(ui: &mut Ui, settings: &mut PenSettings, last: &LastPen, down: &Down) {
    let report = last.report.filter(|report| report.in_range);
    let state = report.map_or("Bring a pen near to see its pressure.".into(), |report| {
        let (end, [right, near]) = (if report.eraser { "Eraser" } else { "Tip" }, report.tilt);
        format!("{end}, pressure {:.0}%, tilt {right:.0}° and {near:.0}°", 100.0 * report.pressure)
    });
    widgets::note(ui, state);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 84.0), Sense::hover());
    let (painter, plot) = (ui.painter(), rect.shrink(10.0));
    let at = |pressure: f64| plot.lerp_inside(vec2(pressure as f32, 1.0 - settings.pressure.width(pressure) as f32));
    painter.rect_filled(rect, RADIUS, *WELL);
    painter.text(plot.left_top(), Align2::LEFT_TOP, "Brush radius", theme::text(11.5), *FAINT);
    painter.text(plot.right_bottom(), Align2::RIGHT_BOTTOM, "Pressure", theme::text(11.5), *FAINT);
    painter.line((0..=80).map(|step| at(f64::from(step) / 80.0)).collect(), Stroke::new(1.5, *TEXT));
    if let Some(report) = report {
        painter.circle_filled(at(report.pressure), 4.5, *ACCENT);
    }
    slider(ui, "Lightest", &mut settings.pressure.lightest, PenSettings::LIGHTEST);
    slider(ui, "Full at", &mut settings.pressure.full_at, PenSettings::FULL_AT);
    slider(ui, "Firmness", &mut settings.pressure.firmness, PenSettings::FIRMNESS);
    CollapsingHeader::new("Buttons and pie menu").show_unindented(ui, |ui| {
        for (name, text) in
            PenSettings::BUTTONS.into_iter().zip([&mut settings.lower_button, &mut settings.upper_button])
        {
            bindings::row(ui, name, down.on(Source::Pen).any(|held| held == name), text);
        }
        for (place, text) in settings.pie.iter_mut().enumerate() {
            bindings::row(ui, &format!("slice {}", place + 1), false, text);
        }
    });
    widgets::switch(ui, &mut settings.raw_hid, "Read the tablet as raw HID")
        .on_hover_text("For a pen that gives no pressure otherwise. The tablet then stands for this window.");
}

fn controller<C: Controller>(ui: &mut Ui, settings: &mut C, hands: &Hands, down: &Down) {
    let (response, buttons) = settings.parts();
    axes(ui, hands.deflection(C::SOURCE), response.dead_zone, Some(&mut response.inverted));
    slider(ui, "Sliding", &mut response.slide_speed, C::SPEED);
    slider(ui, "Turning", &mut response.turn_speed, C::SPEED);
    slider(ui, "Dead zone", &mut response.dead_zone, C::DEAD_ZONE);
    slider(ui, "Curve", &mut response.curve, C::CURVE);
    CollapsingHeader::new("Buttons").id_salt(C::NAME).show_unindented(ui, |ui| {
        widgets::note(ui, "Press a button to see its name, or to add it.");
        for (name, text) in C::DEFAULTS.iter().copied().chain(down.on(C::SOURCE).map(|name| (name, ""))) {
            buttons.entry(name.into()).or_insert(text.into());
        }
        for (name, text) in buttons {
            bindings::row(ui, name, down.on(C::SOURCE).any(|held| held == name), text);
        }
    });
}

/// A bar for each axis, with its dead zone, and a switch that inverts it.
fn axes(ui: &mut Ui, deflection: Axes, dead_zone: f64, mut inverted: Option<&mut [bool; 6]>) {
    widgets::grid(ui, 2, [0, 3, 1, 4, 2, 5], |ui, width, axis| {
        let (rect, _) = ui.allocate_exact_size(vec2(width - theme::ROW - 5.0, theme::ROW), Sense::hover());
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, AXES[axis], theme::text(13.0), *MUTED);
        let bar = egui::Rect::from_min_max(
            pos2(rect.left() + 46.0, rect.center().y - 5.0),
            rect.right_center() + vec2(0.0, 5.0),
        );
        let part = |from: f64, to: f64| {
            let [from, to] = [from, to].map(|value| bar.center().x + 0.5 * bar.width() * value.clamp(-1.0, 1.0) as f32);
            egui::Rect::from_x_y_ranges(from.min(to)..=from.max(to), bar.y_range())
        };
        ui.painter().rect(bar, 3, *WELL, (1.0, *theme::LINE), egui::StrokeKind::Inside);
        ui.painter().rect_filled(part(-dead_zone.max(0.02), dead_zone.max(0.02)), 0, *HOVER);
        ui.painter().rect_filled(part(0.0, deflection[axis]), 2, *ACCENT);
        match &mut inverted {
            Some(inverted) => {
                let button =
                    widgets::button(ui, 0.0, icon::PLUS_MINUS, "", Emphasis::on_if(inverted[axis], Emphasis::Quiet));
                inverted[axis] ^= button.on_hover_text("Invert this axis").clicked();
            }
            None => _ = ui.allocate_space(vec2(theme::ROW, 0.0)),
        }
    });
}

fn slider(ui: &mut Ui, label: &str, value: &mut f64, range: RangeInclusive<f64>) {
    ui.horizontal(|ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(LABEL, 24.0), Sense::hover());
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, label, theme::text(13.0), *MUTED);
        ui.spacing_mut().slider_width = ui.available_width() - 60.0;
        let is_ratio = *range.end() > 2.0;
        ui.add(Slider::new(value, range).logarithmic(is_ratio).fixed_decimals(2).clamping(SliderClamping::Edits));
    });
}
