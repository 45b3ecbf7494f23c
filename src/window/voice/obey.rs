//! Carries out what was heard.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Instant;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use tracestitch_input::{Feedback, Order, Preferred, Source, Tone, Waker};
use tracestitch_model::commands::dimensions::TagRead;
use tracestitch_model::commands::files::Save;
use tracestitch_model::commands::following::{DrawerRemove, DrawerSave};
use tracestitch_model::commands::queries::QueryDistance;
use tracestitch_model::language::{Kind, number_text};
use tracestitch_model::{Command, Declaration};
use tracestitch_panels::{Action, Desk, ordered_radius};
use tracestitch_speech::{Level, Remark, Speaker, SpeechSettings};
use tracestitch_voice::{Heard, Listen, News, VoiceSettings};
use tracestitch_workbench::Answer;

use super::phrases::{BRUSH_ORDER, Blank, Control};
use super::pointing::{PenHistory, pointed};
use super::{CAPTION, Conversation, Lasting, QUESTION, Question, current};

#[derive(SystemParam)]
pub struct Servant<'w> {
    pub desk: Desk<'w>,
    pub(super) conversation: ResMut<'w, Conversation>,
    voice: ResMut<'w, Preferred<VoiceSettings>>,
    speech: ResMut<'w, Preferred<SpeechSettings>>,
    speaker: Res<'w, Speaker>,
    pen_history: Res<'w, PenHistory>,
    orders: MessageWriter<'w, Order>,
    pub waker: Res<'w, Waker>,
}

pub fn obey(mut news: MessageReader<News>, mut servant: Servant, mut waiting: Local<VecDeque<Heard>>) {
    for news in news.read() {
        match news {
            News::Heard(heard) => waiting.push_back(heard.clone()),
            News::Ready => {
                let hint = match servant.voice.listen {
                    Listen::PushToTalk => format!("Hold {} and speak.", servant.voice.key),
                    _ => "Listening.".into(),
                };
                servant.desk.log.dismiss();
                servant.conversation.reply = Lasting::new(hint + " Try “what can I say”.", CAPTION, &servant.waker);
            }
        }
    }
    // What the pen was over can be told only with the document at hand. One a frame, so that each sees the last's work.
    if let Some(heard) = waiting.pop_front_if(|_| servant.desk.bench.document().is_some()) {
        servant.take(heard);
        servant.waker.wake();
    }
}

impl Servant<'_> {
    fn take(&mut self, Heard { recognition, time, addressed }: Heard) {
        let pen_at = |when: f64| self.pen_history.at(time.start + (time.end - time.start).mul_f64(when));
        let pointed = |when| pointed(pen_at(when), &self.desk.bench);
        let line = recognition.intent.as_ref().map(|intent| intent.line(pointed));
        let lacking = recognition.intent.and_then(|intent| intent.lacking_number(pointed));
        let order = line.clone().and_then(Result::ok);
        let control = order.as_deref().and_then(Control::named);
        if self.conversation.is_asleep && !addressed && control != Some(Control::Wake) {
            return;
        }
        if recognition.text.chars().any(char::is_alphanumeric) {
            self.conversation.heard = Lasting::new((recognition.text, order), CAPTION, &self.waker);
            self.conversation.reply = None;
        }
        match (line, control) {
            (None, _) if addressed => self.remark(Remark::answer("I did not catch that.")),
            (None, _) => {}
            (_, Some(control)) => self.control(control, &time),
            (Some(Err(error)), _) => self.desk.complain(error.to_string()),
            (Some(Ok(line)), _) => {
                self.conversation.shows_phrases = false;
                self.conversation.question = None;
                let applies = Declaration::named(&line).is_none_or(|it| self.desk.bench.why_not(it).is_none());
                if let Some((parameter, order)) = lacking.filter(|_| applies) {
                    self.ask_for(Blank { field: parameter.name, order });
                } else if let Some(question) = self.question_before(&line).filter(|_| applies) {
                    self.ask(Question::Confirm(line), question + " Say confirm, or cancel.");
                } else {
                    self.give(line, &time);
                }
            }
        }
    }

    fn ask_for(&mut self, blank: Blank) {
        let words = format!("What {}?", blank.field.replace('_', " "));
        self.ask(Question::Number(blank), words);
    }

    fn ask(&mut self, question: Question, words: String) {
        self.remark(Remark::answer(&words));
        self.conversation.question = Lasting::new((question, words), QUESTION, &self.waker);
    }

    /// For what undo cannot take back: writing files, and ending the program.
    fn question_before(&self, line: &str) -> Option<String> {
        if matches!(Action::named(line), Some(Action::Quit)) {
            return Some("Quit the program?".into());
        }
        let command = line.parse::<Command>().ok()?.declaration();
        let path = &self.desk.bench.summary().path;
        match command.name {
            _ if line == Save::DECLARATION.name => {
                Some(format!("Save over {}?", path.as_ref()?.file_name()?.display()))
            }
            name if name == DrawerSave::DECLARATION.name => Some("Put it in the drawer?".into()),
            name if name == DrawerRemove::DECLARATION.name => {
                Some(format!("Remove{} from the drawer?", line.strip_prefix(name)?))
            }
            _ => command.writes_file().then(|| format!("Write the file for {line}?")),
        }
    }

    fn give(&mut self, line: String, time: &Range<Instant>) {
        let order = |text: String| Order { text, source: Source::Voice, time: time.end };
        let command = line.parse::<Command>().ok().filter(|_| Action::named(&line).is_none());
        let takes = |command: &Command, wanted: &dyn Fn(Kind) -> bool| {
            command.declaration().parameters.iter().any(|parameter| wanted(parameter.kind))
        };
        // A key or a button gives only the name of what it does.
        let name = command.as_ref().map(|command| order(command.declaration().name.into()));
        if name.is_some_and(|name| !self.desk.admitted.admit(&name)) {
            return;
        }
        self.conversation.awaits_result = true;
        match (command, self.pen_history.at(time.end)) {
            (Some(command), Some(pen)) if takes(&command, &|kind| kind == Kind::Point) => {
                self.desk.bench.gesture(pen.lens.view(), command);
            }
            _ => {
                self.acknowledge(&line);
                self.orders.write(order(line));
            }
        }
    }

    /// A command reports its own result, and a tool or a shading announces itself.
    fn acknowledge(&mut self, line: &str) {
        let words = match Action::named(line) {
            Some(action) if action.side().is_some() => action.caption() + " view.",
            Some(action) if action.tool().is_some() || matches!(action, Action::Shading(_)) => String::new(),
            Some(Action::Command(_)) => return,
            Some(action) => action.label() + ".",
            None if let Some(radius) = ordered_radius(line).map(number_text) => format!("Brush size {radius}."),
            None => return,
        };
        self.conversation.awaits_result = false;
        self.remark(Remark::plain(words));
    }

    pub fn control(&mut self, control: Control, time: &Range<Instant>) {
        let question = current(&self.conversation.question.take()).map(|(question, _)| question.clone());
        let mut speak = |level| self.speech.level = Some(level);
        let reply = match control {
            Control::Sleep | Control::Wake => {
                self.conversation.is_asleep = control == Control::Sleep;
                if control == Control::Sleep { "Asleep. Say start listening to wake me." } else { "Listening." }
            }
            Control::MicrophoneOff => {
                self.voice.listen = Listen::Off;
                "The microphone is off."
            }
            Control::ListPhrases => {
                self.conversation.shows_phrases = true;
                "The phrases are on the screen."
            }
            Control::Repeat => self.speaker.last().unwrap_or("I have said nothing yet."),
            Control::SpeechOff => (speak(Level::Off), "Speech is off.").1,
            Control::SpeechBrief => (speak(Level::Brief), "I will be brief.").1,
            Control::SpeechGuiding => (speak(Level::Guiding), "I will guide you.").1,
            Control::Distance => return self.tell_distance(time),
            Control::BrushSize => return self.ask_for(Blank { field: "radius", order: BRUSH_ORDER.into() }),
            Control::Confirm if let Some(Question::Confirm(line)) = question => return self.give(line, time),
            Control::Confirm => "There is nothing to confirm.",
            Control::Decline => (self.desk.bench.answer(Answer::Cancel), "Cancelled.").1,
            Control::Discard => return self.desk.bench.answer(Answer::Discard),
        };
        self.remark(Remark::answer(reply));
    }

    /// Between the centres of two chosen objects, or from a tag, or from where the pen last went down.
    fn tell_distance(&mut self, time: &Range<Instant>) {
        let bench = &self.desk.bench;
        let (here, pressed) =
            (pointed(self.pen_history.at(time.start), bench), self.pen_history.press_before(time.start));
        let centres: Vec<_> = bench.chosen_items().map(|item| item.bounds().centre()).collect();
        let has_tag = bench.why_not(TagRead::DECLARATION).is_none();
        let line = match (&centres[..], here.in_plane, pointed(pressed, bench).in_world.zip(here.in_world)) {
            (&[from, to], ..) => Command::from(QueryDistance { from, to }).to_string(),
            (_, Some(point), _) if has_tag => format!("tag read ({} {})", point.x, point.y),
            (.., Some((from, to))) => Command::from(QueryDistance { from, to }).to_string(),
            _ => {
                let advice = "a distance needs two ends; choose two objects, or say “how far is it from here to here”";
                return self.desk.log.add(Feedback::new(Tone::Error, advice));
            }
        };
        self.give(line, time);
    }

    fn remark(&mut self, remark: Remark) {
        self.conversation.remarks.push(remark);
    }
}
