//! Asks for memory before a large build, since a failed allocation would abort the process.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Less than this is not worth asking for.
const SMALL: usize = 1 << 26;

/// The bytes that the builds under way expect to take.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);

/// The system will not give this many bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this needs about {:.1} GB of memory, which the system does not give", *.0 as f64 / 1e9)]
pub struct OutOfMemory(usize);

/// Memory that a build expects to take while this lives.
#[derive(Debug, Default)]
pub struct Room(usize);

impl Room {
    /// For as many numbers as the product of the `counts`, and for the copies on their way to a caller.
    ///
    /// # Errors
    /// As [`claim`](Self::claim).
    pub fn for_numbers(counts: &[usize]) -> Result<Self, OutOfMemory> {
        Self::claim(counts.iter().fold(64, |bytes, &count| count.max(1).saturating_mul(bytes)))
    }

    /// # Errors
    /// The system would not give these bytes beside those of the other builds.
    pub fn claim(bytes: usize) -> Result<Self, OutOfMemory> {
        if bytes < SMALL {
            return Ok(Self(0));
        }
        let room = Self(bytes.min(usize::MAX >> 16));
        let all = CLAIMED.fetch_add(room.0, Ordering::Relaxed) + room.0;
        let mut probe = Vec::<u8>::new();
        let is_given = probe.try_reserve_exact(all).is_ok();
        // An allocation that nothing uses would be taken to succeed.
        std::hint::black_box(&mut probe);
        if is_given { Ok(room) } else { Err(OutOfMemory(bytes)) }
    }
}

impl Drop for Room {
    fn drop(&mut self) {
        CLAIMED.fetch_sub(self.0, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn more_than_any_machine_has_is_refused_and_not_kept() {
        assert_eq!(Room::claim(usize::MAX).unwrap_err(), OutOfMemory(usize::MAX));
        assert_eq!(Room::claim(SMALL).unwrap().0, SMALL);
    }
}
