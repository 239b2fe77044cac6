//! The scanners' tests by themselves, since all tests take too long under emulation.

#![allow(dead_code, reason = "the other tests use the rest")]

#[path = "across/interpreted.rs"]
mod interpreted;
#[path = "across/judges/mod.rs"]
mod judges;
#[path = "across/models/mod.rs"]
mod models;
#[path = "across/scanners.rs"]
mod scanners;
