//! Each protocol's mechanisms, on small networks.

mod atr;
mod bchp;
mod cbrp;
mod chra;
mod departures;
mod election;
mod htvr;
mod links;
mod sketch;
mod str;
