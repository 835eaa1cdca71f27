//! The `dioph` command.

fn main() -> std::process::ExitCode {
    dioph::cli::main(std::env::args_os()).into()
}
