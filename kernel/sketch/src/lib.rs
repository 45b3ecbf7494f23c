//! Recognising rough strokes and making them exact.
