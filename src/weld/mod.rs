//! Where true curves cross, touch and overlap.
