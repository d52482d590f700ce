//! The `taustar` command.

mod memory;

#[global_allocator]
static ALLOCATOR: memory::Reporting = memory::Reporting;

fn main() -> std::process::ExitCode {
    taustar::main_with(taustar::Registry::default())
}
