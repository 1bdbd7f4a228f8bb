//! What the programs share: a record, and the little that a `no_std` program needs.
//! None has an allocator, so code that wanted one would not link.

#![no_std]

use core::hint::black_box;

use serde::{Deserialize, Serialize};

/// Its fields are not in key order.
#[derive(Serialize, Deserialize, PartialEq)]
pub struct Reading<'a> {
    pub sensor: &'a str,
    pub value: i32,
    pub flags: [bool; 2],
    pub id: u16,
}

/// A reading that the optimizer cannot see through.
pub fn reading() -> Reading<'static> {
    black_box(Reading { sensor: "t1", value: -40, flags: [true, false], id: 500 })
}

/// On a host, the C library starts the program.
#[cfg(not(target_os = "none"))]
mod runtime {
    #[link(name = "c")]
    unsafe extern "C" {
        pub safe fn abort() -> !;
    }

    /// The host's prebuilt `core` refers to this, though nothing unwinds.
    #[unsafe(no_mangle)]
    extern "C" fn rust_eh_personality() {}
}

/// On a microcontroller the program is only measured. The linker keeps what `_start` reaches.
#[cfg(target_os = "none")]
mod runtime {
    unsafe extern "C" {
        safe fn main() -> i32;
    }

    #[unsafe(no_mangle)]
    extern "C" fn _start() -> ! {
        core::hint::black_box(main());
        abort()
    }

    pub fn abort() -> ! {
        loop {
            core::hint::spin_loop();
        }
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    runtime::abort()
}
