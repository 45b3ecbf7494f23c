//! The client of spacenavd, the daemon that shares a 3D mouse among programs on Linux.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tracestitch_devices::Device;
use tracestitch_input::Feed;

const RETRY: Duration = Duration::from_secs(1);

/// Where the daemon's own library looks for it.
pub fn socket() -> PathBuf {
    let configured = || {
        let text = std::fs::read_to_string("/etc/spnavrc").ok()?;
        let mut settings = text.lines().filter_map(|line| line.split_once('='));
        settings.find(|(key, _)| key.trim() == "socket").map(|(_, path)| path.trim().into())
    };
    std::env::var_os("SPNAV_SOCKET").map(PathBuf::from).or_else(configured).unwrap_or("/var/run/spnav.sock".into())
}

pub fn answers(socket: &Path) -> bool {
    connect(socket).is_ok()
}

#[cfg(unix)]
fn connect(socket: &Path) -> io::Result<impl Read + use<>> {
    std::os::unix::net::UnixStream::connect(socket)
}

#[cfg(not(unix))]
fn connect(_: &Path) -> io::Result<io::Empty> {
    Err(ErrorKind::Unsupported.into())
}

/// Passes on the daemon's stream whenever it runs, and tells whether it does.
pub(crate) fn follow(socket: &Path, feed: &Feed, runs: impl Fn(bool)) {
    loop {
        let connection = connect(socket);
        runs(connection.is_ok());
        if let Ok(mut stream) = connection {
            let (link, mut bytes) = (feed.plug(Device::spacenavd()), [0; 1024]);
            loop {
                match stream.read(&mut bytes) {
                    Ok(length @ 1..) if !link.send(&bytes[..length]) => return,
                    Ok(1..) => {}
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    _ => break,
                }
            }
        }
        std::thread::sleep(RETRY);
    }
}
