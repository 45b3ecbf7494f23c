//! Downloads from a hub that each test runs on the loopback interface.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::ops::ControlFlow::{Break, Continue};
use std::path::Path;
use std::sync::mpsc::{Receiver, channel};

use tracestitch_hearing::{Error, ModelStore, Progress};

const SIZE: usize = 600_000;
const WEIGHTS: &str = "model.safetensors";

/// What a hub does with a request for the weights.
#[derive(Clone, Copy, PartialEq)]
enum Reply {
    Whole,
    /// Promises all, and hangs up after so many bytes.
    Torn(usize),
    /// Sends the file from its start, whatever range is asked for.
    FromStart,
    Missing,
}

fn content() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(6);
    (0..SIZE).map(|_| random.u8(..)).collect()
}

/// Every file has the same content. Also gives the byte from which each request for the weights asked.
fn hub(folder: &Path, replies: &'static [Reply]) -> (ModelStore, Receiver<usize>) {
    let (listener, (sender, starts)) = (TcpListener::bind("127.0.0.1:0").unwrap(), channel());
    let store = ModelStore { folder: folder.into(), hub: Some(format!("http://{}", listener.local_addr().unwrap())) };
    std::thread::spawn(move || {
        let (content, mut replies) = (content(), replies.iter().copied());
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let range =
                |line: &String| line.to_lowercase().strip_prefix("range: bytes=")?.strip_suffix('-')?.parse().ok();
            let asked = request.iter().find_map(range).unwrap_or(0);
            let mut reply = Reply::Whole;
            if request[0].contains(WEIGHTS) {
                reply = replies.next().expect("no more is asked for than planned");
                _ = sender.send(asked);
            }
            let (status, body) = match reply {
                Reply::Missing => (404, &[][..]),
                _ if asked == 0 || reply == Reply::FromStart => (200, &content[..]),
                _ if asked >= SIZE => (416, &[][..]),
                _ => (206, &content[asked..]),
            };
            let sent = if let Reply::Torn(count) = reply { &body[..count] } else { body };
            _ = write!(stream, "HTTP/1.1 {status} -\r\nContent-Length: {}\r\nConnection: close\r\n\r\n", body.len());
            _ = stream.write_all(sent);
        }
    });
    (store, starts)
}

/// Returns the last report.
fn download(store: &ModelStore) -> Result<Progress, Error> {
    let mut last = Progress::default();
    store.download(|progress| {
        last = progress;
        Continue(())
    })?;
    Ok(last)
}

#[track_caller]
fn assert_whole(folder: &Path) {
    let files: Vec<_> = folder.read_dir().unwrap().map(|entry| std::fs::read(entry.unwrap().path()).unwrap()).collect();
    assert!(files == [content(), content(), content()]);
}

#[test]
fn a_download_that_breaks_goes_on_from_where_it_was_and_is_not_made_again() {
    let folder = tempfile::tempdir().unwrap();
    let (store, starts) = hub(folder.path(), &[Reply::Torn(200_000), Reply::Torn(1), Reply::Whole]);
    for _ in 0..2 {
        let message = download(&store).unwrap_err().to_string();
        assert!(message.contains("the connection broke") && message.contains("try again"), "{message}");
        assert!(!folder.path().join(WEIGHTS).exists());
    }
    assert_eq!(download(&store).unwrap(), Progress { done: SIZE as u64, total: Some(SIZE as u64) });
    assert_eq!(download(&store).unwrap(), Progress::default());
    assert_eq!(starts.try_iter().collect::<Vec<_>>(), [0, 200_000, 200_001]);
    assert_whole(folder.path());
}

#[test]
fn a_download_that_is_stopped_can_be_taken_up() {
    let folder = tempfile::tempdir().unwrap();
    let (store, starts) = hub(folder.path(), &[Reply::Whole, Reply::Whole]);
    let is_under_way = |done| done > 0 && folder.path().join("vocab.json").exists();
    let stopped = store.download(|progress| if is_under_way(progress.done) { Break(()) } else { Continue(()) });
    assert!(matches!(stopped, Err(Error::Cancelled)));
    download(&store).unwrap();
    assert!(starts.try_iter().last().unwrap() > 0);
    assert_whole(folder.path());
}

#[test]
fn a_part_is_replaced_if_the_hub_cannot_add_to_it() {
    for (length, replies) in [(1000, &[Reply::FromStart][..]), (SIZE + 1, &[Reply::Whole, Reply::Whole])] {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(format!("{WEIGHTS}.part")), vec![7; length]).unwrap();
        download(&hub(folder.path(), replies).0).unwrap();
        assert_whole(folder.path());
    }
}

#[test]
fn what_is_not_the_model_is_not_kept() {
    let folder = tempfile::tempdir().unwrap();
    let (store, _) = hub(folder.path(), &[Reply::Missing, Reply::Whole]);
    let fault = || store.load(|_| Continue(())).err().unwrap().to_string();
    assert!(fault().contains("404"));
    assert!(fault().contains("what arrived is not the model"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn the_users_own_folder_is_only_read() {
    let folder = tempfile::tempdir().unwrap();
    let fault = || ModelStore::new(Some(folder.path().into())).load(|_| Continue(())).err().unwrap().to_string();
    assert!(fault().contains("config.json: entity not found") && fault().contains("the folder needs"));
    let sizes = r#"{"d_model":512,"encoder_layers":6,"decoder_layers":6,"num_mel_bins":80,"vocab_size":51865}"#;
    std::fs::write(folder.path().join("config.json"), sizes).unwrap();
    std::fs::write(folder.path().join(WEIGHTS), content()).unwrap();
    assert!(fault().contains("model.safetensors is damaged"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}
