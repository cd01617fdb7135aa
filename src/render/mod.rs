//! Meshes and pixels.
