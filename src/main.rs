fn main() -> std::process::ExitCode {
    oxidiff::main()
}
