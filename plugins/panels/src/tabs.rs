//! The tabs of the side bar, and what the Surfaces and View tabs hold.

use bevy::prelude::InMut;
use bevy_egui::egui::{Align2, Color32, Rect, ScrollArea, Sense, Shape, Stroke, Ui, UiBuilder, vec2};
use tracestitch_model::commands::mending::Check;
use tracestitch_model::language::Group;
use tracestitch_viewport::palette::{self, Rgb};
use tracestitch_viewport::{Side, Upright};
use tracestitch_workbench::Tool;

use crate::actions::{Action, SHADINGS, STEREOS, THEMES};
use crate::desk::Desk;
use crate::rail::Recent;
use crate::status::figure;
use crate::theme::{self, ACCENT, LINE, MUTED, TEXT};
use crate::widgets::{self, Emphasis, choice, grid};
use crate::{Room, Slot};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tab {
    Curves,
    #[default]
    Surfaces,
    View,
    Devices,
}

#[derive(Default)]
pub struct Tabs {
    pub current: Tab,
    /// Whether the tool in hand was one for curves.
    was_drafting: bool,
}

impl Tabs {
    /// The Curves and Surfaces tabs go with their tools: taking up the one brings the other.
    pub fn show(&mut self, ui: &mut Ui, room: &mut Room, recent: &Recent) {
        let is_drafting = room.desk().settings.tool.is_for_curves();
        if std::mem::replace(&mut self.was_drafting, is_drafting) != is_drafting {
            self.current = if is_drafting { Tab::Curves } else { Tab::Surfaces };
        }
        let mut tabs = vec![Tab::Curves, Tab::Surfaces, Tab::View];
        tabs.extend(Slot::Section(Tab::Devices).is_filled(room.world).then_some(Tab::Devices));
        if let Some(tab) = self.strip(ui, &tabs) {
            self.current = tab;
            if tab == if is_drafting { Tab::Surfaces } else { Tab::Curves } {
                let first = if is_drafting { Tool::Trace } else { Tool::Follow };
                let tool = recent.latest(|tool| tool.is_for_curves() != is_drafting).unwrap_or(first);
                room.desk().act(Action::Tool(tool));
            }
        }
        let own = Slot::Sidebar(room.desk().settings.tool);
        let is_own = self.current == Tab::Curves && own.is_filled(room.world);
        let slot = if is_own { own } else { Slot::Section(self.current) };
        // The scroll bar goes in the margin, where it covers nothing.
        let room_left = ui.available_rect_before_wrap();
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(room_left.with_max_x(room_left.right() + 10.0)));
        ScrollArea::vertical().id_salt(format!("{slot:?}")).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(room_left.width());
            ui.spacing_mut().item_spacing = vec2(5.0, 5.0);
            slot.show(ui, room.world);
        });
    }

    /// Returns the tab that was clicked.
    fn strip(&self, ui: &mut Ui, tabs: &[Tab]) -> Option<Tab> {
        let (width, mut clicked) = (ui.available_width() / tabs.len() as f32, None);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for &tab in tabs {
                let (rect, response) = ui.allocate_exact_size(vec2(width.floor(), 38.0), Sense::click());
                clicked = clicked.or(response.clicked().then_some(tab));
                let ink =
                    if self.current == tab || response.hovered() || response.has_focus() { *TEXT } else { *MUTED };
                ui.painter().text(rect.center(), Align2::CENTER_CENTER, format!("{tab:?}"), theme::text(14.5), ink);
                let line = if self.current == tab { Stroke::new(2.0, *ACCENT) } else { Stroke::new(1.0, *LINE) };
                ui.painter().hline(rect.x_range(), rect.bottom() - 1.0, line);
            }
        });
        clicked
    }
}

fn traces(ui: &mut Ui, desk: &mut Desk) {
    // In the smallest window, all above is in sight and nothing below is.
    ui.add_space(12.0);
    widgets::heading(ui, "Traces");
    buttons(ui, desk, 4, Action::commands(Group::Trace));
    let traces = desk.traces.0.iter().map(|&(id, length)| (desk.name_of(id).to_owned(), length));
    lengths(ui, traces.collect(), "None yet. Draw on a guide with the Trace tool.");
    widgets::switch(ui, &mut desk.display.traces, "Show traces");

    widgets::heading(ui, "Intersection curves");
    let pairs = desk
        .crossings
        .pairs
        .iter()
        .map(|&([a, b], length)| (format!("{} × {}", desk.name_of(a), desk.name_of(b)), length));
    lengths(ui, pairs.collect(), "None. Push two guides into each other with the Move tool.");
    widgets::switch(ui, &mut desk.display.crossings, "Show intersection curves");

    widgets::heading(ui, "Borders");
    widgets::switch(ui, &mut desk.display.borders, "Outline open borders");
}

fn lengths(ui: &mut Ui, rows: Vec<(String, f64)>, if_none: &str) {
    theme::well().inner_margin(8).show(ui, |ui| {
        ui.set_width(ui.available_width());
        if rows.is_empty() {
            widgets::note(ui, if_none);
        }
        for (name, length) in rows {
            let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
            let length = format!("{} long", figure(length));
            let taken = ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, length, theme::text(12.5), *MUTED);
            widgets::clipped(ui.painter(), rect.left_center(), rect.width() - taken.width() - 8.0, &name, 13.5, *TEXT);
        }
    });
}

pub fn surfaces(InMut(ui): InMut<Ui>, mut desk: Desk) {
    let desk = &mut desk;
    for group in [Group::Create, Group::Region, Group::Stitch, Group::Shape] {
        widgets::heading(ui, &group.title());
        let check = (group == Group::Shape).then_some(Action::Command(Check::DECLARATION));
        buttons(ui, desk, 3, Action::commands(group).filter(|action| action.tool().is_none()).chain(check));
    }
    traces(ui, desk);
}

pub fn view(InMut(ui): InMut<Ui>, mut desk: Desk) {
    widgets::heading(ui, "Look from");
    let sides = [Side::Front, Side::Right, Side::Top, Side::Back, Side::Left, Side::Bottom, Side::Iso];
    let sides =
        sides.into_iter().filter_map(|side| Action::commands(Group::View).find(|each| each.side() == Some(side)));
    grid(ui, 3, sides.chain([Action::Fit, Action::FitChosen]), |ui, width, action| {
        let emphasis = Emphasis::on_if(desk.is_on(action), Emphasis::Plain);
        desk.control(ui, action, |ui| widgets::button(ui, width, "", &action.caption(), emphasis));
    });
    grid(ui, 2, [("Perspective", true), ("Orthographic", false)], |ui, width, (caption, perspective)| {
        if choice(ui, width, caption, desk.lens.perspective == perspective) {
            desk.lens.perspective = perspective;
        }
    });
    grid(ui, 2, [("Z is up", Upright::Z), ("Y is up", Upright::Y)], |ui, width, (caption, upright)| {
        if choice(ui, width, caption, desk.lens.upright == upright) {
            desk.lens.upright = upright;
            desk.lens.look_from(Side::Corner);
            desk.act(Action::Fit);
        }
    });

    widgets::heading(ui, "Display");
    grid(ui, 3, SHADINGS.into_iter().chain(STEREOS), |ui, width, action| {
        let emphasis = Emphasis::on_if(desk.is_on(action), Emphasis::Plain);
        desk.control(ui, action, |ui| widgets::tile(ui, vec2(width, 54.0), action.icon(), &action.caption(), emphasis));
    });
    buttons(ui, &mut desk, 2, THEMES.into_iter().chain([Action::Zebra, Action::SavePicture]));
    widgets::switch(ui, &mut desk.display.grid, "Grid");

    widgets::heading(ui, "Legend");
    let legend = [
        ("Guide", palette::GUIDE, Pattern::Dots),
        ("Trace", palette::TRACE, Pattern::Line),
        ("Object", palette::OBJECT, Pattern::Plain),
        ("Live trace", palette::LIVE, Pattern::Thick),
        ("Selection", palette::SELECTION, Pattern::Stripes),
        ("Intersection", palette::CROSSING, Pattern::Dashes),
        ("Back side", palette::OBJECT_BACK, Pattern::Plain),
        ("Fault", palette::PROBLEM, Pattern::Thick),
    ];
    grid(ui, 2, legend, |ui, width, (name, colour, pattern)| {
        let (rect, _) = ui.allocate_exact_size(vec2(width, 20.0), Sense::hover());
        swatch(ui, Rect::from_min_size(rect.min + vec2(0.0, 2.0), vec2(26.0, 16.0)), colour, pattern);
        widgets::clipped(ui.painter(), rect.left_center() + vec2(34.0, 0.0), width - 34.0, name, 13.0, *MUTED);
    });
}

#[derive(Clone, Copy)]
enum Pattern {
    Plain,
    Dots,
    Stripes,
    Line,
    Thick,
    Dashes,
}

fn swatch(ui: &Ui, rect: Rect, colour: Rgb, pattern: Pattern) {
    let (painter, colour, across) =
        (ui.painter_at(rect), theme::plain(colour), [rect.left_center(), rect.right_center()]);
    if matches!(pattern, Pattern::Plain | Pattern::Dots | Pattern::Stripes) {
        painter.rect_filled(rect, 3, colour);
    } else {
        painter.rect_filled(rect, 3, theme::plain(palette::GROUND));
    }
    let steps = (0..6u8).map(|step| rect.left_top() + vec2(7.0 * f32::from(step), 0.0));
    match pattern {
        Pattern::Plain => {}
        Pattern::Dots => steps.flat_map(|top| [top + vec2(3.0, 4.5), top + vec2(6.5, 11.5)]).for_each(|dot| {
            painter.circle_filled(dot, 1.0, Color32::WHITE);
        }),
        Pattern::Stripes => steps.for_each(|top| {
            painter.line_segment([top, top + vec2(-16.0, 16.0)], (2.0, Color32::from_black_alpha(60)));
        }),
        Pattern::Line => _ = painter.line_segment(across, (1.5, colour)),
        Pattern::Thick => _ = painter.line_segment(across, (3.5, colour)),
        Pattern::Dashes => painter.extend(Shape::dashed_line(&across, (2.0, colour), 6.0, 4.0)),
    }
}

fn buttons(ui: &mut Ui, desk: &mut Desk, columns: usize, actions: impl Iterator<Item = Action>) {
    grid(ui, columns, actions, |ui, width, action| desk.button(ui, width, action, Emphasis::Plain));
}
