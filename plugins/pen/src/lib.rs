//! Pens, through the window system or raw HID.
//!
//! Each system's back end only turns its own events into [`PenReport`]s in the window's pixels. What they mean is
//! decided here, once.

mod settings;
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(all(unix, not(target_os = "macos")), path = "x11.rs")]
mod system;

use std::time::{Duration, Instant};

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy::window::RawHandleWrapper;
use tracestitch_devices::{Kind, PenReport, Signal};
use tracestitch_input::{
    AddPreferences, Buttons, Control, Feedback, Habits, HidWatch, PenInput, Preferred, ReadPens, Reported, Source,
    Stylus, Tone, Wire,
};

pub use settings::PenSettings;
pub use system::{ADVICE, system_pens};

pub struct PenPlugin;

impl Plugin for PenPlugin {
    fn build(&self, app: &mut App) {
        app.add_preferences::<PenSettings>()
            .init_resource::<HidWatch>()
            .init_resource::<LastPen>()
            .init_non_send::<Attachment>()
            .add_message::<Seen>()
            .add_systems(PreUpdate, (read_system, read_wire, interpret).chain().in_set(ReadPens));
    }
}

/// The latest report, for showing.
#[derive(Resource, Default)]
pub struct LastPen {
    /// In logical pixels.
    pub report: Option<PenReport>,
    /// Whether it came past the window system, whose cursor is then somewhere else.
    pub is_raw: bool,
}

/// A report in logical pixels, and its time.
#[derive(Message)]
struct Seen(PenReport, Instant);

/// It stays on the window's thread, as Windows and macOS demand.
#[derive(Default)]
enum Attachment {
    #[default]
    NoWindowYet,
    Attached(Box<system::Backend>),
    Failed,
}

fn read_system(
    mut attachment: NonSendMut<Attachment>,
    window: Single<(&Window, &RawHandleWrapper)>,
    (wire, settings, mut last): (Res<Wire>, Res<Preferred<PenSettings>>, ResMut<LastPen>),
    (mut seen, mut feedback): (MessageWriter<Seen>, MessageWriter<Feedback>),
) {
    let (window, handle) = *window;
    let read = match &mut *attachment {
        Attachment::NoWindowYet => system::Backend::attach(handle.get_window_handle()).map(|backend| {
            *attachment = Attachment::Attached(Box::new(backend));
            Vec::new()
        }),
        Attachment::Attached(backend) => backend.read(),
        Attachment::Failed => return,
    };
    let reports = read.unwrap_or_else(|cause| {
        *attachment = Attachment::Failed;
        feedback.write(Feedback::new(Tone::Warning, format!("A pen will have no pressure, tilt or eraser: {cause}")));
        Vec::from_iter(last.report.map(|_| (PenReport::default(), Duration::ZERO)))
    });
    let Some(&(_, newest)) = reports.last() else { return };
    if settings.raw_hid && last.is_raw && wire.plugged(Kind::Pen).next().is_some() {
        return;
    }
    let (now, scale) = (Instant::now(), f64::from(window.scale_factor()));
    last.is_raw = false;
    // The system's clock has a start of its own, and wraps round.
    seen.write_batch(reports.into_iter().map(|(report, time)| {
        let age = newest.saturating_sub(time).min(Duration::from_secs(5));
        Seen(PenReport { position: report.position.map(|pixels| pixels / scale), ..report }, now - age)
    }));
}

/// The whole tablet stands for the whole window.
fn read_wire(
    mut reported: MessageReader<Reported>,
    window: Single<&Window>,
    (wire, watch, mut last): (Res<Wire>, Res<HidWatch>, ResMut<LastPen>),
    (settings, habits): (Res<Preferred<PenSettings>>, Res<Preferred<Habits>>),
    mut seen: MessageWriter<Seen>,
) {
    watch.want(Kind::Pen, settings.raw_hid);
    for Reported { time, signal, is_for_us, .. } in reported.read() {
        let &Signal::Pen(report) = signal else { continue };
        let (mut place, mut tilt) = (DVec2::from(report.position), DVec2::from(report.tilt));
        if habits.left_handed && settings.raw_hid {
            (place, tilt) = (1.0 - place, -tilt);
        }
        let report = PenReport { position: (place * window.size().as_dvec2()).into(), tilt: tilt.into(), ..report };
        last.is_raw = true;
        seen.write(Seen(if *is_for_us { report } else { PenReport::default() }, wire.instant(*time)));
    }
}

fn interpret(
    mut seen: MessageReader<Seen>,
    window: Single<Entity, With<Window>>,
    (settings, mut last): (Res<Preferred<PenSettings>>, ResMut<LastPen>),
    (mut inputs, mut buttons): (MessageWriter<PenInput>, Buttons),
    mut latest: Local<Option<Instant>>,
) {
    let texts = [&settings.lower_button, &settings.upper_button];
    let drags = texts.map(|text| if let Some(Control::Drag(drag)) = Control::named(text) { Some(drag) } else { None });
    for &Seen(report, time) in seen.read() {
        let barrel = report.barrel.map(|down| down && report.in_range);
        let before = last.report.replace(PenReport { barrel, ..report }).unwrap_or_default().barrel;
        for (k, name) in PenSettings::BUTTONS.into_iter().enumerate() {
            match (before[k], barrel[k]) {
                // A button for a drag acts for as long as it is held, and orders nothing.
                (false, true) => buttons.press(Source::Pen, name, if drags[k].is_some() { "" } else { texts[k] }),
                (true, false) => buttons.release(Source::Pen, name),
                _ => {}
            }
        }
        let PenReport { pressure, eraser, contact, .. } = report;
        let (drag, width) = ((0..2).find_map(|k| drags[k].filter(|_| barrel[k])), settings.pressure.width(pressure));
        *latest = latest.max(Some(time));
        inputs.write(PenInput {
            window: *window,
            position: report.in_range.then(|| DVec2::from(report.position).as_vec2()),
            contact,
            stylus: Stylus { pressure, tilt: report.tilt.into(), eraser, width, barrel, drag },
            time: latest.unwrap_or(time),
        });
    }
}
