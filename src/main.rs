//! The `taustar` command.

fn main() -> std::process::ExitCode {
    taustar::main_with(taustar::Registry::default())
}
