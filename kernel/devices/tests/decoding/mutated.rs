//! Recordings, descriptors and reports with seeded damage. `TRACESTITCH_ROUNDS` multiplies the number of seeds.

use std::collections::BTreeSet;
use std::panic::catch_unwind;
use std::time::Duration;

use fastrand::Rng;
use tracestitch_devices::{Decoder, Device, Hand, Packet, Payload, Protocol, Recording, Response, Signal};

use crate::made_up::PEN;
use crate::recorded::data;

#[rustfmt::skip]
const WORDS: [&str; 20] = [
    "", "0", "-1", "00", "ff", "ffff", "0003", "2147483647", "-2147483648", "18446744073709551615", "9999999999.9",
    "1e308", "nan", "é", "#", "\r", "D:", "E:", "R:", "A:",
];

fn damage_text(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    for _ in 0..rng.usize(..4) {
        let [here, there] = [(); 2].map(|()| rng.usize(..lines.len()));
        let mut words: Vec<&str> = lines[here].split(' ').collect();
        let word = rng.usize(..words.len());
        match rng.u8(..5) {
            0 => words.truncate(word),
            1 => words = vec![&lines[there]],
            2 => words.insert(word, WORDS[rng.usize(..WORDS.len())]),
            _ => words[word] = WORDS[rng.usize(..WORDS.len())],
        }
        lines[here] = words.join(" ");
    }
    let text = lines.join("\n");
    if rng.bool() { text[..text.floor_char_boundary(rng.usize(..=text.len()))].into() } else { text + "\n" }
}

fn damage_bytes(bytes: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..rng.usize(..5) {
        let place = rng.usize(..=bytes.len());
        match (rng.u8(..12), bytes.get_mut(place)) {
            (0, _) => bytes.truncate(place),
            (1, Some(_)) => _ = bytes.remove(place),
            (2..5, Some(byte)) => *byte = [0, 0x7F, 0x80, 0xFF][rng.usize(..4)],
            (5..8, Some(byte)) => *byte ^= 1 << rng.u8(..8),
            (8..11, Some(byte)) => *byte = rng.u8(..),
            _ => bytes.insert(place, rng.u8(..)),
        }
    }
}

/// Returns how many signals came through. Each is in its range, and unplugging lets go of all.
fn survives(text: &str, rng: &mut Rng) -> usize {
    let text = damage_text(text, rng);
    let mut packets = match Recording::parse(&text) {
        Ok(recording) => recording.packets,
        Err((line, _)) => {
            assert!((1..=text.split(['\n', '\r']).count()).contains(&line));
            return 0;
        }
    };
    for packet in &mut packets {
        match &mut packet.payload {
            Payload::Plugged(Device { protocol: Protocol::Hid(bytes), .. }) => damage_bytes(bytes, rng),
            Payload::Bytes(bytes) if rng.u8(..4) == 0 => damage_bytes(bytes, rng),
            _ => {}
        }
    }
    let devices: BTreeSet<_> = packets.iter().map(|packet| packet.device).collect();
    packets.extend(devices.iter().map(|&device| Packet { device, time: Duration::ZERO, payload: Payload::Unplugged }));
    let (mut decoder, mut hand, mut held, mut count) = (Decoder::default(), Hand::default(), BTreeSet::new(), 0);
    for packet in &packets {
        for signal in decoder.decode(packet) {
            count += 1;
            match signal {
                Signal::Pen(pen) => {
                    assert!(pen.position.iter().chain([&pen.pressure]).all(|part| (0.0..=1.0).contains(part)));
                    assert!(pen.tilt.iter().all(|tilt| tilt.is_finite()));
                    assert!(packet.payload != Payload::Unplugged || !pen.contact);
                }
                Signal::Deflection { axes, .. } => {
                    assert!(axes.iter().all(|axis| axis.abs() <= 1.0));
                    hand.push(packet.time, Response::default().speeds(axes), Hand::SILENCE);
                }
                Signal::Button { name, down: true } => assert!(held.insert((packet.device, name))),
                Signal::Button { name, down: false } => assert!(held.remove(&(packet.device, name))),
                Signal::Battery(charge) => assert!(charge <= 100),
            }
        }
    }
    assert!(held.is_empty() && !hand.is_moving() && hand.take(Duration::MAX).iter().all(|travel| travel.is_finite()));
    count
}

fn try_damaged(texts: &[String], seeds: u64) {
    let seeds = seeds * std::env::var("TRACESTITCH_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut decoded = 0;
    for seed in 0..seeds {
        let count = catch_unwind(|| survives(&texts[seed as usize % texts.len()], &mut Rng::with_seed(seed)));
        decoded += u64::from(count.unwrap_or_else(|_| panic!("seed {seed} fails")) > 0);
    }
    println!("{seeds} damaged recordings, of which {decoded} still gave signals");
    assert!(decoded > seeds / 5, "too few reach the decoders");
}

#[test]
fn damaged_recordings_of_every_format_cause_no_panic() {
    let texts = [
        &format!("{PEN}N: A pen\nI: 3 056a 0001\nE: 0.1 8 02 11 f4 01 fa 00 64 00\nE: 0.2 8 02 1c f4 01 fa 00 64 00\n"),
        "I: 3 256f c633\n01 01 00 02 00 03 00 04 00 05 00 06 00\n1c 0d 00 67 00 00 00 00 00 00 00 00 00\n17 64 00\n",
        "D: 1\nE: 0.0 7 01 00 01 00 00 00 00\nE: 0.1 3 03 02 00\nD: 2\nE: 0.1 7 02 00 01 00 00 00 00\n",
        "A: 00 0 100 0 0 1\nA: 01 0 100 0 0 1\nA: 18 0 255 0 0 0\nA: 1a -64 63 0 0 57\nE: 0.0 0001 0141 1\n\
         E: 0.0 0003 0018 40\nE: 0.0 0003 001a 9\nE: 0.0 0001 014a 1\nE: 0.0 0000 0000 0\n",
        "I: 0003 046d c626 0110\nE: 0.0 0002 0000 35\nE: 0.0 0003 0000 7\nE: 0.0 0001 0101 1\nE: 0.0 0000 0000 0\n",
        "1.0 0 35 -511 -70 0 -140 0 16\n1.1 1 5 0 0 0 0 0 0\n1.2 2 5 0 0 0 0 0 0\n1.3 1 4 0 0 0 0 0 0\n",
    ];
    try_damaged(&texts.map(String::from), 6000);
}

#[test]
#[ignore = "needs the shared data"]
fn damaged_recordings_of_real_devices_cause_no_panic() {
    let files = |folder| BTreeSet::from_iter(std::fs::read_dir(data(folder)).unwrap().map(|file| file.unwrap().path()));
    let start = |path| std::fs::read_to_string(path).unwrap().split_inclusive('\n').take(70).collect::<String>();
    let mut texts: Vec<String> = files("pen").into_iter().chain(files("spacemouse")).map(start).collect();
    // A descriptor comes alone, so it gets a report for each id that any of them has.
    let reports = [1, 2, 3, 6, 16, 30, 31].map(|id| format!("E: 0.0 34 {id:02x}{}\n", " 21".repeat(33))).concat();
    for bytes in files("descriptors").into_iter().map(|path| std::fs::read(path).unwrap()) {
        let hex: String = bytes.iter().map(|byte| format!(" {byte:02x}")).collect();
        texts.push(format!("R: {}{hex}\n{reports}", bytes.len()));
    }
    try_damaged(&texts, 1000);
}
