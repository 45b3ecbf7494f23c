//! Pens, through the window system or raw HID.
