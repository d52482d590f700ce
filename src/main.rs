//! The `taustar` command.

fn main() -> std::process::ExitCode {
    taustar::run_command()
}
