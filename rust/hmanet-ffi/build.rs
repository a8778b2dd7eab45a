//! Generates and compiles the C++ side of the bridges.

const BRIDGES: [&str; 2] = ["src/bridge.rs", "src/experiment.rs"];

fn main() {
    cxx_build::bridges(BRIDGES).std("c++17").compile("hmanet-bridge");
    for bridge in BRIDGES {
        println!("cargo::rerun-if-changed={bridge}");
    }
}
