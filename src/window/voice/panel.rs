//! The settings of voice and speech in the Devices tab, and the microphone in the status bar.

use std::thread::JoinHandle;

use bevy::prelude::*;
use tracestitch_hearing::Progress;
use tracestitch_input::{Preferred, PushToTalk, Tone, Waker};
use tracestitch_panels::egui::{ComboBox, ProgressBar, Rect, RichText, Sense, Slider, Ui, vec2};
use tracestitch_panels::icon;
use tracestitch_panels::theme::{self, ACCENT, HOVER};
use tracestitch_panels::widgets::{self, Emphasis};
use tracestitch_speech::{Level, Remark, Speaker, SpeechSettings};
use tracestitch_voice::{Listen, Listener, Status, VoiceSettings, microphones};

use super::Conversation;

const DEFAULT: &str = "The system's default";

/// What the panel keeps from frame to frame.
#[derive(Default)]
pub struct Form {
    /// Listing them can take a while, so a thread does it whenever their menu opens.
    search: Option<JoinHandle<Vec<String>>>,
    microphones: Vec<String>,
    /// The model's folder, while it is being typed.
    folder: Option<String>,
}

pub(super) fn voice(
    InMut(ui): InMut<Ui>,
    (mut settings, mut listener): (ResMut<Preferred<VoiceSettings>>, ResMut<Listener>),
    (mut conversation, waker): (ResMut<Conversation>, Res<Waker>),
    mut form: Local<Form>,
) {
    let before = (settings.0.clone(), conversation.shows_phrases, listener.status().clone());
    widgets::heading(ui, "Voice commands");
    let modes = [(Listen::Off, "Off"), (Listen::PushToTalk, "Push to talk"), (Listen::Always, "Always")];
    widgets::grid(ui, 3, modes, |ui, width, (mode, caption)| {
        if widgets::choice(ui, width, caption, settings.listen == mode) {
            (settings.listen, conversation.is_asleep) = (mode, false);
        }
    });
    match listener.status().clone() {
        Status::Downloading(progress) => {
            ui.add(ProgressBar::new(share(progress)).desired_height(6.0).fill(*ACCENT));
        }
        Status::Listening => meter(ui, ui.available_width(), 24, listener.level),
        _ => {}
    }
    widgets::note(ui, state(&listener, &settings, &conversation));
    let width = ui.available_width();
    if matches!(listener.status(), Status::Failed(_))
        && widgets::button(ui, width, icon::ARROW_CLOCKWISE, "Try again", Emphasis::Plain).clicked()
    {
        listener.restart();
    }
    if widgets::button(ui, width, icon::LIST_BULLETS, "What can I say?", Emphasis::Plain).clicked() {
        conversation.shows_phrases ^= true;
    }
    if let Some(search) = form.search.take_if(|search| search.is_finished()) {
        form.microphones = search.join().unwrap_or_default();
    }
    if choose(ui, "Microphone", &mut settings.microphone, &form.microphones) {
        form.search = Some(std::thread::spawn(microphones));
    }
    let named = settings.model.as_ref().map(|folder| folder.display().to_string()).unwrap_or_default();
    let mut folder = form.folder.take().unwrap_or(named);
    let field = labelled(ui, "Model", |ui| {
        ui.add(widgets::field(&mut folder).hint_text("Download, or type a folder").desired_width(f32::INFINITY))
    });
    if field.lost_focus() {
        settings.model = Some(folder.trim()).filter(|folder| !folder.is_empty()).map(Into::into);
    } else if field.has_focus() {
        form.folder = Some(folder);
    }
    widgets::switch(ui, &mut settings.headphones, "I wear headphones")
        .on_hover_text("Keeps listening while the program speaks. With loudspeakers it would hear itself.");
    if form.search.is_some() || before != (settings.0.clone(), conversation.shows_phrases, listener.status().clone()) {
        waker.wake();
    }
}

pub(super) fn speech(
    InMut(ui): InMut<Ui>,
    (mut settings, speaker): (ResMut<Preferred<SpeechSettings>>, Res<Speaker>),
    (mut conversation, waker): (ResMut<Conversation>, Res<Waker>),
) {
    let before = settings.0.clone();
    widgets::heading(ui, "Spoken answers");
    let levels = [(Level::Off, "Off"), (Level::Brief, "Brief"), (Level::Guiding, "Guiding")];
    widgets::grid(ui, 3, levels, |ui, width, (level, caption)| {
        if widgets::choice(ui, width, caption, speaker.level() == level) {
            settings.level = Some(level);
        }
    });
    let about = match speaker.level() {
        Level::Off => "Everything is shown, and nothing is said.",
        Level::Brief => "Says errors, answers and changes of tool, and confirms what you said.",
        Level::Guiding => "Also says every result and warning, and how to use each tool.",
    };
    widgets::note(ui, speaker.fault().filter(|_| speaker.level() != Level::Off).unwrap_or(about.into()));
    if speaker.level() != Level::Off {
        choose(ui, "Voice", &mut settings.voice, &speaker.voices());
        labelled(ui, "Rate", |ui| {
            ui.spacing_mut().slider_width = ui.available_width();
            ui.add(Slider::new(&mut settings.rate, -1.0..=1.0).step_by(0.125).show_value(false))
        });
        if widgets::button(ui, ui.available_width(), icon::SPEAKER_HIGH, "Try it", Emphasis::Plain).clicked() {
            conversation.remarks.push(Remark::answer("This is how I sound."));
        }
    }
    if before != settings.0 {
        waker.wake();
    }
}

/// A click turns the microphone on or off.
pub(super) fn status(
    InMut(ui): InMut<Ui>,
    (mut settings, listener, talk): (ResMut<Preferred<VoiceSettings>>, Res<Listener>, Res<PushToTalk>),
    (mut conversation, waker): (ResMut<Conversation>, Res<Waker>),
    mut last_on: Local<Option<Listen>>,
) {
    let is_heeded = talk.is_held() || settings.listen == Listen::Always && !conversation.is_asleep;
    let (glyph, caption, is_on) = match listener.status() {
        Status::Off => (icon::MICROPHONE_SLASH, String::new(), false),
        Status::Downloading(progress) => (icon::DOWNLOAD_SIMPLE, format!("{:.0}%", 100.0 * share(*progress)), false),
        Status::Starting => (icon::MICROPHONE, "Starting".into(), false),
        Status::Failed(_) => (theme::of_tone(Tone::Warning).0, "Not listening".into(), false),
        Status::Listening if is_heeded => (icon::MICROPHONE, String::new(), true),
        Status::Listening if conversation.is_asleep => (icon::MOON, "Asleep".into(), false),
        Status::Listening => (icon::MICROPHONE, format!("Hold {}", settings.key), false),
    };
    if *listener.status() == Status::Listening {
        meter(ui, 40.0, 8, listener.level);
    }
    let button = widgets::button(ui, 0.0, glyph, &caption, Emphasis::on_if(is_on, Emphasis::Quiet));
    if widgets::explain(button, "Voice commands", None, &state(&listener, &settings, &conversation), None).clicked() {
        match settings.listen {
            _ if conversation.is_asleep => conversation.is_asleep = false,
            Listen::Off => settings.listen = last_on.unwrap_or(Listen::Always),
            mode => (*last_on, settings.listen) = (Some(mode), Listen::Off),
        }
        waker.wake();
    }
}

fn state(listener: &Listener, settings: &VoiceSettings, conversation: &Conversation) -> String {
    match listener.status() {
        Status::Off if settings.model.is_some() => "The microphone is off. No sound is kept or sent anywhere.".into(),
        Status::Off => "The microphone is off. Its first use downloads a model of 290 MB. No sound is kept or sent \
            anywhere."
            .into(),
        Status::Downloading(progress) => format!("Downloading the model: {} MB so far.", progress.done / 1_000_000),
        Status::Starting => "Loading the model.".into(),
        Status::Failed(fault) => format!("Not listening: {fault}."),
        Status::Listening if conversation.is_asleep => "Asleep until you say “start listening”.".into(),
        Status::Listening if settings.listen == Listen::Always => "Listening, until you say “stop listening”.".into(),
        Status::Listening => format!("Hold {}, or a button that is set to push to talk, and speak.", settings.key),
    }
}

fn share(progress: Progress) -> f32 {
    progress.total.map_or(0.0, |total| progress.done as f32 / total.max(1) as f32)
}

fn meter(ui: &mut Ui, width: f32, bars: u8, level: f32) {
    let (rect, _) = ui.allocate_exact_size(vec2(width, 10.0), Sense::hover());
    let pitch = width / f32::from(bars);
    for bar in (0..bars).map(f32::from) {
        let shape = Rect::from_min_size(rect.min + vec2(bar * pitch, 0.0), vec2(pitch - 2.0, rect.height()));
        ui.painter().rect_filled(shape, 1, if bar + 0.5 < level * f32::from(bars) { *ACCENT } else { *HOVER });
    }
}

fn labelled<R>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        let taken = ui.label(RichText::new(label).size(13.5)).rect.width();
        ui.add_space(72.0 - taken);
        control(ui)
    });
    row.inner
}

/// One of `names`, or the default. Returns whether the menu was just opened.
fn choose(ui: &mut Ui, label: &str, chosen: &mut Option<String>, names: &[String]) -> bool {
    labelled(ui, label, |ui| {
        let menu = ComboBox::from_id_salt(label).width(ui.available_width()).truncate();
        let menu = menu.selected_text(chosen.as_deref().unwrap_or(DEFAULT)).show_ui(ui, |ui| {
            ui.selectable_value(chosen, None, DEFAULT);
            names.iter().for_each(|name| _ = ui.selectable_value(chosen, Some(name.clone()), name));
        });
        menu.response.clicked()
    })
}
