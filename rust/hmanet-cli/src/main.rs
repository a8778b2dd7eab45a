//! The `hmanet` command, with the protocols that come with hmanet.

fn main() -> std::process::ExitCode {
    hmanet_cli::main()
}
