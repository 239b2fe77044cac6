//! The worker that is timed.

fn main() -> std::process::ExitCode {
    harness::serve(ours_lua::SIDES)
}
