//! Decides what is said aloud: what the console has to tell, changes of mode, and the conversation's own replies.

use bevy::prelude::*;
use tracestitch_input::{Feedback, Preferred, Tone, Waker};
use tracestitch_model::Command;
use tracestitch_model::language::Group;
use tracestitch_panels::{Action, Desk};
use tracestitch_speech::{Level, Remark, Speaker};
use tracestitch_viewport::Shading;
use tracestitch_voice::{Listen, VoiceSettings};
use tracestitch_workbench::Tool;

use super::{CAPTION, Conversation, Lasting, current};

/// How things were at the end of the last frame.
#[derive(Default)]
pub struct Seen {
    lines: usize,
    modes: Option<(Tool, Shading)>,
    was_asking: bool,
    /// Whether the command that ran last only reports.
    is_question: bool,
}

pub(super) fn speak(
    (desk, voice, waker): (Desk, Res<Preferred<VoiceSettings>>, Res<Waker>),
    mut conversation: ResMut<Conversation>,
    mut speaker: ResMut<Speaker>,
    mut seen: Local<Seen>,
) {
    let is_on = voice.listen != Listen::Off;
    if std::mem::replace(&mut speaker.in_conversation, is_on) != is_on {
        waker.wake();
    }
    conversation.is_asleep &= voice.listen == Listen::Always;
    let mut own = std::mem::take(&mut conversation.remarks);
    let modes = (desk.settings.tool, desk.display.shading);
    if let Some((tool, shading)) = seen.modes.replace(modes).filter(|_| speaker.level() != Level::Off) {
        own.extend((tool != modes.0).then(|| announcement(Action::Tool(modes.0), " tool")));
        own.extend((shading != modes.1).then(|| announcement(Action::Shading(modes.1), "")));
    }
    let is_asking = desk.bench.needs_answer();
    if !std::mem::replace(&mut seen.was_asking, is_asking) && is_asking && is_on {
        own.push(Remark::answer("There is unsaved work. Say discard the changes, or cancel."));
    }
    let level = if speaker.level() == Level::Off { Level::Brief } else { speaker.level() };
    let caption = own.iter().map(|remark| remark.text(level)).collect::<Vec<_>>().join(" ");
    if !caption.trim().is_empty() && current(&conversation.question).is_none() {
        conversation.reply = Lasting::new(caption.trim().into(), CAPTION, &waker);
        waker.wake();
    }
    let mut told = Vec::new();
    for line in desk.log.since(std::mem::replace(&mut seen.lines, desk.log.count())) {
        if line.tone == Tone::Echo {
            // Of several commands in one frame, only the last is news.
            told.clear();
            seen.is_question = line.text.parse::<Command>().is_ok_and(|it| it.declaration().group == Group::Inspect);
        } else {
            told.push(remark_on(line, seen.is_question, std::mem::take(&mut conversation.awaits_result)));
        }
    }
    speaker.say(&[own, told].concat());
}

fn announcement(action: Action, suffix: &str) -> Remark {
    let brief = format!("{}{suffix}.", action.caption());
    Remark { guiding: format!("{brief} {}", action.help()), brief, is_answer: false }
}

/// Brief speech leaves out what the hands did and saw succeed, and the details of the rest.
fn remark_on(line: &Feedback, is_question: bool, was_spoken: bool) -> Remark {
    let text = &line.text;
    let gist = || text.split([':', ';', '\n']).next().and_then(|start| start.split(". ").next()).unwrap_or(text);
    match line.tone {
        Tone::Error => Remark { is_answer: was_spoken, ..Remark::plain(text) },
        _ if is_question => Remark::answer(text),
        _ => Remark { brief: if was_spoken { gist().into() } else { String::new() }, ..Remark::plain(text) },
    }
}
