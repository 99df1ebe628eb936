//! The `routelens` program.

fn main() -> std::process::ExitCode {
    routelens::run()
}
