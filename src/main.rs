use std::process::ExitCode;

fn main() -> ExitCode {
    surfsplit::run_cli(std::env::args_os()).into()
}
