//! How the things that only a window has are said, and which phrases there are now.

use bevy::prelude::*;
use tracestitch_input::Preferred;
use tracestitch_model::Declaration;
use tracestitch_panels::Action;
use tracestitch_voice::{Listen, Listener, Phrasebook, VoiceSettings};
use tracestitch_workbench::Workbench;

use super::{Conversation, current};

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
    Confirm,
    Decline,
    Discard,
}

#[rustfmt::skip]
const CONTROLS: [(Control, &str, &str); 12] = [
    (Control::Sleep, "stop listening", "stop listening|go to sleep"),
    (Control::Wake, "start listening", "start listening|wake up"),
    (Control::MicrophoneOff, "microphone off", "(turn|switch) off (the|) microphone|[turn|switch] [the] microphone off"),
    (Control::ListPhrases, "what can I say", "what can i say|(show|list) [the] (voice commands|phrases)"),
    (Control::Repeat, "say that again", "say (that|it|) again"),
    (Control::SpeechOff, "speech off", "be quiet|stop (talking|speaking)"),
    (Control::SpeechBrief, "speech brief", "be brief|start (talking|speaking)"),
    (Control::SpeechGuiding, "speech guiding", "guide me|explain more"),
    (Control::Distance, "get distance", "(get|what is|what's|measure|tell me) [the] distance"),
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
const BRUSH: (&str, &str) = ("[set|change] [the] brush (size|radius) [to|of|is] {radius}", "brush radius {radius}");
const NUMBER: &str = "[number] {number}";

impl Control {
    pub fn named(order: &str) -> Option<Self> {
        CONTROLS.iter().find(|control| control.1 == order).map(|control| control.0)
    }
}

/// What the window is waiting for, beyond commands.
#[derive(Clone, Copy, Default)]
pub struct Awaited {
    pub confirmation: bool,
    pub unsaved_work: bool,
    /// The order that a bare `{number}` gives.
    pub number: Option<&'static str>,
}

/// Patterns and their orders. The user's own come first, so that they can replace any other.
pub fn orders(settings: &VoiceSettings, awaited: Awaited) -> Vec<(String, String)> {
    let controls = CONTROLS.iter().filter(|(control, ..)| match control {
        Control::Confirm => awaited.confirmation,
        Control::Decline => awaited.confirmation || awaited.unsaved_work,
        Control::Discard => awaited.unsaved_work,
        _ => true,
    });
    let fixed = controls.map(|&(_, order, pattern)| (pattern, order)).chain([BRUSH]);
    let fixed = fixed.chain(awaited.number.map(|order| (NUMBER, order)));
    let actions = Action::all().filter_map(|(_, action)| {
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
    let fixed = fixed.map(|(pattern, order)| (pattern.into(), order.into()));
    settings.phrases.clone().into_iter().chain(fixed).chain(actions).collect()
}

pub(super) fn keep_current(
    (settings, bench, conversation): (Res<Preferred<VoiceSettings>>, Res<Workbench>, Res<Conversation>),
    mut listener: ResMut<Listener>,
) {
    if settings.listen == Listen::Off && !conversation.shows_phrases {
        return;
    }
    let offers_candidates = Declaration::named("choose").is_some_and(|choose| bench.why_not(choose).is_none());
    let awaited = Awaited {
        confirmation: current(&conversation.question).is_some(),
        unsaved_work: bench.needs_answer(),
        number: offers_candidates.then_some("choose {number}"),
    };
    listener.phrasebook = Phrasebook {
        objects: bench.summary().items.iter().map(|item| item.object.name.clone()).collect(),
        unit: bench.summary().layout.unit,
        orders: orders(&settings, awaited),
    };
}

#[cfg(test)]
mod tests {
    use tracestitch_model::spoken::{Grammar, Meaning, Understanding};

    use super::*;

    #[test]
    fn no_phrase_of_the_window_is_faulty_or_hides_another() {
        let awaited = Awaited { confirmation: true, unsaved_work: true, number: Some("choose {number}") };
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
