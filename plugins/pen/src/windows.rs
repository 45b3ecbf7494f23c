//! The pointer API of Windows. The window is subclassed, and every message goes on to winit unchanged.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::error::Error;
use std::ptr::null_mut;
use std::time::Duration;

use raw_window_handle::RawWindowHandle;
use tracestitch_devices::PenReport;
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::ScreenToClient;
use windows_sys::Win32::UI::Input::Pointer::{
    GetPointerPenInfoHistory, POINTER_FLAG_INCONTACT, POINTER_FLAG_INRANGE, POINTER_PEN_INFO,
};
use windows_sys::Win32::UI::Shell::{DefSubclassProc, SetWindowSubclass};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    PEN_FLAG_BARREL, PEN_FLAG_ERASER, PEN_FLAG_INVERTED, PEN_MASK_PRESSURE, WM_POINTERDOWN, WM_POINTERLEAVE,
    WM_POINTERUP, WM_POINTERUPDATE,
};

pub const ADVICE: &str =
    "Windows tells of a pen only once it is over the window. Turn on Windows Ink in the tablet's driver.";

thread_local!(static REPORTS: RefCell<Vec<(PenReport, Duration)>> = const { RefCell::new(Vec::new()) });

pub struct Backend;

pub fn system_pens() -> Result<Vec<String>, String> {
    Ok(Vec::new())
}

impl Backend {
    pub fn attach(handle: RawWindowHandle) -> Result<Self, Box<dyn Error>> {
        let RawWindowHandle::Win32(handle) = handle else { return Err("the window is not a Win32 one".into()) };
        // SAFETY: the window is open and belongs to this thread, and `listen` uses no data of its own.
        let is_set = unsafe { SetWindowSubclass(handle.hwnd.get(), Some(listen), 1, 0) } != 0;
        if is_set { Ok(Self) } else { Err("the window's messages cannot be read".into()) }
    }

    /// The reports since the last call, with the system's times.
    pub fn read(&mut self) -> Result<Vec<(PenReport, Duration)>, Box<dyn Error>> {
        Ok(REPORTS.take())
    }
}

unsafe extern "system" fn listen(window: HWND, message: u32, w: WPARAM, l: LPARAM, _: usize, _: usize) -> LRESULT {
    if let WM_POINTERDOWN | WM_POINTERUP | WM_POINTERUPDATE | WM_POINTERLEAVE = message {
        let reports = history(w as u32 & 0xFFFF).into_iter().rev().map(|info| {
            let time = Duration::from_millis(info.pointerInfo.dwTime.into());
            (if message == WM_POINTERLEAVE { PenReport::default() } else { report(window, &info) }, time)
        });
        REPORTS.with_borrow_mut(|all| all.extend(reports));
    }
    // SAFETY: these are the arguments that Windows gave.
    unsafe { DefSubclassProc(window, message, w, l) }
}

/// The samples that Windows merged into one message, newest first. A finger has none.
fn history(pointer: u32) -> Vec<POINTER_PEN_INFO> {
    let mut count = 0;
    // SAFETY: the first call only counts, the second fills at most `count` entries, and all zeros are a valid entry.
    unsafe {
        if GetPointerPenInfoHistory(pointer, &mut count, null_mut()) == 0 {
            return Vec::new();
        }
        let mut entries = vec![std::mem::zeroed(); count as usize];
        let is_filled = GetPointerPenInfoHistory(pointer, &mut count, entries.as_mut_ptr()) != 0;
        entries.truncate(if is_filled { count as usize } else { 0 });
        entries
    }
}

fn report(window: HWND, info: &POINTER_PEN_INFO) -> PenReport {
    let (mut point, flags) = (info.pointerInfo.ptPixelLocation, info.pointerInfo.pointerFlags);
    // SAFETY: the window is the one that got the message.
    unsafe { ScreenToClient(window, &mut point) };
    let contact = flags & POINTER_FLAG_INCONTACT != 0;
    PenReport {
        position: [point.x, point.y].map(f64::from),
        pressure: if info.penMask & PEN_MASK_PRESSURE != 0 {
            f64::from(info.pressure) / 1024.0
        } else {
            contact.into()
        },
        tilt: [info.tiltX, info.tiltY].map(f64::from),
        in_range: flags & POINTER_FLAG_INRANGE != 0,
        contact,
        eraser: info.penFlags & (PEN_FLAG_INVERTED | PEN_FLAG_ERASER) != 0,
        barrel: [info.penFlags & PEN_FLAG_BARREL != 0, false],
    }
}
