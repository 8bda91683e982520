fn main() {
    let mut pair = (Some(1u32), 2u32);
    let peek = || if let (Some(first), _) = pair { println!("{}", first) };
    pair.1 = 3;
    peek();
}
