//! Decoding pens and 3D mice from their bytes.
