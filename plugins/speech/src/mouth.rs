//! The thread that talks to the speech service, which may be slow, missing or gone.

use std::sync::Mutex;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use tracestitch_input::{Floor, Waker};
use tts::{Tts, Voice};

const NO_SERVICE: &str = if cfg!(target_os = "linux") {
    "Nothing can be said aloud: there is no speech service. Install speech-dispatcher and its espeak-ng module."
} else {
    "Nothing can be said aloud: there is no speech service. Install a voice in the system's speech settings."
};
/// Words that had to wait this long for the user to finish are stale.
const STALE: Duration = Duration::from_secs(6);
/// How long the service may take to begin, and to say the longest remark.
const TO_BEGIN: Duration = Duration::from_secs(8);
const TO_END: Duration = Duration::from_secs(90);
const GLANCE: Duration = Duration::from_millis(25);

pub enum Request {
    Say(String),
    Hush,
    Manner { voice: Option<String>, rate: f32 },
}

#[derive(Default)]
pub struct Service {
    pub voices: Vec<String>,
    pub fault: Option<String>,
}

/// The names of the English voices, or what to do for there to be any.
pub fn voices() -> Result<Vec<String>, String> {
    connect().map(|(_, voices)| voices.iter().map(Voice::name).collect())
}

fn connect() -> Result<(Tts, Vec<Voice>), String> {
    let tts = Tts::default().map_err(|_| NO_SERVICE)?;
    // eSpeak offers each accent again in a hundred variants, named after a plus sign.
    let is_plain_english = |voice: &Voice| voice.language().primary_language() == "en" && !voice.name().contains('+');
    let voices = tts.voices().map_err(|_| NO_SERVICE)?;
    // Without a module that can speak, Speech Dispatcher plays a recorded apology.
    if voices.iter().all(|voice| voice.name() == "dummy") {
        return Err(NO_SERVICE.into());
    }
    Ok((tts, voices.into_iter().filter(is_plain_english).collect()))
}

#[derive(Default)]
struct Mouth {
    connection: Option<(Tts, Vec<Voice>)>,
    manner: (Option<String>, f32),
    /// Whether the service has been told of the manner.
    is_in_manner: bool,
    waiting: Option<(String, Instant)>,
    /// When the service was given its words, and whether it has been heard to begin.
    saying: Option<(Instant, bool)>,
    fault: Option<String>,
}

pub fn run(requests: &Receiver<Request>, service: &Mutex<Service>, floor: &Floor, waker: &Waker) {
    let mut mouth = Mouth::default();
    loop {
        let is_idle = mouth.waiting.is_none() && mouth.saying.is_none();
        match requests.recv_timeout(if is_idle { Duration::MAX } else { GLANCE }) {
            Ok(first) => [first].into_iter().chain(requests.try_iter()).for_each(|request| mouth.take(request)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return mouth.hang_up(),
        }
        mouth.waiting.take_if(|(_, since)| since.elapsed() > STALE);
        let due = mouth.waiting.take_if(|_| !floor.user_speaks());
        if due.is_some() || !mouth.is_in_manner {
            mouth.prepare();
        }
        if let Some((text, _)) = due {
            floor.set_program_speaks(mouth.connection.is_some());
            mouth.say(text);
        }
        mouth.watch();
        floor.set_program_speaks(mouth.saying.is_some());
        let voices: Vec<_> = mouth.connection.iter().flat_map(|(_, voices)| voices).map(Voice::name).collect();
        if let Ok(mut service) = service.lock()
            && (&service.voices, &service.fault) != (&voices, &mouth.fault)
        {
            *service = Service { voices, fault: mouth.fault.clone() };
            waker.wake();
        }
    }
}

impl Mouth {
    fn take(&mut self, request: Request) {
        match request {
            Request::Say(text) => self.waiting = Some((text, Instant::now())),
            Request::Hush => self.stop(),
            Request::Manner { voice, rate } => {
                // Only a new connection has the system's own voice again.
                if voice.is_none() && self.manner.0.is_some() {
                    self.hang_up();
                }
                (self.manner, self.is_in_manner) = ((voice, rate), false);
            }
        }
    }

    fn prepare(&mut self) {
        let is_in_manner = std::mem::replace(&mut self.is_in_manner, true) && self.connection.is_some();
        if is_in_manner {
            return;
        }
        let (tts, voices) = match self.connection.take().map_or_else(connect, Ok) {
            Ok(connection) => self.connection.insert(connection),
            Err(fault) => return self.fault = Some(fault),
        };
        let (wanted, rate) = &self.manner;
        let extreme = if *rate < 0.0 { tts.min_rate() } else { tts.max_rate() };
        let normal = tts.normal_rate();
        _ = tts.set_rate(normal + rate.abs() * (extreme - normal));
        let mut is_set = |name: &str| voices.iter().any(|voice| voice.name() == name && tts.set_voice(voice).is_ok());
        let missing = wanted.as_ref().filter(|name| !is_set(name));
        self.fault = missing.map(|name| format!("There is no voice `{name}`. Choose another in the Devices tab."));
    }

    fn say(&mut self, text: String) {
        let Some((tts, _)) = &mut self.connection else { return };
        // Once the former words have stopped, the next sign of speech is of these.
        _ = tts.stop();
        for _ in (0..40).take_while(|_| tts.is_speaking().unwrap_or(false)) {
            std::thread::sleep(GLANCE);
        }
        if tts.speak(text, false).is_ok() {
            self.saying = Some((Instant::now(), false));
        } else {
            self.hang_up();
            self.fault = Some("The speech service has stopped. It is started again for the next answer.".into());
        }
    }

    /// Notices when the words have ended.
    fn watch(&mut self) {
        let (Some((since, has_begun)), Some((tts, _))) = (&mut self.saying, &self.connection) else { return };
        let speaks = tts.is_speaking().unwrap_or(false);
        *has_begun |= speaks;
        if *has_begun && !speaks || since.elapsed() > if speaks { TO_END } else { TO_BEGIN } {
            self.saying = None;
        }
    }

    fn stop(&mut self) {
        (self.waiting, self.saying) = (None, None);
        self.connection.iter_mut().for_each(|(tts, _)| _ = tts.stop());
    }

    /// `tts` aborts the program if the service reports on a connection that was dropped.
    fn hang_up(&mut self) {
        self.stop();
        std::mem::forget(self.connection.take());
    }
}
