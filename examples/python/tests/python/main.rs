//! Tests of the Python example, in one binary so that they link once.

mod tool;
mod trees;
mod verdicts;
