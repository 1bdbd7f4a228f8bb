//! The options that only some programs use, asked for in a way that keeps their code out of the rest.
//!
//! In a build for size, a flag is set before a cursor gets such options, and is tested with them. If
//! a program's options are constants that never set it, link-time optimization sees that it is false,
//! and drops the code behind it. It changes no result, and spares 6 to 9 KiB on a Cortex-M0.

use crate::options::Options;
use crate::wire::rules::IS_SMALLEST_BUILD;

struct Flag(#[cfg(drops_unused_options)] core::sync::atomic::AtomicBool);

static RELAXES: Flag = Flag::unset();
static COERCES: Flag = Flag::unset();

#[cfg(drops_unused_options)]
impl Flag {
    const fn unset() -> Self {
        Self(core::sync::atomic::AtomicBool::new(false))
    }

    /// Whoever gets the cursor from another thread has synchronized with it.
    #[inline(always)]
    fn set_if(&self, is_used: bool) {
        if is_used {
            self.0.store(true, core::sync::atomic::Ordering::Relaxed);
        }
    }

    #[inline(always)]
    fn may_be_used(&self) -> bool {
        self.0.load(core::sync::atomic::Ordering::Relaxed)
    }
}

#[cfg(not(drops_unused_options))]
impl Flag {
    const fn unset() -> Self {
        Self()
    }

    #[inline(always)]
    fn set_if(&self, _: bool) {}

    #[inline(always)]
    fn may_be_used(&self) -> bool {
        true
    }
}

macro_rules! options {
    ($($method:ident: $flag:ident $field:ident,)*) => {
        impl Options {
            /// Lets the methods below answer for these options. Every cursor's are passed here.
            #[inline(always)]
            pub(super) fn link(&self) {
                $($flag.set_if(self.$field);)*
            }

            $(
                #[inline(always)]
                pub(crate) fn $method(&self) -> bool {
                    $flag.may_be_used() && self.$field
                }
            )*
        }
    };
}

options! {
    reads_long_numbers: RELAXES long_numbers,
    reads_unsorted_maps: RELAXES unsorted_maps,
    reads_indefinite_lengths: RELAXES indefinite_lengths,
    reads_any_float_width: RELAXES full_width_floats,
    coerces: COERCES coerces,
    is_legacy: COERCES legacy,
}

impl Options {
    /// Whether they read more than one form of a value.
    #[inline(always)]
    pub(crate) fn is_relaxed(&self) -> bool {
        self.reads_long_numbers()
            | self.reads_unsorted_maps()
            | self.reads_indefinite_lengths()
            | self.reads_any_float_width()
    }
}

/// False only if no cursor's options coerce, and no remedy is found by trying a coercion.
#[inline(always)]
pub fn may_coerce() -> bool {
    !IS_SMALLEST_BUILD || COERCES.may_be_used()
}
