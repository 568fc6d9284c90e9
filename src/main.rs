fn main() -> std::process::ExitCode {
    maco::main()
}
