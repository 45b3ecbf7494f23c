//! Plane curves: their geometry, crossings, tracing and snapping.
