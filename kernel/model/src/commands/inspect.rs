//! Commands that only report.

use serde_json::json;

use super::needs;
use crate::drafting::measure_drawing;
use crate::language::{Group, Name, commands, name_text};
use crate::measures::Measures;
use crate::outcome::counted;
use crate::{Declaration, Document, Object, Outcome, Result, Role};

commands! {
    /// Reports an object's size and soundness. For a surface the results are `triangles`, `area`, `boundary_edges`, `components`,
    /// `non_manifold_edges`, `flipped_edges`, `closed`, `bounds` and, if it is closed and oriented, `volume`. For a
    /// drawing they are `length`, `closed`, `curves`, `nodes`, `loose_ends`, `bounds` and, if it is closed, `area`
    /// without its holes. For a point they are `x` and `y`.
    "measure" in Inspect, key "Ctrl+M", if needs::object;
    pub struct Measure {
        /// Object
        object: Name,
    }

    /// Lists the objects.
    "list" in Inspect, say ["list (the|all|) objects", "what objects are there"];
    pub struct List {}

    /// Lists the commands, or explains one.
    "help" in Inspect, say ["list (the|all|) commands"];
    pub struct Help {
        /// Command
        command: Option<String>,
        /// Its second word, if it has one
        word: Option<String>,
    }
}

impl Measure {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let id = document.find(&self.object)?;
        if document.object(id).is_drawing() {
            return Ok(measure_drawing(document, id, &self.object.0));
        }
        Ok(Measures::of(document.surface(id), &document.object(id).pose).report(&self.object.0))
    }
}

impl List {
    fn run(self, document: &mut Document) -> Result<Outcome> {
        let fields = |object: &Object| {
            let surface = document.surface(object.id);
            json!({
                "name": object.name,
                "role": object.role,
                "hidden": object.hidden,
                "triangles": surface.face_count(),
                "selected": surface.selected_count(),
                "kind": if object.is_drawing() { "drawing" } else { "surface" },
            })
        };
        let line = |object: &Object| {
            let size = match document.drawing(object.id) {
                Some(drawing) => counted(drawing.curves().len(), "curve"),
                None => counted(document.surface(object.id).face_count(), "triangle"),
            };
            let guide = if object.role == Role::Guide { ", guide" } else { "" };
            format!("{}: {size}{guide}{}", name_text(&object.name), if object.hidden { ", hidden" } else { "" })
        };
        let lines: Vec<String> = document.objects().iter().map(line).collect();
        let message = if lines.is_empty() { "There are no objects.".into() } else { lines.join("\n") };
        Ok(Outcome::new(message).with("objects", document.objects().iter().map(fields).collect::<Vec<_>>()))
    }
}

impl Help {
    fn run(self, _: &mut Document) -> Result<Outcome> {
        let Some(first) = self.command else { return Ok(overview()) };
        let mut commands: Vec<_> =
            Declaration::all().filter(|command| command.name.split(' ').next() == Some(&first)).collect();
        if commands.is_empty() || self.word.is_some() {
            commands = vec![Declaration::starting(&first, self.word.as_deref())?];
        }
        let texts: Vec<String> = commands.iter().map(|command| explanation(command)).collect();
        Ok(Outcome::new(texts.join("\n")).with("usage", commands.iter().map(|each| each.usage()).collect::<Vec<_>>()))
    }
}

fn overview() -> Outcome {
    let names = |group| Declaration::all().filter(move |command| command.group == group).map(|command| command.name);
    let line = |group: Group| format!("{}: {}\n", group.title(), names(group).collect::<Vec<_>>().join(", "));
    let message = Group::ALL.map(line).concat() + "`help COMMAND` explains one.";
    Outcome::new(message).with("commands", Declaration::all().map(|command| command.name).collect::<Vec<_>>())
}

fn explanation(command: &Declaration) -> String {
    command.parameters.iter().fold(format!("{}\n  {}", command.usage(), command.help), |text, parameter| {
        let default = parameter.default.map(|default| format!(" (default {default})")).unwrap_or_default();
        format!("{text}\n  {}: {}{default}", parameter.usage(), parameter.label)
    })
}
