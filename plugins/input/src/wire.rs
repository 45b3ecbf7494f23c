//! Carries packets from the threads that read devices, or from a recording, to the frame that decodes them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::window::RequestRedraw;
use tracestitch_devices::{Decoder, Device, DeviceId, Kind, Packet, Payload, Recording, Signal};

use crate::{Backlog, Feedback, Tone, Waker};

/// A frame plays at most this much of a recording, so that it comes out alike however slow the frames are.
const LONGEST_STEP: Duration = Duration::from_millis(50);
/// Live devices count up from zero, and those of a recording have this bit set.
const RECORDED: u32 = 1 << 31;

/// The end of the wire that threads hold.
#[derive(Clone)]
pub struct Feed {
    sender: Sender<Result<Packet, String>>,
    waker: Waker,
    start: Instant,
    next_id: Arc<AtomicU32>,
}

/// One device on the wire. Dropping it unplugs the device.
pub struct Link(Feed, DeviceId);

impl Feed {
    /// What arrives is a packet, or something that the user should know.
    pub fn new(waker: Waker) -> (Self, Receiver<Result<Packet, String>>) {
        let (sender, receiver) = channel();
        (Self { sender, waker, start: Instant::now(), next_id: Arc::default() }, receiver)
    }

    pub fn plug(&self, device: Device) -> Link {
        let link = Link(self.clone(), DeviceId(self.next_id.fetch_add(1, Ordering::Relaxed)));
        link.send_payload(Payload::Plugged(device));
        link
    }

    pub fn warn(&self, text: String) {
        self.send(Err(text));
    }

    fn send(&self, arrival: Result<Packet, String>) -> bool {
        let is_heard = self.sender.send(arrival).is_ok();
        self.waker.wake();
        is_heard
    }
}

impl Link {
    /// Returns whether anyone still listens.
    pub fn send(&self, bytes: &[u8]) -> bool {
        self.send_payload(Payload::Bytes(bytes.into()))
    }

    fn send_payload(&self, payload: Payload) -> bool {
        self.0.send(Ok(Packet { device: self.1, time: self.0.start.elapsed(), payload }))
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.send_payload(Payload::Unplugged);
    }
}

/// What a device on the wire has said since the last frame.
#[derive(Message, Clone, Debug)]
pub struct Reported {
    pub device: DeviceId,
    /// On the clock of [`Wire::now`].
    pub time: Duration,
    pub signal: Signal,
    /// Whether it counts. Live devices report to every program, but speak only to the one that has the keyboard.
    pub is_for_us: bool,
}

#[derive(Resource)]
pub struct Wire {
    feed: Feed,
    arrivals: Mutex<Receiver<Result<Packet, String>>>,
    decoder: Decoder,
    plugged: BTreeMap<DeviceId, Device>,
    now: Duration,
    /// How far playing has held the clock back.
    lag: Duration,
    to_play: VecDeque<Packet>,
    /// Keeps a recording from playing on.
    pub is_paused: bool,
}

impl FromWorld for Wire {
    fn from_world(world: &mut World) -> Self {
        let (feed, arrivals) = Feed::new(world.get_resource_or_init::<Waker>().clone());
        let (decoder, plugged, now, lag, to_play) = default();
        Self { feed, arrivals: Mutex::new(arrivals), decoder, plugged, now, lag, to_play, is_paused: false }
    }
}

impl Wire {
    pub fn feed(&self) -> Feed {
        self.feed.clone()
    }

    /// The time of this frame.
    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn instant(&self, time: Duration) -> Instant {
        self.feed.start + time + self.lag
    }

    /// The time on this clock at which something happened lately.
    pub fn time_of(&self, instant: Instant) -> Duration {
        instant.saturating_duration_since(self.feed.start + self.lag).min(self.now)
    }

    pub fn plugged(&self, kind: Kind) -> impl Iterator<Item = &Device> {
        self.plugged.iter().filter(move |(id, _)| self.decoder.kind(**id) == Some(kind)).map(|(_, device)| device)
    }

    /// Plugs the recording's devices in, plays it, and unplugs them.
    pub fn play(&mut self, Recording { packets, .. }: Recording) {
        let (first, mut time) = (packets.first().map_or(Duration::ZERO, |packet| packet.time), self.now);
        let mut devices = BTreeMap::new();
        for packet in packets {
            let next = RECORDED | devices.len() as u32;
            let device = *devices.entry(packet.device).or_insert(DeviceId(next));
            time = time.max(self.now + packet.time.saturating_sub(first));
            self.to_play.push_back(Packet { device, time, payload: packet.payload });
        }
        self.to_play.extend(devices.into_values().map(|device| Packet { device, time, payload: Payload::Unplugged }));
        self.is_paused = true;
    }

    fn tick(&mut self, is_held_up: bool) {
        let passed = self.feed.start.elapsed().saturating_sub(self.lag + self.now);
        let step = match self.to_play.is_empty() {
            true => passed,
            false if is_held_up || self.is_paused => Duration::ZERO,
            false => passed.min(LONGEST_STEP),
        };
        (self.now, self.lag) = (self.now + step, self.lag + passed - step);
    }
}

pub(crate) fn decode(
    (mut wire, backlog): (ResMut<Wire>, Res<Backlog>),
    mut reported: MessageWriter<Reported>,
    mut feedback: MessageWriter<Feedback>,
    mut redraw: MessageWriter<RequestRedraw>,
    windows: Query<&Window>,
) {
    let arrivals: Vec<_> = wire.arrivals.get_mut().expect("the channel is never locked").try_iter().collect();
    wire.tick(!backlog.is_empty());
    let (now, mut packets) = (wire.now, Vec::new());
    for arrival in arrivals {
        match arrival {
            Ok(packet) => packets.push(Packet { time: wire.time_of(wire.feed.start + packet.time), ..packet }),
            Err(text) => _ = feedback.write(Feedback::new(Tone::Warning, text)),
        }
    }
    if !wire.to_play.is_empty() {
        redraw.write(RequestRedraw);
    }
    packets.extend(std::iter::from_fn(|| wire.to_play.pop_front_if(|packet| packet.time < now)));
    let is_focused = windows.iter().all(|window| window.focused);
    for packet in packets {
        let (device, time, is_for_us) = (packet.device, packet.time, is_focused || packet.device.0 >= RECORDED);
        let signals = wire.decoder.decode(&packet).into_iter();
        reported.write_batch(signals.map(|signal| Reported { device, time, signal, is_for_us }));
        match packet.payload {
            Payload::Plugged(Device { name, .. }) if wire.decoder.kind(device).is_none() && device.0 < RECORDED => {
                let text = format!("{name} cannot be read as raw HID, since its descriptor names no pen or 3D mouse.");
                feedback.write(Feedback::new(Tone::Warning, text));
            }
            Payload::Plugged(plugged) => _ = wire.plugged.insert(device, plugged),
            Payload::Unplugged => _ = wire.plugged.remove(&device),
            _ => {}
        }
    }
}
