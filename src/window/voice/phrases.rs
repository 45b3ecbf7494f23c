//! How the things that only a window has are said, and which phrases there are now.

use std::sync::LazyLock;

use bevy::prelude::*;
use tracestitch_input::Preferred;
use tracestitch_model::Drawer;
use tracestitch_model::commands::sketching::Choose;
use tracestitch_panels::Action;
use tracestitch_voice::{Listen, Listener, Phrasebook, VoiceSettings};
use tracestitch_workbench::{Summary, Workbench};

use super::{Conversation, Question, current};

/// Orders that concern the conversation itself.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    Sleep,
    Wake,
    MicrophoneOff,
    ListPhrases,
    Repeat,
    SpeechOff,
    SpeechBrief,
    SpeechGuiding,
    Distance,
    BrushSize,
    Confirm,
    Decline,
    Discard,
}

#[rustfmt::skip]
const CONTROLS: [(Control, &str, &str); 13] = [
    (Control::Sleep, "stop listening", "stop listening|go to sleep"),
    (Control::Wake, "start listening", "start listening|wake up"),
    (Control::MicrophoneOff, "microphone off", "(turn|switch) off (the|) microphone|[turn|switch] [the] microphone off"),
    (Control::ListPhrases, "what can I say", "what can i say|(show|list) [the] (voice commands|phrases)"),
    (Control::Repeat, "say that again", "say (that|it|) again"),
    (Control::SpeechOff, "speech off", "be quiet|stop (talking|speaking)"),
    (Control::SpeechBrief, "speech brief", "be brief|start (talking|speaking)"),
    (Control::SpeechGuiding, "speech guiding", "guide me|explain more"),
    (Control::Distance, "get distance", "(get|what is|what's|measure|tell me) [the] distance"),
    (Control::BrushSize, "brush size", "(set|change) (the|) brush (size|radius)|brush (size|radius)"),
    (Control::Confirm, "confirm", "confirm|yes [confirm|do it]|go ahead"),
    (Control::Decline, "decline", "cancel|no|never mind"),
    (Control::Discard, "discard", "discard (the|my|) changes"),
];

/// By the action's label. Any other action is said as its label.
const ACTIONS: &[(&str, &str)] = &[
    ("wireframe", "(display|show|switch to) [as|the] wireframe|wireframe [view|mode|display]"),
    ("shaded", "(display|show|switch to) [as] (shaded|solid)|(shaded|solid) (view|mode|display)"),
    ("transparent", "(display|show|switch to) [as] transparent|transparent (view|mode|display)"),
    ("fit", "zoom to fit|fit (everything|all|[the] view|to [the] (window|screen))"),
    ("fit chosen", "zoom to (the|) (chosen|selected) (objects|object|)"),
    ("perspective", "(toggle|switch) [the] perspective"),
    ("wider brush", "(wider|bigger|larger) brush|make the brush (wider|bigger|larger)"),
    ("narrower brush", "(narrower|smaller) brush|make the brush (narrower|smaller)"),
    ("choose all objects", "(choose|select) (all [the] (objects|)|everything)"),
    ("finish", "finish (the|) (line|stroke|trace|curve)"),
    ("take back", "take back (the|) [last] (point|corner)"),
    ("cancel", "cancel (the|) (stroke|line|trace|gesture)"),
    ("console", "(toggle|open|close) (the|) console"),
    ("quit", "(quit|exit|close) (the|) (program|application)"),
    ("mouse and keys", "show (the|) (shortcuts|keys)"),
    ("curvature comb", "[toggle|show] [the] curvature comb"),
];
const BRUSH_PATTERN: &str = "[set|change] [the] brush (size|radius) [to|of|is] {radius}";
pub const BRUSH_ORDER: &str = "brush radius {radius}";
/// By itself, a number is often spelt as a word that sounds like it.
const NUMBER: &str = "[number|by] {#}|won {#=1}|(to|too) {#=2}|(for|fore) {#=4}|ate {#=8}";

impl Control {
    pub fn named(order: &str) -> Option<Self> {
        CONTROLS.iter().find(|control| control.1 == order).map(|control| control.0)
    }
}

/// An order that lacks a number, with `{field}` in its place.
#[derive(Clone, PartialEq)]
pub struct Blank {
    /// Its name tells what the number measures.
    pub field: &'static str,
    pub order: String,
}

/// What the window is waiting for, beyond commands.
#[derive(Clone, Default, PartialEq)]
pub struct Awaited {
    pub any_answer: bool,
    pub confirmation: bool,
    pub unsaved_work: bool,
    pub number: Option<Blank>,
}

/// Patterns and their orders. The user's own come first, so that they can replace any other.
pub fn orders(settings: &VoiceSettings, awaited: Awaited) -> Vec<(String, String)> {
    let controls = CONTROLS.iter().filter(|(control, ..)| match control {
        Control::Confirm => awaited.confirmation,
        Control::Decline => awaited.any_answer || awaited.unsaved_work,
        Control::Discard => awaited.unsaved_work,
        _ => true,
    });
    let fixed = controls.map(|&(_, order, pattern)| (pattern, order)).chain([(BRUSH_PATTERN, BRUSH_ORDER)]);
    let number = awaited.number.clone().map(|Blank { field, order }| (NUMBER.replace('#', field), order));
    let fixed = fixed.map(|(pattern, order)| (pattern.into(), order.into()));
    settings.phrases.clone().into_iter().chain(fixed).chain(number).chain(ACTION_ORDERS.iter().cloned()).collect()
}

static ACTION_ORDERS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let phrases = Action::all().filter_map(|(_, action)| {
        let label = action.label().to_lowercase();
        let pattern = match ACTIONS.iter().find(|known| known.0 == label) {
            _ if action.tool().is_some() => {
                format!("[use|take|switch to] [the] {} (tool|mode)", label.trim_end_matches(" tool"))
            }
            _ if matches!(action, Action::Command(_)) => return None,
            Some(&(_, pattern)) => pattern.into(),
            None => label.clone(),
        };
        Some((pattern, label))
    });
    phrases.collect()
});

pub(super) fn keep_current(
    (settings, bench, conversation): (Res<Preferred<VoiceSettings>>, Res<Workbench>, Res<Conversation>),
    mut listener: ResMut<Listener>,
    mut known: Local<Option<(u64, Awaited)>>,
) {
    known.take_if(|_| settings.is_changed());
    if settings.listen == Listen::Off && !conversation.shows_phrases {
        return;
    }
    let offers_candidates = bench.why_not(Choose::DECLARATION).is_none();
    let question = current(&conversation.question).map(|(question, _)| question);
    let awaited = Awaited {
        any_answer: question.is_some(),
        confirmation: matches!(question, Some(Question::Confirm(_))),
        unsaved_work: bench.needs_answer(),
        number: match question {
            Some(Question::Number(blank)) => Some(blank.clone()),
            _ => offers_candidates.then(|| Blank { field: "number", order: "choose {number}".into() }),
        },
    };
    // Only a command changes the names, and the drawer's folder.
    if known.replace((bench.jobs_done(), awaited.clone())) == *known {
        return;
    }
    let Summary { items, layout, .. } = bench.summary();
    listener.expect(Phrasebook {
        objects: items.iter().map(|item| item.object.name.clone()).collect(),
        other_names: layout.layers.iter().map(|layer| layer.name.clone()).chain(Drawer::default().saved()).collect(),
        unit: layout.unit,
        orders: orders(&settings, awaited),
    });
}

#[cfg(test)]
mod tests {
    use tracestitch_model::spoken::{Grammar, Meaning, Understanding};

    use super::*;

    #[test]
    fn no_phrase_of_the_window_is_faulty_or_hides_another() {
        let number = Some(Blank { field: "number", order: "choose {number}".into() });
        let awaited = Awaited { any_answer: true, confirmation: true, unsaved_work: true, number };
        let orders = orders(&VoiceSettings::default(), awaited);
        orders.iter().for_each(|(pattern, order)| Grammar::new([], default()).add(pattern, order).unwrap());
        assert!(ACTIONS.iter().all(|(label, _)| Action::named(label).is_some()));
        let grammar = Phrasebook { orders, ..default() }.grammar();
        let name = |meaning: &Meaning| match meaning {
            Meaning::Command(command) => command.name.to_owned(),
            Meaning::Order(order) => order.clone(),
        };
        for (example, meaning) in grammar.examples() {
            let Understanding::Whole(intent) = grammar.understand(&example) else { panic!("{example}") };
            assert_eq!(name(&intent.meaning), name(meaning), "{example}");
        }
    }
}
