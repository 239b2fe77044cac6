//! The worker that is timed.

fn main() -> std::process::ExitCode {
    harness::serve(peers_json::SIDES)
}
