//! Writing packets as the text that a [`Recording`](crate::Recording) reads.

use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::spacenavd::Framer;
use crate::{Device, DeviceId, Packet, Payload, Protocol};

/// Writes packets as hid-recorder would, and those of spacenavd as a time and eight numbers.
pub struct Recorder<W> {
    out: W,
    current: Option<DeviceId>,
    daemons: BTreeMap<DeviceId, Framer>,
}

impl<W: Write> Recorder<W> {
    pub fn new(out: W) -> Self {
        Self { out, current: None, daemons: BTreeMap::new() }
    }

    /// In one write, so that an interrupted recording is whole.
    pub fn write(&mut self, Packet { device, time, payload }: &Packet) -> io::Result<()> {
        let counted = |bytes: &[u8]| bytes.iter().fold(bytes.len().to_string(), |text, b| format!("{text} {b:02x}"));
        let time = format!("{:013.6}", time.as_secs_f64());
        let lines = match (payload, self.daemons.get_mut(device)) {
            (Payload::Plugged(Device { protocol: Protocol::Spacenavd, .. }), _) => {
                self.daemons.insert(*device, Framer::default());
                return self.out.write_all(b"# spacenavd\n");
            }
            (Payload::Bytes(bytes), Some(framer)) => {
                let line = |words: [i32; 8]| format!("{time} {}\n", words.map(|word| word.to_string()).join(" "));
                return self.out.write_all(framer.events(bytes).into_iter().map(line).collect::<String>().as_bytes());
            }
            (Payload::Plugged(Device { name, vendor, product, protocol }), _) => {
                let descriptor =
                    if let Protocol::Hid(bytes) = protocol { format!("R: {}\n", counted(bytes)) } else { "".into() };
                format!("{descriptor}N: {}\nI: 3 {vendor:04x} {product:04x}\n", name.replace(char::is_control, " "))
            }
            (Payload::Bytes(bytes), None) => format!("E: {time} {}\n", counted(bytes)),
            (Payload::Event { kind, code, value }, _) => format!("E: {time} {kind:04x} {code:04x} {value}\n"),
            (Payload::Unplugged, _) => format!("# unplugged at {time}\n"),
        };
        let switch = (self.current.replace(*device) != Some(*device)).then(|| format!("D: {}\n", device.0));
        self.out.write_all((switch.unwrap_or_default() + &lines).as_bytes())
    }
}
