//! Times Whisper as it is published, with a window of 30 seconds, on the WAV files that are named.

use std::ops::ControlFlow;
use std::path::Path;
use std::time::Instant;

use tracestitch_hearing::{ModelStore, Result, read_wav};

fn main() -> Result<()> {
    let whisper = ModelStore::new(None).load(|_| ControlFlow::Continue(()))?;
    for file in std::env::args_os().skip(1) {
        let (sound, start) = (read_wav(Path::new(&file))?, Instant::now());
        let words = whisper.transcribe(&sound)?;
        println!("{}", serde_json::json!({ "words": words, "ms": start.elapsed().as_secs_f64() * 1e3 }));
    }
    Ok(())
}
