//! Tells the code what the build optimizes for. Hot paths force inlining only `for_speed`, since in
//! a debug build that makes stack frames large. A build `for_size` leaves out the unrolled ones.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(for_speed, for_size, fuzzing)");
    match std::env::var("OPT_LEVEL").as_deref() {
        Ok("2" | "3") => println!("cargo::rustc-cfg=for_speed"),
        Ok("s" | "z") => println!("cargo::rustc-cfg=for_size"),
        _ => {}
    }
}
