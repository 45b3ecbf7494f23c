//! The card that asks for a command's arguments. Its rows come from the declaration.

mod choice;
mod field;
mod holes;

use std::collections::HashMap;

use bevy_egui::egui::{Align2, Context, Key, Rect, RichText, ScrollArea, Ui, vec2};
use tracestitch_curve::Curve;
use tracestitch_input::{Feedback, Tone};
use tracestitch_model::commands::objects::Guide;
use tracestitch_model::commands::regions::{Deselect, Keep};
use tracestitch_model::commands::surfacing::{Extrude, Project, Sweep};
use tracestitch_model::language::{Group, Kind, number_text};
use tracestitch_model::{Command, Declaration, ObjectId};
use tracestitch_viewport::{Lens, round_length};
use tracestitch_workbench::{Epoch, Item, Request, Tool, Workbench};

use self::choice::{is_axis, is_centreline, suits};
use self::field::{Entry, Field};
use self::holes::Holes;
use crate::actions::Action;
use crate::desk::Desk;
use crate::widgets::{self, Emphasis};
use crate::{notice, theme};

#[derive(Default)]
pub struct Forms {
    open: Option<Form>,
    /// The fields of each command as it last ran in this document.
    last_used: HashMap<(&'static str, Epoch), Vec<Field>>,
}

pub struct Form {
    command: &'static Declaration,
    fields: Vec<Field>,
    /// For a new shape: whether it becomes a guide.
    as_guide: Option<bool>,
    /// For an extrusion.
    holes: Holes,
    /// The chosen objects as the fields last followed them.
    chosen: Vec<ObjectId>,
    problem: Option<String>,
    frames_shown: u8,
    /// The form stays until its command has worked, so that a refused value can be mended.
    is_sent: bool,
}

impl Forms {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn open(&mut self, mut form: Form, bench: &Workbench) {
        let last = self.last_used.get(&(form.command.name, bench.summary().epoch));
        for (field, last) in form.fields.iter_mut().zip(last.into_iter().flatten()) {
            if !matches!(field.parameter.kind, Kind::Object | Kind::Objects | Kind::Text)
                && field.parameter.name != "caps"
            {
                field.entry = last.entry.clone();
            }
        }
        self.open = Some(form);
    }

    pub fn show(&mut self, context: &Context, canvas: Rect, desk: &mut Desk) {
        let worked = desk.bench.is_idle() && !desk.bench.last_failed();
        if let Some(form) = self.open.take_if(|form| form.is_sent && worked) {
            self.last_used.insert((form.command.name, desk.bench.summary().epoch), form.fields);
        }
        self.open.take_if(|form| {
            if form.is_sent && desk.bench.is_idle() {
                (form.is_sent, form.frames_shown) = (false, 0);
            }
            let at = canvas.left_top() + vec2(12.0, 64.0);
            !widgets::float(context, form.command.name, Align2::LEFT_TOP, at, 14, |ui| {
                let room = canvas.bottom() - at.y - 40.0;
                ScrollArea::vertical()
                    .max_height(room)
                    .min_scrolled_height(room)
                    .show(ui, |ui| form.show(ui, desk))
                    .inner
            })
        });
    }
}

impl Form {
    pub fn new(command: &'static Declaration, bench: &Workbench, lens: &Lens) -> Self {
        // Pen points come from tools.
        let typed = command.parameters.iter().filter(|parameter| !matches!(parameter.kind, Kind::Point | Kind::Points));
        let fields = typed.map(|parameter| Field::new(command, parameter, bench, lens)).collect();
        let as_guide = (command.group == Group::Create).then_some(true);
        let mut form = Self {
            command,
            fields,
            as_guide,
            holes: Holes::default(),
            chosen: Vec::new(),
            problem: None,
            frames_shown: 0,
            is_sent: false,
        };
        form.follow_choice(bench);
        // The hole is often drawn last, and so chosen.
        if let Some(outline) = form.extruded(bench).and_then(|item| holes::around(item, bench.summary())) {
            form.fields[0].choose(&[outline.object.id]);
        }
        form.suit_profile(bench);
        form
    }

    /// The commands, if there is nothing to ask. One that takes a single object is run on each chosen one.
    pub fn without_asking(&self, bench: &Workbench) -> Option<Vec<Command>> {
        let objects: Vec<&Field> =
            self.fields.iter().filter(|field| matches!(field.entry, Entry::Objects(_))).collect();
        let is_clear = !bench.chosen.is_empty() || bench.summary().items.len() == 1;
        match objects[..] {
            _ if Action::Command(self.command).opens_dialog() => None,
            [] => self.commands(bench).ok(),
            [only] if only.parameter.kind == Kind::Object && bench.chosen.len() > 1 => {
                let for_one = |&id| {
                    let mut fields = self.fields.clone();
                    fields.iter_mut().for_each(|field| field.choose(&[id]));
                    parsed(self.command, &fields, bench).ok()
                };
                bench.chosen.iter().map(for_one).collect()
            }
            [only] if is_clear || only.parameter.optional => self.commands(bench).ok(),
            _ => None,
        }
    }

    /// A closed profile gets caps, and an extrusion is deep enough to see. A sweep's path is its open curve.
    fn suit_profile(&mut self, bench: &Workbench) {
        let is_closed = |field: &Field| {
            let Entry::Objects(ids) = &field.entry else { return None };
            Some(bench.summary().item(*ids.first()?)?.drawing.as_ref()?.curves().iter().any(Curve::is_closed))
        };
        if self.command.name == Sweep::DECLARATION.name
            && let [profile, path, ..] = &mut self.fields[..]
            && (is_closed(profile), is_closed(path)) == (Some(false), Some(true))
        {
            std::mem::swap(&mut profile.entry, &mut path.entry);
        }
        let caps = self.fields.first().and_then(is_closed) == Some(true);
        let Some(Entry::Objects(ids)) = self.fields.first().map(|field| &field.entry) else { return };
        let profile =
            ids.first().and_then(|&id| bench.summary().item(id)).filter(|_| self.command.group == Group::Surface);
        let Some(item) = profile.filter(|item| item.drawing.is_some()) else { return };
        for field in &mut self.fields {
            match field.parameter.name {
                "caps" => field.entry = Entry::Flag(caps),
                "distance" => {
                    field.entry = Entry::Numbers(vec![number_text(round_length(item.bounds().diagonal() / 8.0))])
                }
                _ => {}
            }
        }
    }

    fn extruded<'a>(&self, bench: &'a Workbench) -> Option<&'a Item> {
        match &self.fields.first()?.entry {
            Entry::Objects(ids) if self.command.name == Extrude::DECLARATION.name => {
                bench.summary().item(*ids.first()?)
            }
            _ => None,
        }
    }

    fn commands(&self, bench: &Workbench) -> Result<Vec<Command>, String> {
        let mut fields = self.fields.clone();
        let name = fields.iter_mut().find_map(|field| match &mut field.entry {
            Entry::Text(name) if self.as_guide == Some(true) => Some(name),
            _ => None,
        });
        let guide = name.map(|name| {
            if name.trim().is_empty() {
                *name = bench.summary().free_name(self.command.name);
            }
            Guide { objects: vec![name.trim().into()] }.into()
        });
        // The selection would cover the surface that was kept from it.
        let uncover = (self.command.name == Keep::DECLARATION.name).then(|| Deselect {}.into());
        let own = parsed(self.command, &fields, bench)?;
        Ok(self.holes.gathering(bench.summary()).into_iter().chain([own]).chain(guide).chain(uncover).collect())
    }

    /// Returns whether the form stays open.
    fn show(&mut self, ui: &mut Ui, desk: &mut Desk) -> bool {
        if self.chosen != desk.bench.chosen && !self.is_sent {
            self.follow_choice(&desk.bench);
        }
        let action = Action::Command(self.command);
        ui.set_width(272.0);
        ui.label(RichText::new(format!("{}  {}", action.icon(), action.label())).size(17.0));
        // What follows about the fields of the result is for scripts.
        let sentences = self.command.help.split_inclusive(". ");
        let help: String = sentences.take_while(|it| !(it.contains("he result") && it.contains('`'))).collect();
        widgets::note(ui, help.trim_end().replace('`', ""));
        // A new card is measured unseen in its first frame, and cannot take the keyboard then.
        let mut wants_focus = self.frames_shown == 1;
        if self.frames_shown < 2 {
            self.frames_shown += 1;
            ui.ctx().request_repaint();
        }
        for field in &mut self.fields {
            let (summary, parameter) = (desk.bench.summary(), field.parameter);
            let may_serve = |item: &&Item| match is_axis(parameter) {
                true => item.drawing.is_some(),
                false => suits(self.command, parameter, item),
            };
            let offered: Vec<&Item> = summary.items.iter().filter(may_serve).collect();
            ui.push_id(parameter.name, |ui| field.show(ui, &offered, &mut wants_focus));
        }
        if let Some(profile) = self.extruded(&desk.bench) {
            self.holes.offer(ui, profile, desk.bench.summary());
        }
        if let Some(as_guide) = &mut self.as_guide {
            widgets::switch(ui, as_guide, "Make it a guide");
        }
        if let Some(problem) = self.problem.as_deref().or(desk.bench.objection()) {
            ui.label(
                RichText::new(notice::typeset(&Feedback::new(Tone::Error, problem)))
                    .size(12.5)
                    .color(theme::of_tone(Tone::Error).1),
            );
        }
        let wants_axis = self.fields.iter().any(|field| is_axis(field.parameter));
        if wants_axis && desk.bench.objection().is_some() && !desk.bench.summary().shown().any(is_centreline) {
            desk.button(ui, ui.available_width(), Action::Tool(Tool::Centreline), Emphasis::Plain);
        }
        ui.add_space(4.0);
        let width = widgets::share(ui, 2);
        let buttons = ui.horizontal(|ui| {
            let cancel = widgets::button(ui, width, "", "Cancel", Emphasis::Plain).clicked();
            (cancel, widgets::button(ui, width, "", &action.caption(), Emphasis::Primary).clicked())
        });
        let has_keys = ui.memory(|memory| memory.top_modal_layer().is_none() && memory.focused().is_none());
        let pressed = |key| has_keys && ui.input(|input| input.key_pressed(key));
        let (cancel, confirm) = buttons.inner;
        if (confirm || pressed(Key::Enter)) && !self.is_sent {
            self.problem = self.commands(&desk.bench).map(|commands| desk.bench.ask(Request::Run(commands))).err();
            (self.is_sent, self.frames_shown) = (self.problem.is_none(), if self.problem.is_none() { 2 } else { 0 });
        }
        let stays = !cancel && !pressed(Key::Escape);
        if stays && !self.is_sent && self.is_previewed() {
            let commands = self.commands(&desk.bench).unwrap_or_default();
            desk.bench.rehearse(commands);
        }
        stays
    }

    /// The drawer's commands write files, and a projection would copy whole surfaces.
    fn is_previewed(&self) -> bool {
        let Declaration { group, name, .. } = *self.command;
        matches!(group, Group::Draw | Group::Curve | Group::Surface)
            && !name.starts_with("drawer")
            && name != Project::DECLARATION.name
    }
}

/// Goes by way of script text, so that a form can say nothing that a script cannot.
fn parsed(command: &Declaration, fields: &[Field], bench: &Workbench) -> Result<Command, String> {
    let words: Result<Vec<String>, String> = fields.iter().map(|field| field.words(bench.summary())).collect();
    format!("{} {}", command.name, words?.join(" ")).parse::<Command>().map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn form(name: &str, bench: &Workbench) -> Form {
        Form::new(Declaration::named(name).unwrap(), bench, &Lens::default())
    }

    #[test]
    fn every_command_has_a_tool_a_file_dialog_or_a_form_that_is_ready_to_send() {
        let mut bench = Workbench::default();
        for line in
            ["circle (0 0) 5", "circle (20 0) 5 as rim", "guide rim", "centreline (30 0) (30 9)", "line (0 0) (9 9)"]
        {
            bench.ask(line.parse::<Command>().unwrap());
        }
        bench.finish();
        bench.chosen = [0, 2].map(|place| bench.summary().items[place].object.id).into();
        let mut unready = Vec::new();
        for command in Declaration::all().filter(|&command| Action::Command(command).tool().is_none()) {
            if !command.parameters.iter().any(|parameter| matches!(parameter.kind, Kind::Path { .. })) {
                let commands = form(command.name, &bench).commands(&bench);
                let made = commands.map(|commands| commands[0].declaration().name);
                unready.extend((made != Ok(command.name)).then_some((command.name, made)));
            }
        }
        assert_eq!(unready, []);
    }

    #[test]
    fn typed_text_stays_one_argument() {
        let bench = Workbench::default();
        let mut sphere = form("sphere", &bench);
        sphere.fields[0].entry = Entry::Numbers(vec!["2,5".into()]);
        sphere.fields[3].entry = Entry::Text("a\" at (1 1 1) #".into());
        let lines: Vec<String> = sphere.commands(&bench).unwrap().iter().map(Command::to_string).collect();
        assert_eq!(
            lines,
            [r#"sphere 2.5 at (0 0 0) segments 96 as "a\" at (1 1 1) #""#, r#"guide "a\" at (1 1 1) #""#]
        );
        sphere.fields[0].entry = Entry::Numbers(vec!["2 as b".into()]);
        assert_eq!(sphere.commands(&bench).unwrap_err(), "Radius: `2 as b` is not a number");
    }
}
