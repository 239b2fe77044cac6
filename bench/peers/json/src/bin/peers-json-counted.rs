//! The worker whose memory is counted.

harness::counted_main!(peers_json::SIDES);
