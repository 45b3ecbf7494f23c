//! The side bar of the constrain tool: how the drawing stands, its constraints and its definitions.

use bevy::prelude::{InMut, Local, Res, ResMut};
use tracestitch_model::commands::constraining::{Constrain, Define, Edit, Remove, SwitchOff, SwitchOn, Undefine};
use tracestitch_model::constraints::{Formula, Number, Standing};
use tracestitch_panels::egui::{Align, Align2, Id, Layout, Rect, RichText, Sense, Ui, UiBuilder, vec2};
use tracestitch_panels::theme::{self, FAINT, MUTED, TEXT};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, figure, icon};
use tracestitch_viewport::palette;
use tracestitch_workbench::Tool;

use super::Constraining;
use super::ledger::{Ledger, Row};
use super::typist::Typist;

const ROW_HEIGHT: f32 = 50.0;

pub fn show(
    InMut(ui): InMut<Ui>,
    mut desk: Desk,
    ledger: Res<Ledger>,
    (mut state, mut typist): (ResMut<Constraining>, ResMut<Typist>),
    mut scrolled_to: Local<Option<Number>>,
) {
    widgets::heading(ui, "Constraints");
    standing(ui, &ledger);
    let hint = "Type one, as in length line = 40";
    if let Some(text) = typist.field(ui, Id::new("new constraint"), f32::INFINITY, "", hint) {
        desk.bench.ask(Constrain { formula: Formula(text) });
    }
    let (pointed, is_new) = (state.pointed.take(), std::mem::replace(&mut *scrolled_to, state.opened) != state.opened);
    if !ledger.rows.is_empty() {
        theme::well().show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for row in ledger.rows.iter().rev() {
                let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                let is_opened = state.opened == Some(row.line.number);
                if is_opened && is_new {
                    ui.scroll_to_rect(rect, None);
                }
                if ui.is_rect_visible(rect) {
                    let is_pointed = ui.rect_contains_pointer(rect);
                    state.pointed = state.pointed.or(is_pointed.then_some(row.line.number));
                    if is_pointed || is_opened {
                        ui.painter().rect_filled(rect, theme::RADIUS, *theme::CARD);
                    }
                    constraint(ui, rect, row, &mut typist, &mut desk);
                }
            }
        });
    }
    if pointed != state.pointed {
        ui.ctx().request_repaint();
    }
    definitions(ui, &ledger, &mut typist, &mut desk);
}

fn standing(ui: &mut Ui, ledger: &Ledger) {
    let counted = |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
    let line = |ui: &mut Ui, icon: &str, text: String, colour| {
        ui.label(RichText::new(format!("{icon}  {text}")).size(13.5).color(colour));
    };
    let conflicts = ledger.rows.iter().filter(|row| row.line.standing == Standing::Conflicts).count();
    match ledger.report.freedom {
        _ if ledger.rows.is_empty() => widgets::note(ui, "None yet. Click points, lines or arcs to see what fits."),
        0 if ledger.report.mobilities.is_empty() => widgets::note(ui, "None of them is in force."),
        0 => line(ui, icon::CHECK_CIRCLE, "Fully determined".into(), theme::colour(palette::CROSSING)),
        count => {
            let text = format!("{} of freedom left", counted(count, "degree", "degrees"));
            line(ui, icon::ARROWS_OUT_CARDINAL, text, *TEXT);
        }
    }
    if ledger.report.redundancy > 0 {
        let text = format!("{} more than needed", counted(ledger.report.redundancy, "condition", "conditions"));
        line(ui, icon::STACK, text, *MUTED);
    }
    if conflicts > 0 {
        let text = counted(conflicts, "constraint conflicts", "constraints conflict");
        line(ui, icon::WARNING, text, theme::colour(palette::PROBLEM));
    }
}

fn constraint(ui: &mut Ui, rect: Rect, row: &Row, typist: &mut Typist, desk: &mut Desk) {
    let number = row.line.number;
    let id = Id::new(("constraint", number));
    let within =
        |ui: &mut Ui, rect: Rect, layout| ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect).layout(layout));
    if typist.is_open(id) {
        let ui = &mut within(ui, rect.shrink(4.0), Layout::left_to_right(Align::Center));
        let typed = typist.field(ui, id, f32::INFINITY, &row.text, "");
        return typed.into_iter().for_each(|text| desk.bench.ask(Edit { number: number.0, formula: Formula(text) }));
    }
    if ui.interact(rect, id.with("row"), Sense::click()).on_hover_text(&row.text).clicked() {
        typist.open(id);
        ui.ctx().request_repaint();
    }
    let (painter, ink) = (ui.painter(), if row.constraint.off { *FAINT } else { *TEXT });
    let top = rect.left_top() + vec2(8.0, 15.0);
    let left = widgets::clipped(painter, top, 50.0, &number.to_string(), 12.5, row.colour()).right().max(top.x + 14.0);
    let (left, width) = (top + vec2(left - top.x + 6.0, 0.0), rect.right() - left - 14.0);
    match &row.dimension {
        // It is the value that must not be cut off.
        Some(dimension) => {
            let sign = if dimension.sign.is_empty() { "= " } else { dimension.sign };
            let value = format!(" {sign}{}", dimension.value);
            let needed = painter.layout_no_wrap(value.clone(), theme::text(13.0), ink).size().x.min(0.5 * width);
            let taken = widgets::clipped(painter, left, width - needed, &dimension.measure, 13.0, ink).width();
            widgets::clipped(painter, left + vec2(taken, 0.0), width - taken + 1.0, &value, 13.0, ink);
        }
        None => _ = widgets::clipped(painter, left, width, &row.text, 13.0, ink),
    }
    let colour = if row.line.standing == Standing::Conflicts { row.colour() } else { *MUTED };
    widgets::clipped(painter, left + vec2(0.0, 20.0), width - 52.0, &remark(row), 12.0, colour);
    let corner = Align2::RIGHT_BOTTOM.align_size_within_rect(vec2(60.0, theme::ROW), rect);
    let ui = &mut within(ui, corner, Layout::right_to_left(Align::Center));
    ui.spacing_mut().item_spacing.x = 0.0;
    bin(ui, row, desk);
    switch(ui, row, desk);
}

fn remark(row: &Row) -> String {
    let signed = |number: f64| format!("{}{}", if number > 0.0 { "+" } else { "" }, figure(number));
    let origin = if row.constraint.inferred { "Inferred" } else { "Exact" };
    match (row.line.standing, row.constraint.sigma, row.line.correction) {
        (Standing::Rests, ..) => "Its drawings are in different planes".into(),
        (Standing::Off, _, Some(miss)) if miss.abs() > 1e-9 => format!("Off, and missed by {}", signed(miss)),
        (Standing::Off, ..) => "Off".into(),
        (_, Some(sigma), Some(correction)) if correction.abs() > 1e-6 * sigma => {
            format!("± {}, corrected {} ({:.1} σ)", figure(sigma), signed(correction), correction.abs() / sigma)
        }
        (_, Some(sigma), _) => format!("± {}, no correction", figure(sigma)),
        (Standing::Redundant, ..) => format!("{origin}, overlaps with others"),
        _ => origin.into(),
    }
}

fn icon_button(ui: &mut Ui, icon: &str, help: &str) -> bool {
    widgets::button(ui, 0.0, icon, "", Emphasis::Quiet).on_hover_text(help).clicked()
}

pub fn switch(ui: &mut Ui, row: &Row, desk: &mut Desk) {
    let number = row.line.number.0;
    match row.constraint.off {
        true if icon_button(ui, icon::TOGGLE_LEFT, "Switch on") => desk.bench.ask(SwitchOn { number }),
        false if icon_button(ui, icon::TOGGLE_RIGHT, "Switch off") => desk.bench.ask(SwitchOff { number }),
        _ => {}
    }
}

pub fn bin(ui: &mut Ui, row: &Row, desk: &mut Desk) {
    if icon_button(ui, icon::TRASH, "Delete") {
        desk.bench.ask(Remove { number: row.line.number.0 });
    }
}

fn definitions(ui: &mut Ui, ledger: &Ledger, typist: &mut Typist, desk: &mut Desk) {
    widgets::heading(ui, "Named values and relations");
    let mut typed = None;
    for (name, text) in &ledger.definitions {
        ui.horizontal(|ui| {
            let width = ui.available_width() - theme::ROW - 6.0;
            typed = typist.field(ui, Id::new(("definition", name)), width, text, "").or(typed.take());
            if icon_button(ui, icon::TRASH, "Delete") {
                desk.bench.ask(Undefine { name: name.clone() });
            }
        });
    }
    let new = typist.field(ui, Id::new("new definition"), f32::INFINITY, "", "Define one, as in width = 40");
    new.or(typed).into_iter().for_each(|text| desk.bench.ask(Define { formula: Formula(text) }));
}

/// With another tool in hand, the status bar tells that there are constraints, and leads to them.
pub fn count(InMut(ui): InMut<Ui>, mut desk: Desk, mut count: Local<usize>) {
    *count = desk.bench.document().map_or(*count, |document| document.constraints().iter().count());
    if *count > 0 && desk.settings.tool != Tool::Constrain {
        let (action, caption) = (Action::Tool(Tool::Constrain), count.to_string());
        desk.control(ui, action, |ui| widgets::button(ui, 0.0, action.icon(), &caption, Emphasis::Quiet));
    }
}
