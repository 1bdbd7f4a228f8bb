//! Tells the code what the build optimizes for. Hot paths force inlining only `for_speed`, since in
//! a debug build that makes stack frames large. A build `for_size` leaves out the unrolled ones,
//! and `drops_unused_options` the code for options that the program does not use.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(for_speed, for_size, drops_unused_options, fuzzing)");
    // Generic code is compiled at the level of the crate that uses it. A debug build often
    // optimizes only its dependencies, and this script sees only their level.
    let is_release = std::env::var("PROFILE").as_deref() == Ok("release");
    match std::env::var("OPT_LEVEL").as_deref() {
        Ok("2" | "3") if is_release => println!("cargo::rustc-cfg=for_speed"),
        Ok("s" | "z") => {
            println!("cargo::rustc-cfg=for_size");
            if has_atomic_flags() {
                println!("cargo::rustc-cfg=drops_unused_options");
            }
        }
        _ => {}
    }
}

/// Cortex-M0 and the smallest RISC-V cores can load and store them, though Cargo does not say so.
fn has_atomic_flags() -> bool {
    let target = std::env::var("TARGET").unwrap_or_default();
    std::env::var("CARGO_CFG_TARGET_HAS_ATOMIC").is_ok_and(|widths| widths.contains('8'))
        || target.starts_with("thumbv6m")
        || target.starts_with("riscv32")
}
