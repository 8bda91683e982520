// Each part of the value gets a place.
//@ oxide-2018: accept
//@ run: value
//@ output: 2

fn main() {
    let t = (1u32, (2u32, 3u32));
    println!("{}", (t.1).0);
}
