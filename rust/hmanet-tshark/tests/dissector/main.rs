//! The dissector on captures that are made up here.

mod capture;
mod formats;
mod guesses;
mod samples;
mod shims;
mod tables;
