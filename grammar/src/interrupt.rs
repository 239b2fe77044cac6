//! Lets an editor stop an analysis whose result nobody wants any more.
//!
//! Long loops call [`checkpoint`], which unwinds to [`unless`]. So no stage has to pass a further error up.

#[cfg(feature = "editor")]
pub use self::unwinding::{checkpoint, unless};

/// In a build script, nothing is ever interrupted.
#[cfg(not(feature = "editor"))]
pub fn checkpoint() {}

#[cfg(feature = "editor")]
mod unwinding {
    use std::cell::RefCell;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    thread_local! {
        static IS_UNWANTED: RefCell<Option<Box<dyn Fn() -> bool>>> = const { RefCell::new(None) };
    }

    struct Interrupted;

    /// The result of `work`, or `None` if `is_unwanted` holds at one of its checkpoints. What it has borrowed may then
    /// be half done.
    pub fn unless<T>(is_unwanted: impl Fn() -> bool + 'static, work: impl FnOnce() -> T) -> Option<T> {
        let outer = IS_UNWANTED.replace(Some(Box::new(is_unwanted)));
        let result = catch_unwind(AssertUnwindSafe(work));
        IS_UNWANTED.set(outer);
        match result {
            Ok(value) => Some(value),
            Err(cause) if cause.is::<Interrupted>() => None,
            Err(panic) => resume_unwind(panic),
        }
    }

    pub fn checkpoint() {
        if cfg!(panic = "unwind") && IS_UNWANTED.with_borrow(|test| test.as_ref().is_some_and(|test| test()))
        {
            resume_unwind(Box::new(Interrupted));
        }
    }
}
