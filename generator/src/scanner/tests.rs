//! Holds the scanner against independent implementations.
