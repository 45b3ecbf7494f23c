//! Where the model is kept, and fetching it once.
//!
//! A file grows under another name and gets its own only when it is whole. A later try goes on from where the
//! last one stopped.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use ureq::tls::{RootCerts, TlsConfig, TlsProvider};

use crate::whisper::FILES;
use crate::{Error, Result, Whisper};

const MODEL: &str = "openai/whisper-base";
/// A server that is silent for this long has gone.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct ModelStore {
    pub folder: PathBuf,
    /// The hub from which missing files come. With `None` the folder is the user's, and is only read.
    pub hub: Option<String>,
}

/// Of the file that is being fetched, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub done: u64,
    pub total: Option<u64>,
}

enum Arrival {
    /// Where in the file the bytes that follow start, and where they will end.
    Start(Progress),
    Bytes(Vec<u8>),
    End,
    Failed(String),
}

impl ModelStore {
    /// The folder that the user named, or else one in their cache that is filled from Hugging Face.
    pub fn new(named: Option<PathBuf>) -> Self {
        let Some(folder) = named else {
            let cache = directories::BaseDirs::new().map_or_else(std::env::temp_dir, |user| user.cache_dir().into());
            let hub = std::env::var("HF_ENDPOINT").unwrap_or_else(|_| "https://huggingface.co".into());
            return Self { folder: cache.join("tracestitch").join("whisper-base"), hub: Some(hub) };
        };
        Self { folder, hub: None }
    }

    /// Downloads what is missing, and loads the model. `report` is called often meanwhile, and can stop it.
    pub fn load(&self, report: impl FnMut(Progress) -> ControlFlow<()>) -> Result<Whisper> {
        self.download(report)?;
        Whisper::load(&self.folder).map_err(|error| match (error, &self.hub) {
            // Such as a hotel's login page in place of the file. It must not stand in the way of the next try.
            (Error::Model { cause, .. }, Some(_)) => {
                FILES.iter().for_each(|name| _ = fs::remove_file(self.folder.join(name)));
                Error::Download(format!("what arrived is not the model: {cause}"))
            }
            (error, _) => error,
        })
    }

    pub fn download(&self, mut report: impl FnMut(Progress) -> ControlFlow<()>) -> Result<()> {
        let Some(hub) = &self.hub else { return Ok(()) };
        for name in FILES.into_iter().filter(|name| !self.folder.join(name).exists()) {
            self.fetch(format!("{}/{MODEL}/resolve/main/{name}", hub.trim_end_matches('/')), name, &mut report)?;
        }
        Ok(())
    }

    fn fetch(&self, address: String, name: &str, report: &mut dyn FnMut(Progress) -> ControlFlow<()>) -> Result<()> {
        let unwritable = |cause| Error::Store { folder: self.folder.clone(), cause };
        let (whole, partial) = (self.folder.join(name), self.folder.join(format!("{name}.part")));
        fs::create_dir_all(&self.folder).map_err(unwritable)?;
        let mut file = File::options().create(true).read(true).append(true).open(&partial).map_err(unwritable)?;
        // Another window may be at it already.
        file.lock().map_err(unwritable)?;
        if whole.exists() {
            return Ok(());
        }
        let mut progress = Progress { done: file.metadata().map_err(unwritable)?.len(), total: None };
        let (arrivals, mut heard) = (request(address, progress.done), Instant::now());
        while report(progress).is_continue() {
            match arrivals.recv_timeout(Duration::from_millis(200)) {
                Ok(Arrival::Start(start)) => {
                    File::options()
                        .write(true)
                        .open(&partial)
                        .and_then(|f| f.set_len(start.done))
                        .map_err(unwritable)?;
                    progress = start;
                }
                Ok(Arrival::Bytes(bytes)) => {
                    file.write_all(&bytes).map_err(unwritable)?;
                    (progress.done, heard) = (progress.done + bytes.len() as u64, Instant::now());
                }
                Ok(Arrival::End) => {
                    return file.sync_all().and_then(|()| fs::rename(partial, whole)).map_err(unwritable);
                }
                Ok(Arrival::Failed(cause)) => return Err(Error::Download(cause)),
                Err(RecvTimeoutError::Timeout) if heard.elapsed() < PATIENCE => {}
                Err(_) => return Err(Error::Download("the server stopped answering".into())),
            }
        }
        Err(Error::Cancelled)
    }
}

/// On a thread of its own, because a read from a silent server cannot be interrupted.
fn request(address: String, from: u64) -> Receiver<Arrival> {
    let (sender, arrivals) = sync_channel(16);
    std::thread::spawn(move || {
        let last = receive(&address, from, &sender).map_or_else(|e| Arrival::Failed(e.to_string()), |()| Arrival::End);
        _ = sender.send(last);
    });
    arrivals
}

fn receive(address: &str, from: u64, sender: &SyncSender<Arrival>) -> Result<(), Box<dyn std::error::Error>> {
    let tls = TlsConfig::builder().provider(TlsProvider::NativeTls).root_certs(RootCerts::PlatformVerifier).build();
    let request = ureq::Agent::config_builder().tls_config(tls).build().new_agent().get(address);
    let request = if from > 0 { request.header("Range", format!("bytes={from}-")) } else { request };
    let response = match request.call() {
        // What there is of the file is no shorter than the server's.
        Err(ureq::Error::StatusCode(416)) if from > 0 => return receive(address, 0, sender),
        response => response?,
    };
    let done = if response.status() == 206 { from } else { 0 };
    sender.send(Arrival::Start(Progress { done, total: response.body().content_length().map(|rest| done + rest) }))?;
    let (mut body, mut buffer) = (response.into_body().into_reader(), vec![0; 1 << 17]);
    loop {
        match body.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(count) => sender.send(Arrival::Bytes(buffer[..count].into()))?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(_) => return Err("the connection broke".into()),
        }
    }
}
