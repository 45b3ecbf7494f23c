//! One row of a form: what it starts with, how it is edited and how a script would spell it.

use std::path::Path;

use bevy_egui::egui::text::{CCursor, CCursorRange};
use bevy_egui::egui::{Align2, ComboBox, RichText, Ui, vec2};
use tracestitch_model::language::{Group, Kind, Parameter, number_text, path_text};
use tracestitch_model::{Declaration, ObjectId};
use tracestitch_viewport::{Lens, round_length};
use tracestitch_workbench::{Item, Summary, Workbench};

use crate::actions::capitalised;
use crate::theme::{self, FAINT};
use crate::widgets;

/// The diagonal of a scene that the declared sizes of new shapes suit.
const USUAL_SCENE: f64 = 70.0;
const PLANE_POINTS: &str = "(0 0) (40 30) (80 0)";
const AXES: [&str; 3] = ["X", "Y", "Z"];

#[derive(Clone)]
pub struct Field {
    pub parameter: &'static Parameter,
    pub entry: Entry,
}

#[derive(Clone)]
pub enum Entry {
    Objects(Vec<ObjectId>),
    Text(String),
    /// Goes into the command as it is typed.
    Script(String),
    /// As typed. All empty leaves the parameter out.
    Numbers(Vec<String>),
    Choice(Option<&'static str>),
    Flag(bool),
}

impl Field {
    pub fn new(command: &Declaration, parameter: &'static Parameter, bench: &Workbench, lens: &Lens) -> Self {
        let entry = match parameter.kind {
            Kind::Object | Kind::Objects => Entry::Objects(Vec::new()),
            Kind::Text if !parameter.optional => {
                Entry::Text(bench.chosen_items().next().map(|item| item.object.name.clone()).unwrap_or_default())
            }
            Kind::Text | Kind::Path { .. } => Entry::Text(String::new()),
            Kind::PlanePoints | Kind::Custom(_) if parameter.optional => Entry::Script(String::new()),
            Kind::PlanePoints => Entry::Script(PLANE_POINTS.into()),
            Kind::Custom(syntax) => Entry::Script(syntax.example.into()),
            Kind::Choice(words) => Entry::Choice(parameter.default.or((!parameter.optional).then_some(words[0]))),
            Kind::Flag => Entry::Flag(false),
            kind => {
                let count = match kind {
                    Kind::Number | Kind::Count => 1,
                    Kind::PlanePoint | Kind::PlaneOffset => 2,
                    _ => 3,
                };
                let numbers = suggestion(command, parameter, bench.summary(), lens);
                let text = |place: usize| numbers.get(place).or(numbers.first()).map(|&x| number_text(x + 0.0));
                Entry::Numbers((0..count).map(|place| text(place).unwrap_or_default()).collect())
            }
        };
        Self { parameter, entry }
    }

    pub fn is_needed_object(&self) -> bool {
        self.parameter.kind == Kind::Object && !self.parameter.optional
    }

    pub fn choose(&mut self, ids: &[ObjectId]) {
        if let Entry::Objects(chosen) = &mut self.entry {
            *chosen = ids.to_vec();
        }
    }

    pub fn words(&self, summary: &Summary) -> Result<String, String> {
        let Parameter { label, keyword, optional, .. } = *self.parameter;
        // In quotes, as a path always is, no name can be taken for a keyword.
        let quoted = |name: &str| path_text(Path::new(name));
        let value = match &self.entry {
            Entry::Objects(ids) => {
                let names = ids.iter().filter_map(|&id| summary.item(id)).map(|item| quoted(&item.object.name));
                names.collect::<Vec<_>>().join(" ")
            }
            Entry::Text(text) if text.trim().is_empty() => String::new(),
            Entry::Text(text) => quoted(text.trim()),
            Entry::Script(text) => text.trim().into(),
            Entry::Numbers(texts) if texts.iter().all(|text| text.trim().is_empty()) => String::new(),
            Entry::Numbers(texts) => {
                let read = |text: &String| match text.trim().replace(',', ".").parse::<f64>() {
                    Ok(number) if number.is_finite() => Ok(number_text(number)),
                    _ if text.trim().is_empty() => Err(format!("{label}: give all {} numbers", texts.len())),
                    _ => Err(format!("{label}: `{text}` is not a number")),
                };
                let numbers = texts.iter().map(read).collect::<Result<Vec<_>, _>>()?.join(" ");
                if texts.len() == 1 { numbers } else { format!("({numbers})") }
            }
            Entry::Choice(word) => word.unwrap_or_default().into(),
            Entry::Flag(on) => if *on { self.parameter.name } else { "" }.into(),
        };
        match keyword {
            _ if value.is_empty() && !optional => Err(format!("{label}: this is needed")),
            Some(keyword) if !value.is_empty() => Ok(format!("{keyword} {value}")),
            _ => Ok(value),
        }
    }

    /// The first text box that finds `wants_focus` set takes the keyboard, and clears it.
    pub fn show(&mut self, ui: &mut Ui, offered: &[&Item], wants_focus: &mut bool) {
        let Parameter { label, kind, optional, .. } = *self.parameter;
        if !matches!(self.entry, Entry::Flag(_)) {
            ui.add_space(3.0);
            widgets::note(ui, label);
            ui.add_space(-3.0);
        }
        match &mut self.entry {
            Entry::Flag(on) => _ = widgets::switch(ui, on, label),
            Entry::Text(text) => text_box(ui, text, ui.available_width(), "optional", wants_focus),
            Entry::Script(text) => {
                let example = if let Kind::Custom(syntax) = kind { syntax.example } else { PLANE_POINTS };
                let hint = format!("{}as in {example}", if optional { "optional, " } else { "" });
                text_box(ui, text, ui.available_width(), &hint, wants_focus);
            }
            Entry::Objects(ids) if kind == Kind::Object => one_object(ui, ids, offered, optional),
            Entry::Objects(ids) => several_objects(ui, ids, offered),
            Entry::Choice(choice) => {
                let Kind::Choice(words) = kind else { return };
                let captions: Vec<String> = words.iter().map(|word| capitalised(word)).collect();
                if let Some(place) = one_of(ui, &captions, words.iter().position(|word| Some(*word) == *choice)) {
                    let may_be_none = optional && self.parameter.default.is_none();
                    *choice = Some(words[place]).filter(|word| !may_be_none || Some(*word) != *choice);
                }
            }
            Entry::Numbers(texts) => {
                if kind == Kind::Direction {
                    let axis = |axis| (0..3).map(|place| u8::from(place == axis).to_string()).collect::<Vec<_>>();
                    let clicked = one_of(ui, &AXES, (0..3).position(|each| axis(each) == *texts));
                    *texts = clicked.map_or_else(|| texts.clone(), axis);
                }
                let (width, has_axes) = (widgets::share(ui, texts.len()), texts.len() > 1);
                let wants_focus = if kind == Kind::Direction { &mut false } else { wants_focus };
                ui.horizontal(|ui| {
                    for (text, axis) in texts.iter_mut().zip(AXES) {
                        text_box(ui, text, width, if has_axes { "" } else { "optional" }, wants_focus);
                        // A long number needs the room.
                        if has_axes && text.len() < 8 {
                            let right = ui.min_rect().right_center() - vec2(8.0, 0.0);
                            ui.painter().text(right, Align2::RIGHT_CENTER, axis, theme::text(11.5), *FAINT);
                        }
                    }
                });
            }
        }
    }
}

/// Numbers that suit the scene, whether it is measured in micrometres or in kilometres. None leaves the field empty.
fn suggestion(command: &Declaration, parameter: &Parameter, summary: &Summary, lens: &Lens) -> Vec<f64> {
    let scene = summary.bounds();
    let size = if scene.diagonal() > 0.0 { scene.diagonal() } else { USUAL_SCENE };
    let step = 10f64.powf((size / 100.0).log10().floor());
    let tidy = |x: f64| format!("{:.12e}", (x / step).round() * step).parse().unwrap_or(x);
    let declared = parameter.default.map(|text| match AXES.iter().position(|axis| axis.eq_ignore_ascii_case(text)) {
        Some(axis) => (0..3).map(|place| f64::from(place == axis)).collect(),
        None => text.split(['(', ' ', ')']).filter_map(|word| word.parse().ok()).collect::<Vec<f64>>(),
    });
    match (parameter.name, parameter.kind, declared) {
        ("centre", Kind::Vector, Some(_)) if !scene.is_empty() => scene.centre().to_array().map(tidy).into(),
        (_, Kind::Number | Kind::Vector, Some(sizes)) if command.group == Group::Create => {
            sizes.iter().map(|x| round_length(x * size / USUAL_SCENE)).collect()
        }
        (_, Kind::PlanePoint, None) if !parameter.optional => {
            // Several points start apart, round the middle of the view.
            let points = command.parameters.iter().filter(|each| each.kind == Kind::PlanePoint);
            let (place, middle) = (
                points.take_while(|each| each.name != parameter.name).count(),
                summary.layout.plane.project(lens.target),
            );
            let step = round_length(lens.height / 8.0);
            vec![tidy(middle.x) + step * place as f64, tidy(middle.y) + step * (place % 2) as f64]
        }
        ("radius" | "first", Kind::Number, None) if command.group == Group::Draw => {
            vec![round_length(lens.height / 8.0)]
        }
        ("second", Kind::Number, None) => vec![round_length(lens.height / 12.0)],
        ("start", Kind::Number, None) => vec![0.0],
        ("end", Kind::Number, None) => vec![90.0],
        ("origin", Kind::Vector, _) => lens.target.to_array().into(),
        ("right", ..) => lens.right.to_array().into(),
        ("up", ..) => lens.up.to_array().into(),
        (_, _, Some(numbers)) => numbers,
        _ if parameter.optional => Vec::new(),
        ("degrees", ..) => vec![90.0],
        (_, Kind::Number, _) => vec![round_length(size / 100.0)],
        (_, Kind::Direction, _) => vec![1.0, 0.0, 0.0],
        (_, Kind::Count | Kind::Factors, _) => vec![1.0],
        _ => vec![0.0],
    }
}

/// Its text is selected when it gets the keyboard, so that typing replaces it.
fn text_box(ui: &mut Ui, text: &mut String, width: f32, hint: &str, wants_focus: &mut bool) {
    let length = text.chars().count();
    let mut output = widgets::field(text).desired_width(width).hint_text(RichText::new(hint).color(*FAINT)).show(ui);
    let takes_focus = std::mem::take(wants_focus);
    if takes_focus {
        output.response.request_focus();
    }
    if takes_focus || output.response.gained_focus() {
        output.state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(length))));
        output.state.store(ui.ctx(), output.response.id);
    }
}

/// A row of buttons. Returns the one that was clicked.
fn one_of(ui: &mut Ui, captions: &[impl AsRef<str>], on: Option<usize>) -> Option<usize> {
    let (width, mut clicked) = (widgets::share(ui, captions.len()), None);
    ui.horizontal(|ui| {
        for (place, caption) in captions.iter().enumerate() {
            clicked = clicked.or(widgets::choice(ui, width, caption.as_ref(), on == Some(place)).then_some(place));
        }
    });
    clicked
}

fn one_object(ui: &mut Ui, ids: &mut Vec<ObjectId>, offered: &[&Item], optional: bool) {
    let name = offered.iter().find(|item| ids.contains(&item.object.id)).map_or("None", |item| &item.object.name);
    ComboBox::from_id_salt("object").width(ui.available_width()).truncate().selected_text(name).show_ui(ui, |ui| {
        if optional {
            ui.selectable_value(ids, Vec::new(), "None");
        }
        for item in offered {
            ui.selectable_value(ids, vec![item.object.id], &item.object.name);
        }
    });
}

fn several_objects(ui: &mut Ui, ids: &mut Vec<ObjectId>, offered: &[&Item]) {
    bevy_egui::egui::ScrollArea::vertical().max_height(180.0).show(ui, |ui| {
        for object in offered.iter().map(|item| &item.object) {
            // The order counts, as for the sections of a loft.
            let place = ids.iter().position(|&id| id == object.id);
            let number = place.filter(|_| ids.len() > 1).map_or(String::new(), |place| format!("{}.  ", place + 1));
            let mut on = place.is_some();
            if widgets::switch(ui, &mut on, &(number + &object.name)).changed() {
                ids.retain(|&id| id != object.id);
                ids.extend(on.then_some(object.id));
            }
        }
    });
}
