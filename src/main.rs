fn main() -> std::process::ExitCode {
    knotline::run_command()
}
