//! The `voltplan` command.

fn main() -> std::process::ExitCode {
    voltplan::command_line()
}
