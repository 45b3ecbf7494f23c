//! Bytes in, signals out.

mod made_up;
mod mutated;
mod recorded;

use tracestitch_devices::{Decoder, PenReport, Recording, Signal};

fn signals(recording: &Recording) -> Vec<Signal> {
    let mut decoder = Decoder::default();
    recording.packets.iter().flat_map(|packet| decoder.decode(packet)).collect()
}

fn pens(signals: &[Signal]) -> Vec<PenReport> {
    signals.iter().filter_map(|signal| if let Signal::Pen(report) = signal { Some(*report) } else { None }).collect()
}

fn counts(signals: &[Signal]) -> Vec<[i32; 6]> {
    let counts = |signal: &Signal| if let Signal::Deflection { counts, .. } = signal { Some(*counts) } else { None };
    signals.iter().filter_map(counts).collect()
}

/// Such as `+fit -fit`.
fn presses(signals: &[Signal]) -> String {
    let press = |signal: &Signal| match signal {
        Signal::Button { name, down } => Some(format!("{}{name}", if *down { '+' } else { '-' })),
        _ => None,
    };
    signals.iter().filter_map(press).collect::<Vec<_>>().join(" ")
}
