//! The end of a text that is written from right to left, in one piece so that the scanner can read it.

#[derive(Default)]
pub(super) struct Suffix {
    buffer: Vec<u8>,
    /// Where the text starts. Before that is room to grow.
    start: usize,
}

impl Suffix {
    pub(super) fn text(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub(super) fn prepend(&mut self, bytes: &[u8]) {
        if self.start < bytes.len() {
            let room = bytes.len() + self.buffer.len();
            self.buffer.splice(..0, std::iter::repeat_n(0, room));
            self.start += room;
        }
        self.start -= bytes.len();
        self.buffer[self.start..][..bytes.len()].copy_from_slice(bytes);
    }

    /// Calls `test` while `bytes` stand at the front.
    pub(super) fn after<T>(&mut self, bytes: &[u8], test: impl FnOnce(&mut Self) -> T) -> T {
        self.prepend(bytes);
        let result = test(self);
        self.start += bytes.len();
        result
    }
}
