//! The worker whose memory is counted.

harness::counted_main!(ours_lua::SIDES);
