//! Works out which device each command came from, and logs it if the user wants that.

use bevy::prelude::*;
use tracestitch_input::{
    Admitted, Feedback, Habits, Motion, PointerChange, PointerSample, Preferences, Preferred, Source, Tone,
    append_to_log,
};
use tracestitch_viewport::{Pen, PenPhase};
use tracestitch_workbench::Workbench;

#[derive(Default)]
pub struct Actors {
    orders_seen: usize,
    /// The device that acted last, and the one that had when the running command began.
    latest: Option<Source>,
    behind_command: Option<Source>,
}

pub fn log(
    (mut samples, mut motions, keys): (MessageReader<PointerSample>, MessageReader<Motion>, Res<ButtonInput<KeyCode>>),
    mut feedback: ParamSet<(MessageReader<Feedback>, MessageWriter<Feedback>)>,
    (admitted, bench, pen): (Res<Admitted>, Res<Workbench>, Res<Pen>),
    (preferences, mut habits): (Res<Preferences>, ResMut<Preferred<Habits>>),
    mut actors: Local<Actors>,
) {
    let mut lines = Vec::new();
    for Feedback { tone, text } in feedback.p0().read() {
        let event = if *tone == Tone::Echo { "command" } else { "error" };
        lines.extend(matches!(tone, Tone::Echo | Tone::Error).then(|| (actors.behind_command, event, text.clone())));
    }
    let is_drawing = pen.at.is_some_and(|at| at.phase != PenPhase::Hover) || !pen.is_caught_up();
    let steered = motions.read().last().filter(|_| !is_drawing).map(|motion| motion.source);
    let typed = keys.get_just_pressed().next().filter(|_| !is_drawing).map(|_| Source::Keyboard);
    let clicks = samples.read().filter(|s| matches!(s.change, PointerChange::Pressed(_) | PointerChange::Released(_)));
    let has_drawn = pen.samples.iter().any(|sample| sample.phase == PenPhase::Up);
    let pointed = (clicks.count() > 0 || has_drawn).then_some(admitted.pointer);
    actors.latest = pointed.or(typed).or(steered).or(actors.latest);
    for order in admitted.news(&mut actors.orders_seen) {
        actors.latest = Some(order.source);
        lines.push((actors.latest, "asked", order.text.to_lowercase()));
    }
    if bench.busy().is_none() {
        actors.behind_command = actors.latest;
    }
    let Some(path) = preferences.log().filter(|_| habits.log_commands) else { return };
    if let Err(error) =
        lines.into_iter().try_for_each(|(source, event, text)| append_to_log(&path, source, event, &text))
    {
        habits.log_commands = false;
        let text = format!("The log is turned off, because {} cannot be written: {error}", path.display());
        feedback.p1().write(Feedback::new(Tone::Warning, text));
    }
}
