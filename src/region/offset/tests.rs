//! Offsets against the definition by distance.
