//! The sizes of pieces: their outlines on the canvas, and the side bar that holds their numbers.

use std::sync::Arc;

use bevy::prelude::*;
use tracestitch_curve::{Affine, Point, Vec2 as Offset};
use tracestitch_model::commands::grading::{ExportSizes, MakeSizes, NameSizes, Ungrade};
use tracestitch_model::constraints::{ElementNames, Grading, Part, Sizes};
use tracestitch_model::language::{name_text, number_text};
use tracestitch_model::{Command, Document, ObjectId};
use tracestitch_panels::egui::{Align, Id, Layout, RichText, Ui};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_panels::{Action, Desk, icon, theme};
use tracestitch_viewport::{Mark, palette};
use tracestitch_workbench::Tool;

use super::{Piecing, names};
use crate::window::constraints::elements::Elements;
use crate::window::constraints::typist::Typist;
use crate::window::drafting::{Table, rounded};

/// The other sizes in dashes, each with its name by the point that moves most.
pub fn nest(mut table: Table, piecing: Res<Piecing>) {
    let is_shown = table.settings.tool == Tool::Piece && !piecing.hides_sizes;
    let Some(document) = table.bench.pictured_document().filter(|_| is_shown) else { return };
    let (grading, mut lines, mut captions) = (&document.constraints().grading, Vec::new(), Vec::new());
    for (object, drawing, map) in document.drawings_in_plane().filter(|(object, ..)| document.is_graded(object.id)) {
        for (size, name) in grading.sizes.iter().enumerate().filter(|&(size, _)| size != grading.base) {
            for curve in document.graded(object.id, size).transformed(map).curves() {
                let points = curve.flatten(0.3 * table.pixel_at(curve.start()));
                lines.push(points.into_iter().chain(curve.is_closed().then(|| curve.start())).collect::<Vec<_>>());
            }
            let offset = |node| grading.offset(Part::Point.of(object.id.into(), node), size);
            let moved = drawing.nodes().filter_map(|node| Some((node.point, offset(node.id)?)));
            let most = moved.max_by(|a, b| a.1.hypot().total_cmp(&b.1.hypot()));
            captions.extend(most.map(|(point, offset)| (map * (point + offset), name.clone())));
        }
    }
    lines.into_iter().for_each(|line| table.dashes(line, palette::COMB));
    for (point, text) in captions {
        table.mark(point, |at| Mark::Caption { centre: at - Vec2::Y * 11.0, text, colour: palette::COMB });
    }
}

/// What the side bar shows. It lasts while a command runs.
#[derive(Default)]
pub struct Shown {
    grading: Arc<Grading>,
    chosen: Option<ElementNames>,
    graded: Vec<ObjectId>,
}

impl Shown {
    fn of(document: &Document, elements: &Elements) -> Self {
        let graded = document.drawings_in_plane().filter(|(object, ..)| document.is_graded(object.id));
        Self {
            grading: Arc::clone(&document.constraints().grading),
            chosen: (!elements.chosen.is_empty()).then(|| names(document, &elements.chosen)),
            graded: graded.map(|(object, ..)| object.id).collect(),
        }
    }
}

/// Rows of a label and a field. What is typed becomes part of a command's text.
struct Rows<'a, 'w> {
    desk: &'a mut Desk<'w>,
    typist: &'a mut Typist,
}

impl Rows<'_, '_> {
    fn text(&mut self, ui: &mut Ui, label: &str, shown: &str, hint: &'static str, line: impl Fn(&str) -> String) {
        let row = ui.horizontal(|ui| {
            ui.set_height(theme::ROW);
            ui.label(RichText::new(label).size(13.5));
            let field = |ui: &mut Ui| self.typist.field(ui, Id::new(("piece", label)), 170.0, shown, hint);
            ui.with_layout(Layout::right_to_left(Align::Center), field).inner
        });
        match row.inner.map(|typed| line(&typed).parse::<Command>()) {
            Some(Ok(command)) => self.desk.bench.ask(command),
            Some(Err(error)) => {
                self.desk.complain(error.to_string());
                self.typist.reopen();
            }
            None => {}
        }
    }

    fn offset(&mut self, ui: &mut Ui, label: &str, shown: Option<Offset>, line: impl Fn(&str) -> String) {
        let shown = shown.map(|by| [by.x, by.y].map(|part| number_text(rounded(part, 1e-9))).join("  "));
        let bracketed = |typed: &str| line(&format!("({})", typed.trim_matches(['(', ')'])));
        self.text(ui, label, &shown.unwrap_or_default(), "x  y", bracketed);
    }
}

pub fn panel(
    InMut(ui): InMut<Ui>,
    mut desk: Desk,
    elements: Res<Elements>,
    (mut piecing, mut typist): (ResMut<Piecing>, ResMut<Typist>),
    mut shown: Local<Shown>,
) {
    desk.bench.pictured_document().into_iter().for_each(|document| *shown = Shown::of(document, &elements));
    let (Shown { grading, chosen, graded }, unit) = (&*shown, desk.bench.summary().layout.unit.symbol());
    let (rows, sizes) = (&mut Rows { desk: &mut desk, typist: &mut typist }, Sizes(grading.sizes.clone()));
    widgets::heading(ui, "Sizes");
    rows.text(ui, "Smallest first", &sizes.to_string(), "S M L", |typed| format!("grade sizes {typed}"));
    widgets::grid(ui, sizes.0.len().min(6), sizes.0.iter().enumerate(), |ui, width, (size, name)| {
        let emphasis = Emphasis::on_if(size == grading.base, Emphasis::Plain);
        if widgets::button(ui, width, "", name, emphasis).on_hover_text("The size that is drawn").clicked() {
            rows.desk.bench.ask(NameSizes { sizes: sizes.clone(), base: Some(name.clone()) });
        }
    });
    let mut shows_sizes = !piecing.hides_sizes;
    if widgets::switch(ui, &mut shows_sizes, "Show all sizes").changed() {
        piecing.hides_sizes = !shows_sizes;
        ui.ctx().request_repaint();
    }
    ui.add_enabled_ui(!graded.is_empty(), |ui| {
        let (width, export) = (widgets::share(ui, 2), Action::Command(ExportSizes::DECLARATION));
        ui.horizontal(|ui| {
            let make = widgets::button(ui, width, icon::COPY, "Make drawings", Emphasis::Plain);
            if make.on_hover_text("Adds a drawing for each of the other sizes").clicked() {
                let drawings = graded.iter().map(|&id| rows.desk.name_of(id).into()).collect();
                rows.desk.bench.ask(MakeSizes { drawings });
            }
            let button = widgets::button(ui, width, icon::EXPORT, "Export…", Emphasis::Plain);
            if button.on_hover_text("Writes all sizes of the graded pieces to one SVG or DXF file").clicked() {
                rows.desk.bench.chosen.clone_from(graded);
                rows.desk.act(export);
            }
        });
    });
    widgets::heading(ui, &format!("Offsets in {unit}"));
    let Some(chosen) = chosen else { return widgets::note(ui, "Choose points to move or grade them by numbers.") };
    rows.offset(ui, "Move by", None, |by| format!("piece move {chosen} by {by}"));
    let are_points = elements.chosen.iter().all(|each| each.part == Part::Point);
    let Some(&first) = elements.chosen.first().filter(|&&it| are_points && elements.paper.find(it).is_some()) else {
        return;
    };
    let turn: Affine = elements.paper.map(first.owner).with_translation(Offset::ZERO);
    let in_plane = |own: Offset| turn * own.to_point() - Point::ORIGIN;
    let step = grading.rules.get(&first).map(|rule| in_plane(rule.step));
    rows.offset(ui, "Size to size", step, |by| format!("grade point {chosen} by {by}"));
    for (size, name) in sizes.0.iter().enumerate().filter(|&(size, _)| size != grading.base) {
        let (label, offset) = (format!("{} to {name}", sizes.0[grading.base]), grading.offset(first, size));
        rows.offset(ui, &label, offset.map(in_plane), |by| {
            format!("grade point {chosen} by {by} for {}", name_text(name))
        });
    }
    let has_rules = elements.chosen.iter().any(|point| grading.rules.contains_key(point));
    if has_rules
        && widgets::button(ui, ui.available_width(), icon::BROOM, "Clear the grading", Emphasis::Plain).clicked()
    {
        desk.bench.ask(Ungrade { elements: chosen.clone() });
    }
}
