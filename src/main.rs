fn main() -> std::process::ExitCode {
    oxidiff::cli::main()
}
