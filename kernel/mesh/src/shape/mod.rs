//! Shaping a surface: bumps, smoothing, subdivision, filled holes, tidy seams and shells.
