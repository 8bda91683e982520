fn main() {
    let mut gift = Some(Box::new(3u32));
    match gift {
        Some(_) if { gift = None; false } && return => {}
        Some(inside) => println!("{}", inside),
        None => {}
    }
}
