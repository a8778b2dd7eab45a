//! CHRA's mechanisms. The paper's figures are rebuilt from its text, with its letters for nodes.

mod clustering;
mod figures;
mod mechanisms;
mod route_errors;
mod tuned;
