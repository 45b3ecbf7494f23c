//! Reading recordings: hid-recorder's and evemu's formats, and lines that hold one event of a 3D mouse each.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::{Device, DeviceId, Packet, Payload, Protocol, Range};

/// An hour of a pen.
const MOST_BYTES: u64 = 128 << 20;
/// Between reports that come without times.
const BARE_PERIOD: Duration = Duration::from_millis(8);
/// Lines of spacenavd name no device.
const DAEMON: DeviceId = DeviceId(u32::MAX);

pub struct Recording {
    /// Each device is plugged in before its first report, and none is unplugged.
    pub packets: Vec<Packet>,
    /// The lines that end before their report does.
    pub cut_short: Vec<usize>,
}

#[derive(Debug, thiserror::Error)]
#[error("{}{}: {cause}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct Unreadable {
    path: PathBuf,
    line: Option<usize>,
    cause: String,
}

enum Fault {
    CutShort,
    Expected(&'static str),
}

impl Recording {
    pub fn read(path: &Path) -> Result<Self, Unreadable> {
        let unreadable = |line, cause: String| Unreadable { path: path.into(), line, cause };
        let mut bytes = Vec::new();
        let read = File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(|error| unreadable(None, format!("cannot be read: {error}")))? as u64 > MOST_BYTES {
            return Err(unreadable(None, "a recording may have 128 MB; record for a shorter time".into()));
        }
        Self::parse(&tracestitch_formats::decode_text(&bytes)).map_err(|(line, cause)| unreadable(Some(line), cause))
    }

    /// An error is the number of a line, and what is wrong there.
    pub fn parse(text: &str) -> Result<Self, (usize, String)> {
        let (mut reader, mut cut_short) = (Reader::default(), Vec::new());
        let mut lines = text.lines().flat_map(|line| line.split('\r')).zip(1..).peekable();
        while let Some((line, number)) = lines.next() {
            // A recorder that is interrupted stops anywhere in its last line.
            let is_torn = lines.peek().is_none() && !text.ends_with(['\n', '\r']) && !reader.packets.is_empty();
            match reader.line(line.trim()) {
                Ok(()) => {}
                Err(Fault::Expected(what)) if !is_torn => return Err((number, format!("expected {what}"))),
                Err(_) => cut_short.push(number),
            }
        }
        Ok(Self { packets: reader.packets, cut_short })
    }
}

#[derive(Default)]
struct Reader {
    current: DeviceId,
    /// What is known of devices that have not reported yet.
    described: BTreeMap<DeviceId, Device>,
    plugged: BTreeSet<DeviceId>,
    packets: Vec<Packet>,
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), Fault> {
        let (tag, rest) = match line.as_bytes() {
            [tag @ b'A'..=b'Z', b':', ..] => (Some(*tag), line[2..].trim()),
            _ => (None, line),
        };
        let words: Vec<&str> = rest.split('#').next().unwrap_or_default().split_whitespace().collect();
        match (tag, &words[..]) {
            (None, []) => {}
            (Some(b'D'), [number]) => self.current = DeviceId(decimal(number)?),
            (Some(b'N'), _) => self.device().name = rest.into(),
            (Some(b'I'), [_, vendor, product, ..]) => {
                (self.device().vendor, self.device().product) = (hex(vendor)?, hex(product)?);
            }
            (Some(b'R'), [length, bytes @ ..]) if decimal::<usize>(length)? == bytes.len() => {
                self.device().protocol = Protocol::Hid(hex_bytes(bytes)?);
            }
            (Some(b'R'), _) => return Err(Fault::Expected("a descriptor with as many bytes as it says")),
            (Some(b'A'), [code, min, max, ..]) => {
                let axis = (hex(code)?, Range { min: decimal::<i32>(min)?.into(), max: decimal::<i32>(max)?.into() });
                match &mut self.device().protocol {
                    Protocol::Evdev(axes) => axes.extend((axes.len() < 64).then_some(axis)),
                    other => *other = Protocol::Evdev(vec![axis]),
                }
            }
            (Some(b'E'), [time, kind, code, value]) if kind.len() == 4 && code.len() == 4 => {
                // A 3D mouse with relative axes has no lines for them.
                if let Some(Device { protocol: protocol @ Protocol::BareHid, .. }) =
                    self.described.get_mut(&self.current)
                {
                    *protocol = Protocol::Evdev(Vec::new());
                }
                let event = Payload::Event { kind: hex(kind)?, code: hex(code)?, value: decimal(value)? };
                self.report(self.current, seconds(time)?, event);
            }
            (Some(b'E'), [time, length, bytes @ ..]) if decimal::<usize>(length).is_ok_and(|n| n <= bytes.len()) => {
                self.report(self.current, seconds(time)?, Payload::Bytes(hex_bytes(bytes)?));
            }
            (Some(b'E'), _) => return Err(Fault::CutShort),
            (Some(_), _) => {}
            (None, [time, event @ ..]) if time.contains('.') && seconds(time).is_ok() => {
                let words = event.iter().map(|word| decimal(word)).collect::<Result<Vec<i32>, _>>()?;
                let words: [i32; 8] = words.try_into().map_err(|_| Fault::CutShort)?;
                self.report(DAEMON, seconds(time)?, Payload::Bytes(words.map(i32::to_ne_bytes).concat()));
            }
            (None, bytes) => {
                let bytes = hex_bytes(bytes).map_err(|_| Fault::Expected("a line of hid-recorder or evemu"))?;
                let time = self.packets.last().map_or(Duration::ZERO, |last| last.time + BARE_PERIOD);
                self.report(self.current, time, Payload::Bytes(bytes));
            }
        }
        Ok(())
    }

    fn device(&mut self) -> &mut Device {
        self.described.entry(self.current).or_default()
    }

    fn report(&mut self, device: DeviceId, time: Duration, payload: Payload) {
        let (is_new, described) = (self.plugged.insert(device), self.described.remove(&device));
        let unnamed = || if device == DAEMON { Device::spacenavd() } else { Device::default() };
        let plugged = described.or_else(|| is_new.then(unnamed)).map(Payload::Plugged);
        self.packets.extend(plugged.into_iter().chain([payload]).map(|payload| Packet { device, time, payload }));
    }
}

fn decimal<T: std::str::FromStr>(word: &str) -> Result<T, Fault> {
    word.parse().map_err(|_| Fault::Expected("a whole number"))
}

fn hex(word: &str) -> Result<u16, Fault> {
    u16::from_str_radix(word, 16).map_err(|_| Fault::Expected("a hexadecimal number"))
}

fn hex_bytes(words: &[&str]) -> Result<Vec<u8>, Fault> {
    let byte = |word: &&str| u8::from_str_radix(word, 16).ok().filter(|_| word.len() == 2);
    words.iter().map(byte).collect::<Option<_>>().ok_or(Fault::Expected("bytes of two hexadecimal digits"))
}

fn seconds(word: &str) -> Result<Duration, Fault> {
    let seconds = word.parse().ok().filter(|seconds| (0.0..1e10).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or(Fault::Expected("a time in seconds, such as 1.25"))
}
