//! 3D mice, gamepads and held keys.
