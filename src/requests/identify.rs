//! Finds our encoder or decoder behind a wrapper that replaces the error type.
//!
//! `is_human_readable` is the only call that does not use a serializer up, and wrappers pass it on.
//! So a type raises a flag of its thread and makes that call, and ours lowers the flag. Any other
//! format sees a call that it would have got anyway.
//!
//! Without `std` there is no such flag, and the answer is never "ours".

/// What a serializer or a deserializer has said.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answer {
    Ours,
    HumanReadable,
    Compact,
}

#[cfg(feature = "std")]
std::thread_local! {
    static IS_ASKING: core::cell::Cell<bool> = const { core::cell::Cell::new(false) };
}

#[cfg(all(not(feature = "std"), target_has_atomic = "8"))]
static HAS_BEEN_HUMAN_READABLE: core::sync::atomic::AtomicBool =
    core::sync::atomic::AtomicBool::new(false);

/// The flag, while it is raised. It holds the state that the flag had.
pub struct Question(#[cfg(feature = "std")] bool);

impl Question {
    #[inline]
    pub fn raise() -> Self {
        Self(
            #[cfg(feature = "std")]
            IS_ASKING.replace(true),
        )
    }

    /// Whether our encoder or decoder has lowered it.
    #[inline]
    pub fn was_answered(self) -> bool {
        #[cfg(feature = "std")]
        return !IS_ASKING.replace(self.0);
        #[cfg(not(feature = "std"))]
        false
    }
}

/// Asks by way of `is_human_readable`.
#[inline]
pub fn ask(is_human_readable: impl FnOnce() -> bool) -> Answer {
    let question = Question::raise();
    let answer = if is_human_readable() { Answer::HumanReadable } else { Answer::Compact };
    if question.was_answered() { Answer::Ours } else { answer }
}

/// For our encoder, when it is given a `T` as a key or in a field. serde's and typetag's adapters do not pass
/// `is_human_readable` on, so the `str` or the erased value that they write must lower the flag.
#[inline(always)]
pub fn answer_if_name<T: ?Sized>() {
    if const { size_of::<&T>() > size_of::<usize>() } {
        answer(false);
    }
}

/// For our own `is_human_readable`, which will say `says`. Gives whether [`ask`] is the caller.
#[inline]
pub fn answer(says: bool) -> bool {
    #[cfg(all(not(feature = "std"), target_has_atomic = "8"))]
    if cfg!(feature = "alloc") && says {
        HAS_BEEN_HUMAN_READABLE.store(true, core::sync::atomic::Ordering::Relaxed);
    }
    let _ = says;
    #[cfg(feature = "std")]
    return IS_ASKING.replace(false);
    #[cfg(not(feature = "std"))]
    false
}

/// Whether [`Answer::HumanReadable`] may have come from ours: without `std`, in a program that
/// uses `Options::human_readable`.
#[inline]
pub fn may_miss_ours() -> bool {
    #[cfg(all(not(feature = "std"), target_has_atomic = "8"))]
    return HAS_BEEN_HUMAN_READABLE.load(core::sync::atomic::Ordering::Relaxed);
    #[cfg(not(all(not(feature = "std"), target_has_atomic = "8")))]
    !cfg!(feature = "std")
}
