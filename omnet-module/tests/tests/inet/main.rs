//! The module in real OMNeT++ and INET. A protocol joins the shared cases by its name alone.

mod atr;
mod bchp;
mod captures;
mod chra;
mod gateways;
mod hardship;
mod htvr;
mod lifecycle;
mod project;
mod routing;
mod rules;
mod str;
mod tools;
mod transport;
