//! Each protocol's mechanisms, on small networks.

mod bchp;
mod cbrp;
mod chra;
mod htvr;
mod sketch;
mod str;
