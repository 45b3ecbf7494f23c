//! The sound card's side: any rate, sample format and number of channels.

use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use cpal::{
    BufferSize, Data, Device, ErrorKind, FromSample, SampleFormat, SizedSample, Stream, StreamConfig,
    SupportedBufferSize,
};
use tracestitch_hearing::Resampler;

pub enum Captured {
    /// Interleaved, and when the last of them came.
    Samples(Vec<f32>, Instant),
    Lost,
}

/// The names of those that are there. Asking does not record anything.
pub fn microphones() -> Vec<String> {
    let devices = host().input_devices().into_iter().flatten();
    // ALSA also lists a device that discards everything, and its converters.
    let is_real = |device: &Device| {
        let id = device.id().map(|id| id.to_string()).unwrap_or_default();
        let kind = id.strip_prefix("alsa:").map(|rest| rest.split(':').next().unwrap_or_default());
        kind.is_none_or(|kind| ["default", "pulse", "pipewire", "plughw"].contains(&kind))
    };
    let usable = devices.filter(is_real).filter(|device| device.default_input_config().is_ok());
    let mut names: Vec<String> = usable.filter_map(|device| name(&device)).collect();
    names.sort();
    names.dedup();
    names
}

fn name(device: &Device) -> Option<String> {
    device.description().ok().map(|description| description.name().into())
}

/// Records into `sender` for as long as the stream is kept.
pub fn open(wanted: Option<&str>, sender: Sender<Captured>) -> Result<(Stream, Resampler), String> {
    let missing = || match wanted {
        Some(name) => format!("the microphone `{name}` is not there; plug it in, or choose another in the Devices tab"),
        None => "there is no microphone; plug one in, and check the input in the system's sound settings".into(),
    };
    let explain = |error: cpal::Error| match error.kind() {
        ErrorKind::DeviceBusy => "another program holds the microphone; close it, or choose another microphone".into(),
        ErrorKind::PermissionDenied => {
            "the microphone may not be used; allow it in the system's privacy settings".into()
        }
        _ => missing(),
    };
    let is_wanted = |device: &Device| name(device).as_deref() == wanted && device.default_input_config().is_ok();
    let device = match wanted {
        Some(_) => host().input_devices().map_err(explain)?.find(is_wanted),
        None => host().default_input_device(),
    };
    let device = device.ok_or_else(missing)?;
    let config = device.default_input_config().map_err(explain)?;
    let resampler = Resampler::new(config.sample_rate(), config.channels()).map_err(|error| error.to_string())?;
    let convert = converter(config.sample_format()).ok_or("the microphone gives no plain samples; choose another")?;
    let faults = sender.clone();
    let on_data = move |data: &Data, _: &_| _ = sender.send(Captured::Samples(convert(data), Instant::now()));
    let on_fault = move |error: cpal::Error| {
        if !matches!(error.kind(), ErrorKind::Xrun | ErrorKind::DeviceChanged | ErrorKind::RealtimeDenied) {
            _ = faults.send(Captured::Lost);
        }
    };
    let patience = Some(Duration::from_secs(5));
    // Each buffer wakes three threads, and with the usual small ones that is most of what listening costs.
    let buffer_size = match *config.buffer_size() {
        SupportedBufferSize::Range { min, max } => BufferSize::Fixed((config.sample_rate() / 12).min(max).max(min)),
        SupportedBufferSize::Unknown => BufferSize::Default,
    };
    let build = |buffer_size| {
        let (wanted, format) = (StreamConfig { buffer_size, ..config.into() }, config.sample_format());
        device.build_input_stream_raw(wanted, format, on_data.clone(), on_fault.clone(), patience)
    };
    let stream = build(buffer_size).or_else(|_| build(BufferSize::Default));
    let stream = stream.map_err(explain)?;
    stream.play().map_err(explain)?;
    Ok((stream, resampler))
}

fn converter(format: SampleFormat) -> Option<fn(&Data) -> Vec<f32>> {
    fn floats<T: SizedSample>(data: &Data) -> Vec<f32>
    where
        f32: FromSample<T>,
    {
        data.as_slice::<T>().unwrap_or_default().iter().map(|sample| sample.to_sample()).collect()
    }
    Some(match format {
        SampleFormat::I8 => floats::<i8>,
        SampleFormat::I16 => floats::<i16>,
        SampleFormat::I24 => floats::<cpal::I24>,
        SampleFormat::I32 => floats::<i32>,
        SampleFormat::I64 => floats::<i64>,
        SampleFormat::U8 => floats::<u8>,
        SampleFormat::U16 => floats::<u16>,
        SampleFormat::U24 => floats::<cpal::U24>,
        SampleFormat::U32 => floats::<u32>,
        SampleFormat::U64 => floats::<u64>,
        SampleFormat::F32 => floats::<f32>,
        SampleFormat::F64 => floats::<f64>,
        _ => return None,
    })
}

fn host() -> cpal::Host {
    #[cfg(target_os = "linux")]
    quieten_alsa();
    cpal::default_host()
}

/// ALSA prints lines of its own for each device that it tries in vain.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn quieten_alsa() {
    extern "C" fn ignore() {}
    unsafe extern "C" {
        fn snd_lib_error_set_handler(handler: extern "C" fn()) -> std::ffi::c_int;
    }
    static ONCE: std::sync::Once = std::sync::Once::new();
    // SAFETY: cpal links the library. In C's calling convention a function may leave its arguments unread.
    ONCE.call_once(|| _ = unsafe { snd_lib_error_set_handler(ignore) });
}
