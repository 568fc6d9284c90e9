fn main() -> std::process::ExitCode {
    maco::cli::main()
}
