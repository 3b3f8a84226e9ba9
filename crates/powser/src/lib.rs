//! Very long power series at FFT speed.
