//! The `polyenum` command.

fn main() -> std::process::ExitCode {
    poly_cli::run(std::env::args_os().collect()).into()
}
