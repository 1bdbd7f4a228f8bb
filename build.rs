//! Sets `cfg(for_speed)` when the build optimizes for speed. The hot paths force inlining only then:
//! in a debug build it would make stack frames large, and in a build for size, the code.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(for_speed)");
    if matches!(std::env::var("OPT_LEVEL").as_deref(), Ok("2" | "3")) {
        println!("cargo::rustc-cfg=for_speed");
    }
}
