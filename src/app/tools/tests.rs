//! Each tool, driven through the whole editor.
