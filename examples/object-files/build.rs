use std::{env, process::Command};

fn main() {
    let object = format!("{}/kernels.o", env::var("OUT_DIR").unwrap());
    let words = ["--no", "--", "clwasm", "compile", "kernels.cl", "--target", "object", "-o", &object];
    assert!(Command::new("npx").args(words).status().expect("npx is needed").success());
    println!("cargo:rustc-link-arg={}", object);
    println!("cargo:rerun-if-changed=kernels.cl");
}
