//! Recordings of real devices, against the values that another parser got from them.

use std::path::PathBuf;
use std::time::Duration;

use tracestitch_devices::{Decoder, Hand, HidPen, PenReport, Recording, Response, Signal};

use crate::{counts, pens, presses, signals};

pub fn data(name: &str) -> PathBuf {
    PathBuf::from(
        std::env::var_os("TRACESTITCH_DATA")
            .unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared/data").into()),
    )
    .join("devices")
    .join(name)
}

fn decoded(name: &str) -> Vec<Signal> {
    signals(&Recording::read(&data(name)).unwrap())
}

/// The ranges of X, Y and pressure; the first X and Y and the greatest pressure; the numbers of reports, and of those in
/// range, in contact, with each barrel button and with the eraser end; the number of strokes; the extremes of tilt.
type Row = (&'static str, [f64; 3], [f64; 3], [usize; 6], usize, [f64; 4]);

const WACOM: [f64; 3] = [44800.0, 29600.0, 8191.0];
const HUION: [f64; 3] = [32767.0, 32767.0, 8191.0];

#[rustfmt::skip]
const PENS: [Row; 9] = [
    ("wacom-intuos-pro-m.circle.hid", WACOM, [21257., 10724., 4926.], [556, 525, 410, 0, 0, 0], 1, [0., 41., 0., 33.]),
    ("wacom-intuos-pro-m.three-strokes.hid", WACOM, [6057., 9531., 6887.], [838, 810, 315, 0, 0, 0], 3, [0., 48., -6., 12.]),
    ("wacom-intuos-pro-m.strong-vertical.hid", WACOM, [25207., 6478., 8191.], [368, 354, 281, 284, 0, 0], 1, [0., 35., 0., 12.]),
    ("wacom-intuos-pro-m.eraser-circle.hid", WACOM, [23470., 10615., 7323.], [480, 470, 399, 0, 243, 470], 1, [0., 37., 0., 25.]),
    ("ntrig-duosense.hid", [9600., 7200., 256.], [80., 7157., 160.], [1543, 1536, 627 + 143, 444, 0, 212 + 143], 8, [0.; 4]),
    ("huion-hs610.pressure.hid", HUION, [13641., 15937., 8191.], [1327, 1326, 1077, 0, 0, 0], 1, [-37., -5., -22., 20.]),
    // Its eraser switch is the second barrel button, and must erase nothing.
    ("huion-hs610.buttons.hid", HUION, [14791., 16755., 0.], [1200, 1198, 0, 29, 45, 0], 0, [-48., 120., -52., 30.]),
    ("wacom-cintiq-12wx.evemu", [53020., 33440., 1023.], [28127., 17674., 765.], [362, 237 + 123, 241, 0, 0, 123], 2, [-40., 1., -23., 63.]),
    ("dell-canvas.evemu", [59674., 33566., 4095.], [38433., 12999., 4068.], [978, 975, 236, 25, 15, 0], 1, [0., 9., -13., 0.]),
];

#[test]
#[ignore = "needs the shared data"]
fn every_pen_recording_decodes_to_its_known_values() {
    for (name, ranges, values, numbers, strokes, tilts) in PENS {
        let reports = pens(&decoded(&format!("pen/{name}")));
        let most = |value: &dyn Fn(&PenReport) -> f64| reports.iter().map(value).fold(f64::MIN, f64::max);
        let [x, y] = reports[0].position;
        let found = [x, y, most(&|report| report.pressure)];
        assert_eq!(found, [0, 1, 2].map(|k| values[k] / ranges[k]), "{name}");
        let flags = |r: &PenReport| [true, r.in_range, r.contact, r.barrel[0], r.barrel[1], r.eraser];
        assert_eq!([0, 1, 2, 3, 4, 5].map(|k| reports.iter().filter(|r| flags(r)[k]).count()), numbers, "{name}");
        let runs = reports.chunk_by(|a, b| a.contact == b.contact);
        assert_eq!(runs.filter(|run| run[0].contact).count(), strokes, "{name}");
        let extremes = [0, 1].map(|k| [-most(&|report| -report.tilt[k]), most(&|report| report.tilt[k])]);
        assert_eq!(extremes.concat(), tilts, "{name}");
    }
}

#[test]
#[ignore = "needs the shared data"]
fn descriptors_give_their_pen_reports() {
    let layouts = |name: &str| {
        let pen = HidPen::new(&std::fs::read(data(&format!("descriptors/{name}.bin"))).unwrap())?;
        let mut layouts: Vec<_> = pen
            .layouts()
            .map(|(id, bytes, ranges)| (id.unwrap(), bytes, ranges.map(|r| r.map_or(0, |r| r.max as u32))))
            .collect();
        layouts.sort();
        Some(layouts)
    };
    assert_eq!(layouts("wacom-intuos-s_056a_0374").unwrap(), [(16, 27, [15200, 9500, 4095, 0])]);
    assert_eq!(
        layouts("wacom-cintiq-pro-16_056a_0350").unwrap(),
        [(6, 27, [34560, 19440, 2047, 63]), (16, 27, [69920, 39680, 8191, 63])]
    );
    assert_eq!(
        layouts("wacom-intuos-pro-m-gen3_056a_03f7").unwrap(),
        [(6, 18, [26300, 14800, 4095, 9000]), (30, 34, [52600, 29600, 8191, 90])]
    );
    assert_eq!(
        layouts("wacom-one-s_0531_0100").unwrap(),
        [(6, 18, [15200, 9500, 4095, 9000]), (31, 18, [15200, 9500, 4095, 90])]
    );
    for name in ["wacom-intuos-pro-l-gen1_056a_0317", "spacenavigator_046d_c626", "spacemouse-wireless_256f_c62e"] {
        assert_eq!(layouts(name), None, "{name}");
    }
}

#[test]
#[ignore = "needs the shared data"]
fn reports_of_3d_mice_decode_with_their_descriptors_and_without() {
    let both_ways = |model: &str, descriptor: &str| {
        let bare = decoded(&format!("spacemouse/{model}.reports.txt"));
        let bytes = std::fs::read(data(&format!("descriptors/{descriptor}.bin"))).unwrap();
        let hex: String = bytes.iter().map(|byte| format!(" {byte:02x}")).collect();
        let reports = std::fs::read_to_string(data(&format!("spacemouse/{model}.reports.txt"))).unwrap();
        // With no ids, only the descriptor says what it is.
        assert_eq!(signals(&Recording::parse(&format!("R: {}{hex}\n{reports}", bytes.len())).unwrap()), bare);
        bare
    };
    let navigator = both_ways("spacenavigator", "spacenavigator_046d_c626");
    let expected = [[0; 6], [0, 0, 0, 0, -30, 0], [118, 0, -6, 0, -30, 0], [0, 0, 52, 0, -30, 0], [0, 0, 52, 0, 0, 45]];
    assert_eq!(counts(&navigator), expected);
    assert_eq!(presses(&navigator), "+menu -menu +fit -fit +menu +fit");

    let wireless = both_ways("spacemouse-wireless", "spacemouse-wireless_256f_c62e");
    assert_eq!(counts(&wireless), [[0; 6], [0, 0, 25, 0, 0, 0], [0; 6], [0, 0, 0, 0, 0, 48]]);
    assert_eq!(wireless[3], Signal::Battery(100));

    let compact = counts(&both_ways("spacemouse-compact", "spacenavigator_046d_c626"));
    let rounds = [[18, 0, 248, 32, 0, 23], [18, 0, 274, 32, 0, 25], [13, 0, 293, 29, 0, 27]];
    assert_eq!([compact[1], compact[3], compact[5]], rounds);
}

#[test]
#[ignore = "needs the shared data"]
fn spacenavd_recordings_decode_and_come_to_rest() {
    let push = counts(&decoded("spacemouse/spacemouse-pro.spacenavd-push.txt"));
    assert_eq!((push.len(), push.iter().filter(|axes| axes[0] == 350).count(), push[122][0]), (123, 42, 0));
    assert!(push.iter().all(|axes| axes[1] == -18 && axes[3] == 20));

    let release = Recording::read(&data("spacemouse/spacemouse-pro.spacenavd-release-fit.txt")).unwrap();
    let motions = counts(&signals(&release));
    assert_eq!((motions.len(), motions[0][4], motions[20]), (21, -249, [3, 0, 0, 14, 0, 2]));
    assert_eq!(presses(&signals(&release)), ["+fit -fit"; 3].join(" "));
    let (mut decoder, mut hand) = (Decoder::default(), Hand::default());
    for packet in &release.packets {
        if let [Signal::Deflection { axes, .. }] = decoder.decode(packet)[..] {
            hand.push(packet.time, Response::default().speeds(axes), Hand::SILENCE);
        }
    }
    assert!(hand.take(Duration::from_millis(55_326))[4] < 0.0);
    assert_eq!(hand.take(Duration::from_secs(66)), [0.0; 6]);
}
