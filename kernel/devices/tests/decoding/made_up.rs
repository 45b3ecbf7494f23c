//! Reports written for the purpose.

use std::time::Duration;

use tracestitch_devices::{
    Decoder, Device, DeviceId, Hand, HidPen, Packet, Payload, PenReport, PressureCurve, Recorder, Recording, Response,
    Signal,
};

use crate::{counts, pens, presses, signals};

/// Report 2: tip, barrel, eraser, invert and in range; then X, Y and pressure, each up to 1000.
pub const PEN: &str = "R: 53 05 0d 09 02 a1 01 85 02 09 42 09 44 09 45 09 3c 09 32 14 25 01 75 01 95 05 81 02 95 03 81 02 \
                   0b 30 00 01 00 0b 31 00 01 00 09 30 26 e8 03 75 10 81 02 c0 00 00\n";

fn decoded(text: &str) -> Vec<Signal> {
    signals(&Recording::parse(text).unwrap())
}

#[test]
fn cut_and_unknown_reports_are_skipped() {
    let text = format!(
        "{PEN}E: 0.1 4 02 11 f4 01\nE: 0.2 8 09 11 f4 01 fa 00 64 00\nE: 0.3 8 02 11\nE: 0.3 0\nE: 0.4 8 02 11 f4 01 fa 00 64 00\nE: 0.5 8 02 11 f4 01 fa 00 64 0"
    );
    let recording = Recording::parse(&text).unwrap();
    let whole = PenReport { position: [0.5, 0.25], pressure: 0.1, in_range: true, contact: true, ..Default::default() };
    assert_eq!((pens(&signals(&recording)), recording.cut_short), (vec![whole], vec![4, 7]));
    // Half of a report with six axes looks like one with three.
    let puck = decoded("01 01 00 02 00 03 00 04 00 05 00 06 00\n01 09 00 09 00 09 00\n55 01 02\n03 01\n01\n");
    assert_eq!((counts(&puck), puck.len()), (vec![[1, 2, 3, 4, 5, 6]], 1));
}

#[test]
fn a_button_sent_as_the_eraser_erases_nothing_even_while_drawing() {
    let erases = |flags: &[(u8, u8)]| {
        let lines =
            flags.iter().map(|(flags, pressure)| format!("E: 0.0 8 02 {flags:02x} 00 00 00 00 {pressure:02x} 00\n"));
        pens(&decoded(&lines.fold(PEN.to_owned(), |text, line| text + &line))).iter().any(|report| report.eraser)
    };
    assert!(!erases(&[(0x10, 0), (0x14, 0), (0x15, 90), (0x14, 0)]));
    assert!(!erases(&[(0x11, 90), (0x15, 90)]));
    assert!(erases(&[(0x10, 0), (0x14, 90)]));
}

#[test]
fn buttons_are_named_in_every_model_s_order() {
    assert_eq!(presses(&decoded("03 04 00 00 04\n03 00 00 00 04\n")), "+top +rotation -top");
    assert_eq!(presses(&decoded("I: 3 046d c627\n03 00 04\n")), "+fit");
    let enterprise = "1c 0d 00 67 00 00 00 00 00 00 00 00 00\n1c 67 00 00 00 00 00 00 00 00 00 00 00\n";
    assert_eq!(presses(&decoded(enterprise)), "+1 +v1 -1");
}

#[test]
fn hid_evdev_and_spacenavd_agree_on_directions() {
    let axes =
        |text: &str| if let [Signal::Deflection { axes, .. }] = decoded(text)[..] { axes } else { panic!("{text}") };
    // Pushed right, toward the user and down, and twisted clockwise as seen from above.
    let expected = [0.1, -1.0, 0.2, 0.0, -0.4, 0.0];
    assert_eq!(axes("01 23 00 46 00 ff 01 00 00 00 00 8c 00\n"), expected);
    assert_eq!(axes("1.0 0 35 -511 -70 0 -140 0 16\n"), expected);
    let events =
        "E: 0.0 0002 0000 35\nE: 0.0 0002 0001 70\nE: 0.0 0002 0002 511\nE: 0.0 0002 0005 140\nE: 0.0 0000 0000 0\n";
    assert_eq!(axes(&format!("I: 0003 046d c626 0110\n{events}")), expected);
}

#[test]
fn an_unplugged_device_lets_go() {
    let text = format!("{PEN}E: 0.0 8 02 13 f4 01 fa 00 64 00\nD: 1\n01 00 01 00 00 00 00\n03 02 00\n");
    let mut decoder = Decoder::default();
    Recording::parse(&text).unwrap().packets.iter().for_each(|packet| _ = decoder.decode(packet));
    let mut unplug =
        |id| decoder.decode(&Packet { device: DeviceId(id), time: Duration::ZERO, payload: Payload::Unplugged });
    assert_eq!(pens(&unplug(0)), [PenReport { position: [0.5, 0.25], ..Default::default() }]);
    let puck = unplug(1);
    assert_eq!((counts(&puck), presses(&puck).as_str()), (vec![[0; 6]], "-fit"));
}

#[test]
fn what_is_recorded_replays_the_same() {
    let mut packets = Recording::parse(&format!("{PEN}E: 0.5 8 02 11 f4 01 fa 00 64 00\n")).unwrap().packets;
    let Payload::Plugged(pen) = &mut packets[0].payload else { panic!() };
    pen.name = "a name\nE: 0.0 8 02 11 00 00 00 00 64 00".into();
    let stream = [0, 1, -2, 3, 4, 5, 6, 16, 1, 5, 0, 0, 0, 0, 0, 0].map(i32::to_ne_bytes).concat();
    let daemon = [Payload::Plugged(Device::spacenavd())]
        .into_iter()
        .chain(stream.chunks(13).map(|part| Payload::Bytes(part.into())));
    packets.extend(daemon.map(|payload| Packet { device: DeviceId(7), time: Duration::from_secs(1), payload }));
    packets.push(packets[1].clone());
    let mut text = Vec::new();
    let mut recorder = Recorder::new(&mut text);
    packets.iter().for_each(|packet| recorder.write(packet).unwrap());
    let live = signals(&Recording { packets, cut_short: Vec::new() });
    assert_eq!((pens(&live).len(), counts(&live), presses(&live).as_str()), (2, vec![[1, -2, 3, 4, 5, 6]], "+fit"));
    assert_eq!(decoded(&String::from_utf8(text).unwrap()), live);
}

#[test]
fn a_bad_line_is_named() {
    for (text, line) in
        [("hello\n", 1), ("# a\n\nR: 3 05 0d\n", 3), ("E: soon 1 02\n", 1), ("N: x\r\nE: 0.0 1 zz\r\n", 2)]
    {
        assert_eq!(Recording::parse(text).err().map(|error| error.0), Some(line), "{text}");
    }
}

#[test]
fn a_descriptor_that_asks_for_billions_of_fields_is_declined() {
    assert!(HidPen::new(&[0x09, 0x30, 0x75, 0x08, 0x97, 0xff, 0xff, 0xff, 0xff, 0x81, 0x02]).is_none());
    assert!(HidPen::new(&[0x19, 0x00, 0x2b, 0xff, 0xff, 0xff, 0xff, 0x75, 0x01, 0x95, 0x01, 0x81, 0x02]).is_none());
}

#[test]
fn travel_is_the_same_at_any_frame_rate_and_stops_in_silence() {
    for frame in [1, 16, 170, 3000] {
        let (mut hand, mut travel) = (Hand::default(), 0.0);
        for ms in 0..=3000 {
            let now = Duration::from_millis(ms);
            if ms % 8 == 0 && ms <= 1000 {
                hand.push(now, [if ms < 400 { 1.0 } else { 0.5 }; 6], Hand::SILENCE);
            }
            travel += if ms % frame == 0 { hand.take(now)[0] } else { 0.0 };
        }
        assert!((travel - (0.4 + 0.5 * (0.6 + 0.25))).abs() < 1e-12 && !hand.is_moving(), "{frame} ms: {travel}");
    }
}

#[test]
fn curves_pass_through_their_set_points() {
    let inverted = [false, false, false, false, false, true];
    let response = Response { slide_speed: 2.0, turn_speed: 3.0, dead_zone: 0.5, curve: 2.0, inverted };
    assert_eq!(response.speeds([0.5, -0.75, 1.0, -0.2, 1.0, 1.0]), [0.0, -0.5, 2.0, 0.0, 3.0, -3.0]);
    let curve = PressureCurve { lightest: 0.25, full_at: 0.5, firmness: 2.0 };
    assert_eq!([0.0, 0.25, 0.5, 1.0].map(|pressure| curve.width(pressure)), [0.25, 0.4375, 1.0, 1.0]);
}
