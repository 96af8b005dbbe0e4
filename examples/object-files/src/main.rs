//! Draws a disc and counts its pixels, which should come to about pi times the square of its radius.
use std::f64::consts::PI;
use std::mem::size_of;

/// `clwasm_range` of the header.
#[repr(C)]
#[derive(Default)]
struct Range {
    dimensions: u32,
    global: [usize; 3],
    local: [usize; 3],
    offset: [usize; 3],
    part: [u32; 2],
}

/// A `float2` is aligned to 8 bytes.
#[repr(C, align(8))]
struct Disc {
    centre: [f32; 2],
    radius: f32,
}

extern "C" {
    // C passes a struct like this one by its address. A reference says so for every target and version of Rust.
    fn draw(range: &Range, pixels: *mut u8, disc: &Disc) -> i32;
    fn count(range: &Range, pixels: *const u8, total: *mut u32, sums: usize) -> i32;
}

const SIDE: usize = 1024;
const GROUP: usize = 256;

fn main() {
    let disc = Disc { centre: [512.0, 512.0], radius: 500.0 };
    let picture = Range { dimensions: 2, global: [SIDE, SIDE, 0], ..Range::default() };
    let groups = Range { dimensions: 1, global: [SIDE * SIDE, 0, 0], local: [GROUP, 0, 0], ..Range::default() };
    let mut pixels = vec![0; SIDE * SIDE];
    let mut total = 0;

    // Safety: each work-item touches one pixel, and there are as many pixels as work-items.
    unsafe {
        assert_eq!(draw(&picture, pixels.as_mut_ptr(), &disc), 0);
        assert_eq!(count(&groups, pixels.as_ptr(), &mut total, GROUP * size_of::<u32>()), 0);
    }

    let pi = f64::from(total) / f64::from(disc.radius).powi(2);
    println!("Rust: {} pixels, so pi is about {:.3}", total, pi);
    assert!((pi - PI).abs() < 0.001);
}
